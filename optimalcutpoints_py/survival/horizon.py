"""Cases and controls at a horizon, weighted by the inverse chance of being uncensored."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.counts import Counts, count_weighted, group_frequencies
from optimalcutpoints_py.core.types import AnyArray, FloatArray, IntArray
from optimalcutpoints_py.survival.cohort import (
    CENSORED,
    COMPETING,
    EVENT,
    Cohort,
    from_here_on,
    uncensored_chance,
)

CONTROLS = ("non-cases", "event-free")


@dataclass(frozen=True)
class Horizon:
    """A cohort seen at one time. Those censored by then are in neither group."""

    cohort: Cohort
    time: float
    controls: str

    @cached_property
    def first_beyond(self) -> int:
        """The first of the subjects who are known to be event-free at the horizon."""
        time, outcome = self.cohort.time, self.cohort.outcome
        if time[-1] == self.time:
            # Follow-up ends here, as in 28-day mortality: those who reach it are the controls.
            return int(np.count_nonzero((time < self.time) | (outcome != CENSORED)))
        return int(time.searchsorted(self.time, "right"))

    @cached_property
    def groups(self) -> tuple[IntArray, IntArray]:
        """The positions of the controls and of the cases."""
        by_then = self.cohort.outcome[: self.first_beyond]
        is_control = np.ones(self.cohort.size, dtype=np.bool_)
        is_control[: by_then.size] = (by_then == COMPETING) & (self.controls == "non-cases")
        return np.flatnonzero(is_control), np.flatnonzero(by_then == EVENT)

    def inflation(self, weights: AnyArray) -> FloatArray:
        """Return how many subjects each stands for, itself and those censored before it."""
        chance = uncensored_chance(self.cohort, weights)
        chance[..., self.first_beyond :] = chance[..., self.first_beyond : self.first_beyond + 1]
        # The chance is 0 only past a resample's last subject.
        return 1 / np.where(chance > 0, chance, np.inf)

    @cached_property
    def own_inflation(self) -> FloatArray:
        return self.inflation(np.ones(self.cohort.size))

    @property
    def n_at_risk(self) -> int:
        return self.cohort.size - self.first_beyond

    @cached_property
    def n_censored(self) -> int:
        return int(np.count_nonzero(self.cohort.outcome[: self.first_beyond] == CENSORED))

    @property
    def risk(self) -> float:
        """The estimated chance of the event by the horizon."""
        return float(self.own_inflation[self.groups[1]].sum() / self.cohort.size)

    def count(self, direction: Direction) -> Counts:
        """Count the weighted decisions at every marker value of a case or a control."""
        controls, cases = self.groups
        marker, weights = self.cohort.marker, self.own_inflation
        return count_weighted(
            (marker[controls], marker[cases]),
            (weights[controls], weights[cases]),
            "censored" if self.n_censored else "sample",
            direction,
        )

    def auc_influence(self, counts: Counts) -> tuple[float, FloatArray]:
        """Return the AUC and each subject's part in its error (Blanche et al., 2013).

        A subject has a part as a case or control, and one through the others' weights.
        """
        healthy, diseased = group_frequencies(counts)
        placements = (
            (counts.TP - diseased / 2) / counts.n_diseased,
            1 - (counts.FP - healthy / 2) / counts.n_healthy,
        )
        auc = float(placements[0] @ healthy / counts.n_healthy)
        direct = np.zeros(self.cohort.size)
        controls, cases = (self.cohort.marker[rows] for rows in self.groups)
        if controls.max() < cases.min() or cases.max() < controls.min():
            return float(round(auc)), direct  # exact, as the logit magnifies any rounding
        totals = counts.n_healthy, counts.n_diseased
        for rows, placed, total in zip(self.groups, placements, totals, strict=True):
            own = placed[_positions(self.cohort.marker[rows], counts.cutoffs)]
            direct[rows] = self.own_inflation[rows] * (own - auc) / total
        is_censored = self.cohort.outcome == CENSORED
        is_censored[self.first_beyond :] = False
        at_risk = np.arange(self.cohort.size, 0, -1)
        passed_on = is_censored * from_here_on(direct) / at_risk
        return auc, direct + passed_on - np.cumsum(passed_on / at_risk)


def _positions(values: FloatArray, cutoffs: FloatArray) -> IntArray:
    # Looked up in order, a million values stay in the processor's cache.
    order = values.argsort()
    positions = np.empty(values.size, np.int64)
    positions[order] = cutoffs.searchsorted(values[order])
    return positions


def standard_error(influence: FloatArray) -> float:
    """Return the standard error of an estimate from each subject's part in its error."""
    return math.sqrt(influence.size * influence.var(ddof=1))
