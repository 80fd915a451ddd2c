"""The report's sentences on how far to trust a rule, and on how it was found."""

import re
from collections.abc import Iterator, Mapping, Sequence

from optimalcutpoints_py.commands.findings import Finding, decimal, spelt_out
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.wording import criterion_sentence, intervals_sentence
from optimalcutpoints_py.validation.bootstrap_result import CutpointsBootstrap
from optimalcutpoints_py.validation.wording import percent

NOT_VALIDATED = (
    "Expect lower accuracy in new patients. The cutoff was chosen to suit these subjects and was "
    "not validated; its intervals do not allow for that, and another sample would give another "
    "cutoff."
)
VALIDATED = (
    "The choice of the cutoff was repeated in resamples of these subjects. The validated accuracy "
    "is that in the subjects whom a resample left out, and is the fairer guide to new patients. It "
    "does not replace a study in another population."
)
FIXED_BEFOREHAND = (
    "The intervals at a cutoff that was given hold if it was fixed before these data were seen."
)
_TIES = {
    "random": "one at random",
    "sensitive": "the most sensitive",
    "specific": "the most specific",
}
_ADJUSTMENTS = {
    "PADJMS": "Miller and Siegmund's formula",
    "PALT5": "Altman's formula for 5% trimming",
    "PALT10": "Altman's formula for 10% trimming",
}
_NAME = re.compile(r"(?<!\w)'[^']*'(?!\w)")
_CLAUSE = re.compile(r".+?(?:[.;] |$)")


def place_of(study: Study, level: str) -> str:
    """Name a level, or nothing if all subjects were analysed together."""
    return "" if study.covariate_name is None else f"{study.covariate_name} = {level}"


def aim(method: str, control: CutpointsControl) -> str:
    """Say in a line why a method chose its cutoff."""
    return f"Aim: {_criterion(method, control).partition(': ')[2].rstrip('.')} ({method})."


def _criterion(method: str, control: CutpointsControl) -> str:
    return spelt_out(criterion_sentence(method, control))


def about_chance(findings: Sequence[Finding]) -> Iterator[str]:
    """Point out where the data do not show that the marker tells the groups apart at all."""
    weak = (one for one in findings if one.row.get("AUC_ll", 1) <= 0.5)
    doubtful = {", ".join(filter(None, [one.marker, one.place])): None for one in weak}
    if doubtful:
        where = f" ({'; '.join(list(doubtful)[:8])}{'; …' * (len(doubtful) > 8)})"
        yield (
            f"The marker may do no better than chance{where * any(doubtful)}: the interval of "
            "the area under its ROC curve is not wholly above 0.5."
        )


def about_prevalence(by_place: Mapping[str, float], is_assumed: bool) -> str:
    """Say in whom the predictive values hold."""
    shares = list(dict.fromkeys(map(decimal, by_place.values())))
    if len(shares) > 1:
        shares = [f"{decimal(share)} where {place}" for place, share in by_place.items()]
    listed = ", ".join(shares[:8]) + ", …" * (len(shares) > 8)
    if is_assumed:
        return f"The predictive values hold at an assumed prevalence of {listed}."
    return (
        f"The predictive values hold only at this sample's prevalence, {listed}. Where the "
        "disease is rarer, a positive result is more often false."
    )


def rule_sentence(direction: str, study: Study) -> str:
    """Say what counts as a positive test, and in which groups it was studied."""
    side = "above" if direction == "<" else "below"
    sentence = f"A value of {study.marker_name} at or {side} the cutoff counts as a positive test."
    if labels := study.marker_labels:
        sentence += f" Its grades rise in the order {', '.join(labels)}."
    if study.covariate_name is None:
        return sentence
    return f"{sentence} Each level of {study.covariate_name} was analysed by itself."


def criteria_paragraphs(methods: Sequence[str], control: CutpointsControl) -> Iterator[str]:
    """Say what each method seeks."""
    yield (
        "Cutoffs were selected by the criteria of the R package OptimalCutpoints (López-Ratón et "
        "al. 2014) and of its authors' review (López-Ratón 2015), as implemented in "
        "optimalcutpoints-py."
    )
    yield from (_criterion(method, control) for method in methods)
    if "MinPvalue" in methods:
        how = "the permutation test over all cutoffs"
        if formula := _ADJUSTMENTS.get(control.adjusted_pvalue):
            how = f"{formula}, or by {how} where that gives the larger value"
        yield f"The p-value is adjusted for the search by {how}."


def intervals_paragraph(control: CutpointsControl, conf_level: float, *, of: str = "") -> str:
    """Name the intervals at a cutoff that is taken as fixed."""
    return (
        f"The {percent(conf_level)} intervals{of} follow the textbook formulas and treat the "
        f"cutoff as fixed. {intervals_sentence(control)}"
    )


def design_paragraph(study: Study) -> str:
    """Say what a row stands for, and name the interval of the area."""
    if study.design == "weighted":
        return (
            f"Estimates are weighted by {study.weights_name}, for independent subjects. Intervals "
            "rest on effective sample sizes (Korn and Graubard 1998), and that of the area under "
            "the ROC curve on its linearised variance."
        )
    counted = f"Each row stands for as many subjects as {study.weights_name} says. "
    return (
        f"{counted * (study.weights_name is not None)}The area under the empirical ROC curve has "
        "DeLong's interval (DeLong et al. 1988)."
    )


def bootstrap_paragraph(resampled: CutpointsBootstrap, *, by_group: bool = True) -> str:
    """Say how the resamples were drawn and used."""
    drawn = "drawn from the healthy and the diseased separately"
    if not by_group:
        drawn = "with the weights for any censoring estimated anew in each"
    return (
        f"The cutoffs were chosen again in {resampled.n_resamples:,} bootstrap resamples (Efron "
        f"1979), {drawn}. A cutoff has their {percent(resampled.conf_level)} percentile interval, "
        "widened where resamples understate the doubt, and left open where the optimum may lie "
        "beyond the sample. Their mean is "
        "another estimate of it, which the accuracy shown does not describe. "
        "Sensitivity and specificity were reduced by the mean amount by which a resample's cutoff "
        "did better in that resample than in the sample, and then given Wilson's limits, from "
        "which those of the other measures follow; each was widened where the resamples spread "
        "further, or other cutoffs were in doubt. So an interval need not be centred on its "
        "estimate. Where no interval is valid, none is given, with the reason. Each resample's "
        "cutoff was also scored on the subjects that it left out. Of tied optima a resample took "
        f"{_TIES[resampled.tie]}, and resamples in which no cutoff qualified were left out and "
        "counted."
    )


def for_a_reader(warning: str) -> str:
    """Keep what a warning found and drop its advice on flags. One about a flag leaves nothing."""
    masked = _NAME.sub(lambda name: "x" * len(name[0]), warning)  # a user's names are not syntax
    kept, is_advice = "", False
    for clause in _CLAUSE.finditer(masked):
        is_advice = is_advice or " --" in f" {clause[0]}"
        if not is_advice:
            kept += warning[clause.start() : clause.end()]
        elif not kept:
            return ""
        else:
            kept = re.sub("; $", ". ", kept)
        is_advice = is_advice and clause[0].endswith("; ")
    return spelt_out(kept.strip())
