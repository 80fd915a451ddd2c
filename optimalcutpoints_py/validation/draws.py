"""Stratified resamples as counts: how often each subject is drawn, a batch at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.types import AnyArray, FloatArray, IntArray

# A batch holds about this many counts, so memory stays flat and mostly in the processor's cache.
_BATCH_CELLS = 1 << 16


@dataclass(frozen=True)
class Batch:
    """Some resamples, one a row."""

    healthy: IntArray  # how often each healthy subject was drawn
    diseased: IntArray
    lots: FloatArray  # a uniform number each, to settle ties


@dataclass(frozen=True)
class Draws:
    """A plan of resamples. Each batch has its own stream, so any process can draw any batch."""

    n_healthy: int
    n_diseased: int
    n_resamples: int
    seed: tuple[int, ...]

    @property
    def starts(self) -> range:
        """The number of each batch's first resample."""
        size = max(1, _BATCH_CELLS // (self.n_healthy + self.n_diseased))
        return range(0, self.n_resamples, size)

    def batch(self, start: int) -> Batch:
        """Draw the batch that begins with resample ``start``."""
        rng = np.random.default_rng([*self.seed, start])
        rows = min(self.starts.step, self.n_resamples - start)
        healthy, diseased = (_times_drawn(n, rows, rng) for n in (self.n_healthy, self.n_diseased))
        return Batch(healthy, diseased, rng.random(rows))

    def batches(self, starts: range) -> Iterator[tuple[slice, Batch]]:
        """Yield some batches, each after the place of its resamples among them."""
        # Once glibc has freed a block this large, it stops returning each batch's memory to the
        # system and faulting it in again, which otherwise takes half the time.
        np.empty(24 * _BATCH_CELLS)
        for start in starts:
            first = start - starts.start
            yield slice(first, first + starts.step), self.batch(start)


def new_seed(rng: np.random.Generator) -> tuple[int, ...]:
    """Take the 128 bits from which a plan's streams derive."""
    return tuple(rng.integers(2**32, size=4).tolist())


def _times_drawn(n: int, rows: int, rng: np.random.Generator) -> IntArray:
    drawn = rng.integers(n, size=(rows, n))
    drawn += np.arange(0, rows * n, n)[:, None]
    return np.bincount(drawn.ravel(), minlength=rows * n).reshape(rows, n)


def running_totals(weights: AnyArray) -> IntArray:
    """Return, in column k, each row's total over its first k subjects."""
    totals = np.zeros((weights.shape[0], weights.shape[1] + 1), dtype=np.int64)
    np.cumsum(weights, axis=1, out=totals[:, 1:])
    return totals
