import dataclasses
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.special import logit

from gsympoint_py import gsym_point
from optimalcutpoints_py import (
    ApproximationWarning,
    ConvergenceWarning,
    CutpointWarning,
    DataWarning,
    InputError,
    NoCutoffWarning,
    load_dataset,
    optimal_cutpoints,
)
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.gam import gam_cutpoints, smoothing
from optimalcutpoints_py.gam.scenarios import SCENARIOS

pytestmark = pytest.mark.filterwarnings("error::optimalcutpoints_py.CutpointWarning")
X = np.concatenate(SCENARIOS["c"].draw(90, 60, np.random.default_rng(0)))
STATUS = np.repeat([0, 1], [90, 60])
INFECTION = load_dataset("infection")


@pytest.fixture(scope="module")
def glucose():
    return gam_cutpoints("gluc", "inf", 0, ["Youden", "SpEqualSe"], INFECTION)


def within(intervals, values):
    ends = intervals[["lower", "upper"]].to_numpy()
    return ((ends[:, :1] <= np.asarray(values)) & (np.asarray(values) <= ends[:, 1:])).any(axis=0)


def pairwise_auc(scores, status):
    return (np.sign(scores[status == 1, None] - scores[status == 0]).mean() + 1) / 2


@pytest.mark.parametrize("pop_prev", [None, 0.1])
def test_every_method_is_optimal_cutpoints_on_the_fitted_risk(pop_prev):
    warnings.simplefilter("ignore", CutpointWarning)
    methods = [*CRITERIA, lambda c: c.Se + 2 * c.Sp]
    options = {"pop_prev": pop_prev, "ci_fit": True, "control": {"CFN": 2}}
    fit = gam_cutpoints(X, STATUS, 0, methods, **options)
    expected = optimal_cutpoints(fit.risk(X), STATUS, 0, methods, **options).to_frame()
    ours = fit.to_frame().rename(columns={"threshold": "cutoff"}).drop(columns="positive")
    pd.testing.assert_frame_equal(ours, expected[ours.columns], check_dtype=False)


@pytest.mark.parametrize("marker", [X, X.round(1), X + 1e9, X * 1e-13])
def test_intervals_predictions_counts_and_printed_rule_agree_at_every_threshold(marker):
    fit = gam_cutpoints(marker, STATUS, 0)
    for row in fit.to_frame(threshold=np.unique(fit.risk(marker))[::4]).itertuples():
        positive = within(fit.intervals(threshold=row.threshold), marker)
        assert (positive[STATUS == 0].sum(), (~positive[STATUS == 1]).sum()) == (row.FP, row.FN)
        assert fit.predict(marker, threshold=row.threshold).tolist() == positive.tolist()
        rule = compile(row.positive.replace("always", "True").replace(" = ", " == "), "", "eval")
        assert [eval(rule, {"X": value}) for value in marker] == positive.tolist()


def test_a_monotone_risk_gives_the_plain_cutoff():
    pima = load_dataset("pima")
    fit = gam_cutpoints("glu", "type", "No", data=pima)
    plain = optimal_cutpoints("glu", "type", "No", "Youden", pima)["Youden"]["Global"]
    cutoff = plain.optimal_cutoff.cutoff.item()
    assert fit.intervals()[["lower", "upper"]].to_numpy().tolist() == [[cutoff, np.inf]]
    assert fit.marker_results["Youden"].optimal_cutoff.cutoff.item() == cutoff
    assert fit.auc.tolist() == pytest.approx([plain.measures_acc.AUC["AUC"]] * 2)


def test_a_hump_gives_the_intervals_that_a_u_leaves_out():
    u, hump = (gam_cutpoints(X, STATUS, tag).intervals(threshold=0.5) for tag in (0, 1))
    assert (len(u), len(hump)) == (2, 1)
    assert [hump.lower[0], hump.upper[0]] == pytest.approx([u.upper[0], u.lower[1]])


def test_direction_changes_only_the_marker_that_is_compared():
    up, down = (gam_cutpoints(X, STATUS, 0, direction=side) for side in "<>")
    assert up.auc.tolist() == pytest.approx([pairwise_auc(v, STATUS) for v in (X, up.risk(X))])
    assert down.auc.tolist() == pytest.approx([1 - up.auc["marker"], up.auc["risk"]])
    pd.testing.assert_frame_equal(up.intervals(), down.intervals())


