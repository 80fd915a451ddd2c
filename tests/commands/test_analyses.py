"""The commands give the library's numbers and the published ones, with a flag for every option."""

import inspect
import re
from dataclasses import asdict, fields

import pandas as pd
import pytest

from gsympoint_py import control_gsym_point, gsym_point
from optimalcutpoints_py import (
    control_cutpoints,
    cutpoint_table,
    load_dataset,
    logrank_cutpoint,
    model_cutpoints,
    optimal_cutpoints,
    survival_cutpoints,
)
from optimalcutpoints_py.cutpoints.control import CHOICES
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.validation import accuracy_at, bootstrap_cutpoints

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
ELAS = load_dataset("elas")
COLUMNS = ("elas", "status", 0)
MELANOMA = "gsympoint --dataset melanoma --marker X --status group --tag-healthy 0"


def assert_holds(table, expected):
    pd.testing.assert_frame_equal(
        table[expected.columns].reset_index(drop=True),
        expected,
        check_dtype=False,
        check_exact=True,
    )


def test_the_elastase_analysis_of_the_thesis(run):
    done = run("optimalcutpoints ELAS --methods Youden SpEqualSe --categorical-cov gender --ci-fit")
    assert done.status == 0
    assert done.out.startswith("Used 141 of 141 rows: 45 healthy and 96 diseased.")
    assert re.findall(r"^cutoff +(\d+)", done.out, re.MULTILINE) == ["46", "41", "38", "36"]
    assert re.search(r"PPV +0.7142857 +0.4516107 +0.9031160", done.out)
    assert "--corrected gives the textbook values" in done.err


def test_the_seeded_melanoma_analysis_of_the_thesis(run):
    table = run(f"{MELANOMA} --methods EL --CFN 2 --seed --sample-kind Rounding --format csv").table
    found = table.loc[0, ["cutoff", "cutoff_ll", "cutoff_ul"]].tolist()
    assert found == pytest.approx([-1.2382325, -1.8403497, -0.4565671], abs=1e-6)


@pytest.mark.parametrize(
    ("program", "functions", "not_flags"),
    [
        ("optimalcutpoints", [optimal_cutpoints, control_cutpoints], {"X", "data", "control"}),
        ("optimalcutpoints", [bootstrap_cutpoints], {"fit", "level"}),
        (
            "optimalcutpoints",
            [model_cutpoints, survival_cutpoints, logrank_cutpoint, cutpoint_table],
            {"X", "data", "control"},
        ),
        ("gsympoint", [gsym_point, control_gsym_point], {"data", "control"}),
    ],
)
def test_every_argument_has_a_flag(run, program, functions, not_flags):
    flags = set(re.findall(r"(?:^  |, )--([\w-]+)", run(f"{program} --help-all").out, re.MULTILINE))
    names = {name for function in functions for name in inspect.signature(function).parameters}
    assert {name for name in names if name.replace("_", "-") not in flags} == not_flags


def test_the_help_describes_every_method_and_option(run):
    text = run("optimalcutpoints --help-all").out
    assert all(re.search(rf"^  {name}\*? +[A-Z]", text, re.MULTILINE) for name in CRITERIA)
    without_words = r"^  (--[\w-]+)(?: [A-Z ]+)?\s+(?:Default|One of|--)"
    assert re.findall(without_words, text, re.MULTILINE) == []


@pytest.mark.parametrize("program", ["optimalcutpoints", "gsympoint"])
def test_the_short_help_fits_a_screen_and_names_real_flags(run, program):
    short, full = (run(f"{program} {flag}").out for flag in ("--help", "--help-all"))
    assert len(short.splitlines()) < 24 and max(map(len, short.splitlines())) < 81
    flags = set(re.findall(r"--[\w-]+", short))
    assert "--help-all" in flags and flags < set(re.findall(r"--[\w-]+", full))


def another(field):
    """Give a value that is valid and is not the default, and the flag that sets it."""
    flag = field.name.replace("_", "-")
    if isinstance(field.default, bool):
        return not field.default, f"--{'no-' * field.default}{flag}"
    if isinstance(field.default, tuple):
        return [0.6, 0.7], f"--{flag} 0.6 0.7"
    value = CHOICES[field.name][-1] if field.name in CHOICES else 0.9 * field.default or -1e-5
    return value, f"--{flag} {value}"


