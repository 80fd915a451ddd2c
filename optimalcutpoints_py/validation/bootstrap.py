"""`bootstrap_cutpoints`: how much a fit's cutoffs and their accuracy owe to chance."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_choices,
    check_probability,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.by_method import by_method
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.resampling import Seed, check_jobs, check_resamples, generator
from optimalcutpoints_py.core.types import AnyArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.result import CutpointsFit
from optimalcutpoints_py.inputs.prediction import TIE_RULES
from optimalcutpoints_py.validation import cautions
from optimalcutpoints_py.validation.bootstrap_result import CutpointsBootstrap
from optimalcutpoints_py.validation.draws import Draws, new_seed
from optimalcutpoints_py.validation.limits import subjects_beyond, why_no_limits
from optimalcutpoints_py.validation.plan import Part, Plan, Resamplable, plan_of
from optimalcutpoints_py.validation.reach import Widening
from optimalcutpoints_py.validation.refit import Refit
from optimalcutpoints_py.validation.replicates import (
    Replicates,
    flattery_of,
    order_limits,
    order_rank,
)


@suggests_arguments
def bootstrap_cutpoints(
    fit: CutpointsFit | Resamplable,
    n_resamples: int = 2000,
    *,
    method: Any = None,
    level: Any = None,
    conf_level: float | None = None,
    tie: str = "random",
    rng: Seed = None,
    n_jobs: int | None = None,
) -> CutpointsBootstrap:
    """Give intervals for a fit's cutoffs, and their accuracy on subjects that did not choose them.

    Each resample draws the healthy and the diseased of a level separately, with replacement, and
    chooses the cutoff again with the fit's options. That cutoff is scored on the resample
    (in the bag) and on the subjects that it left out (out of the bag).

    Parameters
    ----------
    fit : CutpointsFit
        The result of `optimal_cutpoints` or `survival_cutpoints`. With ``counts``, subjects are
        drawn and not rows. With ``weights``, a drawn subject brings its weight along.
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
    n_jobs : int, optional
        The number of workers, as in joblib: -1 for one per core, and by default 1 unless
        ``joblib.parallel_config`` says otherwise. It does not change the result.

    Returns
    -------
    CutpointsBootstrap
        ``result[method][level]`` holds each interval and table.

    Notes
    -----
    The cutoff gets widened percentile limits. Those of the measures allow for the optimism of a
    chosen cutoff. Where no interval is valid the limits are NaN, and ``no_interval`` says why.
    docs/evidence/validation.md gives the methods and their measured coverage.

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
    plan = plan_of(fit)
    known = list(next(iter(plan.parts.values())).optima)
    methods = check_choices("method", known if method is None else method, known)
    criteria = [plan.criterion(name) for name in methods]
    parts = _chosen_parts(plan, level)
    conf_level = check_probability(
        "conf_level", plan.conf_level if conf_level is None else conf_level
    )
    n_resamples = check_resamples(n_resamples, conf_level)
    tie = check_choice("tie", tie, ("random", *TIE_RULES))
    n_jobs, seed = check_jobs(n_jobs), new_seed(generator(rng))
    cautions.warn_about_methods(criteria, plan.control)

    results: dict[str, dict[str, Replicates]] = {name: {} for name in methods}
    streams = {name: number for number, name in enumerate(plan.parts)}
    for each, part in parts.items():
        draws = Draws(part.scheme, n_resamples, (*seed, streams[each]))
        refit = Refit(part.counts, part.units, criteria, plan.control, tie)
        records = draws.map(refit, n_jobs)
        replicates = _replicates(part, criteria, plan.control, records, conf_level)
        for name, one in zip(methods, replicates, strict=True):
            results[name][each] = one
    return CutpointsBootstrap(
        by_method(results),
        n_resamples,
        conf_level,
        tie,
        next(iter(parts.values())).writer.marker_name,
        None,
        {name: (part.title, dict(part.labels)) for name, part in parts.items()},
        plan.stratified,
    )


def _chosen_parts(plan: Plan, level: object) -> dict[str, Part]:
    """Check ``level=``, which names parts or the level that several parts share."""
    if level is None:
        return dict(plan.parts)
    named: dict[str, list[str]] = {}
    for name, part in plan.parts.items():
        for key in dict.fromkeys([str(part.labels["level"]), name]):
            named.setdefault(key, []).append(name)
    chosen = check_choices("level", map(level_name, one_or_more("level", level)), named)
    return {name: plan.parts[name] for key in chosen for name in named[key]}


def _replicates(
    part: Part,
    criteria: Sequence[Criterion],
    control: CutpointsControl,
    records: AnyArray,
    conf_level: float,
) -> list[Replicates]:
    """Wrap each criterion's records, and warn of what weakens them."""
    results = []
    subjects = part.counts if part.counts.design == "sample" else part.units
    for criterion, own in zip(criteria, records.T, strict=True):
        optimal = part.optima[criterion.name]
        sizes, cutoffs = part.sizes(optimal), own["cutoff"]
        widening = Widening(criterion, control, part.counts, subjects, sizes, conf_level)
        limits, is_open = widening.cutoff_limits(order_limits(cutoffs, conf_level))
        beyond = subjects_beyond(subjects, limits)
        often_none = np.isnan(cutoffs).sum() >= order_rank(cutoffs.size, conf_level)
        withheld = why_no_limits(
            criterion, control, bool(optimal.cutoffs.size), bool(often_none), beyond.min()
        )
        one = Replicates(
            optimal,
            own,
            conf_level,
            sizes,
            flattery_of(own, part.counts),
            tuple(withheld.items()),
            part.writer,
            is_open,
            None if "cutoff" in withheld else widening.reach(limits, is_open),
        )
        n_beyond = beyond.max(axis=1).min()
        cautions.warn_about_resamples(one, criterion, control, n_beyond, part.place)
        results.append(one)
    cautions.warn_if_small(part.sizes(part.optima[criteria[0].name]), part.place)
    return results