def test_pop_prev_restates_the_risk_by_bayes_rule():
    own, rare = (gam_cutpoints(X, STATUS, 0, pop_prev=p) for p in (None, 1e-6))
    assert own.risk(X).mean() == pytest.approx(0.4)
    np.testing.assert_allclose(logit(rare.risk(X)) - logit(own.risk(X)), logit(1e-6) - logit(0.4))
    ends = ["lower", "upper"]
    pd.testing.assert_frame_equal(own.intervals()[ends], rare.intervals()[ends])
    pd.testing.assert_frame_equal(own.odds_ratio(X, 1.5), rare.odds_ratio(X, 1.5))
    assert f"{rare.intervals().threshold[0]:.3e}" in str(rare)
    with pytest.warns(ApproximationWarning, match="pop_prev.*'ObservedPrev'"):
        gam_cutpoints(X, STATUS, 0, "ObservedPrev", pop_prev=0.1)


def test_odds_ratio_of_a_binary_marker_is_the_tables_with_woolfs_limits():
    cells = [40, 10, 20, 30]
    fit = gam_cutpoints(np.repeat([0, 1, 0, 1], cells), np.repeat([0, 0, 1, 1], cells), 0)
    margin = 1.959964 * np.sqrt(np.sum(1 / np.array(cells)))
    expected = [[1, 1, 1], 6 * np.exp([0, -margin, margin])]
    np.testing.assert_allclose(fit.odds_ratio([0, 1], reference=0), expected, rtol=1e-4)
    band = logit(0.75) + 1.959964 * np.sqrt(1 / 10 + 1 / 30) * np.array([[0, -1, 1]])
    np.testing.assert_allclose(logit(fit.risk_band(1)), band, rtol=1e-4)


def test_the_symmetry_point_of_the_risk_maps_back():
    model = SCENARIOS["c"]
    marker = np.concatenate(model.draw(600, 300, np.random.default_rng(4)))
    status = np.repeat([0, 1], [600, 300])
    fit = gam_cutpoints(marker, status, 0, pop_prev=0.5)
    point = gsym_point("EL", None, fit.risk(marker), status, 0, control={"B": 99}, rng=0)
    threshold = point["EL"]["Global"].optimal_result.cutoff["Value"]
    intervals, truth = fit.intervals(threshold=threshold), model.risk_point("Symmetry")
    assert (intervals.upper[0], intervals.lower[1]) == pytest.approx(truth.boundaries, abs=0.15)
    (row,) = fit.to_frame(threshold=threshold).itertuples()
    assert row.Se == pytest.approx(row.Sp, abs=0.02)


def test_predict_keeps_the_index_missing_values_and_the_outermost_decision(glucose):
    values = pd.Series([-np.inf, 60, 95, np.nan, 150, 1e6], index=list("abcdef"))
    predicted = glucose.predict(values)
    assert list(predicted.index) == list("abcdef")
    assert predicted["Youden"].tolist() == [True, True, False, pd.NA, True, False]
    assert glucose.predict(110, method="SpEqualSe").tolist() == [True]
    assert np.isnan(glucose.risk([np.nan, 90])).tolist() == [True, False]
    with pytest.warns(ApproximationWarning, match="outside the sample's range, 55 to 291"):
        glucose.risk(400)


def test_tied_thresholds_are_all_kept():
    fit = gam_cutpoints(X, STATUS, 0, lambda c: np.minimum(c.Se, 0.5))
    tied = fit[fit.methods[0]]["Global"].optimal_cutoff.cutoff
    assert fit.intervals().threshold.unique().tolist() == tied.tolist()
    assert f"{tied.size} thresholds of Custom tie" in str(fit)
    with pytest.warns(NoCutoffWarning, match="disagree"):
        assert fit.predict(X).isna().any()
    assert fit.predict(X, tie="sensitive").all()


def test_close_thresholds_keep_distinct_names(glucose):
    names = glucose.predict([90], threshold=[0.2, 0.2000001, 0.2]).columns
    assert list(names) == ["risk >= 0.2", "risk >= 0.2000001"]
    assert glucose.to_frame(threshold=[0, 1]).positive.tolist() == ["always", "never"]


