"""The level of the tests of AUCs, and the coverage of partial areas and of weighted intervals.

Run with ``python -m parity_checks.validation.area_coverage``; it takes about three minutes.
"""

import argparse
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from optimalcutpoints_py import CutpointWarning, accuracy_at
from optimalcutpoints_py.core.samples import Panel
from optimalcutpoints_py.validation import areas, contrasts
from optimalcutpoints_py.validation.area_estimates import AreaEstimates, AreaOptions, estimate_areas
from optimalcutpoints_py.validation.schemes import effective_sizes
from parity_checks.validation.coverage import RESAMPLES, Setting, covers, markdown, seeded, written
from parity_checks.validation.populations import POPULATIONS, draw_shares

_CORRELATION = 0.6  # of two markers' normal scores
WEIGHTED = [
    Setting("useless", 100, 100, "informative weights"),
    Setting("fair", 50, 50, "unrelated weights"),
    Setting("tied", 150, 40, "unrelated weights"),
    Setting("strong", 100, 100, "informative weights"),
]
WHOLE = [
    Setting("useless", 15, 15),
    Setting("useless, tied", 100, 20),
    Setting("fair", 15, 15),
    Setting("fair", 50, 50),
    Setting("tied", 100, 20),
    Setting("strong", 30, 30),
    Setting("skewed", 30, 120),
    *WEIGHTED,
]
# Each with the lower end of its range of specificity, which runs to 1.
PARTIAL = [
    (Setting("useless", 30, 30), 0.9),
    (Setting("fair", 30, 30), 0.9),
    (Setting("strong", 30, 30), 0.9),
    (Setting("tied", 30, 30), 0.9),
    (Setting("skewed", 15, 60), 0.9),
    (Setting("strong", 100, 20), 0.8),
    (Setting("fair", 50, 50), 0.8),
    (Setting("strong", 100, 100), 0.9),
    (Setting("fair", 100, 100, "unrelated weights"), 0.8),
    (Setting("fair", 100, 100, "informative weights"), 0.8),
]


@cache
def true_area(population: str, low: float = 0) -> float:
    return POPULATIONS[population].partial_area(low)


def two_markers(setting: Setting, rng: np.random.Generator) -> Panel:
    """Draw two correlated markers that have one ROC curve."""
    population, n = POPULATIONS[setting.population], setting.healthy
    first, weights = draw_shares(n + setting.diseased, rng, setting.design)
    scores = rng.normal(_CORRELATION * special.ndtri(first), np.sqrt(1 - _CORRELATION**2))
    shares = np.column_stack([first, special.ndtr(scores)])
    healthy = population.rounded(population.healthy.ppf(shares[:n]))
    diseased = population.rounded(population.diseased.ppf(shares[n:]))
    if weights is None:
        return Panel(("a", "b"), (healthy, diseased), 0)
    return Panel(("a", "b"), (healthy, diseased), 0, (weights[:n], weights[n:]), "weighted")


def tests_of(setting: Setting, trials: int, low: float | None = None) -> pd.DataFrame:
    """Test true hypotheses with what `compare_auc` runs once it has read its columns.

    The unpaired test compares each trial with the one before it.
    """
    rng, truth = seeded(setting), true_area(setting.population, low or 0)
    band = None if low is None else areas.Band("specificity", low, 1)
    options = AreaOptions(band, 0.95, None if band is None else RESAMPLES, rng)
    records, before = [], estimate_areas(two_markers(setting, rng), ["<", "<"], options)
    for _ in range(trials):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = estimate_areas(two_markers(setting, rng), ["<", "<"], options)
        estimates, se, lower, upper = found.table.to_numpy()[:, :4].T
        pvalues = {
            "paired": _pvalue(estimates, found.deviations),
            "unpaired": _unpaired(found, before, band),
        }
        record = {"interval": covers((lower[0], upper[0]), truth)}
        if band is None:
            null = 0.5 if POPULATIONS[setting.population].is_useless else truth
            pvalues["one AUC"] = contrasts.one_area_test(found.curves[0], null, "two.sided")[2]
            pvalues["plain z"] = 2 * special.ndtr(-abs(estimates[0] - null) / max(se[0], 1e-300))
        else:
            record["widened"] = 100.0 * any("of 'a' over" in str(w.message) for w in caught)
        records.append(record | {name: 100.0 * (p < 0.05) for name, p in pvalues.items()})
        before = found
    return pd.DataFrame(records)


def _pvalue(estimates: Any, deviations: Any, sizes: Any = None) -> float:
    tests = contrasts.pairwise_tests("ab", estimates, deviations, "two.sided", 0.95, sizes)
    return float(tests["pvalue"][0])


def _unpaired(first: AreaEstimates, second: AreaEstimates, band: areas.Band | None) -> float:
    estimates, se = np.transpose([each.table.to_numpy()[0, :2] for each in (first, second)])
    sizes = np.array([sum(effective_sizes(each.curves[0])) for each in (first, second)])
    return _pvalue(estimates, np.diag(se), sizes if band is None else None)


def accuracy_of(setting: Setting, trials: int) -> pd.DataFrame:
    """Tell whether `accuracy_at` covers each measure at the cutoff 1."""
    rng, population = seeded(setting), POPULATIONS[setting.population]
    sizes = setting.healthy, setting.diseased
    truth, records = population.at(1, sizes[1] / sum(sizes)), []
    for _ in range(trials):
        marker, status, weights = population.sample(sizes, rng, setting.design)
        found = accuracy_at(1, marker, status, 0, weights=weights)["Global"].frame_columns()
        records.append(
            {
                name: covers((found[f"{name}_ll"][0], found[f"{name}_ul"][0]), value)
                for name, value in truth.items()
                if name in found
            }
        )
    return pd.DataFrame(records)


def show(cases: Sequence[Any], name: Callable[[Any], str], run: Callable[[Any], Any]) -> None:
    means = pd.DataFrame({name(case): run(case).mean() for case in cases}).T
    print(markdown(written(means.rename_axis("setting"), ".1f")), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=800, help="for whole areas; half for others")
    trials = parser.parse_args().trials
    warnings.simplefilter("ignore", CutpointWarning)
    show(WHOLE, str, lambda setting: tests_of(setting, trials))
    show(PARTIAL, "{0[0]}, Sp from {0[1]}".format, lambda c: tests_of(c[0], trials // 2, c[1]))
    show(WEIGHTED, str, lambda setting: accuracy_of(setting, trials // 2))


if __name__ == "__main__":
    main()
