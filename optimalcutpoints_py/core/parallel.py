"""Work shared among joblib's workers, under whichever back end is configured."""

from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

_Result = TypeVar("_Result")
_TASKS_PER_WORKER = 4  # in one round: enough to even out their lengths, few enough for a bar


def in_order(
    function: Callable[..., _Result], tasks: Sequence[tuple[Any, ...]], workers: int
) -> Generator[_Result, None, None]:
    """Yield ``function(*task)`` for each task in turn; ``workers`` comes from `check_jobs`."""
    if workers == 1 or len(tasks) <= 1:
        yield from (function(*task) for task in tasks)
        return
    from joblib import Parallel, delayed

    calls = [delayed(function)(*task) for task in tasks]
    workers = min(workers, len(calls))
    try:
        streaming = Parallel(workers, return_as="generator")
    except ValueError:  # this back end, like "multiprocessing", returns only whole lists
        step = _TASKS_PER_WORKER * workers
        with Parallel(workers) as parallel:
            for start in range(0, len(calls), step):
                yield from parallel(calls[start : start + step])
    else:
        yield from streaming(calls)
