"""The true status: who is healthy, or which of some ordered classes each subject is in."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.types import BoolArray
from optimalcutpoints_py.inputs.columns import Column, class_codes, position_of


def _two_classes(status: Column) -> tuple[BoolArray, list[Any]] | None:
    """Code a numeric status of two values as `class_codes` does, without hashing every row."""
    dtype = status.dtype
    if not (isinstance(dtype, np.dtype) and (dtype.kind in "biu" or dtype == np.float64)):
        return None
    classes = status.to_numpy()
    is_second = classes != classes[0]
    second = classes[is_second.argmax()]
    if not np.array_equal(is_second, classes == second):
        return None
    return is_second, [classes[0].item(), second.item()]


def healthy_rows(status: Column, tag_healthy: object, marker: Column | None = None) -> BoolArray:
    """Mark the healthy in a complete column. ``marker`` lets a message point out a swap."""
    codes, values = _two_classes(status) or class_codes(status)
    healthy = position_of("tag_healthy", tag_healthy, values, status)
    others = values[:healthy] + values[healthy + 1 :]
    if not others:
        raise InputError(
            f"Every {quoted(status.name)} is {quoted(tag_healthy)}, the healthy tag; "
            "the data need diseased subjects too."
        )
    if len(others) > 1:
        warn(
            f"{quoted(status.name)} has {len(values):,} values: {quoted(tag_healthy)} is healthy, "
            f"and {listing(others)} all count as diseased. Recode it if that is not what you mean."
            + ("" if marker is None else swap_hint(marker, status)),
            DataWarning,
        )
    is_healthy: BoolArray = codes == healthy
    return is_healthy


def rows_by_class(status: Column, order: Sequence[object]) -> list[BoolArray]:
    """Mark the rows of each class of a complete column, in the given order."""
    codes, values = class_codes(status)
    positions = [position_of("order", tag, values, status) for tag in order]
    if sorted(positions) != list(range(len(values))):
        raise InputError(
            f"order must list each value of {quoted(status.name)} once: {listing(values)}. "
            "Remove the rows of any class that you do not want."
        )
    return [codes == position for position in positions]


def swap_hint(marker: Column, status: Column, n_classes: int = 2) -> str:
    """Word the suspicion that a marker and a status changed places, or return nothing."""
    could_be_marker = pd.api.types.is_numeric_dtype(status) or getattr(
        status.dtype, "ordered", False
    )
    if not (could_be_marker and len(class_codes(marker)[1]) == n_classes < status.nunique()):
        return ""
    return (
        f" The sides look swapped: the marker {quoted(marker.name)} has only {n_classes} values. "
        f"The marker comes first, as in '{status.name} ~ {marker.name}'."
    )
