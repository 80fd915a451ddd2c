"""P-values for the largest absolute value of a standardised statistic over many cutoffs."""

import math

import numpy as np
from scipy import special

from optimalcutpoints_py.core.counts import ratio
from optimalcutpoints_py.core.types import FloatArray


def miller_siegmund(z: float, low: float, high: float) -> float:
    """Return Miller and Siegmund's (1982) formula as it stands, which can leave [0, 1].

    ``low`` and ``high`` are the smallest and largest share of subjects below a cutoff.
    """
    with np.errstate(all="ignore"):
        density = np.exp(-np.square(z) / 2) / math.sqrt(2 * math.pi)
        span = np.log(ratio(high * (1 - low), (1 - high) * low))
        return float(density * (z - ratio(1, z)) * span + 4 * ratio(density, z))


def miller_siegmund_pvalue(z: float, low: float, high: float) -> float:
    """Return that formula as a p-value. It describes the tail, and means nothing below z = 1."""
    return min(1.0, miller_siegmund(z, low, high)) if z > 1 else 1.0


def improved_bonferroni(z: float, shares: FloatArray, *, series: bool = False) -> float:
    """Bound the p-value by the chance of passing z at the first cutoff, or first at a later one.

    ``shares`` are those of the subjects below each cutoff, ascending and inside (0, 1). With
    ``series`` each later chance is the expansion of Lausen, Sauerbrei and Schumacher (1994),
    unless their sum is negative, as it can be for a large z and few cutoffs.
    """
    before, after = shares[:-1], shares[1:]
    unexplained = (after - before) / ((1 - before) * after)  # 1 - the squared correlation
    t, tail = np.sqrt(unexplained), special.ndtr(-z)
    later = math.exp(-z * z / 2) / math.pi * (t - (z * z / 4 - 1) * t**3 / 6).sum()
    if not series or later < 0:
        slope = t / (1 + np.sqrt(1 - unexplained))
        opposite_sides = np.maximum(tail - 2 * special.owens_t(z, 1 / slope), 0)
        later = (4 * special.owens_t(z, slope) - 2 * opposite_sides).sum()
    return min(1.0, float(2 * tail + later))
