"""The three theoretical models of López-Ratón (2015), section 6.3.1, and their true values.

Both groups are mixtures of normals, and the prevalence is one half. Each model's true risk either
rises throughout or falls and then rises, so the subjects below a risk threshold form one interval.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from scipy.special import expit, logsumexp, ndtr

from optimalcutpoints_py.core.types import FloatArray

Criterion: TypeAlias = Literal["FPF=0.2", "Youden", "Symmetry"]
CRITERIA: tuple[Criterion, ...] = ("FPF=0.2", "Youden", "Symmetry")
# Every model has all but 1e-8 of its mass within this distance of zero. Further out, model c's
# risk falls again, because its healthy group has the widest tails.
_REACH = 6.5
_GRID = np.linspace(-_REACH, _REACH, 13001)


@dataclass(frozen=True)
class NormalMixture:
    """Normal distributions mixed in equal parts."""

    means: tuple[float, ...]
    sds: tuple[float, ...]

    def _scores(self, values: FloatArray | float) -> FloatArray:
        return (np.asarray(values, dtype=np.float64)[..., None] - self.means) / self.sds

    def cdf(self, values: FloatArray | float) -> Any:
        return ndtr(self._scores(values)).mean(axis=-1)

    def log_density(self, values: FloatArray | float) -> Any:
        parts = -(self._scores(values) ** 2) / 2 - np.log(self.sds)
        return logsumexp(parts, axis=-1) - math.log(len(self.means) * math.sqrt(2 * math.pi))

    def draw(self, size: int, rng: np.random.Generator) -> FloatArray:
        parts = rng.integers(len(self.means), size=size)
        return rng.normal(np.take(self.means, parts), np.take(self.sds, parts))


@dataclass(frozen=True)
class TruePoint:
    """A criterion's true optimum.

    Attributes
    ----------
    cutoff : on the scale that the criterion was applied to, the marker's or the risk's.
    boundaries : the marker values at which the decision changes, ascending.
    """

    cutoff: float
    boundaries: tuple[float, ...]
    Se: float
    Sp: float


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-13))


def _lowest(function: Callable[[Any], Any]) -> float:
    """Find the global minimum on the grid, then refine it between the neighbours."""
    from scipy.optimize import minimize_scalar

    best = _GRID[np.argmin(function(_GRID))]
    bounds = (best - 0.001, best + 0.001)
    return float(minimize_scalar(function, bounds=bounds, options={"xatol": 1e-10}).x)


def _shortfall(criterion: Criterion, point: TruePoint) -> float:
    return point.Sp - (0.8 if criterion == "FPF=0.2" else point.Se)


@dataclass(frozen=True)
class Scenario:
    """The marker's distribution among the healthy and the diseased."""

    healthy: NormalMixture
    diseased: NormalMixture

    def draw(self, n0: int, n1: int, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """Return a sample of the healthy and one of the diseased."""
        return self.healthy.draw(n0, rng), self.diseased.draw(n1, rng)

    def risk(self, values: FloatArray | float) -> Any:
        """Return the true probability of disease."""
        return expit(self.diseased.log_density(values) - self.healthy.log_density(values))

    def marker_auc(self) -> float:
        """Return the AUC of the marker itself."""
        return self.auc_of(lambda values: values)

    def risk_auc(self) -> float:
        """Return the AUC of the true risk, the best that any function of the marker has."""
        return self.auc_of(self.risk)

    def auc_of(self, score: Callable[[FloatArray], FloatArray]) -> float:
        """Return the population AUC of a function of the marker that has no flat stretch."""
        cells = _GRID[np.argsort(score(_GRID))]
        healthy, diseased = (np.exp(g.log_density(cells)) for g in (self.healthy, self.diseased))
        return float(diseased @ (healthy.cumsum() - healthy / 2) / healthy.sum() / diseased.sum())

    def marker_point(self, criterion: Criterion) -> TruePoint:
        """Return the optimum among the rules ``marker >= cutoff``."""
        if criterion == "Youden":
            return self._at_marker(_lowest(lambda c: self.diseased.cdf(c) - self.healthy.cdf(c)))
        cutoff = _root(lambda c: _shortfall(criterion, self._at_marker(c)), -_REACH, _REACH)
        return self._at_marker(cutoff)

    def risk_point(self, criterion: Criterion) -> TruePoint:
        """Return the optimum among the rules ``risk >= cutoff``."""
        if criterion == "Youden":
            # Se + Sp gains from just those values that are likelier among the diseased.
            return self._at_risk(0.5)
        least = float(self.risk(self._safest))
        return self._at_risk(_root(lambda c: _shortfall(criterion, self._at_risk(c)), least, 0.8))

    @cached_property
    def _safest(self) -> float:
        return _lowest(self.risk)

    def _at_marker(self, cutoff: float) -> TruePoint:
        Se, Sp = 1 - self.diseased.cdf(cutoff), self.healthy.cdf(cutoff)
        return TruePoint(cutoff, (cutoff,), float(Se), float(Sp))

    def _at_risk(self, cutoff: float) -> TruePoint:
        def excess(value: float) -> float:
            return float(self.risk(value)) - cutoff

        upper = _root(excess, self._safest, _REACH)
        lower = _root(excess, -_REACH, self._safest) if self._safest > -_REACH else -math.inf
        Sp, missed = (g.cdf(upper) - g.cdf(lower) for g in (self.healthy, self.diseased))
        boundaries = (upper,) if lower == -math.inf else (lower, upper)
        return TruePoint(cutoff, boundaries, float(1 - missed), float(Sp))


# The second parameter of the thesis's N(., .) is the standard deviation.
SCENARIOS = {
    "a": Scenario(NormalMixture((0.0,), (0.5,)), NormalMixture((0.5,), (0.5,))),
    "b": Scenario(NormalMixture((0.0,), (0.5,)), NormalMixture((0.3,), (0.9,))),
    "c": Scenario(NormalMixture((1.5,), (0.8,)), NormalMixture((0.0, 3.0), (0.7, 0.6))),
}
