"""A text file saved in any usual way gives the clean table, or a message with the cause."""

import bz2
import csv
import gzip
import io
import lzma
import warnings
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimalcutpoints_py import DataWarning, InputError, read_table
from optimalcutpoints_py.files import source

pytestmark = pytest.mark.filterwarnings("error")

HEADER = "marker,status,site\n"
BODY = "1.5,0,Coruña\n2.25,1,Lugo\n1300.5,1,Coruña\n-4,0,Lugo\n"
CLEAN = HEADER + BODY
EXPECTED = {
    "marker": [1.5, 2.25, 1300.5, -4.0],
    "status": [0, 1, 1, 0],
    "site": ["Coruña", "Lugo", "Coruña", "Lugo"],
}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def read(content, **options):
    return read_table(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def column(cells, sep=";", **options):
    lines = [f"x{sep}status", *(f'"{cell}"{sep}{i % 2}' for i, cell in enumerate(cells))]
    return read("\n".join(lines), **options)["x"].tolist()


SAME_TABLE = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "separate accents": CLEAN.replace("ñ", "n\u0303", 1),
    "Windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,\n"),
    "padding": CLEAN.replace(",", "\u00a0, ").replace("\n", " \n"),
    "padding after quotes": CLEAN.replace("2.25,", '"2.25" , '),
    "invisible characters": CLEAN.replace("Lugo", "\u200bLugo\0", 1),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators below the header": HEADER + BODY.replace("\n", ",\n"),
    "bars": CLEAN.replace(",", "|"),
    "aligned with spaces": CLEAN.replace(",", "    "),
    "declared separator": "sep=:\n" + CLEAN.replace(",", ":"),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas and spaces": EUROPEAN.replace(";", " "),
    "thousands points": EUROPEAN.replace("1300", "1.300"),
    "thousands spaces": EUROPEAN.replace("1300", "1\u202f300"),
    "thousands commas": CLEAN.replace("1300.5", '"1,300.5"'),
    "typographic minus": CLEAN.replace("-", "−"),
    "full-width digits": CLEAN.replace("2.25", "２．２５"),
    "exponents": EUROPEAN.replace("1300,5", "1,3005E+03"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}
SAME_TABLE_WITH_A_WARNING = {
    "title": ("Ferritin study,,\n,,\n" + CLEAN, "above the column names: row 1"),
    "title with a comma": ("Ferritin, 2024\n" + EUROPEAN, "above the column names: row 1"),
    "title as wide as the table": ("Site,A,B\n\n" + CLEAN, "above the column names: row 1"),
    "export details": ("# Source: a, b, c\nN:,4\n" + CLEAN, "above the column names: rows 1, 2"),
    "group names": ("Lab,,Place\n" + CLEAN, "above the column names: row 1"),
    "units": (HEADER + "ng/mL,0/1,\n" + BODY, "units below the column names: row 2"),
    "totals": (CLEAN + "Total,2,\nMean,0.5,\n", "below the table: rows 6, 7"),
    "extremes": (CLEAN + "Min,0,\nMax,1,\nMittelwert,#DIV/0!,\n", "table: rows 6, 7, 8"),
    "footnote": (CLEAN + "\n* measured twice\n", "below the table: row 7"),
    "Markdown": (
        (HEADER + "--:,---,---\n" + BODY).replace(",", " | "),
        "below the column names: row 2",
    ),
    "repeated header": (CLEAN.replace("-4", HEADER + "-4"), "repeated column names: row 5"),
    "comment": (CLEAN.replace("-4", "# second batch\n-4"), "comments: row 5"),
    "cp1252": (CLEAN.encode("cp1252"), "read as cp1252, which gives 'Coruña'"),
    "stray byte": (CLEAN.encode().replace("ñ".encode(), b"\xf1", 1), "stray cp1252"),
    "both marks": (EUROPEAN.replace("1,5", "1.5"), "mixes decimal points"),
}


@pytest.mark.parametrize("columns", [None, list(EXPECTED)])
@pytest.mark.parametrize("name", SAME_TABLE)
def test_gives_the_clean_table_without_a_word(name, columns):
    assert read(SAME_TABLE[name], columns=columns).to_dict("list") == EXPECTED


