"""The criteria and the intervals in a paper's words, with the options' values for their names."""

import re

from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA

_SOURCES = {
    "Youden": "Youden 1950",
    "MaxKappa": "Cohen 1960",
    "MinPvalue": "Miller and Siegmund 1982; Altman et al. 1994",
    **dict.fromkeys(["CB", "ROC01"], "Metz 1978"),
    **dict.fromkeys(["SpEqualSe", "MCT"], "Greiner 1995"),
    **dict.fromkeys(["MinValueSe", "MinValueSp", "MinValueSpSe"], "Schäfer 1989"),
    **dict.fromkeys(
        ["NPVEqualPPV", "PROC01", "MinValueNPV", "MinValuePPV", "MinValueNPVPPV"],
        "Vermont et al. 1991",
    ),
}
_INTERVALS = {
    "Exact": "the exact interval (Clopper and Pearson 1934)",
    "Quadratic": "the quadratic interval (Fleiss 1981)",
    "Wald": "Wald's interval with a continuity correction",
    "AgrestiCoull": "Wilson's score interval (Agresti and Coull 1998)",
    "RubinSchenker": "the logit interval (Rubin and Schenker 1987)",
    "Transformed": "the logarithmic interval of a ratio (Simel et al. 1991)",
    "NotTransformed": "the untransformed interval of a ratio (Koopman 1984)",
    "GartNam": "Gart and Nam's interval of a ratio (Gart and Nam 1988)",
}
_COSTS = "costs of {CFN:g} for a false negative and {CFP:g} for a false positive"
# What stands for the options that the criteria's descriptions name.
_PHRASES = {
    r"CFN, CFP|CFP, CFN": _COSTS + ",",
    r"UTP, UTN, UFP, UFN and Utest": (
        "utilities of {UTP:g} for a true positive, {UTN:g} for a true negative, {UFP:g} for a "
        "false positive, {UFN:g} for a false negative and {Utest:g} for testing"
    ),
    r"costs_ratio": "a ratio of {costs_ratio:g} between the net costs of a false positive and of a "
    "false negative,",
    r"alpha_F": "{alpha_F:g} for precision",
    r"\b(value[A-Z]\w+)": r"{\1:g}",
    r"\b(rangeS[ep])": r"{\1[0]:g} to {\1[1]:g}",
}
_SWITCHED = {
    "generalized_Youden": f", weighted by the prevalence and by {_COSTS}",
    "weighted_Kappa": f", weighted by {_COSTS}",
}


def criterion_sentence(method: str, control: CutpointsControl) -> str:
    """Say what a method seeks, and cite its source."""
    if method not in CRITERIA:
        return f"{method}: largest value of the authors' own function."
    text = CRITERIA[method].description
    for switch, phrase in _SWITCHED.items():
        is_set = getattr(control, switch)
        text = re.sub(f", weighted .*if {switch} is set", phrase if is_set else "", text)
    for pattern, phrase in _PHRASES.items():
        text = re.sub(f"(?<!{{)(?:{pattern})", phrase, text)
    source = f" ({_SOURCES[method]})" if method in _SOURCES else ""
    return f"{method}{source}: {text[0].lower()}{text[1:].format_map(vars(control))}"


def interval_name(method: str) -> str:
    """Name one kind of interval, with its source."""
    return _INTERVALS[method]


def intervals_sentence(control: CutpointsControl) -> str:
    """Name the intervals of the accuracy measures."""
    return (
        f"Sensitivity and specificity have {_INTERVALS[control.ci_SeSp]}, predictive values "
        f"{_INTERVALS[control.ci_PV]}, and likelihood ratios {_INTERVALS[control.ci_DLR]}."
    )
