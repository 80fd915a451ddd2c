"""Workbooks, and the files of R, SPSS and Stata."""

import io
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from optimalcutpoints_py import DataWarning, InputError, load_dataset, read_table
from optimalcutpoints_py.files import source

HERE = Path(__file__).parent
R = HERE / "written_by_r"
ELAS = load_dataset("elas")
ROWS = [list(ELAS), *ELAS.head(12).to_numpy().tolist()]


def same(table, expected):
    return table.to_dict("list") == expected.to_dict("list")


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


@pytest.mark.filterwarnings("ignore:Each row has one more cell")
@pytest.mark.parametrize("file", sorted(R.glob("write_*")), ids=lambda file: file.name)
def test_text_that_r_wrote(file):
    assert same(read_table(file)[list(ELAS)], ELAS[::6])
    assert same(read_table(file, columns=list(ELAS)), ELAS[::6])


@pytest.mark.parametrize("name", ["awkward.txt", "awkward.rds"])
def test_missing_values_truth_values_and_quotes_that_r_wrote(name):
    table = read_table(R / name)
    assert list(table) == ["dose", "ill", "site", "note"]
    np.testing.assert_array_equal(table["dose"], [1e-5, np.nan, np.inf, 1234.5])
    assert table["ill"].dropna().to_dict() == {0: True, 1: False, 3: True}
    assert table["site"].dropna().to_dict() == {0: "z", 1: "Coruña", 3: "z"}
    assert table["note"].dropna().to_dict() == {0: 'a "quoted" word', 2: "x, y", 3: "z"}


@pytest.mark.parametrize("name", ["elas.rds", "elas.rda", "tibble_version2.rds"])
def test_r_data_files(name):
    assert same(read_table(R / name), ELAS)


def test_a_factor_keeps_the_order_of_its_levels():
    assert list(read_table(R / "awkward.rds")["site"].cat.categories) == ["z", "Coruña"]


@pytest.mark.filterwarnings("ignore:The column 'pair' is a matrix")
def test_a_data_frame_with_matrices_equal_names_and_spss_codes():
    table = read_table(R / "imported.rds")
    assert list(table) == ["id", "id", "score", "ill", "scaled", "pair", "seen"]
    assert table["seen"].tolist() == [pd.Timestamp("2020-01-31")] * 4
    assert table["id"].to_numpy().T.tolist() == [[1, 2, 3, 4], [5, 6, 7, 8]]
    np.testing.assert_array_equal(table["score"], [1, np.nan, np.nan, 4])
    assert table["scaled"].tolist() == [-3, -1, 1, 3]
    assert table.attrs == {"value_labels": {"ill": {0: "no", 1: "yes"}}}
    with pytest.raises(InputError, match="are all named 'id'"):
        read_table(R / "imported.rds", columns="id")


def test_choosing_a_data_frame_of_a_workspace():
    with pytest.raises(InputError, match=r"2 data frames.*'elas', 'melanoma'.*sheet="):
        read_table(R / "workspace.RData")
    assert same(read_table(R / "workspace.RData", sheet="elas"), ELAS)
    assert same(read_table(R / "workspace.RData", columns=["X", "group"]), load_dataset("melanoma"))
    with pytest.raises(InputError, match="no data frame"):
        read_table(R / "vector.rds")


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(InputError, match="pip install pyreadstat"):
        read_table(R / "elas.sas7bdat")


def test_a_table_anywhere_on_a_sheet():
    rows = [["Elastase study"], [], *([None, *row] for row in ROWS), ["Total", 500, 12]]
    with pytest.warns(DataWarning) as caught:
        assert same(read_table(workbook(Data=rows)), ELAS.head(12))
    assert [str(w.message).split(": ")[1] for w in caught] == ["row 1.", "row 16."]


def test_a_workbooks_own_numbers_are_never_ambiguous_and_its_errors_stay_visible():
    rows = [["x", "typed", "ill"], [1.234, "1,5", True], [847, "2,25", False], ["#DIV/0!", 3, True]]
    assert read_table(workbook(Data=rows)).to_dict("list") == {
        "x": [1.234, 847, "#DIV/0!"],
        "typed": [1.5, 2.25, 3],
        "ill": [True, False, True],
    }


