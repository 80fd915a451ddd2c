"""What a sheet holds beyond its cells: merged ranges, filters, formulas and dialects."""

import io
import zipfile

import openpyxl
import pytest

from optimalcutpoints_py import DataWarning, InputError, read_table

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [["sex", "m", "st"], ["F", 1.5, 0], [None, 2.5, 1], ["M", 3.5, 0], [None, 4.5, 1]]
FILLED = {"sex": ["F", "F", "M", "M"], "m": [1.5, 2.5, 3.5, 4.5], "st": [0, 1, 0, 1]}


def xlsx(rows=ROWS, merged=(), hidden=(), replaced=(), **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    for span in merged:
        book.active.merge_cells(span)
    for row in hidden:
        book.active.row_dimensions[row].hidden = True
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited := io.BytesIO(), "w") as target:
        for name in source.namelist():
            text = source.read(name).decode().replace(" />", "/>").replace("<v></v>", "<v/>")
            for old, new in replaced:
                text = text.replace(old, new)
            target.writestr(name, text)
    return io.BytesIO(edited.getvalue())


def test_a_merged_cell_fills_its_range():
    assert read_table(xlsx(merged=["A2:A3", "A4:A5"])).to_dict("list") == FILLED
    across = read_table(xlsx([["id", "a", "b"], [1, 2, 3], [2, 7], [3, 4, 5]], ["B3:C3"]))
    assert across["b"].tolist() == [3, 7, 5]


def test_merged_titles_names_and_totals_stay_what_they_are():
    rows = [["Study"], ROWS[0], [None, "ng/mL"], *ROWS[1:], ["Total", None, 2], ["Note: none"]]
    merged = ["A1:C1", "A2:A3", "C2:C3", "A4:A5", "A6:A7", "A8:B8", "A9:C9"]
    with pytest.warns(DataWarning) as caught:
        assert read_table(xlsx(rows, merged)).to_dict("list") == FILLED
    assert [str(w.message).split(": ")[1] for w in caught] == ["row 1.", "row 3.", "rows 8, 9."]


def test_hidden_rows_are_counted():
    with pytest.warns(DataWarning, match="2 of the 4 rows are hidden.*: 3, 5."):
        assert len(read_table(xlsx(hidden=[3, 5, 40]))) == 4


@pytest.mark.parametrize("replaced", [(), [("<v/>", "<v>0</v>")]], ids=["nothing", "zero"])
def test_formulas_without_stored_results(replaced):
    with pytest.raises(InputError, match=r"'m' has formulas .* row 3. Open .* and save it"):
        read_table(xlsx(B3="=1+1", replaced=replaced), columns="m")
    assert len(read_table(xlsx(B3="=1+1", replaced=replaced), columns="st")) == 4
    with pytest.warns(DataWarning, match="'m' has formulas without stored results"):
        assert read_table(xlsx(B3="=1+1", replaced=replaced))["m"].isna().sum() == 1


def test_a_formulas_stored_result_is_read():
    assert read_table(xlsx(B3="=1+1", replaced=[("<v/>", "<v>2</v>")]))["m"][1] == 2


def test_escaped_characters_and_strict_workbooks():
    strict = [
        ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
        ("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
    ]
    book = xlsx(merged=["A2:A3", "A4:A5"], hidden=[2], replaced=strict, A2="F_x000D_")
    with pytest.warns(DataWarning, match="1 of the 4 rows"):
        assert read_table(book).to_dict("list") == FILLED


def test_a_stray_cell_in_the_far_corner_is_named():
    with pytest.raises(InputError, match="row 1,048,576 and column 16,384"):
        read_table(xlsx(XFD1048576="x"))


def test_an_opendocument_sheet_has_the_same_marks():
    def cell(value, more=""):
        kind = "string-value" if isinstance(value, str) else "value"
        value_type = "string" if isinstance(value, str) else "float"
        return (
            f'<table:table-cell office:value-type="{value_type}" office:{kind}="{value}" {more}/>'
        )

    error = (
        '<table:table-cell office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    )
    rows = [
        ("", cell("sex") + cell("m")),
        ('table:number-rows-repeated="2"', cell("M") + cell(1)),
        ("", cell("F", 'table:number-rows-spanned="2"') + cell(2)),
        ('table:visibility="filter"', "<table:covered-table-cell/>" + error),
    ]
    body = "".join(f"<table:table-row {about}>{cells}</table:table-row>" for about, cells in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("table", "office", "calcext", "text")
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<table:table {spaces} table:name="A">{body}</table:table>'
        )
    with pytest.warns(DataWarning, match="1 of the 4 rows are hidden"):
        table = read_table(io.BytesIO(stream.getvalue()))
    assert table.to_dict("list") == {"sex": ["M", "M", "F", "F"], "m": [1, 1, 2, "#DIV/0!"]}
