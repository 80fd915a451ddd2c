"""Reading the ``limits`` argument."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import one_or_more, unknown_name
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.precision import rounded
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.tables import as_pandas, is_table
from optimalcutpoints_py.npi.censoring import Limits

_PILE = 3  # fewer values on a limit may well be measurements


def read_limit_pair(pair: Any, argument: str = "limits") -> tuple[float, float]:
    """Check one marker's (lower, upper) limits; None stands for no limit."""
    if pair is None:
        return -math.inf, math.inf
    if hasattr(pair, "to_numpy") and not is_table(pair):
        pair = one_or_more("limit", pair)
    if _length(pair) != 2 or not all(map(_is_limit, pair)):
        raise InputError(
            f"{argument} must be a pair (lower, upper) of numbers, with None on a side that has "
            f"no limit, such as (0.5, None); not {quoted(pair)}."
        )
    low, high = pair
    low, high = -math.inf if low is None else float(low), math.inf if high is None else float(high)
    if low >= high:
        raise InputError(f"{argument}: the lower limit {low:g} must be below the upper, {high:g}.")
    return low, high


def read_limits(limits: Any, names: Sequence[str]) -> Limits:
    """Check the limits of several markers: a dict by name, or a pair for each in order."""
    limits = _by_label(as_pandas(limits), names)
    if limits is None:
        pairs = [None] * len(names)
    elif isinstance(limits, Mapping):
        by_name = {str(name): pair for name, pair in limits.items()}
        for name in by_name:
            if name not in names:
                raise InputError(f"limits: {unknown_name('marker', name, names)}")
        pairs = [by_name.get(name) for name in names]
    elif _length(limits) == len(names) and not any(isinstance(x, numbers.Real) for x in limits):
        pairs = list(limits)
    else:
        raise InputError(
            f"limits must be a dict such as {{{names[0]!r}: (lower, upper)}}, or a list with one "
            f"such pair for each of {listing(names)}."
        )
    checked = [
        read_limit_pair(pair, f"limits[{name!r}]") for name, pair in zip(names, pairs, strict=True)
    ]
    return Limits(*np.array(checked).T)


def at_precision(limits: Limits, precisions: Sequence[int]) -> Limits:
    """Round each marker's limits as its values were, so that a value on a limit stays on it."""
    pairs = zip(np.transpose(limits), precisions, strict=True)
    return Limits(*np.array([rounded(pair, bits) for pair, bits in pairs]).T)


def warn_if_capped(values: FloatArray, limits: Limits, names: Sequence[str]) -> None:
    """Point out values piled on a limit that none passes, as when non-detects were set to it."""
    for name, marker, low, high in zip(names, values, *limits, strict=True):
        for limit, extreme in ((low, marker.min()), (high, marker.max())):
            if extreme == limit and (count := np.count_nonzero(marker == limit)) >= _PILE:
                warn(
                    f"{quoted(name)} has {count:,} values on its limit {limit:g} and none beyond. "
                    "They count as detected; if they were not, record them as -inf or inf.",
                    DataWarning,
                )


def _by_label(limits: Any, names: Sequence[str]) -> Any:
    """Turn a table or a Series into a dict, or into a list if nothing in it names a marker."""
    if isinstance(limits, pd.DataFrame):
        if any(str(label) in names for label in limits.columns):
            limits = limits.T
        pairs = [[None if pd.isna(x) else x for x in row] for row in limits.to_numpy().tolist()]
        limits = pd.Series(pairs, limits.index)
    if not isinstance(limits, pd.Series):
        return limits
    if limits.index.has_duplicates:
        raise InputError(f"limits must name each marker once, not {listing(limits.index)}.")
    is_numbered = limits.index.equals(pd.RangeIndex(len(limits)))
    has_names = not is_numbered or all(str(label) in names for label in limits.index)
    return limits.to_dict() if has_names else limits.tolist()


def _length(value: Any) -> int | None:
    is_ordered = isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
    return len(value) if is_ordered else None


def _is_limit(value: object) -> bool:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return value is None or (is_number and value == value)
