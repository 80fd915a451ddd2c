"""López-Ratón (2015): Tables 4.20 to 4.25, and the R sessions of section 5.2.5.

Where a printed number is not ours, GsymPoint's recorded output for the same call tells why, and
supplies the value that ours must match in its place.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from parity_checks.gsympoint.comparison import component
from parity_checks.gsympoint.thesis import PRINTED, SESSION, Printed
from parity_checks.published.table import Cell, Table, last_digit, matches
from parity_checks.recordings import load_recording

_NAMES = [
    f"{measure}{part}"
    for measure in ("cutoff", "specificity", "sensitivity")
    for part in ("", " lower", " upper")
]
_COPIED_ROW = ("4.25", "rho 0.25")

COPIED = "A misprint: the row repeats that of Table 4.24. GsymPoint gives our values."
SEEDED_ONCE = (
    "GsymPoint 1.1.2 does not print this either. It seeds each method and level afresh, as we do; "
    "seeded once for the whole call, it gives the printed value."
)
LAST_DIGIT = (
    "Rounding decides where R's search ends within about 2e-8 standard deviations of the marker, "
    "which is allowed here. GsymPoint 1.1.2 itself prints 23.1356400 for the cutoff of elastase."
)


def _r_values(row: Printed, name: str) -> dict[str, float]:
    """Return one number from each of the recorded ways of running the row's call."""
    values = {}
    for way, output in load_recording("gsympoint_thesis")[row.case.name].items():
        result: dict[str, Any] = output["results"][row.shown_method][row.level]
        if name in _NAMES:
            measure, part = divmod(_NAMES.index(name), 3)
            values[way] = result["optimal.result"][measure][part]
        else:
            values[way] = result[name][0]
    return values


def _cell(row: Printed, name: str, printed: str, ours: float) -> Cell:
    cell = partial(Cell, f"{row.label}, {name}", printed, ours)
    if matches(printed, ours):
        return cell()
    r = _r_values(row, name)
    is_searched = row.shown_method == "EL" and name.startswith("cutoff")
    # An EL cutoff's seventh decimal can depend on the processor.
    unit = max(last_digit(printed), 1e-6 * is_searched)
    pinned = str(Decimal(r["as_is"]).quantize(Decimal(f"{unit:.0e}")))
    if (row.source, row.label) == _COPIED_ROW:
        return cell(reason=COPIED, pinned=pinned)
    if "seeded_once" in r and matches(printed, r["seeded_once"]):
        return cell(reason=SEEDED_ONCE, pinned=pinned)
    if is_searched:
        return cell(reason=LAST_DIGIT, widened=2e-8 * row.case.table()["x"].std())
    return cell()


def _cells(source: str) -> Iterator[Cell]:
    for row in PRINTED:
        if row.source != source:
            continue
        result = row.case.fit()[row.shown_method][row.level]
        numbers = zip(_NAMES, row.numbers.split(), result.optimal_result.table.flat, strict=True)
        for name, printed, ours in numbers:
            if printed != "-":
                yield _cell(row, name, printed, ours)
        for name, printed in row.components.items():
            yield _cell(row, name, printed, component(result, name))


def _title(row: Printed) -> str:
    if row.source == SESSION:
        return f"López-Ratón, section {SESSION}: the seeded GsymPoint sessions"
    return (
        f"López-Ratón, Table {row.source}: the Generalized Symmetry point of {row.case.data} "
        f"by {row.shown_method}"
    )


TABLES = tuple(
    Table(f"thesis-{source}", _title(row), partial(_cells, source))
    for source, row in {row.source: row for row in PRINTED}.items()
)
