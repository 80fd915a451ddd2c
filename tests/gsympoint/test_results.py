"""What a result says beyond R's: its rule, predictive values, likelihood ratios and looks."""

import io
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from gsympoint_py import ApproximationWarning, DataWarning, InputError, gsym_point, load_dataset
from gsympoint_py.cli import main

ELASTASE, MELANOMA = map(load_dataset, ["elastase", "melanoma"])
PREDICTIVE = ["PPV", "NPV", "DLR_Positive", "DLR_Negative"]


def melanoma(method="GPQ", data=MELANOMA, **options):
    quick = {"GPQ": {"I": 200}, "EL": {"B": 39}}[method]
    return gsym_point(method, data, "X", "group", 0, **{"control": quick, "seed": True} | options)


def rows(fit, *names):
    result = fit[fit.methods[0]]["Global"].optimal_result
    return np.vstack([getattr(result, name) for name in names])


@pytest.mark.parametrize("method", ["GPQ", "EL"])
@pytest.mark.parametrize("CFN", [0.3, 1, 4])
def test_a_known_prevalence_gives_bayes_rule_at_the_point_and_at_its_limits(method, CFN):
    fit = melanoma(method, CFN=CFN, pop_prev=0.1)
    Sp, Se = rows(fit, "Specificity", "Sensitivity")
    expected = [
        0.1 * Se / (0.1 * Se + 0.9 * (1 - Sp)),
        0.9 * Sp / (0.9 * Sp + 0.1 * (1 - Se)),
        Se / (1 - Sp),
        ((1 - Se) / Sp)[[0, 2, 1]],
    ]
    np.testing.assert_allclose(rows(fit, *PREDICTIVE), expected, rtol=1e-12)


def test_the_samples_prevalence_widens_the_limits_of_the_predictive_values_only():
    estimated = rows(melanoma(), *PREDICTIVE)
    known = rows(melanoma(pop_prev=MELANOMA["group"].mean()), *PREDICTIVE)
    np.testing.assert_allclose(estimated[:, 0], known[:, 0])
    np.testing.assert_array_equal(estimated[2:], known[2:])
    assert (estimated[:2, 1] < known[:2, 1]).all() and (estimated[:2, 2] > known[:2, 2]).all()


def test_a_prevalence_for_each_level_reaches_the_frame_and_the_summary():
    shares = {"Male": 0.3, "Female": 0.1}
    fit = gsym_point("GPQ", ELASTASE, "elas", "status", 0, "gender", rng=1, pop_prev=shares)
    frame = fit.to_frame().set_index("level")
    assert frame["pop_prev"].to_dict() == shares
    odds = frame["DLR_Positive_ll"] * frame["pop_prev"] / (1 - frame["pop_prev"])
    np.testing.assert_allclose(frame["PPV_ll"], odds / (1 + odds))
    for text in (fit.summary().text, fit.summary().html):
        assert "at a prevalence of 0.3" in text and "DLR_Negative" in text
    with pytest.raises(InputError, match="pop_prev"):
        melanoma(pop_prev=10)


def test_groups_far_apart_give_the_ends_of_each_scale_and_a_warning():
    apart = MELANOMA.assign(X=MELANOMA["X"] + 1e4 * MELANOMA["group"])
    with pytest.warns(ApproximationWarning, match="no width"):
        found = rows(melanoma(data=apart), *PREDICTIVE)
    assert found.tolist() == [[end] * 3 for end in (1, 1, np.inf, 0)]


def test_one_levels_result_prints_its_values_and_its_rule():
    fit = melanoma(CFN=2)
    result = fit["GPQ"]["Global"]
    assert "-1.213237" in repr(result) and "0.877325" in repr(result)
    assert result.rule == "positive if X >= -1.213237"
    assert result.rule in repr(result) and result.rule in repr(fit)
    assert result.rule in fit.summary().text
    assert "positive if X &gt;= -1.213237" in result._repr_html_()


@pytest.mark.parametrize(("direction", "sign"), [("<", 1), (">", -1)])
def test_the_rule_has_digits_enough_to_classify_the_sample_alike(direction, sign):
    data = MELANOMA.assign(X=sign * MELANOMA["X"] + 1e9)
    fit = melanoma(data=data, direction=direction)
    stated = data.eval(fit["GPQ"]["Global"].rule.removeprefix("positive if "))
    assert stated.tolist() == fit.predict(data["X"]).tolist()


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("GPQ", {"control": {"c_F": 0.5}}, "c_F= has no effect: it is for EL"),
        ("EL", {"control": {"B": 39, "I": 100}}, "I= has no effect: it is for GPQ"),
        ("EL", {"control": {"B": 39, "sample_kind": "Rounding"}, "seed": False}, "without seed"),
    ],
)
def test_an_idle_setting_warns(method, options, message):
    with pytest.warns(DataWarning, match=message):
        melanoma(method, **options)


def line(ax, start):
    (found,) = (line for line in ax.lines if line.get_label().startswith(start))
    return found


def test_plot_takes_rs_arguments():
    ax = melanoma().plot(col="blue", lty=2, lwd=2, pch=17, main="M", xlab="x", ylab="y")
    curve = line(ax, "ROC")
    assert (to_hex(curve.get_color()), curve.get_linestyle()) == ("#0000ff", "--")
    assert curve.get_linewidth() == 2 * line(melanoma().plot(), "ROC").get_linewidth()
    assert line(ax, "GPQ").get_marker() == "^"
    assert (ax.get_title(), ax.get_xlabel(), ax.get_ylabel()) == ("M", "x", "y")


def test_two_fits_on_one_axes_are_told_apart():
    _, ax = plt.subplots()
    melanoma().plot(ax=ax, label="first", color="teal")
    melanoma("EL").plot(ax=ax, label="second")
    assert line(ax, "first").get_color() == line(ax, "GPQ").get_color() == "teal"
    assert line(ax, "second").get_color() == line(ax, "EL").get_color() != "teal"
    assert line(ax, "y = 1 - x")


def test_the_command_gives_corrected_and_the_predictive_values(tmp_path, capsys):
    command = "--dataset melanoma --marker X --status group --tag-healthy 0 --methods EL --B 39"
    command += " --seed --corrected --pop-prev 0.1"
    assert main([*command.split(), "--format", "csv"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    expected = melanoma("EL", control={"B": 39, "corrected": True}, pop_prev=0.1).to_frame()
    columns = ["cutoff", "cutoff_ll", "PPV_ll", "NPV_ul", "DLR_Positive_ul", "DLR_Negative"]
    np.testing.assert_allclose(printed[columns], expected[columns], rtol=1e-12)
    assert main([*command.split(), "--output", str(tmp_path / "report.html")]) == 0
    report = " ".join((tmp_path / "report.html").read_text(encoding="utf-8").split())
    PPV = expected[["PPV", "PPV_ll", "PPV_ul"]].iloc[0]
    words = " ".join(re.sub("<[^>]+>", " ", report).split())
    assert "Positive predictive value {:.3f} {:.3f} to {:.3f}".format(*PPV) in words
    assert "the exact minimum" in words and "an assumed prevalence of 0.100" in words


def test_several_looks_go_to_the_levels_in_turn():
    fit = gsym_point("GPQ", ELASTASE, "elas", "status", 0, "gender", control={"I": 200}, seed=True)
    curves = [
        line
        for ax in fit.plot(col=["red", "blue"], label=["women", "men"])
        for line in ax.lines
        if line.get_label().endswith("men")
    ]
    looks = [(line.get_label(), to_hex(line.get_color())) for line in curves]
    assert looks == [("women", "#ff0000"), ("men", "#0000ff")]
