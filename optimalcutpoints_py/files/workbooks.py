"""From a workbook to the table of one sheet."""

import io
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import islice
from typing import Any

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.files.cells import Cell, is_number
from optimalcutpoints_py.files.layout import HEAD_ROWS, Grid, without_blanks
from optimalcutpoints_py.files.names import choose_sheet, holds_names
from optimalcutpoints_py.files.sheet_marks import Marks, Place, sheet_marks
from optimalcutpoints_py.files.source import reading
from optimalcutpoints_py.files.summaries import names_a_summary

WORKBOOKS = ("xlsx", "xls", "xlsb", "ods")
_CALCULATE = "Open the workbook in a spreadsheet program and save it, which stores the results."


def sheet_grid(content: bytes, kind: str, sheet: str | None, wanted: Sequence[str]) -> Grid:
    """Read the chosen sheet, or the only visible one that holds the data."""
    import python_calamine as calamine

    with reading("a workbook"):
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [one for one in book.sheets_metadata if one.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [one.name for one in sheets]
    visible = [one.name for one in sheets if one.visible == calamine.SheetVisibleEnum.Visible]

    @cache
    def read(name: str) -> tuple[list[list[Cell]], Marks]:
        with reading("a workbook"):
            marks = sheet_marks(content, kind, name)
            return _rows(book.get_sheet_by_name(name), marks), marks

    failures: list[InputError] = []

    @cache
    def head(name: str) -> list[Sequence[Cell]]:
        try:
            rows = without_blanks(enumerate(read(name)[0], 1))
        except InputError as error:  # which matters only if no other sheet has the data
            failures.append(error)
            return []
        return [cells for _, cells in islice(rows, HEAD_ROWS)]

    tests = [
        lambda name: any(holds_names(cells, wanted) for cells in head(name)),
        lambda name: sum(map(_could_be_subject, head(name))) > 1,
        lambda name: bool(head(name)),
    ]
    name = choose_sheet("sheet", visible if visible and sheet is None else names, sheet, tests)
    if failures and not tests[0 if wanted else 1](name):
        raise failures[0]
    for error in failures:
        warn(f"Another sheet was passed over. {error}", DataWarning)
    if sheet is None and name != names[0]:
        warn(f"Read the sheet {quoted(name)}; choose another with sheet=.", DataWarning)
    rows, marks = read(name)
    if marks.not_stored and len(head(name)) < 2:
        raise InputError(f"The sheet's formulas have no stored results. {_CALCULATE}")
    return Grid(enumerate(rows, 1), check=partial(_check, marks, bool(wanted)))


def _could_be_subject(cells: Sequence[Cell]) -> bool:
    return sum(cell != "" for cell in cells) > 1 and any(map(is_number, cells))


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if value == value else ""
    return "" if value is None else str(value).removesuffix(" 00:00:00")


def _rows(sheet: Any, marks: Marks) -> list[list[Cell]]:
    rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (i, j), text in (marks.errors | dict.fromkeys(marks.not_stored, "")).items():
        rows.extend([] for _ in range(i + 1 - len(rows)))
        rows[i].extend([""] * (j + 1 - len(rows[i])))
        rows[i][j] = text
    # A total must keep its label first, and an empty row must not become a subject.
    is_open = cache(lambda i: _is_open(rows[i]))
    for first, last in marks.merged or sheet.merged_cell_ranges or ():
        for i, j in _filled_places(rows, first, last):
            if is_open(i):
                rows[i][j] = rows[first[0]][first[1]]
    return rows


def _is_open(row: list[Cell]) -> bool:
    label = next((cell for cell in row if cell != ""), None)
    return label is not None and not (isinstance(label, str) and names_a_summary(label))


def _filled_places(rows: list[list[Cell]], first: Place, last: Place) -> Iterator[Place]:
    """A merged cell fills its range. Titles, names and notes, among no numbers, fill it down."""
    top, left = first
    if top < len(rows) and left < len(rows[top]):
        for i in range(top, min(last[0] + 1, len(rows))):
            right = last[1] if last[1] > left and _could_be_subject(rows[i]) else left
            yield from ((i, j) for j in range(left, min(right + 1, len(rows[i]))))


def _check(marks: Marks, is_wanted: bool, rows: Sequence[int], names: dict[int, str]) -> None:
    """Report what the marks mean for the rows, numbered from 1, and the columns that were read."""
    if not (marks.hidden or marks.not_stored):
        return
    body = set(rows)
    hidden = [i + 1 for span in marks.hidden for i in span[: rows[-1]] if i + 1 in body]
    if hidden:
        warn(
            f"{len(hidden):,} of the {len(body):,} rows are hidden in the sheet, as by a filter, "
            f"and were read too: {listing(hidden, limit=5)}. To leave them out, copy the visible "
            "rows to a new sheet.",
            DataWarning,
        )
    lacking: dict[int, list[int]] = {}
    for i, j in marks.not_stored:
        if j in names and i + 1 >= rows[0]:
            lacking.setdefault(j, []).append(i + 1)
    for j, numbers in lacking.items():
        problem = (
            f"{quoted(names[j])} has formulas without stored results, in "
            f"row{'s' * (len(numbers) > 1)} {listing(numbers, limit=5)}"
        )
        if is_wanted and numbers[0] <= rows[-1]:
            raise InputError(f"{problem}. {_CALCULATE}")
        warn(f"{problem}, which were read as empty. {_CALCULATE}", DataWarning)
