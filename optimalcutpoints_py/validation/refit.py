"""Choosing the cutoff again in every resample, from counts alone.

A group's units are numbered from the most to the least suspicious value, so those that test
positive at a cutoff are its first TP (or FP). A resample's table at every cutoff is then a running
total of the units' weights, read at the units' own TP and FP. Nothing is sorted.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optimalcutpoints_py.core.counts import Counts, counts_at, ratio
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray, IntArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.ranking import Ranking, Threshold, select
from optimalcutpoints_py.validation.draws import Batch, running_totals

_CELLS = ("TP", "FP", "TP_left_out", "FP_left_out", "diseased_left_out", "healthy_left_out")
_TOTALS = ("n_healthy", "n_diseased", "prevalence")


@dataclass(frozen=True)
class Refit:
    """One level's counts, and how to choose a cutoff in its resamples.

    ``units`` counts each of the scheme's units once, whatever its weight.
    """

    counts: Counts
    units: Counts
    criteria: Sequence[Criterion]
    control: CutpointsControl
    tie: str

    def __call__(self, batch: Batch) -> AnyArray:
        """Return a record for each resample (rows) and criterion.

        In the bag, a record's TP and FP are scaled to the sample's totals.
        """
        records = np.empty((batch.lots.size, len(self.criteria)), self._record(batch))
        healthy, diseased = running_totals(batch.healthy), running_totals(batch.diseased)
        healthy_out, diseased_out = map(running_totals, batch.out_of_bag())
        records["healthy_left_out"] = healthy_out[:, -1:]
        records["diseased_left_out"] = diseased_out[:, -1:]
        # Of the squared weights, which stay the sample's, criteria read only the totals.
        resampled = replace(self.counts, cutoffs=self.units.cutoffs)
        if batch.prevalence is not None:
            records["prevalence"] = share = batch.prevalence[:, None]
            own: dict[str, Any] = {"n_healthy": healthy[:, -1:], "n_diseased": diseased[:, -1:]}
            resampled = self._read(replace(resampled, prevalence=share, **own), healthy, diseased)  # type: ignore[arg-type]
        if self.counts.design != "sample":
            healthy = ratio(healthy, healthy[:, -1:]) * self.counts.n_healthy
            diseased = ratio(diseased, diseased[:, -1:]) * self.counts.n_diseased
        if batch.prevalence is None:
            resampled = self._read(resampled, healthy, diseased)
        # A resample without one of the groups has no candidates.
        drawn = _drawn_values(resampled)
        lacks_group = ~((healthy[:, -1] > 0) & (diseased[:, -1] > 0))
        drawn[lacks_group] = False
        rows = np.arange(batch.lots.size)
        for criterion, record in zip(self.criteria, records.T, strict=True):
            with np.errstate(divide="ignore", invalid="ignore"):
                cutoffs, record["tied"] = self._choose(criterion, resampled, drawn, batch.lots)
            record["cutoff"] = np.where(lacks_group, np.nan, cutoffs)
            positive = counts_at(self.units, record["cutoff"])
            TP, FP = positive.TP.astype(np.intp), positive.FP.astype(np.intp)
            record["TP"], record["TP_left_out"] = diseased[rows, TP], diseased_out[rows, TP]
            record["FP"], record["FP_left_out"] = healthy[rows, FP], healthy_out[rows, FP]
        return records

    def _record(self, batch: Batch) -> list[tuple[str, Any]]:
        largest = max(self.counts.n_healthy, self.counts.n_diseased)
        cell = np.min_scalar_type(int(largest)) if self.counts.design == "sample" else np.float64
        fields = [("cutoff", np.float64), ("tied", np.bool_), *((name, cell) for name in _CELLS)]
        return fields if batch.prevalence is None else [*fields, ("prevalence", np.float64)]

    def _read(self, resampled: Counts, healthy: AnyArray, diseased: AnyArray) -> Counts:
        """Read the running totals at every cutoff."""
        TP, FP = (
            totals.astype(np.float64, copy=False).take(positives.astype(np.intp), axis=1)
            for totals, positives in ((diseased, self.units.TP), (healthy, self.units.FP))
        )
        return replace(resampled, TP=TP, FP=FP)

    def _choose(
        self, criterion: Criterion, resampled: Counts, drawn: BoolArray, lots: FloatArray
    ) -> tuple[FloatArray, BoolArray]:
        """Return each resample's cutoff, NaN if none qualifies, and whether it had rivals."""
        if criterion.takes_batches:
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
            if not own.any():
                continue
            alone = replace(resampled, cutoffs=resampled.cutoffs[own], TP=TP[own], FP=FP[own])
            if np.ndim(resampled.prevalence):
                alone = replace(alone, **{n: getattr(resampled, n)[row, 0] for n in _TOTALS})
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


def _drawn_values(resampled: Counts) -> BoolArray:
    """Mark the marker values that occur in each resample, as only they are candidates."""
    step = 1 if resampled.direction == ">" else -1
    positives = (resampled.TP + resampled.FP)[:, ::step]
    drawn = np.empty(positives.shape, dtype=np.bool_)
    drawn[:, ::step][:, 0] = positives[:, 0] > 0
    np.not_equal(positives[:, 1:], positives[:, :-1], out=drawn[:, ::step][:, 1:])
    return drawn
