"""Compare further seeded cases with live R: ``python -m parity_checks.cutpoints [COUNT]``."""

import argparse
import sys

from parity_checks.cutpoints.cases import N_SEEDED, seeded_case
from parity_checks.cutpoints.outputs import disagreements, python_output, r_output
from parity_checks.r_session import r_has


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m parity_checks.cutpoints", description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=3000, metavar="COUNT")
    count = parser.parse_args().count
    if not r_has("OptimalCutpoints"):
        parser.error("this needs rpy2, R and OptimalCutpoints; see docs/parity.md")
    drawn = map(seeded_case, range(N_SEEDED, N_SEEDED + count))
    # R stops on these: see "constant-marker" in differences/.
    cases = [case for case in drawn if case.data.groupby("group")["x"].nunique().min() > 1]
    n_differing = 0
    for case in cases:
        if found := disagreements(python_output(case), r_output(case)):
            n_differing += 1
            print(f"{case.name}: {found[0]}", flush=True)
    print(
        f"{len(cases) - n_differing:,} of {len(cases):,} cases agree; "
        f"{count - len(cases):,} more have a level with a constant marker."
    )
    return 1 if n_differing else 0


if __name__ == "__main__":
    sys.exit(main())
