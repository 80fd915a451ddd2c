"""Cox's hazard ratio of two groups, with Efron's handling of ties, for a batch at a time."""

import numpy as np

from optimalcutpoints_py.core.counts import ratio
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray
from optimalcutpoints_py.survival.cohort import EVENT, Cohort, from_here_on

_MOST_STEPS = 200
_TOLERANCE = 1e-10


class TwoGroups:
    """The partial likelihood of the groups ``positive`` and not; a row is one data set."""

    def __init__(self, cohort: Cohort, positive: BoolArray, weights: AnyArray) -> None:
        events = np.flatnonzero(cohort.outcome == EVENT)
        times = cohort.time[events]
        first_at_risk = cohort.time.searchsorted(times, "left")
        _, starts, slots, ties = np.unique(
            times, return_index=True, return_inverse=True, return_counts=True
        )
        gone = (np.arange(events.size) - starts[slots]) / ties[slots]
        at_risk, tied = [], []
        for own in (weights * ~positive, weights * positive):
            tied.append(np.add.reduceat(own.take(events, axis=-1), starts, axis=-1)[..., slots])
            at_risk.append(from_here_on(own).take(first_at_risk, axis=-1) - gone * tied[-1])
        # An event tells of the ratio only while both groups have someone at risk.
        tells = (at_risk[0] > 0) & (at_risk[1] > 0)
        self._odds = np.where(tells, ratio(at_risk[1], at_risk[0]), 1)
        self._weights = tells * (tied[0] + tied[1]) / ties[slots]
        self.events = [(tells * each / ties[slots]).sum(axis=-1) for each in tied]

    def log_ratio(self, *, firth: bool = False) -> tuple[FloatArray, FloatArray]:
        """Return the log hazard ratio and its variance; NaN if the groups share no event time.

        It is infinite if all the events are in one group, unless Firth's penalty is asked for.
        """
        negatives, positives = self.events
        finite = (negatives + positives > 0) if firth else (negatives > 0) & (positives > 0)
        beta = np.zeros(finite.shape)
        for _ in range(_MOST_STEPS):
            odds = self._odds * np.exp(beta)[..., None]
            share = odds / (1 + odds)
            expected = self._weights * share
            spread = expected * (1 - share)
            information = np.where(finite, spread.sum(axis=-1), 1)
            score = positives - expected.sum(axis=-1)
            slope = information
            if firth:
                score = score + 0.5 - (spread * share).sum(axis=-1) / information
                # The penalty's own curvature, were all shares equal. Without it, a single event
                # makes the steps swing for ever.
                slope = information + (spread * share * (1 - share)).sum(axis=-1) / information
            step = np.where(finite, score / slope, 0).clip(-1, 1)
            beta += step
            if np.abs(step).max() < _TOLERANCE:
                break
        unbounded = ratio(positives - negatives, 0)
        return np.where(finite, beta, unbounded), np.where(finite, 1 / information, np.nan)
