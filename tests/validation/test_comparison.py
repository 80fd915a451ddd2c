import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from optimalcutpoints_py import (
    ApproximationWarning,
    CutpointWarning,
    DataWarning,
    InputError,
    compare_auc,
    load_dataset,
    optimal_cutpoints,
    partial_auc,
)

PIMA = load_dataset("pima")
FOUR = ["glu", "bmi", "age", "bp"]


def compare(markers, data=PIMA, **options):
    return compare_auc(markers, "type", "No", data, **options)


def test_several_markers_against_delongs_definition():
    healthy, diseased = (PIMA.loc[PIMA["type"] == tag, FOUR].to_numpy() for tag in ("No", "Yes"))
    wins = (np.sign(diseased[:, None] - healthy) + 1) / 2
    areas = wins.mean(axis=(0, 1))
    covariance = np.cov(wins.mean(axis=1).T) / 177 + np.cov(wins.mean(axis=0).T) / 355
    steps = np.diff(np.eye(4), axis=0)
    chi2 = steps @ areas @ np.linalg.solve(steps @ covariance @ steps.T, steps @ areas)
    test = compare(FOUR)
    np.testing.assert_allclose(test.covariance, covariance)
    assert (test.statistic, test.df) == (pytest.approx(chi2), 3)
    welch = (1 / 177 + 1 / 355) ** 2 / (1 / 177**2 / 176 + 1 / 355**2 / 354)
    assert test.pvalue == pytest.approx(stats.f.sf(chi2 * (welch - 2) / (3 * welch), 3, welch - 2))
    pairs = test.to_frame()
    for row in pairs.itertuples():
        assert row.pvalue == pytest.approx(compare([row.first, row.second]).pvalue)
    ordered = pairs.sort_values("pvalue")
    due = [max((6 - i) * p for i, p in enumerate(ordered["pvalue"][: k + 1])) for k in range(6)]
    assert list(ordered["pvalue_holm"]) == pytest.approx(due)


def test_a_marker_that_ranks_alike_adds_no_degree_of_freedom():
    data = PIMA.assign(log_glu=np.log(PIMA["glu"]), cubed=PIMA["glu"] ** 3)
    with pytest.warns(ApproximationWarning, match="'glu' and 'log_glu' has a variance of zero"):
        test = compare(["bmi", "glu", "log_glu"], data)
        same = compare(["glu", "log_glu", "cubed"], data)
        pair = compare(["glu", "log_glu"], data)
    assert (test.statistic, test.df) == (pytest.approx(compare(["bmi", "glu"]).statistic ** 2), 1)
    assert (same.statistic, same.pvalue) == (pair.statistic, pair.pvalue) == (0, 1)


@pytest.mark.parametrize("markers", [["perfect", "constant"], ["perfect", "constant", "glu"]])
def test_a_difference_that_never_varies(markers):
    data = PIMA.assign(perfect=PIMA["type"] == "Yes", constant=1)
    with pytest.warns(ApproximationWarning), pytest.warns(DataWarning, match="is constant"):
        test = compare(markers, data)
    assert (test.statistic, test.pvalue) == (np.inf, 0)


def test_each_marker_has_its_own_direction_which_is_never_guessed():
    data, due = PIMA.assign(bmi=-PIMA["bmi"]), compare(["glu", "bmi"])
    by_name = {"bmi": ">", "glu": "<"}
    for direction in (["<", ">"], by_name, pd.Series(by_name), pd.Series(["<", ">"])):
        assert compare(["glu", "bmi"], data, direction=direction).statistic == due.statistic
    with pytest.warns(DataWarning, match="'bmi' is 0.319, below 0.5.*direction '>'"):
        test = compare(["glu", "bmi"], data)
    assert test.areas.loc["bmi", "AUC"] == pytest.approx(1 - due.areas.loc["bmi", "AUC"])


