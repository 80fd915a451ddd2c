"""The VUS and the best pair of cutpoints, beside sorting the same samples."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from optimalcutpoints_py import three_class
from optimalcutpoints_py.core.types import FloatArray
from parity_checks.benchmark.timing import Row, in_turns, seconds

ROWS_PER_CLASS = 1_000_000


def _sort_each(samples: list[FloatArray]) -> list[FloatArray]:
    return [np.sort(sample) for sample in samples]


def run() -> Iterator[Row]:
    noise = np.random.default_rng(0).normal(size=(3, ROWS_PER_CLASS))
    shifted = noise + np.arange(3)[:, None]
    markers = {"no ties": shifted, "rounded": shifted.round(2), "useless marker": noise}
    for kind, rows in markers.items():
        sort = partial(seconds, partial(_sort_each, list(rows)), repeats=2)
        for analyse in (three_class.vus, three_class.youden):
            task = f"three_class.{analyse.__name__}, {ROWS_PER_CLASS:,} rows a class, {kind}"
            ours, sorting = in_turns(partial(seconds, partial(analyse, *rows), repeats=2), sort)
            yield Row(task, ours, "numpy.sort of the three", sorting, at_most=10)
