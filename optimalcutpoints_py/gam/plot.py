"""Figures 6.4 and 6.5 of López-Ratón (2015) for a `GamFit`."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import expit

from optimalcutpoints_py.core.auc import normal_quantile
from optimalcutpoints_py.core.counts import counts_at, roc_points
from optimalcutpoints_py.core.figures import (
    BLUE,
    GREY,
    PALETTE,
    VERMILION,
    literal,
    one_panel,
    panel_grid,
)
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.roc_panel import draw_roc, roc_panel
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.fitted import FittedRisk

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 512
_MOST_RUG = 1000
# Vermilion stands for the diseased and for the raw marker.
_RULE_COLOURS = [colour for colour in PALETTE if colour != VERMILION]
_WIDEST_LOG_RATIO = np.log(1e4)


def three_panels(fit: FittedRisk, thresholds: Mapping[str, FloatArray], ax: Any) -> Any:
    """Draw the densities, the risk and the ROC curves."""
    axes = panel_grid(ax, 3)
    _densities(fit, axes[0])
    _risk(fit, axes[1])
    with roc_panel(axes[2]):
        _roc_curves(fit, axes[2])
        _rules(fit, thresholds, axes)
    return axes


def _rules(fit: FittedRisk, thresholds: Mapping[str, FloatArray], axes: Any) -> None:
    """Mark each rule on the risk and on the ROC curves."""
    on_risk = fit[fit.methods[0]][GLOBAL].measures_acc.counts
    styles = zip(itertools.cycle(_RULE_COLOURS), itertools.cycle("osD^v<>"))
    for (name, levels), (colour, shape) in zip(thresholds.items(), styles, strict=False):
        # The space keeps a name that starts with an underscore in the legend.
        label = f" {literal(name)}".replace("risk >=", "Risk ≥")
        _cuts(fit, axes[1], levels, colour)
        point: dict[str, Any] = {"color": colour, "marker": shape, "linestyle": "none", "zorder": 3}
        after = counts_at(on_risk, levels)
        axes[2].plot(1 - after.Sp, after.Se, label=label, **point)
        if name in fit:
            before = fit.marker_results[name].optimal_cutoff.counts
            axes[2].plot(1 - before.Sp, before.Se, fillstyle="none", markersize=9, **point)
    if any(name in fit for name in thresholds):
        axes[2].plot([], [], "o", color=GREY, fillstyle="none", label=" Open: on the marker")


def _grid(fit: FittedRisk) -> FloatArray:
    return np.linspace(fit.curve.values[0], fit.curve.values[-1], _POINTS)


def _bandwidth(values: FloatArray) -> float:
    """Return Silverman's rule of thumb."""
    quartile_spread = np.ptp(np.quantile(values, [0.25, 0.75])) / 1.34
    return float(0.9 * (min(values.std(), quartile_spread) or values.std()) * values.size**-0.2)


def _densities(fit: FittedRisk, ax: Axes) -> None:
    from scipy.ndimage import gaussian_filter1d

    sample = fit.study.samples[GLOBAL]
    low, width = fit.curve.values[0], np.ptp(fit.curve.values)
    edges = np.linspace(-0.1, 1.1, 2 * _POINTS + 1)
    groups = (
        ("Healthy", sample.healthy, "black", "--"),
        ("Diseased", sample.diseased, VERMILION, "-"),
    )
    for name, values, colour, dashes in groups:
        shares = (values - low) / width
        heights = np.histogram(shares, edges, density=True)[0] / width
        sigma = max(_bandwidth(shares) / (edges[1] - edges[0]), 1)
        density = gaussian_filter1d(heights, sigma, mode="constant")
        centres = low + width * (edges[1:] + edges[:-1]) / 2
        ax.plot(centres, density, color=colour, linestyle=dashes, linewidth=1.4, label=name)
    ax.set(title="Marker by status", xlabel=literal(fit.study.marker_name), ylabel="Density")
    ax.set_ylim(bottom=0)
    ax.legend(fontsize="small", frameon=False)


def _curve_with_band(fit: FittedRisk, ax: Axes, at: FloatArray, band: FloatArray) -> None:
    ax.fill_between(at, band[1], band[2], color=GREY, alpha=0.2, linewidth=0)
    ax.plot(at, band[0], color="black", linewidth=1.4)
    values = fit.curve.values
    rug = values[np.linspace(0, values.size - 1, min(values.size, _MOST_RUG)).round().astype(int)]
    ax.vlines(rug, 0, 0.02, transform=ax.get_xaxis_transform(), color=GREY, linewidth=0.4)
    ax.set_xlabel(literal(fit.study.marker_name))


def _risk(fit: FittedRisk, ax: Axes) -> None:
    at = _grid(fit)
    _curve_with_band(fit, ax, at, expit(fit.curve.band(at, normal_quantile(fit.conf_level))))
    title = f"Risk and {100 * fit.conf_level:g}% band; bold is positive"
    ax.set(title=title, ylabel="Probability of disease", ylim=(0, 1.02))


def _cuts(fit: FittedRisk, ax: Axes, levels: FloatArray, colour: str) -> None:
    """Draw each threshold, in bold where the test is positive; of many tied ones, the extremes."""
    low, high = fit.curve.values[[0, -1]]
    for level in np.unique(levels[[0, -1]]) if levels.size else ():
        intervals = fit.curve.intervals(level)
        ends = intervals[np.isfinite(intervals)]
        ax.hlines(level, low, high, color=colour, linewidth=0.7)
        ax.vlines(ends, 0, level, color=colour, linewidth=0.9, linestyle="--")
        left, right = intervals.clip(low, high).T
        ax.hlines(np.full(left.size, level), left, right, color=colour, linewidth=2.5)


def _roc_curves(fit: FittedRisk, ax: Axes) -> None:
    method, auc = fit.methods[0], fit.auc
    on_risk = fit[method][GLOBAL].measures_acc.counts
    on_marker = fit.marker_results[method].measures_acc.counts
    ax.set_title("ROC curves")
    for scale, counts, colour, dashes in (
        ("risk", on_risk, "black", "-"),
        ("marker", on_marker, VERMILION, "--"),
    ):
        name = f" {scale.capitalize()}"
        draw_roc(ax, roc_points(counts), name, auc[scale], color=colour, linestyle=dashes)


def odds_ratio_panel(fit: FittedRisk, reference: float, ax: Axes | None) -> Axes:
    """Draw the odds ratio on a logarithmic axis, which a band without bounds does not stretch."""
    panel = one_panel(ax)
    at = np.union1d(_grid(fit), [reference])
    band = fit.curve.band(at, normal_quantile(fit.conf_level), reference)
    reach = 1.1 * _WIDEST_LOG_RATIO
    _curve_with_band(fit, panel, at, np.exp(band.clip(-reach, reach)))
    panel.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
    panel.plot(reference, 1, "o", color=BLUE)
    title = f"Odds ratio, with a {100 * fit.conf_level:g}% band"
    panel.set(title=title, ylabel=f"Odds ratio against {reference:g}", yscale="log")
    limits = np.clip([band.min() - 0.3, band.max() + 0.3], -_WIDEST_LOG_RATIO, _WIDEST_LOG_RATIO)
    panel.set_ylim(*np.exp(limits))
    panel.yaxis.set_major_formatter("{x:g}")
    return panel
