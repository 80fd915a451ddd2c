"""What the ``gsympoint`` command writes for a reader: its tables and its methods section."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from gsympoint_py.advice import advice, lambda_lines, pvalue_rows
from gsympoint_py.findings import MEASURES
from gsympoint_py.predictive import PREDICTIVE_MEASURES
from gsympoint_py.result import GsymFit, GsymResult
from optimalcutpoints_py.commands.outcome import rule_sentence
from optimalcutpoints_py.core.display import html_report
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.rules import rule_writer
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.validation.wording import percent


def results_html(fit: GsymFit) -> str:
    """Put the estimates first and name the groups, for a reader who does not know R's layout."""
    parts = []
    for level in fit.study.samples:
        results = [by_level[level] for by_level in fit.values()]
        first, covariate = results[0], fit.study.covariate_name
        rows = [_estimates(result, fit.study, level) for result in results]
        pvalues = pd.DataFrame(pvalue_rows(first), index=["healthy", "diseased"]).T
        blocks: list[str | pd.DataFrame] = [
            f"Estimates with {percent(fit.confidence_level)} intervals; AUC {first.AUC:.3f}.",
            pd.DataFrame(rows),
            " ".join([advice(first, fit.methods), *(f"{line}." for line in lambda_lines(first))]),
            pvalues.rename_axis(columns="Shapiro-Wilk p-values"),
        ]
        title = f"{covariate} = {level}" if covariate else "All subjects"
        parts.append(html_report(title, blocks))
    return "\n".join(parts)


def _estimates(result: GsymResult, study: Study, level: str) -> dict[str, str]:
    cutoff, *limits = result.optimal_result.table[0]
    value = rule_writer(study, result.direction, level).cutoff(cutoff)
    sign, (lower, upper) = "≥" if result.direction == "<" else "≤", map(format_number, limits)
    row = {"method": result.method, "cutoff": f"{sign} {value} ({lower}, {upper})"}
    for name in MEASURES[1:] + PREDICTIVE_MEASURES * (result.pop_prev is not None):
        row[name] = "{:.3f} ({:.3f}, {:.3f})".format(*getattr(result.optimal_result, name).iloc[0])
    return row


def methods_paragraphs(fit: GsymFit, settings: dict[str, Any]) -> Iterator[str]:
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
    if any(result.pop_prev is not None for _, result in results):
        prevalences = dict.fromkeys(
            f"{result.pop_prev:g}{fit.study.describe(level)}"
            for level, result in results
            if result.pop_prev is not None
        )
        yield (
            f"Predictive values take the prevalence as known: {', '.join(prevalences)}. Their "
            "limits and the likelihood ratios' follow from those of the point along its line."
        )
    for level, result in results:
        if result.direction != settings["direction"]:
            yield (
                f"As in R, the rule of {result.method}{fit.study.describe(level)} was reversed "
                "after the transformation: the other side of its cutoff is positive."
            )


def _methods_used(fit: GsymFit) -> set[str]:
    return {result.method for by_level in fit.values() for result in by_level.values()}