def test_a_floor_that_cannot_be_met_leaves_a_usable_result():
    with pytest.warns(NoCutoffWarning, match="qualifies for MinValueSpSe on the fitted risk"):
        fit = gam_cutpoints(
            X, STATUS, 0, "MinValueSpSe", control={"valueSp": 0.99, "valueSe": 0.99}
        )
    assert fit.intervals().empty
    assert fit.to_frame().empty
    assert "No threshold qualifies" in str(fit)
    assert len(fit.plot()) == 3


def test_summary_counts_the_subjects_behind_a_thin_stretch(glucose):
    last = glucose.intervals("Youden").upper.iloc[-1]
    count = (INFECTION.gluc > last).sum()
    assert f"Youden: the decision from {last:.5g} to 291 rests on {count} subject" in str(glucose)
    assert "rests on" not in str(gam_cutpoints(X, STATUS, 0))


def test_result_is_immutable_pickles_and_escapes_names():
    data = pd.DataFrame({"<b>": X, "ill": np.where(STATUS, "yes", "no")})
    before = data.copy()
    fit = gam_cutpoints("<b> ~ ill", tag_healthy="no", methods=lambda c: c.Se * c.Sp, data=data)
    pd.testing.assert_frame_equal(data, before)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fit)).to_frame(), fit.to_frame())
    assert "&lt;b&gt;" in fit._repr_html_()
    assert "<b>" not in fit._repr_html_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.gamma = 2
    with pytest.raises(ValueError, match="read-only"):
        fit.curve.coefficients[0] = 0


@pytest.mark.parametrize(
    ("marker", "status", "category", "message"),
    [
        (np.arange(20), np.repeat([0, 1], 10), ApproximationWarning, "all but 0 or 1"),
        (np.tile(np.arange(10), 2), np.repeat([0, 1], 10), DataWarning, "does not tell"),
        (np.r_[X, 100], np.r_[STATUS, 0], DataWarning, "90% of the marker lies"),
        (np.r_[X, np.nan], np.r_[STATUS, 0], DataWarning, "missing"),
    ],
    ids=["separated", "useless", "outlier", "missing"],
)
def test_strained_data_get_a_warning(marker, status, category, message):
    with pytest.warns() as caught:
        fit = gam_cutpoints(marker, status, 0)
    assert any(w.category is category and message in str(w.message) for w in caught)
    assert len(fit.intervals()) > 0


def test_an_unfinished_search_is_reported(monkeypatch):
    monkeypatch.setattr(smoothing, "_MAX_STEPS", 1)
    with pytest.warns(ConvergenceWarning, match="step limit"):
        gam_cutpoints(X, STATUS, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"X": np.ones(150)}, "Every marker value is 1"),
        ({"X": np.r_[X[1:], np.inf]}, "infinite"),
        ({"X": np.r_[X[2:], -1e308, 1e308]}, "too wide"),
        ({"X": [1, 2, 3, 4, 5], "status": [0, 1, 0, 1, 1]}, "at least 10 subjects"),
        ({"tag_healthy": "0"}, "tag_healthy"),
        ({"methods": "Yuoden"}, "Did you mean 'Youden'"),
        ({"pop_prev": 1}, "pop_prev must"),
        ({"k": 3}, "k must"),
        ({"gamma": 0}, "gamma must"),
        ({"conf_level": 95}, "conf_level must"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        gam_cutpoints(**{"X": X, "status": STATUS, "tag_healthy": 0} | change)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.intervals(threshold=110), "a risk, must be"),
        (lambda fit: fit.intervals("Youden", threshold=0.2), "not both"),
        (lambda fit: fit.intervals("ROC01"), "Unknown method"),
        (lambda fit: fit.risk([np.inf]), "infinite"),
        (lambda fit: fit.odds_ratio([90], np.nan), "reference must"),
        (lambda fit: fit.bootstrap_auc(10), "too few"),
        (lambda fit: fit.bootstrap_auc(n_jobs=0), "n_jobs"),
    ],
)
def test_bad_questions_are_refused(glucose, call, message):
    with pytest.raises(InputError, match=message):
        call(glucose)


def test_a_risk_fitted_to_the_statuses_gets_no_p_value():
    fit = gam_cutpoints(X, STATUS, 0, "MinPvalue", control={"corrected": True})
    assert fit["MinPvalue"]["Global"].pvalue is None
    assert 0 < fit.marker_results["MinPvalue"].pvalue < 1
