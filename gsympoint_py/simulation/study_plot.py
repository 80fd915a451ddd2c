"""A study's measures against the sample sizes or rho."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from optimalcutpoints_py.core.arguments import check_choice, check_choices, one_or_more
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.figures import (
    BLUE,
    GREEN,
    GREY,
    MAX_PANELS,
    VERMILION,
    literal,
    panels,
)
from optimalcutpoints_py.core.types import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MEASURES = ("coverage", "width", "MSE", "bias", "standardised_bias")
_STYLES = {
    "GPQ": (VERMILION, "o-"),
    "EL": (GREEN, "s--"),
    "auto": (BLUE, "^-."),
    "marker": (VERMILION, "o-"),
    "risk": (GREEN, "s--"),
}
_Z = float(ndtri(0.975))
_ROW_INCHES = 3.0


def plot_study(
    table: pd.DataFrame,
    confidence_level: float | None,
    parameter: object,
    against: object,
    measures: object,
    chosen: Mapping[str, object],
    ax: Any,
) -> Any:
    """Draw the rows of `Simulation.to_frame` that are chosen, and return the Axes."""
    name = check_choice("parameter", parameter, list(table["parameter"].unique()))
    table = _select(table[table["parameter"] == name], chosen)
    if measures is None:
        measures = ("MSE", "bias") if confidence_level is None else _MEASURES[:3]
    shown = check_choices("measure", measures, [one for one in _MEASURES if one in table])
    along = _along(table, against)
    held = [label for label in chosen if label in table and label not in along]
    settings = list(table.groupby(held, sort=False))
    if len(settings) * len(shown) > MAX_PANELS:
        raise InputError(
            f"This plot would have {len(settings):,} rows of panels. Choose some cells with "
            f"{', '.join(f'{label}=' for label in held)}."
        )
    axes = panels(ax, len(settings), len(shown))
    if ax is None:
        axes[0, 0].figure.set_figheight(_ROW_INCHES * len(settings) + 0.3)
    for row, (values, cells) in zip(axes, settings, strict=True):
        for panel, measure in zip(row, shown, strict=True):
            _draw(panel, cells, along, measure)
            panel.set_ylabel(f"{measure} ({name})".replace("_", " "))
            if measure == "coverage" or measure.endswith("bias"):
                aim = confidence_level if measure == "coverage" else 0
                panel.axhline(aim, color=GREY, linewidth=0.8, linestyle=":")
        words = (f"{v:g}" if isinstance(v, float) else v for v in values)
        title = ", ".join(f"{label} {word}" for label, word in zip(held, words, strict=True))
        row[0].set_title(literal(title), loc="left", fontsize="medium")
    axes[0, -1].legend(fontsize="small", frameon=False)
    return axes


def _select(table: pd.DataFrame, chosen: Mapping[str, object]) -> pd.DataFrame:
    for label, wanted in chosen.items():
        if wanted is None:
            continue
        if label not in table:
            raise InputError(f"This study has no {label}. Leave {label}= out.")
        values, present = one_or_more(label, wanted), table[label].unique().tolist()
        if absent := [value for value in values if value not in present]:
            raise InputError(
                f"No cell to be drawn has {label}={quoted(absent[0])}. Choose from {present}."
            )
        table = table[table[label].isin(values)]
    return table


def _along(table: pd.DataFrame, against: object) -> list[str]:
    """Return the labels that vary along the horizontal axis."""
    labels = {"n": ["n0", "n1"]} | ({"rho": ["rho"]} if "rho" in table else {})
    if against is None:
        return max(labels.values(), key=lambda columns: len(table[columns].drop_duplicates()))
    return labels[check_choice("against", against, list(labels))]


def _draw(ax: Axes, cells: pd.DataFrame, along: list[str], measure: str) -> None:
    if along == ["rho"]:
        cells = cells.assign(x=cells["rho"]).sort_values("x", kind="stable")
        ticks = {rho: f"{rho:g}" for rho in cells["x"]}
        ax.set(xscale="log", xlabel="rho = CFP / CFN")
        ax.set_xticks([], minor=True)
    else:
        # Side by side, not to scale: designs of one total size would share a place.
        cells = cells.assign(n=cells["n0"] + cells["n1"])
        cells = cells.assign(x=cells.groupby(["n", "n0"]).ngroup()).sort_values("x", kind="stable")
        ticks = {x: f"{n0}\n{n1}" for x, n0, n1 in cells[["x", "n0", "n1"]].to_numpy()}
        ax.set_xlabel("healthy (n0) over diseased (n1)")
    ax.set_xticks(list(ticks), list(ticks.values()))
    for name, curve in cells.groupby("method" if "method" in cells else "scale", sort=False):
        colour, line = _STYLES[str(name)]
        x, band = curve["x"].to_numpy(), _band(curve, measure)
        ax.plot(x, curve[measure].to_numpy(), line, color=colour, markersize=4, label=name)
        if len(x) > 1:
            ax.fill_between(x, *band, color=colour, alpha=0.18, linewidth=0)
        else:
            ax.vlines(x, *band, color=colour, alpha=0.3, linewidth=6)


def _band(curve: pd.DataFrame, measure: str) -> tuple[FloatArray, FloatArray]:
    centre, error = curve[measure].to_numpy(), curve[f"{measure}_se"].to_numpy()
    if measure == "coverage":
        # Wilson's limits, which keep a width when every interval covers.
        pull = _Z**2 / np.maximum(curve["trials"].to_numpy(), 1)
        centre = (centre + pull / 2) / (1 + pull)
        error = np.hypot(error, pull / (2 * _Z)) / (1 + pull)
    return centre - _Z * error, centre + _Z * error