@pytest.mark.parametrize("columns", [None, list(EXPECTED)])
@pytest.mark.parametrize("name", SAME_TABLE_WITH_A_WARNING)
def test_gives_the_clean_table_and_says_what_it_did(name, columns):
    content, message = SAME_TABLE_WITH_A_WARNING[name]
    with pytest.warns(DataWarning, match=message):
        assert read(content, columns=columns).to_dict("list") == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", ["пол", "Мужской", "Женский"]),
        ("cp1253", ["φύλο", "άνδρας", "γυναίκα"]),
        ("cp932", ["グループ", "健康", "病気"]),
        ("cp949", ["성별", "남성", "여성"]),
    ],
)
def test_code_pages_of_other_scripts(encoding, words):
    content = "x,{}\n1,{}\n2,{}\n".format(*words).encode(encoding)
    expected = {"x": [1, 2], words[0]: words[1:]}
    assert read(content, encoding=encoding).to_dict("list") == expected
    with pytest.warns(DataWarning, match="set encoding="):
        guessed = read(content)
    assert guessed["x"].tolist() == [1, 2] and guessed.iloc[:, 1].nunique() == 2


@pytest.mark.parametrize(
    ("cells", "sep"),
    [(["1,234", "847"], ","), (["1,234", "2,500"], "\t"), (["1.234", "2.500"], ";")],
)
def test_a_number_that_can_be_read_in_two_ways_is_refused(cells, sep):
    with pytest.raises(InputError, match=r"'1.234' in row 2.*decimal='\.' or decimal=','"):
        column(cells, sep)
    mark, other = (",", ".") if "," in cells[0] else (".", ",")
    assert column(cells, sep, decimal=mark)[0] == 1.234
    assert column(cells, sep, decimal=other)[0] == 1234


def test_what_settles_the_decimal_mark():
    assert column(["1,234", "0,500"]) == [1.234, 0.5]
    assert column(["1,234", "1,234,567"]) == [1234, 1234567]
    assert column(["1.234", "847"], ",") == [1.234, 847]
    assert column(["1.234", "2.500"], "\t") == [1.234, 2.5]
    with pytest.raises(InputError, match="decimal="):
        column(["1.234", "847"], "\t")
    assert read("x;y\n1,234;2,5\n2,345;3", columns="x")["x"].tolist() == [1.234, 2.345]
    with pytest.warns(DataWarning, match="read as 1234 since other columns"):
        assert read("x;y\n1.234;2,5\n847;3")["x"].tolist() == [1234, 847]


def test_an_unused_ambiguous_column_is_no_obstacle():
    assert read("x;cost\n1;1,234\n2;5", columns="x")["x"].tolist() == [1, 2]


def test_text_among_numbers_is_kept_for_the_analysis_to_name():
    assert column(["<0,5", "1,5", "2", "3", "4", "10²", "1_0"]) == [
        "<0,5",
        1.5,
        2,
        3,
        4,
        "10²",
        "1_0",
    ]
    table = read("x,status\nn.d.,healthy\n2,ill\n3,healthy\n", row_numbers=True)
    assert table["x"].to_dict() == {2: "n.d.", 3: 2, 4: 3}


def test_missing_values():
    found = column(["", "NA", "n/a", ".", "-99,0", "n.d.", "inf", "1,5"], na_values=[-99, "n.d."])
    np.testing.assert_array_equal(found, [np.nan] * 6 + [np.inf, 1.5])
    regions = "x,region\n1,NA\n2,None\n"
    assert read(regions)["region"].isna().tolist() == [True, False]
    assert read(regions, keep_default_na=False)["region"].tolist() == ["NA", "None"]


def test_types():
    table = read("n,ill,id\n1,TRUE,90071992547409931\n2.0,false,90071992547409932\n")
    assert (table["n"].dtype, table["ill"].tolist()) == (np.int64, [True, False])
    assert table["id"].nunique() == 2


def test_rows_that_only_look_like_totals_are_kept():
    assert len(read("operation,x\nTotal,1\nPartial,2\nTotal,3\n")) == 3
    assert len(read("initials,x,status\nAB,1,0\nCD,2,1\nSD,3,1\n")) == 3
    assert len(read("#,x\n#1,5\n#2,6\n")) == 2


SUBJECTS = "".join(f"P{i},{i}.5,{i % 2}\n" for i in range(8))


