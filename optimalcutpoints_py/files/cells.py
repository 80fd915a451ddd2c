"""Single cells: tidy text, missing values, and numbers with either decimal mark."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

# A workbook's numbers arrive as floats, so that no decimal mark has to be worked out for them.
Cell: TypeAlias = str | float
Row: TypeAlias = tuple[int, Sequence[Cell]]  # numbered from 1, as a spreadsheet shows it
MISSING = frozenset({"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "#NULL!", "<NA>", "."})

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\ufeff]"
)
# Full-width forms and typographic minus signs only: NFKC would turn 10² into 102.
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    ord("−"): ord("-"),
    ord("–"): ord("-"),
    ord("’"): ord("'"),
}
_INFINITY = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+(?:[{decimal}]\d*)?"
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{plain}|{grouped})", re.ASCII)


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def tidy(cell: Cell) -> str:
    """Give a cell's text without padding or invisible characters, and with accents composed."""
    if not isinstance(cell, str):
        return repr(float(cell)).removesuffix(".0")
    if not cell.isprintable():
        cell = _INVISIBLE.sub("", cell)
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def are_tidy(texts: Sequence[str]) -> bool:
    """Tell at once that `tidy` would change none of the texts. False may also mean unsure."""
    joined = f"|{'|'.join(texts)}|"
    is_padded = " " in joined and any(padding in joined for padding in ("  ", " |", "| "))
    return not is_padded and joined.isprintable() and unicodedata.is_normalized("NFC", joined)


def tidy_all(cells: Sequence[Cell]) -> list[str]:
    """Tidy a row, which may have a hundred thousand cells."""
    texts: list[Any] = list(cells)
    with suppress(TypeError):  # a workbook's numbers
        if are_tidy(texts):
            return texts
    return list(map(tidy, cells))


def loose(name: str) -> str:
    """Give a key under which spellings that differ in case, width or spacing are equal."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold()


def loose_all(cells: Sequence[Cell]) -> list[str]:
    """Give the `loose` key of each cell of a row."""
    return unicodedata.normalize("NFKC", "\n".join(tidy_all(cells))).casefold().split("\n")


def readings(cell: Cell) -> dict[str, float]:
    """Read a tidy cell under each decimal mark that fits it: both for 12, and for 1,234."""
    if not isinstance(cell, str):
        return {".": cell, ",": cell}
    text = cell if cell.isascii() else cell.translate(_TO_ASCII)
    found = {
        mark: float(text.translate(_TO_PYTHON[mark]))
        for mark, pattern in _NUMBER.items()
        if pattern.fullmatch(text)
    }
    if not found and _INFINITY.fullmatch(text):
        return {".": float(text), ",": float(text)}
    return found


def is_number(cell: Cell) -> bool:
    """Tell whether a cell is a number under either decimal mark."""
    return bool(readings(tidy(cell)))
