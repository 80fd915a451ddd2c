import numpy as np
import pytest

from optimalcutpoints_py import combine
from optimalcutpoints_py.combine.bianco_yohai import fit_bianco_yohai, refine_bianco_yohai
from optimalcutpoints_py.combine.likelihood import fit_logistic
from parity_checks.combine.cases import bundled, r_bianco_yohai, r_logistic, seeded, stacked
from parity_checks.combine.record import N_SEEDED
from parity_checks.r_session import run_r
from parity_checks.recordings import load_recording

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.RCompatibilityWarning")
BUNDLED = {n_classes: bundled(n_classes) for n_classes in (2, 3)}
LIVE_SEEDS = range(N_SEEDED, N_SEEDED + 8)


def sample(n_classes, key):
    return BUNDLED[n_classes][key] if isinstance(key, str) else seeded(n_classes, key)


def recorded(n_classes, key):
    theirs = load_recording("combine")[f"{n_classes} {key}"]
    if isinstance(key, str):
        return BUNDLED[n_classes][key], theirs
    return [np.array(rows) for rows in theirs["classes"]], theirs


def distance(ours, theirs):
    return np.abs(np.asarray(ours) - theirs).max() / np.linalg.norm(theirs)


def assert_same_logistic(classes, theirs):
    ours = fit_logistic(classes)
    assert ours.converged
    assert distance(ours.slopes, theirs["slopes"]) < 1e-6
    assert distance(ours.cuts, theirs["cuts"]) < 1e-6
    x, y = stacked(classes).values()
    if len(classes) == 3:
        fit = combine.max_vus(x, y, [0, 1, 2], method="Cum-Logistic")
    else:
        fit = combine.max_auc(x, y, 0, method="Logistic")
    assert distance(fit.coefficients, np.divide(theirs["slopes"], abs(theirs["slopes"][0]))) < 1e-5


def assert_same_robust(classes, theirs, *, released, exact):
    ours = fit_bianco_yohai(*classes, fit_logistic(classes))
    assert ours.converged
    assert ours.loss == pytest.approx(theirs["released"]["loss"][0], abs=1e-6)
    assert distance(ours.coefficients, theirs["released"]["coefficients"]) < released
    assert distance(ours.coefficients, theirs["exact"]["coefficients"]) < exact
    slopes = np.array(theirs["exact"]["coefficients"][1:])
    fit = combine.max_tpr(*stacked(classes).values(), 0, method="rGLM")
    assert distance(fit.coefficients, slopes / np.linalg.norm(slopes)) < exact


def tolerances(key):
    """R's own line search leaves its coefficients this uncertain where the loss is flat."""
    return {"released": 1e-5 if isinstance(key, str) else 2e-2, "exact": 1e-5}


@pytest.mark.parametrize(
    ("n_classes", "key"), [(n, key) for n in (2, 3) for key in [*BUNDLED[n], *range(N_SEEDED)]]
)
def test_glm_and_polr_as_recorded(n_classes, key):
    classes, theirs = recorded(n_classes, key)
    assert_same_logistic(classes, theirs["logistic"])


@pytest.mark.parametrize("key", [*BUNDLED[2], *range(N_SEEDED)])
def test_bianco_yohai_as_recorded(key):
    classes, theirs = recorded(2, key)
    assert_same_robust(classes, theirs["robust"], **tolerances(key))


@pytest.mark.live_r("MASS")
@pytest.mark.parametrize(
    ("n_classes", "key"), [(n, key) for n in (2, 3) for key in [*BUNDLED[n], *LIVE_SEEDS]]
)
def test_glm_and_polr_live(n_classes, key):
    classes = sample(n_classes, key)
    assert_same_logistic(classes, r_logistic(classes))


@pytest.mark.live_r("robustbase")
@pytest.mark.parametrize("key", [*BUNDLED[2], *LIVE_SEEDS, 89])  # 89 is the flattest of 0 to 99
def test_bianco_yohai_live(key):
    classes = sample(2, key)
    assert_same_robust(classes, r_bianco_yohai(classes), **tolerances(key))


@pytest.mark.live_r("robustbase")
def test_a_long_zigzag_ends_at_the_same_loss():
    # Over its 85 steps rounding error grows until the two searches take different steps.
    classes = seeded(2, 67)
    assert_same_robust(classes, r_bianco_yohai(classes), released=2e-2, exact=2e-2)


@pytest.mark.live_r("robustbase")
@pytest.mark.parametrize("name", BUNDLED[2])
def test_the_corrected_fit_is_a_minimum_of_robustbase_loss(name):
    classes = BUNDLED[2][name]
    stopped = fit_bianco_yohai(*classes, fit_logistic(classes))
    minimum = refine_bianco_yohai(*classes, stopped)
    theirs = run_r(
        """
        scores <- cbind(1, x) %*% beta
        slopes <- as.vector(robustbase:::derphiBY3(scores, y, 0.5))
        list(loss = mean(robustbase:::phiBY3(scores, y, 0.5)),
             gradient = colMeans(slopes * cbind(1, scale(x))))
        """,
        beta=minimum.coefficients,
        **stacked(classes),
    )
    assert theirs["loss"][0] == pytest.approx(minimum.loss, abs=1e-12)
    assert np.abs(theirs["gradient"]).max() < 1e-7
    assert minimum.loss < stopped.loss
