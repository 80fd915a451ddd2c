"""From a table to validated samples: one marker by level, or several markers by class."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.frozen import Named
from optimalcutpoints_py.core.levels import GLOBAL, level_name
from optimalcutpoints_py.core.precision import rounded
from optimalcutpoints_py.core.samples import Panel, Sample, Study
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.inputs.columns import (
    Column,
    as_matrix,
    check_aligned,
    check_rectangular,
    class_codes,
    find_column,
    find_columns,
    warn_of_dropped,
)
from optimalcutpoints_py.inputs.formula import without_formula
from optimalcutpoints_py.inputs.levels import ordered_levels
from optimalcutpoints_py.inputs.markers import Marker, as_marker, as_new_marker
from optimalcutpoints_py.inputs.rows import Rows, complete_rows
from optimalcutpoints_py.inputs.status import healthy_rows, rows_by_class, swap_hint
from optimalcutpoints_py.inputs.tables import Table, as_table, is_table


def read_group(
    argument: str, values: object, *, finite: bool = False, ordinal: bool = False
) -> Marker:
    """Read one group's marker values into a new array, leaving out missing ones with a warning."""
    marker = as_marker(find_column(argument, values, None), finite=finite, ordinal=ordinal)
    numbers = marker.values
    present = numbers[~np.isnan(numbers)]
    if present.size == 0:
        raise InputError(f"{argument} has no values; every group needs at least one.")
    warn_of_dropped(numbers.size - present.size, numbers.size, [argument])
    return marker._replace(values=present)


def read_groups(
    groups: Mapping[str, object], *, finite: bool = False, ordinal: bool = False
) -> list[Marker]:
    """Read one marker's samples, by argument. They come back in one precision and on one scale."""
    read = [read_group(name, one, finite=finite, ordinal=ordinal) for name, one in groups.items()]
    if len({one.labels for one in read}) > 1:
        raise InputError(f"Give {listing(groups)} the same ordered categories, or all as numbers.")
    precision = min(one.precision for one in read)
    return [Marker(rounded(one.values, precision), one.labels, precision) for one in read]


def marker_and_status(
    marker: object, status: object, table: Table | None, marker_argument: str = "X"
) -> list[Column]:
    """Find the two columns. The marker may be a name, ``"marker ~ status"`` or values."""
    marker, status = without_formula(marker, status, table)
    return [find_column(marker_argument, marker, table), find_column("status", status, table)]


@contextmanager
def pointing_out_swap(marker: Column, status: Column, n_classes: int = 2) -> Iterator[None]:
    """Add to an error that the marker and the status look swapped, if they do."""
    try:
        yield
    except InputError as error:
        if hint := swap_hint(marker, status, n_classes):
            raise InputError(f"{error}{hint}") from None
        raise


def read_study(
    marker: object,
    status: object,
    tag_healthy: object,
    data: object = None,
    covariate: object = None,
    *,
    marker_argument: str = "X",
    finite: bool = False,
    ordinal: bool = True,
    counts: object = None,
    weights: object = None,
) -> Study:
    """Split a marker by status and level; see `as_marker` for ``finite`` and ``ordinal``."""
    table = as_table(data)
    columns = marker_and_status(marker, status, table, marker_argument)
    if covariate is not None:
        columns.append(find_column("categorical_cov", covariate, table))
    rows = complete_rows(columns, table, counts=counts, weights=weights)
    return study_of(rows, tag_healthy, covariate is not None, finite=finite, ordinal=ordinal)[0]


def study_of(
    rows: Rows, tag_healthy: object, by_level: bool, *, finite: bool, ordinal: bool
) -> tuple[Study, BoolArray]:
    """Split rows of a marker, a status and further columns, and mark the healthy rows."""
    with pointing_out_swap(rows.columns[0], rows.columns[1]):
        marker = as_marker(rows.columns[0], finite=finite, ordinal=ordinal)
        is_healthy = healthy_rows(rows.columns[1], tag_healthy, rows.columns[0])
    if by_level:
        samples = _split_by_level(marker.values, is_healthy, rows.weights, rows.columns[2])
    else:
        samples = {GLOBAL: _split(marker.values, is_healthy, rows.weights)}
    names = rows.names
    study = Study(
        Named("level", samples),
        names[0],
        names[1],
        names[2] if by_level else None,
        rows.n_dropped,
        rows.to_frame(),
        rows.design,
        rows.weights_name,
        marker.labels,
    )
    return study, is_healthy


def _split(values: FloatArray, is_healthy: BoolArray, weights: FloatArray | None) -> Sample:
    is_diseased = ~is_healthy
    by_group = None if weights is None else (weights[is_healthy], weights[is_diseased])
    return Sample(values.compress(is_healthy), values.compress(is_diseased), by_group)


def _split_by_level(
    values: FloatArray, is_healthy: BoolArray, weights: FloatArray | None, covariate: Column
) -> dict[str, Sample]:
    codes, found = class_codes(covariate)
    levels = ordered_levels(covariate, found)
    rows_by_code = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    samples = {}
    for level, code in levels.items():
        rows = rows_by_code[code]
        own_weights = None if weights is None else weights[rows]
        samples[level] = sample = _split(values[rows], is_healthy[rows], own_weights)
        if not (sample.healthy.size and sample.diseased.size):
            raise InputError(
                f"Level {level!r} of {quoted(covariate.name)} has no "
                f"{'diseased' if sample.healthy.size else 'healthy'} subjects. "
                "Merge it with another level or remove its rows."
            )
    return samples


