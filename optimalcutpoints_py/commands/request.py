"""The flags of ``optimalcutpoints``, checked and turned into the library's arguments."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, Literal, TypeAlias

from optimalcutpoints_py.commands.data import EVENT_TAGS
from optimalcutpoints_py.commands.destinations import TABLE_FORMATS
from optimalcutpoints_py.commands.options import WEIGHTING, shared_options
from optimalcutpoints_py.commands.outcome import Seed
from optimalcutpoints_py.commands.parser import (
    control_from,
    defaults_of,
    flag_of,
    given,
    names_among,
)
from optimalcutpoints_py.core.arguments import check_choices, check_probability
from optimalcutpoints_py.core.errors import DataWarning, InputError, warn
from optimalcutpoints_py.core.resampling import check_jobs, check_resamples
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.fit import optimal_cutpoints
from optimalcutpoints_py.cutpoints.idle_options import INTERVAL_OPTIONS, warn_of_idle_options

Kind: TypeAlias = Literal["sample", "model", "horizon", "logrank"]
LOGRANK = "logrank"
MODEL_OPTIONS = ("model", "spread", "spline", "errors", "bandwidth")
LOGRANK_OPTIONS = ("pvalue", "minprop", "maxprop", "n_permutations")
_OF_MODELS = (*MODEL_OPTIONS, "covariates", "factors", "at")
_OF_FOLLOW_UP = ("time", "event", *EVENT_TAGS)
_OF_CRITERIA = ("categorical_cov", "tie", *(field.name for field in fields(CutpointsControl)))
# The flags that only some kinds of analysis take.
_FLAGS: dict[Kind, set[str]] = {
    "sample": {"tag_healthy", "pop_prev", "cutoffs", "grades", *WEIGHTING, *_OF_CRITERIA},
    "model": {"tag_healthy", "pop_prev", *_OF_MODELS, *_OF_CRITERIA}
    - {"categorical_cov", "tie", *INTERVAL_OPTIONS},
    "horizon": {"horizon", "controls", "grades", *_OF_FOLLOW_UP, *_OF_CRITERIA},
    "logrank": {"grades", *_OF_FOLLOW_UP, *LOGRANK_OPTIONS},
}
_KINDS = {
    "model": "a fitted model",
    "horizon": "an event by a horizon",
    "logrank": "the log-rank cutoff, which --time gives without --horizon",
}
_INSTEAD = {
    "tag_healthy": " Name the event with --tag-event.",
    "pop_prev": " The risk is estimated from the follow-up.",
}
# What a table of markers has no place for.
_OF_ONE_MARKER = (*_OF_MODELS, "minprop", "maxprop", "n_permutations", "cutoffs", "tie")


@dataclass(frozen=True)
class Request:
    """What to compute. ``shared`` has direction, pop_prev, conf_level and control, where set."""

    kind: Kind
    is_table: bool  # several markers, or a format that holds a paper's table
    output_format: str
    methods: Sequence[str]
    shared: dict[str, Any]
    resampling: dict[str, Any]  # n_resamples, tie and n_jobs, where set
    seed: Seed | None
    flags: argparse.Namespace

    @property
    def control(self) -> CutpointsControl:
        control: CutpointsControl = self.shared.get("control", CutpointsControl())
        return control

    @property
    def conf_level(self) -> float:
        return float(self.shared.get("conf_level", defaults_of(optimal_cutpoints)["conf_level"]))

    @property
    def has_prevalence(self) -> bool:
        return "pop_prev" in self.shared

    @property
    def reports_fixed_limits(self) -> bool:
        """Whether the output is a report whose limits take each optimum as fixed."""
        return self.output_format == "html" and self.flags.bootstrap is None

    @property
    def random(self) -> dict[str, Any]:
        """The arguments of an analysis that draws random numbers."""
        return {"rng": self.seed.value, **self.resampling} if self.seed else {}

    def options(
        self, function: Callable[..., object], names: Sequence[str], **own: Any
    ) -> dict[str, Any]:
        """Give some arguments of a call, defaults included, for JSON and the report."""
        known = defaults_of(function) | self.shared | own | {"control": asdict(self.control)}
        return {"methods": self.methods} | {name: known[name] for name in names}

    def panels(self, known: Sequence[str]) -> list[str]:
        """Check --which."""
        typed = names_among(known, self.flags.which or ())
        return list(check_choices("panel", typed, known)) if typed else []


def read_request(arguments: argparse.Namespace, output_format: str) -> Request:
    """Check all that can be checked without the data."""
    typed = names_among([*CRITERIA, LOGRANK], arguments.methods or ())
    kind = _kind(arguments, typed)
    is_table = len(arguments.marker or ()) > 1 or output_format in TABLE_FORMATS
    _refuse_foreign_flags(arguments, kind, output_format if is_table else None)
    if arguments.event is not None:
        if arguments.status is not None:
            raise InputError("Give --event or --status, not both.")
        arguments.status = arguments.event
    if set(arguments.factors or ()) - set(arguments.covariates or ()):
        raise InputError("--factors must name columns that --covariates has.")
    methods: Sequence[str] = [LOGRANK]
    if kind != LOGRANK:
        only_own_cutoffs = arguments.cutoffs and not typed and arguments.bootstrap is None
        methods = () if only_own_cutoffs else check_choices("method", typed or "Youden", CRITERIA)
    shared = shared_options(arguments) | given(arguments, ["conf_level"])
    shared |= control_from(arguments, CutpointsControl)
    conf_level = shared.get("conf_level", defaults_of(optimal_cutpoints)["conf_level"])
    check_probability("conf_level", conf_level)
    is_report = output_format == "html"
    has_limits = bool(arguments.ci_fit or arguments.cutoffs or is_report or is_table)
    is_random = (
        arguments.bootstrap is not None or kind == LOGRANK or (kind == "model" and has_limits)
    )
    resampling = _resampling(arguments, kind, conf_level, is_random)
    seed = Seed.of_numpy(arguments.rng) if is_random else None
    request = Request(kind, is_table, output_format, methods, shared, resampling, seed, arguments)
    if is_report and arguments.bootstrap is not None and not (arguments.cutoffs or is_table):
        warn_of_idle_options(request.control, methods, False, "beside the bootstrap's limits")
    else:
        warn_of_idle_options(request.control, methods or ["--cutoffs"], has_limits)
    return request


def _kind(arguments: argparse.Namespace, methods: Sequence[str]) -> Kind:
    if arguments.time is None:
        if LOGRANK in methods:
            raise InputError("--methods logrank needs --time and --event.")
        return "model" if arguments.model or arguments.covariates else "sample"
    if arguments.horizon is not None:
        if LOGRANK in methods:
            raise InputError("--methods logrank uses the whole follow-up; leave out --horizon.")
        return "horizon"
    if others := [name for name in methods if name != LOGRANK]:
        raise InputError(
            f"With --time, --methods {others[0]} needs --horizon: the time by which the event "
            "counts. Only the log-rank cutoff needs none."
        )
    return "logrank"


def _refuse_foreign_flags(arguments: argparse.Namespace, kind: Kind, table: str | None) -> None:
    """A flag of another kind of analysis shows that the user expects something else."""
    for name in given(arguments, sorted(set().union(*_FLAGS.values()) - _FLAGS[kind])):
        if kind == "sample":
            needed = "--model or --covariates" if name in _OF_MODELS else "--time"
            raise InputError(f"{flag_of(name)} needs {needed}.")
        hint = _INSTEAD.get(name, "")
        if (kind, name) == ("model", "categorical_cov"):
            hint = " Name that column after --covariates."
        raise InputError(f"{flag_of(name)} does not apply to {_KINDS[kind]}.{hint}")
    for name in given(arguments, _OF_ONE_MARKER) if table else ():
        if table in TABLE_FORMATS:
            raise InputError(
                f"The table of a .{table} file has no place for {flag_of(name)}; write .html, "
                ".csv, .json or text."
            )
        raise InputError(f"{flag_of(name)} is for one marker at a time.")


def _resampling(
    arguments: argparse.Namespace, kind: Kind, conf_level: float, is_random: bool
) -> dict[str, Any]:
    if not is_random:
        for name in given(arguments, ("rng", "tie", "n_jobs")):
            needed = "--ci-fit" if kind == "model" else "--bootstrap"
            warn(f"{flag_of(name)} has no effect without {needed}.", DataWarning)
        return {}
    if arguments.n_jobs is not None:
        check_jobs(arguments.n_jobs)
    options = given(arguments, ("tie", "n_jobs"))
    if (kind, arguments.bootstrap) == (LOGRANK, 0):
        options["n_resamples"] = 0
    elif arguments.bootstrap is not None:
        options["n_resamples"] = check_resamples(arguments.bootstrap, conf_level, "--bootstrap")
    return options
