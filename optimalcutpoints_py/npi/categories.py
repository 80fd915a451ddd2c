"""Reading ordinal data, as counts or as ratings, into a table of groups by categories."""

import itertools
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import check_choice, one_or_more, unknown_name
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.types import BoolArray, IntArray
from optimalcutpoints_py.inputs.columns import (
    Column,
    as_numbers,
    class_codes,
    find_column,
    rows_listing,
    warn_of_dropped,
)

MOST_SUBJECTS = 10**9  # in a group: products of two counts then fit in 64 bits


class OrdinalTable(NamedTuple):
    """Counts with a row per group and a column per category, the lowest first."""

    counts: IntArray
    categories: tuple[Any, ...]


def read_ordinal(samples: Mapping[Any, object], given: object, categories: object) -> OrdinalTable:
    """Read each group's counts or ratings."""
    are_counts = check_choice("given", given, ("counts", "ratings")) == "counts"
    columns = [_column(name, sample) for name, sample in samples.items()]
    labels = None if categories is None else _labels(categories)
    if are_counts:
        has_labels = [isinstance(sample, pd.Series | Mapping) for sample in samples.values()]
        counts, labels = _from_counts(columns, has_labels, labels)
    else:
        labels = _categories_of_ratings(columns) if labels is None else labels
        counts = [_tally(column, labels) for column in columns]
    if len(labels) < 2:
        raise InputError(
            f"Ordinal data need two or more categories, not [{listing(labels)}]. "
            "List the whole scale in categories, with the ones that nobody is in."
        )
    for column, row in zip(columns, counts, strict=True):
        if not 0 < row.sum() <= MOST_SUBJECTS:
            raise InputError(
                f"{column.name} has {row.sum():,.0f} subjects; a group needs from 1 to "
                f"{MOST_SUBJECTS:,}."
            )
    table = OrdinalTable(np.array(counts, dtype=np.int64), tuple(labels))
    _refuse_totals("category", labels, table.counts.T)
    _refuse_totals("group", list(samples), table.counts)
    return table


def _refuse_totals(kind: str, labels: list[Any], rows: IntArray) -> None:
    """Refuse the margin of a printed table or of ``crosstab(margins=True)``."""
    for label, row in zip(labels, rows, strict=True):
        is_named_so = str(label).lower() in ("all", "sum", "total")
        if is_named_so and len(rows) > 2 and (2 * row == rows.sum(axis=0)).all():
            raise InputError(
                f"The {kind} {quoted(label)} holds the totals of the others. Leave it out."
            )


def chosen_among(kind: str, chosen: object, known: tuple[Any, ...]) -> BoolArray:
    """Mark one label, or each of several, among the known ones."""
    is_one = isinstance(chosen, tuple) and chosen in known
    is_chosen = np.zeros(len(known), dtype=bool)
    for label in [chosen] if is_one else one_or_more(kind, chosen):
        if getattr(label, "ndim", 0) or label is pd.NA or label not in known:
            raise InputError(unknown_name(kind, label, known))
        is_chosen[known.index(label)] = True
    return is_chosen


def _column(name: object, sample: object) -> Column:
    argument = name if name in ("healthy", "diseased", "sample") else f"group {quoted(name)}"
    if isinstance(sample, Mapping):
        sample = pd.Series(dict(sample))
    elif isinstance(sample, pd.Series) and sample.name == "count":
        sample = sample.rename_axis("category")  # value_counts() of a Series that had no name
    if np.isscalar(sample):
        raise InputError(
            f"{argument} must be a list of counts or of ratings, not {quoted(sample)}."
        )
    return find_column(str(argument), sample, None).rename(str(argument))


def _labels(categories: Any) -> list[Any]:
    labels = one_or_more("category", categories)
    index = pd.Index(labels, tupleize_cols=False)
    if isinstance(categories, set | frozenset) or index.has_duplicates or index.hasnans:
        raise InputError(
            "categories must list each category once, from the lowest to the highest, "
            f"not {quoted(categories)}."
        )
    return list(index)


def _from_counts(
    columns: list[Column], has_labels: list[bool], labels: list[Any] | None
) -> tuple[list[Any], list[Any]]:
    """Counts with labels are matched by label; the others go by position."""
    if labels is None:
        labelled = list(itertools.compress(columns, has_labels))
        labels = _labels_of_counts(labelled) if labelled else list(range(1, len(columns[0]) + 1))
    rows = []
    for column, is_labelled in zip(columns, has_labels, strict=True):
        values = as_numbers(column)
        if (wrong := ~(np.isfinite(values) & (values >= 0) & (values == values.round()))).any():
            raise InputError(
                f"Counts must be whole numbers of at least 0, but {column.name} has "
                f"{rows_listing(column, wrong)}."
            )
        # pandas numbers rows from 0 by default, and those numbers need not be categories.
        is_default = column.index.equals(pd.RangeIndex(len(column)))
        if is_labelled and not (is_default and not set(column.index) <= set(labels)):
            positions = _positions(list(column.index), labels, column)
            values = np.bincount(positions, values, minlength=len(labels)).astype(np.float64)
        elif len(values) != len(labels):
            raise InputError(
                f"{column.name} has {len(values):,} counts for {len(labels):,} categories. "
                'Give a count for each, zeros included, or pass given="ratings".'
            )
        rows.append(values)
    return rows, labels


def _labels_of_counts(columns: list[Column]) -> list[Any]:
    index = columns[0].index
    labels = _labels(index)
    # value_counts() orders by frequency and crosstab() by the alphabet, and both name the index.
    # Neither order may pass for that of the scale.
    if _are_numbers(labels) or getattr(index.dtype, "ordered", False):
        is_in_order = index.is_monotonic_increasing
    else:
        is_in_order = index.name is None
    if not is_in_order or any(list(column.index) != labels for column in columns[1:]):
        raise InputError(
            f"The labels of the counts, {listing(labels)}, may not be in the order of the scale. "
            "List them in categories, from the lowest to the highest."
        )
    return labels


def _categories_of_ratings(columns: list[Column]) -> list[Any]:
    scales = [
        list(column.cat.categories)
        for column in columns
        if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.ordered
    ]
    if scales and all(scale == scales[0] for scale in scales):
        return scales[0]
    found = {value for column in columns for value in class_codes(column)[1]}
    if scales or not _are_numbers(list(found)):
        raise InputError(
            f"The order of the ratings {listing(sorted(found, key=str))} is not known. "
            "List them in categories, from the lowest to the highest."
        )
    return _labels(sorted(found)) if found else []


def _are_numbers(values: list[Any]) -> bool:
    return all(isinstance(value, numbers.Real | np.bool_) for value in values)


def _tally(column: Column, labels: list[Any]) -> IntArray:
    codes, found = class_codes(column)
    present = codes[codes >= 0]
    warn_of_dropped(len(codes) - len(present), len(codes), [column.name])
    return np.bincount(_positions(found, labels, column)[present], minlength=len(labels))


def _positions(found: list[Any], labels: list[Any], column: Column) -> IntArray:
    position_of = {label: position for position, label in enumerate(labels)}
    if unknown := [value for value in found if value not in position_of]:
        raise InputError(
            f"{column.name} has {listing(unknown)}, which the categories {listing(labels)} lack. "
            "List the whole scale in categories."
        )
    return np.array([position_of[value] for value in found], dtype=np.int64)
