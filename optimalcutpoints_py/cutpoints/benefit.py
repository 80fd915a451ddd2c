"""Net benefit and relative utility against the risk threshold (López-Ratón, 2015, section 3.3)."""

import numpy as np

from optimalcutpoints_py.core.counts import Counts, roc_points
from optimalcutpoints_py.core.types import FloatArray


def net_benefit(
    Se: FloatArray | float, Sp: FloatArray | float, prevalence: float, thresholds: FloatArray
) -> FloatArray:
    """Return the true positives per subject, less the false ones at the threshold's odds."""
    return prevalence * Se - (1 - prevalence) * (1 - Sp) * thresholds / (1 - thresholds)


def best_net_benefit(counts: Counts, thresholds: FloatArray) -> FloatArray:
    """Return the net benefit of each threshold's best cutoff, or of treating nobody."""
    false_alarms, Se = roc_points(counts)
    # Only where the curve turns from rising to running can a tangent touch it.
    corner = np.r_[True, np.diff(Se) > 0] & np.r_[np.diff(false_alarms) > 0, True]
    Se, Sp = np.r_[0, Se[corner]], np.r_[1, 1 - false_alarms[corner]]
    return np.array([net_benefit(Se, Sp, counts.prevalence, one).max() for one in thresholds])


def relative_utility(benefit: FloatArray, prevalence: float, thresholds: FloatArray) -> FloatArray:
    """Rescale a net benefit: the better of treating all and none is 0, and a perfect test 1."""
    untested = np.maximum(net_benefit(1, 0, prevalence, thresholds), 0)
    return (benefit - untested) / (prevalence - untested)
