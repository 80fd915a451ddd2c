"""`logrank_cutpoint`: the split of a marker that separates the survival curves most."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_choice,
    check_direction,
    check_integer,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    DataWarning,
    InputError,
    quoted,
    warn,
)
from optimalcutpoints_py.core.maximal_statistic import improved_bonferroni, miller_siegmund_pvalue
from optimalcutpoints_py.core.resampling import (
    MAX_RESAMPLES,
    Seed,
    check_jobs,
    check_resamples,
    generator,
)
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.survival.follow_up import FollowUp, Tags, read_follow_up
from optimalcutpoints_py.survival.hazard_ratio import TwoGroups
from optimalcutpoints_py.survival.logrank import ROUNDING, Splits, first_largest
from optimalcutpoints_py.survival.logrank_resampling import permuted_maxima, search_again
from optimalcutpoints_py.survival.logrank_result import PVALUES, LogrankCutpoint

# The formulas take each split's statistic to be normal, which needs events on both sides of it.
_FEWEST_EXPECTED_EVENTS = 2
N_RESAMPLES, N_PERMUTATIONS = 1000, 9999


@suggests_arguments
def logrank_cutpoint(
    X: Any,
    time: Any = None,
    event: Any = None,
    data: Any = None,
    *,
    pvalue: str = "Lau94",
    direction: str = "<",
    tag_event: Any = None,
    tag_competing: Any = None,
    tag_censored: Any = None,
    minprop: float = 0.1,
    maxprop: float = 0.9,
    conf_level: float = 0.95,
    n_resamples: int = N_RESAMPLES,
    n_permutations: int = N_PERMUTATIONS,
    rng: Seed = None,
    n_jobs: int | None = None,
) -> LogrankCutpoint:
    """Split a marker where the log-rank statistic is largest, and allow for that search.

    The cutpoint, the statistic and the two formulas for its p-value are those of R's maxstat,
    which survminer's ``surv_cutpoint`` calls.

    Parameters
    ----------
    X : str or array-like
        The marker: a column of ``data``, the values, or ``"Surv(time, event) ~ marker"``.
    time : str or array-like
        The length of each follow-up, as numbers or durations.
    event : str or array-like
        How each follow-up ended. 1 or True is the event; any other coding needs ``tag_event``.
    data : table, optional
        Rows with a missing marker, time or event are left out, with a warning.
    pvalue : {"Lau94", "Lau92", "permutation"}
        An improved Bonferroni bound, Miller and Siegmund's formula, or random permutations.
    direction : {"<", ">", "higher", "lower"}
        ``"<"`` calls the high group positive, ``">"`` the low one. The search is two-sided.
    tag_event, tag_competing, tag_censored : scalar or list, optional
        The values of ``event`` that mean the event, an event that rules it out, and censoring.
        A single value that is left over is censoring, or the event if ``tag_censored`` is given.
    minprop, maxprop : float
        The least and the greatest share of the subjects in the low group.
    conf_level : float
        The confidence level of the limits.
    n_resamples : int
        Resamples for the cutoff's limits and the corrected hazard ratio; 0 leaves those out.
    n_permutations : int
        Permutations, if the p-value needs them.
    rng : int or Generator, optional
        Seeds the resamples and the permutations.
    n_jobs : int, optional
        Workers, as in joblib. The result does not depend on it.

    Returns
    -------
    LogrankCutpoint

    References
    ----------
    Lausen, B. and Schumacher, M. (1992). Maximally selected rank statistics. Biometrics 48.

    Lausen, B., Sauerbrei, W. and Schumacher, M. (1994). Classification and regression trees
    (CART) used for the exploration of prognostic factors measured on different scales.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> pbc = load_dataset("pbc")
    >>> split = logrank_cutpoint("bili", "time", "status", pbc, tag_event=2, tag_competing=1, rng=0)
    >>> split.rule, round(split.statistic, 4)
    ('positive if bili >= 2', 10.6136)
    """
    follow_up = read_follow_up(
        X, time, event, data, None, Tags(tag_event, tag_competing, tag_censored)
    )
    method = check_choice("pvalue", pvalue, PVALUES)
    side, conf_level = check_direction(direction), check_probability("conf_level", conf_level)
    shares = check_probability("minprop", minprop), check_probability("maxprop", maxprop)
    if check_integer("n_resamples", n_resamples, 0, MAX_RESAMPLES):
        check_resamples(n_resamples, conf_level)
    n_permutations = check_integer("n_permutations", n_permutations, 19, MAX_RESAMPLES)
    workers = check_jobs(n_jobs)
    # Apart, so that the limits stay the same whichever p-value is asked for.
    for_permutations, for_resamples = map(generator, generator(rng).integers(2**63, size=2))

    splits = _splits(follow_up, *shares)
    statistics = np.abs(splits.statistics(np.ones(splits.cohort.size)))
    best = int(first_largest(statistics)[0])
    if method == "permutation":
        maxima = permuted_maxima(splits, n_permutations, for_permutations, workers)
        tail = _permutation_tail(maxima)
    else:
        tail = _formula_tail(method, splits, shares)

    is_high = splits.cohort.marker > splits.values[best]
    groups = TwoGroups(splits.cohort, is_high, np.ones(is_high.size))
    sign = 1 if side == "<" else -1
    hazard_ratio = math.exp(sign * float(groups.log_ratio()[0]))
    _warn_of_ratio(hazard_ratio, follow_up, side)
    limits, corrected = np.full(2, np.nan), np.full(3, np.nan)
    if n_resamples:
        searches = search_again(splits, int(n_resamples), for_resamples, workers)
        limits = searches.cutoff_limits(splits.values, statistics, conf_level)
        if follow_up.study.marker_labels is not None:
            # No cutoff lies between two grades, so a limit is the first one that is positive.
            limits += [1, 0] if side == "<" else [0, -1]
        estimate, variance = map(float, groups.log_ratio(firth=True))
        corrected = np.exp(sign * searches.corrected(estimate, variance, conf_level))
    cutoffs = splits.values[1:] if side == "<" else splits.values[:-1]
    return LogrankCutpoint(
        cutoff=float(cutoffs[best]),
        below=float(splits.values[best]),
        statistic=float(statistics[best]),
        pvalue=tail(float(statistics[best])),
        pvalue_method=method,
        cutoff_interval=(float(limits[0]), float(limits[1])),
        hazard_ratio=hazard_ratio,
        corrected_hazard_ratio=float(corrected[0]),
        corrected_hazard_ratio_interval=(float(corrected[1:].min()), float(corrected[1:].max())),
        critical_value=_critical_value(tail, 1 - conf_level),
        cutoffs=cutoffs[splits.allowed],
        statistics=statistics[splits.allowed],
        direction=side,
        conf_level=conf_level,
        n_resamples=int(n_resamples),
        n_permutations=n_permutations if method == "permutation" else 0,
        follow_up=follow_up,
    )


def _splits(follow_up: FollowUp, minprop: float, maxprop: float) -> Splits:
    if minprop >= maxprop:
        raise InputError(f"minprop={minprop:g} must be below maxprop={maxprop:g}.")
    (cohort,) = follow_up.cohorts.values()
    splits, name = Splits(cohort, minprop, maxprop), quoted(follow_up.study.marker_name)
    if not splits.sizes.size:
        raise InputError(f"{name} has one value only, so it cannot be split.")
    if not splits.allowed.any():
        raise InputError(
            f"No split of {name} leaves from {minprop:.0%} to {maxprop:.0%} of the subjects in the "
            f"low group: the nearest leaves {_nearest_share(splits):.1%}. Widen minprop or maxprop."
        )
    if not np.ptp(splits.scores) > 0:
        raise InputError("Every follow-up has the same time and end, so no split can differ.")
    return splits


def _nearest_share(splits: Splits) -> float:
    distances = np.maximum(splits.fewest - splits.sizes, splits.sizes - splits.most)
    return float(splits.sizes[distances.argmin()] / splits.cohort.size)


def _permutation_tail(maxima: FloatArray) -> Callable[[float], float]:
    """The data count as one of the permutations, which makes the level exact."""
    return lambda z: (1 + int(np.count_nonzero(maxima >= z * (1 - ROUNDING)))) / (1 + maxima.size)


def _formula_tail(
    method: str, splits: Splits, shares: tuple[float, float]
) -> Callable[[float], float]:
    low_shares = splits.sizes[splits.allowed] / splits.cohort.size
    expected = splits.cohort.n_events * min(low_shares[0], 1 - low_shares[-1])
    if expected < _FEWEST_EXPECTED_EVENTS:
        warn(
            f"With {splits.cohort.n_events} event(s), the smallest group expects only "
            f"{expected:.2g}, too few for the formula {method}. Pass pvalue='permutation'.",
            ApproximationWarning,
        )
    if method == "Lau92":
        return lambda z: miller_siegmund_pvalue(z, *shares)
    return lambda z: improved_bonferroni(z, low_shares, series=True)


def _critical_value(tail: Callable[[float], float], level: float) -> float:
    """Return the statistic at which the p-value falls to ``level``; NaN if it never does."""
    from scipy.optimize import brentq

    low, high = float(special.ndtri(1 - level)) / 2, 40.0
    if not tail(low) > level >= tail(high):
        return math.nan
    return float(brentq(lambda z: tail(z) - level * (1 + ROUNDING), low, high, xtol=1e-4))


def _warn_of_ratio(hazard_ratio: float, follow_up: FollowUp, direction: Direction) -> None:
    if hazard_ratio < 1:
        warn(
            f"The positive group does better: its hazard ratio is {hazard_ratio:.3g}. "
            + follow_up.reversal_advice(direction),
            DataWarning,
        )
    if not 0 < hazard_ratio < math.inf:
        warn(
            "One group has no event while both are followed, so the plain hazard ratio has no "
            "finite estimate.",
            ApproximationWarning,
        )
