"""The files of R, SPSS, Stata and SAS, which carry their own names and types."""

import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.columns import Column
from optimalcutpoints_py.core.files.cells import tidy
from optimalcutpoints_py.core.files.names import choose_sheet, column_positions, holds_names
from optimalcutpoints_py.core.files.source import optional_library, reading
from optimalcutpoints_py.core.files.typed_columns import Notation, typed_column

R_FILES = ("rda", "rds")
VALUE_LABELS = "value_labels"
_READSTAT = {
    "sav": ("an SPSS file", "read_sav"),
    "dta": ("a Stata file", "read_dta"),
    "sas7bdat": ("a SAS file", "read_sas7bdat"),
    "xpt": ("a SAS transport file", "read_xport"),
}


def r_table(
    content: bytes, kind: str, name: str | None, wanted: Sequence[str], encoding: str | None
) -> pd.DataFrame:
    """Read the chosen data frame, or the only one that holds the data. No R code is run."""
    rdata = optional_library("rdata", "an R data file")
    advice = "Fitted models can be the cause: in R, save the data frame alone with saveRDS()."
    with reading("an R data file", advice), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about classes, such as tibble's, that add no data
        parsed = rdata.parser.parse_data(content, extension=f".{kind}")

        def convert(part: Any) -> Any:
            return rdata.conversion.convert(replace(parsed, object=part), default_encoding=encoding)

        def by_name(pairs: Any) -> Iterator[tuple[str, Any]]:
            while pairs is not None and pairs.info.type == rdata.parser.RObjectType.LIST:
                yield str(convert(pairs.tag)), pairs.value[0]
                pairs = pairs.value[1]

        # Only data frames are converted, since a workspace's functions would fail.
        objects = by_name(parsed.object) if kind == "rda" else [(name or "", parsed.object)]
        tables = {k: convert(v) for k, v in objects if "row.names" in dict(by_name(v.attributes))}
    frames = {key: table for key, table in tables.items() if isinstance(table, pd.DataFrame)}

    def holds_wanted(key: str) -> bool:
        return holds_names(list(map(str, frames[key].columns)), wanted)

    chosen: pd.DataFrame = frames[choose_sheet("data frame", list(frames), name, [holds_wanted])]
    return chosen


def labelled_table(content: bytes, kind: str, encoding: str | None) -> pd.DataFrame:
    """Read codes as codes, since a scored marker has labels too; the labels go in ``attrs``."""
    what, function = _READSTAT[kind]
    pyreadstat = optional_library("pyreadstat", what)
    with tempfile.TemporaryDirectory() as folder, reading(what):
        path = Path(folder, f"table.{kind}")  # older releases of pyreadstat take paths only
        path.write_bytes(content)
        read: Callable[..., tuple[pd.DataFrame, Any]] = getattr(pyreadstat, function)
        table, about = read(str(path), encoding=encoding)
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
