"""Kernel distribution functions near given centres, as Taylor series.

A search asks for some 25 values within a bandwidth or two of where it starts. The series costs
about four direct sums, and is then as exact as they are.
"""

import math

import numpy as np

from gsympoint_py.el.kernel import REACH, KernelSums
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import FloatArray

#: Bandwidths from its centre within which a series is used.
RADIUS = 1.25
# By Cramer's inequality a kernel's k-th term is below RADIUS^k / sqrt(k k!): 1e-16 after so many.
_TERMS = 32
_FACTORIALS = np.cumprod(np.arange(1.0, _TERMS + 1))


class LocalSeries:
    """Series i is that of ``kernels``' row ``rows[i]``, about ``centres[i]``."""

    def __init__(self, kernels: KernelSums, rows: Indices, centres: FloatArray) -> None:
        self._kernels, self._rows, self._centres = kernels, rows, centres
        self._bandwidths = kernels.bandwidths[rows]
        self._at_centres = kernels.direct_cdf(rows, centres)
        series, z = kernels.distances(rows, centres, REACH + RADIUS)
        # Each derivative of the normal density follows from the two before it.
        before, derivative = np.zeros_like(z), np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
        sums = np.empty((_TERMS, len(rows)))
        for order in range(_TERMS):
            sums[order] = np.bincount(series, derivative, len(rows))
            before, derivative = derivative, -z * derivative - order * before
        self._coefficients = sums / _FACTORIALS[:, None] / kernels.sizes[rows]

    def cdf(self, series: Indices, points: FloatArray) -> FloatArray:
        """Evaluate each series at a point; beyond the radius, by the direct sum."""
        steps = (points - self._centres[series]) / self._bandwidths[series]
        far = np.abs(steps) > RADIUS
        steps[far] = 0
        # Estrin's scheme: folding the terms in half takes five rounds, where Horner's takes 32.
        terms, power = self._coefficients.take(series, axis=1), steps
        while len(terms) > 1:
            terms, power = terms[::2] + power * terms[1::2], power * power
        cdf: FloatArray = self._at_centres[series] + steps * terms[0]
        if far.any():
            cdf[far] = self._kernels.direct_cdf(self._rows[series[far]], points[far])
        return np.maximum(cdf, 0)
