"""Points, their labels and the legend, placed so that none hides another.

What earlier calls drew on the Axes is taken into account, so that results can be overlaid.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from optimalcutpoints_py.core.figures import GREY
from optimalcutpoints_py.core.types import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_INSIDE = 6  # legend entries that fit inside a panel
LONGEST_INSIDE = 48  # and their characters
_MOST_LETTERS = 200
_MARK_ID, _LABEL_ID = "mark", "callout"
_MOST_IN_FULL = 2
_COINCIDING = 0.012  # of the panel's side
_WAYS = ((-1, 1), (1, -1), (1, 1), (-1, -1), (1, 0), (-1, 0), (0, -1), (0, 1))
_REACHES = (5, 16, 30, 48, 70)  # in points, as the sizes below
_LETTER, _LINE = 5.0, 11.0


class Callout(NamedTuple):
    """A label for a point."""

    text: str
    point: tuple[float, float]
    colour: Any


def mark_points(ax: Axes, x: FloatArray, y: FloatArray, colour: Any, look: dict[str, Any]) -> None:
    """Draw points. One that coincides with earlier ones is drawn open, and around them."""
    points = np.column_stack([x, y])
    points = points[np.isfinite(points).all(axis=1)]
    ax.update_datalim(points)
    ax.autoscale_view()
    here = _in_panel(ax, points)
    depths = np.zeros(len(points), dtype=int)
    for line in ax.lines:
        if line.get_gid() == _MARK_ID:
            depths += _coincide(here, _in_panel(ax, line.get_xydata()))
    for depth in np.unique(depths):
        around = {
            "markersize": look["markersize"] + 6 * depth**0.75,
            "fillstyle": "none",
            "markeredgecolor": colour,
            "markeredgewidth": 1.0,
        }
        style = look | (around if depth else {})
        ax.plot(*points[depths == depth].T, color=colour, zorder=3, gid=_MARK_ID, **style)


def _coincide(points: FloatArray, others: FloatArray) -> Any:
    from scipy.spatial import KDTree

    finite = np.isfinite(points).all(axis=1)
    others = others[np.isfinite(others).all(axis=1)]
    return finite & (KDTree(others).query(np.nan_to_num(points))[0] < _COINCIDING)


def _in_panel(ax: Axes, points: Any) -> FloatArray:
    """Return points as shares of the panel's sides."""
    shares: FloatArray = (ax.transScale + ax.transLimits).transform(np.reshape(points, (-1, 2)))
    return shares


