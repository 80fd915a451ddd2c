"""Step 1: where the kernel ROC curve meets the line y = 1 - rho x."""

from __future__ import annotations

import numpy as np

from gsympoint_py.el.kernel import KernelCdf
from optimalcutpoints_py.core.kernel_expansion import expanded_cdf
from optimalcutpoints_py.core.roots import Indices, solve_rising
from optimalcutpoints_py.core.types import BoolArray, FloatArray

# Equal placements have no spread. This bandwidth makes their kernel estimate the empirical one.
_SMALLEST_BANDWIDTH = 1e-12
# Newton's last step is this share of a bandwidth, and the error left is about its square.
_TOLERANCE = 1e-6


def false_positive_rates(
    healthy: FloatArray, diseased: FloatArray, rho: float | FloatArray, c_F: float, c_R: float
) -> FloatArray:
    """Estimate 1 - specificity at the Generalized Symmetry point of each pair of rows.

    It is the mean of two estimates, from the ROC curve and from its inverse, and is NaN where
    either curve does not cross the line strictly inside the unit square. An array of `rho` gives
    a column for each, from the same two curves.
    """
    rhos = np.atleast_1d(rho).astype(float)
    zeros, ones = np.zeros_like(rhos), np.ones_like(rhos)
    # 1 - ROC(1 - p) is the distribution function of the placements, at the specificity p.
    roc = _placement_cdf(healthy, diseased, c_F, c_R)
    specificity = _crossings(roc, rhos, -rhos, np.maximum(0, 1 - 1 / rhos), ones)
    # Likewise for the inverse curve, at the false negative rate.
    inverse_roc = _placement_cdf(diseased, healthy, c_F, c_R)
    false_negative_rate = _crossings(inverse_roc, ones, -1 / rhos, zeros, np.minimum(1, rhos))
    rates: FloatArray = (1 - specificity + false_negative_rate / rhos) / 2
    return rates.reshape(len(healthy), *np.shape(rho))


def _placement_cdf(reference: FloatArray, placed: FloatArray, c_F: float, c_R: float) -> KernelCdf:
    """Place each value of `placed` in the distribution of `reference`, and smooth the result."""
    shrinkage = reference.shape[1] ** (-1 / 3)
    bandwidths = c_F * reference.std(axis=1, ddof=1) * shrinkage
    rows = np.repeat(np.arange(len(placed)), placed.shape[1])
    placements = expanded_cdf(reference, bandwidths, rows, placed.ravel()).reshape(placed.shape)
    placements.sort(axis=1)  # rounding can swap neighbours
    smoothing = c_R * placements.std(axis=1, ddof=1) * shrinkage
    return KernelCdf(placements, np.maximum(smoothing, _SMALLEST_BANDWIDTH))


def _crossings(
    curve: KernelCdf,
    intercepts: FloatArray,
    gradients: FloatArray,
    lowers: FloatArray,
    uppers: FloatArray,
) -> FloatArray:
    """Find where each row's distribution function meets each falling line; NaN if not inside."""
    inside = _below(curve, lowers, np.minimum(intercepts + gradients * lowers, 1), side=1)
    inside &= _below(curve, uppers, np.maximum(intercepts + gradients * uppers, 0), side=-1)
    rows, lines = np.nonzero(inside)
    intercept, gradient = intercepts[lines], gradients[lines]
    lower, upper = lowers[lines], uppers[lines]

    def gap(unsolved: Indices, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        cdf, density, bend = curve.cdf_and_derivatives(rows[unsolved], x)
        value = cdf - (intercept[unsolved] + gradient[unsolved] * x)
        slope = density - gradient[unsolved]
        # With this slope Newton's step is Halley's, which saves a round in four.
        return value, slope * np.clip(1 - value * bend / (2 * slope * slope), 0.5, 2)

    empirical = [
        _empirical_crossing(curve.samples, *line)
        for line in zip(intercepts, gradients, strict=True)
    ]
    start = np.clip(np.array(empirical)[lines, rows], lower, upper)
    tolerance = _TOLERANCE * np.minimum(curve.bandwidths[rows], 0.01 * (upper - lower))
    crossings = np.full(inside.shape, np.nan)
    crossings[rows, lines] = solve_rising(gap, lower, upper, start, tolerance)
    return crossings


def _below(curve: KernelCdf, points: FloatArray, levels: FloatArray, side: int) -> BoolArray:
    """Tell, by row and point, whether F is below the level; with a `side` of -1, above it."""
    # A kernel puts half its mass on each side, so an order statistic settles most rows.
    share = 2 * (1 - levels if side == 1 else levels)
    needed = (share * curve.size).astype(np.intp) + 2
    witnesses = curve.samples[:, ::-side][:, np.minimum(needed, curve.size) - 1]
    result: BoolArray = (needed <= curve.size) & (side * (witnesses - points) >= 0)
    rows, columns = np.nonzero(~result)
    # Compared as 1 - F, the height of the curve, so that rounding falls as it does in R.
    heights = 1 - curve.direct_cdf(rows, points[columns])
    result[rows, columns] = side * (heights - (1 - levels[columns])) > 0
    return result


def _empirical_crossing(samples: FloatArray, intercept: float, gradient: float) -> FloatArray:
    size = samples.shape[1]
    line_at_step_foot = (np.arange(size) / size - intercept) / gradient
    line_at_top = (1 - intercept) / gradient
    crossing: FloatArray = np.maximum(
        np.minimum(samples, line_at_step_foot).max(axis=1), line_at_top
    )
    return crossing
