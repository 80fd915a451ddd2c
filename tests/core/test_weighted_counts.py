"""Weighted counts, against repeated rows and against sums over all pairs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimalcutpoints_py import InputError
from optimalcutpoints_py.core.auc import auc_and_variance
from optimalcutpoints_py.core.counts import count_decisions, count_weighted, counts_at
from optimalcutpoints_py.cutpoints.criteria import resolve_methods

rows = st.lists(st.tuples(st.integers(0, 6), st.integers(1, 5)), min_size=2, max_size=12).map(
    lambda pairs: np.array(pairs).T
)
directions = st.sampled_from("<>")


@given(rows, rows, directions)
def test_whole_weights_count_as_repeated_rows(healthy, diseased, direction):
    groups, weights = zip(healthy * 1.0, diseased * 1.0, strict=True)
    ours = count_weighted(groups, weights, "sample", direction)
    repeated = count_decisions(np.repeat(*healthy) * 1.0, np.repeat(*diseased) * 1.0, direction)
    for name in ("cutoffs", "TP", "FP", "n_healthy", "n_diseased", "prevalence"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(repeated, name))
    assert auc_and_variance(ours) == pytest.approx(auc_and_variance(repeated))


@given(rows, rows, directions, st.sampled_from([1e-6, 0.3, 1e7]))
def test_the_weighted_auc_and_its_variance_sum_over_pairs(healthy, diseased, direction, unit):
    (x, v), (y, w) = healthy, diseased
    wins = (1 + np.sign(y - x[:, None]) * (1 if direction == "<" else -1)) / 2
    auc = v @ wins @ w / v.sum() / w.sum()
    variance = sum(
        own**2 @ (placed - auc) ** 2 / (own.sum() ** 2 - own @ own)
        for own, placed in ((v, wins @ w / w.sum()), (w, v @ wins / v.sum()))
    )
    counts = count_weighted((x * 1.0, y * 1.0), (v * unit, w * unit), "weighted", direction)
    assert auc_and_variance(counts) == pytest.approx((auc, variance), abs=1e-12)
    positive = y >= 2.5 if direction == "<" else y <= 2.5
    at = counts_at(counts, np.array([2.5]))
    assert at.squares.TP / unit**2 == pytest.approx(w**2 @ positive)


@pytest.mark.parametrize(("method", "design"), [("MinPvalue", "weighted"), ("MaxSe", "model")])
def test_a_criterion_without_a_meaning_is_refused_by_name(method, design):
    with pytest.raises(InputError, match=f"{method} has no meaning"):
        resolve_methods(["Youden", method], design)
