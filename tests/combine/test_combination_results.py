"""What all three functions share: awkward data, scoring, cross-validation and display."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

from gsympoint_py import gsym_point
from optimalcutpoints_py import (
    ConvergenceWarning,
    DataWarning,
    InputError,
    combine,
    load_dataset,
    optimal_cutpoints,
    three_class,
)

STAGE = np.repeat([0, 1, 2], 20)
NOISE = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 3)), columns=[*"abc"])
MARKERS = NOISE.add(STAGE, axis=0)
SEARCHES = ["vus SW1", "vus SW2", "vus Min-Max", "auc SW1", "auc Pepe-Thompson"]
PENALISED = ["vus PSD1", "vus PSD2"]
SCALED = ["vus SSD1", "vus SSD2", "auc Su-Liu"]
REGRESSIONS = ["vus Cum-Logistic", "auc Logistic", "tpr GLM", "tpr rGLM"]
ONE_OF_EACH = ["vus SW1", "auc SW1", "tpr sTPR"]


def fit(name, markers=MARKERS, stage=STAGE, **options):
    goal, method = name.split()
    if goal == "vus":
        return combine.max_vus(markers, stage, [0, 1, 2], method=method, n_grid=11, **options)
    if goal == "auc":
        return combine.max_auc(markers, stage == 2, False, method=method, n_grid=11, **options)
    return combine.max_tpr(markers, stage == 2, False, method=method, **options)


@pytest.mark.parametrize("name", [*SEARCHES, *PENALISED, *SCALED, *REGRESSIONS, "tpr sTPR"])
def test_ordinary_data_raise_no_warning(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = fit(name)
    assert found.converged and found.notes == ()


@pytest.mark.parametrize("name", ONE_OF_EACH)
@pytest.mark.parametrize(
    ("markers", "message"),
    [
        (MARKERS.assign(b=7), "Constant markers carry no information: leave out 'b'"),
        (MARKERS[["a"]], "two or more markers"),
        (MARKERS.assign(b=MARKERS["b"] * 1e200), "'b' are too large or too small"),
        (MARKERS.assign(c=[np.inf, *range(59)]), "'c' is infinite in row 0"),
        (MARKERS.assign(c=["n.d.", *range(59)]), "row 0: 'n.d.'"),
    ],
)
def test_unusable_markers(name, markers, message):
    with pytest.raises(InputError, match=message):
        fit(name, markers)


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_an_empty_class(name):
    with pytest.raises(InputError, match=r"does not occur|need diseased subjects"):
        fit(name, stage=STAGE % 2)
    emptied = MARKERS.assign(a=MARKERS["a"].where(STAGE < 2))
    with pytest.warns(DataWarning, match="Left out 20"), pytest.raises(InputError):
        fit(name, emptied)


REDUNDANT = [
    (MARKERS.assign(d=MARKERS["a"] - 2 * MARKERS["c"] + 1), STAGE, "'a', 'c', 'd' are collinear"),
    (np.random.default_rng(1).normal(size=(3, 4)), np.arange(3), "too many markers"),
]


@pytest.mark.parametrize("name", [*REGRESSIONS, "tpr sTPR"])
@pytest.mark.parametrize(("markers", "stage", "message"), REDUNDANT)
def test_redundant_markers_stop_a_regression(name, markers, stage, message):
    with pytest.raises(InputError, match=message):
        fit(name, markers, stage)


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")
@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize(("markers", "stage", "message"), REDUNDANT)
def test_redundant_markers_are_noted_by_a_search(name, markers, stage, message):
    with pytest.warns(DataWarning, match=message):
        assert message in str(fit(name, markers, stage))


@pytest.mark.parametrize("name", SCALED)
def test_covariances_that_cannot_be_inverted(name):
    with pytest.raises(InputError, match="collinear"):
        fit(name, REDUNDANT[0][0])
    with pytest.raises(InputError, match="completely separated by 'd'"):
        fit(name, MARKERS.assign(d=STAGE == 2))
    with pytest.raises(InputError, match="two or more rows in each"):
        fit(name, MARKERS[:41], STAGE[:41])


@pytest.mark.parametrize("name", [*PENALISED, *SCALED, *REGRESSIONS, "tpr sTPR"])
def test_equal_means_give_no_direction(name):
    with pytest.raises(InputError, match="same means"):
        fit(name, pd.concat([NOISE[:20]] * 3, ignore_index=True))


@pytest.mark.parametrize("name", REGRESSIONS)
@pytest.mark.parametrize(
    "markers",
    [NOISE.add(20 * STAGE, axis=0), MARKERS.assign(d=np.arange(60) > 55)],
    ids=["complete", "quasi-complete"],
)
def test_separation_stops_a_regression_from_converging(name, markers):
    with pytest.warns(ConvergenceWarning, match="markers separate the classes"):
        found = fit(name, markers)
    assert not found.converged and np.isfinite(found.coefficients).all()


@pytest.mark.parametrize("name", [*SEARCHES, *PENALISED, *SCALED])
def test_separation_is_noted_by_the_other_methods(name):
    with pytest.warns(DataWarning, match="separates the classes completely"):
        fit(name, NOISE.add(np.array([0, 20, 60])[STAGE], axis=0))


def test_a_failed_start_is_noted_by_the_smoothed_search():
    with pytest.warns(ConvergenceWarning, match="that starts the search did not converge"):
        fit("tpr sTPR", MARKERS.assign(d=np.arange(60) > 55))


def test_min_max_asks_for_one_scale_and_shows_the_scaling():
    shifted = MARKERS.assign(b=MARKERS["b"] + 100)
    with pytest.warns(DataWarning, match="largest in 100% of the rows"):
        fit("vus Min-Max", shifted)
    assert f"{shifted['b'].mean():.7g}" in str(fit("vus Min-Max", shifted, standardize=True))


def test_a_search_that_would_not_end_is_refused():
    wide = np.random.default_rng(1).normal(size=(60, 12))
    with pytest.raises(InputError, match=r'too large for 12 markers .* method="SW1"'):
        combine.max_auc(wide, STAGE == 2, False, method="Pepe-Thompson")
    with pytest.raises(InputError, match="must be odd"):
        combine.max_auc(MARKERS, STAGE == 2, False, n_grid=100)


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_scores_follow_names_and_keep_row_labels(name):
    found = fit(name)
    new = pd.DataFrame({"c": [1, 2], "x": "?", "b": [0, np.nan], "a": [3, 1]}, index=["p", "q"])
    scores = found.score(new)
    assert scores["p"] == pytest.approx(found.coefficients @ [3, 0, 1])
    assert np.isnan(scores["q"])
    assert found.score([3, 0, 1])[0] == found.score(new.loc["p"])["p"] == scores["p"]
    assert found.score({"c": 1, "a": 3, "b": 0}).tolist() == [scores["p"]]
    for bad, message in [
        (new.drop(columns="a"), "no column 'a'"),
        ([[1, 2]], "a column for each"),
        ([1, np.inf, 2], "'b' is infinite"),
    ]:
        with pytest.raises(InputError, match=message):
            found.score(bad)


def test_a_missing_marker_leaves_the_prediction_missing():
    positive = fit("auc SW1").predict([[9, 9, 9], [-9, -9, -9], [9, np.nan, 9]])
    assert positive.tolist() == [True, False, pd.NA]


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
def test_a_score_feeds_the_cutpoint_functions():
    pima = load_dataset("pima").query("part == 'te'")
    found = combine.max_auc(["glu", "bmi"], "type", "No", pima, method="Logistic")
    shared = {"status": "type", "tag_healthy": "No", "data": pima}
    youden = optimal_cutpoints(X=found.score(pima), methods="Youden", **shared)["Youden"]["Global"]
    assert youden.optimal_cutoff.cutoff.min() == found.threshold
    assert youden.optimal_cutoff.Se["Value"].max() == pytest.approx(found.training_tpr)
    assert youden.measures_acc.AUC["AUC"] == pytest.approx(found.auc)
    symmetric = gsym_point(methods="GPQ", marker=found.score(pima), seed=True, **shared)
    cutoff = symmetric["GPQ"]["Global"].optimal_result.cutoff["Value"].iloc[0]
    healthy, diseased = found.class_scores
    assert (healthy < cutoff).mean() == pytest.approx((diseased >= cutoff).mean(), abs=0.08)

    staged = fit("vus SW1")
    direct = three_class.youden(*staged.class_scores)
    by_split = three_class.youden(*three_class.split(staged.score(MARKERS), STAGE, [0, 1, 2]))
    np.testing.assert_array_equal(direct.cutoffs, by_split.cutoffs)


def test_cross_validation_is_the_mean_over_stratified_folds():
    rng = np.random.default_rng(4)
    fold = np.concatenate([rng.permutation(20) % 4 for _ in range(3)])
    held_out = []
    for out in (fold == k for k in range(4)):
        scores = fit("vus SSD1", MARKERS[~out].to_numpy(), STAGE[~out]).score(MARKERS[out].values)
        held_out.append(three_class.vus(*three_class.split(scores, STAGE[out], [0, 1, 2])).estimate)
    assert fit("vus SSD1", cv=4, rng=4).cv_vus == pytest.approx(np.mean(held_out))


def test_cross_validation_exposes_a_fit_to_noise():
    noise = np.random.default_rng(3).normal(size=(60, 12))
    by_auc, by_tpr = (fit(name, noise, cv=5, rng=0) for name in ("auc SW1", "tpr GLM"))
    assert by_auc.cv_auc < by_auc.auc - 0.15
    assert by_tpr.cv_tpr - by_tpr.cv_fpr < by_tpr.training_tpr - by_tpr.training_fpr - 0.15


def test_each_fold_is_judged_at_the_threshold_of_its_own_training_rows():
    found = fit("tpr sTPR", cv=3, rng=np.random.default_rng(0))
    rng = np.random.default_rng(0)
    rng.integers(2**63)  # the seed of the further starts
    fold = np.concatenate([rng.permutation(40) % 3, rng.permutation(20) % 3])
    rates = []
    for out in (fold == k for k in range(3)):
        positive = fit("tpr sTPR", MARKERS[~out], STAGE[~out]).predict(MARKERS[out])
        rates.append(positive.groupby(STAGE[out] == 2).mean().tolist())
    assert [found.cv_fpr, found.cv_tpr] == pytest.approx(np.mean(rates, axis=0))
    assert "3-fold cross-validated" in str(found)


@pytest.mark.slow
def test_processes_do_not_change_the_folds():
    one, two = (fit("auc Su-Liu", cv=4, rng=1, n_jobs=n).cv_auc for n in (1, 2))
    assert one == two


def test_trouble_in_a_fold_is_reported():
    with pytest.raises(InputError, match="smallest class has 20"):
        fit("vus SW1", cv=21)
    with pytest.raises(InputError, match=r"without fold \d\. Constant markers"):
        fit("vus SW1", MARKERS.assign(d=np.arange(60) == 0), cv=2)
    with pytest.warns(ConvergenceWarning, match="did not converge in 2 of 20 folds"):
        fit("auc Logistic", MARKERS.assign(d=np.isin(np.arange(60), [39, 40])), cv=20, rng=0)


@pytest.mark.parametrize("name", [*ONE_OF_EACH, "vus Min-Max"])
def test_results_are_labelled_immutable_and_pickle(name):
    found = fit(name)
    assert "training" in str(found) and "pass cv=10" in found._repr_html_()
    assert "training" in found.plot().get_title()
    weights = found.coefficients
    weights.iloc[0] = 99
    restored = pickle.loads(pickle.dumps(found))
    assert restored.to_frame()["coefficient"].abs().max() < 99
    pd.testing.assert_series_equal(restored.score(MARKERS), fit(name).score(MARKERS))
    with pytest.raises(AttributeError):
        found.method = "other"
