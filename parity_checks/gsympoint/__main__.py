"""Compare every seeded call with GsymPoint, down to the search in each resample."""

import argparse
import sys
import warnings
from collections.abc import Iterator, Sequence

from gsympoint_py import CutpointWarning
from parity_checks.gsympoint.cases import COARSE, RECORDED
from parity_checks.gsympoint.comparison import TOLERANCE, Comparison, compare
from parity_checks.gsympoint.r_calls import PACKAGES, run_in_r
from parity_checks.r_session import r_has, versions
from parity_checks.recordings import load_recording, recorded_versions

_SHARE_THAT_MUST_AGREE = 0.99


def _figures(comparisons: Sequence[Comparison]) -> Iterator[str]:
    for method in ("GPQ", "EL"):
        chosen = [c for c in comparisons if c.ours.method == method]
        if agreeing := [c for c in chosen if c.agrees]:
            yield (
                f"{method}, {len(agreeing)} of {len(chosen)} results: cutoffs and limits within "
                f"{max(c.cutoff_errors.max() for c in agreeing):.1e} SD, sensitivity and "
                f"specificity within {max(c.accuracy_error for c in agreeing):.1e}"
            )
    powers = [abs(c.ours.lambda_ - c.theirs["lambda"][0]) for c in comparisons if c.ours.lambda_]
    yield (
        f"Box-Cox: {powers.count(0)} of {len(powers)} powers identical, all within "
        f"{max(powers, default=0):.1e}"
    )
    strays = [f"  {c.label}: {stray}" for c in comparisons for stray in c.strays]
    yield f"{len(strays)} of {sum(c.searches for c in comparisons):,} EL searches end elsewhere"
    yield from strays
    for c in comparisons:
        if not c.agrees:
            yield (
                f"Exception: {c.label} is {c.cutoff_errors.max():.2g} SD away, and "
                f"{c.errors_without_strays.max():.1e} SD with R's ends in those searches"
            )


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m parity_checks.gsympoint", description=__doc__)
    parser.add_argument(
        "--live", action="store_true", help="run R, for some minutes; default: its recorded output"
    )
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth call")
    options = parser.parse_args(arguments)
    if options.every < 1:
        parser.error("--every must be at least 1")
    if options.live and not r_has("GsymPoint"):
        parser.error("--live needs rpy2, R and the R package GsymPoint")
    stamp = versions(*PACKAGES) if options.live else recorded_versions("gsympoint")
    print("Live:" if options.live else "Recorded:", ", ".join(map(" ".join, stamp.items())))
    calls, coarse = [], 0
    for recording, cases in RECORDED.items():
        for case in cases[:: options.every]:
            output = run_in_r(case) if options.live else load_recording(recording)[case.name]
            if "error" in output:
                print(f"R stops on {case.name}: {output['error'][0]}")
                continue
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", CutpointWarning)
                calls.append(compare(case, output))
            coarse += case.data in COARSE
    agreeing = sum(all(c.agrees for c in call) for call in calls)
    comparisons = [c for call in calls for c in call]
    print(f"\n{agreeing} of {len(calls)} calls ({coarse} coarse) are within {TOLERANCE:g} SD")
    print(*_figures(comparisons), sep="\n")
    problems = [problem for c in comparisons for problem in c.problems()]
    print(f"\n{len(problems)} unexplained differences", *problems, sep="\n")
    return int(bool(problems) or agreeing < _SHARE_THAT_MUST_AGREE * len(calls))


if __name__ == "__main__":
    sys.exit(main())
