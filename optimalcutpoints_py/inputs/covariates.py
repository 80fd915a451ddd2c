"""The covariates of a model, continuous or categorical, for fitting and for new subjects."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import one_or_more
from optimalcutpoints_py.core.samples import Covariate, Study
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.columns import (
    Column,
    as_numbers,
    class_codes,
    find_column,
    find_columns,
)
from optimalcutpoints_py.inputs.containers import is_arrow
from optimalcutpoints_py.inputs.levels import ordered_levels
from optimalcutpoints_py.inputs.markers import positions_among
from optimalcutpoints_py.inputs.rows import complete_rows
from optimalcutpoints_py.inputs.samples import marker_and_status, new_columns, study_of
from optimalcutpoints_py.inputs.tables import Table, as_table, is_table


class CovariateStudy(NamedTuple):
    """A study of one level, and a subjects-by-covariates matrix for each of its two groups."""

    study: Study
    covariates: tuple[Covariate, ...]
    healthy: FloatArray
    diseased: FloatArray


def read_with_covariates(
    marker: object,
    status: object,
    tag_healthy: object,
    data: object,
    covariates: object,
    *,
    finite: bool = True,
    counts: object = None,
    weights: object = None,
) -> CovariateStudy:
    """Read a marker, a status and covariates: names, a table, a matrix, or one's values."""
    table = as_table(data)
    columns = [*marker_and_status(marker, status, table), *_find_covariates(covariates, table)]
    rows = complete_rows(columns, table, counts=counts, weights=weights)
    study, is_healthy = study_of(rows, tag_healthy, False, finite=finite, ordinal=True)
    described = tuple(map(_describe, rows.columns[2:]))
    matrix = _matrix(described, rows.columns[2:])
    return CovariateStudy(study, described, matrix[is_healthy], matrix[~is_healthy])


def read_new_covariates(covariates: Sequence[Covariate], data: object) -> FloatArray:
    """Read new subjects' covariates as `read_with_covariates` did; missing values are NaN."""
    if isinstance(data, dict) and all(map(np.isscalar, data.values())):
        data = {name: [value] for name, value in data.items()}
    elif len(covariates) == 1 and not is_table(data) and np.ndim(data) < 2:  # type: ignore[arg-type]
        data = {covariates[0].name: [data] if np.isscalar(data) else data}
    return _matrix(covariates, new_columns([each.name for each in covariates], data))


def _find_covariates(covariates: object, table: Table | None) -> list[Column]:
    known = () if table is None else table.columns
    if not is_table(covariates) and _is_short_array(covariates, len(known)):
        items = one_or_more("covariate", covariates)
        covariates = items if all(isinstance(c, str) and c in known for c in items) else covariates
    if isinstance(covariates, list | tuple | pd.Index):
        are_rows = any(map(pd.api.types.is_list_like, covariates))
        # Names do not repeat; the labels of a categorical covariate do.
        are_names = not are_rows and len(set(covariates)) == len(covariates)
        are_names = are_names and all(isinstance(c, str) or c in known for c in covariates)
        are_several = are_rows or are_names
    else:
        are_several = (
            isinstance(covariates, str)
            or is_table(covariates)
            or getattr(covariates, "ndim", 1) == 2
        )
    if are_several:
        return find_columns("covariates", covariates, table)
    return [find_column("covariates", covariates, table)]


def _is_short_array(values: Any, most: int) -> bool:
    is_array = len(getattr(values, "shape", ())) == 1 or is_arrow(values, "Array", "ChunkedArray")
    return is_array and 0 < len(values) <= most


def _describe(column: Column) -> Covariate:
    """Text, booleans and declared categories are categorical, as in R; numbers are continuous."""
    kind = pd.api.types.infer_dtype(column)
    if kind not in ("categorical", "string", "boolean"):
        return Covariate(str(column.name))
    return Covariate(str(column.name), tuple(ordered_levels(column, class_codes(column)[1])))


def _matrix(covariates: Sequence[Covariate], columns: Sequence[Column]) -> FloatArray:
    return np.column_stack(
        [
            as_numbers(column, finite=True)
            if covariate.levels is None
            else positions_among(column, covariate.levels)
            for covariate, column in zip(covariates, columns, strict=True)
        ]
    )
