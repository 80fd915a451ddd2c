"""`optimal_cutpoints`: from a table to the optimal cutoffs of each method and level."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from optimalcutpoints_py.core.arguments import (
    check_direction,
    check_flag,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.auc import auc_interval
from optimalcutpoints_py.core.by_method import by_method
from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.core.display import call_text
from optimalcutpoints_py.core.rules import marker_scale
from optimalcutpoints_py.cutpoints import cautions
from optimalcutpoints_py.cutpoints.control import CutpointsControl, as_control
from optimalcutpoints_py.cutpoints.criteria import Criterion, resolve_methods
from optimalcutpoints_py.cutpoints.idle_options import warn_of_idle_options
from optimalcutpoints_py.cutpoints.measures import MeasuresAcc, textbook_control
from optimalcutpoints_py.cutpoints.optimum import Optimum, optimum_with_warnings
from optimalcutpoints_py.cutpoints.prevalence import prevalence_by_level
from optimalcutpoints_py.cutpoints.result import CutpointsFit, remember_criteria
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.samples import read_study

Method: TypeAlias = str | Callable[[Counts], Any]
_DEFAULTS = {"direction": "<", "ci_fit": False, "conf_level": 0.95}


@formula_skips_status
@suggests_arguments
def optimal_cutpoints(
    X: Any,
    status: Any = None,
    tag_healthy: Any = None,
    methods: Method | Iterable[Method] | None = None,
    data: Any = None,
    direction: str = "<",
    categorical_cov: Any = None,
    pop_prev: float | Iterable[float] | Mapping[Any, float] | None = None,
    control: CutpointsControl | Mapping[str, Any] | None = None,
    ci_fit: bool = False,
    conf_level: float = 0.95,
    trace: bool = False,
    *,
    counts: Any = None,
    weights: Any = None,
) -> CutpointsFit:
    """Find the optimal cutoffs of a diagnostic marker, as R's ``optimal.cutpoints`` does.

    Parameters
    ----------
    X : str or array-like
        The marker: a column of ``data``, a formula ``"marker ~ status"``, or the values.
        It may be an ordered categorical, whose cutoffs then show by name.
    status : str or array-like
        The true status: a column of ``data``, or the values. Leave it out with a formula.
    tag_healthy : scalar
        The status of the healthy. Every other status counts as diseased.
    methods : str, callable, or a list of them
        The criteria, such as ``"Youden"``. A function gets the counts (``TP``, ``FP``, ``FN``,
        ``TN``, ``Se``, ``Sp``, ``PPV``, ``NPV``, ...) as arrays over the cutoffs, and returns
        the array to maximise.
    data : DataFrame or dict of columns, optional
        Rows with a missing marker, status or covariate are left out, with a warning.
    direction : {"<", ">", "higher", "lower"}
        ``"<"`` or ``"higher"`` calls a value at or above the cutoff positive, ``">"`` or
        ``"lower"`` one at or below it.
    categorical_cov : str or array-like, optional
        A covariate in each of whose levels the analysis is done.
    pop_prev : float, list or dict, optional
        The prevalence in the population: one value, or one per level. None or NaN stands
        for the prevalence in the sample.
    control : optional
        Options from `control_cutpoints`.
    ci_fit : bool
        Give confidence limits for the accuracy measures.
    conf_level : float
        The confidence level, also that of the AUC.
    trace : bool
        Print progress.
    counts : str or array-like, optional
        The number of subjects in each row of a frequency table. The result is that of
        repeating the rows.
    weights : str or array-like, optional
        Sampling weights of independent subjects; their unit does not matter. R has none, so
        every value is the textbook's, as with ``corrected=True``.

    Returns
    -------
    CutpointsFit
        ``fit[method][level]`` holds each result; the level is ``"Global"`` with no covariate.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies:
    new contributions and software development. PhD thesis, chapters 3 and 5.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> fit = optimal_cutpoints("elas", "status", 0, "Youden", load_dataset("elas"))
    >>> fit["Youden"]["Global"].optimal_cutoff.cutoff
    array([37.])
    """
    given = {name: value for name, value in locals().items() if value is not None}
    study = read_study(
        X, status, tag_healthy, data, categorical_cov, counts=counts, weights=weights
    )
    criteria, options = resolve_methods(methods, study.design), as_control(control)
    side = check_direction(direction)
    conf_level = check_probability("conf_level", conf_level)
    ci_fit, trace = check_flag("ci_fit", ci_fit), check_flag("trace", trace)
    prevalences = prevalence_by_level(pop_prev, list(study.samples))
    warn_of_idle_options(options, [criterion.name for criterion in criteria], ci_fit)
    with_prevalence = {study.describe(k) for k, value in prevalences.items() if value is not None}
    own_prevalence, at_sample_prevalence = bool(with_prevalence), options
    if options.corrected or study.design != "sample":
        at_sample_prevalence = textbook_control(options, own_prevalence=False)
        options = textbook_control(options, own_prevalence, limits=ci_fit)
    scale, limits_level = marker_scale(study), conf_level if ci_fit else None

    results: dict[str, dict[str, Optimum]] = {criterion.name: {} for criterion in criteria}
    by_place: dict[str, dict[Criterion, Optimum]] = {}
    for level in study.samples:
        place = study.describe(level)
        if trace and len(study.samples) > 1:
            print(f"Level: {level}\nAnalysing ...\n")
        counted = study.count(level, side, prevalences[level])
        interval = auc_interval(counted, conf_level)
        own_options = options if place in with_prevalence else at_sample_prevalence
        measures = MeasuresAcc(counted, own_options, limits_level, interval, scale=scale)
        cautions.warn_about_marker(measures, place)
        for criterion in criteria:
            if trace:
                print(f"Method: {criterion.name}\nAnalysing ...\n")
            optimum = optimum_with_warnings(criterion, measures, place)
            results[criterion.name][level] = by_place.setdefault(place, {})[criterion] = optimum
    if ci_fit:
        optimal = [one.optimal_cutoff for optima in by_place.values() for one in optima.values()]
        places = [place for place in by_place for _ in criteria]
        cautions.warn_about_intervals(optimal, options, own_prevalence, places)
    if not options.corrected:
        cautions.warn_about_following_r(by_place, with_prevalence)

    call = _call(given | {"methods": list(results)})
    fit = CutpointsFit(by_method(results), study, options, side, ci_fit, conf_level, call)
    remember_criteria(fit, criteria)
    return fit


def _call(given: dict[str, Any]) -> str:
    """Write the call without the arguments that have their defaults."""
    shown = {
        name: value
        for name, value in given.items()
        if name != "trace" and not (name in _DEFAULTS and value == _DEFAULTS[name])
    }
    return call_text("optimal_cutpoints", shown)
