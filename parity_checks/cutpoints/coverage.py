"""Measure the level of MinPvalue's p-values, and the coverage of weighted limits and ROC bands.

Run ``python -m parity_checks.cutpoints.coverage {level,weights,band} [--trials N]``.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from optimalcutpoints_py import control_cutpoints
from optimalcutpoints_py.core.auc import auc_interval
from optimalcutpoints_py.core.counts import Counts, count_decisions, count_weighted, counts_at
from optimalcutpoints_py.core.roc_band import roc_band
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.measures import MEASURES, measure_limits
from optimalcutpoints_py.cutpoints.pvalues import as_in_r, by_formula, valid_pvalue
from parity_checks.study_tables import print_study

SEED = 2015
CONTROL = control_cutpoints(corrected=True)
PREVALENCE = 0.3
GRADES = np.array([-0.5, 0.25, 1.0, 1.75])  # the edges of a tied marker's five grades
# The healthy, the diseased, and whether the marker is tied.
NOISE = [
    (10, 10, False),
    (30, 30, False),
    (100, 100, False),
    (200, 10, False),
    (1000, 5, False),
    (50, 50, True),
    (200, 10, True),
]
SAMPLING = ("equal", "varied", "very varied", "case-control", "by marker")
# The sampling, the expected rows, the AUC, and whether the marker is tied.
WEIGHTED = [
    (sampling, *rest)
    for sampling in SAMPLING
    for rest in [(100, 0.5, False), (100, 0.8, False), (100, 0.8, True), (400, 0.92, False)]
]
# The healthy, the diseased, the AUC, whether the marker is tied, and the spread of log weights.
BANDS = [
    (15, 15, 0.8, False, 0),
    (50, 50, 0.5, False, 0),
    (50, 50, 0.8, False, 0),
    (50, 50, 0.95, False, 0),
    (200, 20, 0.8, False, 0),
    (20, 200, 0.8, False, 0),
    (500, 500, 0.8, False, 0),
    (50, 50, 0.8, True, 0),
    (100, 100, 0.8, False, 1),
]
FALSE_ALARMS = np.array([0.02, 0.1, 0.3, 0.5, 0.8])


def _shift(auc: float) -> float:
    return float(np.sqrt(2) * ndtri(auc))


def _observed(values: Any, tied: bool) -> Any:
    return GRADES.searchsorted(values).astype(float) if tied else values


def _graded_curve(auc: float) -> tuple[Any, Any]:
    edges = np.r_[np.inf, GRADES[::-1], -np.inf]
    return ndtr(-edges), ndtr(_shift(auc) - edges)


def level(n0: int, n1: int, tied: bool, trials: int) -> dict[str, float]:
    """Return the percentage of samples of pure noise in which each p-value is at most 0.05."""
    rng, rows = np.random.default_rng([SEED, n0, n1]), []
    for _ in range(trials):
        counts = count_decisions(*(_observed(rng.normal(size=n), tied) for n in (n0, n1)))
        statistic = float(np.nanmax(CRITERIA["MinPvalue"].formula(counts, CONTROL).keys[0]))
        row = {"R's": as_in_r(counts, statistic, "PADJMS")}
        for name in ("PADJMS", "PALT5", "PALT10"):
            row[f"{name} formula"] = formula = by_formula(counts, statistic, name)
            row[name] = formula if formula > 0.05 else valid_pvalue(counts, statistic, name)
        rows.append(row | {"permutation": valid_pvalue(counts, statistic, "permutation")})
    return dict(100 * (pd.DataFrame(rows) <= 0.05).mean())


def _weighted_sample(rng: Any, sampling: str, rows: int, auc: float, tied: bool) -> Counts:
    """Draw subjects independently, each with a chance whose inverse is its weight."""
    share = {"case-control": 0.37, "by marker": 0.5}.get(sampling, 1)
    size = rng.poisson(rows / share)
    diseased = rng.random(size) < PREVALENCE
    values = rng.normal(size=size) + _shift(auc) * diseased
    weights = np.ones(size)
    if sampling == "case-control":
        weights = np.where(diseased, 1.0, 10.0)
    elif sampling == "by marker":  # only one in four of those who test negative is verified
        weights = np.where(values > GRADES[1], 1.0, 4.0)
    drawn = rng.random(size) * weights < 1
    weights *= rng.lognormal(0, {"varied": 0.5, "very varied": 1}.get(sampling, 0), size)
    groups = drawn & ~diseased, drawn & diseased
    observed = _observed(values, tied)
    return count_weighted(*(tuple(x[g] for g in groups) for x in (observed, weights)), "weighted")


def _stacked(tables: list[Counts]) -> Counts:
    names = "cutoffs", "TP", "FP", "n_healthy", "n_diseased", "prevalence"
    fields = [np.hstack([getattr(one, name) for one in tables]) for name in names]
    squares = None if tables[0].squares is None else _stacked([one.squares for one in tables])
    return Counts(*fields, "<", "weighted", squares)


def weights(sampling: str, rows: int, auc: float, tied: bool, trials: int) -> dict[str, float]:
    """Return the coverage of each 95% interval, in percent of the samples that have one."""
    rng, tables, areas = np.random.default_rng([SEED, rows]), [], []
    for _ in range(trials):
        counts = _weighted_sample(rng, sampling, rows, auc, tied)
        areas.append(auc_interval(counts, 0.95)[1:])
        tables.append(counts_at(counts, np.array([2 if tied else GRADES[1]])))
    x, y = _graded_curve(auc)
    truth = Counts(GRADES[1:2], y[3:4], x[3:4], 1, 1, PREVALENCE, "<", "model")
    true_auc = np.diff(x) @ (y[1:] + y[:-1]) / 2 if tied else auc
    stacked, covered = _stacked(tables), {"AUC": _covered(true_auc, *np.transpose(areas))}
    for measure in MEASURES:
        limits = measure_limits(measure, stacked, CONTROL, 0.95)
        covered[measure] = _covered(getattr(truth, measure), *limits)
    return covered


def _covered(truth: Any, lower: Any, upper: Any) -> float:
    given = ~np.isnan(lower + upper)
    return float(100 * ((lower <= truth) & (truth <= upper))[given].mean())


def band(n0: int, n1: int, auc: float, tied: bool, spread: float, trials: int) -> dict[str, float]:
    """Return the 95% band's coverage at each of some values of 1 - Sp."""
    rng, limits = np.random.default_rng([SEED, n0, n1]), []
    for _ in range(trials):
        healthy, diseased = rng.normal(size=n0), rng.normal(_shift(auc), size=n1)
        groups = _observed(healthy, tied), _observed(diseased, tied)
        counts = count_decisions(*groups)
        if spread:
            drawn = rng.lognormal(0, spread, n0), rng.lognormal(0, spread, n1)
            counts = count_weighted(groups, drawn, "weighted")
        limits.append(roc_band(counts, 0.95, FALSE_ALARMS)[1:3])
    smooth = ndtr(_shift(auc) + ndtri(FALSE_ALARMS))
    truth = np.interp(FALSE_ALARMS, *_graded_curve(auc)) if tied else smooth
    columns = zip(FALSE_ALARMS, truth, np.transpose(limits), strict=True)
    return {f"{x:g}": _covered(true, *pair) for x, true, pair in columns}


if __name__ == "__main__":
    studies = {
        "level": (level, NOISE, ("healthy", "diseased", "tied"), 2000),
        "weights": (weights, WEIGHTED, ("sampling", "rows", "true AUC", "tied"), 2000),
        "band": (
            band,
            BANDS,
            ("healthy", "diseased", "true AUC", "tied", "SD of log weights"),
            2000,
        ),
    }
    print_study(studies, __doc__)
