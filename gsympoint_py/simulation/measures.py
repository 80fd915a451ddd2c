"""Section 4.4's measures of performance, each with its Monte Carlo standard error."""

import math

import numpy as np

from optimalcutpoints_py.core.types import BoolArray, FloatArray


def interval_measures(lower: FloatArray, upper: FloatArray, true: float) -> dict[str, float]:
    """Return the coverage of the intervals, and the mean width of those that have one."""
    widths = upper - lower
    bounded = np.isfinite(widths)
    coverage = _mean((lower <= true) & (true <= upper))[0]
    width, width_se = _mean(widths[bounded])
    return {
        "coverage": coverage,
        "coverage_se": math.sqrt(coverage * (1 - coverage) / max(len(lower), 1)),
        "width": width,
        "width_se": width_se,
        "unbounded": int((~bounded).sum()),
    }


def point_measures(estimates: FloatArray, true: float) -> dict[str, float]:
    """Return the mean, the mean squared error, the bias and the standardised bias."""
    errors = estimates - true
    bias, bias_se = _mean(errors)
    MSE, MSE_se = _mean(errors**2)
    standardised, standardised_se = _standardised_bias(errors)
    return {
        "mean": true + bias,
        "MSE": MSE,
        "MSE_se": MSE_se,
        "bias": bias,
        "bias_se": bias_se,
        "standardised_bias": standardised,
        "standardised_bias_se": standardised_se,
    }


def _mean(values: FloatArray | BoolArray) -> tuple[float, float]:
    """Return a mean and its standard error; NaN for what too few values leave open."""
    count = len(values)
    mean = float(values.mean()) if count else math.nan
    return mean, float(values.std(ddof=1)) / math.sqrt(count) if count > 1 else math.nan


def _standardised_bias(errors: FloatArray) -> tuple[float, float]:
    """The error comes from the ratio's influence function, so it allows for skewed estimates."""
    if len(errors) < 2 or not (sd := errors.std(ddof=1)) > 0:
        return math.nan, math.nan
    ratio, scores = errors.mean() / sd, (errors - errors.mean()) / sd
    return float(ratio), _mean(scores - ratio * (scores**2 - 1) / 2)[1]
