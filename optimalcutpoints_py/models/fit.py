"""`model_cutpoints`: from a table to the optimal cutoffs of two fitted distributions."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_direction,
    check_flag,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import ApproximationWarning, DataWarning, InputError, warn
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.resampling import Seed, check_jobs, check_resamples, generator
from optimalcutpoints_py.cutpoints.control import CutpointsControl, as_control
from optimalcutpoints_py.cutpoints.criteria import resolve_methods
from optimalcutpoints_py.cutpoints.fit import Method
from optimalcutpoints_py.cutpoints.idle_options import warn_of_idle_options
from optimalcutpoints_py.inputs.covariates import CovariateStudy, read_with_covariates
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.samples import read_study
from optimalcutpoints_py.models.analysis import Analysis, Note
from optimalcutpoints_py.models.checks import check_fit, describe_misfit
from optimalcutpoints_py.models.curves import adjusted_auc_draws, placements
from optimalcutpoints_py.models.draws import draw_models
from optimalcutpoints_py.models.effects import UNTESTED, accuracy_test
from optimalcutpoints_py.models.estimates import limits
from optimalcutpoints_py.models.estimation import Problem, estimate, fitted_model, working_scale
from optimalcutpoints_py.models.refusals import check_bandwidths, check_marker, chosen_terms
from optimalcutpoints_py.models.result import ModelFit, remember_criteria
from optimalcutpoints_py.models.tables import optima_table, subjects_table

MODELS = ("binormal", "box-cox", "kernel")
ERRORS = ("normal", "empirical")
# Every draw is kept, so that new subjects get limits too.
_MOST_DRAWS = 100_000
_MOST_BLUR = 0.05  # of the AUC; smoothing 50 normal values a group takes about half as much


@formula_skips_status
@suggests_arguments
def model_cutpoints(
    X: Any,
    status: Any = None,
    tag_healthy: Any = None,
    methods: Method | Iterable[Method] | None = None,
    data: Any = None,
    *,
    model: str = "box-cox",
    covariates: Any = None,
    ci_fit: bool = False,
    direction: str = "<",
    pop_prev: float | None = None,
    control: CutpointsControl | Mapping[str, Any] | None = None,
    conf_level: float = 0.95,
    spread: bool | str | Iterable[str] = False,
    spline: bool | str | Iterable[str] = False,
    errors: str | None = None,
    bandwidth: float | Iterable[float] | None = None,
    n_resamples: int = 2000,
    rng: Seed = None,
    n_jobs: int | None = None,
) -> ModelFit:
    """Find optimal cutoffs from a fitted distribution of each group, perhaps given covariates.

    Parameters
    ----------
    X, status, tag_healthy, methods, data, direction, control, conf_level
        As in `optimal_cutpoints`. A criterion that has no meaning under a model is refused.
    model : {"box-cox", "binormal", "kernel"}
        Each group is normal after one power transformation, which needs a positive marker;
        is normal as it stands; or is a Gaussian kernel estimate.
    covariates : str, list of str or table, optional
        What each group's mean depends on. Numbers are continuous; text, booleans and declared
        categories are categorical.
    ci_fit : bool
        Give confidence limits: generalized pivotal quantities with normal errors, and otherwise
        a bootstrap of the residuals.
    pop_prev : float, optional
        The prevalence in the population. The default is the sample's, whose error the limits
        then include.
    spread : bool, str or list of str
        Let the log standard deviation depend on all the covariates too, or on those named.
    spline : bool, str or list of str
        Use a penalised spline, not a straight line, for all continuous covariates or those named.
    errors : {"normal", "empirical"}, optional
        With "empirical", ROC curves and their areas count the residuals themselves, and cutoffs
        come from a kernel estimate of them. The default is normal, except for ``model="kernel"``.
    bandwidth : float or (float, float), optional
        For ``model="kernel"``: the kernels' standard deviation in the marker's unit, or the
        healthy's and the diseased's. The default is Wand and Jones's two-stage plug-in.
    n_resamples : int
        The number of draws behind the limits.
    rng : int or numpy.random.Generator, optional
        Seeds the draws.
    n_jobs : int, optional
        Processes for the bootstrap. The result does not depend on it.

    Returns
    -------
    ModelFit

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies:
    new contributions and software development. PhD thesis, sections 2.3, 7.2 and 7.3.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> pima = load_dataset("pima")
    >>> model_cutpoints("glu", "type", "No", "Youden", pima, model="kernel").rules
    {'Youden': ['positive if glu >= 127.77']}
    >>> fit = model_cutpoints("glu", "type", "No", "Youden", pima, model="kernel", covariates="age")
    >>> fit.at({"age": [25, 55]})[["age", "cutoff", "AUC"]].round(2)
        age  cutoff   AUC
    0  25.0  125.18  0.77
    1  55.0  138.35  0.74
    """
    criteria, options = resolve_methods(methods, "model"), as_control(control)
    model = check_choice("model", model, MODELS)
    errors = _check_options(model, errors, bandwidth, covariates, spread, spline)
    sign = 1 if check_direction(direction) == "<" else -1
    ci_fit, conf_level = check_flag("ci_fit", ci_fit), check_probability("conf_level", conf_level)
    pop_prev = None if pop_prev is None else check_probability("pop_prev", pop_prev)
    if ci_fit and (n_resamples := check_resamples(n_resamples, conf_level)) > _MOST_DRAWS:
        raise InputError(f"n_resamples must be at most {_MOST_DRAWS:,}, not {n_resamples:,}.")
    random, workers = generator(rng), check_jobs(n_jobs)
    warn_of_idle_options(options, [criterion.name for criterion in criteria], ci_fit)

    study, described, *both = _read(X, status, tag_healthy, data, covariates)
    values = study.samples[GLOBAL].healthy, study.samples[GLOBAL].diseased
    matrices = both[0], both[1]
    check_marker(study.marker_name, values, model == "box-cox")
    bandwidths = None if bandwidth is None else check_bandwidths(bandwidth, values)
    terms = chosen_terms(described, matrices, spread, spline) if described else ()
    scale = working_scale(values, sign, model == "box-cox")
    problem = estimate(Problem.unpenalised(values, matrices, terms, scale))
    fitted = fitted_model(problem, errors, bandwidths)
    draws = draw_models(problem, fitted, n_resamples, random, workers) if ci_fit else None
    analysis = Analysis(study, described, matrices, fitted, draws, options, pop_prev, conf_level)

    adjusted = adjusted_limits = test = None
    if terms:
        table, notes = subjects_table(analysis, criteria, analysis.examples())
        adjusted = 1 - float(placements(fitted, values[1], matrices[1]).mean())
        test = accuracy_test(problem, errors == "normal")
        if test["pvalue"].isna().any():
            notes.append((UNTESTED, ApproximationWarning))
        if draws is not None:
            drawn = adjusted_auc_draws(draws, values[1], matrices[1], random)
            ends = limits(drawn, np.full(len(drawn), adjusted), conf_level)
            adjusted_limits = float(ends.min()), float(ends.max())
    else:
        table, notes = optima_table(analysis, criteria)
    if errors == "kernel":
        notes = _blurred(analysis) + notes
    checks = check_fit(problem, fitted)
    if misfit := describe_misfit(checks, fitted):
        notes.insert(0, (misfit, ApproximationWarning))
    notes = _reversed_marker(table["AUC"].iloc[0] if adjusted is None else adjusted, sign) + notes
    for note in notes:
        warn(*note)
    names, texts = tuple(c.name for c in criteria), tuple(text for text, _ in notes)
    fit = ModelFit(
        analysis, model, errors, names, table, checks, texts, adjusted, adjusted_limits, test
    )
    remember_criteria(fit, criteria)
    return fit


def _check_options(
    model: str, errors: object, bandwidth: object, covariates: object, spread: Any, spline: Any
) -> str:
    """Refuse options that would do nothing, and return the law of the errors."""
    for name, value in {"spread": spread, "spline": spline}.items():
        if covariates is None and value is not False and value is not np.False_:
            raise InputError(f"{name} says how covariates act, so it needs covariates=.")
    if bandwidth is not None and model != "kernel":
        raise InputError(f'bandwidth is for model="kernel"; leave it out with model="{model}".')
    if errors is None:
        return "kernel" if model == "kernel" else "normal"
    if (law := check_choice("errors", errors, ERRORS)) == "normal" and model == "kernel":
        raise InputError('model="kernel" has no normal errors; use model="binormal" for those.')
    return law


def _read(X: Any, status: Any, tag_healthy: Any, data: Any, covariates: Any) -> CovariateStudy:
    if covariates is not None:
        return read_with_covariates(X, status, tag_healthy, data, covariates)
    study = read_study(X, status, tag_healthy, data, finite=True)
    sample = study.samples[GLOBAL]
    healthy, diseased = np.empty((sample.healthy.size, 0)), np.empty((sample.diseased.size, 0))
    return CovariateStudy(study, (), healthy, diseased)


def _blurred(analysis: Analysis) -> list[Note]:
    """Warn if a group's kernels spill over the other, which no check of one group can see."""
    typical = analysis.subjects(analysis.typical()[None], limits=False)
    smooth, counted = typical.areas["AUC"][0], typical.counted_areas[0]
    text = (
        f"The kernels blur the groups: they take the AUC from {counted:.3g} to {smooth:.3g}, and "
        'bias the other estimates too. Try model="box-cox" with errors="empirical" for a skewed '
        "marker, or a smaller bandwidth."
    )
    return [(text, ApproximationWarning)] if abs(smooth - counted) > _MOST_BLUR else []


def _reversed_marker(auc: float, sign: int) -> list[Note]:
    side, other = ("lower", ">") if sign > 0 else ("higher", "<")
    text = (
        f"The AUC is {auc:.3g}, below 0.5: the diseased tend to have {side} values. If that is "
        f'expected, pass direction="{other}"; otherwise check tag_healthy.'
    )
    return [(text, DataWarning)] if auc < 0.5 else []