def test_choosing_a_sheet():
    notes, other = [["Read me"], ["Collected in 2024"]], [["a", "b"], [1, 2], [3, 4]]
    assert len(read_table(workbook(Data=ROWS, Notes=notes, Old=ROWS, hidden=["Old"]))) == 12
    with pytest.warns(DataWarning, match="Read the sheet 'Data'"):
        assert len(read_table(workbook(Other=other, Data=ROWS), columns="elas")) == 12
    with pytest.raises(InputError, match=r"'First', 'Second'. Choose one with sheet="):
        read_table(workbook(First=ROWS, Second=ROWS[:5]), columns="elas")
    assert len(read_table(workbook(First=ROWS, Second=ROWS[:5]), sheet="second")) == 4
    with pytest.raises(InputError, match="Did you mean 'Data'"):
        read_table(workbook(Data=ROWS), sheet="Dta")


def test_an_old_excel_workbook():
    with pytest.warns(DataWarning, match="above the column names"):
        table = read_table(HERE / "first_12_rows_of_elas.xls", row_numbers=True)
    assert same(table, ELAS.head(12)) and table.index[0] == 4


def test_a_binary_excel_workbook():
    assert same(read_table(HERE / "first_12_rows_of_elas.xlsb"), ELAS.head(12))


def test_an_opendocument_sheet():
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string" office:string-value="{value}"/>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Data">{rows}</table:table>')
    assert same(read_table(io.BytesIO(stream.getvalue())), ELAS.head(12))


def test_damaged_and_oversized_workbooks(monkeypatch):
    content = workbook(Data=ROWS).getvalue()
    with pytest.raises(InputError, match="cut short"):
        read_table(io.BytesIO(content[:-200]))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("data.csv", "x\n1\n")
    with pytest.raises(InputError, match="Unpack it"):
        read_table(io.BytesIO(stream.getvalue()))
    monkeypatch.setattr(source, "MAX_BYTES", len(content) + 1)
    with pytest.raises(InputError, match="which is the limit"):
        read_table(io.BytesIO(content))


