"""What all figures share: axes, colours and literal text. No global style is changed."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from optimalcutpoints_py.core.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = PALETTE = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GREY = "#7F7F7F"
PANEL_INCHES = 3.9
_TITLE_INCHES = 0.3  # without this room, a square panel pushes its title off the figure
MAX_PANELS = 120


def new_figure(width: float, height: float) -> Figure:
    """Make a figure that ``plt.show()`` and notebooks display, and that needs no window."""
    options: dict[str, Any] = {"figsize": (width, height), "layout": "constrained"}
    if "matplotlib.pyplot" in sys.modules or _can_show():
        import matplotlib.pyplot as plt

        return plt.figure(**options)
    from matplotlib.figure import Figure

    return Figure(**options)


def _can_show() -> bool:
    on_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    return bool(on_screen) or "IPython" in sys.modules


def panels(ax: Any, rows: int = 1, columns: int = 1, *, projection: str | None = None) -> Any:
    """Return a ``rows`` by ``columns`` array of Axes: the caller's, or those of a new figure."""
    if ax is not None:
        given = np.asarray(ax, dtype=object)
        if not all(hasattr(panel, "set_xlabel") for panel in given.flat):
            raise InputError("ax must be a matplotlib Axes or several, as from plt.subplots().")
        if given.size != rows * columns:
            raise InputError(
                f"This plot has {rows * columns} panel(s) but ax has {given.size}. "
                "Pass as many Axes, ask for fewer panels, or leave ax out."
            )
        return given.reshape(rows, columns)
    if rows * columns > MAX_PANELS:
        raise InputError(
            f"This plot would have {rows * columns:,} panels, more than {MAX_PANELS}; "
            "ask for fewer methods or levels."
        )
    figure = new_figure(PANEL_INCHES * columns, (PANEL_INCHES + _TITLE_INCHES) * rows)
    axes = figure.subplots(rows, columns, squeeze=False, subplot_kw={"projection": projection})
    if projection is None:
        for panel in axes.flat:
            panel.spines[["top", "right"]].set_visible(False)
    return axes


def panel_grid(ax: Any, count: int, *, extra_width: float = 0) -> Any:
    """Return a flat array of Axes; a new figure wraps them, and widens each by ``extra_width``."""
    if ax is not None:
        return panels(ax, 1, count).ravel()
    columns = count if count <= 3 else 2 if count == 4 else 3
    axes = panels(None, -(-count // columns), columns).ravel()
    axes[0].figure.set_figwidth((PANEL_INCHES + extra_width) * columns)
    for unused in axes[count:]:
        unused.remove()
    return axes[:count]


def one_panel(ax: Axes | None, *, projection: str | None = None) -> Axes:
    """Return the caller's Axes, or that of a new figure."""
    panel: Axes = panels(ax, projection=projection)[0, 0]
    return panel


def literal(text: object) -> str:
    """Escape a user's name so that matplotlib does not read it as mathtext."""
    return str(text).replace("$", r"\$")


def unit_square(ax: Axes, xlabel: str = "1 - Specificity", ylabel: str = "Sensitivity") -> None:
    """Set up the axes of a ROC curve or its like, with the diagonal of a useless test."""
    ax.plot([0, 1], [0, 1], color=GREY, linewidth=0.8, linestyle=":", zorder=1)
    ax.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03), xlabel=xlabel, ylabel=ylabel, aspect="equal")
