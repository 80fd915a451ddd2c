"""Short runs of the simulations, which would show a gross loss of level or coverage."""

import numpy as np
import pytest

from parity_checks.survival import horizon_coverage, logrank_coverage
from parity_checks.survival.scenarios import Scenario

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")


def test_the_pvalues_hold_their_level_where_the_naive_one_rejects_a_third_of_the_time():
    found = logrank_coverage.levels(Scenario("useless", 100, "heavy"), 80, np.random.default_rng(0))
    assert max(found["Lau94"], found["Lau92"], found["permutation"]) < 0.13


def test_the_limits_at_a_horizon_cover_under_heavy_censoring():
    found = horizon_coverage.limits(Scenario("strong", 100, "heavy"), 40, np.random.default_rng(0))
    assert min(found.values()) > 0.8
