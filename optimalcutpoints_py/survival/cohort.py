"""Subjects in the order of their times, and the Kaplan-Meier estimates that follow from it.

Where a function takes ``weights``, they are how often each subject is counted, along the last
axis, so that one call serves a batch of resamples.
"""

from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray

CENSORED, EVENT, COMPETING = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Cohort(Frozen):
    """One level's subjects by time. At a tied time, events come before censorings."""

    marker: FloatArray
    time: FloatArray
    outcome: AnyArray  # CENSORED, EVENT or COMPETING

    @classmethod
    def in_order(cls, marker: FloatArray, time: FloatArray, outcome: AnyArray) -> "Cohort":
        order = np.lexsort((outcome == CENSORED, time))
        return cls(marker[order], time[order], outcome[order].astype(np.int8))

    @property
    def size(self) -> int:
        return self.time.size

    @property
    def n_events(self) -> int:
        return int(np.count_nonzero(self.outcome == EVENT))

    def part(self, rows: BoolArray) -> "Cohort":
        return Cohort(self.marker[rows], self.time[rows], self.outcome[rows])

    def at_risk(self, times: FloatArray) -> AnyArray:
        """Return how many subjects are still followed at each time."""
        return self.size - self.time.searchsorted(times, "left")


def from_here_on(weights: AnyArray) -> FloatArray:
    """Return the total over each subject and all later ones."""
    totals: FloatArray = np.cumsum(weights[..., ::-1], axis=-1, dtype=np.float64)[..., ::-1]
    return totals


def uncensored_chance(cohort: Cohort, weights: AnyArray) -> FloatArray:
    """Return the Kaplan-Meier chance of not yet being censored when each subject is reached.

    Subject by subject, the factors of tied censorings multiply to the usual one.
    """
    remaining = np.maximum(from_here_on(weights), 1)
    chance = np.ones(weights.shape)
    staying = 1 - weights * (cohort.outcome == CENSORED) / remaining
    np.cumprod(staying[..., :-1], axis=-1, out=chance[..., 1:])
    return chance


def cumulative_risk(cohort: Cohort) -> FloatArray:
    """Return the risk of the event up to each subject.

    This is one less Kaplan and Meier's survival or, with competing events, Aalen and Johansen's
    cumulative incidence.
    """
    stands_for = (cohort.outcome == EVENT) / uncensored_chance(cohort, np.ones(cohort.size))
    risk: FloatArray = np.minimum(stands_for.cumsum() / cohort.size, 1)
    return risk
