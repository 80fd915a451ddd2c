"""`accuracy_at`: the accuracy measures at cutoffs that the user chose."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    check_direction,
    check_probability,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.auc import auc_interval
from optimalcutpoints_py.core.counts import Counts, counts_at
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.levels import GLOBAL, level_name
from optimalcutpoints_py.core.precision import DOUBLE, as_observed, precision_of
from optimalcutpoints_py.core.rules import marker_scale
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints import cautions
from optimalcutpoints_py.cutpoints.control import CutpointsControl, as_control
from optimalcutpoints_py.cutpoints.idle_options import warn_of_idle_options
from optimalcutpoints_py.cutpoints.measures import (
    MeasuresAcc,
    OptimalCutoff,
    textbook_control,
)
from optimalcutpoints_py.cutpoints.prevalence import prevalence_by_level
from optimalcutpoints_py.cutpoints.result import CutpointsFit
from optimalcutpoints_py.inputs.columns import as_numbers, find_column
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.samples import read_study
from optimalcutpoints_py.validation.accuracy_result import CutoffAccuracy
from optimalcutpoints_py.validation.other_cohort import read_like, rules_of, warn_of_own_prevalence

# Stored results name the class by this module.
__all__ = ["CutoffAccuracy", "accuracy_at"]


@formula_skips_status
@suggests_arguments
def accuracy_at(
    cutoff: Any,
    X: Any = None,
    status: Any = None,
    tag_healthy: Any = None,
    data: Any = None,
    *,
    direction: str | None = None,
    categorical_cov: Any = None,
    pop_prev: Any = None,
    control: CutpointsControl | Mapping[str, Any] | None = None,
    conf_level: float | None = None,
    counts: Any = None,
    weights: Any = None,
    method: Any = None,
) -> CutoffAccuracy:
    """Give the accuracy measures, with textbook intervals, at your cutoffs or at a fit's.

    The intervals assume that these data did not choose the cutoff. If they did, use
    `bootstrap_cutpoints`.

    Parameters
    ----------
    cutoff : float, list of float, a dict of either by level, or CutpointsFit
        The cutoffs, which need not be observed values. A value equal to one is positive. An
        ordered marker's are names. Given a fit, its rules are validated in another cohort.
    X, status, tag_healthy, data, direction, categorical_cov, pop_prev, conf_level, counts, weights
        As in `optimal_cutpoints`. A fit supplies its own column names, healthy tag, direction,
        ``control`` and ``conf_level``, but not its prevalence.
    method : str or list of str, optional
        Which of a fit's rules to validate. The default is all, tied optima included.
    control : optional
        Its ``ci_SeSp``, ``ci_PV`` and ``ci_DLR`` choose the intervals, always in their
        ``corrected`` form. With ``pop_prev`` the predictive values are not proportions of the
        sample, so ``ci_PV="Exact"`` gives way to ``"Transformed"``.

    Returns
    -------
    CutoffAccuracy
        ``result[level]`` holds ``cutoff``, ``Se``, ``Sp``, ...; the level is ``"Global"`` with
        no covariate.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies:
    new contributions and software development. PhD thesis, chapter 5.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> accuracy_at([30, 40], "elas", "status", 0, load_dataset("elas"))["Global"].Se.round(3)
       Value     ll     ul
    0  0.802  0.708  0.876
    1  0.594  0.489  0.693
    """
    methods, columns = None, (X, status, tag_healthy, data, categorical_cov)
    if control is not None:
        warn_of_idle_options(as_control(control), ["given cutoffs"], True)
    if isinstance(cutoff, CutpointsFit):
        fit, side = cutoff, cutoff.direction
        if direction is not None and check_direction(direction) != side:
            raise InputError(f"The fit's rule has the direction {side!r}; leave direction out.")
        study = read_like(fit.study, *columns, counts, weights)
        cutoffs, methods = rules_of(fit, method, study)
        if pop_prev is None:
            warn_of_own_prevalence(fit)
        precision = fit.study.precision
        control = fit.control if control is None else control
        conf_level = fit.conf_level if conf_level is None else conf_level
    else:
        if isinstance(cutoff, Frozen):
            raise InputError(
                f"accuracy_at takes cutoffs or the whole result of optimal_cutpoints, not a "
                f"{type(cutoff).__name__}. Pass its cutoffs as numbers."
            )
        if method is not None:
            raise InputError("method chooses among a fit's rules; leave it out with plain cutoffs.")
        study = read_study(*columns, counts=counts, weights=weights)
        side = check_direction("<" if direction is None else direction)
        cutoffs, precision = _cutoffs_by_level(cutoff, study)
    conf_level = check_probability("conf_level", 0.95 if conf_level is None else conf_level)
    prevalences = prevalence_by_level(pop_prev, list(study.samples))
    has_prevalence = {level: value is not None for level, value in prevalences.items()}
    textbook = {
        own: textbook_control(as_control(control), own) for own in {*has_prevalence.values()}
    }

    curves, results, scale = {}, {}, marker_scale(study)
    for level in study.samples:
        place, options = study.describe(level), textbook[has_prevalence[level]]
        curves[level] = curve = study.count(level, side, prevalences[level])
        area = auc_interval(curve, conf_level)
        cautions.warn_about_marker(MeasuresAcc(curve, options, None, area), place)
        comparable = study.at_precision(as_observed(cutoffs[level], curve.cutoffs, precision))
        if study.marker_labels is None:
            _warn_if_outside(comparable, curve, place)
        at_cutoffs = replace(counts_at(curve, comparable), cutoffs=cutoffs[level])
        own_scale = replace(scale, precision=min(precision, scale.precision))
        results[level] = OptimalCutoff(at_cutoffs, options, conf_level, scale=own_scale)
    # The textbook's options suit each level's prevalence, so there is no misfit to point out.
    places = [study.describe(level) for level in results]
    cautions.warn_about_intervals(results.values(), options, False, places)
    return CutoffAccuracy(
        Named("level", results),
        Named("level", curves),
        side,
        conf_level,
        study.n_dropped,
        study.marker_name,
        study.covariate_name,
        methods,
    )


def _cutoffs_by_level(cutoff: object, study: Study) -> tuple[dict[str, FloatArray], int]:
    """Return each level's cutoffs, and the precision in which they were given."""
    given = _by_level(cutoff, list(study.samples))
    read = {level: _read_cutoffs(own, study.marker_labels) for level, own in given.items()}
    return {level: own[0] for level, own in read.items()}, min(own[1] for own in read.values())


