"""Criteria on the predictive values, precision and recall among them."""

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


@criterion("MaxNPVPPV")
def max_npv_ppv(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest value of the smaller predictive value."""
    return maximum(np.minimum(c.NPV, c.PPV))


@criterion("MaxSumNPVPPV")
def max_sum_npv_ppv(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest sum of the predictive values."""
    return maximum(c.NPV + c.PPV)


@criterion("MaxProdNPVPPV")
def max_product_npv_ppv(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest product of the predictive values."""
    return maximum(c.NPV * c.PPV)


@criterion("PROC01")
def proc01(c: Counts, control: CutpointsControl) -> Ranking:
    """The point of the predictive ROC curve nearest to its top left corner."""
    return minimum((1 - c.NPV) ** 2 + (1 - c.PPV) ** 2)


@criterion("NPVEqualPPV")
def npv_equal_ppv(c: Counts, control: CutpointsControl) -> Ranking:
    """The two predictive values as near to each other as possible."""
    return minimum(np.abs(c.NPV - c.PPV))


def _reaches(value: FloatArray, floor: float, control: CutpointsControl) -> BoolArray:
    """Bayes' rule can give 3/4 as 0.7499999999999999, which in R misses a floor of 0.75."""
    return value >= floor * (1 - 1e-12 * control.corrected)


@criterion("MinValueNPV", correctable=True, constrains=("NPV",))
def min_value_npv(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest PPV with an NPV of at least valueNPV."""
    return subject_to(_reaches(c.NPV, control.valueNPV, control), c.PPV, c.NPV)


@criterion("MinValuePPV", correctable=True, constrains=("PPV",))
def min_value_ppv(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest NPV with a PPV of at least valuePPV."""
    return subject_to(_reaches(c.PPV, control.valuePPV, control), c.NPV, c.PPV)


@criterion("MinValueNPVPPV", correctable=True, constrains=("NPV", "PPV"))
def min_value_npv_ppv(c: Counts, control: CutpointsControl) -> Ranking:
    """An NPV of at least valueNPV and a PPV of at least valuePPV."""
    both = _reaches(c.NPV, control.valueNPV, control) & _reaches(c.PPV, control.valuePPV, control)
    return subject_to(both, *((c.NPV, c.PPV) if control.maxNPV else (c.PPV, c.NPV)))


@criterion("ValueNPV", constrains=("NPV",))
def value_npv(c: Counts, control: CutpointsControl) -> Ranking:
    """The NPV nearest to valueNPV, then largest PPV."""
    return closest("NPV", c.NPV, control.valueNPV, c.PPV)


@criterion("ValuePPV", constrains=("PPV",))
def value_ppv(c: Counts, control: CutpointsControl) -> Ranking:
    """The PPV nearest to valuePPV, then largest NPV."""
    return closest("PPV", c.PPV, control.valuePPV, c.NPV)


@criterion("MaxPPV", in_r=False, extreme=True)
def max_ppv(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest positive predictive value, then largest sensitivity."""
    return maximum(c.PPV, c.Se)


@criterion("MaxNPV", in_r=False, extreme=True)
def max_npv(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest negative predictive value, then largest specificity."""
    return maximum(c.NPV, c.Sp)


@criterion("PPVEqualSe", in_r=False)
def ppv_equal_se(c: Counts, control: CutpointsControl) -> Ranking:
    """The precision-recall break-even point."""
    # Without a true positive both are zero, which is no break-even point.
    return replace(minimum(np.abs(c.PPV - c.Se)), allowed=c.TP > 0)


@criterion("PR11", in_r=False)
def pr11(c: Counts, control: CutpointsControl) -> Ranking:
    """The point of the precision-recall curve nearest to (1, 1)."""
    return minimum((1 - c.Se) ** 2 + (1 - c.PPV) ** 2)


@criterion("MaxFMeasure", in_r=False)
def max_f_measure(c: Counts, control: CutpointsControl) -> Ranking:
    """Largest harmonic mean of precision and recall, weighted by alpha_F."""
    p, alpha = c.prevalence, control.alpha_F
    true_positive = p * c.Se
    errors = (1 - alpha) * p * (1 - c.Se) + alpha * (1 - p) * (1 - c.Sp)
    return maximum(ratio(true_positive, true_positive + errors))


@criterion("PosteriorProbabilities", in_r=False)
def posterior_probabilities(c: Counts, control: CutpointsControl) -> Ranking:
    """Both posterior-to-prior ratios above 1, and the smaller one as large as possible."""
    smaller = np.minimum(c.PPV / c.prevalence, c.NPV / (1 - c.prevalence))
    # Either ratio exceeds 1 just when Se > 1 - Sp, which the counts decide without rounding.
    rounding = 0 if c.design == "sample" else 1e-12  # which sums of weights do have
    informative = c.TP * c.n_healthy > c.FP * c.n_diseased * (1 + rounding)
    return replace(maximum(smaller), allowed=informative)
