"""A table of text and its footnotes as a document. No name is ever read as markup or a formula."""

import io
import re
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import pandas as pd

from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.study.column_widths import Rows, page_layout, sheet_widths, wrapped_widths

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d+)?(e[+-]?\d+)?")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\x85\u2028\u2029\ufffe\uffff]+")
_MARKDOWN = re.compile(r"([\\`*_\[\]|~$#!@^])")
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Cutoffs and their accuracy</title>
<style>
body {{ font: 15px/1.4 system-ui, sans-serif; margin: 1.5em; }}
div {{ overflow-x: auto; }}
table {{ border-collapse: collapse; border-block: 2px solid; }}
th, td {{ padding: 0.3em 0.7em; text-align: left; vertical-align: top; }}
th {{ border-bottom: 1px solid; }}
td {{ white-space: nowrap; }}
td:last-child {{ white-space: normal; min-width: 10em; }}
p {{ font-size: 13px; margin: 0.4em 0; max-width: 70em; }}
@page {{ size: landscape; }}
@media print {{ body {{ font-size: 9pt; }} td {{ white-space: normal; }} }}
</style>
</head>
<body>
<div>{table}</div>
{notes}
</body>
</html>
"""


def inert(text: str) -> str:
    """Put an apostrophe before a CSV cell that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def render(cells: pd.DataFrame, footnotes: Sequence[str], extension: str) -> bytes:
    """Return the contents of a file with this extension."""
    if extension.lower() not in _WRITERS:
        raise InputError(
            f"A table cannot be saved as {quoted(extension)}; end the name in one of "
            f"{listing(_WRITERS)}."
        )
    rows = [list(cells.columns), *cells.to_numpy().tolist(), list(footnotes)]
    *rows, notes = [[_UNPRINTABLE.sub(" ", cell) for cell in row] for row in rows]
    return _WRITERS[extension.lower()](rows, notes)


def _csv(rows: Rows, notes: list[str]) -> bytes:
    """The footnotes take a last column, so that the file stays one rectangular table."""
    heads, *body = [list(map(inert, row)) for row in rows]
    table = pd.DataFrame(body, columns=heads)
    table.insert(len(heads), "Footnotes", [" ".join(notes), *[""] * (len(body) - 1)], True)
    return table.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")  # marked for Excel


def _html(rows: Rows, notes: list[str]) -> bytes:
    from tabulate import tabulate

    table = tabulate(rows[1:], rows[0], "html", disable_numparse=True)
    return _PAGE.format(table=table, notes="\n".join(f"<p>{escape(n)}</p>" for n in notes)).encode()


def _markdown(rows: Rows, notes: list[str]) -> bytes:
    from tabulate import tabulate

    def literal(text: str) -> str:
        return escape(_MARKDOWN.sub(r"\\\1", text), quote=False)

    heads, *body = [list(map(literal, row)) for row in rows]
    table = tabulate(body, heads, "github", disable_numparse=True)
    return ("\n\n".join([table, *map(literal, notes)]) + "\n").encode()


def _latex(rows: Rows, notes: list[str]) -> bytes:
    from pylatexenc.latexencode import UnicodeToLatexEncoder
    from tabulate import tabulate

    encoder = UnicodeToLatexEncoder(unknown_char_policy="keep", unknown_char_warning=False)

    def literal(text: str) -> str:
        encoded: str = encoder.unicode_to_latex(text)
        return re.sub("-(?=-)", "-{}", encoded.replace("|", r"\textbar{}"))

    def cell(text: str, width: int) -> str:
        # Braces also keep a leading [ or * from joining the line break before it.
        if len(text) <= width:
            return f"{{{literal(text)}}}"
        return rf"\parbox[t]{{{width / 2:g}em}}{{\raggedright {literal(text)}\strut}}"

    widths = wrapped_widths(rows)
    heads, *body = [list(map(cell, row, widths)) for row in rows]
    lines = [
        r"% With \usepackage{graphicx}, a wide table shrinks to the width of the page.",
        r"\begin{table}[htbp]",
        r"\providecommand{\resizebox}[3]{#3}\setlength{\tabcolsep}{3pt}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        tabulate(body, heads, "latex_raw", disable_numparse=True) + "}",
        r"\par\smallskip\footnotesize",
        *(rf"\noindent {literal(note)}\par" for note in notes),
        r"\end{table}",
    ]
    return ("\n".join(lines) + "\n").encode()


def _excel(rows: Rows, notes: list[str]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Border, Font, Side

    book, widths = Workbook(), sheet_widths(rows)
    sheet: Any = book.active
    sheet.title, sheet.freeze_panes = "Cutoffs", "B2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    wrapped = Alignment(wrap_text=True, vertical="top")
    for number, row in enumerate([*rows, [], *([note] for note in notes)], 1):
        for column, text in enumerate(row, 1):
            cell = sheet.cell(number, column, text)
            cell.data_type, cell.number_format, cell.alignment = "s", "@", wrapped
            if number in (1, len(rows)):
                cell.font, cell.border = Font(bold=number == 1), Border(bottom=Side("thin"))
        if number > len(rows) and row:
            sheet.merge_cells(None, number, 1, number, len(widths))
            sheet.row_dimensions[number].height = 15 * (1 + len(row[0]) // sum(widths))
    sheet.row_dimensions[1].height = 30
    for cell, width in zip(sheet[1], widths, strict=True):
        sheet.column_dimensions[cell.column_letter].width = width
    book.save(file := io.BytesIO())
    return file.getvalue()


def _word(rows: Rows, notes: list[str]) -> bytes:
    from docx import Document
    from docx.enum.section import WD_ORIENT
    from docx.oxml import OxmlElement, parse_xml
    from docx.oxml.ns import nsdecls
    from docx.shared import Cm, Pt

    document = Document()
    document.core_properties.author = document.core_properties.comments = ""
    page: Any = document.sections[0]
    page.orientation, page.page_width, page.page_height = WD_ORIENT.LANDSCAPE, Cm(29.7), Cm(21)
    page.left_margin = page.right_margin = Cm(1.5)
    normal: Any = document.styles["Normal"]
    size, widths = page_layout(rows, Cm(26.7).pt)
    normal.font.size = Pt(size)
    normal.paragraph_format.space_before = normal.paragraph_format.space_after = Pt(2)
    table: Any = document.add_table(0, len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    for number, row in enumerate(rows):
        added = table.add_row()
        # A journal's table has three rules: above and below the heads, and at its foot.
        sides = ["top"] * (number == 0) + ["bottom"] * (number in (0, len(rows) - 1))
        rules = "".join(f'<w:{side} w:val="single" w:sz="6"/>' for side in sides)
        for cell, text in zip(added.cells, row, strict=True):
            cell.paragraphs[0].add_run(text).bold = number == 0
            if rules:
                borders = parse_xml(f"<w:tcBorders {nsdecls('w')}>{rules}</w:tcBorders>")
                cell._tc.get_or_add_tcPr().append(borders)
        if number == 0:  # repeat the heads on every page
            added._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    for note in notes:
        document.add_paragraph().add_run(note).font.size = Pt(8)
    document.save(file := io.BytesIO())
    return file.getvalue()


_WRITERS: dict[str, Callable[[Rows, list[str]], bytes]] = {
    ".docx": _word,
    ".xlsx": _excel,
    ".tex": _latex,
    ".md": _markdown,
    ".html": _html,
    ".htm": _html,
    ".csv": _csv,
}
EXTENSIONS = tuple(_WRITERS)
