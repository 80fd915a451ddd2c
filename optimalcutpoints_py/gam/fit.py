"""`gam_cutpoints`: from a table to the risk curve and each method's threshold on it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_direction,
    check_flag,
    check_integer,
    check_number,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.auc import auc_and_variance
from optimalcutpoints_py.core.by_method import by_method
from optimalcutpoints_py.core.counts import Counts, count_decisions
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    ConvergenceWarning,
    DataWarning,
    InputError,
    listing,
    warn,
)
from optimalcutpoints_py.core.frozen import Named
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.rules import MarkerScale, marker_scale
from optimalcutpoints_py.core.samples import Sample, Study
from optimalcutpoints_py.cutpoints import cautions
from optimalcutpoints_py.cutpoints.control import CutpointsControl, as_control
from optimalcutpoints_py.cutpoints.criteria import Criterion, resolve_methods
from optimalcutpoints_py.cutpoints.fit import Method
from optimalcutpoints_py.cutpoints.idle_options import warn_of_idle_options
from optimalcutpoints_py.cutpoints.measures import MeasuresAcc, textbook_control
from optimalcutpoints_py.cutpoints.optimum import find_optimum, optimum_with_warnings
from optimalcutpoints_py.cutpoints.prevalence import prevalence_by_level
from optimalcutpoints_py.gam.basis import knot_spacing
from optimalcutpoints_py.gam.by_level import GamFitByLevel
from optimalcutpoints_py.gam.curve import RiskCurve, fit_risk_curve
from optimalcutpoints_py.gam.result import GamFit
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.samples import read_study, studies_by_level

_DEFAULT_K = 10
_RISK = MarkerScale("risk")
_CERTAIN_LOG_ODDS = 20
_SMOOTHER = "Take logarithms of a skewed marker, or smooth more with gamma=1.4 or a smaller k."


class _Settings(NamedTuple):
    criteria: Sequence[Criterion]
    control: CutpointsControl
    conf_level: float
    ci_fit: bool
    direction: Direction
    k: int
    gamma: float


@formula_skips_status
@suggests_arguments
def gam_cutpoints(
    X: Any,
    status: Any = None,
    tag_healthy: Any = None,
    methods: Method | Iterable[Method] = "Youden",
    data: Any = None,
    *,
    pop_prev: float | Iterable[float] | Mapping[Any, float] | None = None,
    control: CutpointsControl | Mapping[str, Any] | None = None,
    ci_fit: bool = False,
    conf_level: float = 0.95,
    direction: str = "<",
    k: int = _DEFAULT_K,
    gamma: float = 1.0,
    categorical_cov: Any = None,
) -> GamFit | GamFitByLevel:
    """Find cut intervals for a marker whose risk need not rise or fall throughout.

    The probability of disease is fitted as a smooth function of the marker, as by mgcv's
    ``gam(status ~ s(X, bs = "ps"), family = binomial)``. Each method picks a threshold on that
    risk, and the marker values whose risk reaches it are the positive ones.

    Parameters
    ----------
    X, status, tag_healthy, data
        As in `optimal_cutpoints`. The marker must be finite.
    methods : str, callable, or a list of them
        Any criteria of `optimal_cutpoints`; they are applied to the fitted risk.
    pop_prev : float, list or dict, optional
        The prevalence at which to state the risk, the thresholds and the predictive values.
        One value, or one per level. The default is the sample's.
    control : optional
        Options from `control_cutpoints`.
    ci_fit : bool
        Give limits for the accuracy measures. They take the curve and the threshold as fixed.
    conf_level : float
        The level of every interval and band.
    direction : {"<", ">"}
        How the raw marker is read, for the AUC and the ROC curve that the risk is compared
        with. It does not affect the risk or the intervals.
    k : int
        The number of B-splines, from 4 to 100. It bounds how much the curve can bend.
    gamma : float
        The cost of a degree of freedom in the UBRE score. Above 1, the curve is smoother.
    categorical_cov : str or array-like, optional
        A covariate in each of whose levels a curve of its own is fitted.

    Returns
    -------
    GamFit, or GamFitByLevel with a covariate
        With ``intervals``, ``predict``, ``risk``, ``odds_ratio``, ``bootstrap_auc`` and ``plot``.

    See Also
    --------
    plot_exploratory : shows whether the risk is monotone, without a model.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies:
    new contributions and software development. PhD thesis, chapter 6.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> fit = gam_cutpoints("gluc", "inf", 0, "Youden", load_dataset("infection"))
    >>> fit.intervals().round(2)
       method  threshold  lower   upper
    0  Youden       0.18   -inf   78.14
    1  Youden       0.18  112.0  272.77
    >>> fit.risk([60, 90, 200]).round(2)
    array([0.41, 0.14, 0.36])
    """
    study = read_study(X, status, tag_healthy, data, categorical_cov, finite=True)
    conf_level = check_probability("conf_level", conf_level)
    settings = _Settings(
        resolve_methods(methods),
        as_control(control),
        conf_level,
        check_flag("ci_fit", ci_fit),
        check_direction(direction),
        check_integer("k", k, 4, 100),
        check_number("gamma", gamma, 0.1, 1000, closed=True),
    )
    prevalences = prevalence_by_level(pop_prev, list(study.samples))
    with_prevalence = {study.describe(k) for k, value in prevalences.items() if value is not None}
    warn_of_idle_options(settings.control, [c.name for c in settings.criteria], settings.ci_fit)
    at_sample_prevalence = settings
    if settings.control.corrected:
        textbook = textbook_control(settings.control, bool(with_prevalence), limits=settings.ci_fit)
        settings = settings._replace(control=textbook)
    fits = {}
    for level, own in studies_by_level(study).items():
        chosen = at_sample_prevalence if prevalences[level] is None else settings
        fits[level] = _fit(own, prevalences[level], chosen, study.describe(level))
    _warn_about_methods(study, fits, settings, with_prevalence)
    if categorical_cov is None:
        return fits[GLOBAL]
    results = {
        criterion.name: {level: fit[criterion.name][GLOBAL] for level, fit in fits.items()}
        for criterion in settings.criteria
    }
    return GamFitByLevel(by_method(results), Named("level", fits), study)


def _fit(study: Study, prevalence: float | None, settings: _Settings, place: str) -> GamFit:
    """Fit one sample. ``place`` words its level, for the messages."""
    sample, control = study.samples[GLOBAL], settings.control
    curve = _checked_curve(sample, prevalence, settings.k, settings.gamma, place)
    risks = curve.risk(sample.healthy), curve.risk(sample.diseased)
    limits_level = settings.conf_level if settings.ci_fit else None
    on_risk = _measures(count_decisions(*risks, "<", prevalence), control, limits_level, _RISK)
    raw = study.count(GLOBAL, settings.direction, prevalence)
    on_marker = _measures(raw, control, None, marker_scale(study))
    if on_risk.auc_interval[0] <= 0.5:
        warn(
            f"The fitted risk{place} does not tell the groups apart (its AUC is "
            f"{on_risk.auc_interval[0]:.3g}), so its intervals mean little. Check the marker.",
            DataWarning,
        )
    where = f" on the fitted risk{place}"
    results = by_method(
        {c.name: {GLOBAL: optimum_with_warnings(c, on_risk, where)} for c in settings.criteria}
    )
    on_own = Named("method", {c.name: find_optimum(c, on_marker)[0] for c in settings.criteria})
    return GamFit(results, on_own, curve, study, settings.gamma, settings.conf_level)


def _warn_about_methods(
    study: Study, fits: Mapping[str, GamFit], settings: _Settings, with_prevalence: set[str]
) -> None:
    if with_prevalence and (by_value := [c.name for c in settings.criteria if c.needs_finite]):
        warn(
            f"With pop_prev, the intervals of {listing(by_value)} are not those of the population: "
            "such a method reads the values of the restated risk, in a sample that keeps its own "
            "prevalence. Leave pop_prev out, or choose a method that uses only their order.",
            ApproximationWarning,
        )
    by_place = {
        study.describe(level): {c: fit[c.name][GLOBAL] for c in settings.criteria}
        for level, fit in fits.items()
    }
    if settings.ci_fit:
        optimal = [one.optimal_cutoff for optima in by_place.values() for one in optima.values()]
        cautions.warn_about_intervals(optimal, settings.control, bool(with_prevalence))
    if not settings.control.corrected:
        cautions.warn_about_following_r(by_place, with_prevalence)


def _checked_curve(
    sample: Sample, prevalence: float | None, k: int, gamma: float, place: str
) -> RiskCurve:
    n = sample.healthy.size + sample.diseased.size
    if n < k:
        raise InputError(
            f"A curve with k={k} coefficients needs at least {k} subjects, but there are "
            f"{n}{place}. Lower k (to 4 at the least), or use optimal_cutpoints."
        )
    if place and np.ptp(np.concatenate([sample.healthy, sample.diseased])) == 0:
        raise InputError(f"The marker is constant{place}, so it has no curve. Remove that level.")
    curve = fit_risk_curve(sample.healthy, sample.diseased, prevalence=prevalence, k=k, gamma=gamma)
    _warn_if_crowded(sample, curve, place)
    if not curve.converged:
        warn(
            f"The risk curve{place} reached its step limit before it settled. {_SMOOTHER}",
            ConvergenceWarning,
        )
    certain = curve.values[np.abs(curve.log_odds(curve.values) - curve.shift) > _CERTAIN_LOG_ODDS]
    if certain.size:
        warn(
            f"The fitted risk{place} is all but 0 or 1 at {certain.size:,} marker value(s), such "
            f"as {certain[-1]:g}, where the groups do not overlap. Odds ratios and bands mean "
            f"little there, and an interval may rest on very few subjects. {_SMOOTHER}",
            ApproximationWarning,
        )
    return curve


def _warn_if_crowded(sample: Sample, curve: RiskCurve, place: str) -> None:
    """Point out a long tail that leaves most subjects between two of the evenly spaced knots."""
    low, high = np.quantile(np.concatenate([sample.healthy, sample.diseased]), [0.05, 0.95])
    k, values = curve.coefficients.size, curve.values
    # With a small k the curve is stiff by choice, which is not the tail's doing.
    spacing = knot_spacing(values[0], values[-1], max(k, _DEFAULT_K))
    if high - low < spacing and np.count_nonzero((low <= values) & (values <= high)) > 2:
        warn(
            f"90% of the marker{place} lies from {low:g} to {high:g}, but the curve's knots are "
            f"spread evenly from {values[0]:g} to {values[-1]:g}, so it can hardly bend where the "
            "subjects are. Take logarithms of the marker, or check its extreme values.",
            DataWarning,
        )


def _measures(
    counts: Counts, control: CutpointsControl, conf_level: float | None, scale: MarkerScale
) -> MeasuresAcc:
    # DeLong's limits would take the curve as known; GamFit.bootstrap_auc gives the limits.
    auc = (auc_and_variance(counts)[0], math.nan, math.nan)
    return MeasuresAcc(counts, control, conf_level, auc, scale=scale, is_fitted=scale is _RISK)
