"""Each kind of file holds the formatted cells and the footnotes, and names stay text."""

import html
import re

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from optimalcutpoints_py import InputError, cutpoint_table, load_dataset

NAMES = ["=1+1", "IL_6 & TNF-α (%)", "<b>a|b</b>", "[x]*\\input{y}", "007"]


@pytest.fixture(scope="module")
def table():
    status = np.arange(60) % 2
    values = np.random.default_rng(0).normal(status[:, None], size=(60, len(NAMES)))
    return cutpoint_table(pd.DataFrame(values, columns=NAMES), status, 0)


def rows_of(table):
    cells = table.formatted()
    return [list(cells.columns), *cells.to_numpy().tolist()]


def saved(table, tmp_path, extension):
    table.save(path := tmp_path / f"table.{extension}")
    return path


def test_word(table, tmp_path):
    document = docx.Document(saved(table, tmp_path, "docx"))
    assert [[cell.text for cell in row.cells] for row in document.tables[0].rows] == rows_of(table)
    assert [paragraph.text for paragraph in document.paragraphs] == table.footnotes


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
@pytest.mark.parametrize("n_resamples", [None, 99])
def test_no_word_or_number_is_wider_than_its_column_in_word(n_resamples, tmp_path):
    pima = load_dataset("pima").assign(older=lambda data: data["age"] > 30)
    options = {"methods": ["Youden", "MaxProdSpSe"], "categorical_cov": "older"}
    options |= {"n_resamples": n_resamples, "rng": 1} if n_resamples else {}
    wide = cutpoint_table(["glu", "bmi"], "type", "No", pima, **options)
    document = docx.Document(saved(wide, tmp_path, "docx"))
    size, columns = document.styles["Normal"].font.size.pt, document.tables[0].columns
    assert sum(column.width.cm for column in columns) == pytest.approx(26.7, abs=0.02)
    for column in columns:
        for row, cell in enumerate(column.cells):
            weight = "normal" if row else "bold"
            font = FontProperties(family="DejaVu Serif", weight=weight, size=size)
            for word in cell.text.split():
                width, _, _ = text_to_path.get_text_width_height_descent(word, font, False)
                assert width + 2 * 5.4 <= column.width.pt, word


def test_excel(table, tmp_path):
    sheet = openpyxl.load_workbook(saved(table, tmp_path, "XLSX").open("rb")).active
    rows, expected = [list(row) for row in sheet.values], rows_of(table)
    assert rows[: len(expected)] == expected
    assert [row[0] for row in rows[len(expected) + 1 :]] == table.footnotes
    assert {cell.data_type for cell in sheet["A"] if cell.value} == {"s"}


def test_csv(table, tmp_path):
    read = pd.read_csv(saved(table, tmp_path, "csv"), dtype=str)
    assert read.pop("Footnotes")[0] == " ".join(table.footnotes)
    pd.testing.assert_frame_equal(
        read, table.formatted().replace("=1+1", "'=1+1"), check_dtype=False
    )


def test_html(table, tmp_path):
    text = saved(table, tmp_path, "html").read_text(encoding="utf-8")
    cells = [html.unescape(cell.strip()) for cell in re.findall("<t[hd]>([^<]*)</t[hd]>", text)]
    assert cells == [cell for row in rows_of(table) for cell in row]
    assert all(html.escape(note) in text for note in table.footnotes)


def test_markdown(table, tmp_path):
    lines = saved(table, tmp_path, "md").read_text(encoding="utf-8").splitlines()
    rows = [re.split(r"(?<!\\)\|", line)[1:-1] for line in lines if line.startswith("| ")]
    read = [[html.unescape(re.sub(r"\\(.)", r"\1", cell.strip())) for cell in row] for row in rows]
    assert read == rows_of(table)
    assert "<b>" not in "".join(lines)
    assert table.footnotes[0] in lines


def test_latex(table, tmp_path):
    text = saved(table, tmp_path, "tex").read_text(encoding="ascii")
    assert r"IL\_6 \& TNF-\ensuremath{\alpha} (\%)" in text
    assert r"\input" not in text
    rows = [line for line in text.splitlines() if line.endswith(r"\\")]
    assert [len(re.split(r"(?<!\\)&", row)) for row in rows] == list(map(len, rows_of(table)))
    assert table.footnotes[0] in text


def test_an_unknown_format_is_refused_before_anything_is_written(table, tmp_path):
    with pytest.raises(InputError, match=r"'\.docx'"):
        table.save(tmp_path / "table.pdf")
    assert not list(tmp_path.iterdir())
