"""Censored outcomes beside timeROC and maxstat, and their growth in time and memory."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from optimalcutpoints_py import logrank_cutpoint, survival_cutpoints
from parity_checks.benchmark.timing import Row, peak_megabytes, r_seconds, seconds
from parity_checks.survival.scenarios import Scenario


def cohort(n: int) -> Any:
    return Scenario("weak", n, "light").draw(np.random.default_rng(0))


def at_horizon(data: Any) -> Any:
    return survival_cutpoints("x", "time", "status", "Youden", data, horizon=0.6)


def permute(data: Any, n_permutations: int) -> Any:
    options = {"n_permutations": n_permutations, "n_resamples": 0, "n_jobs": 1}
    return logrank_cutpoint("x", "time", "status", data, pvalue="permutation", **options)


def run() -> Iterator[Row]:
    data = cohort(1000)
    code = "library(survival); timeROC(d$time, d$status, d$x, cause = 1, times = 0.6, iid = TRUE)"
    ours, theirs = seconds(lambda: at_horizon(data), 20), r_seconds("timeROC", code, 2, d=data)
    yield Row("AUC with standard error, 1,000 rows", ours, "timeROC", theirs, at_least=200)
    few, many = (seconds(lambda d=d: at_horizon(d), 2) for d in map(cohort, (10**5, 10**6)))
    yield Row("the same, a million rows", many, "100,000 rows", few, at_most=20)
    data = cohort(10_000)
    code = """maxstat.test(survival::Surv(time, status) ~ x, d, smethod = "LogRank",
                           pmethod = "condMC", B = 9999)"""
    ours, theirs = seconds(lambda: permute(data, 9999), 1), r_seconds("maxstat", code, 1, d=data)
    yield Row("9,999 permutations of 10,000 rows", ours, "maxstat", theirs, at_least=3)
    few, many = (
        peak_megabytes(f"from {__name__} import cohort, permute; permute(cohort(10_000), {count})")
        for count in (199, 19_999)
    )
    task = "19,999 permutations of 10,000 rows, peak memory"
    yield Row(task, many, "199 permutations", few, at_most=1.2, unit="MB")
