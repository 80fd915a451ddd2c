"""Each method against its definition in the paper, written out slowly."""

import warnings
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from optimalcutpoints_py import DataWarning, combine, three_class
from optimalcutpoints_py.combine.search import Objective

STAGE = np.repeat([0, 1, 2], [12, 16, 22])
MARKERS = np.random.default_rng(5).normal(size=(50, 3)) + np.outer(STAGE, [0.5, 1.4, 0.9])
MARKERS[STAGE == 1, 0] += 0.6  # means off a line, or weighting the overall mean would not matter
SICK = (STAGE == 2).astype(int)
VUS_METHODS = ["SSD1", "SSD2", "PSD1", "PSD2", "SW1", "SW2", "Min-Max", "Cum-Logistic"]
AUC_METHODS = ["Su-Liu", "Pepe-Thompson", "SW1", "SW2", "Min-Max", "Logistic"]
GRID = np.linspace(-1, 1, 21)


def fit(status, markers=MARKERS, **options):
    if status is SICK:
        return combine.max_auc(markers, status, 0, **options)
    return combine.max_vus(markers, status, [0, 1, 2], **options)


def trained(result):
    return result.auc if isinstance(result, combine.AucCombination) else result.vus


def share_in_order(scores, status):
    x, y, z = (scores[status == k] for k in range(3))
    if status is SICK:
        return np.mean(x[:, None] < y)
    return np.mean((x[:, None, None] < y[:, None]) & (y[:, None] < z))


def best_of_pair(first, second, status):
    """Return every best score of Pepe and Thompson's search, on terms of unit variance."""
    a, b = first / first.std(), second / second.std()
    scores = [s * c for w in GRID for c in (a + w * b, w * a + b) for s in (1, -1)]
    shares = np.array([share_in_order(score, status) for score in scores])
    return np.array(scores)[shares == shares.max()]


each_task = pytest.mark.parametrize("status", [SICK, STAGE], ids=["auc", "vus"])
each_method = pytest.mark.parametrize(
    ("status", "method"), [*((SICK, m) for m in AUC_METHODS), *((STAGE, m) for m in VUS_METHODS)]
)


@pytest.mark.parametrize("method", ["SSD1", "SSD2", "PSD1", "PSD2"])
def test_stochastic_distances_maximise_equations_7_and_8(method):
    def distance(weights):
        scores = MARKERS @ weights / np.linalg.norm(weights)
        means = np.array([scores[STAGE == k].mean() for k in range(3)])
        between = np.sum((means - (scores.mean() if method[-1] == "1" else means.mean())) ** 2)
        within = sum(scores[STAGE == k].var(ddof=1) for k in range(3))
        return between / within if method[0] == "S" else between - within

    best = minimize(lambda weights: -distance(weights), np.ones(3), tol=1e-9).x
    np.testing.assert_allclose(fit(STAGE, method=method).coefficients, best / best[0], rtol=1e-5)


def test_su_liu_is_its_closed_form():
    healthy, diseased = MARKERS[SICK == 0], MARKERS[SICK == 1]
    gap = diseased.mean(axis=0) - healthy.mean(axis=0)
    best = np.linalg.solve(np.cov(healthy.T) + np.cov(diseased.T), gap)
    np.testing.assert_allclose(fit(SICK, method="Su-Liu").coefficients, best / abs(best[0]))


@each_task
@pytest.mark.parametrize("method", ["SW1", "SW2"])
def test_stepwise_adds_markers_in_order_of_their_own_accuracy(status, method):
    columns = sorted(MARKERS.T, key=lambda m: share_in_order(m, status), reverse=method == "SW1")
    # The paper does not say which of several equally good pairs goes on to the next step.
    pairs = best_of_pair(*columns[:2], status)
    scores = np.vstack([best_of_pair(pair, columns[2], status) for pair in pairs])
    found = fit(status, method=method, n_grid=len(GRID)).score(MARKERS)
    assert np.corrcoef(found, scores)[0, 1:].max() == pytest.approx(1, abs=1e-12)


@each_task
def test_min_max_searches_over_the_extremes(status):
    high, low = MARKERS.max(axis=1), MARKERS.min(axis=1)
    found = fit(status, method="Min-Max", n_grid=len(GRID))
    best = best_of_pair(high, low, status)[0]
    assert trained(found) == pytest.approx(share_in_order(best, status))
    weights = found.coefficients
    np.testing.assert_allclose(found.score(MARKERS), weights["max"] * high + weights["min"] * low)


