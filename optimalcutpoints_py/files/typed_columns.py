"""From a column of cells to numbers, truth values or text."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, InputError, quoted, warn
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.files.cells import Cell, are_tidy, readings, tidy

_TRUTH = {"true": True, "false": False}
_MARK_NAMES = {".": "point", ",": "comma"}
EXACT_INTEGERS = 2.0**53
# Every line that `readings` takes for a number, and a few more.
_MAY_BE_NUMBER = re.compile(
    r"\n[-+]?(?:[0-9.,' ]|(?<=[^\n])[eE][-+]?|[^\0-\x7f]|(?i:inf|inity))+(?=\n)"
)


@dataclass(frozen=True)
class Notation:
    """How a file writes numbers and missing values."""

    missing: frozenset[str]
    decimal: str | None = None  # the caller's choice
    separator: str | None = None
    marks_in_file: Callable[[], frozenset[str]] = frozenset  # worked out only if needed

    def settles(self, mark: str) -> bool:
        """Tell whether ``mark`` in 1.234 or 1,234 is decimal, without a warning."""
        if self.decimal or len(self.marks_in_file()) == 1:
            return mark in (self.decimal or self.marks_in_file())
        return mark == "." and self.separator == ","

    @cached_property
    def missing_numbers(self) -> list[float]:
        """The codes for missing that are numbers, so that -99 also covers -99.0."""
        found = [by_mark for text in self.missing if (by_mark := readings(text))]
        return [_under(self.decimal or ".", by_mark) for by_mark in found]


def _under(mark: str, by_mark: dict[str, float]) -> float:
    """Take a cell's reading under ``mark``, or else the only one that it has."""
    return by_mark.get(mark, next(iter(by_mark.values()), np.nan))


def marks_shown(columns: Iterable[Sequence[Cell]]) -> frozenset[str]:
    """Find the decimal marks that columns of numbers show beyond doubt, as 12,5 does."""
    marks: set[str] = set()
    for column in columns:
        found = [readings(tidy(cell)) for cell in column if isinstance(cell, str) and tidy(cell)]
        if sum(map(bool, found)) > len(found) / 2:
            marks.update(mark for by_mark in found if len(by_mark) == 1 for mark in by_mark)
    return frozenset(marks)


def typed_column(name: str, cells: list[Cell], rows: "pd.Index[int]", notation: Notation) -> Any:
    """Type a column. Text among numbers is kept, so that an analysis can name those rows."""
    codes, found = pd.factorize(np.array(cells, dtype=object))
    return typed_codes(name, codes, found.tolist(), rows, notation)


def typed_codes(
    name: str, codes: AnyArray, cells: Sequence[Cell], rows: "pd.Index[int]", notation: Notation
) -> Any:
    """Type a column that is given as its distinct cells, in order of appearance, and codes."""
    values = _plain_numbers(cells, notation)
    if values is None:
        distinct = [tidy(cell) if isinstance(cell, str) else cell for cell in cells]
        firsts = np.searchsorted(np.maximum.accumulate(codes), np.arange(len(cells)))
        values = _Distinct(name, distinct, rows[firsts].to_numpy(), notation).values(
            np.bincount(codes)
        )
    if values.dtype != object:
        return typed_numbers(values, notation)[codes]
    typed: Any = pd.Series(values)
    if pd.api.types.infer_dtype(values, skipna=True) == "boolean":
        typed = typed.astype("boolean" if typed.hasnans else "bool")
    return typed.array.take(codes)


def typed_numbers(values: AnyArray, notation: Notation) -> AnyArray:
    """Make the codes for missing NaN, and give whole numbers as integers."""
    if notation.missing_numbers and (is_code := np.isin(values, notation.missing_numbers)).any():
        values = np.where(is_code, np.nan, values)
    if values.dtype.kind == "i" or not float(values[0]).is_integer():
        return values
    whole = np.all(np.abs(values) < EXACT_INTEGERS) and np.all(values == np.round(values))
    return values.astype(np.int64) if whole else values


def is_plain_text(texts: list[str], notation: Notation) -> bool:
    """Tell at once that typing would leave these texts, none of them missing, as they are."""
    if not texts or texts[0].lower() in _TRUTH or notation.missing_numbers or not are_tidy(texts):
        return False
    return 2 * len(_MAY_BE_NUMBER.findall("\n" + "\n".join(texts) + "\n")) < len(texts)


def as_table(names: Sequence[str], columns: Sequence[Any], rows: "pd.Index[int]") -> pd.DataFrame:
    """Put columns side by side; two may have one name."""
    table = pd.DataFrame(dict(enumerate(columns)), index=rows, copy=False)
    table.columns = pd.Index(names)
    return table


