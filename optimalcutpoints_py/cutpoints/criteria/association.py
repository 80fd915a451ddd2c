"""Criteria on the association between the test result and the disease."""

import math

import numpy as np
from scipy import special

from optimalcutpoints_py.core.counts import Counts, ratio, typical_weights
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria.registry import criterion
from optimalcutpoints_py.cutpoints.pvalues import (
    PERMUTATION,
    as_in_r,
    caveat_of,
    unadjusted,
    valid_pvalue,
)
from optimalcutpoints_py.cutpoints.ranking import (
    Ranking,
    maximum,
)


@criterion("MaxDOR", not_for=("model",))
def max_odds_ratio(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest diagnostic odds ratio, with an empty cell counted as 0.5."""
    healthy, diseased = typical_weights(c)  # with weights, it counts as half a typical subject
    TP, FN = (_filled(cell, diseased / 2) for cell in (c.TP, c.FN))
    FP, TN = (_filled(cell, healthy / 2) for cell in (c.FP, c.TN))
    return maximum(TP * TN / (FN * FP))


def _filled(cell: FloatArray, empty: float) -> FloatArray:
    return np.where(cell > 1e-9 * empty, cell, empty)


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
        pvalues = unadjusted(statistic)
        return {
            "criterion": pvalues,
            "optimal_criterion": _adjusted(float(statistic[position]), c, control),
            "stat": statistic,
            "RR": _relative_risk(c),
            "minimum_pvalue": float(pvalues[position]),
        }

    def caveat(position: int) -> str | None:
        return caveat_of(c, float(statistic[position]), control.adjusted_pvalue)

    # The p-values underflow long before the statistics tie. A tie goes to the more sensitive.
    return Ranking((statistic, c.TP + c.FP), components=components, caveat=caveat)


def _relative_risk(c: Counts) -> FloatArray:
    """Return the risk of negatives over that of positives; an empty cell adds 0.5 to all four."""
    half = 0.5 * (np.minimum.reduce([c.TP, c.FP, c.TN, c.FN]) == 0)
    negatives = (c.FN + half) / (c.FN + c.TN + 2 * half)
    positives = (c.TP + half) / (c.TP + c.FP + 2 * half)
    return np.where(c.FN + c.TN > 0, negatives / positives, np.nan)


def _adjusted(statistic: float, c: Counts, control: CutpointsControl) -> float:
    """Return R's adjusted p-value where it is asked for and is a probability, else a valid one."""
    adjustment = control.adjusted_pvalue
    follows_r = not control.corrected and adjustment != PERMUTATION
    if follows_r and 0 <= (pvalue := as_in_r(c, statistic, adjustment)) <= 1:
        return pvalue
    return valid_pvalue(c, statistic, adjustment)
