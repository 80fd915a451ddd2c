"""Lower and upper ROC surfaces, volumes and Youden indices (Elkhafifi 2012, section 5.3).

The samples are sorted. The thesis has no ties; here they count against the order in a lower bound
and for it in an upper bound.
"""

from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.triples import (
    best_ordered_pairs,
    count_ordered_triples,
    cumulative_counts,
    on_common_denominator,
    sum_of_products,
)
from optimalcutpoints_py.core.types import FloatArray


class Cutpoints(NamedTuple):
    """The pairs (c1, c2) with the largest lower Youden index, a row each."""

    cutoffs: FloatArray
    is_complete: bool  # False if too many tie to list


def volume_bounds(x: FloatArray, y: FloatArray, z: FloatArray) -> tuple[float, float]:
    """Return the lower and the upper VUS (Theorem 5.1), in O(n log n)."""
    all_triples = (len(x) + 1) * (len(y) + 1) * (len(z) + 1)
    # Surely in order: a gap between two neighbouring y, an x under it and a z over it.
    surely = sum_of_products(x.searchsorted(y[:-1]), len(z) - z.searchsorted(y[1:], "right"))
    # Possibly in order: the range from the bottom of a gap of x to the top of a gap of z meets one
    # more gap of y than it holds values of y.
    bottoms, tops = np.insert(x, 0, -np.inf), np.append(z, np.inf)
    ranges = int(bottoms.searchsorted(tops, "right").sum())
    possibly = ranges + count_ordered_triples(bottoms, y, tops).weak
    return surely / all_triples, possibly / all_triples


def surface_bounds(
    x: FloatArray, y: FloatArray, z: FloatArray, p1: FloatArray, p3: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the lower and the upper surface (5.17 and 5.18) at rates that broadcast."""
    x_bottom, x_top = _gaps_at(x, p1)
    z_bottom, z_top = _gaps_at(z, 1 - p3)
    inside = y.searchsorted(z_bottom) - y.searchsorted(x_top, "right")
    reached = y.searchsorted(z_top, "right") - y.searchsorted(x_bottom)
    lower, upper = np.maximum(inside - 1, 0), np.where(x_bottom <= z_top, reached + 1, 0)
    return lower / (len(y) + 1), upper / (len(y) + 1)


def _gaps_at(sample: FloatArray, p: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the range of the p-quantile: one gap, or two where p is on the edge between them."""
    edges = np.concatenate([[-np.inf], sample, [np.inf]])
    position = np.round(p * (len(sample) + 1), 8)  # so that 0.3 * 10 is on an edge
    bottom, top = np.ceil(position).astype(np.int64) - 1, np.floor(position).astype(np.int64) + 1
    return edges.take(bottom, mode="clip"), edges.take(top, mode="clip")


def correct_rates(x: FloatArray, y: FloatArray, z: FloatArray, cutoffs: FloatArray) -> FloatArray:
    """Return the chances of a correct class (5.23 to 5.28): pairs x classes x the three bounds."""
    first, second = cutoffs.T
    correct = np.column_stack(
        [
            x.searchsorted(first, "right"),
            y.searchsorted(second, "right") - y.searchsorted(first, "right"),
            len(z) - z.searchsorted(second, "right"),
        ]
    )
    sizes = np.array([len(x), len(y), len(z)])
    surely = np.maximum(correct - [0, 1, 0], 0)
    return np.stack([surely / (sizes + 1), correct / sizes, (correct + 1) / (sizes + 1)], axis=2)


def best_cutpoints(x: FloatArray, y: FloatArray, z: FloatArray) -> Cutpoints:
    """Maximise the lower Youden index (5.29) over observed values c1 <= c2, and -inf."""
    candidates, counts = cumulative_counts([x, y, z])
    if candidates[0] > -np.inf:
        candidates = np.insert(candidates, 0, -np.inf)
        counts = [np.insert(count, 0, 0) for count in counts]
    (in_x, in_y, in_z), denominator = on_common_denominator(counts, [len(s) + 1 for s in (x, y, z)])
    # The middle class adds max(gaps of y between the cutpoints, 0), so try each branch of the max.
    with_middle = best_ordered_pairs(in_x - in_y, in_y - in_z - denominator // (len(y) + 1))
    branches = [with_middle, best_ordered_pairs(in_x, -in_z)]
    best = [branch for branch in branches if branch.gain == max(b.gain for b in branches)]
    pairs = np.concatenate([branch.first * len(candidates) + branch.second for branch in best])
    positions = np.column_stack(np.divmod(np.unique(pairs), len(candidates)))
    return Cutpoints(candidates[positions], all(b.n_tied == len(b.first) for b in best))
