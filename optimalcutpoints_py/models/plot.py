"""A fitted model over its data: densities, ROC curves, and the cutoff against a covariate."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import check_choice, check_choices
from optimalcutpoints_py.core.auc import auc_and_variance
from optimalcutpoints_py.core.counts import roc_points
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.figures import GREY, PALETTE, literal, panel_grid, unit_square
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.inputs.covariates import read_new_covariates
from optimalcutpoints_py.models.analysis import Analysis, one_each
from optimalcutpoints_py.models.curves import adjusted_curve, placements, roc_curve
from optimalcutpoints_py.models.estimates import Columns
from optimalcutpoints_py.models.estimation import GROUPS
from optimalcutpoints_py.models.laws import Empirical

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STEPS, _MOST_DOTS, _MOST_BINS = 41, 2000, 60
_METHOD_COLOURS = ("black", *PALETTE[2:])
_LEGEND: dict[str, Any] = {"fontsize": "small", "frameon": False}


@dataclass(frozen=True)
class View:
    """Subjects who differ in the covariate ``number`` alone."""

    criteria: Sequence[Criterion]
    number: int
    rows: FloatArray

    @classmethod
    def along(
        cls, analysis: Analysis, criteria: Sequence[Criterion], name: object, given: object
    ) -> View:
        names, fixed = [covariate.name for covariate in analysis.covariates], analysis.typical()
        number = 0 if name is None else names.index(check_choice("covariate", name, names))
        if not isinstance(given, Mapping | None):
            raise InputError(
                "given must be a dict from the other covariates' names to a value each."
            )
        for key, value in (given or {}).items():
            others = names[:number] + names[number + 1 :]
            at = names.index(check_choice("covariate in given", key, others))
            read = read_new_covariates([analysis.covariates[at]], value)
            if read.size != 1 or np.isnan(read).any():
                raise InputError(f"given needs one value of {key!r}.")
            fixed[at] = read[0, 0]
        term = analysis.model.terms[number]
        rows = np.tile(fixed, (len(term.levels) if term.levels else _STEPS, 1))
        rows[:, number] = np.linspace(term.low, term.high, len(rows))
        return cls(criteria, number, rows)


def plot_model(analysis: Analysis, shown: View | pd.DataFrame, which: object, ax: Any) -> Any:
    """Draw the panels. ``shown`` is a view with covariates, and otherwise the table of optima."""
    painters: dict[str, Any] = {"densities": _densities, "roc": _roc}
    if isinstance(shown, View):
        painters = {"cutoff": _cutoff, "densities": _residuals, "roc": _adjusted, "auc": _auc}
    names = list(painters)[:3] if which is None else check_choices("plot in which", which, painters)
    axes = panel_grid(ax, len(names), extra_width=0.4)
    for name, panel in zip(names, axes, strict=True):
        painters[name](panel, analysis, shown)
    return axes[0] if len(names) == 1 else axes


def _histogram(ax: Axes, values: FloatArray, ends: tuple[float, float], group: int) -> None:
    bins = min(round(2.5 * values.size ** (1 / 3) * np.ptp(ends) / np.ptp(values)), _MOST_BINS)
    heights, edges = np.histogram(values, max(bins, 1), ends, density=True)
    ax.stairs(heights, edges, fill=True, color=PALETTE[group], alpha=0.25)


def _densities(ax: Axes, analysis: Analysis, optima: pd.DataFrame) -> None:
    model, power = analysis.model, float(analysis.model.power[0])
    x = np.linspace(*model.bounds, 400)
    for number, (group, values) in enumerate(zip(model.groups, analysis.values, strict=True)):
        mean, sd = (part.item() for part in model.moments(number, np.empty((1, 0))))
        heights = group.law.density((model.scale.apply(x, power) - mean) / sd) / sd
        _histogram(ax, values, model.bounds, number)
        ax.plot(
            x, heights * model.scale.slope(x, power), color=PALETTE[number], label=GROUPS[number]
        )
    for colour, method, own in _by_method(optima):
        for position, cutoff in enumerate(own["cutoff"]):
            label = None if position else literal(method)
            ax.axvline(cutoff, color=colour, linestyle="--", linewidth=1, label=label)
    ax.set(xlabel=literal(analysis.study.marker_name), ylabel="Density", title="Fitted densities")
    ax.legend(**_LEGEND)


def _by_method(optima: pd.DataFrame) -> list[tuple[str, Any, pd.DataFrame]]:
    parts = enumerate(optima.dropna(subset="cutoff").groupby("method", sort=False))
    return [(_METHOD_COLOURS[n % len(_METHOD_COLOURS)], name, own) for n, (name, own) in parts]


def _empirical_roc(ax: Axes, analysis: Analysis, name: str, **style: Any) -> None:
    counts = analysis.study.count(GLOBAL, analysis.direction)
    label = f"{name}, AUC {auc_and_variance(counts)[0]:.3f}"
    ax.plot(*roc_points(counts), color=GREY, linewidth=1, label=label, **style)


def _roc(ax: Axes, analysis: Analysis, optima: pd.DataFrame) -> None:
    unit_square(ax)
    _empirical_roc(ax, analysis, "empirical")
    _, false, true = roc_curve(analysis.model, np.empty((1, 0)))
    ax.plot(false, true, color=PALETTE[0], label=f"fitted, AUC {optima['AUC'].iloc[0]:.3f}")
    for colour, method, own in _by_method(optima):
        ax.plot(1 - own["Sp"], own["Se"], "o", color=colour, label=literal(method))
    ax.set_title("ROC curve")
    ax.legend(loc="lower right", **_LEGEND)


def _residuals(ax: Axes, analysis: Analysis, view: View) -> None:
    laws, sign = [group.law for group in analysis.model.groups], analysis.model.scale.sign
    errors = [sign * law.errors for law in laws]
    ends = min(own.min() for own in errors), max(own.max() for own in errors)
    x = np.linspace(*ends, 400)
    for number, law in enumerate(laws):
        _histogram(ax, errors[number], ends, number)
        style: dict[str, Any] = {"color": PALETTE[number], "linestyle": ("-", "--")[number]}
        ax.plot(x, law.density(sign * x), label=GROUPS[number], **style)
    ax.set(xlabel="Standardised residual", ylabel="Density", title="Fitted errors")
    ax.legend(**_LEGEND)


def _adjusted(ax: Axes, analysis: Analysis, view: View) -> None:
    unit_square(ax)
    _empirical_roc(ax, analysis, "unadjusted", linestyle="--")
    model, healthy = analysis.model, analysis.model.groups[0]
    curves = {"fitted": (model, PALETTE[0])}
    if not isinstance(healthy.area_law, Empirical):
        counted = replace(healthy, area_law=Empirical(healthy.law.errors))
        curves = {"residuals": (replace(model, groups=(counted, model.groups[1])), GREY)} | curves
    for name, (own, colour) in curves.items():
        shares = placements(own, analysis.values[1], analysis.matrices[1])
        ax.plot(*adjusted_curve(shares), color=colour, label=f"{name}, AUC {1 - shares.mean():.3f}")
    ax.set_title("Covariate-adjusted ROC curve")
    ax.legend(loc="lower right", **_LEGEND)


def _cutoff(ax: Axes, analysis: Analysis, view: View) -> None:
    has_levels = analysis.covariates[view.number].levels is not None
    for group, (values, matrix) in enumerate(zip(analysis.values, analysis.matrices, strict=True)):
        step = -(-values.size // _MOST_DOTS)
        x, y = matrix[::step, view.number], values[::step]
        if has_levels:  # the groups side by side, scattered by multiples of the golden ratio
            x = x + (group - 0.5) * 0.45 + 0.25 * (np.arange(x.size) * 0.618034 % 1 - 0.5)
        ax.scatter(x, y, 8, PALETTE[group], alpha=0.45, linewidths=0, label=GROUPS[group])
    optima = analysis.solve(view.criteria, analysis.subjects(view.rows))[0]
    for number, (method, found) in enumerate(optima.items()):
        colour = _METHOD_COLOURS[number % len(_METHOD_COLOURS)]
        _trace(ax, analysis, view, one_each(found, len(view.rows)), "cutoff", colour, method)
    _label(ax, analysis, view, "Cutoff", analysis.study.marker_name)
    ax.legend(fontsize="small", framealpha=0.8, edgecolor="none")


def _auc(ax: Axes, analysis: Analysis, view: View) -> None:
    ax.axhline(0.5, color=GREY, linewidth=0.8, linestyle=":")
    areas = analysis.subjects(view.rows).areas
    ax.set_ylim(min(0.45, float(areas.get("AUC_ll", areas["AUC"]).min()) - 0.03), 1.02)
    _trace(ax, analysis, view, areas, "AUC", PALETTE[0], "AUC")
    _label(ax, analysis, view, "AUC", "AUC")


def _trace(
    ax: Axes,
    analysis: Analysis,
    view: View,
    table: Columns,
    name: str,
    colour: str,
    label: str,
) -> None:
    """Draw a value and its limits; dotted where it is extrapolated or at the edge of the data."""
    x, y = view.rows[:, view.number], table[name]
    has_levels = analysis.covariates[view.number].levels is not None
    if has_levels:
        ax.plot(x, y, "D", color=colour, label=literal(label))
    else:
        weak = [*analysis.outside(view.rows).values(), np.zeros(x.size, dtype=np.bool_)]
        weak += [table["optimum"] == "edge"] if "optimum" in table else []
        ax.plot(x, y, color=colour, linestyle=":")
        ax.plot(x, np.where(np.any(weak, axis=0), np.nan, y), color=colour, label=literal(label))
    if f"{name}_ll" in table:
        ends = ax.get_ylim()
        lower, upper = (table[f"{name}_{end}"].clip(*ends) for end in ("ll", "ul"))
        if has_levels:
            ax.vlines(x, lower, upper, color=colour)
        else:
            ax.fill_between(x, lower, upper, color=colour, alpha=0.18, linewidth=0)
        ax.set_ylim(ends)


def _label(ax: Axes, analysis: Analysis, view: View, title: str, ylabel: str) -> None:
    covariate, fixed = analysis.covariates[view.number], analysis.labelled(view.rows[:1])
    others = [
        f"{c.name} = {fixed[c.name][0] if c.levels else format(fixed[c.name][0], 'g')}"
        for c in analysis.covariates
        if c is not covariate
    ]
    title += f" at {', '.join(others)}" if others else ""
    ax.set(xlabel=literal(covariate.name), ylabel=literal(ylabel))
    ax.set_title(literal(title), wrap=True)
    if covariate.levels:
        ax.set_xticks(range(len(covariate.levels)), map(literal, covariate.levels))
        ax.set_xlim(-0.6, len(covariate.levels) - 0.4)
