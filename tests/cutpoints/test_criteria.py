"""The criteria that R lacks, against exact arithmetic; and the equivalences of chapter 3."""

import math
from collections import namedtuple
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from optimalcutpoints_py import InputError, control_cutpoints, load_dataset, optimal_cutpoints
from optimalcutpoints_py.cutpoints.criteria import CRITERIA

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
groups = st.lists(st.integers(0, 9), min_size=1, max_size=12)
prevalences = st.sampled_from([None, Fraction(1, 10), Fraction(1, 2), Fraction(4, 5)])
costs = st.integers(1, 6)
Point = namedtuple("Point", "cutoff Se Sp p PPV NPV")
OPTIONS = {
    "rangeSe": (0.5, 0.75),
    "rangeSp": (0.25, 0.5),
    "alpha_F": 0.25,
    "CFP": 2,
    "CFN": 3,
    "UTP": 4,
    "UTN": 1,
    "UFP": -2,
    "UFN": -1,
    "Utest": -0.5,
}


def fitted(healthy, diseased, methods, direction="<", p=None, **options):
    fit = optimal_cutpoints(
        [*healthy, *diseased],
        [0] * len(healthy) + [1] * len(diseased),
        0,
        methods,
        direction=direction,
        pop_prev=None if p is None else float(p),
        control=control_cutpoints(**options),
    )
    return {method: levels["Global"] for method, levels in fit.items()}


def cutoffs(healthy, diseased, method, *arguments, **options):
    (optimum,) = fitted(healthy, diseased, method, *arguments, **options).values()
    return optimum.optimal_cutoff.cutoff.tolist()


def quotient(top, bottom):
    return top / bottom if bottom else math.inf if top else None


def points(healthy, diseased, direction, p):
    p = p or Fraction(len(diseased), len(healthy) + len(diseased))
    for cutoff in sorted({*healthy, *diseased}):
        Se, FPR = (
            Fraction(
                sum(x >= cutoff if direction == "<" else x <= cutoff for x in group), len(group)
            )
            for group in (diseased, healthy)
        )
        PPV = quotient(p * Se, p * Se + (1 - p) * FPR)
        NPV = quotient((1 - p) * (1 - FPR), (1 - p) * (1 - FPR) + p * (1 - Se))
        yield Point(cutoff, Se, 1 - FPR, p, PPV, NPV)


def information(x):
    joint = np.array([[x.p * x.Se, x.p * (1 - x.Se)], [(1 - x.p) * (1 - x.Sp), (1 - x.p) * x.Sp]])
    independent = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    terms = [a * math.log2(a / b) for a, b in zip(joint.flat, independent.flat, strict=True) if a]
    return round(sum(terms), 12)


def utility(x, Se=None, Sp=None):
    Se, Sp = (x.Se, x.Sp) if Se is None else (Se, Sp)
    return x.p * (4 * Se - (1 - Se)) + (1 - x.p) * (Sp - 2 * (1 - Sp))


def relative_utility(x):
    untested = max(utility(x, 1, 0), utility(x, 0, 1))
    return (utility(x) - Fraction(1, 2) - untested) / (utility(x, 1, 1) - untested)


def skill(x):
    loss = 3 * x.p * (1 - x.Se) + 2 * (1 - x.p) * (1 - x.Sp)
    naive = min(3 * x.p, 2 * (1 - x.p))
    return (naive - loss) / naive


def posterior(x):
    ratios = (x.PPV / x.p, (x.NPV or 0) / (1 - x.p))
    return min(ratios) if min(ratios) > 1 else None


