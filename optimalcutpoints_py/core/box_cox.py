"""One Box-Cox transformation for two groups, each with its own mean and variance."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from optimalcutpoints_py.core.roots import Indices, solve_rising
from optimalcutpoints_py.core.types import FloatArray

# The largest power times the range of the logarithms; beyond it the variance overflows.
_LARGEST_EXPONENT = 300.0


@dataclass(frozen=True)
class BoxCox:
    """The map x -> ((x / reference) ** power - 1) / power.

    Dividing by a central value only shifts and stretches the usual transform, so no estimate
    changes, but it keeps the digits that ``x ** power - 1`` loses for a marker far from 1.
    """

    power: float
    reference: float

    def apply(self, values: FloatArray) -> FloatArray:
        return box_cox(values, self.power, self.reference)

    def undo(self, values: FloatArray) -> FloatArray:
        """Invert the map. Values beyond its range go to the end of the scale, 0 or infinity."""
        return undo_box_cox(values, self.power, self.reference)


def box_cox(values: FloatArray, power: FloatArray | float, reference: float) -> FloatArray:
    """Apply the map of `BoxCox`, with powers that broadcast against the values."""
    logs = _log_ratios(values, reference)
    transformed: FloatArray = logs * exprel(power * logs)
    return transformed


def undo_box_cox(values: FloatArray, power: FloatArray | float, reference: float) -> FloatArray:
    """Invert `box_cox`."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        logs = np.where(power == 0, values, np.log1p(np.maximum(power * values, -1)) / power)
        restored: FloatArray = reference * np.exp(logs)
    return restored


def fit_box_cox(healthy: FloatArray, diseased: FloatArray) -> BoxCox:
    """Estimate the power by maximum likelihood. Both groups are positive and not constant."""
    pooled = np.sort(np.concatenate([healthy, diseased]))
    reference = float(pooled[len(pooled) // 2])
    logs = [_log_ratios(group, reference) for group in (healthy, diseased)]
    span = float(np.ptp(np.concatenate(logs)))
    # Each group's term is unchanged by a shift of its own logarithms.
    centred = [(group - group.mean()) / span for group in logs]

    def score(_: Indices, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        slope, curvature = np.sum([_deviance_derivatives(g, power[0]) for g in centred], axis=0)
        return np.array([slope]), np.array([curvature])

    # The deviance is convex in the power, so its slope has one root.
    bound = np.array([_LARGEST_EXPONENT])
    power = solve_rising(score, -bound, bound, np.zeros(1), 1e-9)
    return BoxCox(float(power[0]) / span, reference)


def _log_ratios(values: FloatArray, reference: float) -> FloatArray:
    logs: FloatArray = np.log(values) - math.log(reference)
    near = np.abs(logs) < 0.5
    logs[near] = np.log1p((values[near] - reference) / reference)
    return logs


def _deviance_derivatives(logs: FloatArray, power: float) -> FloatArray:
    """Slope and curvature in the power of n/2 log(variance of the transformed group)."""
    z = power * logs
    # exprel and its two derivatives; the recurrence cancels near 0, where the series holds.
    near = np.abs(z) < 1e-3
    divisor, growth, relative = np.where(near, 1, z), np.exp(z), exprel(z)
    first = np.where(near, 1 / 2 + z / 3 + z * z / 8, (growth - relative) / divisor)
    second = np.where(near, 1 / 3 + z / 4, (growth - 2 * first) / divisor)
    terms = np.array([logs * relative, logs**2 * first, logs**3 * second])
    value, slope, curvature = terms - terms.mean(axis=1, keepdims=True)
    squares = value @ value
    gradient = value @ slope / squares
    bend = (slope @ slope + value @ curvature) / squares - 2 * gradient**2
    return np.array([len(logs) * gradient, len(logs) * bend])
