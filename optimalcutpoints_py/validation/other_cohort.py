"""A fit's rules, and another cohort read as the fit's own data were."""

from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.by_method import chosen_methods
from optimalcutpoints_py.core.errors import DataWarning, InputError, NoCutoffWarning, listing, warn
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.result import CutpointsFit
from optimalcutpoints_py.inputs.columns import class_codes, find_column
from optimalcutpoints_py.inputs.markers import as_marker, as_new_marker
from optimalcutpoints_py.inputs.rows import complete_rows
from optimalcutpoints_py.inputs.samples import marker_and_status, study_of
from optimalcutpoints_py.inputs.tables import as_table, is_table


def read_like(
    fitted: Study,
    X: Any,
    status: object,
    tag_healthy: object,
    data: object,
    covariate: object,
    counts: object,
    weights: object,
) -> Study:
    """Read another cohort. What is not given has the name or the value that it had in the fit."""
    if data is None and is_table(X):
        X, data = None, X
    table = as_table(data)
    if table is None and X is None:
        raise InputError(
            "Give the other cohort as data=. For the accuracy to expect from the fit's own data, "
            "use bootstrap_cutpoints."
        )
    names = fitted.data.columns
    X = names[0] if X is None else X
    if status is None and not (isinstance(X, str) and "~" in X and X != names[0]):
        status = names[1]
    if fitted.covariate_name is not None and covariate is None:
        covariate = names[2]
    if fitted.weights_name is not None and counts is None and weights is None:
        kind = "counts" if fitted.design == "sample" else "weights"
        if table is not None and names[-1] in table.columns:
            counts, weights = (names[-1], None) if kind == "counts" else (None, names[-1])
        else:
            warn(
                f"The fit has {kind}, but this cohort has no column {names[-1]!r}, so each of its "
                f"rows counts as one subject. If it has {kind} too, pass them as {kind}=.",
                DataWarning,
            )
    columns = marker_and_status(X, status, table)
    if (labels := fitted.marker_labels) is not None:
        codes = np.nan_to_num(as_new_marker(columns[0], labels).values).astype(np.intp) - 1
        grades = pd.Categorical.from_codes(codes, pd.Index(labels), ordered=True)
        regraded = pd.Series(grades, columns[0].index, name=columns[0].name)
        regraded.attrs = columns[0].attrs
        columns[0] = regraded
    if covariate is not None:
        columns.append(find_column("categorical_cov", covariate, table))
    rows = complete_rows(columns, table, counts=counts, weights=weights)
    tag = _healthy_tag(fitted) if tag_healthy is None else tag_healthy
    return study_of(rows, tag, covariate is not None, finite=False, ordinal=labels is not None)[0]


def _healthy_tag(study: Study) -> object:
    """Find the status whose rows are the study's healthy sample; a study does not keep its tag."""
    data, samples = study.data, study.samples.values()
    rows = [as_marker(data.iloc[:, 0]).values]
    healthy = [np.concatenate([sample.healthy for sample in samples])]
    if study.weights_name is not None:
        rows.append(as_marker(data.iloc[:, -1]).values)
        healthy.append(np.concatenate([s.weights[0] for s in samples if s.weights is not None]))

    def in_order(columns: list[FloatArray]) -> FloatArray:
        return np.array(columns)[:, np.lexsort(columns)]

    codes, tags = class_codes(data.iloc[:, 1])
    found = [
        tags[code]
        for code in np.flatnonzero(np.bincount(codes) == healthy[0].size)
        if np.array_equal(in_order([each[codes == code] for each in rows]), in_order(healthy))
    ]
    if len(found) != 1:
        raise InputError(
            f"Give tag_healthy: the fit does not tell which of {listing(tags)} it was."
        )
    return found[0]


def warn_of_own_prevalence(fit: CutpointsFit) -> None:
    """Point out that the ``pop_prev`` of a fit, if it had one, does not pass to another cohort."""
    curves = (one.measures_acc.counts for one in fit[fit.methods[0]].values())
    if not all(np.isclose(curve.prevalence, curve.n_diseased / curve.n) for curve in curves):
        warn(
            "The fit has a pop_prev, but these predictive values use this cohort's own share of "
            "diseased. If that is not its population's prevalence, pass pop_prev here too.",
            DataWarning,
        )


def rules_of(
    fit: CutpointsFit, method: object, study: Study
) -> tuple[dict[str, FloatArray], dict[str, tuple[str, ...]]]:
    """Return the cutoffs for each of the study's levels, and the method behind each."""
    methods, by_level = chosen_methods(fit, method), fit.study.covariate_name is not None
    if by_level and (unknown := [level for level in study.samples if level not in fit.levels]):
        raise InputError(
            f"The fit has no rule for the level {listing(unknown)}; it has {listing(fit.levels)}. "
            "Leave those rows out."
        )
    cutoffs, names = {}, {}
    for level in study.samples:
        own = level if by_level else fit.levels[0]
        found = {name: fit[name][own].optimal_cutoff.cutoff for name in methods}
        if empty := [name for name in methods if not found[name].size]:
            place = fit.study.describe(own)
            warn(f"{listing(empty)} has no cutoff{place} to validate.", NoCutoffWarning)
        cutoffs[level] = np.concatenate(list(found.values()))
        names[level] = tuple(name for name in methods for _ in found[name])
    return cutoffs, names