def studies_by_level(study: Study) -> dict[str, Study]:
    """Make each level of a covariate a study of its own."""
    if study.covariate_name is None:
        return {GLOBAL: study}
    data = study.data
    codes, found = class_codes(data.iloc[:, 2])
    code_of = {level_name(value): code for code, value in enumerate(found)}
    return {
        level: replace(
            study,
            samples=Named("level", {GLOBAL: sample}),
            covariate_name=None,
            n_dropped=0,
            data=data[codes == code_of[level]],
        )
        for level, sample in study.samples.items()
    }


def read_panel(
    markers: object,
    status: object,
    tag_healthy: object,
    data: object,
    *,
    finite: bool = True,
    ordinal: bool = True,
    counts: object = None,
    weights: object = None,
) -> Panel:
    """Read several markers of two classes; ``groups`` is (healthy, diseased)."""
    rows = _panel_rows(markers, status, data, counts, weights)
    read = [as_marker(column, finite=finite, ordinal=ordinal) for column in rows.columns[:-1]]
    is_healthy = healthy_rows(rows.columns[-1], tag_healthy)
    return panel_of(rows, read, [is_healthy, ~is_healthy])


def read_ordered_panel(
    markers: object, status: object, order: Sequence[object], data: object
) -> Panel:
    """Read several markers of ordered classes; ``groups`` follows ``order``."""
    rows = _panel_rows(markers, status, data, None, None)
    read = [as_marker(column, finite=True) for column in rows.columns[:-1]]
    return panel_of(rows, read, rows_by_class(rows.columns[-1], order))


def _panel_rows(
    markers: object, status: object, data: object, counts: object, weights: object
) -> Rows:
    table = as_table(data)
    columns = [*find_columns("markers", markers, table), find_column("status", status, table)]
    if len(columns[0]) < len(columns[-1]) == len(columns) - 1:
        raise InputError(
            f"markers has {len(columns[0]):,} rows and a column for each of {len(columns[-1]):,} "
            "subjects. Give a row per subject, as numpy.column_stack does."
        )
    return complete_rows(columns, table, counts=counts, weights=weights)


def panel_of(rows: Rows, markers: Sequence[Marker], classes: Sequence[BoolArray]) -> Panel:
    """Split the markers, which were read from the first columns of ``rows``, by class."""
    matrix = np.column_stack([marker.values for marker in markers])
    return Panel(
        tuple(rows.names[: len(markers)]),
        tuple(matrix[where] for where in classes),
        rows.n_dropped,
        None if rows.weights is None else tuple(rows.weights[where] for where in classes),
        rows.design,
        rows.weights_name,
        tuple(marker.labels for marker in markers),
        tuple(marker.precision for marker in markers),
    )


def new_columns(names: Sequence[str], data: object) -> list[Column]:
    """Find new subjects' columns: by name in a table, or by position in an array."""
    if isinstance(data, np.ndarray | list | tuple) and not is_table(data):
        if not isinstance(data, np.ndarray):
            check_rectangular(data)
        columns = find_columns("markers", np.atleast_2d(as_matrix(data)), None)
        if len(columns) != len(names):
            raise InputError(
                f"Give a column for each of {listing(names)}; the array has {len(columns)}."
            )
        return columns
    table = as_table(data)
    by_text = {} if table is None else {str(name): name for name in table.columns}
    return [find_column("data", by_text.get(name, name), table) for name in names]


def read_new_markers(names: Sequence[str], data: object) -> FloatArray:
    """Read the markers of new subjects, as a matrix in which missing values are NaN."""
    return np.column_stack([as_new_marker(c, None).values for c in new_columns(names, data)])


def new_column(values: object) -> Column:
    """Find new values of one marker, a lone one included."""
    is_lone = np.isscalar(values) or getattr(values, "ndim", None) == 0
    lone = values[()] if is_lone and isinstance(values, np.ndarray) else values
    return find_column("values", [lone] if is_lone else values, None)


def read_new_marker(values: object, labels: Sequence[str] | None = None) -> Marker:
    """Read new values of one marker, with their precision."""
    return as_new_marker(new_column(values), labels)


def new_levels(levels: object, marker: Column, known: Sequence[str]) -> dict[str, BoolArray]:
    """Pick the rows of each known level, given one level for all rows or one per row."""
    n_values = len(marker)
    is_lone = isinstance(levels, str) or not hasattr(levels, "__len__")
    is_lone = is_lone or getattr(levels, "ndim", None) == 0
    column = find_column("levels", [levels] * n_values if is_lone else levels, None)
    if len(column) != n_values:
        raise InputError(f"Give one level, or one per value: {len(column):,} for {n_values:,}.")
    check_aligned([marker, column])
    codes, found = class_codes(column)
    rows = {level_name(value): codes == code for code, value in enumerate(found)}
    if unknown := [level for level in rows if level not in known]:
        raise InputError(f"The fit has no level {listing(unknown)}; it has {listing(known)}.")
    return rows
