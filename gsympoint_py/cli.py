"""The ``gsympoint`` command: its flags and its analysis."""

import argparse
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from gsympoint_py.cli_report import story_of
from gsympoint_py.control import GsymControl, control_gsym_point
from gsympoint_py.fit import gsym_point
from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.figures import drawing
from optimalcutpoints_py.commands.options import (
    CLOSING_HELP,
    add_data_flags,
    add_output_flags,
    add_reading_flags,
    shared_options,
)
from optimalcutpoints_py.commands.outcome import Outcome, Section, Seed
from optimalcutpoints_py.commands.parser import (
    Parser,
    add_control_flags,
    control_from,
    defaults_of,
    described_parameters,
    given,
    names_among,
    number,
)
from optimalcutpoints_py.commands.running import run
from optimalcutpoints_py.commands.subjects import with_sizes
from optimalcutpoints_py.core.arguments import (
    check_choices,
    check_integer,
    check_number,
    check_probability,
)
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.figures import literal
from optimalcutpoints_py.core.resampling import MAX_RESAMPLES

__all__ = ["main"]

_METHODS = ("GPQ", "EL", "auto")
_DEFAULTS = defaults_of(gsym_point)
_OPTIONS = ("direction", "CFN", "CFP", "confidence_level")
_AXES = {"xlab": "1 - Specificity", "ylab": "Sensitivity"}  # in a report, as its tables name them
_SHORT_HELP = """\
Find the cutoff at which the two kinds of error balance, given their costs: the
Generalized Symmetry point, with intervals. FILE: CSV, Excel, SPSS, R, ...

  --marker COLUMN           the test's result
  --status COLUMN           who truly has the disease
  --tag-healthy VALUE       the status of the healthy, such as 0 or control
  --direction lower         if low values point to disease
  --CFN X, --CFP X          the costs of a false negative and a false positive
  --methods GPQ EL          by a normal model, or by none; default: what suits
  --categorical-cov COLUMN  a cutoff for each level, such as each sex
  --pop-prev P              the prevalence where the test will be used
  --corrected               the exact estimate, not where R's search ends
  --seed N                  R's own random numbers, for R's digits
  -o, --output OUT          a report (.html), or .csv, .json, .txt
  --plot OUT                the ROC curve, as .png, .pdf or .svg
  --help-all                every flag

  gsympoint --dataset melanoma --marker X --status group --tag-healthy 0 \\
      --CFN 2 --output report.html
"""
_DESCRIPTION = """\
Estimate the Generalized Symmetry point of a diagnostic marker, with confidence
intervals, as R's GsymPoint does. With equal costs it is the cutoff at which
sensitivity equals specificity. With --CFN 2, a missed disease costs as much as
two false alarms, and the cutoff moves until it is half as frequent.

examples:
  gsympoint --dataset melanoma --marker X --status group --tag-healthy 0 \\
      --methods GPQ --CFN 2 --seed 3
  gsympoint --dataset prostate --marker marker --status status \\
      --tag-healthy 0 --methods GPQ EL --output report.html"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on ``argv``, or on the process's arguments, and return its exit status."""
    return run(_parser(), _prepare, argv)


def _parser() -> Parser:
    parser = Parser("gsympoint", _SHORT_HELP, _DESCRIPTION, CLOSING_HELP)
    add_data_flags(parser, several_markers=False)
    _add_analysis_flags(parser.add_argument_group("the analysis").add_argument)
    _add_seed_flags(
        parser.add_argument_group(
            "random numbers",
            "Confidence limits vary a little from run to run. Without these flags a seed is\n"
            "drawn, and the output states it.",
        ).add_argument
    )
    add = add_output_flags(parser, tables=False).add_argument
    for name, what in (("xlab", "horizontal label"), ("ylab", "vertical label"), ("main", "title")):
        add(f"--{name}", metavar="TEXT", type=literal, help=f"The figure's {what}.")
    add(
        "--verbose",
        action="store_true",
        default=None,
        help="Say on standard error which method suits the data; the text format does anyway.",
    )
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="Show a bar on long runs. Default: if standard error is a terminal.",
    )
    group = parser.add_argument_group(
        "options of the methods",
        "Each bandwidth is a constant times a standard deviation times a power of the\n"
        f"group's size n. B and I can be at most {MAX_RESAMPLES:,}.",
    )
    help_texts = described_parameters(control_gsym_point) | {
        "corrected": "Give EL's exact minimum and the exact Box-Cox power, which do not depend on "
        "the marker's unit, rather than where R's search ends. Also keep --direction where R's "
        "GPQ reverses the rule after a Box-Cox transformation."
    }
    add_control_flags(group, GsymControl, help_texts, {"sample_kind": ("Rejection", "Rounding")})
    add_reading_flags(parser)
    return parser