def test_pepe_thompson_searches_all_markers_at_once():
    faces = [w for w in product(GRID[::2], repeat=3) if np.abs(w).max() == 1]
    best = max(share_in_order(MARKERS / MARKERS.std(axis=0) @ w, SICK) for w in faces)
    assert fit(SICK, method="Pepe-Thompson", n_grid=11).auc == pytest.approx(best)


@each_method
def test_the_reported_accuracy_is_that_of_the_score(status, method):
    found = fit(status, method=method, n_grid=21)
    assert trained(found) == pytest.approx(share_in_order(found.score(MARKERS).to_numpy(), status))
    falling = fit(status, -MARKERS, method=method, n_grid=21)
    assert trained(falling) == pytest.approx(trained(found))


@each_method
def test_units_do_not_matter(status, method):
    options = {"method": method, "n_grid": 21, "standardize": method[:3] in ("PSD", "Min")}
    converted = MARKERS * [1e-13, 1, 1e6] + [0, 273, 0]
    before = fit(status, **options).score(MARKERS)
    after = fit(status, converted, **options).score(converted)
    assert before.corr(after) == pytest.approx(1, abs=1e-9)


def test_one_wild_value_does_not_hide_a_marker_from_the_search():
    wild = MARKERS.copy()
    wild[-1, 1] = 1e9
    assert fit(STAGE, wild).vus >= fit(STAGE).vus - 0.01


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")
@given(
    st.lists(st.integers(0, 12), min_size=7, max_size=7), st.sampled_from(["strict", "weighted"])
)
def test_the_bulk_count_agrees_with_the_single_one(values, ties):
    scores = np.array([values], dtype=float)
    classes = np.split(scores[0], [2, 5])
    expected = [three_class.vus(*classes, ties=ties, direction=d).estimate for d in "<>"]
    assert Objective([2, 3, 2], ties).both_ways(scores)[0].tolist() == pytest.approx(expected)
    auc = np.mean(np.sign(scores[0, 3:, None] - scores[0, :3]) + 1) / 2
    assert Objective([3, 4], ties).both_ways(scores)[0].tolist() == pytest.approx([auc, 1 - auc])


def test_many_rows_take_another_path_to_the_same_answer():
    many = combine.max_vus(
        np.repeat(MARKERS, 31, axis=0), np.repeat(STAGE, 31), [0, 1, 2], n_grid=9
    )
    np.testing.assert_allclose(many.coefficients, fit(STAGE, n_grid=9).coefficients)


def test_tied_scores_count_as_the_caller_chooses():
    coarse = (MARKERS > 1).astype(int)
    strict, weighted = (fit(STAGE, coarse, method="SSD1", ties=t) for t in ("strict", "weighted"))
    assert strict.vus == pytest.approx(share_in_order(strict.score(coarse).to_numpy(), STAGE))
    assert strict.vus < weighted.vus == three_class.vus(*weighted.class_scores).estimate
    assert f"{weighted.vus:.7g}" in str(strict)


def test_ties_that_matter_are_flagged_unless_the_caller_chose_a_rule():
    coarse = (MARKERS > 1).astype(int)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        strict = fit(STAGE, coarse, ties="strict")
    weighted = f"{three_class.vus(*strict.class_scores).estimate:.7g}"
    with pytest.warns(DataWarning, match=f"three_class.vus uses.*{weighted}"):
        default = fit(STAGE, coarse)
    assert (default.vus, default.ties) == (strict.vus, "strict")
    assert str(default).count(weighted) == 1


@pytest.mark.parametrize("method", ["SW1", "SW2", "Pepe-Thompson"])
def test_a_useful_binary_marker_gets_more_than_a_token_weight(method):
    # Every weight between 0 and that of the other marker orders the four patterns alike.
    coarse = (MARKERS[:, 1:] > 1.2).astype(int)
    weights = fit(SICK, coarse, method=method).coefficients
    assert 0.3 < weights.min() / weights.max() < 0.6


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")
def test_a_marker_that_adds_nothing_keeps_weight_zero():
    markers = np.column_stack([MARKERS[:, 0] + 50 * SICK, MARKERS[:, 1]])
    assert fit(SICK, markers).coefficients.tolist() == [1, 0]


@pytest.mark.parametrize(("status", "method"), [(SICK, "Logistic"), (STAGE, "Cum-Logistic")])
@pytest.mark.parametrize("value", [1e7, 1e12])
def test_a_far_value_on_the_right_side_leaves_the_regression_as_it_is(status, method, value):
    far = MARKERS.copy()
    far[-1, 1] = 1e3  # its likelihood is 1 to rounding from here on
    expected = fit(status, far, method=method).coefficients
    far[-1, 1] = value
    found = fit(status, far, method=method)
    assert found.converged
    np.testing.assert_allclose(found.coefficients, expected, rtol=1e-6)
