import math

import numpy as np
import pytest

from gsympoint_py.simulation.measures import interval_measures, point_measures


def test_measures_by_hand():
    point = point_measures(np.array([1.0, 2.0, 6.0]), true=2)
    assert (point["mean"], point["bias"]) == (3, 1)
    assert point["MSE"] == pytest.approx(17 / 3)
    assert point["standardised_bias"] == pytest.approx(1 / math.sqrt(7))
    interval = interval_measures(np.array([0, 3, 1, 1.0]), np.array([1, 6, 3, np.inf]), true=2)
    assert (interval["coverage"], interval["coverage_se"]) == (0.5, 0.25)
    assert (interval["width"], interval["unbounded"]) == (2, 1)


def test_standard_errors_match_the_spread_between_studies():
    # Skewed and biased, so that the normal-theory error of the standardised bias would fail.
    rng = np.random.default_rng(3)
    studies = []
    for _ in range(1000):
        estimates, reach = rng.gamma(4, size=500), rng.uniform(1, 5, size=500)
        limits = estimates - reach, estimates + reach
        studies.append(point_measures(estimates, 1) | interval_measures(*limits, 1))
    for name in ("coverage", "width", "MSE", "bias", "standardised_bias"):
        spread = np.std([study[name] for study in studies])
        claimed = np.mean([study[f"{name}_se"] for study in studies])
        assert claimed == pytest.approx(spread, rel=0.08), name


@pytest.mark.parametrize("count", [0, 1])
def test_too_few_estimates_have_no_standard_error(count):
    values = np.ones(count)
    measures = point_measures(values, 0) | interval_measures(values - 2, values, 0)
    assert math.isnan(measures["bias_se"])
    assert math.isnan(measures["standardised_bias"])
    assert math.isnan(measures["coverage"]) == (count == 0)
