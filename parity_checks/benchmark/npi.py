"""The NPI bounds beside a sort of as many values, and their growth with the number of rows."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from optimalcutpoints_py import npi
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.npi.areas import areas
from optimalcutpoints_py.npi.censoring import sides_of_limits, split_group
from optimalcutpoints_py.npi.limits import read_limits
from parity_checks.benchmark.timing import Row, in_turns, seconds

ROWS = 100_000
LIMITS = (-1.3, 2.0)  # about one value in ten lies beyond them
SORT = "numpy.sort of 100,000 values"


def _groups(rows: int, n_groups: int, n_markers: int) -> list[FloatArray]:
    """Return a matrix of markers by subjects for each group."""
    rng = np.random.default_rng(rows)
    return [rng.normal(0.7 * g, size=(n_markers, rows // n_groups)) for g in range(n_groups)]


def _one_evaluation(n_markers: int, pair: tuple[float, float] | None, keep_detected: bool) -> float:
    """Time what a search repeats for each candidate: the scores and the three areas."""
    limits = read_limits([pair] * n_markers, [str(k) for k in range(n_markers)])
    healthy, diseased = (
        split_group(
            values,
            sides_of_limits(values, limits),
            limits,
            keep_detected=keep_detected,
            distances=np.ones(n_markers),
        )
        for values in _groups(ROWS, 2, n_markers)
    )
    weights = np.full((1, n_markers), 1 / n_markers)
    return seconds(lambda: areas(healthy, diseased, weights), repeats=20)


def _whole_call(step: float | None) -> float:
    markers, status = np.hstack(_groups(ROWS, 2, 2)).T, np.repeat([0, 1], ROWS // 2)
    search = "simplex" if step else [0.5, 0.5]
    return seconds(
        lambda: npi.max_auc(markers, status, 0, limits=[LIMITS] * 2, search=search, step=step)
    )


def _three_groups(rows: int) -> float:
    x, y, z = (values[0] for values in _groups(rows, 3, 1))
    return seconds(lambda: npi.vus(x, y, z))


def _beside_sorts(task: str, timer: Callable[[], float], at_most: int | None, n: int = 1) -> Row:
    values = np.random.default_rng(0).normal(size=ROWS)
    ours, sort = in_turns(timer, lambda: seconds(lambda: np.sort(values), repeats=20))
    return Row(task, ours, SORT if n == 1 else f"{n} sorts", n * sort, at_most=at_most)


def run() -> Iterator[Row]:
    for n_markers, pair, keep_detected in [
        (2, None, False),
        (2, LIMITS, False),
        (4, LIMITS, False),
        (20, LIMITS, False),
        (4, LIMITS, True),
        (20, LIMITS, True),
    ]:
        kind = f"{'with' if pair else 'without'} limits{', keep_detected' * keep_detected}"
        task = f"One evaluation of {n_markers} markers {kind}, 100,000 rows"
        yield _beside_sorts(task, partial(_one_evaluation, n_markers, pair, keep_detected), 10)
    task = "max_auc with limits, 100,000 rows: all of a call with"
    yield _beside_sorts(f"{task} 1 candidate", partial(_whole_call, None), None)
    yield _beside_sorts(f"{task} 101 candidates", partial(_whole_call, 0.01), 10, n=101)

    healthy, diseased = (group[0] for group in _groups(ROWS, 2, 1))
    one_marker = partial(seconds, lambda: npi.auc(healthy, diseased, LIMITS), repeats=10)
    yield _beside_sorts("auc with limits, 100,000 rows", one_marker, 10)
    large, small = in_turns(partial(_three_groups, 10 * ROWS), partial(_three_groups, ROWS))
    yield Row("vus with cutpoints, 1,000,000 rows", large, "100,000 rows", small, at_most=20)
