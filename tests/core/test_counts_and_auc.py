import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from optimalcutpoints_py.core import auc
from optimalcutpoints_py.core.counts import count_decisions, counts_at

groups = st.lists(st.integers(-4, 4), min_size=2, max_size=15).map(lambda x: np.array(x, float))
directions = st.sampled_from("<>")


@given(groups, groups, directions)
def test_counts_match_direct_comparison_at_any_cutoff(healthy, diseased, direction):
    counts = count_decisions(healthy, diseased, direction)
    assert counts.cutoffs.tolist() == sorted({*healthy, *diseased})
    positive = np.greater_equal if direction == "<" else np.less_equal
    for table in (counts, counts_at(counts, np.arange(-5, 5.5, 0.5))):
        assert table.TP.tolist() == positive.outer(diseased, table.cutoffs).sum(axis=0).tolist()
        assert table.FP.tolist() == positive.outer(healthy, table.cutoffs).sum(axis=0).tolist()


@given(groups, groups, directions, st.sampled_from([1, 3, 1000]))
def test_auc_and_variance_match_the_matrix_of_pairs(healthy, diseased, direction, block):
    wins = (1 + np.sign(np.subtract.outer(diseased, healthy)) * (1 if direction == "<" else -1)) / 2
    variance = sum(wins.mean(axis).var(ddof=1) / wins.shape[1 - axis] for axis in (0, 1))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(auc, "_BLOCK", block)
        found = auc.auc_and_variance(count_decisions(healthy, diseased, direction))
    assert found == approx((wins.mean(), variance), abs=1e-14)
