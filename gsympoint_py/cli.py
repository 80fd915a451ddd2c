"""The ``gsympoint`` command: its flags, its analysis and the methods section of its report."""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import pandas as pd

from gsympoint_py.advice import advice, lambda_lines, pvalue_rows
from gsympoint_py.control import GsymControl, control_gsym_point
from gsympoint_py.fit import gsym_point
from gsympoint_py.result import GsymFit, GsymResult
from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.options import (
    CLOSING_HELP,
    CONFIDENCE_HELP,
    add_data_flags,
    add_output_flags,
    add_reading_flags,
)
from optimalcutpoints_py.commands.outcome import Outcome, Section, Seed, rule_sentence
from optimalcutpoints_py.commands.parser import (
    Parser,
    add_control_flags,
    control_from,
    defaults_of,
    described_parameters,
    flag_of,
    given,
    names_among,
    number,
)
from optimalcutpoints_py.commands.running import run
from optimalcutpoints_py.core.arguments import (
    check_choices,
    check_integer,
    check_number,
    check_probability,
)
from optimalcutpoints_py.core.display import Summary, html_report
from optimalcutpoints_py.core.errors import DataWarning, InputError, warn
from optimalcutpoints_py.core.figures import literal
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.resampling import MAX_RESAMPLES
from optimalcutpoints_py.validation.wording import percent

__all__ = ["main"]

_METHODS = ("GPQ", "EL", "auto")
_DEFAULTS = defaults_of(gsym_point)
_OPTIONS = ("direction", "CFN", "CFP", "confidence_level")
_OPTIONS_OF = {"GPQ": ("I",), "EL": ("B", "c_sampling", "c_F", "c_ELq", "c_R", "sample_kind")}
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
    parser = Parser("gsympoint", _DESCRIPTION, CLOSING_HELP)
    add_data_flags(parser)
    _add_analysis_flags(parser.add_argument_group("the analysis").add_argument)
    _add_seed_flags(
        parser.add_argument_group(
            "random numbers",
            "Confidence limits vary a little from run to run. Without these flags a seed is\n"
            "drawn, and the output states it.",
        ).add_argument
    )
    add = add_output_flags(parser).add_argument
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
        "corrected": "GPQ: keep --direction. Without this flag the rule is reversed, as in R and "
        "with a warning, if the healthy have the higher mean after a Box-Cox transformation."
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
    add("--confidence-level", "--conf-level", metavar="P", type=number, help=CONFIDENCE_HELP)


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


def _prepare(arguments: argparse.Namespace) -> Callable[[Data], Outcome]:
    methods = check_choices(
        "method", names_among(_METHODS, arguments.methods or ["auto"]), _METHODS
    )
    options = given(arguments, _OPTIONS)
    settings = {name: _DEFAULTS[name] for name in _OPTIONS} | options
    check_probability("confidence_level", settings["confidence_level"])
    for cost in ("CFN", "CFP"):
        check_number(cost, settings[cost], 0)
    seed = _seed(arguments)
    options |= {"rng": seed.value} if seed.generator == "NumPy" else _r_seed(seed)
    options |= control_from(arguments, GsymControl) | given(arguments, ("trace", "verbose"))
    progress = sys.stderr.isatty() if arguments.progress is None else arguments.progress
    labels = given(arguments, ("xlab", "ylab", "main", "legend"))

    def analyse(data: Data) -> Outcome:
        fit = gsym_point(
            list(methods), marker=data.marker, progress=progress, **data.arguments, **options
        )
        caption = (
            "The empirical ROC curve and the line y = 1 − ρx. Each estimate is marked on the "
            "line, and the band along it is its confidence interval."
        )
        _warn_of_idle_options(arguments, fit, seed)
        table, draw = fit.to_frame(), partial(fit.plot, **labels)
        return Outcome(
            f"Generalized Symmetry point of {data.marker}",
            data,
            fit.study,
            {"methods": methods, **settings, "control": asdict(fit.control)},
            [
                Section(
                    "results",
                    Summary(fit.summary().text, partial(_html, fit)),
                    table,
                    draw,
                    caption,
                )
            ],
            draw,
            table,
            list(_paragraphs(fit, settings)),
            seed,
        )

    return analyse


