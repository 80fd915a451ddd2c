"""The analysis of fitted distributions, perhaps with covariates."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands import wording
from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.distributions import distribution_pictures
from optimalcutpoints_py.commands.figures import drawing
from optimalcutpoints_py.commands.findings import (
    Finding,
    cutoff_cell,
    estimate,
    p_value,
    quantity,
    stated,
)
from optimalcutpoints_py.commands.options import clean_name
from optimalcutpoints_py.commands.outcome import Outcome, Picture, Section, Story
from optimalcutpoints_py.commands.parser import given
from optimalcutpoints_py.commands.request import MODEL_OPTIONS, Request
from optimalcutpoints_py.commands.subjects import with_sizes
from optimalcutpoints_py.core.arguments import check_choice
from optimalcutpoints_py.core.display import report
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.rules import RuleWriter, rule_writer
from optimalcutpoints_py.models import describe
from optimalcutpoints_py.models.fit import model_cutpoints
from optimalcutpoints_py.models.result import ModelFit
from optimalcutpoints_py.validation.wording import percent

_MOST_PATIENTS = 10_000
_MODELS = {
    "binormal": "Each group's values were modelled on their own scale",
    "box-cox": "Each group's values were modelled after one Box-Cox transformation",
    "kernel": "Each group's values were smoothed by Gaussian kernels",
}
_OPTIMA = {
    "edge": "The optimum lies at the edge of the data.",
    "several": "Several cutoffs do equally well.",
    "flat": "A range of cutoffs does equally well; this is its middle.",
    "nearest": "The target is not met; this cutoff comes nearest.",
}


def prepare(request: Request) -> Callable[[Data], Outcome]:
    """Check the flags of a model, and return the analysis."""
    flags = request.flags
    options = given(flags, (*MODEL_OPTIONS, "covariates"))
    for name in {"spread", "spline"} & options.keys():
        options[name] = options[name] or True  # the bare flag means every covariate
    if isinstance(request.shared.get("pop_prev"), list | dict):
        raise InputError("--pop-prev takes one prevalence with a fitted model.")
    patients = None if flags.at is None else _patients(flags.at, flags.covariates or [])
    panels = request.panels(["densities", "roc", *["cutoff", "auc"] * bool(flags.covariates)])
    options |= {"ci_fit": request.seed is not None}
    return partial(_analyse, request, options, patients, panels)


def _patients(typed: list[str], covariates: list[str]) -> pd.DataFrame:
    """Read ``age=25 55 sex=F`` as every combination of those values."""
    if not covariates:
        raise InputError("--at needs --covariates.")
    values: dict[str, list[str]] = {}
    current = covariates[0] if len(covariates) == 1 else None
    for word in map(clean_name, typed):
        name, equals, value = word.partition("=")
        if equals and (name in covariates or current is None or name.isidentifier()):
            current, word = check_choice("covariate in --at", name, covariates), value
        if current is None:
            raise InputError(f"--at: write {quoted(word)} after its covariate, as NAME=VALUE.")
        values.setdefault(current, []).append(word)
    if lacking := [name for name in covariates if name not in values]:
        raise InputError(f"--at needs a value of {listing(lacking)} too, as NAME=VALUE.")
    if (n := prod(map(len, values.values()))) > _MOST_PATIENTS:
        raise InputError(f"--at gives {n:,} combinations; at most {_MOST_PATIENTS:,} are taken.")
    return pd.DataFrame(list(product(*values.values())), range(1, n + 1), list(values))


def _analyse(
    request: Request,
    options: dict[str, Any],
    patients: pd.DataFrame | None,
    panels: list[str],
    data: Data,
) -> Outcome:
    fit = model_cutpoints(
        data.marker,
        methods=request.methods,
        **data.arguments,
        **request.shared,
        **options,
        **request.random,
    )
    study, table, text = fit.analysis.study, fit.to_frame(), fit.summary().text
    for note in fit.notes:  # they go to standard error, in the words of a command
        text = text.replace(f"\n\n{note}", "")
    sections = [Section("results", text, table)]
    if patients is not None:
        try:
            table = fit.at(patients).reset_index(drop=True)
        except InputError as error:
            raise InputError(f"--at: {error}") from error
        summary = report("At the given covariates", *describe.optima(fit.analysis, table))
        sections.append(Section("at", summary.text, table))
    names = ("direction", "pop_prev", "ci_fit", "conf_level", "control", "n_resamples")
    lower, upper = fit.adjusted_auc_limits or (np.nan, np.nan)
    adjusted = {
        "adjusted_AUC": fit.adjusted_auc,
        "adjusted_AUC_ll": lower,
        "adjusted_AUC_ul": upper,
    }
    tests = fit.accuracy_test
    details = {
        "power": fit.power,
        "bandwidths": fit.bandwidths,
        "errors": fit.errors,
        "coefficients": fit.coefficients.reset_index(names="term"),
        "checks": fit.checks,
        **adjusted,
        "accuracy_test": None if tests is None else tests.reset_index(),
    }
    # The columns that CSV adds must not overwrite a covariate of the same name.
    taken = {"n_healthy", "n_diseased", "n_dropped", "seed", "marker", *adjusted}
    rows = table.rename(columns={name: f"{name}_covariate" for name in taken & {*fit.covariates}})
    return Outcome(
        data,
        {data.marker: study},
        request.options(model_cutpoints, (*names, *MODEL_OPTIONS), **options, **request.random),
        sections,
        with_sizes(rows.assign(**adjusted) if fit.covariates else rows, data, study),
        drawing(fit.plot, request.flags.legend, which=panels or None),
        partial(_story, request, fit, table),
        request.seed,
        details={"model": details},
    )


def _story(request: Request, fit: ModelFit, table: pd.DataFrame) -> Story:
    study, findings = fit.analysis.study, list(_findings(request, fit, table))
    verdict = "passed its checks" if fit.checks["passed"].all() else "failed a check"
    prevalence = fit.analysis.pop_prev or float(fit.analysis.model.share[0])
    trust = [
        *wording.about_chance(findings),
        f"The cutoff and its accuracy come from a fitted model, which {verdict}. They are only as "
        "good as that model, and were not tried on new patients.",
        wording.about_prevalence({"": prevalence}, request.has_prevalence),
    ]
    if fit.covariates:
        trust[-1] += (
            f" They take the prevalence to be the same at every {' and '.join(fit.covariates)}."
        )
    checks = pd.DataFrame(
        {
            "Check": fit.checks["check"].str.capitalize() + " in the " + fit.checks["group"],
            "P-value": fit.checks["pvalue"].map(p_value),
            "Verdict": np.where(fit.checks["passed"], "passed", "failed"),
        }
    )
    tables, lead = {"Checks of the model": checks}, ""
    if fit.adjusted_auc is not None and (tests := fit.accuracy_test) is not None:
        area = estimate(fit.adjusted_auc, *fit.adjusted_auc_limits or ())
        lead = (
            f"Each patient's cutoff follows {' and '.join(fit.covariates)}. Among subjects alike "
            f"in that, the area under the ROC curve is {area.value} ({area.interval})."
        )
        pvalues = {"Covariate": tests.index, "P-value": list(map(p_value, tests["pvalue"]))}
        tables["Does a covariate change the accuracy?"] = pd.DataFrame(pvalues)
    pictures = list(_pictures(fit, request.flags.legend))
    if not fit.covariates:
        pictures[:0] = distribution_pictures(study, fit.direction, {GLOBAL: list(table["cutoff"])})
    methods = [*_methods(fit), *wording.criteria_paragraphs(fit.methods, request.control)]
    title = f"Cutoff of {study.marker_name} from a fitted model"
    return Story(title, request.conf_level, findings, trust, pictures, methods, tables, lead)


def _findings(request: Request, fit: ModelFit, table: pd.DataFrame) -> Iterator[Finding]:
    writer = rule_writer(fit.analysis.study, fit.direction)
    if fit.covariates:  # a cutoff for some patients need not split the whole sample in one way
        writer = RuleWriter(writer.marker_name, fit.direction)
    for row in table.to_dict("records"):
        values = zip(fit.covariates, row.values(), strict=False)
        place = ", ".join(f"{c} = {v if isinstance(v, str) else f'{v:.7g}'}" for c, v in values)
        basis, cutoff = wording.aim(row["method"], request.control), row["cutoff"]
        if np.isnan(cutoff):
            yield Finding("No cutoff qualifies", place, basis)
            continue
        notes = [_OPTIMA[row["optimum"]]] if row["optimum"] in _OPTIMA else []
        notes += ["No data support this cutoff: it is extrapolated."] * row.get("extrapolated", 0)
        more = cutoff_cell(writer, cutoff, row["cutoff_ll"], row["cutoff_ul"])
        yield Finding(stated(writer, cutoff), place, basis, cutoff, row, more, notes=tuple(notes))


def _pictures(fit: ModelFit, legend: bool) -> Iterator[Picture]:
    captions = {
        "roc": "The fitted ROC curve over the observed one.",
        "densities": "The fitted distributions over the observed values.",
    }
    for name in fit.covariates:
        others = ", the other covariates being typical" * (len(fit.covariates) > 1)
        caption = f"The cutoff against {name}{others}, with its pointwise interval."
        yield Picture(drawing(fit.plot, legend, which="cutoff", covariate=name), caption)
        captions = {
            "roc": "The ROC curve when each subject has a cutoff of their own.",
            "densities": "The fitted distributions over what the covariates leave unexplained.",
        }
    for panel, caption in captions.items():
        yield Picture(drawing(fit.plot, legend, which=panel), caption)


def _methods(fit: ModelFit) -> Iterator[str]:
    analysis, text = fit.analysis, _MODELS[fit.model]
    if fit.power is not None:
        text += f" (power {quantity(fit.power)})"
    if fit.bandwidths:
        text += f" (bandwidths {' and '.join(map(quantity, fit.bandwidths))})"
    errors = {"normal": "normal errors", "empirical": "the residuals' own distribution"}
    text += f", with {errors[fit.errors]}." if fit.errors in errors else "."
    if terms := analysis.model.terms:
        means = [
            f"{term.name} (by a penalised spline)" if term.curved else term.name for term in terms
        ]
        spread = [term.name for term in terms if term.in_spread]
        text += f" In each group the mean follows {', '.join(means)}, and the spread "
        text += f"follows {', '.join(spread)}." if spread else "is constant."
    yield f"{wording.rule_sentence(fit.direction, analysis.study)} {text}"
    if analysis.draws is not None:
        kind = "bootstrap resamples of the residuals (Efron 1979)"
        if fit.errors == "normal":
            kind = "draws of generalized pivotal quantities (Weerahandi 1993)"
        yield (
            f"The {percent(analysis.conf_level)} intervals come from {analysis.draws.n_draws:,} "
            f"{kind}. The checks of the model share a level of 5% by Bonferroni's rule."
        )
