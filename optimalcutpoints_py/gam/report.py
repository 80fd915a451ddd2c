"""A `GamFit` as a table and as a summary."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import pandas as pd

from optimalcutpoints_py.core.display import Summary, report
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.types import FloatArray

if TYPE_CHECKING:
    from optimalcutpoints_py.gam.result import GamFit

_MOST_TIES = 6


def _condition(name: str, lower: float, upper: float) -> str:
    if math.isinf(lower):
        return "always" if math.isinf(upper) else f"{name} <= {upper:.7g}"
    if math.isinf(upper):
        return f"{name} >= {lower:.7g}"
    return f"{name} = {lower:.7g}" if lower == upper else f"{lower:.7g} <= {name} <= {upper:.7g}"


def rule_text(name: str, intervals: FloatArray) -> str:
    """Say when the test is positive."""
    return " or ".join(_condition(name, *ends) for ends in intervals) or "never"


def _measures(fit: GamFit, method: str) -> pd.DataFrame:
    part = fit[method][GLOBAL].optimal_cutoff.to_frame().rename(columns={"cutoff": "threshold"})
    part.insert(0, "method", method)
    return part


def _stacked(fit: GamFit, parts: list[pd.DataFrame]) -> pd.DataFrame:
    stacked = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    rules = [rule_text(fit.study.marker_name, fit.curve.intervals(t)) for t in stacked["threshold"]]
    return stacked.assign(positive=pd.Series(rules, dtype=object))


def table(fit: GamFit) -> pd.DataFrame:
    """Return the measures and the rule at every optimal threshold."""
    return _stacked(fit, [_measures(fit, method) for method in fit])


def summary(fit: GamFit) -> Summary:
    """Report the fit, with the first few of each method's tied thresholds."""
    counts = fit[fit.methods[0]][GLOBAL].measures_acc.counts
    low, high = fit.curve.values[[0, -1]]
    blocks: list[str | pd.DataFrame] = [
        f"{counts.n_healthy:,} healthy and {counts.n_diseased:,} diseased, with values from "
        f"{low:g} to {high:g}.\n"
        f"Logistic P-spline with {fit.edf:.2f} degrees of freedom, at a prevalence of "
        f"{counts.prevalence:.4g}.\n"
        f"AUC in this sample: {fit.auc['marker']:.3f} for the marker, "
        f"{fit.auc['risk']:.3f} for the risk."
    ]
    parts = {method: _measures(fit, method) for method in fit}
    shown = _stacked(fit, [part.head(_MOST_TIES) for part in parts.values()])
    if len(shown):
        blocks.append(shown.filter(regex=r"^(method|threshold|Se|Sp|PPV|NPV)").round(4))
        blocks.append(shown[["method", "positive"]].rename(columns={"positive": "positive when"}))
    for method, part in parts.items():
        if part.empty:
            blocks.append(f"No threshold qualifies for {method}.")
        elif len(part) > _MOST_TIES:
            blocks.append(f"{method} has {len(part):,} tied thresholds; to_frame() lists them all.")
    return report(f"Risk of {fit.study.status_name} by {fit.study.marker_name}", *blocks)
