"""Record GsymPoint's output for the seeded cases and for the calls of the thesis."""

from typing import Any

from parity_checks.gsympoint.cases import RECORDED, Case
from parity_checks.gsympoint.imprecise import IMPRECISE_CASES
from parity_checks.gsympoint.r_calls import PACKAGES, run_in_r
from parity_checks.gsympoint.thesis import PRINTED, SESSION
from parity_checks.recordings import save_recording


def record() -> None:
    """Run R on every case, which takes about ten minutes."""
    for name, cases in RECORDED.items():
        save_recording(name, {case.name: run_in_r(case) for case in cases}, *PACKAGES)
    imprecise = {case.name: run_in_r(case) for case in IMPRECISE_CASES}
    save_recording("gsympoint_imprecise", imprecise, *PACKAGES)
    calls = {printed.case.name: printed.case for printed in PRINTED}
    thesis = {name: _thesis_call(case) for name, case in calls.items()}
    save_recording("gsympoint_thesis", thesis, *PACKAGES)


def _thesis_call(case: Case) -> dict[str, Any]:
    """Run R as it is and, for output printed in full, in the ways that explain a difference."""
    output = {"as_is": run_in_r(case)}
    if any(printed.case == case and printed.source == SESSION for printed in PRINTED):
        output["refined"] = {"results": run_in_r(case, refine=True)["results"]}
    if len(case.methods) > 1 or case.by_level:
        output["seeded_once"] = {"results": run_in_r(case, seed_once=True)["results"]}
    return output
