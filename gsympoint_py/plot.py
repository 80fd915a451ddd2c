"""The ROC curve, the line y = 1 - rho x and their crossing."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from optimalcutpoints_py.core.arguments import check_flag
from optimalcutpoints_py.core.counts import count_decisions, roc_points
from optimalcutpoints_py.core.figures import BLUE, GREEN, VERMILION, literal, panels, unit_square
from optimalcutpoints_py.core.samples import Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from gsympoint_py.result import GsymFit, GsymResult

_PANELS_PER_ROW = 3
# Colour, marker and width of the interval's band. The widths differ so that both bands show.
_STYLES = {"GPQ": (VERMILION, "o", 5), "EL": (GREEN, "s", 11)}


def plot_fit(
    fit: GsymFit,
    xlab: str,
    ylab: str,
    main: str | None,
    ax: Any,
    legend: bool,
    curve_style: Mapping[str, Any],
) -> Any:
    """Draw a panel for each level, and return the Axes."""
    check_flag("legend", legend)
    by_level = fit._by_level()
    axes = _axes(ax, len(by_level))
    for panel, (level, results) in zip(axes, by_level.items(), strict=True):
        unit_square(panel, xlab, ylab)
        _draw_level(panel, fit.study.samples[level], results, curve_style)
        title = main
        if title is None:
            title = literal(fit.study.marker_name)
        if fit.levels_cat is not None:
            title += literal(f", {fit.study.covariate_name} = {level}")
        panel.set_title(title)
        if legend:
            panel.legend(loc="lower right", fontsize="small", framealpha=0.9, edgecolor="none")
    return axes[0] if fit.levels_cat is None else axes


def _axes(ax: Any, count: int) -> Any:
    if ax is not None or count <= _PANELS_PER_ROW:
        return panels(ax, 1, count).ravel()
    grid = panels(None, -(-count // _PANELS_PER_ROW), _PANELS_PER_ROW).ravel()
    for spare in grid[count:]:
        spare.remove()
    return grid[:count]


def _draw_level(
    ax: Axes, sample: Sample, results: Mapping[str, GsymResult], curve_style: Mapping[str, Any]
) -> None:
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    # Two curves only where R's reversal after Box-Cox gave the methods different rules.
    for number, direction in enumerate(dict.fromkeys(r.direction for r in results.values())):
        x, y = roc_points(count_decisions(sample.healthy, sample.diseased, direction))
        auc = np.diff(x) @ (y[1:] + y[:-1]) / 2
        rule = ", low values positive" if direction == ">" else ""
        style: dict[str, Any] = {"color": BLUE, "linestyle": "-." if number else "-"}
        style["label"] = f"ROC{rule} (AUC {auc:.3f})"
        ax.plot(x, y, **(style | normalize_kwargs(dict(curve_style), Line2D)))

    rho = next(iter(results.values())).rho
    end = min(1.0, 1 / rho)
    line = "y = 1 - x" if rho == 1 else f"y = 1 - {rho:.4g} x"
    ax.plot([0, end], [1, 1 - rho * end], color="black", linewidth=0.9, linestyle="--", label=line)

    for result in results.values():
        cutoff, specificity, sensitivity = result.optimal_result.table
        colour, marker, width = _STYLES[result.method]
        ax.plot(
            1 - specificity[1:],
            sensitivity[1:],
            color=colour,
            alpha=0.3,
            linewidth=width,
            solid_capstyle="butt",
            zorder=1.5,
        )
        ax.plot(
            1 - specificity[0],
            sensitivity[0],
            marker,
            color=colour,
            markeredgecolor="white",
            markersize=7,
            label=f"{result.method}: {cutoff[0]:.4g} ({cutoff[1]:.4g}, {cutoff[2]:.4g})",
        )
