"""What the search for a split owes to chance: permutations, and the search done again."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from optimalcutpoints_py.core.types import AnyArray, FloatArray, IntArray
from optimalcutpoints_py.survival.hazard_ratio import TwoGroups
from optimalcutpoints_py.survival.logrank import Splits, first_largest
from optimalcutpoints_py.validation.draws import Draws, new_seed
from optimalcutpoints_py.validation.replicates import order_limits
from optimalcutpoints_py.validation.schemes import times_drawn


@dataclass(frozen=True)
class _Shuffles:
    """The scores in random orders: a marker that tells nothing."""

    scores: FloatArray

    @property
    def n_units(self) -> int:
        return self.scores.size

    def draw(self, rows: int, rng: np.random.Generator) -> FloatArray:
        shuffled = np.tile(self.scores, (rows, 1))
        return rng.permuted(shuffled, axis=1, out=shuffled)


@dataclass(frozen=True)
class _WholeCohort:
    """How often each subject is drawn, whatever its outcome."""

    n_units: int

    def draw(self, rows: int, rng: np.random.Generator) -> IntArray:
        return times_drawn(self.n_units, rows, rng)


def permuted_maxima(
    splits: Splits, n_permutations: int, rng: np.random.Generator, n_jobs: int
) -> FloatArray:
    """Return the largest statistic under each of some random pairings of marker and outcome."""
    draws = Draws(_Shuffles(splits.scores), n_permutations, new_seed(rng))
    return draws.map(splits.largest_statistics, n_jobs)


@dataclass(frozen=True)
class Searches:
    """The search done again in resamples of the subjects.

    Attributes
    ----------
    best : the split that each resample chose. One with no split to choose from is left out.
    in_bag, in_sample : Firth's log hazard ratio at that split, in the resample and in the sample.
    """

    best: IntArray
    in_bag: FloatArray
    in_sample: FloatArray

    def cutoff_limits(
        self, values: FloatArray, statistics: FloatArray, conf_level: float
    ) -> FloatArray:
        """Return percentile limits, widened to every split that the sample cannot rule out.

        Where the hazard jumps, resamples cling to the sample's split, and percentiles alone cover
        too little. Hansen's (2000) likelihood-ratio set for a threshold holds there.
        """
        ends = order_limits(self.best.astype(np.float64), conf_level)
        if math.isnan(ends[0]):
            return np.array(ends)
        shortfall = np.nanmax(statistics) ** 2 - statistics**2
        near = np.r_[ends, np.flatnonzero(shortfall <= -2 * math.log(1 - math.sqrt(conf_level)))]
        # Any cutoff in the gap between two values gives the same split.
        return values[[int(near.min()), int(near.max()) + 1]]

    def corrected(self, estimate: float, variance: float, conf_level: float) -> FloatArray:
        """Take the search's optimism from a log hazard ratio, and put limits on what is left.

        The search is two-sided, so a resample's excess counts in the direction that it found.
        The correction stops at no effect.
        """
        excess = self.in_bag - self.in_sample
        known = np.isfinite(excess)
        if known.sum() < 2:
            return np.full(3, np.nan)
        optimism = float(np.mean((np.sign(self.in_bag) * excess)[known]))
        centre = math.copysign(max(abs(estimate) - max(optimism, 0), 0), estimate)
        spread = max(math.sqrt(variance), float(excess[known].std(ddof=1)))
        return np.asarray(centre + special.ndtri((1 + conf_level) / 2) * spread * np.r_[0, -1, 1])


def search_again(
    splits: Splits, n_resamples: int, rng: np.random.Generator, n_jobs: int
) -> Searches:
    """Find the best split and its hazard ratio in each of some resamples."""
    draws = Draws(_WholeCohort(splits.cohort.size), n_resamples, new_seed(rng))
    found = draws.map(partial(_search, splits), n_jobs)
    found = found[~np.isnan(found[:, 0])]
    best = found[:, 0].astype(np.int64)
    distinct, positions = np.unique(best, return_inverse=True)
    everyone, step = np.ones(splits.cohort.size), draws.starts.step
    in_sample = [
        _log_ratios(splits, distinct[start : start + step], everyone)
        for start in range(0, distinct.size, step)
    ]
    return Searches(best, found[:, 1], np.concatenate([np.empty(0), *in_sample])[positions])


def _search(splits: Splits, weights: IntArray) -> AnyArray:
    best, found = first_largest(np.abs(splits.statistics(weights)))
    in_bag = _log_ratios(splits, best, weights)
    return np.where(found[:, None], np.column_stack([best, in_bag]), np.nan)


def _log_ratios(splits: Splits, chosen: IntArray, weights: AnyArray) -> FloatArray:
    is_high = splits.cohort.marker > splits.values[chosen, None]
    return TwoGroups(splits.cohort, is_high, weights).log_ratio(firth=True)[0]
