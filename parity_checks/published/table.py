"""A published table as cells, each with the printed value, ours and a verdict."""

import importlib
import math
import pkgutil
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path


@dataclass(frozen=True)
class Cell:
    """One printed number beside ours.

    Attributes
    ----------
    printed : the number as printed; its last digit sets the tolerance.
    tolerance : replaces that tolerance, for Monte Carlo error or a stated bound.
    explanation : why this cell differs, for a misprint or a result that cannot be reproduced.
    instead : with an explanation, the independent value that ours must match in its place.
    """

    label: str
    printed: str
    ours: float
    tolerance: float | None = None
    explanation: str = ""
    instead: str | None = None

    def _matches(self, number: str) -> bool:
        if not math.isfinite(float(number)):
            return str(float(number)) == str(float(self.ours))
        half_unit = 0.5 * 10.0 ** int(Decimal(number).as_tuple().exponent)
        tolerance = half_unit if self.tolerance is None else self.tolerance
        # The slack is for a value exactly halfway, which may have been rounded either way.
        return abs(self.ours - float(number)) <= tolerance * (1 + 1e-9)

    @property
    def verdict(self) -> str:
        """``agrees``, ``explained`` or ``DIFFERS``."""
        if self._matches(self.printed):
            return "agrees"
        if self.explanation and (self.instead is None or self._matches(self.instead)):
            return "explained"
        return "DIFFERS"


@dataclass(frozen=True)
class Table:
    """A table of a paper.

    Attributes
    ----------
    key : its name on the command line, source first: "thesis-4.20", "kang-1".
    on_request : true for simulations, which run only when named.
    """

    key: str
    title: str
    cells: Callable[[], Iterable[Cell]]
    on_request: bool = False


def all_tables() -> list[Table]:
    """Collect the tables of every module of this package, in natural order of their keys."""
    tables: list[Table] = []
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if not module.name.startswith(("_", "test_")):
            tables += getattr(importlib.import_module(f"{__package__}.{module.name}"), "TABLES", ())
    return sorted(tables, key=lambda table: re.sub(r"\d+", lambda m: m[0].zfill(4), table.key))
