"""From rows of cells to a table: the names, the body, and what is neither."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, islice, takewhile
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.files.bulk import Lines
from optimalcutpoints_py.files.cells import Cell, Row, is_number, tidy, tidy_all
from optimalcutpoints_py.files.header import Head, filled, is_remark, telling_positions
from optimalcutpoints_py.files.names import column_positions
from optimalcutpoints_py.files.summaries import (
    FOOT_ROWS,
    names_a_summary,
    noting_summaries,
    summary_label,
    without_foot,
)
from optimalcutpoints_py.files.typed_columns import Notation, as_table, marks_shown, typed_column

HEAD_ROWS = 120
MAX_COLUMNS = 100_000
_HEAD_CELLS = 100_000  # of a very wide table, a dozen rows tell enough


@dataclass(frozen=True)
class Grid:
    """A text file's or a sheet's rows. Only text has a separator."""

    rows: Iterator[Row]
    separator: str | None = None
    starts_quoted: bool = False
    lines: Lines | None = None  # of a text that may be regular enough to read in bulk
    # Is shown the numbers of the rows that were read, and the names of the columns by position.
    check: Callable[[Sequence[int], dict[int, str]], None] | None = None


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
    first_rows = _first_rows(rows)
    head = Head(first_rows)
    header, start, advice = _split_head(head, grid, wanted, header_row, skipped)
    names = [name or f"V{position + 1}" for position, name in enumerate(header)]
    positions = column_positions(names, wanted, advice) if wanted else range(len(names))
    chosen = dict(zip(positions, wanted or names, strict=True))
    first_rows = first_rows[start:]
    marks = cache(partial(_marks, first_rows))
    notation = replace(notation, separator=grid.separator, marks_in_file=marks)

    found = None
    if grid.lines and first_rows:
        found = _in_bulk(grid.lines, head, header, first_rows, chosen, notation, skipped)
    if found:
        index, columns = found
        _warn_of_skipped(skipped)
    else:
        body = noting_summaries(without_foot(chain(first_rows, rows), head, skipped))
        numbers, cells = _collect(_regular(body, header, grid.separator, skipped), positions)
        if not numbers:
            raise InputError(f"The file has the column names {listing(names)} but no rows of data.")
        _warn_of_skipped(skipped)
        if grid.check:
            grid.check(numbers, chosen)
        index = pd.Index(numbers, dtype="int64")
        columns = [
            typed_column(name, column, index, notation)
            for name, column in zip(chosen.values(), cells, strict=True)
        ]
    kept = [
        (name, column)
        for (j, name), column in zip(chosen.items(), columns, strict=True)
        if wanted or header[j] or not _is_filler(column, j, header)
    ]
    return as_table([name for name, _ in kept], [column for _, column in kept], index)


def _first_rows(rows: Iterator[Row]) -> list[Row]:
    first_rows, n_cells = [], 0
    for row in islice(rows, HEAD_ROWS):
        if len(row[1]) > MAX_COLUMNS:
            raise InputError(f"The file has more than {MAX_COLUMNS:,} columns, which is the limit.")
        first_rows.append(row)
        n_cells += len(row[1])
        if n_cells > _HEAD_CELLS and sum(2 * len(r) > len(row[1]) for _, r in first_rows) >= 12:
            break
    if not first_rows:
        raise InputError("The file has no rows. Save or export it again.")
    return first_rows


def _marks(rows: list[Row]) -> frozenset[str]:
    positions = telling_positions(max((len(cells) for _, cells in rows), default=0))
    return marks_shown([cells[j] for _, cells in rows if j < len(cells)] for j in positions)


def _warn_of_skipped(skipped: dict[str, list[int]]) -> None:
    for what, numbers in skipped.items():
        rows_named = f"row{'s' * (len(numbers) > 1)} {listing(numbers, limit=5)}"
        warn(f"Skipped {what}: {rows_named}.", DataWarning)


def _in_bulk(
    lines: Lines,
    head: Head,
    header: list[str],
    first_rows: list[Row],
    chosen: dict[int, str],
    notation: Notation,
    skipped: dict[str, list[int]],
) -> tuple["pd.Index[int]", list[Any]] | None:
    """Find the body from the file's two ends, and read it at once if it holds only subjects."""
    first = first_rows[0][0]
    from_the_end = takewhile(lambda row: row[0] >= first, lines.from_the_end())
    last_rows = list(islice(without_blanks(from_the_end), FOOT_ROWS))[::-1]
    foot: dict[str, list[int]] = {}
    *_, (last, _) = without_foot(iter(last_rows), head, foot)
    body = lines.body(range(first, last + 1), len(header), len(chosen) == len(header))
    if body is None or is_number(header[0]) or header[0].lower() in ("true", "false"):
        return None

    def may_be_special(cell: str) -> bool:
        cell = cell.strip()
        if cell[-1:] > "9" and names_a_summary(cell):
            return True
        return not cell or cell[0] == "#" or cell == header[0]

    def are_subjects(rows: Iterator[Row]) -> bool:
        return all(
            "".join(cells).strip()  # type: ignore[arg-type]
            and not (summary_label(cells) or _aside(cells, header, lines.separator))
            for _, cells in rows
        )

    sample = [cells for number, cells in first_rows if number <= last]
    columns = body.columns(chosen, sample, notation, header[0], may_be_special, are_subjects)
    if columns is None:
        return None
    skipped.update(foot)
    return pd.Index(np.arange(first, last + 1, dtype=np.int64)), columns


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
        if what := _aside(cells, header, separator):
            skipped[what].append(number)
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


def _aside(cells: Sequence[Cell], header: list[str], separator: str | None) -> str | None:
    first = cells[0]
    if first == header[0] and tidy_all(cells) == header:
        return "the repeated column names"
    if isinstance(first, str) and first[:1] == "#" and _is_comment(cells, len(header), separator):
        return "the comments"
    return None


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


def _collect(rows: Iterator[Row], positions: Sequence[int]) -> tuple[list[int], list[list[Cell]]]:
    numbers: list[int] = []
    columns: list[list[Cell]] = [[] for _ in positions]
    while block := list(islice(rows, 500)):
        numbers.extend([number for number, _ in block])
        for column, position in zip(columns, positions, strict=True):
            column.extend([cells[position] for _, cells in block])
    return numbers, columns


def _is_filler(column: Any, position: int, header: list[str]) -> bool:
    """A column without a name is dropped if it is empty, or is first and counts the rows."""
    if position == 0 and any(header) and column.dtype == np.int64:
        return bool(column[0] in (0, 1) and np.all(np.diff(column) == 1))
    return bool(pd.isna(column).all())
