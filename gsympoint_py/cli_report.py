"""What the report of ``gsympoint`` tells: its rules, its doubts and its methods."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from gsympoint_py.advice import advice
from gsympoint_py.result import GsymFit, GsymResult
from optimalcutpoints_py.commands.distributions import distribution_pictures
from optimalcutpoints_py.commands.findings import Finding, cutoff_cell, p_value, quantity, stated
from optimalcutpoints_py.commands.outcome import Picture, Story
from optimalcutpoints_py.commands.wording import about_prevalence, place_of, rule_sentence
from optimalcutpoints_py.core.rules import rule_writer
from optimalcutpoints_py.validation.wording import percent

_CAPTION = (
    "The ROC curve, and the line on which the errors balance. Each estimate is marked on the "
    "line, and the band along it is its interval."
)
_ESTIMATED = {"GPQ": "under a normal model (GPQ)", "EL": "without assuming a distribution (EL)"}


def story_of(fit: GsymFit, settings: dict[str, Any], draw: Callable[[], Any]) -> Story:
    """Tell the estimates to a reader who does not know R's layout."""
    study, firsts = fit.study, fit[fit.methods[0]]
    rows = fit.to_frame().rename(columns=_short_name).to_dict("records")
    findings = [_finding(fit, row, settings) for row in rows]
    shares = {
        place_of(study, level): firsts[level].pop_prev
        or one.diseased.size / (one.diseased.size + one.healthy.size)
        for level, one in study.samples.items()
    }
    trust = [
        ": ".join(filter(None, [place_of(study, level), advice(result, fit.methods)]))
        for level, result in firsts.items()
    ]
    trust += [
        "The intervals allow for estimating the cutoff. It was not tried on new patients.",
        about_prevalence(shares, "pop_prev" in settings),
    ]
    # A reversed rule would be labelled with the wrong sign.
    marked = [row for row in rows if row["direction"] == settings["direction"]]
    cutoffs = {k: [row["cutoff"] for row in marked if row["level"] == k] for k in study.samples}
    tests = [row for level, one in firsts.items() for row in _tests(one, place_of(study, level))]
    heads = ["Values", "Healthy", "Diseased"]
    return Story(
        f"Cutoff of {study.marker_name} that balances the errors",
        fit.confidence_level,
        findings,
        trust,
        [Picture(draw, _CAPTION), *distribution_pictures(study, settings["direction"], cutoffs)],
        list(_methods(fit, settings)),
        {"P-values of the Shapiro-Wilk test of normality": pd.DataFrame(tests, columns=heads)},
    )


def _short_name(column: str) -> str:
    return column.replace("Sensitivity", "Se").replace("Specificity", "Sp")


def _finding(fit: GsymFit, row: dict[Any, Any], settings: dict[str, Any]) -> Finding:
    writer, cutoff = rule_writer(fit.study, row["direction"], row["level"]), row["cutoff"]
    aim = "equal sensitivity and specificity"
    if settings["CFN"] != settings["CFP"]:
        aim = (
            f"error rates in balance at costs of {settings['CFN']:g} for a false negative and "
            f"{settings['CFP']:g} for a false positive"
        )
    return Finding(
        stated(writer, cutoff),
        place_of(fit.study, row["level"]),
        f"Aim: {aim}, {_ESTIMATED[row['method_used']]}.",
        cutoff,
        row,
        cutoff_cell(writer, cutoff, row["cutoff_ll"], row["cutoff_ul"]),
    )


def _tests(result: GsymResult, place: str) -> Iterator[list[str]]:
    tests = {"As measured": (result.pvalue_healthy, result.pvalue_diseased)}
    if result.lambda_ is not None:
        after = result.pvalue_healthy_transformed, result.pvalue_diseased_transformed
        tests[f"After the Box-Cox power {quantity(result.lambda_)}"] = after
    for name, pvalues in tests.items():
        texts = ["not tested" if p is None else p_value(p) for p in pvalues]
        yield [", ".join(filter(None, [name, place])), *texts]


def _methods(fit: GsymFit, settings: dict[str, Any]) -> Iterator[str]:
    """Describe the analysis as a paper would."""
    results = [(level, result) for by_level in fit.values() for level, result in by_level.items()]
    used, control = _methods_used(fit), fit.control
    yield (
        f"{rule_sentence(settings['direction'], fit.study)} The cutoff is the Generalized Symmetry "
        "point, at which ρ (1 − specificity) = 1 − sensitivity (López-Ratón 2015). A false "
        f"positive cost {settings['CFP']:g} and a false negative {settings['CFN']:g}, so that "
        f"ρ = {results[0][1].rho:.4g}. It was estimated with {percent(fit.confidence_level)} "
        "confidence intervals by the methods of the R package GsymPoint (López-Ratón et al. "
        "2017), as implemented in optimalcutpoints-py."
    )
    yield (
        "Normality was tested in each group by the Shapiro-Wilk test at the 5% level. Where it "
        "was rejected and all values were above zero, the test was repeated after one Box-Cox "
        "transformation of both groups."
    ) + " GPQ was used where both groups passed, and EL elsewhere." * ("auto" in fit.methods)
    if "GPQ" in used:
        yield (
            "GPQ: generalized pivotal quantities (Weerahandi 1993; Lai et al. 2012), with "
            f"{control.I:,} replicates. They assume that the marker or its transformation is "
            "normal in both groups."
        )
    if "EL" in used:
        found = "the exact minimum" if control.corrected else "found by GsymPoint's search"
        yield (
            "EL: smoothed empirical likelihood (Molanes-López and Letón 2011), with percentile "
            f"intervals from {control.B:,} resamples of a smoothed bootstrap (Efron 1979). The "
            f"bandwidths' constants were {control.c_sampling:g} for resampling, {control.c_F:g} "
            f"for the distributions, {control.c_ELq:g} for the likelihood and {control.c_R:g} for "
            f"the ROC curve. Each cutoff was {found}."
        )
    yield (
        "Predictive values take the prevalence as known. Their limits and the likelihood ratios' "
        "follow from those of the point along its line."
    )
    for level, result in results:
        if result.direction != settings["direction"]:
            yield (
                f"As in R, the rule of {result.method}{fit.study.describe(level)} was reversed "
                "after the transformation: the other side of its cutoff is positive."
            )


def _methods_used(fit: GsymFit) -> set[str]:
    return {result.method for by_level in fit.values() for result in by_level.values()}
