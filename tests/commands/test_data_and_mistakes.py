"""A user's file gives the clean result, and a mistake gives one line that says what to do."""

import io
import re
import sys

import pandas as pd
import pytest

from optimalcutpoints_py import load_dataset

CLEAN = "x,s\n1,0\n2,0\n4,0\n3,1\n5,1\n6,1\n"
BOTH = pytest.mark.parametrize("program", ["optimalcutpoints", "gsympoint"])


def sizes(done):
    return done.table.loc[0, ["n_healthy", "n_diseased", "n_dropped"]].tolist()


@pytest.mark.parametrize("program", ["optimalcutpoints", "gsympoint --methods GPQ --I 99 --seed 1"])
def test_a_spreadsheets_file_gives_the_result_of_the_clean_data(run, tmp_path, program):
    melanoma = load_dataset("melanoma")
    text = "Lesions;\n;\n" + melanoma.to_csv(sep=";", decimal=",", index=False) + "Total;21\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-16")
    melanoma.to_excel(tmp_path / "a.xlsx", startrow=2, startcol=1, index=False)
    flags = "--marker X --status group --tag-healthy 0 --format csv"
    clean = run(f"{program} --dataset melanoma {flags}").table
    for name in ("a.csv", "a.xlsx"):
        pd.testing.assert_frame_equal(run(f"{program} {flags} {name}").table, clean)


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    done = run("optimalcutpoints - --marker x --status s --tag-healthy 0 --format json")
    assert done.json["data"]["source"] == "standard input"
    assert [row["cutoff"] for row in done.json["results"]] == [3, 5]


@BOTH
def test_dropped_rows_are_counted_in_every_format(run, program):
    line = f"{program} FILE --na-values -99 n.d."
    done = run(line, CLEAN + ",1\n\n7,NA\n-99,0\nn.d.,1\n")
    sentence = "Left out 4 with a missing value in 'x', 's': rows 8, 10, 11, 12."
    assert done.out.startswith(f"Used 6 of 10 rows: 3 healthy and 3 diseased. {sentence}")
    assert sizes(run(f"{line} --format csv")) == [3, 3, 4]
    assert run(f"{line} --format json").json["data"]["n_dropped"] == 4


@pytest.mark.parametrize(
    ("healthy", "diseased", "typed"),
    [
        ("0.0", "1.0", "0"),
        ("1", "2", "1.0"),
        ("-1", "1", "-1"),
        ("FALSE", "TRUE", "false"),
        ("Sano", "cáncer", "sano"),
        ("-ve", "+ve", "-ve"),
        ("-", "+", "-"),
        ("a", "A", "a"),
        ("no", "?", "no"),
    ],
)
def test_the_healthy_tag_is_matched_as_typed(run, healthy, diseased, typed):
    content = f"x,s\n1,{healthy}\n2,{diseased}\n3,{diseased}\n"
    line = f"optimalcutpoints data.csv --marker x --status s --tag-healthy {typed} --format csv"
    assert sizes(run(line, content)) == [1, 2, 0]


def test_a_second_spelling_of_healthy_is_refused_until_it_is_declared(run):
    line = "optimalcutpoints data.csv --marker x --status s --tag-healthy no --format csv"
    message = run(line, "x,s\n1,no\n2,No\n3,yes\n").mistake
    assert "row 3: 'No'" in message and "add --tag-healthy 'No'" in message
    assert sizes(run(f"{line} --tag-healthy No")) == [2, 1, 0]


@pytest.mark.parametrize("cell", ["?", "-", "na", "n.d.", "Unknown", "#VALUE!"])
def test_an_unknown_status_is_not_taken_for_diseased(run, cell):
    message = run("optimalcutpoints FILE", f"{CLEAN}7,{cell}\n").mistake
    assert f"row 8: '{cell}'" in message and f"--na-values '{cell}'" in message
    assert sizes(run(f"optimalcutpoints FILE --na-values '{cell}' --format csv")) == [3, 3, 1]


def test_a_code_for_missing_is_pointed_out_but_not_dropped(run):
    for code in (-99, 999):
        done = run("optimalcutpoints FILE --format csv", f"{CLEAN}{code},1\n")
        assert f"pass --na-values {code}." in done.err and sizes(done) == [3, 4, 0]
    assert "na-values" not in run("optimalcutpoints FILE", f"{CLEAN}99,1\n60,1\n-9,0\n-1,0\n").err


