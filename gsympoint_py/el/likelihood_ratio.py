"""Step 2: the cutoff that minimises the empirical log-likelihood ratio (equation 4.15)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gsympoint_py.el.kernel import REACH, KernelCdf, KernelSums, runs
from gsympoint_py.el.local_series import LocalSeries
from optimalcutpoints_py.core.roots import Indices, solve_rising
from optimalcutpoints_py.core.types import BoolArray, FloatArray

# Newton's last step is this share of a bandwidth, and the error left is about its square.
_TOLERANCE = 1e-6
_EDGE = 1e-16
# Ratios that differ by less than this are equal but for rounding.
_TIED = 1e-12


def _weighted_log(share: FloatArray, target: FloatArray) -> FloatArray:
    """SciPy's ``rel_entr`` for a positive target, in a quarter of its time."""
    term: FloatArray = share * np.log(np.maximum(share, 1e-300) / target)
    return term


def _term(cdf: FloatArray, target: FloatArray, size: Indices | int) -> FloatArray:
    cdf = np.minimum(cdf, 1)
    return 2 * size * (_weighted_log(cdf, target) + _weighted_log(1 - cdf, 1 - target))


@dataclass(frozen=True)
class _GroupTerm:
    """One group's part of the ratio: 2 n times the divergence of F(c) from its target.

    It falls until F(c) reaches the target and rises from there on.
    """

    kernel: KernelCdf
    rows: Indices
    target: FloatArray

    def cdf(self, problems: Indices, points: FloatArray) -> FloatArray:
        return self.kernel.cdf(self.rows[problems], points)

    def value(self, problems: Indices, cdf: FloatArray) -> FloatArray:
        return _term(cdf, self.target[problems], self.kernel.size)

    def value_and_derivatives(self, problems: Indices, points: FloatArray) -> FloatArray:
        cdf, density, density_slope = self.kernel.cdf_and_derivatives(self.rows[problems], points)
        inner, target = np.clip(cdf, _EDGE, 1 - _EDGE), self.target[problems]
        log_odds_ratio = np.log(inner * (1 - target) / ((1 - inner) * target))
        weight = 2 * self.kernel.size
        slope = weight * density * log_odds_ratio
        curvature = weight * (density_slope * log_odds_ratio + density**2 / (inner * (1 - inner)))
        return np.array([self.value(problems, cdf), slope, curvature])

    def first_at_target(self, pooled: FloatArray, columns: Indices) -> Indices:
        """Find the first column of `pooled` at which F has reached the target.

        `columns` are those of the group's own values. The search strides away from the empirical
        quantile, which is close, and then bisects.
        """
        problems, size = np.arange(len(self.rows)), self.kernel.size
        probe = columns[self.rows, (self.target * size).astype(np.intp).clip(0, size - 1)]
        low, high = np.zeros_like(problems), np.full_like(problems, pooled.shape[1])
        stride = 1
        while len(problems):
            short = self.cdf(problems, pooled[self.rows[problems], probe]) < self.target[problems]
            low[problems[short]] = probe[short] + 1
            high[problems[~short]] = probe[~short]
            middle = (low[problems] + high[problems]) // 2
            probe = middle.clip(probe - stride, probe + stride)
            undecided = low[problems] < high[problems]
            problems, probe, stride = problems[undecided], probe[undecided], 2 * stride
        return low


