"""The base of every result: immutable, and stable under pickle."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import unknown_name
from optimalcutpoints_py.core.storage import pack, unpack

PICKLE_FORMAT = 2  # format 1 holds pandas objects as pandas pickles them
_MUTABLE = (pd.DataFrame, pd.Series, dict, list)
_PROTECTED = (np.ndarray, tuple)
_Value = TypeVar("_Value")


def read_only(value: _Value) -> _Value:
    """Return an array as a read-only view, also inside a tuple; anything else as it is."""
    if isinstance(value, np.ndarray) and value.flags.writeable:
        view = value.view()
        view.setflags(write=False)
        return view
    if isinstance(value, tuple) and not hasattr(value, "_fields"):
        return tuple(read_only(item) for item in value)  # type: ignore[return-value]
    return value


class Frozen:
    """Base for ``@dataclass(frozen=True, eq=False)`` results.

    A frozen dataclass only stops rebinding. This base also protects the contents: arrays
    are read-only, and pandas objects, dicts and lists are handed out as copies.
    """

    def __post_init__(self) -> None:
        fields = object.__getattribute__(self, "__dict__")
        for name, value in fields.items():
            if isinstance(value, _PROTECTED):
                fields[name] = read_only(value)

    if not TYPE_CHECKING:  # or type checkers would accept any attribute name

        def __getattribute__(self, name: str) -> Any:
            value = object.__getattribute__(self, name)
            return value.copy() if isinstance(value, _MUTABLE) and name[:2] != "__" else value

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        # Only declared fields are stored, so what cached_property computed stays out.
        declared = self.__dataclass_fields__  # type: ignore[attr-defined]
        return PICKLE_FORMAT, {k: pack(v) for k, v in self.__dict__.items() if k in declared}

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        version, fields = state
        if version > PICKLE_FORMAT:
            raise ValueError(
                f"This result was stored in format {version} by a later release; "
                "upgrade optimalcutpoints-py to open it."
            )
        self.__dict__.update({name: read_only(unpack(value)) for name, value in fields.items()})


class FrozenArrays(Frozen):
    """A `Frozen` that holds nothing which needs copying, and so is read at full speed."""

    if not TYPE_CHECKING:
        __getattribute__ = object.__getattribute__


class _NameError(KeyError):
    def __str__(self) -> str:
        # KeyError would show the message in quotes, as if it were the key.
        return str(self.args[0])


class Named(Mapping[str, _Value]):
    """A read-only mapping by method or level, whose KeyError suggests the nearest name."""

    def __init__(self, kind: str, items: Mapping[str, _Value]) -> None:
        self._kind = kind
        self._items = dict(items)

    def __getitem__(self, name: str) -> _Value:
        if name in self._items:
            return self._items[name]
        for known, value in self._items.items():
            if known.replace(".", "_") == name:
                return value
        raise _NameError(unknown_name(self._kind, name, self._items))

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return f"<results by {self._kind}: {', '.join(self._items)}>"
