"""The table of a file that carries its own types. Only the wanted columns are converted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, quoted, warn
from optimalcutpoints_py.files.cells import tidy, tidy_all
from optimalcutpoints_py.files.names import column_positions
from optimalcutpoints_py.files.typed_columns import Notation, as_table, typed_column
from optimalcutpoints_py.inputs.columns import Column

VALUE_LABELS = "value_labels"
_NOT_READ = "(not read)"


class UnusableError(InputError):
    """One column cannot be read. ``cause`` continues a sentence that starts with its name."""

    def __init__(self, cause: str, rows: list[Any] | None = None) -> None:
        super().__init__(cause)
        self.cause, self.rows = cause, rows


@dataclass(frozen=True)
class Stored:
    """The names of a file's columns, and how to get the values and labels at a position."""

    names: Sequence[str]
    n_rows: int
    values: Callable[[int], Any]
    labels: Callable[[int], dict[Any, str]] = lambda position: {}


def stored_table(stored: Stored, wanted: Sequence[str], notation: Notation) -> pd.DataFrame:
    """Pick the wanted columns, treat text as a text file's, and number the rows from 1."""
    names = tidy_all(stored.names)
    positions = column_positions(names, wanted) if wanted else range(len(names))
    rows = pd.RangeIndex(1, stored.n_rows + 1)
    columns, labels = [], {}
    for name, position in zip(wanted or names, positions, strict=True):
        try:
            column = pd.Series(stored.values(position)).set_axis(rows).rename(name)
        except UnusableError as error:
            if wanted:
                raise InputError(f"The column {quoted(name)} {error.cause}.") from error
            warn(f"The column {quoted(name)} {error.cause}; no analysis can use it.", DataWarning)
            columns.append(pd.Series(error.rows or _NOT_READ, rows))
            continue
        columns.append(_tidy_column(column, notation))
        if by_code := stored.labels(position):
            labels[name] = by_code
    table = as_table(wanted or names, columns, rows)
    table.attrs = {VALUE_LABELS: labels} if labels else {}
    return table


def _tidy_column(column: Column, notation: Notation) -> Any:
    if column.empty:
        return column
    if isinstance(column.dtype, pd.CategoricalDtype):
        if column.cat.categories.dtype.kind not in "biuf":
            return _tidy_factor(column, notation)
        kept = [level for level in column.cat.categories if level not in notation.missing_numbers]
        return column.cat.set_categories(kept)
    if column.dtype.kind in "iuf":
        codes = np.array(notation.missing_numbers)
        if column.dtype == np.float32:  # in which 99.9 is another number
            codes = codes.astype(np.float32)
        is_missing = column.isin(codes)
        return column.mask(is_missing) if is_missing.any() else column
    if pd.api.types.infer_dtype(column, skipna=True) != "string":
        return column
    cells: list[Any] = column.fillna("").tolist()
    return typed_column(str(column.name), cells, column.index, notation)


def _tidy_factor(column: Column, notation: Notation) -> Any:
    """Keep the order of the levels, which is the order of the results."""
    levels = [tidy(str(level)) for level in column.cat.categories]
    kept = [level for level in dict.fromkeys(levels) if level and level not in notation.missing]
    new_codes = np.append(pd.Index(kept).get_indexer(pd.Index(levels)), -1)
    return pd.Categorical.from_codes(
        new_codes[column.cat.codes], pd.Index(kept), ordered=column.cat.ordered
    )
