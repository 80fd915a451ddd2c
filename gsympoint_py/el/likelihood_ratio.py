"""Step 2: the cutoff that minimises the empirical log-likelihood ratio (equation 4.15)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import rel_entr

from gsympoint_py.el.kernel import REACH, KernelCdf, runs
from optimalcutpoints_py.core.roots import Indices, solve_rising
from optimalcutpoints_py.core.types import FloatArray

# Newton's last step is this share of a bandwidth, and the error left is about its square.
_TOLERANCE = 1e-6
_EDGE = 1e-16


@dataclass(frozen=True)
class _GroupTerm:
    """One group's part of the ratio: 2 n times the divergence of F(c) from its target.

    It falls until F(c) reaches the target and rises from there on.
    """

    kernel: KernelCdf
    target: FloatArray

    def value(self, rows: Indices, cdf: FloatArray) -> FloatArray:
        target, cdf = self.target[rows], np.minimum(cdf, 1)
        divergence: FloatArray = rel_entr(cdf, target) + rel_entr(1 - cdf, 1 - target)
        return 2 * self.kernel.size * divergence

    def value_and_derivatives(self, rows: Indices, points: FloatArray) -> FloatArray:
        cdf, density, density_slope = self.kernel.cdf_and_derivatives(rows, points)
        inner, target = np.clip(cdf, _EDGE, 1 - _EDGE), self.target[rows]
        log_odds_ratio = np.log(inner * (1 - target) / ((1 - inner) * target))
        weight = 2 * self.kernel.size
        slope = weight * density * log_odds_ratio
        curvature = weight * (density_slope * log_odds_ratio + density**2 / (inner * (1 - inner)))
        return np.array([self.value(rows, cdf), slope, curvature])

    def first_at_target(self, pooled: FloatArray) -> Indices:
        """Find the first column of `pooled` at which F has reached the target.

        The search strides away from the empirical quantile, which is close, and then bisects.
        """
        rows, size = np.arange(len(pooled)), self.kernel.size
        quantile = self.kernel.samples[rows, (self.target * size).astype(np.intp).clip(0, size - 1)]
        probe = (pooled < quantile[:, None]).sum(axis=1)
        low, high = np.zeros_like(rows), np.full_like(rows, pooled.shape[1])
        stride = 1
        while len(rows):
            short = self.kernel.cdf(rows, pooled[rows, probe]) < self.target[rows]
            low[rows[short]] = probe[short] + 1
            high[rows[~short]] = probe[~short]
            middle = (low[rows] + high[rows]) // 2
            probe = middle.clip(probe - stride, probe + stride)
            undecided = low[rows] < high[rows]
            rows, probe, stride = rows[undecided], probe[undecided], 2 * stride
        return low


class LikelihoodRatio:
    """The log-likelihood ratio of each pair of rows, given its false positive rate."""

    def __init__(
        self, healthy: FloatArray, diseased: FloatArray, rates: FloatArray, rho: float, c_ELq: float
    ) -> None:
        self._terms = [
            _GroupTerm(
                KernelCdf(group, c_ELq * group.std(axis=1, ddof=1) / np.sqrt(group.shape[1])),
                np.clip(target, _EDGE, 1 - _EDGE),
            )
            for group, target in ((healthy, 1 - rates), (diseased, rho * rates))
        ]
        self._pooled = np.sort(np.hstack([healthy, diseased]), axis=1)

    def value_and_derivatives(self, rows: Indices, points: FloatArray) -> FloatArray:
        """Return the ratio, its slope and its curvature, stacked."""
        healthy, diseased = (term.value_and_derivatives(rows, points) for term in self._terms)
        return healthy + diseased

    def best_observations(self) -> FloatArray:
        """Return each row's pooled observation with the smallest ratio; the first on a tie.

        Both terms fall before the lower of the two target quantiles and rise after the higher,
        so only the observations between them and one on either side are candidates.
        """
        columns = np.array([term.first_at_target(self._pooled) for term in self._terms])
        first = np.maximum(columns.min(axis=0) - 1, 0)
        lengths = np.minimum(columns.max(axis=0) + 1, self._pooled.shape[1]) - first
        rows, members = runs(first, lengths)
        points: FloatArray = self._pooled[rows, members]
        healthy, diseased = (
            term.value(rows, term.kernel.cdf(rows, points)) for term in self._terms
        )
        by_row_and_ratio = np.lexsort((healthy + diseased, rows))
        best: Indices = by_row_and_ratio[np.cumsum(lengths) - lengths]
        return points[best]

    def cutoffs(self) -> FloatArray:
        """Return the local minimum downhill from each row's best observation."""
        start = self.best_observations()
        at_start, slope, _ = self.value_and_derivatives(np.arange(len(start)), start)
        bandwidths = np.array([term.kernel.bandwidths for term in self._terms])
        before, after = self._neighbours(start, REACH * bandwidths.max(axis=0))

        def slope_towards_minimum(
            rows: Indices, points: FloatArray
        ) -> tuple[FloatArray, FloatArray]:
            value, slope, curvature = self.value_and_derivatives(rows, points)
            # A point higher than the start lies beyond a minimum, whichever way it slopes.
            away = points - start[rows]
            beyond = (value > at_start[rows] + 1e-12) & (slope * away <= 0)
            return np.where(beyond, away, slope), np.where(beyond, 0, curvature)

        lower, upper = np.where(slope > 0, before, start), np.where(slope > 0, start, after)
        tolerance = _TOLERANCE * bandwidths.min(axis=0)
        return solve_rising(slope_towards_minimum, lower, upper, start, tolerance)

    def _neighbours(
        self, points: FloatArray, overhang: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """The next distinct observation on each side, or the end of the kernels' reach."""
        pooled, rows = self._pooled, np.arange(len(points))
        before = (pooled < points[:, None]).sum(axis=1) - 1
        after = (pooled <= points[:, None]).sum(axis=1)
        size = pooled.shape[1]
        return (
            np.where(before < 0, points - overhang, pooled[rows, before]),
            np.where(after == size, points + overhang, pooled[rows, after % size]),
        )
