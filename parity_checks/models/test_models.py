import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from optimalcutpoints_py import model_cutpoints
from parity_checks.models import peers
from parity_checks.models.record import N_SEEDED, PEERS
from parity_checks.recordings import load_recording

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")


def fit(sample, method="Youden", model="binormal", **options):
    return model_cutpoints("y", "status", 0, method, sample, model=model, **options)


def cutoff(*arguments, **options):
    return fit(*arguments, **options).to_frame()["cutoff"].item()


def as_cutpointr(sample, theirs):
    assert_allclose(cutoff(sample), theirs["normal"], rtol=1e-9)
    assert_allclose(fit(sample, model="kernel").bandwidths, theirs["fine_bandwidths"], rtol=1e-3)
    # cutpointr bins each density on 401 points, so it can be off by about one bin.
    ours = cutoff(sample, model="kernel", bandwidth=theirs["bandwidths"])
    assert_allclose(ours, theirs["kernel"], rtol=0, atol=np.ptp(sample["y"]) / 400)


def as_threshold_roc(sample, theirs):
    for (prevalence, CFP, CFN), (threshold, _) in zip(peers.COSTS, theirs, strict=True):
        ours = cutoff(sample, "MCT", pop_prev=prevalence, control={"CFP": CFP, "CFN": CFN})
        assert_allclose(ours, threshold, rtol=1e-9)
    # Pivots and the delta method agree only as the sample grows.
    row = fit(sample, ci_fit=True, rng=1).to_frame().iloc[0]
    assert_allclose((row["cutoff_ul"] - row["cutoff_ll"]) / 3.92, theirs[0][1], rtol=0.1)


def as_regressions(sample, theirs):
    plain = fit(sample, covariates=["x", "sex"]).coefficients
    spread = fit(sample, covariates=["x", "sex"], spread="x").coefficients
    medians = {"valueSp": 0.5, "valueSe": 0.5}
    curved = fit(sample, ["ValueSp", "ValueSe"], covariates="x", spline=True, control=medians)
    curves = curved.at(peers.AT)["cutoff"].to_numpy().reshape(-1, 2).T
    for g, group in enumerate(["healthy", "diseased"]):
        mean, log_sd = f"{group}_mean", f"{group}_log_sd"
        assert_allclose([*plain[mean], np.exp(plain[log_sd].iloc[0])], theirs["lm"][g], rtol=1e-9)
        assert_allclose([*spread[mean], *spread[log_sd][:2]], theirs["gls"][g], 1e-4, 1e-5)
        assert_allclose(curves[g], theirs["gam"][g], rtol=0, atol=1e-3 * np.std(sample["y"]))
    power = fit(sample, model="box-cox", covariates=["x", "sex"]).power
    assert_allclose(power, theirs["power"], atol=1e-5)
    # With one straight line, accuracy is constant just when the two slopes are equal.
    (slopes, errors), sizes = np.array(theirs["slope"]).T, np.bincount(np.int_(sample["status"]))
    t = np.diff(slopes).item() / np.hypot(*errors)
    welch = (errors**2).sum() ** 2 / (errors**4 / (sizes - 2)).sum()
    pvalue = fit(sample, covariates="x").accuracy_test["pvalue"].item()
    assert_allclose(pvalue, 2 * stats.t.sf(abs(t), welch), rtol=1e-8)


def as_rocnreg(sample, theirs):
    ours = fit(sample, "ValueSp", covariates="x", control={"valueSp": 0.9})
    assert_allclose(ours.at(peers.AT)["cutoff"], theirs["cutoffs"], rtol=1e-9)
    assert_allclose(ours.at(peers.AT)["AUC"], theirs["AUC"], rtol=1e-9)
    assert_allclose(ours.adjusted_auc, theirs["normal"], rtol=1e-9)
    counted = fit(sample, covariates="x", errors="empirical").adjusted_auc
    # A pair with the same marker and covariate counts a half here, and wholly in ROCnReg.
    status, points = np.array(sample["status"]), np.column_stack([sample["y"], sample["x"]])
    tied = (points[status == 0][:, None] == points[status == 1]).all(axis=2).mean()
    assert_allclose(counted + tied / 2, theirs["empirical"], rtol=1e-9)


CHECKS = dict(zip(PEERS, [as_cutpointr, as_threshold_roc, as_regressions, as_rocnreg], strict=True))


@pytest.mark.parametrize("case", range(N_SEEDED + 1))
@pytest.mark.parametrize("name", PEERS)
def test_as_recorded(name, case):
    CHECKS[name](*load_recording(name)[case])


@pytest.mark.parametrize("seed", range(N_SEEDED, N_SEEDED + 3))
@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=pytest.mark.live_r(*PEERS[name][2])) for name in PEERS]
)
def test_live(name, seed):
    peer, covariates, _ = PEERS[name]
    sample = peers.seeded(seed, covariates)
    CHECKS[name](sample, peer(sample))
