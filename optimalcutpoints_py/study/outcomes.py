"""Read the columns that a table's markers share, once, and check the options against them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from optimalcutpoints_py.core.arguments import check_choice
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.frozen import Named
from optimalcutpoints_py.core.samples import Sample, Study
from optimalcutpoints_py.core.types import FloatArray, IntArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import resolve_methods
from optimalcutpoints_py.cutpoints.idle_options import warn_of_idle_options
from optimalcutpoints_py.cutpoints.measures import textbook_control
from optimalcutpoints_py.cutpoints.prevalence import prevalence_by_level
from optimalcutpoints_py.cutpoints.result import remember_criteria
from optimalcutpoints_py.inputs.columns import Column, class_codes
from optimalcutpoints_py.inputs.samples import read_study
from optimalcutpoints_py.study.binary import BinaryAnalysis
from optimalcutpoints_py.study.censored import HorizonAnalysis, LogrankAnalysis
from optimalcutpoints_py.survival.cohort import CENSORED, COMPETING, EVENT
from optimalcutpoints_py.survival.follow_up import FollowUp, Tags, read_follow_up
from optimalcutpoints_py.survival.horizon import CONTROLS
from optimalcutpoints_py.survival.horizon_checks import checked_horizon
from optimalcutpoints_py.survival.logrank_result import PVALUES

_CENSORED = {"time", "tag_event", "tag_competing"}
_TAKEN = {
    "a table without time=": {"categorical_cov", "pop_prev", "control", "counts", "weights"},
    "cutoffs at a horizon": _CENSORED | {"horizon", "controls", "categorical_cov", "control"},
    'methods="logrank"': _CENSORED | {"pvalue"},
}


def refuse_idle(arguments: Mapping[str, object], is_logrank: bool, n_methods: int) -> None:
    """Refuse the arguments that this kind of outcome has no use for."""
    given = [name for name, value in arguments.items() if value is not None]
    if is_logrank and ("time" not in given or n_methods > 1):
        raise InputError('methods="logrank" needs time=, and a table without other methods.')
    if "time" in given and not is_logrank and "horizon" not in given:
        raise InputError(
            'With time=, give the horizon= by which the event counts, or methods="logrank".'
        )
    kind = list(_TAKEN)[2 if is_logrank else int("time" in given)]
    if idle := [name for name in given if name not in _TAKEN[kind]]:
        raise InputError(f"{' and '.join(idle)} cannot be used with {kind}; leave that out.")


def _numbered(shared: Mapping[str, Column]) -> IntArray:
    return np.arange(len(shared["status"]))


def _kept(study: Study) -> IntArray:
    return np.asarray(study.data.iloc[:, 0], dtype=np.int64)


def binary(
    shared: Mapping[str, Column],
    tag_healthy: object,
    conf_level: float,
    control: CutpointsControl,
    methods: object,
    pop_prev: object,
) -> tuple[BinaryAnalysis, IntArray]:
    """Return the analysis, and the positions of the rows that it uses."""
    sizes: dict[str, Any] = {name: shared.get(name) for name in ("counts", "weights")}
    covariate = shared.get("categorical_cov")
    study = read_study(_numbered(shared), shared["status"], tag_healthy, None, covariate, **sizes)
    kept = _kept(study)

    def among_kept(rows: FloatArray) -> FloatArray:
        return kept.searchsorted(rows).astype(np.float64)

    samples = {
        level: Sample(among_kept(s.healthy), among_kept(s.diseased), s.weights)
        for level, s in study.samples.items()
    }
    criteria = resolve_methods(methods, study.design)
    names = tuple(criterion.name for criterion in criteria)
    prevalences = prevalence_by_level(pop_prev, list(samples))
    warn_of_idle_options(control, names, True)
    is_given = [value is not None for value in prevalences.values()]
    in_cohort, control = textbook_control(control, False), textbook_control(control, any(is_given))
    differs = not all(is_given) and in_cohort.ci_PV != control.ci_PV
    study = replace(study, samples=Named("level", samples))
    analysis = BinaryAnalysis(
        study, tag_healthy, names, prevalences, control, conf_level, in_cohort if differs else None
    )
    remember_criteria(analysis, criteria)
    return analysis, kept


def _follow_up(shared: Mapping[str, Column], tags: Tags) -> tuple[FollowUp, dict[str, Any]]:
    time, covariate = shared["time"], shared.get("categorical_cov")
    follow_up = read_follow_up(_numbered(shared), time, shared["status"], None, covariate, tags)
    # Each marker is read from the rows that are kept, which may lack one of the user's tags.
    cohorts, options = follow_up.cohorts.values(), dict[str, Any]()
    for name, outcome in (("event", EVENT), ("competing", COMPETING), ("censored", CENSORED)):
        rows = np.concatenate([each.marker[each.outcome == outcome] for each in cohorts])
        options[f"tag_{name}"] = class_codes(shared["status"].iloc[rows.astype(np.intp)])[1] or None
    return follow_up, options


def at_horizons(
    shared: Mapping[str, Column],
    tags: Tags,
    conf_level: float,
    control: CutpointsControl,
    methods: object,
    horizon: object,
    controls: str | None,
) -> tuple[HorizonAnalysis, IntArray]:
    """Return the analysis, and the positions of the rows that it uses."""
    rows, options = _follow_up(shared, tags)
    options["controls"] = check_choice("controls", controls or CONTROLS[0], CONTROLS)
    times = rows.read_horizons(horizon).tolist()
    horizons = [
        checked_horizon(rows, level, at, options["controls"])
        for at in times
        for level in rows.cohorts
    ]
    is_censored = any(one.n_censored for one in horizons)
    criteria = resolve_methods(methods, "censored" if is_censored else "sample")
    names = tuple(criterion.name for criterion in criteria)
    control = textbook_control(control, own_prevalence=False)
    given = tuple(map(rows.as_given, times))
    analysis = HorizonAnalysis(rows, options, control, conf_level, names, given)
    remember_criteria(analysis, criteria)
    return analysis, _kept(rows.study)


def logrank(
    shared: Mapping[str, Column],
    tags: Tags,
    conf_level: float,
    pvalue: str | None,
    search: Mapping[str, int],
) -> tuple[LogrankAnalysis, IntArray]:
    """Return the analysis, and the positions of the rows that it uses."""
    rows, options = _follow_up(shared, tags)
    options |= {"pvalue": check_choice("pvalue", pvalue or "Lau94", PVALUES), **search}
    return LogrankAnalysis(rows, options, CutpointsControl(), conf_level), _kept(rows.study)
