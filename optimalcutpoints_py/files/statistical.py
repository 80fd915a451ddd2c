"""The files of SPSS, Stata and SAS, and the tidying of any table that carries its own types."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.files.cells import tidy
from optimalcutpoints_py.files.names import column_positions
from optimalcutpoints_py.files.source import optional_library, reading
from optimalcutpoints_py.files.typed_columns import Notation, typed_column
from optimalcutpoints_py.inputs.columns import Column

VALUE_LABELS = "value_labels"
_READSTAT = {
    "sav": ("an SPSS file", "read_sav"),
    "dta": ("a Stata file", "read_dta"),
    "sas7bdat": ("a SAS file", "read_sas7bdat"),
    "xpt": ("a SAS transport file", "read_xport"),
}


def labelled_table(content: bytes, kind: str, encoding: str | None) -> pd.DataFrame:
    """Read codes as codes, since a scored marker has labels too; the labels go in ``attrs``."""
    what, function = _READSTAT[kind]
    pyreadstat = optional_library("pyreadstat", what)
    with tempfile.TemporaryDirectory() as folder, reading(what):
        path = Path(folder, f"table.{kind}")  # older releases of pyreadstat take paths only
        path.write_bytes(content)
        read: Callable[..., tuple[pd.DataFrame, Any]] = getattr(pyreadstat, function)
        table, about = read(str(path), encoding=encoding)
    for name, stored in about.readstat_variable_types.items():
        # Stata's default type holds 5.1 as 5.0999999, which would fall below a cutoff of 5.1.
        if stored == "float" and table[name].dtype.kind == "f":
            table[name] = table[name].to_numpy(np.float32).astype(str).astype(np.float64)
    table.attrs[VALUE_LABELS] = about.variable_value_labels
    return table


def tidy_table(table: pd.DataFrame, wanted: Sequence[str], notation: Notation) -> pd.DataFrame:
    """Pick the wanted columns, treat text as a text file's, and number the rows from 1."""
    stored = list(table.columns)
    names = [tidy(str(name)) for name in stored]
    positions = column_positions(names, wanted) if wanted else range(len(names))
    chosen = list(zip(wanted or names, positions, strict=True))
    rows = pd.RangeIndex(1, len(table) + 1)
    columns = [
        _tidy_column(table.iloc[:, j].set_axis(rows).rename(name), notation) for name, j in chosen
    ]
    result = pd.concat(columns, axis=1) if columns else pd.DataFrame()
    labels = table.attrs.get(VALUE_LABELS, {})
    found = {name: labels[stored[j]] for name, j in chosen if stored[j] in labels}
    result.attrs = {VALUE_LABELS: found} if found else {}
    return result


def _tidy_column(column: Column, notation: Notation) -> Column:
    if column.empty:
        return column
    if isinstance(column.dtype, pd.CategoricalDtype):
        return _tidy_factor(column, notation)
    if column.dtype.kind in "iuf":
        is_missing = column.isin(notation.missing_numbers)
        return column.mask(is_missing) if is_missing.any() else column
    if pd.api.types.infer_dtype(column, skipna=True) != "string":
        return column
    cells: list[Any] = column.fillna("").tolist()
    return typed_column(str(column.name), cells, column.index, notation)


def _tidy_factor(column: Column, notation: Notation) -> Column:
    """Keep the order of the levels, which is the order of the results."""
    levels = [tidy(str(level)) for level in column.cat.categories]
    kept = [level for level in dict.fromkeys(levels) if level and level not in notation.missing]
    new_codes = np.append(pd.Index(kept).get_indexer(pd.Index(levels)), -1)
    factor = pd.Categorical.from_codes(
        new_codes[column.cat.codes], pd.Index(kept), ordered=column.cat.ordered
    )
    return pd.Series(factor, index=column.index, name=column.name)
