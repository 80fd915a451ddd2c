"""The ROC, predictive ROC and criterion curves of a fit, with the optima marked."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from optimalcutpoints_py.core.arguments import check_flag, check_integer, one_or_more
from optimalcutpoints_py.core.by_method import chosen_levels, chosen_methods
from optimalcutpoints_py.core.counts import Counts, roc_points
from optimalcutpoints_py.core.figures import GREY, PALETTE, literal, panel_grid, unit_square
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.types import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from optimalcutpoints_py.cutpoints.result import CutpointsFit

_Ranges: TypeAlias = tuple[tuple[float, float] | None, tuple[float, float] | None]
_SHAPES = "osD^v<>PX*hp"
_MOST_LABELS = 4  # of one method's tied optima; beyond it, only the two ends are labelled
_MOST_INSIDE = 6  # legend entries that fit inside a panel


@dataclass(frozen=True)
class _View:
    """What to draw of a fit."""

    fit: CutpointsFit
    methods: Sequence[str]
    levels: Sequence[str]
    legend: bool
    ranges: _Ranges

    def colour(self, level: str) -> str:
        return PALETTE[self.fit.levels.index(level) % len(PALETTE)]

    def dashes(self, level: str) -> str:
        return ("-", "--", "-.")[self.fit.levels.index(level) % 3]

    def shape(self, method: str) -> dict[str, Any]:
        number = self.methods.index(method)
        return {
            "marker": _SHAPES[number % len(_SHAPES)],
            "fillstyle": ("full", "left", "top", "right")[number // len(_SHAPES) % 4],
            "markersize": 7,
            "markeredgecolor": "black",
            "markeredgewidth": 0.6,
            "linestyle": "none",
        }

    def curve(self, ax: Axes, level: str, x: FloatArray, y: FloatArray, note: str = "") -> None:
        name = literal(level) if self.fit.levels_cat else ""
        label = ": ".join(filter(None, [name, note]))
        # A leading space keeps matplotlib from hiding a name that starts with an underscore.
        style: dict[str, Any] = {"color": self.colour(level), "linestyle": self.dashes(level)}
        ax.plot(x, y, linewidth=1.4, label=f" {label}" if label else None, **style)


def plot_fit(
    fit: CutpointsFit,
    legend: object,
    which: object,
    ax: Any,
    method: object,
    level: object,
    ranges: _Ranges,
) -> Any:
    """Draw the panels that ``which`` asks for, and return their Axes."""
    methods = chosen_methods(fit, method)
    view = _View(fit, methods, chosen_levels(fit, level), check_flag("legend", legend), ranges)
    painters: list[Callable[[Axes], None]] = []
    for number in one_or_more("plot in which", which):
        kind = check_integer("Each plot in which (1 ROC, 2 PROC, 3 criterion)", number, 1, 3)
        if kind == 3:
            painters += [partial(_criterion_panel, view, name) for name in methods]
        else:
            painters.append(partial(_curve_panel, view, kind == 2))
    crowded = view.legend and len(methods) + len(view.levels) > _MOST_INSIDE
    axes = panel_grid(ax, len(painters), extra_width=1.7 * (1 + len(methods) // 20) * crowded)
    for paint, panel in zip(painters, axes, strict=True):
        paint(panel)
    return axes[0] if len(axes) == 1 else axes


def _coordinates(counts: Counts, predictive: bool) -> tuple[FloatArray, FloatArray]:
    return (1 - counts.NPV, counts.PPV) if predictive else (1 - counts.Sp, counts.Se)


def _curve_panel(view: _View, predictive: bool, ax: Axes) -> None:
    fit = view.fit
    unit_square(ax, *(("1 - NPV", "PPV") if predictive else ()))
    kind = "Predictive ROC curve" if predictive else "ROC curve"
    ax.set_title(f"{kind} of {literal(fit.study.marker_name)}")
    labels: dict[tuple[str, float], tuple[float, float]] = {}
    for level in view.levels:
        measures = fit[view.methods[0]][level].measures_acc
        if predictive:
            view.curve(ax, level, *_coordinates(measures.counts, predictive))
        else:
            view.curve(ax, level, *roc_points(measures.counts), f"AUC {measures.AUC.iloc[0]:.3f}")
        for method in view.methods:
            counts = fit[method][level].optimal_cutoff.counts
            labels |= _mark(
                view, ax, method, level, counts.cutoffs, *_coordinates(counts, predictive)
            )
    for method in view.methods:
        found = any(fit[method][level].optimal_cutoff.cutoff.size for level in view.levels)
        name = f" {literal(method)}{'' if found else ': no cutoff'}"
        colour = view.colour(view.levels[0]) if len(view.levels) == 1 else GREY
        ax.plot([], [], color=colour if found else "white", label=name, **view.shape(method))
    _finish(view, ax, labels, "lower right")


def _criterion_panel(view: _View, method: str, ax: Axes) -> None:
    ax.set(title=literal(method), xlabel=f"Cutoff of {literal(view.fit.study.marker_name)}")
    ax.set_ylabel("p-value" if method == "MinPvalue" else "Criterion")
    labels: dict[tuple[str, float], tuple[float, float]] = {}
    for level in view.levels:
        optimum = view.fit[method][level]
        if optimum.criterion is not None:
            cutoffs, best = optimum.measures_acc.cutoffs, optimum.optimal_cutoff.cutoff
            view.curve(ax, level, cutoffs, optimum.criterion)
            heights = optimum.criterion[cutoffs.searchsorted(best)]
            labels |= _mark(view, ax, method, level, best, best, heights)
    if not ax.lines:
        ax.text(0.5, 0.5, "This method has no criterion curve", ha="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
    elif method == "MinPvalue" and any(0 < y < 1e-3 for _, y in labels.values()):
        ax.set_yscale("log")
    ax.margins(y=0.12)
    _finish(view, ax, labels, "best")


def _mark(
    view: _View,
    ax: Axes,
    method: str,
    level: str,
    cutoffs: FloatArray,
    x: FloatArray,
    y: FloatArray,
) -> dict[tuple[str, float], tuple[float, float]]:
    """Mark the optima, and return where the label of each belongs."""
    ax.plot(x, y, color=view.colour(level), zorder=3, **view.shape(method))
    labelled = range(cutoffs.size) if cutoffs.size <= _MOST_LABELS else (0, -1)
    return {(level, cutoffs[i]): (x[i], y[i]) for i in labelled if np.isfinite([x[i], y[i]]).all()}


def _finish(
    view: _View, ax: Axes, labels: dict[tuple[str, float], tuple[float, float]], corner: Any
) -> None:
    """Add the legend, and write each cutoff beside its point where it hides least."""
    ax.set(**{name: ends for name, ends in zip(("xlim", "ylim"), view.ranges, strict=True) if ends})
    if not view.legend:
        return
    entries = len(ax.get_legend_handles_labels()[1])
    if entries > _MOST_INSIDE:
        columns = 1 + entries // 22
        ax.legend(
            loc="upper left",
            bbox_to_anchor=(1, 1),
            fontsize="x-small",
            frameon=False,
            ncols=columns,
        )
    elif entries:
        ax.legend(loc=corner, fontsize="small", frameon=False)
    ax.autoscale_view()
    to_panel = (ax.transScale + ax.transLimits).transform
    taken = [to_panel(point) for point in labels.values()]
    for (level, cutoff), point in labels.items():
        spots = [
            (to_panel(point) + 0.05 * reach * np.array(way), reach, way)
            for reach, way in itertools.product((1, 2), ((-1, 1), (1, -1), (1, 1), (-1, -1)))
        ]
        spot, reach, (right, up) = min(spots, key=lambda option: _crowding(option[0], taken))
        taken.append(spot)
        ax.annotate(
            format_number(cutoff, 4),
            point,
            xytext=(right * (12 * reach - 7), up * (12 * reach - 8)),
            textcoords="offset points",
            ha="left" if right > 0 else "right",
            va="bottom" if up > 0 else "top",
            color=view.colour(level),
            fontsize="small",
            fontweight="bold",
            bbox={"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.75},
            arrowprops={"arrowstyle": "-", "color": GREY, "linewidth": 0.5} if reach > 1 else None,
        )


def _crowding(spot: FloatArray, taken: list[FloatArray]) -> float:
    """Count what a label at this spot would touch; leaving the panel counts as several."""
    near = (np.abs(np.array(taken) - spot) < (0.07, 0.04)).all(axis=1)
    return float(near.sum() + 3 * (spot.min() < 0.03 or spot[0] > 0.97 or spot[1] > 1))
