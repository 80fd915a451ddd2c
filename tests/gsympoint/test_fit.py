"""The arguments of gsym_point, and what can be done with its result."""

import dataclasses
import pickle
import random
import re
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from gsympoint_py import DataWarning, InputError, control_gsym_point, gsym_point, load_dataset

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")

ELASTASE, MELANOMA, PROSTATE = map(load_dataset, ["elastase", "melanoma", "prostate"])
QUICK = {"B": 39, "I": 200}


def melanoma(methods="GPQ", data=MELANOMA, **options):
    return gsym_point(methods, data, "X", "group", 0, **{"control": QUICK} | options)


def table(fit, level="Global"):
    return fit[fit.methods[0]][level].optimal_result.table


@pytest.fixture(scope="module")
def by_gender():
    return gsym_point(
        ["GPQ", "EL"], ELASTASE, "elas", "status", 0, "gender", 2, 1, QUICK, seed=True
    )


@pytest.fixture(scope="module")
def two_directions():
    """R reverses the rule for GPQ here, and not for EL."""
    return gsym_point(["EL", "GPQ"], PROSTATE, "marker", "status", 1, control=QUICK, seed=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": "GQP"}, "Did you mean 'GPQ'"),
        ({"methods": ["auto", "EL"]}, "give it alone"),
        ({"methods": []}, "at least one method"),
        ({"methods": MELANOMA}, "the data come second"),
        ({"CFN": 0}, "CFN must be a finite number above 0"),
        ({"CFN": 1e-300, "CFP": 1e300}, "beyond floating point"),
        ({"confidence_level": 95}, "confidence_level must be"),
        ({"direction": "up"}, "direction must be"),
        ({"seed": 7}, "seed=True, value_seed=7"),
        ({"seed": True, "rng": 1}, "not both"),
        ({"seed": True, "value_seed": 2**31}, "value_seed must be a whole number"),
        ({"rng": -1}, "rng must be"),
        ({"verbose": "FALSE"}, "verbose must be True or False"),
        ({"control": 499}, r"must come from control_gsym_point\("),
        ({"control": {"sample.kind": "Rounding", "sample_kind": "Rejection"}}, "twice"),
        ({"control": {"B": 0.5}}, "B must be a whole number"),
        ({"control": {"c_F": 0}}, "c_F must be"),
        ({"control": {"sample_kind": "rounding"}}, "Did you mean 'Rounding'"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        melanoma(**options)


def test_r_spellings_get_a_suggestion():
    with pytest.raises(TypeError, match="Did you mean 'confidence_level'"):
        melanoma(conf_level=0.9)
    with pytest.raises(TypeError, match="Did you mean 'c_ELq'"):
        control_gsym_point(c_elq=0.3)


def test_a_dict_of_settings_takes_rs_dotted_keys():
    fit = melanoma(control={"I": 200, "sample.kind": "Rounding"})
    assert fit.control == control_gsym_point(I=200, sample_kind="Rounding")
    with pytest.raises(TypeError, match="has no argument '1'"):
        melanoma(control={1: 2})


def test_an_unused_value_seed_warns():
    with pytest.warns(DataWarning, match="no effect without seed=True"):
        melanoma(value_seed=9)


def test_ways_to_give_the_data_agree():
    options = {"tag_healthy": 0, "control": QUICK, "seed": True}
    labelled = MELANOMA.assign(group=MELANOMA["group"].map({0: "no", 1: "yes"}).astype("category"))
    incomplete = pd.concat([MELANOMA, pd.DataFrame({"X": [np.nan], "group": [1]})])
    for fit in (
        gsym_point("EL", MELANOMA, "X ~ group", **options),
        gsym_point("EL", MELANOMA, "X ~ group", 0, control=QUICK, seed=True),
        gsym_point("EL", marker=list(MELANOMA["X"]), status=list(MELANOMA["group"]), **options),
        gsym_point("EL", labelled, "X", "group", **options | {"tag_healthy": "no"}),
        gsym_point("EL", incomplete, "X", "group", **options),
        gsym_point("EL", MELANOMA[::-1], "X", "group", **options),
    ):
        np.testing.assert_allclose(table(fit), table(melanoma("EL", seed=True)), atol=1e-12)


@pytest.mark.parametrize("method", ["GPQ", "EL"])
def test_rng_repeats_and_no_global_state_is_touched(method):
    def global_states():
        return pickle.dumps([np.random.get_state(), random.getstate()])  # noqa: NPY002

    before = global_states()
    first, again, other, unseeded = (
        table(melanoma(method, rng=rng)) for rng in (1, np.random.default_rng(1), 2, None)
    )
    seeded = table(melanoma(method, seed=True))
    assert global_states() == before
    np.testing.assert_array_equal(first, again)
    for found in (other, unseeded, seeded):
        assert (found[:, 0] == first[:, 0]).all() and (found[:, 1:] != first[:, 1:]).all()


@pytest.mark.parametrize("method", ["GPQ", "EL"])
def test_direction_mirrors_the_marker(method):
    rising = table(melanoma(method, seed=True, CFN=3))
    negated = MELANOMA.assign(X=-MELANOMA["X"])
    falling = table(melanoma(method, negated, seed=True, CFN=3, direction=">"))
    np.testing.assert_allclose(falling, [-rising[0, [0, 2, 1]], *rising[1:]], atol=1e-12)


def test_direction_with_box_cox_mirrors_a_negative_power():
    options = {"CFN": 3, "seed": True, "control": {"corrected": True}}
    rising, falling = (
        table(gsym_point("GPQ", None, x, PROSTATE["status"], 0, direction=side, **options))
        for x, side in ((PROSTATE["marker"], "<"), (PROSTATE["marker"] ** -3.0, ">"))
    )
    np.testing.assert_allclose(falling, [rising[0, [0, 2, 1]] ** -3, *rising[1:]], rtol=1e-8)


def test_a_level_is_analysed_as_if_alone(by_gender):
    men = ELASTASE[ELASTASE["gender"] == "Male"]
    alone = gsym_point("EL", men, "elas", "status", 0, CFN=2, control=QUICK, seed=True)
    np.testing.assert_array_equal(by_gender["EL"]["Male"].optimal_result.table, table(alone))
    assert (by_gender.methods, by_gender.levels_cat) == (["GPQ", "EL"], ["Female", "Male"])
    assert (alone.levels, alone.levels_cat) == (["Global"], None)


def test_an_error_names_its_level_before_any_bootstrap(capsys):
    data = {"x": [1, 3, 5, 2, 4, 6, 1, 2, 3, 7, 8, 9], "y": [0, 0, 0, 1, 1, 1] * 2}
    with pytest.raises(InputError, match="Level 'b': The groups do not overlap"):
        gsym_point("EL", data, "x", "y", 0, ["a"] * 6 + ["b"] * 6, trace=True)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("name", "methods", "advice"),
    [
        ("melanoma", "GPQ", "normal marker in both groups. GPQ suits these data."),
        ("melanoma", "EL", "GPQ suits these data better than EL."),
        ("prostate", "auto", "but not after a Box-Cox transformation. The GPQ method was"),
        ("elastase", "auto", "also after a Box-Cox transformation. The EL method was"),
        ("elastase", ["EL", "GPQ"], "The GPQ results may be unreliable: use EL"),
        ("elastase", "EL", "EL suits these data."),
    ],
)
def test_verbose_and_summary_give_the_advice(name, methods, advice, capsys):
    data = load_dataset(name)
    fit = gsym_point(methods, data, *data.columns[:2], 0, control=QUICK, verbose=True)
    for text in (capsys.readouterr().out, fit.summary().text):
        assert advice in " ".join(text.split())


def test_silence_trace_and_progress(capsys, monkeypatch):
    melanoma("EL")
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("optimalcutpoints_py.core.progress._SECONDS_BEFORE_SHOWING", 0)
    melanoma(["GPQ", "EL"], trace=True, progress=False)
    assert capsys.readouterr() == ("Method: GPQ\nMethod: EL\n", "")
    melanoma("EL")
    assert re.search(r"Method: EL.*/39", capsys.readouterr().err)


def test_print_shows_the_cutoff_to_the_digits_asked_for():
    fit = melanoma(CFN=2)
    assert " -1.2132\n" in repr(fit) and " -1.21\n" in fit.to_string(digits=2)
    assert " -1.213e-09\n" in repr(melanoma(data=MELANOMA.assign(X=MELANOMA["X"] * 1e-9), CFN=2))


def test_html_escapes_names():
    fit = gsym_point("GPQ", MELANOMA, "X", "group", 0, ["<b>", "c"] * 36, control=QUICK)
    assert "&lt;b&gt;" in fit._repr_html_() and "<b>" not in fit._repr_html_()


def test_frame_has_a_row_per_method_and_level(by_gender):
    frame = by_gender.to_frame().set_index(["method", "level"])
    assert list(frame.index) == [(m, level) for m in ("GPQ", "EL") for level in ("Female", "Male")]
    for (method, level), row in frame.iterrows():
        found = by_gender[method][level].optimal_result
        for name in ("cutoff", "Specificity", "Sensitivity"):
            assert list(row[[name, f"{name}_ll", f"{name}_ul"]]) == list(
                getattr(found, name).loc[0]
            )
    assert frame["lambda_"].isna().tolist() == [True, False, True, False]


def test_results_are_immutable_and_pickle(by_gender):
    result = by_gender["EL"]["Male"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.AUC = 1
    with pytest.raises(ValueError, match="read-only"):
        result.optimal_result.table[0, 0] = 0
    before = by_gender.summary().text
    for frame in (result.optimal_result.cutoff, result.to_frame()):
        frame.iloc[0, 0] = 0
    assert pickle.loads(pickle.dumps(by_gender)).summary().text == before


def test_predict_with_one_rule():
    fit = melanoma()
    cutoff = table(fit)[0, 0]
    values = pd.Series([cutoff - 1e-9, cutoff, np.nan, np.inf], index=list("abcd"))
    expected = pd.Series([False, True, None, True], values.index, "boolean", name="GPQ")
    pd.testing.assert_series_equal(fit.predict(values), expected)


@pytest.mark.parametrize("method", ["GPQ", "EL"])
def test_a_float32_marker_has_a_cutoff_in_double_precision(method):
    # The cutoff is no observed value, so new values must not be rounded to float32 to meet it.
    single = MELANOMA.astype({"X": "float32"})
    fit = melanoma(method, single, seed=True)
    np.testing.assert_allclose(table(fit), table(melanoma(method, seed=True)), atol=1e-5)
    cutoff = table(fit)[0, 0]
    assert fit.predict([np.nextafter(cutoff, -np.inf), cutoff]).tolist() == [False, True]
    assert fit.predict(single["X"]).tolist() == (MELANOMA["X"] >= cutoff).tolist()


def test_predict_by_method_and_level(by_gender):
    # 33 lies above both cutoffs for men, and below both for women.
    every_rule = by_gender.predict(33)
    assert every_rule.loc[0].to_dict() == {
        (method, level): level == "Male" for method in by_gender for level in by_gender.levels
    }
    assert by_gender.predict([33, 33], method="EL", level=["Male", "Female"]).tolist() == [1, 0]
    with pytest.raises(InputError, match="no level 'male'"):
        by_gender.predict(33, level="male")


def test_predict_follows_each_methods_direction(two_directions):
    found = two_directions.predict([40, None, 100])
    assert found.to_dict("list") == {"EL": [False, None, True], "GPQ": [True, None, False]}


def drawn(ax):
    return {line.get_label().split(":")[0]: line.get_xydata() for line in ax.get_lines()}


def test_plot_marks_each_estimate_on_the_line(by_gender):
    axes = by_gender.plot()
    assert [ax.get_title() for ax in axes] == ["elas, gender = Female", "elas, gender = Male"]
    lines = drawn(axes[1])
    assert lines["y = 1 - 0.5 x"].tolist() == [[0, 1], [1, 0.5]]
    assert lines["ROC (AUC 0.722)"][[0, -1]].tolist() == [[0, 0], [1, 1]]
    for method in by_gender:
        specificity = by_gender[method]["Male"].optimal_result.table[1, 0]
        np.testing.assert_allclose(lines[method], [[1 - specificity, 0.5 + specificity / 2]])


def test_plot_options(by_gender, two_directions):
    _, own = plt.subplots()
    ax = by_gender.plot("x", "y", "", ax=own, legend=False, method="EL", level="Male")
    assert ax is own and ax.get_legend() is None and "GPQ" not in drawn(ax)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_title()) == ("x", "y", "gender = Male")
    assert {"ROC (AUC 0.275)", "ROC, low values positive (AUC 0.725)"} < set(
        drawn(two_directions.plot())
    )


def test_legend_tells_the_limits_apart_far_from_zero():
    ax = melanoma(data=MELANOMA.assign(X=MELANOMA["X"] + 1e9), seed=True).plot()
    label = ax.get_legend().get_texts()[-1].get_text()
    assert label == "GPQ: 999999999.173\n(999999998.689, 999999999.643)"


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_plot_with_an_infinite_cutoff_and_a_number_for_a_title():
    fit = gsym_point("GPQ", PROSTATE, "marker", "status", 0, CFP=1e5, control=QUICK, seed=True)
    ax = fit.plot(main=2015)
    assert ax.get_title() == "2015"
    assert ax.get_legend().get_texts()[-1].get_text() == "GPQ: inf (inf, inf)"


def test_importing_loads_nothing_slow():
    code = "import sys, gsympoint_py; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "gsympoint_py" in loaded.split()
    assert not {"matplotlib", "scipy.stats", "rpy2"} & set(loaded.split())
