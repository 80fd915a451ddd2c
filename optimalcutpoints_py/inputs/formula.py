"""R's formula form, ``"marker ~ status"``."""

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.inputs.tables import column_names, is_table

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _sides(marker: object, tables: Iterable[object]) -> list[str] | None:
    """Split a formula; None if this is no formula, as when a column has a tilde in its name."""
    if not isinstance(marker, str) or "~" not in marker:
        return None
    for table in tables:
        if is_table(table) and marker in column_names(table):
            return None
    sides = [side.strip().strip("`") for side in marker.split("~")]
    if len(sides) != 2 or not all(sides):
        raise InputError(f"The formula {marker!r} must have the form 'marker ~ status'.")
    return sides


def _repeats_status(status: object, sides: list[str]) -> bool:
    return status is None or (isinstance(status, str) and status == sides[1])


def without_formula(marker: object, status: object, table: object) -> tuple[object, object]:
    """Return the marker and the status, taking both from ``marker`` if it is a formula."""
    sides = _sides(marker, [table])
    if sides is None:
        return marker, status
    if not _repeats_status(status, sides):
        raise InputError(
            f"The formula {marker!r} already names the status; leave status out, and pass "
            "the arguments after the formula by keyword."
        )
    return sides[0], sides[1]


def formula_skips_status(function: _Function) -> _Function:
    """Let the argument after ``status`` follow a formula by position, as it does in R."""
    names = list(inspect.signature(function).parameters)
    at = names.index("status")

    @functools.wraps(function)
    def shifted(*args: Any, **kwargs: Any) -> Any:
        if len(args) > at and names[at + 1] not in kwargs:
            sides = _sides(args[at - 1], [*args, kwargs.get("data")])
            if sides and not _repeats_status(args[at], sides):
                args = (*args[:at], None, *args[at:])
        return function(*args, **kwargs)

    return cast(_Function, shifted)
