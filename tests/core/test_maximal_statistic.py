import numpy as np
import pytest
from scipy import stats

from optimalcutpoints_py.core.maximal_statistic import improved_bonferroni


@pytest.mark.parametrize("z", [0.5, 2.0, 3.0])
@pytest.mark.parametrize(("first", "second"), [(0.1, 0.9), (0.4, 0.45)])
def test_the_bound_is_exact_for_two_cutoffs(z, first, second):
    r = np.sqrt(first * (1 - second) / ((1 - first) * second))
    spread = np.sqrt(1 - r * r)
    inside = stats.norm.expect(
        lambda x: stats.norm.cdf((z - r * x) / spread) - stats.norm.cdf((-z - r * x) / spread),
        lb=-z,
        ub=z,
    )
    assert improved_bonferroni(z, np.array([first, second])) == pytest.approx(1 - inside)


def test_the_series_is_near_the_bound_and_never_below_the_unadjusted_pvalue():
    fine = np.linspace(0.1, 0.9, 200)
    assert improved_bonferroni(3, fine, series=True) == pytest.approx(
        improved_bonferroni(3, fine), rel=1e-3
    )
    assert improved_bonferroni(12, np.array([0.2, 0.8]), series=True) > 2 * stats.norm.sf(12)
