"""The formats, the figures, and how files are written."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from optimalcutpoints_py import __version__, load_dataset

CLEAN = "x,s\n1,0\n2,0\n4,0\n3,1\n5,1\n6,1\n"


def by_level(levels, header="x,s,g"):
    rows = [f'{row},"{level}"' for level in levels for row in CLEAN.split()[1:]]
    return "\n".join([header, *rows])


def test_json_is_strict_and_versioned(run):
    document = run("optimalcutpoints FILE --ci-fit --format json", CLEAN + "inf,1\n").json
    assert [document[key] for key in ("format", "format_version", "version")] == [
        "optimalcutpoints",
        1,
        __version__,
    ]
    assert document["data"] == {
        "source": "data.csv",
        "marker": "x",
        "status": "s",
        "tags_healthy": ["0"],
        "tags_diseased": ["1"],
        "categorical_cov": None,
        "n_rows": 7,
        "n_dropped": 0,
    }
    (row,) = document["results"]
    assert (row["cutoff"], row["DLR_Positive"], row["Sp_ul"]) == (5, "Infinity", None)
    assert document["seed"] is None


AREA = "optimal_criterion,AUC,AUC_ll,AUC_ul"
SIZES = "n_healthy,n_diseased,n_dropped,seed"


@pytest.mark.parametrize(
    ("line", "released"),
    [
        (
            "optimalcutpoints ELAS --methods MinPvalue --bootstrap 39",
            f"method,level,cutoff,Se,Sp,PPV,NPV,DLR_Positive,DLR_Negative,FP,FN,{AREA},"
            "minimum_pvalue,cutoff_ll,cutoff_ul,Se_out_of_bag,Sp_out_of_bag,PPV_out_of_bag,"
            "NPV_out_of_bag,DLR_Positive_out_of_bag,DLR_Negative_out_of_bag,accuracy_out_of_bag,"
            f"Youden_out_of_bag,n_tied,n_infeasible,{SIZES},",
        ),
        (
            "gsympoint ELAS --B 39",
            "method,level,cutoff,cutoff_ll,cutoff_ul,Specificity,Specificity_ll,"
            "Specificity_ul,Sensitivity,Sensitivity_ll,Sensitivity_ul,method_used,direction,"
            "AUC,rho,lambda_,pvalue_healthy,pvalue_diseased,pvalue_healthy_transformed,"
            "pvalue_diseased_transformed,n_healthy,n_diseased,n_dropped,seed,",
        ),
    ],
)
def test_the_released_columns_keep_their_places_and_the_marker_is_last(run, line, released):
    header, row, *_ = run(f"{line} --format csv").out.splitlines()
    assert header.startswith(released)
    assert header.endswith(",marker") and row.endswith(",elas")


def test_the_sample_is_described(run):
    sample = run("optimalcutpoints ELAS --format json").json["sample"]
    expected = load_dataset("elas").groupby("status")["elas"].describe()
    for row, (_, values) in zip(sample, expected.iterrows(), strict=True):
        assert list(row.values())[2:] == pytest.approx(values.tolist())


def test_csv_keeps_a_row_in_its_place_where_no_cutoff_qualifies(run):
    done = run(
        "optimalcutpoints ELAS --methods MinValueSpSe Youden --valueSe .66 --valueSp .8 "
        "--categorical-cov gender --format csv"
    )
    table = done.table
    assert table["level"].tolist() == ["Female", "Male"] * 2
    assert table["cutoff"].fillna(0).tolist() == [46, 0, 46, 38]
    assert table["AUC"][1] == table["AUC"][3] and ",4,5," in done.out  # counts stay whole


@pytest.mark.parametrize(
    ("flags", "entry"),
    [("--bootstrap 39 --which bootstrap", "in-bag<"), ("--cutoffs 40", "Female")],
)
def test_no_legend_holds_for_every_figure(run, flags, entry):
    covariate = "--categorical-cov gender" * (entry == "Female")
    for flag in ("", "--no-legend"):
        run(f"optimalcutpoints ELAS {flags} {covariate} --plot a.svg {flag}")
        assert (entry in Path("a.svg").read_text(encoding="utf-8")) == (not flag)


def test_text_is_not_written_under_the_name_of_a_data_file(run):
    assert "cannot write .rds" in run("optimalcutpoints ELAS -o result.rds").mistake


def test_cutoffs_by_level_without_a_covariate(run):
    assert "or set --categorical-cov" in run("optimalcutpoints ELAS --cutoffs Male=40").mistake


def test_an_empty_result_has_every_format(run):
    line = "optimalcutpoints ELAS --methods MinValueSpSe --valueSe .99 --valueSp .99 --bootstrap 39"
    assert "Number of optimal cutoffs: 0" in run(line).out
    (row,) = run(f"{line} --format csv").table.dropna(axis=1).to_dict("records")
    assert (row["method"], row["n_infeasible"], "cutoff" in row) == ("MinValueSpSe", 39, False)
    assert "No cutoff qualifies" in run(f"{line} --format json").json["warnings"][0]
    assert "<h3>No cutoff qualifies" in run(f"{line} --format html").out


@pytest.mark.parametrize("program", ["optimalcutpoints", "gsympoint --I 50"])
def test_no_csv_cell_is_a_formula(run, program):
    formulas = ["=1+1", "+A1", "-A1", "@SUM(1)", "＝1"]
    done = run(f"{program} FILE --categorical-cov g --format csv", by_level([*formulas, "a=b"]))
    assert set(done.table["level"]) == {"a=b", *(f"'{text}" for text in formulas)}
    done = run(f"{program} FILE --categorical-cov g --format csv", by_level([-1, 1]))
    assert set(done.table["level"]) == {-1, 1}


@pytest.mark.parametrize(
    ("line", "name", "expected"),
    [
        ("optimalcutpoints ELAS --which roc", "a.PNG", b"\x89PNG"),
        ("optimalcutpoints ELAS --which 1", "a.pdf", b"%PDF"),
        ("optimalcutpoints ELAS --which criterion", "a.svg", b"Cutoff of elas"),
        ("optimalcutpoints ELAS --bootstrap 39 --which bootstrap", "a.svg", b"out-of-bag"),
        ("optimalcutpoints ELAS --cutoffs 40", "a.svg", b"cutoffs with 95%"),
        ("gsympoint ELAS --B 39 --main '$5 or $6'", "a.svg", b"$5 or $6"),
    ],
)
def test_plot(run, tmp_path, line, name, expected):
    assert run(f"{line} --plot {name}").out.startswith("Used 141")
    assert expected in (tmp_path / name).read_bytes()


def test_the_extension_chooses_the_format_and_trace_stays_out_of_it(run, tmp_path):
    done = run("optimalcutpoints ELAS --trace -o out.csv")
    assert done.out == "" and "Method: Youden" in done.err
    assert (tmp_path / "out.csv").read_text() == run("optimalcutpoints ELAS --format csv").out
    assert os.listdir() == ["out.csv"]


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_the_input_is_never_overwritten(run, tmp_path, link):
    (tmp_path / "data.csv").write_text(CLEAN)
    if link:
        link("data.csv", "other.csv")
    name = "other.csv" if link else tmp_path / "data.csv"
    assert "is the input file" in run(f"optimalcutpoints FILE -o '{name}'").mistake
    assert (tmp_path / "data.csv").read_text() == CLEAN


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError(28, "Full"), 2), (KeyboardInterrupt, 130)]
)
def test_a_failed_write_leaves_the_old_files(run, tmp_path, monkeypatch, failure, status):
    for name in ("a.txt", "a.svg"):
        (tmp_path / name).write_text("old")
    outcomes = iter([None, failure])

    def fail_on_the_second_file(descriptor):
        if error := next(outcomes):
            raise error

    monkeypatch.setattr(os, "fsync", fail_on_the_second_file)
    done = run("optimalcutpoints ELAS -o a.txt --plot a.svg --which roc")
    assert (done.status, done.err.count("\n")) == (status, 1)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {
        "a.txt": "old",
        "a.svg": "old",
    }


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_replaced_file_keeps_its_permissions(run, tmp_path):
    (tmp_path / "a.txt").touch(0o600)
    run("optimalcutpoints ELAS -o a.txt")
    status = (tmp_path / "a.txt").stat()
    assert status.st_size > 0 and status.st_mode & 0o777 == 0o600


@pytest.mark.parametrize("package", ["optimalcutpoints_py", "gsympoint_py"])
def test_as_a_process_on_an_ascii_terminal(package):
    flags = ["-", "--marker", "x", "--status", "s", "--tag-healthy", "0", "--categorical-cov", "g"]
    done = subprocess.run(
        [sys.executable, "-m", package, *flags],
        input=by_level(["Coruña", "Lugo"]).encode(),
        capture_output=True,
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        check=True,
    )
    assert rb"Coru\xf1a" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe differently")
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
@pytest.mark.slow
def test_a_closed_pipe_ends_the_command_quietly(stream):
    reading, writing = os.pipe()
    os.close(reading)
    flags = ["-", "--marker", "x", "--status", "s", "--tag-healthy", "0"]
    done = subprocess.run(
        [sys.executable, "-m", "optimalcutpoints_py", *flags],
        input=b"x,s\n1,0\n2,0\n,0\n3,1\n4,1\n",  # the missing value gives a warning
        cwd=Path(__file__).parents[2],
        check=False,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: writing},
    )
    os.close(writing)
    assert done.returncode == 141
    assert not done.stderr
