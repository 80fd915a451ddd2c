"""A marker's values: numbers, or the positions 1, 2, ... on an ordered scale of labels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.precision import precision_of
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.columns import (
    Column,
    as_numbers,
    class_codes,
    number_or_none,
    rows_listing,
)


class Marker(NamedTuple):
    """A marker's values, NaN where missing, and how they were given."""

    values: FloatArray
    labels: tuple[str, ...] | None
    precision: int


def as_marker(column: Column, *, finite: bool = False, ordinal: bool = True) -> Marker:
    """Read a marker. One that needs ``finite`` values needs a real scale, so none is ordinal."""
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        used = dtype.categories[np.unique(column.cat.codes[column.notna().to_numpy()])]
        numbers = [number_or_none(level) for level in used]
        if dtype.ordered and None in numbers:
            return _ordinal(column, ordinal and not finite)
        if dtype.ordered and numbers != sorted(numbers):  # type: ignore[type-var]
            warn(
                f"The categories of {quoted(column.name)} are numbers, which are used as they are "
                f"and not in their declared order, {listing(used)}.",
                DataWarning,
            )
    try:
        return Marker(as_numbers(column, finite=finite), None, precision_of(dtype))
    except InputError as error:
        if ordinal and not finite and _is_all_words(column):
            raise InputError(
                f"{error} If they are grades, declare their order with "
                "pandas.Categorical(values, grades, ordered=True) or a polars Enum."
            ) from None
        raise


def _is_all_words(column: Column) -> bool:
    return all(isinstance(v, str) and number_or_none(v) is None for v in column.dropna())


def _ordinal(column: Column, allowed: bool) -> Marker:
    labels = tuple(map(level_name, column.cat.categories))
    if not allowed:
        raise InputError(
            f"{quoted(column.name)} is an ordered category ({listing(labels)}), and this analysis "
            "needs a marker on a real scale. Give numbers, or use an analysis of ranks, such as "
            "optimal_cutpoints."
        )
    codes = column.cat.codes.to_numpy()
    return Marker(np.where(codes < 0, np.nan, codes + 1.0), labels, precision_of(np.dtype(float)))


def as_new_marker(column: Column, labels: Sequence[str] | None) -> Marker:
    """Read new values of a fitted marker: by their labels, if it was an ordered category."""
    precision = precision_of(column.dtype)
    if labels is None:
        return Marker(as_numbers(column), None, precision)
    return Marker(positions_among(column, labels) + 1, tuple(labels), precision)


def positions_among(column: Column, labels: Sequence[str]) -> FloatArray:
    """Return each value's position among some known labels, from 0; NaN where it is missing."""
    known = {label: position for position, label in enumerate(labels)}
    codes, found = class_codes(column)
    positions = np.array([*(known.get(level_name(value), -1) for value in found), np.nan])[codes]
    if (unknown := positions == -1).any():
        raise InputError(
            f"{quoted(column.name)} has {rows_listing(column, unknown)}, but the fit knows only "
            f"the labels {listing(labels, limit=30)}. Give these."
        )
    return positions
