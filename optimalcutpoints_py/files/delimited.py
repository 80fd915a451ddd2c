"""From text to rows of cells: the separator and the quoting."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from optimalcutpoints_py.core.errors import DataWarning, InputError, quoted, warn
from optimalcutpoints_py.files.cells import Row, is_number
from optimalcutpoints_py.files.layout import HEAD_ROWS, Grid
from optimalcutpoints_py.files.names import holds_names

_SEPARATORS = ("\t", ";", "|", ",", " ")  # the rarer in ordinary text, the earlier
_SPELT_OUT = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_WHOLE_ROW = re.compile(r'^"((?:[^"\r\n]|"")*)"(?=\r?$)', re.MULTILINE)
_HEAD_CHARACTERS = 1 << 19


def check_separator(sep: object) -> str:
    """Accept one character, or a word for one that is awkward to type."""
    separator = _SPELT_OUT.get(sep, sep) if isinstance(sep, str) else ""
    if len(separator) != 1 or separator in '"\r\n\\':
        raise InputError(f"sep must be one character, 'tab' or 'space', not {quoted(sep)}.")
    return separator


def text_grid(text: str, separator: str | None, wanted: Sequence[str]) -> Grid:
    """Split text into rows. Runs of spaces count as one separator, as in R's ``read.table``."""
    if declared := _DECLARED.match(text):
        separator, text = separator or check_separator(declared[1]), text[declared.end() :]
    head = text[:_HEAD_CHARACTERS]
    if _has_whole_rows_in_quotes(head, wanted):
        text = _WHOLE_ROW.sub(lambda row: row[1].replace('""', '"'), text)
        head = text[:_HEAD_CHARACTERS]
    separator = separator or max(_SEPARATORS, key=lambda one: _fit(head, one, wanted))
    return Grid(_rows(text, separator), separator, starts_quoted=head.startswith('"'))


def _has_whole_rows_in_quotes(head: str, wanted: Sequence[str]) -> bool:
    """A spreadsheet that opened the file as one column saves each row as one cell."""
    first = _WHOLE_ROW.match(head)
    if first is None or len(wanted) < 2:
        return False
    return any(holds_names(first[1].replace('"', "").split(one), wanted) for one in ",;\t")


def _reader(text: str, separator: str, **dialect: Any) -> Any:
    # StringIO would hold four bytes a character.
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8")
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, **dialect)


def _fit(head: str, separator: str, wanted: Sequence[str]) -> tuple[bool, bool, int, int]:
    """The right separator shows the wanted names and cuts equal rows into whole numbers."""
    try:
        rows = list(islice(filter(None, _reader(head, separator)), HEAD_ROWS))
    except csv.Error:
        rows = []
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return False, False, 0, 0
    width, n_regular = widths.most_common(1)[0]
    named = any(holds_names(row, wanted) for row in rows)
    numbers = sum(is_number(cell) for row in rows if len(row) == width for cell in row[:50])
    return named, widths.total() > len(rows) / 2 and numbers > 0, numbers, n_regular


def _rows(text: str, separator: str) -> Iterator[Row]:
    if '"' not in text:
        return _numbered(_reader(text, separator), separator)
    # Strict parsing, or a stray quote would swallow the rows after it.
    padding = re.compile(rf'" +(?={re.escape(separator)}|[\r\n]|\Z)')
    unpadded = text if separator == " " else padding.sub('"', text)
    failures = []
    for candidate, escape in ((text, None), (unpadded, None), (unpadded, "\\")):
        row = _first_bad_row(_reader(candidate, separator, strict=True, escapechar=escape))
        if row is None:
            return _numbered(_reader(candidate, separator, escapechar=escape), separator)
        failures.append(row)
    raise InputError(
        f"Row {max(failures)} has a quotation mark that is not closed where its cell ends. "
        'Remove it, or write the cell as "a ""quoted"" word".'
    )


def _first_bad_row(reader: Iterator[list[str]]) -> int | None:
    n_good = 0
    try:
        for _ in reader:
            n_good += 1
    except csv.Error:
        return n_good + 1
    return None


def _numbered(reader: Any, separator: str) -> Iterator[Row]:
    number = line = 0
    warned = False
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > line + 1 and not warned and _swallows_rows(cells, separator):
                warned = True
                warn(
                    f"Lines {line + 1} to {reader.line_num} were read as one row, since a "
                    "quotation mark opens a cell in the first and closes it in the last. "
                    "If they are several rows, remove the marks.",
                    DataWarning,
                )
            line = reader.line_num
            yield number, cells
    except csv.Error as error:
        raise InputError(f"Row {number + 1} is not a row of a table ({error}).") from error


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """A cell that runs from one row's column to the next's has a row's worth of separators."""
    return separator != " " and any(
        "\n" in cell and cell.count(separator) >= cell.count("\n") * max(1, len(cells) - 1)
        for cell in cells
    )
