"""Any criterion's optima on the continuous scale, for many pairs of distributions at once.

A scan finds the hills of the criterion, and each is then climbed by shrinking a bracket. That
needs no derivative, so it also finds a kink, a root or the border of a constraint.
"""

import math
from dataclasses import dataclass, fields

import numpy as np

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA, Criterion
from optimalcutpoints_py.cutpoints.ranking import Ranking, select
from optimalcutpoints_py.models.model import Pairs, blocks

_FLAT_REACH, _POLISH_STEP, _EDGE_REACH = 0.05, 2e-3, 1e-7  # in grains
_RIPPLE = 1e-7  # a smaller fall of the criterion may be the rounding of a kernel estimate
_RIVAL_SHARE = 0.01  # of the criterion's range, within which another hill is nearly as good


@dataclass(frozen=True)
class Effort:
    """Scanned points for each grain of a density, hills climbed, and how far a bracket shrinks."""

    scan: float
    hills: int
    shrinkage: float


EXACT = Effort(4, 8, 1e15)
# For draws. A parabola finishes the climb of a round top, but not that of a kink or a border.
ROUND_TOPS, SHARP_TOPS = Effort(1, 3, 25), Effort(1, 3, 5e5)


@dataclass(frozen=True)
class Optima:
    """The tops of hills, by row of the pairs and then by cutoff on the working scale.

    ``best`` marks the optima; the others are rivals, nearly as good. ``edge`` is -1 or 1 at the
    ends of the range. ``flat`` marks the middle of a stretch that ties to rounding, and
    ``smooth`` a round top.
    """

    rows: Indices
    cutoffs: FloatArray
    best: BoolArray
    edge: Indices
    flat: BoolArray
    smooth: BoolArray


