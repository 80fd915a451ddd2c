import numpy as np
import pytest
from scipy import stats

from optimalcutpoints_py import bootstrap_cutpoints, control_cutpoints, optimal_cutpoints
from optimalcutpoints_py.validation.replicates import order_limits

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
BOTH_WAYS = pytest.mark.parametrize(("sign", "direction"), [(1, "<"), (-1, ">")])


def boot(healthy, diseased, method, **options):
    status = np.repeat([0, 1], [len(healthy), len(diseased)])
    fit = optimal_cutpoints(np.r_[healthy, diseased], status, 0, method, **options)
    return bootstrap_cutpoints(fit, 399, rng=0)[method]["Global"]


def quantiles(n, mean=0):
    return stats.norm(mean).ppf((np.arange(n) + 0.5) / n)


def test_a_coarse_marker_has_the_limits_of_each_rival_cutoff():
    one = boot(np.repeat([0, 1, 2], [25, 17, 8]), np.repeat([0, 1, 2], [3, 16, 31]), "Youden")
    assert one.interval == (1, 2)
    due = stats.binomtest(31, 50).proportion_ci(method="wilson").low
    assert one.measures.loc["Se", "ll"] <= due + 1e-9


@BOTH_WAYS
def test_costs_that_push_the_cutoff_to_a_groups_extreme_leave_that_end_open(sign, direction):
    options = {"direction": direction, "control": control_cutpoints(CFN=8)}
    one = boot(sign * quantiles(50), sign * quantiles(50, 1.5), "MCT", **options)
    sensitive, specific = one.interval[::sign]
    assert sensitive == -sign * np.inf
    assert np.isfinite(specific)
    assert (one.measures.loc["Sp", "ll"], one.measures.loc["Se", "ul"]) == pytest.approx((0, 1))


@BOTH_WAYS
def test_the_cutoffs_limit_goes_on_to_the_next_subject_of_a_small_group(sign, direction):
    diseased = quantiles(30, 1)
    one = boot(sign * quantiles(150), sign * diseased, "Youden", direction=direction)
    lower, upper = order_limits(sign * one.resamples["cutoff"].to_numpy(), 0.95)
    assert sorted(sign * np.array(one.interval)) == [diseased[diseased < lower].max(), upper]
