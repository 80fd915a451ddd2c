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

_TIE_DIGITS = 10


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
    distances: FloatArray | None = None  # for `scores`; None compares one marker exactly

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
    values: FloatArray,
    sides: NDArray[np.int8],
    limits: Limits,
    *,
    keep_detected: bool = False,
    distances: FloatArray | None = None,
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
    # take() keeps each marker contiguous, which indexing the second axis does not.
    boxes = boxes_of(
        values.take(subjects, 1), sides.take(subjects, 1), limits, keep_detected=keep_detected
    )
    return Group(values.compress(~is_censored, axis=1), boxes._replace(counts=counts), distances)


def typical_distances(values: FloatArray, sides: NDArray[np.int8]) -> FloatArray:
    """Return the interquartile range of each marker's distinct detected values, for `scores`."""
    distinct = (np.unique(row[side == 0]) for row, side in zip(values, sides, strict=True))
    return np.array([x[3 * x.size // 4] - x[x.size // 4] if x.size else 0.0 for x in distinct])


def scores(values: FloatArray, weights: FloatArray, distances: FloatArray | None) -> FloatArray:
    """Return the weighted sums, a row per combination.

    Given the markers' typical distances, the sums are rounded far below those. Otherwise the
    last bit would decide ties such as 0.3 * 7 against 0.7 * 3, and a search would exploit it.
    """
    # A matrix product may round equal subjects differently, which would break their tie.
    total: FloatArray = weights[:, :1] * values[0]
    for marker in range(1, len(values)):
        total += weights[:, marker, None] * values[marker]
    return _rounded(total, weights, distances)


def score_ends(boxes: Boxes, weights: FloatArray, distances: FloatArray | None) -> Ends:
    """Return the least and the greatest score in each box, rounded as by `scores`."""
    least, greatest = (
        _corner(boxes.low, boxes.high, weights),
        _corner(boxes.high, boxes.low, weights),
    )
    return Ends(_rounded(least, weights, distances), _rounded(greatest, weights, distances))


def comparable_ends(group: Group, weights: FloatArray, *, is_diseased: bool) -> Ends:
    """Return the ends to compare strictly, an unattained one moved just inside its range.

    The healthy's high ends and the diseased's low ends give the lower bound. There Theorems 2
    and 3 treat an end as unattained only when every marker is beyond a limit, so two partly
    detected subjects whose ranges touch add nothing. For the upper bound one marker is enough.
    """
    is_beyond = group.boxes.is_beyond
    for_lower = is_beyond.all(axis=0)
    for_upper = np.True_ if weights.all() else (weights != 0) @ is_beyond
    low_is_open, high_is_open = (for_lower, for_upper) if is_diseased else (for_upper, for_lower)
    low, high = score_ends(group.boxes, weights, group.distances)
    np.nextafter(low, np.inf, out=low, where=low_is_open & np.isfinite(low))
    np.nextafter(high, -np.inf, out=high, where=high_is_open & np.isfinite(high))
    return Ends(low, high)


def _corner(if_rising: FloatArray, if_falling: FloatArray, weights: FloatArray) -> FloatArray:
    """Return the weighted sums of the first ends, or the second where a weight is negative."""
    total = np.zeros((len(weights), if_rising.shape[1]))
    for marker, weight in enumerate(weights.T[:, :, None]):
        if weight.min() > 0 or weight.max() < 0:
            total += weight * (if_rising if weight[0, 0] > 0 else if_falling)[marker]
            continue
        corner = np.where(weight >= 0, if_rising[marker], -if_falling[marker])
        # As in the paper, a weight of 0 is the limit of small weights: an infinite end stays so.
        total += np.multiply(np.abs(weight), corner, out=corner, where=np.isfinite(corner))
    return total


def _rounded(total: FloatArray, weights: FloatArray, distances: FloatArray | None) -> FloatArray:
    if distances is not None:
        typical = (np.abs(weights) * distances).sum(axis=1, keepdims=True)
        typical[typical == 0] = 1
        # A power of ten, so that the scores of decimal data stay the decimals that they are.
        factor = 10.0 ** (_TIE_DIGITS - np.floor(np.log10(typical))).clip(max=300)
        total *= factor
        np.rint(total, out=total)
        total /= factor
    return total
