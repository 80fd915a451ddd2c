"""pandas objects as NumPy arrays and built-in values, so that a pickle names no class of pandas'.

Their own pickles depend on pandas' version, and often on pyarrow, which may be absent later.
Stored results name `Packed` and its kinds: add to them, but change none.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.types import AnyArray

_BUILT_IN = frozenset({str, int, float, bool, type(None)})


class Packed(NamedTuple):
    """What stands for a pandas object: the name of its kind, and what it is built from."""

    kind: str
    parts: tuple[Any, ...]


def pack(value: Any) -> Any:
    """Replace the pandas objects in a value, also inside tuples, lists, dicts and object arrays."""
    if type(value).__module__.partition(".")[0] == "pandas":
        kind, *parts = _parts(value)
        return Packed(kind, pack(tuple(parts)))
    return _within(value, pack)


def unpack(value: Any) -> Any:
    """Undo `pack`."""
    if isinstance(value, Packed):
        return _BUILDERS[value.kind](*unpack(value.parts))
    return _within(value, unpack)


def _within(value: Any, convert: Callable[[Any], Any]) -> Any:
    if type(value) in (tuple, list):
        return type(value)(map(convert, value))
    if type(value) is dict:
        return {convert(key): convert(item) for key, item in value.items()}
    is_objects = isinstance(value, np.ndarray) and value.dtype == object
    if is_objects and not _BUILT_IN.issuperset(map(type, value.flat)):
        return np.fromiter(map(convert, value.flat), object, value.size).reshape(value.shape)
    return value


def _values(holder: Any) -> Any:
    return holder.to_numpy() if isinstance(holder.dtype, np.dtype) else holder.array


def _parts(value: Any) -> tuple[Any, ...]:
    match value:
        case pd.DataFrame():
            return "frame", [_values(column) for _, column in value.items()], *value.axes
        case pd.Series():
            return "series", _values(value), value.index, value.name
        case pd.RangeIndex():
            return "range", value.start, value.stop, value.step, value.name
        case pd.MultiIndex():
            return "levels", list(value.levels), list(value.codes), list(value.names)
        case pd.Index():
            return "index", _values(value), value.name
        case pd.Categorical():
            return "categorical", value.codes, value.categories, value.ordered
        case pd.api.extensions.ExtensionArray():
            codes, distinct = value.factorize()
            return "array", codes, np.asarray(distinct.astype(object)), str(value.dtype)
        case pd.Interval():
            return "interval", value.left, value.right, value.closed
        case pd.Timestamp():
            return "timestamp", value.to_datetime64(), value.tz and str(value.tz)
        case pd.Timedelta():
            return "timedelta", value.to_timedelta64()
        case pd.Period():
            return "period", value.ordinal, value.freqstr
    return ("missing", value is pd.NaT) if pd.isna(value) else ("text", str(value))


def _series(values: Any, index: Any = None, name: Any = None) -> Any:
    return pd.Series(values, index, dtype=values.dtype, name=name, copy=False)


def _frame(columns: list[Any], index: Any, names: Any) -> pd.DataFrame:
    frame = pd.DataFrame(dict(enumerate(map(_series, columns))), pd.RangeIndex(len(index)))
    return frame.set_axis(index).set_axis(names, axis=1)


def _array(codes: AnyArray, distinct: AnyArray, dtype: str) -> Any:
    """Rebuild an array. A type that needs an absent library or a later pandas is inferred anew."""
    try:
        typed = pd.Series(distinct, dtype=None if dtype == "str" else dtype)
    except (ImportError, NameError, NotImplementedError, TypeError, ValueError):
        typed = pd.Series(distinct).infer_objects()
    return _values(typed.reindex(codes))


def _timestamp(instant: np.datetime64, zone: str | None) -> pd.Timestamp:
    if zone is None:
        return pd.Timestamp(instant)
    in_utc = pd.Timestamp(instant).tz_localize("UTC")
    try:
        return in_utc.tz_convert(zone)
    except (KeyError, ValueError):  # a zone that has no standard name
        return in_utc


_BUILDERS: dict[str, Callable[..., Any]] = {
    "frame": _frame,
    "series": _series,
    "range": lambda start, stop, step, name: pd.RangeIndex(start, stop, step, name=name),
    "levels": lambda levels, codes, names: pd.MultiIndex(levels, codes, names=names),
    "index": lambda values, name: pd.Index(values, values.dtype, name=name, tupleize_cols=False),
    "categorical": pd.Categorical.from_codes,
    "array": _array,
    "interval": pd.Interval,
    "timestamp": _timestamp,
    "timedelta": pd.Timedelta,
    "period": lambda ordinal, freq: pd.Period(ordinal=ordinal, freq=freq),
    "missing": lambda is_time: pd.NaT if is_time else pd.NA,
    "text": str,
}
