"""Panels that draw any counts as curves, with chosen cutoffs marked."""

import numbers
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_flag,
    check_integer,
    check_number,
    one_or_more,
)
from optimalcutpoints_py.core.callouts import (
    is_crowded,
)
from optimalcutpoints_py.core.counts import Counts, roc_points
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.figures import GREY, literal, panel_grid, unit_square
from optimalcutpoints_py.core.plot_style import PlotStyle, curves_on
from optimalcutpoints_py.cutpoints.benefit import best_net_benefit, net_benefit, relative_utility
from optimalcutpoints_py.cutpoints.painter import Curve, Drawing, Painter, shown_ties

PANELS = ("roc", "proc", "criterion", "pr", "sesp", "net_benefit", "relative_utility")
_THRESHOLDS = np.linspace(0.005, 0.995, 199)
_GUIDE: dict[str, Any] = {"color": GREY, "linewidth": 0.8, "zorder": 1}


def plot_curves(
    curves: Sequence[Curve],
    which: object = "roc",
    *,
    ax: Any = None,
    style: PlotStyle | None = None,
    legend: object = True,
    xlim: object = None,
    ylim: object = None,
) -> Any:
    """Draw the curves together in each panel of ``which``, and return the Axes, one or an array.

    ``which`` takes the names in ``PANELS``, and R's numbers for the first three.
    """
    ranges = {"xlim": _check_range("xlim", xlim), "ylim": _check_range("ylim", ylim)}
    drawing = Drawing(curves, style or PlotStyle(), check_flag("legend", legend), ranges)
    painters: list[Callable[[Painter], None]] = []
    for kind in map(_panel_name, one_or_more("plot in which", which)):
        if kind == "criterion":
            painters += [partial(_criterion, method) for method in drawing.methods]
        else:
            painters.append(_PAINTERS[kind])
    entries = [*(drawing.name(n) + _auc_text(c) for n, c in enumerate(curves)), *drawing.methods]
    beside = drawing.legend and is_crowded(entries)
    width = (0.5 + 0.055 * max(map(len, entries))) * (1 + len(entries) // 22) * beside
    axes = panel_grid(ax, len(painters), extra_width=width)
    for paint, one in zip(painters, axes, strict=True):
        paint(Painter(one, drawing))
    return axes[0] if len(axes) == 1 else axes


def _panel_name(plot: object) -> str:
    if isinstance(plot, numbers.Real):
        name = "Each number in which (1 ROC, 2 PROC, 3 criterion; other plots go by name)"
        return PANELS[check_integer(name, plot, 1, 3) - 1]
    return check_choice("plot in which", plot, PANELS)


def _check_range(name: str, ends: Any) -> Any:
    if ends is None:
        return None
    if len(pair := one_or_more(name, ends)) != 2:
        raise InputError(f"{name} must be a pair (from, to), not {quoted(ends)}.")
    return [None if end is None else check_number(f"Each end of {name}", end) for end in pair]


def _auc_text(curve: Curve) -> str:
    if len(curve.auc) == 0:
        return ""
    auc, *limits = curve.auc
    has_limits = limits and np.isfinite(limits).all()
    return f": AUC {auc:.3f}" + (" ({:.3f}, {:.3f})".format(*limits) if has_limits else "")


def _roc(panel: Painter) -> None:
    unit_square(panel.ax)
    for number, curve in enumerate(panel.curves):
        colour = panel.line(number, *roc_points(curve.counts), _auc_text(curve))
        if curve.band is not None:
            x, lower, upper, label = curve.band
            panel.ax.fill_between(
                x, lower, upper, color=colour, alpha=0.15, lw=0, label=f" {label}"
            )
        for method, at in curve.marks.items():
            panel.mark(curve, method, 1 - at.Sp, at.Se, colour)
    panel.list_methods(colour)
    panel.finish("ROC curve", "lower right", coordinates=True)


def _predictive_roc(panel: Painter) -> None:
    unit_square(panel.ax, "1 - NPV", "PPV")
    for number, curve in enumerate(panel.curves):
        colour = panel.line(number, 1 - curve.counts.NPV, curve.counts.PPV)
        for method, at in curve.marks.items():
            panel.mark(curve, method, 1 - at.NPV, at.PPV, colour)
    panel.list_methods(colour)
    panel.finish("Predictive ROC curve", "lower right", coordinates=True)


def _steps(counts: Counts, kind: str) -> str:
    return "default" if counts.design == "model" else f"steps-{kind}"


def _precision_recall(panel: Painter) -> None:
    ax, ends = panel.ax, (-0.03, 1.03)
    ax.set(xlim=ends, ylim=ends, aspect="equal")
    ax.set(xlabel="Recall (sensitivity)", ylabel="Precision (PPV)")
    for number, curve in enumerate(panel.curves):
        c, step = curve.counts, -1 if curve.counts.direction == "<" else 1
        recall, precision = c.Se[::step], c.PPV[::step]
        # Steps, since a straight line between two points of this curve would flatter it.
        points = np.r_[0, recall], np.r_[precision[0], precision]
        colour = panel.line(number, *points, drawstyle=_steps(c, "pre"))
        ax.axhline(c.prevalence, linestyle=":", **_GUIDE | {"color": colour})
        for method, at in curve.marks.items():
            panel.mark(curve, method, at.Se, at.PPV, colour)
    panel.list_methods(colour)
    low = min(curve.counts.prevalence for curve in panel.curves) < 0.25
    panel.finish("Precision-recall curve", "upper right" if low else "lower left")


def _se_and_sp(panel: Painter) -> None:
    panel.ax.set(ylim=(-0.03, 1.03), ylabel="Sensitivity and specificity")
    panel.cutoff_axis()
    for number, curve in enumerate(panel.curves):
        c = curve.counts
        steps = _steps(c, "pre" if c.direction == "<" else "post")
        steps = "default" if curve.writer.labels else steps  # nothing lies between two grades
        colour = panel.line(number, c.cutoffs, c.Sp, ": Sp", drawstyle=steps)
        # Se is Sp's companion and no curve of its own, so a level's colour is that of every panel.
        dots = 0, (0.1, 1.6 + 1.6 * (curves_on(panel.ax) - 1))
        look = {"color": colour, "linestyle": dots, "dash_capstyle": "round", "gid": "curve of Se"}
        panel.line(number, c.cutoffs, c.Se, ": Se", drawstyle=steps, **look)
        for method, at in curve.marks.items():
            panel.mark(curve, method, at.cutoffs, at.Sp, colour)
            apart = np.where(at.Se == at.Sp, np.nan, at.Se)
            panel.mark(curve, method, at.cutoffs, apart, colour, labelled=False)
    panel.list_methods(colour)
    panel.finish("Se and Sp", "best")


def _criterion(method: str, panel: Painter) -> None:
    ax, optima = panel.ax, []
    ax.set_ylabel("Unadjusted p-value" if method == "MinPvalue" else "Criterion")
    panel.cutoff_axis()
    for number, curve in enumerate(panel.curves):
        if (values := curve.criteria.get(method)) is not None:
            cutoffs, best = curve.counts.cutoffs, curve.marks[method].cutoffs
            colour = panel.line(number, cutoffs, values)
            own = cutoffs.searchsorted(best).clip(max=cutoffs.size - 1)
            heights = np.where(cutoffs[own] == best, values[own], np.interp(best, cutoffs, values))
            optima.append((curve, method, best, heights, colour))
    if not ax.lines:
        ax.text(0.5, 0.5, "This method has no criterion curve", ha="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
    elif method == "MinPvalue" and any(((0 < y) & (y < 1e-3)).any() for *_, y, _ in optima):
        ax.set_yscale("log")
    ax.margins(y=0.12)
    for optimum in optima:
        panel.mark(*optimum)
    panel.finish(literal(method), "best", of=False)


def _benefit(relative: bool, panel: Painter) -> None:
    """Draw each threshold's best cutoff as the curve, and each marked rule as a thin line."""
    ax, t = panel.ax, _THRESHOLDS
    kind = "Relative utility" if relative else "Net benefit"
    top = 1 if relative else max(curve.counts.prevalence for curve in panel.curves)
    top = max(top, ax.get_ylim()[1] / 1.05) if curves_on(ax) else top
    ax.set(xlim=(0, 1), ylim=(-0.1 * top, 1.05 * top), xlabel="Risk threshold", ylabel=kind)
    ax.axhline(0, label=" No test" if relative else " Treat none", **_GUIDE)
    for number, curve in enumerate(panel.curves):
        p = curve.counts.prevalence
        scaled = partial(relative_utility, prevalence=p, thresholds=t) if relative else np.asarray
        best = scaled(best_net_benefit(curve.counts, t))
        colour = panel.line(number, t, best, ": best cutoff at each threshold")
        if not relative:
            ax.plot(t, net_benefit(1, 0, p, t), linestyle=":", label=" Treat all", **_GUIDE)
        for method, at in curve.marks.items():
            x, y = np.full((2, at.cutoffs.size), np.nan)
            for tie in shown_ties(at):
                own = scaled(net_benefit(at.Se[tie], at.Sp[tie], p, t))
                ax.plot(t, own, color=colour, linewidth=0.6)
                nearest = np.flatnonzero(best - own <= (best - own).min() + 1e-12)
                spot = nearest[nearest.size // 2]
                x[tie], y[tie] = t[spot], own[spot]
            panel.mark(curve, method, x, y, colour)
    panel.list_methods(colour)
    panel.finish(kind, "upper right")


_PAINTERS: dict[str, Callable[[Painter], None]] = {
    "roc": _roc,
    "proc": _predictive_roc,
    "pr": _precision_recall,
    "sesp": _se_and_sp,
    "net_benefit": partial(_benefit, False),
    "relative_utility": partial(_benefit, True),
}
