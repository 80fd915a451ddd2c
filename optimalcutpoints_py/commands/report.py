"""The self-contained HTML report: the answer first, and then what a reviewer asks for."""

import datetime
import platform
from collections.abc import Iterator, Mapping
from importlib import metadata, resources
from typing import Any

import pandas as pd

from optimalcutpoints_py.commands import answer
from optimalcutpoints_py.commands.findings import Cell, quantity
from optimalcutpoints_py.commands.formats import as_text
from optimalcutpoints_py.commands.outcome import Outcome, Story
from optimalcutpoints_py.commands.page_parts import (
    bullets,
    element,
    figures,
    frame_table,
    table,
    typed,
)
from optimalcutpoints_py.commands.references import cited_in
from optimalcutpoints_py.commands.subjects import (
    describe_groups,
    diseased_tags,
    rows_sentences,
    subjects_phrase,
)
from optimalcutpoints_py.commands.wording import for_a_reader
from optimalcutpoints_py.core.errors import listing, quoted
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.version import VERSION

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_FOLLOWING_R = "Some values follow R's"
_MOST_DESCRIBED = 200  # rows of the subjects' table


def as_html(outcome: Outcome, command: str) -> str:
    """Write a page that loads nothing and runs nothing; every name in it is escaped."""
    story = outcome.story()
    style = resources.files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        element("title", story.title),
        f"<style>\n{style}</style>",
    ]
    body = [*_body(outcome, story), *_for_the_analyst(outcome, command)]
    page = ['<html lang="en">', "<head>", *head, "</head>", "<body>", *body, "</body>", "</html>"]
    return "\n".join(["<!DOCTYPE html>", *filter(None, page)]) + "\n"


def _body(outcome: Outcome, story: Story) -> Iterator[str]:
    data = outcome.data
    who = f"{len(data.table):,} rows"
    if len(data.markers) == 1:
        who = subjects_phrase(data, outcome.studies[data.marker])
    yield element("h1", story.title)
    yield element("p", f"Data: {data.source}; {who}. {datetime.date.today()}.", "quiet")
    yield from answer.opening(story, data.time is not None)
    yield "<h2>How far to trust it</h2>\n<ul>"
    yield from (element("li", text, "warning") for text in _cautions(outcome))
    yield from (element("li", text) for text in story.trust)
    yield "</ul>"
    if story.paper_table is not None:
        yield "<h2>The table</h2>"
        yield frame_table(story.paper_table)
        yield from (element("p", note, "quiet") for note in story.table_notes)
    yield "<h2>Figures</h2>"
    yield from figures(story.pictures)
    yield from answer.details(story, data.time is not None)
    yield "<h2>Subjects</h2>"
    yield from _subjects(outcome)
    for caption, frame in story.tables.items():
        yield element("h3", caption) + frame_table(frame)
    yield "<h2>Methods</h2>"
    yield from (element("p", text) for text in story.methods)
    if references := cited_in(story.methods):
        yield "<h2>References</h2>"
        yield f'<div class="quiet">{bullets(references)}</div>'


def _cautions(outcome: Outcome) -> list[str]:
    """Give the warnings that bear on the answer. The report's intervals are not R's."""
    found = []
    for text in outcome.warnings:
        if not text.startswith(_FOLLOWING_R):
            found.append(for_a_reader(text))
        elif "the cutoff of" in text:
            found.append(
                "A cutoff is R's, which differs from the textbook's; see the last section."
            )
    return list(dict.fromkeys(filter(None, found)))


def _subjects(outcome: Outcome) -> Iterator[str]:
    data, cases = outcome.data, listing(diseased_tags(outcome.data, outcome.studies))
    coding = f"the healthy have {listing(data.names_of('tag_healthy'))} and the diseased {cases}"
    if data.time is not None:
        coding = f"the event is {cases}"
        if competing := data.names_of("tag_competing"):
            coding += f", and {listing(competing)} rules it out"
    sentences = rows_sentences(data, outcome.studies)[:_MOST_DESCRIBED]
    yield element("p", f"{' '.join(sentences)} In {quoted(data.status)}, {coding}.")
    rows = []
    described = describe_groups(data, dict(list(outcome.studies.items())[:_MOST_DESCRIBED]))
    for row in described[:_MOST_DESCRIBED].to_dict("records"):
        where = [row["marker"]] if "marker" in row else []
        where += [f"{data.categorical_cov} = {row['level']}"] if data.categorical_cov else []
        text = {key: _value(value) for key, value in row.items()}
        rows.append(
            [
                Cell(row["group"].capitalize(), ", ".join(where)),
                Cell(f"{row['n']:,}"),
                Cell(text["mean"], text["sd"] * (text["mean"] != "–")),
                Cell(text["median"], f"{text['q1']} to {text['q3']}"),
                Cell(text["min"], f"to {text['max']}"),
            ]
        )
    heads = [("Group", ""), ("n", ""), ("Mean", "SD"), ("Median", "quartiles"), ("Range", "")]
    yield table([Cell(*head) for head in heads], rows)
    if len(described) > _MOST_DESCRIBED:
        yield element("p", "The JSON output describes the other groups.", "quiet")


def _value(value: Any) -> str:
    return value if isinstance(value, str) else "–" if pd.isna(value) else quantity(value)


def _for_the_analyst(outcome: Outcome, command: str) -> Iterator[str]:
    yield "<h2>To repeat this analysis</h2>"
    libraries = ", ".join(f"{n} {metadata.version(n)}" for n in ("NumPy", "SciPy", "pandas"))
    seed = outcome.seed.sentence if outcome.seed else "No random numbers were used."
    python = platform.python_version()
    yield element("p", f"optimalcutpoints-py {VERSION}, with Python {python}, {libraries}. {seed}")
    yield typed(command)
    if outcome.warnings:
        note = " Those on R's intervals and p-values concern its text output, not this report."
        is_about_r = any(text.startswith(_FOLLOWING_R) for text in outcome.warnings)
        yield element("p", "The command's warnings in full." + note * is_about_r)
        yield typed("\n\n".join(outcome.warnings))
    folded = {
        "The text output": element("pre", as_text(outcome)),
        "Every option, defaults included": element("pre", "\n".join(_settings(outcome.options))),
    }
    for title, content in folded.items():
        yield f"<details>{element('summary', title)}{content}</details>"


def _settings(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        if isinstance(value, Mapping):
            yield from (f"{name}: {line}" for line in _settings(value))
        elif value is not None:
            items = value if isinstance(value, list | tuple) else [value]
            shown = (format_number(x, 15) if isinstance(x, float) else str(x) for x in items)
            yield f"{name} = {' '.join(shown)}"
