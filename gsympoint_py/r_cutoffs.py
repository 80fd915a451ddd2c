"""EL's cutoffs where GsymPoint's search ends, for a sample or for many resamples at once."""

import numpy as np

from gsympoint_py.el.bootstrap import Search
from gsympoint_py.el.likelihood_ratio import LikelihoodRatio
from gsympoint_py.estimate import WorkingScale
from gsympoint_py.r_search import search_as_r
from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.types import FloatArray

# Over this share of a bandwidth, a minimum of the ratio is level but for rounding.
_RESOLUTION = 1e-7


def cutoffs_as_r(healthy: FloatArray, diseased: FloatArray, direction: Direction) -> Search:
    """Return the search for `el_estimate` on these groups, and on their resamples.

    The ratio and its cutoffs are on the working scale, but the search must see the marker as the
    user gave it; for direction ">", negated, as a user of R would give it.
    """
    scale = WorkingScale.of(healthy, diseased)
    if direction == ">":
        scale = WorkingScale(scale.exponent, -scale.centre)

    def search(ratio: LikelihoodRatio) -> FloatArray:
        best = ratio.best_observations()
        starts, value = scale.undo(best), ratio.near(best)
        resolutions = np.ldexp(_RESOLUTION * ratio.bandwidths.min(axis=0), scale.exponent)
        # In a tiny or a huge unit a trial point can overflow; the ratio is level out there.
        with np.errstate(over="ignore"):
            ends = search_as_r(lambda rows, x: value(rows, scale.apply(x)), starts, resolutions)
            cutoffs = scale.apply(ends)
        # R can also leap beyond all the data, and rest where everyone is classified alike.
        failed = ~ratio.within_reach(cutoffs)
        return np.where(failed, ratio.cutoffs(), cutoffs) if failed.any() else cutoffs

    return search