@pytest.mark.parametrize(
    ("usual", "added", "codes"),
    [
        (range(12, 35), [99, 88, 99, 88], "88 99"),
        (range(12, 35), [999, 998, 997], "997 998 999"),
        (range(12, 35), [-99, 99.9, 99.9], "-99 99.9"),
        (range(12, 35), [-9, -8, -1], "-9 -8 -1"),
        (range(-3, 4), [-99], "-99"),
        (range(60, 100), [888], "888"),
        (range(60, 100), [99, 99], None),
        (range(-3, 4), [-3, -3], None),
        (range(0, 100, 11), [99, 88], None),
    ],
)
def test_codes_do_not_hide_each_other(run, usual, added, codes):
    rows = [f"{value},{i % 2}" for i, value in enumerate([*usual, *added])]
    done = run("optimalcutpoints FILE", "\n".join(["x,s", *rows]))
    assert re.findall(r"--na-values (.*)\.", done.err) == ([codes] if codes else [])


def labelled_run(run, labels, x=5, s=1, flags=""):
    table = pd.DataFrame({"x": [1, 2, 3, 4, 6.0, x], "s": [0, 0, 1, 1, 0, s]})
    pytest.importorskip("pyreadstat").write_sav(table, "a.sav", variable_value_labels=labels)
    return run(f"optimalcutpoints a.sav --marker x --status s --tag-healthy 0 {flags}")


@pytest.mark.parametrize(
    ("code", "label"), [(888, "Not measured"), (0, "DK/NA"), (40, "ei tietoa")]
)
def test_a_markers_label_gives_a_code_away(run, code, label):
    assert f"{code} is labelled '{label}'" in labelled_run(run, {"x": {code: label}}, x=code).err


def test_the_labelled_ends_of_a_scale_are_no_codes(run):
    assert "na-values" not in labelled_run(run, {"x": {1: "No pain", 6: "Worst pain"}}).err


@pytest.mark.parametrize("label", ["Unknown", "9. Don't know / refused"])
def test_a_status_labelled_unknown_is_refused(run, label):
    message = labelled_run(run, {"s": {9: label}}, s=9).mistake
    assert label in message and "--na-values 9." in message
    assert "Used 5 of 6" in labelled_run(run, {"s": {9: label}}, s=9, flags="--na-values 9").out


def test_a_covariate_with_too_many_levels_is_refused(run):
    rows = [f"{i},{i % 2},{i // 2}" for i in range(10_002)]
    done = run("optimalcutpoints FILE --categorical-cov g", "\n".join(["x,s,g", *rows]))
    assert "5,001 levels" in done.mistake


def test_levels_that_look_alike_are_pointed_out(run):
    content = "x,s,g\n1,0,male\n2,1,male\n1,0,Male\n2,1,Male\n"
    assert "levels 'male', 'Male'" in run("optimalcutpoints FILE --categorical-cov g", content).err