class LikelihoodRatio:
    """The log-likelihood ratio of each problem: a pair of rows, a false positive rate and a rho.

    Problem i is on the samples in row ``rows[i]``, by default in row i.
    """

    def __init__(
        self,
        healthy: FloatArray,
        diseased: FloatArray,
        rates: FloatArray,
        rho: float | FloatArray,
        c_ELq: float,
        rows: Indices | None = None,
    ) -> None:
        self._rows = np.arange(len(healthy)) if rows is None else rows
        self._terms = [
            _GroupTerm(
                KernelCdf(group, c_ELq * group.std(axis=1, ddof=1) / np.sqrt(group.shape[1])),
                self._rows,
                np.clip(target, _EDGE, 1 - _EDGE),
            )
            for group, target in ((healthy, 1 - rates), (diseased, rho * rates))
        ]
        #: Each problem's bandwidth among the healthy, and among the diseased.
        self.bandwidths = np.array([term.kernel.bandwidths[self._rows] for term in self._terms])
        both = np.hstack([healthy, diseased])
        order = np.argsort(both, axis=1, kind="stable")
        self._pooled = np.take_along_axis(both, order, axis=1)
        is_healthy = order < healthy.shape[1]
        self._columns = [
            np.flatnonzero(own).reshape(len(both), -1) % both.shape[1]
            for own in (is_healthy, ~is_healthy)
        ]

    def value_and_derivatives(self, problems: Indices, points: FloatArray) -> FloatArray:
        """Return the ratio, its slope and its curvature, stacked."""
        healthy, diseased = (term.value_and_derivatives(problems, points) for term in self._terms)
        return healthy + diseased

    def near(self, centres: FloatArray) -> Callable[[Indices, FloatArray], FloatArray]:
        """Return the ratio as a function of problems and points, quickest near these centres.

        It is smooth to the last digits, so that tiny differences of it are sound.
        """
        # Both groups' kernels go as one, which halves the calls in a search.
        groups = [term.kernel for term in self._terms]
        bandwidths = np.concatenate([group.bandwidths for group in groups])
        kernels = KernelSums([group.samples for group in groups], bandwidths)
        rows = np.concatenate([self._rows, self._rows + len(self._pooled)])
        series = LocalSeries(kernels, rows, np.tile(centres, 2))
        targets, sizes = np.concatenate([term.target for term in self._terms]), kernels.sizes[rows]

        def value(problems: Indices, points: FloatArray) -> FloatArray:
            both = np.concatenate([problems, problems + len(centres)])
            cdf = series.cdf(both, np.concatenate([points, points]))
            terms = _term(cdf, targets[both], sizes[both])
            return terms[: len(points)] + terms[len(points) :]

        return value

    def within_reach(self, points: FloatArray) -> BoolArray:
        """Tell for each problem whether its point is short of where the last kernel ends."""
        reach = REACH * self.bandwidths.max(axis=0)
        lowest, highest = self._pooled[self._rows, 0], self._pooled[self._rows, -1]
        within: BoolArray = (lowest - reach <= points) & (points <= highest + reach)
        return within

    def best_observations(self) -> FloatArray:
        """Return each problem's pooled observation with the smallest ratio.

        Two tie when the groups mirror each other, and R then starts midway between them.
        """
        first, last = (self._pooled[self._rows, ends] for ends in self._best_columns(_TIED))
        middle: FloatArray = (first + last) / 2
        return middle

    def cutoffs(self) -> FloatArray:
        """Return the local minimum downhill from each problem's best observation."""
        columns, _ = self._best_columns()
        start = self._pooled[self._rows, columns]
        at_start = self.value_and_derivatives(np.arange(len(start)), start)
        downhill = np.where(at_start[1] > 0, -1, 1)
        end = self._neighbours(columns, downhill, REACH * self.bandwidths.max(axis=0))

        def slope_towards_minimum(
            problems: Indices, points: FloatArray
        ) -> tuple[FloatArray, FloatArray]:
            away = points - start[problems]
            value, slope, curvature = (
                self.value_and_derivatives(problems, points)
                if away.any()
                else at_start[:, problems]
            )
            # A point higher than the start lies beyond a minimum, whichever way it slopes.
            beyond = (value > at_start[0, problems] + 1e-12) & (slope * away <= 0)
            return np.where(beyond, away, slope), np.where(beyond, 0, curvature)

        lower, upper = np.minimum(start, end), np.maximum(start, end)
        tolerance = _TOLERANCE * self.bandwidths.min(axis=0)
        return solve_rising(slope_towards_minimum, lower, upper, start, tolerance)

    def _best_columns(self, slack: float = 0.0) -> tuple[Indices, Indices]:
        """Return the first and the last column whose ratio is the smallest, within `slack`.

        Both terms fall before the lower of the two target quantiles and rise after the higher,
        so only the observations between them and one on either side are candidates.
        """
        healthy, diseased = (
            term.first_at_target(self._pooled, own)
            for term, own in zip(self._terms, self._columns, strict=True)
        )
        first = np.maximum(np.minimum(healthy, diseased) - 1, 0)
        lengths = np.minimum(np.maximum(healthy, diseased) + 1, self._pooled.shape[1]) - first
        problems, columns = runs(first, lengths)
        points = self._pooled[self._rows[problems], columns]
        ratios = sum(term.value(problems, term.cdf(problems, points)) for term in self._terms)
        starts = np.cumsum(lengths) - lengths
        best = np.flatnonzero(ratios <= np.minimum.reduceat(ratios, starts)[problems] + slack)
        first, last = best.searchsorted(starts), best.searchsorted(starts + lengths) - 1
        return columns[best[first]], columns[best[last]]

    def _neighbours(self, columns: Indices, sides: Indices, overhang: FloatArray) -> FloatArray:
        """The next distinct observation on a side, -1 or 1, or the end of the kernels' reach."""
        pooled, rows, size = self._pooled, self._rows, self._pooled.shape[1]
        points, following = pooled[rows, columns], columns + sides
        tied = np.flatnonzero(pooled[rows, following % size] == points)
        values, point = pooled[rows[tied]], points[tied, None]
        following[tied] = np.where(
            sides[tied] < 0, (values < point).sum(axis=1) - 1, (values <= point).sum(axis=1)
        )
        outside = (following < 0) | (following == size)
        return np.where(outside, points + sides * overhang, pooled[rows, following % size])
