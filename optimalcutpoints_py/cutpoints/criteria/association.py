"""Criteria on the association between the test result and the disease."""

import math

import numpy as np
from scipy import special

from optimalcutpoints_py.core.counts import Counts, group_frequencies, ratio
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria.registry import criterion
from optimalcutpoints_py.cutpoints.ranking import (
    Ranking,
    maximum,
)

# Altman's shortcuts to Miller and Siegmund's formula: the share trimmed, and two constants.
_ALTMAN = {"PALT5": (0.05, 3.13, 1.65), "PALT10": (0.1, 1.63, 2.35)}
_ALTMAN_LARGEST_P = 0.1  # beyond it they fall again, and end below zero


@criterion("MaxDOR", not_for=("model",))
def max_odds_ratio(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest diagnostic odds ratio, with an empty cell counted as 0.5."""
    TP, FN, FP, TN = (np.maximum(cell, 0.5) for cell in (c.TP, c.FN, c.FP, c.TN))
    return maximum(TP * TN / (FN * FP))


@criterion("MaxKappa")
def max_kappa(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest agreement beyond chance, weighted by CFN and CFP if weighted_Kappa is set."""
    p = c.prevalence
    r = control.CFN / (control.CFN + control.CFP) if control.weighted_Kappa else 0.5
    positive = p * c.Se + (1 - p) * (1 - c.Sp)
    chance = p * (1 - positive) * r + (1 - p) * positive * (1 - r)
    return maximum(ratio(p * (1 - p) * (c.Se + c.Sp - 1), chance))


@criterion("MaxMutualInformation", in_r=False)
def max_mutual_information(c: Counts, control: CutpointsControl) -> Ranking:
    """Most information, in bits, that the test result gives about the disease."""
    p = c.prevalence

    def entropy(share: FloatArray) -> FloatArray:
        bits: FloatArray = (special.entr(share) + special.entr(1 - share)) / math.log(2)
        return bits

    positive = np.minimum(p * c.Se + (1 - p) * (1 - c.Sp), 1)
    return maximum(entropy(positive) - p * entropy(c.Se) - (1 - p) * entropy(c.Sp))


@criterion("MinPvalue", correctable=True, not_for=("weighted", "censored", "model"))
def min_pvalue(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest chi-squared statistic with Yates' correction; the p-value is then adjusted."""
    excess = np.maximum(np.abs(c.TP * c.TN - c.FP * c.FN) - c.n / 2, 0)
    margins = (c.TP + c.FP) * (c.TN + c.FN) * c.n_healthy * c.n_diseased
    statistic = ratio(c.n * excess**2, margins)

    def components(position: int) -> dict[str, object]:
        pvalues = special.erfc(np.sqrt(statistic / 2))
        smallest = float(pvalues[position])
        return {
            "criterion": pvalues,
            "optimal_criterion": _adjusted(smallest, statistic[position], c, control),
            "stat": statistic,
            "RR": _relative_risk(c),
            "minimum_pvalue": smallest,
        }

    # The p-values underflow long before the statistics tie. A tie goes to the more sensitive.
    return Ranking((statistic, c.TP + c.FP), components=components)


def _relative_risk(c: Counts) -> FloatArray:
    """Return the risk of negatives over that of positives; an empty cell adds 0.5 to all four."""
    half = 0.5 * (np.minimum.reduce([c.TP, c.FP, c.TN, c.FN]) == 0)
    negatives = (c.FN + half) / (c.FN + c.TN + 2 * half)
    positives = (c.TP + half) / (c.TP + c.FP + 2 * half)
    return np.where(c.FN + c.TN > 0, negatives / positives, np.nan)


def _miller_siegmund(z: float, low: float, high: float) -> float:
    with np.errstate(all="ignore"):
        density = np.exp(-np.square(z) / 2) / math.sqrt(2 * math.pi)
        span = np.log(ratio(high * (1 - low), (1 - high) * low))
        return float(density * (z - ratio(1, z)) * span + 4 * ratio(density, z))


def _textbook_adjustment(statistic: float, low: float, high: float) -> float:
    # The formula is a tail approximation, which means nothing below z = 1.
    return min(1.0, _miller_siegmund(math.sqrt(statistic), low, high)) if statistic > 1 else 1.0


def _adjusted(p: float, statistic: float, c: Counts, control: CutpointsControl) -> float:
    """Adjust the smallest p-value for the search over cutoffs."""
    if control.adjusted_pvalue in _ALTMAN:
        trimmed, factor, weight = _ALTMAN[control.adjusted_pvalue]
        if control.corrected and p > _ALTMAN_LARGEST_P:
            return _textbook_adjustment(statistic, trimmed, 1 - trimmed)
        return float(-factor * (p + weight * special.xlogy(p, p)))
    shares = np.add(*group_frequencies(c))[:: 1 if c.direction == "<" else -1] / c.n
    if control.corrected:
        return _textbook_adjustment(statistic, shares[0], 1 - shares[-1])
    # R puts in the percentages at the two lowest values and at the highest one.
    adjusted = _miller_siegmund(special.ndtri(1 - p / 2), 100 * shares[:2].sum(), 100 * shares[-1])
    return p if math.isnan(adjusted) else adjusted
