"""The figures of a bootstrap: where the cutoff falls, and how its accuracy holds up."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from optimalcutpoints_py.core.arguments import check_integer, one_or_more
from optimalcutpoints_py.core.figures import BLUE, GREY, SKY, VERMILION, literal, panel_grid, panels
from optimalcutpoints_py.validation.replicates import Replicates
from optimalcutpoints_py.validation.wording import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN = ("Se", "Sp", "PPV", "NPV", "accuracy", "Youden")
_MOST_SPIKES = 60  # with more distinct cutoffs than this, they are binned
_LEGEND: dict[str, Any] = {
    "loc": "lower center",
    "bbox_to_anchor": (0.5, 1),
    "ncols": 3,
    "frameon": False,
    "fontsize": "small",
    "columnspacing": 1,
    "handlelength": 1.4,
    "borderaxespad": 0,
}


def plot_bootstrap(rows: Mapping[str, Replicates], marker: str, which: object, ax: Any) -> Any:
    """Draw the panels that ``which`` asks for, and return their Axes."""
    kinds = [
        check_integer("Each plot in which (1 cutoff, 2 accuracy)", number, 1, 2)
        for number in one_or_more("plot in which", which)
    ]
    if len(kinds) == 1:
        axes = panel_grid(ax, len(rows))
    else:
        axes = panels(ax, len(rows), len(kinds)).ravel()
    wanted = [(title, one, kind) for title, one in rows.items() for kind in kinds]
    for panel, (title, one, kind) in zip(axes, wanted, strict=True):
        if one.n_infeasible == one.n_resamples:
            panel.text(0.5, 0.5, "No resample has a cutoff", ha="center", transform=panel.transAxes)
            panel.set(xticks=[], yticks=[])
        elif kind == 1:
            _cutoff_panel(panel, one, marker)
        else:
            _accuracy_panel(panel, one)
        panel.set_title(literal(title), pad=20, fontsize="medium")
    return axes[0] if axes.size == 1 else axes


def _cutoff_panel(ax: Axes, one: Replicates, marker: str) -> None:
    cutoffs = one.resamples["cutoff"].to_numpy()
    finite = cutoffs[np.isfinite(cutoffs)]
    values, times = np.unique(finite, return_counts=True)
    if values.size <= _MOST_SPIKES:
        ax.vlines(values, 0, 100 * times / cutoffs.size, color=BLUE, linewidth=2.5)
    else:
        ax.hist(finite, 40, weights=np.full(finite.size, 100 / cutoffs.size), color=BLUE)
    if finite.size and not np.isnan(one.interval[0]):
        lower, upper = np.clip(one.interval, values[0], values[-1])
        label = f"{percent(one.conf_level)} interval"
        ax.axvspan(lower, upper, color=SKY, alpha=0.25, linewidth=0, zorder=0, label=label)
    own = one.cutoff[np.isfinite(one.cutoff)]
    if own.size:
        style: dict[str, Any] = {"color": VERMILION, "clip_on": False, "zorder": 3}
        ax.plot(own, np.zeros(own.size), "^", markersize=9, label="the fit's cutoff", **style)
    if np.isfinite(one.mean_cutoff):
        ax.axvline(one.mean_cutoff, color="black", linestyle=":", linewidth=1.2, label="mean")
    if one._writer is not None and (labels := one._writer.labels) is not None:
        ax.set_xticks(range(1, len(labels) + 1), [literal(label) for label in labels])
    hidden = {"with no cutoff": one.n_infeasible, "infinite": int(np.isinf(cutoffs).sum())}
    note = ", ".join(f"{count:,} {kind}" for kind, count in hidden.items() if count)
    xlabel = f"Cutoff of {literal(marker)}" + (f"\n(not shown: {note})" if note else "")
    ax.set(xlabel=xlabel, ylabel="Resamples (%)", ylim=(0, None))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**_LEGEND)


def _accuracy_panel(ax: Axes, one: Replicates) -> None:
    table, heights = one.measures.loc[list(_SHOWN)], np.arange(len(_SHOWN))
    estimates = one.to_frame()
    estimates = estimates[estimates["measure"].isin(_SHOWN)]
    rows = [_SHOWN.index(name) for name in estimates["measure"]]
    for shift, colour, shape, label, prefix, values, at in (
        (-0.16, BLUE, "o", "the fit", "", estimates["estimate"], np.array(rows)),
        (0.16, VERMILION, "s", "out-of-bag", "out_of_bag_", table["out_of_bag"], heights),
    ):
        lower, upper = table[f"{prefix}ll"], table[f"{prefix}ul"]
        ax.hlines(heights + shift, lower, upper, color=colour, linewidth=1.4)
        ax.plot(values.to_numpy(), at + shift, shape, color=colour, markersize=5, label=label)
    ax.plot(table["in_bag"].to_numpy(), heights - 0.16, "k|", markersize=9, label="in-bag")
    ax.set_yticks(heights, _SHOWN)
    ax.set(ylim=(len(_SHOWN) - 0.5, -0.5), xlim=(min(ax.get_xlim()[0], 0), 1.03))
    ax.set_xlabel(f"Value and {percent(one.conf_level)} interval")
    ax.grid(axis="x", color=GREY, alpha=0.2)
    ax.legend(**_LEGEND)
