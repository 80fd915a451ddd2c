"""One column of the user's table: finding it, and reading it as numbers or as classes."""

import contextlib
import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import suggestion
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray, IntArray
from optimalcutpoints_py.inputs.containers import is_arrow, plain_column
from optimalcutpoints_py.inputs.tables import Table, as_table, is_table

if TYPE_CHECKING:
    Column: TypeAlias = pd.Series[Any]
else:
    Column = pd.Series
_LARGEST_EXACT_INTEGER = 2**53
_BY_POSITION = "by_position"  # marks a column that came without row labels


def find_column(argument: str, source: object, table: Table | None) -> Column:
    """Return the plain column that ``source`` names, or whose values it holds."""
    if source is None:
        raise InputError(f"{argument} is required: give a column name or the values.")
    if isinstance(source, str | numbers.Integral):
        if table is None:
            raise InputError(
                f"{argument}={quoted(source)} names a column, so data= is required; "
                "or pass the values themselves."
            )
        return _named_column(argument, source, table)
    if table is not None and _all_names(source) and _lists_own_columns(source, table):
        several = " For several markers, use cutpoint_table." * (argument in ("X", "marker"))
        raise InputError(f"{argument} takes one column's name, not a list of names.{several}")
    if is_table(source) and not isinstance(source, Mapping):
        return _only_column(argument, source)
    column = plain_column(argument, source)
    if not isinstance(column.name, str):
        column = pd.Series(column, name=argument, copy=False)
    if not isinstance(source, pd.Series):
        column.attrs[_BY_POSITION] = True
    return column


def _lists_own_columns(names: Any, table: Table) -> bool:
    """Tell names of columns from a text for each row, which might happen to be such names."""
    if not (names and all(name in table.columns for name in names)):
        return False
    return len(names) != len(table[names[0]])


def _named_column(argument: str, name: Any, table: Table) -> Column:
    if name not in table.columns:
        is_in_index = isinstance(table, pd.DataFrame) and name in table.index.names
        raise InputError(
            f"{argument}: the data have no column {quoted(name)}.{suggestion(name, table.columns)}"
            f" The columns are {listing(table.columns, limit=30)}."
            + " It is in the index: pass data.reset_index()."
            * is_in_index
        )
    if not isinstance(table.columns.get_loc(name), numbers.Integral):
        raise InputError(f"The data have several columns named {quoted(name)}; rename them.")
    return plain_column(argument, table[name])


def _only_column(argument: str, source: object) -> Column:
    """Take a table of one column for that column's values, paired by position."""
    table = as_table(source)
    names = [] if table is None else list(table.columns)
    if table is None or len(names) != 1:
        raise InputError(
            f"{argument} must be a column name or one value per subject, not a table with "
            f"{listing(names)}: select its column."
        )
    column = find_column(argument, table[names[0]], None).reset_index(drop=True)
    column.attrs[_BY_POSITION] = True
    return column


def find_columns(argument: str, sources: Any, table: Table | None) -> list[Column]:
    """Find several columns: their names, a table of them or a subjects-by-columns array."""
    if isinstance(sources, str):
        sources = [sources]
    elif is_arrow(sources, "Array", "ChunkedArray"):
        sources = sources.to_pylist()
    if is_table(sources) and (own := as_table(sources)) is not None:
        columns = [_named_column(argument, name, own) for name in own.columns]
    elif _lists_columns(sources):
        columns = [find_column(f"X{j}", source, table) for j, source in enumerate(sources, 1)]
    else:
        if isinstance(sources, list | tuple):
            check_rectangular(sources)
        if (table is not None and np.ndim(sources) == 1) or _all_names(sources):
            columns = [find_column(argument, name, table) for name in sources]
        elif np.ndim(sources) == 2:
            matrix = as_matrix(sources)
            columns = [find_column(f"X{j + 1}", matrix[:, j], None) for j in range(matrix.shape[1])]
        else:
            raise InputError(
                f"{argument} must be a list of column names, a DataFrame, or an array with a row "
                f"per subject and a column per {argument.removesuffix('s')}."
            )
    names = [column.name for column in columns]
    if not names or len(set(names)) < len(names):
        raise InputError(
            f"{argument} must name one or more different columns, not [{listing(names)}]."
        )
    return columns


def as_matrix(rows: Any) -> AnyArray:
    """Return rows as an array that keeps a mask, and the type of each item of a list."""
    if isinstance(rows, np.ma.MaskedArray):
        return rows
    return np.asarray(rows, dtype=object if isinstance(rows, Sequence) else None)


def check_rectangular(rows: Sequence[Any]) -> None:
    """Refuse a list of rows of unequal lengths."""
    if len({len(row) if pd.api.types.is_list_like(row) else None for row in rows}) > 1:
        raise InputError("The rows differ in length; give each subject one value per marker.")


def _lists_columns(sources: object) -> bool:
    """Tell ``[data["a"], data["b"]]``, perhaps with names among them, from a list of rows."""
    if not isinstance(sources, list | tuple):
        return False
    given = [source for source in sources if not isinstance(source, str)]
    return bool(given) and all(hasattr(s, "to_numpy") and len(s) > len(sources) for s in given)


def _all_names(sources: object) -> bool:
    return isinstance(sources, list | tuple) and all(isinstance(name, str) for name in sources)


