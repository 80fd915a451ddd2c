"""The generalized pivotal quantity method (section 4.3.1 of the thesis)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtr, ndtri_exp

from gsympoint_py.control import GsymControl
from gsympoint_py.draws import Progress, Randomness, pivot_draws
from gsympoint_py.el.kernel import normal_cdf_and_height
from gsympoint_py.estimate import (
    Estimate,
    Interval,
    mirrored,
    on_working_scale,
    oriented,
    with_limits,
)
from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.box_cox import BoxCox
from optimalcutpoints_py.core.roots import Indices, solve_rising
from optimalcutpoints_py.core.types import FloatArray

# Within this distance from 0, the logarithm of Phi and its slope are exact enough from Phi itself.
_CENTRE = 4.0


def gpq_estimate(
    healthy: FloatArray,
    diseased: FloatArray,
    rho: float,
    control: GsymControl,
    source: Randomness,
    *,
    confidence_level: float = 0.95,
    box_cox: BoxCox | None = None,
    direction: Direction = "<",
    advance: Progress | None = None,
) -> Estimate:
    """Estimate the point under the binormal model, after `box_cox` if one is given.

    A cutoff or limit beyond the range of the transformation comes back as 0 or infinity.
    """
    return gpq_estimates(
        healthy, diseased, [rho], control, source, confidence_level, box_cox, direction, advance
    )[0]


def gpq_estimates(
    healthy: FloatArray,
    diseased: FloatArray,
    rhos: Sequence[float],
    control: GsymControl,
    source: Randomness,
    confidence_level: float,
    box_cox: BoxCox | None,
    direction: Direction = "<",
    advance: Progress | None = None,
) -> list[Estimate]:
    """Return `gpq_estimate` for each rho, from one set of pivots."""
    if box_cox is not None:
        healthy, diseased = box_cox.apply(healthy), box_cox.apply(diseased)
    scale, groups = on_working_scale(healthy, diseased)
    groups = [oriented(group, direction) for group in groups]
    means, sds = _pivots(groups, control.I, source, advance)
    a, b = (means[1] - means[0]) / sds[1], sds[0] / sds[1]
    alpha = 1 - confidence_level
    ranks = math.ceil(control.I * alpha / 2), math.ceil(control.I * (1 - alpha / 2))

    def estimate(rho: float) -> Estimate:
        z = binormal_point(a, b, rho)
        cutoff = with_limits(means[0] + sds[0] * z, ranks)
        cutoffs = scale.undo(np.array(cutoff if direction == "<" else mirrored(cutoff)))
        if box_cox is not None:
            cutoffs = box_cox.undo(cutoffs)
        z_limits = np.array(with_limits(z, ranks))
        sensitivity = np.maximum(-np.expm1(math.log(rho) + log_ndtr(-z_limits)), 0)
        intervals = [Interval(*row.tolist()) for row in (cutoffs, ndtr(z_limits), sensitivity)]
        return Estimate(intervals[0], intervals[1], intervals[2])

    return [estimate(rho) for rho in rhos]


def _pivots(
    groups: list[FloatArray], count: int, source: Randomness, advance: Progress | None
) -> tuple[FloatArray, FloatArray]:
    """Return means and standard deviations by group: the sample's, then `count` pivotal ones."""
    sizes = np.array([[len(group)] for group in groups])
    mean = np.array([[group.mean()] for group in groups])
    sd = np.array([[group.std(ddof=1)] for group in groups])
    t, chi_squared = pivot_draws(source, [len(group) - 1 for group in groups], count, advance)
    return (
        np.hstack([mean, mean - t * sd / np.sqrt(sizes)]),
        np.hstack([sd, sd * np.sqrt((sizes - 1) / chi_squared)]),
    )


def binormal_point(a: FloatArray, b: FloatArray, rho: float) -> FloatArray:
    """Return the cutoff in healthy standard units: the z with Phi(b z - a) = rho Phi(-z).

    This is equation 4.8 with x = Phi(-z). Solving it for z, and in logarithms, stays exact when
    the groups are so far apart that x underflows.
    """
    symmetric: FloatArray = a / (1 + b)
    if rho == 1:
        return symmetric
    log_rho = math.log(rho)

    def log_balance(rows: Indices, z: FloatArray) -> tuple[FloatArray, FloatArray]:
        ratio = b[rows]
        log_missed, missed_slope = _log_cdf_and_slope(ratio * z - a[rows])
        log_alarms, alarms_slope = _log_cdf_and_slope(-z)
        return log_missed - log_alarms - log_rho, ratio * missed_slope + alarms_slope

    # Leaving the symmetric point raises one error rate, so the other falls by less than rho.
    farthest = ndtri_exp(log_ndtr(-symmetric) - abs(log_rho))
    if rho < 1:
        lower, upper = np.minimum((a + farthest) / b, symmetric), symmetric
    else:
        lower, upper = symmetric, np.maximum(-farthest, symmetric)
    return solve_rising(log_balance, lower, upper, symmetric, 1e-9 / (1 + b))


def _log_cdf_and_slope(z: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return log Phi and its derivative. Only the tails need the forms that hold far out."""
    central = z.clip(-_CENTRE, _CENTRE)
    cdf, heights = normal_cdf_and_height(central)
    logs, slopes = np.log(cdf), heights / (math.sqrt(2 * math.pi) * cdf)
    if len(far := np.flatnonzero(central != z)):
        logs[far] = log_ndtr(z[far])
        slopes[far] = math.sqrt(2 / math.pi) / erfcx(-z[far] / math.sqrt(2))
    return logs, slopes
