"""From a table to validated samples: one marker by level, or several markers by class."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.frozen import Named
from optimalcutpoints_py.core.levels import GLOBAL, level_name
from optimalcutpoints_py.core.samples import Panel, Sample, Study
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.inputs.columns import (
    Column,
    as_numbers,
    as_table,
    check_aligned,
    class_codes,
    find_column,
    position_of,
    warn_of_dropped,
)
from optimalcutpoints_py.inputs.formula import without_formula
from optimalcutpoints_py.inputs.levels import ordered_levels


def read_values(argument: str, values: object, *, finite: bool = False) -> FloatArray:
    """Read one group's marker values into a new array, leaving out missing ones with a warning."""
    column = find_column(argument, values, None)
    numbers = as_numbers(column, finite=finite)
    present = numbers[~np.isnan(numbers)]
    if present.size == 0:
        raise InputError(f"{argument} has no values; every group needs at least one.")
    warn_of_dropped(numbers.size - present.size, numbers.size, [argument])
    return present


def read_study(
    marker: object,
    status: object,
    tag_healthy: object,
    data: object = None,
    covariate: object = None,
    *,
    marker_argument: str = "X",
    finite: bool = False,
) -> Study:
    """Split a marker by status and level. It may be a name, ``"marker ~ status"`` or values."""
    table = as_table(data)
    marker, status = without_formula(marker, status, table)
    columns = [find_column(marker_argument, marker, table), find_column("status", status, table)]
    if covariate is not None:
        columns.append(find_column("categorical_cov", covariate, table))
    check_aligned(columns)
    values = as_numbers(columns[0], finite=finite)
    complete = _complete_rows(~np.isnan(values), columns)
    n_dropped = values.size - int(np.count_nonzero(complete))
    if n_dropped:
        values, columns = values[complete], [column[complete] for column in columns]
    is_healthy = _healthy_rows(columns[1], tag_healthy)
    if covariate is None:
        samples = {GLOBAL: _split(values, is_healthy)}
    else:
        samples = _split_by_level(values, is_healthy, columns[2])
    names = [str(column.name) for column in columns]
    # The copies keep the result from changing when the caller's arrays do.
    used = pd.concat([column.copy().set_axis(columns[0].index) for column in columns], axis=1)
    used.attrs = {}
    covariate_name = None if covariate is None else names[2]
    return Study(Named("level", samples), names[0], names[1], covariate_name, n_dropped, used)


def _complete_rows(has_markers: BoolArray, columns: Sequence[Column]) -> BoolArray:
    complete = has_markers
    for column in columns[1:]:
        complete = complete & column.notna().to_numpy()
    n_complete = int(np.count_nonzero(complete))
    names = [column.name for column in columns]
    if n_complete == 0:
        raise InputError(f"No row has a value in each of {listing(names)}; check the columns.")
    if n_complete < complete.size:
        incomplete = [column.name for column in columns if column.isna().any()]
        warn_of_dropped(complete.size - n_complete, complete.size, incomplete)
    return complete


def _two_classes(status: Column) -> tuple[BoolArray, list[Any]] | None:
    """Code a numeric status of two values as `class_codes` does, without hashing every row."""
    if not (isinstance(status.dtype, np.dtype) and status.dtype.kind in "biuf"):
        return None
    classes = status.to_numpy()
    is_second = classes != classes[0]
    second = classes[is_second.argmax()]
    if not np.array_equal(is_second, classes == second):
        return None
    return is_second, [classes[0].item(), second.item()]


def _healthy_rows(status: Column, tag_healthy: object) -> BoolArray:
    codes, values = _two_classes(status) or class_codes(status)
    healthy = position_of("tag_healthy", tag_healthy, values, status)
    others = values[:healthy] + values[healthy + 1 :]
    if not others:
        raise InputError(
            f"Every {quoted(status.name)} is {quoted(tag_healthy)}, the healthy tag; "
            "the data need diseased subjects too."
        )
    if len(others) > 1:
        warn(
            f"{quoted(status.name)} has {len(values):,} values: {quoted(tag_healthy)} is healthy, "
            f"and {listing(others)} all count as diseased. Recode it if that is not what you mean.",
            DataWarning,
        )
    is_healthy: BoolArray = codes == healthy
    return is_healthy


def _split(values: FloatArray, is_healthy: BoolArray) -> Sample:
    return Sample(values.compress(is_healthy), values.compress(~is_healthy))


def _split_by_level(
    values: FloatArray, is_healthy: BoolArray, covariate: Column
) -> dict[str, Sample]:
    codes, found = class_codes(covariate)
    rows_by_code = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    samples = {}
    for level, code in ordered_levels(covariate, found).items():
        rows = rows_by_code[code]
        samples[level] = sample = _split(values[rows], is_healthy[rows])
        if not (sample.healthy.size and sample.diseased.size):
            raise InputError(
                f"Level {level!r} of {quoted(covariate.name)} has no "
                f"{'diseased' if sample.healthy.size else 'healthy'} subjects. "
                "Merge it with another level or remove its rows."
            )
    return samples


