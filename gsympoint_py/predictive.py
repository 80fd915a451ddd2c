"""Predictive values and likelihood ratios at the Generalized Symmetry point (thesis, 7.3).

On the line ``1 - Se = rho (1 - Sp)`` the sensitivity rises with the specificity, so each of these
measures is a monotone function of one number. Its limits are the images of that number's limits.
"""

import numpy as np
from scipy.special import expit, logit

from gsympoint_py.estimate import Interval
from optimalcutpoints_py.core.intervals import proportion_limits
from optimalcutpoints_py.core.types import FloatArray

PREDICTIVE_MEASURES = ("PPV", "NPV", "DLR_Positive", "DLR_Negative")


def sample_prevalence(n_healthy: int, n_diseased: int, confidence_level: float) -> Interval:
    """Return the share of the diseased, with Wilson's limits."""
    counts = np.array(float(n_diseased)), np.array(float(n_healthy))
    lower, upper = proportion_limits("AgrestiCoull", *counts, confidence_level)
    return Interval(n_diseased / (n_healthy + n_diseased), float(lower), float(upper))


def predictive_table(
    specificity: Interval, sensitivity: Interval, prevalence: Interval
) -> FloatArray:
    """Return a row of estimate, lower and upper limit for each of `PREDICTIVE_MEASURES`."""
    Sp, Se, log_odds = np.array(specificity), np.array(sensitivity), logit(np.array(prevalence))
    falling = [0, 2, 1]
    with np.errstate(divide="ignore", invalid="ignore"):
        positive, negative = Se / (1 - Sp), ((1 - Se) / Sp)[falling]
        PPV = expit(_sum(np.log(positive), log_odds))
        NPV = expit(-_sum(np.log(negative), log_odds))[falling]
    return np.array([PPV, NPV, positive, negative])


def _sum(log_ratio: FloatArray, log_odds: FloatArray) -> FloatArray:
    """Add two independent estimates, and their margins in squares (Zou and Donner 2008)."""
    total: FloatArray = log_ratio + log_odds
    if np.ptp(log_odds) > 0 and np.isfinite(total[0]):
        sides = np.array([-1, 1])
        margins = (np.maximum(sides * (part[1:] - part[0]), 0) for part in (log_ratio, log_odds))
        total[1:] = total[0] + sides * np.hypot(*margins)
    return total
