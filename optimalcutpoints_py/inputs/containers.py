"""The one step from any container and dtype to a plain column.

A plain column is a Series that can be taken at its word, whichever library the values came from:

* ``isna()`` is the whole missing mask. A null, a NaN and a masked entry all count.
* Real numbers are NumPy floats of the precision in which they were given.
* A declared order of levels is a Categorical, and ``ordered`` if the levels form a scale.
"""

import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.types import AnyArray, BoolArray

_Series: TypeAlias = "pd.Series[Any]"
_NATIVE = (np.ndarray, Sequence, pd.Index, pd.api.extensions.ExtensionArray)


def plain_column(argument: str, values: Any) -> _Series:
    """Return one value per subject as a plain column. It may share memory with ``values``."""
    if isinstance(values, pd.Series):
        return _from_pandas(values)
    if isinstance(values, pd.Index | pd.api.extensions.ExtensionArray):
        return _from_pandas(pd.Series(values))
    if is_arrow(values, "Array", "ChunkedArray"):
        return _from_arrow(values)
    if not isinstance(values, _NATIVE):
        import narwhals as nw

        series = nw.from_native(values, series_only=True, pass_through=True)
        if isinstance(series, nw.Series):
            return _from_narwhals(series).rename(series.name or None)
    return _from_array(argument, values)


def is_arrow(value: object, *classes: str) -> bool:
    """Tell an object of pyarrow's without importing that library."""
    arrow = sys.modules.get("pyarrow")
    return arrow is not None and isinstance(value, tuple(getattr(arrow, c) for c in classes))


def arrow_column(table: Any, key: str | int) -> Any:
    """Take a column of an Arrow table. A polars Categorical's order is one of chance: drop it."""
    column, about = table.column(key), table.schema.field(key).metadata or {}
    is_from_polars = any(name.startswith(b"_PL_CATEGORICAL") for name in about)
    return column.cast("large_string") if is_from_polars else column


def _from_array(argument: str, values: Any) -> _Series:
    # A list goes through dtype=object, or NumPy would turn [1, "a"] into two strings.
    array = np.asarray(values, dtype=object if isinstance(values, Sequence) else None)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1 or array.dtype.names:
        raise InputError(
            f"{argument} must be a column name or one value per subject, not "
            + (f"an array of shape {array.shape}." if array.ndim else f"{quoted(values)}.")
        )
    if array.dtype.kind in "SUT":
        array = array.astype(object)
    elif not array.dtype.isnative:
        array = array.astype(array.dtype.newbyteorder("="))
    if isinstance(values, np.ma.MaskedArray):
        return _from_pandas(_masked(array, np.ma.getmaskarray(values).reshape(-1)))
    return _from_pandas(
        pd.Series(array, dtype=array.dtype if array.dtype == object else None, copy=False)
    )


def _masked(values: AnyArray, missing: BoolArray) -> _Series:
    """Mark missing values. Integers stay integers, which floats could not all hold."""
    if not missing.any():
        return pd.Series(values, copy=False)
    if values.dtype.kind in "iu":
        return pd.Series(pd.arrays.IntegerArray(values, missing))
    if values.dtype.kind == "b":
        return pd.Series(pd.arrays.BooleanArray(values, missing))
    return pd.Series(values).mask(missing)


def _from_pandas(column: _Series) -> _Series:
    dtype = column.dtype
    if isinstance(dtype, np.dtype):
        if dtype.kind == "O":
            return _from_objects(column)
        return column if dtype.isnative else column.astype(dtype.newbyteorder("="))
    if isinstance(dtype, pd.ArrowDtype):
        plain = _from_arrow(column.array.__arrow_array__())  # type: ignore[attr-defined]
    elif isinstance(dtype, pd.SparseDtype):
        plain = _from_array("", np.asarray(column, dtype.subtype if dtype.kind == "f" else None))
    elif isinstance(dtype, pd.CategoricalDtype) and _may_hide_nan(dtype.categories.dtype):
        levels = _from_pandas(pd.Series(dtype.categories))
        plain = _categorical(column.cat.codes.to_numpy(), levels, bool(dtype.ordered))
    elif dtype.kind == "f":
        plain = pd.Series(column.to_numpy(getattr(dtype, "numpy_dtype", float), na_value=np.nan))
    else:
        return column
    return _labelled_as(column, plain)


