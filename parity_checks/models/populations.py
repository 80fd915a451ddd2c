"""Known populations to simulate from, and their true optima by a search of a fine grid."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.measures import MEASURES

NORMAL = stats.norm()
SKEWED = stats.gamma(4, loc=-2, scale=0.5)  # mean 0, variance 1, skewness 1
HEAVY = stats.t(3)


class Bimodal:
    """An even mixture of N(0, 0.5 ** 2) and N(3, 0.5 ** 2)."""

    def sf(self, z: Any) -> Any:
        return (NORMAL.sf(2 * z) + NORMAL.sf(2 * z - 6)) / 2

    def rvs(self, size: int, random_state: np.random.Generator) -> Any:
        return 3 * random_state.integers(2, size=size) + random_state.normal(0, 0.5, size)


@dataclass(frozen=True)
class Group:
    """``mean + sd * error``. Either may be a function of x, in [0, 1], and of sex, 0 or 1."""

    mean: Any = 0.0
    sd: Any = 1.0
    errors: Any = NORMAL

    def moments(self, x: Any, sex: Any) -> list[Any]:
        return [part(x, sex) if callable(part) else part for part in (self.mean, self.sd)]

    def survival(self, values: Any, x: Any, sex: Any) -> Any:
        mean, sd = self.moments(x, sex)
        return self.errors.sf((values - mean) / sd)

    def draw(self, x: Any, sex: Any, rng: np.random.Generator) -> Any:
        mean, sd = self.moments(x, sex)
        return mean + sd * self.errors.rvs(size=x.size, random_state=rng)


@dataclass(frozen=True)
class Population:
    """Two groups, seen through a rising function and perhaps rounded to multiples of ``step``.

    The x of the healthy ends ``apart`` short of 1, and that of the diseased starts there above 0.
    """

    healthy: Group
    diseased: Group
    marker: Callable[[Any], Any] = np.asarray
    step: float = 0.0
    apart: float = 0.0

    def sample(self, sizes: Iterable[int], rng: np.random.Generator) -> pd.DataFrame:
        """Return ``y``, ``status``, ``x`` and ``sex``. The diseased tend to have the higher x."""
        parts = []
        for status, (group, n) in enumerate(zip((self.healthy, self.diseased), sizes, strict=True)):
            x, sex = self._covariates(status, n, rng)
            y = self.marker(group.draw(x, sex, rng))
            parts.append(
                [np.round(y / self.step) * self.step if self.step else y, 0 * x + status, x, sex]
            )
        y, status, x, sex = np.hstack(parts)
        return pd.DataFrame({"y": y, "status": status, "x": x, "sex": sex > 0})

    def _covariates(self, status: int, n: int, rng: np.random.Generator) -> tuple[Any, Any]:
        x = rng.random(n) ** (0.8 if status else 1)
        return self.apart * status + (1 - self.apart) * x, np.arange(n) % 2

    def truth(
        self, methods: Iterable[str], prevalence: float, share: float = 0.5, x: float = 0.5
    ) -> dict[str, dict[str, float]]:
        """Return each method's true optimum at x and sex 0, with ``share`` diseased in a sample."""
        grid = np.linspace(-25, 25, 500_001)
        false, true = (group.survival(grid, x, 0) for group in (self.healthy, self.diseased))
        auc = float(-np.diff(false) @ (true[1:] + true[:-1]) / 2)
        seen = np.abs(false + true - 1) < 0.999
        cells = 100 * share * true[seen], 100 * (1 - share) * false[seen]
        counts = Counts(
            self.marker(grid[seen]), *cells, 100 - 100 * share, 100 * share, prevalence, "<"
        )
        found = {}
        for method in methods:
            ranking = CRITERIA[method].formula(counts, CutpointsControl())
            allowed = True if ranking.allowed is None else ranking.allowed
            best = np.nanargmax(np.where(allowed, ranking.keys[0], -np.inf))
            found[method] = {name: getattr(counts, name)[best] for name in MEASURES}
            found[method] |= {"cutoff": counts.cutoffs[best], "AUC": auc}
            if ranking.criterion is not None:
                found[method]["optimal_criterion"] = ranking.criterion[best]
        return found

    def adjusted_auc(self) -> float:
        """Return the covariate-adjusted AUC, from a million diseased subjects."""
        rng = np.random.default_rng(0)
        x, sex = self._covariates(1, 1_000_000, rng)
        return 1 - float(self.healthy.survival(self.diseased.draw(x, sex, rng), x, sex).mean())


def _half_log(values: Any) -> Any:
    return np.exp(values / 2)


def _square(values: Any) -> Any:
    return (2 + values / 4).clip(1e-3) ** 2


def _waving(x: Any, sex: Any) -> Any:
    return np.exp(0.4 * np.sin(2 * np.pi * x))


def _shifted(values: Any) -> Any:
    return values + 30


NORMALS = Population(Group(), Group(1.2), _shifted)
UNEQUAL = Population(Group(), Group(1.8, 2), _shifted)
STRONG = Population(Group(), Group(3), _shifted)
WEAK = Population(Group(), Group(0.36), _shifted)
USELESS = Population(Group(), Group(), _shifted)
ROUNDED = Population(Group(), Group(1.2), _shifted, step=0.5)
LOGNORMALS = Population(Group(), Group(1.5, 1.3), _half_log)
STRONG_LOGNORMALS = Population(Group(), Group(2.8, 1.2), np.exp)
SQUARES = Population(Group(), Group(1.5, 1.3), _square)
GAMMAS = Population(Group(errors=stats.gamma(2)), Group(errors=stats.gamma(4.2)))
HEAVY_TAILS = Population(Group(errors=HEAVY), Group(1.8, errors=HEAVY), lambda y: y + 300)
BIMODAL = Population(Group(), Group(0.5, errors=Bimodal()), _shifted)
STRONG_BY_X = Population(Group(lambda x, sex: 2 * x), Group(lambda x, sex: 2 * x + 3))
CURVED_SPREAD = Population(Group(0, _waving), Group(2, _waving))


def with_covariates(
    *,
    gain: float = 0.6,
    errors: Any = NORMAL,
    spread: float = 0,
    bend: float = 0,
    log: bool = False,
) -> Population:
    """The marker rises with x and sex. With no ``gain`` and no ``spread``, accuracy is constant."""

    def mean(x: Any, sex: Any) -> Any:
        return 2 * x + 0.5 * sex + bend * np.sin(2 * np.pi * x)

    def sd(x: Any, sex: Any) -> Any:
        return np.exp(spread * (x - 0.5))

    diseased = Group(
        lambda x, sex: mean(x, sex) + 1.5 + gain * (x - 0.5), lambda *at: 1.3 * sd(*at), errors
    )
    return Population(Group(mean, sd, errors), diseased, _half_log if log else _shifted)