def test_only_the_order_of_values_matters():
    extreme = PIMA.assign(
        glu=PIMA["glu"].replace(PIMA["glu"].max(), np.inf), bmi=PIMA["bmi"] / 1e15
    )
    for options in ({}, {"sensitivity": (0.7, 0.9), "n_resamples": 39, "rng": 0}):
        ours, due = (compare(["glu", "bmi"], data, **options) for data in (extreme, PIMA))
        assert ours.to_frame().equals(due.to_frame())


def test_incomplete_rows_leave_both_markers():
    data = PIMA.assign(bmi=PIMA["bmi"].mask(PIMA.index < 30))
    with pytest.warns(DataWarning, match="Left out 30"):
        test = compare(["glu", "bmi"], data)
    assert test.statistic == compare(["glu", "bmi"], PIMA[30:]).statistic
    assert "30 incomplete row(s) left out" in str(test)


def test_the_bootstrap_of_the_whole_range_approaches_delong():
    whole, due = compare(FOUR[:3], specificity=(1, 0), rng=0), compare(FOUR[:3])
    np.testing.assert_allclose(whole.areas["AUC"], due.areas["AUC"])
    np.testing.assert_allclose(whole.areas["standardized"], due.areas["AUC"])
    np.testing.assert_allclose(whole.to_frame()["se"], due.to_frame()["se"], rtol=0.06)


def test_too_few_subjects_for_so_many_markers():
    markers = np.random.default_rng(0).normal(size=(6, 8)) + np.repeat([0, 1], 3)[:, None]
    with pytest.warns(CutpointWarning) as caught:
        test = compare_auc(markers, [0, 0, 0, 1, 1, 1], 0)
    assert any("too few to test 8 areas" in str(each.message) for each in caught)
    assert np.isnan(test.pvalue)
    assert "too few subjects for a p-value" in str(test)


def test_one_healthy_subject_does_not_make_partial_areas_differ():
    # The markers agree but for the highest of 15 healthy values.
    first = np.r_[np.arange(15.0), np.arange(60) + 20.0]
    second = np.where(first == 14, 100, first)
    options = {"specificity": (0.9, 1), "rng": 0}
    with pytest.warns(ApproximationWarning, match="so is the standard error"):
        test = compare_auc(np.c_[first, second], first > 19, False, **options)
    assert test.areas["se"].iloc[0] > 0.02  # although every resample has a perfect area
    assert test.pvalue > 0.2


def test_a_partial_areas_lower_limit_allows_for_unseen_healthy_values():
    # The percentile limit lies above the truth in about 11% of such samples.
    rng, status = np.random.default_rng(0), np.repeat([0, 1], [100, 300])
    false_alarms = (np.arange(1000) + 0.5) / 10_000
    truth = 0.1 * stats.norm.cdf(2.5 + stats.norm.ppf(false_alarms)).mean()
    options = {"specificity": (0.9, 1), "n_resamples": 99, "rng": rng}
    areas = [partial_auc(rng.normal(2.5 * status), status, 0, **options) for _ in range(100)]
    assert sum(area.interval[0] > truth for area in areas) <= 3


@pytest.mark.parametrize("conf_level", [0.95, 0.8])
def test_delongs_limits_warn_where_they_fall_short_and_name_better_ones(conf_level):
    status = np.repeat([0, 1], [60, 20])
    marker = np.r_[np.arange(60), np.arange(20) * 2 + 45.5]
    with pytest.warns(ApproximationWarning, match="only 20 subjects") as caught:
        area = compare_auc(marker, status, 0, null_auc=0.5, conf_level=conf_level).areas.iloc[0]
    auc, se = area["AUC"], area["se"]
    assert area["ll"] == pytest.approx(stats.norm.interval(conf_level, auc, se)[0])
    due = special.expit(stats.t.interval(conf_level, 19, special.logit(auc), se / auc / (1 - auc)))
    assert "({:.3f}, {:.3f})".format(*due) in str(caught[0].message)
    with pytest.warns(CutpointWarning) as caught:
        optimal_cutpoints(marker, status, 0, "Youden", conf_level=conf_level)
    assert "({:.3f}, {:.3f})".format(*due) in str(caught[0].message)


