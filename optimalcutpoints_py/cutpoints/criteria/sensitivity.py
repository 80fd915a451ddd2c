"""Criteria on sensitivity, specificity and the likelihood ratios."""

from dataclasses import replace

import numpy as np

from optimalcutpoints_py.core.counts import Counts, ratio
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria.registry import criterion
from optimalcutpoints_py.cutpoints.ranking import (
    Ranking,
    closest,
    maximum,
    minimum,
    subject_to,
)


@criterion("MaxSe", extreme=True)
def max_se(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest sensitivity, then largest specificity."""
    return Ranking((c.Se, c.Sp))


@criterion("MaxSp", extreme=True)
def max_sp(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest specificity, then largest sensitivity."""
    return Ranking((c.Sp, c.Se))


@criterion("MaxSpSe")
def max_sp_se(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest value of the smaller of sensitivity and specificity."""
    return maximum(np.minimum(c.Sp, c.Se))


@criterion("MaxProdSpSe")
def max_product_sp_se(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest product of sensitivity and specificity."""
    return maximum(c.Sp * c.Se)


@criterion("ROC01")
def roc01(c: Counts, control: CutpointsControl) -> Ranking:
    """The point of the ROC curve nearest to its top left corner."""
    return minimum((1 - c.Sp) ** 2 + (1 - c.Se) ** 2)


@criterion("SpEqualSe")
def sp_equal_se(c: Counts, control: CutpointsControl) -> Ranking:
    """Sensitivity as near to specificity as possible."""
    return minimum(np.abs(c.Sp - c.Se))


@criterion("Minimax", against_nobody=True)
def minimax(c: Counts, control: CutpointsControl) -> Ranking:
    """Fewest errors of the more frequent kind."""
    errors = np.maximum(c.FN, c.FP)
    # Ties must not depend on the unit of any weights.
    key = errors if c.design == "sample" else errors / c.n
    ranking = minimum(key, *((c.Sp, c.Se) if control.maxSp else (c.Se, c.Sp)))
    return replace(ranking, criterion=errors)


def _at_least(c: Counts, larger: FloatArray | float, smaller: FloatArray | float) -> BoolArray:
    """Compare a share with a bound. Sums of weights can round 17 of 20 to just under 0.85."""
    return np.greater_equal(larger, smaller if c.design == "sample" else smaller - 1e-12)


@criterion("MinValueSe", constrains=("Se",))
def min_value_se(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest specificity with a sensitivity of at least valueSe."""
    return subject_to(_at_least(c, c.Se, control.valueSe), c.Sp, c.Se)


@criterion("MinValueSp", constrains=("Sp",))
def min_value_sp(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest sensitivity with a specificity of at least valueSp."""
    return subject_to(_at_least(c, c.Sp, control.valueSp), c.Se, c.Sp)


@criterion("MinValueSpSe", constrains=("Se", "Sp"))
def min_value_sp_se(c: Counts, control: CutpointsControl) -> Ranking:
    """A sensitivity of at least valueSe and a specificity of at least valueSp."""
    both = _at_least(c, c.Sp, control.valueSp) & _at_least(c, c.Se, control.valueSe)
    return subject_to(both, *((c.Sp, c.Se) if control.maxSp else (c.Se, c.Sp)))


@criterion("ValueSe", constrains=("Se",))
def value_se(c: Counts, control: CutpointsControl) -> Ranking:
    """The sensitivity nearest to valueSe, then largest specificity."""
    return closest("Se", c.Se, control.valueSe, c.Sp)


@criterion("ValueSp", constrains=("Sp",))
def value_sp(c: Counts, control: CutpointsControl) -> Ranking:
    """The specificity nearest to valueSp, then largest sensitivity."""
    return closest("Sp", c.Sp, control.valueSp, c.Se)


@criterion("RangeSe", in_r=False, constrains=("Se",))
def range_se(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest specificity with a sensitivity within rangeSe."""
    lowest, highest = control.rangeSe
    return subject_to(_at_least(c, c.Se, lowest) & _at_least(c, highest, c.Se), c.Sp, c.Se)


@criterion("RangeSp", in_r=False, constrains=("Sp",))
def range_sp(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest sensitivity with a specificity within rangeSp."""
    lowest, highest = control.rangeSp
    return subject_to(_at_least(c, c.Sp, lowest) & _at_least(c, highest, c.Sp), c.Se, c.Sp)


@criterion("ValueDLR.Positive", constrains=("DLR_Positive",))
def value_dlr_positive(c: Counts, control: CutpointsControl) -> Ranking:
    """The positive likelihood ratio nearest to valueDLR_Positive."""
    return closest("DLR.Positive", c.DLR_Positive, control.valueDLR_Positive)


@criterion("ValueDLR.Negative", constrains=("DLR_Negative",))
def value_dlr_negative(c: Counts, control: CutpointsControl) -> Ranking:
    """The negative likelihood ratio nearest to valueDLR_Negative."""
    return closest("DLR.Negative", c.DLR_Negative, control.valueDLR_Negative)


@criterion("MaxDLR.Positive", in_r=False, extreme=True)
def max_dlr_positive(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest positive likelihood ratio, then largest sensitivity."""
    # From whole counts, as the rounding of 1 - Sp would split exact ties of a large ratio.
    return maximum(ratio(c.TP * c.n_healthy, c.FP * c.n_diseased), c.Se)


@criterion("MinDLR.Negative", in_r=False, extreme=True)
def min_dlr_negative(c: Counts, control: CutpointsControl) -> Ranking:
    """Smallest negative likelihood ratio, then largest specificity."""
    return minimum(ratio(c.FN * c.n_healthy, c.TN * c.n_diseased), c.Sp)
