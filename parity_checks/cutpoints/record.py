"""Record R's output for every case and every deliberate difference."""

from typing import Any

from parity_checks.cutpoints.cases import all_cases
from parity_checks.cutpoints.differences import DIFFERENCES, in_r
from parity_checks.cutpoints.outputs import r_output
from parity_checks.recordings import save_recording


def _compact(name: str, values: list[float]) -> list[float]:
    """Keep cutoffs exactly, and the rest to 12 digits, a thousand times the tolerance."""
    return values if name.endswith(("cutoff", "cutoffs")) else [float(f"{v:.12g}") for v in values]


def record() -> None:
    outputs: dict[str, Any] = {}
    for name, case in all_cases().items():
        output = r_output(case)
        numbers = {part: _compact(part, values) for part, values in output["numbers"].items()}
        outputs[name] = output | {"numbers": numbers}
    save_recording("cutpoints", outputs, "OptimalCutpoints")
    save_recording("differences", {name: in_r(name) for name in DIFFERENCES}, "OptimalCutpoints")
