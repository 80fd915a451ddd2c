"""Values of rho that are run together give what each gives alone."""

import numpy as np
import pytest

from gsympoint_py import GsymControl, InputError
from gsympoint_py.el.bootstrap import el_estimate, el_estimates

RHOS = [1e-4, 0.1, 1, 10, 300]


@pytest.mark.parametrize("seed", range(4))
def test_el_with_resamples_that_only_some_rho_can_use(seed):
    rng, control = np.random.default_rng(seed), GsymControl(B=39)
    groups = rng.normal(size=8), rng.normal(0.3, 0.6, size=8)
    together = el_estimates(*groups, RHOS, control, np.random.default_rng(1), 0.95)
    for rho, found in zip(RHOS, together, strict=True):
        try:
            alone = el_estimate(*groups, rho, control, np.random.default_rng(1))
        except InputError as refusal:
            assert str(found) == str(refusal)
        else:
            assert found.redrawn == alone.redrawn
            assert [*found.cutoff, *found.specificity] == pytest.approx(
                [*alone.cutoff, *alone.specificity], abs=1e-9
            )
    assert len({getattr(found, "redrawn", None) for found in together}) > 1