@dataclass(frozen=True)
class Search:
    """A criterion with its options."""

    criterion: Criterion
    control: CutpointsControl
    effort: Effort = EXACT

    def ranking(self, pairs: Pairs, cutoffs: FloatArray) -> Ranking:
        return self.rank(pairs.counts(cutoffs, in_units=self.criterion.name not in CRITERIA))

    def rank(self, counts: Counts) -> Ranking:
        verdict = self.criterion.formula(counts, self.control)
        assert isinstance(verdict, Ranking)
        return verdict

    def height(self, pairs: Pairs, cutoffs: FloatArray) -> FloatArray:
        """Return the first key, and minus infinity where it is undefined or not allowed."""
        ranking = self.ranking(pairs, cutoffs)
        key = np.fmax(ranking.keys[0], -np.inf)
        return key if ranking.allowed is None else np.where(ranking.allowed, key, -np.inf)

    def optima(self, pairs: Pairs) -> Optima:
        """Find each row's optima. A row in which no cutoff qualifies has none."""
        sizes, parts = self._sizes(pairs), []
        for block in blocks(len(pairs), sum(sizes) // 2):
            with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
                parts.append(self._optima(pairs[block], sizes, block.start))
        return Optima(
            *(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Optima))
        )

    def valleys(self, pairs: Pairs) -> FloatArray:
        """Return the low points between the hills of a single row, in the marker's unit."""
        grid = np.unique(_scan(pairs, self._sizes(pairs)))[None]
        with np.errstate(invalid="ignore"):
            slopes = np.diff(self.height(pairs, grid)[0])
        lowest = (slopes[:-1] < -_RIPPLE) & (slopes[1:] >= -_RIPPLE) & np.isfinite(slopes[1:])
        return np.sort(pairs.to_marker(grid)[0, 1:-1][lowest])

    def _sizes(self, pairs: Pairs) -> list[int]:
        laws = [group.law for group in pairs.model.groups]
        return [max(law.n_points(law.extent, self.effort.scan), 12) for law in laws]

    def _optima(self, pairs: Pairs, sizes: list[int], first_row: int) -> Optima:
        grid = self._with_borders(pairs, _scan(pairs, sizes))
        # Far outside the data, both groups can lie beyond the bounds, which leaves no range.
        heights = np.where(np.less(*pairs.ends), self.height(pairs, grid), -np.inf)
        rows, columns = _hills(heights, self.effort.hills, self.effort is not EXACT)
        own, tops = pairs[rows], grid[rows, columns][:, None]
        if rows.size == 0:
            return Optima(rows, tops[:, 0], rows < 0, rows, rows < 0, rows < 0)
        beside = grid[rows[:, None], (columns[:, None] + [-1, 1]).clip(0, grid.shape[1] - 1)]
        low, high = own.ends
        width = np.maximum(np.abs(beside - tops).max(axis=1)[:, None], (high - low) / grid.shape[1])
        tops, width = self._climb(own, tops, width)
        steps = np.hstack([0 * width, -2 * width, 2 * width, _FLAT_REACH * own.grain * [-1, 1]])
        around = self.height(own, (tops + steps).clip(low, high))
        height, drops = around[:, 0], around[:, :1] - around[:, 1:]
        precision = max(group.law.precision for group in pairs.model.groups)
        level = np.abs(drops[:, 2:]) <= precision
        margin = _EDGE_REACH * own.grain
        edge = (tops >= high - margin).astype(np.intp)[:, 0] - (tops <= low + margin)[:, 0]
        inside = (tops + steps[:, 3:] > low) & (tops + steps[:, 3:] < high)
        flat = (level & inside).any(axis=1) & (edge == 0)
        if flat.any():
            tops[flat], edge[flat] = self._middle(own[np.flatnonzero(flat)], tops[flat], precision)
        if self.effort is EXACT:
            move = self._polish(own, tops)
        else:
            move = width[:, 0] * ((drops[:, 0] - drops[:, 1]) / drops[:, :2].sum(axis=1)).clip(
                -1, 1
            )
        smooth = np.isfinite(move) & ~flat & (edge == 0)
        tops = (tops + np.where(smooth, move, 0)[:, None]).clip(low, high)
        tops = np.where(edge[:, None] == 0, tops, np.where(edge[:, None] < 0, low, high))
        # A top is known only to the bracket, over which the criterion falls by the slack.
        slack = np.nan_to_num(drops[:, :2].min(axis=1), posinf=0).clip(0) + max(precision, 1e-12)
        highest = np.full(len(pairs), -np.inf)
        np.maximum.at(highest, rows, height)
        ranking = self.ranking(own, tops)
        best = _break_ties(ranking, rows, height + slack >= highest[rows])
        lowest = np.where(np.isfinite(heights), heights, np.inf).min(axis=1)
        near = height >= (highest - _RIVAL_SHARE * (highest - lowest))[rows]
        kept = np.flatnonzero(best | (near & (edge == 0) & (ranking.criterion is not None)))
        kept = kept[np.lexsort((tops[kept, 0], rows[kept]))]
        kept = _distinct(kept, rows, tops[:, 0] / own.grain[:, 0], height + best)
        parts: tuple[AnyArray, ...] = first_row + rows, tops[:, 0], best, edge, flat, smooth
        return Optima(*(part[kept] for part in parts))

    def _climb(
        self, pairs: Pairs, tops: FloatArray, width: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        # Few rows take many points a round, since a call then costs more than its arithmetic.
        factor = 16 if len(pairs) < 30 and self.effort is EXACT else 3
        offsets = np.array(sorted(range(1 - factor, factor), key=abs)) / factor  # ties stay put
        for _ in range(math.ceil(math.log(self.effort.shrinkage, factor))):
            points = (tops + width * offsets).clip(*pairs.ends)
            tops = np.take_along_axis(points, self.height(pairs, points).argmax(axis=1)[:, None], 1)
            width = width / factor
        return tops, np.maximum(width, 2 * np.spacing(np.abs(tops)))

    def _polish(self, pairs: Pairs, tops: FloatArray) -> FloatArray:
        """Heights place a smooth top to 8 digits only; return Newton's step, or NaN at a kink."""
        step = _POLISH_STEP * pairs.grain
        a, b, c, d, e = self.height(pairs, tops + step * np.arange(-2, 3)).T
        bend, wide_bend = b - 2 * c + d, (a - 2 * c + e) / 4
        move = (8 * (b - d) + e - a) / (12 * bend)
        smooth = (bend < 0) & (np.abs(wide_bend / bend - 1) < 1e-3) & (np.abs(move) < 0.1)
        return np.where(smooth, step[:, 0] * move, np.nan)

    def _middle(
        self, pairs: Pairs, tops: FloatArray, precision: float
    ) -> tuple[FloatArray, Indices]:
        """Return the middle of each flat top, and the edge that it reaches, if one."""
        floor = self.height(pairs, tops) - 100 * precision
        inner, outer = tops.repeat(2, axis=1), np.hstack(pairs.ends)
        reaches = (self.height(pairs, outer) >= floor).astype(np.intp)
        for _ in range(self._halvings):
            middle = (inner + outer) / 2
            level = self.height(pairs, middle) >= floor
            inner, outer = np.where(level, middle, inner), np.where(level, outer, middle)
        middle = inner.mean(axis=1, keepdims=True)
        middle = np.where(self.height(pairs, middle) >= floor, middle, tops)
        return middle, reaches[:, 1] - reaches[:, 0]

    def _with_borders(self, pairs: Pairs, grid: FloatArray) -> FloatArray:
        """Add where each constraint starts and stops to hold: a scan can step over a narrow gap."""
        bounds = [
            (measure, bound)
            for measure in self.criterion.constrains
            for bound in np.ravel(self._bounds(measure))
        ]
        if len(bounds) < 2:
            return grid
        counts, points = pairs.counts(grid), [grid]
        for measure, bound in bounds:
            above = getattr(counts, measure) >= bound
            crossed = above[:, 1:] != above[:, :-1]
            last = crossed.shape[1] - 1 - crossed[:, ::-1].argmax(axis=1)
            cells = np.column_stack([crossed.argmax(axis=1), last])
            left, right = (np.take_along_axis(grid, cells + side, 1) for side in (0, 1))
            starts_above = np.take_along_axis(above, cells, 1)
            for _ in range(self._halvings):
                middle = (left + right) / 2
                same = (getattr(pairs.counts(middle), measure) >= bound) == starts_above
                left, right = np.where(same, middle, left), np.where(same, right, middle)
            points += [left, right]
        return np.sort(np.hstack(points))

    def _bounds(self, measure: str) -> FloatArray:
        option = "range" if self.criterion.name.startswith("Range") else "value"
        return np.array(getattr(self.control, option + measure))

    @property
    def _halvings(self) -> int:
        return 6 + math.ceil(math.log2(self.effort.shrinkage))


def _scan(pairs: Pairs, sizes: list[int]) -> FloatArray:
    """Return the ends of the range, and points that follow each group's distribution within it."""
    points = list(pairs.ends)
    for number, (group, size) in enumerate(zip(pairs.model.groups, sizes, strict=True)):
        low, high = (pairs.standardised(number, end).clip(*group.law.support) for end in pairs.ends)
        mean, sd = pairs.moments(number)
        fractions = (np.arange(size) + (1 + number) / 3) / size
        points.append(mean + sd * group.law.points(low, high, fractions))
    return np.sort(np.hstack(points).clip(*pairs.ends))


def _hills(heights: FloatArray, most: int, contenders: bool) -> tuple[Indices, Indices]:
    """Return the rows and columns of each row's highest local maxima.

    ``contenders`` leaves out those that could not match the highest, at the slope beside them.
    """
    padded = np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)
    rows, columns = np.nonzero((heights > padded[:, :-2]) & (heights >= padded[:, 2:]))
    if contenders:
        beside = (columns[:, None] + [-2, -1, 1, 2]).clip(0, heights.shape[1] - 1)
        reach = 3 * heights[rows, columns] - 2 * heights[rows[:, None], beside].min(axis=1)
        hopeful = ~(reach < heights.max(axis=1)[rows])
        rows, columns = rows[hopeful], columns[hopeful]
    order = np.lexsort((-heights[rows, columns], rows))
    kept = order[np.arange(rows.size) - rows.searchsorted(rows) < most]
    return rows[kept], columns[kept]


def _break_ties(ranking: Ranking, rows: Indices, tied: BoolArray) -> BoolArray:
    """Apply the later keys among each row's tied tops."""
    if len(ranking.keys) == 1:
        return tied
    places = rows, np.arange(rows.size) - rows.searchsorted(rows)
    tables = np.zeros((len(ranking.keys), rows[-1] + 1, places[1].max() + 1))
    for table, values in zip(tables, (tied, *ranking.keys[1:]), strict=True):
        table[places] = values.ravel()
    chosen: BoolArray = select(Ranking(tuple(tables[1:]), allowed=tables[0] > 0))[places]
    return chosen


def _distinct(kept: Indices, rows: Indices, grains: FloatArray, merit: FloatArray) -> Indices:
    """Of sorted tops that are one and the same, keep the best."""
    is_new = np.ones(kept.size, dtype=np.bool_)
    is_new[1:] = (np.diff(rows[kept]) != 0) | (np.diff(grains[kept]) > 2 * _FLAT_REACH)
    distinct: Indices = kept[np.lexsort((-merit[kept], is_new.cumsum()))[is_new]]
    return distinct
