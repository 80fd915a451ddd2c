import numpy as np
import pytest


@pytest.fixture(scope="module")
def skewed():
    rng = np.random.default_rng(3)
    return rng.lognormal(0, 0.5, 70), rng.lognormal(1.3, 0.55, 50)
