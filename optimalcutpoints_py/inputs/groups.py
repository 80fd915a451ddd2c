"""Analyses that take one sample per class, called with a marker and a status instead."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, warn
from optimalcutpoints_py.core.types import BoolArray
from optimalcutpoints_py.inputs.columns import Column, class_codes, find_column
from optimalcutpoints_py.inputs.markers import as_marker
from optimalcutpoints_py.inputs.rows import complete_rows
from optimalcutpoints_py.inputs.samples import marker_and_status, pointing_out_swap
from optimalcutpoints_py.inputs.tables import as_table

_Result = TypeVar("_Result")
MARKER_NAME = "marker_name"  # in the attrs of a class's Series, whose own name is the class's
_FEWEST_ROWS = 6  # below which three small samples too easily look like a status and its order


def split_marker(
    marker: object,
    status: object,
    data: object,
    names: Sequence[str],
    classes: Callable[[Column, Column], Sequence[BoolArray]],
) -> list[Column]:
    """Return a Series for each class that ``classes(marker, status)`` marks in the complete rows.

    The marker keeps its precision, or its labels if it is an ordered category.
    """
    table = as_table(data)
    found = marker_and_status(marker, status, table, "marker")
    column, status_column = complete_rows(found).columns
    with pointing_out_swap(column, status_column, len(names)):
        read = as_marker(column)
        rows = classes(column, status_column)
    values = read.values.astype(f"float{read.precision}") if read.labels is None else column.array
    groups = [pd.Series(values[where], name=name) for where, name in zip(rows, names, strict=True)]
    for group in groups:
        group.attrs[MARKER_NAME] = str(column.name)
    return groups


def groups_or_columns(
    split: Callable[..., Sequence[Column]],
) -> Callable[[Callable[..., _Result]], Callable[..., _Result]]:
    """Let a function of one sample per class also take the arguments of ``split`` in their place.

    These are a marker, a status, the argument that names its classes, and ``data``.
    """
    names = list(inspect.signature(split).parameters)

    def decorate(function: Callable[..., _Result]) -> Callable[..., _Result]:
        own = inspect.signature(function)
        samples = [name for name, p in own.parameters.items() if p.default is p.empty]

        @functools.wraps(function)
        def either(*args: Any, **kwargs: Any) -> _Result:
            columns = {name: kwargs.pop(name) for name in names if name in kwargs}
            columns = {name: value for name, value in columns.items() if value is not None}
            if not (columns or _are_columns(args, names[2])):
                return function(*args, **kwargs)
            # Two names by position are a marker and a status that lack their tag, never samples.
            are_three_names = len(samples) == 3 and all(isinstance(a, str) for a in args[:3])
            if kwargs.keys() & samples or (are_three_names and len(args) > 2):
                return _with_named_samples(function, samples, args, columns, kwargs)
            if len(args) > len(names):
                raise TypeError(f"{function.__name__}() takes what follows data by keyword.")
            return function(*split(*args, **columns), **kwargs)

        added = [inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY, default=None) for n in names]
        either.__signature__ = own.replace(  # type: ignore[attr-defined]
            parameters=[*own.parameters.values(), *added[1:]]
        )
        return either

    return decorate


def _with_named_samples(
    function: Callable[..., _Result],
    samples: Sequence[str],
    args: Sequence[Any],
    columns: dict[str, Any],
    options: dict[str, Any],
) -> _Result:
    """Call a function on a wide table, which has a column for each class."""
    given = dict(zip([*samples, "data"], args, strict=False)) | columns
    given |= {name: options.pop(name) for name in samples if name in options}
    if given.keys() - {"data"} != {*samples} or not all(isinstance(given[s], str) for s in samples):
        raise InputError(
            f"With data, let each of {listing(samples)} name one class's column; or give the "
            "marker, the status and its classes by position."
        )
    table = as_table(given.get("data"))
    return function(*(find_column(name, given[name], table) for name in samples), **options)


def _are_columns(args: Sequence[Any], labels_argument: str) -> bool:
    """Tell a marker, a status and its labels from samples, where all come by position."""
    if len(args) > 3 or any(isinstance(given, str) for given in args[:2]):
        return True
    if len(args) < 3 or args[2] is None:
        return False
    is_tag = labels_argument == "tag_healthy"
    if not (np.isscalar(args[2]) if is_tag else _length(args[2]) == 3):
        return False
    try:
        labels = find_column(labels_argument, [args[2]] if is_tag else args[2], None).tolist()
        values = class_codes(find_column("status", args[1], None))[1]
    except InputError:
        return False
    if _length(args[0]) != _length(args[1]) or len(values) != (2 if is_tag else 3):
        return False
    if not set(labels) <= set(values) or len(set(labels)) < len(labels):
        return False
    if is_tag or any(isinstance(label, str) for label in labels):
        return True
    if _length(args[0]) >= _FEWEST_ROWS:
        warn(
            "The three arguments are taken as three samples, but they look like a marker, a status "
            "and its order. If they are, pass the third as order=.",
            DataWarning,
        )
    return False


def _length(values: Any) -> int:
    return len(values) if hasattr(values, "__len__") and getattr(values, "ndim", 1) != 0 else 0
