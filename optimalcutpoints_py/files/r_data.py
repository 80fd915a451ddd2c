"""A data frame of an .rds or .rda file."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.files.names import choose_sheet, holds_names
from optimalcutpoints_py.files.source import optional_library, reading
from optimalcutpoints_py.files.statistical import VALUE_LABELS

R_FILES = ("rda", "rds")
_NESTED = "(nested)"


def r_table(
    content: bytes, kind: str, name: str | None, wanted: Sequence[str], encoding: str | None
) -> pd.DataFrame:
    """Read the chosen data frame, or the only one that holds the data. No R code is run."""
    rdata = optional_library("rdata", "an R data file")
    advice = "Fitted models can be the cause: in R, save the data frame alone with saveRDS()."
    with reading("an R data file", advice), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about classes, such as tibble's, that add no data
        file = _RFile(rdata, rdata.parser.parse_data(content, extension=f".{kind}"), encoding)
        top = file.parsed.object
        objects = file.by_name(top) if kind == "rda" else [(name or "", top)]
        frames = {k: v for k, v in objects if "data.frame" in file.attribute(v, "class")}

        def holds_wanted(key: str) -> bool:
            return holds_names(list(map(str, file.attribute(frames[key], "names"))), wanted)

        return file.table(frames[choose_sheet("data frame", list(frames), name, [holds_wanted])])


class _RFile:
    """A parsed file. Only the parts asked for are converted, since its functions would fail."""

    def __init__(self, rdata: Any, parsed: Any, encoding: str | None) -> None:
        self.rdata, self.parsed, self.encoding = rdata, parsed, encoding

    def convert(self, part: Any) -> Any:
        alone = replace(self.parsed, object=part)
        return self.rdata.conversion.convert(alone, default_encoding=self.encoding)

    def by_name(self, pairs: Any) -> Iterator[tuple[str, Any]]:
        while pairs is not None and pairs.info.type == self.rdata.parser.RObjectType.LIST:
            yield str(self.convert(pairs.tag)), pairs.value[0]
            pairs = pairs.value[1]

    def attribute(self, part: Any, name: str) -> Any:
        found = dict(self.by_name(part.attributes)).get(name)
        return () if found is None else self.convert(found)

    def table(self, frame: Any) -> pd.DataFrame:
        """Go by position: converted whole, a frame keeps only the last of two equal names."""
        names = list(map(str, self.attribute(frame, "names")))
        columns = {str(position): self._column(part) for position, part in enumerate(frame.value)}
        rows = range(max((len(c) for c in columns.values() if not isinstance(c, str)), default=0))
        build = self.rdata.conversion.DEFAULT_CLASS_MAP["data.frame"]
        table: pd.DataFrame = build(columns, {"row.names": rows}).set_axis(names, axis=1)
        labels = zip(names, map(self._labels, frame.value), strict=True)
        table.attrs[VALUE_LABELS] = {name: by_code for name, by_code in labels if by_code}
        return table

    def _column(self, part: Any) -> Any:
        values = self.convert(part)
        if isinstance(values, dict | pd.DataFrame):  # as strptime() leaves; it fills every row
            return _NESTED
        if getattr(values, "ndim", 1) > 1:  # scale() leaves a matrix of one column
            matrix = values if isinstance(values, np.ndarray) else np.asarray(values)
            return matrix[:, 0] if matrix.shape[1:] == (1,) else matrix.tolist()
        # The package haven keeps the codes that SPSS declared missing, and R treats them as NA.
        codes, ends = (self.attribute(part, name) for name in ("na_values", "na_range"))
        if not (len(codes) or len(ends)):
            return values
        column = pd.Series(values)
        is_missing = column.isin(list(codes))
        return column.mask(is_missing | column.between(*ends) if len(ends) else is_missing).array

    def _labels(self, part: Any) -> dict[Any, str]:
        """Give haven's value labels by code."""
        labels = dict(self.by_name(part.attributes)).get("labels")
        if labels is None or "haven_labelled" not in self.attribute(part, "class"):
            return {}
        codes = np.asarray(self.convert(replace(labels, attributes=None))).tolist()
        return dict(zip(codes, map(str, self.attribute(labels, "names")), strict=False))
