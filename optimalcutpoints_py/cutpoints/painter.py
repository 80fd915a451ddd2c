"""A curve to draw, and the steps that every kind of panel takes with it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from optimalcutpoints_py.core.callouts import (
    Callout,
    add_callouts,
    add_legend,
    mark_points,
)
from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.core.figures import GREY, literal
from optimalcutpoints_py.core.plot_style import PlotStyle, curves_on
from optimalcutpoints_py.core.roc_band import Band
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.types import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 4  # of one method's tied optima; beyond it, only the two ends are labelled
_MOST_COORDINATES = 2  # points of a call whose labels have room for them


@dataclass(frozen=True)
class Curve:
    """One marker in one group of subjects, however it was counted.

    Attributes
    ----------
    counts : the counts at every cutoff, or along a fine grid.
    writer : names the marker and writes its cutoffs.
    name : what the legend calls the curve; by default the marker's name.
    marks : by method, the counts at the cutoffs to mark.
    auc : the area, alone or with its limits.
    band : drawn around the ROC curve.
    criteria : by method, the criterion at every cutoff.
    """

    counts: Counts
    writer: RuleWriter
    name: str | None = None
    marks: Mapping[str, Counts] = field(default_factory=dict)
    auc: Sequence[float] = ()
    band: Band | None = None
    criteria: Mapping[str, FloatArray | None] = field(default_factory=dict)


def shown_ties(at: Counts) -> Sequence[int]:
    """Return the positions of the tied cutoffs that get a label."""
    return range(at.cutoffs.size) if at.cutoffs.size <= _MOST_LABELS else (0, -1)


@dataclass(frozen=True)
class Drawing:
    """What the panels of one call share."""

    curves: Sequence[Curve]
    style: PlotStyle
    legend: bool
    ranges: Mapping[str, Any]

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(method for curve in self.curves for method in curve.marks))

    @property
    def marker(self) -> str | None:
        """The name of the marker, if there is only one."""
        first, *others = {curve.writer.marker_name for curve in self.curves}
        return None if others else literal(first)

    def name(self, number: int) -> str:
        curve = self.curves[number]
        return self.style.label(number, literal(curve.name or curve.writer.marker_name))


class Painter:
    """One Axes being drawn."""

    def __init__(self, ax: Axes, drawing: Drawing) -> None:
        self.ax, self.drawing, self.curves = ax, drawing, drawing.curves
        self._overlaid = curves_on(ax) > 0
        self._callouts: dict[tuple[float, float, str], Callout] = {}

    def line(self, number: int, x: Any, y: Any, note: str = "", **look: Any) -> Any:
        """Draw a curve in the next style, and return its colour."""
        look = self.drawing.style.curve(self.ax, number) | look
        # A leading space keeps matplotlib from hiding a name that starts with an underscore.
        self.ax.plot(x, y, label=f" {self.drawing.name(number)}{note}", **look)
        return look["color"]

    def symbol(self, method: str) -> dict[str, Any]:
        """Return a method's symbol, which an overlaid result shares."""
        named = [str(line.get_gid()) for line in self.ax.lines]
        known = [gid.removeprefix("method ") for gid in named if gid.startswith("method ")]
        methods = self.drawing.methods
        order = methods if self.drawing.style.symbols else list(dict.fromkeys(known + methods))
        return self.drawing.style.point(order.index(method))

    def mark(
        self, curve: Curve, method: str, x: Any, y: Any, colour: Any, *, labelled: bool = True
    ) -> None:
        mark_points(self.ax, x, y, colour, self.symbol(method))
        cutoffs = curve.marks[method].cutoffs
        for tie in shown_ties(curve.marks[method]):
            if labelled and np.isfinite([x[tie], y[tie]]).all():
                text = literal(curve.writer.cutoff(cutoffs[tie], 4))
                self._callouts[x[tie], y[tie], text] = Callout(text, (x[tie], y[tie]), colour)

    def list_methods(self, colour: Any) -> None:
        alone = len(self.curves) == 1 and not self._overlaid
        for method in self.drawing.methods:
            found = any(method in c.marks and c.marks[method].cutoffs.size for c in self.curves)
            shade = "white" if not found else colour if alone else GREY
            name = f" {literal(method)}{'' if found else ': no cutoff'}"
            self.ax.plot(
                [], [], color=shade, label=name, gid=f"method {method}", **self.symbol(method)
            )

    def cutoff_axis(self) -> None:
        marker, labels = self.drawing.marker, self.curves[0].writer.labels
        label = f"Cutoff of {marker}"
        shared = marker and not (self._overlaid and self.ax.get_xlabel() != label)
        self.ax.set_xlabel(label if shared else "Cutoff")
        if shared and labels:
            self.ax.set_xticks(range(1, len(labels) + 1), map(literal, labels))

    def finish(self, kind: str, corner: str, *, of: bool = True, coordinates: bool = False) -> None:
        """Add the title, the legend and the labels. An overlay keeps a title of the user's."""
        ax, drawing = self.ax, self.drawing
        title = f"{kind} of {drawing.marker}" if of and drawing.marker else kind
        if not self._overlaid:
            ax.set_title(title)
        elif ax.get_title() != title and ax.get_title().startswith(f"{kind} of "):
            ax.set_title(kind)
        ax.set(**{name: ends for name, ends in drawing.ranges.items() if ends})
        drawing.style.set_titles(ax)
        if not drawing.legend:
            return
        add_legend(ax, corner)
        callouts = list(self._callouts.values())
        if coordinates and len(callouts) <= _MOST_COORDINATES:
            text = "{}\n({:.3f}, {:.3f})".format
            callouts = [one._replace(text=text(one.text, *one.point)) for one in callouts]
        add_callouts(ax, callouts)