def test_every_option_reaches_every_method(run):
    changed = {field.name: another(field) for field in fields(control_cutpoints())}
    control = {name: value for name, (value, _) in changed.items()}
    line = (
        f"optimalcutpoints ELAS --methods {' '.join(CRITERIA)} --ci-fit --conf-level 0.9 "
        f"--pop-prev 0.3 {' '.join(flag for _, flag in changed.values())}"
    )
    options = {"pop_prev": 0.3, "control": control, "ci_fit": True, "conf_level": 0.9}
    fit = optimal_cutpoints(*COLUMNS, list(CRITERIA), ELAS, **options)
    table = run(f"{line} --format csv").table
    assert list(table["method"].unique()) == list(CRITERIA)
    assert_holds(table.dropna(subset="cutoff"), fit.to_frame())


def test_every_option_reaches_gsym_point(run):
    control = control_gsym_point(59, 0.3, 0.4, 0.5, 0.6, 200, corrected=True)
    done = run(
        "gsympoint ELAS --methods gpq,el --categorical-cov gender --CFN 2 --CFP 3 --rng 7 "
        "--confidence-level 0.9 --B 59 --c-sampling .3 --c-F .4 --c-ELq .5 --c-R .6 --I 200 "
        "--corrected --format json"
    )
    fit = gsym_point(["GPQ", "EL"], ELAS, *COLUMNS, "gender", 2, 3, control, 0.9, rng=7)
    assert_holds(pd.DataFrame(done.json["results"]), fit.to_frame())
    assert done.json["options"]["control"] == asdict(control)


@pytest.mark.parametrize("direction", ["lower", "'>'"])
def test_direction(run, direction):
    content = "x,s\n1,1\n2,1\n4,1\n3,0\n5,0\n6,0\n"
    done = run(f"optimalcutpoints FILE --direction {direction} --format csv", content)
    assert done.table["cutoff"].tolist() == [2, 4]
    done = run(f"gsympoint FILE --direction {direction} --format csv")
    assert done.table.loc[0, "AUC"] == pytest.approx(8 / 9)


def test_flags_and_names_may_be_spelt_as_in_r(run):
    done = run(
        "optimalcutpoints --dataset elas --marker Elas --status status --tag.healthy=0 --ci_fit "
        "--methods valuedlr_positive --valueDLR.Positive 3 --ci.sesp wald --format JSON"
    )
    assert done.json["options"]["methods"] == ["ValueDLR.Positive"]
    control = done.json["options"]["control"]
    assert (control["valueDLR_Positive"], control["ci_SeSp"]) == (3, "Wald")


@pytest.mark.parametrize("typed", ["0.2 0.4", "Male=0.4 Female=0.2"])
def test_a_prevalence_for_each_level(run, typed):
    done = run(f"optimalcutpoints ELAS --categorical-cov gender --pop-prev {typed} --format csv")
    fit = optimal_cutpoints(*COLUMNS, "Youden", ELAS, "<", "gender", [0.2, 0.4])
    assert_holds(done.table, fit.to_frame())


def test_components_that_rs_summary_leaves_out(run):
    line = "optimalcutpoints ELAS --methods MinPvalue MaxEfficiency --standard-deviation-accuracy"
    fit = optimal_cutpoints(*COLUMNS, "MinPvalue", ELAS)
    table = run(f"{line} --format csv").table
    assert table.loc[0, "minimum_pvalue"] == fit["MinPvalue"]["Global"].minimum_pvalue
    sd = (109 / 141 * 32 / 141 / 140) ** 0.5
    assert table.loc[1, "sd_maximum_Efficiency"] == pytest.approx(sd)
    assert f"standard deviation of the accuracy is {sd:.7g}" in run(line).out


@pytest.mark.parametrize("adjustment", ["PADJMS", "permutation"])
def test_the_valid_pvalue_is_in_every_format(run, adjustment):
    line = f"optimalcutpoints ELAS --methods MinPvalue --adjusted-pvalue {adjustment}"
    one = optimal_cutpoints(*COLUMNS, "MinPvalue", ELAS)["MinPvalue"]["Global"]
    expected = one.pvalue if adjustment == "PADJMS" else one.permutation_pvalue
    assert run(f"{line} --format csv").table["pvalue"].tolist() == [expected]
    assert list(run(f"{line} --format json").json["results"][0].items())[-1] == ("pvalue", expected)
    assert f"positive if elas >= 21; p = {expected:.4g}" in run(line).out


