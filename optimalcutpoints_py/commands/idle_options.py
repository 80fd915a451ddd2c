"""Flags that changed nothing, as --CFN does for Youden without --generalized-Youden."""

from dataclasses import fields, replace
from typing import Any, cast

from optimalcutpoints_py.commands.parser import flag_of
from optimalcutpoints_py.commands.request import Request
from optimalcutpoints_py.core.errors import DataWarning, warn
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.optimum import find_optimum
from optimalcutpoints_py.cutpoints.result import CutpointsFit

_INTERVALS = ("ci_SeSp", "ci_PV", "ci_DLR")


class _Watched:
    """Stands in for a control and notes what is read, so no list of who uses what can go stale."""

    def __init__(self, control: CutpointsControl) -> None:
        self._control = control
        self.read: set[str] = set()

    def __getattr__(self, name: str) -> Any:
        self.read.add(name)
        return getattr(self._control, name)


def warn_of_idle_options(request: Request, fit: CutpointsFit | None) -> None:
    """Name the options that were set and that no part of the analysis used."""
    control = request.control
    changed = {f.name: f.default for f in fields(control) if getattr(control, f.name) != f.default}
    if not (request.option("ci_fit") or request.cutoffs):
        for name in _INTERVALS:
            if name in changed:
                warn(f"{flag_of(name)} has no effect without --ci-fit.", DataWarning)
    of_methods = [name for name in changed if name not in (*_INTERVALS, "corrected")]
    used = _read_by_methods(fit) if fit is not None and of_methods else set()
    idle = [
        flag_of(f"no_{name}" if changed[name] is True else name)
        for name in of_methods
        if name not in used
    ]
    if idle:
        warn(
            f"{' and '.join(idle)} had no effect on {', '.join(request.methods) or '--cutoffs'} "
            "with these options. --help says what each method uses.",
            DataWarning,
        )


def _read_by_methods(fit: CutpointsFit) -> set[str]:
    watched = _Watched(fit.control)
    for method, by_level in fit.items():
        for optimum in by_level.values():
            measures = replace(optimum.measures_acc, control=cast(CutpointsControl, watched))
            find_optimum(CRITERIA[method], measures)
    return watched.read
