import numpy as np
import pytest
from scipy import special

from optimalcutpoints_py import load_dataset, logrank_cutpoint
from parity_checks.r_session import run_r
from parity_checks.recordings import load_recording
from parity_checks.survival import peers
from parity_checks.survival.record import N_SEEDED, SHARES

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")


def assert_as_maxstat(cohort, shares, theirs):
    options = {"minprop": shares[0], "maxprop": shares[1], "n_resamples": 0}
    ours, lau92 = (
        logrank_cutpoint("x", "time", "status", cohort, pvalue=method, **options)
        for method in ("Lau94", "Lau92")
    )
    assert [ours.below] == theirs["cutpoint"]
    assert ours.cutoff == min(x for x in cohort["x"] if x > ours.below)
    np.testing.assert_allclose(ours.statistic, theirs["statistic"], rtol=1e-10)
    np.testing.assert_allclose(ours.statistics, theirs["statistics"], rtol=1e-9, atol=1e-12)
    np.testing.assert_allclose(lau92.pvalue, min(1, *theirs["Lau92"]), rtol=1e-9)
    # R finds the two normal tails by subtraction from 1, which rounds them or loses them.
    tails = 2 * special.ndtr(-ours.statistic)
    r_tails = 2 * (1 - special.ndtr(ours.statistic))
    mended = theirs["Lau94"][0] - r_tails + tails
    if mended >= tails * (1 - 1e-9):
        np.testing.assert_allclose(ours.pvalue, min(1, mended), rtol=1e-9)
    else:  # R's series has fallen below the p-value of a single split, even below 0
        assert tails < ours.pvalue <= tails * ours.cutoffs.size
    if 0 < ours.hazard_ratio < np.inf:
        np.testing.assert_allclose(np.log(ours.hazard_ratio), theirs["log_ratio"], atol=1e-8)
    else:  # coxph stops somewhere on its way to infinity
        assert abs(theirs["log_ratio"][0]) > 15


@pytest.mark.parametrize("case", range(N_SEEDED + 4))
def test_as_recorded(case):
    theirs = load_recording("maxstat")["searches"][case]
    assert_as_maxstat(theirs["cohort"], theirs["shares"], theirs)


@pytest.mark.live_r("maxstat", "survival")
@pytest.mark.parametrize("case", ["bili", "protime", *range(N_SEEDED, N_SEEDED + 12)])
def test_live(case):
    is_seed = isinstance(case, int)
    cohort = peers.seeded_cohort(case) if is_seed else peers.pbc(case)
    shares = SHARES[case % 3 if is_seed else 0]
    assert_as_maxstat(cohort, shares, peers.maxstat(cohort, shares))


def test_permutation_pvalue_agrees_within_monte_carlo_error():
    recorded = load_recording("maxstat")
    lung, theirs = recorded["searches"][1]["cohort"], recorded["lung permuted"]
    options = {"pvalue": "permutation", "n_permutations": 19_999, "n_resamples": 0, "rng": 1}
    ours = logrank_cutpoint("x", "time", "status", lung, **options).pvalue
    assert abs(ours - theirs) < 3 * np.sqrt(theirs * (1 - theirs) * (1 / 20_000 + 1 / 100_000))


@pytest.mark.live_r("survival")
def test_the_bundled_pbc_is_survivals():
    ours = load_dataset("pbc")
    theirs = run_r("as.list(survival::pbc)")
    assert list(ours) == list(theirs)
    assert list(ours.pop("sex")) == theirs["sex"]
    for name in ours:
        np.testing.assert_allclose(ours[name], theirs[name], rtol=1e-14)
