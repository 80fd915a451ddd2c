"""The ``optimalcutpoints`` command: its flags and its help."""

import argparse
import textwrap
from collections.abc import Callable, Iterator, Sequence

from optimalcutpoints_py.commands import cutpoints, flags, markers, models, survival
from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.options import (
    CLOSING_HELP,
    add_data_flags,
    add_output_flags,
    add_reading_flags,
)
from optimalcutpoints_py.commands.outcome import Outcome
from optimalcutpoints_py.commands.parser import Parser, add_control_flags, described_parameters
from optimalcutpoints_py.commands.request import read_request
from optimalcutpoints_py.commands.running import run
from optimalcutpoints_py.cutpoints.control import CHOICES, CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.measures import MEASURES

__all__ = ["main"]

_ANALYSES = {
    "sample": cutpoints.prepare,
    "model": models.prepare,
    "horizon": survival.prepare_horizons,
    "logrank": survival.prepare_logrank,
}
_SHORT_HELP = """\
Find a marker's best cutoff and its accuracy. FILE: CSV, Excel, SPSS, R, ...

  --marker COLUMN ...       the test's result; several give a paper's table
  --status COLUMN           who truly has the disease
  --tag-healthy VALUE       the status of the healthy, such as 0 or control
  --direction lower         if low values point to disease
  --methods Youden          both errors matter alike (the default)
  --methods MinValueSe      rule the disease out; the floor is --valueSe 0.95
  --methods MinValueSp      confirm it; the floor is --valueSp 0.95
  --cutoffs X ...           the accuracy of cutoffs that are already in use
  --categorical-cov COLUMN  a cutoff for each level, such as each sex
  --covariates COLUMN ...   a cutoff that moves with age or the like
  --time COLUMN             a time to an event, with --event and --horizon
  --pop-prev P              the prevalence where the test will be used
  --bootstrap               how far to trust the cutoff in new patients
  -o, --output OUT          a report (.html), a table (.docx), or .csv, .json
  --plot OUT                the ROC curve, as .png, .pdf or .svg
  --help-all                every flag and method

  optimalcutpoints --dataset pima --marker glu --status type \\
      --tag-healthy No --bootstrap --output report.html
"""
_DESCRIPTION = """\
Find the optimal cutoffs of a diagnostic marker and their accuracy, as R's
OptimalCutpoints does. Which cutoff is best depends on the purpose:

  both errors matter alike      --methods Youden
  rule the disease out          --methods MinValueSe --valueSe 0.95
  confirm the disease           --methods MinValueSp --valueSp 0.95
  a miss costs 3 false alarms   --methods MCT --CFN 3
  a cutoff is already in use    --cutoffs 40

A cutoff looks better in the data that chose it than it will in new patients.
--bootstrap shows by how much, and how far the cutoff itself could move.

examples:
  optimalcutpoints --dataset elas --marker elas --status status \\
      --tag-healthy 0 --methods Youden SpEqualSe --categorical-cov gender
  optimalcutpoints --dataset pima --marker glu bmi ped --status type \\
      --tag-healthy No --output table.docx --plot roc.pdf
  optimalcutpoints --dataset pima --marker glu --status type \\
      --tag-healthy No --model kernel --covariates age --at 25 55
  optimalcutpoints --dataset pbc --marker bili --time time --event status \\
      --tag-event 2 --tag-competing 1 --horizon 1825"""
# Options that the control's docstring describes in pairs; the others take its words.
_COST = "The cost of a false {}, for MCT, MaxSkill, --generalized-Youden and --weighted-Kappa."
_OWN_HELP = {
    "costs_ratio": "What a false positive costs over what a false negative does, each net of the "
    "right decision's cost, for CB and BinormalCB.",
    "CFP": _COST.format("positive"),
    "CFN": _COST.format("negative"),
    "costs_benefits_Youden": "Find Youden's optimum from the slope of the ROC curve.",
    "costs_benefits_Efficiency": "Find MaxEfficiency's optimum from the slope of the ROC curve.",
    "ci_PV": "The interval for predictive values; with --pop-prev, take one of the last three.",
    "valueDLR_Positive": "The target of ValueDLR.Positive.",
    "valueDLR_Negative": "The target of ValueDLR.Negative.",
    "Utest": "The utility of testing; a cost is negative.",
    **{f"value{m}": f"The floor of MinValue{m}, or the target of Value{m}." for m in MEASURES[:4]},
    **{f"range{m}": f"The range of Range{m}, ends included." for m in MEASURES[:2]},
    "UTP": "The utility of a true positive, for MaxExpectedUtility and MaxRelativeUtility.",
    "UTN": "That of a true negative.",
    "UFP": "That of a false positive.",
    "UFN": "That of a false negative.",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on ``argv``, or on the process's arguments, and return its exit status."""
    return run(_parser(), _prepare, argv)


def _prepare(arguments: argparse.Namespace, output_format: str) -> Callable[[Data], Outcome]:
    request = read_request(arguments, output_format)
    return (markers.prepare if request.is_table else _ANALYSES[request.kind])(request)


def _parser() -> Parser:
    parser = Parser("optimalcutpoints", _SHORT_HELP, _DESCRIPTION, "")
    flags.add_design_flags(add_data_flags(parser, several_markers=True))
    flags.add_analysis_flags(parser)
    flags.add_resampling_flags(parser)
    flags.add_model_flags(parser)
    flags.add_follow_up_flags(parser)
    flags.add_panel_flag(add_output_flags(parser, tables=True).add_argument)
    group = parser.add_argument_group("options of the methods and of the intervals")
    help_texts = described_parameters(CutpointsControl) | _OWN_HELP
    add_control_flags(group, CutpointsControl, help_texts, CHOICES)
    add_reading_flags(parser)
    parser.epilog = "\n".join([*_method_lines(parser), "", CLOSING_HELP])
    return parser


def _method_lines(parser: Parser) -> Iterator[str]:
    yield "methods (R has those without *):"
    for name, criterion in sorted(CRITERIA.items(), key=lambda item: item[0].lower()):
        yield textwrap.fill(
            parser.in_flags(criterion.description),
            79,
            initial_indent=f"  {name + '*' * (not criterion.in_r):<24}",
            subsequent_indent=" " * 26,
            break_on_hyphens=False,
        )
