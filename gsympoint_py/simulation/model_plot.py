"""A population's two densities and its ROC curve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from gsympoint_py.simulation.distributions import probe
from gsympoint_py.simulation.models import Model, ModelArgument, Numbers, check_models, check_rhos
from optimalcutpoints_py.core.arguments import check_choices, suggests_arguments
from optimalcutpoints_py.core.counts import count_decisions, roc_points
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.figures import (
    BLUE,
    GREY,
    PALETTE,
    VERMILION,
    literal,
    panels,
    unit_square,
)
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.scenarios import CRITERIA, SCENARIOS, Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 600
# The share of each group that a density plot may leave out at either end.
_TAIL = 0.002
# The first two colours are the groups'.
_COLOURS = (*PALETTE[2:], "black", GREY)
_SHAPES = "osD^v<>"
_LEGEND: dict[str, Any] = {"fontsize": "small", "framealpha": 0.9, "edgecolor": "none"}


@suggests_arguments
def plot_model(
    model: ModelArgument, auc: Numbers | None = None, rho: Numbers = 1, *, ax: Any = None
) -> Any:
    """Draw a model's two densities and its ROC curve, with the true point for each rho.

    Parameters
    ----------
    model, auc, rho
        As in `simulate`. ``model`` may also be a pair of samples, ``(healthy, diseased)``. That
        gives kernel estimates of the densities and the empirical curve, and no point.
    ax : array of Axes, optional
        Two for each model.

    Returns
    -------
    array of Axes
        A row for each model: the densities, then the ROC curve.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies.
    PhD thesis, Universidade de Santiago de Compostela, Figures 4.6 to 4.10.

    Examples
    --------
    >>> densities, curve = plot_model("d", 0.9, rho=[0.25, 4])[0]
    >>> curve.get_legend_handles_labels()[1]
    ['ROC (AUC 0.9)', 'rho 0.25: cutoff 4.222', 'rho 4: cutoff 8.643']
    """
    rhos = check_rhos(rho)
    if auc is None and (samples := _samples(model)):
        axes = panels(ax, 1, 2)
        _draw_samples(axes[0], samples, rhos)
        return axes
    models = check_models(model, auc)
    axes = panels(ax, len(models), 2)
    for row, one in zip(axes, models, strict=True):
        _draw_model(row, one, rhos)
    return axes


@suggests_arguments
def plot_gam_model(model: str | Sequence[str], *, ax: Any = None) -> Any:
    """Draw a model of `simulate_gam`: its densities, its true risk, and the ROC curves of both.

    The optima of the risk are marked for a false positive rate of 0.2, Youden and Symmetry.

    Parameters
    ----------
    model : {"a", "b", "c"} or a list of them
    ax : array of Axes, optional
        Three for each model.

    Returns
    -------
    array of Axes
        A row for each model.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies.
    PhD thesis, Universidade de Santiago de Compostela, Figures 6.1 to 6.3.

    Examples
    --------
    >>> plot_gam_model(["b", "c"]).shape
    (2, 3)
    """
    names = check_choices("model", model, SCENARIOS)
    axes = panels(ax, len(names), 3)
    for row, name in zip(axes, names, strict=True):
        _draw_scenario(row, SCENARIOS[name])
        row[0].set_title(f"model {name}")
    return axes


def _samples(model: object) -> list[FloatArray] | None:
    """Return the two groups if `model` is a pair of samples."""
    kinds = list, tuple, np.ndarray, pd.Series
    if not (isinstance(model, list | tuple) and len(model) == 2):
        return None
    if not all(isinstance(part, kinds) for part in model):
        return None
    try:
        groups = [np.asarray(part, dtype=np.float64) for part in model]
    except (TypeError, ValueError) as error:
        raise InputError(f"A pair of samples must hold numbers only ({error}).") from error
    if not all(g.ndim == 1 and np.isfinite(g).all() and len(np.unique(g)) > 1 for g in groups):
        raise InputError(
            "Each sample must be one column of finite numbers, not all equal. Drop missing values."
        )
    return groups


def _draw_densities(ax: Axes, x: FloatArray, densities: Sequence[FloatArray]) -> None:
    ax.plot(x, densities[0], "--", color=BLUE, label="healthy")
    ax.plot(x, densities[1], color=VERMILION, label="diseased")
    ax.set(xlabel="marker", ylabel="density", ylim=(0, None))
    ax.legend(**_LEGEND)


def _draw_line(ax: Axes, number: int, rho: float, label: str | None = None) -> None:
    end = min(1.0, 1 / rho)
    ax.plot([0, end], [1, 1 - rho * end], color=_colour(number), linewidth=0.9, label=label)


def _draw_point(ax: Axes, number: int, Sp: float, Se: float, label: str) -> None:
    ax.plot(1 - Sp, Se, _SHAPES[number % len(_SHAPES)], color=_colour(number), label=label)


def _colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def _draw_model(axes: Sequence[Axes], model: Model, rhos: list[float]) -> None:
    groups = model.healthy, model.diseased
    ends = np.quantile([probe(group) for group in groups], [_TAIL, 1 - _TAIL], axis=1)
    edges = np.linspace(ends.min(), ends.max(), _POINTS)
    # A distribution need not have a pdf, so its cdf is differenced.
    densities = [np.diff(group.cdf(edges)) / np.diff(edges) for group in groups]
    _draw_densities(axes[0], (edges[1:] + edges[:-1]) / 2, densities)
    axes[0].set_title(literal(f"model {model.name}"))
    unit_square(axes[1])
    alarms, missed = model.error_rates()
    axes[1].plot(alarms, 1 - missed, color="black", label=f"ROC (AUC {model.auc:.3g})")
    for number, rho in enumerate(rhos):
        cutoff, Sp, Se = model.true_point(rho)
        axes[0].axvline(cutoff, color=_colour(number), linewidth=0.9)
        _draw_line(axes[1], number, rho)
        _draw_point(axes[1], number, Sp, Se, f"rho {rho:g}: cutoff {cutoff:.4g}")
    axes[1].legend(loc="lower right", **_LEGEND)


def _draw_samples(axes: Sequence[Axes], groups: list[FloatArray], rhos: list[float]) -> None:
    from scipy.stats import gaussian_kde

    pooled = np.concatenate(groups)
    margin = 0.1 * np.ptp(pooled)
    x = np.linspace(pooled.min() - margin, pooled.max() + margin, _POINTS)
    _draw_densities(axes[0], x, [gaussian_kde(group)(x) for group in groups])
    unit_square(axes[1])
    x, y = roc_points(count_decisions(np.sort(groups[0]), np.sort(groups[1]), "<"))
    axes[1].plot(x, y, color="black", label=f"ROC (AUC {np.diff(x) @ (y[1:] + y[:-1]) / 2:.3f})")
    for number, rho in enumerate(rhos):
        _draw_line(axes[1], number, rho, f"rho {rho:g}")
    axes[1].legend(loc="lower right", **_LEGEND)


def _draw_scenario(axes: Sequence[Axes], scenario: Scenario) -> None:
    groups = scenario.healthy, scenario.diseased
    reach = [np.add(g.means, side * np.array(g.sds)) for g in groups for side in (-3.5, 3.5)]
    x = np.linspace(min(map(min, reach)), max(map(max, reach)), 5 * _POINTS)
    densities, risk = np.exp([group.log_density(x) for group in groups]), scenario.risk(x)
    _draw_densities(axes[0], x, list(densities))
    axes[1].plot(x, risk, color="black")
    axes[1].set(xlabel="marker", ylabel="risk at a prevalence of 0.5", ylim=(-0.03, 1.03))
    unit_square(axes[2])
    for name, score, line in (("risk", risk, "k-"), ("marker", x, "k--")):
        rates = np.cumsum(densities[:, np.argsort(-score)], axis=1)
        auc = scenario.risk_auc() if name == "risk" else scenario.marker_auc()
        axes[2].plot(*(rates / rates[:, -1:]), line, label=f"{name} (AUC {auc:.3f})")
    for number, criterion in enumerate(CRITERIA):
        point, colour = scenario.risk_point(criterion), _colour(number)
        axes[1].axhline(point.cutoff, color=colour, linewidth=0.9)
        axes[1].vlines(point.boundaries, -0.03, point.cutoff, color=colour, linewidth=0.9)
        _draw_point(axes[2], number, point.Sp, point.Se, f"{criterion}: risk {point.cutoff:.3f}")
    axes[2].legend(loc="lower right", **_LEGEND)
