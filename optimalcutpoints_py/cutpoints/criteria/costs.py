"""Criteria that weigh the decisions by their costs or utilities."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optimalcutpoints_py.core.counts import Counts, group_frequencies, ratio
from optimalcutpoints_py.core.r_format import round_as_r
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria.registry import criterion
from optimalcutpoints_py.cutpoints.ranking import (
    Ranking,
    Threshold,
    maximum,
    minimum,
)


def slope(c: Counts, costs_ratio: float) -> float:
    """Return the slope of the ROC curve at the cutoff of least expected cost."""
    return (1 - c.prevalence) / c.prevalence * costs_ratio


def _height(c: Counts, slope: float) -> FloatArray:
    """Return each ROC point's distance above the line of a given slope through the origin."""
    height: FloatArray = (c.Se - slope * (1 - c.Sp)) / np.hypot(1, slope)
    return height


def _rounded_optimum(values: FloatArray) -> Callable[[int], dict[str, float]]:
    """Report the optimum to 10 decimals, as R does for MCT and Youden alone."""
    return lambda position: {"optimal_criterion": round_as_r(float(values[position]), 10) + 0.0}


@criterion("CB", against_nobody=True)
def cost_benefit(c: Counts, control: CutpointsControl) -> Ranking:
    """Least expected cost, given costs_ratio and the prevalence."""
    tangent = slope(c, control.costs_ratio)
    return Ranking((_height(c, tangent),), components=lambda _: {"optimal_criterion": tangent})


@criterion("MCT", against_nobody=True)
def misclassification_cost(c: Counts, control: CutpointsControl) -> Ranking:
    """Smallest misclassification cost term, given CFN, CFP and the prevalence."""
    p = c.prevalence
    cost = control.CFN / control.CFP * p * (1 - c.Se) + (1 - p) * (1 - c.Sp)
    return replace(minimum(cost), components=_rounded_optimum(cost))


@criterion("Youden", against_nobody="generalized_Youden")
def youden(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest sum of sensitivity and specificity, weighted if generalized_Youden is set."""
    weight = slope(c, control.CFP / control.CFN) if control.generalized_Youden else 1.0
    index = weight * c.Sp
    index += c.Se
    index -= 1
    key = _height(c, weight) if control.costs_benefits_Youden else index
    return Ranking((key,), criterion=index, components=_rounded_optimum(index))


@criterion("MaxEfficiency", against_nobody=True)
def max_efficiency(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest share of right decisions."""
    accuracy = c.prevalence * c.Se + (1 - c.prevalence) * c.Sp

    def deviation(position: int) -> dict[str, float]:
        best = accuracy[position]
        n = c.n if c.squares is None else c.n**2 / c.squares.n  # the effective size
        variance = max(best * (1 - best), 0) / (n - 1) if n > 1 else math.nan
        return {"sd_maximum_Efficiency": math.sqrt(variance)}

    return Ranking(
        (_height(c, slope(c, 1)) if control.costs_benefits_Efficiency else accuracy,),
        criterion=accuracy,
        components=deviation if control.standard_deviation_accuracy else None,
    )


def _skill(c: Counts, loss: float, profit: float, test_cost: float = 0) -> FloatArray:
    """Return the gain over the better of treating all and none, as a share of a perfect test's."""
    treat_none, treat_all = c.prevalence * profit, (1 - c.prevalence) * loss
    regret = treat_none * (1 - c.Se) + treat_all * (1 - c.Sp) + test_cost
    return 1 - ratio(regret, np.minimum(treat_none, treat_all))


@criterion("MaxSkill", in_r=False, against_nobody=True)
def max_skill(c: Counts, control: CutpointsControl) -> Ranking:
    """The peak of the skill plot, given CFP, CFN and the prevalence."""
    return maximum(_skill(c, control.CFP, control.CFN))


@criterion("MaxRelativeUtility", in_r=False, against_nobody=True)
def max_relative_utility(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest utility relative to a perfect test, given UTP, UTN, UFP, UFN and Utest."""
    loss, profit = control.UTN - control.UFP, control.UTP - control.UFN
    return maximum(_skill(c, loss, profit, -control.Utest))


@criterion("MaxExpectedUtility", in_r=False, against_nobody=True)
def max_expected_utility(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest expected utility, given UTP, UTN, UFP, UFN and Utest."""
    diseased = c.Se * control.UTP + (1 - c.Se) * control.UFN
    healthy = c.Sp * control.UTN + (1 - c.Sp) * control.UFP
    utility = c.prevalence * diseased + (1 - c.prevalence) * healthy + control.Utest
    # Ranking by the slope keeps ties from depending on the unit of utility.
    tangent = slope(c, (control.UTN - control.UFP) / (control.UTP - control.UFN))
    return Ranking((_height(c, tangent),), criterion=utility)


def _mean_and_sd(
    values: FloatArray, frequencies: FloatArray, squares: float
) -> tuple[FloatArray, FloatArray]:
    """``squares`` is the sum of the squared weights over their sum, which is 1 without weights."""
    n = frequencies.sum(axis=-1, keepdims=True)
    mean = (frequencies * values).sum(axis=-1, keepdims=True) / n
    deviations = (frequencies * (values - mean) ** 2).sum(axis=-1, keepdims=True)
    varies = np.count_nonzero(frequencies, axis=-1, keepdims=True) > 1
    return mean, np.where(varies, np.sqrt(ratio(deviations, n - squares)), np.nan)


@criterion("BinormalCB", in_r=False, needs_finite=True, not_for=("model",))
def binormal_cost_benefit(c: Counts, control: CutpointsControl) -> Threshold:
    """Least expected cost if both groups are normal, in closed form."""
    sign = 1 if c.direction == "<" else -1
    healthy, diseased = group_frequencies(c)
    squares = c.squares or c
    mean0, sd0 = _mean_and_sd(sign * c.cutoffs, healthy, squares.n_healthy / c.n_healthy)
    mean1, sd1 = _mean_and_sd(sign * c.cutoffs, diseased, squares.n_diseased / c.n_diseased)
    # In healthy standard deviations, the density ratio equals the slope at the roots of
    # (b^2 - 1) u^2 + 2 a u - (a^2 + b^2 k) = 0. It rises through the root taken here, which is
    # written so that equal variances (b = 1) need no case of their own.
    a, b = (mean1 - mean0) / sd0, sd1 / sd0
    with np.errstate(divide="ignore", invalid="ignore"):
        k = 2 * np.log(slope(c, control.costs_ratio) * b)
        u = ratio(a**2 + b**2 * k, a + b * np.sqrt(a**2 + (b**2 - 1) * k))
    return Threshold(np.where(np.isfinite(u), sign * (mean0 + sd0 * u), np.nan))
