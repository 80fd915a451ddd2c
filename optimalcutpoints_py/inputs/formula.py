"""R's formula form, ``"marker ~ status"``."""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

from optimalcutpoints_py.core.errors import InputError

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _sides(marker: object, tables: Iterable[object]) -> list[str] | None:
    """Split a formula; None if this is no formula, as when a column has a tilde in its name."""
    if not isinstance(marker, str) or "~" not in marker:
        return None
    for table in tables:
        if marker in (table if isinstance(table, Mapping) else getattr(table, "columns", ())):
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
    """Let ``tag_healthy`` follow a formula by position, as it does in R."""

    @functools.wraps(function)
    def shifted(*args: Any, **kwargs: Any) -> Any:
        if len(args) > 1 and "tag_healthy" not in kwargs:
            sides = _sides(args[0], [*args[1:], kwargs.get("data")])
            if sides and not _repeats_status(args[1], sides):
                args = (args[0], None, *args[1:])
        return function(*args, **kwargs)

    return cast(_Function, shifted)
