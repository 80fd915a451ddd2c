"""The permutation p-value of the largest chi-squared statistic (Hilsenbeck and Clark, 1996).

A permutation of the statuses is a path through the number of the smaller group's subjects among
the first m. The statistic stays below a given value just when the path stays between two
bounds, so the permutations can be counted and none is drawn.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.core.types import FloatArray, IntArray

_CELLS_PER_STEP = 500  # that take as long as the overhead of a step
_GRID = 4000


@dataclass(frozen=True)
class _Tables:
    """The margins of the two-by-two tables, and the statistic to reach."""

    sizes: FloatArray  # of the positives at each cutoff that splits the sample, ascending
    a: int  # the smaller group
    b: int
    statistic: float

    def reaching(self, m: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the nearest counts, below and above the expected, that reach the statistic."""
        n = self.a + self.b
        spread = np.sqrt(self.statistic * m * (n - m) * (self.a * self.b / n**3))
        # The allowance lets the observed table count, however its statistic was rounded.
        reach = 0.5 + spread * (1 - 1e-11) - 1e-9
        return np.floor(m * self.a / n - reach), np.ceil(m * self.a / n + reach)


def permutation_pvalue(counts: Counts, statistic: float, most_cells: float) -> float:
    """Return the share of permutations that reach a statistic with Yates' correction somewhere.

    It is approximated if counting would take over ``most_cells`` sums.
    """
    if statistic <= 0:
        return 1.0
    tables = _tables(counts, statistic)
    if not can_count(counts, statistic, most_cells):
        return min(1.0, _approximated(tables))
    low, high = _bounds(tables)
    return 1.0 if np.any(low > high) else min(1.0, _counted(low, high, tables.a, tables.b))


def can_count(counts: Counts, statistic: float, most_cells: float) -> bool:
    """Tell whether `permutation_pvalue` is exact."""
    if statistic <= 0 or _CELLS_PER_STEP * min(counts.n_healthy, counts.n_diseased) > most_cells:
        return statistic <= 0
    low, high = _bounds(_tables(counts, statistic))
    return bool(np.sum(high[1:] - low[:-1] + _CELLS_PER_STEP, dtype=np.float64) <= most_cells)


def _tables(counts: Counts, statistic: float) -> _Tables:
    sizes = (counts.TP + counts.FP)[:: -1 if counts.direction == "<" else 1][:-1]
    a, b = sorted((int(counts.n_healthy), int(counts.n_diseased)))
    return _Tables(sizes, a, b, statistic)


def _bounds(tables: _Tables) -> tuple[IntArray, IntArray]:
    """Bound the larger group's subjects that precede subject 0, 1, ..., a of the smaller one."""
    m, a = tables.sizes.astype(np.int64), tables.a
    below, above = (ends.astype(np.int64) for ends in tables.reaching(tables.sizes))
    low, high = np.zeros(a + 1, np.int64), np.full(a + 1, tables.b, np.int64)
    high[0] = 0
    binds = above <= a
    np.maximum.at(low, above[binds], (m - above + 1)[binds])
    binds = below >= 0
    np.minimum.at(high, below[binds] + 1, (m - below - 1)[binds])
    return np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]


def _log_orders(
    first: FloatArray | IntArray | int, second: FloatArray | IntArray | int
) -> FloatArray:
    """Return the log of the number of ways to interleave two groups."""
    ways: FloatArray = -special.betaln(first + 1, second + 1) - np.log(first + second + 1.0)
    return ways


def _counted(low: IntArray, high: IntArray, a: int, b: int) -> float:
    """Sum over where a path first leaves the bounds, which keeps the digits of a small p-value."""
    inside = np.zeros(1)  # the log of the paths so far, by their position from low[j - 1] on
    too_early, surviving = [], np.empty(a)
    starts, ends = low.tolist(), high.tolist()
    for j in range(1, a + 1):
        paths = np.empty(ends[j] - starts[j - 1] + 1)
        np.logaddexp.accumulate(inside, out=paths[: inside.size])
        paths[inside.size :] = surviving[j - 1] = paths[inside.size - 1]
        too_early.append(paths[: starts[j] - starts[j - 1]].copy())
        inside = paths[starts[j] - starts[j - 1] :]
    to_come = np.arange(a)[::-1]
    early = np.concatenate(too_early)
    early += _log_orders(b - np.arange(early.size), to_come.repeat(np.diff(low)))
    room = high[1:] < b
    late = surviving[room] + _log_orders(b - high[1:][room] - 1, to_come[room] + 1)
    return float(np.exp(np.r_[early, late] - _log_orders(a, b)).sum())


def _approximated(tables: _Tables) -> float:
    """Add up the chances of first crossing each bound, from hypergeometric probabilities.

    That chance is at most the tail's, and over many cutoffs it is the probability of lying on the
    bound, times the distance from the mean, for each two units of the positives' log odds.
    Unlike a normal approximation, this holds where a cell expects few subjects.
    """
    a, b, n, sizes = tables.a, tables.b, tables.a + tables.b, tables.sizes
    kept = np.arange(sizes.size)
    if sizes.size > _GRID:
        first, last = special.logit(sizes[[0, -1]] / n)
        grid = n * special.expit(np.linspace(first, last, _GRID))
        after = sizes.searchsorted(grid)
        kept = np.unique(np.r_[0, after - 1, after].clip(0, sizes.size - 1))
    m, n_cutoffs = sizes[kept], np.diff(kept, prepend=-1)
    span = np.diff(special.logit(m / n), prepend=-np.inf)
    total = 0.0
    below, above = tables.reaching(m)
    for x, own, other in ((above, a, b), (m - below, b, a)):
        cells = np.array([x, m - x, own - x, other - m + x])
        possible = (cells >= 0).all(axis=0)
        cells, size = cells[:, possible], m[possible]
        expected = np.array([size * own, size * other, (n - size) * own, (n - size) * other]) / n
        excess = (cells[0] - expected[0]) * np.array([[1], [-1], [-1], [1]])
        relative = np.maximum(excess / expected, -1)
        deviance = (special.xlog1py(cells, relative) - excess).sum(axis=0)
        # Stirling's formula with Gosper's sixth, which holds down to 0!.
        margins = (size + 1 / 6) * (n - size + 1 / 6) * (a + 1 / 6) * (b + 1 / 6) / (n + 1 / 6)
        on_bound = np.exp(-deviance) * np.sqrt(margins / (2 * math.pi * (cells + 1 / 6).prod(0)))
        decay = cells[1] * cells[2] / ((cells[0] + 1) * (cells[3] + 1))
        tails = n_cutoffs[possible] / (1 - decay)
        # Where the count is skewed the bound is flat between its steps, which doubles the rate.
        skewed = 1 + (np.abs(relative) / (1 + np.abs(relative))).max(axis=0)
        crossings = skewed * (excess[0] + 1) * span[possible] / 2
        total += float(on_bound @ np.minimum(tails, crossings))
    return total
