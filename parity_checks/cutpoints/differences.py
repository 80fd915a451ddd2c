"""Every deliberate difference from R's OptimalCutpoints, checked on both sides.

Each entry has R code and a check. The check gets that code's value and asserts what R does as
well as what we do, so an entry fails if either side changes. Textbook values come from R's
``stats`` package. docs/differences-from-r.md lists the same names.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pytest
from pytest import approx

from optimalcutpoints_py import InputError, control_cutpoints, load_dataset, optimal_cutpoints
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


def _groups(healthy: Any, diseased: Any) -> dict[str, Any]:
    return {"elas": [*healthy, *diseased], "status": [0] * len(healthy) + [1] * len(diseased)}


def _whole(methods: Any, data: Any = ELAS, direction: str = "<", **options: Any) -> Any:
    control = control_cutpoints(**options)
    return optimal_cutpoints(
        "elas", "status", 0, methods, data, direction, control=control, ci_fit=True
    )


def _one(method: str, *arguments: Any, **options: Any) -> Any:
    return _whole(method, *arguments, **options)[method]["Global"]


def _limits(optimum: Any, measure: str) -> list[float]:
    return list(getattr(optimum.optimal_cutoff, measure).iloc[0, 1:])


def _cutoffs(method: str, *arguments: Any, **options: Any) -> list[float]:
    return list(_one(method, *arguments, **options).optimal_cutoff.cutoff)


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
        optimum = _one("Youden", WOMEN, **options)
        return _limits(optimum, "PPV") + _limits(optimum, "NPV")

    _follows_r(both, r)


@difference('list(R = limits(one("MaxSe"), "Se"), textbook = binom.test(96, 96)$conf.int)')
def exact_limits_at_ends(r: Any) -> None:
    _follows_r(lambda **options: _limits(_one("MaxSe", **options), "Se"), r)


@difference("""list(R = limits(one("Youden", ci.SeSp = "Quadratic"), "Se"),
                    textbook = prop.test(66, 96, correct = TRUE)$conf.int)""")
def quadratic_correction(r: Any) -> None:
    _follows_r(lambda **options: _limits(_one("Youden", ci_SeSp="Quadratic", **options), "Se"), r)


@difference("""
    x <- one("MinPvalue")
    z <- sqrt(max(x$stat, na.rm = TRUE))
    low <- mean(elas$elas == min(elas$elas)); high <- mean(elas$elas < max(elas$elas))
    list(R = x$optimal.criterion, raw = x$minimum.pvalue,
         textbook = dnorm(z) * ((z - 1 / z) * (qlogis(high) - qlogis(low)) + 4 / z))
""")
def padjms_percentages(r: Any) -> None:
    assert r["R"] == r["raw"]
    _follows_r(lambda **options: [_one("MinPvalue", **options).optimal_criterion], r)


@difference("""
    x <- one("MinPvalue", groups(rep(0:1, c(6, 3)), rep(0:1, c(3, 6))), adjusted.pvalue = "PALT5")
    list(R = x$optimal.criterion, raw = x$minimum.pvalue, textbook = 1)
""")
def altman_large_p(r: Any) -> None:
    def adjusted(**options: Any) -> list[float]:
        data = _groups([0] * 6 + [1] * 3, [0] * 3 + [1] * 6)
        return [_one("MinPvalue", data, adjusted_pvalue="PALT5", **options).optimal_criterion]

    assert r["raw"][0] > 0.1
    _follows_r(adjusted, r)


@difference("""
    x <- one("MinPvalue", groups(1:38, 39:40), adjusted.pvalue = "PALT10")
    list(R = x$optimal.criterion, textbook = 2 / choose(40, 2))
""")
def min_pvalue_small_group(r: Any) -> None:
    def adjusted(**options: Any) -> list[float]:
        data = _groups(range(1, 39), [39, 40])
        return [_one("MinPvalue", data, adjusted_pvalue="PALT10", **options).optimal_criterion]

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
        return _limits(fit["Youden"]["Global"], "PPV")

    _follows_r(limits, r)


@difference("""
    data <- groups(c(1, 1, 2), c(2, 2, 2, 3))
    list(R = one("MinValuePPV", data, valuePPV = 0.8)$optimal.cutoff$cutoff,
         textbook = one("MinValuePPV", data, valuePPV = 0.7999)$optimal.cutoff$cutoff)
