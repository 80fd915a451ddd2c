"""The analyses of a plain sample: the fit, its bootstrap and the user's own cutoffs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands import resampling, wording
from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.distributions import distribution_pictures
from optimalcutpoints_py.commands.figures import drawing
from optimalcutpoints_py.commands.findings import Finding, findings_at, findings_of
from optimalcutpoints_py.commands.options import by_level, clean_name
from optimalcutpoints_py.commands.outcome import Outcome, Picture, Section, Story
from optimalcutpoints_py.commands.parser import given, number
from optimalcutpoints_py.commands.request import Request
from optimalcutpoints_py.commands.subjects import with_sizes
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.rules import rule_writer
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.cutpoints.cautions import warn_about_intervals
from optimalcutpoints_py.cutpoints.fit import optimal_cutpoints
from optimalcutpoints_py.cutpoints.measures import textbook_control
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.cutpoints.result import CutpointsFit
from optimalcutpoints_py.inputs.samples import read_study
from optimalcutpoints_py.validation.accuracy import accuracy_at
from optimalcutpoints_py.validation.accuracy_result import CutoffAccuracy
from optimalcutpoints_py.validation.bootstrap_result import CutpointsBootstrap

CURVES = {
    "roc": "The ROC curve, with each cutoff marked. The dotted line is a test of no use.",
    "proc": "The predictive values at every cutoff.",
    "criterion": "Each method's criterion against the cutoff.",
    "pr": "The positive predictive value (precision) against the sensitivity (recall).",
    "sesp": "Sensitivity and specificity against the cutoff.",
    "net_benefit": "Net benefit against the risk at which one would treat.",
    "relative_utility": "Relative utility against the risk at which one would treat.",
}
_AS_IN_R = {"1": "roc", "2": "proc", "3": "criterion"}
_OTHER_FIGURES = ("bootstrap", "cutoffs")
_OWN_CUTOFF = "Chosen"  # stands for the method in a CSV row
# Components that R keeps in its result but leaves out of its summary.
_COMPONENTS = {
    "minimum_pvalue": "the unadjusted p-value",
    "sd_maximum_Efficiency": "the standard deviation of the accuracy",
}


@dataclass(frozen=True)
class _Results:
    study: Study
    fit: CutpointsFit | None
    resampled: CutpointsBootstrap | None
    own: CutoffAccuracy | None


def prepare(request: Request) -> Callable[[Data], Outcome]:
    """Check the figure's flags, and return the analysis."""
    panels = [_AS_IN_R.get(p, p) for p in request.panels([*CURVES, *_AS_IN_R, *_OTHER_FIGURES])]
    for other in set(panels) & set(_OTHER_FIGURES):
        if len(panels) > 1:
            raise InputError(
                "--which takes bootstrap or cutoffs alone: each is a figure of its own."
            )
        if getattr(request.flags, other) is None:
            raise InputError(f"--which {other} needs --{other}.")
    if panels and panels[0] in CURVES and not request.methods:
        raise InputError(f"--which {panels[0]} needs --methods.")
    return partial(_analyse, request, list(dict.fromkeys(panels)))


def _analyse(request: Request, panels: list[str], data: Data) -> Outcome:
    results, flags = _results(request, data), request.flags
    fit, resampled, own = results.fit, results.resampled, results.own
    names = ("direction", "pop_prev", "ci_fit", "conf_level", "control")
    options = request.options(optimal_cutpoints, names, **given(flags, ["ci_fit"]))
    sections, rows, figures = [], [], {}
    if fit is not None:
        sections.append(_fit_section(fit))
        optima = {(m, level): one for m in fit for level, one in fit[m].items()}
        rows.append(with_empty_results(sections[0].table, ["method", "level"], optima))
        figures["curves"] = drawing(fit.plot, flags.legend, which=panels or (1, 2))
    if resampled is not None:
        sections.append(resampling.section(resampled))
        writer = rule_writer(results.study, options["direction"])
        rows[0] = resampling.with_columns(rows[0], resampled, writer)
        options["bootstrap"] = resampling.options(resampled)
        figures["bootstrap"] = drawing(resampled.plot, flags.legend)
    if own is not None:
        sections.append(Section("cutoffs", own.summary().text, own.to_frame()))
        rows.append(own.to_frame().assign(method=_OWN_CUTOFF))
        options["cutoffs"] = _typed_cutoffs(flags.cutoffs, results.study)
        figures["cutoffs"] = drawing(own.plot, flags.legend)
    curves = [panel for panel in panels if panel in CURVES] or ["roc"]
    return Outcome(
        data,
        {data.marker: results.study},
        options,
        sections,
        with_sizes(_joined(rows), data, results.study),
        figures.get("".join(panels), next(iter(figures.values()))),
        partial(_story, request, results, curves),
        request.seed,
        ["pvalue", *resampling.LAST_COLUMNS],
    )


def _results(request: Request, data: Data) -> _Results:
    fit = own = None
    if request.methods:
        # A report never shows R's limits, so their warnings would mislead.
        flags = ["trace"] if request.output_format == "html" else ["ci_fit", "trace"]
        fit = optimal_cutpoints(
            data.marker,
            methods=request.methods,
            **data.arguments,
            **request.shared,
            **given(request.flags, flags),
        )
        if request.reports_fixed_limits:
            _warn_about_reported_limits(request, fit)
    study = study_of(data, data.marker) if fit is None else fit.study
    # These are checked against the levels before the bootstrap, which can take long.
    if request.flags.cutoffs:
        cutoffs = _typed_cutoffs(request.flags.cutoffs, study)
        if cutoffs == "all":
            cutoffs = {k: np.union1d(one.healthy, one.diseased) for k, one in study.samples.items()}
            if labels := study.marker_labels:
                cutoffs = {k: [labels[int(c) - 1] for c in codes] for k, codes in cutoffs.items()}
        own = accuracy_at(cutoffs, data.marker, **data.arguments, **request.shared)
    return _Results(study, fit, None if fit is None else resampling.run(fit, request), own)


