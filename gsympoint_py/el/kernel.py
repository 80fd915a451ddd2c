"""Gaussian kernel estimates of a distribution function, for many samples at once."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from optimalcutpoints_py.core.kernel_expansion import expanded_cdf
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import FloatArray

#: Bandwidths beyond which a kernel's distribution function is within 1e-17 of 0 or 1.
REACH = 8.5
# The expansion spends about as long on each value, and on each point, as a direct sum on so many
# terms.
_TERMS_PER_EXPANDED_VALUE = 10
# Sums are taken in slices of about this many terms, whose arrays stay in the processor's cache.
_TERMS_PER_SLICE = 12_000
_NODES_PER_UNIT = 1024
_LAST_NODE = 9 * _NODES_PER_UNIT
_CDF_AT_NODES = ndtr(np.arange(-_LAST_NODE, _LAST_NODE + 1) / _NODES_PER_UNIT)
_BOTH_WAYS = np.array([[-1.0], [1.0]])
# A window that rounding has widened can hold a kernel at any distance; this is as good as any.
_FARTHEST = 40
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


def normal_cdf_and_height(z: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return Phi(z), within 4e-15, and exp(-z^2 / 2).

    Phi is a table's nearest entry and three terms of Taylor's series, in a third of the time of
    SciPy's ``ndtr``, which would take half of EL's.
    """
    squares = z * z
    heights = np.exp(-0.5 * squares)
    step = z * _NODES_PER_UNIT
    nodes = np.rint(step)
    step -= nodes
    nodes += _LAST_NODE
    cdf = squares - 1
    cdf *= step
    cdf *= 1 / (3 * _NODES_PER_UNIT)
    cdf += z
    cdf *= step
    cdf += 2 * _NODES_PER_UNIT
    cdf *= step
    cdf *= heights
    cdf *= 1 / (2 * _ROOT_TWO_PI * _NODES_PER_UNIT**2)
    cdf += _CDF_AT_NODES.take(nodes.astype(np.intp), mode="clip")
    return cdf, heights


def runs(first: Indices, lengths: Indices) -> tuple[Indices, Indices]:
    """Lay the ranges ``first[i] : first[i] + lengths[i]`` end to end; return i and the members."""
    owner = np.arange(len(first)).repeat(lengths)
    members = (first + lengths - lengths.cumsum()).repeat(lengths)
    members += np.arange(len(owner))
    return owner, members


class KernelSums:
    """Kernel distribution functions of sorted rows, each with its bandwidth, by direct sums.

    The rows are those of several blocks in turn, which may differ in width. A query names a row
    and a point, and sums only the kernels within reach of the point.
    """

    def __init__(self, blocks: Sequence[FloatArray], bandwidths: FloatArray) -> None:
        self.bandwidths = bandwidths
        self.sizes = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
        self._starts = self.sizes.cumsum() - self.sizes
        self._values = np.concatenate([block.ravel() for block in blocks])
        self._low = self._values.min()
        self._span = max(self._values.max() - self._low, bandwidths.max())
        self._keys = self._search_keys(np.arange(len(bandwidths)).repeat(self.sizes), self._values)

    def direct_cdf(self, rows: Indices, points: FloatArray) -> FloatArray:
        """Evaluate at a few points a row by the sum itself, which is smooth to the last digits."""
        cdf: FloatArray = self._sums(rows, points, *self._windows(rows, points), False)[0]
        return cdf

    def distances(
        self, rows: Indices, points: FloatArray, reach: float
    ) -> tuple[Indices, FloatArray]:
        """For each kernel within `reach` of a query: the query, and how far above it that lies."""
        query, members = runs(*self._windows(rows, points, reach))
        z: FloatArray = (points[query] - self._values[members]) / self.bandwidths[rows][query]
        return query, z.clip(-_FARTHEST, _FARTHEST)

    def _search_keys(self, rows: Indices, points: FloatArray) -> FloatArray:
        """Lay the rows along one axis, so that one search serves all of them.

        Rounding keeps the order of the keys, so it can widen a window but never narrow it.
        """
        within_row = np.minimum(np.maximum((points - self._low) / self._span, -1), 2)
        keys: FloatArray = 4 * rows + within_row
        return keys

    def _windows(
        self, rows: Indices, points: FloatArray, reach: float = REACH
    ) -> tuple[Indices, Indices]:
        start, end = self._search_keys(rows, points + _BOTH_WAYS * reach * self.bandwidths[rows])
        first = self._keys.searchsorted(start, "left")
        return first, self._keys.searchsorted(end, "right") - first

    def _sums(
        self, rows: Indices, points: FloatArray, first: Indices, lengths: Indices, derivatives: bool
    ) -> FloatArray:
        """Stack the distribution function and, if asked, the sums of heights and of z heights."""
        sums = np.empty((3 if derivatives else 1, len(rows)))
        bandwidths = self.bandwidths[rows]
        n_slices = max(1, round(int(lengths.sum()) / _TERMS_PER_SLICE))
        stride = max(1, -(-len(rows) // n_slices))
        for start in range(0, len(rows), stride):
            part = slice(start, start + stride)
            query, members = runs(first[part], lengths[part])
            z = points[part].repeat(lengths[part])
            z -= self._values.take(members)
            z /= bandwidths[part].repeat(lengths[part])
            cdf, heights = normal_cdf_and_height(z.clip(-_FARTHEST, _FARTHEST, out=z))
            terms = (cdf, heights, heights * z) if derivatives else (cdf,)
            n_queries = min(stride, len(rows) - start)
            for row, term in enumerate(terms):
                sums[row, part] = np.bincount(query, term, n_queries)
        wholly_below = first - self._starts[rows]
        sums[0] = (wholly_below + sums[0]) / self.sizes[rows]
        return sums


class KernelCdf(KernelSums):
    """The kernel distribution function of each row of `samples`, and its derivatives."""

    def __init__(self, samples: FloatArray, bandwidths: FloatArray) -> None:
        super().__init__([samples], bandwidths)
        self.samples = samples
        self.size: int = samples.shape[1]

    def cdf(self, rows: Indices, points: FloatArray) -> FloatArray:
        """Evaluate at any number of points, in time linear in them and in the data."""
        first, lengths = self._windows(rows, points)
        if lengths.sum() <= _TERMS_PER_EXPANDED_VALUE * (self.samples.size + 4 * len(points)):
            cdf: FloatArray = self._sums(rows, points, first, lengths, derivatives=False)[0]
            return cdf
        order, cdf = np.lexsort((points, rows)), np.empty(len(points))
        cdf[order] = expanded_cdf(self.samples, self.bandwidths, rows[order], points[order])
        return cdf

    def cdf_and_derivatives(
        self, rows: Indices, points: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the distribution function, the density and its slope, at a few points a row."""
        windows = self._windows(rows, points)
        cdf, heights, moments = self._sums(rows, points, *windows, derivatives=True)
        bandwidths = self.bandwidths[rows]
        scale = 1 / (_ROOT_TWO_PI * self.size * bandwidths)
        return cdf, heights * scale, -moments * scale / bandwidths
