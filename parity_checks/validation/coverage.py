"""How often the bootstrap's 95% intervals hold the truth, and how biased the accuracy is.

Run with ``python -m parity_checks.validation.coverage``; it takes about six minutes.
The truth comes from the populations' distribution functions, without the library.
"""

import argparse
import warnings
from typing import Any

import numpy as np
from scipy import optimize, stats

from optimalcutpoints_py import CutpointWarning, optimal_cutpoints
from optimalcutpoints_py.validation import bootstrap_cutpoints

RESAMPLES, GROUP_SIZES = 999, (20, 50, 200)
POPULATIONS = {
    "weak": (stats.norm(), stats.norm(1)),
    "strong": (stats.norm(), stats.norm(2)),
    "skewed": (stats.expon(), stats.gamma(2, loc=0.2, scale=1.25)),
}
HEADER = (
    "method",
    "population",
    "n per group",
    "cutoff",
    "Se",
    "Sp",
    "Youden",
    "out-of-bag Youden",
    "bias of estimate",
    "bias out of bag",
)


def true_cutoffs(healthy: Any, diseased: Any) -> dict[str, float]:
    """Return each method's cutoff in the population."""
    Se, Sp = diseased.sf, healthy.cdf

    def lowest(loss: Any) -> float:
        grid = np.linspace(healthy.ppf(0.01), diseased.ppf(0.99), 200_001)
        return float(grid[loss(grid).argmin()])

    cutoffs = {
        "Youden": lowest(lambda c: -Se(c) - Sp(c)),
        "ROC01": lowest(lambda c: (1 - Se(c)) ** 2 + (1 - Sp(c)) ** 2),
        "SpEqualSe": optimize.brentq(lambda c: Se(c) - Sp(c), -10, 10),
        "MinValueSp": healthy.ppf(0.85),
        "MaxSe": diseased.ppf(0),
    }
    return {method: cutoff for method, cutoff in cutoffs.items() if np.isfinite(cutoff)}


def trial(
    healthy: Any, diseased: Any, truths: dict[str, float], size: int, rng: np.random.Generator
) -> list[list[float]]:
    """Return, for each method, whether five intervals cover and the errors of two estimates."""
    marker = np.r_[healthy.rvs(size, random_state=rng), diseased.rvs(size, random_state=rng)]
    fit = optimal_cutpoints(marker, np.arange(2 * size) >= size, False, list(truths))
    result = bootstrap_cutpoints(fit, RESAMPLES, rng=rng)
    rows = []
    for method, truth in truths.items():
        one, optimal = result[method]["Global"], fit[method]["Global"].optimal_cutoff.counts
        table = one.measures.to_dict("index")
        Se, Sp = diseased.sf(truth), healthy.cdf(truth)
        covers = [one.interval[0] <= truth <= one.interval[1]]
        for name, value in (("Se", Se), ("Sp", Sp), ("Youden", Se + Sp - 1)):
            covers.append(table[name]["ll"] <= value <= table[name]["ul"])
        # What the sample's own cutoff achieves in the population is what a user will get.
        pick, youden = rng.integers(one.cutoff.size), table["Youden"]
        achieved = diseased.sf(one.cutoff[pick]) + healthy.cdf(one.cutoff[pick]) - 1
        covers.append(youden["out_of_bag_ll"] <= achieved <= youden["out_of_bag_ul"])
        estimate = optimal.Se[pick] + optimal.Sp[pick] - 1
        rows.append([*covers, estimate - achieved, youden["out_of_bag"] - achieved])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    trials = parser.parse_args().trials
    warnings.simplefilter("ignore", CutpointWarning)
    lines: dict[str, list[str]] = {}
    for number, (name, groups) in enumerate(POPULATIONS.items()):
        truths = true_cutoffs(*groups)
        for size in GROUP_SIZES:
            rng = np.random.default_rng([number, size])
            means = np.mean([trial(*groups, truths, size, rng) for _ in range(trials)], axis=0)
            for method, row in zip(truths, means, strict=True):
                cells = [f"{100 * x:.1f}" for x in row[:5]] + [f"{x:+.3f}" for x in row[5:]]
                lines.setdefault(method, []).append(" | ".join([method, name, str(size), *cells]))
    for line in (" | ".join(HEADER), " | ".join(["---"] * len(HEADER))):
        print(f"| {line} |")
    for of_method in lines.values():
        print("\n".join(f"| {line} |" for line in of_method))


if __name__ == "__main__":
    main()
