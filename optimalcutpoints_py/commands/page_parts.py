"""The report's elements as HTML. Every text is escaped here."""

import base64
import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

import pandas as pd

from optimalcutpoints_py.commands.figures import figure_bytes
from optimalcutpoints_py.commands.findings import Cell
from optimalcutpoints_py.commands.outcome import Picture
from optimalcutpoints_py.core.errors import InputError

_WITH_INTERVAL = re.compile(r"(.+) \((\S+ to \S+|[\d.]+% CI)\)")
_MOST_NARROW_COLUMNS = 5
_MOST_PICTURES = 24
_WIDTH = re.compile(rb'<svg [^>]*?width="(\d+)')
_WIDEST_PANEL = 360  # points; a wider figure has a line to itself


def element(tag: str, text: str, kind: str = "") -> str:
    """Wrap a text; an empty one gives nothing."""
    attribute = f' class="{kind}"' * bool(kind)
    return f"<{tag}{attribute}>{escape(text)}</{tag}>" if text else ""


def bullets(texts: Iterable[str]) -> str:
    """Give a list."""
    return "\n".join(["<ul>", *(element("li", text) for text in texts), "</ul>"])


def typed(text: str) -> str:
    """Give a terminal's text, which wraps between words but not at a flag's hyphens."""
    words = re.sub(r"\S*-\S*", r"<span>\g<0></span>", escape(text))
    return f'<pre class="wrapped">{words}</pre>'


def table(heads: Sequence[Cell], rows: Iterable[Sequence[Cell]]) -> str:
    """Give a table whose cells have any interval beneath the value. A lone cell spans its row."""
    kind = ' class="wide"' * (len(heads) > _MOST_NARROW_COLUMNS)
    lines = [f'<div class="scroll"><table{kind}><thead><tr>']
    lines += [*(f'<th scope="col">{_cell(head)}</th>' for head in heads), "</tr></thead><tbody>"]
    labels = [f' data-head="{escape(head.value)}"' * bool(kind) for head in heads]
    for row in rows:
        if len(row) == 1 < len(heads):
            lines.append(f'<tr><td colspan="{len(heads)}" class="quiet">{_cell(row[0])}</td></tr>')
            continue
        cells = (f"<td{label}>{_cell(one)}</td>" for label, one in zip(labels, row, strict=True))
        lines.append(f"<tr>{' '.join(cells)}</tr>")
    return "\n".join([*lines, "</tbody></table></div>"])


def _cell(cell: Cell) -> str:
    return f"{escape(cell.value)} {element('small', cell.interval)}".strip()


def frame_table(frame: pd.DataFrame) -> str:
    """Give a frame of text, such as ``0.79 (0.75 to 0.83)``, as a table."""
    heads, *rows = (
        [Cell(*found.groups()) if (found := _WITH_INTERVAL.fullmatch(t)) else Cell(t) for t in row]
        for row in [list(frame.columns), *frame.to_numpy().tolist()]
    )
    return table(heads, rows)


def figures(pictures: Sequence[Picture]) -> Iterator[str]:
    """Draw the pictures. One that cannot be drawn does not cost the rest."""
    failures = []
    yield '<div class="figures">'
    for draw, caption in pictures[:_MOST_PICTURES]:
        try:
            svg = figure_bytes(draw, "svg")
        except InputError as error:
            failures.append(f"A figure is left out. {error}")
            continue
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode('ascii')}"
        width = _WIDTH.search(svg)
        kind = ' class="broad"' * bool(width and int(width[1]) > _WIDEST_PANEL)
        yield f'<figure{kind}><img alt="{escape(caption)}" src="{source}">'
        yield f"{element('figcaption', caption)}</figure>"
    yield "</div>"
    if (rest := len(pictures) - _MOST_PICTURES) > 0:
        failures.append(f"{rest:,} more figure{'s are' if rest > 1 else ' is'} left out.")
    yield from (element("p", text, "quiet") for text in failures)