""")
def pv_floor_rounding(r: Any) -> None:
    data = _groups([1, 1, 2], [2, 2, 2, 3])
    _follows_r(lambda **options: _cutoffs("MinValuePPV", data, valuePPV=0.8, **options), r)


@difference("""list(R = one("MeanPrev")$optimal.cutoff$cutoff,
                    textbook = elas$elas[which.min(abs(elas$elas - mean(elas$elas)))])""")
def mean_prev_distinct(r: Any) -> None:
    _follows_r(lambda **options: _cutoffs("MeanPrev", **options), r)


@difference("""
    x <- one("Youden", groups(c(1, 2, 3, 6), c(5, 7, 8, 9)), ci.SeSp = "Wald",
             ci.DLR = "NotTransformed")
    R <- unname(c(x$measures.acc$AUC[3], limits(x, "Sp")[2], limits(x, "DLR.Positive")[1]))
    list(R = R, textbook = c(min(R[1], 1), min(R[2], 1), max(R[3], 0)))
""")
def unclipped_limits(r: Any) -> None:
    def three(**options: Any) -> list[float]:
        data = _groups([1, 2, 3, 6], [5, 7, 8, 9])
        x = _one("Youden", data, ci_SeSp="Wald", ci_DLR="NotTransformed", **options)
        return [x.measures_acc.AUC["ul"], _limits(x, "Sp")[1], _limits(x, "DLR_Positive")[0]]

    assert r["textbook"] == [1, 1, 0]
    _follows_r(three, r)


@difference("""
    R <- limits(one("Youden", groups(c(1, 2, 3, 6), c(5, 7, 8, 9)), ci.DLR = "GartNam"),
                "DLR.Positive")
    list(R = R, textbook = c(R[1], Inf))
""")
def gart_nam_unbounded(r: Any) -> None:
    def limits(**options: Any) -> list[float]:
        data = _groups([1, 2, 3, 6], [5, 7, 8, 9])
        return _limits(_one("Youden", data, ci_DLR="GartNam", **options), "DLR_Positive")

    assert r["R"][1] < 0 < r["R"][0]
    _follows_r(limits, r)


@difference("""list(R = limits(one("MaxSe", ci.DLR = "NotTransformed"), "DLR.Negative"),
                    textbook = limits(one("MaxSe"), "DLR.Negative"))""")
def zero_width_limits(r: Any) -> None:
    def limits(**options: Any) -> list[float]:
        return _limits(_one("MaxSe", ci_DLR="NotTransformed", **options), "DLR_Negative")

    assert r["R"] == [0, 0]
    _follows_r(limits, r)


@difference("""
    m <- one("Youden")$measures.acc
    list(error = failure(one("MaxNPVPPV")), due = m$cutoffs[which.max(pmin(m$PPV, m$NPV)[, 1])])
""")
def max_npv_ppv(r: Any) -> None:
    assert "missing value" in r["error"][0]
    assert _cutoffs("MaxNPVPPV") == r["due"]


@difference("""list(
    R = one("MinPvalue", transform(elas, elas = -elas), direction = ">")$optimal.cutoff$cutoff,
    mirror = -one("MinPvalue")$optimal.cutoff$cutoff)""")
def min_pvalue_direction(r: Any) -> None:
    mirrored = ELAS.assign(elas=-ELAS.elas)
    assert r["R"] == [np.unique(mirrored.elas)[1]] != r["mirror"]
    assert _cutoffs("MinPvalue", mirrored, ">") == r["mirror"]


@difference("""
    x <- one("MinPvalue", groups(1:100, 81:180))
    list(R = x$optimal.cutoff$cutoff, largest = x$measures.acc$cutoffs[which.max(x$stat)])
""")
def min_pvalue_ties(r: Any) -> None:
    assert r["R"] != r["largest"]
    assert _cutoffs("MinPvalue", _groups(range(1, 101), range(81, 181))) == r["largest"]


@difference("""one("MinPvalue", groups(rep(0:1, 5:4), rep(0:1, 4:5)),
                   adjusted.pvalue = "PALT5")$optimal.criterion""")
def min_pvalue_range(r: Any) -> None:
    data = _groups([0] * 5 + [1] * 4, [0] * 4 + [1] * 5)
    assert r[0] < 0
    assert _one("MinPvalue", data, adjusted_pvalue="PALT5").optimal_criterion == 1


@difference('one("MinPvalue", groups(1, 1:2))$optimal.criterion')
def min_pvalue_noise(r: Any) -> None:
    assert r[0] > 1e15
    assert _one("MinPvalue", _groups([1], [1, 2])).optimal_criterion == 1


@difference("""
    constant <- function(method) one(method, groups(c(2, 2), c(2, 2)))
    list(MinPvalue = failure(constant("MinPvalue")), ValueNPV = failure(constant("ValueNPV")),
         MeanPrev = length(constant("MeanPrev")$optimal.cutoff$cutoff),
         ObservedPrev = length(constant("ObservedPrev")$optimal.cutoff$cutoff),
         PROC01 = constant("PROC01")$optimal.criterion)
