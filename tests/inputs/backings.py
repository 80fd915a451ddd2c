"""Ways to hold a column and a table. Each takes lists, in which None is a missing value."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

LABELS = ["young", "old", "no", "yes", "none", "early", "late"]  # as declared: not alphabetical


def with_nan(values):
    return np.array([np.nan if value is None else value for value in values], float)


def masked(dtype, hidden):
    return lambda values: np.ma.array(
        [hidden if value is None else value for value in values],
        dtype,
        mask=[value is None for value in values],
    )


def pandas(dtype):
    return lambda values: pd.Series(values, dtype=dtype)


def polars(dtype):
    return lambda values: pl.Series(values).cast(dtype)


def arrow(kind):
    return lambda values: pa.array(values).cast(kind)


def chunked(make):
    return lambda values: pa.chunked_array([make(values[:7]), make(values[7:])])


def in_pandas(make):
    return lambda values: pd.Series(pd.arrays.ArrowExtensionArray(make(values)))


def nullable_nan(values):
    """A NaN that is not null, as 0 / 0 gives in pandas 2."""
    return pd.Series(pd.arrays.FloatingArray(with_nan(values), np.zeros(len(values), bool)))


def arrow_nan(values):
    return pa.array(with_nan(values), from_pandas=False)


def declared(values):
    return pd.Categorical(values, [label for label in LABELS if label in values])


def arrow_declared(values):
    return pa.array(declared(values))


def objects(convert, missing):
    return lambda values: [missing if value is None else convert(value) for value in values]


def pandas_frame(columns):
    frame = pd.DataFrame(columns)
    return frame.set_axis(frame.index[::-1] * 2)  # labels that are not positions


def records(columns):
    return np.rec.fromarrays(list(columns.values()), names=list(columns))


class Backing(NamedTuple):
    table: Callable | None  # None passes the columns themselves
    numbers: Callable
    labels: Callable
    keeps_order: bool = False


ENUM = polars(pl.Enum(LABELS))
BACKINGS = {
    "lists": Backing(None, list, list),
    "tuples with NA": Backing(
        None, lambda v: tuple(objects(float, pd.NA)(v)), objects(str, np.nan)
    ),
    "masked arrays": Backing(None, masked("int16", 1), masked("U5", "no")),
    "loose polars": Backing(None, polars(pl.Int128), ENUM, True),
    "loose Arrow": Backing(None, chunked(arrow_nan), arrow(pa.large_string())),
    "loose pandas": Backing(None, lambda v: pd.Index(v, dtype="Float32"), declared, True),
    "dict": Backing(dict, objects(Decimal, None), list),
    "dict of others": Backing(dict, polars(pl.Float32), arrow_declared, True),
    "records": Backing(records, lambda v: with_nan(v).astype(">f4"), lambda v: np.array(v, object)),
    "pandas": Backing(pandas_frame, with_nan, pandas(None)),
    "pandas objects": Backing(pandas_frame, pandas(object), pandas(object)),
    "pandas half": Backing(pandas_frame, pandas("float16"), pandas("string[python]")),
    "pandas nullable": Backing(pandas_frame, pandas("Int64"), pandas("string[pyarrow]")),
    "pandas nullable NaN": Backing(pandas_frame, nullable_nan, declared, True),
    "pandas categories": Backing(pandas_frame, pandas("category"), pandas("category")),
    "pandas sparse": Backing(
        pandas_frame,
        lambda v: pd.arrays.SparseArray(with_nan(v), fill_value=0),
        lambda v: pd.arrays.SparseArray(np.array(v, object)),
    ),
    "pandas Arrow": Backing(pandas_frame, in_pandas(arrow(pa.int32())), in_pandas(pa.array)),
    "pandas Arrow NaN": Backing(
        pandas_frame, in_pandas(arrow_nan), in_pandas(arrow_declared), True
    ),
    "polars": Backing(pl.DataFrame, polars(pl.Int64), polars(pl.String)),
    "polars NaN": Backing(pl.DataFrame, lambda v: pl.Series(with_nan(v)), ENUM, True),
    "polars lazy": Backing(pl.LazyFrame, polars(pl.Decimal(9, 2)), polars(pl.Categorical)),
    "polars as Arrow": Backing(
        lambda columns: pl.DataFrame(columns).to_arrow(), polars(pl.Int8), polars(pl.Categorical)
    ),
    "Arrow": Backing(pa.table, chunked(arrow(pa.uint16())), chunked(arrow(pa.string()))),
    "Arrow NaN": Backing(pa.table, arrow_nan, arrow_declared, True),
    "Arrow batch": Backing(pa.RecordBatch.from_pydict, arrow(pa.decimal128(22, 1)), pa.array),
}
