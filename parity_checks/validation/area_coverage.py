"""The level of the tests of AUCs, and the coverage of partial areas and of weighted intervals.

Run with ``python -m parity_checks.validation.area_coverage``; it takes about three minutes.
"""

import argparse
import re
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from optimalcutpoints_py import CutpointWarning, accuracy_at
from optimalcutpoints_py.core.auc import auc_interval, logit_limits
from optimalcutpoints_py.core.resampling import percentile_interval
from optimalcutpoints_py.core.samples import Panel
from optimalcutpoints_py.validation import areas, contrasts
from optimalcutpoints_py.validation.area_estimates import AreaOptions, bearing_sizes, estimate_areas
from optimalcutpoints_py.validation.area_tests import compare_areas, side_by_side
from optimalcutpoints_py.validation.draws import Draws, new_seed
from optimalcutpoints_py.validation.schemes import scheme_of
from parity_checks.validation.coverage import (
    RESAMPLES,
    SEED,
    Setting,
    covers,
    markdown,
    seeded,
    written,
)
from parity_checks.validation.populations import POPULATIONS, draw_shares

_CORRELATION = 0.6  # of two markers' normal scores
_NAMES = "abcdef"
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
    Setting("strong", 100, 10),
    Setting("excellent", 100, 20),
    Setting("excellent", 100, 100),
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
    (Setting("excellent", 100, 200), 0.9),
    (Setting("skewed", 200, 100), 0.9),
    (Setting("fair", 100, 100, "unrelated weights"), 0.8),
    (Setting("fair", 100, 100, "informative weights"), 0.8),
]
JOINT = [
    (Setting("useless", 15, 15), None),
    (Setting("tied", 60, 15), None),
    (Setting("strong", 30, 30), None),
    (Setting("skewed", 20, 80), None),
    (Setting("fair", 50, 50, "unrelated weights"), None),
    (Setting("fair", 30, 30), 0.9),
    (Setting("fair", 50, 50), 0.8),
]


@cache
def true_area(population: str, low: float = 0) -> float:
    return POPULATIONS[population].partial_area(low)


def markers_of(setting: Setting, rng: np.random.Generator, n_markers: int = 2) -> Panel:
    """Draw markers that have one ROC curve, each correlated with the one before it."""
    population, n = POPULATIONS[setting.population], setting.healthy
    first, weights = draw_shares(n + setting.diseased, rng, setting.design)
    scores = [special.ndtri(first)]
    while len(scores) < n_markers:
        scores.append(rng.normal(_CORRELATION * scores[-1], np.sqrt(1 - _CORRELATION**2)))
    shares, names = special.ndtr(np.transpose(scores)), tuple(_NAMES[:n_markers])
    healthy = population.rounded(population.healthy.ppf(shares[:n]))
    diseased = population.rounded(population.diseased.ppf(shares[n:]))
    if weights is None:
        return Panel(names, (healthy, diseased), 0)
    return Panel(names, (healthy, diseased), 0, (weights[:n], weights[n:]), "weighted")


def tests_of(setting: Setting, low: float | None, trials: int, seed: int) -> pd.DataFrame:
    """Test true hypotheses with what `compare_auc` runs once it has read its columns.

    The unpaired test compares each trial with the one before it.
    """
    rng, truth = seeded(setting, seed), true_area(setting.population, low or 0)
    options = _options(low, rng)
    records, before = [], estimate_areas(markers_of(setting, rng), ["<", "<"], options)
    for _ in range(trials):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = estimate_areas(panel := markers_of(setting, rng), ["<", "<"], options)
        estimates, se, lower, upper = found.table.to_numpy()[:, :4].T
        levels = side_by_side([found, before], ["a", "b"])
        pvalues = {
            "paired": compare_areas(found, options, "two.sided", paired=True)["pvalue"],
            "unpaired": compare_areas(levels, options, "two.sided", paired=False)["pvalue"],
        }
        record = {"interval": covers((lower[0], upper[0]), truth)}
        is_warned = any(re.search("AUC of 'a' (over|misses)", str(w.message)) for w in caught)
        record["warned"] = 100.0 * is_warned
        if low is None:
            record["silent miss"] = (100 - record["interval"]) * (not is_warned)
            if setting.design == "plain" and se[0] > 1e-9:
                interval = auc_interval(found.curves[0], 0.95)
                record["logit"] = covers(logit_limits(found.curves[0], interval), truth)
            null = 0.5 if POPULATIONS[setting.population].is_useless else truth
            pvalues["one AUC"] = contrasts.one_area_test(found.curves[0], null, "two.sided")[2]
            pvalues["plain z"] = 2 * special.ndtr(-abs(estimates[0] - null) / max(se[0], 1e-300))
        else:
            record["percentile"] = covers(_percentile_limits(panel, options), truth)
        records.append(record | {name: 100.0 * (p < 0.05) for name, p in pvalues.items()})
        before = found
    return pd.DataFrame(records)