def _plain_numbers(distinct: Sequence[Cell], notation: Notation) -> FloatArray | None:
    """Convert the usual column at once: short numbers with one mark that can only be decimal."""
    cells = ["" if cell in notation.missing else cell for cell in distinct]
    joined = "\n".join(cell for cell in cells if isinstance(cell, str)) + "\n"
    mark = notation.decimal or ("," if "," in joined else ".")
    if re.search(rf"[^0-9eE+{mark}\n-]|(?<![\d{mark}])\d{{16}}", joined):
        return None
    if mark in joined and not re.search(rf"[{mark}](?:\d{{1,2}}\n|\d{{4}})", joined):
        return None
    if mark == ",":
        cells = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
    try:
        return np.array([np.nan if cell == "" else float(cell) for cell in cells])
    except ValueError:
        return None


class _Distinct:
    """A column's distinct cells, each with the first row that holds it."""

    def __init__(self, name: str, cells: list[Cell], rows: AnyArray, notation: Notation) -> None:
        self.name, self.rows, self.notation = name, rows, notation
        self.cells = ["" if cell in notation.missing else cell for cell in cells]
        self.readings = [readings(cell) for cell in self.cells]

    def values(self, counts: AnyArray) -> AnyArray:
        is_number = np.array([bool(by_mark) for by_mark in self.readings])
        is_text = ~is_number & np.array([cell != "" for cell in self.cells])
        if counts[is_text].sum() > counts[is_number].sum() or self._holds_identifiers():
            return self._as_text()
        mark = self._decimal_mark()
        numbers = np.array([_under(mark, by_mark) for by_mark in self.readings])
        if not is_text.any():
            return numbers
        numbers[np.isin(numbers, self.notation.missing_numbers)] = np.nan
        mixed: AnyArray = np.array([int(x) if x % 1 == 0 else x for x in numbers.tolist()], object)
        mixed[is_text] = np.array(self.cells, dtype=object)[is_text]
        return mixed

    def _holds_identifiers(self) -> bool:
        """Whole numbers too long for floating point stay text, or different ones would merge."""
        texts = [cell for cell in self.cells if isinstance(cell, str) and cell]
        return all(map(str.isdecimal, texts)) and any(float(t) > EXACT_INTEGERS for t in texts)

    def _as_text(self) -> AnyArray:
        texts = [tidy(cell) for cell in self.cells]
        texts = ["" if text in self.notation.missing else text for text in texts]
        is_logical = all(text.lower() in _TRUTH for text in texts if text)
        values: list[Any] = [
            (_TRUTH[text.lower()] if is_logical else text) if text else np.nan for text in texts
        ]
        return np.array(values, dtype=object)

    def _cell(self, position: int) -> str:
        return f"{quoted(self.cells[position])} in row {self.rows[position]}"

    def _decimal_mark(self) -> str:
        """Settle the mark by the caller's word, then the column, then the rest of the file."""
        shown: dict[str, int] = {}
        doubtful = None
        for position, by_mark in enumerate(self.readings):
            if len(by_mark) == 1:
                shown.setdefault(next(iter(by_mark)), position)
            elif doubtful is None and by_mark and by_mark["."] != by_mark[","]:
                doubtful = position
        if len(shown) == 2:
            self._report_both_marks(shown, doubtful)
            return "."
        chosen = self.notation.decimal
        for mark, position in shown.items():
            if chosen not in (None, mark):
                raise InputError(
                    f"decimal={chosen!r} does not fit {quoted(self.name)}, which has "
                    f"{self._cell(position)}, with a decimal {_MARK_NAMES[mark]}."
                )
            return mark
        return chosen or ("." if doubtful is None else self._mark_from_file(doubtful))

    def _report_both_marks(self, shown: dict[str, int], doubtful: int | None) -> None:
        message = (
            f"{quoted(self.name)} mixes decimal points ({self._cell(shown['.'])}) and decimal "
            f"commas ({self._cell(shown[','])})"
        )
        if doubtful is not None:
            raise InputError(
                f"{message}, so {self._cell(doubtful)} could be either. Use one mark in the file."
            )
        warn(f"{message}; both were read as decimal marks.", DataWarning)

    def _mark_from_file(self, position: int) -> str:
        by_mark = self.readings[position]
        as_decimal = min(by_mark, key=lambda mark: abs(by_mark[mark]))
        if len(self.notation.marks_in_file()) == 1:
            (mark,) = self.notation.marks_in_file()
            if mark != as_decimal:
                warn(
                    f"{quoted(self.name)} has {self._cell(position)}, which was read as "
                    f"{by_mark[mark]:g} since other columns have a decimal {_MARK_NAMES[mark]}.",
                    DataWarning,
                )
            return mark
        if as_decimal == "." and self._points_are_decimal():
            return "."
        raise InputError(
            f"{quoted(self.name)} has {self._cell(position)}, which is {by_mark['.']:g} with a "
            f"decimal point and {by_mark[',']:g} with a decimal comma, and the file does not show "
            "which. Pass decimal='.' or decimal=','."
        )

    def _points_are_decimal(self) -> bool:
        """Semicolons, or 847 beside 1.234, are signs of points between thousands."""
        texts = [cell for cell in self.cells if isinstance(cell, str)]
        if self.notation.separator == ";" or any("," in text for text in texts):
            return False
        has_hundreds = any(re.fullmatch(r"-?\d{3}", text) for text in texts)
        return self.notation.separator == "," or not has_hundreds
