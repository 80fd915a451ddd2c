import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from gsympoint_py import ApproximationWarning, InputError, control_gsym_point, gsym_point
from gsympoint_py.simulation import result, simulate
from gsympoint_py.simulation.models import PARAMETERS, check_models
from gsympoint_py.simulation.study import EstimatorCell

QUICK = {"control": control_gsym_point(B=39, I=100), "progress": False, "rng": 1}


@pytest.fixture(scope="module")
def grid():
    return simulate(["a", "d"], 0.7, [20, 25], [30, 20], [0.5, 2], trials=3, **QUICK)


@pytest.mark.slow
def test_gpq_reproduces_its_failure_on_beta_mixtures_in_table_4_19():
    table = simulate("f", 0.9, 30, 30, 0.1, "GPQ", 300, rng=1, progress=False).to_frame()
    cutoff = table.iloc[0]
    printed = {"coverage": 0.5805, "width": 0.14864, "MSE": 8.9895e-3, "bias": 0.072072}
    for name, value in printed.items():
        assert abs(cutoff[name] - value) < 3.5 * cutoff[f"{name}_se"] < 0.3 * value


@pytest.mark.slow
def test_el_reproduces_table_4_19():
    table = simulate("f", 0.9, 30, 30, 0.1, "EL", 40, rng=1, progress=False).to_frame()
    specificity = table.iloc[1]
    for name, value in {"coverage": 0.9335, "width": 0.34413}.items():
        assert abs(specificity[name] - value) < 3.5 * specificity[f"{name}_se"] < 0.2 * value


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
@pytest.mark.parametrize("method", ["GPQ", "EL", "auto"])
def test_trials_are_what_gsym_point_gives_on_the_same_sample(method):
    control = QUICK["control"]
    study = simulate("f", 0.7, 20, 25, 2, method, 8, box_cox="tested", **QUICK)
    ours = study.estimates().pivot(index="trial", columns="parameter", values="estimate")
    cell = EstimatorCell(*check_models("f", 0.7), 20, 25, 2, method, control, 0.95, "tested", {})
    used = set()
    for trial, row in ours.iterrows():
        marker, status = np.concatenate(cell.sample(1, trial)), np.repeat([0, 1], [20, 25])
        fit = gsym_point(method, None, marker, status, 0, CFP=2, control=control)
        (by_level,) = fit.values()
        one = by_level["Global"]
        used.add(one.method)
        for name in PARAMETERS:
            assert row[name] == pytest.approx(getattr(one.optimal_result, name)["Value"].iloc[0])
    assert used == ({"GPQ", "EL"} if method == "auto" else {method})


def test_without_box_cox_gpq_has_the_binormal_closed_form():
    study = simulate("c", 0.8, 20, 25, 1, "GPQ", 2, box_cox="never", **QUICK)
    cell = EstimatorCell(*check_models("c", 0.8), 20, 25, 1, "GPQ", None, 0.95, "never", {})
    healthy, diseased = cell.sample(1, 0)
    weights = diseased.std(ddof=1), healthy.std(ddof=1)
    expected = np.average([healthy.mean(), diseased.mean()], weights=weights)
    assert study.estimates().estimate[0] == pytest.approx(expected)


def test_the_confidence_level_reaches_both_methods():
    wide, narrow = (
        simulate("a", 0.8, trials=3, confidence_level=level, **QUICK).to_frame().width
        for level in (0.95, 0.5)
    )
    assert (narrow < 0.6 * wide).all()


def test_the_grid_pairs_the_sizes_and_crosses_the_rest(grid):
    assert len(grid.cells) == 2 * 2 * 2 * 2
    assert set(zip(grid.cells.n0, grid.cells.n1, strict=True)) == {(20, 30), (25, 20)}
    assert (grid.cells.cpu_seconds >= 0).all()


def test_a_cell_is_the_same_alone_in_a_grid_and_in_a_shorter_study(grid):
    alone = simulate("d", 0.7, 25, 20, 2, "EL", 2, **QUICK).estimates()
    inside = grid.estimates().query(
        "model == 'd' and n0 == 25 and rho == 2 and method == 'EL' and trial < 2"
    )
    pd.testing.assert_frame_equal(alone, inside.reset_index(drop=True), check_exact=True)


def test_the_measures_follow_from_the_estimates(grid):
    trials = grid.estimates().eval("covered = ll <= true <= ul\nwidth = ul - ll")
    labels = ["model", "n0", "rho", "method", "parameter"]
    means = trials.groupby(labels, sort=False)[["covered", "width", "estimate"]].mean()
    np.testing.assert_allclose(means, grid.to_frame()[["coverage", "width", "mean"]])
    assert not trials.estimate.duplicated().any()


