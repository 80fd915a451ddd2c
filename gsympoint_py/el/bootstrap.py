"""Steps 3 and 4: the smoothed bootstrap and its percentile limits (section 4.3.2)."""

import copy
import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from gsympoint_py.control import GsymControl
from gsympoint_py.draws import Progress, Randomness, bootstrap_draws
from gsympoint_py.el.likelihood_ratio import LikelihoodRatio
from gsympoint_py.el.operating_point import false_positive_rates
from gsympoint_py.estimate import (
    SMALLEST_SPREAD,
    Estimate,
    Interval,
    WorkingScale,
    mirrored,
    on_working_scale,
    oriented,
    with_limits,
)
from gsympoint_py.r_random.resampler import GroupDraws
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

#: Returns a finite cutoff for each problem of a ratio.
Search = Callable[[LikelihoodRatio], FloatArray]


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
    search: Search | None = None,
) -> Estimate:
    """Estimate the point by empirical likelihood; `advance` is told of finished resamples.

    The cutoff is the exact local minimum of the ratio, or else where `search` ends.
    """
    ranks = limit_ranks(control.B, confidence_level)
    check_estimable(healthy, diseased, rho)
    scale, groups = on_working_scale(healthy, diseased)
    groups = [np.sort(oriented(group, direction)) for group in groups]
    solutions = replicates(groups[0], groups[1], rho, control, source, advance, search)
    return _estimate(*solutions, rho, ranks, scale, direction)


def el_estimates(
    healthy: FloatArray,
    diseased: FloatArray,
    rhos: Sequence[float],
    control: GsymControl,
    source: Randomness,
    confidence_level: float,
) -> list[Estimate | InputError]:
    """Return what `el_estimate` would return or raise for each rho, from this state of `source`.

    The resamples, their placements and their kernels are computed once.
    """
    ranks = limit_ranks(control.B, confidence_level)
    for rho in rhos:
        check_estimable(healthy, diseased, rho)
    scale, groups = on_working_scale(healthy, diseased)
    found = _replicates(np.sort(groups[0]), np.sort(groups[1]), np.array(rhos), control, source)
    return [
        one if isinstance(one, InputError) else _estimate(one[0], one[1], rho, ranks, scale, "<")
        for rho, one in zip(rhos, found, strict=True)
    ]


def _estimate(
    cutoffs: FloatArray,
    rates: FloatArray,
    rho: float,
    ranks: tuple[int, int],
    scale: WorkingScale,
    direction: Direction,
) -> Estimate:
    usable = ~np.isnan(rates)
    cutoffs, rates, redrawn = cutoffs[usable], rates[usable], int((~usable).sum())
    cutoff = with_limits(cutoffs, ranks)
    restored = scale.undo(np.array(cutoff if direction == "<" else mirrored(cutoff)))
    return Estimate(
        Interval(*restored.tolist()),
        with_limits(1 - rates, ranks),
        with_limits(1 - rho * rates, ranks),
        redrawn,
    )


def el_point(
    healthy: FloatArray, diseased: FloatArray, rho: float, control: GsymControl
) -> tuple[float, float]:
    """Return the cutoff and the specificity of `el_estimate`, without the bootstrap."""
    check_estimable(healthy, diseased, rho)
    scale, groups = on_working_scale(healthy, diseased)
    rows = [np.sort(group)[None] for group in groups]
    cutoff, rate = _solve_rows(rows[0], rows[1], np.array([rho]), control)[0]
    if np.isnan(rate[0]):
        raise _no_crossing(rho)
    return float(scale.undo(cutoff)[0]), float(1 - rate[0])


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
    search: Search | None = None,
) -> tuple[FloatArray, FloatArray]:
    """Solve the sorted sample, and then resamples of it until B of them have a solution.

    Returns the cutoff and the false positive rate of every attempt, NaN where it had none. Each
    attempt uses the stream in the same way, so drawing again is just taking the next one.
    """
    (found,) = _replicates(healthy, diseased, np.array([rho]), control, source, advance, search)
    if isinstance(found, InputError):
        raise found
    return found[0], found[1]


