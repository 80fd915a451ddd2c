"""Limits for the measures at a cutoff that the same data chose, and where there are none.

Percentile limits alone sit too high, since each resample flatters its own cutoff once more.
docs/evidence/validation.md has the coverage behind every choice made here.
"""

import math
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from optimalcutpoints_py.core.counts import Counts, counts_at, ratio
from optimalcutpoints_py.core.intervals import proportion_limits
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.measures import MEASURES

Pair: TypeAlias = tuple[float, float]
_Share: TypeAlias = tuple[float, float, float]  # an estimate and its two limits

BOOTSTRAP_MEASURES = (*MEASURES, "accuracy", "Youden")
# These reward an almost empty cell, so their optimum in the population often lies in a tail
# that the sample does not reach.
_DRAWN_TO_TAILS = ("MaxDOR", "MaxSumNPVPPV", "MaxProdNPVPPV", "PROC01")
# Ratios level off in the tails, so these end up there if the marker is weak or a group is rare.
_NEAR_TAILS = ("MaxNPVPPV", "NPVEqualPPV")
# With a rare group or a weak marker, these do best by giving everyone the same result.
_WEIGH_ERRORS = ("MaxEfficiency", "MCT", "CB", "MaxFMeasure")
_FEWEST_BEYOND = 5
_LOPSIDED = 2  # times the weight of the other group's errors
# A floor or a target for a ratio is met by chance well short of the population's cutoff.
_FEWEST_BEYOND_TARGET = 20
# At one prevalence, each of these determines the other.
_TWINS = (("PPV", "DLR_Positive"), ("NPV", "DLR_Negative"))


def subjects_beyond(subjects: Counts, limits: Pair) -> FloatArray:
    """Count the healthy and the diseased below a cutoff's interval, and above it: a row each."""
    if math.isnan(limits[0]):
        return np.full((2, 2), math.inf)
    c = counts_at(subjects, np.array(limits))
    negative, positive = np.transpose([c.TN, c.FN]), np.transpose([c.FP, c.TP])
    below, above = (negative, positive) if c.direction == "<" else (positive, negative)
    return np.array([below[0], above[1]])


def open_ends(
    criterion: Criterion, control: CutpointsControl, counts: Counts, beyond: FloatArray
) -> tuple[bool, bool]:
    """Tell whether the optimum may lie below the whole sample, and whether above it."""
    name = "MCT" if criterion.name == "Youden" and control.generalized_Youden else criterion.name
    if name not in _WEIGH_ERRORS:
        return False, False
    n_beyond = beyond.max(axis=1)
    # Where one group's errors weigh more, the cutoff follows that group's last few subjects,
    # however many of the others lie beyond them.
    of_FP, of_FN = {"MCT": (control.CFP, control.CFN), "CB": (control.costs_ratio, 1)}.get(
        name, (1, 1)
    )
    weights = of_FP * (1 - counts.prevalence), of_FN * counts.prevalence
    for group, end in enumerate((1, 0) if counts.direction == "<" else (0, 1)):
        if weights[group] > _LOPSIDED * weights[1 - group]:
            n_beyond[end] = beyond[end, group]
    below, above = n_beyond < _FEWEST_BEYOND
    return bool(below), bool(above)


def follows_ratios(criterion: Criterion) -> bool:
    """Tell whether predictive values or likelihood ratios set the cutoff."""
    return criterion.name in _NEAR_TAILS or bool(set(criterion.constrains) - {"Se", "Sp"})


