"""Searches over a grid of directions for the largest empirical AUC or VUS."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from optimalcutpoints_py.combine.rule import weighted_sum
from optimalcutpoints_py.core.auc import empirical_auc
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.three_class.volume import empirical_vus

_BLOCK = 1 << 16  # scores held at once
_MOST_ROWS_IN_BULK = 1500  # beyond this, sorting each class apart is the faster way
_WIDE_SHARE, _WIDE_COUNT = 0.05, 5  # of a grid's directions, when they are equally good


def accuracy(scores: Sequence[FloatArray], ties: str) -> float:
    """Return the AUC of two classes' sorted scores, or the VUS of three."""
    return empirical_auc(*scores) if len(scores) == 2 else empirical_vus(scores, ties)


class Objective:
    """The empirical accuracy of scores whose subjects are stacked class by class."""

    def __init__(self, sizes: Sequence[int], ties: str) -> None:
        self._sizes = sizes
        self._ties = ties
        self._labels = np.repeat(np.arange(len(sizes), dtype=np.int8), sizes)

    def both_ways(self, scores: FloatArray) -> FloatArray:
        """Return, for each row of scores, its accuracy and that of its negative."""
        values = np.empty((len(scores), 2))
        one_by_one = np.ones(len(scores), dtype=np.bool_)
        if scores.shape[1] <= _MOST_ROWS_IN_BULK:
            order = np.argsort(scores, axis=1)
            ranked, labels = np.take_along_axis(scores, order, axis=1), self._labels[order]
            values[:] = self._without_ties(labels)
            tied = (ranked[:, 1:] == ranked[:, :-1]) & (labels[:, 1:] != labels[:, :-1])
            one_by_one = tied.any(axis=1)
        edges = list(pairwise(np.cumsum([0, *self._sizes])))
        for row in np.flatnonzero(one_by_one):
            classes = [np.sort(scores[row, start:stop]) for start, stop in edges]
            forward = accuracy(classes, self._ties)
            backward = 1 - forward if len(classes) == 2 else accuracy(classes[::-1], self._ties)
            values[row] = forward, backward
        return values.round(14)  # so that rounding error does not choose between equal counts

    def _without_ties(self, labels: AnyArray) -> FloatArray:
        """Count from the order of the classes along each row of sorted scores."""

        def below_each_second(label: int) -> AnyArray:
            below: AnyArray = np.cumsum(labels == label, axis=1)[labels == 1]
            return below.reshape(len(labels), -1)

        forward = first_below = below_each_second(0)
        backward = self._sizes[0] - first_below
        if len(self._sizes) == 3:
            third_below = below_each_second(2)
            forward, backward = forward * (self._sizes[2] - third_below), backward * third_below
        counts = np.column_stack([forward.sum(axis=1), backward.sum(axis=1)])
        return np.asarray(counts / np.prod(self._sizes))


def n_directions(n_terms: int, n_grid: int) -> int:
    """Return the number of rows of `directions`."""
    return int(n_terms * n_grid ** (n_terms - 1))


def directions(n_terms: int, n_grid: int) -> FloatArray:
    """Give each term in turn weight 1, and the others every weight of a grid on [-1, 1].

    For two terms this is Pepe and Thompson's (2000) grid. The rows nearest to the first term alone
    come first, so that of several equally good directions the search keeps the plainest.
    """
    half = n_grid // 2
    others = np.indices((n_grid,) * (n_terms - 1)).reshape(n_terms - 1, -1).T / half - 1
    grid = np.vstack([np.insert(others, term, 1, axis=1) for term in range(n_terms)])
    nearness = np.abs(grid[:, 0]) / np.linalg.norm(grid, axis=1)
    return grid[np.argsort(-nearness, kind="stable")]


def _typical_spread(term: FloatArray) -> float:
    """Return the standard deviation, or three interquartile ranges if outliers inflate it more."""
    ranked = np.sort(term)
    if ranked[0] == ranked[-1]:
        return 1.0
    quarter = len(ranked) // 4
    return float(min(term.std(), 3 * (ranked[-1 - quarter] - ranked[quarter]) or np.inf))


def best_direction(terms: FloatArray, grid: FloatArray, objective: Objective) -> FloatArray:
    """Return the best of the rows of ``grid`` and their negatives, as weights of ``terms``.

    The grid applies to terms of equal spread, or it would miss a marker in other units.
    """
    candidates = grid / [_typical_spread(term) for term in terms.T]
    step = max(_BLOCK // len(terms), 1)
    values = np.vstack(
        [
            objective.both_ways(weighted_sum(terms, candidates[start : start + step]))
            for start in range(0, len(candidates), step)
        ]
    )
    rows, negated = np.nonzero(values == values.max())
    signs = 1 - 2 * negated
    choice = _choose_among_equals(signs[:, None] * grid[rows], len(grid))
    return np.asarray(signs[choice] * candidates[rows[choice]])


def _choose_among_equals(best: FloatArray, n_tried: int) -> int:
    """Take the first of the best directions, or the middle one if they span a wide range.

    Markers with few values, and separated classes, give such a range. Its edge would weigh a
    useful marker by one step of the grid, which a later step cannot undo. A term alone is kept.
    """
    if len(best) < max(_WIDE_SHARE * n_tried, _WIDE_COUNT) or np.count_nonzero(best[0]) == 1:
        return 0
    units = best / np.linalg.norm(best, axis=1, keepdims=True)
    return int((units @ units.mean(axis=0)).round(12).argmax())


def stepwise(
    markers: FloatArray, n_grid: int, objective: Objective, *, best_first: bool
) -> FloatArray:
    """Add one marker at a time to the score, in order of their own accuracy (Kang et al., 3.2)."""
    alone = objective.both_ways(markers.T).max(axis=1)
    first, *rest = np.argsort(-alone if best_first else alone, kind="stable")
    grid = directions(2, n_grid)
    weights = np.zeros(markers.shape[1])
    weights[first] = 1.0
    for marker in rest:
        terms = np.column_stack([weighted_sum(markers, weights), markers[:, marker]])
        kept, added = best_direction(terms, grid, objective)
        weights *= kept
        weights[marker] = added
    return weights
