"""Criteria that place the cutoff by the prevalence or by the centre of the marker."""

from dataclasses import replace

import numpy as np

from optimalcutpoints_py.core.counts import Counts, group_frequencies
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria.registry import criterion
from optimalcutpoints_py.cutpoints.ranking import (
    Ranking,
    Threshold,
    minimum,
    subject_to,
)


def _nearest(values: FloatArray, target: FloatArray | float, observed: BoolArray) -> Ranking:
    """Prefer the value nearest to a target.

    Only the target's two neighbours compete, so that rounding never ties values on one side.
    """
    below = np.where(observed & (values <= target), values, -np.inf).max(axis=-1, keepdims=True)
    above = np.where(observed & (values >= target), values, np.inf).min(axis=-1, keepdims=True)
    neighbours = (values == below) | (values == above)
    return subject_to(neighbours, -np.abs(values - target))


def _extremes(c: Counts, observed: BoolArray) -> tuple[FloatArray, FloatArray]:
    lowest = np.where(observed, c.cutoffs, np.inf).min(axis=-1, keepdims=True)
    return lowest, np.where(observed, c.cutoffs, -np.inf).max(axis=-1, keepdims=True)


def _rescaled(c: Counts, observed: BoolArray) -> FloatArray:
    lowest, highest = _extremes(c, observed)
    return (c.cutoffs - lowest) / np.where(highest > lowest, highest - lowest, 1)


@criterion("ObservedPrev", needs_finite=True, not_for=("model",))
def observed_prevalence(c: Counts, control: CutpointsControl) -> Ranking:
    """The marker value nearest to the sample's prevalence; meant for risk scores."""
    observed = np.add(*group_frequencies(c)) > 0
    lowest, highest = _extremes(c, observed)
    outside = (lowest < 0) | (highest > 1)
    values = np.where(outside, _rescaled(c, observed), c.cutoffs)
    caveat = "the marker leaves [0, 1], so it was rescaled to that range"
    ranking = _nearest(values, c.n_diseased / c.n, observed)
    return replace(ranking, caveat=lambda _: caveat if outside.any() else None)


@criterion("MeanPrev", correctable=True, needs_finite=True, not_for=("model",))
def mean_prevalence(c: Counts, control: CutpointsControl) -> Ranking:
    """The marker value nearest to the marker's mean; meant for risk scores."""
    frequencies = np.add(*group_frequencies(c))
    observed = frequencies > 0
    weights = frequencies if control.corrected else observed
    values = _rescaled(c, observed)
    mean = (weights * values).sum(axis=-1, keepdims=True) / weights.sum(axis=-1, keepdims=True)
    return _nearest(values, mean, observed)


@criterion("PrevalenceMatching")
def prevalence_matching(c: Counts, control: CutpointsControl) -> Ranking:
    """The share of positive tests nearest to the sample's prevalence."""
    p = c.n_diseased / c.n
    return minimum(np.abs(p - (p * c.Se + (1 - p) * (1 - c.Sp))))


@criterion("Median", in_r=False, not_for=("model",))
def median(c: Counts, control: CutpointsControl) -> Threshold:
    """The median of the marker in both groups together."""
    at_or_below = np.add(*group_frequencies(c)).cumsum(axis=-1)
    half = at_or_below[..., -1:] / 2
    rounding = 0 if c.design == "sample" else 1e-12 * half
    lower, upper = (
        c.cutoffs[np.count_nonzero(before, axis=-1, keepdims=True)]
        for before in (at_or_below < half - rounding, at_or_below <= half + rounding)
    )
    with np.errstate(invalid="ignore"):
        return Threshold(lower / 2 + upper / 2)
