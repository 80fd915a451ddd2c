"""Cohorts, and what R's maxstat, survival and timeROC say about them."""

from typing import Any

import numpy as np

from optimalcutpoints_py import load_dataset
from parity_checks.r_session import run_r

Columns = dict[str, list[float]]  # x, time and status: 0 censored, 1 the event, 2 competing


def pbc(marker: str = "bili", *, competing: bool = False) -> Columns:
    data = load_dataset("pbc").dropna(subset=marker)
    status = data["status"].map({0: 0, 2: 1, 1: 2 if competing else 0})
    return _columns(data[marker], data["time"], status)


def lung() -> Columns:
    """R's own copy, whose status is 1 or 2."""
    return dict(run_r("with(survival::lung, list(x = age, time = time, status = status))"))


def seeded_cohort(seed: int, *, competing: bool = False, tied_times: bool = True) -> Columns:
    """Draw a small or middling cohort, often with tied markers and times."""
    rng = np.random.default_rng(seed)
    n = rng.choice([25, 60, 150])
    x = rng.normal(size=n)
    ends = [rng.exponential(rng.choice([1.5, 6]), n), rng.exponential(np.exp(-x * (seed % 3) / 2))]
    ends = np.array([*ends, rng.exponential(3, n)] if competing else ends)
    time = ends.min(axis=0)
    if tied_times and seed % 2:
        time = np.ceil(time * 10)
    return _columns(x.round(seed % 5), time, ends.argmin(axis=0))


def _columns(*values: Any) -> Columns:
    lists = (np.asarray(each, dtype=float).tolist() for each in values)
    return dict(zip(("x", "time", "status"), lists, strict=True))


def maxstat(cohort: Columns, shares: tuple[float, float] = (0.1, 0.9)) -> dict[str, Any]:
    """Return maxstat's search, and coxph's log hazard ratio at its cutpoint."""
    code = """
        test <- function(method) maxstat::maxstat.test(
            survival::Surv(time, status) ~ x, data.frame(x, time, status), smethod = "LogRank",
            pmethod = method, minprop = shares[1], maxprop = shares[2])
        found <- test("Lau94")
        high <- x > found$estimate
        cox <- suppressWarnings(survival::coxph(survival::Surv(time, status) ~ high, eps = 1e-11))
        list(cutpoint = found$estimate, statistic = found$statistic, statistics = found$stats,
             Lau94 = found$p.value, Lau92 = test("Lau92")$p.value, log_ratio = coef(cox))
    """
    return dict(run_r(code, **cohort, shares=shares))


def permutation_pvalue(cohort: Columns, n_permutations: int) -> float:
    code = """
        set.seed(1)
        maxstat::maxstat.test(survival::Surv(time, status) ~ x, data.frame(x, time, status),
                              smethod = "LogRank", pmethod = "condMC", B = B)$p.value
    """
    return float(run_r(code, **cohort, B=n_permutations)[0])


def risks(cohort: Columns, horizons: list[float]) -> list[float]:
    """Return survfit's Aalen-Johansen risk of the event."""
    code = """
        fit <- survival::survfit(survival::Surv(time, factor(status, 0:2)) ~ 1)
        summary(fit, times = horizons)$pstate[, 2]
    """
    return list(run_r(code, **cohort, horizons=horizons))


def time_roc(cohort: Columns, horizons: list[float]) -> dict[str, Any]:
    """Return timeROC's AUCs and standard errors, and its measures at the median marker value.

    With competing events each is a pair of lists: against the event-free, and all non-cases.
    """
    code = """
        suppressMessages(library(survival))
        roc <- timeROC::timeROC(time, status, x, cause = 1, times = horizons, iid = TRUE)
        at <- timeROC::SeSpPPVNPV(median(x), time, status, x, cause = 1, times = horizons)
        if (any(status == 2)) {
            list(AUC = list(roc$AUC_1, roc$AUC_2), Se = at$TP, Sp = list(1 - at$FP_1, 1 - at$FP_2),
                 se = list(roc$inference$vect_sd_1, roc$inference$vect_sd_2))
        } else
            list(AUC = list(roc$AUC), Se = at$TP, Sp = list(1 - at$FP),
                 se = list(roc$inference$vect_sd_1))
    """
    found = dict(run_r(code, **cohort, horizons=horizons))
    # With tied times its standard errors depend on the order of the rows, so the ties are broken
    # for those, with events before censorings.
    time = np.array(cohort["time"])
    time[np.lexsort((np.equal(cohort["status"], 0), time))] += 1e-10 * np.arange(time.size)
    untied = run_r(code, **cohort | {"time": time}, horizons=horizons)
    return found | {"se": untied["se"], "se with ties": found["se"]}
