import numpy as np
import pytest
from scipy import stats

from optimalcutpoints_py import bootstrap_cutpoints
from parity_checks.recordings import load_recording
from parity_checks.validation.cutpointr import COLUMNS, METHODS, bundled_cases, distinct_case
from parity_checks.validation.given_draws import use_draws
from parity_checks.validation.record import SHARED_RESAMPLES

BUNDLED = bundled_cases()


def resamples(case, n_resamples):
    result = bootstrap_cutpoints(case.fit(), n_resamples, tie="sensitive", rng=0)
    return result[case.method]["Global"].resamples


def assert_same_resample_by_resample(case, theirs, monkeypatch):
    order = np.argsort(-case.marker if case.direction == "<" else case.marker)
    times, diseased = np.array(theirs["draws"])[:, order], case.diseased[order]
    use_draws(monkeypatch, times[:, ~diseased], times[:, diseased])
    ours = resamples(case, SHARED_RESAMPLES)
    for column in COLUMNS:
        np.testing.assert_allclose(ours[column], theirs[column], atol=1e-12, err_msg=column)


def assert_same_within_monte_carlo_error(case, theirs):
    ours = resamples(case, 10_000)
    for column in COLUMNS:
        mine, other = ours[column].to_numpy(), np.array(theirs[column])
        error = mine.std() * np.sqrt(1 / mine.size + 1 / other.size)
        assert abs(mine.mean() - other.mean()) < 3.5 * error, column
        assert stats.ks_2samp(mine.round(9), other.round(9), method="asymp").pvalue > 0.001, column


@pytest.mark.parametrize("side", "<>")
@pytest.mark.parametrize("method", METHODS)
def test_on_recorded_resamples(method, side, monkeypatch):
    theirs = load_recording("cutpointr")["shared draws"][f"{method} {side}"]
    assert_same_resample_by_resample(distinct_case(method, side), theirs, monkeypatch)


@pytest.mark.parametrize("name", BUNDLED)
def test_distributions_as_recorded(name):
    theirs = load_recording("cutpointr")["own draws"][name]
    assert_same_within_monte_carlo_error(BUNDLED[name], theirs)


@pytest.mark.live_r("cutpointr")
def test_on_live_resamples(monkeypatch):
    case = distinct_case("Youden", "<")
    theirs = case.cutpointr(SHARED_RESAMPLES, with_draws=True)
    assert_same_resample_by_resample(case, theirs, monkeypatch)


@pytest.mark.live_r("cutpointr")
def test_distributions_live():
    case = BUNDLED["elas, Youden"]
    assert_same_within_monte_carlo_error(case, case.cutpointr(150))
