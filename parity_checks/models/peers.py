"""The samples, and what R's packages make of them. Each sample has ``y``, ``status`` and more."""

from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py import load_dataset
from parity_checks.models import populations as p
from parity_checks.r_session import run_r

Sample = dict[str, list[Any]]
#: The prevalence, and the costs of a false positive and of a false negative.
COSTS = [(0.5, 1.0, 1.0), (0.2, 1.0, 3.0), (0.6, 2.0, 1.0)]
AT = [0.25, 0.5, 0.75]  # values of x
_GROUPS = "groups <- split(data, data$status); h <- groups[[1]]$y; d <- groups[[2]]$y;"


def elas() -> Sample:
    data = load_dataset("elas")
    return {"y": data["elas"].tolist(), "status": data["status"].tolist()}


def pima() -> Sample:
    """Glucose, with x = age / 80 and obesity in the place of sex."""
    data = load_dataset("pima")
    columns = data["glu"], 1 * (data["type"] == "Yes"), data["age"] / 80, data["bmi"] > 30
    return {n: c.tolist() for n, c in zip(("y", "status", "x", "sex"), columns, strict=True)}


def seeded(seed: int, covariates: bool = False) -> Sample:
    rng = np.random.default_rng(seed)
    kinds = [p.NORMALS, p.UNEQUAL, p.SQUARES]
    if covariates:
        kinds = [p.with_covariates(spread=seed % 2, bend=0.7 * (seed % 3 > 0), log=True)]
    data = kinds[seed % len(kinds)].sample(rng.integers(60, 150, 2), rng)
    return data.round(6)[["y", "status", "x", "sex"][: 4 if covariates else 2]].to_dict("list")


def cutpointr(sample: Sample) -> dict[str, Any]:
    code = """
        youden <- function(method) method(data, "y", "status", 1, 0, ">=")$optimal_cutpoint
        fine <- function(y) KernSmooth::dpik(y, "stdev", gridsize = 20001L, truncate = FALSE)
        list(normal = youden(cutpointr::oc_youden_normal),
             kernel = youden(cutpointr::oc_youden_kernel),
             bandwidths = c(KernSmooth::dpik(h, "stdev"), KernSmooth::dpik(d, "stdev")),
             fine_bandwidths = c(fine(h), fine(d)))
    """
    return run_r(_GROUPS + code, data=pd.DataFrame(sample))


def threshold_roc(sample: Sample) -> list[list[float]]:
    """Return the binormal cutoff and its delta-method standard error, for each of `COSTS`."""
    code = """
        fit <- ThresholdROC::thres2(h, d, s[1], rbind(c(0, 0), s[2:3]), method = "unequal")
        c(fit$T$thres, fit$CI$se)
    """
    return [run_r(_GROUPS + code, data=pd.DataFrame(sample), s=costs) for costs in COSTS]


def regressions(sample: Sample) -> dict[str, Any]:
    """Fit each group by lm, by gls with a log-linear spread, and by gam with a P-spline."""
    code = """
        each <- function(f) unname(lapply(groups, f))
        likelihood <- function(power) (power - 1) * sum(log(data$y)) + sum(unlist(
            each(function(g) logLik(lm((y^power - 1) / power ~ x + sex, g)))))
        knots <- list(x = min(data$x) + diff(range(data$x)) * (-3:10) / 7 * (1 + 1e-12))
        list(
            lm = each(function(g) { f <- lm(y ~ x + sex, g); unname(c(coef(f), sigma(f))) }),
            slope = each(function(g) unname(coef(summary(lm(y ~ x, g)))[2, 1:2])),
            power = optimize(likelihood, c(-3, 3.1), maximum = TRUE, tol = 1e-9)$maximum,
            gls = each(function(g) {
                f <- nlme::gls(y ~ x + sex, g, weights = nlme::varExp(form = ~x))
                unname(c(coef(f), log(sigma(f)), coef(f$modelStruct$varStruct)))
            }),
            gam = each(function(g) {
                f <- mgcv::gam(y ~ s(x, bs = "ps", k = 10), data = g, knots = knots,
                               method = "REML", control = list(newton = list(conv.tol = 1e-11)))
                as.vector(predict(f, data.frame(x = at)))
            }))
    """
    return run_r(_GROUPS + code, data=pd.DataFrame(sample), at=AT)


def rocnreg(sample: Sample) -> dict[str, Any]:
    code = """
        suppressMessages(library(ROCnReg))
        new <- data.frame(x = at)
        fit <- cROC.sp(y ~ x, y ~ x, "status", 0, data, new, B = 0)
        adjusted <- function(law) unname(AROC.sp(y ~ x, "status", 0, data, law, B = 0)$AUC[1])
        cutoffs <- compute.threshold.cROC(fit, "FPF", FPF = 0.1, newdata = new)$thresholds
        list(AUC = fit$AUC[, 1], cutoffs = as.vector(unlist(cutoffs)),
             normal = adjusted("normal"), empirical = adjusted("empirical"))
    """
    return run_r(code, data=pd.DataFrame(sample), at=AT)
