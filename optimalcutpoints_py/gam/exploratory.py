"""`plot_exploratory`: a first look at how the status depends on the marker."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from optimalcutpoints_py.core.arguments import (
    check_choices,
    check_integer,
    check_number,
    check_probability,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.figures import BLUE, GREY, VERMILION, literal, panel_grid
from optimalcutpoints_py.core.intervals import proportion_limits
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.precision import rounded
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.proportions import Tally, grouped, lowess, tally
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.samples import read_study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KINDS = ("scatter", "grouped", "smoothed")
_MOST_GROUPS = 1000


@formula_skips_status
@suggests_arguments
def plot_exploratory(
    X: Any,
    status: Any = None,
    tag_healthy: Any = None,
    data: Any = None,
    *,
    kind: str | Iterable[str] = KINDS,
    bins: int | Iterable[float] = 10,
    span: float = 0.5,
    conf_level: float = 0.95,
    ax: Any = None,
) -> Any:
    """Plot the status against the marker, to see whether one cutoff can do.

    A step suggests a cutoff. A U or a hump calls for `gam_cutpoints`.

    Parameters
    ----------
    X, status, tag_healthy, data
        As in `optimal_cutpoints`. The marker must be finite.
    kind : str or list of str
        A panel for each. ``"scatter"`` shows every subject; a dot's area grows with the number
        who share it. ``"grouped"`` shows the share of diseased subjects in intervals of the
        marker, at their midpoints, with Wilson's limits. ``"smoothed"`` shows it by lowess.
    bins : int or list of float
        The number of quantile groups, which ties may reduce, or the edges of the groups.
        A group includes its upper edge. The outer edges may be infinite.
    span : float
        The share of the subjects behind each point of the lowess curve; R's ``f``.
    conf_level : float
        The level of the groups' limits.
    ax : Axes or sequence of Axes, optional
        One for each panel. The default is a new figure.

    Returns
    -------
    Axes, or an array of Axes for several panels

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies:
    new contributions and software development. PhD thesis, section 3.1.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> ax = plot_exploratory("gluc", "inf", 0, load_dataset("infection"), kind="smoothed")
    >>> ax.get_title()
    'Lowess, span 0.5'
    """
    study = read_study(X, status, tag_healthy, data, finite=True)
    kinds = check_choices("kind", kind, KINDS)
    span = check_number("span", span, 0.01, 1, closed=True)
    conf_level = check_probability("conf_level", conf_level)
    sample = study.samples[GLOBAL]
    counted = tally(sample.healthy, sample.diseased)
    marker = np.concatenate([sample.healthy, sample.diseased])
    edges = _edges(bins, marker, study.precision)
    axes = panel_grid(ax, len(kinds))
    for name, panel in zip(kinds, axes, strict=True):
        panel.set_xlabel(literal(study.marker_name))
        if name == "scatter":
            _scatter(panel, counted)
            continue
        if name == "grouped":
            _grouped(panel, counted, edges, conf_level)
        else:
            _smoothed(panel, counted, marker, span)
        panel.axhline(sample.diseased.size / marker.size, color=GREY, linewidth=0.8, linestyle=":")
        panel.set(ylabel="Share diseased", ylim=(-0.03, 1.03))
    return axes[0] if len(axes) == 1 else axes


def _edges(bins: object, marker: FloatArray, precision: int) -> FloatArray:
    given = one_or_more("edge in bins", bins)
    if len(given) == 1:
        count = check_integer("bins", given[0], 1, _MOST_GROUPS)
        edges = np.quantile(marker, np.linspace(0, 1, count + 1))
        # The first edge may repeat: many subjects at the lowest value then form their own group.
        return np.concatenate([edges[:1], np.unique(edges[1:])])
    edges = rounded(np.array([_edge(edge) for edge in given]), precision)
    if np.any(edges[1:] <= edges[:-1]) or edges[0] > marker.min() or edges[-1] < marker.max():
        raise InputError(
            "The edges in bins must increase and cover the marker's range, "
            f"{marker.min():g} to {marker.max():g}."
        )
    # An open-ended group is drawn as far as the data go.
    low, high = min(marker.min(), edges[1]), max(marker.max(), edges[-2])
    return np.nan_to_num(edges, neginf=low, posinf=high)


def _edge(edge: object) -> float:
    if isinstance(edge, float) and np.isinf(edge):
        return edge
    return check_number("Each edge in bins", edge)


def _scatter(ax: Axes, counted: Tally) -> None:
    groups = (counted.subjects - counted.cases, counted.cases)
    area = min(14, 500 / max(group.max() for group in groups))
    for height, (counts, colour) in enumerate(zip(groups, (BLUE, VERMILION), strict=True)):
        values, sizes = counted.values[counts > 0], np.maximum(area * counts[counts > 0], 6)
        ax.scatter(values, np.full(values.size, height), sizes, colour, alpha=0.35, linewidths=0)
    ax.set_yticks([0, 1], ["Healthy", "Diseased"], rotation=90, va="center")
    ax.set(title="Subjects", ylim=(-0.3, 1.3))


def _grouped(ax: Axes, counted: Tally, edges: FloatArray, conf_level: float) -> None:
    subjects, cases = grouped(counted, edges)
    filled = subjects > 0
    subjects, cases, left, right = (x[filled] for x in (subjects, cases, edges[:-1], edges[1:]))
    shares, middles = cases / subjects, left / 2 + right / 2
    limits = proportion_limits("AgrestiCoull", cases, subjects - cases, conf_level)
    ax.hlines(shares, left, right, color=GREY, linewidth=0.8)
    ax.vlines(middles, *limits, color=BLUE, linewidth=0.9)
    ax.plot(middles, shares, "o", color=BLUE, markersize=4)
    sizes = " to ".join(f"{size:,.0f}" for size in np.unique([subjects.min(), subjects.max()]))
    ax.set_title(f"{subjects.size} group{'s' * (subjects.size > 1)} of {sizes} subjects")


def _smoothed(ax: Axes, counted: Tally, marker: FloatArray, span: float) -> None:
    # At observed values only, as R's lowess is; evenly spread in rank and in distance.
    steps = np.linspace(0, 1, 100)
    targets = np.r_[np.quantile(marker, steps), marker.min() + steps * np.ptp(marker)]
    at = np.unique(counted.values.take(counted.values.searchsorted(targets), mode="clip"))
    ax.plot(at, lowess(counted, at, span).clip(0, 1), color=BLUE, linewidth=1.4)
    ax.set_title(f"Lowess, span {span:.3g}")
