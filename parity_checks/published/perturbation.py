"""Show that a check can fail, by putting wrong values in the place of ours."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from parity_checks.published.table import ILLEGIBLE, Cell, last_digit

_MODEST_SHARE = 0.02


def _wrong_values(cell: Cell) -> Iterator[float]:
    yield from (1e9, -1e9, math.nan)
    if math.isfinite(cell.ours):
        # A widened tolerance earns no larger shift, so one that is too wide shows here.
        shift = max(2 * last_digit(cell.printed), _MODEST_SHARE * abs(cell.ours))
        shift += 2 * (cell.monte_carlo or 0)
        yield from (cell.ours - shift, cell.ours + shift)


def survivors(cells: Iterable[Cell]) -> list[Cell]:
    """Return the perturbed cells that still have a favourable verdict; there should be none."""
    legible = (cell for cell in cells if cell.printed != ILLEGIBLE and cell.verdict.is_favourable)
    perturbed = (replace(cell, ours=wrong) for cell in legible for wrong in _wrong_values(cell))
    return [cell for cell in perturbed if cell.verdict.is_favourable]
