"""Pairs of markers, and what pROC says about them."""

from typing import Any

import numpy as np

from optimalcutpoints_py import load_dataset
from parity_checks.r_session import run_r

BANDS = [
    ("specificity", 0.8, 1.0),
    ("specificity", 0.9, 0.95),
    ("specificity", 0.0, 1.0),
    ("specificity", 0.25, 0.5),
    ("sensitivity", 0.9, 1.0),
    ("sensitivity", 0.333, 0.777),
    ("sensitivity", 0.0, 0.2),
]
ALTERNATIVES = ["two.sided", "greater", "less"]
_CURVES = """
    curve <- function(x, ...) pROC::roc(status, x, levels = 0:1, direction = direction, ...)
"""


def _pair(first: Any, second: Any, diseased: Any, direction: str = "<") -> dict[str, Any]:
    columns = {"first": first, "second": second, "status": diseased}
    lists = {name: np.asarray(values, dtype=float).tolist() for name, values in columns.items()}
    return lists | {"direction": direction}


def bundled_pairs() -> dict[str, dict[str, Any]]:
    pancreas, pima, infection = map(load_dataset, ("pancreas", "pima", "infection"))
    return {
        "pancreas": _pair(pancreas["ca199"], pancreas["ca125"], pancreas["status"]),
        "pima": _pair(pima["bmi"], pima["age"], pima["type"] == "Yes"),
        "infection": _pair(infection["linf"], -infection["gluc"], infection["inf"], ">"),
    }


def seeded_pair(seed: int) -> dict[str, Any]:
    """Draw small or unbalanced groups, with or without ties, in either direction."""
    rng = np.random.default_rng(seed)
    status = rng.permutation(np.repeat([0, 1], rng.choice([2, 3, 8, 20, 45, 100], size=2)))
    shifts = status[:, None] * rng.uniform(-0.5, 2.5, size=2)
    markers = shifts + rng.normal(size=(status.size, 1)) + rng.normal(size=(status.size, 2))
    direction = "<>"[seed % 2]
    markers = markers.round(seed % 3 * 2) * (1 if direction == "<" else -1)
    return _pair(*markers.T, status, direction)


def exact_output(pair: dict[str, Any], conf_level: float = 0.9) -> dict[str, Any]:
    """Return DeLong's tests and the partial areas, which involve no random numbers."""
    code = """suppressWarnings({
        a <- curve(first)
        b <- curve(second)
        tests <- lapply(alternatives, function(side)
            pROC::roc.test(a, b, method = "delong", alternative = side, conf.level = level))
        partial <- function(correct) mapply(function(focus, low, high)
            as.numeric(pROC::auc(a, partial.auc = c(low, high), partial.auc.focus = focus,
                                 partial.auc.correct = correct)), focus, low, high)
        list(z = tests[[1]]$statistic, p = sapply(tests, `[[`, "p.value"),
             limits = as.numeric(tests[[1]]$conf.int),
             areas = t(sapply(list(a, b), function(r) as.numeric(pROC::ci.auc(r, level)))),
             covariance = c(pROC::var(a), pROC::cov(a, b), pROC::var(b)),
             partial = partial(FALSE), standardized = partial(TRUE))
    })"""
    focus, low, high = zip(*BANDS, strict=True)
    options = {"alternatives": ALTERNATIVES, "level": conf_level}
    return dict(run_r(_CURVES + code, **pair, **options, focus=focus, low=low, high=high))


def bootstrap_output(
    pair: dict[str, Any], band: tuple[str, float, float], n_resamples: int, *, with_draws: bool
) -> dict[str, Any]:
    """Return the test of partial areas and the first's limits, and the resamples behind both."""
    code = """
        partial <- function(x) curve(x, partial.auc = ends, partial.auc.focus = focus)
        a <- partial(first)
        set.seed(1)
        test <- pROC::roc.test(a, partial(second), boot.n = B, progress = "none")
        set.seed(1)
        limits <- as.numeric(pROC::ci.auc(a, boot.n = B, progress = "none"))[-2]
        set.seed(1)
        times <- function(n) tabulate(sample.int(n, replace = TRUE), n)
        draws <- if (keep) t(replicate(B, c(times(sum(status == 0)), times(sum(status == 1)))))
        list(z = test$statistic, p = test$p.value, limits = limits, draws = draws)
    """
    options = {"focus": band[0], "ends": band[1:], "B": n_resamples, "keep": with_draws}
    return dict(run_r(_CURVES + code, **pair, **options))


def two_cohorts(seed: int) -> dict[str, Any]:
    """Return one marker in two cohorts: elas by gender for seed 0, else two seeded samples."""
    if seed == 0:
        elas = load_dataset("elas")
        columns = elas["elas"], elas["status"], elas["gender"] == "Male"
    else:
        pairs = seeded_pair(seed), seeded_pair(seed + 600)  # alike in direction and rounding
        marker, status = (np.concatenate([pair[k] for pair in pairs]) for k in ("first", "status"))
        columns = marker, status, np.arange(marker.size) >= len(pairs[0]["first"])
    lists = (np.asarray(values, dtype=float).tolist() for values in columns)
    return dict(zip(("x", "status", "cohort"), lists, strict=True), direction="<>"[seed % 2])


def unpaired_output(cohorts: dict[str, Any]) -> dict[str, Any]:
    """Return the unpaired tests, and the second cohort's accuracy at each value of the first."""
    code = """suppressWarnings({
        curve <- function(k) pROC::roc(status[cohort == k], x[cohort == k], levels = 0:1,
                                       direction = direction)
        a <- curve(0)
        b <- curve(1)
        tests <- lapply(alternatives, function(side)
            pROC::roc.test(a, b, method = "delong", paired = FALSE, alternative = side))
        cutoffs <- sort(unique(x[cohort == 0]))
        there <- pROC::coords(b, cutoffs, input = "threshold", transpose = FALSE)
        list(t = tests[[1]]$statistic, df = tests[[1]]$parameter,
             p = sapply(tests, `[[`, "p.value"), area = as.numeric(pROC::ci.auc(b)),
             variance = pROC::var(b), cutoffs = cutoffs, Se = there$sensitivity,
             Sp = there$specificity)
    })"""
    return dict(run_r(code, **cohorts, alternatives=ALTERNATIVES))