def _add_analysis_flags(add: Callable[..., object]) -> None:
    add(
        "--methods",
        "--method",
        metavar="NAME",
        nargs="+",
        action="extend",
        help="GPQ assumes that the marker, or a Box-Cox power of it, is normal in both groups. "
        "EL assumes no distribution. Give either or both; auto, the default, takes GPQ where "
        "the Shapiro-Wilk test allows it.",
    )
    add("--CFN", metavar="X", type=number, help="The cost of a false negative. Default: 1.")
    add("--CFP", metavar="X", type=number, help="The cost of a false positive. Default: 1.")


def _add_seed_flags(add: Callable[..., object]) -> None:
    add(
        "--seed",
        metavar="N",
        nargs="?",
        type=number,
        const=True,
        help="Draw R's own random numbers, for the digits that R gives with seed = TRUE and "
        f"value.seed = N. Without N it is {_DEFAULTS['value_seed']}, as in R.",
    )
    add("--value-seed", metavar="N", type=number, help="The same as --seed N.")
    add("--rng", metavar="N", type=number, help="Seed NumPy's generator instead.")


def _seed(arguments: argparse.Namespace) -> Seed:
    if arguments.seed is None and arguments.value_seed is None:
        return Seed.of_numpy(arguments.rng)
    if arguments.rng is not None:
        raise InputError("Give --seed (R's random numbers) or --rng (NumPy's), not both.")
    values = {n for n in (arguments.seed, arguments.value_seed) if n is not None and n is not True}
    if len(values) > 1:
        raise InputError("--seed and --value-seed differ; give one of them.")
    value = values.pop() if values else _DEFAULTS["value_seed"]
    return Seed("R", check_integer("seed", value, 1 - 2**31, 2**31 - 1))


def _prepare(arguments: argparse.Namespace, output_format: str) -> Callable[[Data], Outcome]:
    methods = check_choices(
        "method", names_among(_METHODS, arguments.methods or ["auto"]), _METHODS
    )
    arguments.confidence_level = arguments.conf_level
    options = given(arguments, _OPTIONS) | shared_options(arguments)
    settings = {name: _DEFAULTS[name] for name in _OPTIONS} | options
    check_probability("confidence_level", settings["confidence_level"])
    for cost in ("CFN", "CFP"):
        check_number(cost, settings[cost], 0)
    seed = _seed(arguments)
    options |= {"rng": seed.value} if seed.generator == "NumPy" else _r_seed(seed)
    options |= control_from(arguments, GsymControl) | given(arguments, ("trace", "verbose"))
    progress = sys.stderr.isatty() if arguments.progress is None else arguments.progress
    labels = given(arguments, ("xlab", "ylab", "main"))

    def analyse(data: Data) -> Outcome:
        fit = gsym_point(
            list(methods), marker=data.marker, progress=progress, **data.arguments, **options
        )
        table, draw = fit.to_frame(), drawing(fit.plot, arguments.legend, **labels)
        return Outcome(
            data,
            {data.marker: fit.study},
            {"methods": methods, **settings, "control": asdict(fit.control)},
            [Section("results", fit.summary().text, table)],
            with_sizes(table, data, fit.study),
            draw,
            partial(story_of, fit, settings, drawing(fit.plot, arguments.legend, **_AXES | labels)),
            seed,
            last_columns=list(table.columns[list(table.columns).index("PPV") :]),
        )

    return analyse


def _r_seed(seed: Seed) -> dict[str, Any]:
    return {"seed": True, "value_seed": seed.value}