def why_no_limits(
    criterion: Criterion, has_cutoff: bool = True, n_beyond: float = math.inf
) -> dict[str, str]:
    """Return the reason for each measure, the cutoff included, that has no valid interval.

    ``n_beyond`` is the least of `subjects_beyond`.
    """
    needed = _FEWEST_BEYOND_TARGET if criterion.constrains else _FEWEST_BEYOND
    if criterion.extreme:
        reason = "the cutoff follows a group's most extreme value, which no resample can pass"
    elif criterion.name in _DRAWN_TO_TAILS:
        reason = "the cutoff is drawn to the marker's far tails, and may lie beyond the sample"
    elif not has_cutoff:
        reason = "no cutoff qualifies in the sample"
    elif follows_ratios(criterion) and n_beyond < needed:
        reason = (
            "the cutoff follows a ratio, which is unsteady near the edge of the data, and its "
            f"resamples leave fewer than {needed} subjects of a group beyond them"
        )
    else:
        held = set(criterion.constrains)
        held.update(*(twins for twins in _TWINS if held.intersection(twins)))
        reason = f"the method holds {' and '.join(criterion.constrains)} to a bound or a target"
        return {name: reason for name in BOOTSTRAP_MEASURES if name in held}
    return dict.fromkeys(("cutoff", *BOOTSTRAP_MEASURES), reason)


def honest_limits(
    estimates: Pair,
    flattery: Pair,
    sizes: Pair,
    prevalence: float,
    percentiles: Mapping[str, Pair] | None,
    conf_level: float,
) -> dict[str, Pair]:
    """Return each measure's limits. The pairs are of the healthy (Sp) and the diseased (Se).

    ``flattery`` is how much better a resample's cutoff does in it than in the sample, on average.
    Sp and Se less that get Wilson's limits, which are combined by squaring and adding (Newcombe,
    1998; Donner and Zou, 2012). Those leave out how a measure moves with the cutoff, so they are
    widened to the ``percentiles`` of the resamples wherever these reach further.
    """
    Sp, Se = (
        _wilson(estimate - excess, size, conf_level)
        for estimate, excess, size in zip(estimates, flattery, sizes, strict=True)
    )
    limits = {"Se": Se[1:], "Sp": Sp[1:]}
    limits["DLR_Positive"] = positive = _of_ratio(Se, _complement(Sp))
    limits["DLR_Negative"] = negative = _of_ratio(_complement(Se), Sp)
    odds = prevalence / (1 - prevalence)
    limits["PPV"] = 1 - 1 / (1 + odds * positive[0]), 1 - 1 / (1 + odds * positive[1])
    limits["NPV"] = 1 / (1 + odds * negative[1]), 1 / (1 + odds * negative[0])
    spreads = dict(percentiles or {})
    for name, (of_Sp, of_Se, constant) in {
        "accuracy": (1 - prevalence, prevalence, 0),
        "Youden": (1, 1, -1),
    }.items():
        centre = of_Sp * Sp[0] + of_Se * Se[0] + constant
        down, up = (math.hypot(of_Sp * (Sp[k] - Sp[0]), of_Se * (Se[k] - Se[0])) for k in (1, 2))
        limits[name] = centre - down, centre + up
        if percentiles is None:
            continue
        # A resample's value is flattered twice: by the sample's choice and by its own.
        shift = 2 * (of_Sp * flattery[0] + of_Se * flattery[1])
        lower, upper = np.clip(np.subtract(spreads[name], shift), constant, 1)
        spreads[name] = lower, upper
    if percentiles is None:
        return limits
    return {
        name: (
            float(np.minimum(lower, spreads[name][0])),
            float(np.maximum(upper, spreads[name][1])),
        )
        for name, (lower, upper) in limits.items()
    }


def _wilson(share: float, size: float, conf_level: float) -> _Share:
    kept = np.clip([share], 0, 1)
    lower, upper = proportion_limits("AgrestiCoull", kept * size, (1 - kept) * size, conf_level)
    return float(kept[0]), float(lower[0]), float(upper[0])


def _complement(share: _Share) -> _Share:
    return 1 - share[0], 1 - share[2], 1 - share[1]


def _of_ratio(top: _Share, bottom: _Share) -> Pair:
    return _lowest_ratio(top, bottom), float(ratio(1, _lowest_ratio(bottom, top)))


def _lowest_ratio(top: _Share, bottom: _Share) -> float:
    """Return the r at which the square-and-add lower limit of top - r bottom is 0."""
    (a, lower, _), (b, _, upper) = top, bottom
    if lower == 0:
        return 0.0
    of_top, of_bottom = lower * (2 * a - lower), upper * (2 * b - upper)
    return float(ratio(of_top, a * b + math.sqrt(max((a * b) ** 2 - of_top * of_bottom, 0))))
