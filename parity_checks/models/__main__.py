"""Measure by simulation the limits, the tests and the estimators of model_cutpoints."""

import argparse
import warnings
import zlib

import numpy as np

from optimalcutpoints_py import CutpointWarning
from parity_checks.models import coverage, estimators, levels

STUDIES = {
    "normal": (coverage.coverage, coverage.NORMAL_MODEL),
    "kernel": (coverage.coverage, coverage.KERNEL),
    "wrong": (coverage.coverage, coverage.WRONG_MODEL),
    "covariates": (coverage.coverage, coverage.COVARIATES),
    "criteria": (coverage.every_criterion, coverage.CRITERIA_CASES),
    "levels": (levels.rejections, levels.CASES),
    "estimators": (estimators.errors, estimators.CASES),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m parity_checks.models", description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    parser.add_argument("--trials", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rows", type=int, nargs="+", help="run only these rows, counted from 1")
    options = parser.parse_args()
    warnings.simplefilter("ignore", CutpointWarning)
    measure, cases = STUDIES[options.study]
    for number, case in enumerate([cases[row - 1] for row in options.rows or ()] or cases):
        rng = np.random.default_rng([options.seed, zlib.crc32(case.label.encode())])
        found = measure(case, options.trials, rng)
        if number == 0:
            print(f"| population | model | sizes | {' | '.join(found)} |")
            print("| --- " * (3 + len(found)) + "|")
        cells = ("" if np.isnan(value) else f"{100 * value:.1f}" for value in found.values())
        print(f"| {case.label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
