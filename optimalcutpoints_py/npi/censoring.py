"""What is known about each subject's score when markers have limits of detection.

A subject with every marker detected has a score. Any other subject has a range of scores, with one
end or both infinite (Coolen-Maturi, Definition 1). A single marker is the case of one weight, 1.
Weights come as a matrix with a row per combination, so that a search evaluates many at once.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from optimalcutpoints_py.core.types import BoolArray, FloatArray, IntArray


class Limits(NamedTuple):
    """The limits of detection of each marker, infinite where there is none."""

    low: FloatArray
    high: FloatArray


class Boxes(NamedTuple):
    """The ranges of the markers (rows) for subjects who are not fully detected (columns)."""

    low: FloatArray
    high: FloatArray
    is_beyond: BoolArray
    counts: IntArray  # subjects who share the box


class Group(NamedTuple):
    """One group, split into its fully detected subjects and the rest."""

    detected: FloatArray  # markers x subjects
    boxes: Boxes

    @property
    def size(self) -> int:
        """The number of subjects."""
        return int(self.detected.shape[1] + self.boxes.counts.sum())


class Ends(NamedTuple):
    """The ends of the score ranges: a row per combination, a column per box."""

    low: FloatArray
    high: FloatArray


def sides_of_limits(values: FloatArray, limits: Limits) -> NDArray[np.int8]:
    """Return -1, 0 or 1 for each value (markers x subjects): below, within or above its limits."""
    above, below = values > limits.high[:, None], values < limits.low[:, None]
    return np.subtract(above, below, dtype=np.int8)


def boxes_of(
    values: FloatArray, sides: NDArray[np.int8], limits: Limits, *, keep_detected: bool
) -> Boxes:
    """Return one box per subject. Unless kept, a detected value widens to its marker's limits."""
    low, high = limits.low[:, None], limits.high[:, None]
    return Boxes(
        low=np.select([sides < 0, sides > 0], [-np.inf, high], values if keep_detected else low),
        high=np.select([sides < 0, sides > 0], [low, np.inf], values if keep_detected else high),
        is_beyond=sides != 0,
        counts=np.ones(sides.shape[1], dtype=np.int64),
    )


def split_group(
    values: FloatArray, sides: NDArray[np.int8], limits: Limits, *, keep_detected: bool = False
) -> Group:
    """Split subjects (columns) into the detected and a box for each pattern that occurs."""
    is_censored = sides.any(axis=0)
    subjects = np.flatnonzero(is_censored)
    counts = np.ones(len(subjects), dtype=np.int64)
    if not keep_detected:
        pattern = np.zeros(len(subjects), dtype=np.int64)
        for marker_sides in sides:
            # Renumbering after each marker keeps the codes small however many markers there are.
            pattern = pd.factorize(3 * pattern + marker_sides[subjects])[0]
        counts = np.bincount(pattern)
        examples = np.empty(len(counts), dtype=np.intp)
        examples[pattern] = subjects
        subjects = examples
    boxes = boxes_of(values[:, subjects], sides[:, subjects], limits, keep_detected=keep_detected)
    return Group(values.compress(~is_censored, axis=1), boxes._replace(counts=counts))


def scores(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Return the weighted sums, a row per combination."""
    # A matrix product may round equal subjects differently, which would break their tie.
    total: FloatArray = weights[:, :1] * values[0]
    for marker in range(1, len(values)):
        total += weights[:, marker, None] * values[marker]
    return total


def score_ends(boxes: Boxes, weights: FloatArray) -> Ends:
    """Return the least and the greatest score in each box."""
    return Ends(_least(boxes.low, boxes.high, weights), -_least(-boxes.high, -boxes.low, weights))


def ends_for_lower_bound(boxes: Boxes, weights: FloatArray) -> Ends:
    """Return the ends to compare strictly when counting pairs that are surely in order.

    Theorems 2 and 3 treat an end as unattained only when every marker is beyond a limit. Two
    partly detected subjects whose ranges touch therefore add nothing to the lower bound.
    """
    return _opened(score_ends(boxes, weights), boxes.is_beyond.all(axis=0))


def ends_for_upper_bound(boxes: Boxes, weights: FloatArray) -> Ends:
    """Return the ends to compare strictly when counting pairs that are surely out of order."""
    return _opened(score_ends(boxes, weights), (weights != 0) @ boxes.is_beyond)


def _least(low: FloatArray, high: FloatArray, weights: FloatArray) -> FloatArray:
    total = np.zeros((len(weights), low.shape[1]))
    for marker, weight in enumerate(weights.T[:, :, None]):
        corner = np.where(weight >= 0, low[marker], -high[marker])
        # As in the paper, a weight of 0 is the limit of small weights: an infinite end stays so.
        total += np.multiply(np.abs(weight), corner, out=corner, where=np.isfinite(corner))
    return total


def _opened(ends: Ends, is_open: BoolArray | np.bool_) -> Ends:
    """Move each open, finite end to the nearest number inside its range."""
    return Ends(
        np.where(is_open & np.isfinite(ends.low), np.nextafter(ends.low, np.inf), ends.low),
        np.where(is_open & np.isfinite(ends.high), np.nextafter(ends.high, -np.inf), ends.high),
    )