def marker_columns(markers: Any, table: pd.DataFrame | None) -> list[Column]:
    """Find several markers: column names, a DataFrame, a dict or a subjects-by-markers array."""
    if isinstance(markers, str):
        markers = [markers]
    if isinstance(markers, dict):
        markers = as_table(markers)
    if isinstance(markers, pd.DataFrame):
        markers, table = list(markers.columns), markers
    if isinstance(markers, list | tuple):
        _check_rectangular(markers)
    if (table is not None and np.ndim(markers) == 1) or _all_names(markers):
        columns = [find_column("markers", name, table) for name in markers]
    elif np.ndim(markers) == 2:
        matrix = np.asarray(markers)
        columns = [find_column(f"X{j + 1}", matrix[:, j], None) for j in range(matrix.shape[1])]
    else:
        raise InputError(
            "markers must be a list of column names, a DataFrame, or an array with a row per "
            "subject and a column per marker."
        )
    names = [column.name for column in columns]
    if not names or len(set(names)) < len(names):
        raise InputError(
            f"markers must name one or more different columns, not [{listing(names)}]."
        )
    return columns


def _check_rectangular(rows: Sequence[Any]) -> None:
    if len({len(row) if pd.api.types.is_list_like(row) else None for row in rows}) > 1:
        raise InputError("The rows differ in length; give each subject one value per marker.")


def _all_names(markers: object) -> bool:
    return isinstance(markers, list | tuple) and all(isinstance(name, str) for name in markers)


def _complete_panel(
    markers: object, status: object, data: object, finite: bool
) -> tuple[tuple[str, ...], FloatArray, Column, int]:
    table = as_table(data)
    columns = marker_columns(markers, table)
    status_column = find_column("status", status, table)
    check_aligned([*columns, status_column])
    matrix = np.column_stack([as_numbers(column, finite=finite) for column in columns])
    complete = _complete_rows(~np.isnan(matrix[:, 0]), [*columns, status_column])
    names = tuple(str(column.name) for column in columns)
    return names, matrix[complete], status_column[complete], int(np.count_nonzero(~complete))


def read_panel(
    markers: object, status: object, tag_healthy: object, data: object, *, finite: bool = True
) -> Panel:
    """Read several markers of two classes; ``groups`` is (healthy, diseased)."""
    names, matrix, classes, n_dropped = _complete_panel(markers, status, data, finite)
    is_healthy = _healthy_rows(classes, tag_healthy)
    return Panel(names, (matrix[is_healthy], matrix[~is_healthy]), n_dropped)


def read_ordered_panel(
    markers: object, status: object, order: Sequence[object], data: object, *, finite: bool = True
) -> Panel:
    """Read several markers of ordered classes; ``groups`` follows ``order``."""
    names, matrix, classes, n_dropped = _complete_panel(markers, status, data, finite)
    codes, values = class_codes(classes)
    positions = [position_of("order", tag, values, classes) for tag in order]
    if sorted(positions) != list(range(len(values))):
        raise InputError(
            f"order must list each value of {quoted(classes.name)} once: {listing(values)}. "
            "Remove the rows of any class that you do not want."
        )
    return Panel(names, tuple(matrix[codes == position] for position in positions), n_dropped)


def read_new_markers(names: Sequence[str], data: object) -> FloatArray:
    """Read the markers of new subjects, by name from a table or by position from an array."""
    if isinstance(data, np.ndarray | list | tuple):
        if not isinstance(data, np.ndarray):
            _check_rectangular(data)
        columns = marker_columns(np.atleast_2d(np.asarray(data)), None)
        if len(columns) != len(names):
            raise InputError(
                f"Give a column for each of {listing(names)}; the array has {len(columns)}."
            )
    else:
        table = as_table(data)
        columns = marker_columns(list(names), None if table is None else table.rename(columns=str))
    return np.column_stack([as_numbers(column) for column in columns])


def read_new_values(values: object) -> FloatArray:
    """Read new values of one marker, a lone number included; missing ones stay NaN."""
    if isinstance(values, pd.DataFrame) and values.shape[1] > 1:
        raise InputError(
            f"Give the marker's values alone, not a table with {listing(values.columns)}: "
            "select its column."
        )
    values = [values] if np.isscalar(values) or getattr(values, "ndim", None) == 0 else values
    return as_numbers(find_column("values", values, None))


def new_levels(levels: object, n_values: int, known: Sequence[str]) -> dict[str, BoolArray]:
    """Pick the rows of each known level, given one level for all rows or one per row."""
    column = find_column("levels", [levels] * n_values if np.ndim(levels) == 0 else levels, None)  # type: ignore[arg-type]
    if len(column) != n_values:
        raise InputError(f"Give one level, or one per value: {len(column):,} for {n_values:,}.")
    codes, found = class_codes(column)
    rows = {level_name(value): codes == code for code, value in enumerate(found)}
    if unknown := [level for level in rows if level not in known]:
        raise InputError(f"The fit has no level {listing(unknown)}; it has {listing(known)}.")
    return rows