@pytest.mark.parametrize(
    "foot",
    ["Min,0.5,0\nMax,7.5,1\n", "Mean,4,0.5\nSD,2.4,0.53\nN,8,8\n", "\nSD,2.4,0.53\n"],
)
def test_full_rows_of_statistics_are_not_subjects(foot):
    with pytest.warns(DataWarning, match="below the table"):
        assert len(read("id,x,s\n" + SUBJECTS + foot)) == 8


def test_a_last_patient_called_max_is_kept():
    assert len(read("id,x,s\n" + SUBJECTS + "Max,3,1\n")) == 9


@pytest.mark.parametrize("label", ["Mean", "Controls Total"])
def test_a_groups_summary_among_the_subjects_is_pointed_out(label):
    with pytest.warns(DataWarning, match=f"labelled '{label}': row 10"):
        assert len(read(f"id,x,s\n{SUBJECTS}{label},4,0\n{SUBJECTS}")) == 17


@pytest.mark.parametrize("columns", [None, ["# of visits", "x", "s"]])
def test_a_first_column_whose_name_starts_like_a_comment(columns):
    table = read("# of visits,x,s\n3,1.5,0\n4,2.5,1\n", columns=columns)
    assert table.to_dict("list") == {"# of visits": [3, 4], "x": [1.5, 2.5], "s": [0, 1]}


def test_columns_are_found_in_any_letter_case_unless_that_is_all_they_differ_in():
    assert list(read(CLEAN, columns=["SITE", "Marker"])) == ["SITE", "Marker"]
    assert read("x,X\n1,2\n", columns="X").to_dict("list") == {"X": [2]}


def test_rows_that_a_spreadsheet_saved_as_one_cell_each():
    rows = CLEAN.replace("Lugo", '""Lugo""').splitlines()
    content = "".join(f'"{row}"\r\n' for row in rows)
    assert read(content, columns=list(EXPECTED)).to_dict("list") == EXPECTED
    assert read('"a,b"\n"1,5"\n', columns="a,b").to_dict("list") == {"a,b": [1.5]}


@pytest.mark.parametrize("columns", [None, ["m", "st"]])
@pytest.mark.parametrize("header", ["m st", "m,st", "Study 4\nm, st"])
@pytest.mark.parametrize(("delimiter", "form"), [(" ", "%.18e"), (",", "%g"), ("\t", "%6.2f")])
def test_the_header_of_numpys_savetxt(header, delimiter, form, columns):
    np.savetxt(stream := io.BytesIO(), [[1.5, 0], [2.25, 1]], form, delimiter, header=header)
    with pytest.warns(DataWarning, match="text above") if "\n" in header else nullcontext():
        table = read(stream.getvalue(), columns=columns)
    assert table.to_dict("list") == {"m": [1.5, 2.25], "st": [0, 1]}


def test_a_comment_above_numbers_stays_one_if_there_are_no_names():
    with pytest.warns(DataWarning, match="the comments: row 1"):
        assert len(read("# my data\n1,2\n3,4\n", header_row=0)) == 2
    assert list(read("# of visits,x\n1,2\n3,4\n")) == ["# of visits", "x"]
    assert list(read("# visits,x\n1,2\n3,4\n", columns="# visits")) == ["# visits"]


@pytest.mark.parametrize("sep", ",;\t")
@pytest.mark.parametrize("note", ["Mon 1 Jan 2020 at 10", "a|1|2|3|4"])
@pytest.mark.parametrize("names", [["id", "m", "seen"], ["patient id", "m", "day of first visit"]])
def test_numbers_inside_a_cell_do_not_choose_the_separator(sep, note, names):
    table = pd.DataFrame(dict(zip(names, [["P1", "P2", "P3"], [1.5, 2, 3], note], strict=True)))
    assert read(table.to_csv(sep=sep, index=False)).to_dict("list") == table.to_dict("list")


@pytest.mark.parametrize("text", ["x" * 140_000, "x,\n" * 50_000 + "x"], ids=["line", "lines"])
def test_a_very_long_cell(text):
    limit = csv.field_size_limit()
    table = read(CLEAN.replace("Lugo", f'"{text}"', 1))
    assert table["site"][1] == text.replace("\n", " ") and csv.field_size_limit() == limit


