"""How to resample a plain sample, a frequency table and a sample with sampling weights.

Each draws the healthy and the diseased separately, with replacement.
"""

from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.counts import Counts, Design
from optimalcutpoints_py.core.types import AnyArray, FloatArray, IntArray
from optimalcutpoints_py.validation.draws import Batch, Scheme

# A table of up to this many subjects gets the very resamples that its repeated rows would.
_MOST_REPEATED = 20_000
# From this many subjects on, the number that a resample leaves out of a row is close to normal.
_LARGE_ROW = 20


@dataclass(frozen=True)
class Subjects:
    """Subjects who each count once."""

    n_healthy: int
    n_diseased: int

    @property
    def n_units(self) -> int:
        return self.n_healthy + self.n_diseased

    def draw(self, rows: int, rng: np.random.Generator) -> Batch:
        healthy, diseased = (times_drawn(n, rows, rng) for n in (self.n_healthy, self.n_diseased))
        return Batch(healthy, diseased, rng.random(rows))


@dataclass(frozen=True)
class WeightedSubjects:
    """Subjects who are drawn with equal chances, and bring their sampling weights along."""

    healthy: FloatArray
    diseased: FloatArray

    @property
    def n_units(self) -> int:
        return self.healthy.size + self.diseased.size

    def draw(self, rows: int, rng: np.random.Generator) -> Batch:
        times = Subjects(self.healthy.size, self.diseased.size).draw(rows, rng)

        def weighted(healthy: AnyArray, diseased: AnyArray) -> tuple[AnyArray, AnyArray]:
            return healthy * self.healthy, diseased * self.diseased

        in_bag = weighted(times.healthy, times.diseased)
        return Batch(*in_bag, times.lots, lambda: weighted(*times.out_of_bag()))


@dataclass(frozen=True)
class TableRows:
    """Rows that each stand for a number of subjects. The work does not depend on those numbers."""

    healthy: IntArray
    diseased: IntArray

    @property
    def n_units(self) -> int:
        return self.healthy.size + self.diseased.size

    def draw(self, rows: int, rng: np.random.Generator) -> Batch:
        healthy, diseased = (
            rng.multinomial(sizes.sum(), sizes / sizes.sum(), rows)
            for sizes in (self.healthy, self.diseased)
        )

        def left_out() -> tuple[AnyArray, AnyArray]:
            return _missed(self.healthy, healthy, rng), _missed(self.diseased, diseased, rng)

        return Batch(healthy, diseased, rng.random(rows), left_out)


def times_drawn(n: int, rows: int, rng: np.random.Generator) -> IntArray:
    """Return how often each of n subjects is drawn, with a row per resample."""
    drawn = rng.integers(n, size=(rows, n))
    drawn += np.arange(0, rows * n, n)[:, None]
    return np.bincount(drawn.ravel(), minlength=rows * n).reshape(rows, n)


def _missed(sizes: IntArray, drawn: IntArray, rng: np.random.Generator) -> IntArray:
    """Draw how many of each row's subjects its draws miss. A row has one subject or many.

    That is the number of empty boxes after so many throws, which is taken as normal with the
    exact mean and variance.
    """
    missed: IntArray = (drawn == 0).astype(np.int64)
    large = sizes > 1
    m, k = sizes[large].astype(np.float64), drawn[:, large]
    mean = m * np.exp(k * np.log1p(-1 / m))
    variance = mean * (1 + mean * np.expm1(np.log1p(-1 / m) + k * np.log1p(-1 / (m - 1) ** 2)))
    number = np.rint(rng.normal(mean, np.sqrt(variance.clip(0))))
    missed[:, large] = number.clip((m - k).clip(0), m - (k > 0))
    return missed


def scheme_of(
    groups: tuple[FloatArray, ...], weights: tuple[FloatArray, ...] | None, design: Design
) -> tuple[Scheme[Batch], tuple[FloatArray, FloatArray]]:
    """Return the scheme for the healthy and the diseased rows, and the rows that are its units.

    A row may be one value or several. Units keep the order of the rows; a table's row may
    become a unit for each of its subjects.
    """
    healthy, diseased = groups
    if weights is None:
        return Subjects(len(healthy), len(diseased)), (healthy, diseased)
    if design != "sample":
        return WeightedSubjects(*weights), (healthy, diseased)
    sizes = [own.astype(np.int64) for own in weights]
    is_small = sum(own.sum() for own in sizes) <= _MOST_REPEATED
    repeats = [np.where(is_small | (own < _LARGE_ROW), own, 1) for own in sizes]
    units = healthy.repeat(repeats[0], axis=0), diseased.repeat(repeats[1], axis=0)
    sizes = [(own // times).repeat(times) for own, times in zip(sizes, repeats, strict=True)]
    if all(own.max() == 1 for own in sizes):
        return Subjects(*map(len, units)), units
    return TableRows(*sizes), units


def effective_sizes(counts: Counts) -> tuple[float, float]:
    """Return the numbers of healthy and of diseased subjects; with sampling weights, Kish's."""
    if counts.squares is None:
        return counts.n_healthy, counts.n_diseased
    squares = counts.squares
    return counts.n_healthy**2 / squares.n_healthy, counts.n_diseased**2 / squares.n_diseased
