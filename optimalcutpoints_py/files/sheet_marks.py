"""What calamine does not tell of a sheet, taken from the XML of an .xlsx or .ods workbook."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.etree.ElementTree import Element, iterparse

from optimalcutpoints_py.core.errors import InputError, quoted

Place: TypeAlias = tuple[int, int]  # a row and a column, from 0
_MOST_CELLS = 100_000_000
_WORTH_A_LOOK = re.compile(rb"""t=["']e["']|hidden=["'][1t]|[<:]f[ >/]| r=["'][A-Z]{3}""")


@dataclass
class Marks:
    """Formulas' errors, formulas without a result, hidden rows, and merged ranges."""

    errors: dict[Place, str] = field(default_factory=dict)
    not_stored: list[Place] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)


def sheet_marks(content: bytes, kind: str, sheet: str) -> Marks:
    """Look through one sheet. The binary formats have no XML, and give no marks."""
    if kind not in ("xlsx", "ods"):
        return Marks()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if kind == "ods":
            return _ods_marks(archive.read("content.xml"), sheet)
        book = archive.read("xl/workbook.xml")
        return _xlsx_marks(archive.read(_part(archive, book, sheet)), sheet, b"fullCalc" in book)


def _tag(element: Element) -> str:
    """Names are compared without their namespace, which differs in strict files."""
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _elements(xml: bytes, *tags: str) -> Iterator[Element]:
    for _, element in iterparse(io.BytesIO(xml)):
        if _tag(element) in tags:
            yield element
            element.clear()


def _part(archive: zipfile.ZipFile, book: bytes, sheet: str) -> str:
    ids = {one.get("name"): _attributes(one)["id"] for one in _elements(book, "sheet")}
    links = _elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    target = next(link.attrib["Target"] for link in links if link.get("Id") == ids[sheet])
    path = posixpath.normpath(posixpath.join("/xl", target))[1:].lower()
    return next(name for name in archive.namelist() if name.replace("\\", "/").lower() == path)


def _column(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _xlsx_marks(xml: bytes, sheet: str, is_to_be_calculated: bool) -> Marks:
    marks, results = Marks(), {}
    row = last_row = last_column = -1
    for line in _elements(xml, "row") if _WORTH_A_LOOK.search(xml) else ():
        row, column = int(line.get("r", row + 2)) - 1, -1
        if line.get("hidden") in ("1", "true"):
            marks.hidden.append(range(row, row + 1))
        for cell in line:
            column = _column(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            parts = {_tag(part): part.text for part in cell}
            if parts:
                last_row, last_column = row, max(last_column, column)
            if cell.get("t") == "e" and (error := parts.get("v")):
                marks.errors[row, column] = error
            elif "f" in parts and not ("v" in parts and cell.get("t") == "str"):
                results[row, column] = parts.get("v")
    # calamine fills the whole rectangle, and ends the process if memory does not suffice.
    if last_row * last_column > _MOST_CELLS:
        raise InputError(
            f"The sheet {quoted(sheet)} has cells as far as row {last_row + 1:,} and column "
            f"{last_column + 1:,}. Delete the stray ones, or copy the table to a new workbook."
        )
    # Some writers store 0 for every formula, and ask the spreadsheet to calculate on opening.
    are_zeros = is_to_be_calculated and set(results.values()) == {"0"}
    marks.not_stored = [place for place, result in results.items() if are_zeros or not result]
    return marks


def _ods_marks(xml: bytes, sheet: str) -> Marks:
    marks, row = Marks(), 0
    if not re.search(rb'-spanned=|:visibility=|:formula=|"error"', xml):
        return marks
    for element in _elements(xml, "table-row", "table"):
        about = _attributes(element)
        if _tag(element) == "table":
            if about.get("name") == sheet:
                break
            marks, row = Marks(), 0
            continue
        rows = range(row, row + int(about.get("number-rows-repeated", 1)))
        if about.get("visibility", "visible") != "visible":
            marks.hidden.append(rows)
        _add_ods_cells(marks, element, rows)
        row = rows.stop
    return marks


def _add_ods_cells(marks: Marks, line: Element, rows: range) -> None:
    column = 0
    for cell in line:
        about = _attributes(cell)
        columns = range(column, column + int(about.get("number-columns-repeated", 1)))
        height, width = (int(about.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
        if height * width > 1:
            marks.merged.append(((rows[0], column), (rows[0] + height - 1, column + width - 1)))
        places = ((i, j) for i in rows for j in columns)
        if about.get("value-type") == "error":
            marks.errors.update(dict.fromkeys(places, "".join(cell.itertext()).strip()))
        elif "formula" in about and "value-type" not in about and not len(cell):
            marks.not_stored.extend(places)
        column = columns.stop
