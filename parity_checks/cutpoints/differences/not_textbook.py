"""Where R's number is usable but not the textbook's. We follow it unless ``corrected``."""

from collections.abc import Callable
from typing import Any

from pytest import approx

from optimalcutpoints_py import optimal_cutpoints
from parity_checks.cutpoints.differences.entries import (
    ELAS,
    WOMEN,
    cutoffs_of,
    difference,
    groups,
    limits_of,
    one,
)


def _follows_r(value: Callable[..., Any], r: Any) -> None:
    """Assert R's value by default, and another, the textbook's, with corrected=True."""
    assert value() == approx(r["R"], rel=1e-9, nan_ok=True)
    assert value(corrected=True) == approx(r["textbook"], rel=1e-9, nan_ok=True)
    assert r["R"] != approx(r["textbook"], rel=1e-6)


@difference("""
    x <- one("Youden", women)
    list(R = c(limits(x, "PPV"), limits(x, "NPV")),
         textbook = c(binom.test(10, 14)$conf.int, binom.test(18, 23)$conf.int))
""")
def exact_pv_limits(r: Any) -> None:
    def both(**options: Any) -> list[float]:
        optimum = one("Youden", WOMEN, **options)
        return limits_of(optimum, "PPV") + limits_of(optimum, "NPV")

    _follows_r(both, r)


@difference('list(R = limits(one("MaxSe"), "Se"), textbook = binom.test(96, 96)$conf.int)')
def exact_limits_at_ends(r: Any) -> None:
    _follows_r(lambda **options: limits_of(one("MaxSe", **options), "Se"), r)


@difference("""list(R = limits(one("Youden", ci.SeSp = "Quadratic"), "Se"),
                    textbook = prop.test(66, 96, correct = TRUE)$conf.int)""")
def quadratic_correction(r: Any) -> None:
    _follows_r(lambda **options: limits_of(one("Youden", ci_SeSp="Quadratic", **options), "Se"), r)


@difference("""
    x <- one("MinPvalue")
    z <- sqrt(max(x$stat, na.rm = TRUE))
    low <- mean(elas$elas == min(elas$elas)); high <- mean(elas$elas < max(elas$elas))
    list(R = x$optimal.criterion, raw = x$minimum.pvalue,
         textbook = dnorm(z) * ((z - 1 / z) * (qlogis(high) - qlogis(low)) + 4 / z))
""")
def padjms_percentages(r: Any) -> None:
    assert r["R"] == r["raw"]
    _follows_r(lambda **options: [one("MinPvalue", **options).optimal_criterion], r)


@difference("""
    x <- one("MinPvalue", groups(rep(0:1, c(6, 3)), rep(0:1, c(3, 6))), adjusted.pvalue = "PALT5")
    list(R = x$optimal.criterion, raw = x$minimum.pvalue, textbook = 1)
""")
def altman_large_p(r: Any) -> None:
    def adjusted(**options: Any) -> list[float]:
        data = groups([0] * 6 + [1] * 3, [0] * 3 + [1] * 6)
        return [one("MinPvalue", data, adjusted_pvalue="PALT5", **options).optimal_criterion]

    assert r["raw"][0] > 0.1
    _follows_r(adjusted, r)


@difference("""
    x <- one("MinPvalue", groups(1:38, 39:40), adjusted.pvalue = "PALT10")
    list(R = x$optimal.criterion, textbook = 2 / choose(40, 2))
""")
def min_pvalue_small_group(r: Any) -> None:
    def adjusted(**options: Any) -> list[float]:
        data = groups(range(1, 39), [39, 40])
        return [one("MinPvalue", data, adjusted_pvalue="PALT10", **options).optimal_criterion]

    assert r["R"][0] < r["textbook"][0] / 10
    _follows_r(adjusted, r)


@difference("""
    at <- function(...) limits(suppressWarnings(optimal.cutpoints(
      "elas", "status", 0, "Youden", elas, pop.prev = 0.1, ci.fit = TRUE,
      control = control.cutpoints(...)))[[1]][[1]], "PPV")
    list(R = at(), textbook = at(ci.PV = "Transformed"))
""")
def pv_limits_prevalence(r: Any) -> None:
    def limits(**options: Any) -> list[float]:
        fit = optimal_cutpoints(
            "elas ~ status", 0, "Youden", ELAS, pop_prev=0.1, control=options, ci_fit=True
        )
        return limits_of(fit["Youden"]["Global"], "PPV")

    _follows_r(limits, r)


@difference("""
    data <- groups(c(1, 1, 2), c(2, 2, 2, 3))
    list(R = one("MinValuePPV", data, valuePPV = 0.8)$optimal.cutoff$cutoff,
         textbook = one("MinValuePPV", data, valuePPV = 0.7999)$optimal.cutoff$cutoff)
""")
def pv_floor_rounding(r: Any) -> None:
    data = groups([1, 1, 2], [2, 2, 2, 3])
    _follows_r(lambda **options: cutoffs_of("MinValuePPV", data, valuePPV=0.8, **options), r)


@difference("""list(R = one("MeanPrev")$optimal.cutoff$cutoff,
                    textbook = elas$elas[which.min(abs(elas$elas - mean(elas$elas)))])""")
def mean_prev_distinct(r: Any) -> None:
    _follows_r(lambda **options: cutoffs_of("MeanPrev", **options), r)


@difference("""
    x <- one("Youden", groups(c(1, 2, 3, 6), c(5, 7, 8, 9)), ci.SeSp = "Wald",
             ci.DLR = "NotTransformed")
    R <- unname(c(x$measures.acc$AUC[3], limits(x, "Sp")[2], limits(x, "DLR.Positive")[1]))
    list(R = R, textbook = c(min(R[1], 1), min(R[2], 1), max(R[3], 0)))
""")
def unclipped_limits(r: Any) -> None:
    def three(**options: Any) -> list[float]:
        data = groups([1, 2, 3, 6], [5, 7, 8, 9])
        x = one("Youden", data, ci_SeSp="Wald", ci_DLR="NotTransformed", **options)
        return [x.measures_acc.AUC["ul"], limits_of(x, "Sp")[1], limits_of(x, "DLR_Positive")[0]]

    assert r["textbook"] == [1, 1, 0]
    _follows_r(three, r)


@difference("""
    R <- limits(one("Youden", groups(c(1, 2, 3, 6), c(5, 7, 8, 9)), ci.DLR = "GartNam"),
                "DLR.Positive")
    list(R = R, textbook = c(R[1], Inf))
""")
def gart_nam_unbounded(r: Any) -> None:
    def limits(**options: Any) -> list[float]:
        data = groups([1, 2, 3, 6], [5, 7, 8, 9])
        return limits_of(one("Youden", data, ci_DLR="GartNam", **options), "DLR_Positive")

    assert r["R"][1] < 0 < r["R"][0]
    _follows_r(limits, r)


@difference("""list(R = limits(one("MaxSe", ci.DLR = "NotTransformed"), "DLR.Negative"),
                    textbook = limits(one("MaxSe"), "DLR.Negative"))""")
def zero_width_limits(r: Any) -> None:
    def limits(**options: Any) -> list[float]:
        return limits_of(one("MaxSe", ci_DLR="NotTransformed", **options), "DLR_Negative")

    assert r["R"] == [0, 0]
    _follows_r(limits, r)
