"""The Box-Cox power with GsymPoint's last digits.

R's search stops where rounding hides the slope of the likelihood, about 1e-7 from its maximum. To
stop at the same place the likelihood must round as R's does: so it is summed in R's order and
precision, with the C library's powers and logarithms rather than NumPy's vectorised ones.
"""

import math

import numpy as np

from gsympoint_py.r_search import search_as_r
from optimalcutpoints_py.core.types import FloatArray

#: Farther than this from the maximum, R has lost the transformed marker in rounding.
LARGEST_SHORTFALL = 1e-3
_STARTS = np.linspace(-1, 1, 24)


def power_as_r(healthy: FloatArray, diseased: FloatArray, exact: float) -> float:
    """Return the power at which R's search ends, or the `exact` one if R ends far from that."""
    groups = [(group, _log_sum(group)) for group in (healthy, diseased)]

    def deviance(power: float) -> float:
        total = 0.0
        for group, log_sum in groups:
            size = len(group)
            variance = _variance((np.float_power(group, power) - 1) / power) * (size - 1) / size
            if not 0 < variance < math.inf:
                return math.inf
            total += size / 2 * math.log(2 * math.pi)
            total += size / 2 * math.log(variance)
            total -= (power - 1) * log_sum
        return total

    with np.errstate(all="ignore"):
        start = np.array([min(_STARTS, key=deviance)])
        (end,) = search_as_r(lambda _, powers: np.array([deviance(powers[0])]), start)
    return float(end) if abs(end - exact) <= LARGEST_SHORTFALL else exact


def _log_sum(values: FloatArray) -> float:
    return float(np.sum([math.log(value) for value in values.tolist()], dtype=np.longdouble))


def _variance(values: FloatArray) -> float:
    extended = values.astype(np.longdouble)
    deviations = extended - float(extended.sum() / len(values))
    return float((deviations * deviations).sum() / (len(values) - 1))
