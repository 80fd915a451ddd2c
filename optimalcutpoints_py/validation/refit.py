"""Choosing the cutoff again in every resample, from counts alone.

A group's subjects are numbered from the most to the least suspicious value, so those who test
positive at a cutoff are its first TP (or FP). A resample's table at every cutoff is then a running
total of how often each subject was drawn, read at the sample's own TP and FP. Nothing is sorted.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optimalcutpoints_py.core.counts import Counts, counts_at
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray, IntArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA, Criterion
from optimalcutpoints_py.cutpoints.ranking import Ranking, Threshold, select
from optimalcutpoints_py.validation.draws import Batch, Draws, running_totals

_CELLS = ("TP", "FP", "TP_left_out", "FP_left_out", "diseased_left_out", "healthy_left_out")


@dataclass(frozen=True)
class Refit:
    """One level's counts, and how to choose a cutoff in its resamples."""

    counts: Counts
    criteria: Sequence[Criterion]
    control: CutpointsControl
    tie: str

    def run(self, draws: Draws, starts: range) -> AnyArray:
        """Return a record for each criterion (rows) and each resample of some batches."""
        cell = np.min_scalar_type(max(draws.n_healthy, draws.n_diseased))
        record = [("cutoff", np.float64), ("tied", np.bool_), *((name, cell) for name in _CELLS)]
        size = min(starts.stop, draws.n_resamples) - starts.start
        records = np.empty((len(self.criteria), size), dtype=record)
        for place, batch in draws.batches(starts):
            self._fill(records[:, place], batch)
        return records

    def _fill(self, records: AnyArray, batch: Batch) -> None:
        healthy, diseased = running_totals(batch.healthy), running_totals(batch.diseased)
        healthy_out = running_totals(batch.healthy == 0)
        diseased_out = running_totals(batch.diseased == 0)
        resampled = replace(
            self.counts, TP=_read_at(diseased, self.counts.TP), FP=_read_at(healthy, self.counts.FP)
        )
        drawn = _drawn_values(resampled)
        rows = np.arange(batch.lots.size)
        records["healthy_left_out"] = healthy_out[:, -1]
        records["diseased_left_out"] = diseased_out[:, -1]
        for criterion, record in zip(self.criteria, records, strict=True):
            record["cutoff"], record["tied"] = self._choose(criterion, resampled, drawn, batch.lots)
            positive = counts_at(self.counts, record["cutoff"])
            TP, FP = positive.TP.astype(np.intp), positive.FP.astype(np.intp)
            record["TP"], record["TP_left_out"] = diseased[rows, TP], diseased_out[rows, TP]
            record["FP"], record["FP_left_out"] = healthy[rows, FP], healthy_out[rows, FP]

    def _choose(
        self, criterion: Criterion, resampled: Counts, drawn: BoolArray, lots: FloatArray
    ) -> tuple[FloatArray, BoolArray]:
        """Return each resample's cutoff, NaN if none qualifies, and whether it had rivals."""
        if criterion.name in CRITERIA:
            verdict = criterion.formula(resampled, self.control)
            if isinstance(verdict, Threshold):
                return verdict.cutoff[:, 0], np.zeros(lots.size, dtype=np.bool_)
            optimal = select(verdict, drawn)
        else:
            optimal = self._one_by_one(criterion, resampled, drawn)
        rows, positions = np.divmod(np.flatnonzero(optimal), optimal.shape[1])
        n_optima = np.bincount(rows, minlength=lots.size)
        found = n_optima > 0
        chosen = n_optima.cumsum() - n_optima + self._rank_among_tied(n_optima, lots)
        cutoffs = np.full(lots.size, np.nan)
        cutoffs[found] = resampled.cutoffs[positions[chosen[found]]]
        return cutoffs, n_optima > 1

    def _one_by_one(self, criterion: Criterion, resampled: Counts, drawn: BoolArray) -> BoolArray:
        """Show a user's function one resample at a time: it may smooth or sum over cutoffs."""
        optimal = np.zeros_like(drawn)
        for row, (own, TP, FP) in enumerate(zip(drawn, resampled.TP, resampled.FP, strict=True)):
            alone = replace(resampled, cutoffs=resampled.cutoffs[own], TP=TP[own], FP=FP[own])
            ranking = criterion.formula(alone, self.control)
            assert isinstance(ranking, Ranking)
            optimal[row, own] = select(ranking)
        return optimal

    def _rank_among_tied(self, n_optima: IntArray, lots: FloatArray) -> IntArray:
        """Return which of each resample's optima to take, counting from the lowest."""
        if self.tie == "random":
            from_sensitive = (lots * n_optima).astype(np.int64)
        else:
            from_sensitive = (n_optima - 1) * (self.tie == "specific")
        return from_sensitive if self.counts.direction == "<" else n_optima - 1 - from_sensitive


def _read_at(totals: IntArray, positives: FloatArray) -> FloatArray:
    return totals.astype(np.float64).take(positives.astype(np.intp), axis=1)


def _drawn_values(resampled: Counts) -> BoolArray:
    """Mark the marker values that occur in each resample, as only they are candidates."""
    step = 1 if resampled.direction == ">" else -1
    positives = (resampled.TP + resampled.FP)[:, ::step]
    drawn = np.empty(positives.shape, dtype=np.bool_)
    drawn[:, ::step][:, 0] = positives[:, 0] > 0
    np.not_equal(positives[:, 1:], positives[:, :-1], out=drawn[:, ::step][:, 1:])
    return drawn
