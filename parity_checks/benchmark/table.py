"""A table of many markers beside cutpointr's, and its growth with the number of markers."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py import cutpoint_table
from parity_checks.benchmark.timing import Row, in_turns, r_seconds, seconds


def panel(n_markers: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    status = rng.integers(2, size=500)
    values = rng.normal(0.8 * status[:, None], size=(500, n_markers))
    return pd.DataFrame(values).add_prefix("m").assign(status=status)


def tabulate(data: pd.DataFrame) -> Any:
    return cutpoint_table(list(data.columns[:-1]), "status", 0, data).to_frame()


def run() -> Iterator[Row]:
    data = panel(300)
    code = """multi_cutpointr(d, class = status, pos_class = 1, direction = ">=", metric = youden,
                              silent = TRUE)"""
    ours, theirs = in_turns(
        lambda: seconds(partial(tabulate, data)), lambda: r_seconds("cutpointr", code, 1, d=data), 2
    )
    yield Row("300 markers of 500 rows", ours, "cutpointr", theirs, at_least=30)
    few, many = (seconds(partial(tabulate, panel(n)), 1) for n in (2000, 20_000))
    yield Row("20,000 markers", many, "2,000 markers", few, at_most=13)
