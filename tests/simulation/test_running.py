import json

import joblib
import pytest
from scipy import stats

from gsympoint_py import DataWarning, InputError, control_gsym_point
from gsympoint_py.simulation import checkpoint, runner, simulate, simulate_gam
from gsympoint_py.simulation.study import EstimatorCell

CONTROL = control_gsym_point(B=39, I=40)


def run(**changes):
    """Two cells of one family, in two tasks."""
    call = {"model": "b", "auc": 0.7, "rho": [1, 2], "methods": "GPQ", "trials": 30, "rng": 1}
    return simulate(**call | {"control": CONTROL, "progress": False} | changes).estimates()


@pytest.fixture(scope="module")
def serial():
    return run()


@pytest.fixture
def trials_run(monkeypatch):
    """Record the trials that are computed, and press Ctrl-C at the one set as ``stop_at``."""

    class Log(list):
        stop_at = None

    log, trials_of = Log(), EstimatorCell.trials_of

    def logged(first, cells, seed, number):
        if (first.n0, number) == log.stop_at:
            log.stop_at = None
            raise KeyboardInterrupt
        log.extend((cell.n0, cell.rho, number) for cell in cells)
        return trials_of(first, cells, seed, number)

    monkeypatch.setattr(EstimatorCell, "trials_of", logged)
    return log


def test_neither_threads_nor_the_size_of_a_task_change_the_result(serial, monkeypatch):
    monkeypatch.setattr(runner, "_TRIALS_PER_TASK", 7)
    with joblib.parallel_config(backend="threading"):
        assert run(n_jobs=3).equals(serial)


def test_processes_give_the_same_result(serial):
    assert run(n_jobs=2).equals(serial)


@pytest.mark.slow
def test_the_same_calls_run_on_a_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    pair = stats.gamma(2), stats.gamma(4)

    def studies(**options):
        return [
            run(model="e", rho=1, methods=["GPQ", "EL"], trials=26, **options),
            run(model=pair, auc=None, trials=2, **options),
            simulate_gam("c", trials=2, rng=1, progress=False, **options).estimates(),
        ]

    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        # With no dashboard the scheduler still serves HTTP, by default on a fixed port.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path / "workers"),
    )
    with cluster, distributed.Client(cluster) as client:
        with joblib.parallel_config(backend="dask"):
            remote = studies(checkpoint=tmp_path / "cells")
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) >= 3
    assert len(list(tmp_path.glob("cells/*.npz"))) == 6
    for ours, theirs in zip(studies(), remote, strict=True):
        assert ours.equals(theirs)


def test_an_interrupted_study_goes_on_where_it_stopped(serial, trials_run, tmp_path):
    trials_run.stop_at = (30, 28)
    with pytest.raises(KeyboardInterrupt):
        run(checkpoint=tmp_path)
    trials_run.clear()
    assert run(checkpoint=tmp_path).equals(serial)
    assert trials_run == [(30, rho, number) for number in range(25, 30) for rho in (1, 2)]


def test_a_family_is_saved_before_the_next_starts(tmp_path, monkeypatch):
    seen, trials_of = {}, EstimatorCell.trials_of

    def watching(first, cells, seed, number):
        seen[first.n0] = len(list(tmp_path.glob("*.npz")))
        return trials_of(first, cells, seed, number)

    monkeypatch.setattr(EstimatorCell, "trials_of", watching)
    run(checkpoint=tmp_path, trials=2, n0=[20, 30])
    assert seen == {20: 0, 30: 2}


def test_each_cell_of_a_family_resumes_from_its_own_trial(serial, trials_run, tmp_path):
    run(checkpoint=tmp_path, rho=1, trials=27)
    run(checkpoint=tmp_path, rho=2, trials=3)
    assert run(checkpoint=tmp_path).equals(serial)
    assert len(trials_run) == len(set(trials_run)) == 60


def test_saved_trials_serve_a_longer_and_a_shorter_study(serial, trials_run, tmp_path):
    short = run(checkpoint=tmp_path, trials=4)
    assert run(checkpoint=tmp_path).equals(serial)
    assert run(checkpoint=tmp_path, trials=4).equals(short)
    assert run(checkpoint=tmp_path).equals(serial)
    assert len(trials_run) == 60


def test_a_study_without_a_seed_resumes_too(trials_run, tmp_path):
    first = run(checkpoint=tmp_path, trials=2, rng=None)
    assert run(checkpoint=str(tmp_path), trials=2, rng=None).equals(first)
    assert len(trials_run) == 4


@pytest.mark.parametrize(
    "change",
    [
        {"rng": 2},
        {"n1": 31},
        {"confidence_level": 0.9},
        {"box_cox": "never"},
        {"control": control_gsym_point(B=39, I=41)},
        # The same name and the same AUC, in another unit.
        {"model": (stats.gamma(2, scale=2), stats.gamma(4, scale=2))},
    ],
    ids=lambda change: next(iter(change)),
)
def test_trials_of_other_settings_are_never_taken_up(change, tmp_path):
    call = {"model": (stats.gamma(2), stats.gamma(4)), "auc": None, "rho": 1, "trials": 2}
    run(checkpoint=tmp_path, **call)
    assert run(checkpoint=tmp_path, **call | change).equals(run(**call | change))


def test_trials_from_before_a_correction_are_never_taken_up(trials_run, tmp_path, monkeypatch):
    run(checkpoint=tmp_path, trials=2)
    monkeypatch.setattr(checkpoint, "_TRIALS_REVISION", 99)
    run(checkpoint=tmp_path, trials=2)
    assert len(trials_run) == 8


@pytest.mark.parametrize("kept", [0, 3, 300])
def test_a_damaged_file_is_run_again(kept, tmp_path):
    first = run(checkpoint=tmp_path, trials=2)
    file = next(tmp_path.glob("*.npz"))
    file.write_bytes(file.read_bytes()[:kept])
    with pytest.warns(DataWarning, match="is damaged"):
        assert run(checkpoint=tmp_path, trials=2).equals(first)


@pytest.mark.parametrize(
    ("manifest", "message"),
    [(json.dumps({"format": 2}), "from a later release"), ("[]", "not the manifest")],
)
def test_a_foreign_manifest_is_refused_and_kept(manifest, message, tmp_path):
    (tmp_path / "simulation.json").write_text(manifest)
    with pytest.raises(InputError, match=message):
        run(checkpoint=tmp_path)
    assert (tmp_path / "simulation.json").read_text() == manifest


def test_a_file_is_no_checkpoint(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="must be a directory"):
        run(checkpoint=tmp_path / "file")


def test_the_progress_bar_counts_saved_trials_too(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr("optimalcutpoints_py.core.progress._SECONDS_BEFORE_SHOWING", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    run(checkpoint=tmp_path, trials=2)
    assert capsys.readouterr().err == ""
    run(checkpoint=tmp_path, trials=3, progress=True)
    shown = capsys.readouterr().err
    assert "4/6" in shown
    assert "6/6" in shown
