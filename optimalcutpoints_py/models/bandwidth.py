"""The two-stage direct plug-in bandwidth of a Gaussian kernel (Wand and Jones, 1995, 3.6.1)."""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermeval

from optimalcutpoints_py.core.types import FloatArray

_ROOT_TWO_PI = math.sqrt(2 * math.pi)
_NORMAL_IQR = 1.349
_BINS_PER_BANDWIDTH = 50
_REACH = 8  # bandwidths, beyond which a pair of values adds nothing


def robust_spread(values: FloatArray) -> float:
    """Return the standard deviation, or twice its estimate from the quartiles if that is less."""
    sd, ceiling = values.std(ddof=1), 2 * np.ptp(np.quantile(values, [0.25, 0.75])) / _NORMAL_IQR
    # Quartiles that tie, to rounding, say nothing of the spread.
    return float(ceiling if 1e-12 * sd < ceiling < sd else sd)


def plug_in_bandwidth(values: FloatArray) -> float:
    """Return the bandwidth that about minimises the density's integrated squared error."""
    spread, n = robust_spread(values), values.size
    gaps = np.diff(np.sort(values)) / spread
    functional = 105 / (32 * math.sqrt(math.pi))  # of order 8, for a standard normal density
    for order, kernel_at_zero in ((6, -15 / _ROOT_TWO_PI), (4, 3 / _ROOT_TWO_PI)):
        pilot = (-2 * kernel_at_zero / (functional * n)) ** (1 / (order + 3))
        functional = _mean_over_pairs(gaps / pilot, order) / pilot ** (order + 1)
    bandwidth = (2 * math.sqrt(math.pi) * functional * n) ** -0.2
    # A rounded marker would otherwise get a spike at each of its values.
    return float(spread * max(bandwidth, np.median(gaps[gaps > 1e-9 * gaps.max()]) / 2))


def _mean_over_pairs(gaps: FloatArray, order: int) -> float:
    """Average a derivative of the normal density over all differences, by linear binning."""
    # Closing the gaps that no kernel spans keeps the bins few, however far an outlier lies.
    positions = np.concatenate([[0], np.minimum(gaps, _REACH).cumsum()])
    last = math.ceil(positions[-1] * _BINS_PER_BANDWIDTH)
    width = positions[-1] / last
    below = np.minimum((positions / width).astype(np.intp), last - 1)
    share = positions / width - below
    bins = np.bincount(below, 1 - share, last + 1) + np.bincount(below + 1, share, last + 1)
    lags = min(last, _REACH * _BINS_PER_BANDWIDTH)
    distances = width * np.arange(-lags, lags + 1)
    kernel = hermeval(distances, [0] * order + [1]) * np.exp(-(distances**2) / 2) / _ROOT_TWO_PI
    return float(bins @ np.convolve(bins, kernel)[lags:-lags]) / positions.size**2
