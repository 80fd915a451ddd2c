"""A cell of a study, the random streams of its trials, and what its trials yield."""

import hashlib
import json
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from optimalcutpoints_py.core.arguments import check_integer, one_or_more
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import FloatArray

_LARGEST_GROUP = 1_000_000

#: A row (estimate, lower, upper) for each parameter, and a note or ``""``.
Outcome = tuple[FloatArray, str]


class Cell(Protocol):
    """One method on one population at one pair of sample sizes."""

    @property
    def labels(self) -> dict[str, object]:
        """The columns that name the cell in a result."""

    @property
    def settings(self) -> dict[str, object]:
        """All else that changes its trials, apart from the seed."""

    @property
    def truth(self) -> dict[str, float]:
        """The true value of each parameter that a trial estimates."""

    def trial(self, seed: int, number: int) -> Outcome:
        """Run one trial. An `InputError` means that the method refuses its sample."""


@runtime_checkable
class SharingCell(Cell, Protocol):
    """A cell whose trials have work in common with those of the other cells of its family."""

    @property
    def family(self) -> str: ...

    def trials_of(self, cells: Sequence[Any], seed: int, number: int) -> list[Outcome | InputError]:
        """Return what `trial` would return or raise in each of these cells of the family."""


@dataclass(frozen=True, eq=False)
class Trials(Frozen):
    """Consecutive trials of a cell.

    Attributes
    ----------
    values : by trial, parameter and (estimate, lower, upper); NaN where there is none.
    notes : for each trial, why it failed or what was unusual; mostly empty.
    seconds : the CPU time of each; cells that are run together split theirs evenly.
    """

    values: FloatArray
    notes: tuple[str, ...]
    seconds: FloatArray

    def __len__(self) -> int:
        return len(self.notes)

    def first(self, count: int) -> "Trials":
        return Trials(self.values[:count], self.notes[:count], self.seconds[:count])

    @classmethod
    def joined(cls, parts: Sequence["Trials"]) -> "Trials":
        return cls(
            np.concatenate([part.values for part in parts]),
            tuple(note for part in parts for note in part.notes),
            np.concatenate([part.seconds for part in parts]),
        )


def run_trials(cells: Sequence[Cell], seed: int, numbers: range) -> list[Trials]:
    """Run some trials of one cell, or of one family. This is all that a worker does."""
    values = [np.full((len(numbers), len(cell.truth), 3), np.nan) for cell in cells]
    notes: list[list[str]] = [[] for _ in cells]
    first, clock = cells[0], [time.thread_time()]
    together = first.trials_of if isinstance(first, SharingCell) else None
    outcomes: Sequence[tuple[FloatArray, str] | InputError]
    for row, number in enumerate(numbers):
        try:
            outcomes = together(cells, seed, number) if together else [first.trial(seed, number)]
        except InputError as refusal:
            outcomes = [refusal] * len(cells)
        for table, remarks, outcome in zip(values, notes, outcomes, strict=True):
            table[row], note = (
                (np.nan, str(outcome)) if isinstance(outcome, InputError) else outcome
            )
            remarks.append(note)
        clock.append(time.thread_time())
    seconds = np.diff(clock) / len(cells)
    return [Trials(v, tuple(n), seconds) for v, n in zip(values, notes, strict=True)]


def digest(*parts: object) -> str:
    """Hash plain values, in the same way in every process and on every machine."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def stream(seed: int, *purpose: object) -> np.random.Generator:
    """Return the generator of one purpose in one trial.

    It depends on names, not on positions, so neither the order of the work nor the other cells
    of the grid can change it.
    """
    return np.random.default_rng(int(digest(seed, *purpose), 16))


def check_sizes(n0: object, n1: object, smallest: int) -> list[tuple[int, int]]:
    """Pair the sizes of the two groups in order; a lone size goes with each of the others."""
    healthy, diseased = (
        [check_integer(name, size, smallest, _LARGEST_GROUP) for size in one_or_more(name, sizes)]
        for name, sizes in (("n0", n0), ("n1", n1))
    )
    if len(healthy) == 1 or len(diseased) == 1:
        return list(dict.fromkeys((first, second) for first in healthy for second in diseased))
    if len(healthy) != len(diseased):
        raise InputError(
            f"n0 and n1 are taken in pairs, but have {len(healthy)} and {len(diseased)} sizes. "
            "Give as many of each, or a single size for one of them."
        )
    return list(dict.fromkeys(zip(healthy, diseased, strict=True)))
