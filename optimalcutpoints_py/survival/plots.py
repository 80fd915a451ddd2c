"""The panels of censored outcomes, drawn from plain curves."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.figures import BLUE, GREY, VERMILION, literal
from optimalcutpoints_py.core.plot_style import PlotStyle
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.columns import as_times
from optimalcutpoints_py.survival.cohort import CENSORED, EVENT, Cohort, cumulative_risk
from optimalcutpoints_py.survival.follow_up import FollowUp

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_TICKS = 500  # of censorings on a curve; more would only thicken it
_FIRST_ROW, _ROW_HEIGHT = -44, -12  # of the numbers at risk, in points from the axis


def draw_search(ax: Axes, cutoffs: FloatArray, statistics: FloatArray, writer: RuleWriter) -> None:
    """Draw the statistic against the cutoff."""
    few = cutoffs.size <= 30
    ax.plot(cutoffs, statistics, color=BLUE, linewidth=1.4, marker="." if few else "")
    ax.set(xlabel=f"Cutoff of {literal(writer.marker_name)}")
    ax.set(ylabel="Standardised log-rank statistic")
    if writer.labels is not None:
        ax.set_xticks(range(1, len(writer.labels) + 1), map(literal, writer.labels))


def mark_choice(
    ax: Axes,
    best: tuple[float, float, str],
    limits: tuple[float, float],
    critical_value: float,
    conf_level: float,
) -> None:
    """Mark the chosen cutoff and statistic with its label, its limits and what chance reaches."""
    cutoff, statistic, label = best
    ax.plot(cutoff, statistic, "o", color=VERMILION, markeredgecolor="black", label=label)
    if all(map(math.isfinite, limits)):
        name = f"{100 * conf_level:g}% CI of the cutoff"
        ax.axvspan(*limits, color=VERMILION, alpha=0.12, linewidth=0, label=name)
    if math.isfinite(critical_value):
        name = f"adjusted p = {1 - conf_level:.3g}"
        ax.axhline(critical_value, color=GREY, linestyle="--", linewidth=1, label=name)
    ax.set_ylim(bottom=0)
    ax.legend(frameon=False, fontsize="small")


def draw_survival(
    ax: Axes, groups: Mapping[str, Cohort], follow_up: FollowUp, style: PlotStyle
) -> None:
    """Draw each group's Kaplan-Meier curve or cumulative incidence, over its numbers at risk."""
    colours, competing = [], follow_up.has_competing
    for number, (name, cohort) in enumerate(groups.items()):
        risk = cumulative_risk(cohort)
        height = np.r_[0, risk] if competing else 1 - np.r_[0, risk]
        time, look = np.r_[0, cohort.time], style.curve(ax, number)
        steps = np.r_[True, cohort.outcome[:-1] == EVENT, True]
        ax.step(time[steps], height[steps], where="post", label=literal(name), **look)
        censored = np.r_[False, cohort.outcome == CENSORED]
        if censored.sum() <= _MOST_TICKS:
            ax.plot(time[censored], height[censored], "|", color=look["color"], markersize=4)
        colours.append(look["color"])
    ax.set(xlim=(0, None), ylim=(-0.02, 1.02), xlabel=literal(follow_up.time_label))
    ax.set(ylabel="Cumulative incidence" if competing else "Share without the event")
    ax.legend(frameon=False, fontsize="small", loc="upper left" if competing else "best")
    _numbers_at_risk(ax, groups, colours)


def _numbers_at_risk(ax: Axes, groups: Mapping[str, Cohort], colours: list[str]) -> None:
    end = ax.get_xlim()[1]
    ax.locator_params(axis="x", nbins=5)
    times = ax.get_xticks()
    times = times[(times >= 0) & (times <= end)]
    ax.set_xticks(times)  # fixed, so that the numbers stay beneath their ticks

    def write(text: str, time: float, row: int, shift: float = 0, **look: str) -> None:
        ax.annotate(
            text,
            (time, 0),
            (shift, _FIRST_ROW + row * _ROW_HEIGHT),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            annotation_clip=False,
            fontsize="small",
            **look,  # type: ignore[arg-type]
        )

    margin = -8 - 3 * len(f"{max(cohort.size for cohort in groups.values()):,}")
    write("Number at risk", 0, 0, margin, ha="right", fontweight="bold")
    for row, ((name, cohort), colour) in enumerate(zip(groups.items(), colours, strict=True), 1):
        write(literal(name), 0, row, margin, ha="right", color=colour)
        for time, number in zip(times, cohort.at_risk(times), strict=True):
            write(f"{number:,}", time, row, ha="center")


def draw_auc_over_time(
    ax: Axes,
    paths: pd.DataFrame,
    horizons: Sequence[float],
    follow_up: FollowUp,
    style: PlotStyle,
    conf_level: float,
) -> None:
    """Draw each level's AUC in its simultaneous band, and mark the fit's horizons."""
    study = follow_up.study
    for number, (level, path) in enumerate(paths.groupby("level", sort=False)):
        times, look = as_times(path["horizon"]), style.curve(ax, number)
        name = literal(f"{study.covariate_name} = {level}" if study.covariate_name else "AUC")
        few = times.size < 10
        ax.plot(times, path["AUC"], label=style.label(number, name), marker="o" * few, **look)
        band = {"color": look["color"], "alpha": 0.15, "linewidth": 6 * (times.size == 1)}
        label = None if number else f"{100 * conf_level:g}% simultaneous band"
        ax.fill_between(times, path["band_ll"], path["band_ul"], label=label, **band)
    for time in horizons:
        ax.axvline(time, color=GREY, linewidth=0.6, zorder=1)
    ax.axhline(0.5, color=GREY, linewidth=0.8, linestyle=":", zorder=1)
    ax.set(xlim=(0, None), ylim=(min(0.4, paths["band_ll"].min() - 0.03), 1.02), ylabel="AUC")
    ax.set(xlabel=f"Horizon, {literal(follow_up.time_label)}")
    ax.set_title(f"AUC of {literal(study.marker_name)} over time")
    ax.legend(frameon=False, fontsize="small", loc="lower left")
    style.set_titles(ax)
