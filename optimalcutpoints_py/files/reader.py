"""The public reader."""

from collections.abc import Iterable

import pandas as pd

from optimalcutpoints_py.core.arguments import (
    check_flag,
    check_integer,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.files.arrow import ARROW_FILES, arrow_table
from optimalcutpoints_py.files.cells import MISSING, tidy
from optimalcutpoints_py.files.decoding import decode
from optimalcutpoints_py.files.delimited import check_separator, long_cells, text_grid
from optimalcutpoints_py.files.layout import grid_table
from optimalcutpoints_py.files.r_data import R_FILES, r_table
from optimalcutpoints_py.files.source import Source, file_kind, read_bytes
from optimalcutpoints_py.files.statistical import labelled_table
from optimalcutpoints_py.files.stored_columns import stored_table
from optimalcutpoints_py.files.typed_columns import Notation
from optimalcutpoints_py.files.workbooks import WORKBOOKS, sheet_grid


@suggests_arguments
def read_table(
    file: Source,
    *,
    columns: str | Iterable[str] | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    na_values: str | float | Iterable[str | float] | None = None,
    keep_default_na: bool = True,
    row_numbers: bool = False,
) -> pd.DataFrame:
    """Read a table from a text file, a workbook, Parquet, or a file of R, SPSS, Stata or SAS.

    The format, the encoding, the separator, the decimal mark and the row of the column names
    are worked out from the content. Titles, units and totals are skipped with a `DataWarning`.

    Parameters
    ----------
    file : path or open file
        At most 500 MB, after undoing any compression. Parquet, Feather, SPSS, Stata and SAS
        need the extra ``files``.
    columns : str or list of str, optional
        Read only these, under the names given here; letter case need not match. They also
        tell which sheet and which row hold the names. No other column can stop the reading.
    sheet : str, optional
        The sheet of a workbook, or the data frame of an R file, if several could be meant.
    header_row : int, optional
        The row of the column names, counted from 1. With 0 the names are V1, V2, ...
    sep : str, optional
        The character between cells, or "tab" or "space".
    decimal : {".", ","}, optional
        The decimal mark. The other one may then stand between thousands.
    encoding : str, optional
        For example "cp1250". A file that is not Unicode is otherwise read in the likeliest
        code page, with a warning.
    na_values : str, number or list, optional
        More values that mean missing, such as -99 or "n.d.".
    keep_default_na : bool
        Whether NA, N/A, n/a, #N/A, NaN, nan, NULL, #NULL!, <NA> and a lone point mean missing.
        An empty cell always does.
    row_numbers : bool
        Label the rows as a spreadsheet numbers them, so that later errors point into the file.

    Returns
    -------
    DataFrame
        Text among numbers, such as "<0.5", is kept, and an analysis of that column names it.
        SPSS's and Stata's value labels are in ``attrs["value_labels"]``, by column and code.

    Raises
    ------
    InputError
        If the file can be read in two ways, as 1,234 can. The message names the argument
        that settles it.

    Examples
    --------
    >>> import io
    >>> read_table(io.BytesIO(b"ferritin; anaemia\\n12,5; yes\\n\\n1.310,0; no\\n"))
       ferritin anaemia
    0      12.5     yes
    1    1310.0      no
    """
    wanted = [] if columns is None else [str(name) for name in one_or_more("column", columns)]
    wanted = list(dict.fromkeys(wanted))
    sheet = None if sheet is None else str(sheet)
    sep = None if sep is None else check_separator(sep)
    if header_row is not None:
        header_row = check_integer("header_row", header_row, 0, 1_000_000)
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {quoted(decimal)}.")
    notation = Notation(_missing(na_values, keep_default_na), decimal)
    row_numbers = check_flag("row_numbers", row_numbers)

    content = read_bytes(file)
    kind = file_kind(content)
    if kind == "text":
        _refuse("a text file", sheet=sheet)
        with long_cells():
            grid = text_grid(decode(content, encoding), sep, wanted, header_row != 0)
            table = grid_table(grid, wanted, header_row, notation)
    elif kind in WORKBOOKS:
        _refuse("a workbook", sep=sep, encoding=encoding)
        table = grid_table(sheet_grid(content, kind, sheet, wanted), wanted, header_row, notation)
    elif kind in R_FILES:
        _refuse("an R data file", sep=sep, header_row=header_row)
        table = stored_table(r_table(content, kind, sheet, wanted, encoding), wanted, notation)
    elif kind in ARROW_FILES:
        _refuse(f"a .{kind} file", sep=sep, header_row=header_row, sheet=sheet, encoding=encoding)
        table = stored_table(arrow_table(content, kind, wanted), wanted, notation)
    else:
        _refuse(f"a .{kind} file", sep=sep, header_row=header_row, sheet=sheet)
        if kind == "por":
            _refuse("an SPSS portable file", encoding=encoding)
        table = stored_table(labelled_table(content, kind, wanted, encoding), wanted, notation)
    return table if row_numbers else table.reset_index(drop=True)


def _missing(na_values: object, keep_default_na: bool) -> frozenset[str]:
    is_empty = na_values is None or (isinstance(na_values, list | tuple) and not na_values)
    given = [] if is_empty else one_or_more("missing value", na_values)
    defaults = MISSING if check_flag("keep_default_na", keep_default_na) else frozenset()
    return defaults | {tidy(str(value)) for value in given}


def _refuse(what: str, **options: object) -> None:
    if given := [f"{name}=" for name, value in options.items() if value is not None]:
        raise InputError(f"The file is {what}, so leave out {' and '.join(given)}.")
