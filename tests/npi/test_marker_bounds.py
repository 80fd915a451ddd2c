"""One marker, against Theorem 1's intervals listed one by one."""

import pickle
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimalcutpoints_py import DataWarning, InputError, npi

INF = np.inf
samples = st.lists(st.integers(0, 8), min_size=1, max_size=8)
limit_pairs = st.sampled_from([None, (2, 6), (2.5, 5.5), (3, None), (None, 4), (3.2, 3.7)])
quiet = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")


def intervals(values, limits):
    """The n + 1 equally likely ranges of the next value. A limit itself counts as detected."""
    low, high = limits or (None, None)
    low, high = -INF if low is None else low, INF if high is None else high
    detected = sorted(v for v in values if low <= v <= high)
    return (
        list(pairwise([-INF, *detected, INF]))
        + [(-INF, low - 0.001) for v in values if v < low]
        + [(high + 0.001, INF) for v in values if v > high]
    )


def area(curve):
    x, y = curve.to_numpy().T
    return np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)


@quiet
@given(samples, samples, limit_pairs)
def test_auc_equals_enumeration_and_the_area_under_each_curve(healthy, diseased, limits):
    fit = npi.auc(healthy, diseased, limits)
    pairs = list(product(intervals(healthy, limits), intervals(diseased, limits)))
    assert fit.lower == pytest.approx(np.mean([h[1] < d[0] for h, d in pairs]))
    assert fit.upper == pytest.approx(np.mean([h[0] <= d[1] for h, d in pairs]))
    for which in ("lower", "empirical", "upper"):
        assert area(fit.curve(which)) == pytest.approx(getattr(fit, which), nan_ok=True)


@quiet
@given(samples, samples, limit_pairs)
def test_fractions_and_youden_equal_enumeration(healthy, diseased, limits):
    fit = npi.auc(healthy, diseased, limits)
    roc, lower_index = fit.roc, {}
    for cutoff, row in roc.iterrows():
        chance = {}
        for name, values in (("FPF", healthy), ("TPF", diseased)):
            ranges = intervals(values, limits)
            for bound, end in (("lower", 0), ("upper", 1)):
                chance[name, bound] = Fraction(sum(r[end] >= cutoff for r in ranges), len(ranges))
                assert row[f"{name}_{bound}"] == pytest.approx(float(chance[name, bound]))
        lower_index[cutoff] = chance["TPF", "lower"] - chance["FPF", "upper"]
        assert row.J_lower == pytest.approx(float(lower_index[cutoff]))
    best = [c for c, index in lower_index.items() if index == max(lower_index.values())]
    assert fit.cutoffs.tolist() == best
    assert np.allclose(fit.youden["upper"], roc.J_upper.max())


@quiet
@given(samples, samples, limit_pairs)
def test_bounds_enclose_the_empirical_values_of_the_complete_data(healthy, diseased, limits):
    complete, limited = npi.auc(healthy, diseased), npi.auc(healthy, diseased, limits)
    mann_whitney = np.mean([(h < d) + (h == d) / 2 for h, d in product(healthy, diseased)])
    assert complete.empirical == pytest.approx(mann_whitney)
    assert limited.lower <= complete.lower <= mann_whitney <= complete.upper <= limited.upper
    for measure in ("FPF", "TPF", "J"):
        lower, empirical, upper = complete.roc.filter(like=measure).to_numpy().T
        assert (lower <= empirical + 1e-12).all()
        assert (empirical <= upper + 1e-12).all()


@quiet
@given(samples, samples)
def test_direction_mirrors_the_marker_and_its_limits(healthy, diseased):
    rising = npi.auc(healthy, diseased, (2, 7))
    falling = npi.auc(-np.array(healthy), -np.array(diseased), (-7, -2), direction=">")
    assert (falling.lower, falling.upper) == (rising.lower, rising.upper)
    assert falling.cutoffs.tolist() == (-rising.cutoffs).tolist()
    assert falling.counts["above"].tolist() == rising.counts["below"].tolist()


def test_only_the_side_of_a_value_beyond_a_limit_matters():
    measured = npi.auc([0.2, 0.4, 2, 3, 12], [0.9, 2.5, 4, 11, 30], (1, 10))
    recoded = npi.auc([-INF, 0, 2, 3, INF], [0, 2.5, 4, 999, INF], (1, 10))
    pd.testing.assert_frame_equal(measured.roc, recoded.roc)
    pd.testing.assert_frame_equal(measured.to_frame(), recoded.to_frame())
    assert recoded.counts.to_numpy().tolist() == [[2, 2, 1], [1, 2, 2]]


def test_the_best_cutoff_may_lie_just_beyond_a_limit():
    fit = npi.auc([1, 2, 10], [11, 12, INF], (None, 10))
    assert 10 < fit.cutoffs.item() < 10 + 1e-12
    assert "just above the limit" in str(fit)
    assert np.isnan(fit.empirical)


def test_tied_optima_infinite_values_and_a_tiny_scale():
    assert npi.auc([1, 3], [2, 4]).cutoffs.tolist() == [2, 4]
    infinite = npi.auc([1, 2], [3, INF])
    assert (infinite.cutoffs.tolist(), infinite.empirical, infinite.lower) == ([3], 1, 4 / 9)
    assert npi.auc(np.array([1, 4]) * 1e-13, np.array([3.5, 8]) * 1e-13).empirical == 0.75


def test_imprecision_of_large_samples_depends_on_their_sizes_alone():
    healthy, diseased = np.random.default_rng(1).normal([[0], [1]], size=(2, 150_000))
    assert npi.auc(healthy, diseased).imprecision == pytest.approx(300_001 / 150_001**2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([3, 4], [1, 2]), 'direction=">"'),
        (([1, 1], [1, 1]), "tells no subjects apart"),
        (([1, 2], [3, 4], (5, 6)), "tells no subjects apart"),
        (([1, np.nan], [3, 4]), "Left out 1 of 2"),
    ],
)
def test_doubtful_data_warn_and_still_report(arguments, message):
    with pytest.warns(DataWarning, match=message):
        fit = npi.auc(*arguments)
    assert "AUC" in str(fit)
    assert fit.plot().get_legend() is not None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], [1]), "healthy has no values"),
        (("marker", "status"), "data= is required"),
        ((["<0.5", 1], [2]), "row 0: '<0.5'"),
        (([1], [2], 5), "pair"),
        (([1], [2], (1, 2, 3)), "pair"),
        (([1], [2], (np.nan, 2)), "pair"),
        (([1], [2], ("1", 2)), "pair"),
        (([1], [2], (2, 2)), "must be below"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        npi.auc(*arguments)


def test_result_is_immutable_pickles_and_plots_its_curves():
    healthy = np.array([3.0, 1, 2])
    fit = npi.auc(healthy, [2.5, 4, 5], (1.5, None))
    assert healthy.tolist() == [3, 1, 2]
    before = str(fit)
    fit.cutoffs[:] = 0
    for frame in (fit.roc, fit.youden, fit.counts):
        frame.iloc[0, 0] = 0
    with pytest.raises(AttributeError):
        fit.lower = 1
    assert str(pickle.loads(pickle.dumps(fit))) == before
    assert "<table" in fit._repr_html_()
    drawn = {line.get_label().split(",")[0]: line.get_xydata() for line in fit.plot().lines}
    for label, which in {"Lower": "lower", "Detected only": "empirical", "Upper": "upper"}.items():
        np.testing.assert_array_equal(drawn[label], fit.curve(which))
