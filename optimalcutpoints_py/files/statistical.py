"""The files of SPSS, Stata and SAS."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.files.cells import tidy_all
from optimalcutpoints_py.files.names import column_positions
from optimalcutpoints_py.files.source import optional_library, reading
from optimalcutpoints_py.files.stored_columns import Stored, UnusableError

_READSTAT = {
    "sav": ("an SPSS file", "read_sav"),
    "por": ("an SPSS portable file", "read_por"),
    "dta": ("a Stata file", "read_dta"),
    "sas7bdat": ("a SAS file", "read_sas7bdat"),
    "xpt": ("a SAS transport file", "read_xport"),
}
_ENCODING = "has text in another encoding than the file states; name the right one with encoding="


def labelled_table(
    content: bytes, kind: str, wanted: Sequence[str], encoding: str | None
) -> Stored:
    """Read codes as codes, since a scored marker has labels too."""
    what, function = _READSTAT[kind]
    read_file = getattr(optional_library("pyreadstat", what), function)
    options = {} if encoding is None else {"encoding": encoding}

    def read(**more: object) -> Any:
        return read_file(io.BytesIO(content), **options, **more)

    with reading(what):
        try:
            _, about = read(metadataonly=True)
        except Exception as error:
            if "unsupported character set" in str(error) and encoding:
                raise InputError(f"Unknown encoding {quoted(encoding)}.") from error
            if _is_about_encoding(error):
                raise InputError(f"A name or a label {_ENCODING}.") from error
            raise
        names = about.column_names
        positions = column_positions(tidy_all(names), wanted) if wanted else range(len(names))
        columns = _columns(read, [names[position] for position in positions])
        read_whole = (c for c in columns.values() if not isinstance(c, UnusableError))
        n_rows = next(map(len, read_whole), about.number_rows or 0)

    def values(position: int) -> Any:
        column = columns[names[position]]
        if isinstance(column, UnusableError):
            raise column
        # Stata's default type holds 5.1 as 5.0999999, which would fall below a cutoff of 5.1.
        if about.readstat_variable_types[names[position]] == "float" and column.dtype.kind == "f":
            return column.to_numpy(np.float32).astype(str).astype(np.float64)
        if kind == "por" and column.dtype.kind == "f":  # its base 30 can cost a decimal's last bit
            return np.array([float(f"{value:.15g}") for value in column])
        return column

    return Stored(names, n_rows, values, lambda j: about.variable_value_labels.get(names[j], {}))


def _is_about_encoding(error: Exception) -> bool:
    return isinstance(error, UnicodeError) or "requested encoding" in str(error)


def _columns(read: Callable[..., Any], names: list[str]) -> dict[str, Any]:
    """One cell can fail the whole reading, so halve the columns until its own is found."""
    try:
        table, _ = read(usecols=names)
    except MemoryError:
        raise
    except Exception as error:
        is_about_date = isinstance(error, OverflowError | ValueError)
        if not (is_about_date or _is_about_encoding(error)):
            raise
        if half := len(names) // 2:
            return _columns(read, names[:half]) | _columns(read, names[half:])
        if _is_about_encoding(error):
            return {names[0]: UnusableError(_ENCODING)}
        read(usecols=names, disable_datetime_conversion=True)  # fails if dates were not the cause
        return {names[0]: UnusableError("has a date outside the years 1 to 9999")}
    return {name: table[name] for name in names}
