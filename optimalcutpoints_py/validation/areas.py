"""Areas under the ROC curves of several markers, and how they vary together.

Markers are the columns of ``healthy`` and ``diseased``, turned so that high values point to
disease. Variation is returned as a matrix D of deviations whose D'D is the covariance, because
the variance of a difference is then a sum of squares and cannot cancel to below zero.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.arguments import check_number, one_or_more
from optimalcutpoints_py.core.auc import auc_and_variance
from optimalcutpoints_py.core.counts import Counts, count_decisions, group_frequencies, roc_points
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.types import AnyArray, FloatArray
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


def delong(
    groups: tuple[FloatArray, FloatArray],
    weights: tuple[FloatArray, FloatArray] | None,
    curves: Sequence[Counts],
) -> tuple[FloatArray, FloatArray]:
    """Return each marker's AUC, and the deviations behind DeLong's covariance."""
    estimates = np.array([auc_and_variance(curve)[0] for curve in curves])
    placements = [placements_by_cutoff(curve) for curve in curves]
    parts = []
    for number, group in enumerate(groups):
        placed = np.column_stack(
            [
                own[number][curve.cutoffs.searchsorted(values)]
                for own, curve, values in zip(placements, curves, group.T, strict=True)
            ]
        )
        weight = np.ones(len(group)) if weights is None else weights[number]
        # A row of a table stands for several subjects, each with a weight of 1.
        squares = weight if curves[0].design == "sample" else weight**2
        scale = np.sqrt(squares / (weight.sum() ** 2 - squares.sum()))
        parts.append((placed - estimates) * scale[:, None])
    return estimates, np.vstack(parts)


def placements_by_cutoff(curve: Counts) -> tuple[FloatArray, FloatArray]:
    """Return the share of pairs won by a healthy subject at each value, and by a diseased one."""
    healthy, diseased = group_frequencies(curve)
    return (
        (curve.TP - diseased / 2) / curve.n_diseased,
        1 - (curve.FP - healthy / 2) / curve.n_healthy,
    )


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

    def of_resamples(
        self, healthy: AnyArray, diseased: AnyArray, beyond: FloatArray
    ) -> list[FloatArray]:
        """Return an area for each row of weights, without and with those of ``beyond``.

        ``beyond[group, row]`` adds a weight above every value of the sample, and one below.
        """
        totals = [
            running_totals(weights.take(order, axis=1)).take(corners, axis=1)
            for weights, order, corners in zip(
                (healthy, diseased), self._orders, self._corners, strict=True
            )
        ]
        padded = [
            np.column_stack([own[:, 0], own + ends[:, :1], own[:, -1] + ends.sum(axis=1)])
            for own, ends in zip(totals, beyond, strict=True)
        ]
        return [
            _area_in(self._band, *(own / own[:, -1:] for own in curve))
            for curve in (totals, padded)
        ]


def partial_area(curve: Counts, band: Band) -> float:
    """Return the area under part of a sample's ROC curve."""
    false_alarms, Se = roc_points(curve)
    return float(_area_in(band, false_alarms[None], Se[None])[0])


def _area_in(band: Band, false_alarms: FloatArray, Se: FloatArray) -> FloatArray:
    if band.focus == "sensitivity":
        return _area_between(Se, 1 - false_alarms, band.low, band.high)
    return _area_between(false_alarms, Se, 1 - band.high, 1 - band.low)


def _area_between(x: FloatArray, y: FloatArray, start: float, stop: float) -> FloatArray:
    """Integrate each row's polyline: a segment gives its width in range times its mean height."""
    # Only the corners that bear on the range in some row are worth the arithmetic.
    first, last = np.count_nonzero(x.max(axis=0) <= start), np.count_nonzero(x.min(axis=0) < stop)
    x, y = (own[:, max(first - 1, 0) : last + 1] for own in (x, y))
    inside = x.clip(start, stop)
    width, run = np.diff(inside), np.diff(x)
    along = (inside[:, :-1] + width / 2 - x[:, :-1]) / np.where(run > 0, run, 1)
    area: FloatArray = (width * (y[:, :-1] + along * np.diff(y))).sum(axis=1)
    return area


def resampled_partial_areas(
    units: tuple[FloatArray, FloatArray],
    band: Band,
    draws: Draws[Batch],
    typical: tuple[float, float],
) -> tuple[FloatArray, FloatArray]:
    """Return a row of the markers' partial areas for each resample, as drawn and padded.

    No resample passes a group's extremes, as a new sample may. So a padded one also draws half a
    subject of ``typical`` weight beyond either end of each group, much as in Jeffreys' interval.
    """
    areas = [PartialArea(h, d, band) for h, d in zip(units[0].T, units[1].T, strict=True)]
    rng = np.random.default_rng(np.random.SeedSequence(draws.seed).spawn(1)[0])

    def of_batch(batch: Batch) -> FloatArray:
        beyond = rng.poisson(1, (2, batch.lots.size, 2)) * np.reshape(typical, (2, 1, 1)) / 2
        own = [area.of_resamples(batch.healthy, batch.diseased, beyond) for area in areas]
        return np.transpose(own)

    both = draws.map(of_batch)
    return both[:, 0], both[:, 1]
