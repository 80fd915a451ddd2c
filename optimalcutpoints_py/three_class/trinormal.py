"""The ROC surface and its volume when the marker is normal in each class."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from optimalcutpoints_py.core.types import FloatArray


def moments(samples: Sequence[FloatArray]) -> tuple[FloatArray, FloatArray]:
    """Return each sorted sample's mean and standard deviation, in a unit common to them all.

    The surface has no unit, and this one keeps the squares from overflowing or vanishing.
    """
    unit = max(max(-s[0], s[-1]) for s in samples) or 1.0
    scaled = [s / unit for s in samples]
    return np.array([s.mean() for s in scaled]), np.array([s.std(ddof=1) for s in scaled])


def trinormal_vus(means: FloatArray, deviations: FloatArray) -> float:
    """Return P(X < Y < Z), which is equation 3 of Kang et al.

    It is the chance that the bivariate normal (Y - X, Z - Y) is positive. Integrating over their
    correlation, unlike over Y, stays accurate when the standard deviations differ widely.
    """
    from scipy.integrate import quad

    # A resample of a small class can be constant; the floor gives the limit in that case.
    sd_x, sd_y, sd_z = np.maximum(deviations, 1e-150)
    sd_low, sd_high = math.hypot(sd_x, sd_y), math.hypot(sd_y, sd_z)
    low, high = np.clip(np.diff(means) / [sd_low, sd_high], -40, 40).tolist()
    correlation = -(sd_y / sd_low) * (sd_y / sd_high)

    def density(angle: float) -> float:
        return math.exp(-(high**2 + ((low - high * math.sin(angle)) / math.cos(angle)) ** 2) / 2)

    dependence = quad(density, 0, math.asin(correlation), epsabs=1e-12, limit=200)[0]
    return max(float(ndtr(low) * ndtr(high) + dependence / (2 * math.pi)), 0.0)


def trinormal_heights(
    means: FloatArray, deviations: FloatArray, p1: FloatArray, p3: FloatArray
) -> FloatArray:
    """Return the middle class's rate at the cutpoints that give the outer ones p1 and p3."""
    lower = means[0] + deviations[0] * ndtri(p1)
    upper = means[2] - deviations[2] * ndtri(p3)
    between = ndtr((upper - means[1]) / deviations[1]) - ndtr((lower - means[1]) / deviations[1])
    return np.asarray(np.maximum(between, 0.0))
