"""A rule and its accuracy as the report states them: one name and one precision for each."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.cutpoints.measures import MOST_TIES_SHOWN, OptimalCutoff, textbook_control
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.validation.replicates import Replicates
from optimalcutpoints_py.validation.wording import short

NAMES = {
    "Se": "Sensitivity",
    "Sp": "Specificity",
    "PPV": "Positive predictive value",
    "NPV": "Negative predictive value",
    "DLR_Positive": "Positive likelihood ratio",
    "DLR_Negative": "Negative likelihood ratio",
    "AUC": "Area under the ROC curve (AUC)",
}
CUTOFF = "Cutoff"
HAZARD_RATIO = "Corrected hazard ratio"
ADJUSTED_P = "Adjusted p-value"
DECIMALS = 3  # of every measure, as in the figures
DIGITS = 4  # of a marker's values, as in the figures; a cutoff gets more if its rule needs them
_SMALLEST_P = 0.001
_AREA = ("AUC", "AUC_ll", "AUC_ul")
_IN_A_SENTENCE = {key: name.lower() for key, name in NAMES.items() if key != "AUC"}
_SHORT_NAME = re.compile(r"(?<!\w)'[^']*'(?!\w)|\b(?:S[ep]|[PN]PV|DLR[._](?:Posi|Nega)tive)\b(?!:)")


class Cell(NamedTuple):
    """An estimate and any interval, as text."""

    value: str
    interval: str = ""


@dataclass(frozen=True)
class Finding:
    """One rule. Without a ``cutoff`` it says why there is none.

    Attributes
    ----------
    place : to whom it applies, if not to all.
    basis : why this cutoff.
    row : the measures under the frames' names, with ``_ll`` and ``_ul``.
    more : further estimates, by their names for a reader.
    left_out : the measures in the subjects that resamples left out.
    meaning : the rule's effect in plain words, where sensitivity and specificity do not give it.
    """

    rule: str
    place: str
    basis: str
    cutoff: float = math.nan
    row: Mapping[Any, Any] = field(default_factory=dict)
    more: Mapping[str, Cell] = field(default_factory=dict)
    left_out: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    meaning: str = ""
    marker: str = ""  # if there are several

    @property
    def cells(self) -> dict[str, Cell]:
        measures = {
            name: estimate(*(self.row.get(key + end, math.nan) for end in ("", "_ll", "_ul")))
            for key, name in NAMES.items()
            if key in self.row
        }
        return measures | dict(self.more)


def decimal(value: float) -> str:
    """Write a measure."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return "undefined" if math.isnan(value) else short([value], DECIMALS)[0]


def estimate(value: float, lower: float = math.nan, upper: float = math.nan) -> Cell:
    """Write a measure, and its interval if it has one."""
    has_limits = not (math.isnan(lower) or math.isnan(upper))
    return Cell(decimal(value), f"{decimal(lower)} to {decimal(upper)}" * has_limits)


def p_value(value: float) -> str:
    """Write a p-value as journals do."""
    return f"< {_SMALLEST_P}" if value < _SMALLEST_P else decimal(value)


def quantity(value: float) -> str:
    """Write a value in the marker's or a covariate's unit."""
    return format_number(value, DIGITS).replace("Inf", "∞").replace("NaN", "undefined")


def stated(writer: RuleWriter, cutoff: float, digits: int = DIGITS) -> str:
    """Write ``Positive if glu ≥ 128``."""
    rest = writer.condition(cutoff, digits).removeprefix(writer.marker_name)
    sign = {" >=": " ≥", " <=": " ≤"}.get(rest[:3], rest[:3])
    return f"Positive if {writer.marker_name}{sign}{rest[3:]}"


def cutoff_cell(writer: RuleWriter, cutoff: float, lower: float, upper: float) -> dict[str, Cell]:
    """Give the cutoff a row of its own if it has an interval."""
    if math.isnan(lower) or math.isnan(upper):
        return {}
    value, *limits = (writer.cutoff(each, DIGITS) for each in (cutoff, lower, upper))
    return {CUTOFF: Cell(value, " to ".join(limits).replace("Inf", "∞"))}


def findings_at(
    tables: OptimalCutoff,
    area: Iterable[float],
    writer: RuleWriter,
    place: str,
    basis: str,
    digits: int = DIGITS,
) -> Iterator[Finding]:
    """State the first few of some cutoffs. ``area`` is the AUC and its limits."""
    frame = tables.to_frame().head(MOST_TIES_SHOWN)
    rows = frame.assign(**dict(zip(_AREA, area, strict=True))).to_dict("records")
    rest = tables.cutoff.size - len(rows)
    for number, (cutoff, row) in enumerate(zip(tables.cutoff, rows, strict=False), 1):
        note = f"The CSV output has {rest:,} more cutoff{'s' * (rest > 1)}."
        notes = (note,) * (rest > 0 and number == len(rows))
        yield Finding(stated(writer, cutoff, digits), place, basis, cutoff, row, notes=notes)


def findings_of(
    optimum: Optimum,
    place: str,
    basis: str,
    conf_level: float,
    *,
    own_prevalence: bool = False,
    resampled: Replicates | None = None,
) -> Iterator[Finding]:
    """State an optimum with the textbook's intervals, or with the bootstrap's if there is one."""
    found, measures = optimum.optimal_cutoff, optimum.measures_acc
    area = measures.AUC.clip(0, 1)
    if not found.cutoff.size:
        yield Finding("No cutoff qualifies", place, basis, row=dict(zip(_AREA, area, strict=True)))
        return
    control = textbook_control(found.control, own_prevalence, limits=False)
    tables = replace(found, control=control, conf_level=conf_level)
    more = {}
    if optimum.pvalue is not None:
        more[ADJUSTED_P] = Cell(p_value(optimum.pvalue))
    if found.cutoff.size > 1:
        basis += f" One of {found.cutoff.size:,} cutoffs that do equally well."
    for one in findings_at(tables, area, measures.writer, place, basis):
        finding = replace(one, more=more)
        yield finding if resampled is None else _validated(finding, resampled, measures.writer)


def _validated(finding: Finding, resampled: Replicates, writer: RuleWriter) -> Finding:
    table = resampled.measures
    shown = [key for key in NAMES if key in table.index]
    limits = {f"{key}_{end}": table[end][key] for key in shown for end in ("ll", "ul")}
    notes = list(finding.notes)
    if withheld := resampled.no_interval:
        names = " or ".join(NAMES[key].lower() for key in shown if key in withheld)
        reason = spelt_out(next(iter(withheld.values())))
        subject = "the cutoff or its accuracy" if "cutoff" in withheld else names
        notes.append(f"No interval is valid for {subject}: {reason}.")
    if any(map(math.isinf, resampled.interval)):
        notes.append("The cutoff's interval is open: the best rule may give all the same result.")
    if math.isfinite(resampled.mean_cutoff):
        mean = writer.cutoff(resampled.mean_cutoff, DIGITS)
        notes.append(f"The resamples' cutoffs average {mean}.")
    return replace(
        finding,
        row={**finding.row, **limits},
        more={**cutoff_cell(writer, finding.cutoff, *resampled.interval), **finding.more},
        left_out={NAMES[key]: table["out_of_bag"][key] for key in shown},
        notes=tuple(notes),
    )


def spelt_out(text: str) -> str:
    """Replace the library's short names of measures in a sentence, but not a user's names."""
    text = _SHORT_NAME.sub(lambda one: _IN_A_SENTENCE.get(one[0].replace(".", "_"), one[0]), text)
    return text.replace(" an negative", " a negative")
