"""How far the truth may lie beyond what the resamples show, and the limits that reach there.

docs/evidence/validation.md has the coverage behind every choice made here.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.counts import Counts, counts_at, group_frequencies, ratio
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA, Criterion
from optimalcutpoints_py.cutpoints.ranking import Ranking
from optimalcutpoints_py.validation.limits import (
    BOOTSTRAP_MEASURES,
    FEWEST_BEYOND,
    Pair,
    measure_of,
    own_limits,
    subjects_beyond,
)

# With a rare group or a weak marker, these do best by giving everyone the same result.
_WEIGH_ERRORS = (
    *("MaxEfficiency", "MCT", "CB", "BinormalCB", "MaxFMeasure"),
    *("MaxSkill", "MaxExpectedUtility", "MaxRelativeUtility"),
)
# These wander far from their optimum, which biases the measures in a way that optimism does not
# explain. So the ends and the middle of their cutoff's interval count as steps.
_WANDERING = ("PR11", "MaxMutualInformation", "MinPvalue")
# Subjects in each group, and errors of both kinds in groups the size of the smaller.
_ENOUGH_FOR_YOUDEN, _ENOUGH_ERRORS = 40, 15
_LOPSIDED = 2  # times the weight of the other group's errors
# A marker is coarse at a value that has this share of the subjects, and at least so many.
_COARSE_SHARE, _COARSE_COUNT = 0.05, 3


class Reach(NamedTuple):
    """The cutoff's finite limits, and a row of limits that each measure's must include."""

    cutoff: Pair
    measures: FloatArray


@dataclass(frozen=True)
class Widening:
    """One method on one sample. ``subjects`` is ``counts`` with each subject counted once."""

    criterion: Criterion
    control: CutpointsControl
    counts: Counts
    subjects: Counts
    sizes: Pair
    conf_level: float

    def cutoff_limits(self, percentiles: Pair) -> tuple[Pair, tuple[bool, bool]]:
        """Return finite limits, and whether the optimum may lie below the sample, and above it."""
        if math.isnan(percentiles[0]):
            return percentiles, (False, False)
        if self.criterion.constrains:
            return self._past_the_bound(percentiles)
        return percentiles, self._open_ends(percentiles)

    def reach(self, limits: Pair, is_open: tuple[bool, bool]) -> Reach | None:
        """Bound the measures at the cutoffs in doubt: those within the `cutoff_limits`.

        The limits include the sample's value at each. Where one cutoff is a large step from the
        next, and at an open end, they include the sample's own limits there too: a resample takes
        such a cutoff only if that does well in it, which flatters its measures.
        """
        if math.isnan(limits[0]):
            return None
        values, n_at = self.subjects.cutoffs, np.sum(group_frequencies(self.subjects), axis=0)
        is_coarse = n_at >= max(_COARSE_SHARE * n_at.sum(), _COARSE_COUNT)
        steps = values[is_coarse & _between(values, limits)].tolist()
        if not steps and self._needs_no_more:
            return Reach(limits, np.tile([math.inf, -math.inf], (len(BOOTSTRAP_MEASURES), 1)))
        if not steps:
            limits = self._one_subject_further(limits)
        within = values[_between(values, limits)]
        if self.criterion.name in _WANDERING:
            steps += [float(np.r_[limits[0], within, limits[1]][within.size // 2 + 1])]
        if steps:
            steps += limits
        steps += [end for end, own in zip((-math.inf, math.inf), is_open, strict=True) if own]
        in_doubt = counts_at(self.counts, np.r_[limits, within])
        seen = np.array([measure_of(name, in_doubt) for name in BOOTSTRAP_MEASURES])
        if steps:
            own = self._own_limits(counts_at(self.counts, np.unique(steps)))
            seen = np.hstack([seen, own[:, 0], own[:, 1]])
        lowest = np.fmin.reduce(seen, axis=1, initial=math.inf)
        return Reach(limits, np.c_[lowest, np.fmax.reduce(seen, axis=1, initial=-math.inf)])

    @property
    def _needs_no_more(self) -> bool:
        """Youden's limits cover as they are, unless a group is small or errors are few."""
        if self.criterion.name != "Youden" or self.control.generalized_Youden:
            return False
        smaller = round(min(self.sizes))
        errors = smaller * (2 - np.max(self.counts.Se + self.counts.Sp))
        return smaller >= _ENOUGH_FOR_YOUDEN and bool(errors >= _ENOUGH_ERRORS)

    def _own_limits(self, at: Counts) -> FloatArray:
        return own_limits(at.Sp, at.Se, self.sizes, at.prevalence, self.conf_level)

    def _one_subject_further(self, limits: Pair) -> Pair:
        """Move a limit out to the next subject of the group that holds it back, or the next value.

        Chosen cutoffs sit at that group's values, while the optimum may lie anywhere between them.
        A value that several of them share shows a rounded marker, which has nothing in between.
        """
        values, ends = self.subjects.cutoffs, list(limits)
        groups = group_frequencies(self.subjects)
        # Towards the more sensitive end, it is the diseased who hold the cutoff back.
        for end, n_at in enumerate(groups[:: -1 if self.counts.direction == "<" else 1]):
            outward = np.flatnonzero(values > limits[1] if end else values < limits[0])
            if not outward.size:
                continue
            outward = outward if end else outward[::-1]
            following = outward[(n_at[outward] > 0).argmax()]
            if n_at[following] < _COARSE_COUNT:
                ends[end] = float(values[following])
        return ends[0], ends[1]

    def _past_the_bound(self, limits: Pair) -> tuple[Pair, tuple[bool, bool]]:
        """Move each limit out for as long as the held measure's own interval holds its bound.

        Resamples understate the doubt about a share near 1. An end is open if the data run out.
        """
        name, bound = _bound_of(self.criterion, self.control)
        lower, upper = self._own_limits(self.counts)[BOOTSTRAP_MEASURES.index(name)]
        # A floor's cutoff may be the first that surely meets it, but none that surely fails.
        stops = [(upper < bound, 1), (lower > bound, self.criterion.name.startswith("Value"))]
        if (name in ("Se", "NPV")) == (self.counts.direction == "<"):  # it falls along the cutoffs
            stops.reverse()
        values, ends, is_open = self.counts.cutoffs, [], []
        outwards = np.flatnonzero(values <= limits[0])[::-1], np.flatnonzero(values >= limits[1])
        for outward, (is_sure, short_by) in zip(outwards, stops, strict=True):
            sure = np.flatnonzero(is_sure[outward])
            ends.append(float(values[outward[max(sure[0] - short_by, 0) if sure.size else -1]]))
            is_open.append(not sure.size)
        return (ends[0], ends[1]), (is_open[0], is_open[1])

    def _open_ends(self, limits: Pair) -> tuple[bool, bool]:
        """Tell at which ends too few subjects lie beyond the limit to show that it is one."""
        name, control = self.criterion.name, self.control
        has_costs = {"Youden": control.generalized_Youden, "MaxKappa": control.weighted_Kappa}
        if name in CRITERIA and not has_costs.get(name, name in _WEIGH_ERRORS):
            return False, False
        beyond = subjects_beyond(self.subjects, limits)
        if beyond.min() >= FEWEST_BEYOND:
            return False, False
        # Where one group's errors weigh more, the cutoff follows that group's last few subjects,
        # however many of the others lie beyond them.
        n_beyond, weights = beyond.max(axis=1), self._error_weights(limits)
        for group, end in enumerate((1, 0) if self.counts.direction == "<" else (0, 1)):
            if weights[group] > _LOPSIDED * (1 + 1e-9) * weights[1 - group]:
                n_beyond[end] = beyond[end, group]
        below, above = n_beyond < FEWEST_BEYOND
        return bool(below), bool(above)

    def _error_weights(self, limits: Pair) -> list[float]:
        """Return what a fall in Sp costs the criterion within the limits, and a fall in Se.

        It is shown one more error of each kind, so this serves a user's own function too.
        """
        c, near = self.counts, _between(self.counts.cutoffs, limits)
        criterion = CRITERIA["CB"] if self.criterion.name == "BinormalCB" else self.criterion

        def scores(table: Counts) -> FloatArray:
            ranking = criterion.formula(table, self.control)
            assert isinstance(ranking, Ranking)
            return ranking.keys[0][near]

        less_specific = replace(c, FP=np.minimum(c.FP + c.n_healthy / self.sizes[0], c.n_healthy))
        less_sensitive = replace(c, TP=np.maximum(c.TP - c.n_diseased / self.sizes[1], 0))
        falls = c.Sp - less_specific.Sp, c.Se - less_sensitive.Se
        with np.errstate(divide="ignore", invalid="ignore"):
            own = scores(c)
            return [
                float(ratio(np.nansum(abs(own - scores(worse))), fall[near].sum()))
                for worse, fall in zip((less_specific, less_sensitive), falls, strict=True)
            ]


def _between(values: FloatArray, limits: Pair) -> BoolArray:
    return (limits[0] <= values) & (values <= limits[1])


def _bound_of(criterion: Criterion, control: CutpointsControl) -> tuple[str, float]:
    """Return the measure that stops the cutoff, and at what value."""
    name = criterion.constrains[0]
    if criterion.name == "MinValueSpSe":  # one is maximised, until the other meets its floor
        name = "Se" if control.maxSp else "Sp"
    elif criterion.name == "MinValueNPVPPV":
        name = "PPV" if control.maxNPV else "NPV"
    if criterion.name.startswith("Range"):
        return name, getattr(control, f"range{name}")[0]
    return name, getattr(control, f"value{name}")
