"""Flags that changed nothing, as --CFN does for Youden without --generalized-Youden."""

from optimalcutpoints_py.commands.parser import flag_of
from optimalcutpoints_py.commands.request import Request
from optimalcutpoints_py.core.errors import DataWarning, warn
from optimalcutpoints_py.cutpoints.idle_options import INTERVAL_OPTIONS, idle_options


def warn_of_idle_flags(request: Request) -> None:
    """Name the flags that were set and that no part of the analysis used."""
    limits = bool(request.option("ci_fit") or request.cutoffs)
    of_methods = []
    for name in idle_options(request.control, request.methods, limits):
        if name in INTERVAL_OPTIONS:
            warn(f"{flag_of(name)} has no effect without --ci-fit.", DataWarning)
        else:
            is_switched_off = getattr(request.control, name) is False
            of_methods.append(flag_of(f"no_{name}" if is_switched_off else name))
    if of_methods:
        warn(
            f"{' and '.join(of_methods)} had no effect on "
            f"{', '.join(request.methods) or '--cutoffs'} with these options. "
            "--help says what each method uses.",
            DataWarning,
        )
