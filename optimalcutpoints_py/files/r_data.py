"""A data frame of an .rds or .rda file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.files.names import choose_sheet, holds_names
from optimalcutpoints_py.files.r_columns import RColumns
from optimalcutpoints_py.files.r_stream import NA_INTEGER, RObject, unserialize
from optimalcutpoints_py.files.source import check_size, reading
from optimalcutpoints_py.files.stored_columns import Stored

R_FILES = ("rda", "rds")
_DEEPEST = 3


def r_table(
    content: bytes, kind: str, name: str | None, wanted: Sequence[str], encoding: str | None
) -> Stored:
    """Open the chosen data frame, or the only one that holds the data."""
    with reading("an R data file", "Save it again in R."):
        top, native_encoding = unserialize(content)
    convert = RColumns(encoding, native_encoding)
    objects = {"": top}
    if kind == "rda":
        keys = convert.texts([key for key, _ in top.values])
        objects = dict(zip(keys, (value for _, value in top.values), strict=True))
    elif _is_frame(top) or _is_matrix(top):
        objects = {name or "": top}
    found = dict(pair for key, one in objects.items() for pair in _tables(key, one, convert, 0))
    if not found:
        held = listing(objects) if kind == "rda" else f"an R object of type {top.kind}"
        raise InputError(f"The file holds no data frame, only {held or 'an empty workspace'}.")

    def names(key: str) -> list[str]:
        return [text or "" for text in convert.texts(_column_names(found[key]))]

    def holds_wanted(key: str) -> bool:
        return holds_names(names(key), wanted)

    def is_saved_frame(key: str) -> bool:
        return key in objects and _is_frame(found[key])

    def is_models_data(key: str) -> bool:
        """A model keeps its whole data beside the rows and terms that it used."""
        return key.rpartition("$")[2] == "data"

    tests = [
        lambda key: holds_wanted(key) and is_saved_frame(key),
        lambda key: holds_wanted(key) and is_models_data(key),
        holds_wanted,
        is_saved_frame,
        is_models_data,
        lambda key: _is_frame(found[key]),
    ]
    key = choose_sheet("data frame", list(found), name, tests)
    if name is None and key not in objects:
        warn(
            f"Read the part {quoted(key)} of a list or model; sheet= chooses another.", DataWarning
        )
    return _stored(found[key], names(key), convert)


def _is_frame(one: RObject) -> bool:
    return one.kind == "list" and "data.frame" in one.attribute("class")


def _is_matrix(one: RObject) -> bool:
    return len(one.attribute("dim")) == 2 and len(_column_names(one)) > 0


def _column_names(table: RObject) -> Sequence[object]:
    if _is_frame(table):
        return list(table.attribute("names")) or [""] * len(table.values)
    margins = table.attribute("dimnames")
    return list(margins[1].values) if len(margins) == 2 else []


def _tables(key: str, one: RObject, convert: RColumns, depth: int) -> Iterator[tuple[str, RObject]]:
    """Name the tables in an object as R would, such as fit$data."""
    if _is_frame(one) or (depth == 0 and _is_matrix(one)):
        yield key, one
    elif one.kind == "list" and depth < _DEEPEST:
        names = convert.texts(one.attribute("names")) or [""] * len(one.values)
        for number, (name, part) in enumerate(zip(names, one.values, strict=False), 1):
            path = f"{key}${name}".removeprefix("$") if name else f"{key}[[{number}]]"
            yield from _tables(path, part, convert, depth + 1)


def _stored(table: RObject, names: list[str], convert: RColumns) -> Stored:
    if _is_frame(table):
        rows, columns = table.attribute("row.names"), table.values
        is_count = len(rows) == 2 and rows[0] == NA_INTEGER  # how R writes 1 to n
        n_rows = abs(int(rows[1])) if is_count else len(rows)
    else:
        n_rows = int(table.attribute("dim")[0])
        starts = np.arange(len(names)) * n_rows
        columns = [
            replace(table, values=table.values[i : i + n_rows], attributes={}) for i in starts
        ]
    check_size(4 * n_rows)  # a sequence takes no room in the file

    def values(position: int) -> object:
        with reading("an R data file", "Save it again in R."):
            return convert.values(names[position], columns[position], n_rows)

    return Stored(names, n_rows, values, lambda position: convert.labels(columns[position]))
