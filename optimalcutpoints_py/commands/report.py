"""The self-contained HTML report."""

import base64
import datetime
import platform
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from html import escape
from importlib import metadata
from typing import Any

from optimalcutpoints_py.commands.figures import draw_distributions, figure_bytes
from optimalcutpoints_py.commands.outcome import Outcome, setting
from optimalcutpoints_py.commands.references import cited_in
from optimalcutpoints_py.core.display import html_table
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.version import VERSION

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
# A cell may wrap before its interval, but not inside it.
_INTERVAL = re.compile(r"(\(-?[\w.+-]+,) (?=[\w.+-]+\)</td>)")
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff;
  max-width: 68rem; margin: 0 auto; padding: 1.5rem 1.25rem 4rem; overflow-wrap: break-word }
h1 { font-size: 1.7rem; line-height: 1.2; margin-bottom: .3rem }
h2 { font-size: 1.25rem; margin-top: 2.2rem; border-bottom: 1px solid #ccc }
h4 { font-size: 1.05rem; margin: 1.8rem 0 .4rem }
p, li, figcaption { max-width: 50rem }
table { display: block; overflow-x: auto; border-collapse: collapse; font-size: .85rem;
  font-variant-numeric: tabular-nums; margin: .6rem 0 1.2rem }
th, td { padding: .3rem .6rem; text-align: right; border-bottom: 1px solid #ddd;
  overflow-wrap: normal }
th:first-child, td:first-child { text-align: left }
thead th { border-bottom: 1.5px solid #555 }
figure { margin: 1.4rem 0; break-inside: avoid }
img { max-width: 100%; height: auto }
figcaption, .quiet { color: #555; font-size: .9rem }
.warnings { background: #fff6e5; border-left: 4px solid #e69f00; padding: .6rem 1rem .6rem 2rem }
pre { background: #f4f4f4; padding: .7rem; white-space: pre-wrap; font-size: .85rem }
@media print { body { font-size: 10pt; padding: 0 } table { font-size: 7.5pt; overflow: visible }
  h2, h4 { break-after: avoid } tr { break-inside: avoid } }
"""


def as_html(outcome: Outcome, command: str) -> str:
    """Write a page that loads nothing and runs nothing; every name in it is escaped."""
    title = escape(outcome.title)
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{title}</title>",
        f"<style>{_STYLE}</style>",
    ]
    body = [f"<h1>{title}</h1>", *_body(outcome, command)]
    page = ['<html lang="en">', "<head>", *head, "</head>", "<body>", *body, "</body>", "</html>"]
    return "\n".join(["<!DOCTYPE html>", *page]) + "\n"


def _body(outcome: Outcome, command: str) -> Iterator[str]:
    yield _paragraph(f"Data: {outcome.data.source}. Written on {datetime.date.today()}.", "quiet")
    if outcome.warnings:
        yield "<h2>Warnings</h2>"
        yield f'<ul class="warnings">{_items(outcome.warnings)}</ul>'
    yield "<h2>Sample</h2>"
    yield from _sample(outcome)
    yield "<h2>Results</h2>"
    for section in outcome.sections:
        yield _INTERVAL.sub("\\1\u00a0", section.summary.html)
        yield _figure(section.draw, section.caption)
    yield "<h2>Methods</h2>"
    yield from map(_paragraph, outcome.methods)
    yield "<h2>References</h2>"
    yield f"<ul>{_items(cited_in(outcome.methods))}</ul>"
    yield "<h2>To repeat this analysis</h2>"
    libraries = ", ".join(f"{n} {metadata.version(n)}" for n in ("NumPy", "SciPy", "pandas"))
    seed = outcome.seed.sentence if outcome.seed else "No random numbers were used."
    python = platform.python_version()
    yield _paragraph(f"optimalcutpoints-py {VERSION}, with Python {python}, {libraries}. {seed}")
    yield f"<pre>{escape(command)}</pre>"
    settings = _paragraph("; ".join(_settings(outcome.options)), "quiet")
    yield f"<details><summary>Every option, defaults included</summary>{settings}</details>"


def _sample(outcome: Outcome) -> Iterator[str]:
    data = outcome.data
    yield _paragraph(
        f"{outcome.rows_sentence()} The marker is {quoted(data.marker)}. In {quoted(data.status)}, "
        f"the healthy have {listing(data.healthy_names)} and the diseased "
        f"{listing(outcome.diseased_tags)}."
    )
    table = outcome.sample()
    for name in table.columns[3:]:
        table[name] = [format_number(value, 4) for value in table[name]]
    table = table.rename(columns={"sd": "SD", "q1": "Q1", "q3": "Q3"})
    yield html_table(table if data.categorical_cov else table.drop(columns="level"))
    yield _figure(
        partial(draw_distributions, outcome.study, outcome.table),
        f"Distribution of {data.marker} in each group.",
    )


def _settings(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        if isinstance(value, Mapping):
            yield from _settings(value)
        elif value is not None:
            yield setting(name, value)


def _paragraph(text: str, kind: str | None = None) -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def _items(texts: Iterable[str]) -> str:
    return "\n".join(f"<li>{escape(text)}</li>" for text in texts)


def _figure(draw: Callable[[], Any], caption: str) -> str:
    try:
        image = base64.b64encode(figure_bytes(draw, "svg")).decode("ascii")
    except InputError as error:  # too many panels should not cost the tables
        return _paragraph(f"A figure is left out. {error}", "quiet")
    return (
        f'<figure><img alt="{escape(caption)}" src="data:image/svg+xml;base64,{image}">\n'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )
