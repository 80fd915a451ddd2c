import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimalcutpoints_py import (
    ApproximationWarning,
    InputError,
    NoCutoffWarning,
    bootstrap_cutpoints,
    grey_zone,
    load_dataset,
    optimal_cutpoints,
)

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
PIMA = load_dataset("pima")
GROUP = st.lists(st.integers(0, 9), min_size=1, max_size=14)
FLOOR = st.sampled_from([0.3, 0.5, 0.8, 0.9, 1])


def glucose(**options):
    return grey_zone("glu ~ type", "No", PIMA, **{"n_resamples": 199, "rng": 1} | options)


def columns(healthy, diseased):
    return np.r_[healthy, diseased], np.repeat([0, 1], [len(healthy), len(diseased)])


@settings(max_examples=30)
@given(GROUP, GROUP, FLOOR, FLOOR, st.sampled_from("<>"))
def test_the_cutoffs_are_those_of_the_floors_and_predict_fills_the_table(h, d, Se, Sp, side):
    x, status = columns(h, d)
    zone = grey_zone(x, status, 0, Se=Se, Sp=Sp, direction=side, n_resamples=39, rng=1)
    control = {"valueSe": Se, "valueSp": Sp}
    fit = optimal_cutpoints(x, status, 0, ["MinValueSe", "MinValueSp"], None, side, control=control)
    due = [np.r_[fit[name]["Global"].optimal_cutoff.cutoff, np.nan][0] for name in fit]
    np.testing.assert_equal([zone.rule_out, zone.rule_in], due)
    np.testing.assert_equal([zone.lower, zone.upper], due if side == "<" else due[::-1])
    frame, predicted = zone.to_frame().set_index("zone"), zone.predict(x)
    for name, row in frame.iterrows():
        inside = (predicted == name).to_numpy()
        assert [row.healthy, row.diseased] == np.bincount(status[inside], minlength=2).tolist()
        assert row.share == pytest.approx(inside.mean())
        assert row.share_ll - 1e-12 <= row.share <= row.share_ul + 1e-12
        assert (name in zone.rules) >= inside.any()
        if inside.any():
            assert row.risk == pytest.approx(status[inside].mean())
            stated = pd.DataFrame({"X": x}).eval(zone.rules[name])
            assert stated.tolist() == inside.tolist()
    assert ("no grey zone" in str(zone)) != zone.has_zone


@settings(max_examples=30)
@given(GROUP, GROUP)
def test_floors_on_the_likelihood_ratios_against_brute_force(h, d):
    zone = grey_zone(*columns(h, d), 0, DLR_Negative=0.5, DLR_Positive=2, n_resamples=39, rng=1)
    out, within = [], []
    for c in sorted({*h, *d}):
        TP, FP = sum(x >= c for x in d), sum(x >= c for x in h)
        FN, TN = len(d) - TP, len(h) - FP
        if TN and 2 * FN * len(h) <= TN * len(d):
            out.append((TN, TP, c))
        if TP and TP * len(h) >= 2 * FP * len(d):
            within.append((TP, TN, c))
    due = [max(found)[-1] if found else np.nan for found in (out, within)]
    np.testing.assert_equal([zone.rule_out, zone.rule_in], due)
    assert zone.to_frame().share.sum() == pytest.approx(1)
    assert zone.predict(h + d).value_counts(sort=False).tolist() == list(
        zone.to_frame().eval("healthy + diseased")
    )


@pytest.mark.parametrize("floors", [{}, {"DLR_Negative": 0.3, "DLR_Positive": 4}])
def test_the_other_direction_mirrors_the_limits_too(floors):
    up = glucose(**floors).to_frame()
    options = {"direction": "lower", "n_resamples": 199, "rng": 1} | floors
    down = grey_zone(-PIMA.glu, PIMA.type, "No", **options).to_frame()
    limits = down[["cutoff", "cutoff_ul", "cutoff_ll"]]
    np.testing.assert_equal(up[["cutoff", "cutoff_ll", "cutoff_ul"]].to_numpy(), -limits.to_numpy())
    pd.testing.assert_frame_equal(up.loc[:, "Se":], down.loc[:, "Se":])


