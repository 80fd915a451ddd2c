"""The random numbers that the two methods need, from R's stream or from a NumPy generator."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from gsympoint_py.r_random.resampler import GroupDraws, Resampler
from gsympoint_py.r_random.variates import Variates
from optimalcutpoints_py.core.types import FloatArray


@dataclass(frozen=True)
class RSeed:
    """The argument of R's ``set.seed``. Every use starts the stream afresh, as GsymPoint does."""

    value: int


Randomness = RSeed | np.random.Generator
#: Told how many more replicates are finished.
Progress = Callable[[int], object]

_PIVOTS_PER_REPORT = 10_000


def pivot_draws(
    source: Randomness, degrees: Sequence[int], count: int, advance: Progress | None = None
) -> tuple[FloatArray, FloatArray]:
    """Return t and chi-squared variates, each with a row per group and `count` columns."""
    if isinstance(source, np.random.Generator):
        column, shape = np.array(degrees)[:, None], (len(degrees), count)
        return source.standard_t(column, shape), source.chisquare(column, shape)
    stream = Variates(source.value)
    samplers = [*map(stream.student_t, degrees), *map(stream.chi_squared, degrees)]
    blocks = []
    for done in range(0, count, _PIVOTS_PER_REPORT):
        size = min(_PIVOTS_PER_REPORT, count - done)
        blocks.append(np.array([draw() for _ in range(size) for draw in samplers]))
        if advance is not None:
            advance(size)
    table = np.concatenate(blocks).reshape(count, -1).T
    return table[: len(degrees)], table[len(degrees) :]


def bootstrap_draws(
    source: Randomness, sizes: Sequence[int], sample_kind: str
) -> Callable[[int], list[GroupDraws]]:
    """Return a function that gives each group's draws for the next so many resamples.

    A deep copy of it goes on from the same place in the stream.
    """
    if isinstance(source, RSeed):
        return partial(Resampler(source.value, sample_kind).draw, sizes)
    return partial(_numpy_draws, source, sizes)


def _numpy_draws(source: np.random.Generator, sizes: Sequence[int], count: int) -> list[GroupDraws]:
    return [
        (source.integers(n, size=(count, n), dtype=np.intp), source.standard_normal((count, n)))
        for n in sizes
    ]
