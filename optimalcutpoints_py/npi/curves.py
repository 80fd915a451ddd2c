"""Bounds on the true and false positive fractions at every cutoff, and the ROC curves they trace.

A test is positive at or above its cutoff.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimalcutpoints_py.core.triples import cumulative_counts
from optimalcutpoints_py.core.types import FloatArray, IntArray
from optimalcutpoints_py.npi.censoring import Group, comparable_ends, scores

LOWER, EMPIRICAL, UPPER = range(3)


class Positives(NamedTuple):
    """How many subjects of one group test positive at each cutoff."""

    surely: IntArray
    possibly: IntArray
    size: int
    detected: IntArray
    detected_size: int

    def fractions(self) -> FloatArray:
        """Return the lower, empirical and upper chance of a positive test, as rows."""
        return np.stack(
            [
                self.surely / (self.size + 1),
                self.detected / (self.detected_size or np.nan),
                (self.possibly + 1) / (self.size + 1),
            ]
        )


class RocBounds(NamedTuple):
    """The fractions (rows: lower, empirical, upper) at increasing cutoffs (columns)."""

    cutoffs: FloatArray
    fpf: FloatArray
    tpf: FloatArray
    best: NDArray[np.intp]  # every position with the largest lower Youden index


def youden_indices(fpf: FloatArray, tpf: FloatArray) -> FloatArray:
    """Return the lower, empirical and upper Youden index from the fractions, in the same order."""
    return tpf - fpf[::-1]


def curve_corners(fpf: FloatArray, tpf: FloatArray, which: str) -> tuple[FloatArray, FloatArray]:
    """Return the corners of one ROC curve, from (0, 0) to (1, 1). Its area is that AUC."""
    if which == "lower":
        return steps_under(_from_origin(fpf[UPPER]), _from_origin(tpf[LOWER]))
    if which == "upper":
        return steps_over(_from_origin(fpf[LOWER]), _from_origin(tpf[UPPER]))
    return _from_origin(fpf[EMPIRICAL]), _from_origin(tpf[EMPIRICAL])


def steps_under(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the lowest rising curve through the points."""
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def steps_over(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the highest rising curve through the points."""
    return np.repeat(x, 2)[:-1], np.repeat(y, 2)[1:]


def score_roc(healthy: Group, diseased: Group, weights: FloatArray) -> RocBounds:
    """Return the bounds for one combination, whose weights are a vector."""
    weights = weights[None, :]
    points0, points1 = (
        np.sort(scores(g.detected, weights, g.distances)[0]) for g in (healthy, diseased)
    )
    # The ends are those behind the areas, so that each curve has exactly its bound as its area.
    (low0,), (high0,) = comparable_ends(healthy, weights, is_diseased=False)
    (low1,), (high1,) = comparable_ends(diseased, weights, is_diseased=True)
    lows = np.concatenate([low0, low1])
    cutoffs, (up_to0, up_to1, _) = cumulative_counts(
        [points0, points1, np.sort(lows[np.isfinite(lows)])]
    )

    def positives(group: Group, up_to: IntArray, low: FloatArray, high: FloatArray) -> Positives:
        n_detected = group.detected.shape[1]
        detected = np.full(len(cutoffs), n_detected)
        detected[1:] -= up_to[:-1]
        surely = detected + _total_at_least(low, group.boxes.counts, cutoffs)
        possibly = detected + _total_at_least(high, group.boxes.counts, cutoffs)
        return Positives(surely, possibly, group.size, detected, n_detected)

    false, true = positives(healthy, up_to0, low0, high0), positives(diseased, up_to1, low1, high1)
    return RocBounds(cutoffs, false.fractions(), true.fractions(), _best_positions(false, true))


def ordinal_roc(healthy: IntArray, diseased: IntArray) -> RocBounds:
    """Return the bounds from the counts per category; the cutoffs are the categories' positions."""

    def positives(counts: IntArray) -> Positives:
        at_least, size = counts[::-1].cumsum()[::-1], int(counts.sum())
        return Positives(at_least, at_least, size, at_least, size)

    false, true = positives(healthy), positives(diseased)
    fpf, tpf = false.fractions(), true.fractions()
    # Nothing lies below the first category, so that cutoff calls everyone positive and is no test.
    fpf[:, 0] = tpf[:, 0] = 1
    cutoffs = np.arange(len(healthy), dtype=np.float64)
    return RocBounds(cutoffs, fpf, tpf, _best_positions(false, true, first=1))


def _best_positions(false: Positives, true: Positives, first: int = 0) -> NDArray[np.intp]:
    # In integers, so that cutoffs tie exactly when they should.
    gain = (true.surely * (false.size + 1) - false.possibly * (true.size + 1))[first:]
    return first + np.flatnonzero(gain == gain.max(initial=np.iinfo(np.int64).min))


def _total_at_least(ends: FloatArray, counts: IntArray, cutoffs: FloatArray) -> IntArray:
    order = ends.argsort()
    from_here_on = np.append(counts[order][::-1].cumsum()[::-1], 0)
    # The total changes only where an end falls among the cutoffs, and the ends are usually few.
    changes = cutoffs.searchsorted(ends[order], "right")
    return np.repeat(from_here_on, np.diff(changes, prepend=0, append=len(cutoffs)))


def _from_origin(fractions: FloatArray) -> FloatArray:
    return np.concatenate([[0], fractions[::-1], [1]])
