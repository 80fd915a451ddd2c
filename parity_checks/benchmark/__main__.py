"""Time the library beside its peers in one run, and print a Markdown table."""

import argparse
import importlib
import os
import pkgutil
import platform
import warnings
from pathlib import Path

import numpy as np

from optimalcutpoints_py import CutpointWarning
from parity_checks.benchmark.timing import Row
from parity_checks.r_session import r_has, versions

_R_PEERS = ("OptimalCutpoints", "GsymPoint", "cutpointr", "mgcv", "robustbase", "MASS")
_R_PEERS += ("maxstat", "timeROC")


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _line(row: Row) -> str:
    theirs, ratio, target = "not installed", "", ""
    if row.theirs is not None:
        theirs = f"{_figure(row.theirs)} {row.unit}"
        share = row.ours / row.theirs
        if row.at_most is not None or (row.at_least is None and share > 1):
            ratio = f"{_figure(share)}x as {'long' if row.unit == 's' else 'much'}"
        else:
            ratio = f"{_figure(1 / share)}x as fast"
        if row.at_most is not None:
            target = f"at most {row.at_most:g}x: {'met' if share <= row.at_most else 'MISSED'}"
        elif row.at_least is not None:
            met = 1 / share >= row.at_least
            target = f"at least {row.at_least:g}x: {'met' if met else 'MISSED'}"
    cells = [row.task, f"{_figure(row.ours)} {row.unit}", row.peer, theirs, ratio, target]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    sections = [module.name for module in modules if module.name not in ("__main__", "timing")]
    parser = argparse.ArgumentParser(prog="python -m parity_checks.benchmark", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"default: {sections}")
    chosen = parser.parse_args().sections or sections
    if unknown := sorted(set(chosen) - set(sections)):
        parser.error(f"unknown section {unknown}; choose from {sections}")
    warnings.simplefilter("ignore", CutpointWarning)
    stamp = {"Python": platform.python_version(), "NumPy": np.__version__}
    if r_has("base"):
        stamp |= versions(*filter(r_has, _R_PEERS))
    software = ", ".join(f"{name} {version}" for name, version in stamp.items())
    print(f"{platform.machine()}, {os.cpu_count()} cores; {software}")
    for section in chosen:
        print(f"\n{section}\n\n| task | ours | beside | theirs | ratio | target |")
        print("| --- " * 6 + "|")
        for row in importlib.import_module(f"{__package__}.{section}").run():
            print(_line(row), flush=True)


if __name__ == "__main__":
    main()
