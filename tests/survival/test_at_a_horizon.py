import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimalcutpoints_py import (
    ApproximationWarning,
    DataWarning,
    InputError,
    bootstrap_cutpoints,
    control_cutpoints,
    load_dataset,
    optimal_cutpoints,
    survival_cutpoints,
)
from optimalcutpoints_py.cutpoints.criteria import CRITERIA

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
PBC = load_dataset("pbc").assign(death=lambda data: data["status"] == 2)


def on_pbc(methods="Youden", data=PBC, marker="bili", horizon=1825, **options):
    return survival_cutpoints(marker, "time", "death", methods, data, horizon=horizon, **options)


def cohort(seed, n=30, tied=True):
    rng = np.random.default_rng(seed)
    x, status = rng.normal(size=n).round(1), rng.permutation(np.arange(n) % 3)
    time = rng.exponential(np.exp(-x / 2))
    time = np.ceil(5 * time) if tied else 5 * time
    first = (status == 1).argmax()
    time[first], time[first - 1] = 1, 50
    return x, time, status


def slow_weights(time, status, horizon, times):
    """The controls' and the cases' weights from the definition; a subject counts ``times``."""
    chance = np.ones(time.size)
    for moment in np.unique(time[(status == 0) & (time <= horizon)]):
        leaving, later = (time == moment) & (status == 0), time > moment
        chance[later] *= times[later].sum() / times[later | leaving].sum()
    is_case = (time <= horizon) & (status == 1)
    return times / chance * ((time > horizon) | (status == 2)), times / chance * is_case


def slow_auc(x, time, status, horizon, times):
    controls, cases = slow_weights(time, status, horizon, times)
    return cases @ (np.sign(x[:, None] - x) + 1) @ controls / (2 * cases.sum() * controls.sum())


def fit_of(x, time, status, horizon=3, methods="Youden", **options):
    tags = {"tag_event": 1, "tag_competing": 2}
    return survival_cutpoints(x, time, status, methods, horizon=horizon, **tags, **options)


@given(st.integers(0, 10_000))
def test_counts_follow_the_definition(seed):
    x, time, status = cohort(seed)
    controls, cases = slow_weights(time, status, 3, np.ones(x.size))
    fit = fit_of(x, time, status)
    counts = fit[3]["Youden"]["Global"].measures_acc.counts
    positive = x >= counts.cutoffs[:, None]
    np.testing.assert_allclose(counts.TP, positive @ cases, atol=1e-12)
    np.testing.assert_allclose(counts.FP, positive @ controls, atol=1e-12)
    row = fit.to_frame().iloc[0]
    assert row["AUC"] == pytest.approx(slow_auc(x, time, status, 3, np.ones(x.size)))
    assert row["risk"] == pytest.approx(counts.prevalence)
    mirrored = fit_of(-x, time, status, direction="lower").to_frame().iloc[-1]
    same = ["Se", "Sp", "PPV", "AUC", "AUC_se", "AUC_ll"]
    assert [-mirrored["cutoff"], *mirrored[same]] == pytest.approx([row["cutoff"], *row[same]])


@pytest.mark.parametrize("seed", range(4))
def test_the_standard_error_is_the_aucs_derivative_in_the_subjects(seed):
    x, time, status = cohort(seed, 200, tied=False)
    steps = 1e-5 * np.eye(x.size)
    slopes = [slow_auc(x, time, status, 1.5, 1 + step) for step in steps]
    slopes = (slopes - slow_auc(x, time, status, 1.5, np.ones(x.size))) / 1e-5
    ours = fit_of(x, time, status, 1.5).to_frame()["AUC_se"][0]
    # The two agree to second order in the size of a Kaplan-Meier step.
    assert ours == pytest.approx(np.sqrt(x.size * slopes.var(ddof=1)), rel=1e-5)


@pytest.mark.parametrize("direction", "<>")
def test_without_censoring_it_is_optimal_cutpoints(direction):
    data = PBC.assign(death=True, case=PBC["time"] <= 1000)
    options = {"direction": direction, "categorical_cov": "sex", "ci_fit": True}
    options["control"] = control_cutpoints(CFN=3, corrected=True)
    ours = on_pbc(list(CRITERIA), data, horizon=1000, **options)
    plain = optimal_cutpoints("bili", "case", False, list(CRITERIA), data, **options)
    expected = plain.to_frame()
    pd.testing.assert_frame_equal(ours.to_frame()[expected.columns], expected)
    ours, plain = (bootstrap_cutpoints(fit, 60, method="MCT", rng=1) for fit in (ours, plain))
    pd.testing.assert_frame_equal(ours.to_frame().drop(columns="horizon"), plain.to_frame())


def test_every_criterion_with_a_meaning_works_and_the_others_are_refused_by_name():
    suitable = [name for name, criterion in CRITERIA.items() if criterion.suits("censored")]
    frame = on_pbc(suitable, ci_fit=True).to_frame()
    assert frame["method"].nunique() >= 45 and frame["Se"].between(0, 1).all()
    with pytest.raises(InputError, match="MinPvalue"):
        on_pbc("MinPvalue")