def _by_level(cutoff: object, levels: Sequence[str]) -> dict[str, object]:
    if isinstance(cutoff, pd.Series) and _is_by_level(cutoff.index, levels):
        cutoff = {name: cutoff.loc[[name]] for name in cutoff.index}
    if not isinstance(cutoff, Mapping):
        return dict.fromkeys(levels, cutoff)
    named = {level_name(level): value for level, value in cutoff.items()}
    if set(named) != set(levels):
        advice = (
            "Give plain numbers, or set categorical_cov." if levels == [GLOBAL] else "Name each."
        )
        raise InputError(
            f"The cutoffs are for the levels {listing(named)}, but the data have "
            f"{listing(levels)}. {advice}"
        )
    return {level: named[level] for level in levels}


def _is_by_level(labels: "pd.Index[Any]", levels: Sequence[str]) -> bool:
    """Tell a Series indexed by level from a column of cutoffs with its row labels."""
    if isinstance(labels, pd.RangeIndex):
        return False
    names = set(map(level_name, labels))
    return names == set(levels) if labels.dtype.kind in "iu" else bool(names & set(levels))


def _read_cutoffs(cutoff: object, labels: Sequence[str] | None) -> tuple[FloatArray, int]:
    items = one_or_more("cutoff", cutoff)
    if labels is not None:
        return np.array([_position(item, labels) for item in items]), DOUBLE
    wrong = [x for x in items if np.ndim(x) or isinstance(x, str | bool | np.bool_) or pd.isna(x)]  # type: ignore[arg-type]
    if wrong:
        raise InputError(
            f"cutoff, the first argument, must be one or more numbers, but has {listing(wrong)}."
        )
    column = find_column("cutoff", cutoff if hasattr(cutoff, "to_numpy") else items, None)
    kinds = [getattr(each, "dtype", np.dtype(float)) for each in (column, *items)]
    return as_numbers(column), min(map(precision_of, kinds))


def _position(cutoff: object, labels: Sequence[str]) -> float:
    """Read an ordered marker's cutoff: a name, or a position from 1 as a fit holds it."""
    name, positions = level_name(cutoff), range(1, len(labels) + 1)
    meanings = {position for position in positions if labels[position - 1] == name}
    if not isinstance(cutoff, str):
        meanings |= {position for position in positions if str(position) == name}
    if len(meanings) != 1:
        raise InputError(
            f"The marker is an ordered category, so give the cutoff {quoted(cutoff)} as the text "
            f"of one of {listing(labels, limit=30)}."
        )
    return float(meanings.pop())


def _warn_if_outside(cutoffs: FloatArray, counts: Counts, place: str) -> None:
    lowest, highest = counts.cutoffs[[0, -1]]
    if (outside := cutoffs[(cutoffs < lowest) | (cutoffs > highest)]).size:
        warn(
            f"The marker runs from {lowest:g} to {highest:g}{place}, so at {listing(outside)} "
            "every subject has the same result. Check the cutoff's unit.",
            DataWarning,
        )
