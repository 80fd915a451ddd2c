import numpy as np
import pandas as pd
import pytest

from optimalcutpoints_py import accuracy_at, compare_auc, optimal_cutpoints, partial_auc
from optimalcutpoints_py.validation import area_estimates
from parity_checks.recordings import load_recording
from parity_checks.validation import proc
from parity_checks.validation.given_draws import use_draws
from parity_checks.validation.record import N_SEEDED, N_UNPAIRED, SHARED_RESAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
BUNDLED = proc.bundled_pairs()


def compare(pair, **options):
    markers = np.column_stack([pair["first"], pair["second"]])
    return compare_auc(markers, np.array(pair["status"]), 0, direction=pair["direction"], **options)


def assert_close(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-12)


def assert_as_proc(pair, theirs):
    tests = [compare(pair, alternative=side, conf_level=0.9) for side in proc.ALTERNATIVES]
    assert_close(tests[0].statistic, theirs["z"])
    np.testing.assert_allclose([test.pvalue for test in tests], theirs["p"], rtol=1e-9)
    assert_close(tests[0].to_frame().loc[0, ["ll", "ul"]].astype(float), theirs["limits"])
    assert_close(tests[0].areas[["ll", "AUC", "ul"]], theirs["areas"])
    assert_close(tests[0].covariance.to_numpy()[np.triu_indices(2)], theirs["covariance"])
    marker, status = np.array(pair["first"]), np.array(pair["status"])
    options = {"direction": pair["direction"], "n_resamples": 3, "conf_level": 0.5}
    areas = [partial_auc(marker, status, 0, **{on: ends}, **options) for on, *ends in proc.BANDS]
    assert_close([area.estimate for area in areas], theirs["partial"])
    # On the diagonal itself, pROC's area can round to just under chance, and it then gives NA.
    chance = [((1 - low) ** 2 - (1 - high) ** 2) / 2 for _, low, high in proc.BANDS]
    on_diagonal = np.isclose(theirs["partial"], chance, rtol=0, atol=1e-15)
    standardized = np.where(on_diagonal, 0.5, theirs["standardized"])
    assert_close([area.standardized for area in areas], standardized)


@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_data_as_recorded(name):
    assert_as_proc(BUNDLED[name], load_recording("proc")["bundled"][name])


@pytest.mark.parametrize("seed", range(N_SEEDED))
def test_seeded_sample_as_recorded(seed):
    theirs = load_recording("proc")["seeded"][seed]
    assert_as_proc(theirs["pair"], theirs)


@pytest.mark.live_r("pROC")
@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_data_live(name):
    assert_as_proc(BUNDLED[name], proc.exact_output(BUNDLED[name]))


@pytest.mark.live_r("pROC")
@pytest.mark.parametrize("seed", range(N_SEEDED, N_SEEDED + 12))
def test_seeded_sample_live(seed):
    pair = proc.seeded_pair(seed)
    assert_as_proc(pair, proc.exact_output(pair))


def without_padding(monkeypatch):
    monkeypatch.setattr(area_estimates, "typical_weights", lambda _: (0, 0))


def assert_same_bootstrap(pair, band, theirs, monkeypatch):
    use_draws(monkeypatch, *np.hsplit(np.array(theirs["draws"]), [pair["status"].count(0)]))
    options = {band[0]: band[1:], "n_resamples": SHARED_RESAMPLES, "rng": 0}
    test = compare(pair, **options)
    # Our test and limits are pROC's, but for what the padded resamples add.
    assert test.pvalue > theirs["p"][0] * (1 - 1e-9)
    assert np.all((test.areas.iloc[0][["ll", "ul"]] - theirs["limits"]) * [-1, 1] > -1e-12)
    without_padding(monkeypatch)
    plain = compare(pair, **options)
    assert_close([plain.statistic, plain.pvalue], theirs["z"] + theirs["p"])
    assert_close(plain.areas.iloc[0][["ll", "ul"]], theirs["limits"])


@pytest.mark.parametrize("number", range(len(proc.BANDS)))
def test_partial_test_on_recorded_resamples(number, monkeypatch):
    theirs = load_recording("proc")["shared draws"][number]
    assert_same_bootstrap(BUNDLED["pancreas"], proc.BANDS[number], theirs, monkeypatch)


@pytest.mark.live_r("pROC")
@pytest.mark.parametrize("band", [proc.BANDS[0], proc.BANDS[4]], ids=str)
def test_partial_test_on_live_resamples(band, monkeypatch):
    theirs = proc.bootstrap_output(BUNDLED["pima"], band, SHARED_RESAMPLES, with_draws=True)
    assert_same_bootstrap(BUNDLED["pima"], band, theirs, monkeypatch)


def test_partial_test_on_our_own_resamples(monkeypatch):
    theirs = load_recording("proc")["own draws"]
    options = {"specificity": (0.8, 1), "n_resamples": 10_000, "rng": 0}
    test = compare(BUNDLED["pancreas"], **options)
    # Two runs of 10,000 differ by 1% in a standard deviation, and by 0.04 of one in a limit.
    assert test.statistic == pytest.approx(theirs["z"][0], rel=0.04)
    without_padding(monkeypatch)
    first = compare(BUNDLED["pancreas"], **options).areas.iloc[0]
    assert [first["ll"], first["ul"]] == pytest.approx(theirs["limits"], abs=0.16 * first["se"])


def assert_unpaired_as_proc(cohorts, theirs):
    data, side = pd.DataFrame(cohorts), {"direction": cohorts["direction"]}
    tests = [
        compare_auc("x ~ status", 0, data, categorical_cov="cohort", alternative=each, **side)
        for each in proc.ALTERNATIVES
    ]
    assert_close([tests[0].statistic, tests[0].df], theirs["t"] + theirs["df"])
    np.testing.assert_allclose([test.pvalue for test in tests], theirs["p"], rtol=1e-9)

    first, second = (rows for _, rows in data.groupby("cohort"))
    fit = optimal_cutpoints("x ~ status", 0, ["Youden", "MaxSe", "MaxSp"], first, **side)
    there = accuracy_at(fit, data=second).to_frame()
    due = pd.DataFrame({name: theirs[name] for name in ("Se", "Sp")}, theirs["cutoffs"])
    assert_close(there[["Se", "Sp"]], due.loc[there["cutoff"]])
    assert_close(there[["AUC_ll", "AUC", "AUC_ul"]].iloc[0], theirs["area"])

    # pROC has no test of one area, but it has the area and the variance that make up ours.
    one = compare_auc("x ~ status", 0, second, null_auc=0.5, **side)
    with np.errstate(divide="ignore"):
        assert_close(one.statistic, (theirs["area"][1] - 0.5) / np.sqrt(theirs["variance"][0]))


@pytest.mark.parametrize("seed", range(N_UNPAIRED))
def test_two_cohorts_as_recorded(seed):
    theirs = load_recording("proc_unpaired")[seed]
    assert_unpaired_as_proc(theirs["cohorts"], theirs)


@pytest.mark.live_r("pROC")
@pytest.mark.parametrize("seed", [0, *range(N_UNPAIRED, N_UNPAIRED + 8)])
def test_two_cohorts_live(seed):
    cohorts = proc.two_cohorts(seed)
    assert_unpaired_as_proc(cohorts, proc.unpaired_output(cohorts))
