"""Kernel sums at many points in linear time, in the manner of the fast Gauss transform.

The axis is cut into cells of `CELL_WIDTH` bandwidths. Between an observation at position s of
one cell and a point at position t of another (both in [-1, 1]), the kernel is replaced by its
polynomial interpolant in s and t on Chebyshev nodes. A cell of observations then acts only
through its power sums, and a cell of points needs only one polynomial. Cells more than
`NEIGHBOURS` apart count as 0 or 1. Only occupied cells are stored, so outliers cost nothing.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from scipy.special import ndtr

from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import FloatArray, IntArray

CELL_WIDTH = 2.2
NEIGHBOURS = 3
TERMS = 14


def error_bound() -> float:
    """Bound the absolute error of `expanded_cdf`, whatever the data: below 1e-9."""
    # Cramer's inequality for Hermite functions bounds the kernel's derivatives.
    derivative = 0.4335 * math.sqrt(math.factorial(TERMS - 1)) * (CELL_WIDTH / 2) ** TERMS
    in_one_variable = derivative / (2.0 ** (TERMS - 1) * math.factorial(TERMS))
    lebesgue_constant = 1 + 2 / math.pi * math.log(TERMS)
    beyond_neighbours = float(ndtr(-NEIGHBOURS * CELL_WIDTH))
    return max((1 + lebesgue_constant) * in_one_variable, beyond_neighbours)


def expanded_cdf(
    samples: FloatArray, bandwidths: FloatArray, rows: Indices, points: FloatArray
) -> FloatArray:
    """Return the kernel distribution function of ``samples[rows[i]]`` at ``points[i]``.

    Each row of `samples` is sorted, and the points are sorted by row and then by value.
    """
    size = samples.shape[1]
    origins, widths = samples[:, 0], CELL_WIDTH * bandwidths
    sources = (samples - origins[:, None]) / widths[:, None]
    # One axis holds all rows, with enough empty cells between them that none sees the next.
    margin = NEIGHBOURS + 1
    last_cell = math.floor(sources[:, -1].max()) + margin
    row_length = last_cell + 2 * margin
    targets = np.clip((points - origins[rows]) / widths[rows], -margin, last_cell)

    row_starts = row_length * np.arange(len(samples))
    source_cells, source_starts, s = _locate(sources, row_starts[:, None])
    target_cells, target_starts, t = _locate(targets, row_starts[rows])

    # The extra cell at the end is empty, and stands for every unoccupied neighbour.
    power_sums = np.zeros((len(source_cells) + 1, TERMS))
    cell_of_source = np.repeat(np.arange(len(source_cells)), np.diff(source_starts))
    power = np.ones_like(s)
    for k in range(TERMS):
        power_sums[:-1, k] = np.bincount(cell_of_source, power)
        power *= s

    first = np.searchsorted(source_cells, target_cells - NEIGHBOURS)
    neighbours = _neighbours(source_cells, target_cells, first)
    nearby = power_sums.take(neighbours, axis=0).reshape(len(target_cells), -1)
    coefficients = _translation() @ nearby.T
    coefficients[0] += source_starts[first] - size * rows[target_starts[:-1]]

    cell_of_target = np.repeat(np.arange(len(target_cells)), np.diff(target_starts))
    total: FloatArray = coefficients[-1].take(cell_of_target)
    for coefficient in coefficients[-2::-1]:
        total *= t
        total += coefficient.take(cell_of_target)
    total /= size
    return total.clip(0, 1)


def _locate(positions: FloatArray, row_starts: IntArray) -> tuple[IntArray, Indices, FloatArray]:
    """Return the occupied cells, the bounds of their members, and positions within the cells."""
    whole = np.floor(positions)
    cells = (whole.astype(np.int64) + row_starts).ravel()
    bounds = np.flatnonzero(np.concatenate([[True], cells[1:] != cells[:-1], [True]]))
    return cells[bounds[:-1]], bounds, 2 * (positions - whole).ravel() - 1


def _neighbours(source_cells: IntArray, target_cells: IntArray, first: Indices) -> Indices:
    """Index the source cell at each offset from each target cell; -1 where it is empty."""
    ended = np.append(source_cells, np.iinfo(np.int64).max)
    neighbours = np.empty((len(target_cells), 2 * NEIGHBOURS + 1), dtype=np.intp)
    candidate = first
    for column, offset in enumerate(range(-NEIGHBOURS, NEIGHBOURS + 1)):
        occupied = ended[candidate] == target_cells + offset
        neighbours[:, column] = np.where(occupied, candidate, -1)
        candidate = candidate + occupied
    return neighbours


@cache
def _translation() -> FloatArray:
    """The matrix from the power sums of a cell's neighbours to the cell's polynomial."""
    nodes = np.polynomial.chebyshev.chebpts1(TERMS)
    vandermonde = np.vander(nodes, increasing=True)
    blocks = []
    for offset in range(-NEIGHBOURS, NEIGHBOURS + 1):
        kernel = ndtr(CELL_WIDTH * ((nodes[:, None] - nodes) / 2 - offset))
        blocks.append(np.linalg.solve(vandermonde, np.linalg.solve(vandermonde, kernel).T).T)
    return np.hstack(blocks)
