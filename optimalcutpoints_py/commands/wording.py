"""The methods section of the ``optimalcutpoints`` report, worded from the options in force."""

import re
from collections.abc import Iterator
from dataclasses import fields

from optimalcutpoints_py.commands.outcome import rule_sentence, setting
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.result import CutpointsFit
from optimalcutpoints_py.validation.accuracy import CutoffAccuracy
from optimalcutpoints_py.validation.bootstrap_result import CutpointsBootstrap
from optimalcutpoints_py.validation.wording import percent

BOOTSTRAP_CAPTION = (
    "Left: the cutoffs that the resamples chose. Right: their accuracy in the subjects that "
    "chose them (in-bag) and in those left out (out-of-bag)."
)
CUTOFFS_CAPTION = "The chosen cutoffs on the ROC curve, with the intervals of Se and Sp."
NO_VALIDATION = (
    "The accuracy at an optimal cutoff was measured in the subjects that chose it, and tends to "
    "be lower in new ones. No validation was done; --bootstrap estimates this optimism."
)
_ABBREVIATIONS = (
    "Se and Sp are sensitivity and specificity, PPV and NPV the predictive values, DLR the "
    "diagnostic likelihood ratios, and FP and FN the numbers of false positives and false "
    "negatives."
)
_TIES = {
    "random": "one at random",
    "sensitive": "the most sensitive",
    "specific": "the most specific",
}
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


def fit_paragraphs(fit: CutpointsFit, has_prevalence: bool) -> Iterator[str]:
    """Say how the cutoffs, their measures and their intervals were found."""
    yield (
        f"{rule_sentence(fit.direction, fit.study)} Cutoffs were selected by the criteria of the R "
        "package OptimalCutpoints (López-Ratón et al. 2014) and of its authors' review "
        "(López-Ratón 2015), as implemented in optimalcutpoints-py. All tied optima are reported."
    )
    for method in fit.methods:
        yield _criterion(method, fit.control)
    if changed := _changed_options(fit.control):
        yield f"Options that differ from their defaults: {', '.join(changed)}."
    prevalences = {level: one.measures_acc.pop_prev for level, one in fit[fit.methods[0]].items()}
    yield (
        f"{_ABBREVIATIONS} {_prevalence(prevalences, has_prevalence)} "
        "The area under the empirical ROC curve "
        f"(AUC) has DeLong's {percent(fit.conf_level)} interval (DeLong et al. 1988)."
    )
    if fit.ci_fit:
        yield f"{_intervals(fit.control)} They treat the cutoff as fixed. " + (
            "All follow the textbook formulas."
            if fit.control.corrected
            else "Where the R package departs from the textbook formula, its value is given, "
            "and a warning above says so."
        )


def bootstrap_paragraph(resampled: CutpointsBootstrap) -> str:
    """Say how the resamples were drawn and used."""
    return (
        f"The cutoffs were chosen again in {resampled.n_resamples:,} bootstrap resamples (Efron "
        "1979), drawn from the healthy and the diseased separately, which gave "
        f"{percent(resampled.conf_level)} percentile intervals. Each resample's cutoff was scored "
        "on the resample (in-bag) and on the subjects that it left out (out-of-bag); the "
        f"difference is the optimism. Of tied optima a resample took {_TIES[resampled.tie]}, and "
        "resamples in which no cutoff qualified were left out and counted."
    )


def cutoffs_paragraphs(
    own: CutoffAccuracy, study: Study, has_prevalence: bool, stands_alone: bool
) -> Iterator[str]:
    """Say how the user's own cutoffs were assessed."""
    if stands_alone:
        prevalences = {level: one.counts.prevalence for level, one in own.items()}
        yield (
            f"{rule_sentence(own.direction, study)} {_ABBREVIATIONS} "
            f"{_prevalence(prevalences, has_prevalence)}"
        )
    yield (
        f"The chosen cutoffs have {percent(own.conf_level)} intervals by the textbook formulas, "
        "which assume that these data did not suggest the cutoffs. "
        f"{_intervals(own[own.levels[0]].control)}"
    )


def _intervals(control: CutpointsControl) -> str:
    return (
        f"Sensitivity and specificity have {_INTERVALS[control.ci_SeSp]}, predictive values "
        f"{_INTERVALS[control.ci_PV]}, and likelihood ratios {_INTERVALS[control.ci_DLR]}."
    )


def _criterion(method: str, control: CutpointsControl) -> str:
    description = CRITERIA[method].description
    words = set(re.findall(r"\w+", description))
    used = [setting(f.name, getattr(control, f.name)) for f in fields(control) if f.name in words]
    source = f" ({_SOURCES[method]})" if method in _SOURCES else ""
    return f"{method}{source}: {description}" + f" Here {', '.join(used)}." * bool(used)


def _changed_options(control: CutpointsControl) -> list[str]:
    return [
        setting(field.name, value)
        for field in fields(control)
        if (value := getattr(control, field.name)) != field.default
    ]


def _prevalence(by_level: dict[str, float], is_assumed: bool) -> str:
    shares = [f"{p:.4g}" + f" in {level}" * (len(by_level) > 1) for level, p in by_level.items()]
    source = "an assumed prevalence" if is_assumed else "the sample's prevalence"
    return f"Predictive values rest on {source} of {', '.join(shares)}."
