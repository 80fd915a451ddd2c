"""The textbook intervals, against SciPy and against their defining equations."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from optimalcutpoints_py.core.intervals import (
    PROPORTION_METHODS,
    RATIO_METHODS,
    proportion_limits,
    ratio_limits,
)


@pytest.mark.parametrize(
    ("ours", "theirs"), [("Exact", "exact"), ("AgrestiCoull", "wilson"), ("Quadratic", "wilsoncc")]
)
@pytest.mark.parametrize(("n", "level"), [(1, 0.95), (14, 0.9), (23, 0.99)])
def test_proportions_match_scipy(ours, theirs, n, level):
    hits = np.arange(n + 1.0)
    expected = [stats.binomtest(k, n).proportion_ci(level, theirs) for k in range(n + 1)]
    found = np.column_stack(proportion_limits(ours, hits, n - hits, level))
    assert found == approx(np.array(expected), abs=1e-9)


@pytest.mark.parametrize("method", PROPORTION_METHODS)
def test_limits_stay_in_range_and_mirror(method):
    hits = np.arange(13.0)
    lower, upper = proportion_limits(method, hits, 12 - hits, 0.95)
    assert (0 <= lower).all()
    assert (lower < upper).all()
    assert lower == approx(1 - upper[::-1])
    assert np.isnan(proportion_limits(method, hits[:1], hits[:1], 0.95)).all()


@pytest.mark.parametrize("method", RATIO_METHODS)
def test_ratio_limits_enclose_the_estimate(method):
    top, bottom = (grid.ravel() for grid in np.meshgrid(np.arange(1, 9) / 9, np.arange(1, 7) / 7))
    lower, upper = ratio_limits(method, top, 9, bottom, 7, 0.95)
    assert ((0 <= lower) & (lower < top / bottom) & (top / bottom < upper)).all()


def test_the_log_interval_matches_scipy():
    expected = stats.contingency.relative_risk(66, 96, 15, 45).confidence_interval(0.9)
    found = ratio_limits("Transformed", np.array([66 / 96]), 96, np.array([15 / 45]), 45, 0.9)
    assert np.ravel(found) == approx(tuple(expected))


def test_gart_nam_limits_solve_fiellers_equation():
    top, bottom = np.array([66 / 96]), np.array([15 / 45])
    for ratio in ratio_limits("GartNam", top, 96, bottom, 45, 0.95):
        variance = top * (1 - top) / 96 + ratio**2 * bottom * (1 - bottom) / 45
        assert (top - ratio * bottom) ** 2 / variance == approx(stats.chi2.ppf(0.95, 1))
