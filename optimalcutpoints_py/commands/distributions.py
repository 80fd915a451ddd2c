"""The report's figure of the marker in each group, with the cutoffs."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from optimalcutpoints_py.commands.findings import DIGITS
from optimalcutpoints_py.commands.outcome import Picture
from optimalcutpoints_py.commands.subjects import sizes, weighted_groups
from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.figures import BLUE, VERMILION, literal, one_panel
from optimalcutpoints_py.core.rules import RuleWriter, rule_writer
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import FloatArray

_MOST_LINES = 6  # more would hide the histograms
_WIDEST_SCORE = 40  # whole numbers in so short a range get a bar each


def distribution_pictures(
    study: Study, direction: Direction, cutoffs: Mapping[str, Sequence[float]]
) -> Iterator[Picture]:
    """Give a picture for each level, whose cutoffs are marked unless they are too many."""
    values = [group for one in study.samples.values() for group in (one.healthy, one.diseased)]
    is_log = study.marker_labels is None and is_skewed(np.concatenate(values))
    for level in study.samples:
        marked = np.unique(np.asarray(cutoffs.get(level, ()), float))
        marked = marked[np.isfinite(marked)]
        caption = f"The values of {study.marker_name} in each group"
        caption += ", on a logarithmic axis." if is_log else "."
        if marked.size > _MOST_LINES:
            caption, marked = f"{caption} The cutoffs are too many to mark.", marked[:0]
        yield Picture(partial(_draw, study, level, direction, marked, is_log), caption)


def is_skewed(values: FloatArray) -> bool:
    """Tell whether a long right tail would squeeze most values into a corner of a plain axis."""
    finite = values[np.isfinite(values)]
    if not finite.size or finite.min() < 0 or np.unique(finite).size < 10:
        return False
    low, median, high = np.quantile(finite, [0, 0.5, 1])
    positive = finite[finite > 0]
    return bool(high / 10 > np.quantile(positive, 0.05) and median - low < (high - low) / 5)


def _draw(study: Study, level: str, direction: Direction, cutoffs: FloatArray, is_log: bool) -> Any:
    ax, groups = one_panel(None), weighted_groups(study.samples[level])
    pooled = np.concatenate([values for values, _ in groups])
    pooled = pooled[np.isfinite(pooled)]
    is_log = is_log and np.unique(pooled[pooled > 0]).size > 1
    is_score = not is_log and _is_score(pooled)
    edges = _log_axis(ax, pooled) if is_log else _bin_edges(pooled, is_score)
    # One group is filled and the other outlined, which tells them apart in grey too.
    looks: dict[str, Any] = {
        "Healthy": {"facecolor": f"{BLUE}66"},
        "Diseased": {"facecolor": f"{VERMILION}14", "edgecolor": VERMILION, "linewidth": 1.5},
    }
    for (values, weights), n, name in zip(groups, sizes(study, [level]), looks, strict=True):
        shares = 100 * np.histogram(values, edges, weights=weights)[0] / weights.sum()
        ax.stairs(shares, edges, fill=True, label=f"{name} (n = {n:,})", **looks[name])
    if labels := study.marker_labels:
        ax.set_xticks(range(1, len(labels) + 1), list(map(literal, labels)))
    if is_log:
        cutoffs = cutoffs[cutoffs > 0] if ax.get_xscale() == "log" else cutoffs
    _mark(ax, cutoffs, rule_writer(study, direction, level), is_score)
    xlabel = literal(study.marker_name) + " (logarithmic axis)" * is_log
    ax.set(xlabel=xlabel, ylabel="Share of the group (%)")
    if study.covariate_name is not None:
        ax.set_title(literal(f"{study.covariate_name} = {level}"), fontsize="medium", pad=22)
    place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
    ax.legend(fontsize="small", frameon=False, ncols=2, columnspacing=1, handlelength=1.4, **place)
    return ax


def _mark(ax: Any, cutoffs: FloatArray, writer: RuleWriter, is_score: bool) -> None:
    """Label each line above the bars, on a row of its own."""
    step, is_higher = 0.065, writer.direction == "<"
    ax.set_ylim(0, ax.get_ylim()[1] / (1 - step * cutoffs.size))
    places = cutoffs
    if is_score:  # between the last negative bar and the first positive one
        places = np.ceil(cutoffs) - 0.5 if is_higher else np.floor(cutoffs) + 0.5
    for row, place in enumerate(places):
        ax.axvline(place, ymax=1 - step * row, color="black", linewidth=0.9, linestyle="--")
    ax.set_xlim(ax.get_xlim())
    for row, (cutoff, place) in enumerate(zip(cutoffs, places, strict=True)):
        across = (ax.transScale + ax.transLimits).transform((place, 0))[0]
        ax.annotate(
            f"{'≥' if is_higher else '≤'} {literal(writer.cutoff(cutoff, DIGITS))}",
            (place, 0.99 - step * row),
            (4 if across < 0.7 else -4, 0),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            ha="left" if across < 0.7 else "right",
            va="top",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
        )


def _is_score(values: FloatArray) -> bool:
    is_whole = values.size > 0 and np.all(values == np.round(values))
    return bool(is_whole and values.max() - _WIDEST_SCORE <= values.min())


def _n_edges(values: FloatArray) -> int:
    return int(np.clip(1.5 * np.sqrt(values.size), 6, 40))


def _bin_edges(values: FloatArray, is_score: bool) -> FloatArray:
    low, high = (values.min(), values.max()) if values.size else (-1.0, 1.0)
    if is_score:
        return np.arange(low - 0.5, high + 1)
    if low == high:
        return np.array([low - abs(low) / 10, low + abs(low) / 10])
    return np.linspace(low, high, _n_edges(values))


def _log_axis(ax: Any, values: FloatArray) -> FloatArray:
    """Set the scale and return bins of equal width on it. Zeros get a straight stretch."""
    from matplotlib import ticker

    low, high = values[values > 0].min(), values.max()
    if values.min() > 0:
        ax.set_xscale("log")
    else:
        ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(low)), linscale=0.3)
    if values.min() > 0 and high < 300 * low:
        ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    scale = ax.xaxis.get_transform()
    start, end = scale.transform(np.array([values.min(), high]))
    edges: FloatArray = scale.inverted().transform(np.linspace(start, end, _n_edges(values)))
    edges[[0, -1]] = values.min(), high  # which rounding must not leave outside
    return edges
