"""The flags that only ``optimalcutpoints`` has. A flag that is not given is None."""

from collections.abc import Callable, Iterable
from typing import Any

from optimalcutpoints_py.commands.options import COLUMN, SEVERAL, TAG, clean_name
from optimalcutpoints_py.commands.parser import Parser, defaults_of, name_among, number
from optimalcutpoints_py.core.resampling import MAX_RESAMPLES
from optimalcutpoints_py.inputs.prediction import TIE_RULES
from optimalcutpoints_py.models.fit import ERRORS, MODELS
from optimalcutpoints_py.survival.horizon import CONTROLS
from optimalcutpoints_py.survival.logrank_fit import logrank_cutpoint
from optimalcutpoints_py.survival.logrank_result import PVALUES
from optimalcutpoints_py.validation.bootstrap import bootstrap_cutpoints

_N_RESAMPLES = defaults_of(bootstrap_cutpoints)["n_resamples"]
_LOGRANK = defaults_of(logrank_cutpoint)
_NUMBER: dict[str, Any] = {"metavar": "N", "type": number}


def _one_of(names: Iterable[str]) -> dict[str, Any]:
    return {"metavar": "NAME", "choices": list(names), "type": name_among(names)}


def add_design_flags(add: Callable[..., object]) -> None:
    """Add what a row stands for, and the order of a marker's grades."""
    add("--counts", help="In a frequency table, the number of subjects in each row.", **COLUMN)
    add("--weights", help="Sampling weights, as of a survey.", **COLUMN)
    add(
        "--grades",
        metavar="GRADE",
        type=clean_name,
        help="The values of a marker that is no number, from lowest to highest: neg trace large. "
        "An ordered factor of R or Parquet needs none.",
        **SEVERAL,
    )


def add_analysis_flags(parser: Parser) -> None:
    """Add the choice of the cutoffs."""
    add = parser.add_argument_group("the analysis").add_argument
    add(
        "--methods",
        "--method",
        metavar="NAME",
        help="The criteria, from the list below, or logrank with --time. Default: Youden, unless "
        "--cutoffs is given, or --time without --horizon.",
        **SEVERAL,
    )
    add(
        "--cutoffs",
        "--cutoff",
        metavar="X",
        help="Give the accuracy, with textbook intervals, at your own cutoffs: numbers or grades, "
        "LEVEL=X for each level, or all for every observed value.",
        **SEVERAL,
    )
    add(
        "--ci-fit",
        action="store_true",
        default=None,
        help="Give each measure's interval. A report and a table of markers always have them.",
    )


def add_resampling_flags(parser: Parser) -> None:
    """Add the bootstrap."""
    add = parser.add_argument_group("the bootstrap").add_argument
    add(
        "--bootstrap",
        "--n-resamples",
        nargs="?",
        const=_N_RESAMPLES,
        help="Choose the cutoffs again in N resamples, for an interval around each and for its "
        f"accuracy in the subjects left out. Without N it is {_N_RESAMPLES:,}; at most "
        f"{MAX_RESAMPLES:,}. For a model, N is the number of draws behind the intervals. The "
        f"log-rank cutoff has {_LOGRANK['n_resamples']:,} unless N is given, and N may be 0.",
        **_NUMBER,
    )
    add("--rng", "--seed", help="The seed. Without it one is drawn and stated.", **_NUMBER)
    add(
        "--tie",
        help="Which of several tied optima a resample takes: random (the default), sensitive or "
        "specific.",
        **_one_of(("random", *TIE_RULES)),
    )
    add("--n-jobs", help="Processes; -1 is one per core. Default: 1.", **_NUMBER)


def add_model_flags(parser: Parser) -> None:
    """Add the arguments of `model_cutpoints`."""
    add = parser.add_argument_group(
        "a fitted model", "Steadier cutoffs if the model fits, and cutoffs that move with age."
    ).add_argument
    add(
        "--model",
        help="box-cox (the default with --covariates): both groups are normal after one power of "
        "a positive marker. binormal: as they stand. kernel: any smooth shape.",
        **_one_of(MODELS),
    )
    add("--covariates", "--covariate", help="What each group's mean follows.", **COLUMN, **SEVERAL)
    add(
        "--factors",
        help="Those covariates whose numbers are codes of categories. Text is categorical anyway.",
        **COLUMN,
        **SEVERAL,
    )
    some: dict[str, Any] = {"nargs": "*", "action": "extend", **COLUMN}
    add("--spread", help="Let the spread follow these covariates too, or all.", **some)
    add("--spline", help="Fit a curve, not a line, for these covariates, or for all.", **some)
    add("--errors", help="normal, or empirical for the residuals' own law.", **_one_of(ERRORS))
    add(
        "--bandwidth",
        metavar="X",
        type=number,
        help="The kernels' width in the marker's unit, or the healthy's and the diseased's.",
        **SEVERAL,
    )
    add(
        "--at",
        metavar="COLUMN=VALUE",
        help="Give the cutoff at every combination of these values: age=25 55 sex=F. Default: "
        "each covariate's quartiles or levels.",
        **SEVERAL,
    )


def add_follow_up_flags(parser: Parser) -> None:
    """Add the arguments of `survival_cutpoints` and `logrank_cutpoint`."""
    add = parser.add_argument_group(
        "a time to an event",
        "With --horizon the cutoff predicts the event by then. Without it, it is the split\n"
        "with the largest log-rank statistic.",
    ).add_argument
    add("--time", help="The length of each follow-up. Durations count in days.", **COLUMN)
    add("--event", help="How it ended, in place of --status. 1 or TRUE is the event.", **COLUMN)
    add("--tag-event", help="The event, in any other coding. Repeat it for several.", **TAG)
    add("--tag-competing", help="An event that rules yours out, such as a transplant.", **TAG)
    add("--tag-censored", help="Censoring, if several values are left over.", **TAG)
    add("--horizon", metavar="T", type=number, help="The times, in that unit.", **SEVERAL)
    add(
        "--controls",
        help="non-cases (the default) counts those with a competing event as controls; "
        "event-free leaves them out.",
        **_one_of(CONTROLS),
    )
    add(
        "--pvalue",
        help=f"The log-rank p-value: {', '.join(PVALUES)}. Default: {_LOGRANK['pvalue']}.",
        **_one_of(PVALUES),
    )
    for name, extreme in (("minprop", "least"), ("maxprop", "greatest")):
        text = f"The {extreme} share of the subjects in the low group. Default: {_LOGRANK[name]}."
        add(f"--{name}", metavar="P", type=number, help=text)
    text = f"For --pvalue permutation. Default: {_LOGRANK['n_permutations']:,}."
    add("--n-permutations", help=text, **_NUMBER)


def add_panel_flag(add: Callable[..., object]) -> None:
    """Add the choice of what to draw."""
    add(
        "--which",
        metavar="PANEL",
        help="What --plot draws: any of roc, proc (the predictive ROC curve) and criterion, also "
        "as R's 1, 2 and 3, and pr, sesp, net-benefit and relative-utility; or else bootstrap, or "
        "cutoffs. Default: roc proc. A model has densities, roc, cutoff and auc; a horizon also "
        "has auc; the log-rank cutoff has statistic and survival.",
        **SEVERAL,
    )
