"""How often the covariate test and the check of the fit reject at the 5% level."""

from dataclasses import replace

import numpy as np

from parity_checks.models import populations as p
from parity_checks.models.coverage import BOTH, EMPIRICAL, SPLINE, SPREAD, Case

_SKEWED = p.with_covariates(gain=0, errors=p.SKEWED)
_APART = replace(p.with_covariates(gain=0), apart=0.35)
_BENT_APART = replace(p.with_covariates(gain=0, bend=0.7), apart=0.35)
CASES = [
    Case("linear", p.with_covariates(gain=0), "binormal", options=BOTH),
    Case("linear", p.with_covariates(gain=0), "binormal", (60, 15), BOTH),
    Case("log scale", p.with_covariates(gain=0, log=True), "box-cox", options=BOTH),
    Case("spread", p.with_covariates(gain=0), "binormal", options=BOTH | SPREAD),
    Case("spread", p.with_covariates(gain=0), "binormal", (60, 22), BOTH | SPREAD),
    Case("spread, spline", p.with_covariates(gain=0), "binormal", options=BOTH | SPREAD | SPLINE),
    Case("the same, x overlaps by half", _APART, "binormal", (80, 80), BOTH | SPREAD | SPLINE),
    Case("spline", p.with_covariates(gain=0, bend=0.7), "binormal", options=BOTH | SPLINE),
    Case("the same, x overlaps by half", _BENT_APART, "binormal", (3000, 3000), BOTH | SPLINE),
    Case("skewed, empirical", _SKEWED, "binormal", options=BOTH | EMPIRICAL),
    Case("the same with spread", _SKEWED, "binormal", options=BOTH | EMPIRICAL | SPREAD),
    Case("x changes accuracy", p.with_covariates(gain=2), "binormal", options=BOTH),
]


def rejections(case: Case, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return the share of samples in which each test rejects, among those that get it."""
    outcomes = []
    for _ in range(trials):
        fit = case.fit(["ValueSp"], rng, ci_fit=False)
        pvalues = fit.accuracy_test["pvalue"]
        rejects = (pvalues < 0.05).astype(float).where(pvalues.notna())
        outcomes.append([*rejects, pvalues.isna().any(), not fit.checks["passed"].all()])
    names = "x", "sex", "both", "withheld", "misfit"
    return dict(zip(names, np.nanmean(outcomes, axis=0), strict=True))
