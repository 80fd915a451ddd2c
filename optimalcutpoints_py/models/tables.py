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
from optimalcutpoints_py.models.analysis import Analysis, Note, one_each, with_covariates


def optima_table(
    analysis: Analysis, criteria: Sequence[Criterion]
) -> tuple[pd.DataFrame, list[Note]]:
    """Return a row for each method and optimum of a model without covariates."""
    rows = analysis.examples()
    optima, notes = analysis.solve(criteria, rows)
    parts = [
        (found.drop(columns="subject") if len(found) else one_each(found, 1)).assign(method=name)
        for name, found in optima.items()
    ]
    table = pd.concat(parts, ignore_index=True).sort_values("cutoff")
    order = table["method"].map(list(optima).index).argsort(kind="stable")
    areas = {name: area[0] for name, area in analysis.subjects(rows, None, True).areas().items()}
    return _ordered(table.iloc[order].assign(**areas).reset_index(drop=True)), notes


def subjects_table(
    analysis: Analysis,
    criteria: Sequence[Criterion],
    rows: FloatArray,
    prevalence: FloatArray | None = None,
    limits: bool = True,
) -> tuple[pd.DataFrame, list[Note]]:
    """Return a row for each subject and, within it, each method."""
    distinct, own, positions = distinct_subjects(rows, prevalence)
    optima, notes = analysis.solve(criteria, distinct, own, limits)
    shared = analysis.subjects(distinct, own, limits).areas()
    size, usual = len(distinct), analysis.pop_prev or analysis.model.share[0]
    shared["prevalence"] = np.full(size, usual) if own is None else own
    # The row after the last stands for the subjects with a missing covariate.
    parts = [
        pd.concat([one_each(found, size + 1), pd.DataFrame(shared)], axis=1).assign(method=name)
        for name, found in optima.items()
    ]
    order = (positions[:, None] + (size + 1) * np.arange(len(parts))).ravel()
    table = pd.concat(parts, ignore_index=True).iloc[order].reset_index(drop=True)
    outside, warnings = extrapolated(analysis, rows)
    table = _ordered(table).assign(extrapolated=outside.repeat(len(parts)))
    labelled = analysis.labelled(rows.repeat(len(parts), axis=0))
    return with_covariates(labelled, table), warnings + notes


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
    values = as_numbers(find_column("pop_prev", given, table))
    if values.size != size or not ((values > 0) & (values < 1)).all():
        raise InputError(
            f"pop_prev must be above 0 and below 1: one number, or one for each of {size:,} rows."
        )
    return values


def _ordered(table: pd.DataFrame) -> pd.DataFrame:
    """Put the method first, and the kind of optimum after the numbers."""
    middle = [name for name in table if name not in ("method", "optimum")]
    return table[["method", *middle, "optimum"]]
