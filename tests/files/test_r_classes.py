"""Every class of column and every type of object that written_by_r/classes.R saves."""

import gzip
import io
import lzma
from pathlib import Path

import pandas as pd
import pytest

from optimalcutpoints_py import DataWarning, InputError, optimal_cutpoints, read_table

pytestmark = pytest.mark.filterwarnings("error")

R = Path(__file__).parent / "written_by_r"
FORMS = pytest.mark.parametrize("form", ["", "_version2", "_ascii", "_native"])
VISITS = {"m": [1, 2, 4, 3, 5, 6], "st": [0, 0, 0, 1, 1, 1]}
DAYS = ["2020-01-31", None, "1969-12-31", "2024-02-29"]
MOMENTS = ["2020-01-31 23:30", None, "1969-12-31 00:00", "2024-02-29 12:00"]


def times(texts, zone=None):
    return [text and pd.Timestamp(text, tz=zone) for text in texts]


EXPECTED = {
    "double ts as_is named array matrix wrapped table noquote described difftime hms "
    "text_of_numbers labelled one_column scalars tagged spss": [1.5, None, -3, 40],
    "integer integer64 roman hexmode text_of_integers": [1, None, 3, 4],
    "descending sequence raw": [4, 3, 2, 1],
    "long_id": [9007199254740993 + i for i in range(4)],
    "logical": [True, None, False, True],
    "complex": [1.5 + 1j, None, -3 + 1j, 40 + 1j],
    "latin1": ["Coruña", None, "a b", "?"],
    "labelled_text": ["y", None, "n", "y"],
    "ordered": ["low", None, "high", "low"],
    "na_level": ["b", None, "a", "b"],
    "date idate": times(DAYS),
    "posixct tokyo": times(MOMENTS, "UTC"),
    "posixlt": times(MOMENTS),
    "version": ["1.2", "1.10", "2.0", "3.1"],
}
REFUSED = {
    "far_date": "has a date outside",
    "pair": "is a matrix of 2 columns",
    "surv": "class 'Surv'",
    "frame": "class 'data.frame'",
    "lists": "is an R list",
    "expression": "is an R expression",
    "bits": "class 'booltype'",
    "period": "class 'Period'",
}


@FORMS
def test_each_class_reads_right(form):
    expected = {name: values for names, values in EXPECTED.items() for name in names.split()}
    table = read_table(R / f"classes{form}.rds", columns=list(expected))
    assert {name: [None if pd.isna(x) else x for x in table[name]] for name in table} == expected
    assert table["ordered"].cat.ordered and table["tokyo"][0].hour == 8
    assert table.attrs["value_labels"] == {
        "labelled": {-3: "low"},
        "spss": {99: "unknown"},
        "labelled_text": {"y": "yes"},
    }


@pytest.mark.parametrize("name", REFUSED)
def test_a_column_without_plain_values_is_refused_by_name(name):
    with pytest.raises(InputError, match=f"The column '{name}' .*{REFUSED[name]}"):
        read_table(R / "classes.rds", columns=["double", name])


def test_such_columns_do_not_block_the_others_and_are_never_analysed():
    with pytest.warns(DataWarning) as caught:
        table = read_table(R / "classes.rds")
    assert [str(w.message).split("'")[1] for w in caught] == list(REFUSED)
    assert set(table) == {*REFUSED, *" ".join(EXPECTED).split()}
    for name in (*REFUSED, "date", "tokyo", "complex"):
        with pytest.raises(InputError, match=f"'{name}'"):
            optimal_cutpoints(name, [0, 1, 1], 0, "Youden", table.drop(index=1))


def test_an_unknown_class_is_pointed_out():
    content = gzip.decompress((R / "classes.rds").read_bytes()).replace(b"AsIs", b"Mine")
    with pytest.warns(DataWarning, match="'as_is' has the R class 'Mine'"):
        assert read_table(io.BytesIO(content), columns="as_is")["as_is"][0] == 1.5


@pytest.mark.parametrize("name", ["models.RData", "matrix.rds", "data_table.rds"])
def test_tables_beside_models_and_in_other_shapes(name):
    assert read_table(R / name).to_dict("list") == VISITS
    assert read_table(R / name, columns=["m", "st"]).to_dict("list") == VISITS


@pytest.mark.parametrize(("name", "part"), [("glm.rds", "'data'"), ("list.rds", r"'a\$visits'")])
def test_the_table_inside_a_model_or_a_list(name, part):
    with pytest.warns(DataWarning, match=f"Read the part {part}"):
        assert read_table(R / name, columns=["m", "st"]).to_dict("list") == VISITS


def test_a_models_own_frame_can_be_chosen():
    assert list(read_table(R / "models.RData", sheet="fit$model")) == ["st", "m"]


def test_a_file_that_is_cut_short_says_so():
    content = lzma.decompress((R / "models.RData").read_bytes())
    for size in (30, 5000, len(content) - 5):
        with pytest.raises(InputError, match="ends too early"):
            read_table(io.BytesIO(content[:size]))
