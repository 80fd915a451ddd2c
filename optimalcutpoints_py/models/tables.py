"""The frames of a result: the optima of a model, and those of new subjects."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, warn
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.inputs.columns import as_numbers, find_column
from optimalcutpoints_py.inputs.tables import as_table
from optimalcutpoints_py.models.analysis import Analysis, Note, one_each
from optimalcutpoints_py.models.estimates import Columns


def optima_table(
    analysis: Analysis, criteria: Sequence[Criterion]
) -> tuple[pd.DataFrame, list[Note]]:
    """Return a row for each method and optimum of a model without covariates."""
    subjects = analysis.subjects(analysis.examples())
    optima, notes = analysis.solve(criteria, subjects)
    areas, parts = subjects.areas, []
    for name, found in optima.items():
        own = found if found["cutoff"].size else one_each(found, 1)
        order = own["cutoff"].argsort()
        part = {key: values[order] for key, values in own.items() if key != "subject"}
        parts.append(_labelled(name, part, {key: area[0 * order] for key, area in areas.items()}))
    return pd.DataFrame(_stacked(parts)), notes


def subjects_table(
    analysis: Analysis,
    criteria: Sequence[Criterion],
    rows: FloatArray,
    prevalence: FloatArray | None = None,
    limits: bool = True,
) -> tuple[pd.DataFrame, list[Note]]:
    """Return a row for each subject and, within it, each method."""
    distinct, own, positions = distinct_subjects(rows, prevalence)
    subjects = analysis.subjects(distinct, own, limits)
    optima, notes = analysis.solve(criteria, subjects)
    size, usual = len(distinct), analysis.pop_prev or analysis.model.share[0]
    shared = subjects.areas | {"prevalence": np.full(size, usual) if own is None else own}
    # The row after the last stands for the subjects with a missing covariate.
    shared = {name: np.append(values, np.nan) for name, values in shared.items()}
    parts = [_labelled(name, one_each(found, size + 1), shared) for name, found in optima.items()]
    order = (positions[:, None] + (size + 1) * np.arange(len(parts))).ravel()
    table = {name: values[order] for name, values in _stacked(parts).items()}
    outside, warnings = extrapolated(analysis, rows)
    table["extrapolated"] = outside.repeat(len(parts))
    labelled = analysis.labelled(rows.repeat(len(parts), axis=0))
    # A covariate may be called "method" or "AUC".
    named = {f"{name}_covariate" if name in table else name: v for name, v in labelled.items()}
    return pd.DataFrame(named | table), warnings + notes


def distinct_subjects(
    rows: FloatArray, prevalence: FloatArray | None
) -> tuple[FloatArray, FloatArray | None, Indices]:
    """Return the distinct complete rows, their prevalences, and each row's place among them."""
    joined = rows if prevalence is None else np.column_stack([rows, prevalence])
    complete = ~np.isnan(joined).any(axis=1)
    if not complete.any():
        raise InputError("No row of the new data has a value for every covariate.")
    distinct, places = np.unique(joined[complete], axis=0, return_inverse=True)
    positions = np.full(len(rows), len(distinct))
    positions[complete] = places.ravel()
    if missing := np.count_nonzero(~complete):
        warn(f"{missing:,} row(s) lack a covariate, so their results are missing.", DataWarning)
    return distinct[:, : rows.shape[1]], None if prevalence is None else distinct[:, -1], positions


def extrapolated(analysis: Analysis, rows: FloatArray) -> tuple[BoolArray, list[Note]]:
    """Mark the rows that lie beyond the data, and word a warning about them."""
    found = analysis.outside(rows)
    if not found:
        return np.zeros(len(rows), dtype=np.bool_), []
    causes = "; ".join(f"{where.sum():,} row(s) have {text}" for text, where in found.items())
    text = f"The model is extrapolated: {causes}. No data support their cutoffs."
    return np.logical_or.reduce(list(found.values())), [(text, DataWarning)]


def read_prevalences(pop_prev: Any, data: Any, size: int) -> FloatArray | None:
    """Read one prevalence for all new subjects, or one each: values, or a column of ``data``."""
    if pop_prev is None:
        return None
    table = as_table(data) if isinstance(pop_prev, str) else None
    given = [pop_prev] * size if np.isscalar(pop_prev) and table is None else pop_prev
    is_labelled = isinstance(pop_prev, pd.Series) and isinstance(data, pd.DataFrame | pd.Series)
    if is_labelled and not pop_prev.index.equals(data.index):
        raise InputError(
            "pop_prev and the new data have different row labels. Put them in one DataFrame, or "
            "pass .to_numpy() to pair them by position."
        )
    values = as_numbers(find_column("pop_prev", given, table))
    if values.size != size or not ((values > 0) & (values < 1)).all():
        raise InputError(
            f"pop_prev must be above 0 and below 1: one number, or one for each of {size:,} rows."
        )
    return values


def _labelled(method: str, optima: Columns, shared: Columns) -> Columns:
    """Put the method first, and the kind of optimum after the numbers."""
    numbers = {name: values for name, values in optima.items() if name != "optimum"}
    kinds = optima["optimum"]
    return {"method": np.full(kinds.size, method), **numbers, **shared, "optimum": kinds}


def _stacked(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
