"""From rows of cells to a table: the names, the body, and what is neither."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.files.cells import Cell, Row, is_number, tidy
from optimalcutpoints_py.files.header import Head, filled, is_remark
from optimalcutpoints_py.files.names import column_positions
from optimalcutpoints_py.files.summaries import noting_summaries, without_foot
from optimalcutpoints_py.files.typed_columns import Notation, marks_shown, typed_column
from optimalcutpoints_py.inputs.columns import Column

HEAD_ROWS = 120
MAX_COLUMNS = 100_000


@dataclass(frozen=True)
class Grid:
    """A text file's or a sheet's rows. Only text has a separator."""

    rows: Iterator[Row]
    separator: str | None = None
    starts_quoted: bool = False


def without_blanks(rows: Iterator[Row]) -> Iterator[Row]:
    """Leave out the rows that hold nothing."""
    for row in rows:
        for cell in row[1]:
            if not isinstance(cell, str) or cell.strip():
                yield row
                break


def grid_table(
    grid: Grid, wanted: Sequence[str], header_row: int | None, notation: Notation
) -> pd.DataFrame:
    """Build the table of the wanted columns, or of all, with the file's row numbers as index."""
    rows = without_blanks(grid.rows)
    skipped: dict[str, list[int]] = defaultdict(list)
    if header_row:
        rows = _from_row(rows, header_row)
    first_rows = list(islice(rows, HEAD_ROWS))
    if not first_rows:
        raise InputError("The file has no rows. Save or export it again.")
    if max(len(cells) for _, cells in first_rows) > MAX_COLUMNS:
        raise InputError(f"The file has more than {MAX_COLUMNS:,} columns, which is the limit.")
    head = Head(first_rows)
    header, start, advice = _split_head(head, grid, wanted, header_row, skipped)
    names = [name or f"V{position + 1}" for position, name in enumerate(header)]
    positions = column_positions(names, wanted, advice) if wanted else range(len(names))

    body = noting_summaries(without_foot(chain(first_rows[start:], rows), head, skipped))
    index, cells = _collect(_regular(body, header, grid.separator, skipped), positions)
    if index.empty:
        raise InputError(f"The file has the column names {listing(names)} but no rows of data.")
    for what, numbers in skipped.items():
        rows_named = f"row{'s' * (len(numbers) > 1)} {listing(numbers, limit=5)}"
        warn(f"Skipped {what}: {rows_named}.", DataWarning)

    marks = marks_shown(zip_longest(*(row for _, row in first_rows[start:]), fillvalue=""))
    notation = replace(notation, separator=grid.separator, marks_in_file=marks)
    columns = [
        typed_column(name, column, index, notation)
        for name, column in zip(wanted or names, cells, strict=True)
    ]
    if not wanted:
        columns = [c for j, c in enumerate(columns) if header[j] or not _is_filler(c, j, header)]
    return pd.concat(columns, axis=1) if columns else pd.DataFrame(index=index)


def _from_row(rows: Iterator[Row], header_row: int) -> Iterator[Row]:
    first = next((row for row in rows if row[0] >= header_row), None)
    if first is None or first[0] != header_row:
        raise InputError(f"header_row={header_row} is an empty row; rows are counted from 1.")
    return chain([first], rows)


def _split_head(
    head: Head,
    grid: Grid,
    wanted: Sequence[str],
    header_row: int | None,
    skipped: dict[str, list[int]],
) -> tuple[list[str], int, str]:
    """Give the header's cells, where the body starts, and advice in case the header is wrong."""
    if header_row == 0:
        return [""] * max(map(len, head.rows)), 0, ""
    position = 0 if header_row else head.header(wanted)
    header, start = head.rows[position], position + 1
    if position:
        skipped["the text above the column names"] = head.numbers[:position]
    if head.is_units(start):
        skipped["the units below the column names"] = [head.numbers[start]]
        start += 1
    body = head.rows[start:]
    if grid.separator is None:
        header = header + [""] * (max(map(len, head.rows)) - len(header))
    elif _has_row_names(header, body, grid):
        header = ["", *header]
    is_doubtful = position > 0 or len(header) == 1 or any(map(is_number, header))
    advice = " If these are not the names, set header_row= or sep=." if is_doubtful else ""
    return header, start, advice


