"""One column of the user's table: finding it, and reading it as numbers or as classes."""

import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import suggestion
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.types import BoolArray, FloatArray, IntArray

Column: TypeAlias = "pd.Series[Any]"
_LARGEST_EXACT_INTEGER = 2**53
_BY_POSITION = "by_position"  # marks a column that came without row labels


def as_table(data: object) -> pd.DataFrame | None:
    """Return ``data`` as a DataFrame: it may be one, a dict of columns or another library's."""
    if data is None or isinstance(data, pd.DataFrame):
        return data
    if not isinstance(data, Mapping) and hasattr(data, "columns"):
        data = {name: np.asarray(data[name]) for name in data.columns}  # type: ignore[index]
    if not isinstance(data, Mapping):
        raise InputError(
            f"data must be a DataFrame or a dict of columns, not a {type(data).__name__}."
            + (" Load the file or data set first." if isinstance(data, str) else "")
        )
    try:
        return pd.DataFrame(dict(data))
    except ValueError as error:
        raise InputError(f"The columns of data do not form a table: {error}.") from error


def find_column(argument: str, source: object, table: pd.DataFrame | None) -> Column:
    """Return the column that ``source`` names, or ``source`` itself if it holds the values."""
    if source is None:
        raise InputError(f"{argument} is required: give a column name or the values.")
    if isinstance(source, str | numbers.Integral):
        if table is None:
            raise InputError(
                f"{argument}={quoted(source)} names a column, so data= is required; "
                "or pass the values themselves."
            )
        return _named_column(argument, source, table)
    column = _as_series(argument, source)
    if not isinstance(column.name, str):
        column = column.to_frame(argument)[argument]
    if not isinstance(source, pd.Series):
        column.attrs[_BY_POSITION] = True
    return column


def _named_column(argument: str, name: Any, table: pd.DataFrame) -> Column:
    if name not in table.columns:
        raise InputError(
            f"{argument}: the data have no column {quoted(name)}.{suggestion(name, table.columns)}"
            f" The columns are {listing(table.columns, limit=30)}."
        )
    column = table[name]
    if isinstance(column, pd.DataFrame):
        raise InputError(f"The data have several columns named {quoted(name)}; rename them.")
    return column  # type: ignore[no-any-return]


def _as_series(argument: str, values: Any) -> Column:
    if isinstance(values, pd.Series):
        return values
    if isinstance(values, pd.Categorical | pd.Index | pd.api.extensions.ExtensionArray):
        return pd.Series(values)
    if isinstance(values, np.ma.MaskedArray) and values.ndim == 1:
        return pd.Series(values.data).mask(np.ma.getmaskarray(values))
    # A list goes through dtype=object, or NumPy would turn [1, "a"] into two strings.
    array = np.asarray(values, dtype=object if isinstance(values, Sequence) else None)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise InputError(
            f"{argument} must be a column name or one value per subject, not "
            + (f"an array of shape {array.shape}." if array.ndim else f"{quoted(values)}.")
        )
    column: Column = pd.Series(array, copy=False)
    return column.infer_objects() if array.dtype == object else column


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
    """Read a marker; NaN is missing. The result may share memory with the caller's data."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if column.dtype.kind in "mMc":
        raise InputError(f"{quoted(column.name)} holds {column.dtype} values; give real numbers.")
    if column.dtype.kind not in "biuf":
        column = _parsed(column)
    values: FloatArray = column.to_numpy(dtype=np.float64, na_value=np.nan)
    if column.dtype.kind in "iu" and np.any(np.abs(values) > _LARGEST_EXACT_INTEGER):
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


def _number_or_none(value: object) -> float | None:
    if isinstance(value, numbers.Real | Decimal | np.bool_):
        return float(value)
    if isinstance(value, str) and "_" not in value:
        try:
            return float(value)
        except ValueError:
            return None
    return None


def _parsed(column: Column) -> Column:
    present = column.notna().to_numpy()
    parsed: Column = pd.Series(
        [_number_or_none(value) for value in column], index=column.index, dtype=np.float64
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
        codes, values = pd.factorize(column)
    except TypeError as error:
        raise InputError(f"{quoted(column.name)} must hold one plain value a row.") from error
    return codes.astype(np.int64, copy=False), list(values)


def position_of(argument: str, tag: Any, values: Sequence[Any], column: Column) -> int:
    """Find a class label among a column's values; the string "0" is not the number 0."""
    if np.ndim(tag) == 0 and not pd.isna(tag):
        for position, value in enumerate(values):
            if isinstance(value, str) == isinstance(tag, str) and value == tag:
                return position
    raise InputError(
        f"{argument}={quoted(tag)} does not occur in {quoted(column.name)}, whose values are "
        f"{listing(values)}. Pass one of these, with the same type."
    )


def warn_of_dropped(n_dropped: int, n_rows: int, names: Sequence[object]) -> None:
    """Tell how many rows were left out for missing values, if any were."""
    if n_dropped:
        warn(
            f"Left out {n_dropped:,} of {n_rows:,} rows with a missing value in {listing(names)}.",
            DataWarning,
        )
