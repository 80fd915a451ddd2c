"""Steps 3 and 4: the smoothed bootstrap and its percentile limits (section 4.3.2)."""

import math

import numpy as np

from gsympoint_py.control import GsymControl
from gsympoint_py.draws import Progress, Randomness, bootstrap_draws
from gsympoint_py.el.likelihood_ratio import LikelihoodRatio
from gsympoint_py.el.operating_point import false_positive_rates
from gsympoint_py.estimate import Estimate, Interval, WorkingScale, mirrored, oriented, with_limits
from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.types import FloatArray

#: Beyond this ratio of costs, either way, the smaller error rate is lost in rounding.
LARGEST_RHO = 1e9
#: The bootstrap gives up once it has drawn this many resamples for each usable one.
DRAWS_PER_USABLE = 50

# Resamples are solved together in batches of about this many values, which bounds the memory.
_BATCH_VALUES = 1 << 17
_DRAWS_BEFORE_GIVING_UP = 500


def el_estimate(
    healthy: FloatArray,
    diseased: FloatArray,
    rho: float,
    control: GsymControl,
    source: Randomness,
    *,
    confidence_level: float = 0.95,
    direction: Direction = "<",
    advance: Progress | None = None,
) -> Estimate:
    """Estimate the point by empirical likelihood; `advance` is told of finished resamples."""
    ranks = limit_ranks(control.B, confidence_level)
    check_estimable(healthy, diseased, rho)
    scale = WorkingScale.of(healthy, diseased)
    groups = [np.sort(oriented(scale.apply(group), direction)) for group in (healthy, diseased)]
    cutoffs, rates, redrawn = replicates(groups[0], groups[1], rho, control, source, advance)
    cutoff = with_limits(cutoffs, ranks)
    restored = scale.undo(np.array(cutoff if direction == "<" else mirrored(cutoff)))
    return Estimate(
        Interval(*restored.tolist()),
        with_limits(1 - rates, ranks),
        with_limits(1 - rho * rates, ranks),
        redrawn,
    )


def limit_ranks(B: int, confidence_level: float) -> tuple[int, int]:
    """Return the ranks of the limits among B resamples, truncated in floating point as in R."""
    alpha = 1 - confidence_level
    if int((B + 1) * alpha / 2) < 1:
        needed = math.ceil(round(2 / alpha, 6)) - 1
        needed += int((needed + 1) * alpha / 2) < 1
        raise InputError(
            f"B={B} resamples are too few for a {100 * confidence_level:.10g}% interval. "
            f"Use control_gsym_point(B={needed}) or more, or a lower confidence_level."
        )
    return int((B + 1) * alpha / 2), int((B + 1) * (1 - alpha / 2))


def check_estimable(healthy: FloatArray, diseased: FloatArray, rho: float) -> None:
    """Refuse costs and samples for which no resample could be solved."""
    if not 1 / LARGEST_RHO <= rho <= LARGEST_RHO:
        raise InputError(
            f"EL needs rho = CFP / CFN between {1 / LARGEST_RHO:g} and {LARGEST_RHO:g}, not "
            f"{rho:g}. Bring the costs closer together, or use GPQ."
        )
    gap_start = min(healthy.max(), diseased.max())
    gap_end = max(healthy.min(), diseased.min())
    if gap_start < gap_end:
        raise InputError(
            f"The groups do not overlap: no value lies between {gap_start:.10g} and "
            f"{gap_end:.10g}, and any cutoff in that gap separates them. EL needs overlapping "
            "groups; GPQ can place a cutoff if the marker is normal."
        )


def replicates(
    healthy: FloatArray,
    diseased: FloatArray,
    rho: float,
    control: GsymControl,
    source: Randomness,
    advance: Progress | None = None,
) -> tuple[FloatArray, FloatArray, int]:
    """Solve the sorted sample and then B resamples of it.

    Returns the cutoffs, the false positive rates and the number of resamples replaced. Every
    attempt uses the stream in the same way, so drawing again is just taking the next attempt.
    """
    groups = healthy, diseased
    solved = [solve_rows(healthy[None], diseased[None], rho, control)]
    if not solved[0].size:
        raise InputError(
            f"The smoothed ROC curve does not cross the line y = 1 - {rho:g} x inside the unit "
            "square, so EL has no estimate. Check direction=, or bring the costs closer together."
        )
    draw = bootstrap_draws(source, [len(group) for group in groups], control.sample_kind)
    noises = [control.c_sampling * group.std(ddof=1) * len(group) ** -0.2 for group in groups]
    batch = max(1, _BATCH_VALUES // (len(healthy) + len(diseased)))
    drawn = usable = 0
    while usable < control.B:
        if drawn >= _DRAWS_BEFORE_GIVING_UP + DRAWS_PER_USABLE * usable:
            raise InputError(
                f"Only {usable:,} of {drawn:,} bootstrap resamples could be used: in the others "
                "the groups did not overlap, or the ROC curve missed the line. Check direction=, "
                "bring the costs closer together, or use GPQ."
            )
        count = min(batch, control.B - usable)
        resamples = [
            np.sort(group[indices] + noise * normals, axis=1)
            for group, noise, (indices, normals) in zip(groups, noises, draw(count), strict=True)
        ]
        solved.append(solve_rows(resamples[0], resamples[1], rho, control))
        drawn, usable = drawn + count, usable + solved[-1].shape[1]
        if advance is not None:
            advance(solved[-1].shape[1])
    cutoffs, rates = np.hstack(solved)
    return cutoffs, rates, drawn - usable


def solve_rows(
    healthy: FloatArray, diseased: FloatArray, rho: float, control: GsymControl
) -> FloatArray:
    """Return the cutoffs and the false positive rates of the rows that have a solution."""
    usable = (healthy[:, -1] >= diseased[:, 0]) & (diseased[:, -1] >= healthy[:, 0])
    usable &= (healthy[:, -1] > healthy[:, 0]) & (diseased[:, -1] > diseased[:, 0])
    if not usable.any():
        return np.empty((2, 0))
    healthy, diseased = healthy[usable], diseased[usable]
    rates = false_positive_rates(healthy, diseased, rho, control.c_F, control.c_R)
    crossed = ~np.isnan(rates)
    if not crossed.any():
        return np.empty((2, 0))
    ratio = LikelihoodRatio(healthy[crossed], diseased[crossed], rates[crossed], rho, control.c_ELq)
    return np.array([ratio.cutoffs(), rates[crossed]])
