import numpy as np
import pytest

from optimalcutpoints_py.gam.proportions import lowess, tally
from parity_checks.gam.cases import TOLERANCE, Case, bundled_cases, seeded_case
from parity_checks.gam.record import N_SEEDED, SPANS
from parity_checks.recordings import load_recording

BUNDLED = bundled_cases()


def assert_same_fit(case, theirs):
    curve = case.ours()
    np.testing.assert_allclose(curve.risk(case.marker), theirs["risk"], rtol=0, atol=TOLERANCE)
    assert curve.ubre == pytest.approx(theirs["ubre"][0], abs=1e-4)
    # Where a risk has reached 0 or 1 the data no longer fix the log-odds or their errors.
    if np.abs(theirs["log_odds"]).max() < 30:
        close = {"rtol": 0.01, "atol": 0.01}
        assert curve.edf == pytest.approx(theirs["edf"][0], abs=0.01)
        np.testing.assert_allclose(curve.log_odds(case.grid), theirs["log_odds"], **close)
        np.testing.assert_allclose(curve.standard_error(case.grid), theirs["se"], **close)
        contrast_se = curve.standard_error(case.grid, np.median(case.marker))
        np.testing.assert_allclose(contrast_se, theirs["contrast_se"], **close)


@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_data_as_recorded(name):
    assert_same_fit(BUNDLED[name], load_recording("gam")["bundled"][name])


@pytest.mark.parametrize("seed", range(N_SEEDED))
def test_seeded_sample_as_recorded(seed):
    theirs = load_recording("gam")["seeded"][seed]
    assert_same_fit(Case(np.array(theirs["healthy"]), np.array(theirs["diseased"])), theirs)


@pytest.mark.live_r("mgcv")
@pytest.mark.parametrize("name", ["glucose", "glucose without diabetes", "glucose, gamma=1.4"])
def test_infection_data_live(name):
    assert_same_fit(BUNDLED[name], BUNDLED[name].mgcv())


@pytest.mark.live_r("mgcv")
@pytest.mark.parametrize("seed", range(N_SEEDED, N_SEEDED + 42))
def test_seeded_sample_live(seed):
    case = seeded_case(seed)
    assert_same_fit(case, case.mgcv())


@pytest.mark.parametrize("name", ["glucose", "melanoma"])
def test_lowess_as_recorded(name):
    case = BUNDLED[name]
    counted = tally(case.healthy, case.diseased)
    rows = counted.values.searchsorted(np.sort(case.marker))
    for span, theirs in zip(SPANS, load_recording("gam")["lowess"][name], strict=True):
        np.testing.assert_allclose(lowess(counted, counted.values, span)[rows], theirs, atol=1e-6)
