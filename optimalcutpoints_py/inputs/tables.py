"""Any library's table, as columns that are converted only when they are asked for."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.inputs.containers import arrow_column, is_arrow, plain_column


class OtherTable:
    """The little of a DataFrame that is needed: ``columns``, and ``table[name]``."""

    def __init__(self, names: Iterable[Any], fetch: Callable[[Any], Any]) -> None:
        self.columns = pd.Index(list(names), dtype=object, tupleize_cols=False)
        self._fetch = fetch

    def __getitem__(self, name: Any) -> "pd.Series[Any]":
        return plain_column(str(name), self._fetch(name)).rename(name)


Table: TypeAlias = pd.DataFrame | OtherTable


def is_table(data: object) -> bool:
    """Tell a table of named columns from a column, a matrix or a list of names."""
    if isinstance(data, np.ndarray):
        return data.dtype.names is not None
    if isinstance(data, Mapping):
        return not hasattr(data, "nnz")  # one of SciPy's sparse matrices is a dict
    if isinstance(data, pd.DataFrame | OtherTable):
        return True
    # Asked of the type, since a Series answers with its rows and a lazy frame sets to work.
    return hasattr(type(data), "columns") or "columns" in getattr(data, "__dict__", ())


def as_table(data: Any) -> Table | None:
    """Return ``data`` as a table: a frame of any library, a dict of columns or a record array."""
    if data is None or isinstance(data, pd.DataFrame | OtherTable):
        return data
    if isinstance(data, list) and data and all(isinstance(row, Mapping) for row in data):
        return pd.DataFrame(data, dtype=object)
    if not is_table(data):
        if _is_arrow_stream(data):
            return as_table(import_module("pyarrow").table(data))
        raise InputError(
            f"data must be a DataFrame or a dict of columns, not a {type(data).__name__}."
            + (" Load the file or data set first." if isinstance(data, str) else "")
        )
    if isinstance(data, Mapping):
        return _from_mapping(data)
    if isinstance(data, np.ndarray):
        return OtherTable(data.dtype.names or (), data.__getitem__)
    if is_arrow(data, "Table", "RecordBatch"):
        # Such a column holds the row labels of the pandas frame that the table was made from.
        names = [name for name in data.column_names if not name.startswith("__index_level_")]
        return OtherTable(names, partial(arrow_column, data))
    import narwhals as nw

    frame = nw.from_native(data, pass_through=True)
    if isinstance(frame, nw.LazyFrame):  # once, since two runs may order the rows differently
        return as_table(frame.collect().to_native())
    return OtherTable(data.columns, data.__getitem__)


def _is_arrow_stream(data: object) -> bool:
    """Tell a table that offers only Arrow's interface, as a database's cursor may."""
    is_stream = hasattr(data, "__arrow_c_stream__") and not hasattr(data, "to_numpy")
    return is_stream and find_spec("pyarrow") is not None


def as_pandas(value: Any) -> Any:
    """Turn another library's small table, such as an option's, into pandas'; leave the rest."""
    if isinstance(value, Mapping | pd.DataFrame) or not is_table(value):
        return value
    table = as_table(value)
    return value if table is None else pd.DataFrame({name: table[name] for name in table.columns})


def column_names(data: Any) -> Iterable[Any]:
    """List a table's columns, without collecting a lazy one."""
    if isinstance(data, Mapping):
        return data
    if hasattr(type(data), "collect_schema"):
        return list(data.collect_schema())
    table = as_table(data)
    return () if table is None else table.columns


def _from_mapping(data: Mapping[Any, Any]) -> pd.DataFrame:
    """Let pandas line up the columns: by their row labels where they have any."""
    columns = {name: _for_pandas(name, values) for name, values in data.items()}
    try:
        return pd.DataFrame(columns, copy=False)
    except ValueError as error:
        raise InputError(f"The columns of data do not form a table: {error}.") from error


def _for_pandas(name: object, values: Any) -> Any:
    if isinstance(values, pd.Series | Mapping) or not hasattr(values, "__len__"):
        return values
    try:
        return plain_column(str(name), values).array
    except InputError:  # a text for all the rows, or something that pandas refuses in turn
        return values
