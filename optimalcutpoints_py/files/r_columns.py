"""From a column of an R data frame to values, by its class."""

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import DataWarning, listing, quoted, warn
from optimalcutpoints_py.core.types import AnyArray
from optimalcutpoints_py.files.decoding import decode
from optimalcutpoints_py.files.r_stream import NA_INTEGER, RObject
from optimalcutpoints_py.files.stored_columns import UnusableError

_NUMBERS = {"logical": "i4", "integer": "i4", "double": "f8", "complex": "c16", "raw": "u1"}
# Classes under which the stored values are the ones that R computes with.
_PLAIN = {
    *("AsIs", "ts", "table", "xtabs", "array", "matrix", "noquote", "difftime", "hms", "roman"),
    *("hexmode", "octmode", "numeric", "double", "integer", "character", "logical", "labelled"),
    *("haven_labelled", "labelled_spss", "units", "glue", "pillar_num", "impute", "avector"),
}
_DAY = 86_400
_FIRST_SECOND, _LAST_SECOND = -62_135_596_800, 253_402_300_799  # of the years 1 to 9999


class RColumns:
    """The conversions of one file, whose unmarked texts share an encoding."""

    def __init__(self, chosen_encoding: str | None, native_encoding: str | None) -> None:
        self.chosen, self.native = chosen_encoding, native_encoding

    def texts(self, stored: Sequence[Any]) -> list[Any]:
        """Decode the texts whose encoding R did not mark."""
        unmarked = list({text: None for text in stored if isinstance(text, bytes)})
        if not unmarked:
            return list(stored)
        joined = b"\n".join(text.replace(b"\n", b" ") for text in unmarked)
        try:
            decoded = joined.decode(self.chosen or self.native or "utf-8")
        except (LookupError, UnicodeError):
            decoded = decode(joined, self.chosen)
        known = dict(zip(unmarked, decoded.split("\n"), strict=True))
        return [known.get(text, text) for text in stored]

    def values(self, name: str, column: RObject, n_rows: int) -> Any:
        """Give a value for each row, or raise `UnusableError`."""
        classes = list(column.attribute("class"))
        if "data.frame" in classes and len(column.values) == 1:
            return self.values(name, column.values[0], n_rows)
        if "POSIXlt" in classes:
            return _from_fields(column, n_rows)
        if "numeric_version" in classes:
            versions = [".".join(map(str, version.values)) for version in column.values]
            return pd.Categorical(versions, list(dict.fromkeys(versions)))
        if column.kind == "list" and set(classes) <= {"AsIs", "list"}:
            column = _unlisted(column)
        is_vector = column.kind in (*_NUMBERS, "character") and not column.is_s4
        if not is_vector or len(column.values) != n_rows:
            raise _unusable(column, n_rows)
        if "factor" in classes:
            return self._factor(column)
        if "integer64" in classes:
            integers = column.values.view(np.int64)
            return pd.arrays.IntegerArray(integers, integers == np.iinfo(np.int64).min)
        values = self._without_declared_missing(column)
        if "Date" in classes or "POSIXct" in classes:
            return _moments(values, column)
        if classes and _PLAIN.isdisjoint(classes):
            warn(
                f"{quoted(name)} has the R class {listing(classes)}, which is not known here. It "
                "was read as the values that R stores, which unclass() shows.",
                DataWarning,
            )
        return values

    def labels(self, column: RObject) -> dict[Any, str]:
        """Give haven's value labels by code."""
        labels = column.attributes.get("labels")
        if labels is None or labels.kind not in ("integer", "double", "character"):
            return {}
        pairs = zip(self._plain(labels), self.texts(labels.attribute("names")), strict=False)
        return {
            code.item() if isinstance(code, np.generic) else code: str(label)
            for code, label in pairs
            if not pd.isna(code)
        }

    def _plain(self, vector: RObject) -> Any:
        if vector.kind == "character":
            return np.array(self.texts(vector.values), dtype=object)
        values = np.asarray(vector.values, _NUMBERS[vector.kind])
        if vector.kind == "double":
            return np.where(np.isnan(values), np.nan, values)  # R's NA is a signalling NaN
        if vector.kind == "logical":
            return pd.arrays.BooleanArray(values != 0, values == NA_INTEGER)
        if vector.kind == "integer":
            return pd.arrays.IntegerArray(values, values == NA_INTEGER)
        return values

    def _without_declared_missing(self, column: RObject) -> Any:
        """The package haven keeps the codes that SPSS declared missing; R treats them as NA."""
        values = self._plain(column)
        codes, ends = (self.texts(column.attribute(key)) for key in ("na_values", "na_range"))
        if not (codes or ends):
            return values
        series = pd.Series(values)
        is_missing = series.isin(codes) | (series.between(*ends) if ends else False)
        return series.mask(is_missing.fillna(False)).array

    def _factor(self, column: RObject) -> Any:
        levels = self.texts(column.attribute("levels"))
        new_codes, kept = pd.factorize(np.array([None, *levels], dtype=object))
        codes = np.maximum(np.asarray(column.values, np.int64), 0)
        if codes.max(initial=0) > len(levels):
            raise UnusableError("is a factor with more codes than levels")
        is_ordered = "ordered" in column.attribute("class")
        return pd.Categorical.from_codes(new_codes[codes], pd.Index(kept), ordered=is_ordered)


