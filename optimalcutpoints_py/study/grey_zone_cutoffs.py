"""A grey zone's two cutoffs and three shares, with their limits.

The last axis of every array of cutoffs is the pair (rule out, rule in). NaN stands for a cutoff
that does not exist, and so decides nobody. docs/evidence/grey-zone.md has the coverage.
"""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from optimalcutpoints_py.core.counts import Counts, counts_at, ratio
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl, control_cutpoints
from optimalcutpoints_py.cutpoints.criteria import CRITERIA, Criterion
from optimalcutpoints_py.cutpoints.measures import measure_limits
from optimalcutpoints_py.cutpoints.ranking import Ranking, select, subject_to
from optimalcutpoints_py.validation.replicates import order_limits

ZONES = ("negative", "grey", "positive")
_SLACK = 1 + 1e-12  # a ratio that equals its bound must not fail by rounding
_SCORE_LIMITS = control_cutpoints(ci_SeSp="AgrestiCoull", corrected=True)


@dataclass(frozen=True)
class Requirement:
    """What one cutoff must achieve: a floor on a measure, or for DLR_Negative a ceiling."""

    measure: str
    bound: float

    def __str__(self) -> str:
        return f"{self.measure} {'<' if self.measure == 'DLR_Negative' else '>'}= {self.bound:g}"

    @property
    def criterion(self) -> Criterion:
        """The criterion that meets the requirement and decides the most subjects."""
        return Criterion(str(self), self._ranking, in_r=False)

    def _ranking(self, c: Counts, control: CutpointsControl) -> Ranking:
        if self.measure == "DLR_Negative":
            negative = ratio(c.FN * c.n_healthy, c.TN * c.n_diseased)
            return subject_to(negative <= self.bound * _SLACK, c.Sp, c.Se)
        if self.measure == "DLR_Positive":
            positive = ratio(c.TP * c.n_healthy, c.FP * c.n_diseased)
            return subject_to(positive * _SLACK >= self.bound, c.Se, c.Sp)
        options = replace(control, valueSe=self.bound, valueSp=self.bound)
        ranking = CRITERIA[f"MinValue{self.measure}"].formula(c, options)
        assert isinstance(ranking, Ranking)
        return ranking

    def cutoff(self, counts: Counts) -> float:
        """Return the sample's cutoff. Both of Se and Sp rank it, so it has no rival."""
        found = counts.cutoffs[select(self._ranking(counts, _SCORE_LIMITS))]
        return float(found[0]) if found.size else np.nan

    def met(self, counts: Counts, conf_level: float) -> tuple[BoolArray, BoolArray]:
        """Mark the cutoffs whose interval meets the requirement wholly, and at least partly."""
        lower, upper = measure_limits(self.measure, counts, _SCORE_LIMITS, conf_level)
        if self.measure == "DLR_Negative":
            return upper <= self.bound, ~(lower > self.bound)
        return lower >= self.bound, ~(upper < self.bound)


Requirements: TypeAlias = tuple[Requirement, Requirement]


def opened(cutoffs: FloatArray, counts: Counts) -> FloatArray:
    """Replace each missing cutoff by the infinite one that decides nobody."""
    ends = [-np.inf, np.inf] if counts.direction == "<" else [np.inf, -np.inf]
    return np.where(np.isnan(cutoffs), ends, cutoffs)


def by_zone(positive: FloatArray, total: float, cutoffs: FloatArray) -> FloatArray:
    """Split a total by zone, given how much of it is positive at each cutoff.

    If the cutoffs cross, the rule-out cutoff decides alone.
    """
    positive = np.where(np.isnan(cutoffs), [total, 0], positive)
    not_out, ruled_in = positive[..., 0], positive.min(axis=-1)
    return np.stack([total - not_out, not_out - ruled_in, ruled_in], axis=-1)


def _positive_share(at: Counts) -> FloatArray:
    return at.prevalence * at.Se + (1 - at.prevalence) * at.FP / at.n_healthy


def shares(at: Counts) -> FloatArray:
    """Return each zone's share of subjects, at the prevalence of the counts."""
    return by_zone(_positive_share(at), 1, at.cutoffs)


def cutoff_limits(
    counts: Counts, requirements: Requirements, resampled: FloatArray, conf_level: float
) -> FloatArray:
    """Return the lower and the upper limits of the two cutoffs, as two rows.

    Percentiles alone are too narrow for a cutoff in a tail, since no resample passes the sample's
    extremes. So they are widened to every cutoff at which the measure's own interval holds the
    bound. Where no cutoff surely meets it, that side is open.
    """
    ascending = 1 if counts.direction == "<" else -1
    inverted = np.full((2, 2), np.nan)
    for side, (requirement, step) in enumerate(zip(requirements, (-1, 1), strict=True)):
        for row, meets in enumerate(requirement.met(counts, conf_level)):
            if meets.any():  # take the one that decides the most
                inverted[row, side] = counts.cutoffs[meets][:: step * ascending][0]
    percentiles = [order_limits(one, conf_level) for one in opened(resampled, counts).T]
    return _envelope(np.transpose(percentiles), opened(inverted, counts))


def share_limits(
    counts: Counts, at: Counts, limits: FloatArray, records: AnyArray, conf_level: float
) -> FloatArray:
    """Return the limits of the three shares, as two rows.

    The percentiles are widened to the sample's shares at the ``limits`` of the cutoffs. The grey
    share depends on both, whose doubts are squared and added.
    """
    TP, FP = (records[cell].astype(np.float64) for cell in ("TP", "FP"))
    resampled = shares(replace(at, cutoffs=records["cutoff"], TP=TP, FP=FP))
    percentiles = np.transpose([order_limits(one, conf_level) for one in resampled.T])
    centre = np.where(np.isnan(at.cutoffs), [1, 0], _positive_share(at))
    least, most = np.sort(_positive_share(counts_at(counts, limits)), axis=0)
    down, up, grey = centre - least, most - centre, centre[0] - centre[1]
    # If nobody need be decided on either side, as with a useless marker, all may be grey.
    widest = 1 if np.isinf(limits).any(axis=0).all() else grey + np.hypot(up[0], down[1])
    implied = [
        [1 - most[0], grey - np.hypot(down[0], up[1]), least.min()],
        [1 - least[0], widest, most.min()],
    ]
    return _envelope(percentiles, np.array(implied)).clip(0, 1)


def _envelope(*pairs: FloatArray) -> FloatArray:
    ends = np.concatenate(pairs)
    return np.array([ends.min(axis=0), ends.max(axis=0)])