def _percentile_limits(panel: Panel, options: AreaOptions) -> Any:
    """Return the limits that pROC would give the first marker."""
    scheme, units = scheme_of(tuple(g[:, :1] for g in panel.groups), panel.weights, panel.design)
    draws = Draws(scheme, RESAMPLES, new_seed(options.rng))
    plain, _ = areas.resampled_partial_areas(units, options.band, draws, (1, 1))
    return percentile_interval(plain[:, 0], 0.95)


def _options(
    low: float | None, rng: np.random.Generator, resamples: int = RESAMPLES
) -> AreaOptions:
    if low is None:
        return AreaOptions(None, 0.95, None, rng)
    return AreaOptions(areas.Band("specificity", low, 1), 0.95, resamples, rng)


def joint_tests_of(setting: Setting, low: float | None, trials: int, seed: int) -> pd.DataFrame:
    """Test three and six equal areas: of a trial's markers, and of the latest trials' first."""
    rng, records = seeded(setting, seed), []
    options, latest = _options(low, rng, 99), deque[tuple[Any, ...]](maxlen=len(_NAMES))
    while len(records) < trials:
        found = estimate_areas(markers_of(setting, rng, len(_NAMES)), ["<"] * len(_NAMES), options)
        estimates, se = found.table.to_numpy()[:, :2].T
        sizes = np.array(bearing_sizes(found.curves[0], options.band))
        latest.append((estimates[0], se[0], sizes))
        if len(latest) < len(_NAMES):
            continue
        tests, columns = {}, [np.array(column) for column in zip(*latest, strict=True)]
        for k in (3, 6):
            own = estimates[:k], found.deviations[:, :k]
            tests[f"{k} markers"] = contrasts.paired_joint_test(*own, sizes)
            levels = (column[:k] for column in columns)
            tests[f"{k} levels"] = contrasts.unpaired_joint_test(*levels, is_whole=low is None)
        pvalues = {name: test.pvalue for name, test in tests.items()}
        pvalues["6 markers, no F"] = special.chdtrc(tests["6 markers"].df, tests["6 markers"][0])
        records.append({name: 100.0 * (p < 0.05) for name, p in pvalues.items()})
    return pd.DataFrame(records)


def accuracy_of(setting: Setting, trials: int, seed: int) -> pd.DataFrame:
    """Tell whether `accuracy_at` covers each measure at the cutoff 1."""
    rng, population = seeded(setting, seed), POPULATIONS[setting.population]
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


def with_range(case: tuple[Setting, float | None]) -> str:
    return str(case[0]) if case[1] is None else "{}, Sp from {}".format(*case)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=800, help="of a setting; half for 3+ areas")
    parser.add_argument("--seed", type=int, default=SEED)
    given = parser.parse_args()
    trials, seed = given.trials, given.seed
    warnings.simplefilter("ignore", CutpointWarning)
    show(WHOLE, str, lambda setting: tests_of(setting, None, trials, seed))
    show(PARTIAL, with_range, lambda case: tests_of(*case, trials, seed))
    show(JOINT, with_range, lambda case: joint_tests_of(*case, trials // 2, seed))
    show(WEIGHTED, str, lambda setting: accuracy_of(setting, trials, seed))


if __name__ == "__main__":
    main()
