"""The exception and the warning classes that users can catch or filter."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType

_OWN_PACKAGES = ("optimalcutpoints_py", "gsympoint_py")


class InputError(ValueError):
    """The data or an argument cannot be used. The message names the cause and the fix."""


class CutpointWarning(UserWarning):
    """Base class of every warning of this library."""


class DataWarning(CutpointWarning):
    """The data were usable, but probably are not what the caller meant."""


class RCompatibilityWarning(CutpointWarning):
    """A reported value follows R and differs from the textbook value."""


class NoCutoffWarning(CutpointWarning):
    """No cutoff meets what the method asks for."""


class ApproximationWarning(CutpointWarning):
    """A result rests on an approximation or an assumption that these data strain."""


class ConvergenceWarning(CutpointWarning):
    """An optimiser stopped before it converged."""


def warn(message: str, category: type[CutpointWarning]) -> None:
    """Warn at the user's line, however deep in the library the cause was found."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OWN_PACKAGES:
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def listing(values: Iterable[object], limit: int = 8) -> str:
    """Quote the first few values for a message, and count the rest."""
    items = list(values)
    shown = ", ".join(quoted(item) for item in items[:limit])
    return shown if len(items) <= limit else f"{shown} and {len(items) - limit:,} more"


def quoted(value: object) -> str:
    """Show a value as a user would type it, without NumPy's scalar wrappers."""
    is_scalar = getattr(value, "ndim", None) == 0 and hasattr(value, "item")
    text = repr(value.item() if is_scalar else value)  # type: ignore[attr-defined]
    return text if len(text) <= 60 else f"{text[:57]}..."
