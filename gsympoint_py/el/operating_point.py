"""Step 1: where the kernel ROC curve meets the line y = 1 - rho x."""

from __future__ import annotations

import numpy as np

from gsympoint_py.el.kernel import KernelCdf
from optimalcutpoints_py.core.kernel_expansion import expanded_cdf
from optimalcutpoints_py.core.roots import Indices, solve_rising
from optimalcutpoints_py.core.types import FloatArray

# Equal placements have no spread. This bandwidth makes their kernel estimate the empirical one.
_SMALLEST_BANDWIDTH = 1e-12
# Newton's last step is this share of a bandwidth, and the error left is about its square.
_TOLERANCE = 1e-6


def false_positive_rates(
    healthy: FloatArray, diseased: FloatArray, rho: float, c_F: float, c_R: float
) -> FloatArray:
    """Estimate 1 - specificity at the Generalized Symmetry point of each pair of rows.

    It is the mean of two estimates, from the ROC curve and from its inverse, and is NaN where
    either curve does not cross the line strictly inside the unit square.
    """
    # 1 - ROC(1 - p) is the distribution function of the placements, at the specificity p.
    roc = _placement_cdf(healthy, diseased, c_F, c_R)
    specificity = _crossing(roc, rho, -rho, max(0.0, 1 - 1 / rho), 1.0)
    # Likewise for the inverse curve, at the false negative rate.
    inverse_roc = _placement_cdf(diseased, healthy, c_F, c_R)
    false_negative_rate = _crossing(inverse_roc, 1.0, -1 / rho, 0.0, min(1.0, rho))
    rates: FloatArray = (1 - specificity + false_negative_rate / rho) / 2
    return rates


def _placement_cdf(reference: FloatArray, placed: FloatArray, c_F: float, c_R: float) -> KernelCdf:
    """Place each value of `placed` in the distribution of `reference`, and smooth the result."""
    shrinkage = reference.shape[1] ** (-1 / 3)
    bandwidths = c_F * reference.std(axis=1, ddof=1) * shrinkage
    rows = np.repeat(np.arange(len(placed)), placed.shape[1])
    placements = expanded_cdf(reference, bandwidths, rows, placed.ravel()).reshape(placed.shape)
    placements.sort(axis=1)  # rounding can swap neighbours
    smoothing = c_R * placements.std(axis=1, ddof=1) * shrinkage
    return KernelCdf(placements, np.maximum(smoothing, _SMALLEST_BANDWIDTH))


def _crossing(
    curve: KernelCdf, intercept: float, gradient: float, lower: float, upper: float
) -> FloatArray:
    """Find where each row's distribution function meets a falling line; NaN if not inside."""
    every_row = np.arange(len(curve.samples))
    lowers, uppers = np.full(len(every_row), lower), np.full(len(every_row), upper)
    # Compared as 1 - F, the height of the curve, so that rounding falls as it does in R.
    inside = (1 - curve.cdf(every_row, lowers) > 1 - min(intercept + gradient * lower, 1)) & (
        1 - curve.cdf(every_row, uppers) < 1 - max(intercept + gradient * upper, 0)
    )
    rows = every_row[inside]

    def gap(unsolved: Indices, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        cdf, density, _ = curve.cdf_and_derivatives(rows[unsolved], x)
        return cdf - (intercept + gradient * x), density - gradient

    start = np.clip(_empirical_crossing(curve.samples, intercept, gradient), lower, upper)
    tolerance = _TOLERANCE * np.minimum(curve.bandwidths[rows], 0.01 * (upper - lower))
    crossings = np.full(len(every_row), np.nan)
    crossings[rows] = solve_rising(gap, lowers[rows], uppers[rows], start[rows], tolerance)
    return crossings


def _empirical_crossing(samples: FloatArray, intercept: float, gradient: float) -> FloatArray:
    size = samples.shape[1]
    line_at_step_foot = (np.arange(size) / size - intercept) / gradient
    line_at_top = (1 - intercept) / gradient
    crossing: FloatArray = np.maximum(
        np.minimum(samples, line_at_step_foot).max(axis=1), line_at_top
    )
    return crossing
