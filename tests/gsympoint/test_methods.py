"""The array-level methods against their defining equations, solved by SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from gsympoint_py import GsymControl
from gsympoint_py.el.bootstrap import el_estimate, el_point
from gsympoint_py.el.likelihood_ratio import LikelihoodRatio
from gsympoint_py.el.operating_point import false_positive_rates
from gsympoint_py.gpq import binormal_point, gpq_estimate
from optimalcutpoints_py.core.box_cox import BoxCox, fit_box_cox
from optimalcutpoints_py.core.roots import solve_rising
from optimalcutpoints_py.core.shapiro_wilk import shapiro_wilk_pvalue
from parity_checks.gsympoint.definitions import kernel_cdf, likelihood_ratio

seeds, log_rhos = st.integers(0, 9999), st.floats(-1.2, 1.2)


def two_groups(seed, rows=1):
    rng = np.random.default_rng(seed)
    n0, n1 = rng.integers(15, 70, 2)
    groups = rng.normal(0, 1, (rows, n0)), rng.normal(1, 1.3, (rows, n1))
    shape = [np.asarray, np.exp, lambda x: np.round(3 * x)][seed % 3]
    return [np.sort(shape(group), axis=1) for group in groups]


@pytest.mark.parametrize(
    ("rho", "cutoff", "specificity"),
    [(1, 6.7813, 0.8257), (4, 6.9471, 0.9319), (0.25, 6.5933, 0.6220)],
)
def test_binormal_point_of_figures_4_2_to_4_4(rho, cutoff, specificity):
    # Equation 4.10 gives 6.78125 for rho = 1; the caption's 6.7816 is a grid value.
    z = binormal_point(np.array([0.75 / 0.5]), np.array([0.3 / 0.5]), rho)[0]
    assert (6.5 + 0.3 * z, special.ndtr(z)) == pytest.approx((cutoff, specificity), abs=1e-4)


@given(st.floats(-60, 60), st.floats(-4, 4), st.floats(-250, 250))
def test_binormal_point_balances_the_costs_far_into_the_tails(a, log_b, log_rho):
    b = 10**log_b

    def balance(z):
        return special.log_ndtr(b * z - a) - special.log_ndtr(-z) - log_rho

    z = binormal_point(np.array([a]), np.array([b]), np.exp(log_rho))[0]
    margin = 1e-8 * (1 + abs(z))
    assert balance(z - margin) <= 1e-12 and balance(z + margin) >= -1e-12


@given(seeds)
def test_box_cox_power_maximises_the_likelihood(seed):
    rng = np.random.default_rng(seed)
    groups = rng.gamma(3, size=25), 1 + rng.lognormal(size=rng.integers(2, 40))

    def deviance(power):
        return sum(
            len(g) / 2 * np.log(special.boxcox(g, power).var()) - (power - 1) * np.log(g).sum()
            for g in groups
        )

    best = optimize.minimize_scalar(deviance)
    assert fit_box_cox(*groups).power == pytest.approx(best.x, abs=1e-5)


@pytest.mark.parametrize("power", [-2, -1e-12, 0, 0.5, 3])
def test_box_cox_and_its_inverse(power):
    values, transform = np.array([0.3, 1.9, 2, 40]), BoxCox(power, 2)
    np.testing.assert_allclose(transform.apply(values), special.boxcox(values / 2, power))
    np.testing.assert_allclose(transform.undo(transform.apply(values)), values)


def test_box_cox_inverse_beyond_its_range():
    assert BoxCox(0.5, 1).undo(np.array([-2.0, -9])).tolist() == [0, 0]
    assert BoxCox(-0.5, 1).undo(np.array([2.0, 9])).tolist() == [np.inf, np.inf]


@pytest.mark.parametrize("n", [3, 4, 5, 6, 11, 12, 50])
def test_shapiro_wilk_agrees_with_scipy(n):
    normal = np.random.default_rng(n).normal(size=n)
    for values in (normal, np.exp(normal), np.arange(n) ** 2.0, np.arange(n) // (n - 1.0)):
        # The tolerance is for SciPy 1.11's single precision.
        assert shapiro_wilk_pvalue(values) == pytest.approx(stats.shapiro(values)[1], abs=1e-4)


def smoothed_roc(reference, placed):
    shrinkage = 0.25 * len(reference) ** (-1 / 3)
    placements = kernel_cdf(placed, reference, shrinkage * reference.std(ddof=1))
    return lambda x: 1 - kernel_cdf(1 - x, placements, shrinkage * placements.std(ddof=1))


@given(seeds, log_rhos)
def test_operating_point_is_step_1_of_the_thesis(seed, log_rho):
    (healthy,), (diseased,), rho = *two_groups(seed), 10**log_rho
    roc, inverse = smoothed_roc(healthy, diseased), smoothed_roc(diseased, healthy)
    ours = false_positive_rates(healthy[None], diseased[None], rho, 0.25, 0.25)[0]
    if roc(1) <= 1 - rho or inverse(0) >= 1 / rho:
        assert np.isnan(ours)
        return
    x = optimize.brentq(lambda x: roc(x) - (1 - rho * x), 0, 1)
    s = optimize.brentq(lambda s: inverse(s) - (1 - s) / rho, 0, 1)
    assert ours == pytest.approx((x + (1 - s) / rho) / 2, abs=1e-9)


@given(seeds, log_rhos)
def test_cutoff_is_the_local_minimum_beside_the_best_observation(seed, log_rho):
    rho, (healthy, diseased) = 10**log_rho, two_groups(seed, rows=3)
    # Any rate will do, and a poor one sets the two groups' quantiles far apart.
    rates = np.random.default_rng(seed).uniform(0.02, 0.9, 3) * min(1, 1 / rho)
    ratio = LikelihoodRatio(healthy, diseased, rates, rho, 0.25)
    for *row, start, cutoff in zip(
        healthy, diseased, rates, ratio.best_observations(), ratio.cutoffs(), strict=True
    ):
        pooled = np.concatenate(row[:2])
        at_start, left, at_cutoff, right = likelihood_ratio(
            np.array([start, cutoff - 1e-5, cutoff, cutoff + 1e-5]), *row, rho
        )
        assert at_start <= likelihood_ratio(pooled, *row, rho).min() + 1e-8
        assert at_cutoff <= min(left, right, at_start) + 1e-11
        assert not np.any((pooled - start) * (cutoff - pooled) > 0)


def test_el_point_is_the_estimate_without_its_limits():
    rng, control = np.random.default_rng(4), GsymControl(B=39)
    groups = rng.normal(50, 9, 30), rng.normal(60, 9, 25)
    estimate = el_estimate(*groups, 2, control, rng)
    assert el_point(*groups, 2, control) == (estimate.cutoff.value, estimate.specificity.value)


def test_root_finder_ends_on_steps_and_misleading_slopes():
    roots = np.array([0.3, 0.999, 1e-3])

    def step(rows, x):
        return np.sign(x - roots[rows]), np.array([0.0, -1.0, np.nan])[rows]

    found = solve_rising(step, np.zeros(3), np.ones(3), np.full(3, 0.5), 1e-12)
    np.testing.assert_allclose(found, roots, atol=2e-12)


@pytest.mark.parametrize(("estimate", "trials"), [(gpq_estimate, 300), (el_estimate, 60)])
@pytest.mark.slow
def test_intervals_from_a_numpy_generator_cover_at_about_their_level(estimate, trials):
    rng, control = np.random.default_rng(5), GsymControl(B=59, I=400)
    true_z = optimize.brentq(lambda z: special.ndtr((z - 1) / 2) - 0.5 * special.ndtr(-z), -5, 5)
    covered = 0
    for _ in range(trials):
        groups = rng.normal(0, 1, 40), rng.normal(1, 2, 30)
        cutoff = estimate(*groups, 0.5, control, rng, confidence_level=0.7).cutoff
        covered += cutoff.lower <= true_z <= cutoff.upper
    assert stats.binomtest(covered, trials, 0.7).pvalue > 0.01
