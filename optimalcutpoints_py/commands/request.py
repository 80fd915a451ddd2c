"""The flags of ``optimalcutpoints``, checked and turned into the library's arguments."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from optimalcutpoints_py.commands.options import clean_name
from optimalcutpoints_py.commands.outcome import Seed
from optimalcutpoints_py.commands.parser import (
    control_from,
    defaults_of,
    flag_of,
    given,
    names_among,
    number,
)
from optimalcutpoints_py.core.arguments import check_choices, check_probability
from optimalcutpoints_py.core.errors import DataWarning, InputError, warn
from optimalcutpoints_py.core.resampling import check_jobs, check_resamples
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.fit import optimal_cutpoints
from optimalcutpoints_py.inputs.prediction import TIE_RULES
from optimalcutpoints_py.validation.bootstrap import bootstrap_cutpoints

N_RESAMPLES = defaults_of(bootstrap_cutpoints)["n_resamples"]
TIES = ("random", *TIE_RULES)
_CURVES = {"roc": 1, "proc": 2, "criterion": 3, "1": 1, "2": 2, "3": 3}
_OTHER_FIGURES = ("bootstrap", "cutoffs")


@dataclass(frozen=True)
class Request:
    """What to compute. ``shared`` goes to the fit and to the user's own cutoffs alike."""

    methods: Sequence[str]
    shared: dict[str, Any]
    fit_only: dict[str, Any]
    cutoffs: list[float] | dict[str, list[float]] | Literal["all"] | None
    bootstrap: dict[str, Any] | None
    seed: Seed | None
    plotted: str  # the key of the section that --plot draws
    plot_options: dict[str, Any]

    @property
    def control(self) -> CutpointsControl:
        control: CutpointsControl = self.shared.get("control", CutpointsControl())
        return control

    def option(self, name: str) -> Any:
        """Give an argument of the fit, or its default."""
        return (defaults_of(optimal_cutpoints) | self.shared | self.fit_only)[name]


def read_request(arguments: argparse.Namespace) -> Request:
    """Check all that can be checked without the data."""
    only_own_cutoffs = arguments.cutoffs and not arguments.methods and arguments.bootstrap is None
    typed = names_among(CRITERIA, arguments.methods or ["Youden"])
    methods = () if only_own_cutoffs else check_choices("method", typed, CRITERIA)
    shared = given(arguments, ("direction", "conf_level"))
    shared |= control_from(arguments, CutpointsControl)
    conf_level = shared.get("conf_level", defaults_of(optimal_cutpoints)["conf_level"])
    check_probability("conf_level", conf_level)
    if arguments.pop_prev:
        shared["pop_prev"] = typed_prevalence(arguments.pop_prev)
    bootstrap = _bootstrap(arguments, conf_level)
    plotted, curves = _figure(arguments, has_fit=bool(methods))
    return Request(
        methods,
        shared,
        given(arguments, ("ci_fit", "trace")),
        _cutoffs(arguments.cutoffs),
        bootstrap,
        Seed.of_numpy(arguments.rng) if bootstrap else None,
        plotted,
        {"legend": arguments.legend} | ({"which": curves} if curves else {}),
    )


def _by_level(flag: str, typed: Sequence[str]) -> list[float] | dict[str, list[float]]:
    """Read numbers that are all plain, or all of the form LEVEL=X."""
    parts = [text.rpartition("=") for text in typed]
    try:
        numbers = [number(text) for *_, text in parts]
    except argparse.ArgumentTypeError as error:
        raise InputError(f"{flag}: {error}.") from error
    if not any(equals for _, equals, _ in parts):
        return numbers
    if not all(equals for _, equals, _ in parts):
        raise InputError(f"{flag} takes plain numbers or LEVEL=NUMBER, not a mixture.")
    named: dict[str, list[float]] = {}
    for (level, *_), value in zip(parts, numbers, strict=True):
        named.setdefault(clean_name(level), []).append(value)
    return named


def typed_prevalence(typed: Sequence[str]) -> object:
    """Read the values of --pop-prev."""
    found = _by_level("--pop-prev", typed)
    if isinstance(found, list):
        values = [check_probability("pop_prev", value) for value in found]
        return values[0] if len(values) == 1 else values
    if any(len(values) > 1 for values in found.values()):
        raise InputError("--pop-prev names a level twice; give one prevalence for each.")
    return {level: check_probability("pop_prev", values[0]) for level, values in found.items()}


def _cutoffs(typed: list[str] | None) -> Any:
    if typed is None:
        return None
    return "all" if [text.lower() for text in typed] == ["all"] else _by_level("--cutoffs", typed)


def _bootstrap(arguments: argparse.Namespace, conf_level: float) -> dict[str, Any] | None:
    if arguments.bootstrap is None:
        for name in given(arguments, ("rng", "tie", "n_jobs")):
            warn(f"{flag_of(name)} has no effect without --bootstrap.", DataWarning)
        return None
    if arguments.n_jobs is not None:
        check_jobs(arguments.n_jobs)
    n_resamples = check_resamples(arguments.bootstrap, conf_level, "--bootstrap")
    return {"n_resamples": n_resamples} | given(arguments, ("tie", "n_jobs"))


def _figure(arguments: argparse.Namespace, *, has_fit: bool) -> tuple[str, list[int]]:
    """Give the section to plot, and the fit's curves if some were chosen."""
    if not arguments.which:
        return "results" if has_fit else "cutoffs", []
    known = [*_CURVES, *_OTHER_FIGURES]
    panels = check_choices("panel", names_among(known, arguments.which), known)
    if all(panel in _CURVES for panel in panels):
        if not has_fit:
            raise InputError(f"--which {panels[0]} needs --methods.")
        return "results", list(dict.fromkeys(_CURVES[panel] for panel in panels))
    if len(panels) > 1:
        raise InputError("--which takes bootstrap or cutoffs alone: each is a figure of its own.")
    if getattr(arguments, panels[0]) is None:
        raise InputError(f"--which {panels[0]} needs --{panels[0]}.")
    return panels[0], []