def test_the_bootstrap_is_the_librarys(run):
    line = "optimalcutpoints ELAS --methods Youden MaxEfficiency --bootstrap 99 --tie specific"
    fit = optimal_cutpoints(*COLUMNS, ["Youden", "MaxEfficiency"], ELAS)
    expected = bootstrap_cutpoints(fit, 99, tie="specific", rng=5)
    assert expected.summary().text in run(f"{line} --rng 5").out
    table = run(f"{line} --rng 5 --format csv").table
    assert table["cutoff"].tolist() == [37, 21, 22]
    for row in table.itertuples():
        one = expected[row.method]["Global"]
        assert (row.cutoff_ll, row.cutoff_ul) == one.interval
        assert (row.mean_cutoff, row.Sp_bootstrap_ll) == (one.mean_cutoff, one.measures.ll["Sp"])
        assert row.Se_out_of_bag == one.measures.loc["Se", "out_of_bag"]
    assert len(run(f"{line} --format json").json["bootstrap"]) == len(expected.to_frame())


@pytest.mark.parametrize("line", ["optimalcutpoints ELAS --bootstrap 50", f"{MELANOMA} --I 100"])
def test_an_unseeded_run_states_a_seed_that_repeats_it(run, line):
    first, second = run(line).out, run(line).out
    assert first != second
    assert run(f"{line} {re.search(r'--rng [0-9]+', first)[0]}").out == first


def test_own_cutoffs(run):
    table = run("optimalcutpoints ELAS --cutoffs -1e3 30 40.5 --pop-prev 0.1 --format csv").table
    assert set(table["method"]) == {"Chosen"}
    assert_holds(table, accuracy_at([-1000, 30, 40.5], *COLUMNS, ELAS, pop_prev=0.1).to_frame())
    assert table.loc[1, "TP"] == ((ELAS["elas"] >= 30) & (ELAS["status"] == 1)).sum()


def test_own_cutoffs_by_level_beside_a_method(run):
    done = run(
        "optimalcutpoints ELAS --categorical-cov gender --methods Youden "
        "--cutoffs Male=30 Female=40 Male=35 --format csv"
    )
    assert done.table["method"].tolist() == ["Youden"] * 2 + ["Chosen"] * 3
    assert done.table["cutoff"].tolist() == [46, 38, 40, 30, 35]


def test_all_cutoffs(run):
    document = run("optimalcutpoints ELAS --cutoffs all --format json").json
    assert [row["cutoff"] for row in document["cutoffs"]] == sorted(set(ELAS["elas"]))
    assert document["results"] == []
    assert "to_frame" not in run("optimalcutpoints ELAS --cutoffs all").out


@pytest.mark.parametrize(
    ("line", "idle"),
    [
        ("optimalcutpoints ELAS --CFN 3", "--CFN"),
        ("optimalcutpoints ELAS --CFN 3 --generalized-Youden", None),
        ("optimalcutpoints ELAS --CFN 3 --methods Youden MCT", None),
        ("optimalcutpoints ELAS --methods MinValueSp --valueSe 0.9", "--valueSe"),
        ("optimalcutpoints ELAS --methods MinPvalue --adjusted-pvalue PALT5", None),
        ("optimalcutpoints ELAS --no-maxSp", "--no-maxSp"),
        ("optimalcutpoints ELAS --ci-SeSp Wald", "--ci-SeSp"),
        ("optimalcutpoints ELAS --ci-SeSp Wald --cutoffs 40", None),
        ("optimalcutpoints ELAS --ci-SeSp Wald --bootstrap 99 -o report.html", "--ci-SeSp"),
        ("optimalcutpoints ELAS --model kernel --valueSp .9", "--valueSp"),
        ("optimalcutpoints ELAS --rng 1", "--rng"),
        ("optimalcutpoints ELAS --which 3", "--which"),
        (f"{MELANOMA} --B 99", "--B"),
        (f"{MELANOMA} --methods EL --B 39 --sample-kind Rounding", "--sample-kind"),
    ],
)
def test_a_flag_that_changed_nothing_is_pointed_out(run, line, idle):
    done = run(line)
    assert done.status == 0
    assert re.findall(r"warning: (\S+) ha[sd] no effect", done.err) == ([idle] if idle else [])