def test_spss_keeps_codes_and_labels_and_honours_declared_missing_values(tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    written = pd.DataFrame({"score": [1, 2, 99.0], "ill": [0, 1, 1.0], "site": ["a ", "", "b"]})
    labels = {"ill": {0: "no", 1: "yes"}}
    pyreadstat.write_sav(
        written, tmp_path / "a.sav", variable_value_labels=labels, missing_ranges={"score": [99]}
    )
    table = read_table(tmp_path / "a.sav")
    np.testing.assert_array_equal(table[["score", "ill"]], [[1, 0], [2, 1], [np.nan, 1]])
    assert table["site"].dropna().tolist() == ["a", "b"]
    assert table.attrs == {"value_labels": labels}


@pytest.mark.parametrize("version", [114, 118])
def test_stata(tmp_path, version):
    pytest.importorskip("pyreadstat")
    ELAS.to_stata(tmp_path / "a.dta", write_index=False, version=version)
    table = read_table(tmp_path / "a.dta")
    labels = table.attrs["value_labels"]["gender"]
    assert same(table.assign(gender=table["gender"].map(labels)), ELAS)


def test_statas_single_precision_gives_the_numbers_that_were_typed(tmp_path):
    pytest.importorskip("pyreadstat")
    typed = [5.1, 0.07, 123456.7, np.nan]
    double = np.float32(typed).astype(float)
    written = pd.DataFrame({"single": np.float32(typed), "wide": double})
    written.to_stata(tmp_path / "a.dta", write_index=False)
    np.testing.assert_array_equal(read_table(tmp_path / "a.dta").T, [typed, double])


def test_a_sas_data_set():
    pytest.importorskip("pyreadstat")
    assert same(read_table(R / "elas.sas7bdat"), ELAS.head(12))


def test_sas_transport(tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    pyreadstat.write_xport(ELAS.astype({"gender": str}), tmp_path / "a.xpt")
    assert same(read_table(tmp_path / "a.xpt"), ELAS)


def test_spss_portable(tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    written = pd.DataFrame({"m": np.arange(1, 3000, 7) / 100, "st": 1.0})
    pyreadstat.write_por(written, tmp_path / "a.por")
    assert same(read_table(tmp_path / "a.por", columns=["m", "st"]), written)


@pytest.mark.parametrize(
    ("name", "cause"), [("seen", "has a date outside"), ("note", "has text in")]
)
def test_one_bad_column_of_an_spss_file_blocks_only_itself(tmp_path, name, cause):
    pyreadstat, path = pytest.importorskip("pyreadstat"), tmp_path / "a.sav"
    written = pd.DataFrame({"m": [1.5, 2.5], "seen": [1.39e10, 6.3e12], "note": ["aXXb", "c"]})
    pyreadstat.write_sav(written, path, variable_format={"seen": "DATETIME20"})
    path.write_bytes(path.read_bytes().replace(b"aXXb", b"a\xf1\xf1b"))
    assert read_table(path, columns="m")["m"].tolist() == [1.5, 2.5]
    with pytest.raises(InputError, match=f"The column '{name}' {cause}"):
        read_table(path, columns=["m", name])
    with pytest.warns(DataWarning) as caught:
        assert read_table(path)["m"].tolist() == [1.5, 2.5]
    assert any(f"'{name}' {cause}" in str(w.message) for w in caught)
    assert read_table(path, columns="note", encoding="cp1252")["note"][0] == "aññb"


def test_a_reading_librarys_warning_is_passed_on(tmp_path):
    pyreadstat, path = pytest.importorskip("pyreadstat"), tmp_path / "a.xpt"
    pyreadstat.write_xport(pd.DataFrame({"dose1": [1.0], "dose2": [2.0]}), path)
    path.write_bytes(path.read_bytes().replace(b"dose2", b"dose1"))
    with pytest.warns(DataWarning, match="While reading a SAS transport file: .*duplicated"):
        assert read_table(path).to_numpy().tolist() == [[1, 2]]


@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_parquet_and_feather(tmp_path, kind):
    pytest.importorskip("pyarrow")
    written = pd.DataFrame(
        {
            "x": np.float32([0.7, 99.9, 2]),
            "id": pd.array([2**53 + 1, None, 3], "Int64"),
            "grade": pd.Categorical(["low", "high", None], ["low", "high"], ordered=True),
            "visits": [[1], [], [2, 3]],
        }
    )
    path = tmp_path / "a"
    getattr(written.set_axis([7, 3, 5]) if kind == "parquet" else written, f"to_{kind}")(path)
    chosen = ["grade", "x", "id"]
    pd.testing.assert_frame_equal(read_table(path, columns=chosen), written[chosen])
    assert read_table(path, columns="X", na_values=99.9)["X"].isna().sum() == 1
    with pytest.warns(DataWarning, match="'visits' holds list"):
        assert list(read_table(path)) == list(written)
    with pytest.raises(InputError, match="'visits' holds list"):
        read_table(path, columns="visits")
    with pytest.raises(InputError, match="cut short"):
        read_table(io.BytesIO(path.read_bytes()[:-20]))


def test_levels_in_an_arrow_file_are_those_of_the_table_that_was_saved(tmp_path):
    pl, path = pytest.importorskip("polars"), tmp_path / "a"
    age = pl.Series(["young", "old"])
    kinds = {"declared": pl.Enum(age), "by_chance": pl.Categorical}
    pl.DataFrame({name: age.cast(kind) for name, kind in kinds.items()}).write_parquet(path)
    table = read_table(path)
    assert table["declared"].cat.categories.tolist() == ["young", "old"]
    assert table["by_chance"].dtype != "category"
    pd.DataFrame({"code": pd.Categorical([1, 0, 9], [9, 1, 0])}).to_feather(path)
    assert read_table(path, na_values=9)["code"].cat.categories.tolist() == [1, 0]