def _has_row_names(header: list[str], body: list[list[str]], grid: Grid) -> bool:
    """R's ``write.table`` gives its first column, the row names, no place in the header."""
    if not body or any(len(row) != len(header) + 1 for row in body):
        return False
    first = [row[0] for row in body]
    if len(set(first)) < len(first) or not any(row[-1] for row in body):
        return False
    if grid.starts_quoted or first == [str(i + 1) for i in range(len(first))]:
        return True
    if grid.separator == "," and any(map(is_number, first)):
        return False  # more likely decimal commas without quotes
    warn(
        "Each row has one more cell than the header, so the first was read as a row name, as R "
        "does. If it is another column that lacks its name, add that to the file.",
        DataWarning,
    )
    return True


def _regular(
    rows: Iterator[Row], header: list[str], separator: str | None, skipped: dict[str, list[int]]
) -> Iterator[Row]:
    """Give every row the header's width; leave out comments and the header's repeats."""
    width, named_width = len(header), max((j + 1 for j, n in enumerate(header) if n), default=0)
    short = []
    for number, cells in rows:
        first = cells[0]
        if first == header[0] and [tidy(cell) for cell in cells] == header:
            skipped["the repeated column names"].append(number)
        elif isinstance(first, str) and first[:1] == "#" and _is_comment(cells, width, separator):
            skipped["the comments"].append(number)
        elif len(cells) == width:
            yield number, cells
        else:
            overflows = any(tidy(cell) for cell in cells[width:])
            if separator == " " or (separator and overflows):
                raise _ragged(number, cells, width, separator)
            if separator and len(cells) < named_width:
                short.append(number)
            yield number, [*cells[:width], *[""] * (width - len(cells))]
    if short:
        warn(
            f"Fewer cells than column names in row{'s' * (len(short) > 1)} "
            f"{listing(short, limit=5)}; the last columns were read as missing there.",
            DataWarning,
        )


def _is_comment(cells: Sequence[Cell], width: int, separator: str | None) -> bool:
    texts = [tidy(cell) for cell in cells]
    if separator == " ":
        return texts[0] == "#"
    return is_remark(texts) and (filled(texts) == 1 or len(texts) < width)


def _ragged(number: int, cells: Sequence[Cell], width: int, separator: str) -> InputError:
    advice = {
        " ": "With spaces between cells, write NA for a missing value and quote text with spaces",
        ",": "A decimal comma, or a comma in a text, needs quotation marks around its cell",
    }.get(separator, f"A cell that holds {separator!r} needs quotation marks")
    return InputError(
        f"Row {number} has {len(cells)} cells but there are {width} column names: "
        f"{quoted(separator.join(map(str, cells)))}. {advice}; or set sep= or header_row=."
    )


def _collect(
    rows: Iterator[Row], positions: Sequence[int]
) -> tuple["pd.Index[int]", list[list[Cell]]]:
    numbers: list[int] = []
    columns: list[list[Cell]] = [[] for _ in positions]
    while block := list(islice(rows, 500)):
        numbers.extend([number for number, _ in block])
        for column, position in zip(columns, positions, strict=True):
            column.extend([cells[position] for _, cells in block])
    return pd.Index(numbers, dtype="int64"), columns


def _is_filler(column: Column, position: int, header: list[str]) -> bool:
    """A column without a name is dropped if it is empty, or is first and counts the rows."""
    if position == 0 and any(header) and column.dtype == np.int64:
        return bool(column.iloc[0] in (0, 1) and np.all(np.diff(column) == 1))
    return bool(column.isna().all())
