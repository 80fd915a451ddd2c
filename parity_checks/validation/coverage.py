"""How often the bootstrap's 95% intervals hold the truth, and how good its estimators are.

Run with ``python -m parity_checks.validation.coverage``; it takes about six minutes.
The truth comes from the populations' distribution functions, without the library.
"""

import argparse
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
from optimalcutpoints_py.validation.replicates import order_limits
from parity_checks.validation.populations import (
    COSTS,
    GENERALIZED,
    GENERALIZED_COSTS,
    OBJECTIVES,
    POPULATIONS,
)

RESAMPLES = 399
MEASURES = ("cutoff", "Youden", "accuracy", "Se", "Sp", "DLR_Positive", "DLR_Negative")
_ROUNDING = 1e-9
_FEWEST_TRIALS = 10  # with an interval, for a setting to count as a method's worst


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
    Setting("skewed", 50, 50),
    Setting("tied", 50, 50),
    Setting("tied", 100, 20),
    Setting("useless", 100, 100, "unrelated weights"),
    Setting("fair", 100, 100, "unrelated weights"),
    Setting("useless", 100, 100, "informative weights"),
    Setting("fair", 100, 100, "informative weights"),
]
# A trial of the other methods costs ten times as much.
OTHER_SETTINGS = [
    Setting("useless", 100, 20),
    Setting("useless, tied", 50, 50),
    Setting("poor", 30, 120),
    Setting("fair", 50, 50),
    Setting("fair", 150, 30),
    Setting("tied", 100, 40),
    Setting("fair", 400, 400),
]


def seeded(setting: Setting) -> np.random.Generator:
    """Seed by the setting's name, so that its figures do not depend on the others."""
    return np.random.default_rng(list(str(setting).encode()))


def trial(setting: Setting, truths: dict[str, Any], rng: np.random.Generator) -> list[Any]:
    """Return a record for each method: whether each interval covers, and some errors."""
    population, sizes = POPULATIONS[setting.population], (setting.healthy, setting.diseased)
    prevalence = setting.diseased / sum(sizes)
    marker, status, weights = population.sample(sizes, rng, setting.design)
    options = {} if weights is None else {"weights": weights, "pop_prev": prevalence}
    costs = control_cutpoints(**(GENERALIZED_COSTS if GENERALIZED in truths else COSTS))
    names = {method: "Youden" if method == GENERALIZED else method for method in truths}
    fit = optimal_cutpoints(marker, status, 0, list(names.values()), control=costs, **options)
    result = bootstrap_cutpoints(fit, RESAMPLES, rng=rng)
    records = []
    for method, truth in truths.items():
        one = result[names[method]]["Global"]
        if not one.cutoff.size:
            continue
        is_given = "cutoff" not in one.no_interval
        record: dict[str, Any] = {"method": method, "setting": str(setting), "given": is_given}
        if is_given:
            table = one.measures
            limits = dict(zip(table.index, table.to_numpy()[:, :2], strict=True))
            limits["cutoff"] = one.interval
            record |= {m: covers(limits[m], truth[m]) for m in MEASURES if m in truth}
        if method == "Youden" or not is_given:
            in_bag = one.resamples["Youden_in_bag"].to_numpy()
            record["percentile"] = covers(order_limits(in_bag, 0.95), truth["Youden"])
        if method == "Youden":
            # What the sample's own cutoff achieves in the population is what a user will get.
            cutoff, youden = rng.choice(one.cutoff), table.loc["Youden"]
            achieved = population.at(cutoff, prevalence)["Youden"]
            record["out-of-bag"] = covers(youden[["out_of_bag_ll", "out_of_bag_ul"]], achieved)
            record["bias of fit"] = fit[method]["Global"].optimal_criterion - achieved
            record["bias out of bag"] = youden["out_of_bag"] - achieved
            for name, value in (("fit's", cutoff), ("mean", one.mean_cutoff)):
                record[f"error of {name} cutoff"] = (value - truth.get("cutoff", np.nan)) ** 2
        records.append(record)
    return records


def covers(limits: Iterable[float], truth: float) -> float:
    lower, upper = limits
    return np.nan if np.isnan(lower) else 100.0 * (lower - _ROUNDING <= truth <= upper + _ROUNDING)


def simulate(settings: Sequence[Setting], methods: Sequence[str], trials: int) -> pd.DataFrame:
    """Return a row per trial and method."""
    records = []
    for setting in settings:
        rng = seeded(setting)
        prevalence = setting.diseased / (setting.healthy + setting.diseased)
        truths = {
            method: truth
            for method in methods
            if (truth := POPULATIONS[setting.population].truth(method, prevalence))
            and (method != "MinPvalue" or setting.design == "plain")
        }
        for _ in range(trials if truths else 0):
            records += trial(setting, truths, rng)
    return pd.DataFrame(records)


def markdown(table: pd.DataFrame) -> str:
    """Write a table of text, with its index as the first column."""
    rows = [[table.index.name, *table], ["---"] * (table.shape[1] + 1), *table.itertuples()]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows) + "\n"


def written(values: pd.DataFrame, form: str) -> pd.DataFrame:
    """Format numbers, with a dash for none."""
    return values.map(lambda value: "-" if np.isnan(value) else format(value, form))


def show_youden(records: pd.DataFrame) -> None:
    """Print the coverage in each setting, then the errors of the estimators."""
    means = records.drop(columns="method").groupby("setting", sort=False).mean()
    means[means.filter(like="error of").columns] **= 0.5
    print(markdown(written(means[[*MEASURES, "percentile", "out-of-bag"]], ".1f")))
    print(markdown(written(means.filter(regex="bias|error"), ".3f")))


def show_others(records: pd.DataFrame) -> None:
    """Print each method's coverage over all settings, and in its worst setting."""
    records = records.assign(given=100.0 * records["given"])
    columns = ["given", *MEASURES, "percentile"]
    by_setting = records.groupby(["method", "setting"])[columns]
    worst = by_setting.mean().where(by_setting.count() >= _FEWEST_TRIALS).groupby("method").min()
    overall = records.groupby("method")[columns].mean()
    table = written(overall, ".0f") + " (" + written(worst, ".0f") + ")"
    table = table.replace(r" \(-\)", "", regex=True)
    print(markdown(table.loc[[name for name in OBJECTIVES if name in table.index]]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=400, help="for Youden")
    parser.add_argument("--other-trials", type=int, default=150, help="for the other methods")
    options = parser.parse_args()
    warnings.simplefilter("ignore", CutpointWarning)
    show_youden(simulate(SETTINGS, ["Youden"], options.trials))
    others = [name for name in OBJECTIVES if name not in ("Youden", GENERALIZED)]
    fits = (others, [GENERALIZED])
    show_others(pd.concat(simulate(OTHER_SETTINGS, each, options.other_trials) for each in fits))


if __name__ == "__main__":
    main()
