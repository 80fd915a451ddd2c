"""Areas under the ROC curves of several markers, and how they vary together.

Markers are the columns of ``healthy`` and ``diseased``, turned so that high values point to
disease. Variation is returned as a matrix D of deviations whose D'D is the covariance, because
the variance of a difference is then a sum of squares and cannot cancel to below zero.
"""

import math
from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.arguments import check_number, one_or_more
from optimalcutpoints_py.core.auc import placements
from optimalcutpoints_py.core.counts import count_decisions
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.types import FloatArray, IntArray
from optimalcutpoints_py.validation.draws import Batch, Draws, running_totals


@dataclass(frozen=True)
class Band:
    """The range of specificity or of sensitivity over which a partial area is taken."""

    focus: str
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.focus} {self.low:g} to {self.high:g}"

    def standardized(self, area: FloatArray) -> FloatArray:
        """Rescale as McClish does: chance is 0.5, a perfect test 1, and below chance NaN."""
        perfect = self.high - self.low
        chance = perfect * (1 - (self.high + self.low) / 2)
        gain = (area - chance) / (perfect - chance)
        return np.where(gain > -1e-12, (1 + gain) / 2, np.nan)


def read_band(specificity: object, sensitivity: object) -> Band | None:
    """Check the arguments that ask for a partial area; None means the whole area."""
    if specificity is not None and sensitivity is not None:
        raise InputError("Give a range of specificity or one of sensitivity, not both.")
    focus = "specificity" if sensitivity is None else "sensitivity"
    given = specificity if sensitivity is None else sensitivity
    if given is None:
        return None
    name = f"Each end of {focus}"
    ends = sorted(check_number(name, end, 0, 1, closed=True) for end in one_or_more(focus, given))
    if len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(f"{focus} must be a range such as (0.8, 1), not {quoted(given)}.")
    return Band(focus, *ends)


def delong(healthy: FloatArray, diseased: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return each marker's AUC, and the deviations behind DeLong's covariance."""
    pairs = list(zip(healthy.T, diseased.T, strict=True))
    of_diseased = np.array([placements(d, h) for h, d in pairs]).T
    of_healthy = 1 - np.array([placements(h, d) for h, d in pairs]).T
    parts = [deviations(each) / math.sqrt(len(each)) for each in (of_healthy, of_diseased)]
    return of_diseased.mean(axis=0), np.vstack(parts)


def deviations(rows: FloatArray) -> FloatArray:
    """Return D such that D'D is the sample covariance of the columns."""
    scaled: FloatArray = (rows - rows.mean(axis=0)) / math.sqrt(len(rows) - 1)
    return scaled


class PartialArea:
    """One marker's partial area, for any number of times that each subject is counted."""

    def __init__(self, healthy: FloatArray, diseased: FloatArray, band: Band) -> None:
        counts = count_decisions(healthy, diseased)
        self._band = band
        self._orders = np.argsort(-healthy), np.argsort(-diseased)
        # The curve's corners from (0, 0) on, as numbers of each group's highest subjects.
        self._corners = [np.r_[0, cell[::-1]].astype(np.intp) for cell in (counts.FP, counts.TP)]

    def of_sample(self) -> float:
        """Return the area with every subject counted once."""
        once = (np.ones((1, order.size), dtype=np.int64) for order in self._orders)
        return float(self.of_resamples(*once)[0])

    def of_resamples(self, healthy: IntArray, diseased: IntArray) -> FloatArray:
        """Return an area for each row of counts."""
        false_alarms, Se = (
            running_totals(times.take(order, axis=1)).take(corners, axis=1) / order.size
            for times, order, corners in zip(
                (healthy, diseased), self._orders, self._corners, strict=True
            )
        )
        low, high = self._band.low, self._band.high
        if self._band.focus == "sensitivity":
            return _area_between(Se, 1 - false_alarms, low, high)
        return _area_between(false_alarms, Se, 1 - high, 1 - low)


def _area_between(x: FloatArray, y: FloatArray, start: float, stop: float) -> FloatArray:
    """Integrate each row's polyline: a segment gives its width in range times its mean height."""
    inside = x.clip(start, stop)
    width, run = np.diff(inside), np.diff(x)
    along = (inside[:, :-1] + width / 2 - x[:, :-1]) / np.where(run > 0, run, 1)
    area: FloatArray = (width * (y[:, :-1] + along * np.diff(y))).sum(axis=1)
    return area


def bootstrap_partial_areas(
    healthy: FloatArray, diseased: FloatArray, band: Band, draws: Draws[Batch]
) -> tuple[FloatArray, FloatArray]:
    """Return each marker's partial area, and a row of them per resample of whole subjects."""
    areas = [PartialArea(h, d, band) for h, d in zip(healthy.T, diseased.T, strict=True)]
    replicates = draws.map(
        lambda batch: np.column_stack(
            [a.of_resamples(batch.healthy, batch.diseased) for a in areas]
        )
    )
    return np.array([area.of_sample() for area in areas]), replicates
