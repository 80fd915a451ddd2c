"""What a table needs of an analysis, and the marker as a table keeps it."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.errors import CutpointWarning
from optimalcutpoints_py.core.frozen import FrozenArrays
from optimalcutpoints_py.core.rules import MarkerScale, RuleWriter
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.inputs.columns import Column
from optimalcutpoints_py.study.lines import Line


@dataclass(frozen=True, eq=False)
class KeptMarker(FrozenArrays):
    """A copy of a marker in the rows with a known outcome; NaN where it is missing."""

    values: FloatArray
    scale: MarkerScale
    direction: Direction

    @property
    def writer(self) -> RuleWriter:
        return self.scale.writer(self.direction, self.values)

    def column(self, index: "pd.Index[Any]") -> Column:
        """Return the marker as the analyses of one marker take it."""
        if self.scale.labels is None:
            return pd.Series(self.values, index, f"float{self.scale.precision}", self.scale.name)
        codes = np.nan_to_num(self.values).astype(np.int64) - 1
        grades = pd.Categorical.from_codes(codes, pd.Index(self.scale.labels), ordered=True)
        return pd.Series(grades, index, name=self.scale.name)


class Analysis(Protocol):
    """One kind of outcome, with the columns and the options that all markers share."""

    @property
    def control(self) -> CutpointsControl: ...

    @property
    def conf_level(self) -> float: ...

    @property
    def covariate_name(self) -> str | None: ...

    @property
    def value_names(self) -> tuple[str, ...]:
        """The values that its lines have, beside the measures."""

    @property
    def has_own_prevalence(self) -> bool: ...

    def places(self) -> list[dict[str, Any]]:
        """Return the labels of a marker's lines, in order."""

    def describe(self, place: Mapping[str, Any]) -> str:
        """Return the words by which a warning names one of `places`."""

    def lines(self, marker: KeptMarker) -> list[Line]:
        """Analyse a marker: a line for each of `places`."""

    def fit(self, marker: KeptMarker) -> Any:
        """Return the marker's full result."""

    def footnotes(self) -> list[str]:
        """Describe the subjects and the methods."""


@contextmanager
def noting(notes: list[str]) -> Iterator[None]:
    """Collect the library's warnings as notes; any other passes on."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CutpointWarning)
        yield
    for each in caught:
        if not issubclass(each.category, CutpointWarning):
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        elif not str(each.message).startswith("Left out "):  # n_missing says that
            notes.append(str(each.message))


def notes_on(notes: Sequence[str], place: Mapping[str, Any], analysis: Analysis) -> list[str]:
    """Pick from a whole marker's notes those that do not name only other methods or groups."""

    def applies(note: str, own: str, names: set[str]) -> bool:
        # Neither "MinValueNPV" names "ValueNPV", nor "horizon 3650" "horizon 365".
        whole = r"(?!\B\w){}(?!\.?\w)"
        named = {name for name in names if re.search(whole.format(re.escape(name)), note)}
        return own in named or not named

    methods = {each["method"] for each in analysis.places()}
    groups = set(map(analysis.describe, analysis.places())) - {""}
    return [
        note
        for note in notes
        if applies(note, place["method"], methods)
        and applies(note, analysis.describe(place), groups)
    ]
