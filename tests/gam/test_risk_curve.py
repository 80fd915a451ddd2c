import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.special import expit

from optimalcutpoints_py.gam import basis
from optimalcutpoints_py.gam.curve import RiskCurve, fit_risk_curve
from optimalcutpoints_py.gam.logistic import PenalisedFit, Problem
from optimalcutpoints_py.gam.proportions import tally
from optimalcutpoints_py.gam.scenarios import CRITERIA, SCENARIOS

HEALTHY, DISEASED = SCENARIOS["c"].draw(120, 80, np.random.default_rng(0))
MARKER, STATUS = np.r_[HEALTHY, DISEASED], np.repeat([0, 1], [120, 80])


def b_splines(values):
    return basis.evaluate(np.eye(10), basis.to_positions(values, MARKER.min(), MARKER.max(), 10))


def fit_at(log_lambda, gamma=1.0):
    counted = tally(HEALTHY, DISEASED)
    roughness, rotation = basis.diagonal_penalty(10)
    design = (b_splines(counted.values) @ rotation).T
    problem = Problem(design, roughness, counted.subjects, counted.cases, gamma)
    return PenalisedFit(problem, log_lambda, np.zeros(10))


def test_fit_and_ubre_follow_their_definitions():
    design = b_splines(MARKER)
    differences = np.diff(np.eye(10), 2, axis=0)
    penalty = 2 * differences.T @ differences

    def deviance(beta):
        return 2 * np.sum(np.logaddexp(0, design @ beta) - STATUS * (design @ beta))

    beta = minimize(lambda b: deviance(b) + b @ penalty @ b, np.zeros(10), tol=1e-9).x
    risk = expit(design @ beta)
    information = design.T * (risk * (1 - risk)) @ design
    edf = np.linalg.solve(information + penalty, information).trace()
    ours = fit_at(np.log(2))
    np.testing.assert_allclose(basis.diagonal_penalty(10)[1] @ ours.coefficients, beta, atol=1e-4)
    assert ours.edf == pytest.approx(edf, abs=1e-4)
    assert ours.score == pytest.approx((deviance(beta) + 2 * edf) / MARKER.size - 1, abs=1e-6)


@pytest.mark.parametrize("log_lambda", [-4, 0, 5])
def test_derivatives_of_the_score_match_differences(log_lambda):
    step = 1e-2
    below, here, above = (fit_at(log_lambda + k * step, gamma=1.4) for k in (-1, 0, 1))
    slope = (above.score - below.score) / (2 * step)
    curvature = (above.score - 2 * here.score + below.score) / step**2
    assert here.score_derivatives() == pytest.approx((slope, curvature), rel=1e-3)


def test_chosen_smoothness_beats_a_grid():
    best = min(fit_at(log_lambda).score for log_lambda in np.arange(-4, 8, 0.1))
    assert best - 1e-4 < fit_risk_curve(HEALTHY, DISEASED).ubre < best + 1e-6


@pytest.mark.parametrize(("scale", "origin"), [(1e-13, 0), (1e200, 0), (-1, 0), (3, 1e6)])
def test_units_do_not_matter(scale, origin):
    moved = fit_risk_curve(HEALTHY * scale + origin, DISEASED * scale + origin)
    expected = fit_risk_curve(HEALTHY, DISEASED).risk(MARKER)
    np.testing.assert_allclose(moved.risk(MARKER * scale + origin), expected, atol=1e-4)


def test_swapping_the_groups_mirrors_the_risk():
    risks = [fit_risk_curve(*g).risk(MARKER) for g in ((HEALTHY, DISEASED), (DISEASED, HEALTHY))]
    np.testing.assert_allclose(risks[0], 1 - risks[1], atol=1e-8)


def test_a_large_unbalanced_sample_recovers_the_truth_at_one_half():
    model = SCENARIOS["b"]
    curve = fit_risk_curve(*model.draw(20_000, 5000, np.random.default_rng(1)), prevalence=0.5)
    grid = np.linspace(-1.5, 1.5, 31)
    np.testing.assert_allclose(curve.risk(grid), model.risk(grid), atol=0.03)
    (first, c1), (c2, last) = curve.intervals(0.5)
    assert (first, last) == (-np.inf, np.inf)
    assert (c1, c2) == pytest.approx(model.risk_point("Youden").boundaries, abs=0.05)


def curve_of(coefficients, values):
    return RiskCurve(values, np.array(coefficients, float), np.eye(10), 0, 10, 0, True)


@given(st.lists(st.integers(-30, 30), min_size=10, max_size=10), st.floats(0.05, 0.95))
def test_intervals_hold_just_the_values_that_reach_the_threshold(tenths, threshold):
    # With no subject inside the range, every interval has to be found from the spline alone.
    curve = curve_of(np.divide(tenths, 10), np.array([0.0, 1.0]))
    intervals, grid = curve.intervals(threshold), np.linspace(0, 1, 2001)
    inside = ((intervals[:, :1] <= grid) & (grid <= intervals[:, 1:])).any(axis=0)
    excess = curve.risk(grid) - threshold
    assert np.all((inside == (excess >= 0)) | (np.abs(excess) < 1e-10))
    assert np.all(intervals.ravel()[1:] >= intervals.ravel()[:-1])
    np.testing.assert_allclose(curve.risk(intervals[np.isfinite(intervals)]), threshold, atol=1e-9)


def test_a_narrow_peak_between_subjects_is_found():
    curve = curve_of([0, 0, 0, 1, 4, 2, 0, 0, 0, 0], np.array([0.0, 1.0]))
    peak = curve.risk(np.linspace(0, 1, 100_001)).max()
    ((lower, upper),) = curve.intervals(peak - 1e-8)
    assert 0 < upper - lower < 1e-3
    assert curve.intervals(peak + 1e-8).shape == (0, 2)


@pytest.mark.parametrize("name", SCENARIOS)
def test_true_values_match_a_large_draw(name):
    model = SCENARIOS[name]
    healthy, diseased = map(model.risk, model.draw(50_000, 50_000, np.random.default_rng(2)))
    assert model.risk_auc() == pytest.approx(np.mean(diseased > healthy), abs=0.008)
    for point in map(model.risk_point, CRITERIA):
        drawn = np.mean(diseased >= point.cutoff), np.mean(healthy < point.cutoff)
        assert (point.Se, point.Sp) == pytest.approx(drawn, abs=0.008)


def test_many_thresholds_at_once_give_the_intervals_of_each_alone():
    curve, rng = fit_risk_curve(HEALTHY, DISEASED), np.random.default_rng(3)
    thresholds = rng.permutation([0, 1, 0.5, 0.5, *rng.random(30), *curve.risk(MARKER[:10])])
    for threshold, intervals in zip(thresholds, curve.intervals_of_each(thresholds), strict=True):
        np.testing.assert_allclose(intervals, curve.intervals(threshold), rtol=0, atol=1e-12)
        inside = ((intervals[:, :1] <= MARKER) & (MARKER <= intervals[:, 1:])).any(axis=0)
        np.testing.assert_array_equal(inside, curve.risk(MARKER) >= threshold)
    assert curve.intervals_of_each(np.array([])) == []
