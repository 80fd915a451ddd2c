"""Lower and upper probabilities for the next observation in ordered categories (Elkhafifi 2012).

The n observations cut a latent line into n + 1 gaps of equal probability. A gap reaches from the
category of the observation on its left to that of the one on its right.
"""

from __future__ import annotations

import numpy as np

from optimalcutpoints_py.core.types import BoolArray, FloatArray, IntArray


def event_bounds(counts: IntArray, in_event: BoolArray) -> tuple[float, float, float]:
    """Return the lower, empirical and upper probability of a set of categories (2.4 and 2.5)."""
    size = int(counts.sum())
    return (
        _gaps_within(counts, in_event) / (size + 1),
        int(counts[in_event].sum()) / size,
        (size + 1 - _gaps_within(counts, ~in_event)) / (size + 1),
    )


def _gaps_within(counts: IntArray, in_event: BoolArray) -> int:
    """Count the gaps that lie wholly in the event."""
    # A run of adjoining categories holds one gap fewer than points, the line's two ends included.
    points = counts.copy()
    points[0] += 1
    points[-1] += 1
    run = np.cumsum(~in_event)[in_event & (points > 0)]
    return int(points[in_event].sum()) - len(np.unique(run))


def subset_bounds(
    counts: IntArray, members: BoolArray, *, every_member: bool, strict: bool
) -> FloatArray:
    """Return the probabilities that a subset's next observations are below all the other groups'.

    ``counts`` is groups x categories and ``members`` subsets x groups. The result has a row per
    subset: lower, empirical, upper. Theorems 3.1 to 3.5 sum over a category for each member; only
    the members' maximum or minimum matters, and its distribution is a product.
    """
    sizes = counts.sum(axis=1, keepdims=True)
    at_least = np.pad(counts[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
    # The chance of category k or higher, with every gap's mass at its left or at its right end.
    pushed_left, pushed_right = at_least / (sizes + 1), (at_least + 1) / (sizes + 1)
    pushed_left[:, 0], pushed_right[:, -1] = 1, 0
    observed = at_least / sizes

    def probability(inside: FloatArray, outside: FloatArray) -> FloatArray:
        if every_member:
            deciding_category = np.diff(_product_over(members, 1 - inside), axis=1)
        else:
            deciding_category = -np.diff(_product_over(members, inside), axis=1)
        others_at_least = _product_over(~members, outside)
        others_higher = others_at_least[:, 1:] if strict else others_at_least[:, :-1]
        total: FloatArray = (deciding_category * others_higher).sum(axis=1)
        return total.clip(0, 1)

    return np.column_stack(
        [
            probability(pushed_right, pushed_left),
            probability(observed, observed),
            probability(pushed_left, pushed_right),
        ]
    )


def _product_over(members: BoolArray, factors: FloatArray) -> FloatArray:
    product = np.ones((len(members), factors.shape[1]))
    for is_member, factor in zip(members.T, factors, strict=True):
        product[is_member] *= factor
    return product