def _warn_of_idle_options(arguments: argparse.Namespace, fit: GsymFit, seed: Seed) -> None:
    used = _methods_used(fit)
    for method, names in _OPTIONS_OF.items():
        for name in given(arguments, names) if method not in used else ():
            warn(f"{flag_of(name)} had no effect: it is for {method}.", DataWarning)
    if arguments.sample_kind and "EL" in used and seed.generator != "R":
        warn("--sample-kind has no effect without --seed.", DataWarning)


def _methods_used(fit: GsymFit) -> set[str]:
    return {result.method for by_level in fit.values() for result in by_level.values()}


def _r_seed(seed: Seed) -> dict[str, Any]:
    return {"seed": True, "value_seed": seed.value}


def _html(fit: GsymFit) -> str:
    """Put the estimates first and name the groups, for a reader who does not know R's layout."""
    parts = []
    for level in fit.study.samples:
        results = [by_level[level] for by_level in fit.values()]
        first, covariate = results[0], fit.study.covariate_name
        rows = [[result.method, *_estimates(result)] for result in results]
        pvalues = pd.DataFrame(pvalue_rows(first), index=["healthy", "diseased"]).T
        blocks: list[str | pd.DataFrame] = [
            f"Estimates with {percent(fit.confidence_level)} intervals; AUC {first.AUC:.3f}.",
            pd.DataFrame(rows, columns=["method", "cutoff", "Specificity", "Sensitivity"]),
            " ".join([advice(first, fit.methods), *(f"{line}." for line in lambda_lines(first))]),
            pvalues.rename_axis(columns="Shapiro-Wilk p-values"),
        ]
        title = f"{covariate} = {level}" if covariate else "All subjects"
        parts.append(html_report(title, blocks))
    return "\n".join(parts)


def _estimates(result: GsymResult) -> list[str]:
    cutoff, *shares = result.optimal_result.table
    value, lower, upper = map(format_number, cutoff)
    return [
        f"{'≥' if result.direction == '<' else '≤'} {value} ({lower}, {upper})",
        *("{:.3f} ({:.3f}, {:.3f})".format(*share) for share in shares),
    ]


def _paragraphs(fit: GsymFit, settings: dict[str, Any]) -> Iterator[str]:
    results = [(level, result) for by_level in fit.values() for level, result in by_level.items()]
    used, control = _methods_used(fit), fit.control
    yield (
        f"{rule_sentence(settings['direction'], fit.study)} The cutoff is the Generalized Symmetry "
        "point, at which ρ (1 − specificity) = 1 − sensitivity (López-Ratón 2015). A false "
        f"positive cost {settings['CFP']:g} and a false negative {settings['CFN']:g}, so that "
        f"ρ = {results[0][1].rho:.4g}. It was estimated with {percent(fit.confidence_level)} "
        "confidence intervals by the methods of the R package GsymPoint (López-Ratón et al. "
        "2017), as implemented in optimalcutpoints-py."
    )
    yield (
        "Normality was tested in each group by the Shapiro-Wilk test at the 5% level. Where it "
        "was rejected and all values were above zero, the test was repeated after one Box-Cox "
        "transformation of both groups."
    ) + " GPQ was used where both groups passed, and EL elsewhere." * ("auto" in fit.methods)
    if "GPQ" in used:
        yield (
            "GPQ: generalized pivotal quantities (Weerahandi 1993; Lai et al. 2012), with "
            f"{control.I:,} replicates. They assume that the marker or its transformation is "
            "normal in both groups."
        )
    if "EL" in used:
        yield (
            "EL: smoothed empirical likelihood (Molanes-López and Letón 2011), with percentile "
            f"intervals from {control.B:,} resamples of a smoothed bootstrap (Efron 1979). The "
            f"bandwidths' constants were {control.c_sampling:g} for resampling, {control.c_F:g} "
            f"for the distributions, {control.c_ELq:g} for the likelihood and {control.c_R:g} for "
            "the ROC curve."
        )
    for level, result in results:
        if result.direction != settings["direction"]:
            yield (
                f"As in R, the rule of {result.method}{fit.study.describe(level)} was reversed "
                "after the transformation: the other side of its cutoff is positive."
            )
