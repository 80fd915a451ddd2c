"""The options of the criteria and of the confidence intervals."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields
from functools import partial
from typing import Any

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_flag,
    check_number,
    one_or_more,
    read_control,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.intervals import PROPORTION_METHODS, RATIO_METHODS

CHOICES = {
    "adjusted_pvalue": ("PADJMS", "PALT5", "PALT10", "permutation"),
    "ci_SeSp": PROPORTION_METHODS,
    "ci_PV": PROPORTION_METHODS + RATIO_METHODS,
    "ci_DLR": RATIO_METHODS,
}


@dataclass(frozen=True, repr=False)
class CutpointsControl:
    """Options for `optimal_cutpoints`, as in R's ``control.cutpoints``.

    Parameters
    ----------
    costs_ratio : float
        (CFP - CTN) / (CFN - CTP), for CB and BinormalCB.
    CFP, CFN : float
        The costs of a false positive and of a false negative, for MCT, MaxSkill, the
        generalized Youden index and weighted kappa.
    valueSp, valueSe : float
        The floor or the target for specificity and for sensitivity.
    maxSp : bool
        In MinValueSpSe and Minimax, prefer specificity; otherwise sensitivity.
    generalized_Youden : bool
        Weight Youden's index by the prevalence and by CFP and CFN.
    costs_benefits_Youden, costs_benefits_Efficiency : bool
        Find the optimum of Youden or of MaxEfficiency from the slope of the ROC curve.
    weighted_Kappa : bool
        Weight kappa by CFP and CFN.
    standard_deviation_accuracy : bool
        Give the standard deviation of MaxEfficiency's accuracy.
    valueNPV, valuePPV : float
        The floor or the target for the negative and for the positive predictive value.
    maxNPV : bool
        In MinValueNPVPPV, prefer the negative predictive value; otherwise the positive one.
    valueDLR_Positive, valueDLR_Negative : float
        The targets for the likelihood ratios.
    adjusted_pvalue : {"PADJMS", "PALT5", "PALT10", "permutation"}
        MinPvalue's adjustment: Miller and Siegmund's, Altman's for 5% or 10% trimming, or the
        permutation test, which is the most powerful and needs no seed.
    ci_SeSp : {"Exact", "Quadratic", "Wald", "AgrestiCoull", "RubinSchenker"}
        The interval for sensitivity and specificity.
    ci_PV : str
        The interval for predictive values: any of ``ci_SeSp`` or, when the prevalence does not
        come from the sample, any of ``ci_DLR``. With ``corrected`` and ``pop_prev``, the former
        give way to "Transformed".
    ci_DLR : {"Transformed", "NotTransformed", "GartNam"}
        The interval for likelihood ratios.
    corrected : bool
        Give the textbook value wherever R's differs from it.
    rangeSe, rangeSp : (float, float)
        The ranges of RangeSe and RangeSp, ends included.
    UTP, UTN, UFP, UFN, Utest : float
        The utilities of the four decisions and of testing, for MaxExpectedUtility and
        MaxRelativeUtility.
    alpha_F : float
        The weight of precision in MaxFMeasure; 0.5 gives F1.

    Examples
    --------
    >>> control_cutpoints(CFN=3, ci_SeSp="AgrestiCoull")
    control_cutpoints(CFN=3.0, ci_SeSp='AgrestiCoull')
    """

    costs_ratio: float = 1
    CFP: float = 1
    CFN: float = 1
    valueSp: float = 0.85
    valueSe: float = 0.85
    maxSp: bool = True
    generalized_Youden: bool = False
    costs_benefits_Youden: bool = False
    costs_benefits_Efficiency: bool = False
    weighted_Kappa: bool = False
    standard_deviation_accuracy: bool = False
    valueNPV: float = 0.85
    valuePPV: float = 0.85
    maxNPV: bool = True
    valueDLR_Positive: float = 2
    valueDLR_Negative: float = 0.5
    adjusted_pvalue: str = "PADJMS"
    ci_SeSp: str = "Exact"
    ci_PV: str = "Exact"
    ci_DLR: str = "Transformed"
    _: KW_ONLY
    corrected: bool = False
    rangeSe: tuple[float, float] = (0.85, 0.95)
    rangeSp: tuple[float, float] = (0.85, 0.95)
    UTP: float = 1
    UTN: float = 1
    UFP: float = 0
    UFN: float = 0
    Utest: float = 0
    alpha_F: float = 0.5

    def __post_init__(self) -> None:
        for field in fields(self):
            check = _CHECKS.get(field.name, check_flag)
            object.__setattr__(self, field.name, check(field.name, getattr(self, field.name)))
        if not (self.UTP > self.UFN and self.UTN > self.UFP):
            raise InputError(
                "A right decision must have a higher utility than a wrong one: give UTP > UFN "
                "and UTN > UFP. A cost is a negative utility."
            )

    def __repr__(self) -> str:
        changed = [f.name for f in fields(self) if getattr(self, f.name) != f.default]
        return f"control_cutpoints({', '.join(f'{n}={getattr(self, n)!r}' for n in changed)})"


def _check_share(name: str, value: object) -> float:
    return check_number(name, value, 0, 1, closed=True)


def _check_range(name: str, value: object) -> tuple[float, float]:
    ends = [_check_share(f"Each end of {name}", end) for end in one_or_more(name, value)]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError(f"{name} must be a pair (lowest, highest), not {quoted(value)}.")
    return ends[0], ends[1]


_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(["CFP", "CFN"], partial(check_number, low=0)),
    **dict.fromkeys(["valueSp", "valueSe", "valueNPV", "valuePPV", "alpha_F"], _check_share),
    **dict.fromkeys(
        ["costs_ratio", "valueDLR_Positive", "valueDLR_Negative"],
        partial(check_number, low=0, closed=True),
    ),
    **dict.fromkeys(["rangeSe", "rangeSp"], _check_range),
    **dict.fromkeys(["UTP", "UTN", "UFP", "UFN", "Utest"], check_number),
    **{name: partial(check_choice, allowed=allowed) for name, allowed in CHOICES.items()},
}

CutpointsControl.__init__.__name__ = "control_cutpoints"
CutpointsControl.__init__ = suggests_arguments(CutpointsControl.__init__)  # type: ignore[method-assign]
control_cutpoints = CutpointsControl


_DEFAULT = CutpointsControl()  # checking a control takes a tenth of a small fit's time


def as_control(control: object) -> CutpointsControl:
    """Accept a control, None for the defaults, or a dict of options as R accepts a list."""
    if control is None:
        return _DEFAULT
    return read_control(control, CutpointsControl, control_cutpoints, "control_cutpoints")
