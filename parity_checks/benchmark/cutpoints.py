"""Youden's index with the AUC's interval, from 10,000 to 10,000,000 distinct values."""

import importlib.util
from collections.abc import Iterator

import numpy as np
import pandas as pd

from optimalcutpoints_py import optimal_cutpoints
from parity_checks.benchmark.timing import Row, peak_megabytes, r_seconds, seconds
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

    return seconds(lambda: roc_curve(data.status, data.x))


def run() -> Iterator[Row]:
    data = sample(10_000)
    code = 'optimal.cutpoints("x", "status", 0, "Youden", data)'
    theirs = r_seconds("OptimalCutpoints", code, data=data)
    yield Row("Youden and AUC, 10,000 rows", _ours(data, 50), "OptimalCutpoints", theirs, 1000)

    data, task = sample(1_000_000), "Youden and AUC, 1,000,000 rows"
    million = _ours(data, 10)
    yield Row(task, million, "cutpointr", r_seconds("cutpointr", _CUTPOINTR, data=data), 3)
    yield Row(task, million, "scikit-learn's roc_curve", _roc_curve(data), 1)
    every = _ours(data, 2, R_METHODS)
    yield Row("all 34 methods, 1,000,000 rows", every, "Youden alone", million, at_most=34)

    task = "Youden and AUC, 10,000,000 rows"
    yield Row(task, _ours(sample(10_000_000), 3), "1,000,000 rows", million, at_most=15)
    peak = peak_megabytes(f"from {__name__} import _ours, sample; _ours(sample(10_000_000), 1)")
    yield Row(f"{task}: peak memory, with the data", peak, "the limit", 2000, at_most=1, unit="MB")
