"""`bootstrap_cutpoints`: how much a fit's cutoffs and their accuracy owe to chance."""

from typing import Any

import numpy as np

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.by_method import by_method, chosen_levels, chosen_methods
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    InputError,
    NoCutoffWarning,
    listing,
    warn,
)
from optimalcutpoints_py.core.resampling import Seed, check_jobs, check_resamples, generator
from optimalcutpoints_py.core.types import AnyArray
from optimalcutpoints_py.cutpoints.result import CutpointsFit, criterion_of
from optimalcutpoints_py.inputs.prediction import TIE_RULES
from optimalcutpoints_py.validation.bootstrap_result import CutpointsBootstrap
from optimalcutpoints_py.validation.draws import Draws, new_seed
from optimalcutpoints_py.validation.refit import Refit
from optimalcutpoints_py.validation.replicates import Replicates

_SMALL_GROUP = 10


@suggests_arguments
def bootstrap_cutpoints(
    fit: CutpointsFit,
    n_resamples: int = 2000,
    *,
    method: Any = None,
    level: Any = None,
    conf_level: float | None = None,
    tie: str = "random",
    rng: Seed = None,
    n_jobs: int = 1,
) -> CutpointsBootstrap:
    """Give intervals for a fit's cutoffs, and their accuracy on subjects that did not choose them.

    Each resample draws the healthy and the diseased of a level separately, with replacement, and
    chooses the cutoff again with the fit's options. That cutoff is scored on the resample
    (in the bag) and on the subjects that it left out (out of the bag).

    Parameters
    ----------
    fit : CutpointsFit
        The result of `optimal_cutpoints`.
    n_resamples : int
        The number of resamples, at most 1,000,000. All methods see the same ones.
    method, level : str or list of str, optional
        Resample only these. The others' absence does not change their results.
    conf_level : float, optional
        The default is the fit's.
    tie : {"random", "sensitive", "specific"}
        Which optimum a resample takes when several tie: any with equal chance, or the most
        sensitive or specific. A resample in which no cutoff qualifies is left out and counted.
    rng : int or numpy.random.Generator, optional
        The seed.
    n_jobs : int
        The number of processes, or -1 for one per core. It does not change the result.

    Returns
    -------
    CutpointsBootstrap
        ``result[method][level]`` holds each interval and table.

    Notes
    -----
    The intervals are percentile intervals. docs/validation.md gives their measured coverage.

    References
    ----------
    Thiele, C. and Hirschfeld, G. (2021). cutpointr: improved estimation and validation of
    optimal cutpoints in R. Journal of Statistical Software 98(11).

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset, optimal_cutpoints
    >>> fit = optimal_cutpoints("elas", "status", 0, "Youden", load_dataset("elas"))
    >>> one = bootstrap_cutpoints(fit, rng=1)["Youden"]["Global"]
    >>> one.cutoff, one.interval
    (array([37.]), (21.0, 58.0))
    """
    if not isinstance(fit, CutpointsFit):
        raise InputError(
            f"fit must be the whole result of optimal_cutpoints, not a {type(fit).__name__}. "
            "To resample part of it, pass method= or level=."
        )
    methods = chosen_methods(fit, method)
    criteria = [criterion_of(fit, name) for name in methods]
    levels = chosen_levels(fit, level)
    conf_level = check_probability(
        "conf_level", fit.conf_level if conf_level is None else conf_level
    )
    n_resamples = check_resamples(n_resamples, conf_level)
    tie = check_choice("tie", tie, ("random", *TIE_RULES))
    n_jobs, seed = check_jobs(n_jobs), new_seed(generator(rng))
    if extreme := [criterion.name for criterion in criteria if criterion.extreme]:
        warn(
            f"The cutoff of {listing(extreme)} follows a group's most extreme value, which no "
            "resample can pass, so the intervals fail for a continuous marker. The out-of-bag "
            "accuracy is still a guide. For an interval, use a floor such as MinValueSe.",
            ApproximationWarning,
        )

    results: dict[str, dict[str, Replicates]] = {name: {} for name in methods}
    for each in levels:
        counts, place = fit[methods[0]][each].measures_acc.counts, fit.study.describe(each)
        own_seed = (*seed, fit.levels.index(each))
        draws = Draws(int(counts.n_healthy), int(counts.n_diseased), n_resamples, own_seed)
        _warn_if_small(draws, place)
        records = _run(Refit(counts, criteria, fit.control, tie), draws, n_jobs)
        for name, own in zip(methods, records, strict=True):
            optimal = fit[name][each].optimal_cutoff.counts
            results[name][each] = one = Replicates(optimal, own, conf_level)
            if one.n_infeasible:
                warn(
                    f"No cutoff qualifies for {name}{place} in {one.n_infeasible:,} of "
                    f"{n_resamples:,} resamples. The intervals and averages describe only the "
                    "others, which flatters them; consider relaxing the method's options.",
                    NoCutoffWarning,
                )
    study = fit.study
    return CutpointsBootstrap(
        by_method(results), n_resamples, conf_level, tie, study.marker_name, study.covariate_name
    )


def _run(refit: Refit, draws: Draws, n_jobs: int) -> AnyArray:
    starts = draws.starts
    if n_jobs == 1:
        return refit.run(draws, starts)
    from joblib import Parallel, delayed, effective_n_jobs

    share = -(-len(starts) // effective_n_jobs(n_jobs))
    parts = [starts[first : first + share] for first in range(0, len(starts), share)]
    return np.hstack(Parallel(len(parts))(delayed(refit.run)(draws, part) for part in parts))


def _warn_if_small(draws: Draws, place: str) -> None:
    size, group = min((draws.n_healthy, "healthy"), (draws.n_diseased, "diseased"))
    if size < _SMALL_GROUP:
        warn(
            f"With only {size} {group} subject(s){place}, resamples vary less than new samples "
            "would, so the intervals are too narrow. Treat them as a lower bound on the doubt.",
            ApproximationWarning,
        )
