"""The analyses of the ``optimalcutpoints`` command."""

import argparse
from collections.abc import Callable

from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.outcome import Outcome, Section
from optimalcutpoints_py.commands.parser import control_from, given
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.fit import optimal_cutpoints


def prepare(arguments: argparse.Namespace) -> Callable[[Data], Outcome]:
    """Check the options, and return the analysis."""
    options = given(arguments, ("direction", "pop_prev", "ci_fit", "conf_level", "trace"))
    options |= control_from(arguments, CutpointsControl)

    def analyse(data: Data) -> Outcome:
        methods = arguments.methods or ["Youden"]
        fit = optimal_cutpoints(data.marker, methods=methods, **data.arguments, **options)
        section = Section("results", fit.summary(), fit.to_frame(), fit.plot)
        title = f"Optimal cutoffs of {data.marker}"
        return Outcome(title, data, fit.study, {}, [section], section.table, [])

    return analyse
