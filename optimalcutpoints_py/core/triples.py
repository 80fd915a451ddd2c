"""Counting over three ordered samples in O(n log n), in exact integers.

Every function takes samples that are already sorted in increasing order and free of NaN.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.types import AnyArray, FloatArray, IntArray

_INT64_MAX = int(np.iinfo(np.int64).max)


class TripleCounts(NamedTuple):
    """How many of the triples (x, y, z) are in order, split by their ties."""

    strict: int  # x < y < z
    one_tie: int  # x = y < z or x < y = z
    all_tied: int  # x = y = z
    total: int

    @property
    def weak(self) -> int:
        """The number of triples with x <= y <= z."""
        return self.strict + self.one_tie + self.all_tied

    @property
    def vus(self) -> float:
        """The empirical VUS: a tie counts as the chance that breaking it gives the right order."""
        return (6 * self.strict + 3 * self.one_tie + self.all_tied) / (6 * self.total)


class BestPairs(NamedTuple):
    """The pairs of positions that share the largest gain, in lexicographic order."""

    gain: int
    first: IntArray
    second: IntArray
    n_tied: int  # more than len(first) when the list was cut short


def sum_of_products(left: AnyArray, right: AnyArray) -> int:
    """Return the dot product of two arrays of counts, even where it overflows 64 bits."""
    largest_term = int(left.max(initial=0)) * int(right.max(initial=0))
    if largest_term == 0:
        return 0
    left, right = left.astype(np.int64, copy=False), right.astype(np.int64, copy=False)
    block = _INT64_MAX // largest_term
    return sum(int(left[i : i + block] @ right[i : i + block]) for i in range(0, len(left), block))


def count_ordered_triples(x: AnyArray, y: AnyArray, z: AnyArray) -> TripleCounts:
    """Count ordered triples as, for each y, the x below it times the z above it."""
    x_below = np.searchsorted(x, y, side="left")
    x_equal = np.searchsorted(x, y, side="right") - x_below
    z_above = len(z) - np.searchsorted(z, y, side="right")
    z_equal = len(z) - np.searchsorted(z, y, side="left") - z_above
    return TripleCounts(
        strict=sum_of_products(x_below, z_above),
        one_tie=sum_of_products(x_equal, z_above) + sum_of_products(x_below, z_equal),
        all_tied=sum_of_products(x_equal, z_equal),
        total=len(x) * len(y) * len(z),
    )


def cumulative_counts(
    samples: Sequence[FloatArray],
) -> tuple[FloatArray, list[IntArray]]:
    """Return the distinct pooled values and each sample's count at or below them."""
    pooled = np.concatenate(samples)
    order = np.argsort(pooled, kind="stable")  # a stable sort merges the sorted runs in linear time
    pooled = pooled[order]
    ends_a_run = np.append(pooled[1:] != pooled[:-1], True)
    edges = np.cumsum([0, *map(len, samples)])
    counts = [
        np.cumsum((order >= start) & (order < stop), dtype=np.int64)[ends_a_run]
        for start, stop in pairwise(edges)
    ]
    return pooled[ends_a_run], counts


def on_common_denominator(
    counts: Sequence[IntArray], sizes: Sequence[int]
) -> tuple[list[AnyArray], int]:
    """Return the numerators of ``counts[k] / sizes[k]`` over one denominator, and that denominator.

    Sums of rates then tie exactly when they should. Any sum or difference of four numerators is
    safe: past 64 bits they are held as Python integers.
    """
    denominator = math.lcm(*sizes)
    dtype = np.int64 if 4 * denominator <= _INT64_MAX else object
    numerators = [
        count.astype(dtype, copy=False) * (denominator // size)
        for count, size in zip(counts, sizes, strict=True)
    ]
    return numerators, denominator


def best_ordered_pairs(
    first_gain: AnyArray, second_gain: AnyArray, *, min_gap: int = 0, most: int = 1_000_000
) -> BestPairs:
    """Maximise ``first_gain[i] + second_gain[j]`` over ``i + min_gap <= j``, in linear time.

    The gains are integers, more than ``min_gap`` of each. Ties can be quadratic in number (three
    identical samples), so all are counted but only the first ``most`` are listed.
    """
    first_gain = first_gain[: len(first_gain) - min_gap]
    second_gain = second_gain[min_gap:]
    best_onward = np.maximum.accumulate(second_gain[::-1])[::-1]
    totals = first_gain + best_onward
    gain = totals.max()
    firsts = np.flatnonzero(totals == gain)

    # The partners of i are the positions from i on that attain best_onward[i]. Among the positions
    # that attain their own onward maximum, whose gains never rise, those form one run.
    peaks = np.flatnonzero(second_gain == best_onward)
    start = np.searchsorted(peaks, firsts)
    stop = np.searchsorted(-second_gain[peaks], -best_onward[firsts], side="right")
    running_total: IntArray = np.cumsum(stop - start)
    listed = np.arange(min(int(running_total[-1]), most))
    owner = np.searchsorted(running_total, listed, side="right")
    places: IntArray = stop[owner] - (running_total[owner] - listed)
    return BestPairs(int(gain), firsts[owner], peaks[places] + min_gap, int(running_total[-1]))
