"""What a study is planned for: the power of an AUC's test, or the margin of Se or Sp."""

import bisect
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from optimalcutpoints_py.core.auc import normal_quantile
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.intervals import PROPORTION_METHODS, proportion_limits
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.validation.wording import percent

INTERVALS = (*PROPORTION_METHODS, "Buderer")
MOST_SUBJECTS = 10**10


def rounded_up(size: float) -> int:
    """Round up, but not 110.00000000000001, which 100 times 1.1 is."""
    return max(1, math.ceil(size * (1 - 1e-14)))


@dataclass(frozen=True)
class AucGoal:
    """A test that the AUC exceeds 0.5, with Obuchowski's variance for a binormal marker."""

    expected: float
    target: float | None
    sig_level: float
    tail: float
    measure = "AUC"
    kind = "power"

    def _spreads(self, per_diseased: AnyArray | float) -> tuple[FloatArray, FloatArray]:
        """Return the SD of the AUC times the root of the number of diseased: at 0.5, and ours."""
        # The constants are rounded as published, so that the sizes are those that pROC gives.
        null, ours = (
            np.sqrt(0.0099 * np.exp(-(a**2) / 2) * (5 * a**2 + 8 + (a**2 + 8) / per_diseased))
            for a in (0, 1.414 * ndtri(self.expected))
        )
        return null, ours

    def achieved(self, n_diseased: AnyArray, n_healthy: AnyArray) -> FloatArray:
        """Return the power."""
        null, ours = self._spreads(n_healthy / n_diseased)
        gain = (self.expected - 0.5) * np.sqrt(n_diseased)
        return np.asarray(ndtr((gain + ndtri(self.tail) * null) / ours))

    def diseased(self, per_diseased: float) -> float:
        """Return the number of diseased that reaches the target."""
        assert self.target is not None
        null, ours = self._spreads(per_diseased)
        reach = max(0.0, float(ndtri(self.target) * ours - ndtri(self.tail) * null))
        return (reach / (self.expected - 0.5)) ** 2

    def sentence(self, achieved: float) -> str:
        """State the goal, with what a study achieves."""
        sides = "one" if self.tail == self.sig_level else "two"
        power = "over 0.999" if achieved > 0.999 else f"{achieved:.3f}"
        return (
            f"If the AUC is {self.expected:g}, a {sides}-sided test at {self.sig_level:g} shows "
            f"it to exceed 0.5 with power {power}."
        )


@dataclass(frozen=True)
class MarginGoal:
    """Half the width of the interval of Se or Sp, when the sample has the expected value."""

    measure: str
    expected: float
    target: float | None
    conf_level: float
    interval: str
    kind = "margin"

    def _margin(self, n: AnyArray) -> FloatArray:
        p = self.expected
        if self.interval == "Buderer":
            return np.asarray(normal_quantile(self.conf_level) * np.sqrt(p * (1 - p) / n))
        lower, upper = proportion_limits(self.interval, n * p, n * (1 - p), self.conf_level)
        return (upper - lower) / 2

    def achieved(self, n_diseased: AnyArray, n_healthy: AnyArray) -> FloatArray:
        """Return the margin."""
        return self._margin(n_diseased if self.measure == "Se" else n_healthy)

    def diseased(self, per_diseased: float) -> float:
        """Return the number of diseased with which the measure's own group reaches the target."""
        target, sizes = self.target, range(1, MOST_SUBJECTS)
        assert target is not None
        position = bisect.bisect(
            sizes, False, key=lambda n: bool(self._margin(np.array(n)) <= target)
        )
        if position == len(sizes):
            raise InputError(f"margin={target:g} needs over {MOST_SUBJECTS:,} subjects; widen it.")
        return sizes[position] / (1 if self.measure == "Se" else per_diseased)

    def sentence(self, achieved: float) -> str:
        """State the goal, with what a study achieves."""
        return (
            f"If {self.measure} is {self.expected:g}, its {percent(self.conf_level)} interval "
            f"({self.interval}) has a margin of {achieved:.3g}."
        )
