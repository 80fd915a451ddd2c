"""The ``optimalcutpoints`` command: its flags and its help."""

import textwrap
from collections.abc import Callable, Iterator, Sequence

from optimalcutpoints_py.commands.cutpoints import prepare
from optimalcutpoints_py.commands.options import (
    CLOSING_HELP,
    CONFIDENCE_HELP,
    add_data_flags,
    add_output_flags,
    add_reading_flags,
)
from optimalcutpoints_py.commands.parser import (
    Parser,
    add_control_flags,
    described_parameters,
    number,
)
from optimalcutpoints_py.commands.request import N_RESAMPLES, TIES
from optimalcutpoints_py.commands.running import run
from optimalcutpoints_py.core.resampling import MAX_RESAMPLES
from optimalcutpoints_py.cutpoints.control import CHOICES, CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.cutpoints.measures import MEASURES

__all__ = ["main"]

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
  optimalcutpoints --dataset pima --marker glu --status type \\
      --tag-healthy No --ci-fit --bootstrap --output report.html"""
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
    return run(_parser(), prepare, argv)


def _parser() -> Parser:
    parser = Parser("optimalcutpoints", _DESCRIPTION, "")
    add_data_flags(parser)
    _add_analysis_flags(parser.add_argument_group("the analysis").add_argument)
    _add_bootstrap_flags(parser.add_argument_group("the bootstrap").add_argument)
    add_output_flags(parser).add_argument(
        "--which",
        metavar="PANEL",
        nargs="+",
        action="extend",
        help="What --plot draws: any of roc, proc (the predictive ROC curve) and criterion, also "
        "as R's 1, 2 and 3; or else bootstrap, or cutoffs. Default: roc proc.",
    )
    group = parser.add_argument_group("options of the methods and of the intervals")
    help_texts = described_parameters(CutpointsControl) | _OWN_HELP
    add_control_flags(group, CutpointsControl, help_texts, CHOICES)
    add_reading_flags(parser)
    parser.epilog = "\n".join([*_method_lines(parser), "", CLOSING_HELP])
    return parser


def _add_analysis_flags(add: Callable[..., object]) -> None:
    several = {"nargs": "+", "action": "extend"}
    add(
        "--methods",
        "--method",
        metavar="NAME",
        help="The criteria, from the list below. Default: Youden, unless --cutoffs is given.",
        **several,
    )
    add(
        "--cutoffs",
        "--cutoff",
        metavar="X",
        help="Give the accuracy, with textbook intervals, at your own cutoffs: numbers, LEVEL=X "
        "for each level, or all for every observed value.",
        **several,
    )
    add(
        "--pop-prev",
        metavar="P",
        help="The prevalence in the population, such as 0.1, or LEVEL=P for each level. Give it "
        "for a case-control study: predictive values and costs depend on it. Default: the "
        "sample's.",
        **several,
    )
    add("--ci-fit", action="store_true", default=None, help="Give each measure's interval.")
    add("--conf-level", "--confidence-level", metavar="P", type=number, help=CONFIDENCE_HELP)


def _add_bootstrap_flags(add: Callable[..., object]) -> None:
    add(
        "--bootstrap",
        "--n-resamples",
        metavar="N",
        nargs="?",
        const=N_RESAMPLES,
        type=number,
        help="Choose the cutoffs again in N resamples, for an interval around each and for its "
        f"accuracy in the subjects left out. Without N it is {N_RESAMPLES:,}; at most "
        f"{MAX_RESAMPLES:,}.",
    )
    add(
        "--rng",
        "--seed",
        metavar="N",
        type=number,
        help="The seed. Without it one is drawn, and the output states it.",
    )
    add(
        "--tie",
        choices=TIES,
        type=str.lower,
        help="Which of several tied optima a resample takes. Default: random.",
    )
    add("--n-jobs", metavar="N", type=number, help="Processes; -1 is one per core. Default: 1.")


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
