"""A cutoff and its rule in words, written so that a reader classifies the sample as we do."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.precision import DOUBLE, rounded
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import FloatArray

_EXACT_DIGITS = 17  # which tell any two doubles apart


@dataclass(frozen=True, eq=False)
class RuleWriter:
    """Writes the cutoffs of one marker.

    Attributes
    ----------
    observed : the sample's values, in any order. A written cutoff splits them as the cutoff does.
    labels : the names of an ordered marker's values 1, 2, ...
    at_precision : rounds a number as the marker's own type would.

    Examples
    --------
    >>> writer = RuleWriter("glu", "<", np.array([2.2, 2.241625267, 3.0]))
    >>> writer.rule(2.241625267), writer.cutoff(2.241625267, digits=4)
    ('positive if glu >= 2.241625', '2.2416')
    """

    marker_name: str
    direction: Direction
    observed: FloatArray | None = None
    labels: Sequence[str] | None = None
    at_precision: Callable[[FloatArray], FloatArray] = np.asarray

    def cutoff(self, cutoff: float, digits: int = 7) -> str:
        """Write a cutoff by name, or to ``digits`` significant digits and more if it needs them."""
        if self.labels is not None and not math.isnan(cutoff):
            name = self._first_positive(self.labels, cutoff)
            return name if name is not None else f"{self._sign} {self._last_name(self.labels)}"
        if self.observed is None or not math.isfinite(cutoff):
            return format_number(cutoff, digits)
        for shown in range(digits, _EXACT_DIGITS):
            text = format_number(cutoff, shown)
            read_back = self.at_precision(np.array([float(text)]))[0]
            if read_back == cutoff or self._splits_alike(self.observed, read_back, cutoff):
                return text
        return repr(float(cutoff))

    def condition(self, cutoff: float, digits: int = 7) -> str:
        """Write ``glu >= 128``."""
        if math.isnan(cutoff) or self.labels is None:
            return f"{self.marker_name} {self._sign}= {self.cutoff(cutoff, digits)}"
        or_equal = "" if self._first_positive(self.labels, cutoff) is None else f"{self._sign}= "
        return f"{self.marker_name} {or_equal}{self.cutoff(cutoff)}"

    def rule(self, cutoff: float, digits: int = 7) -> str:
        """Write ``positive if glu >= 128``."""
        return f"positive if {self.condition(cutoff, digits)}"

    @property
    def _sign(self) -> str:
        return ">" if self.direction == "<" else "<"

    def _splits_alike(self, values: FloatArray, one: float, other: float) -> bool:
        is_positive = np.greater_equal if self.direction == "<" else np.less_equal
        return not np.count_nonzero(is_positive(values, one) != is_positive(values, other))

    def _first_positive(self, labels: Sequence[str], cutoff: float) -> str | None:
        """Name the first category that is positive; a cutoff can lie between two codes."""
        if self.direction == "<":
            return labels[math.ceil(max(cutoff, 1)) - 1] if cutoff <= len(labels) else None
        return labels[math.floor(min(cutoff, len(labels))) - 1] if cutoff >= 1 else None

    def _last_name(self, labels: Sequence[str]) -> str:
        return labels[-1 if self.direction == "<" else 0]


@dataclass(frozen=True)
class MarkerScale:
    """What a result keeps of its marker, to write cutoffs without the study."""

    name: str = "marker"
    labels: tuple[str, ...] | None = None
    precision: int = DOUBLE

    def writer(self, direction: Direction, observed: FloatArray | None = None) -> RuleWriter:
        """Return the writer for a sample with these values."""
        return RuleWriter(self.name, direction, observed, self.labels, self.at_precision)

    def at_precision(self, numbers: FloatArray) -> FloatArray:
        """Round numbers as the marker was rounded."""
        return rounded(numbers, self.precision)


def marker_scale(study: Study) -> MarkerScale:
    """Return the name, the categories and the precision of a study's marker."""
    return MarkerScale(study.marker_name, study.marker_labels, study.precision)


def rule_writer(study: Study, direction: Direction, level: str | None = None) -> RuleWriter:
    """Return the writer for one level of a study, or for all its subjects."""
    samples = study.samples.values() if level is None else [study.samples[level]]
    observed = np.concatenate([group for s in samples for group in (s.healthy, s.diseased)])
    return marker_scale(study).writer(direction, observed)
