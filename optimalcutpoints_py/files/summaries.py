"""Rows of totals, averages and notes, which a spreadsheet keeps among or below its subjects."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from optimalcutpoints_py.core.errors import DataWarning, listing, warn
from optimalcutpoints_py.files.cells import Cell, Row, is_number, tidy, tidy_all
from optimalcutpoints_py.files.header import Head, filled, is_remark

FOOT_ROWS = 12
_ALSO_NAMES = ("n", "sd", "se", "sem", "min", "max")  # a patient's name or initials can be these
_SUMMARY = re.compile(
    r"(?P<word>(grand |sub-?)?total(s|e|es)?|sum(me|a)?|som+e?|gesamt|count|anzahl"
    r"|mean|average|avg|mittelwert|moyenne|m[eé]dia|promedio|gemiddelde|m[eé]dian[ae]?"
    r"|std?\.? ?dev\.?|standard (deviation|error)|variance|iqr|minimum|maximum"
    rf"|{'|'.join(_ALSO_NAMES)})\.?( ?\(.*\))?:?",
    re.IGNORECASE,
)
_SUBTOTAL = re.compile(r".+ (total|average|count|ergebnis)", re.IGNORECASE)  # Excel's own


def without_foot(rows: Iterator[Row], head: Head, skipped: dict[str, list[int]]) -> Iterator[Row]:
    """Hold the last rows back until it is known which of them are totals or notes."""
    last: deque[Row] = deque(islice(rows, FOOT_ROWS))
    for row in rows:
        yield last.popleft()
        last.append(row)
    foot: list[Row] = []
    while len(last) > 1 and _is_foot(last[-1], last[-2], foot[-1:], head):
        foot.append(last.pop())
    if foot:
        skipped["the totals or notes below the table"] = [number for number, _ in foot[::-1]]
    yield from last


def _label(row: Row) -> tuple[int, str]:
    """Give the position and the text of a row's first cell that holds something."""
    return next(((j, text) for j, cell in enumerate(row[1]) if (text := tidy(cell))), (0, ""))


def _word(row: Row) -> str | None:
    found = _SUMMARY.fullmatch(_label(row)[1])
    return found["word"].lower() if found else None


def _only_numbers(cells: Sequence[str]) -> bool:
    return all(is_number(cell) or cell in ("", "-", "#DIV/0!") for cell in cells)


def _is_foot(row: Row, above: Row, below: Sequence[Row], head: Head) -> bool:
    number, cells = row[0], tidy_all(row[1])
    column, label = _label(row)
    if word := _word(row):
        # "Total" may also be a kind of operation.
        others = [r for n, r in zip(head.numbers, head.rows, strict=True) if n != number]
        if any(other[column : column + 1] == [label] for other in others):
            return False
        stands_apart = number > above[0] + 1 or filled(cells) < head.usual_filled
        is_among_others = _word(above) or (word == "min" and "max" in map(_word, below))
        return _only_numbers(cells[column + 1 :]) and bool(
            word not in _ALSO_NAMES or column in head.numeric or stands_apart or is_among_others
        )
    is_alone = filled(cells) == 1 and head.usual_filled > 1
    return is_alone and (is_remark(cells) or bool(re.search(r"[^\W\d]{3}.* |:|^-{3}", label)))


@lru_cache(maxsize=256)
def names_a_summary(label: str) -> bool:
    """Tell a label such as Mean or Controls Total."""
    label = label.strip().lower()
    return label not in _ALSO_NAMES and bool(
        _SUMMARY.fullmatch(label) or _SUBTOTAL.fullmatch(label)
    )


def summary_label(cells: Sequence[Cell]) -> str | None:
    """Give the label of a row that looks like a total or an average."""
    first = next(filter(None, cells), "")
    # Most rows start with a number or a code, which the test of the last character skips.
    if isinstance(first, str) and first[-1:] > "9" and names_a_summary(first):
        return tidy(first) if _only_numbers([tidy(c) for c in cells if c is not first]) else None
    return None


def noting_summaries(rows: Iterator[Row]) -> Iterator[Row]:
    """Pass every row on, and warn of the few whose label is that of a total or an average."""
    found: dict[int, str] = {}
    n_rows = 0
    for row in rows:
        n_rows += 1
        if label := summary_label(row[1]):
            found[row[0]] = label
        yield row
    if 0 < len(found) <= n_rows / 4:  # a label in more rows than that is a category
        warn(
            f"Kept as subjects, though labelled {listing(dict.fromkeys(found.values()), limit=3)}: "
            f"row{'s' * (len(found) > 1)} {listing(found, limit=5)}. "
            "Delete any that is a total or an average of other rows.",
            DataWarning,
        )
