"""What a criterion says about the cutoffs, and how the best ones are then picked.

Everything here works along the last axis, so one call can serve a whole batch of resamples.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from optimalcutpoints_py.core.types import BoolArray, FloatArray

_TIE_SCALE = 1e10  # R calls two values tied when they agree to 10 decimals


@dataclass(frozen=True)
class Ranking:
    """An order of preference among the observed cutoffs.

    Attributes
    ----------
    keys : larger is better and NaN is undefined; each key breaks the ties of the one before.
    allowed : the cutoffs that meet the criterion's requirement, if it has one.
    criterion : the curve to report, if there is one.
    components : further result components, given the position of the best optimum.
    caveat : what the user should know about that optimum, if anything.
    """

    keys: tuple[FloatArray, ...]
    allowed: BoolArray | None = None
    criterion: FloatArray | None = None
    components: Callable[[int], dict[str, Any]] | None = None
    caveat: Callable[[int], str | None] | None = None


@dataclass(frozen=True)
class Threshold:
    """A cutoff given by a formula, which need not be an observed value. NaN means none."""

    cutoff: FloatArray  # has a last axis of length 1


def maximum(criterion: FloatArray, *tie_breakers: FloatArray) -> Ranking:
    """Prefer the largest criterion, then the largest of each tie breaker."""
    return Ranking((criterion, *tie_breakers), criterion=criterion)


def minimum(criterion: FloatArray, *tie_breakers: FloatArray) -> Ranking:
    """Prefer the smallest criterion, then the largest of each tie breaker."""
    return Ranking((-criterion, *tie_breakers), criterion=criterion)


def subject_to(requirement: BoolArray, *keys: FloatArray) -> Ranking:
    """Among the cutoffs that meet a requirement, prefer the largest of each key in turn."""
    return Ranking(keys, allowed=requirement)


def closest(name: str, measure: FloatArray, target: float, *tie_breakers: FloatArray) -> Ranking:
    """Prefer the measure nearest to a target, then the largest of each tie breaker."""
    distance = np.abs(measure - target)

    def caveat(position: int) -> str | None:
        if np.rint(distance[position] * _TIE_SCALE) == 0:
            return None
        return f"no cutoff has {name} = {target:g}; the nearest has {measure[position]:.4g}"

    return Ranking((-distance, *tie_breakers), caveat=caveat)


def select(ranking: Ranking, candidates: BoolArray | None = None) -> BoolArray:
    """Mark every tied optimum among ``candidates``, which by default are all the cutoffs."""
    chosen = candidates
    if ranking.allowed is not None:
        chosen = ranking.allowed if chosen is None else chosen & ranking.allowed
    for rank, key in enumerate(ranking.keys):
        with np.errstate(over="ignore"):
            rounded = key * _TIE_SCALE
        np.rint(rounded, out=rounded)
        if chosen is not None:
            rounded = np.where(chosen, rounded, np.nan)
        best = np.fmax.reduce(rounded, axis=-1, keepdims=True)
        tied = rounded == best
        if chosen is not None and (rank > 0 or ranking.allowed is not None):
            # A cutoff that has qualified stays when a mere preference is undefined for it.
            tied |= chosen & np.isnan(best)
        chosen = tied
    assert chosen is not None
    return chosen
