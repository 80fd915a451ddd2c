"""From text to rows of cells: the separator and the quoting."""

import csv
import io
import re
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

from optimalcutpoints_py.core.errors import DataWarning, InputError, quoted, warn
from optimalcutpoints_py.files.bulk import Lines
from optimalcutpoints_py.files.cells import Row, is_number
from optimalcutpoints_py.files.layout import HEAD_ROWS, Grid
from optimalcutpoints_py.files.names import holds_names

_SEPARATORS = ("\t", ";", "|", ",", " ")  # the rarer in ordinary text, the earlier
_SPELT_OUT = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_WHOLE_ROW = re.compile(r'^"((?:[^"\r\n]|"")*)"(?=\r?$)', re.MULTILINE)
_COMMENT_ABOVE_NUMBERS = re.compile(
    r"(?:#[^\r\n]*\r?\n){0,99}(?P<sign># ?)(?P<names>[^\W\d][^\r\n]*)\r?\n(?P<row>[^#\r\n]+)"
)
_HEAD_CHARACTERS = 1 << 19
_LIMIT_LOCK = threading.RLock()


def check_separator(sep: object) -> str:
    """Accept one character, or a word for one that is awkward to type."""
    separator = _SPELT_OUT.get(sep, sep) if isinstance(sep, str) else ""
    if len(separator) != 1 or separator in '"\r\n\\':
        raise InputError(f"sep must be one character, 'tab' or 'space', not {quoted(sep)}.")
    return separator


@contextmanager
def long_cells() -> Iterator[None]:
    """Lift the csv module's limit on a cell, which is one setting for the whole process."""
    with _LIMIT_LOCK:
        before = csv.field_size_limit(2**31 - 1)
        try:
            yield
        finally:
            csv.field_size_limit(before)


def text_grid(text: str, separator: str | None, wanted: Sequence[str], has_names: bool) -> Grid:
    """Split text into rows. Runs of spaces count as one separator, as in R's ``read.table``."""
    if declared := _DECLARED.match(text):
        separator, text = separator or check_separator(declared[1]), text[declared.end() :]
    if has_names:
        text = _with_names_uncommented(text, wanted)
    head = text[:_HEAD_CHARACTERS]
    if _has_whole_rows_in_quotes(head, wanted):
        text = _WHOLE_ROW.sub(lambda row: row[1].replace('""', '"'), text)
        head = text[:_HEAD_CHARACTERS]
    separator = separator or max(_SEPARATORS, key=lambda one: _fit(head, one, wanted))
    lines = Lines.of(text, separator)
    if lines is None:
        rows = _rows(text, separator)
    else:
        rows = _numbered(_reader(lines.content, separator), separator)
    return Grid(rows, separator, head.startswith('"'), lines)


def _with_names_uncommented(text: str, wanted: Sequence[str]) -> str:
    """``numpy.savetxt`` writes the names as a comment, with separators of the user's choice."""
    found = _COMMENT_ABOVE_NUMBERS.match(text)
    if found is None:
        return text
    separator = next((one for one in _SEPARATORS if one in found["row"].strip()), " ")
    cells = found["row"].split(None if separator == " " else separator)
    if not all(is_number(cell) or cell.strip() == "nan" for cell in cells):
        return text
    for names in (re.split(r" *[,;\t|] *", found["names"].strip()), found["names"].split()):
        # "# of visits" is a name.
        is_own = " " in names[0] and "e" not in cells[0] and not holds_names(wanted, names[:1])
        is_own = is_own or holds_names(wanted, [found["sign"] + names[0]])
        if is_own and len(names) == len(cells):
            break
        if len(names) == len(cells) and all(names):
            above = [[line] for line in text[: found.start("sign")].splitlines()]
            lines = (separator.join(map(_in_quotes, row)) for row in [*above, names])
            return "\n".join(lines) + text[found.end("names") :]
    return text


def _in_quotes(cell: str) -> str:
    return '"{}"'.format(cell.replace('"', ""))


def _has_whole_rows_in_quotes(head: str, wanted: Sequence[str]) -> bool:
    """A spreadsheet that opened the file as one column saves each row as one cell."""
    first = _WHOLE_ROW.match(head)
    if first is None or len(wanted) < 2:
        return False
    return any(holds_names(first[1].replace('"', "").split(one), wanted) for one in ",;\t")


def _reader(text: str | bytes, separator: str, **dialect: Any) -> Any:
    # StringIO would hold four bytes a character.
    content = text.encode() if isinstance(text, str) else text
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, **dialect)


def _fit(head: str, separator: str, wanted: Sequence[str]) -> tuple[int, ...]:
    """The right separator shows the wanted names, gives each column one, and cuts out numbers."""
    try:
        rows = list(islice(filter(None, _reader(head, separator)), HEAD_ROWS))
    except csv.Error:
        rows = []
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return (0,)
    width, n_regular = widths.most_common(1)[0]
    named = any(holds_names(row, wanted) for row in rows)
    regular = [row[:50] for row in rows if len(row) == width]
    numbers = [sum(map(is_number, row)) for row in regular]
    is_table = widths.total() > len(rows) / 2
    # Cutting inside a cell, as at the spaces of a date, can give more numbers but no names.
    has_words = len(rows[0]) == width and not re.search(r"\d", "".join(rows[0]))
    is_headed = n_regular > len(rows) / 2 and not numbers[0] and (any(numbers) or has_words)
    is_preferred = is_headed and any(numbers) and separator != " "
    return named, is_headed, is_preferred, is_table and any(numbers), sum(numbers), n_regular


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
    lenient = _reader(text + "\n\n", separator)
    if all(lenient.line_num == number for number, _ in enumerate(lenient, 1)):
        warn(
            f"Row {max(failures)} has text after the quotation mark that closes a cell. Such "
            "cells were read without their marks.",
            DataWarning,
        )
        return _numbered(_reader(text, separator), separator)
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
