"""The bootstrap's one loop: resamples as the weight of each unit, a batch at a time.

A unit is a subject, or a row of a frequency table. A `Scheme` says how units are drawn.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from optimalcutpoints_py.core.types import AnyArray, FloatArray

# A batch holds about this many weights, so memory stays flat and mostly in the processor's cache.
_BATCH_CELLS = 1 << 16
_Drawn_co = TypeVar("_Drawn_co", covariant=True)


@dataclass(frozen=True)
class Batch:
    """Some resamples, one a row.

    Attributes
    ----------
    healthy, diseased : each unit's weight in the bag; for a plain sample, how often it was drawn.
    lots : a uniform number each, to settle ties.
    left_out : the two groups' weights out of the bag. By default a unit that was not drawn has 1.
    prevalence : each resample's own. By default it and the groups' totals are the sample's.
    """

    healthy: AnyArray
    diseased: AnyArray
    lots: FloatArray
    left_out: Callable[[], tuple[AnyArray, AnyArray]] | None = None
    prevalence: FloatArray | None = None

    def out_of_bag(self) -> tuple[AnyArray, AnyArray]:
        """Return the weights of the healthy and of the diseased units out of the bag."""
        return self.left_out() if self.left_out else (self.healthy == 0, self.diseased == 0)


class Scheme(Protocol[_Drawn_co]):
    """A way to resample a study. It draws a `Batch`, or whatever its analysis works on."""

    @property
    def n_units(self) -> int:
        """How many weights a resample has, which sets the size of a batch."""

    def draw(self, rows: int, rng: np.random.Generator) -> _Drawn_co:
        """Draw so many resamples."""


@dataclass(frozen=True)
class Draws(Generic[_Drawn_co]):
    """A plan of resamples. Each batch has its own stream, so any process can draw any batch."""

    scheme: Scheme[_Drawn_co]
    n_resamples: int
    seed: tuple[int, ...]

    @property
    def starts(self) -> range:
        """The number of each batch's first resample."""
        return range(0, self.n_resamples, max(1, _BATCH_CELLS // self.scheme.n_units))

    def batch(self, start: int) -> _Drawn_co:
        """Draw the batch that begins with resample ``start``."""
        rows = min(self.starts.step, self.n_resamples - start)
        return self.scheme.draw(rows, np.random.default_rng([*self.seed, start]))

    def map(self, function: Callable[[_Drawn_co], AnyArray], n_jobs: int | None = 1) -> AnyArray:
        """Stack what ``function`` gives for each batch: an array with a row per resample."""
        starts = self.starts
        if n_jobs == 1 or len(starts) == 1:
            return self._map(function, starts)
        from joblib import Parallel, delayed, effective_n_jobs, wrap_non_picklable_objects

        share = -(-len(starts) // effective_n_jobs(n_jobs))
        parts = [starts[first : first + share] for first in range(0, len(starts), share)]
        # Not every back end can send a lambda to its workers by itself.
        sent = wrap_non_picklable_objects(function, keep_wrapper=False)
        return np.concatenate(Parallel(len(parts))(delayed(self._map)(sent, p) for p in parts))

    def _map(self, function: Callable[[_Drawn_co], AnyArray], starts: range) -> AnyArray:
        # Once glibc has freed a block this large, it stops returning each batch's memory to the
        # system and faulting it in again, which otherwise takes half the time.
        np.empty(24 * _BATCH_CELLS)
        first = function(self.batch(starts.start))
        size = min(starts.stop, self.n_resamples) - starts.start
        stacked = np.empty((size, *first.shape[1:]), first.dtype)
        stacked[: starts.step] = first
        for start in starts[1:]:
            stacked[start - starts.start :][: starts.step] = function(self.batch(start))
        return stacked


def new_seed(rng: np.random.Generator) -> tuple[int, ...]:
    """Take the 128 bits from which a plan's streams derive."""
    return tuple(rng.integers(2**32, size=4).tolist())


def running_totals(weights: AnyArray) -> AnyArray:
    """Return, in column k, each row's total over its first k units."""
    kind = np.float64 if weights.dtype.kind == "f" else np.int64
    totals = np.zeros((weights.shape[0], weights.shape[1] + 1), dtype=kind)
    np.cumsum(weights, axis=1, out=totals[:, 1:])
    return totals
