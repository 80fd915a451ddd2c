"""How often the bootstrap's 95% intervals hold the truth, and how good its estimators are.

Run with ``python -m parity_checks.validation.coverage``; it takes about ten minutes.
The truth comes from the populations' distribution functions, without the library.
"""

import argparse
import re
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optimalcutpoints_py import (
    CutpointWarning,
    bootstrap_cutpoints,
    control_cutpoints,
    optimal_cutpoints,
)
from optimalcutpoints_py.validation.limits import BOOTSTRAP_MEASURES
from parity_checks.validation.optima import OBJECTIVES, SEVERE, USUAL, own_function, truth_of
from parity_checks.validation.populations import POPULATIONS

SEED = 4  # no rule was chosen on its samples
RESAMPLES = 399
MEASURES = ("cutoff", "Youden", "accuracy", "Se", "Sp", "DLR_Positive", "DLR_Negative")
_ROUNDING = 1e-9
_OFTEN = 0.25  # of the samples must get an interval, for a setting to count as a method's worst


class Setting(NamedTuple):
    population: str
    healthy: int
    diseased: int
    design: str = "plain"

    def __str__(self) -> str:
        design = "" if self.design == "plain" else f", {self.design}"
        return f"{self.population}, {self.healthy} + {self.diseased}{design}"


SETTINGS = [
    Setting("useless", 50, 50),
    Setting("useless", 100, 20),
    Setting("useless, tied", 50, 50),
    Setting("poor", 50, 50),
    Setting("poor", 30, 120),
    Setting("fair", 20, 20),
    Setting("fair", 50, 50),
    Setting("fair", 150, 30),
    Setting("fair", 200, 200),
    Setting("strong", 20, 20),
    Setting("strong", 50, 50),
    Setting("strong", 100, 20),
    Setting("excellent", 40, 40),
    Setting("skewed", 50, 50),
    Setting("tied", 50, 50),
    Setting("tied", 100, 20),
    Setting("useless", 100, 100, "unrelated weights"),
    Setting("fair", 100, 100, "unrelated weights"),
    Setting("useless", 100, 100, "informative weights"),
    Setting("fair", 100, 100, "informative weights"),
]
OTHER_SETTINGS = [
    Setting("useless", 100, 20),
    Setting("useless, tied", 50, 50),
    Setting("poor", 30, 120),
    Setting("fair", 50, 50),
    Setting("fair", 150, 30),
    Setting("excellent", 40, 40),
    Setting("tied", 100, 40),
    Setting("skewed", 100, 100),
    Setting("strong", 100, 100, "unrelated weights"),
    Setting("fair", 250, 250),
]
# A floor or a target for a ratio gets no limits in a small sample. Rounding saves time.
LARGE_SETTINGS = [
    Setting("excellent", 200, 200),
    Setting("fair, rounded", 400, 400),
    Setting("strong, rounded", 600, 300),
    Setting("tied", 1000, 1000),
    Setting("fair, rounded", 2000, 2000),
    Setting("strong, rounded", 3000, 3000),
]
BOUND_RATIOS = [name for name in OBJECTIVES if re.search("Value.*(PV|DLR)", name)]
IN_LARGE = [*BOUND_RATIOS, "MinValueSpSe", "MaxNPVPPV", "NPVEqualPPV", "PosteriorProbabilities"]
IN_OTHERS = [name for name in OBJECTIVES if name not in BOUND_RATIOS]
_HAS_OPTIONS = "Youden|MeanPrev|MCT|Skill|CB|Utility|FMeasure|Kappa|Value|Range"


def seeded(setting: Setting, seed: int) -> np.random.Generator:
    """Seed by the setting's name too, so that its figures do not depend on the others."""
    return np.random.default_rng([seed, *str(setting).encode()])


def trial(
    setting: Setting, options: dict[str, Any], truths: dict[str, Any], rng: np.random.Generator
) -> list[Any]:
    """Return a record for each method: whether each interval covers, and some errors."""
    population, sizes = POPULATIONS[setting.population], (setting.healthy, setting.diseased)
    prevalence = setting.diseased / sum(sizes)
    marker, status, weights = population.sample(sizes, rng, setting.design)
    design = {} if weights is None else {"weights": weights, "pop_prev": prevalence}
    methods = [own_function if name == "own_function" else name for name in truths]
    control = control_cutpoints(**options)
    fit = optimal_cutpoints(marker, status, 0, methods, control=control, **design)
    result = bootstrap_cutpoints(fit, RESAMPLES, rng=rng)
    records = []
    for method, truth in truths.items():
        one = result[method]["Global"]
        is_given = "cutoff" not in one.no_interval
        record: dict[str, Any] = {"method": method, "setting": str(setting), "given": is_given}
        # These are the columns ll and ul of `measures`, whose table takes as long as the rest.
        percentiles = one._spread(in_bag=True)[1:].T
        if is_given:
            limits = dict(zip(BOOTSTRAP_MEASURES, one._limits(percentiles), strict=True))
            limits["cutoff"] = one.interval
            record |= {m: covers(limits[m], truth[m]) for m in MEASURES if m in truth}
            record["open"] = 100.0 * np.isinf(one.interval).any()
        if len(truths) == 1 or not is_given:
            youden = percentiles[BOOTSTRAP_MEASURES.index("Youden")]
            record["percentile"] = covers(youden, truth["Youden"])
        if len(truths) == 1:
            # What the sample's own cutoff achieves in the population is what a user will get.
            cutoff, youden = rng.choice(one.cutoff), one.measures.loc["Youden"]
            achieved = population.at(cutoff, prevalence)["Youden"]
            record["out-of-bag"] = covers(youden[["out_of_bag_ll", "out_of_bag_ul"]], achieved)
            record["bias of fit"] = fit[method]["Global"].optimal_criterion - achieved
            record["bias out of bag"] = youden["out_of_bag"] - achieved
            for name, value in (("fit's", cutoff), ("mean", one.mean_cutoff)):
                record[f"error of {name} cutoff"] = (value - truth.get("cutoff", np.nan)) ** 2
        records.append(record)
    return records


