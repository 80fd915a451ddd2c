"""Several aligned columns on their complete rows, with any counts or sampling weights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.counts import Design
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.inputs.columns import (
    Column,
    as_numbers,
    check_aligned,
    find_column,
    rows_listing,
    warn_of_dropped,
)
from optimalcutpoints_py.inputs.tables import Table

_MOST_SUBJECTS = 2**53  # which floats count exactly
_WEIGHT_RANGE = 1e-50, 1e50  # in which products of four weights neither overflow nor vanish


@dataclass(frozen=True)
class Rows:
    """The rows that have a value in every column, and a weight above zero."""

    columns: list[Column]
    n_dropped: int  # subjects left out for a missing value
    weights: FloatArray | None = None
    design: Design = "sample"
    weights_column: Column | None = None

    @property
    def names(self) -> list[str]:
        return [str(column.name) for column in self.columns]

    @property
    def weights_name(self) -> str | None:
        return None if self.weights_column is None else str(self.weights_column.name)

    def to_frame(self) -> pd.DataFrame:
        """Copy the columns and the weights, so that a result does not change with the caller's."""
        used = [*self.columns, *([] if self.weights_column is None else [self.weights_column])]
        index = used[0].index
        copies = {
            position: pd.Series(column.array, index, dtype=column.dtype, copy=True)
            for position, column in enumerate(used)
        }
        frame = pd.DataFrame(copies, copy=False)
        frame.columns = pd.Index([column.name for column in used], tupleize_cols=False)
        return frame


def complete_rows(
    columns: Sequence[Column],
    table: Table | None = None,
    *,
    counts: object = None,
    weights: object = None,
) -> Rows:
    """Keep the complete rows of some columns from `find_column`, and warn of the others.

    ``counts`` or ``weights`` may name a column of ``table`` or hold the values.
    """
    if counts is not None and weights is not None:
        raise InputError(
            "Give counts (the subjects that each row stands for) or weights (sampling weights), "
            "not both."
        )
    if counts is None and weights is None:
        check_aligned(columns)
        return _complete(columns, None)
    argument = "weights" if counts is None else "counts"
    column = find_column(argument, weights if counts is None else counts, table)
    check_aligned([*columns, column])
    missing = np.logical_or.reduce([_missing(each) for each in columns])
    values = _read_weights(argument, column, ~missing)
    if not (present := values > 0).all():
        columns, column, values = [c[present] for c in columns], column[present], values[present]
        missing = missing[present]
    rows = _complete(columns, values if argument == "counts" else None)
    design: Design = "sample" if argument == "counts" else "weighted"
    return Rows(rows.columns, rows.n_dropped, values[~missing], design, column[~missing])


def _missing(column: Column) -> BoolArray:
    return np.asarray(pd.isna(column.array))


def _complete(columns: Sequence[Column], counts: FloatArray | None) -> Rows:
    masks = [_missing(column) for column in columns]
    incomplete = [column.name for column, mask in zip(columns, masks, strict=True) if mask.any()]
    if not incomplete and len(columns[0]):
        return Rows(list(columns), 0)
    missing = np.logical_or.reduce(masks)
    if missing.all():
        names = [column.name for column in columns]
        raise InputError(f"No row has a value in each of {listing(names)}; check the columns.")
    if counts is None:
        n_dropped = int(np.count_nonzero(missing))
        warn_of_dropped(n_dropped, missing.size, incomplete)
    else:
        n_dropped = int(counts[missing].sum())
        warn_of_dropped(n_dropped, int(counts.sum()), incomplete, "subjects")
    return Rows([column[~missing] for column in columns], n_dropped)


def _read_weights(argument: str, column: Column, needed: BoolArray) -> FloatArray:
    """Check counts or weights. A row that is left out anyway may lack one."""
    values = as_numbers(column)
    absent = np.isnan(values)
    low, high = _WEIGHT_RANGE
    faults = {
        "is missing": (absent & needed, "Give 0 to leave a row out."),
        "is negative": (values < 0, "Give 0 or more."),
        "is infinite": (np.isinf(values), "Give finite numbers."),
        "is not a whole number": (
            (values > np.floor(values)) & (argument == "counts"),
            "Counts are numbers of subjects; pass sampling weights as weights=.",
        ),
        "is too large or too small to compute with": (
            (values > high) | ((values < low) & (values > 0)),
            f"Keep them between {low:g} and {high:g}.",
        ),
    }
    for fault, (where, advice) in faults.items():
        if where.any():
            raise InputError(
                f"{argument}: {quoted(column.name)} {fault} in {rows_listing(column, where)}. "
                + advice
            )
    values = np.where(absent, 0.0, values)
    if needed.any() and not values[needed].any():
        raise InputError(f"{argument}: {quoted(column.name)} is 0 in every row that has values.")
    if argument == "counts" and values.sum() >= _MOST_SUBJECTS:
        raise InputError(f"counts: {quoted(column.name)} must sum to less than 2**53.")
    return values