def _warn_about_reported_limits(request: Request, fit: CutpointsFit) -> None:
    control = textbook_control(request.control, request.has_prevalence)
    found = [
        (level, one.optimal_cutoff) for optima in fit.values() for level, one in optima.items()
    ]
    tables = [replace(one, control=control, conf_level=request.conf_level) for _, one in found]
    places = [fit.study.describe(level) for level, _ in found]
    warn_about_intervals(tables, control, request.has_prevalence, places)


def study_of(data: Data, marker: str) -> Study:
    """Read the subjects who have one marker."""
    healthy = data.tags["tag_healthy"][0]
    weighting: dict[str, Any] = data.weighting
    return read_study(marker, data.status, healthy, data.table, data.categorical_cov, **weighting)


def _typed_cutoffs(typed: list[str], study: Study) -> Any:
    grades = study.marker_labels
    if grades and set(names := list(map(clean_name, typed))) <= set(grades):
        return names  # a grade such as ">=100" names no level
    if [text.lower() for text in typed] == ["all"]:
        return "all"
    return by_level("--cutoffs", typed, clean_name if grades else number)


def _fit_section(fit: CutpointsFit) -> Section:
    table, lines = fit.to_frame(), [fit.summary().text]
    for name in _COMPONENTS:
        rows = zip(table["method"], table["level"], strict=True)
        values = [getattr(fit[method][level], name) for method, level in rows]
        if any(value is not None for value in values):
            table[name] = np.array(values, dtype=float)
    lines += [
        f"{method}{fit.study.describe(level)}: {meaning} is {format_number(value)}."
        for method, optima in fit.items()
        for level, optimum in optima.items()
        for name, meaning in _COMPONENTS.items()
        if (value := getattr(optimum, name)) is not None
    ]
    return Section("results", "\n".join(lines), table)


def with_empty_results(
    table: pd.DataFrame, keys: list[str], optima: Mapping[Any, Optimum]
) -> pd.DataFrame:
    """Keep a row where no cutoff qualifies, since a CSV file's reader sees no warning."""
    areas = ["AUC", "AUC_ll", "AUC_ul"]
    rows = [(*key, *optimum.measures_acc.AUC) for key, optimum in optima.items()]
    every = pd.DataFrame(rows, columns=[*keys, *areas])
    return every.merge(_nullable(table).drop(columns=areas), "left", keys)[table.columns]


def _nullable(table: pd.DataFrame) -> pd.DataFrame:
    """Let a count stay whole beside empty cells."""
    return table.astype(dict.fromkeys(table.select_dtypes("integer").columns, "Int64"))


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Stack the tables for CSV."""
    table = pd.concat(map(_nullable, tables), ignore_index=True)
    # The user's cutoffs come last and always have limits, which belong beside their measures.
    return table[list(dict.fromkeys(["method", *tables[-1].columns, *table.columns]))]


def _story(request: Request, results: _Results, curves: Sequence[str]) -> Story:
    study, fit, resampled, own = results.study, results.fit, results.resampled, results.own
    direction, legend = request.shared.get("direction", "<"), request.flags.legend
    by_level = {level: list(_findings(request, results, level)) for level in study.samples}
    findings = [one for own_findings in by_level.values() for one in own_findings]
    control = textbook_control(request.control, request.has_prevalence, limits=False)
    trust, pictures = list(wording.about_chance(findings)), []
    methods = [f"{wording.rule_sentence(direction, study)} {wording.design_paragraph(study)}"]
    if fit is not None:
        trust.append(wording.VALIDATED if resampled else wording.NOT_VALIDATED)
        pictures += [Picture(drawing(fit.plot, legend, which=one), CURVES[one]) for one in curves]
        methods += wording.criteria_paragraphs(fit.methods, control)
        tables = {level: one.optimal_cutoff for level, one in fit[fit.methods[0]].items()}
    if own is not None:
        trust.append(wording.FIXED_BEFOREHAND)
        caption = "The given cutoffs on the ROC curve. The bars are their intervals."
        pictures.append(Picture(drawing(own.plot, legend), caption))
        tables = dict(own)
    cutoffs = {level: [one.cutoff for one in found] for level, found in by_level.items()}
    pictures += distribution_pictures(study, direction, cutoffs)
    if resampled is not None:
        pictures += resampling.pictures(resampled, legend)
        methods.append(wording.bootstrap_paragraph(resampled))
    if own is not None or resampled is None:
        which = " of the given cutoffs" * (resampled is not None)
        methods.append(wording.intervals_paragraph(control, request.conf_level, of=which))
    shares = {wording.place_of(study, k): one.counts.prevalence for k, one in tables.items()}
    trust.append(wording.about_prevalence(shares, request.has_prevalence))
    title = f"{'Cutoff' if fit else 'Accuracy'} of {study.marker_name}"
    return Story(title, request.conf_level, findings, trust, pictures, methods)


def _findings(request: Request, results: _Results, level: str) -> Iterator[Finding]:
    place, resampled, own = wording.place_of(results.study, level), results.resampled, results.own
    for method, optima in (results.fit or {}).items():
        yield from findings_of(
            optima[level],
            place,
            wording.aim(method, request.control),
            request.conf_level,
            own_prevalence=request.has_prevalence,
            resampled=resampled[method][level] if resampled else None,
        )
    if own is not None:
        writer = rule_writer(results.study, own.direction, level)
        area = own.areas.loc[level].to_numpy()
        yield from findings_at(own[level], area, writer, place, "This cutoff was given.", 15)