# name: the criterion (None where a cutoff does not compete), its sign, and the tie breaker
DEFINITIONS = {
    "RangeSe": (lambda x: x.Sp if 0.5 <= x.Se <= 0.75 else None, 1, "Se"),
    "RangeSp": (lambda x: x.Se if 0.25 <= x.Sp <= 0.5 else None, 1, "Sp"),
    "MaxDLR.Positive": (lambda x: quotient(x.Se, 1 - x.Sp), 1, "Se"),
    "MinDLR.Negative": (lambda x: quotient(1 - x.Se, x.Sp), -1, "Sp"),
    "MaxPPV": (lambda x: x.PPV, 1, "Se"),
    "MaxNPV": (lambda x: x.NPV, 1, "Sp"),
    "PPVEqualSe": (lambda x: abs(x.PPV - x.Se) if x.Se else None, -1, "p"),
    "PR11": (lambda x: (1 - x.PPV) ** 2 + (1 - x.Se) ** 2, -1, "p"),
    "MaxFMeasure": (lambda x: 4 / (1 / x.PPV + 3 / x.Se) if x.Se else 0, 1, "p"),
    "PosteriorProbabilities": (posterior, 1, "p"),
    "MaxMutualInformation": (information, 1, "p"),
    "MaxExpectedUtility": (lambda x: utility(x) - Fraction(1, 2), 1, "p"),
    "MaxRelativeUtility": (relative_utility, 1, "p"),
    "MaxSkill": (skill, 1, "p"),
}


def test_every_further_criterion_has_a_reference():
    further = {name for name, criterion in CRITERIA.items() if not criterion.in_r}
    assert further == {*DEFINITIONS, "Median", "BinormalCB"}


@settings(max_examples=200)
@given(groups, groups, st.sampled_from("<>"), prevalences)
def test_further_criteria_match_brute_force(healthy, diseased, direction, p):
    results = fitted(healthy, diseased, [*DEFINITIONS, "Median"], direction, p, **OPTIONS)
    assert results["Median"].optimal_cutoff.cutoff == [np.median(healthy + diseased)]
    candidates = list(points(healthy, diseased, direction, p))
    for method, (value, sign, second) in DEFINITIONS.items():
        keys = {
            x.cutoff: (sign * value(x), getattr(x, second))
            for x in candidates
            if value(x) is not None
        }
        best = max(keys.values(), default=None)
        optimum = results[method]
        assert optimum.optimal_cutoff.cutoff.tolist() == [c for c in keys if keys[c] == best], (
            method
        )
        if best and not method.startswith("Range"):
            assert optimum.optimal_criterion == approx(sign * float(best[0]), abs=1e-9), method


@pytest.mark.parametrize(("sd", "ratio"), [(1, 1), (1, 3), (2, 0.8), (0.5, 1), (1 + 1e-9, 2)])
@pytest.mark.parametrize(("sign", "direction"), [(1, "<"), (-1, ">")])
def test_the_binormal_threshold_minimises_the_expected_cost(sd, ratio, sign, direction):
    scores = stats.zscore(np.random.default_rng(0).normal(size=30), ddof=1)
    healthy, diseased, p = 10 + 3 * scores, 15 + 3 * sd * scores, 0.3

    def cost(c):
        return p * stats.norm.cdf(c, 15, 3 * sd) + (1 - p) * ratio * stats.norm.sf(c, 10, 3)

    best = optimize.minimize_scalar(cost, bounds=(8, 19), options={"xatol": 1e-9}).x
    found = cutoffs(sign * healthy, sign * diseased, "BinormalCB", direction, p, costs_ratio=ratio)
    assert found == approx([sign * best], abs=1e-5)


def test_a_large_likelihood_ratio_keeps_its_exact_ties():
    healthy, diseased = [0] * 1997 + [1, 1, 2], [0] * 10 + [1] * 60 + [2] * 30
    assert cutoffs(healthy, diseased, "MaxDLR.Positive") == [1]  # 600 at both 1 and 2


def test_the_binormal_threshold_needs_no_order_of_the_means():
    (cutoff,) = cutoffs([-1, 0, 1], [-5.1, -0.1, 4.9], "BinormalCB")
    assert cutoff > 0
    assert stats.norm.pdf(cutoff, -0.1, 5) == approx(stats.norm.pdf(cutoff))


def test_the_binormal_threshold_is_empty_when_the_cost_has_no_minimum():
    assert cutoffs([-9, 0, 9], [0.9, 1, 1.1], "BinormalCB", p=0.001) == []
    assert cutoffs([1, 1, 1], [2, 3, 4], "BinormalCB") == []


