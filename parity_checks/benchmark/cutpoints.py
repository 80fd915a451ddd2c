"""Youden's index with the AUC's interval, from 10,000 to 10,000,000 distinct values."""

import importlib.util
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from optimalcutpoints_py import optimal_cutpoints
from parity_checks.benchmark.timing import Row, in_turns, peak_megabytes, r_seconds, seconds
from parity_checks.cutpoints.cases import R_METHODS

_CUTPOINTR = """cutpointr(data, x, status, direction = ">=", pos_class = 1, neg_class = 0,
                          method = maximize_metric, metric = youden, silent = TRUE)"""


def sample(n: int) -> pd.DataFrame:
    rng = np.random.default_rng(n)
    status = rng.integers(2, size=n)
    return pd.DataFrame({"x": rng.normal(size=n) + status, "status": status})


def _ours(data: pd.DataFrame, repeats: int, methods: object = "Youden") -> float:
    return seconds(lambda: optimal_cutpoints("x", "status", 0, methods, data), repeats)


def _roc_curve(data: pd.DataFrame) -> float | None:
    if not importlib.util.find_spec("sklearn"):
        return None
    from sklearn.metrics import roc_curve

    return seconds(lambda: roc_curve(data.status, data.x), 2)


def run() -> Iterator[Row]:
    data = sample(10_000)
    code = 'optimal.cutpoints("x", "status", 0, "Youden", data)'
    theirs = r_seconds("OptimalCutpoints", code, data=data)
    yield Row("Youden and AUC, 10,000 rows", _ours(data, 50), "OptimalCutpoints", theirs, 1000)

    data, task = sample(1_000_000), "Youden and AUC, 1,000,000 rows"
    youden = partial(_ours, data, 2)
    ours, theirs = in_turns(youden, lambda: r_seconds("cutpointr", _CUTPOINTR, 2, data=data))
    yield Row(task, ours, "cutpointr", theirs, 3)
    ours, theirs = in_turns(youden, lambda: _roc_curve(data))
    yield Row(task, ours, "scikit-learn's roc_curve", theirs, 1)
    every, alone = in_turns(partial(_ours, data, 2, R_METHODS), youden)
    yield Row("all 34 methods, 1,000,000 rows", every, "Youden alone", alone, at_most=34)

    task = "Youden and AUC, 10,000,000 rows"
    large, small = in_turns(partial(_ours, sample(10_000_000), 2), youden)
    yield Row(task, large, "1,000,000 rows", small, at_most=15)
    peak = peak_megabytes(f"from {__name__} import _ours, sample; _ours(sample(10_000_000), 1)")
    yield Row(f"{task}: peak memory, with the data", peak, "the limit", 2000, at_most=1, unit="MB")
