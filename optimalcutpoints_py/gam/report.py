"""A `GamFit` as a table and as a summary."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from itertools import chain
from typing import Literal

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.counts import counts_at
from optimalcutpoints_py.core.display import Summary, report
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.phrases import group_sizes, unlisted_ties
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.fitted import FittedRisk

_MOST_TIES = 6
_FEW_SUBJECTS = 5
_LEAST_DIGITS, _ALL_DIGITS = 5, 17


def _end_text(end: float, side: Literal["left", "right"], observed: FloatArray) -> str:
    """Shorten an interval's end so that the printed rule still classifies the sample alike."""
    outwards = ROUND_FLOOR if side == "left" else ROUND_CEILING
    for digits in range(_LEAST_DIGITS, _ALL_DIGITS):
        for rounding in (ROUND_HALF_EVEN, outwards):
            short = float(Context(digits, rounding).create_decimal_from_float(end))
            if observed.searchsorted(short, side) == observed.searchsorted(end, side):
                return repr(short).removesuffix(".0")
    return repr(end)


def _condition(name: str, lower: float, upper: float, observed: FloatArray) -> str:
    left, right = _end_text(lower, "left", observed), _end_text(upper, "right", observed)
    if math.isinf(lower):
        return "always" if math.isinf(upper) else f"{name} <= {right}"
    if math.isinf(upper):
        return f"{name} >= {left}"
    return f"{name} = {left}" if left == right else f"{left} <= {name} <= {right}"


def _rule(fit: FittedRisk, intervals: FloatArray) -> str:
    """Say when the test is positive."""
    name, observed = fit.study.marker_name, fit.curve.values
    return " or ".join(_condition(name, a, b, observed) for a, b in intervals.tolist()) or "never"


def table(fit: FittedRisk, thresholds: Mapping[str, FloatArray]) -> pd.DataFrame:
    """Return the measures and the rule at named thresholds on the risk."""
    optimum = fit[fit.methods[0]][GLOBAL]
    levels = np.concatenate(list(thresholds.values()))
    measures = replace(
        optimum.optimal_cutoff, counts=counts_at(optimum.measures_acc.counts, levels)
    )
    frame = measures.to_frame().rename(columns={"cutoff": "threshold"})
    frame.insert(0, "method", [name for name, tied in thresholds.items() for _ in tied])
    return frame.assign(positive=[_rule(fit, each) for each in fit.curve.intervals_of_each(levels)])


def _thin_stretches(fit: FittedRisk, method: str, threshold: float) -> Iterator[str]:
    """Name each stretch of the marker whose decision hardly any subject supports."""
    intervals = fit.curve.intervals(threshold)
    sample = fit.study.samples[GLOBAL]
    marker = np.sort(np.concatenate([sample.healthy, sample.diseased]))
    below = [marker.searchsorted(intervals[:, 0]), marker.searchsorted(intervals[:, 1], "right")]
    is_cut = np.isfinite(intervals)
    edges = [marker[0], *intervals[is_cut], marker[-1]]
    sizes = np.diff([0, *np.column_stack(below)[is_cut], marker.size])
    for i in np.flatnonzero(sizes < _FEW_SUBJECTS):
        yield (
            f"{method}: the decision from {edges[i]:.5g} to {edges[i + 1]:.5g} rests on "
            f"{sizes[i]} subject{'s' * int(sizes[i] != 1)}."
        )


def summary(fit: FittedRisk) -> Summary:
    """Report one curve."""
    return report(_title(fit.study), *_blocks(fit))


def summary_by_level(study: Study, fits: Mapping[str, FittedRisk]) -> Summary:
    """Report each level's curve in turn."""
    blocks = [[f"{study.covariate_name}: {level}", *_blocks(fit)] for level, fit in fits.items()]
    return report(_title(study), *chain.from_iterable(blocks))


def _title(study: Study) -> str:
    return f"Risk of {study.status_name} by {study.marker_name}"


def _blocks(fit: FittedRisk) -> list[str | pd.DataFrame]:
    """Describe a fit, with the first few of each method's tied thresholds."""
    counts = fit[fit.methods[0]][GLOBAL].measures_acc.counts
    low, high = fit.curve.values[[0, -1]]
    blocks: list[str | pd.DataFrame] = [
        f"{group_sizes(counts.n_healthy, counts.n_diseased)}, with values from "
        f"{low:g} to {high:g}.\n"
        f"Logistic P-spline with {fit.edf:.2f} degrees of freedom, at a prevalence of "
        f"{counts.prevalence:.4g}.\n"
        f"AUC in this sample: {fit.auc['marker']:.3f} for the marker, "
        f"{fit.auc['risk']:.3f} for the risk."
    ]
    thresholds = {method: fit[method][GLOBAL].optimal_cutoff.cutoff for method in fit}
    shown = table(fit, {method: tied[:_MOST_TIES] for method, tied in thresholds.items()})
    if len(shown):
        measures = shown.filter(regex=r"^(threshold|Se|Sp|PPV|NPV)").map("{:#.4g}".format)
        blocks.append(pd.concat([shown["method"], measures], axis=1))
        blocks.append(shown[["method", "positive"]].rename(columns={"positive": "positive when"}))
    notes = []
    for method, tied in thresholds.items():
        if tied.size == 0:
            notes.append(f"No threshold qualifies for {method}.")
        notes += unlisted_ties(tied.size, _MOST_TIES, f"thresholds of {method}")
        for threshold in tied[:_MOST_TIES]:
            notes += _thin_stretches(fit, method, threshold)
    if notes:
        blocks.append("\n".join(dict.fromkeys(notes)))
    return blocks
