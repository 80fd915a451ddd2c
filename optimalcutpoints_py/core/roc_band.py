"""A pointwise confidence band for the ROC curve."""

from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.auc import normal_quantile
from optimalcutpoints_py.core.counts import Counts, counts_at, effective_cells
from optimalcutpoints_py.core.intervals import score_limits
from optimalcutpoints_py.core.types import FloatArray

_ANGLES = np.linspace(0, np.pi / 2, 13)
_GRID = np.linspace(0, 1, 501)
_MOST_CUTOFFS = 4000  # a band is drawn no finer than this


class Band(NamedTuple):
    """Limits of the sensitivity at each value of 1 - Sp, and what a legend calls them."""

    x: FloatArray
    lower: FloatArray
    upper: FloatArray
    label: str


def roc_band(counts: Counts, conf_level: float, x: FloatArray = _GRID) -> Band:
    """Return limits that hold at each ``x`` on its own, allowing for the noise in both groups.

    Around each point of the curve lie the pairs (1 - Sp, Se) whose two score statistics have
    squares that sum to at most z^2. The band is the envelope of those regions.
    """
    counts = _thinned(counts)
    step = -1 if counts.direction == "<" else 1
    rates = []
    for cells in (("FP", "TN"), ("TP", "FN")):
        hits, misses = (cell[::step] for cell in effective_cells(counts, *cells))
        rates.append((np.r_[0, hits], np.r_[hits[-1], misses]))  # from where nobody is positive
    z = normal_quantile(conf_level)
    lower, upper = np.ones_like(x), np.zeros_like(x)
    for angle in _ANGLES:
        left, right = _monotone(*score_limits(*rates[0], z * np.cos(angle)))
        below, above = _monotone(*score_limits(*rates[1], z * np.sin(angle)))
        upper = np.maximum(upper, np.interp(x, left, above))
        # Reflected, so that at a vertical step it is the foot that counts.
        lower = np.minimum(lower, np.interp(-x, -right[::-1], below[::-1]))
    return Band(x, lower, upper, f"{100 * conf_level:g}% pointwise band")


def _thinned(counts: Counts) -> Counts:
    """Keep the cutoffs at which either group's share moves on by a visible amount."""
    if counts.cutoffs.size <= _MOST_CUTOFFS:
        return counts
    moves = np.diff(np.floor((counts.Se - counts.Sp) * _MOST_CUTOFFS / 4)) != 0
    return counts_at(counts, counts.cutoffs[np.r_[True, moves] | np.r_[moves, True]])


def _monotone(lower: FloatArray, upper: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Widen limits so that they rise along the curve, which uneven weights can upset."""
    return np.minimum.accumulate(lower[::-1])[::-1], np.maximum.accumulate(upper)