def test_costs_move_the_cutoff():
    cutoffs = [on_pbc("MCT", control={"CFN": cost}).to_frame()["cutoff"][0] for cost in (1, 10)]
    assert cutoffs[1] < cutoffs[0]


def test_levels_have_their_own_censoring():
    both = on_pbc(categorical_cov="sex").to_frame().set_index("level")
    women = on_pbc(data=PBC[PBC["sex"] == "f"]).to_frame().set_index("level")
    np.testing.assert_array_equal(both.loc[["f"]], women)


def test_an_event_at_the_horizon_is_a_case_and_follow_up_may_end_there():
    time, event = [1, 2, 2, 5, 5, 5, 5], [1, 0, 1, 1, 0, 0, 0]
    fit = survival_cutpoints(range(7, 0, -1), time, event, "Youden", horizon=5)
    row = fit.to_frame().iloc[0]
    assert (row["n_events"], row["n_at_risk"], row["AUC"]) == (3, 3, 1)
    assert row["risk"] == pytest.approx(1 - 6 / 7 * 5 / 6 * 3 / 4)


def test_each_resample_is_a_refit_with_its_own_weights(monkeypatch):
    x, time, status = cohort(3, 60, tied=False)
    x = x + np.arange(x.size) / 1e4
    times = np.random.default_rng(0).multinomial(x.size, np.ones(x.size) / x.size, 39)
    times[:, time.argmax()] += 1
    in_order = times[:, time.argsort()]
    module = "optimalcutpoints_py.survival.horizon_resampling"
    monkeypatch.setattr(f"{module}.times_drawn", lambda *_: in_order)
    (resampled,) = bootstrap_cutpoints(fit_of(x, time, status), 39, rng=0)["Youden"].values()
    for own, (_, row) in zip(times, resampled.resamples.iterrows(), strict=True):
        refit = fit_of(x.repeat(own), time.repeat(own), status.repeat(own)).to_frame()
        refit = refit.set_index("cutoff").loc[row["cutoff"], ["Se", "Sp", "PPV"]]
        assert list(refit) == pytest.approx(list(row[["Se_in_bag", "Sp_in_bag", "PPV_in_bag"]]))


def test_the_auc_over_time_is_the_auc_at_each_horizon_in_a_wider_band():
    fit = on_pbc(horizon=[1000, 1825, 3000])
    path, columns = fit.auc_over_time(fit.horizons), ["horizon", "AUC", "AUC_se", "AUC_ll"]
    np.testing.assert_allclose(path[columns], fit.to_frame()[columns])
    assert (path["band_ll"] < path["AUC_ll"]).all() and (path["AUC_ul"] < path["band_ul"]).all()
    alone = fit.auc_over_time(1825).iloc[0]
    assert alone["band_ll"] == alone["AUC_ll"]
    assert len(fit.auc_over_time()) == 30


def test_the_result_prints_predicts_plots_and_pickles():
    fit = pickle.loads(pickle.dumps(on_pbc(horizon=[365, 1825])))
    assert "positive if bili >= 2 " in repr(fit) and "<table" in fit._repr_html_()
    assert fit.predict([1.9, 2, None], horizon=1825).tolist() == [False, True, pd.NA]
    with pytest.raises(InputError, match="horizon="):
        fit.predict(2)
    assert 365 in fit and 366 not in fit
    roc, path = fit.plot(col=["red", "blue"])
    assert "AUC 0.862" in roc.get_legend().get_texts()[1].get_text()
    np.testing.assert_allclose(path.lines[0].get_ydata(), fit.auc_over_time()["AUC"])
    with pytest.raises(TypeError, match="Did you mean 'color'"):
        fit.plot(colour="red")


@pytest.mark.parametrize(
    ("horizon", "message"),
    [
        (5000, "longest 'time' is 4795"),
        (10, "the first is at 41"),
        (0, "above 0"),
        (np.nan, "above 0"),
        (None, "horizon is required"),
        (pd.Timedelta(days=5), "in numbers"),
        ("soon", "must be numeric"),
    ],
)
def test_bad_horizons(horizon, message):
    with pytest.raises(InputError, match=message):
        on_pbc(horizon=horizon)


def test_thin_horizons_warn():
    with pytest.warns(ApproximationWarning, match="Only 6 subject.* still at risk"):
        on_pbc(horizon=4459)
    with pytest.warns(ApproximationWarning, match="Only 4 event"):
        on_pbc(horizon=60)
    late = PBC["time"].between(1825, 4000)
    cut = PBC.assign(time=PBC["time"].mask(late, 1825), death=PBC["death"] & ~late)
    with pytest.warns(DataWarning, match="censored exactly at the horizon 1825"):
        on_pbc(data=cut)


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
def test_perfect_separation_gives_exactly_one_whatever_the_weights():
    for seed in range(60):
        time, leaves = np.random.default_rng(seed).exponential([[1], [2]], (2, 60))
        fit = survival_cutpoints(-time, np.fmin(time, leaves), time < leaves, "Youden", horizon=0.7)
        row = fit.to_frame().iloc[0]
        assert row[["AUC", "AUC_ll", "AUC_ul", "AUC_se"]].tolist() == [1, 1, 1, 0]