def check_aligned(columns: Sequence[Column]) -> None:
    """Rows are paired by position, so lengths must agree and so must any row labels."""
    first = columns[0]
    for other in columns[1:]:
        if len(other) != len(first):
            raise InputError(
                f"{quoted(first.name)} has {len(first):,} values but {quoted(other.name)} has "
                f"{len(other):,}; give one of each per subject."
            )
    labelled = [c for c in columns if _BY_POSITION not in c.attrs]
    for other in labelled[1:]:
        if not other.index.equals(labelled[0].index):
            raise InputError(
                f"{quoted(labelled[0].name)} and {quoted(other.name)} have different row labels. "
                "Put them in one DataFrame, or pass .to_numpy() to pair them by position."
            )


def rows_listing(column: Column, where: BoolArray) -> str:
    """Name the first few rows picked by ``where``, with their values."""
    positions = np.flatnonzero(where)
    shown = ", ".join(
        f"row {quoted(column.index[i])}: {quoted(column.iloc[i])}" for i in positions[:5]
    )
    return shown if positions.size <= 5 else f"{shown} and {positions.size - 5:,} more"


def as_numbers(column: Column, *, finite: bool = False) -> FloatArray:
    """Read numbers; NaN is missing. The result may share memory with the caller's data."""
    column = plain_column(str(column.name), column)
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if column.dtype.kind in "mMc":
        raise InputError(f"{quoted(column.name)} holds {column.dtype} values; give real numbers.")
    parsed = column if column.dtype.kind in "biuf" else _parsed(column)
    if isinstance(parsed.dtype, np.dtype):
        values: FloatArray = parsed.to_numpy(dtype=np.float64)
    else:
        values = parsed.to_numpy(dtype=np.float64, na_value=np.nan)
    if column.dtype.kind != "f" and _has_huge_integers(column, values):
        raise InputError(
            f"{quoted(column.name)} holds integers beyond 2**53, which floating point would "
            "merge; subtract a constant or rescale them."
        )
    if finite and (infinite := np.isinf(values)).any():
        raise InputError(
            f"{quoted(column.name)} is infinite in {rows_listing(column, infinite)}. "
            "This analysis needs finite values: replace or remove those rows."
        )
    return values


def _has_huge_integers(column: Column, values: FloatArray) -> bool:
    huge = np.abs(values) >= _LARGEST_EXACT_INTEGER
    return bool(huge.any()) and any(
        isinstance(value, numbers.Integral) and abs(int(value)) > _LARGEST_EXACT_INTEGER
        for value in column[huge]
    )


def as_times(column: Column) -> FloatArray:
    """Read finite lengths of time: numbers as they are, and durations in days."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = plain_column(str(column.name), column.astype(object))
    if column.dtype.kind == "M":
        raise InputError(
            f"{quoted(column.name)} holds dates; subtract each subject's starting date."
        )
    if column.dtype.kind == "m":
        return np.asarray(column.to_numpy() / np.timedelta64(1, "D"), dtype=np.float64)
    return as_numbers(column, finite=True)


def number_or_none(value: object) -> float | None:
    """Read a number, or a text that spells one."""
    is_text = isinstance(value, str) and "_" not in value
    if is_text or isinstance(value, numbers.Real | Decimal | np.bool_):
        with contextlib.suppress(ValueError, OverflowError):
            return float(value)  # type: ignore[arg-type]
    return None


def _parsed(column: Column) -> Column:
    present = column.notna().to_numpy()
    parsed: Column = pd.Series(
        [number_or_none(value) for value in column], index=column.index, dtype=np.float64
    )
    if (text := present & parsed.isna().to_numpy()).any():
        raise InputError(
            f"{quoted(column.name)} must be numeric, but has {rows_listing(column, text)}. "
            "Replace these with numbers, or make them missing to leave the rows out."
        )
    parsed.name = column.name
    return parsed


def class_codes(column: Column) -> tuple[IntArray, list[Any]]:
    """Number the distinct values of a column in order of appearance; -1 is missing."""
    try:
        codes, values = pd.factorize(column.astype(float) if column.dtype == np.float16 else column)
    except TypeError as error:
        raise InputError(f"{quoted(column.name)} must hold one plain value a row.") from error
    found = list(values)
    if column.dtype in (np.float16, np.float32):
        found = [_as_written(column.dtype.type(value)) for value in found]
    return codes.astype(np.int64, copy=False), found


def _as_written(label: Any) -> Any:
    """Return the double that a coarser float stands for: 0.1, and not 0.100000001."""
    return float(str(label)) if isinstance(label, np.float16 | np.float32) else label


def position_of(argument: str, tag: Any, values: Sequence[Any], column: Column) -> int:
    """Find a class label among a column's values; the string "0" is not the number 0."""
    tag = _as_written(tag)
    if np.ndim(tag) == 0 and not pd.isna(tag):
        for position, value in enumerate(values):
            if isinstance(value, str) == isinstance(tag, str) and value == tag:
                return position
    raise InputError(
        f"{argument}={quoted(tag)} does not occur in {quoted(column.name)}, whose values are "
        f"{listing(values)}. Pass one of these, with the same type."
    )


def warn_of_dropped(
    n_dropped: int, n_rows: int, names: Sequence[object], unit: str = "rows"
) -> None:
    """Tell how many rows were left out for missing values, if any were."""
    if n_dropped:
        warn(
            f"Left out {n_dropped:,} of {n_rows:,} {unit} with a missing value in "
            f"{listing(names)}.",
            DataWarning,
        )