def test_spss_labels_name_the_status_and_the_levels(run, tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    table = pd.DataFrame({"x": [1, 2, 5, 6.0], "s": [2, 1, 2, 1.0], "g": [1, 1, 2, 2.0]})
    labels = {"s": {1: "case", 2: "control"}, "g": {1: "young", 2: "old"}}
    pyreadstat.write_sav(table, tmp_path / "a.sav", variable_value_labels=labels)
    line = "optimalcutpoints a.sav --marker x --status s --categorical-cov g --format csv"
    found = run(f"{line} --tag-healthy control").table
    assert found[["level", "cutoff"]].to_numpy().tolist() == [["young", 2], ["old", 6]]
    assert "'2 (control)', '1 (case)'" in run(line).mistake


def test_an_ambiguous_number_names_the_flag_that_settles_it(run):
    content = "x;s\n1,234;0\n2,500;1\n"
    assert "--decimal '.' or --decimal ','" in run("optimalcutpoints FILE", content).mistake
    for mark, cutoff in (("comma", 2.5), (".", 2500)):
        done = run(f"optimalcutpoints FILE --decimal {mark} --format csv")
        assert done.table["cutoff"].tolist() == [cutoff]


@BOTH
@pytest.mark.parametrize(
    ("flags", "content", "message"),
    [
        ("", None, "Give FILE"),
        ("ELAS TRUE", None, "'TRUE' was taken for FILE"),
        ("FILE", None, "no file 'data.csv'"),
        ("--dataset elas", None, "Give --marker and --status. The columns are 'elas', 'status'"),
        ("ELAS --marker elsa", None, "Did you mean 'elas'.*'status', 'gender'"),
        ("ELAS --marker status", None, "must be different columns"),
        ("ELAS --marker STATUS", None, "'status' is asked for twice"),
        ("ELAS --status gender", None, "values of 'gender' are 'Male', 'Female'"),
        ("ELAS --methods Yoden", None, "Unknown method 'Yoden'.*Choose from"),
        ("ELAS --X elas", None, "Did you mean '--marker'"),
        ("ELAS --categorical", None, "Did you mean '--categorical-cov'"),
        ("ELAS --conf-level 95", None, r"--conf\S+ must be .* below 1"),
        ("ELAS --CFN 1,5", None, "--CFN: '1,5' is not a number"),
        ("ELAS --direction up", None, "higher, lower"),
        ("ELAS --sep ,", None, "--sep is for reading FILE"),
        ("ELAS --plot a.gif", None, r"must end in \.png"),
        ("ELAS -o a.xls", None, r"cannot write \.xls "),
        ("ELAS -o nowhere/a.txt", None, "no folder 'nowhere'"),
        ("ELAS -o .", None, "is a folder"),
        ("FILE", CLEAN + "<0.5,0\n", "row 8: '<0.5'.*--na-values"),
        ("FILE", "1,0\n2,1\n3,1\n", "--header-row 0"),
        ("FILE", "x,s\n,0\nNA,1\n", "'x' has no values"),
        ("FILE --categorical-cov g", "x,s,g\n1,0,a\n2,1,a\n3,0,A\n", "'A'.*one spelling"),
        ("FILE", "x,s\n1,0\n2,0\n", "need diseased subjects"),
        ("FILE --tag-healthy NA", CLEAN, "--no-keep-default-na"),
        ("FILE --categorical-cov g", "x,s,g\n1,0,a\n2,1,a\n3,0,b\n", "Level 'b' of 'g' has no"),
    ],
)
def test_mistakes_of_both_commands(run, program, flags, content, message):
    assert re.search(message, run(f"{program} {flags}", content).mistake)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("optimalcutpoints FILE --bootstrap 1e7", "--bootstrap must be .* to 1,000,000"),
        ("optimalcutpoints FILE --bootstrap 5", "use at least 39"),
        ("optimalcutpoints FILE --bootstrap --rng -1", "--rng must be a whole number"),
        ("optimalcutpoints FILE --pop-prev 10", "--pop-prev must be .* below 1"),
        ("optimalcutpoints FILE --pop-prev a=.1 .2", "not a mixture"),
        ("optimalcutpoints FILE --pop-prev a=.1 a=.2", "names a level twice"),
        ("optimalcutpoints FILE --spline", "--spline needs --model or --covariates"),
        ("optimalcutpoints FILE --horizon 5", "--horizon needs --time"),
        ("optimalcutpoints FILE --methods logrank", "needs --time"),
        ("optimalcutpoints FILE --time t", "--tag-healthy does not apply.*--tag-event"),
        ("optimalcutpoints FILE --time t --methods Youden", "needs --horizon"),
        ("optimalcutpoints FILE --model kernel --weights w", "--weights does not apply"),
        ("optimalcutpoints FILE --model kernel --categorical-cov g", "after --covariates"),
        ("optimalcutpoints FILE --model kernel --at 3", "--at needs --covariates"),
        ("optimalcutpoints FILE --covariates a b --at a=3", "needs a value of 'b'"),
        ("optimalcutpoints FILE --covariates age --at aeg=3", "Did you mean 'age'"),
        ("optimalcutpoints FILE --covariates a --factors b", "--covariates has"),
        ("optimalcutpoints FILE --model kernel -o a.docx", "no place for --model"),
        ("optimalcutpoints FILE --format docx", "give --output"),
        ("optimalcutpoints FILE --marker a b --cutoffs 3", "one marker at a time"),
        ("optimalcutpoints FILE --direction lower higher", "2 sides for 1 marker"),
        ("optimalcutpoints FILE --marker a b --direction c=lower", "Unknown marker"),
        ("gsympoint FILE -o a.docx", "cannot write .docx"),
        ("optimalcutpoints FILE --which bootstrap", "needs --bootstrap"),
        ("optimalcutpoints FILE --which roc cutoffs", "a figure of its own"),
        ("optimalcutpoints FILE --cutoffs 1 --which roc", "needs --methods"),
        ("gsympoint FILE --B 1000001", "--B must be .* to 1,000,000"),
        ("gsympoint FILE --I 1e9", "--I must be .* to 1,000,000"),
        ("gsympoint FILE --seed 1.5", "--seed must be a whole number"),
        ("gsympoint FILE --seed --rng 1", "not both"),
        ("gsympoint FILE --seed 1 --value-seed 2", "differ"),
    ],
)
def test_options_are_refused_before_the_file_is_looked_for(run, line, message):
    assert re.search(message, run(line).mistake)


@BOTH
def test_a_file_past_the_limit_is_refused_unread(run, tmp_path, program):
    with (tmp_path / "data.csv").open("wb") as sparse:
        sparse.truncate(500_000_001)
    assert "more than 500 MB" in run(f"{program} FILE").mistake


def test_users_names_are_not_reworded_as_flags(run):
    message = run("optimalcutpoints FILE", "pop_prev,sep=1\n1,0\n2,1\n").mistake
    assert "'pop_prev', 'sep=1'" in message
