"""Random generators, stratified resampling and percentile intervals."""

import sys
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from optimalcutpoints_py.core.arguments import check_integer
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.types import AnyArray, FloatArray

Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None
MAX_RESAMPLES = 1_000_000


def generator(rng: Seed) -> np.random.Generator:
    """Turn the ``rng=`` argument into a Generator, leaving NumPy's global state alone."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"rng must be None, a non-negative integer or a NumPy Generator, not {quoted(rng)}."
        ) from error


def check_resamples(n_resamples: object, conf_level: float, name: str = "n_resamples") -> int:
    """Check that the resamples are within the limit, and enough to reach both tails."""
    count = check_integer(name, n_resamples, 1, MAX_RESAMPLES)
    needed = int(np.ceil(round(2 / (1 - conf_level), 6))) - 1
    if count < needed:
        raise InputError(
            f"{name}={count} is too few for a {100 * conf_level:g}% interval; "
            f"use at least {needed:,}."
        )
    return count


def check_jobs(n_jobs: object) -> int:
    """Return the number of workers that ``n_jobs`` means in joblib.

    -1 is one for each core and -2 all but one; None leaves it to ``joblib.parallel_config``.
    """
    jobs = None if n_jobs is None else check_integer("n_jobs", n_jobs, -1024, 1024)
    if jobs == 0:
        raise InputError("n_jobs must not be 0: give a number of workers, or -1 for every core.")
    if jobs is not None and jobs > 0:
        return jobs
    if jobs is None and "joblib" not in sys.modules:  # nothing can have been configured
        return 1
    from joblib import effective_n_jobs

    return int(effective_n_jobs(jobs))


def stratified_resamples(
    groups: tuple[AnyArray, ...], n_resamples: int, rng: np.random.Generator
) -> Iterator[tuple[AnyArray, ...]]:
    """Draw each group's rows with replacement, so that every resample keeps the group sizes."""
    for _ in range(n_resamples):
        yield tuple(group[rng.integers(len(group), size=len(group))] for group in groups)


def percentile_interval(replicates: FloatArray, conf_level: float) -> FloatArray:
    """Return the lower and upper percentile limits over the first axis."""
    tail = (1 - conf_level) / 2
    return np.quantile(replicates, [tail, 1 - tail], axis=0)
