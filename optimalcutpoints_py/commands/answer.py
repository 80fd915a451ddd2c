"""The opening of the report: the rules and their accuracy, in a clinician's words."""

import math
from collections.abc import Iterator, Sequence

from optimalcutpoints_py.commands.findings import (
    ADJUSTED_P,
    CUTOFF,
    HAZARD_RATIO,
    NAMES,
    Cell,
    Finding,
    decimal,
)
from optimalcutpoints_py.commands.outcome import Story
from optimalcutpoints_py.commands.page_parts import element, table
from optimalcutpoints_py.validation.wording import percent

_MOST_IN_FULL = 2  # more would push the doubts off the first page
_MOST_IN_BRIEF = 12
_MOST_CARDS = 200
_BRIEFLY = {NAMES["AUC"]: "AUC"}
_DISEASE = ("with the disease", "without it")


def opening(story: Story, is_event: bool) -> Iterator[str]:
    """State a rule or two in full, or more in brief."""
    yield element("p", story.lead)
    if _opens_in_full(story):
        yield from _cards(story, is_event)
        return
    findings = story.findings[:_MOST_IN_BRIEF]
    wanted = [NAMES["Se"], NAMES["Sp"], *[NAMES["AUC"]] * (story.paper_table is not None)]
    if not any(wanted[0] in one.cells for one in findings):
        wanted = [HAZARD_RATIO, ADJUSTED_P]
    shown = [name for name in wanted if any(name in one.cells for one in findings)]
    level = f"{percent(story.conf_level)} CI"
    heads = [Cell(_BRIEFLY.get(name, name), level * (name != ADJUSTED_P)) for name in shown]
    rows: list[list[Cell]] = []
    for basis in dict.fromkeys(one.basis for one in findings):
        rows.append([Cell(basis)])
        rows += [_in_brief(one, shown) for one in findings if one.basis == basis]
    yield table([Cell("Rule"), *heads], rows)
    if (rest := len(story.findings) - len(findings)) > 0:
        yield element("p", f"{rest:,} more follow{'s' * (rest == 1)} below.", "quiet")


def _in_brief(one: Finding, shown: Sequence[str]) -> list[Cell]:
    cells, remarks = one.cells, [one.place]
    if CUTOFF in cells:
        remarks.append(f"cutoff's interval {cells[CUTOFF].interval}")
    if ADJUSTED_P in cells and ADJUSTED_P not in shown:
        remarks.append(f"{ADJUSTED_P.lower()} {cells[ADJUSTED_P].value}")
    rule = Cell(one.rule, "; ".join(filter(None, remarks)))
    return [rule, *(cells.get(name, Cell("–")) for name in shown)]


def details(story: Story, is_event: bool) -> Iterator[str]:
    """State in full the rules that the opening gave in brief."""
    if not _opens_in_full(story) and story.paper_table is None:
        yield "<h2>Each rule in full</h2>"
        yield from _cards(story, is_event)


def _opens_in_full(story: Story) -> bool:
    return len(story.findings) <= _MOST_IN_FULL and story.paper_table is None


def _cards(story: Story, is_event: bool) -> Iterator[str]:
    findings = story.findings[:_MOST_CARDS]
    yield f'<div class="cards{" pairs" * (len(findings) > 1)}">'
    for one in findings:
        yield '<div class="card">'
        yield element("p", one.place, "quiet") + element("h3", one.rule)
        yield element("p", one.meaning or _meaning(one, is_event))
        if one.cells:
            yield _measures(one, story.conf_level)
        yield element("p", " ".join([one.basis, *one.notes]), "quiet") + "</div>"
    yield "</div>"
    if (rest := len(story.findings) - len(findings)) > 0:
        yield element("p", f"The CSV output has {rest:,} more.", "quiet")


def _meaning(one: Finding, is_event: bool) -> str:
    if "Se" not in one.row:
        return ""
    have, lack = ("who have the event by then", "who do not") if is_event else _DISEASE
    text = (
        f"Of 100 subjects {have}, about {100 * one.row['Se']:.0f} test positive. Of 100 {lack}, "
        f"about {100 * one.row['Sp']:.0f} test negative."
    )
    Se, Sp = (one.left_out.get(NAMES[key], math.nan) for key in ("Se", "Sp"))
    if math.isnan(Se + Sp):
        return text
    return f"{text} In new patients, expect about {100 * Se:.0f} and {100 * Sp:.0f}."


def _measures(one: Finding, conf_level: float) -> str:
    cells = sorted(one.cells.items(), key=lambda item: item[0] != CUTOFF)
    level = f"{percent(conf_level)} CI"
    if one.left_out:
        left_out = {name: decimal(value) for name, value in one.left_out.items()}
        rows = [[Cell(name), cell, Cell(left_out.get(name, ""))] for name, cell in cells]
        return table([Cell("Measure"), Cell("Estimate", level), Cell("Validated")], rows)
    rows = [
        [Cell(name), Cell(value), Cell(interval.replace(" ", "\u00a0") or "–")]
        for name, (value, interval) in cells
    ]
    return table([Cell("Measure"), Cell("Estimate"), Cell(level)], rows)
