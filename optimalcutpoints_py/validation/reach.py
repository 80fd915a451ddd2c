"""How far the truth may lie beyond what the resamples show, and the limits that reach there.

docs/evidence/validation.md has the coverage behind every choice made here.
"""

import math
from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.counts import Counts, counts_at, group_frequencies
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.validation.limits import BOOTSTRAP_MEASURES, Pair, honest_limits

# The correction for optimism suits these badly, so their cutoffs always count as in doubt.
LOOSE_METHODS = ("PR11", "MaxMutualInformation", "MinPvalue")
_SPARSE_GROUP = 40
# A marker is coarse at a value that has this share of the subjects, and at least so many.
_COARSE_SHARE, _COARSE_COUNT = 0.05, 3


class Reach(NamedTuple):
    """The cutoff's finite limits, and a row of limits that each measure's must include."""

    cutoff: Pair
    measures: FloatArray


def reach_of(
    counts: Counts,
    subjects: Counts,
    limits: Pair,
    is_open: tuple[bool, bool],
    sizes: Pair,
    conf_level: float,
    loose: FloatArray | None,
) -> Reach | None:
    """Widen a cutoff's percentile ``limits``, and bound the measures at the cutoffs in doubt.

    A resample takes a cutoff only where that does well in it, so its measures there are
    flattered. That matters where one cutoff is a large step from the next, and at an open end.
    The sample's own limits at such cutoffs are then included, as if each had been set in advance.
    ``loose`` is the fit's cutoffs if the method is one of `LOOSE_METHODS`.
    """
    if math.isnan(limits[0]):
        return None
    values, n_at = subjects.cutoffs, np.sum(group_frequencies(subjects), axis=0)
    is_coarse = n_at >= max(_COARSE_SHARE * n_at.sum(), _COARSE_COUNT)
    in_doubt = values[is_coarse & (limits[0] <= values) & (values <= limits[1])].tolist()
    if in_doubt:
        in_doubt += limits
    else:
        limits = _one_subject_further(subjects, limits, sizes)
    if loose is not None:
        in_doubt += [*limits, *loose[:1], *loose[-1:]]
    in_doubt += [end for end, own in zip((-math.inf, math.inf), is_open, strict=True) if own]
    at = counts_at(counts, np.unique(in_doubt))
    rows = [
        _own_limits((Sp, Se), sizes, counts.prevalence, conf_level)
        for Sp, Se in zip(at.Sp, at.Se, strict=True)
    ]
    stacked = np.array([_NO_REACH, *rows])
    return Reach(
        limits, np.transpose([np.fmin.reduce(stacked[..., 0]), np.fmax.reduce(stacked[..., 1])])
    )


_NO_REACH = np.tile([math.inf, -math.inf], (len(BOOTSTRAP_MEASURES), 1))


def _own_limits(estimates: Pair, sizes: Pair, prevalence: float, conf_level: float) -> FloatArray:
    limits = honest_limits(estimates, (0, 0), sizes, prevalence, None, conf_level)
    return np.array([limits[name] for name in BOOTSTRAP_MEASURES])


def _one_subject_further(subjects: Counts, limits: Pair, sizes: Pair) -> Pair:
    """Move a limit out to the next subject of a small group, or else to the next value.

    Chosen cutoffs sit at that group's values, while the optimum may lie anywhere between them.
    """
    values, ends = subjects.cutoffs, list(limits)
    groups = list(zip(group_frequencies(subjects), sizes, strict=True))
    # Towards the more sensitive end, it is the diseased who hold the cutoff back.
    for end, (n_at, size) in enumerate(groups[:: -1 if subjects.direction == "<" else 1]):
        is_beyond = values > limits[1] if end else values < limits[0]
        if round(size) < _SPARSE_GROUP and is_beyond.any():
            own = values[is_beyond & (n_at > 0)]
            ends[end] = float((own if own.size else values[is_beyond])[0 if end else -1])
    return ends[0], ends[1]
