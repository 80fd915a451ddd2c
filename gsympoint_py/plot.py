"""The ROC curve, the line y = 1 - rho x and their crossing."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from optimalcutpoints_py.core.arguments import check_flag
from optimalcutpoints_py.core.by_method import chosen_levels, chosen_methods
from optimalcutpoints_py.core.counts import count_decisions, roc_points
from optimalcutpoints_py.core.figures import (
    BLUE,
    GREEN,
    VERMILION,
    literal,
    panel_grid,
    unit_square,
)
from optimalcutpoints_py.core.samples import Sample
from optimalcutpoints_py.core.types import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from gsympoint_py.result import GsymFit, GsymResult

_LONGEST_ON_ONE_LINE = 8
# Colour and marker, then the width and opacity of the band, which differ so that both bands show.
_STYLES = {"GPQ": (VERMILION, "o", 4.5, 0.6), "EL": (GREEN, "s", 11, 0.25)}


def plot_fit(
    fit: GsymFit,
    xlab: str,
    ylab: str,
    main: str | None,
    ax: Any,
    legend: bool,
    method: object,
    level: object,
) -> Any:
    """Draw a panel for each level, and return the Axes."""
    check_flag("legend", legend)
    methods, levels = chosen_methods(fit, method), chosen_levels(fit, level)
    axes = panel_grid(ax, len(levels))
    for panel, name in zip(axes, levels, strict=True):
        unit_square(panel, xlab, ylab)
        _draw_level(panel, fit.study.samples[name], {m: fit[m][name] for m in methods})
        title = [literal(fit.study.marker_name) if main is None else str(main)]
        if fit.levels_cat is not None:
            title.append(literal(f"{fit.study.covariate_name} = {name}"))
        panel.set_title(", ".join(filter(None, title)))
        if legend:
            # A curve below the diagonal takes the usual corner.
            corner = "lower right" if fit[methods[0]][name].AUC >= 0.5 else "best"
            panel.legend(loc=corner, fontsize="small", framealpha=0.9, edgecolor="none")
    return axes[0] if len(axes) == 1 else axes


def _draw_level(ax: Axes, sample: Sample, results: Mapping[str, GsymResult]) -> None:
    # Two curves only where R's reversal after Box-Cox gave the methods different rules.
    for number, direction in enumerate(dict.fromkeys(r.direction for r in results.values())):
        x, y = roc_points(count_decisions(sample.healthy, sample.diseased, direction))
        auc = np.diff(x) @ (y[1:] + y[:-1]) / 2
        rule = ", low values positive" if direction == ">" else ""
        label = f"ROC{rule} (AUC {auc:.3f})"
        ax.plot(x, y, color=BLUE, linestyle="-." if number else "-", label=label)

    rho = next(iter(results.values())).rho
    end = min(1.0, 1 / rho)
    line = "y = 1 - x" if rho == 1 else f"y = 1 - {rho:.4g} x"
    ax.plot([0, end], [1, 1 - rho * end], color="black", linewidth=0.9, linestyle="--", label=line)

    for result in results.values():
        cutoff, specificity, sensitivity = result.optimal_result.table
        colour, marker, width, opacity = _STYLES[result.method]
        ax.plot(
            1 - specificity[1:],
            sensitivity[1:],
            color=colour,
            alpha=opacity,
            linewidth=width,
            solid_capstyle="butt",
            zorder=1 + opacity,
        )
        ax.plot(
            1 - specificity[0],
            sensitivity[0],
            marker,
            color=colour,
            markeredgecolor="white",
            markersize=7,
            label=f"{result.method}: {_interval_text(cutoff)}",
        )


def _interval_text(cutoff: FloatArray) -> str:
    """Use four digits, and more for a marker so far from 0 that they would not tell the limits."""
    # Python's floats, unlike NumPy's, subtract infinite limits without a warning.
    size, width = abs(cutoff[0]), float(cutoff[2]) - float(cutoff[1])
    digits = max(4, 3 + int(np.log10(size / width))) if 0 < width < size < np.inf else 4
    value, lower, upper = (f"{number:.{digits}g}" for number in cutoff)
    gap = "\n" if len(value) > _LONGEST_ON_ONE_LINE else " "
    return f"{value}{gap}({lower}, {upper})"