def covers(limits: Iterable[float], truth: float) -> float:
    """Return 100 or 0, or NaN without limits. Limits for a truth that does not exist miss it."""
    lower, upper = limits
    return np.nan if np.isnan(lower) else 100.0 * (lower - _ROUNDING <= truth <= upper + _ROUNDING)


def simulate(
    setting: Setting, methods: Sequence[str], options: dict[str, Any], trials: int, seed: int
) -> pd.DataFrame:
    """Return a row per trial and method."""
    rng, population = seeded(setting, seed), POPULATIONS[setting.population]
    prevalence = setting.diseased / (setting.healthy + setting.diseased)
    truths = {
        method: truth_of(method, population, prevalence, options)
        for method in methods
        if method != "MinPvalue" or setting.design == "plain"
    }
    return pd.DataFrame(
        [row for _ in range(trials) for row in trial(setting, options, truths, rng)]
    )


def simulate_others(setting: Setting, trials: int, seed: int) -> pd.DataFrame:
    """Run a setting's methods with the usual options, and with severe ones if they have any."""
    methods = IN_LARGE if setting in LARGE_SETTINGS else IN_OTHERS
    usual = [name for name in methods if name != "Youden"]
    severe = [name for name in methods if re.search(_HAS_OPTIONS, name)]
    return pd.concat(
        [
            simulate(setting, usual, USUAL, trials, seed).assign(options="usual"),
            simulate(setting, severe, SEVERE, trials, seed).assign(options="severe"),
        ]
    )


def markdown(table: pd.DataFrame) -> str:
    """Write a table of text, with its index as the first column."""
    rows = [[table.index.name, *table], ["---"] * (table.shape[1] + 1), *table.itertuples()]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows) + "\n"


def written(values: pd.DataFrame, form: str) -> pd.DataFrame:
    """Format numbers, with a dash for none."""
    return values.map(lambda value: "-" if np.isnan(value) else format(value, form))


def show_youden(records: pd.DataFrame) -> None:
    """Print the coverage in each setting, and the errors of the estimators."""
    means = records.drop(columns="method").groupby("setting", sort=False).mean()
    means[means.filter(like="error of").columns] **= 0.5
    coverage = written(means[[*MEASURES, "percentile", "out-of-bag"]], ".1f")
    print(markdown(coverage.join(written(means.filter(regex="bias|error"), ".3f"))), flush=True)


def show_others(records: pd.DataFrame) -> None:
    """Print each method's coverage over all settings, and in its worst setting."""
    measures = list(MEASURES)
    by_case = records.groupby(["method", "setting", "options"])
    covered, given = by_case[measures].mean(), by_case["given"].mean()
    worst = covered[given >= _OFTEN].groupby("method").min()
    overall = records.groupby("method")[["given", "open", *measures, "percentile"]].mean()
    table = written(overall.assign(given=100 * overall["given"]), ".0f")
    table[measures] += " (" + written(worst.reindex(table.index), ".0f") + ")"
    # Where intervals are rare, the samples that get one are a chosen few, so count among all.
    wrong = (100 - covered).mul(given, axis=0).max(axis=1).groupby("method").max()
    table = table.join(written(wrong.to_frame("wrong"), ".1f"))
    table = table.replace(r" \(-\)", "", regex=True)
    print(markdown(table.loc[[name for name in OBJECTIVES if name in table.index]]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=800, help="for Youden")
    parser.add_argument("--other-trials", type=int, default=400, help="for the other methods")
    parser.add_argument("--seed", type=int, default=SEED)
    given = parser.parse_args()
    warnings.simplefilter("ignore", CutpointWarning)
    show_youden(
        pd.concat(simulate(each, ["Youden"], USUAL, given.trials, given.seed) for each in SETTINGS)
    )
    settings = *OTHER_SETTINGS, *LARGE_SETTINGS
    show_others(pd.concat(simulate_others(s, given.other_trials, given.seed) for s in settings))


if __name__ == "__main__":
    main()
