"""The limits of model_cutpoints without covariates, in plain cases and in the tails."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from optimalcutpoints_py import (
    ApproximationWarning,
)
from tests.models.fitting import LIMITS, MODELS, fit, normal, row

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")


def test_a_rival_peak_is_named_and_the_limits_span_both():
    healthy = np.r_[normal(0, 0.5, 201), normal(4, 0.5, 200)]
    diseased = np.r_[normal(2, 0.5, 200), normal(6, 0.5, 200)]
    with pytest.warns(ApproximationWarning, match="another peak"):
        found = row(healthy, diseased, model="kernel", bandwidth=0.3, **LIMITS)
    assert_allclose(found.cutoff, 1, atol=0.01)
    assert found.cutoff_ll < 1 and 5 < found.cutoff_ul < 5.5


def test_an_optimum_at_the_edge_says_so_and_its_limit_is_open():
    healthy, diseased = normal(0, 1), normal(0.5, 1)
    with pytest.warns(ApproximationWarning) as caught:
        found = row(healthy, diseased, "MaxEfficiency", pop_prev=0.01, **LIMITS)
    assert (found.optimum, found.cutoff, found.cutoff_ul) == ("edge", diseased.max(), np.inf)
    assert "edge of the data" in str(caught[0].message)
    assert "worse" in str(caught[1].message) and "calling nobody" in str(caught[1].message)


@pytest.mark.parametrize("direction", ["<", ">"])
@pytest.mark.parametrize("pop_prev", [0.01, 0.99])
def test_the_measures_limits_hold_an_optimum_beyond_the_data(direction, pop_prev):
    sign, odds = 1 if direction == "<" else -1, pop_prev / (1 - pop_prev)
    options = LIMITS | {"pop_prev": pop_prev, "direction": direction}
    found = row(normal(0, 1), normal(sign, 1), "MaxEfficiency", **options)._asdict()
    best = 0.5 - np.log(odds)
    Se, Sp = special.ndtr(1 - best), special.ndtr(best)
    truth = {"Se": Se, "Sp": Sp, "DLR_Positive": Se / (1 - Sp), "DLR_Negative": (1 - Se) / Sp}
    for name, value in (truth | {"cutoff": sign * best}).items():
        assert found[f"{name}_ll"] <= value <= found[f"{name}_ul"], name
    assert found["Se_ul"] - found["Se_ll"] < 0.1 or found["Sp_ul"] - found["Sp_ll"] < 0.1


def test_a_wide_bandwidth_does_not_take_the_limits_off_the_truth():
    found = row(normal(0, 1, 500), normal(2, 1, 500), model="kernel", bandwidth=1, **LIMITS)
    assert found.AUC_ll < special.ndtr(np.sqrt(2)) < found.AUC_ul


def test_kernels_that_spill_over_the_other_group_are_warned_of_and_leave_the_limits_right():
    with pytest.warns(ApproximationWarning, match="kernels blur the groups"):
        found = row(np.exp(normal(0, 1)), np.exp(normal(2.8, 1.2)), model="kernel", **LIMITS)
    assert found.AUC_ll < special.ndtr(2.8 / np.hypot(1, 1.2)) < found.AUC_ul
    assert fit(normal(0, 1), normal(2, 1), model="kernel").notes == ()


@pytest.mark.parametrize("sign", [1, -1])
def test_resamples_do_not_bound_a_quantile_that_the_order_statistics_cannot(sign):
    # All 30 healthy fall below their 95th percentile in 21% of samples, and their 80th in 0.1%.
    groups = sign * normal(0, 1, 30), sign * normal(3, 1)
    options = LIMITS | {"direction": "<" if sign > 0 else ">"}
    for valueSp, is_open in ((0.95, True), (0.8, False)):
        found = row(*groups, "ValueSp", "kernel", control={"valueSp": valueSp}, **options)
        assert np.isinf([found.cutoff_ll, found.cutoff_ul][::sign]).tolist() == [False, is_open]


def test_separated_samples_do_not_prove_a_perfect_test():
    found = row(normal(0, 1, 30), normal(9, 1, 30), model="kernel", **LIMITS)
    assert_allclose([found.Se_ll, found.Sp_ll], 0.025 ** (1 / 30), atol=0.02)  # Clopper-Pearson
    assert np.isfinite([found.cutoff_ll, found.cutoff_ul]).all()


def test_the_size_of_an_outlier_hardly_moves_a_kernels_limits():
    near, far = (
        fit(normal(0, 1), np.r_[normal(2, 1), outlier], "ValueSe", "kernel", **LIMITS).to_frame()
        for outlier in (10, 1e4)
    )
    ends = ["cutoff_ll", "cutoff_ul", "Sp_ll", "Sp_ul", "AUC_ll", "AUC_ul"]
    assert_allclose(far[ends], near[ends], atol=0.05)


def test_pivots_give_the_exact_limits_of_a_normal_quantile():
    n, z = 12, special.ndtri(0.85)
    found = row(normal(0, 1, n), normal(3, 3), "ValueSp", **LIMITS | {"n_resamples": 20_000})
    exact = stats.nct.ppf([0.025, 0.975], n - 1, z * np.sqrt(n)) / np.sqrt(n)
    assert_allclose([found.cutoff_ll, found.cutoff_ul], exact, atol=0.03)


def test_limits_allow_for_the_estimated_power(skewed):
    # The power matters most far in a tail.
    options = LIMITS | {"n_resamples": 4000, "control": {"valueSp": 0.999}}
    found = fit(*skewed, "ValueSp", "box-cox", **options)
    known = row(*(special.boxcox(own, found.power) for own in skewed), "ValueSp", **options)
    ends = special.boxcox(found.to_frame().loc[0, ["cutoff_ll", "cutoff_ul"]].tolist(), found.power)
    assert 1.2 < np.ptp(ends) / (known.cutoff_ul - known.cutoff_ll) < 3


def test_only_the_samples_prevalence_widens_the_predictive_values():
    given, sample = (row(normal(0, 1), normal(1.5, 1), pop_prev=p, **LIMITS) for p in (0.5, None))
    assert sample.PPV_ul - sample.PPV_ll > 1.1 * (given.PPV_ul - given.PPV_ll)
    assert_allclose([sample.Se_ll, sample.Se_ul], [given.Se_ll, given.Se_ul], rtol=1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_limits_hold_a_useless_marker_while_the_aucs_do(model):
    weak = row(normal(10, 1), normal(10.3, 1), model=model, pop_prev=0.3, **LIMITS)
    assert weak.AUC_ll < 0.5
    assert weak.optimal_criterion_ll <= 0 and weak.DLR_Positive_ll <= 1 <= weak.DLR_Negative_ul
    assert weak.PPV_ll <= 0.3 + 1e-12
    assert row(normal(10, 1), normal(11, 1), model=model, **LIMITS).optimal_criterion_ll > 0.15


def test_resamples_depend_on_the_seed_and_not_on_the_workers():
    from joblib import parallel_backend

    groups, options = (normal(0, 1, 500), normal(1, 1, 500)), LIMITS | {"model": "kernel"}
    with parallel_backend("threading"):
        assert row(*groups, n_jobs=2, **options) == row(*groups, **options)
    assert row(*groups, **options | {"rng": 2}) != row(*groups, **options)