def test_the_limits_hold_the_bootstraps_percentiles():
    control = {"valueSe": 0.9, "valueSp": 0.9}
    fit = optimal_cutpoints("glu ~ type", "No", ["MinValueSe", "MinValueSp"], PIMA, control=control)
    boot, frame = bootstrap_cutpoints(fit, rng=1), glucose(n_resamples=2000).to_frame()
    for method, (_, row) in zip(fit, frame[::2].iterrows(), strict=True):
        one = boot[method]["Global"]
        lower, upper = np.quantile(one.resamples["cutoff"], [0.025, 0.975])
        assert lower - 3 <= row.cutoff_ll <= lower and upper <= row.cutoff_ul <= upper + 3


def test_crossing_cutoffs_leave_one_that_meets_both_floors():
    zone = glucose(Se=0.6, Sp=0.6)
    assert not zone.has_zone and zone.lower > zone.upper
    assert "the cutoffs cross" in zone.summary().text
    positive = zone.predict(PIMA.glu) == "positive"
    assert positive[PIMA.type == "Yes"].mean() >= 0.6 <= 1 - positive[PIMA.type == "No"].mean()
    assert zone.plot().get_title() == "No grey zone for glu"


def test_a_floor_that_no_cutoff_meets_rules_nobody_in():
    with pytest.warns(NoCutoffWarning, match="Sp >= 1, so nobody is ruled in"):
        zone = grey_zone([1, 2, 3, 9, 4, 5, 6, 7], [0] * 4 + [1] * 4, 0, Sp=1, rng=1)
    assert zone.rules == {"negative": "X < 4", "grey": "4 <= X"}
    assert zone.predict([3, 1e9, None]).astype(object).fillna("").tolist() == [
        "negative",
        "grey",
        "",
    ]
    assert zone.plot().patches


def test_too_few_diseased_leave_the_rule_out_limit_open():
    x, status = columns(np.arange(100), np.arange(60, 120, 3))
    with pytest.warns(ApproximationWarning, match="any cutoff has Se >= 0.9 in the population"):
        frame = grey_zone(x, status, 0, rng=1).to_frame()
    assert (frame.cutoff_ll[0], frame.share_ll[0]) == (-np.inf, 0)


def test_counts_are_repeated_rows_and_the_unit_of_weights_does_not_matter():
    n = PIMA.npreg % 3 + 1
    repeated = grey_zone(
        "glu", "type", "No", PIMA.loc[PIMA.index.repeat(n)], n_resamples=199, rng=1
    )
    pd.testing.assert_frame_equal(glucose(counts=n).to_frame(), repeated.to_frame())
    weighted = [glucose(weights=n * unit).to_frame() for unit in (1, 1e-7)]
    pd.testing.assert_frame_equal(*(one.drop(columns=["healthy", "diseased"]) for one in weighted))
    np.testing.assert_allclose(weighted[0].share, repeated.to_frame().share)


def test_a_huge_table_of_grades_shows_them_by_name():
    grades = pd.Categorical.from_codes([0, 1, 2] * 2, ["neg", "trace", "large"], ordered=True)
    counts = np.array([70, 25, 5, 5, 25, 70]) * 10**7
    zone = grey_zone(grades, [0] * 3 + [1] * 3, 0, counts=counts, pop_prev=0.1, rng=1)
    frame = zone.to_frame()
    assert frame.cutoff[::2].tolist() == frame.cutoff_ul[::2].tolist() == ["trace", "large"]
    np.testing.assert_allclose(frame.share, [0.635, 0.25, 0.115])
    np.testing.assert_allclose(frame.risk, [0.005 / 0.635, 0.1, 0.07 / 0.115])
    assert zone.predict(["large", "neg", "trace"]).tolist() == ["positive", "negative", "grey"]


def test_a_result_is_stored_shown_and_drawn():
    zone = pickle.loads(pickle.dumps(glucose()))
    assert str(zone) == str(glucose()) and "<table" in zone._repr_html_()
    assert "interval" not in str(glucose(n_resamples=0))
    shaded = zone.plot().patches[0]
    corners = shaded.get_patch_transform().transform(shaded.get_path().vertices)
    assert set(corners[:, 0]) == {102, 144}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"Se": 90}, "Se must be"),
        ({"Sp": 0.95, "DLR_Positive": 10}, "give one of them"),
        ({"DLR_Negative": 10}, "below 1"),
        ({"DLR_Positive": 0.1}, "above 1"),
        ({"n_resamples": 5}, "too few"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        glucose(**options)
