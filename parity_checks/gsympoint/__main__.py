"""Compare every seeded case with GsymPoint, and count where R's optimiser ends elsewhere."""

import argparse
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from gsympoint_py import CutpointWarning
from parity_checks.gsympoint.cases import CASES, WHOLE_NUMBER_CASES
from parity_checks.gsympoint.comparison import CUTOFF_TOLERANCE, Comparison, compare
from parity_checks.gsympoint.r_calls import PACKAGES, run_in_r, solnp_repeats_r
from parity_checks.r_session import r_has, versions
from parity_checks.recordings import load_recording, recorded_versions


def _figures(comparisons: Sequence[Comparison]) -> Iterator[str]:
    for method in ("GPQ", "EL"):
        if not (chosen := [c for c in comparisons if c.ours.method == method]):
            continue
        errors = np.array([c.cutoff_errors for c in chosen])
        missed = errors > CUTOFF_TOLERANCE
        yield (
            f"{method}, {len(chosen)} results: sensitivity and specificity within "
            f"{max(c.accuracy_error for c in chosen):.1e}"
        )
        for name, columns in (("cutoffs", slice(1)), ("limits", slice(1, 3))):
            error, miss = errors[:, columns], missed[:, columns]
            rest = f", the rest within {error.max():.2g} SD" if miss.any() else ""
            met = error[~miss]
            yield f"  {met.size} of {miss.size} {name} within {met.max(initial=0):.1e} SD{rest}"
    strays = [stray for c in comparisons for stray in c.strays]
    grounds = Counter(stray.ground(stray.theirs) for stray in strays)
    lower = sum(np.diff(stray.ratio(stray.ours, stray.theirs))[0] < 0 for stray in strays)
    yield (
        f"R's optimiser ends elsewhere in {len(strays)} of "
        f"{sum(c.optimisations for c in comparisons):,} searches: {grounds['minimum']} at another "
        f"minimum, {grounds['flat']} on a flat stretch. Its ratio is the lower in {lower}."
    )


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m parity_checks.gsympoint", description=__doc__)
    parser.add_argument(
        "--live", action="store_true", help="run R, for some minutes; default: its recorded output"
    )
    live = parser.parse_args(arguments).live
    if live and not r_has("GsymPoint"):
        parser.error("--live needs rpy2, R and the R package GsymPoint")
    stamp = versions(*PACKAGES) if live else recorded_versions("gsympoint")
    print("Live:" if live else "Recorded:", ", ".join(map(" ".join, stamp.items())))
    problems = []
    for title, cases in (("seeded calls", CASES), ("whole-number markers", WHOLE_NUMBER_CASES)):
        comparisons = []
        for case in cases:
            output = run_in_r(case) if live else load_recording("gsympoint")[case.name]
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", CutpointWarning)
                comparisons += compare(case, output)
        print(f"\n{len(cases)} {title}", *_figures(comparisons), sep="\n", flush=True)
        problems += [problem for c in comparisons for problem in c.problems()]
        if live:
            strays = [(c.label, stray) for c in comparisons for stray in c.strays]
            others = [label for label, stray in strays if not solnp_repeats_r(stray)]
            print(f"solnp on our objective ends at R's cutoff in {len(strays) - len(others)}.")
            problems += [f"{label}: solnp alone does not give R's cutoff" for label in others]
    print(f"\n{len(problems)} unexplained differences", *problems, sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
