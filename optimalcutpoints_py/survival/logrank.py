"""The standardised log-rank statistic at every split of a marker (Lausen and Schumacher, 1992)."""

import math
from functools import cached_property

import numpy as np

from optimalcutpoints_py.core.counts import ratio
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray, IntArray
from optimalcutpoints_py.survival.cohort import EVENT, Cohort

ROUNDING = 1e-12  # statistics this near, relatively, are equal


def logrank_scores(cohort: Cohort, weights: AnyArray) -> FloatArray:
    """Return each subject's events less those expected by its time.

    As in maxstat, tied subjects all take the highest of their ranks, so an event's hazard is one
    over one more than the number with a later time.
    """
    last_tied = cohort.time.searchsorted(cohort.time, "right") - 1
    so_far = np.cumsum(weights, axis=-1).take(last_tied, axis=-1)
    is_event = cohort.outcome == EVENT
    hazard = weights * is_event / (so_far[..., -1:] - so_far + 1)
    scores: FloatArray = is_event - np.cumsum(hazard, axis=-1).take(last_tied, axis=-1)
    return scores


class Splits:
    """The ways to split a cohort into a low and a high group of allowed sizes.

    Attributes
    ----------
    values : the distinct marker values; split k puts those up to ``values[k]`` in the low group.
    order : the subjects by marker.
    sizes : the size of the low group at each split.
    """

    def __init__(self, cohort: Cohort, minprop: float, maxprop: float) -> None:
        self.cohort, n = cohort, cohort.size
        self.order = cohort.marker.argsort(kind="stable")
        ordered = cohort.marker[self.order]
        self.sizes = np.flatnonzero(ordered[1:] != ordered[:-1]) + 1
        self.values = ordered[np.r_[0, self.sizes]]
        self.fewest, self.most = max(1, math.floor(n * minprop)), math.floor(n * maxprop)
        self.allowed = (self.fewest <= self.sizes) & (self.sizes <= self.most)

    @cached_property
    def scores(self) -> FloatArray:
        """The sample's own scores, centred."""
        scores = logrank_scores(self.cohort, np.ones(self.cohort.size))
        return scores - float(scores.mean())

    @cached_property
    def _allowed_spreads(self) -> tuple[IntArray, FloatArray]:
        n, sizes = self.cohort.size, self.sizes[self.allowed]
        return sizes - 1, np.sqrt(
            sizes * (n - sizes) / (n * (n - 1.0)) * (self.scores @ self.scores)
        )

    def statistics(self, weights: AnyArray) -> FloatArray:
        """Return the high group's standardised excess of events; NaN at a split not allowed."""
        n = self.cohort.size
        scores = logrank_scores(self.cohort, weights)
        scores -= (weights * scores).sum(axis=-1, keepdims=True) / n
        weighted = weights * scores
        squares = (weighted * scores).sum(axis=-1, keepdims=True)
        low_sum, low_size = (
            np.cumsum(each.take(self.order, axis=-1), axis=-1).take(self.sizes - 1, axis=-1)
            for each in (weighted, weights)
        )
        variance = low_size * (n - low_size) / (n * (n - 1.0)) * squares
        allowed = (self.fewest <= low_size) & (low_size <= self.most)
        return np.where(allowed, ratio(-low_sum, np.sqrt(variance)), np.nan)

    def largest_statistics(self, scores: FloatArray) -> FloatArray:
        """Return the largest absolute statistic of each row of shuffled scores, using them up."""
        last_low, spreads = self._allowed_spreads
        low_sum = np.cumsum(scores, axis=1, out=scores).take(last_low, axis=1)
        low_sum /= spreads
        largest: FloatArray = np.abs(low_sum, out=low_sum).max(axis=1)
        return largest


def first_largest(statistics: FloatArray) -> tuple[IntArray, BoolArray]:
    """Return the first split that is largest but for rounding, and whether there is any."""
    largest = np.fmax.reduce(statistics, axis=-1, keepdims=True)
    return (statistics >= largest * (1 - ROUNDING)).argmax(axis=-1), ~np.isnan(largest[..., 0])