@pytest.mark.filterwarnings("error")
def test_delongs_limits_are_quiet_in_ordinary_samples():
    compare(FOUR)
    compare_auc("elas ~ status", 0, load_dataset("elas"), categorical_cov="gender")


def test_partial_areas_get_students_t_with_weights_or_few_in_a_level():
    options = {"specificity": (0.8, 1), "n_resamples": 99, "rng": 0}
    assert compare(FOUR[:2], **options).df is None
    weights = PIMA["npreg"] + 1
    healthy = weights[PIMA["type"] == "No"]
    test = compare(FOUR[:2], weights=weights, **options)
    assert test.df == pytest.approx(0.2 * healthy.sum() ** 2 / (healthy**2).sum() - 1)
    assert test.pvalue == pytest.approx(2 * stats.t.sf(abs(test.statistic), test.df))
    assert compare("glu", categorical_cov=PIMA.index % 2, **options).df is None
    assert 20 < compare("glu", categorical_cov=PIMA.index < 150, **options).df < 80


def test_partial_areas_by_hand():
    # The curve runs (0, 0), (0, 0.5), along a tie to (0.5, 1), then (1, 1).
    def area(**band):
        return partial_auc([1, 2, 2, 3], [0, 0, 1, 1], 0, n_resamples=39, **band)

    assert area(specificity=(0.75, 1)).estimate == pytest.approx(0.25 * 0.625)
    assert area(sensitivity=(0.25, 0.75)).estimate == pytest.approx(0.25 + 0.25 * 0.875)
    assert area(specificity=(0, 0.5)).standardized == pytest.approx(1)


def test_summary_figure_and_pickle():
    data = PIMA.rename(columns={"glu": r"_<i>$\x$"})
    test = compare([r"_<i>$\x$", "bmi"], data, alternative="two-sided")
    assert f"z = {test.statistic:.4f}" in str(test)
    assert "<i>" not in test._repr_html_()
    handed_out = test.to_frame()
    handed_out.loc[0, "difference"] = 9
    assert test.to_frame().loc[0, "difference"] < 1
    area = partial_auc("glu ~ type", tag_healthy="No", data=PIMA, sensitivity=(0.9, 1), rng=0)
    assert area.interval[0] < area.estimate < area.interval[1]
    for result in (test, area, compare(FOUR)):
        assert str(pickle.loads(pickle.dumps(result))) == str(result)
    ax = test.plot()
    ax.figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 2
    shaded = area.plot().collections[0].get_paths()[0].get_extents()
    assert list(shaded.extents) == [0, 0.9, 1, 1]


@pytest.mark.parametrize(
    ("markers", "options", "message"),
    [
        ("glu", {}, "two or more markers"),
        (["glu", "glu"], {}, "different columns"),
        (["glu", "BMI"], {}, "Did you mean 'bmi'"),
        (FOUR, {"alternative": "less"}, "exactly two markers"),
        (FOUR, {"alternative": "both"}, "Unknown alternative"),
        (FOUR, {"direction": ["<", ">"]}, "one for each of"),
        (FOUR, {"direction": {"glu": ">"}}, "but the markers are"),
        (FOUR, {"direction": "auto"}, "direction must be"),
        (FOUR, {"specificity": 0.9}, "a range such as"),
        (FOUR, {"specificity": (0.9, 0.9)}, "a range such as"),
        (FOUR, {"sensitivity": (80, 100)}, "at most 1"),
        (FOUR, {"sensitivity": (0, 1), "specificity": (0, 1)}, "not both"),
        (FOUR, {"sensitivity": (0, 1), "n_resamples": 10**7}, "1,000,000"),
        (FOUR, {"data": PIMA[:4]}, "3 healthy and 1 diseased"),
    ],
)
def test_bad_arguments(markers, options, message):
    with pytest.raises(InputError, match=message):
        compare(markers, **options)


def test_a_partial_area_needs_its_range():
    with pytest.raises(InputError, match="Give the range"):
        partial_auc("glu", "type", "No", PIMA)
