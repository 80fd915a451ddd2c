import warnings

import numpy as np
import pandas as pd
import pytest

from optimalcutpoints_py import (
    ApproximationWarning,
    InputError,
    RCompatibilityWarning,
    control_cutpoints,
    load_dataset,
    optimal_cutpoints,
)

ELAS = load_dataset("elas")
CALL = {"X": "elas", "status": "status", "tag_healthy": 0, "methods": "Youden", "data": ELAS}


def fit_with(**changes):
    return optimal_cutpoints(**CALL | changes)


@pytest.mark.parametrize(
    "call",
    [
        lambda: optimal_cutpoints("elas ~ status", 0, "Youden", ELAS),
        lambda: optimal_cutpoints("elas ~ status", 0, methods="Youden", data=ELAS),
        lambda: optimal_cutpoints("elas ~ status", "status", 0, "Youden", ELAS),
        lambda: optimal_cutpoints(X="`elas`~status", tag_healthy=0, methods="Youden", data=ELAS),
        lambda: optimal_cutpoints("a~b", "status", 0, "Youden", ELAS.assign(**{"a~b": ELAS.elas})),
        lambda: optimal_cutpoints(ELAS.elas.to_numpy(), ELAS.status.tolist(), 0, ["Youden"]),
        lambda: optimal_cutpoints(ELAS[["elas"]].to_numpy(), "status", 0, "Youden", ELAS),
        lambda: fit_with(X=ELAS.elas.to_numpy()[::-1], data=ELAS[::-1]),
        lambda: fit_with(data=ELAS.to_dict("list")),
        lambda: fit_with(data=ELAS.sample(frac=1, random_state=1)),
        lambda: fit_with(data=ELAS.set_axis([7] * len(ELAS))),
        lambda: fit_with(control={"ci.SeSp": "Wald"}),
    ],
)
def test_every_form_of_the_call_gives_one_result(call):
    assert call().to_frame().equals(fit_with().to_frame())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"methods": "youden"}, "Did you mean 'Youden'"),
        ({"methods": []}, "at least one method"),
        ({"methods": None}, "methods is required"),
        ({"X": "Elas"}, "Did you mean 'elas'"),
        ({"X": "elas ~ status ~ gender", "status": None}, "must have the form"),
        ({"X": "elas ~ status", "status": "gender"}, "already names the status"),
        ({"X": [1, 2, 3]}, "has 3 values"),
        ({"X": ELAS.elas[::-1], "status": ELAS.status[::2].reindex(range(1, 142))}, "row labels"),
        ({"X": ELAS.elas.sort_values()}, "row labels"),
        ({"data": ELAS.sort_values("elas"), "categorical_cov": ELAS.gender}, "row labels"),
        ({"X": pd.date_range("2020", periods=141)}, "real numbers"),
        ({"X": np.arange(141) + 2**60}, r"beyond 2\*\*53"),
        ({"X": np.full(141, np.nan)}, "No row has a value"),
        ({"data": None}, "data= is required"),
        ({"data": "elas.csv"}, "Load the file"),
        ({"data": ELAS[ELAS.status == 0]}, "need diseased subjects"),
        ({"direction": ">="}, "direction must be"),
        ({"conf_level": 95}, "below 1"),
        ({"ci_fit": "FALSE"}, "True or False"),
        ({"pop_prev": 0}, "above 0"),
        ({"pop_prev": [0.1, 0.2]}, "has 2 values"),
        ({"pop_prev": {"male": 0.1}, "categorical_cov": "gender"}, "names the levels"),
        ({"control": "Wald"}, "control_cutpoints"),
    ],
)
def test_a_bad_argument_names_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        fit_with(**changes)


