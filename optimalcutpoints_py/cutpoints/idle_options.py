"""Options that change nothing, as CFN does for Youden without generalized_Youden."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any, cast

import numpy as np

from optimalcutpoints_py.core.counts import count_decisions
from optimalcutpoints_py.core.errors import DataWarning, warn
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.ranking import Ranking

INTERVAL_OPTIONS = ("ci_SeSp", "ci_PV", "ci_DLR")
_SWITCHES = {"Youden": "generalized_Youden", "MaxKappa": "weighted_Kappa"}  # for CFP and CFN


class IdleOptionWarning(DataWarning):
    """An option was set that no part of the analysis uses."""


class _Watched:
    """Stands in for a control and notes what is read, so no list of who uses what can go stale."""

    def __init__(self, control: CutpointsControl) -> None:
        self._control = control
        self.read: set[str] = set()

    def __getattr__(self, name: str) -> Any:
        self.read.add(name)
        return getattr(self._control, name)


def idle_options(control: CutpointsControl, methods: Iterable[str], limits: bool) -> list[str]:
    """Name the options that were set and that neither the methods nor any ``limits`` use."""
    changed = [f.name for f in fields(control) if getattr(control, f.name) != f.default]
    used = {"corrected", *(INTERVAL_OPTIONS if limits else ())}
    if used.issuperset(changed):
        return []
    # What a criterion reads does not depend on the data, and a user's function gets no options.
    watched, counts = _Watched(control), count_decisions(np.arange(4.0), np.arange(2.0, 6))
    for method in CRITERIA.keys() & set(methods):
        verdict = CRITERIA[method].formula(counts, cast(CutpointsControl, watched))
        if isinstance(verdict, Ranking) and verdict.components:
            verdict.components(1)
    return [name for name in changed if name not in used | watched.read]


def warn_of_idle_options(
    control: CutpointsControl,
    methods: Sequence[str],
    ci_fit: bool,
    why_no_limits: str = "without ci_fit=True",
) -> None:
    """Warn of them, and say what would make them count."""
    idle = idle_options(control, methods, ci_fit)
    sentences = []
    if of_methods := [name for name in idle if name not in INTERVAL_OPTIONS]:
        sentences.append(f"{' and '.join(of_methods)} had no effect on {', '.join(methods)}.")
        switches = [f"{_SWITCHES[method]}=True" for method in methods if method in _SWITCHES]
        if switches and {"CFP", "CFN"} & set(of_methods):
            sentences.append(f"The costs count only with {' or '.join(switches)}.")
        else:
            sentences.append("help(control_cutpoints) says what each option is for.")
    if of_limits := [name for name in idle if name in INTERVAL_OPTIONS]:
        sentences.append(f"{' and '.join(of_limits)} had no effect {why_no_limits}.")
    if sentences:
        warn(" ".join(sentences), IdleOptionWarning)