def test_text_after_a_closing_quote_does_not_block_the_file():
    with pytest.warns(DataWarning, match="Row 3 has text after the quotation mark"):
        assert read(CLEAN.replace("Lugo", '"Lu"go')).to_dict("list") == EXPECTED


def test_header_row():
    assert list(read(BODY, header_row=0)) == ["V1", "V2", "V3"]
    assert list(read("Doses\nid,2019,2020\na,1,2\n", header_row=2)) == ["id", "2019", "2020"]


def test_short_rows_and_rows_between_stray_quotes_are_reported():
    with pytest.warns(DataWarning, match="Fewer cells than column names in row 6"):
        assert read(CLEAN + "7,1")["site"].isna().sum() == 1
    with pytest.warns(DataWarning, match="Lines 3 to 5 were read as one row"):
        read(CLEAN.replace("Lugo", '"'))
    assert read(CLEAN.replace("Lugo", '"Lugo,\nSpain"'))["site"][1] == "Lugo, Spain"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "The file is empty"),
        (",,\n,,\n", {}, "no rows"),
        (HEADER, {}, "'marker', 'status', 'site' but no rows"),
        (BODY, {}, "Found no column names.*header_row=0"),
        ("x,status\n1,5,0\n3,7,1\n", {}, "Row 2 has 3 cells.*decimal comma"),
        ("x status site\n1 0 a\n1 b\n", {}, "Row 3 has 2 cells.*write NA"),
        (CLEAN.replace("Lugo", '"Lugo'), {}, "Row 3 has a quotation mark"),
        (CLEAN, {"columns": "markr"}, "Did you mean 'marker'.*'status', 'site'"),
        ("x,x\n1,2\n", {"columns": "x"}, "Columns 1, 2 are all named 'x'"),
        (CLEAN, {"decimal": ","}, "does not fit 'marker', which has '1.5' in row 2"),
        ("x;y\n1,5;0\n2.5;1\n1,234;1\n", {}, "'1,234' in row 4 could be either"),
        (CLEAN.encode("cp1252"), {"encoding": "utf-8"}, "Line 2 of the file is not valid utf-8"),
        (CLEAN, {"encoding": "ansi-ish"}, "Unknown encoding"),
        (CLEAN, {"sep": ";;"}, "sep must be one character"),
        (CLEAN, {"decimal": "comma"}, "decimal must be"),
        (CLEAN, {"header_row": 40}, "header_row=40 is an empty row"),
        (CLEAN, {"sheet": "Data"}, "leave out sheet="),
        ("<html><table>", {}, "HTML or XML"),
        ('[{"x": 1}]', {}, "is JSON"),
        (b"\x28\xb5\x2f\xfd\x00", {}, "Zstandard"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), {}, "by a password"),
        (bytes(range(256)), {}, "neither text nor a known format"),
        (gzip.compress(CLEAN.encode())[:-12], {}, "cut short"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_paths(tmp_path):
    (tmp_path / "study.CSV").write_text(CLEAN, encoding="utf-8")
    assert read_table(tmp_path / "study.CSV").to_dict("list") == EXPECTED
    with pytest.raises(InputError, match=r"no file.*Did you mean 'study.CSV'"):
        read_table(tmp_path / "studdy.CSV")
    with pytest.raises(InputError, match="Cannot read"):
        read_table(tmp_path)


def test_the_size_limit_holds_for_paths_streams_and_compressed_files(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    content = (HEADER + BODY * 100).encode()
    (tmp_path / "large.csv").write_bytes(content)
    for file in (tmp_path / "large.csv", io.BytesIO(content), io.BytesIO(gzip.compress(content))):
        with pytest.raises(InputError, match="which is the limit"):
            read_table(file)


@given(
    st.lists(st.floats(allow_nan=False), min_size=1, max_size=20),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", ".")]),
)
def test_every_double_survives(values, notation):
    sep, decimal = notation
    written = pd.DataFrame({"x": values, "status": 1}).to_csv(index=False, sep=sep, decimal=decimal)
    assert read(written, decimal=decimal, columns="x")["x"].tolist() == values


@given(st.text('ab1.,;"# \t\n\r-', max_size=60))
def test_any_text_gives_a_table_or_a_message(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        try:
            assert isinstance(read(text), pd.DataFrame)
        except InputError as error:
            assert "\n" not in str(error)
