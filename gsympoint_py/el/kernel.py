"""Gaussian kernel estimates of a distribution function, for many samples at once."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtr

from optimalcutpoints_py.core.kernel_expansion import expanded_cdf
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import FloatArray

#: Bandwidths beyond which a kernel's distribution function is within 1e-17 of 0 or 1.
REACH = 8.5
# One term of a direct sum costs about as much as the expansion spends on a third of a value.
_TERMS_PER_EXPANDED_VALUE = 3


def runs(first: Indices, lengths: Indices) -> tuple[Indices, Indices]:
    """Lay the ranges ``first[i] : first[i] + lengths[i]`` end to end; return i and the members."""
    owner = np.repeat(np.arange(len(first)), lengths)
    shift = first - (np.cumsum(lengths) - lengths)
    return owner, np.arange(len(owner)) + shift[owner]


class KernelCdf:
    """The kernel distribution function of each row of `samples`, with that row's bandwidth.

    A query names a row and a point, and sums only the kernels within reach of the point.
    """

    def __init__(self, samples: FloatArray, bandwidths: FloatArray) -> None:
        self.samples, self.bandwidths = samples, bandwidths
        self.size: int = samples.shape[1]
        self._values = samples.ravel()
        self._low = samples[:, 0].min()
        self._span = max(samples[:, -1].max() - self._low, bandwidths.max())
        self._keys = self._search_keys(np.arange(len(samples))[:, None], samples).ravel()

    def cdf(self, rows: Indices, points: FloatArray) -> FloatArray:
        """Evaluate at points sorted by row and then by value, in time linear in the data."""
        first, lengths = self._windows(rows, points)
        if lengths.sum() > _TERMS_PER_EXPANDED_VALUE * (self.samples.size + len(points)):
            return expanded_cdf(self.samples, self.bandwidths, rows, points)
        return self._sum(rows, first, *self._distances(rows, points, first, lengths))

    def cdf_and_derivatives(
        self, rows: Indices, points: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the distribution function, the density and its slope, at a point or so a row."""
        first, lengths = self._windows(rows, points)
        query, z = self._distances(rows, points, first, lengths)
        bandwidths = self.bandwidths[rows]
        heights = np.exp(-0.5 * z * z)
        scale = 1 / (math.sqrt(2 * math.pi) * self.size * bandwidths)
        density = np.bincount(query, heights, len(rows)) * scale
        slope = -np.bincount(query, heights * z, len(rows)) * scale / bandwidths
        return self._sum(rows, first, query, z), density, slope

    def _search_keys(self, rows: Indices, points: FloatArray) -> FloatArray:
        """Lay the rows along one axis, so that one search serves all of them.

        Rounding keeps the order of the keys, so it can widen a window but never narrow it.
        """
        within_row = np.minimum(np.maximum((points - self._low) / self._span, -1), 2)
        keys: FloatArray = 4 * rows + within_row
        return keys

    def _windows(self, rows: Indices, points: FloatArray) -> tuple[Indices, Indices]:
        reach = REACH * self.bandwidths[rows]
        first = self._keys.searchsorted(self._search_keys(rows, points - reach), "left")
        stop = self._keys.searchsorted(self._search_keys(rows, points + reach), "right")
        return first, stop - first

    def _distances(
        self, rows: Indices, points: FloatArray, first: Indices, lengths: Indices
    ) -> tuple[Indices, FloatArray]:
        query, members = runs(first, lengths)
        return query, (points[query] - self._values[members]) / self.bandwidths[rows][query]

    def _sum(self, rows: Indices, first: Indices, query: Indices, z: FloatArray) -> FloatArray:
        wholly_below = first - rows * self.size
        total: FloatArray = (wholly_below + np.bincount(query, ndtr(z), len(rows))) / self.size
        return total
