"""Figures as the bytes of a file, and the report's figure of the marker's distribution."""

import io
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, warn
from optimalcutpoints_py.core.figures import BLUE, VERMILION, literal, panel_grid
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import FloatArray

FIGURE_FORMATS = ("png", "pdf", "svg", "eps", "tiff", "tif", "jpg", "jpeg")
_DOTS_PER_INCH = 300
_MOST_CUTOFFS = 15  # more lines would hide the histograms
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


def draw_distributions(study: Study, results: pd.DataFrame) -> Any:
    """Draw each level's two histograms, with a line at each cutoff."""
    axes = panel_grid(None, len(study.samples))
    for ax, (level, sample) in zip(axes, study.samples.items(), strict=True):
        edges = _bin_edges(np.concatenate([sample.healthy, sample.diseased]))
        for label, values, colour in (
            ("Healthy", sample.healthy, BLUE),
            ("Diseased", sample.diseased, VERMILION),
        ):
            shares = 100 * np.histogram(values[np.isfinite(values)], edges)[0] / values.size
            name = f"{label} (n = {values.size:,})"
            ax.stairs(shares, edges, fill=True, color=colour, alpha=0.45, label=name)
        cutoffs = np.unique(results.loc[results["level"] == level, "cutoff"].to_numpy(float))
        cutoffs = cutoffs[np.isfinite(cutoffs)]
        for number, cutoff in enumerate(cutoffs if cutoffs.size <= _MOST_CUTOFFS else ()):
            line = {"color": "black", "linewidth": 0.9, "linestyle": "--"}
            ax.axvline(cutoff, label=None if number else "Cutoff", **line)
        ax.set(xlabel=literal(study.marker_name), ylabel="Share of the group (%)")
        ax.set_ylim(0, 1.2 * ax.get_ylim()[1])
        if study.covariate_name is not None:
            ax.set_title(literal(f"{study.covariate_name} = {level}"))
        ax.legend(fontsize="small", edgecolor="white", framealpha=0.9)
    return axes


def _bin_edges(values: FloatArray) -> FloatArray:
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
    if high - low <= 40 and np.all(finite == np.round(finite)):
        return np.arange(low - 0.5, high + 1)  # a score: one bar for each value
    if low == high:
        return np.array([low - abs(low) / 10, low + abs(low) / 10])
    return np.linspace(low, high, int(np.clip(2 * np.sqrt(finite.size), 6, 50)))
