"""Several markers in one table, which is also what Word, Excel, LaTeX and Markdown files hold."""

import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from optimalcutpoints_py.commands import survival, wording
from optimalcutpoints_py.commands.cutpoints import CURVES, study_of
from optimalcutpoints_py.commands.data import EVENT_TAGS, Data
from optimalcutpoints_py.commands.figures import drawing
from optimalcutpoints_py.commands.findings import DECIMALS, NAMES, Finding, stated
from optimalcutpoints_py.commands.outcome import Outcome, Picture, Section, Story
from optimalcutpoints_py.commands.parser import defaults_of, given
from optimalcutpoints_py.commands.request import LOGRANK, Request
from optimalcutpoints_py.core.errors import CutpointWarning, InputError
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.study.export import render
from optimalcutpoints_py.study.table import cutpoint_table
from optimalcutpoints_py.study.table_result import CutpointTable, writers_of
from optimalcutpoints_py.survival.fit import survival_cutpoints
from optimalcutpoints_py.survival.follow_up import Tags, read_follow_up
from optimalcutpoints_py.survival.logrank_fit import logrank_cutpoint

_MOST_DRAWN = 12
_LEFT_OPEN = ("n_resamples", "controls", "pvalue")


def prepare(request: Request) -> Callable[[Data], Outcome]:
    """Check the figure's flags, and return the analysis."""
    is_logrank = request.kind == LOGRANK
    panels = request.panels(["survival", "statistic"] if is_logrank else list(CURVES))
    if is_logrank and len(panels) > 1:
        raise InputError("--which takes one panel for several markers.")
    return partial(_analyse, request, panels)


def _analyse(request: Request, panels: list[str], data: Data) -> Outcome:
    own = given(request.flags, ("horizon", "controls", "pvalue")) | request.random
    columns = data.arguments
    if data.time is not None:
        columns["status"] = columns.pop("event")
        columns["tag_healthy"] = columns.pop("tag_censored", None)
    table = cutpoint_table(
        data.markers, methods=request.methods, **columns, **request.shared, **own
    )
    frame = table.to_frame()
    if not frame["rule"].any() and frame.get("AUC", frame["cutoff"]).isna().all():
        raise InputError(f"No marker can be analysed. {frame['note'].iloc[0]}")
    studies = _studies(data) if request.output_format in ("json", "html") else {}
    names = ("direction", "pop_prev", "conf_level", "control", "n_resamples", "horizon")
    # The table leaves these defaults to the analysis of each marker.
    defaults = defaults_of(logrank_cutpoint if request.kind == LOGRANK else survival_cutpoints)
    if data.time is not None:
        own = {name: defaults[name] for name in _LEFT_OPEN if name in defaults} | own
    text = table.summary().text.replace("formatted() and to_frame() have", "The CSV output has")
    return Outcome(
        data,
        studies,
        request.options(cutpoint_table, (*names, "controls", "pvalue"), **own),
        [Section("results", text, frame)],
        frame,
        drawing(table.plot, request.flags.legend, which=panels or None),
        partial(_story, request, table, studies, panels),
        request.seed,
        export=lambda extension: render(table.formatted(), table.footnotes, extension),
    )


def _studies(data: Data) -> dict[str, Study]:
    """Read who has each marker. The table has said why one cannot be read, and who is missing."""
    studies, tags = {}, Tags(*map(data.tags.get, EVENT_TAGS))
    for marker in data.markers:
        with suppress(InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", CutpointWarning)
            if data.time is None:
                studies[marker] = study_of(data, marker)
            else:
                columns = marker, data.time, data.status, data.table, data.categorical_cov
                studies[marker] = read_follow_up(*columns, tags).study
    return studies


def _story(
    request: Request, table: CutpointTable, studies: Mapping[str, Study], panels: list[str]
) -> Story:
    frame, legend = table.to_frame(), request.flags.legend
    writers = writers_of(table)
    findings = [_finding(request, writers, row) for row in frame.to_dict("records")]
    analysed = list(dict.fromkeys(frame.loc[frame["rule"].astype(bool), "marker"]))
    drawn = analysed[:_MOST_DRAWN]
    if request.kind == LOGRANK:
        trust = list(survival.logrank_trust(is_corrected=request.random.get("n_resamples") != 0))
        pictures = [
            Picture(drawing(table.plot, legend, marker=name), f"The two groups of {name}.")
            for name in drawn
        ]
    else:
        trust = list(_trust(request, findings))
        first = f" The first {_MOST_DRAWN} markers are drawn." * (len(analysed) > _MOST_DRAWN)
        pictures = [
            Picture(drawing(table.plot, legend, which=one, marker=drawn), CURVES[one] + first)
            for one in (panels or ["roc"]) * bool(drawn)
        ]
    trust.append(
        "The best of several markers owes some of its lead to luck. Nothing here allows for "
        "their number, or tests one against another."
    )
    cells = table.formatted(DECIMALS)
    cells.columns = [
        re.sub("^[PN]PV", lambda short: NAMES[short[0]], head) for head in cells.columns
    ]
    notes = []
    if frame["note"].any():  # as a last column they would crowd the page
        pairs = zip(frame["marker"], cells.iloc[:, -1], strict=True)
        notes = list(dict.fromkeys(f"{marker}: {note}" for marker, note in pairs if note))
        cells = cells.iloc[:, :-1]
    return Story(
        f"Cutoffs of {len(table):,} markers",
        request.conf_level,
        findings,
        trust,
        pictures,
        table.footnotes,
        paper_table=cells,
        table_notes=notes,
    )


def _trust(request: Request, findings: list[Finding]) -> Iterator[str]:
    yield from wording.about_chance(findings)
    yield wording.VALIDATED if request.seed else wording.NOT_VALIDATED
    if request.kind == "horizon":
        yield survival.CENSORING
    elif not request.has_prevalence:
        yield "The predictive values hold only where the disease is as common as in this sample."


def _finding(request: Request, writers: Mapping[str, RuleWriter], row: dict[Any, Any]) -> Finding:
    flags, marker = request.flags, row["marker"]
    parts = [f"event by {flags.time} = {row['horizon']:.10g}"] if "horizon" in row else []
    parts += [f"{flags.categorical_cov} = {row['level']}"] if flags.categorical_cov else []
    place = ", ".join(parts)
    basis = survival.AIM if request.kind == LOGRANK else wording.aim(row["method"], request.control)
    if not (row["rule"] and (writer := writers.get(marker))):
        why = "not analysed" if math.isnan(row.get("AUC", math.nan)) else "no cutoff qualifies"
        return Finding(f"{marker}: {why}", place, basis)
    if request.kind == LOGRANK:
        return survival.logrank_finding(row, writer)
    cutoff = survival.position(row["cutoff"], writer)
    return Finding(stated(writer, cutoff), place, basis, cutoff, row, marker=marker)
