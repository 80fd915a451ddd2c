import importlib
import sys

import numpy as np
import pandas as pd
import pytest

from optimalcutpoints_py import DataWarning, InputError, load_dataset, optimal_cutpoints
from optimalcutpoints_py.cutpoints.criteria import CRITERIA

pytest.importorskip("sklearn", minversion="1.6")

from sklearn.ensemble import VotingClassifier
from sklearn.exceptions import NotFittedError
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from optimalcutpoints_py.classifier import CutpointClassifier

pytestmark = pytest.mark.filterwarnings(
    "error::UserWarning", "ignore::optimalcutpoints_py.CutpointWarning"
)
ELAS = load_dataset("elas")
X, Y = ELAS[["elas"]], ELAS["status"]


@pytest.mark.filterwarnings("ignore")
@estimator_checks.parametrize_with_checks([CutpointClassifier()])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_scikit_learns_check_of_column_names():
    estimator_checks.check_dataframe_column_names_consistency("", CutpointClassifier())


def test_every_method_classifies_as_its_fit_does():
    options = {"pop_prev": 0.4, "control": {"valueSe": 0.6, "valueSp": 0.6, "valueNPV": 0.6}}
    fit = optimal_cutpoints("elas", "status", 0, list(CRITERIA), ELAS, **options)
    due, marker = fit.predict(ELAS["elas"], tie="specific"), X.to_numpy()
    for method in CRITERIA:
        model = CutpointClassifier(method, tie="specific", **options).fit(marker, Y)
        assert model.predict(marker).tolist() == due[method].astype(int).tolist(), method


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("healthy", "diseased"), [("no", "yes"), ("well", "ill")])
def test_labels_directions_and_scores_agree_at_the_cutoff_too(healthy, diseased, sign):
    labels = np.where(Y == 0, healthy, diseased)
    model = CutpointClassifier(tag_healthy=healthy, direction="<" if sign > 0 else ">")
    predicted = model.fit(sign * X, labels).predict(sign * X)
    scores = model.decision_function(sign * X)
    assert model.cutoff_ == sign * 37
    assert list(predicted) == list(np.where(ELAS["elas"] >= 37, diseased, healthy))
    assert list(predicted) == list(model.classes_[(scores > 0).astype(int)])
    assert roc_auc_score(labels, scores) == pytest.approx(roc_auc_score(Y, ELAS["elas"]))


@pytest.mark.parametrize(("tie", "cutoff"), [("sensitive", 2), ("specific", 4)])
def test_tied_optima(tie, cutoff):
    assert CutpointClassifier(tie=tie).fit([[1], [3], [2], [4]], [0, 0, 1, 1]).cutoff_ == cutoff


def test_the_marker_among_other_columns():
    table = ELAS[["gender", "elas"]].assign(empty=np.nan)
    for marker in ("elas", 1):
        assert CutpointClassifier(marker=marker).fit(table, Y).cutoff_ == 37
    with pytest.warns(DataWarning, match="only the first is used"):
        CutpointClassifier().fit(ELAS, Y)


def test_grid_search_over_a_pipeline():
    pipeline = make_pipeline(StandardScaler(), CutpointClassifier())
    grid = {"cutpointclassifier__method": ["MaxSp", lambda c: c.Se, "Youden"]}
    search = GridSearchCV(pipeline, grid, scoring="recall", cv=3, error_score="raise").fit(X, Y)
    assert list(search.cv_results_["rank_test_score"]) == [3, 1, 2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "MinValueSpSe"}, "No cutoff qualifies for MinValueSpSe"),
        ({"method": ["Youden", "ROC01"]}, "one name or one function"),
        ({"method": "youden"}, "Did you mean 'Youden'"),
        ({"marker": "Elas"}, "Did you mean 'elas'"),
        ({"marker": 1}, "from 0 to 0"),
        ({"tag_healthy": "0"}, "whose values are 0, 1"),
        ({"tie": "mean"}, "Unknown tie"),
    ],
)
def test_a_failed_fit_says_why_and_leaves_no_rule(options, message):
    model = CutpointClassifier().fit(X, Y).set_params(**options)
    with pytest.raises(InputError, match=message):
        model.fit(X, Y)
    with pytest.raises(NotFittedError):
        model.predict(X)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.base", None)
    monkeypatch.delitem(sys.modules, "optimalcutpoints_py.classifier")
    with pytest.raises(ImportError, match=r"optimalcutpoints-py\[sklearn\]"):
        importlib.import_module("optimalcutpoints_py.classifier")


@pytest.mark.parametrize(("fitted", "applied"), [("float32", "float64"), ("float64", "float32")])
@pytest.mark.parametrize("sign", [1, -1])
def test_another_precision_gives_the_same_classes(fitted, applied, sign):
    marker, status = sign * np.array([[0.1, 0.2, 0.3, 0.7, 0.7, 0.9]]).T, [0, 0, 0, 1, 1, 1]
    for shifted in (marker, marker + sign * 0.1):  # float32 rounds 0.7 down and 0.8 up
        model = CutpointClassifier(direction="higher" if sign > 0 else "lower")
        model.fit(shifted.astype(fitted), status)
        assert model.predict(shifted.astype(applied)).tolist() == status
        assert (model.decision_function(shifted.astype(applied)) > 0).tolist() == status


@pytest.mark.parametrize("labels", [(1, 2), ("well", "ill")])
def test_the_healthy_class_survives_an_ensembles_recoding(labels):
    status = np.where(Y == 0, *labels)
    model = CutpointClassifier(healthy_class="first" if labels[0] < labels[1] else "second")
    ensemble = VotingClassifier([("cut", model)]).fit(X, status)
    assert ensemble.score(X, status) == pytest.approx(96 / 141)


def test_a_tag_that_an_ensemble_recoded_is_pointed_out():
    with pytest.warns(DataWarning, match="VotingClassifier recode .* healthy_class"):
        VotingClassifier([("cut", CutpointClassifier(tag_healthy=1))]).fit(X, Y + 1)
    with pytest.raises(InputError, match=r"VotingClassifier recode .* healthy_class"):
        VotingClassifier([("cut", CutpointClassifier(tag_healthy=2))]).fit(X, 2 - Y)
    with pytest.raises(InputError, match="not both"):
        CutpointClassifier(tag_healthy=0, healthy_class="first").fit(X, Y)


def test_whole_sample_weights_act_as_repeated_rows():
    weights = np.where(ELAS["elas"] < 30, 1 + 5 * Y, np.arange(len(Y)) % 3)
    rows = np.repeat(np.arange(len(Y)), weights)
    cutoff = CutpointClassifier().fit(X, Y, sample_weight=weights).cutoff_
    assert cutoff == CutpointClassifier().fit(X.iloc[rows], Y.iloc[rows]).cutoff_ != 37


def test_an_ordered_category_is_classified_by_its_labels():
    grades = pd.Categorical(["neg", "trace", "large", "large"], ["neg", "trace", "large"], True)
    model = CutpointClassifier().fit(pd.DataFrame({"urine": grades}), [0, 0, 1, 1])
    assert model.predict(pd.DataFrame({"urine": ["large", "trace"]})).tolist() == [1, 0]


def test_a_masked_value_is_missing():
    with pytest.raises(ValueError, match="NaN"):
        CutpointClassifier().fit(np.ma.masked_equal([[1], [2], [99]], 99), [0, 1, 1])
