"""gam_cutpoints beside mgcv's fit of the same curve, which finds no thresholds."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from optimalcutpoints_py import load_dataset
from optimalcutpoints_py.gam import gam_cutpoints
from optimalcutpoints_py.gam.scenarios import SCENARIOS
from parity_checks.benchmark.timing import Row, r_seconds, seconds

_MGCV = 'gam(y ~ s(x, bs = "ps"), family = binomial)'
_RESAMPLES = 100


def _simulated(group_size: int) -> tuple[Any, Any]:
    groups = SCENARIOS["c"].draw(group_size, group_size, np.random.default_rng(0))
    return np.concatenate(groups), np.repeat([0, 1], group_size)


def _one_fit(name: str, x: Any, y: Any, repeats: int) -> Row:
    ours = seconds(lambda: gam_cutpoints(x, y, 0).intervals(), repeats)
    theirs = r_seconds("mgcv", _MGCV, repeats=repeats, x=x, y=y)
    return Row(f"curve and Youden's intervals, {name}", ours, "mgcv", theirs, at_least=1)


def _bootstrap(x: Any, y: Any) -> Row:
    fit = gam_cutpoints(x, y, 0)
    ours = seconds(lambda: fit.bootstrap_auc(_RESAMPLES, progress=False), repeats=2)
    refits = f"""
        for (resample in 1:{_RESAMPLES}) {{
            x <- c(sample(healthy, replace = TRUE), sample(diseased, replace = TRUE))
            {_MGCV}
        }}
    """
    theirs = r_seconds("mgcv", refits, repeats=2, healthy=x[y == 0], diseased=x[y == 1], y=y)
    return Row(f"{_RESAMPLES} bootstrap refits, {x.size} rows", ours, "mgcv", theirs, at_least=1)


def run() -> Iterator[Row]:
    infection = load_dataset("infection")
    yield _one_fit("150 rows", *_simulated(75), repeats=10)
    yield _one_fit("infection data", infection["gluc"], infection["inf"], repeats=10)
    yield _one_fit("100,000 distinct values", *_simulated(50_000), repeats=2)
    yield _bootstrap(*_simulated(75))