def add_legend(ax: Axes, corner: Any) -> None:
    """List each label once: in a corner if they are few and short, otherwise beside the panel."""
    entries: dict[str, Any] = {}
    handles, labels = ax.get_legend_handles_labels()
    for handle, label in zip(handles, labels, strict=True):
        is_curve = str(handle.get_gid()).startswith("curve")
        while is_curve and label in entries:  # two curves may share a name
            label += " "
        entries[label] = handle
    order = sorted(entries, key=lambda label: not str(entries[label].get_gid()).startswith("curve"))
    listed = [entries[label] for label in order], order
    if is_crowded(order):
        ax.set_anchor("W")  # a square panel would drift to the middle, and push the legend off
        beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
        ax.legend(*listed, fontsize="x-small", frameon=False, ncols=1 + len(order) // 22, **beside)
    elif entries:
        ax.legend(*listed, loc=corner, fontsize="small", frameon=False)


def is_crowded(labels: Sequence[str]) -> bool:
    """Tell whether a legend goes beside the panel."""
    longest = max(map(len, labels), default=0)
    is_large = len(labels) * longest > _MOST_LETTERS  # its corner would then reach the curves
    return len(labels) > MOST_INSIDE or longest > LONGEST_INSIDE or is_large


def add_callouts(ax: Axes, callouts: Sequence[Callout]) -> None:
    """Write each label beside its point where it hides least, moving earlier ones if need be.

    Once overlaid labels are many, each keeps only its first line.
    """
    earlier: list[Any] = [text for text in ax.texts if text.get_gid() == _LABEL_ID]
    callouts = [*(Callout(t.get_text(), t.xy, t.get_color()) for t in earlier), *callouts]
    if earlier and len(callouts) > _MOST_IN_FULL:
        callouts = [one._replace(text=one.text.partition("\n")[0]) for one in callouts]
    for text in earlier:
        text.remove()
    ax.autoscale_view()
    ax.apply_aspect()
    sides = np.array(ax.bbox.size) * 72 / ax.figure.dpi
    anchors = _in_panel(ax, [callout.point for callout in callouts]) * sides
    taken = [np.array([anchor - 5, anchor + 5]) for anchor in anchors]
    if (legend := ax.get_legend()) is not None:
        taken.append((legend.get_window_extent().get_points() - ax.bbox.min) * 72 / ax.figure.dpi)
    ink = _ink(ax) * sides
    for callout, anchor in zip(callouts, anchors, strict=True):
        lines = callout.text.split("\n")
        size = np.array([_LETTER * max(map(len, lines)), _LINE * len(lines)])
        ways = np.array(list(itertools.product(_REACHES, range(len(_WAYS)))))
        reaches, signs = ways[:, 0], np.array(_WAYS)[ways[:, 1]]
        corners = anchor + reaches[:, None] * signs + (signs - 1) / 2 * size
        costs = [_crowding(np.array([low, low + size]), taken, ink, sides) for low in corners]
        strays = _distances(corners, size, anchors).min(axis=1) + 3 < reaches * np.hypot(*signs.T)
        best = int(np.argmin(np.array(costs) + reaches / 60 + 2 * strays))
        taken.append(np.array([corners[best], corners[best] + size]))
        (right, up), reach = signs[best], reaches[best]
        leader = {"arrowstyle": "-", "color": GREY, "linewidth": 0.5, "shrinkA": 0}
        ax.annotate(
            callout.text,
            callout.point,
            xytext=(right * reach, up * reach),
            textcoords="offset points",
            ha=("center", "left", "right")[right],
            va=("center", "bottom", "top")[up],
            color=callout.colour,
            fontsize="small",
            bbox={"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.75},
            arrowprops=leader if reach > _REACHES[0] else None,
            gid=_LABEL_ID,
            zorder=1.5,  # under the curves, so that a label never hides one
            in_layout=False,
        )


def _distances(corners: FloatArray, size: FloatArray, points: FloatArray) -> FloatArray:
    """Return how far each box is from each point; a label is read as its nearest point's."""
    gaps = points - np.clip(points, corners[:, None], corners[:, None] + size)
    distances: FloatArray = np.linalg.norm(gaps, axis=-1)
    return distances


def _ink(ax: Axes) -> FloatArray:
    """Return evenly spaced points along the curves, as shares of the panel's sides."""
    parts = [np.empty((0, 2))]
    for line in ax.lines:
        points = np.asarray(line.get_xydata())
        points = _in_panel(ax, points[:: 1 + len(points) // 2000])
        points = points[np.isfinite(points).all(axis=1)]
        if str(line.get_gid()).startswith("curve") and len(points) > 1:
            along = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
            stops = np.linspace(0, along[-1], 150)
            parts.append(np.column_stack([np.interp(stops, along, axis) for axis in points.T]))
    return np.concatenate(parts)


def _crowding(box: FloatArray, taken: list[FloatArray], ink: FloatArray, sides: Any) -> float:
    """Weigh what a label would hide. Leaving the panel is worst, and crossing a curve least."""
    others = np.array(taken)
    overlaps = ((others[:, 0] < box[1]) & (others[:, 1] > box[0])).all(axis=1).sum()
    crossed = ((ink > box[0]) & (ink < box[1])).all(axis=1).sum()
    outside = (box[0] < 0).any() or (box[1] > sides).any()
    return float(10 * outside + 4 * overlaps + min(0.3 * crossed, 3))
