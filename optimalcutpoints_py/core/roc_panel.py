"""A panel of ROC curves, each named in the legend with its area."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from optimalcutpoints_py.core.figures import literal, one_panel, unit_square
from optimalcutpoints_py.core.plot_style import PlotStyle

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D


@contextmanager
def roc_panel(ax: Axes | None) -> Iterator[Axes]:
    """Yield Axes that are set up for ROC curves, and add the legend of what was drawn."""
    panel = one_panel(ax)
    unit_square(panel)
    yield panel
    panel.legend(loc="lower right", frameon=False, fontsize="small")


def draw_roc(
    ax: Axes, points: Any, name: str, auc: float, *, area: str = "AUC", **look: Any
) -> Line2D:
    """Draw the curve through ``points``, (x, y); by default unlike those that ``ax`` has."""
    # A leading space keeps matplotlib from hiding a name that starts with an underscore.
    label = f"{' ' * name.startswith('_')}{literal(name)}, {area} {auc:.3f}"
    return ax.plot(*points, label=label, **PlotStyle().curve(ax) | look)[0]
