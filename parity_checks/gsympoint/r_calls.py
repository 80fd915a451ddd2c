"""Run GsymPoint, and watch what its optimiser returns."""

from typing import Any

from parity_checks.gsympoint.cases import Case
from parity_checks.r_session import run_r

PACKAGES = ("GsymPoint", "Rsolnp")

# For the length of one call, GsymPoint's solnp is wrapped so that it notes every EL cutoff.
# With `refine`, Newton's method then finishes each of solnp's searches, on R's own objective.
_WATCHED_CALL = """
suppressMessages(library(GsymPoint))
watched <- function() {
  imports <- parent.env(asNamespace("GsymPoint"))
  use <- function(f) {
    unlockBinding("solnp", imports)
    assign("solnp", f, imports)
    lockBinding("solnp", imports)
  }
  on.exit({ use(Rsolnp::solnp); RNGkind(sample.kind = "Rejection") })
  cutoffs <- NULL
  use(function(pars, fun, ..., control) {
    is_power <- grepl("BoxCox", deparse(sys.call(-1)[[1]]))
    found <- Rsolnp::solnp(pars, fun, ..., control = control)
    if (refine) for (step in 1:3) {
      h <- if (is_power) 0.01 else 2e-4 * sd(table$x)
      f <- sapply(found$pars + h * (-2:2), fun, ...)
      found$pars <- found$pars - h * sum(f * c(1, -8, 0, 8, -1)) / sum(f * c(-1, 16, -30, 16, -1))
    }
    if (!is_power) cutoffs <<- c(cutoffs, signif(unname(found$pars), 11))
    found
  })
  RNGkind(sample.kind = sample_kind)
  if (seed_once) set.seed(value_seed)
  fit <- gsym.point(methods, table, "x", "status", 0, if (by_level) "level", CFN, CFP,
                    do.call(control.gsym.point, control), confidence_level,
                    seed = !seed_once, value.seed = value_seed)
  plain <- function(one) {
    one$optimal.result <- unname(do.call(rbind, one$optimal.result))
    Filter(Negate(is.null), one)
  }
  list(results = lapply(fit[methods], lapply, plain), cutoffs = cutoffs)
}
tryCatch(suppressWarnings(watched()), error = function(e) list(error = conditionMessage(e)))
"""


def run_in_r(case: Case, *, refine: bool = False, seed_once: bool = False) -> dict[str, Any]:
    """Return R's ``results`` by method and level, and the ``cutoffs`` that EL found.

    The cutoffs come level by level: the B resamples' and then the sample's. With `seed_once`
    the stream is seeded before the call, and runs on through its methods and levels. A call
    that R cannot finish gives only its ``error``.
    """
    control = dict(case.control)
    output: dict[str, Any] = run_r(
        _WATCHED_CALL,
        table=case.table(),
        methods=list(case.methods),
        by_level=case.by_level,
        CFN=case.CFN,
        CFP=case.CFP,
        sample_kind=control.pop("sample_kind", "Rejection"),
        control=control,
        confidence_level=case.confidence_level,
        value_seed=case.value_seed,
        refine=refine,
        seed_once=seed_once,
    )
    return output
