"""The analyses of a time to an event: by a horizon, or by the log-rank statistic."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from optimalcutpoints_py.commands import resampling, wording
from optimalcutpoints_py.commands.cutpoints import CURVES, with_empty_results
from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.figures import drawing
from optimalcutpoints_py.commands.findings import (
    ADJUSTED_P,
    HAZARD_RATIO,
    Cell,
    Finding,
    cutoff_cell,
    decimal,
    estimate,
    findings_of,
    p_value,
    stated,
)
from optimalcutpoints_py.commands.outcome import Outcome, Picture, Section, Story
from optimalcutpoints_py.commands.parser import given
from optimalcutpoints_py.commands.request import LOGRANK_OPTIONS, Request
from optimalcutpoints_py.commands.subjects import with_sizes
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.rules import RuleWriter, rule_writer
from optimalcutpoints_py.survival.fit import survival_cutpoints
from optimalcutpoints_py.survival.logrank_fit import logrank_cutpoint
from optimalcutpoints_py.survival.logrank_result import LogrankCutpoint
from optimalcutpoints_py.survival.result import SurvivalFit
from optimalcutpoints_py.survival.wording import groups
from optimalcutpoints_py.validation.bootstrap_result import CutpointsBootstrap
from optimalcutpoints_py.validation.wording import percent

AIM = "Aim: the two groups whose times to the event differ most (log-rank)."
CENSORING = (
    "The results assume that being lost to follow-up depends on neither the marker nor the risk. "
    "The predictive values hold only where the event is as common as it was here."
)
_CURVES = {name: text for name, text in CURVES.items() if name != "criterion"} | {
    "auc": "The area under the ROC curve along the follow-up, with its confidence band."
}


def prepare_horizons(request: Request) -> Callable[[Data], Outcome]:
    """Check the figure's flags, and return the analysis at horizons."""
    panels = request.panels([*_CURVES, "bootstrap"])
    if "bootstrap" in panels and (len(panels) > 1 or request.seed is None):
        raise InputError("--which bootstrap needs --bootstrap, and is a figure of its own.")
    return partial(_at_horizons, request, panels or ["roc", "auc"])


def _at_horizons(request: Request, panels: list[str], data: Data) -> Outcome:
    own, legend = given(request.flags, ("horizon", "controls", "ci_fit")), request.flags.legend
    if request.reports_fixed_limits:  # so that their warnings are given
        own["ci_fit"] = True
    fit = survival_cutpoints(
        data.marker, methods=request.methods, **data.arguments, **request.shared, **own
    )
    sections, study = [Section("results", fit.summary().text, fit.to_frame())], fit.follow_up.study
    optima = {(h, m, k): one for h, at in fit.items() for m in at for k, one in at[m].items()}
    rows = with_empty_results(fit.to_frame(), ["horizon", "method", "level"], optima)
    names = ("direction", "ci_fit", "conf_level", "control", "horizon", "controls")
    options = request.options(survival_cutpoints, names, **own)
    draw = drawing(fit.plot, legend, which=panels)
    if (resampled := resampling.run(fit, request)) is not None:
        sections.append(resampling.section(resampled))
        rows = resampling.with_columns(rows, resampled, rule_writer(study, fit.direction))
        options["bootstrap"] = resampling.options(resampled)
        draw = drawing(resampled.plot, legend) if panels == ["bootstrap"] else draw
    story = partial(_horizon_story, request, fit, resampled, panels)
    table = with_sizes(rows, data, study)
    return Outcome(data, {data.marker: study}, options, sections, table, draw, story, request.seed)


def _horizon_story(
    request: Request, fit: SurvivalFit, resampled: CutpointsBootstrap | None, panels: list[str]
) -> Story:
    follow_up, legend = fit.follow_up, request.flags.legend
    places = [(at, level) for at in fit.by_horizon for level in fit.levels]
    findings, counts = list[Finding](), []
    for number, (at, level) in enumerate(places):
        by_then = f"event by {follow_up.time_name} = {follow_up.show_time(at.time)}"
        place = ", ".join(filter(None, [by_then, wording.place_of(follow_up.study, level)]))
        for method, optimum in at.optima(level).items():
            own = resampled[method][resampled.levels[number]] if resampled else None
            basis = wording.aim(method, fit.control)
            findings += findings_of(optimum, place, basis, fit.conf_level, resampled=own)
        seen = at.followed[level]
        sizes = (f"{n:,}" for n in (seen.n_events, seen.n_at_risk, seen.n_censored))
        counts.append((place, *sizes, decimal(seen.risk)))
    validation = wording.VALIDATED if resampled else wording.NOT_VALIDATED
    shown = [panel for panel in panels if panel in _CURVES] or ["roc", "auc"]
    pictures = [Picture(drawing(fit.plot, legend, which=one), _CURVES[one]) for one in shown]
    methods = [
        f"{wording.rule_sentence(fit.direction, follow_up.study)} "
        f"{' '.join(groups(follow_up, fit.controls).split())} Subjects were weighted by the "
        "inverse chance of being uncensored (Blanche et al. 2013), and the intervals allow for "
        "those weights.",
        *wording.criteria_paragraphs(fit.methods, fit.control),
        wording.intervals_paragraph(fit.control, fit.conf_level),
    ]
    if resampled is not None:
        pictures += resampling.pictures(resampled, legend)
        methods[-1] = wording.bootstrap_paragraph(resampled, by_group=False)
    heads = ["Outcome", "Events", "Still at risk", "Censored before", "Risk"]
    return Story(
        f"Cutoff of {follow_up.study.marker_name} for predicting an event",
        fit.conf_level,
        findings,
        [*wording.about_chance(findings), validation, CENSORING],
        pictures,
        methods,
        {"Follow-up at each horizon": pd.DataFrame(counts, columns=heads)},
    )


