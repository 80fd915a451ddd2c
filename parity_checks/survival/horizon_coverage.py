"""The coverage of the limits at a horizon, against a huge cohort that nobody leaves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from optimalcutpoints_py import InputError, bootstrap_cutpoints, survival_cutpoints
from optimalcutpoints_py.core.auc import auc_and_variance
from optimalcutpoints_py.core.counts import Counts, count_decisions, counts_at
from optimalcutpoints_py.cutpoints.measures import measure_limits
from optimalcutpoints_py.survival.result import SurvivalFit
from parity_checks.survival.scenarios import Scenario

HORIZON = 0.6  # by which light censoring takes about 8% of a cohort, and heavy censoring 55%
SCENARIOS = [
    Scenario(effect, n, censoring)
    for effect in ("useless", "strong")
    for n, censoring in ((50, "light"), (100, "heavy"), (400, "heavy"))
] + [
    Scenario("strong", 150, "heavy", "5 grades"),
    Scenario("strong", 200, "heavy", competing=True),
]
_POPULATION = 400_000
_BAND_TIMES = np.linspace(0.02, 2.5, 32)


def _truth(population: pd.DataFrame, horizon: float) -> Counts:
    is_case = (population["time"] <= horizon) & (population["status"] == 1)
    return count_decisions(*(population["x"][rows].to_numpy() for rows in (~is_case, is_case)))


def _fits(scenario: Scenario, trials: int, rng: np.random.Generator) -> Iterator[SurvivalFit]:
    tags = {"tag_event": 1, "tag_competing": 2} if scenario.competing else {}
    while trials:
        try:
            data = scenario.draw(rng)
            fit = survival_cutpoints("x", "time", "status", "Youden", data, horizon=HORIZON, **tags)
        except InputError:  # no event by the horizon, or nobody beyond it
            continue
        trials -= 1
        yield fit


def _means(rows: list[dict[str, float]]) -> dict[str, float]:
    return dict(pd.DataFrame(rows).astype(float).mean())


def limits(scenario: Scenario, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return the coverage of the AUC, of its band, and of the measures at a fixed cutoff."""
    population = scenario.draw(rng, _POPULATION, censored=False)
    truth, cutoff = _truth(population, HORIZON), np.array([0.3])
    auc, at_cutoff = auc_and_variance(truth)[0], counts_at(truth, cutoff)
    path = [auc_and_variance(_truth(population[:100_000], time))[0] for time in _BAND_TIMES]
    rows = []
    for number, fit in enumerate(_fits(scenario, trials, rng)):
        measures = fit[HORIZON]["Youden"]["Global"].measures_acc
        row = {"AUC": measures.AUC["ll"] <= auc <= measures.AUC["ul"], "band": np.nan}
        for name in ("Se", "Sp", "PPV", "NPV", "DLR_Positive"):
            lower, upper = measure_limits(
                name, counts_at(measures.counts, cutoff), fit.control, 0.95
            )
            row[name] = not (getattr(at_cutoff, name) < lower or getattr(at_cutoff, name) > upper)
        if number % 2 == 0:  # a band costs as much as thirty fits
            band = fit.auc_over_time()
            true_path = np.interp(band["horizon"], _BAND_TIMES, path)
            row["band"] = (band["band_ll"].le(true_path) & band["band_ul"].ge(true_path)).all()
        rows.append(row)
    return _means(rows)


def bootstrap(scenario: Scenario, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return the coverage of the cutoff and of Youden's index, and that index's biases."""
    truth = _truth(scenario.draw(rng, _POPULATION, censored=False), HORIZON)
    index = truth.Se + truth.Sp - 1
    is_useless = scenario.effect == "useless"
    best, largest = truth.cutoffs[index.argmax()], 0 if is_useless else index.max()
    rows = []
    for fit in _fits(scenario, trials, rng):
        table = bootstrap_cutpoints(fit, 199, rng=rng).to_frame().drop_duplicates("measure")
        cutoff, youden = (table.set_index("measure").loc[name] for name in ("cutoff", "Youden"))
        at = counts_at(truth, np.array([cutoff["estimate"]]))
        achieved = (at.Se + at.Sp - 1).item()
        rows.append(
            {
                "cutoff": np.nan if is_useless else cutoff["ll"] <= best <= cutoff["ul"],
                "largest index": youden["ll"] <= largest <= youden["ul"],
                "the rule's index": youden["ll"] <= achieved <= youden["ul"],
                "bias, as found": youden["estimate"] - achieved,
                "out of bag": youden["out_of_bag"] - achieved,
            }
        )
    return _means(rows)
