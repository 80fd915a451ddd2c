"""Checks of single arguments, and suggestions for misspelt names."""

import difflib
import functools
import inspect
import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Literal, ParamSpec, TypeAlias, TypeVar

import numpy as np

from optimalcutpoints_py.core.errors import InputError, listing, quoted

Direction: TypeAlias = Literal["<", ">"]
DIRECTIONS: dict[str, Direction] = {"<": "<", ">": ">", "higher": "<", "lower": ">"}
_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def _plain(name: str) -> str:
    return name.lower().replace(".", "_").rstrip("_")


def suggestion(name: object, known: Iterable[object]) -> str:
    """Return `` Did you mean 'x'?`` for the nearest known name, or nothing."""
    by_plain = {_plain(str(candidate)): candidate for candidate in known}
    nearest = difflib.get_close_matches(_plain(str(name)), by_plain, n=1)
    return f" Did you mean {quoted(by_plain[nearest[0]])}?" if nearest else ""


def unknown_name(kind: str, name: object, known: Iterable[object]) -> str:
    """Word the error for a name that is not among the known ones."""
    names = list(known)
    return (
        f"Unknown {kind} {quoted(name)}.{suggestion(name, names)} "
        f"Choose from {listing(names, limit=60)}."
    )


def suggests_arguments(
    function: Callable[_Parameters, _Result],
) -> Callable[_Parameters, _Result]:
    """Make a public function answer an unknown keyword with the nearest known one.

    ``help`` then shows its signature without the annotations, which would bury the names.
    """
    parameters = inspect.signature(function).parameters
    known = [name for name in parameters if name != "self"]

    @functools.wraps(function)
    def checked(*args: _Parameters.args, **kwargs: _Parameters.kwargs) -> _Result:
        for name in kwargs:
            if name not in known:
                raise TypeError(
                    f"{function.__name__}() has no argument {name!r}."
                    + (suggestion(name, known) or f" It takes {listing(known, limit=60)}.")
                    + (" The methods' options go inside control=." if "control" in known else "")
                )
        return function(*args, **kwargs)

    plain = [each.replace(annotation=each.empty) for each in parameters.values()]
    checked.__signature__ = inspect.Signature(plain)  # type: ignore[attr-defined]
    return checked


def check_choice(name: str, value: object, allowed: Iterable[str]) -> str:
    """Return the allowed string that ``value`` names; R's dots may be written as underscores."""
    choices = list(allowed)
    if isinstance(value, str):
        for choice in choices:
            if value in (choice, choice.replace(".", "_")):
                return choice
    raise InputError(unknown_name(name, value, choices))


def check_choices(name: str, values: object, allowed: Iterable[str]) -> tuple[str, ...]:
    """Check one choice or several, as `check_choice` does; a repeat counts once."""
    choices = list(allowed)
    chosen = (check_choice(name, value, choices) for value in one_or_more(name, values))
    return tuple(dict.fromkeys(chosen))


def one_or_more(name: str, values: object) -> list[object]:
    """Return the items of a non-empty collection, or a lone value as a list of one."""
    if hasattr(values, "to_pylist"):  # the items of an Arrow array are not Python's numbers
        values = values.to_pylist()
    is_lone = isinstance(values, str) or getattr(values, "ndim", None) == 0
    items = list(values) if isinstance(values, Iterable) and not is_lone else [values]
    if not items:
        raise InputError(f"Give at least one {name}.")
    return items


def read_control(
    control: object, kind: type[_Result], make: Callable[..., _Result], name: str
) -> _Result:
    """Accept a ``kind``, None for the defaults, or a dict whose keys may have R's dots.

    ``make`` builds a ``kind`` from keywords, and users know it as ``name``.
    """
    if control is None:
        return make()
    if isinstance(control, kind):
        return control
    if not isinstance(control, Mapping):
        raise InputError(f"control must come from {name}(...), not {quoted(control)}.")
    options: dict[str, object] = {}
    for key, value in control.items():
        if (option := str(key).replace(".", "_")) in options:
            raise InputError(f"control gives {option} twice, in two spellings; keep one.")
        options[option] = value
    return make(**options)


def check_direction(value: object) -> Direction:
    """Check the side of the cutoff on which the healthy lie; a word says where disease lies."""
    if isinstance(value, str) and value in DIRECTIONS:
        return DIRECTIONS[value]
    raise InputError(
        "direction must be '<' or 'higher' (high values point to disease), or '>' or 'lower' "
        f"(low values do), not {quoted(value)}."
    )


def check_flag(name: str, value: object) -> bool:
    """Accept True and False only, since the string ``"FALSE"`` would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {quoted(value)}.")
    return bool(value)


def check_number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    closed: bool = False,
) -> float:
    """Check a finite number between ``low`` and ``high``, which ``closed`` includes."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value) if -1e308 <= value <= 1e308 else math.nan  # type: ignore[operator]
        inside = low <= number <= high if closed else low < number < high
        if inside and math.isfinite(number):
            return number
    bounds = []
    if low > -math.inf:
        bounds.append(f"{'at least' if closed else 'above'} {low:g}")
    if high < math.inf:
        bounds.append(f"{'at most' if closed else 'below'} {high:g}")
    wanted = f"a finite number {' and '.join(bounds)}".rstrip()
    raise InputError(f"{name} must be {wanted}, not {quoted(value)}.")


def check_probability(name: str, value: object) -> float:
    """Check a number strictly between 0 and 1, such as a confidence level."""
    return check_number(name, value, 0, 1)


def check_integer(name: str, value: object, low: int, high: int) -> int:
    """Check a whole number from ``low`` to ``high``; ``2e3`` passes, as it does in R."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        whole = isinstance(value, numbers.Integral) or float(value).is_integer()
        if whole and low <= int(value) <= high:  # type: ignore[call-overload]
            return int(value)  # type: ignore[call-overload,no-any-return]
    raise InputError(
        f"{name} must be a whole number from {low:,} to {high:,}, not {quoted(value)}."
    )
