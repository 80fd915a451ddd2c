"""From a workbook to the rows of one sheet."""

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any, TypeAlias

from optimalcutpoints_py.core.errors import DataWarning, quoted, warn
from optimalcutpoints_py.files.cells import Cell, Row, is_number
from optimalcutpoints_py.files.layout import HEAD_ROWS, Grid, without_blanks
from optimalcutpoints_py.files.names import choose_sheet, holds_names
from optimalcutpoints_py.files.source import optional_library, reading

WORKBOOKS = ("xlsx", "xls", "xlsb", "ods")
# The names of all sheets, those of the visible ones, and a function from a name to its rows.
_Book: TypeAlias = tuple[list[str], list[str], Callable[[str], Iterable[Sequence[Any]]]]


def sheet_grid(content: bytes, kind: str, sheet: str | None, wanted: Sequence[str]) -> Grid:
    """Read the chosen sheet, or the only visible one that holds the data."""
    with reading("a workbook"):
        names, visible, values = _open_xlsx(content) if kind == "xlsx" else _open_other(content)

    def rows(name: str) -> Iterator[Row]:
        with reading("a workbook"):
            for number, row in enumerate(values(name), 1):
                yield number, [_cell(value) for value in row]

    @cache
    def head(name: str) -> list[Sequence[Cell]]:
        return [cells for _, cells in islice(without_blanks(rows(name)), HEAD_ROWS)]

    name = choose_sheet(
        "sheet",
        visible if visible and sheet is None else names,
        sheet,
        [
            lambda name: any(holds_names(cells, wanted) for cells in head(name)),
            lambda name: sum(map(_could_be_subject, head(name))) > 1,
            lambda name: bool(head(name)),
        ],
    )
    if sheet is None and name != names[0]:
        warn(f"Read the sheet {quoted(name)}; choose another with sheet=.", DataWarning)
    return Grid(rows(name))


def _could_be_subject(cells: Sequence[Cell]) -> bool:
    return sum(cell != "" for cell in cells) > 1 and any(map(is_number, cells))


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if value == value else ""
    return "" if value is None else str(value).removesuffix(" 00:00:00")


def _open_xlsx(content: bytes) -> _Book:
    """openpyxl, unlike calamine, tells a formula's error from an empty cell."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and other parts that hold no data
        book: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def values(name: str) -> Iterable[Sequence[Any]]:
        book[name].reset_dimensions()  # some writers declare a range that cuts the data short
        return book[name].iter_rows(values_only=True)  # type: ignore[no-any-return]

    visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [sheet.title for sheet in book.worksheets], visible, values


def _open_other(content: bytes) -> _Book:
    calamine = optional_library("python_calamine", ".xls, .xlsb and .ods workbooks")
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    visible = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == calamine.SheetVisibleEnum.Visible
    ]

    def values(name: str) -> Iterable[Sequence[Any]]:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)  # type: ignore[no-any-return]

    return book.sheet_names, visible, values