def _unlisted(column: RObject) -> RObject:
    """Take a list of single values, as lapply() leaves, for a vector."""
    kinds = {one.kind for one in column.values}
    if any(len(one.values) != 1 or "class" in one.attributes for one in column.values):
        return column
    items = [one.values[0] for one in column.values]
    if kinds == {"character"} or kinds == {"logical"}:
        return RObject(kinds.pop(), items)
    if kinds <= {"logical", "integer", "double"}:
        return RObject("double", [np.nan if item == NA_INTEGER else item for item in items])
    return column


def _unusable(column: RObject, n_rows: int) -> UnusableError:
    classes, shape = column.attribute("class"), column.attribute("dim")
    what = f"an R object of class {quoted(classes[0])}" if len(classes) else f"an R {column.kind}"
    rows = None
    if len(shape) == 2 and shape[0] == n_rows and column.kind in ("integer", "double"):
        what = what if len(classes) else f"a matrix of {shape[1]} columns"
        matrix = np.reshape(column.values, tuple(shape), order="F")
        rows = np.where(np.isnan(matrix) | (matrix == NA_INTEGER), np.nan, matrix).tolist()
    return UnusableError(f"is {what}, not one plain value a row", rows)


def _moments(values: Any, column: RObject) -> Any:
    is_date = "Date" in column.attribute("class")
    numbers = pd.Series(values).astype("float64").to_numpy()
    moments = _from_seconds(np.floor(numbers) * _DAY if is_date else numbers)
    if is_date:
        return moments
    in_utc = pd.DatetimeIndex(moments, tz="UTC")
    with contextlib.suppress(LookupError, ValueError):  # the same moments, if the zone is unknown
        return in_utc.tz_convert(column.attribute("tzone")[0] or "UTC").array
    return in_utc.array


def _from_seconds(seconds: AnyArray) -> AnyArray:
    if np.any((seconds < _FIRST_SECOND) | (seconds > _LAST_SECOND)):
        raise UnusableError("has a date outside the years 1 to 9999")
    microseconds = np.round(np.nan_to_num(seconds) * 1e6).astype(np.int64)
    moments: AnyArray = microseconds.view("datetime64[us]")
    moments[np.isnan(seconds)] = np.datetime64("NaT")
    return moments


def _from_fields(column: RObject, n_rows: int) -> AnyArray:
    """Give the clock time of what strptime() leaves: a list of seconds, minutes and so on."""
    fields = np.array([np.resize(part.values, n_rows) for part in column.values[:6]], float)
    is_missing = np.any(np.isnan(fields) | (fields == NA_INTEGER), axis=0)
    second, minute, hour, day, month, year = np.where(is_missing, 0, fields)
    months = ((year - 70) * 12 + month).astype(np.int64).view("datetime64[M]")
    days = months.astype("datetime64[D]").astype(np.int64) + day - 1
    return _from_seconds(
        np.where(is_missing, np.nan, days * _DAY + hour * 3600 + minute * 60 + second)
    )
