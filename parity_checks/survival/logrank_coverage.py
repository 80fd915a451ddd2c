"""The level of the log-rank p-values on noise, and the coverage of the intervals."""

import warnings

import numpy as np

from optimalcutpoints_py import ApproximationWarning, InputError, logrank_cutpoint
from optimalcutpoints_py.survival.cohort import Cohort
from optimalcutpoints_py.survival.hazard_ratio import TwoGroups
from parity_checks.survival.scenarios import Scenario

NOISE = [
    Scenario("useless", n, censoring, marker)
    for marker in ("continuous", "5 grades", "binary, 15%")
    for n, censoring in ((30, "heavy"), (100, "heavy"), (200, "light"), (300, "extreme"))
]
EFFECTS = [
    Scenario(effect, n, censoring)
    for effect in ("useless", "weak", "strong", "step")
    for n, censoring in ((60, "light"), (200, "heavy"))
] + [Scenario("strong", 100, "light", "5 grades"), Scenario("step", 1000, "light")]
_POPULATION = 100_000


def levels(scenario: Scenario, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return how often each p-value is at most 0.05, and how often the formulas warn."""
    rows = []
    while len(rows) < trials:
        data, row = scenario.draw(rng), {}
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                for method in ("Lau94", "Lau92", "permutation"):
                    options = {"n_resamples": 0, "n_permutations": 199, "rng": rng}
                    split = logrank_cutpoint("x", "time", "status", data, pvalue=method, **options)
                    row[method] = split.pvalue <= 0.05
        except InputError:  # no event, or no split that is allowed
            continue
        row["warned"] = any(
            each.category is ApproximationWarning and "formula" in str(each.message)
            for each in caught
        )
        rows.append(row)
    return {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}


def coverages(scenario: Scenario, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Compare with a huge cohort: its best cutoff, and its hazard ratio at each trial's cutoff."""
    population = scenario.draw(rng, _POPULATION)
    best = logrank_cutpoint("x", "time", "status", population, n_resamples=0).cutoff
    cohort = Cohort.in_order(*(population[name].to_numpy() for name in population))
    grid = np.unique(np.r_[np.linspace(-2, 2, 21), 0.4])
    log_ratios = np.array(
        [TwoGroups(cohort, cohort.marker >= c, np.ones(cohort.size)).log_ratio()[0] for c in grid]
    )
    rows = []
    for _ in range(trials):
        split = logrank_cutpoint(
            "x", "time", "status", scenario.draw(rng), n_resamples=199, rng=rng
        )
        truth = np.interp(split.cutoff, grid, log_ratios)
        lower, upper = np.log(split.corrected_hazard_ratio_interval)
        with np.errstate(divide="ignore"):
            found, corrected = np.log([split.hazard_ratio, split.corrected_hazard_ratio])
        covers = split.cutoff_interval[0] <= best <= split.cutoff_interval[1]
        away = np.sign(found)
        rows.append(
            (covers, lower <= truth <= upper, away * (found - truth), away * (corrected - truth))
        )
    table = np.array(rows)
    return {
        "cutoff": np.nan if scenario.effect == "useless" else table[:, 0].mean(),
        "corrected ratio": table[:, 1].mean(),
        "median excess, as found": float(np.median(table[:, 2])),
        "corrected": float(np.median(table[:, 3])),
    }
