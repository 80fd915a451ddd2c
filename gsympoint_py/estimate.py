"""What both methods return, and the common scale that they work on."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.types import FloatArray

#: On the working scale, a group's range must exceed this, or its squared density overflows.
SMALLEST_SPREAD = 1e-100


class Interval(NamedTuple):
    """A point estimate with its confidence limits."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Estimate:
    """The Generalized Symmetry point and its accuracy.

    ``redrawn`` counts the resamples that EL could not use and replaced.
    """

    cutoff: Interval
    specificity: Interval
    sensitivity: Interval
    redrawn: int = 0


def with_limits(values: FloatArray, ranks: tuple[int, int]) -> Interval:
    """Take the first value as the estimate, and the rest's order statistics as its limits."""
    ordered = np.sort(values[1:])
    return Interval(float(values[0]), *(float(ordered[rank - 1]) for rank in ranks))


def mirrored(interval: Interval) -> Interval:
    """Return the interval of the negated quantity."""
    return Interval(-interval.value, -interval.upper, -interval.lower)


def oriented(values: FloatArray, direction: Direction) -> FloatArray:
    """Return values of which the high ones point to disease."""
    return values if direction == "<" else -values


@dataclass(frozen=True)
class WorkingScale:
    """A shift and a change of unit after which squares neither overflow nor lose digits."""

    exponent: int
    centre: float

    @classmethod
    def of(cls, healthy: FloatArray, diseased: FloatArray) -> "WorkingScale":
        """Scale by a power of two, which is exact, and centre on the narrower group."""
        exponent = math.frexp(max(np.abs(healthy).max(), np.abs(diseased).max()))[1]
        narrower = min((np.ldexp(group, -exponent) for group in (healthy, diseased)), key=np.ptp)
        return cls(exponent, float(narrower.mean()))

    def apply(self, values: FloatArray) -> FloatArray:
        scaled: FloatArray = np.ldexp(values, -self.exponent) - self.centre
        return scaled

    def undo(self, values: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            restored: FloatArray = np.ldexp(values + self.centre, self.exponent)
        return restored


def on_working_scale(
    healthy: FloatArray, diseased: FloatArray
) -> tuple[WorkingScale, list[FloatArray]]:
    """Return the working scale of two groups, and the groups on it."""
    scale = WorkingScale.of(healthy, diseased)
    groups = [scale.apply(healthy), scale.apply(diseased)]
    if not min(np.ptp(group) for group in groups) > SMALLEST_SPREAD:
        raise InputError(
            "One group has next to no spread beside the size of the other's values. "
            "Check for outliers, and that both groups are in the same unit."
        )
    return scale, groups
