import math

import numpy as np
import pytest

from optimalcutpoints_py import sample_size
from parity_checks.recordings import load_recording
from parity_checks.study.record import POWERS, SIZES, proc_output

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.ApproximationWarning")


def plan(auc, ratio, level, sides, **rest):
    return sample_size(
        auc=auc, healthy_per_diseased=ratio, sig_level=level, alternative=sides, **rest
    )


def assert_as_proc(theirs):
    for (*design, power), (diseased, healthy, _) in zip(SIZES, theirs["sizes"], strict=True):
        ours = plan(*design, power=power)
        needed = ours.to_frame().loc[0, ["diseased_needed", "healthy_needed"]].astype(float)
        np.testing.assert_allclose(needed, [diseased, healthy], rtol=1e-12)
        assert (ours.n_diseased, ours.n_healthy) == (math.ceil(diseased), math.ceil(healthy))
    powers = [plan(*design, n_diseased=n).power for *design, n in POWERS]
    np.testing.assert_allclose(powers, [row[2] for row in theirs["powers"]], rtol=1e-12)


def test_sizes_and_powers_as_recorded():
    assert_as_proc(load_recording("proc_power"))


@pytest.mark.live_r("pROC")
def test_sizes_and_powers_live():
    assert_as_proc(proc_output())
