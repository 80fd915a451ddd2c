import itertools
import pickle

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from optimalcutpoints_py import (
    ApproximationWarning,
    DataWarning,
    InputError,
    load_dataset,
    logrank_cutpoint,
)
from optimalcutpoints_py.survival.cohort import Cohort
from optimalcutpoints_py.survival.hazard_ratio import TwoGroups
from optimalcutpoints_py.survival.logrank import Splits

PBC = load_dataset("pbc").assign(death=lambda data: data["status"] == 2)


def on_pbc(marker="bili", data=PBC, n_resamples=99, rng=0, **options):
    return logrank_cutpoint(
        marker, "time", "death", data, n_resamples=n_resamples, rng=rng, **options
    )


def test_the_other_direction_mirrors_the_rule_and_inverts_the_ratio():
    with pytest.warns(DataWarning, match="direction='>'"):
        wrong = on_pbc("albumin")
    right = on_pbc("albumin", direction="lower")
    assert right.cutoff == right.below == wrong.below
    assert wrong.cutoff == PBC["albumin"][PBC["albumin"] > right.cutoff].min()
    assert right.pvalue == wrong.pvalue
    ratios = [
        [each.hazard_ratio, each.corrected_hazard_ratio, *each.corrected_hazard_ratio_interval]
        for each in (right, wrong)
    ]
    np.testing.assert_allclose(ratios[0], 1 / np.take(ratios[1], [0, 1, 3, 2]))
    assert 1 < right.corrected_hazard_ratio < right.hazard_ratio


def test_a_resamples_weights_stand_for_repeated_rows():
    rng = np.random.default_rng(0)
    cohort = Cohort.in_order(
        rng.integers(8, size=40) * 1.0, rng.integers(1, 12, 40) * 1.0, rng.integers(2, size=40)
    )
    weights = rng.multinomial(40, np.ones(40) / 40)
    rows = np.arange(40).repeat(weights)
    repeated = Cohort(cohort.marker[rows], cohort.time[rows], cohort.outcome[rows])
    assert np.unique(repeated.marker).size == 8
    np.testing.assert_allclose(
        Splits(cohort, 0.1, 0.9).statistics(weights),
        Splits(repeated, 0.1, 0.9).statistics(np.ones(40)),
    )


def test_firths_estimate_maximises_the_penalised_likelihood():
    cohort = Cohort.in_order(np.arange(9.0), np.arange(9.0, 0, -1), np.r_[[0] * 5, 1, 0, 1, 1])
    is_high = cohort.marker > 4

    def loss(beta):
        risk = np.exp(beta * is_high)
        events = np.flatnonzero(cohort.outcome)
        shares = np.array([(risk * is_high)[i:].sum() / risk[i:].sum() for i in events])
        return -np.log(shares).sum() - np.log((shares * (1 - shares)).sum()) / 2

    groups = TwoGroups(cohort, is_high, np.ones(9))
    assert groups.log_ratio()[0] == np.inf
    best = optimize.minimize_scalar(loss, (0, 5), tol=1e-10).x
    assert groups.log_ratio(firth=True)[0] == pytest.approx(best, abs=1e-6)


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
def test_permutations_estimate_the_share_of_all_orders():
    time, event = np.arange(1, 6), [1, 1, 0, 1, 1]
    statistics = np.array(
        [
            logrank_cutpoint(order, time, event, n_resamples=0).statistic
            for order in itertools.permutations(range(5))
        ]
    )
    split = logrank_cutpoint(
        [4, 2, 3, 1, 0], time, event, pvalue="permutation", n_resamples=0, rng=1
    )
    assert split.pvalue == pytest.approx(np.mean(statistics > split.statistic - 1e-9), abs=0.015)


def test_a_seed_fixes_the_result_whatever_the_workers_and_the_pvalue():
    options = {"pvalue": "permutation", "n_permutations": 999, "n_resamples": 400}
    with joblib.parallel_config("threading"):
        one, two = (on_pbc("age", n_jobs=jobs, **options) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one.to_frame(), two.to_frame())
    assert on_pbc("age", n_resamples=400).corrected_hazard_ratio == one.corrected_hazard_ratio


def test_the_critical_value_of_one_split_is_the_normal_quantile():
    assert on_pbc(PBC["bili"] > 2).critical_value == pytest.approx(1.96, abs=1e-3)


def test_the_curves_are_kaplan_meiers_over_the_numbers_at_risk():
    ax = on_pbc().plot("survival")
    high = PBC[PBC["bili"] >= 2]
    curve = next(line for line in ax.lines if line.get_label() == "bili >= 2")
    times, heights = curve.get_data()
    last_of_ties = np.r_[np.diff(times) > 0, True]
    expected = stats.ecdf(stats.CensoredData.right_censored(high["time"], ~high["death"])).sf
    np.testing.assert_allclose(heights[last_of_ties], expected.evaluate(times[last_of_ties]))
    shown = [text.get_text() for text in ax.texts]
    assert shown[shown.index("bili >= 2") + 1 :] == [
        str((high["time"] >= tick).sum()) for tick in ax.get_xticks()
    ]


def test_the_result_prints_predicts_and_pickles():
    split = pickle.loads(pickle.dumps(on_pbc()))
    assert "positive if bili >= 2 (95% CI" in repr(split) and "p = 9.08e-25" in repr(split)
    assert split.predict([1.9, 2, None]).tolist() == [False, True, pd.NA]
    assert split.to_frame().loc[0, ["n_positive", "events_positive"]].tolist() == [169, 111]
    assert "nan" not in repr(on_pbc(n_resamples=0))


def test_an_ordered_marker_is_split_by_name():
    data = PBC.dropna(subset="stage")
    grades = pd.Categorical.from_codes(data["stage"].astype(int) - 1, list("DCBA"), ordered=True)
    split = on_pbc(grades, data.reset_index())
    assert split.rule == "positive if X >= A" and split.to_frame()["cutoff"][0] == "A"
    assert [label.get_text() for label in split.plot("statistic").get_xticklabels()] == list("DCBA")


def test_few_events_warn():
    few = PBC.assign(death=PBC["death"] & (PBC["time"] < 150))
    with pytest.warns(ApproximationWarning) as caught:
        split = on_pbc(data=few, minprop=0.05)
    assert "pvalue='permutation'" in str(caught[0].message)
    assert np.isfinite(split.corrected_hazard_ratio_interval).all()


@pytest.mark.parametrize(
    ("marker", "options", "message"),
    [
        (np.ones(418), {}, "one value only"),
        (np.arange(418) < 5, {}, "the nearest leaves 98.8%"),
        ("bili", {"minprop": 0.6, "maxprop": 0.4}, "must be below"),
        ("bili", {"pvalue": "lau94"}, "Did you mean 'Lau94'"),
        ("bili", {"n_resamples": 10}, "too few"),
        ("bili", {"data": PBC.assign(time=1, death=1)}, "no split can differ"),
    ],
)
def test_refusals(marker, options, message):
    with pytest.raises(InputError, match=message):
        on_pbc(marker, **options)


@pytest.mark.parametrize(("direction", "grade"), [("<", "c"), (">", "b")])
@pytest.mark.filterwarnings("ignore:The positive group does better")
def test_the_limits_of_a_certain_grade_are_that_grade(direction, grade):
    grades = pd.cut(PBC["bili"], [0, 0.6, 1.95, 99], labels=list("abc"))
    row = on_pbc(grades, direction=direction).to_frame().iloc[0]
    assert [row["cutoff"], row["cutoff_ll"], row["cutoff_ul"]] == [grade] * 3
