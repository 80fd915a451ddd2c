"""Frequency tables, sampling weights, ordered markers, other cohorts and unpaired tests."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from optimalcutpoints_py import (
    ApproximationWarning,
    DataWarning,
    InputError,
    accuracy_at,
    bootstrap_cutpoints,
    compare_auc,
    load_dataset,
    optimal_cutpoints,
    partial_auc,
)

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
ELAS = load_dataset("elas")
TABLE = ELAS.assign(n=np.arange(141) % 4, other=ELAS["elas"] % 37)
GRADES = ["none", "low", "mid", "high"]
GRADED = ELAS.assign(elas=pd.cut(ELAS["elas"], [0, 20, 36, 55, 999], labels=GRADES))
FORMULA, BAND = "elas ~ status", {"specificity": (0.7, 1), "n_resamples": 50, "rng": 0}
ANALYSES = {
    "accuracy": lambda data, **by: accuracy_at([30, 40], FORMULA, 0, data, **by),
    "bootstrap": lambda data, **by: bootstrap_cutpoints(
        optimal_cutpoints(FORMULA, 0, ["Youden", "MaxDOR"], data, **by), 50, rng=0
    ),
    "paired": lambda data, **by: compare_auc(["elas", "other"], "status", 0, data, **by),
    "unpaired": lambda data, **by: compare_auc(FORMULA, 0, data, categorical_cov="gender", **by),
    "one area": lambda data, **by: compare_auc(FORMULA, 0, data, null_auc=0.7, **by),
    "partial": lambda data, **by: partial_auc(FORMULA, 0, data, **BAND, **by),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_counts_are_repeated_rows_and_weights_have_no_unit(name):
    analyse = ANALYSES[name]
    table, repeated = analyse(TABLE, counts="n"), analyse(TABLE.loc[TABLE.index.repeat(TABLE["n"])])
    pd.testing.assert_frame_equal(table.to_frame(), repeated.to_frame())
    assert str(pickle.loads(pickle.dumps(table))) == str(repeated)
    small, large = (
        analyse(TABLE, weights=TABLE["n"] * unit)
        .to_frame()
        .drop(columns=["TP", "FP", "FN", "TN"], errors="ignore")
        for unit in (1 / 1024, 1024)
    )
    pd.testing.assert_frame_equal(small, large)
    billions = analyse(TABLE, counts=TABLE["n"] * 10**7).to_frame()
    estimates = billions.columns.intersection(["AUC", "Se", "difference"])
    pd.testing.assert_frame_equal(billions[estimates], table.to_frame()[estimates])


def test_a_weighted_comparison_against_its_sums_over_pairs():
    (x0, w0), (x1, w1) = (
        (group[["elas", "other"]].to_numpy(), group["n"].to_numpy())
        for _, group in TABLE.groupby("status")
    )
    wins = (np.sign(x1[:, None] - x0) + 1) / 2
    gaps = wins[..., 0] - wins[..., 1]
    difference = w1 @ gaps @ w0 / w0.sum() / w1.sum()
    variance = sum(
        w**2 @ (placed - difference) ** 2 / (w.sum() ** 2 - w @ w)
        for w, placed in ((w1, gaps @ w0 / w0.sum()), (w0, w1 @ gaps / w1.sum()))
    )
    test = ANALYSES["paired"](TABLE, weights="n")
    assert test.statistic == pytest.approx(difference / np.sqrt(variance))


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_one_area_against_chance_is_brunner_and_munzels(alternative):
    test = compare_auc("other", "status", 0, TABLE, null_auc=0.5, alternative=alternative)
    healthy, diseased = (group for _, group in TABLE.groupby("status")["other"])
    due = stats.brunnermunzel(diseased, healthy, alternative)
    assert (test.statistic, test.pvalue) == pytest.approx((-due.statistic, due.pvalue))


def test_one_high_area_keeps_its_level_beside_a_group_of_ten():
    rng, status = np.random.default_rng(0), np.repeat([0, 1], [100, 10])
    truth = stats.norm.cdf(np.sqrt(2))
    tests = [compare_auc(rng.normal(2 * status), status, 0, null_auc=truth) for _ in range(2000)]
    assert max(test.df for test in tests) == 9
    assert np.mean([test.pvalue < 0.05 for test in tests]) < 0.065  # 3 standard errors


def test_perfect_separation_warns_and_proves_little():
    perfect = [1, 2, 3, 10, 11, 12], [0, 0, 0, 1, 1, 1], 0
    with pytest.warns(ApproximationWarning, match="has no width"):
        assert compare_auc(*perfect, null_auc=0.5).pvalue == 2 / 2**3
    with pytest.warns(ApproximationWarning, match="partial AUC of 'X' .* no width"):
        area = partial_auc(*perfect, **BAND)
    assert area.interval[0] < 0.15 < area.estimate == pytest.approx(area.interval[1])


def test_the_interval_of_a_partial_area_of_few_subjects_holds_the_truth():
    # Percentile limits hold it in under two thirds of such samples.
    rng, status, truth = np.random.default_rng(0), np.repeat([0, 1], [15, 60]), 0.05946
    options = {"specificity": (0.9, 1), "n_resamples": 199, "rng": rng}
    with pytest.warns(ApproximationWarning, match="about 1.5 healthy subjects"):
        limits = [partial_auc(rng.normal(2 * status), status, 0, **options) for _ in range(40)]
    assert sum(area.interval[0] < truth < area.interval[1] for area in limits) >= 37


def test_weighted_values_of_weightedroc():
    pima = load_dataset("pima")
    study, weights = ("glu ~ type", "No", pima), pima["npreg"] + 1
    at = accuracy_at(128, *study, weights=weights)
    assert at.to_frame().loc[0, "Se"] == pytest.approx(0.6551040634)
    assert at.to_frame().loc[0, "Sp"] == pytest.approx(1 - 0.2266857963)
    areas = compare_auc(*study, null_auc=0.5, weights=weights).areas
    whole = partial_auc(*study, specificity=(0, 1), n_resamples=39, weights=weights)
    assert [areas["AUC"].item(), whole.estimate] == pytest.approx([0.7719360049] * 2)
    assert areas[["AUC", "ll", "ul"]].to_numpy() == pytest.approx(at.areas.to_numpy())


def test_three_levels_get_the_test_of_homogeneity():
    test = compare_auc(FORMULA, 0, ELAS, categorical_cov=np.arange(141) % 3)
    areas = test.areas["AUC"]
    logits, precision = np.log(areas / (1 - areas)), (areas * (1 - areas) / test.areas["se"]) ** 2
    due = precision @ (logits - np.average(logits, weights=precision)) ** 2
    assert (test.statistic, test.df) == (pytest.approx(due), 2)
    healthy = (ELAS["status"] == 0).groupby(np.arange(141) % 3).sum().to_numpy()
    doubt = ((1 - precision / precision.sum()) ** 2 / (healthy - 1)).sum()
    assert test.pvalue == pytest.approx(stats.f.sf(due / 2 / (1 + doubt / 4), 2, 8 / (3 * doubt)))
    assert "Higher values of elas point to disease" in str(test)


@pytest.mark.parametrize("tag", [0, 1])
@pytest.mark.parametrize("covariate", [None, "gender"])
def test_a_fits_rules_in_another_cohort(tag, covariate):
    options = {"direction": ["higher", "lower"][tag], "categorical_cov": covariate}
    fit = optimal_cutpoints(FORMULA, tag, ["Youden", "MinValueSp"], ELAS[::2], **options)
    result = accuracy_at(pickle.loads(pickle.dumps(fit)), data=ELAS[1::2])
    rules, frame = fit.to_frame().sort_values("level", kind="stable"), result.to_frame()
    cutoffs = rules.groupby("level")["cutoff"].agg(list).to_dict()
    due = accuracy_at(cutoffs, FORMULA, tag, ELAS[1::2], **options).to_frame()
    pd.testing.assert_frame_equal(frame[due.columns], due)
    assert list(frame["method"]) == list(rules["method"])
    there = optimal_cutpoints(FORMULA, tag, "Youden", ELAS[1::2], **options).to_frame()
    assert set(frame["AUC"]) == set(there["AUC"])
    assert "(MinValueSp)" in str(result)


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [("counts", "n", "no column 'n'"), ("weights", "n", "as weights="), ("pop_prev", 0.1, "share")],
)
def test_what_does_not_pass_to_another_cohort_warns(option, value, message):
    fit = optimal_cutpoints(FORMULA, 0, "Youden", TABLE, **{option: value})
    with pytest.warns(DataWarning, match=message):
        there = accuracy_at(fit, data=ELAS)["Global"]
    assert there.PPV.equals(accuracy_at(there.cutoff, FORMULA, 0, ELAS)["Global"].PPV)


def test_an_ordered_marker_goes_by_its_names():
    due = accuracy_at(37, FORMULA, 0, ELAS)["Global"].Se
    fit = optimal_cutpoints(FORMULA, 0, "Youden", GRADED)
    as_text = GRADED.assign(elas=GRADED["elas"].astype(str))
    for result in (accuracy_at("mid", FORMULA, 0, GRADED), accuracy_at(fit, as_text)):
        assert result["Global"].Se.equals(due)
        assert "Positive if elas >= mid" in str(result)
    with pytest.raises(InputError, match="one of 'none', 'low'"):
        accuracy_at(37, FORMULA, 0, GRADED)


@pytest.mark.parametrize("kinds", [(np.float32, float), (float, np.float32)])
@pytest.mark.parametrize("value", [0.1, 0.7])
def test_a_rule_keeps_its_meaning_across_precisions(kinds, value):
    first, second = ({"x": np.array([0, value], kind), "y": [0, 1]} for kind in kinds)
    fit = optimal_cutpoints("x ~ y", 0, "Youden", first)
    for result in (accuracy_at(fit, second), accuracy_at(first["x"][1], "x ~ y", 0, second)):
        assert result.to_frame()["Se"].tolist() == [1]


def test_refusals():
    fit = optimal_cutpoints(FORMULA, 0, "Youden", ELAS, categorical_cov="gender")
    for message, call in {
        "other cohort as data=": lambda: accuracy_at(fit),
        "no rule for the level 'X'": lambda: accuracy_at(fit, ELAS.assign(gender="X")),
        "leave direction out": lambda: accuracy_at(fit, ELAS, direction=">"),
        "take one marker": lambda: compare_auc(["elas", "n"], "status", 0, TABLE, null_auc=0.5),
        "whole area": lambda: compare_auc(FORMULA, 0, ELAS, null_auc=0.5, **BAND),
        "only the level": lambda: compare_auc(FORMULA, 0, ELAS, categorical_cov=["a"] * 141),
    }.items():
        with pytest.raises(InputError, match=message):
            call()
