"""Run the trials of many cells through joblib, with a progress bar and a checkpoint."""

import numbers
from collections.abc import Sequence
from contextlib import closing
from itertools import pairwise

from gsympoint_py.simulation.cells import Cell, SharingCell, Trials, run_trials
from gsympoint_py.simulation.checkpoint import Checkpoint
from optimalcutpoints_py.core.arguments import check_flag, check_integer
from optimalcutpoints_py.core.parallel import in_order
from optimalcutpoints_py.core.progress import progress_bar
from optimalcutpoints_py.core.resampling import Seed, check_jobs, generator

_MOST_TRIALS = 1_000_000
# About a second of EL: long beside the cost of sending a task, short beside a cell.
_TRIALS_PER_TASK = 25
# A larger family saves little more, and takes memory in proportion.
_LARGEST_FAMILY = 16


def run_cells(
    cells: Sequence[Cell],
    trials: int,
    *,
    rng: Seed,
    n_jobs: int | None,
    checkpoint: object,
    progress: bool,
) -> tuple[int, list[Trials]]:
    """Return the seed that was used, and each cell's trials.

    Only this process touches the checkpoint, so workers need no common file system.
    """
    trials = check_integer("trials", trials, 2, _MOST_TRIALS)
    workers = check_jobs(n_jobs)
    shown = check_flag("progress", progress)
    seed = _seed(rng)
    store = None if checkpoint is None else Checkpoint(checkpoint, seed)
    if store is not None and rng is None:
        seed = store.first_seed

    saved = [None if store is None else store.load(cell, seed) for cell in cells]
    parts = [[] if found is None else [found.first(trials)] for found in saved]
    done = [sum(map(len, blocks)) for blocks in parts]
    tasks = [task for family in _families(cells) for task in _tasks(family, done, trials)]
    if not tasks:
        return seed, [Trials.joined(blocks) for blocks in parts]
    calls = [([cells[i] for i in members], seed, block) for members, block in tasks]

    def save(members: list[int]) -> None:
        for index in members:
            if store is not None and (count := sum(map(len, parts[index]))) > done[index]:
                store.save(cells[index], seed, Trials.joined(parts[index]))
                done[index] = count

    members: list[int] = []
    bar = progress_bar("Trials", trials * len(cells), shown, done=sum(done), leave=True)
    with bar as advance, closing(in_order(run_trials, calls, workers)) as finished:
        try:
            for (members, block), outcomes in zip(tasks, finished, strict=True):
                for index, outcome in zip(members, outcomes, strict=True):
                    parts[index].append(outcome)
                advance(len(block) * len(members))
                if block.stop == trials:
                    save(members)
        finally:
            save(members)  # after Ctrl-C or an error, keep the part of the family that is done
    return seed, [Trials.joined(blocks) for blocks in parts]


def _families(cells: Sequence[Cell]) -> list[list[int]]:
    """Group the indices of the cells that can be run together."""
    found: dict[object, list[int]] = {}
    for index, cell in enumerate(cells):
        found.setdefault(cell.family if isinstance(cell, SharingCell) else index, []).append(index)
    return [
        family[start : start + _LARGEST_FAMILY]
        for family in found.values()
        for start in range(0, len(family), _LARGEST_FAMILY)
    ]


def _tasks(family: list[int], done: list[int], trials: int) -> list[tuple[list[int], range]]:
    """Cut a family's missing trials into blocks, each with the cells that lack it."""
    saved = {done[index] for index in family}
    bounds = sorted({*saved, *range(min(saved), trials, _TRIALS_PER_TASK), trials})
    return [
        ([index for index in family if done[index] <= start], range(start, stop))
        for start, stop in pairwise(bounds)
    ]


def _seed(rng: Seed) -> int:
    """Reduce ``rng`` to one integer, which passed as ``rng`` gives the same study."""
    source = generator(rng)
    return int(rng) if isinstance(rng, numbers.Integral) else int(source.integers(2**63))