def prepare_logrank(request: Request) -> Callable[[Data], Outcome]:
    """Check the figure's flags, and return the log-rank analysis."""
    panels = ["statistic", "survival"]
    return partial(_by_logrank, request, request.panels(panels) or panels)


def _by_logrank(request: Request, panels: list[str], data: Data) -> Outcome:
    own = given(request.flags, LOGRANK_OPTIONS) | request.random
    split = logrank_cutpoint(data.marker, **data.arguments, **request.shared, **own)
    study, names = split.follow_up.study, ("direction", "conf_level", "n_resamples")
    return Outcome(
        data,
        {data.marker: study},
        request.options(logrank_cutpoint, (*names, *LOGRANK_OPTIONS), **own),
        [Section("results", split.summary().text, split.to_frame())],
        with_sizes(split.to_frame(), data, study),
        drawing(split.plot, request.flags.legend, which=panels),
        partial(_logrank_story, request, split),
        request.seed,
    )


def logrank_finding(row: Mapping[Any, Any], writer: RuleWriter) -> Finding:
    """State a row of a log-rank result's frame."""
    cutoff, *limits = (position(row[f"cutoff{end}"], writer) for end in ("", "_ll", "_ul"))
    more = cutoff_cell(writer, cutoff, *limits)
    if not math.isnan(row["corrected_hazard_ratio"]):
        ratios = (row[f"corrected_hazard_ratio{end}"] for end in ("", "_ll", "_ul"))
        more[HAZARD_RATIO] = estimate(*ratios)
    more["Hazard ratio as found (exaggerated)"] = estimate(row["hazard_ratio"])
    more[ADJUSTED_P] = Cell(p_value(row["pvalue"]))
    meaning = (
        "The event happened to {events_positive:,.0f} of the {n_positive:,.0f} subjects who tested "
        "positive, and to {events_negative:,.0f} of the {n_negative:,.0f} others."
    ).format_map(row)
    return Finding(stated(writer, cutoff), "", AIM, cutoff, more=more, meaning=meaning)


def position(cutoff: float | str, writer: RuleWriter) -> float:
    """Turn a frame's cutoff back into a number; an ordered marker's is a name there."""
    if not isinstance(cutoff, str):
        return cutoff
    labels = list(writer.labels or ())
    beyond = math.inf if writer.direction == "<" else -math.inf
    return labels.index(cutoff) + 1.0 if cutoff in labels else beyond


def logrank_trust(*, is_corrected: bool) -> Iterator[str]:
    """Say what the search does to the figures."""
    yield "Trying many cutoffs makes the groups look further apart than they are. " + (
        "The p-value and the corrected hazard ratio allow for that; report these."
        if is_corrected
        else "The p-value allows for that, but the hazard ratio was not corrected."
    )
    yield (
        "A significant split shows that the marker is related to the event, not that the risk "
        "jumps at the cutoff. It was not tried on new patients."
    )


def _logrank_story(request: Request, split: LogrankCutpoint) -> Story:
    follow_up, legend = split.follow_up, request.flags.legend
    trust = list(logrank_trust(is_corrected=split.n_resamples > 0))
    if split.pvalue >= 1 - split.conf_level:
        trust.insert(0, "Chance alone could give this split: its p-value is not small.")
    curves = "cumulative incidence" if follow_up.has_competing else "Kaplan-Meier curve"
    captions = {
        "survival": f"Each group's {curves}, with the numbers at risk.",
        "statistic": "How far apart the groups are at every cutoff that was tried.",
    }
    shares = request.options(
        logrank_cutpoint, LOGRANK_OPTIONS, **given(request.flags, LOGRANK_OPTIONS)
    )
    methods = [
        f"{wording.rule_sentence(split.direction, follow_up.study)} The cutoff has the largest "
        f"log-rank statistic, {decimal(split.statistic)}, of the {split.cutoffs.size:,} that leave "
        f"from {percent(shares['minprop'])} to {percent(shares['maxprop'])} of the subjects in the "
        "low group (Lausen and Schumacher 1992). Its p-value was adjusted for that search by "
        f"{split.pvalue_source}. The hazard ratio is Cox's, of the positive group against the "
        "other" + ", and is cause-specific" * follow_up.has_competing + "."
    ]
    if split.n_resamples:
        methods.append(
            f"The search was repeated in {split.n_resamples:,} bootstrap resamples (Efron 1979), "
            f"which gave the cutoff's {percent(split.conf_level)} interval, and the corrected "
            "hazard ratio with its own."
        )
    return Story(
        f"Cutoff of {follow_up.study.marker_name} for the time to an event",
        split.conf_level,
        [logrank_finding(split.to_frame().to_dict("records")[0], split.writer)],
        trust,
        [Picture(drawing(split.plot, legend, which=k), text) for k, text in captions.items()],
        methods,
    )
