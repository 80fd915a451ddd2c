"""Limits for the measures at a cutoff that the same data chose, and where there are none.

Percentile limits alone sit too high, since each resample flatters its own cutoff once more.
docs/evidence/validation.md has the coverage behind every choice made here.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from optimalcutpoints_py.core.auc import normal_quantile
from optimalcutpoints_py.core.counts import Counts, counts_at, ratio
from optimalcutpoints_py.core.intervals import score_limits
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.measures import MEASURES

Pair: TypeAlias = tuple[float, float]

BOOTSTRAP_MEASURES = (*MEASURES, "accuracy", "Youden")
# These reward an almost empty cell, so their optimum in the population often lies in a tail
# that the sample does not reach.
_DRAWN_TO_TAILS = ("MaxDOR", "MaxSumNPVPPV", "MaxProdNPVPPV", "PROC01")
# Ratios level off in the tails, so these end up there if the marker is weak or a group is rare.
_NEAR_TAILS = ("MaxNPVPPV", "NPVEqualPPV", "PosteriorProbabilities")
FEWEST_BEYOND = 5
# A floor or a target for a ratio is met by chance well short of the population's cutoff.
_FEWEST_BEYOND_TARGET = 20
# At one prevalence, each of these determines the other.
_TWINS = (("PPV", "DLR_Positive"), ("NPV", "DLR_Negative"))


def measure_of(name: str, c: Counts) -> FloatArray:
    """Return one of `BOOTSTRAP_MEASURES` at each cutoff."""
    if name == "accuracy":
        return c.prevalence * c.Se + (1 - c.prevalence) * c.Sp
    value: FloatArray = c.Se + c.Sp - 1 if name == "Youden" else getattr(c, name)
    return value


def subjects_beyond(subjects: Counts, limits: Pair) -> FloatArray:
    """Count the healthy and the diseased below a cutoff's interval, and above it: a row each."""
    if math.isnan(limits[0]):
        return np.full((2, 2), math.inf)
    c = counts_at(subjects, np.array(limits))
    negative, positive = np.transpose([c.TN, c.FN]), np.transpose([c.FP, c.TP])
    below, above = (negative, positive) if c.direction == "<" else (positive, negative)
    return np.array([below[0], above[1]])


def follows_ratios(criterion: Criterion) -> bool:
    """Tell whether predictive values or likelihood ratios set the cutoff."""
    return criterion.name in _NEAR_TAILS or bool(set(criterion.constrains) - {"Se", "Sp"})


def why_no_limits(
    criterion: Criterion,
    control: CutpointsControl,
    has_cutoff: bool = True,
    often_none: bool = False,
    n_beyond: float = math.inf,
) -> dict[str, str]:
    """Return the reason for each measure, the cutoff included, that has no valid interval.

    ``often_none`` says that the resamples without a cutoff would fill a tail of the interval.
    ``n_beyond`` is the least of `subjects_beyond`.
    """
    needed = _FEWEST_BEYOND_TARGET if criterion.constrains else FEWEST_BEYOND
    if criterion.extreme:
        reason = "the cutoff follows a group's most extreme value, which no resample can pass"
    elif criterion.name in _DRAWN_TO_TAILS:
        reason = "the cutoff is drawn to the marker's far tails, and may lie beyond the sample"
    elif criterion.name == "ObservedPrev":
        reason = "the cutoff follows the sample's prevalence and range, whose doubt resamples miss"
    elif criterion.name == "MeanPrev" and not control.corrected:
        reason = (
            "the cutoff follows the mean of the distinct values (unless corrected=True), which "
            "varies less in resamples than in new samples"
        )
    elif not has_cutoff:
        reason = "no cutoff qualifies in the sample"
    elif often_none:
        reason = "so many resamples have no cutoff that the population may have none"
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


def own_limits(
    Sp: ArrayLike, Se: ArrayLike, sizes: Pair, prevalence: float, conf_level: float
) -> FloatArray:
    """Return ``[measure, end, ...]``: the limits at cutoffs that were set in advance.

    Sp and Se get Wilson's limits, which are combined by squaring and adding (Newcombe, 1998;
    Donner and Zou, 2012). ``sizes`` are of the healthy and of the diseased.
    """
    sp, se = _wilson(Sp, sizes[0], conf_level), _wilson(Se, sizes[1], conf_level)
    limits = {"Se": se[1:], "Sp": sp[1:]}
    limits["DLR_Positive"] = positive = _of_ratio(se, 1 - sp[[0, 2, 1]])
    limits["DLR_Negative"] = negative = _of_ratio(1 - se[[0, 2, 1]], sp)
    odds = prevalence / (1 - prevalence)
    limits["PPV"], limits["NPV"] = 1 - 1 / (1 + odds * positive), 1 / (1 + odds * negative[::-1])
    for name, (of_Sp, of_Se, constant) in _sums(prevalence).items():
        centre = of_Sp * sp[0] + of_Se * se[0] + constant
        down, up = np.hypot(of_Sp * (sp[1:] - sp[0]), of_Se * (se[1:] - se[0]))
        limits[name] = np.array([centre - down, centre + up])
    return np.array([limits[name] for name in BOOTSTRAP_MEASURES])


def honest_limits(
    estimates: Pair,
    flattery: Pair,
    sizes: Pair,
    prevalence: float,
    percentiles: FloatArray,
    conf_level: float,
) -> FloatArray:
    """Return a row of limits for each measure. Pairs are of the healthy (Sp) and the diseased (Se).

    ``flattery`` is how much better a resample's cutoff does in it than in the sample, on average.
    The `own_limits` of Sp and Se less that leave out how a measure moves with the cutoff, so they
    are widened to the ``percentiles`` of the resamples wherever these reach further.
    """
    Sp, Se = np.subtract(estimates, flattery)
    spreads = percentiles.copy()
    for name, (of_Sp, of_Se, constant) in _sums(prevalence).items():
        # A resample's value is flattered twice: by the sample's choice and by its own.
        row, shift = BOOTSTRAP_MEASURES.index(name), 2 * (of_Sp * flattery[0] + of_Se * flattery[1])
        spreads[row] = np.clip(spreads[row] - shift, constant, 1)
    return envelope(own_limits(Sp, Se, sizes, prevalence, conf_level), spreads)


def envelope(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return, row by row, the limits that include both tables', as far as they are defined."""
    return np.transpose([np.fmin(first, second)[:, 0], np.fmax(first, second)[:, 1]])


def _sums(prevalence: float) -> dict[str, tuple[float, float, float]]:
    """Return the weights of Sp and Se, and the constant, of the measures that add them up."""
    return {"accuracy": (1 - prevalence, prevalence, 0), "Youden": (1, 1, -1)}


def _wilson(share: ArrayLike, size: float, conf_level: float) -> FloatArray:
    """Stack a share, its lower limit and its upper limit."""
    kept = np.clip(np.asarray(share, dtype=np.float64), 0, 1)
    limits = score_limits(kept * size, (1 - kept) * size, normal_quantile(conf_level))
    return np.array([kept, *limits]).clip(0, 1)


def _of_ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    return np.array([_lowest_ratio(top, bottom), ratio(1, _lowest_ratio(bottom, top))])


def _lowest_ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    """Return the r at which the square-and-add lower limit of top - r bottom is 0."""
    (a, lower, _), (b, _, upper) = top, bottom
    of_top, of_bottom = lower * (2 * a - lower), upper * (2 * b - upper)
    root = np.sqrt(np.maximum((a * b) ** 2 - of_top * of_bottom, 0))
    return np.where(lower == 0, 0, ratio(of_top, a * b + root))
