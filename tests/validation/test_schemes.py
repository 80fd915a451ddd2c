"""The bootstrap of frequency tables, of sampling weights, and of totals that vary."""

from dataclasses import dataclass
from types import SimpleNamespace

import joblib
import numpy as np
import pytest

from optimalcutpoints_py import bootstrap_cutpoints, control_cutpoints
from optimalcutpoints_py.core.counts import count_decisions, count_weighted, counts_at
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.samples import Sample
from optimalcutpoints_py.cutpoints.criteria import resolve_methods
from optimalcutpoints_py.validation.draws import Batch, Draws
from optimalcutpoints_py.validation.plan import Part, Plan, units_of
from optimalcutpoints_py.validation.schemes import Subjects, TableRows, scheme_of

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")


def test_a_table_leaves_out_as_many_subjects_as_its_repeated_rows():
    sizes = np.array([20, 1, 1, 60])
    table = TableRows(sizes, sizes).draw(20_000, np.random.default_rng(0))
    plain = Subjects(82, 1).draw(20_000, np.random.default_rng(1))
    ours = np.c_[table.healthy, table.out_of_bag()[0]]
    due = np.hstack(
        [np.add.reduceat(x, [0, 20, 21, 22], axis=1) for x in (plain.healthy, plain.healthy < 1)]
    )
    np.testing.assert_allclose(ours.mean(axis=0), due.mean(axis=0), rtol=0.03)
    np.testing.assert_allclose(ours.std(axis=0), due.std(axis=0), rtol=0.03)
    np.testing.assert_allclose(np.corrcoef(ours.T), np.corrcoef(due.T), atol=0.035)


def test_only_the_small_rows_of_a_large_table_are_repeated():
    rows, sizes = np.array([1.0, 2]), np.array([3, 1e12])
    scheme, units = scheme_of((rows, rows), (sizes, sizes), "sample")
    assert units[0].tolist() == [1, 1, 1, 2]
    missed = scheme.draw(2000, np.random.default_rng(0)).out_of_bag()[0][:, -1]
    assert missed.mean() == pytest.approx(1e12 / np.e, rel=1e-7)
    assert missed.std() == pytest.approx(np.sqrt(1e12 * (np.e - 2)) / np.e, rel=0.06)


@dataclass(frozen=True)
class Unstratified:
    """Draws both groups together, so that the prevalence varies and a group can be empty."""

    n_healthy: int
    n_units: int

    def draw(self, rows, rng):
        times = Subjects(self.n_units, 1).draw(rows, rng).healthy.astype(float)
        healthy, diseased = np.hsplit(times, [self.n_healthy])
        return Batch(healthy, diseased, rng.random(rows), None, diseased.sum(1) / self.n_units)


def accuracy(c):
    return c.prevalence * c.TP / c.n_diseased + (1 - c.prevalence) * c.Sp


@pytest.mark.parametrize("design", ["weighted", "censored"])
def test_each_resample_against_its_own_weighted_sums(design, monkeypatch):
    rng = np.random.default_rng(2)
    groups = [np.sort(rng.normal(mean, 1, n).round(1))[::-1] for mean, n in ((0, 25), (1.5, 3))]
    weights = [np.linspace(3, 0.2, group.size) for group in groups]
    counts = count_weighted(groups, weights, design)
    scheme, units = units_of(Sample(*groups, weights), counts)
    if design == "censored":
        scheme, units = Unstratified(25, 28), count_decisions(*groups)
    criteria = {c.name: c for c in resolve_methods(["MaxEfficiency", accuracy])}
    optima = dict.fromkeys(criteria, counts_at(counts, np.array([1.0])))
    labels = {"level": "Global", "horizon": 5}
    part = Part(scheme, counts, units, optima, RuleWriter("x", "<"), labels, "horizon 5")
    plan = Plan({"5": part}, criteria.get, control_cutpoints(), 0.9, design == "weighted")
    batch = scheme.draw(90, rng)
    monkeypatch.setattr(Draws, "batch", lambda *_: batch)
    fit = SimpleNamespace(_bootstrap_plan=lambda: plan)
    result = bootstrap_cutpoints(fit, 90, tie="specific", level="Global")
    assert list(result.to_frame())[:4] == ["method", "level", "horizon", "cutoff"]
    assert "accuracy, horizon 5: cutoff 1;" in str(result)
    assert ("stratified" in str(result)) == (design == "weighted")
    built_in, own = (result[name]["5"] for name in criteria)
    assert built_in.resamples.equals(own.resamples)
    assert bool(own.n_infeasible) == (design == "censored")
    for number, row in own.resamples.iterrows():
        w0, w1 = batch.healthy[number], batch.diseased[number]
        if not w1.any():
            assert np.isnan(row["cutoff"])
            continue
        p = counts.prevalence if design == "weighted" else batch.prevalence[number]
        right = {
            c: p * np.average(groups[1] >= c, weights=w1)
            + (1 - p) * np.average(groups[0] < c, weights=w0)
            for c in np.r_[groups[0][w0 > 0], groups[1][w1 > 0]]
        }
        assert row["accuracy_in_bag"] == pytest.approx(max(right.values()))
        assert right[row["cutoff"]] == pytest.approx(max(right.values()))
        out = (w0 == 0) * (weights[0] if design == "weighted" else 1)
        assert row["Sp_out_of_bag"] == pytest.approx(
            np.average(groups[0] < row["cutoff"], weights=out)
        )


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("backend", ["threading", "multiprocessing", "sequential"])
def test_any_back_end_gives_the_same_rows(backend):
    draws = Draws(Subjects(4000, 3), 70, (1,))
    with joblib.parallel_config(backend, n_jobs=2):
        shared = draws.map(lambda batch: batch.diseased, None)
    np.testing.assert_array_equal(
        shared, np.vstack([draws.batch(s).diseased for s in draws.starts])
    )
