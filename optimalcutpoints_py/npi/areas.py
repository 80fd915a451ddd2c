"""The lower, empirical and upper AUC, counted by sorting.

Of the (n0 + 1)(n1 + 1) equally likely pairs of intervals for the next healthy and the next diseased
subject, the lower bound counts those surely in order and the upper bound all but those surely out
of order. Each count equals that of the pairs of subjects whose score ranges do not meet.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from optimalcutpoints_py.core.types import FloatArray, IntArray
from optimalcutpoints_py.npi.censoring import Group, comparable_ends, scores


class Areas(NamedTuple):
    """One value per combination. The empirical area is that of the fully detected subjects."""

    lower: FloatArray
    empirical: FloatArray
    upper: FloatArray


class _Side(NamedTuple):
    """One side of a comparison: the sorted scores, and the range ends that face the other side."""

    points: FloatArray
    ends: FloatArray
    counts: IntArray


def areas(healthy: Group, diseased: Group, weights: FloatArray) -> Areas:
    """Return the three areas for each row of weights, in O(n log n) time and O(n) memory a row."""
    points0, points1 = (scores(g.detected, weights, g.distances) for g in (healthy, diseased))
    points0.sort(axis=1)
    points1.sort(axis=1)
    in_order, tied = _ordered_and_tied_pairs(points0, points1)
    detected_pairs = points0.shape[1] * points1.shape[1]
    out_of_order = detected_pairs - in_order - tied
    empirical = (in_order + tied / 2) / (detected_pairs or np.nan)

    ends0, counts0 = comparable_ends(healthy, weights, is_diseased=False), healthy.boxes.counts
    ends1, counts1 = comparable_ends(diseased, weights, is_diseased=True), diseased.boxes.counts
    in_order += _separated_pairs_with_a_range(
        _Side(points0, ends0.high, counts0), _Side(points1, ends1.low, counts1)
    )
    out_of_order += _separated_pairs_with_a_range(
        _Side(points1, ends1.high, counts1), _Side(points0, ends0.low, counts0)
    )
    lower, upper = _bounds(in_order, out_of_order, healthy.size, diseased.size)
    return Areas(lower, empirical, upper)


def ordinal_areas(healthy: IntArray, diseased: IntArray) -> tuple[Areas, tuple[float, float]]:
    """Return the areas from counts per category, and the empirical ones with ties as 0 and as 1."""
    size0, size1 = int(healthy.sum()), int(diseased.sum())
    in_order, tied = int(healthy @ (size1 - diseased.cumsum())), int(healthy @ diseased)
    pairs = size0 * size1
    bounds = _bounds(np.array([in_order]), np.array([pairs - in_order - tied]), size0, size1)
    empirical = np.array([(in_order + tied / 2) / pairs])
    return Areas(bounds[0], empirical, bounds[1]), (in_order / pairs, (in_order + tied) / pairs)


def _bounds(
    in_order: IntArray, out_of_order: IntArray, size0: int, size1: int
) -> tuple[FloatArray, FloatArray]:
    all_pairs = (size0 + 1) * (size1 + 1)
    return in_order / all_pairs, (all_pairs - out_of_order) / all_pairs


def _ordered_and_tied_pairs(first: FloatArray, second: FloatArray) -> tuple[IntArray, IntArray]:
    below = _ranks(first, second, "left")
    in_order, tied = below.sum(axis=1), np.zeros(len(first), dtype=np.int64)
    if first.size:
        # Continuous scores seldom tie, so most rows can skip the second search.
        row_starts = np.arange(0, first.size, first.shape[1])[:, None]
        nearest = first.take(np.minimum(below, first.shape[1] - 1) + row_starts)
        rows = np.flatnonzero((nearest == second).any(axis=1))
        tied[rows] = _ranks(first[rows], second[rows], "right").sum(axis=1) - in_order[rows]
    return in_order, tied


def _separated_pairs_with_a_range(below: _Side, above: _Side) -> IntArray:
    """Count the pairs with ``below`` strictly under ``above`` in which either is a range."""
    (below_ends, below_counts), (above_ends, above_counts) = map(_sorted_ends, (below, above))
    points_under_ends = _ranks(below.points, above_ends, "left")
    points_over_ends = above.points.shape[1] - _ranks(above.points, below_ends, "right")

    running_counts = np.pad(below_counts.cumsum(axis=1), ((0, 0), (1, 0)))
    positions = _ranks(below_ends, above_ends, "left")
    ends_under_ends = np.take_along_axis(running_counts, positions, axis=1)
    pairs: IntArray = np.einsum("ij,ij->i", points_under_ends + ends_under_ends, above_counts)
    pairs += np.einsum("ij,ij->i", points_over_ends, below_counts)
    return pairs


def _sorted_ends(side: _Side) -> tuple[FloatArray, IntArray]:
    """Sort each row of ends, with their counts: keys in order are found several times sooner."""
    if (side.counts == 1).all():
        return np.sort(side.ends, axis=1), np.broadcast_to(side.counts, side.ends.shape)
    order = side.ends.argsort(axis=1)
    return np.take_along_axis(side.ends, order, axis=1), side.counts[order]


def _ranks(sorted_rows: FloatArray, keys: FloatArray, side: Literal["left", "right"]) -> IntArray:
    """Return ``searchsorted`` row by row."""
    ranks = np.zeros(keys.shape, dtype=np.int64)
    if sorted_rows.size and keys.size:
        for row, (values, row_keys) in enumerate(zip(sorted_rows, keys, strict=True)):
            ranks[row] = values.searchsorted(row_keys, side)
    return ranks