def _replicates(
    healthy: FloatArray,
    diseased: FloatArray,
    rhos: FloatArray,
    control: GsymControl,
    source: Randomness,
    advance: Progress | None = None,
    search: Search | None = None,
) -> list[FloatArray | InputError]:
    """Do the work of `replicates` for each rho, as if each had `source` to itself.

    NumPy's draws depend on how many resamples are asked for at once. So the values of rho share
    a stream for as long as they lack equally many, and then part with a copy each.
    """
    solved: list[list[FloatArray]] = [[] for _ in rhos]
    refused: dict[int, InputError] = {}
    batch = max(1, _BATCH_VALUES // (len(healthy) + len(diseased)))
    usable = np.zeros(len(rhos), dtype=int)
    waiting = [(smoothed_bootstrap([healthy, diseased], control, source), 0, np.arange(len(rhos)))]
    while waiting:
        shared, drawn, members = waiting.pop()
        members = members[usable[members] < control.B]
        for i in members[drawn >= _DRAWS_BEFORE_GIVING_UP + DRAWS_PER_USABLE * usable[members]]:
            refused.setdefault(i, _too_few_usable(usable[i], drawn))
        members = members[[i not in refused for i in members]]
        counts = np.minimum(batch, control.B - usable[members])
        for count in (distinct := set(counts.tolist())):
            resample = shared if len(distinct) == 1 else copy.deepcopy(shared)
            together, rows = members[counts == count], resample(count)
            if drawn == 0:  # solving costs by the pass, so the sample leads the first batch
                rows = [np.vstack(pair) for pair in zip((healthy, diseased), rows, strict=True)]
            solutions = _solve_rows(rows[0], rows[1], rhos[together], control, search)
            for i, solution in zip(together, solutions, strict=True):
                solved[i].append(solution)
                if drawn == 0 and np.isnan(solution[:, 0]).any():
                    refused[i] = _no_crossing(rhos[i])
            gained = np.isfinite(solutions[:, 0, -count:]).sum(axis=1)
            usable[together] += gained
            waiting.append((resample, drawn + count, together))
            if advance is not None:
                advance(int(gained.sum()))
    return [refused[i] if i in refused else np.hstack(parts) for i, parts in enumerate(solved)]


def resampling_noise(group: FloatArray, control: GsymControl) -> float:
    """Return the standard deviation of the noise that is added to a group's resampled values."""
    return float(control.c_sampling * group.std(ddof=1) * len(group) ** -0.2)


def smoothed_bootstrap(
    groups: list[FloatArray], control: GsymControl, source: Randomness
) -> Callable[[int], list[FloatArray]]:
    """Return a function that gives, for each group, the next so many sorted resamples."""
    draw = bootstrap_draws(source, [len(group) for group in groups], control.sample_kind)
    return partial(_resamples, groups, [resampling_noise(group, control) for group in groups], draw)


def _resamples(
    groups: list[FloatArray],
    noises: list[float],
    draw: Callable[[int], list[GroupDraws]],
    count: int,
) -> list[FloatArray]:
    return [
        np.sort(group.take(indices) + noise * normals, axis=1)
        for group, noise, (indices, normals) in zip(groups, noises, draw(count), strict=True)
    ]


def _no_crossing(rho: float) -> InputError:
    return InputError(
        f"The smoothed ROC curve does not cross the line y = 1 - {rho:g} x inside the unit "
        "square, so EL has no estimate. Check direction=, or bring the costs closer together."
    )


def _too_few_usable(usable: int, drawn: int) -> InputError:
    return InputError(
        f"Only {usable:,} of {drawn:,} bootstrap resamples could be used: in the others "
        "the groups did not overlap, or the ROC curve missed the line. Check direction=, "
        "bring the costs closer together, or use GPQ."
    )


def _solve_rows(
    healthy: FloatArray,
    diseased: FloatArray,
    rhos: FloatArray,
    control: GsymControl,
    search: Search | None = None,
) -> FloatArray:
    """Return for each rho the rows' cutoffs and false positive rates; NaN for an unusable row."""
    cutoffs, rates = solution = np.full((2, len(healthy), len(rhos)), np.nan)
    rows = (healthy[:, -1] >= diseased[:, 0]) & (diseased[:, -1] >= healthy[:, 0])
    for group in (healthy, diseased):
        rows &= group[:, -1] - group[:, 0] > SMALLEST_SPREAD
    if rows.any():
        rates[rows] = false_positive_rates(
            healthy[rows], diseased[rows], rhos, control.c_F, control.c_R
        )
    solvable = ~np.isnan(rates)
    rows = solvable.any(axis=1)
    if rows.any():
        row_of, rho_of = np.nonzero(solvable[rows])
        ratio = LikelihoodRatio(
            healthy[rows], diseased[rows], rates[solvable], rhos[rho_of], control.c_ELq, row_of
        )
        cutoffs[solvable] = ratio.cutoffs() if search is None else search(ratio)
    return solution.transpose(2, 0, 1)
