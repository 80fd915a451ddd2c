"""The list of entries, and the short calls that they make in R and here."""

from collections.abc import Callable
from typing import Any, NamedTuple

from optimalcutpoints_py import control_cutpoints, load_dataset, optimal_cutpoints
from parity_checks.r_session import run_r

_PRELUDE = """
    suppressMessages(library(OptimalCutpoints))
    whole <- function(methods, data = elas, ..., direction = "<", by = NULL, tag = 0)
      suppressMessages(suppressWarnings(optimal.cutpoints(
        "elas", "status", tag, methods, data, direction, by, control = control.cutpoints(...),
        ci.fit = TRUE)))
    one <- function(...) whole(...)[[1]][[1]]
    groups <- function(healthy, diseased) data.frame(
      elas = c(healthy, diseased), status = rep(0:1, c(length(healthy), length(diseased))))
    limits <- function(result, measure) unname(result$optimal.cutoff[[measure]][1, 2:3])
    failure <- function(value) tryCatch({ capture.output(value); "" }, error = conditionMessage)
    women <- elas[elas$gender == "Female", ]
"""
ELAS = load_dataset("elas")
WOMEN = ELAS[ELAS.gender == "Female"]


class Difference(NamedTuple):
    r_code: str
    check: Callable[[Any], None]


DIFFERENCES: dict[str, Difference] = {}


def difference(r_code: str) -> Callable[[Callable[[Any], None]], None]:
    """Register a check under its function's name, with hyphens."""

    def register(check: Callable[[Any], None]) -> None:
        DIFFERENCES[check.__name__.replace("_", "-")] = Difference(r_code, check)

    return register


def in_r(name: str) -> Any:
    """Run an entry's R code."""
    return run_r(_PRELUDE + DIFFERENCES[name].r_code, elas=ELAS)


def groups(healthy: Any, diseased: Any) -> dict[str, Any]:
    return {"elas": [*healthy, *diseased], "status": [0] * len(healthy) + [1] * len(diseased)}


def fit_of(methods: Any, data: Any = ELAS, direction: str = "<", **options: Any) -> Any:
    control = control_cutpoints(**options)
    return optimal_cutpoints(
        "elas", "status", 0, methods, data, direction, control=control, ci_fit=True
    )


def one(method: str, *arguments: Any, **options: Any) -> Any:
    """Return one method's result, as the prelude's function of this name does in R."""
    return fit_of(method, *arguments, **options)[method]["Global"]


def limits_of(optimum: Any, measure: str) -> list[float]:
    return list(getattr(optimum.optimal_cutoff, measure).iloc[0, 1:])


def cutoffs_of(method: str, *arguments: Any, **options: Any) -> list[float]:
    return list(one(method, *arguments, **options).optimal_cutoff.cutoff)