def _labelled_as(column: _Series, plain: _Series) -> _Series:
    plain.index, plain.name = column.index, column.name
    return plain


def _may_hide_nan(dtype: Any) -> bool:
    """In nullable and Arrow floats, NaN is a value apart from null, which isna() overlooks."""
    return dtype.kind == "f" and not isinstance(dtype, np.dtype)


def _from_objects(column: _Series) -> _Series:
    """Give Python objects the type that they share, whatever stands for the missing ones."""
    if pd.api.types.infer_dtype(column, skipna=True) == "string":
        return column
    values = column.to_numpy()
    kinds = set(map(type, values))
    if type(np.ma.masked) in kinds:
        values = np.array([None if value is np.ma.masked else value for value in values], object)
    missing = pd.isna(values)
    present = pd.Series(values[~missing], dtype=object)
    if Decimal in kinds:  # as databases give numbers
        present = present.map(_from_decimal)
    present = present.infer_objects()
    if not (isinstance(present.dtype, np.dtype) and present.dtype.kind in "biufm"):
        return pd.Series(values, column.index, dtype=object, name=column.name)
    if present.dtype.kind == "f" and int in kinds and (present.abs() >= 2**53).any():
        return pd.Series(values, column.index, dtype=object, name=column.name)
    filled = np.zeros(values.size, present.dtype)
    filled[~missing] = present.to_numpy()
    return _labelled_as(column, _masked(filled, missing))


def _from_decimal(value: object) -> object:
    if not isinstance(value, Decimal):
        return value
    return int(value) if abs(value) < 2**63 and value == int(value) else float(value)


def _categorical(codes: AnyArray, levels: _Series, ordered: bool) -> _Series:
    """Code -1 is missing. So is a missing level, and a level that repeats counts once."""
    if levels.dtype == np.float16:  # which pandas cannot index
        levels = levels.astype(np.float32)
    recoded, distinct = pd.factorize(levels)
    codes = np.append(recoded, -1)[codes]
    return pd.Series(pd.Categorical.from_codes(codes, pd.Index(distinct), ordered=ordered))


def _from_arrow(array: Any) -> _Series:
    arrow = sys.modules["pyarrow"]
    if isinstance(array, arrow.ChunkedArray):
        array = array.combine_chunks()
    if arrow.types.is_dictionary(array.type):
        codes = array.indices.cast("int64").fill_null(-1).to_numpy()
        return _categorical(codes, _from_arrow(array.dictionary), array.type.ordered)
    is_boolean = arrow.types.is_boolean(array.type)
    if is_boolean or arrow.types.is_integer(array.type):
        filled = array.fill_null(False if is_boolean else 0).to_numpy(zero_copy_only=False)
        return _masked(filled, array.is_null().to_numpy(zero_copy_only=False))
    return _from_pandas(array.to_pandas())


def _from_narwhals(series: Any) -> _Series:
    import narwhals as nw

    dtype = series.dtype
    if series.implementation.is_pandas_like():
        return _from_pandas(series.to_pandas().reset_index(drop=True))
    if isinstance(dtype, nw.Enum):
        text = series.cast(nw.String).to_numpy()
        return pd.Series(pd.Categorical(text, list(dtype.categories), ordered=True))
    if dtype.is_nested() or dtype in (nw.Int128, nw.UInt128):
        return _from_objects(pd.Series(series.to_list(), dtype=object))
    if dtype.is_integer() or dtype == nw.Boolean:
        filled = series.fill_null(0 if dtype.is_integer() else False).to_numpy()
        return _masked(filled, series.is_null().to_numpy())
    # A polars Categorical declares no order, and arrives here as text.
    return _from_array("", series.to_numpy())
