"""The body of a regular text file, by pandas' compiled parser.

Whatever is returned here is what the row-by-row route would give. Where that cannot be verified
the answer is None, and that route is taken.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.types import AnyArray
from optimalcutpoints_py.files.cells import Cell, Row, is_number, readings
from optimalcutpoints_py.files.typed_columns import (
    EXACT_INTEGERS,
    Notation,
    is_plain_text,
    typed_codes,
    typed_numbers,
)
from optimalcutpoints_py.inputs.columns import Column

SMALLEST = 20_000  # characters; below this, calling pandas costs more than it saves
_BLOCK = 1 << 18
_NEWLINE, _QUOTE = b'\n"'
_OTHER_SPACES = "\t\x0b\x0c\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
# Earlier releases can miss the last digit unless they are asked not to.
_ROUNDS_RIGHT = tuple(map(int, re.findall(r"\d+", pd.__version__)[:2])) >= (3, 1)


@dataclass(frozen=True)
class Lines:
    """A text in which each line is one row, and quotation marks only ever enclose a cell."""

    content: bytes
    separator: str
    n_lines: int

    @classmethod
    def of(cls, text: str, separator: str) -> "Lines | None":
        """Give the lines of a text, if it is of that kind."""
        if len(text) < SMALLEST or separator not in "\t;|, ":
            return None
        content = text.encode()
        if b"\r" in content:
            content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if not content.endswith(b"\n"):
            content += b"\n"
        if separator == " " and not _has_single_spaces(text, content):
            return None
        lines = cls(content, separator, _count(content, _NEWLINE))
        if _QUOTE in content and (
            _QUOTE in lines.outline or not _quotes_enclose_cells(content, ord(separator))
        ):
            return None
        return lines

    @cached_property
    def outline(self) -> bytes:
        """The line ends, and the separators that are not in quotes."""
        others = set(range(256)) - {_NEWLINE, _QUOTE, ord(self.separator)}
        marks = self.content.translate(None, bytes(others))
        return re.sub(rb'"[^"\n]*"', b"", marks.replace(b'""', b""))

    def cells(self, line: bytes) -> list[str]:
        """Split one line."""
        return next(csv.reader([line.decode()], delimiter=self.separator, skipinitialspace=True))

    def from_the_end(self) -> Iterator[Row]:
        """Give the rows, the last one first."""
        end = len(self.content) - 1
        for number in range(self.n_lines, 0, -1):
            start = self.content.rfind(b"\n", 0, end) + 1
            yield number, self.cells(self.content[start:end])
            end = start - 1

    def body(self, numbers: range, width: int, reads_all: bool) -> "Body | None":
        """Give the rows with these numbers, unless one is seen not to have ``width`` cells."""
        ends = numbers.start - 1, self.n_lines + 1 - numbers.stop
        span = _span(self.content, *ends)
        if reads_all and _QUOTE not in self.content:
            # pandas refuses a row that is longer than the first, so the total leaves none short.
            first = self.content[span.start : self.content.index(b"\n", span.start)]
            total = _count(self.content, ord(self.separator), span)
            is_regular = len(self.cells(first)) == width and total == (width - 1) * len(numbers)
        else:
            row = (self.separator * (width - 1) + "\n").encode()
            is_regular = self.outline[_span(self.outline, *ends)] == row * len(numbers)
        return Body(self, span, numbers, width) if is_regular else None


def _count(content: bytes, character: int, span: slice = slice(None)) -> int:
    """In blocks that fit the cache, NumPy counts five times as fast as ``bytes.count``."""
    characters = np.frombuffer(content, np.uint8)[span]
    blocks = (characters[i : i + _BLOCK] for i in range(0, characters.size, _BLOCK))
    return sum(int(np.count_nonzero(block == character)) for block in blocks)


def _has_single_spaces(text: str, content: bytes) -> bool:
    is_padded = content.startswith(b" ") or any(x in content for x in (b"  ", b" \n", b"\n "))
    return not is_padded and not any(space in text for space in _OTHER_SPACES)


def _quotes_enclose_cells(content: bytes, separator: int) -> bool:
    characters = np.frombuffer(content, np.uint8)
    quotes = np.flatnonzero(characters == _QUOTE)
    is_edge = np.isin(np.arange(256), [separator, _NEWLINE, _QUOTE])  # a doubled mark has both
    before, after = characters[quotes[::2] - 1], characters[quotes[1::2] + 1]
    return bool(is_edge[before].all() and is_edge[after].all())


def _span(content: bytes, n_before: int, n_after: int) -> slice:
    """Give the place of what is left without some lines at each end."""
    start, stop = 0, len(content)
    for _ in range(n_before):
        start = content.index(b"\n", start) + 1
    for _ in range(n_after):
        stop = content.rfind(b"\n", 0, stop - 1) + 1
    return slice(start, stop)


@dataclass(frozen=True)
class Body:
    """Consecutive rows of one width."""

    lines: Lines
    span: slice
    numbers: range
    width: int

    def columns(
        self,
        names: dict[int, str],
        first_rows: Sequence[Sequence[Cell]],
        notation: Notation,
        first_name: str,
        may_be_special: Callable[[str], bool],
        are_subjects: Callable[[Iterator[Row]], bool],
    ) -> list[Any] | None:
        """Type the columns at the positions in ``names``.

        The rows whose first cell ``may_be_special`` must pass ``are_subjects``.
        """
        mark = notation.decimal or ("," if notation.marks_in_file() == {","} else ".")
        if mark == self.lines.separator or any(len(row) != self.width for row in first_rows):
            return None
        positions = sorted({0, *names})
        repetitive = [j for j in positions if _repeats_words([row[j] for row in first_rows])]
        try:
            parsed = self._parse(positions, dict.fromkeys(repetitive, "category"), mark, notation)
        except pd.errors.ParserError:
            return None
        if not are_subjects(self._rows(_special(parsed[0], first_name, may_be_special))):
            return None
        is_settled = notation.settles(mark) or self._lacks(mark)
        if any(code % 1 for code in notation.missing_numbers):
            is_settled = False  # such a code would count as a sign of the decimal mark
        if again := [j for j in names if not _is_faithful(parsed[j], is_settled)]:
            parsed |= self._parse(sorted(again), dict.fromkeys(again, "object"), mark, notation)
        rows = pd.RangeIndex.from_range(self.numbers)
        return [_typed(name, parsed[j], rows, notation) for j, name in names.items()]

    def _lacks(self, mark: str) -> bool:
        return self.lines.content.find(mark.encode(), self.span.start, self.span.stop) < 0

    def _parse(
        self, positions: list[int], types: dict[int, Any], mark: str, notation: Notation
    ) -> dict[int, Column]:
        stream = io.BytesIO(self.lines.content)
        stream.seek(self.span.start)
        precision: dict[str, Any] = {} if _ROUNDS_RIGHT else {"float_precision": "round_trip"}
        table = pd.read_csv(
            stream,
            sep=self.lines.separator,
            header=None,
            names=range(self.width),
            usecols=positions if len(positions) < self.width else None,
            nrows=len(self.numbers),
            dtype=types or None,
            decimal=mark,
            na_values=["", *(text for text in notation.missing if not readings(text))],
            keep_default_na=False,
            skip_blank_lines=False,
            low_memory=False,  # or each block of a column would get a type of its own
            **precision,
        )
        return dict(zip(positions, (column for _, column in table.items()), strict=True))

    def _rows(self, positions: AnyArray) -> Iterator[Row]:
        if positions.size:
            lines = self.lines.content[self.span].split(b"\n")
            yield from ((self.numbers[i], self.lines.cells(lines[i])) for i in positions.tolist())


def _repeats_words(cells: list[Cell]) -> bool:
    """Tell a column of a few labels, which is read fastest as categories."""
    distinct = set(cells)
    return 2 * len(distinct) <= len(cells) and not any(map(is_number, distinct))


def _special(first: Column, name: str, may_be_special: Callable[[str], bool]) -> AnyArray:
    is_special = first.isna()
    if first.dtype.kind not in "iuf":
        is_factor = isinstance(first.dtype, pd.CategoricalDtype)
        cells = pd.Series(first.cat.categories if is_factor else first[~is_special]).astype(str)
        is_code = cells.str.fullmatch("[0-9A-Za-z].*[0-9]")  # as most identifiers are
        doubtful = cells[~is_code | cells.str.startswith(name)].tolist()
        if found := list(filter(may_be_special, doubtful)):
            is_special |= first.isin(found)
    return np.flatnonzero(is_special)


def _is_faithful(column: Column, is_settled: bool) -> bool:
    """Tell whether pandas kept all that the typing needs: 1.000 may be a thousand."""
    if column.dtype.kind in "if":
        values = column.to_numpy()
        is_exact = not np.any((values >= EXACT_INTEGERS) | (values <= -EXACT_INTEGERS))
        return is_exact and (is_settled or column.dtype.kind == "i")
    is_factor = isinstance(column.dtype, pd.CategoricalDtype)
    return pd.api.types.infer_dtype(column.cat.categories if is_factor else column) == "string"


def _typed(name: str, column: Column, rows: "pd.Index[int]", notation: Notation) -> Any:
    if column.dtype.kind in "if":
        return typed_numbers(column.to_numpy(), notation)
    is_factor = isinstance(column.dtype, pd.CategoricalDtype)
    if not is_factor and is_plain_text(column.dropna().tolist(), notation):
        return column.array
    codes, found = pd.factorize(column, use_na_sentinel=False)
    distinct = [cell.lstrip(" ") if cell == cell else "" for cell in found.tolist()]
    return typed_codes(name, codes, distinct, rows, notation)
