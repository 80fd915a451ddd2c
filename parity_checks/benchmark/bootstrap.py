"""bootstrap_cutpoints beside cutpointr, and its memory as the resamples grow."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from optimalcutpoints_py import bootstrap_cutpoints, optimal_cutpoints
from parity_checks.benchmark.timing import Row, peak_megabytes, r_seconds, seconds

_STATUS = np.arange(1000) % 2
_MARKER = np.random.default_rng(0).normal(_STATUS)  # no ties, so every row is a candidate


def validate(n_resamples: int) -> Any:
    """Fit, resample and tabulate, as one call of cutpointr does."""
    fit = optimal_cutpoints(_MARKER, _STATUS, 0, "Youden")
    return bootstrap_cutpoints(fit, n_resamples).to_frame()


def run() -> Iterator[Row]:
    theirs = r_seconds(
        "cutpointr",
        """cutpointr::cutpointr(data.frame(x, y), x, y, pos_class = 1, direction = ">=",
                                metric = youden, boot_runs = 2000, boot_stratify = TRUE)""",
        repeats=1,
        x=_MARKER,
        y=_STATUS,
    )
    ours = seconds(lambda: validate(2000))
    yield Row("Youden, 2,000 resamples of 1,000 rows", ours, "cutpointr", theirs, at_least=100)
    few, many = (
        peak_megabytes(f"from parity_checks.benchmark.bootstrap import validate; validate({count})")
        for count in (2000, 200_000)
    )
    task = "200,000 resamples of 1,000 rows, peak memory"
    yield Row(task, many, "2,000 resamples", few, at_most=1.5, unit="MB")
