"""Choosing the two cutpoints again in every resample: their limits, and the optimism.

A resample is the number of times that each subject is drawn. The classes are sorted already, so
its counts at every candidate are running totals of those numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.intervals import exact_limits
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray, IntArray
from optimalcutpoints_py.three_class.costs import Costs, correct
from optimalcutpoints_py.validation.draws import Draws, running_totals
from optimalcutpoints_py.validation.replicates import order_limits
from optimalcutpoints_py.validation.schemes import times_drawn

#: The smallest class for which the limits have been measured, and hold.
SMALLEST_CLASS = 5
_TIE = 1e-13  # far above the rounding error of an index, which is at most 3
# The ratio of two optimisms is about 1.5; where few resamples move the pair, it is mostly noise.
_LARGEST_RATIO = 3.0
_RECORD = np.dtype(
    [
        *((name, np.intp, 2) for name in ("lowest", "highest", "chosen")),
        *((name, np.float64, (2, 3)) for name in ("in_bag_change", "left_out_change")),
        ("left_out", np.float64, 3),
    ]
)


class _Batch(NamedTuple):
    times: list[IntArray]  # for each class, by resample and subject
    extra: IntArray  # for each class and resample, a subject of the pooled sample
    lots: FloatArray


@dataclass(frozen=True)
class _WithinClasses:
    """The scheme that draws each class's subjects with replacement."""

    sizes: tuple[int, ...]

    @property
    def n_units(self) -> int:
        return sum(self.sizes)

    def draw(self, rows: int, rng: np.random.Generator) -> _Batch:
        times = [times_drawn(size, rows, rng) for size in self.sizes]
        return _Batch(times, rng.integers(self.n_units, size=(3, rows)), rng.random(rows))


def _ends(flags: BoolArray) -> tuple[IntArray, IntArray]:
    """Return the first and the last marked position, by resample and cutpoint."""
    return flags.argmax(axis=-1).T, flags.shape[-1] - 1 - flags[..., ::-1].argmax(axis=-1).T


@dataclass(frozen=True)
class Refit:
    """Each class's count at or below each candidate, and the positions of a best pair."""

    counts: Sequence[IntArray]
    costs: Costs
    pair: IntArray

    @property
    def sizes(self) -> IntArray:
        return np.array([count[-1] for count in self.counts])

    def below(self, pairs: IntArray) -> FloatArray:
        """Return the sample's shares at or below pairs of positions, by cutpoint and class."""
        return np.asarray(np.stack([count[pairs] for count in self.counts], axis=-1) / self.sizes)

    def __call__(self, batch: _Batch) -> AnyArray:
        """Return a record for each resample. A change is from ``pair`` to the resample's own."""
        in_bag = [running_totals(times) for times in batch.times]
        left_out = [running_totals(times == 0) for times in batch.times]
        counts = [t.take(count, axis=1) for t, count in zip(in_bag, self.counts, strict=True)]
        records = np.empty(batch.lots.size, _RECORD)
        records["lowest"], records["highest"] = self._range(counts, batch.extra)
        optimal = self._optimal(counts, self.sizes)
        pooled = counts[0] + counts[1] + counts[2]
        optimal[..., 1:] &= pooled[:, 1:] > pooled[:, :-1]  # as in the sample, a value that occurs
        # Where optima tie, the lowest c1 and c2 are a best pair, and so are the highest.
        records["chosen"] = chosen = np.where(batch.lots[:, None] < 0.5, *_ends(optimal))
        records["in_bag_change"] = self._change(in_bag, chosen) / self.sizes
        records["left_out_change"] = self._change(left_out, chosen)
        records["left_out"] = np.column_stack([totals[:, -1] for totals in left_out])
        return records

    def _range(self, counts: Sequence[IntArray], extra: IntArray) -> tuple[IntArray, IntArray]:
        """Return the lowest and highest best cutpoints when each class has one subject more.

        A resample has nobody beyond its class's extremes, though the next subject falls there
        with chance 2 / (n + 1), and a small or costly class puts its cutpoint there. The extra
        subject, who has any value of the pooled sample, lets the limits reach so far.
        """
        pooled = self.counts[0] + self.counts[1] + self.counts[2]
        joined = [own + (pooled > rank[:, None]) for own, rank in zip(counts, extra, strict=True)]
        return _ends(self._optimal(joined, self.sizes + 1))

    def _optimal(self, counts: Sequence[IntArray], sizes: IntArray) -> BoolArray:
        """Mark the candidates that are the c1, then the c2, of some best pair of each resample."""
        first, second = (
            np.asarray(sum(s * count for s, count in zip(slopes, counts, strict=True) if s))
            for slopes in self.costs.slopes / sizes
        )
        as_first = first + np.maximum.accumulate(second[:, ::-1], axis=1)[:, ::-1]
        as_second = second + np.maximum.accumulate(first, axis=1)
        best = as_first.max(axis=1, keepdims=True) - _TIE
        return np.stack([as_first >= best, as_second >= best])

    def _change(self, totals: Sequence[IntArray], chosen: IntArray) -> IntArray:
        changes = [
            np.take_along_axis(own, count[chosen], axis=1) - own[:, count[self.pair]]
            for own, count in zip(totals, self.counts, strict=True)
        ]
        return np.stack(changes, axis=-1)

    def optimism(self, records: AnyArray) -> FloatArray:
        """Return how far the choice of the pair flatters each share at or below it.

        Efron's optimism, a resample's shares less the sample's at the resample's pair, tells how
        the classes share it, but is a third too small. It is scaled to leave the index that the
        resamples' pairs have out of the bag. Measuring from the sample's pair cancels the noise
        of resampling, so a pair that every resample chooses has none.
        """
        in_sample = self.below(records["chosen"]).mean(axis=0) - self.below(self.pair)
        efron: FloatArray = records["in_bag_change"].mean(axis=0) - in_sample
        out_of_bag = records["left_out_change"].sum(axis=0) / records["left_out"].sum(axis=0)
        found, wanted = ((self.costs.slopes * shares).sum() for shares in (efron, -out_of_bag))
        return efron * np.clip(wanted / found, 0, _LARGEST_RATIO) if found > _TIE else efron


