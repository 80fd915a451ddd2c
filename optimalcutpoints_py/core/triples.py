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


class _Ranks(NamedTuple):
    """For each value, how many of a sample's members lie below it and how many equal it."""

    below: IntArray
    equal: IntArray
    size: int


def _rank(values: AnyArray, sample: AnyArray) -> _Ranks:
    is_new = values[1:] != values[:-1]
    if 2 * np.count_nonzero(is_new) + 2 < len(values):  # mostly repeats: search for each value once
        starts = np.flatnonzero(np.append(True, is_new))
        repeats, once = np.diff(starts, append=len(values)), _rank(values[starts], sample)
        return _Ranks(once.below.repeat(repeats), once.equal.repeat(repeats), once.size)
    below = np.searchsorted(sample, values, side="left")
    equal = np.zeros_like(below)
    if len(sample):  # a second search costs as much as the first, and only ties need it
        tied = np.flatnonzero(sample.take(below, mode="clip") == values)
        equal[tied] = np.searchsorted(sample, values[tied], side="right") - below[tied]
    return _Ranks(below, equal, len(sample))


def count_ordered_triples(x: AnyArray, y: AnyArray, z: AnyArray) -> TripleCounts:
    """Count ordered triples as, for each y, the x below it times the z above it."""
    return _count_around(_rank(y, x), _rank(y, z))


def count_both_orders(x: AnyArray, y: AnyArray, z: AnyArray) -> tuple[TripleCounts, TripleCounts]:
    """Count the triples in the order x, y, z and in its reverse, with the searches of one count."""
    in_x, in_z = _rank(y, x), _rank(y, z)
    return _count_around(in_x, in_z), _count_around(in_z, in_x)


def _count_around(first: _Ranks, last: _Ranks) -> TripleCounts:
    above = last.size - last.below
    above -= last.equal
    return TripleCounts(
        strict=sum_of_products(first.below, above),
        one_tie=sum_of_products(first.equal, above) + sum_of_products(first.below, last.equal),
        all_tied=sum_of_products(first.equal, last.equal),
        total=first.size * len(above) * last.size,
    )


def cumulative_counts(
    samples: Sequence[FloatArray],
) -> tuple[FloatArray, list[IntArray]]:
    """Return the distinct pooled values and each sample's count at or below them."""
    pooled = np.concatenate(samples)
    order = np.argsort(pooled, kind="stable")  # a stable sort merges the sorted runs in linear time
    pooled = pooled[order]
    run_ends = np.flatnonzero(np.append(pooled[1:] != pooled[:-1], len(pooled) > 0))
    # The counts of the first sample, of the first two together, and so on.
    edges = np.cumsum([len(sample) for sample in samples[:-1]])
    together = [
        *((order < edge).astype(np.int64).cumsum()[run_ends] for edge in edges),
        run_ends + 1,
    ]
    return pooled[run_ends], [together[0], *(more - fewer for fewer, more in pairwise(together))]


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
