import copy
import dataclasses
import pickle

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

from optimalcutpoints_py import InputError, NoCutoffWarning, load_dataset, optimal_cutpoints
from optimalcutpoints_py.cutpoints import measures

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.RCompatibilityWarning")
ELAS = load_dataset("elas")


@pytest.fixture
def fit():
    methods = ["Youden", "SpEqualSe"]
    return optimal_cutpoints("elas ~ status", 0, methods, ELAS, "<", "gender", ci_fit=True)


@pytest.fixture
def tied():
    return optimal_cutpoints([1, 3, 2, 4], [0, 0, 1, 1], 0, "Youden")


def test_nothing_handed_out_changes_the_result(fit):
    before, one = fit.to_frame(), fit["Youden"]["Male"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        one.optimal_criterion = 0
    with pytest.raises(TypeError):
        fit["Youden"]["Male"] = None
    for array in (one.criterion, one.optimal_cutoff.cutoff, one.measures_acc.cutoffs):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    for table in (one.optimal_cutoff.Se, one.measures_acc.AUC, fit.data):
        table.iloc[0] = table.iloc[-1] if len(table) > 1 else 0
    fit.methods.clear()
    assert fit.to_frame().equals(before)
    assert fit.data.equals(ELAS)


def test_the_callers_data_and_the_result_are_independent():
    x, status = ELAS.elas.to_numpy(copy=True), ELAS.status.to_numpy(copy=True)
    fit = optimal_cutpoints(x, status, 0, "Youden")
    assert (x == ELAS.elas).all()
    x[:] = 0
    assert fit.data["X"].tolist() == ELAS.elas.tolist()


@pytest.mark.parametrize("clone", [lambda fit: pickle.loads(pickle.dumps(fit)), copy.deepcopy])
def test_a_copy_is_whole_and_as_immutable(fit, clone):
    copied = clone(fit)
    assert str(copied.summary()) == str(fit.summary())
    assert not copied["Youden"]["Male"].criterion.flags.writeable


def test_a_fit_with_a_lambda_pickles():
    fit = optimal_cutpoints("elas ~ status", 0, lambda c: c.Se + c.Sp, ELAS)
    assert pickle.loads(pickle.dumps(fit)).to_frame().cutoff.tolist() == [37]


def test_limits_at_all_cutoffs_wait_until_they_are_asked_for(monkeypatch):
    sizes, limits = [], measures.proportion_limits

    def counting(method, hits, *arguments, **options):
        sizes.append(hits.size)
        return limits(method, hits, *arguments, **options)

    monkeypatch.setattr(measures, "proportion_limits", counting)
    fit = optimal_cutpoints("elas ~ status", 0, "Youden", ELAS, ci_fit=True)
    fit.summary()
    assert max(sizes) == 1
    assert len(fit["Youden"]["Global"].measures_acc.Se) == max(sizes) == ELAS.elas.nunique()


def test_to_frame_has_a_row_per_method_level_and_tie(fit, tied):
    assert fit.to_frame()[["method", "level", "cutoff", "FP"]].to_numpy().tolist() == [
        ["Youden", "Female", 46, 4],
        ["Youden", "Male", 38, 6],
        ["SpEqualSe", "Female", 41, 7],
        ["SpEqualSe", "Male", 36, 9],
    ]
    assert tied.to_frame()[["cutoff", "Se", "Sp"]].to_numpy().tolist() == [[2, 1, 0.5], [4, 0.5, 1]]


def test_html_escapes_the_users_names():
    data = ELAS.assign(gender=ELAS.gender.map({"Male": "<b>", "Female": "a&b"}))
    data = data.rename(columns={"elas": "<script>"})
    fit = optimal_cutpoints("<script>", "status", 0, "Youden", data, categorical_cov="gender")
    for html in (fit._repr_html_(), fit.summary()._repr_html_()):
        assert "<script>" not in html
        assert "<b>" not in html
        assert "a&amp;b" in html


@pytest.mark.parametrize(("sign", "direction"), [(1, "<"), (-1, ">")])
def test_predictions_make_the_reported_errors(sign, direction):
    data = ELAS.assign(elas=sign * ELAS.elas).set_axis(range(500, 641))
    fit = optimal_cutpoints("elas ~ status", 0, "Youden", data, direction, "gender")
    positive = fit.predict(data.elas, level=data.gender)
    assert positive.index.equals(data.index)
    assert (positive & (data.status == 0)).sum() == fit.to_frame().FP.sum()
    assert (~positive & (data.status == 1)).sum() == fit.to_frame().FN.sum()


def test_predict_gives_a_column_per_rule(fit):
    table = fit.predict([40, np.nan])
    assert table.iloc[0].tolist() == [False, True, False, True]
    assert table.iloc[1].isna().all()
    assert fit.predict(46, method="Youden", level="Female").tolist() == [True]
    with pytest.raises(InputError, match="no level 'Other'"):
        fit.predict([1], level="Other")
    with pytest.raises(InputError, match="select its column"):
        fit.predict(ELAS)


def test_predict_refuses_levels_in_another_order(fit):
    with pytest.raises(InputError, match="row labels"):
        fit.predict(ELAS.elas.sort_values(), level=ELAS.gender)


def test_a_single_precision_cutoff_is_itself_positive():
    fit = optimal_cutpoints(np.float32([0.1, 0.2, 0.3, 0.9]), [0, 0, 1, 1], 0, "Youden")
    assert fit.predict([0.29, 0.3]).tolist() == [False, True]


def test_predict_does_not_choose_among_ties_silently(tied):
    with pytest.warns(NoCutoffWarning, match="tie='sensitive'"):
        assert tied.predict([1, 3, 4]).tolist() == [False, pd.NA, True]
    assert tied.predict([1, 3, 4], tie="sensitive").tolist() == [False, True, True]
    assert tied.predict([1, 3, 4], tie="specific").tolist() == [False, False, True]


def marked(ax):
    return [
        tuple(point)
        for line in ax.lines
        if line.get_linestyle() == "None"
        for point in line.get_xydata()
    ]


def test_plot_marks_and_labels_each_optimum(fit):
    style = dict(matplotlib.rcParams)
    roc, proc, criterion = fit.plot(which=(1, 2, 3), method="Youden", level="Female")
    assert marked(roc) == [approx((4 / 22, 10 / 15))]
    assert marked(proc) == [approx((5 / 23, 10 / 14))]
    assert marked(criterion) == [approx((46, 10 / 15 - 4 / 22))]
    assert [text.get_text() for text in roc.texts] == ["46\n(0.182, 0.667)"]
    assert {**matplotlib.rcParams, "backend": None} == {**style, "backend": None}


def test_the_roc_curve_encloses_the_auc(tied):
    x, y = tied.plot(which=1).lines[1].get_data()
    assert np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2) == 0.75


def test_plot_draws_on_the_callers_axes(fit):
    ax = Figure().subplots()
    assert fit.plot(legend=False, which=1, ax=ax, ylim=(0.5, 1)) is ax
    assert ax.get_ylim() == (0.5, 1)
    assert (len(marked(ax)), ax.get_legend(), len(ax.texts)) == (4, None, 0)
    with pytest.raises(InputError, match="2 panel"):
        fit.plot(ax=ax)
    with pytest.raises(InputError, match="1 ROC, 2 PROC, 3 criterion"):
        fit.plot(which=4)


def test_names_are_not_read_as_mathtext():
    name = r"$\nonsense$"
    ax = optimal_cutpoints(name, "status", 0, "Youden", ELAS.assign(**{name: ELAS.elas})).plot(
        which=1
    )
    ax.figure.draw_without_rendering()
    assert "nonsense" in ax.get_title()
