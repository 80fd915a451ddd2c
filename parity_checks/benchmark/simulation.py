"""A trial of the thesis's simulation study beside GsymPoint, and the cost of its whole grid."""

from collections.abc import Iterator

import numpy as np

from gsympoint_py import simulate
from parity_checks.benchmark.timing import Row, r_seconds, seconds

_RHOS = (0.1, 0.25, 0.5, 1, 2, 4, 10)
_TRIALS = 10
_SEVEN_CALLS = """
    trial <- data.frame(x = c(rnorm(50, 6.5, 0.3), rnorm(50, 6.99, 0.5)), y = rep(0:1, each = 50))
    for (rho in rhos) gsym.point("EL", trial, "x", "y", 0, CFP = rho)
"""


def run() -> Iterator[Row]:
    def study() -> object:
        return simulate("a", 0.8, 50, 50, _RHOS, "EL", _TRIALS, rng=1, n_jobs=1, progress=False)

    ours = seconds(study, repeats=3) / (_TRIALS * len(_RHOS))
    theirs = r_seconds("GsymPoint", _SEVEN_CALLS, repeats=1, rhos=np.array(_RHOS))
    task = "one EL trial at (50, 50), for each of seven values of rho"
    yield Row(task, ours, "GsymPoint", theirs and theirs / len(_RHOS), at_least=200)

    sizes = [30, 30, 50, 100, 100], [30, 50, 50, 50, 100]
    grid = simulate(list("abcdef"), [0.7, 0.8, 0.9], *sizes, _RHOS, trials=2, rng=1, progress=False)
    hours = grid.cells["cpu_seconds"].sum() * 1000 / 3600
    yield Row("630 settings, 2,000 trials, from 2", hours, "10 hours", 10, at_most=1, unit="h")
