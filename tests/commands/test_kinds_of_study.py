"""Each kind of study gives in the command what it gives in the library."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from optimalcutpoints_py import (
    bootstrap_cutpoints,
    cutpoint_table,
    load_dataset,
    logrank_cutpoint,
    model_cutpoints,
    optimal_cutpoints,
    survival_cutpoints,
)

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
PIMA, PBC = load_dataset("pima"), load_dataset("pbc")
OF_PIMA = "optimalcutpoints --dataset pima --status type --tag-healthy No"
OF_PBC = "optimalcutpoints --dataset pbc --time time --event status --tag-event 2 --tag-competing 1"
TAGS = {"tag_event": 2, "tag_competing": 1}
SCORES = pd.DataFrame(
    {"x": [1, 2, 3, 4, 5] * 2, "s": [0] * 5 + [1] * 5, "n": [20, 10, 6, 3, 0, 2, 3, 5, 10, 20]}
)
GRADES = ["neg", "trace", "small", "large"]
DIPSTICK = pd.DataFrame(
    {"x": [GRADES[i] for i in (0, 0, 0, 1, 2, 1, 2, 2, 3, 3)], "s": [0] * 5 + [1] * 5}
)


def assert_holds(table, expected):
    found = pd.DataFrame(table)[expected.columns]
    pd.testing.assert_frame_equal(
        found, expected.reset_index(drop=True), check_dtype=False, check_exact=True
    )


def test_counts_give_the_output_of_repeated_rows(run):
    line = "optimalcutpoints FILE --ci-fit --methods Youden --cutoffs 3"
    repeated = SCORES.loc[SCORES.index.repeat(SCORES["n"])].to_csv(index=False)
    table, document = run(f"{line} --format csv", repeated).table, run(f"{line} --format json").json
    done = run(f"{line} --counts n", SCORES.to_csv(index=False))
    assert done.out.startswith(
        "Used 9 of 10 rows, which stand for 79 subjects: 39 healthy and 40 diseased. "
        "Left out 1 with 0 in 'n'."
    )
    pd.testing.assert_frame_equal(run(f"{line} --counts n --format csv").table, table)
    sample = run(f"{line} --counts n --format json").json["sample"]
    assert sample == [pytest.approx(row) for row in document["sample"]]


def test_weights(run):
    data = PIMA.assign(x=PIMA["glu"], s=(PIMA["type"] == "Yes") * 1)
    line = "optimalcutpoints FILE --weights age --ci-fit --format json"
    document = run(line, data.to_csv(index=False)).json
    fit = optimal_cutpoints("x", "s", 0, "Youden", data, ci_fit=True, weights="age")
    assert_holds(document["results"], fit.to_frame().dropna(axis=1))
    healthy, described = data[data["s"] == 0], document["sample"][0]
    assert described["n"] == len(healthy) and document["data"]["weights"] == "age"
    assert described["mean"] == pytest.approx(np.average(healthy["x"], weights=healthy["age"]))


def test_grades_come_from_the_file_or_from_the_flag(run):
    pytest.importorskip("pyarrow")
    DIPSTICK.astype({"x": pd.CategoricalDtype(GRADES, ordered=True)}).to_parquet("a.parquet")
    flags = "--marker x --status s --tag-healthy 0 --methods Youden --cutoffs large --format csv"
    flags += " --bootstrap 39 --rng 1"
    table = run(f"optimalcutpoints a.parquet {flags}").table
    assert table["cutoff"].tolist() == ["trace", "small", "large"] and table["AUC"][0] == 0.9
    assert {table["cutoff_ll"][0], table["cutoff_ul"][0]} < set(GRADES)
    line = f"optimalcutpoints data.csv {flags}"
    assert "after --grades" in run(line, DIPSTICK.to_csv(index=False)).mistake
    assert "'large', which --grades does not" in run(f"{line} --grades neg trace small").mistake
    pd.testing.assert_frame_equal(run(f"{line} --grades {' '.join(GRADES)}").table, table)


def test_a_word_is_no_cutoff_of_a_number(run):
    assert "'high' is not a number" in run("optimalcutpoints ELAS --cutoffs high").mistake


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--model kernel --bandwidth 8 9", {"model": "kernel", "bandwidth": [8, 9]}),
        (
            "--model binormal --pop-prev .1 --ci-fit --rng 2 --n-resamples 39 --conf-level .9",
            {"model": "binormal", "pop_prev": 0.1, "ci_fit": True, "rng": 2, "n_resamples": 39}
            | {"conf_level": 0.9},
        ),
        (
            "--covariates age bmi --spread --spline age --errors empirical",
            {"covariates": ["age", "bmi"], "spread": True, "spline": "age", "errors": "empirical"},
        ),
    ],
)
def test_a_models_flags(run, flags, options):
    fit = model_cutpoints("glu", "type", "No", "Youden", PIMA, **options)
    assert_holds(run(f"{OF_PIMA} --marker glu {flags} --format csv").table, fit.to_frame())


def test_a_model_at_given_covariates(run):
    line = f"{OF_PIMA} --marker glu --covariates age part --at age=25 55 part=te"
    fit = model_cutpoints("glu", "type", "No", "Youden", PIMA, covariates=["age", "part"])
    expected = fit.at({"age": [25, 55], "part": ["te", "te"]})
    assert_holds(run(f"{line} --format csv").table, expected)
    document = run(f"{line} --format json").json
    assert_holds(document["at"], expected)
    model = document["model"]
    assert (model["adjusted_AUC"], model["power"]) == (fit.adjusted_auc, fit.power)
    assert f"{expected['cutoff'].iloc[1]:.5g}" in run(line).out.partition("At the given")[2]


def test_codes_can_be_categories_and_a_covariate_keeps_its_column(run):
    data = PIMA.assign(x=PIMA["glu"], s=(PIMA["type"] == "Yes") * 1, marker=PIMA.index % 3)
    line = "optimalcutpoints FILE --covariates marker --factors marker --at 2 --format csv"
    row = run(line, data.to_csv(index=False)).table.iloc[0]
    fit = model_cutpoints("x", "s", 0, "Youden", data.astype({"marker": str}), covariates="marker")
    assert row["cutoff"] == fit.at("2")["cutoff"].item()
    assert (row["marker_covariate"], row["marker"]) == (2, "x")


def test_horizons(run):
    line = f"{OF_PBC} --marker bili --horizon 1000 1825 --controls event-free --categorical-cov sex"
    options = {"horizon": [1000, 1825], "controls": "event-free", "categorical_cov": "sex"}
    fit = survival_cutpoints("bili", "time", "status", "Youden", PBC, **options, **TAGS)
    table = run(f"{line} --bootstrap 39 --rng 3 --format csv").table
    assert_holds(table, fit.to_frame())
    frame = bootstrap_cutpoints(fit, 39, rng=3).to_frame().query("measure == 'cutoff'")
    assert table["cutoff_ul"].tolist() == frame["ul"].tolist()
    assert fit.summary().text in run(line).out


def test_logrank(run):
    flags = "--pvalue permutation --n-permutations 99 --minprop .3 --maxprop .5 --n-resamples 39"
    options = {"n_permutations": 99, "minprop": 0.3, "maxprop": 0.5, "n_resamples": 39, "rng": 1}
    split = logrank_cutpoint("bili", "time", "status", PBC, pvalue="permutation", **options, **TAGS)
    document = run(f"{OF_PBC} --marker bili {flags} --rng 1 --format json").json
    assert_holds(document["results"], split.to_frame())
    assert [row["n"] for row in document["sample"]] == [257, 161]


def test_an_undeclared_competing_event_is_refused(run):
    line = "optimalcutpoints --dataset pbc --marker bili --time time --event status"
    assert "values 0, 1, 2. Say which is the event with --tag-event" in run(line).mistake
    assert "with --tag-competing" in run(f"{line} --tag-event 2").mistake


def test_durations_count_in_days(run):
    pytest.importorskip("pyarrow")
    PBC.assign(time=pd.to_timedelta(PBC["time"], "D")).to_parquet("a.parquet")
    line = f"{OF_PBC} --marker bili --horizon 1825 --format csv"
    assert run(line.replace("--dataset pbc", "a.parquet")).out == run(line).out


@pytest.mark.parametrize("sides", ["higher lower higher", "albumin=lower"])
@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--horizon 1825", {"horizon": 1825}),
        ("--n-resamples 0", {"methods": "logrank", "n_resamples": 0}),
    ],
)
def test_several_markers_of_a_censored_outcome(run, sides, flags, options):
    markers = ["bili", "albumin", "copper"]
    table = run(f"{OF_PBC} --marker {' '.join(markers)} --direction {sides} {flags} --format csv")
    expected = cutpoint_table(
        markers, "status", None, PBC, time="time", direction=["<", ">", "<"], **options, **TAGS
    )
    assert_holds(table.table, expected.to_frame().drop(columns="note"))
    assert table.table.columns[-1] == "marker"


def test_a_marker_that_cannot_be_analysed_does_not_stop_the_others(run):
    document = run(f"{OF_PIMA} --marker part glu --format json").json
    failed, found = document["results"]
    assert "must be numeric" in failed["note"] and found["rule"] == "positive if glu >= 128"
    assert [row["marker"] for row in document["sample"]] == ["glu", "glu"]
    line = "optimalcutpoints data.csv --marker a b --status s --tag-healthy 0"
    assert "No marker can be analysed" in run(line, "a,b,s\nx,y,0\nu,v,1\n").mistake


@pytest.mark.parametrize("markers", [["glu"], ["glu", "bmi"]])
def test_the_extension_chooses_the_tables_format(run, markers):
    from docx import Document

    table = cutpoint_table(markers, "type", "No", PIMA)
    for extension in ("md", "tex", "xlsx", "docx"):
        assert run(f"{OF_PIMA} --marker {' '.join(markers)} -o a.{extension}").status == 0
    for extension in ("md", "tex"):
        table.save(f"b.{extension}")
        assert Path(f"a.{extension}").read_bytes() == Path(f"b.{extension}").read_bytes()
    cells = table.formatted().to_numpy().tolist()
    assert pd.read_excel("a.xlsx", dtype=str)[: len(cells)].to_numpy().tolist() == cells
    rows = Document("a.docx").tables[0].rows[1:]
    assert [[" ".join(cell.text.split()) for cell in row.cells] for row in rows] == cells


@pytest.mark.parametrize("last", ["--marker x", "--marker x --direction lower"])
def test_the_file_may_still_follow_a_flag_that_takes_several(run, last):
    done = run(
        f"optimalcutpoints --status s --tag-healthy 0 --format csv {last} data.csv",
        SCORES.to_csv(index=False),
    )
    assert set(done.table["marker"]) == {"x"}


def test_an_event_at_the_horizon_counts_in_single_precision(run):
    data = PBC.assign(time=(PBC["time"] / 1000).round(1))
    data.astype({"time": "float32"}).to_parquet("data.parquet")
    line = OF_PBC.replace("--dataset pbc", "data.parquet")
    fit = survival_cutpoints("bili", "time", "status", "Youden", data, horizon=0.3, **TAGS)
    assert_holds(run(f"{line} --marker bili --horizon 0.3 --format csv").table, fit.to_frame())


def test_json_names_the_event_that_is_left_over_and_the_defaults_in_use(run):
    line = OF_PBC.replace("--tag-event 2", "--tag-censored 0")
    found = run(f"{line} --marker bili age --horizon 1825 --format json").json
    assert found["data"]["tags_diseased"] == ["2"]
    assert found["options"]["controls"] == "non-cases"


def test_grades_reach_a_labelled_marker_among_several(run):
    pytest.importorskip("pyreadstat")
    coded = pd.Categorical(DIPSTICK["x"], sorted(GRADES))  # Stata stores codes with labels
    DIPSTICK.assign(x=coded, z=range(10)).to_stata("data.dta")
    line = "optimalcutpoints data.dta --status s --tag-healthy 0 --format csv --marker x"
    alone = run(f"{line} --grades {' '.join(GRADES)}").table
    among = run(f"{line} z --grades {' '.join(GRADES)}").table.query("marker == 'x'")
    assert among["cutoff"].tolist() == alone["cutoff"].tolist() == ["trace", "small"]
    assert "--grades does not list" in run(f"{line} z --grades low high").mistake


def test_a_report_of_markers_that_each_lack_a_group_in_one_level(run):
    lacking = (PIMA["age"] > 40) & (PIMA["type"] == "No")
    data = PIMA[["glu", "bmi"]].mask(lacking).assign(s=PIMA["type"], old=PIMA["age"] > 40)
    line = "optimalcutpoints data.csv --marker glu bmi --status s --tag-healthy No --format html"
    found = run(f"{line} --categorical-cov old", data.to_csv(index=False))
    assert "has no value in any healthy subject" in found.out, found.err


@pytest.mark.parametrize("markers", ["glu", "glu bmi"])
def test_a_weighted_report_lists_the_source_of_its_intervals(run, markers):
    assert "Korn EL" in run(f"{OF_PIMA} --marker {markers} --weights age --format html").out
