import joblib
import numpy as np
import pandas as pd
import pytest

from optimalcutpoints_py import ApproximationWarning
from optimalcutpoints_py.gam import bootstrap, gam_cutpoints
from optimalcutpoints_py.gam.curve import fit_risk_curve
from optimalcutpoints_py.gam.scenarios import SCENARIOS

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
GROUPS = SCENARIOS["b"].draw(50, 30, np.random.default_rng(0))
X, STATUS = np.concatenate(GROUPS), np.repeat([0, 1], [50, 30])


def auc(healthy, diseased):
    return (np.sign(diseased[:, None] - healthy).mean() + 1) / 2


def test_every_resample_is_refitted_and_the_limits_follow_their_definition(monkeypatch):
    refits = []

    def recording(healthy, diseased, **settings):
        assert (healthy.size, diseased.size, settings) == (50, 30, {"k": 7, "gamma": 1.4})
        refits.append(((healthy, diseased), fit_risk_curve(healthy, diseased, **settings)))
        return refits[-1][1]

    monkeypatch.setattr(bootstrap, "fit_risk_curve", recording)
    fit = gam_cutpoints(X, STATUS, 0, k=7, gamma=1.4, conf_level=0.9, direction=">")
    ours = fit.bootstrap_auc(60, rng=1)
    assert len({curve.ubre for _, curve in refits}) == 60
    marker = [1 - auc(*drawn) for drawn, _ in refits]
    own = np.array([auc(*map(curve.log_odds, drawn)) for drawn, curve in refits])
    corrected = fit.auc["risk"] - own + [auc(*map(curve.log_odds, GROUPS)) for _, curve in refits]
    unseen = [
        auc(*map(curve.log_odds, map(np.setdiff1d, GROUPS, drawn))) for drawn, curve in refits
    ]
    np.testing.assert_allclose(ours["AUC"], [*fit.auc, corrected.mean(), np.mean(unseen)])
    limits = np.quantile([marker, own, corrected, unseen], [0.05, 0.95], axis=1).T
    np.testing.assert_allclose(ours[["ll", "ul"]], limits)


@pytest.mark.slow
def test_one_seed_gives_one_result_on_any_number_of_workers():
    fit = gam_cutpoints(X, STATUS, 0)
    with joblib.parallel_config("threading"):
        pd.testing.assert_frame_equal(*(fit.bootstrap_auc(60, rng=2, n_jobs=n) for n in (1, 2)))
    assert not fit.bootstrap_auc(39, rng=2).equals(fit.bootstrap_auc(39, rng=3))


def test_only_the_apparent_limits_take_a_useless_marker_for_useful():
    table = gam_cutpoints(np.random.default_rng(0).normal(size=80), STATUS, 0).bootstrap_auc(
        99, rng=0
    )
    assert table.ll[["corrected", "out_of_bag"]].max() < 0.5 < table.ll["risk"]


@pytest.mark.parametrize(
    ("marker", "status"),
    [(X[:50], np.arange(50) < 3), (np.arange(12) == 0, np.arange(12) < 4)],
    ids=["3 diseased of 50", "often constant"],
)
def test_degenerate_resamples_give_limits(marker, status):
    table = gam_cutpoints(marker.astype(float), status, False).bootstrap_auc(39, rng=0)
    assert ((table.ll >= 0) & (table.ll <= table.AUC) & (table.AUC <= table.ul)).all()
    assert table.ll["risk"] < table.ul["risk"] <= 1


def test_a_lone_diseased_subject_is_never_out_of_bag():
    fit = gam_cutpoints(X[:20], np.arange(20) == 0, False)
    with pytest.warns(ApproximationWarning, match="39 of 39 resamples"):
        table = fit.bootstrap_auc(39, rng=0)
    assert table.isna().any(axis=1).tolist() == [False, False, False, True]
