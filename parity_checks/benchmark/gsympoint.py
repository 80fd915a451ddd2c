"""gsym_point beside GsymPoint, and its growth with the number of rows."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from gsympoint_py import gsym_point, load_dataset
from parity_checks.benchmark.timing import Row, in_turns, peak_megabytes, r_seconds, seconds

# No seed is used twice, so nothing can be reused between runs.
_seeds = count(1000)


def _ours(method: str, marker: Any, status: Any, CFN: float, repeats: int) -> float:
    def call() -> object:
        options: dict[str, Any] = {"seed": True, "value_seed": next(_seeds), "progress": False}
        return gsym_point(method, None, marker, status, 0, CFN=CFN, **options)

    return seconds(call, repeats)


def _beside_r(method: str, CFN: float, at_least: float) -> Row:
    table = load_dataset("elastase")
    in_r = partial(
        r_seconds,
        "GsymPoint",
        """gsym.point(method, elastase, "elas", "status", 0, CFN = CFN, seed = TRUE,
                      value.seed = sample.int(1e6, 1))""",
        repeats=1 if method == "EL" else 4,
        method=method,
        CFN=CFN,
    )
    ours, theirs = in_turns(partial(_ours, method, table["elas"], table["status"], CFN, 5), in_r)
    size = "B=499" if method == "EL" else "I=2500"
    task = f"{method} on elastase, rho={1 / CFN:g}, {size}"
    return Row(task, ours, "GsymPoint", theirs, at_least)


def simulated(rows: int, skewed: bool) -> tuple[Any, Any]:
    """Return a marker and a status. Skew crowds most values into a few bandwidths."""
    status = np.arange(rows) % 2
    marker = np.random.default_rng(rows).normal(status)
    return np.exp(2 * marker) if skewed else marker, status


def run() -> Iterator[Row]:
    yield _beside_r("EL", 1, at_least=40)
    yield _beside_r("GPQ", 2, at_least=5)
    yield _beside_r("GPQ", 1, at_least=1)
    for shape, skewed in (("normal", False), ("skewed", True)):
        small, large = (_ours("EL", *simulated(n, skewed), 1, repeats=3) for n in (1000, 10_000))
        yield Row(f"EL on 10,000 {shape} rows, B=499", large, "1,000 rows", small, at_most=15)
    memory = peak_megabytes(
        "from gsympoint_py import gsym_point\n"
        "from parity_checks.benchmark.gsympoint import simulated\n"
        "gsym_point('EL', None, *simulated(10_000, True), 0, seed=True, progress=False)"
    )
    yield Row("EL on 10,000 rows, peak memory", memory, "1 GB", 1024, at_most=1, unit="MB")
