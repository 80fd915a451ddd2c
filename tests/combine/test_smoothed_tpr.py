import numpy as np
import pytest
from scipy.optimize import approx_fprime, minimize
from scipy.special import ndtr

from optimalcutpoints_py import (
    ApproximationWarning,
    ConvergenceWarning,
    InputError,
    RCompatibilityWarning,
    combine,
    load_dataset,
)
from optimalcutpoints_py.combine.bianco_yohai import loss_slopes, mean_loss
from optimalcutpoints_py.combine.smooth_tpr import SmoothProblem

STATUS = np.repeat([0, 1], [120, 80])
MARKERS = np.random.default_rng(2).normal(size=(200, 3)) + np.outer(STATUS, [1, 0.6, -0.3])
MARKERS /= MARKERS.std(axis=0, ddof=1)
HEALTHY, DISEASED = MARKERS[STATUS == 0], MARKERS[STATUS == 1]


def fit(markers=MARKERS, **options):
    return combine.max_tpr(markers, STATUS, 0, **options)


def smoothed(rows, point, bandwidth):
    return ndtr((rows @ point[:-1] - point[-1]) / bandwidth).mean()


@pytest.mark.parametrize("direction", [[1, 0.5, -0.2], [-3, 2, 2]])
def test_the_analytic_gradient_matches_differences(direction):
    problem = SmoothProblem(HEALTHY, DISEASED, 0.1, 0.08)
    numeric = approx_fprime(direction, lambda d: problem.tpr_and_gradient(d)[0], 1e-7)
    np.testing.assert_allclose(problem.tpr_and_gradient(np.array(direction))[1], numeric, atol=1e-5)


def test_the_robust_loss_has_its_stated_slopes():
    margins = np.linspace(-12, 12, 41)
    np.testing.assert_allclose(loss_slopes(margins), approx_fprime(margins, mean_loss), atol=1e-7)


@pytest.mark.parametrize("fpr", [0.05, 0.3])
@pytest.mark.parametrize("nearest", [False, True])
def test_a_constrained_optimiser_cannot_improve_on_equation_1(fpr, nearest):
    found = fit(fpr=fpr, nearest=nearest)
    assert found.converged
    point, bandwidth = np.append(found.coefficients, found.direct_threshold), found.bandwidth
    bound = fpr + 1 / (2 * len(HEALTHY))
    assert np.linalg.norm(found.coefficients) == pytest.approx(1)
    assert smoothed(HEALTHY, point, bandwidth) == pytest.approx(bound) == found.smoothed_fpr
    assert smoothed(DISEASED, point, bandwidth) == pytest.approx(found.smoothed_tpr)
    best = minimize(
        lambda p: -smoothed(DISEASED, p, bandwidth),
        point + 0.003,
        method="SLSQP",
        tol=1e-12,
        constraints=[
            {"type": "eq", "fun": lambda p: p[:-1] @ p[:-1] - 1},
            {"type": "ineq", "fun": lambda p: bound - smoothed(HEALTHY, p, bandwidth)},
        ],
    )
    np.testing.assert_allclose(best.x, point, atol=1e-4)


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.RCompatibilityWarning")
def test_bandwidth_and_relaxation():
    spread = fit(method="rGLM").score(MARKERS).std()
    assert fit().bandwidth == pytest.approx(spread / 200**0.5)
    other = fit(bandwidth_exponent=1 / 3, relaxation=0)
    assert (other.bandwidth, other.smoothed_fpr) == pytest.approx((spread / 200 ** (1 / 3), 0.1))


def test_the_threshold_is_re_estimated_as_the_type_8_quantile():
    found = fit()
    ranked = np.sort(found.class_scores[0])
    position = 0.9 * (120 + 1 / 3) + 1 / 3
    assert found.threshold == pytest.approx(np.interp(position, np.arange(1, 121), ranked))
    positive = found.predict(MARKERS)
    assert positive[STATUS == 0].mean() == found.training_fpr == 0.1
    assert positive[STATUS == 1].mean() == found.training_tpr


def test_units_carry_over_to_the_coefficients_and_both_thresholds():
    units = np.array([1e-6, 1, 1e3])
    plain, converted = fit(), fit(MARKERS * units)
    factor = converted.threshold / plain.threshold
    np.testing.assert_allclose(converted.coefficients * units, factor * plain.coefficients, 1e-4)
    assert converted.direct_threshold == pytest.approx(factor * plain.direct_threshold, rel=1e-4)
    assert converted.bandwidth == pytest.approx(factor * plain.bandwidth, rel=1e-4)


