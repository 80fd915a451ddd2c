"""A published table as cells, each with the printed value, ours and a verdict."""

import importlib
import math
import pkgutil
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from enum import Enum
from pathlib import Path
from typing import Any

#: Stands for a printed number that cannot be read in our copy of the source.
ILLEGIBLE = "?"


class Verdict(Enum):
    """How a printed number and ours stand to each other."""

    AGREES = "agrees"
    MONTE_CARLO = "agrees within Monte Carlo error"
    EDITED = "agrees only after an edited input"
    WIDENED = "only within a widened tolerance"
    PINNED = "differs; ours is pinned"
    SUPPORTS = "supporting check holds"
    NOT_REPRODUCED = "not reproduced"
    ILLEGIBLE = "illegible"
    FAILS = "FAILS"

    @property
    def is_favourable(self) -> bool:
        """Whether the verdict vouches for our value."""
        return self not in (Verdict.NOT_REPRODUCED, Verdict.ILLEGIBLE, Verdict.FAILS)


def last_digit(number: str) -> float:
    """Return the unit of a finite number's last printed digit."""
    return 10.0 ** int(Decimal(number).as_tuple().exponent)


def matches(number: str, value: float, allowance: float = 0.0) -> bool:
    """Tell whether ``value`` rounds to ``number``, give or take ``allowance``."""
    if not math.isfinite(float(number)):
        return str(float(number)) == str(float(value))
    # The slack is for a value exactly halfway, which may have been rounded either way.
    bound = (last_digit(number) / 2 + allowance) * (1 + 1e-9)
    return math.isfinite(bound) and abs(value - float(number)) <= bound


@dataclass(frozen=True)
class Cell:
    """One printed number beside ours.

    Every departure from plain agreement needs a reason, and gives a verdict of its own.

    Attributes
    ----------
    printed : the number as printed, or `ILLEGIBLE`. Half of its last digit is always allowed.
    monte_carlo : the further allowance for the sampling error of a simulation.
    widened : the further allowance for any other cause. It must not be computed from ``ours``.
    edited : whether an input or a step is not the one that the source states.
    pinned : a value found without our code, which ours must match in place of the printed one.
    not_reproduced : whether the cause of the difference is unknown, or cannot be checked.
    supporting : whether ``printed`` is not the source's, but backs another cell's reason.
    """

    label: str
    printed: str
    ours: float
    _: KW_ONLY
    reason: str = ""
    monte_carlo: float | None = None
    widened: float = 0.0
    edited: bool = False
    pinned: str | None = None
    not_reproduced: bool = False
    supporting: bool = False

    def __post_init__(self) -> None:
        if not self.reason and (self.widened or self.edited or self.pinned or self.not_reproduced):
            raise ValueError(f"The cell {self.label!r} departs from the source without a reason.")

    @property
    def verdict(self) -> Verdict:
        if self.printed == ILLEGIBLE:
            return Verdict.ILLEGIBLE
        error = self.monte_carlo or 0.0
        is_near = matches(self.printed, self.ours, error + self.widened)
        # A simulation of few trials cannot tell a known difference from chance.
        if (self.pinned or self.not_reproduced) and not (is_near and self.monte_carlo is not None):
            return self._difference(is_near, error)
        if not is_near:
            return Verdict.FAILS
        if self.supporting:
            return Verdict.SUPPORTS
        if self.edited:
            return Verdict.EDITED
        if not matches(self.printed, self.ours, error):
            return Verdict.WIDENED
        return Verdict.AGREES if self.monte_carlo is None else Verdict.MONTE_CARLO

    def _difference(self, is_near: bool, error: float) -> Verdict:
        if is_near or not math.isfinite(self.ours):
            return Verdict.FAILS  # the reason no longer describes this cell
        if self.pinned and not matches(self.pinned, self.ours, error):
            return Verdict.FAILS
        return Verdict.NOT_REPRODUCED if self.not_reproduced else Verdict.PINNED


@dataclass(frozen=True)
class Table:
    """A table of a paper that needs no simulation.

    Attributes
    ----------
    key : its name on the command line, source first: "thesis-4.20", "kang-1".
    """

    key: str
    title: str
    cells: Callable[[], Iterable[Cell]]


@dataclass(frozen=True)
class Run:
    """How to run a simulation, in the words of `gsympoint_py.simulation.simulate`."""

    trials: int
    rng: int = 2015
    n_jobs: int = 1
    checkpoint: str | None = None
    progress: bool = False

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments of ``simulate``, ``simulate_gam`` and ``run_cells``."""
        return dict(vars(self))


@dataclass(frozen=True)
class Sheet:
    """A simulated table: its cells, and their text in the layout of the source."""

    cells: Sequence[Cell]
    layout: str


@dataclass(frozen=True)
class SimulatedTable:
    """A table of simulation results, which runs only when it is named.

    Attributes
    ----------
    trials : the source's number of trials in each setting, which is the default.
    seconds_per_trial : roughly the processor time of one trial in all of its settings.
    """

    key: str
    title: str
    simulate: Callable[[Run], Sheet]
    trials: int
    seconds_per_trial: float


def all_tables() -> list[Table | SimulatedTable]:
    """Collect the tables of every module of this package, in natural order of their keys."""
    tables: list[Table | SimulatedTable] = []
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if not module.name.startswith(("_", "test_")):
            tables += getattr(importlib.import_module(f"{__package__}.{module.name}"), "TABLES", ())
    return sorted(tables, key=lambda table: re.sub(r"\d+", lambda m: m[0].zfill(4), table.key))
