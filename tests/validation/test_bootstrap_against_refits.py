"""The batched bootstrap against `optimal_cutpoints` on each explicit resample."""

import numpy as np
import pytest

from optimalcutpoints_py import (
    bootstrap_cutpoints,
    control_cutpoints,
    load_dataset,
    optimal_cutpoints,
)
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.validation.draws import Draws

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
N_RESAMPLES = 16


def smoothed(c):
    """Depends on neighbouring cutoffs, so it must not see those that a resample lacks."""
    return np.convolve(np.pad(c.Se + c.Sp, 1), np.ones(3), "valid") + c.cutoffs.size


METHODS = [*CRITERIA, smoothed]
OTHER_OPTIONS = control_cutpoints(
    CFN=3,
    costs_ratio=0.4,
    valueSe=0.6,
    valueSp=0.6,
    valueNPV=0.7,
    valuePPV=0.5,
    maxSp=False,
    maxNPV=False,
    generalized_Youden=True,
    weighted_Kappa=True,
    corrected=True,
    alpha_F=0.2,
    UFN=-2,
)


def groups(name):
    rng = np.random.default_rng(5)
    elas = load_dataset("elas")
    return {
        "elas": [elas["elas"][elas["status"] == status].to_numpy(float) for status in (0, 1)],
        "distinct": [rng.normal(1, 1, 25), rng.normal(0, 1.5, 18)],
        "five grades": [rng.binomial(4, 0.4, 20) / 4, rng.binomial(4, 0.6, 20) / 4],
        "scores that sometimes pass 1": [rng.uniform(0, 0.8, 12), np.r_[rng.uniform(size=9), 1.5]],
        "rare disease": [rng.normal(1, 1, 47).round(1), np.array([-1.0, 0.2, 0.9])],
        "tiny": [np.array([1.0, 3]), np.array([2.0, 3])],
        "infinite": [np.array([-np.inf, 1, 2, 4, np.inf]), np.array([-np.inf, 3, 5, np.inf])],
    }[name]


def fit_to(healthy, diseased, methods, options):
    status = np.repeat([0, 1], [healthy.size, diseased.size])
    return optimal_cutpoints(np.r_[healthy, diseased], status, 0, methods, **options)


def share(flags):
    return flags.mean() if flags.size else np.nan


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("elas", {}),
        ("distinct", {"direction": ">", "pop_prev": 0.2, "control": OTHER_OPTIONS}),
        ("five grades", {}),
        ("scores that sometimes pass 1", {"control": OTHER_OPTIONS}),
        ("rare disease", {"direction": ">"}),
        ("tiny", {}),
        ("infinite", {}),
    ],
)
def test_every_method(name, options, monkeypatch):
    sign = -1 if options.get("direction") == ">" else 1
    healthy, diseased = (group[np.argsort(-sign * group)] for group in groups(name))
    finite = np.isfinite(healthy).all()
    methods = [m for m in METHODS if finite or callable(m) or not CRITERIA[m].needs_finite]
    fit = fit_to(healthy, diseased, methods, options)
    batches, draw = {}, Draws.batch
    monkeypatch.setattr(Draws, "batch", lambda *key: batches.setdefault(key, draw(*key)))
    results = {
        tie: bootstrap_cutpoints(fit, N_RESAMPLES, conf_level=0.5, tie=tie, rng=1)
        for tie in ("sensitive", "specific", "random")
    }
    (batch,) = batches.values()
    refits = [
        fit_to(healthy.repeat(times0), diseased.repeat(times1), methods, options)
        for times0, times1 in zip(batch.healthy, batch.diseased, strict=True)
    ]
    for method in fit.methods:
        tables = {tie: result[method]["Global"].resamples for tie, result in results.items()}
        cutoffs = {tie: table["cutoff"].to_numpy() for tie, table in tables.items()}
        rows = tables["random"].to_dict("records")
        for number, (refit, row) in enumerate(zip(refits, rows, strict=True)):
            optimal = refit[method]["Global"].optimal_cutoff.counts
            where = f"{method}, resample {number}"
            assert row.pop("tied") == (optimal.cutoffs.size > 1), where
            if optimal.cutoffs.size == 0:
                assert np.isnan(list(row.values())).all(), where
                continue
            # Only a cutoff from a formula can differ at all, by the order of its sums.
            ends = [cutoffs[tie][number] for tie in ("sensitive", "specific")[::sign]]
            assert ends == pytest.approx(optimal.cutoffs[[0, -1]], rel=1e-12), where
            (taken,) = np.flatnonzero(np.isclose(optimal.cutoffs, row["cutoff"], 1e-12, 0))
            due = {
                f"{measure}_in_bag": getattr(optimal, measure)[taken]
                for measure in ("Se", "Sp", "PPV", "NPV", "DLR_Positive", "DLR_Negative")
            }
            cutoff = sign * row["cutoff"]
            due["Se_out_of_bag"] = share(sign * diseased[batch.diseased[number] == 0] >= cutoff)
            due["Sp_out_of_bag"] = share(sign * healthy[batch.healthy[number] == 0] < cutoff)
            assert {key: row[key] for key in due} == pytest.approx(due, nan_ok=True), where
