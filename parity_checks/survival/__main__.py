"""Measure by simulation the levels and the coverages of the analyses of censored outcomes."""

import argparse
import warnings

import numpy as np

from optimalcutpoints_py import CutpointWarning
from parity_checks.survival import horizon_coverage, logrank_coverage

STUDIES = {
    "level": (logrank_coverage.levels, logrank_coverage.NOISE),
    "logrank": (logrank_coverage.coverages, logrank_coverage.EFFECTS),
    "horizon": (horizon_coverage.limits, horizon_coverage.SCENARIOS),
    "bootstrap": (horizon_coverage.bootstrap, horizon_coverage.SCENARIOS),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m parity_checks.survival", description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    warnings.simplefilter("ignore", CutpointWarning)
    measure, scenarios = STUDIES[options.study]
    for number, scenario in enumerate(scenarios):
        found = measure(scenario, options.trials, np.random.default_rng([options.seed, number]))
        if number == 0:
            print(f"| effect | marker | n | censoring | {' | '.join(found)} |")
            print("| --- " * (4 + len(found)) + "|")
        cells = ("" if np.isnan(value) else f"{value:.3f}" for value in found.values())
        print(f"| {scenario} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
