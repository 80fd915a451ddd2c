"""Inputs that trip cutpoint software. Each test stands for a whole kind of input."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from optimalcutpoints_py import (
    CutpointWarning,
    DataWarning,
    InputError,
    NoCutoffWarning,
    control_cutpoints,
    load_dataset,
    optimal_cutpoints,
)
from optimalcutpoints_py.cutpoints.criteria import CRITERIA

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.RCompatibilityWarning")
ELAS = load_dataset("elas")


def youden(x, status, tag=0, **options):
    return optimal_cutpoints(x, status, tag, "Youden", **options)["Youden"]["Global"]


def quietly(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CutpointWarning)
        return optimal_cutpoints(*arguments, **options)


def test_tied_optima_are_all_returned():
    assert youden([1, 3, 2, 4], [0, 0, 1, 1]).optimal_cutoff.cutoff.tolist() == [2, 4]


def test_tied_markers_count_a_half():
    assert youden([1, 1, 2, 2], [0, 1, 0, 1]).measures_acc.AUC["AUC"] == 0.5


@pytest.mark.parametrize(
    ("direction", "x", "other"), [("<", [3, 4, 1, 2], ">"), (">", [1, 2, 3, 4], "<")]
)
def test_a_marker_that_runs_the_other_way_is_not_flipped(direction, x, other):
    with pytest.warns(DataWarning, match=f'direction="{other}"'):
        assert youden(x, [0, 0, 1, 1], direction=direction).measures_acc.AUC["AUC"] == 0


@pytest.mark.parametrize(
    ("recode", "tag"),
    [
        (lambda s: s + 1, 1),
        (lambda s: s == 1, False),
        (lambda s: s == 0, True),
        (lambda s: s.astype(float), 0),
        (lambda s: s.map({0: "no", 1: "yes"}), "no"),
        (lambda s: s.map({0: "no", 1: "yes"}).astype("string"), "no"),
        (lambda s: s.map({0: "no", 1: "yes"}).to_numpy(dtype=str), "no"),
        (lambda s: pd.Categorical(s.map({0: "no", 1: "yes"}), ["yes", "unused", "no"]), "no"),
        (lambda s: s.astype("Int64"), np.int8(0)),
        (lambda s: s.astype("boolean"), False),
        (lambda s: s.tolist(), 0),
    ],
)
def test_any_coding_of_the_status_gives_the_same_result(recode, tag):
    expected = youden(ELAS.elas, ELAS.status).measures_acc.to_frame()
    assert youden(ELAS.elas, recode(ELAS.status), tag).measures_acc.to_frame().equals(expected)


@pytest.mark.parametrize("tag", ["0", 2, None, np.nan, [0]])
def test_an_absent_healthy_tag_lists_the_values_found(tag):
    with pytest.raises(InputError, match="whose values are 1, 0"):
        youden(ELAS.elas, ELAS.status, tag)


@pytest.mark.parametrize(
    ("status", "others"), [(["no", "no", "yes", "Yes "], "'yes', 'Yes '"), ([0, 0, 1, 9], "1, 9")]
)
def test_further_status_values_count_as_diseased_with_a_warning(status, others):
    with pytest.warns(DataWarning, match=f"{others} all count as diseased"):
        optimum = youden([1, 2, 3, 4], status, status[0])
    assert optimum.measures_acc.n.to_dict() == {"h": 2, "d": 2}


@pytest.mark.parametrize(("sign", "direction"), [(1, "<"), (-1, ">")])
def test_an_infinite_marker_ranks_last(sign, direction):
    optimum = youden(sign * np.array([1, 2, 3, math.inf]), [0, 0, 1, 1], direction=direction)
    assert optimum.optimal_cutoff.cutoff.tolist() == [3 * sign]
    assert optimum.measures_acc.AUC["AUC"] == 1


@pytest.mark.parametrize("method", CRITERIA)
def test_every_method_ranks_infinite_values_or_refuses_them(method):
    x, status = [-math.inf, 1, 2, 1.5, 3, math.inf], [0, 0, 0, 1, 1, 1]
    if CRITERIA[method].needs_finite:
        with pytest.raises(InputError, match="needs finite"):
            quietly(x, status, 0, method)
        return
    fit, finite = (quietly(v, status, 0, method, ci_fit=True) for v in (x, np.clip(x, -9, 9)))
    assert fit.to_frame().drop(columns="cutoff").equals(finite.to_frame().drop(columns="cutoff"))
    assert method in str(fit.summary()) + str(fit) + fit._repr_html_()


@pytest.mark.parametrize("scale", [1e-13, 1e-150, 1e150])
def test_no_tolerance_merges_marker_values(scale):
    x, status = np.array([1, 4, 3.5, 8]), [0, 0, 1, 1]
    assert youden(x * scale, status).measures_acc.AUC["AUC"] == 0.75
    methods = [name for name in CRITERIA if name != "ObservedPrev"]  # which has a scale of its own
    plain, scaled = (quietly(values, status, 0, methods).to_frame() for values in (x, x * scale))
    assert scaled.cutoff.tolist() == approx((plain.cutoff * scale).tolist(), rel=1e-12, abs=0)


def test_a_large_sample_does_not_overflow():
    rng = np.random.default_rng(1)
    status = np.repeat(np.array([0, 1], dtype=np.int8), 150_000)
    fit = quietly(rng.normal(size=status.size) + status, status, 0, ["MinPvalue", "MaxDOR"])
    auc, lower, upper = fit["MaxDOR"]["Global"].measures_acc.AUC
    assert auc - 0.002 < lower < 0.7602 < upper < auc + 0.002  # 0.7602 is the true area
    assert fit["MinPvalue"]["Global"].optimal_cutoff.cutoff == approx([0.5], abs=0.1)


def test_a_floor_that_cannot_be_met_gives_an_empty_result_that_still_works():
    control = control_cutpoints(valueSe=0.99, valueSp=0.99)
    with pytest.warns(NoCutoffWarning, match="MinValueSpSe"):
        fit = optimal_cutpoints("elas ~ status", 0, "MinValueSpSe", ELAS, control=control)
    assert fit["MinValueSpSe"]["Global"].optimal_cutoff.Se.shape == (0, 1)
    assert "Number of optimal cutoffs: 0" in str(fit.summary())
    assert "none qualifies" in fit._repr_html_()
    assert fit.to_frame().empty
    assert len(fit.plot(which=(1, 2, 3))) == 3
    with pytest.warns(NoCutoffWarning):
        assert fit.predict([10, 50]).isna().all()


@pytest.mark.parametrize("text", ["<0.5", "n.d.", "1,5", "", "1_000"])
def test_text_in_the_marker_names_the_row_and_the_value(text):
    data = pd.DataFrame({"x": [1, text, "3", 4], "s": [0, 0, 1, 1]}, index=list("abcd"))
    with pytest.raises(InputError, match=f"row 'b': '{text}'"):
        optimal_cutpoints("x", "s", 0, "Youden", data)


@pytest.mark.parametrize(("absent", "word"), [(1, "diseased"), (0, "healthy")])
def test_a_level_with_one_class_is_named(absent, word):
    data = ELAS[(ELAS.gender == "Male") | (ELAS.status != absent)]
    with pytest.raises(InputError, match=f"'Female' of 'gender' has no {word}"):
        optimal_cutpoints("elas", "status", 0, "Youden", data, categorical_cov="gender")


@pytest.mark.parametrize("method", CRITERIA)
def test_a_constant_marker_warns(method):
    with pytest.warns(CutpointWarning) as caught:
        fit = optimal_cutpoints([5] * 6, [0, 0, 0, 1, 1, 1], 0, method, ci_fit=True)
    assert "The marker is constant" in str(caught[0].message)
    assert fit.to_frame().cutoff.tolist() in ([], [5])


def test_missing_rows_are_counted_in_a_warning():
    data = ELAS.astype({"elas": "Float64", "status": "Int64"})
    data.loc[0, "elas"], data.loc[1, "status"], data.loc[2, "gender"] = pd.NA, pd.NA, None
    arguments = {"tag_healthy": 0, "methods": "Youden", "categorical_cov": "gender"}
    with pytest.warns(DataWarning, match="Left out 3 of 141 rows"):
        fit = optimal_cutpoints("elas ~ status", data=data, **arguments)
    expected = optimal_cutpoints("elas ~ status", data=ELAS[3:], **arguments)
    assert fit.to_frame().equals(expected.to_frame())
    assert len(fit.data) == 138
