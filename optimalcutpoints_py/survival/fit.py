"""`survival_cutpoints`: the optimal cutoffs for an event by a given time."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_choice,
    check_direction,
    check_flag,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.auc import auc_interval
from optimalcutpoints_py.core.by_method import by_method
from optimalcutpoints_py.core.counts import Counts, Design
from optimalcutpoints_py.core.frozen import Named
from optimalcutpoints_py.core.rules import marker_scale
from optimalcutpoints_py.cutpoints import cautions
from optimalcutpoints_py.cutpoints.control import CutpointsControl, as_control
from optimalcutpoints_py.cutpoints.criteria import resolve_methods
from optimalcutpoints_py.cutpoints.fit import Method
from optimalcutpoints_py.cutpoints.idle_options import warn_of_idle_options
from optimalcutpoints_py.cutpoints.measures import MeasuresAcc, textbook_control
from optimalcutpoints_py.cutpoints.optimum import Optimum, optimum_with_warnings
from optimalcutpoints_py.cutpoints.result import remember_criteria
from optimalcutpoints_py.survival.auc_over_time import auc_limits, smaller_group
from optimalcutpoints_py.survival.follow_up import Tags, read_follow_up
from optimalcutpoints_py.survival.horizon import CONTROLS, Horizon, standard_error
from optimalcutpoints_py.survival.horizon_checks import checked_horizon, warn_about_horizon
from optimalcutpoints_py.survival.result import AtHorizon, Followed, SurvivalFit


@suggests_arguments
def survival_cutpoints(
    X: Any,
    time: Any = None,
    event: Any = None,
    methods: Method | Iterable[Method] | None = None,
    data: Any = None,
    *,
    horizon: Any = None,
    direction: str = "<",
    categorical_cov: Any = None,
    tag_event: Any = None,
    tag_competing: Any = None,
    tag_censored: Any = None,
    controls: str = "non-cases",
    control: CutpointsControl | Mapping[str, Any] | None = None,
    ci_fit: bool = False,
    conf_level: float = 0.95,
) -> SurvivalFit:
    """Find the optimal cutoffs for predicting an event by a horizon, from censored times.

    The cases have the event by the horizon. Subjects censored before it are in neither group, and
    the others are weighted by the inverse chance of being uncensored. That assumes censoring
    which depends on neither the marker nor the risk, within each level.

    Parameters
    ----------
    X : str or array-like
        The marker: a column of ``data``, the values, or ``"Surv(time, event) ~ marker"``.
    time : str or array-like
        The length of each follow-up, as numbers or durations.
    event : str or array-like
        How each follow-up ended. 1 or True is the event; any other coding needs ``tag_event``.
    methods : str, callable, or a list of them
        The criteria, as in `optimal_cutpoints`.
    data : table, optional
        Rows with a missing value in a column that is used are left out, with a warning.
    horizon : number, duration, or a list of them
        The time by which the event counts, given as ``time`` is.
    direction : {"<", ">", "higher", "lower"}
        ``"<"`` calls a value at or above the cutoff positive, ``">"`` one at or below it.
    categorical_cov : str or array-like, optional
        A covariate in each of whose levels the analysis is done, with that level's censoring.
    tag_event, tag_competing, tag_censored : scalar or list, optional
        The values of ``event`` that mean the event, an event that rules it out, and censoring.
        A single value that is left over is censoring, or the event if ``tag_censored`` is given.
    controls : {"non-cases", "event-free"}
        Whether those with a competing event by the horizon are controls, or are left out.
    control : optional
        Options from `control_cutpoints`. Values are always the textbook's.
    ci_fit : bool
        Give confidence limits for the accuracy measures.
    conf_level : float
        The confidence level, also that of the AUC.

    Returns
    -------
    SurvivalFit
        ``fit[horizon][method][level]`` holds each result. `bootstrap_cutpoints` takes the fit.

    References
    ----------
    Blanche, P., Dartigues, J.-F. and Jacqmin-Gadda, H. (2013). Estimating and comparing
    time-dependent areas under receiver operating characteristic curves for censored event times
    with competing risks. Statistics in Medicine 32.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> fit = survival_cutpoints("bili", "time", "status", "Youden", load_dataset("pbc"),
    ...                          horizon=1825, tag_event=2, tag_competing=1)
    >>> fit[1825]["Youden"]["Global"].rules
    ['positive if bili >= 2']
    """
    tags = Tags(tag_event, tag_competing, tag_censored)
    follow_up = read_follow_up(X, time, event, data, categorical_cov, tags)
    side, controls = check_direction(direction), check_choice("controls", controls, CONTROLS)
    ci_fit, conf_level = check_flag("ci_fit", ci_fit), check_probability("conf_level", conf_level)
    horizons = {
        at: {level: checked_horizon(follow_up, level, at, controls) for level in follow_up.cohorts}
        for at in follow_up.read_horizons(horizon).tolist()
    }
    is_censored = any(one.n_censored for levels in horizons.values() for one in levels.values())
    design: Design = "censored" if is_censored else "sample"
    criteria = resolve_methods(methods, design)
    options = textbook_control(as_control(control), own_prevalence=False)
    warn_of_idle_options(options, [criterion.name for criterion in criteria], ci_fit)
    scale = marker_scale(follow_up.study)

    seen, reported = [], []
    for at, levels in horizons.items():
        results: dict[str, dict[str, Optimum]] = {criterion.name: {} for criterion in criteria}
        followed = {}
        for level, one in levels.items():
            place = follow_up.describe(at, level)
            warn_about_horizon(one, place)
            counts, interval, followed[level] = _count(one, side, conf_level)
            limits_level = conf_level if ci_fit else None
            measures = MeasuresAcc(counts, options, limits_level, interval, scale=scale)
            cautions.warn_about_marker(measures, place, "tag_event")
            for criterion in criteria:
                results[criterion.name][level] = optimum_with_warnings(criterion, measures, place)
                reported.append(results[criterion.name][level].optimal_cutoff)
        seen.append(AtHorizon(at, by_method(results), Named("level", followed)))
    if ci_fit:
        cautions.warn_about_intervals(reported, options, False)
    fit = SurvivalFit(tuple(seen), follow_up, controls, options, side, ci_fit, conf_level)
    remember_criteria(fit, criteria)
    return fit


def _count(
    horizon: Horizon, direction: Direction, conf_level: float
) -> tuple[Counts, tuple[float, float, float], Followed]:
    counts = horizon.count(direction)
    auc, influence = horizon.auc_influence(counts)
    se = standard_error(influence)
    if horizon.n_censored:
        estimates = np.array([[auc], [se], [smaller_group(horizon)]])
        lower, upper = auc_limits(estimates[0], estimates[1], estimates[2], (1 - conf_level) / 2)
        interval = auc, lower.item(), upper.item()
    else:  # a plain sample, which gets the limits of optimal_cutpoints
        interval = auc_interval(counts, conf_level)
    sizes = horizon.groups[1].size, horizon.n_at_risk, horizon.n_censored
    return counts, interval, Followed(se, horizon.risk, *sizes)
