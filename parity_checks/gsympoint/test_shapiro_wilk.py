"""The Shapiro-Wilk test against R's, on each side of the sizes at which its formulas change."""

import numpy as np
import pytest

from optimalcutpoints_py.core.shapiro_wilk import shapiro_wilk_pvalue
from parity_checks.r_session import run_r


@pytest.mark.live_r("stats")
@pytest.mark.parametrize("n", [3, 4, 5, 6, 7, 11, 12, 13, 100, 5000])
def test_pvalues(n):
    normal = np.random.default_rng(n).normal(size=n)
    for x in (normal, np.exp(normal), np.round(9 * normal), np.arange(n), np.arange(n) // (n - 1)):
        (theirs,) = run_r("shapiro.test(x)$p.value", x=x)
        assert shapiro_wilk_pvalue(x.astype(float)) == pytest.approx(theirs, rel=1e-8, abs=1e-14)