@dataclass(frozen=True, eq=False)
class PairBootstrap(Frozen):
    """What the resamples say of the best pairs, in the marker's own sign.

    Attributes
    ----------
    limits : the lower and upper limit (columns) of c1 and c2 (rows).
    replicates : each resample's pair.
    rates, index : the estimate, lower limit and upper limit, along the first axis, of each listed
        pair's accuracy in new subjects.
    """

    limits: FloatArray
    replicates: FloatArray
    rates: FloatArray
    index: FloatArray
    conf_level: float


def _with_limits(shares: FloatArray, sizes: IntArray, conf_level: float) -> FloatArray:
    """Stack shares, by pair and class, on Clopper and Pearson's limits; Wilson's cover less."""
    found = np.empty((3, *shares.shape))
    for column, size in enumerate(sizes):
        # A million pairs may tie, but among few distinct shares.
        own, places = np.unique(shares[:, column].clip(0, 1), return_inverse=True)
        lower, upper = exact_limits(own * size, (1 - own) * size, conf_level)
        found[..., column] = np.array([own, np.fmax(lower, 0), np.fmin(upper, 1)])[:, places]
    return found


def _reaching(estimates: FloatArray, apparent: FloatArray) -> FloatArray:
    """Stretch limits to the uncorrected value.

    The correction is an average over samples. Where the classes are far apart, or a rule leaves
    one empty, the pair at hand often needs none.
    """
    estimate, lower, upper = estimates
    return np.stack([estimate, np.minimum(lower, apparent), np.maximum(upper, apparent)])


def _index_limits(costs: Costs, below: FloatArray, sizes: IntArray, level: float) -> FloatArray:
    """Square and add the classes' limits, each class's loss being a share of its worst."""
    worst = costs.penalties.max(axis=1)
    lost = costs.shortfalls(below) / np.where(worst > 0, worst, 1)
    loss, least, most = worst * _with_limits(lost, sizes, level)
    index = costs.index(below).clip(max=3)
    down, up = (np.linalg.norm(limit - loss, axis=-1) for limit in (most, least))
    return np.stack([index, index - down, (index + up).clip(max=3)])


def bootstrap_pairs(
    candidates: FloatArray,
    counts: Sequence[IntArray],
    pairs: IntArray,
    costs: Costs,
    *,
    sign: float,
    conf_level: float,
    n_resamples: int,
    seed: tuple[int, ...],
    n_jobs: int,
) -> PairBootstrap:
    """Resample within the classes; ``pairs`` holds the best pairs as positions of candidates."""
    refit = Refit(counts, costs, pairs[0])
    draws = Draws(_WithinClasses(tuple(refit.sizes.tolist())), n_resamples, seed)
    records = draws.map(refit, n_jobs)
    # A cutpoint classifies a resample alike up to the next value drawn, so the limits span that
    # gap. Without it they would stop at the healthier class's largest value.
    starts = candidates[records["lowest"]]
    ends = np.append(candidates, np.inf)[records["highest"] + 1]
    limits = [
        (order_limits(start, conf_level)[0], order_limits(end, conf_level)[1])
        for start, end in zip(starts.T, ends.T, strict=True)
    ]
    apparent = refit.below(pairs)
    corrected = apparent - refit.optimism(records)
    rates = _with_limits(correct(corrected), refit.sizes, conf_level)
    index = _index_limits(costs, corrected, refit.sizes, conf_level)
    return PairBootstrap(
        np.sort(sign * np.array(limits)),
        sign * candidates[records["chosen"]],
        _reaching(rates, correct(apparent)),
        _reaching(index, costs.index(apparent)),
        conf_level,
    )