""")
def constant_marker(r: Any) -> None:
    data = _groups([2, 2], [2, 2])
    for method in ("MinPvalue", "ValueNPV"):
        assert r[method] != [""]
        assert _cutoffs(method, data) == []
    for method in ("MeanPrev", "ObservedPrev"):
        assert r[method] == [0]
        assert _cutoffs(method, data) == [2]
    assert r["PROC01"] == [math.inf]
    assert _one("PROC01", data).optimal_criterion is None


@difference("""sapply(c("Transformed", "NotTransformed", "GartNam"), simplify = FALSE,
                      function(method) limits(one("Youden", ci.PV = method), "NPV"))""")
def npv_limits_order(r: Any) -> None:
    for method, (lower, upper) in r.items():
        assert lower > upper
        assert _limits(_one("Youden", ci_PV=method), "NPV") == approx([upper, lower], rel=1e-9)


@difference("""list(R = one("ObservedPrev", groups(c(0.5, 2), c(5, 10)))$optimal.cutoff$cutoff,
    shifted = one("ObservedPrev", groups(c(2.5, 4), c(7, 12)))$optimal.cutoff$cutoff)""")
def observed_prev_range(r: Any) -> None:
    assert (r["R"], r["shifted"]) == ([0.5], [7])
    assert _cutoffs("ObservedPrev", _groups([0.5, 2], [5, 10])) == [5]


@difference("""
    cutoffs <- function(method, data) one(method, data)$optimal.cutoff$cutoff
    list(tiny = cutoffs("MeanPrev", groups(c(1, 4) * 1e-13, c(3.5, 8) * 1e-13)),
         plain = cutoffs("MeanPrev", groups(c(1, 4), c(3.5, 8))),
         infinite = cutoffs("MeanPrev", groups(1:2, c(3, Inf))))
""")
def prev_marker_scale(r: Any) -> None:
    assert (len(r["tiny"]), r["plain"], r["infinite"]) == (4, [4], [1, 2, 3])
    assert _cutoffs("MeanPrev", _groups([1e-13, 4e-13], [3.5e-13, 8e-13])) == [4e-13]
    with pytest.raises(InputError, match="needs finite"):
        _one("MeanPrev", _groups([1, 2], [3, math.inf]))


@difference("""sapply(c(Inf, 9), function(top)
                      one("Youden", groups(c(1, top), c(3, top)))$measures.acc$AUC[[1]])""")
def infinite_ties(r: Any) -> None:
    assert math.isnan(r[0])
    assert _one("Youden", _groups([1, math.inf], [3, math.inf])).measures_acc.AUC["AUC"] == r[1]


@difference('lapply(whole(c("Youden", "ROC01"))[1:2], names)')
def global_name(r: Any) -> None:
    assert r == {"Youden": ["Global"], "ROC01": None}
    assert [list(levels) for levels in _whole(["Youden", "ROC01"]).values()] == [["Global"]] * 2


@difference('failure(print(whole("MinValueSpSe", valueSe = 0.99, valueSp = 0.99)))')
def empty_result(r: Any) -> None:
    assert r != [""]
    assert "MinValueSpSe\n1            -" in str(_whole("MinValueSpSe", valueSe=0.99, valueSp=0.99))


@difference("""
    x <- one("Youden", groups(1:60, c(0.5, 0.7)), ci.PV = "AgrestiCoull")
    unname(x$measures.acc$PPV[-(1:2), 2])
""")
def rounding_noise(r: Any) -> None:
    def lower_limits(**options: Any) -> Any:
        data = _groups(range(1, 61), [0.5, 0.7])
        return _one("Youden", data, ci_PV="AgrestiCoull", **options).measures_acc.PPV["ll"][2:]

    assert 0 < np.abs(r).max() < 1e-15
    assert np.abs(lower_limits()).max() < 1e-15
    assert (lower_limits(corrected=True) == 0).all()


@difference("""list(tag = one("Youden", tag = "0")$optimal.cutoff$cutoff,
                    prefix = failure(one("Youden", ci.PV = "Quad")),
                    unknown = failure(optimal.cutpoints("elas", "status", 0, "Youden", elas,
                                                        prevalence = 0.1)))""")
def no_guessing(r: Any) -> None:
    assert r == {"tag": [37], "prefix": [""], "unknown": [""]}
    with pytest.raises(InputError, match="same type"):
        optimal_cutpoints("elas", "status", "0", "Youden", ELAS)
    with pytest.raises(InputError, match="Did you mean 'Quadratic'"):
        control_cutpoints(ci_PV="Quad")
    with pytest.raises(TypeError, match="no argument 'prevalence'"):
        optimal_cutpoints("elas", "status", 0, "Youden", ELAS, prevalence=0.1)
