"""Figures as the bytes of a file."""

import inspect
import io
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from optimalcutpoints_py.core.errors import DataWarning, InputError, warn

FIGURE_FORMATS = ("png", "pdf", "svg", "eps", "tiff", "tif", "jpg", "jpeg")
_DOTS_PER_INCH = 300
# Without a date, the same analysis gives the same file.
_METADATA = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def figure_bytes(draw: Callable[[], Any], kind: str) -> bytes:
    """Draw a figure and save it. An SVG keeps its text as text, in the viewer's fonts."""
    import matplotlib

    matplotlib.use("agg")
    # A user's matplotlibrc could otherwise send names through TeX.
    style: Any = {"svg.fonttype": "none", "svg.hashsalt": "cutpoints", "text.usetex": False}
    options: dict[str, Any] = {"metadata": _METADATA[kind]} if kind in _METADATA else {}
    stream = io.BytesIO()
    with matplotlib.rc_context(style), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            figure = np.ravel(draw())[0].figure
            figure.savefig(stream, format=kind, dpi=_DOTS_PER_INCH, **options)
        except InputError:
            raise
        except (ValueError, OverflowError) as error:  # an axis too long for floating point
            raise InputError(f"These values cannot be drawn ({error}).") from error
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close(figure)
    if kind != "svg" and any("Glyph" in str(warning.message) for warning in caught):
        warn("The figure's font lacks some letters of your names; .svg keeps them.", DataWarning)
    return stream.getvalue()


def drawing(plot: Callable[..., Any], legend: bool, **options: Any) -> Callable[[], Any]:
    """Put off a result's plot, with the legends removed unless they are wanted."""

    def draw() -> Any:
        if "legend" in inspect.signature(plot).parameters:
            return plot(legend=legend, **options)
        axes = plot(**options)
        for ax in () if legend else np.ravel(axes):
            if own := ax.get_legend():
                own.remove()
        return axes

    return draw