def test_it_nears_the_true_optimum_where_logistic_regression_does_not():
    rng = np.random.default_rng(0)
    status, spread = np.repeat([0, 1], 3000), np.array([0.5, 3])
    markers = np.vstack([rng.normal(size=(3000, 2)), rng.normal([1, 0.3], spread, (3000, 2))])

    def true_tpr(weights):
        return ndtr((weights @ [1, 0.3] - 1.6449) / np.linalg.norm(weights * spread))

    best = max(true_tpr(np.array([np.cos(a), np.sin(a)])) for a in np.linspace(0, np.pi, 300))
    ours, logistic = (
        true_tpr(combine.max_tpr(markers, status, 0, fpr=0.05, method=m).coefficients.to_numpy())
        for m in ("sTPR", "GLM")
    )
    assert logistic + 0.1 < best - 0.01 < ours


def test_more_starts_are_seeded_and_find_a_higher_maximum():
    pima = load_dataset("pima").query("part == 'te'")
    arguments = (["npreg", "glu", "bp", "skin", "bmi", "ped", "age"], "type", "No", pima)
    first, second = (combine.max_tpr(*arguments, n_starts=12, rng=1) for _ in range(2))
    assert first.smoothed_tpr == second.smoothed_tpr > combine.max_tpr(*arguments).smoothed_tpr


@pytest.mark.parametrize("start", [-0.6, 0.1, 0.8, 1.5])
def test_the_nearest_maximum_is_reached_without_going_downhill(start):
    problem = SmoothProblem(HEALTHY[:, :2], DISEASED[:, :2], 0.1, 0.03)
    found = problem.climb_to_nearest(np.array([np.cos(start), np.sin(start)]), 500)
    angles = np.linspace(start, np.arctan2(*found.coefficients[::-1]), 60)
    path = [problem.tpr_and_gradient(np.array([np.cos(a), np.sin(a)]))[0] for a in angles]
    assert found.converged and np.diff(path).min() > 0


@pytest.mark.parametrize("nearest", [False, True])
def test_a_search_cut_short_says_so_and_is_still_feasible(nearest):
    with pytest.warns(ConvergenceWarning, match="smoothed TPR did not converge"):
        found = fit(max_iterations=1, nearest=nearest)
    assert not found.converged and "did not converge" in str(found)
    point = np.append(found.coefficients, found.direct_threshold)
    assert smoothed(HEALTHY, point, found.bandwidth) == pytest.approx(found.smoothed_fpr)


def test_the_robust_fit_resists_a_mislabelled_outlier():
    spoilt = MARKERS.copy()
    spoilt[0] = [20, -6, 0]
    clean = fit(method="GLM").coefficients
    robust, plain = (fit(spoilt, method=m, corrected=True).coefficients for m in ("rGLM", "GLM"))
    assert np.linalg.norm(robust - clean) < np.linalg.norm(plain - clean) / 10


def test_an_early_stop_as_in_r_is_flagged_and_can_be_corrected():
    units = np.array([1, 100, 1])
    with pytest.warns(RCompatibilityWarning, match="corrected=True"):
        fit(MARKERS * units + 20, method="rGLM")
    converted = fit(MARKERS * units + 20, method="rGLM", corrected=True).coefficients * units
    expected = fit(method="rGLM", corrected=True).coefficients
    np.testing.assert_allclose(converted / np.linalg.norm(converted), expected, atol=1e-5)


def test_a_robust_fit_that_fails_says_so():
    with pytest.warns(ConvergenceWarning, match="Bianco-Yohai regression did not converge"):
        assert not fit(MARKERS * 1e-13, method="rGLM").converged


def test_too_few_controls_for_the_rate():
    with pytest.warns(ApproximationWarning, match="120 healthy subjects cannot show"):
        fit(fpr=0.001)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fpr": 10}, "fpr must be"),
        ({"fpr": 0.999}, "bounds nothing"),
        ({"relaxation": -0.1}, "relaxation must be"),
        ({"n_starts": 0}, "n_starts must be"),
        ({"method": "stpr"}, "Did you mean 'sTPR'"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        fit(**options)


def test_a_search_that_lowers_the_true_rate_says_so_and_its_advice_helps():
    pancreas = load_dataset("pancreas")
    skewed, status = pancreas[["ca199", "ca125"]], pancreas["status"]
    with pytest.warns(ApproximationWarning, match=r"from 0\.722 at its start to 0\.600"):
        assert combine.max_tpr(skewed, status, 0).training_tpr == 0.6
    narrower = combine.max_tpr(skewed, status, 0, bandwidth_exponent=0.9)
    for mended in (narrower, combine.max_tpr(np.log(skewed), status, 0)):
        assert mended.training_tpr > 0.7 and mended.notes == ()