@pytest.mark.parametrize("rng", [None, np.random.default_rng(4), np.random.SeedSequence(4)])
def test_the_reported_seed_repeats_the_study_and_another_does_not(rng):
    def run(seed):
        return simulate("b", 0.8, methods="GPQ", trials=2, **QUICK | {"rng": seed})

    first = run(rng)
    assert run(first.seed).to_frame().equals(first.to_frame())
    assert not run(first.seed + 1).to_frame().equals(first.to_frame())


def test_refused_trials_are_counted_and_left_out():
    pair = stats.norm(0), stats.norm(3)
    with pytest.warns(ApproximationWarning, match="trials lack an estimate.*do not overlap"):
        study = simulate(pair, n0=10, n1=10, methods="EL", trials=12, **QUICK)
    row, trials = study.to_frame().iloc[0], study.estimates().query("parameter == 'cutoff'")
    assert 0 < row.failed == trials.estimate.isna().sum() == 12 - row.trials < 12
    assert row["mean"] == pytest.approx(trials.estimate.mean())
    assert ((trials.note != "") == trials.estimate.isna()).all()
    assert "failed" in repr(study)


def test_a_cell_with_no_estimate_has_no_measures():
    with pytest.warns(ApproximationWarning, match="3 of 3 trials"):
        study = simulate((stats.norm(0), stats.norm(50)), methods="EL", trials=3, **QUICK)
    assert study.to_frame()[["coverage", "width", "MSE", "bias"]].isna().all(axis=None)
    assert "do not overlap" in repr(study)


def test_box_cox_is_not_skipped_silently():
    call = {"model": (stats.norm(0), stats.norm(1)), "methods": "GPQ", "trials": 3, **QUICK}
    with pytest.warns(ApproximationWarning, match="In 3 of 3 trials: GPQ ran without"):
        skipped = simulate(**call)
    assert skipped.to_frame().equals(simulate(**call, box_cox="never").to_frame())


def test_unbounded_intervals_are_counted():
    with pytest.warns(ApproximationWarning, match="upper limit of the cutoff is infinite"):
        study = simulate("b", 0.7, 5, 5, 10, "GPQ", 20, **QUICK)
    row = study.to_frame().iloc[0]
    assert 0 < row.unbounded == np.isinf(study.estimates().ul).sum()
    assert np.isfinite(row.width)


def test_the_result_is_immutable_and_pickles(grid):
    table = grid.to_frame()
    table["bias"] = 0.0
    assert (grid.to_frame().bias != 0).all()
    with pytest.raises(dataclasses.FrozenInstanceError):
        grid.seed = 2
    copy = pickle.loads(pickle.dumps(grid))
    assert copy.estimates().equals(grid.estimates())
    assert repr(copy) == repr(grid)


def test_a_long_summary_says_what_it_leaves_out(grid, monkeypatch):
    monkeypatch.setattr(result, "_MOST_CELLS_SHOWN", 2)
    summary = grid.summary()
    assert summary.text.count("model = ") == summary.html.count("<table") == 2
    assert "14 more cells" in summary.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n0": 2}, "n0 must be a whole number from 3"),
        ({"n1": 30.5}, "n1 must be a whole number"),
        ({"n0": [30, 50], "n1": [30, 50, 70]}, "taken in pairs"),
        ({"rho": 0}, "rho must be"),
        ({"rho": []}, "at least one rho"),
        ({"methods": "gpq"}, "Did you mean 'GPQ'"),
        ({"trials": 1}, "trials must be a whole number from 2"),
        ({"control": 499}, "control must come from"),
        ({"control": control_gsym_point(B=10)}, "B=10 resamples are too few"),
        ({"control": control_gsym_point(I=10)}, "I=10 is too few"),
        ({"confidence_level": 95}, "confidence_level must be"),
        ({"box_cox": True}, "Unknown box_cox"),
        ({"rng": -1}, "rng must be"),
        ({"n_jobs": 0}, "n_jobs must not be 0"),
        ({"progress": "no"}, "progress must be"),
        ({"checkpoint": True}, "checkpoint must be a directory"),
    ],
)
def test_bad_arguments_are_refused_before_any_trial(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate("b", 0.8, **arguments)


def test_a_misspelt_argument_is_named():
    with pytest.raises(TypeError, match="Did you mean 'trials'"):
        simulate("a", 0.8, n_trials=10)
