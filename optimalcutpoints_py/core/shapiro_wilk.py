"""The Shapiro-Wilk test by Royston's approximation, which R also uses.

SciPy's differs from R's in the seventh digit of a p-value, and in the fourth before SciPy 1.12.

References
----------
Royston, P. (1992). Approximating the Shapiro-Wilk W-test for non-normality. Statistics and
Computing 2, 117-119.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtr, ndtri

from optimalcutpoints_py.core.types import FloatArray

# Royston's polynomials, lowest power first. These correct the two outermost weights.
_END_CORRECTIONS = (
    (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
    (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
)
# The mean and the log standard deviation of the normalised statistic: in n up to 11, else in log n.
_SMALL_MOMENTS = (0.544, -0.39978, 0.025054, -0.0006714), (1.3822, -0.77857, 0.062767, -0.0020322)
_LARGE_MOMENTS = (-1.5861, -0.31082, -0.083751, 0.0038915), (-0.4803, -0.082676, 0.0030302)


def shapiro_wilk_pvalue(values: FloatArray) -> float:
    """Test 3 to 5,000 values that are not all equal."""
    n, weights = len(values), _weights(len(values))
    centred = np.sort(values) - values.mean()
    residuals = centred - (weights @ centred) * weights
    misfit = float(residuals @ residuals / (centred @ centred))  # 1 - W, without cancellation
    if n == 3:
        return max(0.0, 1 - 6 / math.pi * math.asin(math.sqrt(misfit)))
    if misfit == 0:
        return 1.0
    statistic = math.log(misfit)
    if n <= 11:
        statistic = -math.log(0.459 * n - 2.273 - statistic)
        mean, log_sd = (polyval(n, moment) for moment in _SMALL_MOMENTS)
    else:
        mean, log_sd = (polyval(math.log(n), moment) for moment in _LARGE_MOMENTS)
    return float(ndtr((mean - statistic) / math.exp(log_sd)))


def _weights(n: int) -> FloatArray:
    """Return normal scores of unit length, with the outermost corrected."""
    scores = ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))
    weights: FloatArray = scores / np.linalg.norm(scores)
    if n == 3:
        return weights
    corrected = 1 if n <= 5 else 2
    ends = [weights[-1 - k] + polyval(n**-0.5, _END_CORRECTIONS[k]) for k in range(corrected)]
    inner = weights[corrected:-corrected]
    inner = inner * math.sqrt((1 - 2 * np.dot(ends, ends)) / (inner @ inner))
    return np.concatenate([np.negative(ends), inner, ends[::-1]])
