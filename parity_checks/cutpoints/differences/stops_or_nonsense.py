"""Where R stops or gives nonsense. We never follow it."""

import math
from typing import Any

import numpy as np
import pytest
from pytest import approx

from optimalcutpoints_py import InputError, control_cutpoints, optimal_cutpoints
from parity_checks.cutpoints.differences.entries import (
    ELAS,
    cutoffs_of,
    difference,
    fit_of,
    groups,
    limits_of,
    one,
)


@difference("""
    m <- one("Youden")$measures.acc
    list(error = failure(one("MaxNPVPPV")), due = m$cutoffs[which.max(pmin(m$PPV, m$NPV)[, 1])])
""")
def max_npv_ppv(r: Any) -> None:
    assert "missing value" in r["error"][0]
    assert cutoffs_of("MaxNPVPPV") == r["due"]


@difference("""list(
    R = one("MinPvalue", transform(elas, elas = -elas), direction = ">")$optimal.cutoff$cutoff,
    mirror = -one("MinPvalue")$optimal.cutoff$cutoff)""")
def min_pvalue_direction(r: Any) -> None:
    mirrored = ELAS.assign(elas=-ELAS.elas)
    assert r["R"] == [np.unique(mirrored.elas)[1]] != r["mirror"]
    assert cutoffs_of("MinPvalue", mirrored, ">") == r["mirror"]


@difference("""
    x <- one("MinPvalue", groups(1:100, 81:180))
    list(R = x$optimal.cutoff$cutoff, largest = x$measures.acc$cutoffs[which.max(x$stat)])
""")
def min_pvalue_ties(r: Any) -> None:
    assert r["R"] != r["largest"]
    assert cutoffs_of("MinPvalue", groups(range(1, 101), range(81, 181))) == r["largest"]


@difference("""one("MinPvalue", groups(rep(0:1, 5:4), rep(0:1, 4:5)),
                   adjusted.pvalue = "PALT5")$optimal.criterion""")
def min_pvalue_range(r: Any) -> None:
    data = groups([0] * 5 + [1] * 4, [0] * 4 + [1] * 5)
    assert r[0] < 0
    assert one("MinPvalue", data, adjusted_pvalue="PALT5").optimal_criterion == 1


@difference('one("MinPvalue", groups(1, 1:2))$optimal.criterion')
def min_pvalue_noise(r: Any) -> None:
    assert r[0] > 1e15
    assert one("MinPvalue", groups([1], [1, 2])).optimal_criterion == 1


@difference("""
    constant <- function(method) one(method, groups(c(2, 2), c(2, 2)))
    list(MinPvalue = failure(constant("MinPvalue")), ValueNPV = failure(constant("ValueNPV")),
         MeanPrev = length(constant("MeanPrev")$optimal.cutoff$cutoff),
         ObservedPrev = length(constant("ObservedPrev")$optimal.cutoff$cutoff),
         PROC01 = constant("PROC01")$optimal.criterion)
""")
def constant_marker(r: Any) -> None:
    data = groups([2, 2], [2, 2])
    for method in ("MinPvalue", "ValueNPV"):
        assert r[method] != [""]
        assert cutoffs_of(method, data) == []
    for method in ("MeanPrev", "ObservedPrev"):
        assert r[method] == [0]
        assert cutoffs_of(method, data) == [2]
    assert r["PROC01"] == [math.inf]
    assert one("PROC01", data).optimal_criterion is None


@difference("""sapply(c("Transformed", "NotTransformed", "GartNam"), simplify = FALSE,
                      function(method) limits(one("Youden", ci.PV = method), "NPV"))""")
def npv_limits_order(r: Any) -> None:
    for method, (lower, upper) in r.items():
        assert lower > upper
        assert limits_of(one("Youden", ci_PV=method), "NPV") == approx([upper, lower], rel=1e-9)


@difference("""list(R = one("ObservedPrev", groups(c(0.5, 2), c(5, 10)))$optimal.cutoff$cutoff,
    shifted = one("ObservedPrev", groups(c(2.5, 4), c(7, 12)))$optimal.cutoff$cutoff)""")
def observed_prev_range(r: Any) -> None:
    assert (r["R"], r["shifted"]) == ([0.5], [7])
    assert cutoffs_of("ObservedPrev", groups([0.5, 2], [5, 10])) == [5]


@difference("""
    cutoffs <- function(method, data) one(method, data)$optimal.cutoff$cutoff
    list(tiny = cutoffs("MeanPrev", groups(c(1, 4) * 1e-13, c(3.5, 8) * 1e-13)),
         plain = cutoffs("MeanPrev", groups(c(1, 4), c(3.5, 8))),
         infinite = cutoffs("MeanPrev", groups(1:2, c(3, Inf))))
""")
def prev_marker_scale(r: Any) -> None:
    assert (len(r["tiny"]), r["plain"], r["infinite"]) == (4, [4], [1, 2, 3])
    assert cutoffs_of("MeanPrev", groups([1e-13, 4e-13], [3.5e-13, 8e-13])) == [4e-13]
    with pytest.raises(InputError, match="needs finite"):
        one("MeanPrev", groups([1, 2], [3, math.inf]))


@difference("""sapply(c(Inf, 9), function(top)
                      one("Youden", groups(c(1, top), c(3, top)))$measures.acc$AUC[[1]])""")
def infinite_ties(r: Any) -> None:
    assert math.isnan(r[0])
    assert one("Youden", groups([1, math.inf], [3, math.inf])).measures_acc.AUC["AUC"] == r[1]


@difference('lapply(whole(c("Youden", "ROC01"))[1:2], names)')
def global_name(r: Any) -> None:
    assert r == {"Youden": ["Global"], "ROC01": None}
    assert [list(levels) for levels in fit_of(["Youden", "ROC01"]).values()] == [["Global"]] * 2


@difference('failure(print(whole("MinValueSpSe", valueSe = 0.99, valueSp = 0.99)))')
def empty_result(r: Any) -> None:
    assert r != [""]
    assert "MinValueSpSe\n1            -" in str(fit_of("MinValueSpSe", valueSe=0.99, valueSp=0.99))


@difference("""
    x <- one("Youden", groups(1:60, c(0.5, 0.7)), ci.PV = "AgrestiCoull")
    unname(x$measures.acc$PPV[-(1:2), 2])
""")
def rounding_noise(r: Any) -> None:
    def lower_limits(**options: Any) -> Any:
        data = groups(range(1, 61), [0.5, 0.7])
        return one("Youden", data, ci_PV="AgrestiCoull", **options).measures_acc.PPV["ll"][2:]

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