@given(groups, groups, prevalences, costs, costs)
def test_the_cost_criteria_are_one_criterion(healthy, diseased, p, CFP, CFN):
    methods = ["CB", "MCT", "MaxSkill", "Youden", "MaxExpectedUtility", "MaxRelativeUtility"]
    options = {"costs_ratio": CFP / CFN, "CFP": CFP, "CFN": CFN, "generalized_Youden": True}
    utilities = {"UTP": 0, "UTN": 0, "UFP": -CFP, "UFN": -CFN}
    results = fitted(healthy, diseased, methods, "<", p, **options, **utilities)
    assert len({tuple(one.optimal_cutoff.cutoff) for one in results.values()}) == 1
    assert results["MaxSkill"].criterion == approx(results["MaxRelativeUtility"].criterion)


@given(groups, groups, prevalences)
def test_efficiency_and_youden_are_special_cases_of_cost(healthy, diseased, p):
    def by(method, p):
        return cutoffs(healthy, diseased, method, "<", p)

    assert by("MaxEfficiency", p) == by("CB", p) == by("MaxExpectedUtility", p)
    assert by("Youden", p) == by("MaxEfficiency", 0.5) == by("MaxKappa", 0.5)


@given(groups, groups, prevalences)
def test_predictive_values_rank_as_the_likelihood_ratios_do(healthy, diseased, p):
    for value, ratio in [("MaxPPV", "MaxDLR.Positive"), ("MaxNPV", "MinDLR.Negative")]:
        assert cutoffs(healthy, diseased, value, "<", p) == cutoffs(healthy, diseased, ratio)


@given(groups, groups)
def test_the_symmetry_point_maximises_both_measures(healthy, diseased):
    results = fitted(healthy, diseased, ["SpEqualSe", "MaxSpSe"])
    assume(results["SpEqualSe"].optimal_criterion < 1e-12)
    symmetric, both = (set(one.optimal_cutoff.cutoff) for one in results.values())
    assert symmetric <= both


@given(groups, groups)
def test_youden_index_is_the_kolmogorov_smirnov_statistic(healthy, diseased):
    statistic = stats.ks_2samp(healthy, diseased, "greater", "asymp").statistic
    assert fitted(healthy, diseased, "Youden")["Youden"].optimal_criterion == approx(
        statistic, abs=1e-9
    )


@given(groups, groups, prevalences)
def test_mirroring_or_bending_the_marker_moves_the_cutoffs_with_it(healthy, diseased, p):
    methods = [n for n, c in CRITERIA.items() if not c.needs_finite and n != "Median"]
    plain = fitted(healthy, diseased, methods, "<", p)
    bent = fitted(np.exp(-np.array(healthy)), np.exp(-np.array(diseased)), methods, ">", p)
    for method in methods:
        expected = np.exp(-plain[method].optimal_cutoff.cutoff[::-1])
        assert bent[method].optimal_cutoff.cutoff.tolist() == approx(expected.tolist()), method


def test_a_users_function_is_a_method():
    def concordance(c):
        return c.TP * c.TN / (c.n_healthy * c.n_diseased)

    methods = [concordance, lambda c: -(c.FP + 3 * c.FN), lambda c: c.Se / c.Se, "MaxProdSpSe"]
    fit = optimal_cutpoints("elas ~ status", 0, methods, load_dataset("elas"))
    assert fit.methods == ["concordance", "Custom", "Custom2", "MaxProdSpSe"]
    assert fit["concordance"]["Global"].criterion == approx(fit["MaxProdSpSe"]["Global"].criterion)
    assert fit["Custom"]["Global"].optimal_cutoff.cutoff.tolist() == [13, 21]  # R's MCT, CFN = 3


@pytest.mark.parametrize("function", [lambda c: 1.0, lambda c: c.Se[1:], lambda c: None])
def test_a_users_function_must_give_a_number_per_cutoff(function):
    with pytest.raises(InputError, match="one number per cutoff"):
        cutoffs([1, 2], [3, 4], function)
