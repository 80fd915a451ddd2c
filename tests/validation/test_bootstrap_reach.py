import numpy as np
import pytest
from scipy import stats

from optimalcutpoints_py import (
    ApproximationWarning,
    bootstrap_cutpoints,
    control_cutpoints,
    optimal_cutpoints,
)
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
def test_the_cutoffs_limits_go_on_to_the_next_subjects_beside_a_small_group(sign, direction):
    healthy, diseased = quantiles(150), quantiles(30, 1)
    one = boot(sign * healthy, sign * diseased, "Youden", direction=direction)
    lower, upper = order_limits(sign * one.resamples["cutoff"].to_numpy(), 0.95)
    due = [diseased[diseased < lower].max(), healthy[healthy > upper].min()]
    assert sorted(sign * np.array(one.interval)) == due


@BOTH_WAYS
@pytest.mark.parametrize("method", ["MinValueSe", "RangeSe", "ValueSe"])
def test_a_bound_that_no_cutoff_surely_meets_leaves_that_end_open(method, sign, direction):
    # All of 40 diseased lie above their population's 5% quantile in 13% of samples.
    options = {"direction": direction, "control": {"valueSe": 0.95, "rangeSe": (0.95, 1)}}
    with pytest.warns(ApproximationWarning, match="too few to show that any cutoff surely meets"):
        few = boot(sign * quantiles(200), sign * quantiles(40, 1), method, **options)
    many = boot(sign * quantiles(200), sign * quantiles(200, 1), method, **options)
    assert few.interval[::sign][0] == -sign * np.inf
    assert few.measures.loc["Sp", "ll"] == 0
    lower, upper = sorted(sign * np.array(many.interval))
    assert -2 < lower < stats.norm(1).ppf(0.05) < upper < 0


def test_a_coarse_value_that_may_miss_the_floor_brings_in_the_next():
    healthy, diseased = np.repeat([0, 1, 2], [91, 7, 2]), np.repeat([0, 1, 2], [16, 15, 9])
    assert stats.binomtest(91, 100).proportion_ci(method="wilson").low < 0.85
    one = boot(healthy, diseased, "MinValueSp")
    assert one.interval == (1, 2)
    assert one.measures.loc["Se", "ll"] < 9 / 40
    assert boot(healthy.repeat(10), diseased, "MinValueSp").interval == (1, 1)


def test_methods_with_the_same_costs_get_the_same_limits():
    groups, control = (quantiles(50), quantiles(50, 1.5)), {"CFN": 8, "UTP": 8}
    due = boot(*groups, "MCT", control=control)
    for method in ("MaxSkill", "MaxExpectedUtility", "MaxRelativeUtility"):
        one = boot(*groups, method, control=control)
        assert one.interval == due.interval
        assert one.measures.equals(due.measures)
    fit = optimal_cutpoints(np.r_[groups], np.repeat([0, 1], 50), 0, lambda c: 8 * c.Se + c.Sp)
    assert bootstrap_cutpoints(fit, 399, rng=0)["Custom"]["Global"].interval == due.interval


def test_the_measures_limits_hold_the_samples_values_within_the_cutoffs():
    healthy, diseased = quantiles(60), quantiles(60, 1)
    one = boot(healthy, diseased, "ROC01")
    lower, upper = one.interval
    assert lower == diseased[diseased < order_limits(one.resamples["cutoff"].values, 0.95)[0]].max()
    Se, Sp = one.measures.loc[["Se", "Sp"], ["ll", "ul"]].to_numpy()
    assert Se[0] <= np.mean(diseased >= upper) < np.mean(diseased >= lower) <= Se[1]
    assert Sp[0] <= np.mean(healthy < lower) < np.mean(healthy < upper) <= Sp[1]


def test_a_rounded_marker_is_not_widened_to_values_that_many_subjects_rule_out():
    one = boot(*(np.round(quantiles(20_000, mean), 1) for mean in (0, 1.1)), "SpEqualSe")
    assert one.interval == (0.6, 0.6)


def test_youdens_cutoff_goes_on_to_the_next_subjects_where_errors_are_few():
    for distance, is_widened in ((2.5, True), (1, False)):
        one = boot(quantiles(40), quantiles(40, distance), "Youden")
        lower, upper = order_limits(one.resamples["cutoff"].to_numpy(), 0.95)
        assert (one.interval[0] < lower, one.interval[1] > upper) == (is_widened, is_widened)


@pytest.mark.parametrize("method", ["MinPvalue", "MaxMutualInformation"])
def test_a_wandering_cutoff_does_not_pull_the_upper_limit_of_the_index_down(method):
    one = boot(quantiles(50), quantiles(50, 1), method)
    share = stats.norm.cdf(0.5)  # Se and Sp at the optimum
    wilson = stats.binomtest(round(50 * share), 50).proportion_ci(method="wilson").high
    assert one.measures.loc["Youden", "ul"] > 2 * share - 1 + np.sqrt(2) * (wilson - share) - 0.03
