"""Inputs on which R hangs, crashes or misleads."""

import contextlib
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gsympoint_py import (
    ApproximationWarning,
    CutpointWarning,
    DataWarning,
    InputError,
    RCompatibilityWarning,
    gsym_point,
    load_dataset,
)

pytestmark = pytest.mark.filterwarnings("error::optimalcutpoints_py.CutpointWarning")
both_methods = pytest.mark.parametrize("method", ["GPQ", "EL"])


def groups(name):
    marker, status = load_dataset(name).iloc[:, :2].to_numpy(float).T
    return marker[status == 0], marker[status == 1]


MELANOMA, PROSTATE = groups("melanoma"), groups("prostate")
EXACT = {"corrected": True}


def run(method, healthy, diseased, control=(), **options):
    status = [0] * len(healthy) + [1] * len(diseased)
    control = ({"I": 200} if method == "GPQ" else {"B": 39}) | dict(control)
    marker = np.concatenate([healthy, diseased])
    fit = gsym_point(method, None, marker, status, 0, control=control, seed=True, **options)
    return fit[method]["Global"]


def table(*arguments, **options):
    return run(*arguments, **options).optimal_result.table


@contextlib.contextmanager
def warns(category, match):
    """Expect this warning, and allow others of the library beside it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CutpointWarning)
        yield
    assert any(w.category is category and match in str(w.message) for w in caught)


def test_el_names_the_gap_between_separated_groups():
    with pytest.raises(InputError, match="no value lies between 3 and 10,"):
        run("EL", [1, 2, 3], [10, 11, 13])
    with pytest.raises(InputError, match="no value lies between 3 and 10,"):
        run("EL", [10, 11, 13], [1, 2, 3], direction=">")


@pytest.mark.parametrize("CFN", [1, 5])
def test_gpq_puts_the_cutoff_between_far_separated_groups(CFN):
    healthy, diseased = MELANOMA[0], MELANOMA[1] + 1e4
    with pytest.warns(ApproximationWarning, match="of GPQ's specificity, GPQ's sensitivity has no"):
        cutoff, specificity, _ = table("GPQ", healthy, diseased, CFN=CFN)
    s0, s1 = healthy.std(ddof=1), diseased.std(ddof=1)
    # Equation 4.10; this far out the costs hardly move the point.
    assert cutoff[0] == pytest.approx((s1 * healthy.mean() + s0 * diseased.mean()) / (s0 + s1))
    assert specificity.tolist() == [1, 1, 1]


def test_groups_that_barely_touch_warn_of_the_redrawn_resamples():
    with warns(ApproximationWarning, "had to replace 93 of 132"):
        assert run("EL", [1, 2, 3, 4], [4, 5, 6, 7]).n_redrawn == 93


def test_redraws_are_bounded(monkeypatch):
    monkeypatch.setattr("gsympoint_py.el.bootstrap.DRAWS_PER_USABLE", 2)
    with pytest.raises(InputError, match=r"Only [\d,]+ of [\d,]+ bootstrap resamples"):
        run("EL", [1, 2, 3, 4], [4, 5, 6, 7], {"B": 10**6})


def test_a_curve_that_misses_the_line():
    with pytest.raises(InputError, match="does not cross the line"), warns(DataWarning, "AUC"):
        run("EL", *MELANOMA[::-1], CFN=20)


@pytest.mark.parametrize("shift", [40, 70])  # the smallest value becomes 0, or negative
def test_a_marker_neither_normal_nor_positive(shift):
    shifted = [group - shift for group in PROSTATE]
    with pytest.raises(InputError, match=f"needs positive values; the smallest is {40 - shift}"):
        run("GPQ", *shifted)
    auto = run("auto", *shifted, EXACT)
    assert (auto.method, auto.lambda_, auto.normality_transformed) == ("EL", None, None)
    expected = table("EL", *PROSTATE, EXACT) - [[shift], [0], [0]]
    np.testing.assert_allclose(auto.optimal_result.table, expected, atol=1e-8)


@pytest.mark.parametrize("method", ["GPQ", "EL", "auto"])
def test_one_subject_or_a_constant_group(method):
    with pytest.raises(InputError, match="only one diseased subject"):
        run(method, [1, 2, 3], [2])
    with pytest.raises(InputError, match="constant among the healthy: all 3 values are 2"):
        run(method, [2, 2, 2], [1, 2, 3])


def test_two_subjects_are_not_tested_for_normality():
    with warns(DataWarning, "only two subjects"):
        result = run("auto", [50, 70], PROSTATE[1])
    assert (result.method, result.pvalue_healthy, result.normality_transformed) == (
        "EL",
        None,
        "no",
    )
    assert "could not be confirmed" in result.summary().text


def test_more_than_5000_a_group():
    healthy, diseased = np.random.default_rng(0).normal([[0], [2]], size=(2, 5001))
    auto = run("auto", healthy, diseased)
    assert (auto.method, auto.pvalue_healthy) == ("EL", None)
    with pytest.warns(ApproximationWarning, match="was not tested"):
        gpq = table("GPQ", healthy, diseased)
    for found in (gpq, auto.optimal_result.table):
        np.testing.assert_allclose(found[:, 0], [1, 0.8413, 0.8413], atol=0.03)
    assert run("auto", healthy[:5000], diseased[:5000]).pvalue_healthy is not None


@both_methods
def test_heavy_ties(method):
    with warns(ApproximationWarning, "40 of 80 marker values are tied at 1"):
        cutoff, *_ = table(method, [1] * 30 + [2] * 10, [1] * 10 + [2] * 30)
    assert 1 < cutoff[0] < 2


def test_an_outlier_that_sets_els_bandwidth_warns():
    with pytest.warns(ApproximationWarning, match="more than the marker's interquartile range"):
        run("EL", np.append(MELANOMA[0], 9999), MELANOMA[1])


def test_an_el_estimate_outside_its_interval_warns_and_the_advice_works():
    healthy, diseased = np.exp(2 * np.random.default_rng(0).normal([[0], [1]], size=(2, 1000)))
    with pytest.warns(ApproximationWarning, match="outside its own interval"):
        run("EL", healthy, diseased)
    cutoff, *_ = table("EL", np.log(healthy), np.log(diseased))
    assert cutoff[1] < 1 < cutoff[2]


@both_methods
@pytest.mark.parametrize("rho", [1e-9, 1e-3, 1e3, 1e9])
def test_extreme_costs_stay_on_the_line(method, rho):
    with warns(ApproximationWarning, "extrapolated"):
        cutoff, specificity, sensitivity = table(method, *MELANOMA, CFP=rho)
    assert np.isfinite(cutoff).all() and ((cutoff > 0) == (rho > 1)).all()
    np.testing.assert_allclose(rho * (1 - specificity), 1 - sensitivity, rtol=1e-5)


def test_costs_beyond_what_el_can_resolve():
    with pytest.raises(InputError, match="use GPQ"), warns(ApproximationWarning, "extrapolated"):
        run("EL", *MELANOMA, CFN=1e200)
    with warns(ApproximationWarning, "extrapolated"):
        assert np.isfinite(table("GPQ", *MELANOMA, CFN=1e200)).all()


@pytest.mark.parametrize(("level", "needed"), [(0.95, 39), (0.99, 199), (0.9, 20), (0.5, 3)])
def test_too_small_a_B_names_the_smallest_that_works(level, needed):
    with pytest.raises(InputError, match=rf"control_gsym_point\(B={needed}\)"):
        run("EL", *MELANOMA, {"B": needed - 1}, confidence_level=level)
    assert np.isfinite(table("EL", *MELANOMA, {"B": needed}, confidence_level=level)).all()


def test_too_small_an_I_warns():
    with pytest.warns(ApproximationWarning, match="I=39 replicates do not reach the tails"):
        run("GPQ", *MELANOMA, {"I": 39})


@both_methods
@pytest.mark.parametrize("data", [MELANOMA, PROSTATE], ids=["normal", "Box-Cox"])
@pytest.mark.parametrize("unit", [1e-300, 1e-9, 1e9, 1e300])
def test_corrected_the_unit_does_not_matter(method, data, unit):
    scaled = table(method, *(unit * group for group in data), EXACT, CFN=2) / [[unit], [1], [1]]
    np.testing.assert_allclose(scaled, table(method, *data, EXACT, CFN=2), rtol=1e-8)


@both_methods
@pytest.mark.parametrize("data", [MELANOMA, PROSTATE], ids=["normal", "Box-Cox"])
@pytest.mark.parametrize("unit", [1e-300, 1e-9, 1e-4, 1e9, 1e300])
def test_by_default_any_unit_gives_the_exact_cutoff_or_a_warning(method, data, unit):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = table(method, *(unit * group for group in data), CFN=2) / [[unit], [1], [1]]
    exact, sd = table(method, *data, EXACT, CFN=2), np.concatenate(data).std()
    assert {w.category for w in caught} <= {RCompatibilityWarning}
    assert bool(caught) == (abs(found[0, 0] - exact[0, 0]) > 1e-3 * sd)
    np.testing.assert_allclose(found[0], exact[0], atol=0.3 * sd)
    np.testing.assert_allclose(found[1:], exact[1:], atol=1e-4)


@both_methods
def test_corrected_an_offset_of_1e9_does_not_matter(method):
    shifted = table(method, *(group + 1e9 for group in MELANOMA), EXACT) - [[1e9], [0], [0]]
    np.testing.assert_allclose(shifted, table(method, *MELANOMA, EXACT), atol=1e-6)


def test_box_cox_at_an_offset_of_1e9():
    # So far from zero the family is exp(k x), whatever the offset.
    near, far = (table("GPQ", *(group + at for group in PROSTATE))[0] - at for at in (1e7, 1e9))
    np.testing.assert_allclose(far, near, atol=1e-3)


@both_methods
def test_an_infinite_marker_names_its_row(method):
    with pytest.raises(InputError, match="infinite in row 3"):
        run(method, [1, 2], [3, np.inf])


def test_a_limit_beyond_the_box_cox_range_is_the_end_of_the_scale():
    with warns(ApproximationWarning, "reported as reaching inf"):
        cutoff, *_ = table("GPQ", *PROSTATE, CFP=300)
    assert 0 < cutoff[1] < cutoff[2] == np.inf


def test_a_cutoff_beyond_the_box_cox_range_has_its_own_warning():
    with warns(ApproximationWarning, "cutoff itself lies beyond"):
        cutoff, *_ = table("GPQ", *PROSTATE, CFP=1e5)
    assert cutoff[0] == np.inf


@both_methods
def test_a_reversed_marker_is_not_flipped(method):
    with warns(DataWarning, 'pass direction=">"'):
        result = run(method, *MELANOMA[::-1])
    assert result.direction == "<" and result.optimal_result.table[1, 0] < 0.5


def test_rs_reversal_after_box_cox_is_announced_and_can_be_turned_off():
    with warns(RCompatibilityWarning, "corrected=True"):
        as_r = run("GPQ", *PROSTATE[::-1], CFN=2)
    assert as_r.direction == ">"
    asked_for = table("GPQ", *PROSTATE[::-1], CFN=2, direction=">")
    np.testing.assert_array_equal(as_r.optimal_result.table, asked_for)
    with pytest.warns(DataWarning, match="other way"):
        corrected = run("GPQ", *PROSTATE[::-1], {"corrected": True}, CFN=2)
    assert corrected.direction == "<" and corrected.optimal_result.table[1, 0] < 0.5


values = st.one_of(
    st.integers(0, 4).map(float),
    st.floats(0.1, 10),
    st.floats(allow_nan=False, allow_infinity=False),
    st.sampled_from([1e-300, 1e-9, 1e9, 1e9 + 1e-6, 1e300]),
)
samples = st.lists(values, min_size=2, max_size=9)


@both_methods
@given(samples, samples, st.sampled_from([1, 0.3, 4, 1e-8, 1e8]), st.sampled_from("<>"))
@pytest.mark.slow
def test_any_sample_gives_an_answer_or_an_input_error(method, healthy, diseased, rho, direction):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CutpointWarning)
            found = table(method, healthy, diseased, CFP=rho, direction=direction)
    except InputError:
        return
    assert not np.isnan(found).any()
    assert (found[:, 1] <= found[:, 2]).all()
    assert ((found[1:] >= 0) & (found[1:] <= 1)).all()
