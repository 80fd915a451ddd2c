"""The ``optimalcutpoints`` command: its flags and its help."""

from collections.abc import Sequence

from optimalcutpoints_py.commands.cutpoints import prepare
from optimalcutpoints_py.commands.options import add_data_flags, add_output_flags, add_reading_flags
from optimalcutpoints_py.commands.parser import (
    Parser,
    add_control_flags,
    described_parameters,
    number,
)
from optimalcutpoints_py.commands.running import run
from optimalcutpoints_py.cutpoints.control import CHOICES, CutpointsControl

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on ``argv``, or on the process's arguments, and return its exit status."""
    return run(_parser(), prepare, argv)


def _parser() -> Parser:
    parser = Parser("optimalcutpoints", "Find the best cutoff of a diagnostic marker.", "")
    add_data_flags(parser)
    add = parser.add_argument_group("the analysis").add_argument
    add("--methods", metavar="NAME", nargs="+", action="extend")
    add("--pop-prev", metavar="P", nargs="+", action="extend", type=number)
    add("--ci-fit", action="store_true", default=None)
    add("--conf-level", metavar="P", type=number)
    add_output_flags(parser)
    group = parser.add_argument_group("options of the methods and the intervals")
    add_control_flags(group, CutpointsControl, described_parameters(CutpointsControl), CHOICES)
    add_reading_flags(parser)
    return parser
