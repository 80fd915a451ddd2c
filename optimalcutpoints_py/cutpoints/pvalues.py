"""MinPvalue's p-value, adjusted for the search over cutoffs: R's, and a valid one."""

import math

import numpy as np
from scipy import special

from optimalcutpoints_py.core.counts import Counts, group_frequencies
from optimalcutpoints_py.core.maximal_statistic import miller_siegmund, miller_siegmund_pvalue
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.permutation import can_count, permutation_pvalue

PERMUTATION = "permutation"
_APPROXIMATED = "the sample is too large to count its permutations, so their p-value is approximate"
# Altman's shortcuts to Miller and Siegmund's formula: the share trimmed, and two constants.
_ALTMAN = {"PALT5": (0.05, 3.13, 1.65), "PALT10": (0.1, 1.63, 2.35)}
_ALTMAN_LARGEST_P = 0.1  # beyond it they fall again, and end below zero
# The work spent on counting permutations: seconds when asked for, and a blink as a check.
_CELLS_ON_REQUEST, _CELLS_AS_CHECK = 2e8, 3e6


def unadjusted(statistic: FloatArray | float) -> FloatArray:
    """Return the p-value of a chi-squared statistic at a cutoff that was fixed in advance."""
    pvalues: FloatArray = special.erfc(np.sqrt(statistic / 2))
    return pvalues


def written(pvalue: float) -> str:
    """Write a p-value, which is never 0 though it may underflow."""
    return format_number(pvalue, 4) if pvalue > 1e-300 else "< 1e-300"


def _altman(p: float, adjustment: str) -> float:
    _, factor, weight = _ALTMAN[adjustment]
    return float(-factor * (p + weight * special.xlogy(p, p)))


def _shares(c: Counts) -> FloatArray:
    """Return the share of subjects with each value, from the least suspicious one."""
    shares: FloatArray = np.add(*group_frequencies(c))[:: 1 if c.direction == "<" else -1] / c.n
    return shares


def as_in_r(c: Counts, statistic: float, adjustment: str) -> float:
    """Return R's number, which can lie outside [0, 1]."""
    p = float(unadjusted(statistic))
    if adjustment in _ALTMAN:
        return _altman(p, adjustment)
    # R puts in the percentages at the two lowest values and at the highest one.
    shares = _shares(c)
    adjusted = miller_siegmund(special.ndtri(1 - p / 2), 100 * shares[:2].sum(), 100 * shares[-1])
    return p if math.isnan(adjusted) else adjusted


def by_formula(c: Counts, statistic: float, adjustment: str) -> float:
    """Return Miller and Siegmund's p-value, or Altman's, as the textbook has it."""
    p, z = float(unadjusted(statistic)), math.sqrt(statistic)
    if adjustment not in _ALTMAN:
        shares = _shares(c)
        return miller_siegmund_pvalue(z, shares[0], 1 - shares[-1])
    if p <= _ALTMAN_LARGEST_P:
        return _altman(p, adjustment)
    trimmed = _ALTMAN[adjustment][0]
    return miller_siegmund_pvalue(z, trimmed, 1 - trimmed)


def caveat_of(c: Counts, statistic: float, adjustment: str) -> str | None:
    """Say so if the permutation test was asked for and cannot be exact."""
    is_rough = adjustment == PERMUTATION and not can_count(c, statistic, _CELLS_ON_REQUEST)
    return _APPROXIMATED if is_rough else None


def valid_pvalue(c: Counts, statistic: float, adjustment: str) -> float:
    """Return the permutation p-value, or a formula's where that is larger.

    The formulas fall short when a group is small, and Altman's assume a trimming that is not done.
    """
    if adjustment == PERMUTATION:
        return permutation_pvalue(c, statistic, _CELLS_ON_REQUEST)
    formula = by_formula(c, statistic, adjustment)
    if formula == 1:
        return formula
    return max(formula, permutation_pvalue(c, statistic, _CELLS_AS_CHECK))
