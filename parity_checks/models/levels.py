"""How often the covariate test and the check of the fit reject at the 5% level."""

import numpy as np

from parity_checks.models import populations as p
from parity_checks.models.coverage import BOTH, EMPIRICAL, SPLINE, SPREAD, Case

_SKEWED = p.with_covariates(gain=0, errors=p.SKEWED)
CASES = [
    Case("linear", p.with_covariates(gain=0), "binormal", options=BOTH),
    Case("linear", p.with_covariates(gain=0), "binormal", (60, 15), BOTH),
    Case("log scale", p.with_covariates(gain=0, log=True), "box-cox", options=BOTH),
    Case("spread", p.with_covariates(gain=0), "binormal", options=BOTH | SPREAD),
    Case("spline", p.with_covariates(gain=0, bend=0.7), "binormal", options=BOTH | SPLINE),
    Case("skewed, empirical errors", _SKEWED, "binormal", options=BOTH | EMPIRICAL),
    Case("the same with spread", _SKEWED, "binormal", options=BOTH | EMPIRICAL | SPREAD),
    Case("x changes accuracy", p.with_covariates(gain=2), "binormal", options=BOTH),
]


def rejections(case: Case, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return the share of samples in which each test rejects."""
    outcomes = []
    for _ in range(trials):
        fit = case.fit(["ValueSp"], rng, ci_fit=False)
        outcomes.append([*(fit.accuracy_test["pvalue"] < 0.05), not fit.checks["passed"].all()])
    names = "x", "sex", "both", "misfit warning"
    return dict(zip(names, np.mean(outcomes, axis=0), strict=True))
