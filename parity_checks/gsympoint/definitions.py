"""The thesis's EL formulas, written the slow and obvious way, as a reference."""

import numpy as np
from scipy.special import ndtr, rel_entr

from optimalcutpoints_py.core.types import FloatArray


def kernel_cdf(points: FloatArray, sample: FloatArray, bandwidth: float) -> FloatArray:
    """Equation 4.12."""
    cdf: FloatArray = ndtr((np.asarray(points)[..., None] - sample) / bandwidth).mean(axis=-1)
    return cdf


def likelihood_ratio(
    cutoffs: FloatArray,
    healthy: FloatArray,
    diseased: FloatArray,
    rate: float,
    rho: float,
    c_ELq: float = 0.25,
) -> FloatArray:
    """Equation 4.15, at the false positive rate `rate`."""
    total = np.zeros(len(cutoffs))
    for group, target in ((healthy, 1 - rate), (diseased, rho * rate)):
        cdf = kernel_cdf(cutoffs, group, c_ELq * group.std(ddof=1) / np.sqrt(len(group)))
        total += 2 * len(group) * (rel_entr(cdf, target) + rel_entr(1 - cdf, 1 - target))
    return total
