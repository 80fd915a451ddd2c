"""MinPvalue's p-values, against every permutation."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from optimalcutpoints_py import (
    ApproximationWarning,
    RCompatibilityWarning,
    load_dataset,
    optimal_cutpoints,
)
from optimalcutpoints_py.core.counts import count_decisions
from optimalcutpoints_py.cutpoints.permutation import permutation_pvalue

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
ELAS = load_dataset("elas")
groups = st.lists(st.integers(0, 9), min_size=1, max_size=6)


def min_pvalue(healthy, diseased, direction="<", **control):
    status = [0] * len(healthy) + [1] * len(diseased)
    fit = optimal_cutpoints(
        [*healthy, *diseased], status, 0, "MinPvalue", None, direction, control=control
    )
    return fit["MinPvalue"]["Global"]


def share_of_permutations(healthy, diseased):
    values = np.array(healthy + diseased)
    n, d = values.size, len(diseased)
    above = values[:, None] > np.unique(values)[:-1]
    m = above.sum(axis=0)
    found = above[np.array(list(itertools.combinations(range(n), d)))].sum(axis=1)
    largest = (np.maximum(abs(found * n - m * d) - n / 2, 0) ** 2 / (m * (n - m))).max(axis=1)
    return np.mean(largest >= largest[-1])  # the last permutation is the observed one


@given(groups, groups, st.integers(0, 5), st.sampled_from("<>"))
def test_the_permutation_pvalue_counts_every_permutation(healthy, diseased, shift, direction):
    diseased = [value + shift + 0.5 * (i == 0) for i, value in enumerate(diseased)]
    one = min_pvalue(healthy, diseased, direction, adjusted_pvalue="permutation")
    assert one.pvalue == approx(share_of_permutations(healthy, diseased), rel=1e-10)
    assert one.optimal_criterion == one.permutation_pvalue == one.pvalue


@given(groups, groups, st.sampled_from(["PADJMS", "PALT5", "PALT10"]))
def test_pvalue_is_valid_whatever_corrected_is(healthy, diseased, adjustment):
    as_r, textbook = (
        min_pvalue([*healthy, -1], diseased, adjusted_pvalue=adjustment, corrected=corrected)
        for corrected in (False, True)
    )
    assert 0 <= as_r.optimal_criterion <= 1
    assert as_r.permutation_pvalue <= as_r.pvalue == textbook.pvalue <= 1
    assert textbook.optimal_criterion == textbook.pvalue


def test_a_tiny_permutation_pvalue_keeps_its_digits():
    one = min_pvalue(range(300), range(300, 400))
    assert one.permutation_pvalue == approx(2 / math.comb(400, 100), rel=1e-9, abs=0)


def test_a_rare_disease_does_not_get_the_formulas_pvalue():
    # One of the two diseased has the highest value, which happens in 1 sample of 500.
    assert min_pvalue(range(998), [500.5, 1000]).pvalue > 1 / 500


@pytest.mark.parametrize(("n0", "n1", "grades"), [(500, 500, 1e9), (5000, 20, 1e9), (900, 300, 6)])
@pytest.mark.parametrize("statistic", [6, 18, 60])
def test_the_approximation_errs_on_the_safe_side(n0, n1, grades, statistic):
    rng = np.random.default_rng(1)
    counts = count_decisions(*(rng.integers(grades, size=n) * 1.0 for n in (n0, n1)))
    exact, rough = (permutation_pvalue(counts, statistic, cells) for cells in (1e9, 0))
    assert 0.98 * exact < rough < 2.1 * exact


def test_an_approximate_permutation_pvalue_says_so():
    table = [1, 2, 1, 2], [0, 0, 1, 1], 0, "MinPvalue"
    counts = [10**8 + 10**4, 10**8, 10**8, 10**8 + 10**4]
    with pytest.warns(ApproximationWarning, match="too large to count"):
        fit = optimal_cutpoints(*table, counts=counts, control={"adjusted_pvalue": "permutation"})
    one = fit["MinPvalue"]["Global"]
    assert one.minimum_pvalue <= one.pvalue < 2 * one.minimum_pvalue


def test_the_pvalue_shows_everywhere_and_the_warning_names_it():
    with pytest.warns(RCompatibilityWarning, match="overstates significance: report .* pvalue"):
        fit = optimal_cutpoints("elas ~ status", 0, ["Youden", "MinPvalue"], ELAS)
    one, frame = fit["MinPvalue"]["Global"], fit.to_frame()
    assert one.pvalue > 10 * one.optimal_criterion
    assert fit["Youden"]["Global"].pvalue is None
    assert frame.columns[-1] == "pvalue"
    assert frame.pvalue.tolist() == approx([np.nan, one.pvalue], nan_ok=True)
    for text in (str(fit), str(fit.summary()), fit._repr_html_(), repr(one)):
        assert f"{one.pvalue:.4g}" in text
