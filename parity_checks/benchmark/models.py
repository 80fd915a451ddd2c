"""model_cutpoints beside ROCnReg or refits by lm, and its growth with the sample."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from optimalcutpoints_py import model_cutpoints
from parity_checks.benchmark.timing import Row, in_turns, r_seconds, seconds
from parity_checks.models.populations import LOGNORMALS, with_covariates
from parity_checks.r_session import r_has

_RESAMPLES = 500
# R does less than we do: it seeks no cutoff, and only predicts each group's mean from a refit.
_REFITS = f"""
    groups <- split(data, data$status)
    fits <- lapply(groups, function(group) lm(y ~ x, group))
    new <- data.frame(x = quantile(data$x, 1:3 / 4))
    for (resample in 1:{_RESAMPLES}) for (g in 1:2) {{
        group <- groups[[g]]
        group$y <- fitted(fits[[g]]) + sample(residuals(fits[[g]]), replace = TRUE)
        refit <- lm(y ~ x, group)
        c(predict(refit, new), sigma(refit))
    }}
"""
_ROCNREG = f"""
    new <- data.frame(x = quantile(data$x, 1:3 / 4))
    cROC.sp(y ~ x, y ~ x, "status", 0, data, new, est.cdf = errors, B = {_RESAMPLES})
"""


def _fit(data: Any, **options: Any) -> None:
    model_cutpoints("y", "status", 0, "Youden", data, **options)


def run() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    data = with_covariates().sample((500, 500), rng)
    options = {"model": "binormal", "covariates": "x", "ci_fit": True, "n_resamples": _RESAMPLES}
    peer, package, code = "ROCnReg's cROC.sp", "ROCnReg", _ROCNREG
    if not r_has(package):
        peer, package, code = "refits by lm", "stats", _REFITS
    for errors, draws in {"normal": "pivotal draws", "empirical": "resamples"}.items():
        ours, theirs = in_turns(
            partial(seconds, partial(_fit, data, errors=errors, **options)),
            partial(r_seconds, package, code, repeats=1, data=data, errors=errors),
            rounds=2,
        )
        task = f"a covariate, {errors} errors, {_RESAMPLES} {draws}, 1,000 rows"
        yield Row(task, ours, peer, theirs, at_least=20)
    large, larger = (LOGNORMALS.sample((n, n), rng) for n in (50_000, 500_000))
    for model in ("binormal", "box-cox", "kernel"):
        ours = seconds(partial(_fit, large, model=model), 3)
        yield Row(f"{model}, 100,000 rows", ours, "a second", 1.0, at_most=1)
        tenfold = seconds(partial(_fit, larger, model=model), 1)
        yield Row(f"{model}, 1,000,000 rows", tenfold, "100,000 rows", ours, at_most=15)
    ours = seconds(partial(_fit, large, covariates=["x", "sex"]), 3)
    yield Row("box-cox with two covariates, 100,000 rows", ours, "a second", 1.0, at_most=1)
