import numpy as np
import pytest

from optimalcutpoints_py import survival_cutpoints
from optimalcutpoints_py.core.counts import counts_at
from parity_checks.recordings import load_recording
from parity_checks.survival import peers

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
RECORDED = load_recording("timeroc")


def fit_of(cohort, horizons, controls="non-cases"):
    tags = {"tag_event": 1, "tag_competing": 2} if 2 in cohort["status"] else {}
    return survival_cutpoints(
        "x", "time", "status", "Youden", cohort, horizon=horizons, controls=controls, **tags
    )


def assert_as_timeroc(cohort, horizons, theirs):
    just_above = np.nextafter([np.median(cohort["x"])], np.inf)
    for kind, controls in enumerate(["event-free", "non-cases"][: len(theirs["AUC"])]):
        fit = fit_of(cohort, horizons, controls)
        frame = fit.to_frame().drop_duplicates("horizon")
        np.testing.assert_allclose(frame["AUC"], theirs["AUC"][kind], rtol=1e-10)
        # With competing events among the controls, timeROC's standard error is not the AUC's
        # derivative in the subjects' weights. Ours is, which tests/survival checks.
        if controls == "event-free":
            np.testing.assert_allclose(frame["AUC_se"], theirs["se"][kind], rtol=1e-9, atol=1e-12)
        curves = [fit[each]["Youden"]["Global"].measures_acc.counts for each in horizons]
        at = [counts_at(counts, just_above) for counts in curves]
        np.testing.assert_allclose([each.Se[0] for each in at], theirs["Se"], atol=1e-12)
        np.testing.assert_allclose([each.Sp[0] for each in at], theirs["Sp"][kind], atol=1e-12)


@pytest.mark.parametrize("case", range(len(RECORDED)))
def test_as_recorded(case):
    theirs = RECORDED[case]
    assert_as_timeroc(theirs["cohort"], theirs["horizons"], theirs)
    frame = fit_of(theirs["cohort"], theirs["horizons"]).to_frame().drop_duplicates("horizon")
    np.testing.assert_allclose(frame["risk"], theirs["risk"], rtol=1e-10)


@pytest.mark.live_r("survival")
@pytest.mark.parametrize("competing", [False, True])
def test_predictive_values_use_survfits_risk(competing):
    cohort, days = peers.pbc(competing=competing), [1000, 1825, 3650]
    frame = fit_of(cohort, days).to_frame()
    risk = np.array(peers.risks(cohort, days))
    true, false = risk * frame["Se"], (1 - risk) * (1 - frame["Sp"])
    np.testing.assert_allclose(frame["PPV"], true / (true + false), rtol=1e-10)


@pytest.mark.live_r("timeROC")
def test_live():
    cohort, days = peers.seeded_cohort(100), [0.3, 0.8]
    assert_as_timeroc(cohort, days, peers.time_roc(cohort, days))
