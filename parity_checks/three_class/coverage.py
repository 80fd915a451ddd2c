"""How often `three_class.youden`'s 95% limits hold the truth, and how biased its accuracy is.

Run with ``python -m parity_checks.three_class.coverage``. The truth comes from the populations'
distribution functions, without the library.
"""

import argparse
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from optimalcutpoints_py import CutpointWarning, three_class
from optimalcutpoints_py.core.types import FloatArray

_MEASURES = ("p1", "p2", "p3", "Youden")
HEADER = (
    *("population", "sizes", "c1", "c2", "rates", "index"),
    *("bias of index", "corrected", "worst rate's bias", "corrected"),
)


@dataclass(frozen=True)
class Setting:
    """Three distributions and class sizes. ``step`` rounds the marker up to its multiples."""

    name: str
    classes: tuple[Any, ...]
    sizes: tuple[int, int, int]
    step: float = 0.0
    costs: Any = ((0, 1, 1), (1, 0, 1), (1, 1, 0))
    pop_prev: tuple[float, float, float] = (1 / 3, 1 / 3, 1 / 3)

    def accuracy(self, c1: Any, c2: Any) -> FloatArray:
        """Return the true p1, p2, p3 and index of pairs of cutpoints, along the first axis."""
        decided = []
        for own in self.classes:
            low, high = np.broadcast_arrays(own.cdf(c1), own.cdf(c2))
            decided.append([low, high - low, 1 - high])
        losses = np.array(self.pop_prev)[:, None] * self.costs
        cost, at_random = np.tensordot(losses, decided, 2), losses.sum() / 3
        return np.array([*(decided[k][k] for k in range(3)), 3 - 2 * cost / at_random])

    @cached_property
    def best_pair(self) -> FloatArray:
        """Search every ordered pair on a grid; NaN for a cutpoint that has no one best place."""
        low, high = self.classes[0].ppf(1e-4), self.classes[2].ppf(1 - 1e-4)
        step = self.step or 0.01
        grid = step * np.arange(np.floor(low / step), high / step)
        index = self.accuracy(grid[:, None], grid)[3]
        index[np.tril_indices(len(grid), -1)] = -np.inf
        optima = grid[np.argwhere(index > index.max() - 1e-12)]
        return np.where(np.ptp(optima, axis=0) < 1.5 * step, optima[0], np.nan)

    def draw(self, trials: int, rng: np.random.Generator) -> list[FloatArray]:
        """Return each class's values, a row per trial."""
        drawn = [c.rvs((trials, n), rng) for c, n in zip(self.classes, self.sizes, strict=True)]
        return [np.ceil(v / self.step) * self.step for v in drawn] if self.step else drawn


def _normal(*means: float) -> tuple[Any, ...]:
    return tuple(stats.norm(mean) for mean in means)


_USELESS, _FAIR, _STRONG = _normal(0, 0, 0), _normal(0, 1, 2), _normal(0, 3, 6)
_SKEWED = (stats.expon(), stats.gamma(2, 0.2, 1.25), stats.gamma(4, 0.5, 1.5))
_FAR_ERRORS = ((0, 1, 3), (2, 0, 1), (6, 2, 0))
SETTINGS = (
    *(Setting("useless", _USELESS, n) for n in ((10, 10, 10), (50, 50, 50), (100, 15, 40))),
    Setting("useless, tied", _USELESS, (30, 30, 30), step=1),
    Setting("weak", _normal(0, 0.3, 0.6), (50, 50, 50)),
    *(Setting("fair", _FAIR, (n, n, n)) for n in (5, 10, 30, 200)),
    *(Setting("fair", _FAIR, n) for n in ((100, 15, 40), (8, 100, 8))),
    Setting("fair, tied", _FAIR, (30, 30, 30), step=0.4),
    Setting("fair, coarse", _FAIR, (100, 100, 100), step=0.8),
    *(Setting("strong", _STRONG, (n, n, n)) for n in (5, 30)),
    Setting("separated", _normal(0, 6, 12), (20, 20, 20)),
    Setting("first two alike", _normal(0, 0, 2), (30, 30, 30)),
    Setting("skewed", _SKEWED, (50, 30, 20)),
    Setting("fair, costs", _FAIR, (50, 50, 50), costs=_FAR_ERRORS, pop_prev=(0.6, 0.3, 0.1)),
    *(
        Setting("good, rare", _normal(0, 2, 4), n, pop_prev=(0.9, 0.08, 0.02))
        for n in ((15, 15, 15), (180, 16, 5))
    ),
    Setting("useless, costs", _USELESS, (30, 30, 30), costs=_FAR_ERRORS, pop_prev=(0.6, 0.3, 0.1)),
)


def measure(setting: Setting, trials: int, n_resamples: int, seed: int) -> dict[str, FloatArray]:
    """Return the coverage of c1 and c2, and the coverage and biases of p1, p2, p3 and the index."""
    rng = np.random.default_rng(seed)
    options = {"costs": setting.costs, "pop_prev": setting.pop_prev, "n_resamples": n_resamples}
    rows = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CutpointWarning)
        for samples in zip(*setting.draw(trials, rng), strict=True):
            frame = three_class.youden(*samples, ci_fit=True, rng=rng, **options).to_frame()
            rows.append(frame.to_numpy()[0])
    found = dict(zip(frame.columns, np.array(rows).T, strict=True))

    def columns(names: tuple[str, ...], end: str = "") -> FloatArray:
        return np.array([found[name + end] for name in names])

    # With ties the upper limit is the next value, which is a different rule: it does not count.
    best = setting.best_pair[:, None]
    holds = (columns(("c1", "c2"), "_ll") <= best) & (best < columns(("c1", "c2"), "_ul"))
    true = setting.accuracy(found["c1"], found["c2"])
    lower, upper = (columns(_MEASURES, f"_corrected_{end}") for end in ("ll", "ul"))
    return {
        "cutpoints": np.where(np.isnan(setting.best_pair), np.nan, holds.mean(axis=1)),
        "accuracy": ((lower <= true + 1e-12) & (true - 1e-12 <= upper)).mean(axis=1),
        "bias": (columns(_MEASURES) - true).mean(axis=1),
        "corrected bias": (columns(_MEASURES, "_corrected") - true).mean(axis=1),
    }


def _row(setting: Setting, found: dict[str, FloatArray]) -> list[str]:
    coverages = (*found["cutpoints"], found["accuracy"][:3].min(), found["accuracy"][3])
    biases = found["bias"], found["corrected bias"]
    return [
        setting.name,
        ", ".join(map(str, setting.sizes)),
        *("-" if np.isnan(share) else f"{100 * share:.1f}" for share in coverages),
        *(f"{bias[3]:+.3f}" for bias in biases),
        *(f"{max(bias[:3], key=abs):+.3f}" for bias in biases),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=400)
    parser.add_argument("--resamples", type=int, default=199)
    parser.add_argument("--seed", type=int, default=2015)
    options = parser.parse_args()
    print("|", " | ".join(HEADER), "|\n|" + " --- |" * len(HEADER))
    for number, setting in enumerate(SETTINGS):
        found = measure(setting, options.trials, options.resamples, options.seed + number)
        print("|", " | ".join(_row(setting, found)), "|", flush=True)


if __name__ == "__main__":
    main()