@pytest.mark.parametrize(
    "options",
    [
        {"CFN": 0},
        {"CFP": 10**400},
        {"valueSe": 85},
        {"maxSp": 1},
        {"ci_DLR": "Exact"},
        {"rangeSe": (0.9, 0.8)},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        control_cutpoints(**options)


def test_unknown_names_suggest_the_nearest():
    with pytest.raises(TypeError, match="Did you mean 'pop_prev'"):
        fit_with(**{"pop.prev": 0.1})
    with pytest.raises(TypeError, match="go inside control="):
        fit_with(corrected=True)
    with pytest.raises(TypeError, match="Did you mean 'ci_SeSp'"):
        control_cutpoints(ci_sesp="Wald")
    with pytest.raises(KeyError, match="Did you mean 'Male'"):
        fit_with(categorical_cov="gender")["Youden"]["male"]
    with pytest.raises(InputError, match="Did you mean 'melanoma'"):
        load_dataset("melanona")


def test_a_dot_in_a_method_name_may_be_an_underscore():
    with pytest.warns(ApproximationWarning, match="the nearest has"):
        fit = fit_with(methods=["ValueDLR_Positive", "ValueDLR.Positive"])
    assert fit.methods == ["ValueDLR.Positive"]
    assert fit["ValueDLR_Positive"] is fit["ValueDLR.Positive"]


@pytest.mark.parametrize(
    "given", [[0.1, 0.3], {"Male": 0.3, "Female": 0.1}, pd.Series({"Male": 0.3, "Female": 0.1})]
)
def test_each_level_gets_its_prevalence(given):
    levels = fit_with(categorical_cov="gender", pop_prev=given)["Youden"]
    assert [one.measures_acc.pop_prev for one in levels.values()] == [0.1, 0.3]


def test_prevalences_follow_numeric_labels_and_may_be_missing():
    def prevalences(given):
        levels = fit_with(categorical_cov=(ELAS.gender == "Male").astype(int), pop_prev=given)
        return [one.measures_acc.pop_prev for one in levels["Youden"].values()]

    assert prevalences(pd.Series({1: 0.3, 0: 0.1})) == [0.1, 0.3]
    assert prevalences([np.nan, 0.3]) == prevalences([None, 0.3]) == [15 / 37, 0.3]


@pytest.mark.parametrize(
    ("values", "levels"),
    [
        (["b", "B", "a", "_c"], ["_c", "a", "b", "B"]),
        ([10, 2.0, 2.5], ["2", "2.5", "10"]),
        ([True, False], ["FALSE", "TRUE"]),
        (pd.Categorical(["low", "high"], ["none", "low", "high"]), ["low", "high"]),
    ],
)
def test_levels_have_the_names_and_order_of_r(values, levels):
    covariate = pd.Series(values).take(np.arange(len(ELAS)) % len(values)).array
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RCompatibilityWarning)
        assert fit_with(categorical_cov=covariate).levels_cat == levels


def test_a_single_level_prints_without_a_heading_as_in_r():
    fit = fit_with(data=ELAS[ELAS.gender == "Male"], categorical_cov="gender")
    assert (fit.levels, fit.levels_cat) == (["Male"], None)
    assert "Optimal cutoffs:\n" in str(fit)


def test_trace_prints_progress(capsys):
    fit_with(categorical_cov="gender", trace=True)
    assert capsys.readouterr().out.startswith("Level: Female\nAnalysing ...\n\nMethod: Youden\n")


def test_following_r_gives_one_warning_at_the_callers_line():
    with pytest.warns(RCompatibilityWarning) as caught:
        fit_with(methods=["Youden", "MeanPrev", "MinPvalue"], categorical_cov="gender", ci_fit=True)
    (warning,) = caught
    assert warning.filename == __file__
    for part in ("cutoff of MeanPrev", "adjusted p-value", "PPV interval", "corrected=True"):
        assert part in str(warning.message)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"ci_fit": True, "control": control_cutpoints(ci_PV="Transformed")},
        {"ci_fit": True, "methods": "MeanPrev", "control": control_cutpoints(corrected=True)},
    ],
)
def test_no_warning_when_no_reported_value_is_affected(changes):
    assert len(fit_with(**changes).to_frame()) == 1


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.RCompatibilityWarning")
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pop_prev": 0.1}, "assumes that the sample has the prevalence"),
        ({"control": control_cutpoints(ci_SeSp="Wald")}, r"Sp \(Wald needs over 20\)"),
    ],
)
def test_strained_intervals_warn(changes, message):
    with pytest.warns(ApproximationWarning, match=message):
        fit_with(ci_fit=True, **changes)
