"""What the first rows of a table are: a title, the column names, units or data."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import zip_longest
from statistics import median_low

from optimalcutpoints_py.core.errors import InputError, listing
from optimalcutpoints_py.files.cells import MISSING, Cell, is_number, tidy_all
from optimalcutpoints_py.files.names import holds_names

_UNIT = re.compile(
    r"[–%$€£°]|:?-+:?|[(\[].*[)\]]|[^\s<>≤≥]{1,12} ?/ ?[^\W\d]\S{0,12}|0/1"
    r"|[kmµμunpc]?(g|m|l|s|mol)[²2]?"
    r"|°[cf]|mm ?hg|k?pa|bpm|i?u|units?|years?|yrs?|months?|weeks?|days?|hours?|h|min|score|code",
    re.IGNORECASE,
)
# More rows of numbers than this above the first row of words mean that the words are data.
_MOST_NUMBERS_ABOVE = 2
_SAMPLED = 100


def filled(cells: Sequence[str]) -> int:
    """Count the cells that hold something."""
    return len(cells) - cells.count("")


def telling_positions(width: int) -> list[int]:
    """Give the columns by which a table is judged: all, or the first and a spread of the rest."""
    return [*range(min(width, _SAMPLED)), *range(_SAMPLED, width, width // _SAMPLED or 1)]


def is_remark(cells: Sequence[str]) -> bool:
    """Tell a comment line or a Markdown fence from a row; ``#`` alone is a column's name."""
    return bool(re.match(r"# ?[^\W\d].*[: ]|# .|##|```", cells[0])) if cells else False


class Head:
    """The first rows of a table that are not blank, as tidy text."""

    def __init__(self, rows: Sequence[tuple[int, Sequence[Cell]]]) -> None:
        self.numbers = [number for number, _ in rows]
        self.rows = [tidy_all(cells) for _, cells in rows]
        self._lower = self.rows[len(self.rows) // 2 :]
        self.usual_filled = median_low(map(filled, self._lower))

    @cached_property
    def numeric(self) -> list[int]:
        """The positions of columns of numbers."""
        positions = telling_positions(max(map(len, self._lower)))
        return [j for j in positions if _mostly_numbers(self._lower, j)]

    def header(self, wanted: Sequence[str]) -> int:
        """Find the position of the column names: by the names if given, else by their look."""
        for position, row in enumerate(self.rows):
            if holds_names(row, wanted) and self._is_wide(row) and not self._is_remark(position):
                return position
        best = self._first_row_of_words()
        for position in range(best + 1, len(self.rows)):
            row = self.rows[position]
            if self._has_numbers(row) or self._recurs(position):
                break
            after_gap = self.numbers[position] > self.numbers[position - 1] + 1
            if not is_remark(row) and filled(row) + after_gap > filled(self.rows[best]):
                best = position
        return best

    def is_units(self, position: int) -> bool:
        """Tell whether the row at ``position``, just below the names, gives their units."""
        # A name that is merged over both rows stands in both.
        pairs = zip_longest(*self.rows[position - 1 : position + 1], fillvalue="")
        cells = [pair[-1] for pair in pairs if pair[-1] not in ("", pair[0])]
        if all(cell in MISSING for cell in cells):
            return False
        return all(map(_UNIT.fullmatch, cells)) and not self._recurs(position)

    def _first_row_of_words(self) -> int:
        wide = [i for i, r in enumerate(self.rows) if self._is_wide(r) and not self._is_remark(i)]
        for position in wide[: _MOST_NUMBERS_ABOVE + 1]:
            if not self._has_numbers(self.rows[position]):
                return position
        first = wide[0] if wide else 0
        raise InputError(
            f"Found no column names: row {self.numbers[first]} holds {listing(self.rows[first])}. "
            "Give the row of the names with header_row=, or pass header_row=0 if there is none, "
            "which names the columns V1, V2 and so on."
        )

    def _is_remark(self, position: int) -> bool:
        """A first column may be named "# of visits": such a row is full, and the data follow."""
        row, below = self.rows[position], self.rows[position + 1 : position + 2]
        is_full = filled(row) >= max(2, self.usual_filled) and ":" not in row[0]
        return is_remark(row) and not (is_full and any(map(self._has_numbers, below)))

    def _is_wide(self, row: list[str]) -> bool:
        return filled(row) >= max(min(2, self.usual_filled), self.usual_filled / 2)

    def _has_numbers(self, row: list[str]) -> bool:
        cells = [row[j] for j in self.numeric if j < len(row) and row[j]]
        n_numbers = sum(is_number(cell) or cell in MISSING for cell in cells)
        return n_numbers > 0 and 2 * n_numbers >= len(cells)

    def _recurs(self, position: int) -> bool:
        """A row that shares a value with a later, different row is data."""
        row = self.rows[position]
        return any(
            cell and cell == below
            for later in self.rows[position + 1 :]
            if later != row
            for cell, below in zip(row, later, strict=False)
        )


def _mostly_numbers(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row)]
    present = [cell for cell in cells if cell and cell not in MISSING]
    return sum(map(is_number, present)) > len(present) / 2
