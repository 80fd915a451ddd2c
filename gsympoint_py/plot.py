"""The ROC curve, the line y = 1 - rho x and their crossing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gsympoint_py.findings import Findings
from optimalcutpoints_py.core.arguments import check_flag
from optimalcutpoints_py.core.counts import count_decisions, roc_points
from optimalcutpoints_py.core.figures import GREEN, VERMILION, literal, panel_grid, unit_square
from optimalcutpoints_py.core.plot_style import PlotStyle, curves_on
from optimalcutpoints_py.core.rules import RuleWriter, rule_writer
from optimalcutpoints_py.core.samples import Sample, Study
from optimalcutpoints_py.core.types import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_ON_ONE_LINE = 8
# Colour and marker, then the width and opacity of the band, which differ so that both bands show.
_STYLES = {"GPQ": (VERMILION, "o", 4.5, 0.6), "EL": (GREEN, "s", 11, 0.25)}


def plot_levels(
    levels: Mapping[str, Sequence[Findings]], study: Study, style: PlotStyle, ax: Any, legend: bool
) -> Any:
    """Draw a panel for each level, and return the Axes."""
    check_flag("legend", legend)
    axes = panel_grid(ax, len(levels))
    for position, (panel, (name, results)) in enumerate(zip(axes, levels.items(), strict=True)):
        unit_square(panel, style.xlab or "", style.ylab or "")
        # On Axes that show another fit, each estimate takes the colour of its own curve.
        shared = curves_on(panel) > 0
        colour = _draw_curves(panel, study.samples[name], results, style, position)
        _draw_line(panel, results[0].rho)
        for number, result in enumerate(results):
            looks = style.point(number) if style.symbols else {}
            looks |= {"color": colour} if shared or style.colours else {}
            _draw_estimate(panel, result, rule_writer(study, result.direction, name), looks)
        title = [literal(study.marker_name) if style.main is None else style.main]
        if len(study.samples) > 1:
            title.append(literal(f"{study.covariate_name} = {name}"))
        panel.set_title(", ".join(filter(None, title)))
        if legend:
            # A curve below the diagonal takes the usual corner.
            corner = "lower right" if results[0].AUC >= 0.5 else "best"
            panel.legend(loc=corner, fontsize="small", framealpha=0.9, edgecolor="none")
    return axes[0] if len(axes) == 1 else axes


def _draw_curves(
    ax: Axes, sample: Sample, results: Sequence[Findings], style: PlotStyle, position: int
) -> Any:
    """Draw the ROC curve of the level at ``position``, and return its colour."""
    # Two curves only where R's reversal after Box-Cox gave the methods different rules.
    directions = dict.fromkeys(result.direction for result in results)
    for number, direction in enumerate(directions, position):
        x, y = roc_points(count_decisions(sample.healthy, sample.diseased, direction))
        auc = np.diff(x) @ (y[1:] + y[:-1]) / 2
        rule = ", low values positive" if direction == ">" else ""
        label = style.label(number, f"ROC{rule} (AUC {auc:.3f})")
        (curve,) = ax.plot(x, y, label=label, **style.curve(ax, number))
    return curve.get_color()


def _draw_line(ax: Axes, rho: float) -> None:
    end = min(1.0, 1 / rho)
    name = "y = 1 - x" if rho == 1 else f"y = 1 - {rho:.4g} x"
    if all(line.get_label() != name for line in ax.lines):
        ax.plot([0, end], [1, 1 - rho * end], "--", color="black", linewidth=0.9, label=name)


def _draw_estimate(ax: Axes, result: Findings, writer: RuleWriter, looks: dict[str, Any]) -> None:
    cutoff, specificity, sensitivity = result.optimal_result.table
    colour, marker, width, opacity = _STYLES[result.method]
    point: dict[str, Any] = {"color": colour, "linestyle": "none", "markersize": 7}
    point |= {} if "marker" in looks else {"marker": marker, "markeredgecolor": "white"}
    point |= looks
    ax.plot(
        1 - specificity[1:],
        sensitivity[1:],
        color=point["color"],
        alpha=opacity,
        linewidth=width,
        solid_capstyle="butt",
        zorder=1 + opacity,
    )
    label = f"{result.method}: {_interval_text(cutoff, writer)}"
    ax.plot(1 - specificity[0], sensitivity[0], label=label, **point)


def _interval_text(cutoff: FloatArray, writer: RuleWriter) -> str:
    """Use four digits, and more for a marker so far from 0 that they would not tell the limits."""
    # Python's floats, unlike NumPy's, subtract infinite limits without a warning.
    size, width = abs(cutoff[0]), float(cutoff[2]) - float(cutoff[1])
    digits = max(4, 3 + int(np.log10(size / width))) if 0 < width < size < np.inf else 4
    value, lower, upper = (f"{number:.{digits}g}" for number in cutoff)
    if np.isfinite(cutoff[0]):
        value = literal(writer.cutoff(cutoff[0], digits))
    gap = "\n" if len(value) > _LONGEST_ON_ONE_LINE else " "
    return f"{value}{gap}({lower}, {upper})"
