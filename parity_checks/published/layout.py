"""Cells as text: a list with verdicts, or a grid in the layout of the source."""

from collections import Counter
from collections.abc import Iterable, Sequence

from parity_checks.published.table import Cell, Verdict

_MARKS = {
    Verdict.EDITED: "e",
    Verdict.WIDENED: "w",
    Verdict.PINNED: "p",
    Verdict.NOT_REPRODUCED: "n",
    Verdict.FAILS: "!",
}


def mark(cell: Cell) -> str:
    """Return the one character that stands for the verdict in a grid; a space if it agrees."""
    return _MARKS.get(cell.verdict, " ")


def legend(cells: Iterable[Cell]) -> str:
    verdicts = {cell.verdict for cell in cells}
    return "; ".join(f"{sign} {kind.value}" for kind, sign in _MARKS.items() if kind in verdicts)


def grid(header: Sequence[str], rows: Iterable[Sequence[str] | str]) -> str:
    """Align rows under a header. A row that is one string is a heading across the columns."""
    lines = [header, *rows]
    columns = zip(*(line for line in lines if not isinstance(line, str)), strict=True)
    widths = [max(map(len, column)) for column in columns]
    return "\n".join(
        line if isinstance(line, str) else " ".join(map(str.rjust, line, widths)).rstrip()
        for line in lines
    )


def listing(cells: Sequence[Cell]) -> str:
    """Give a line to each cell, and beneath them each reason once."""
    width = max(len(cell.label) for cell in cells)
    lines = [f"  {'':{width}} {'printed':>13} {'ours':>15}  verdict"]
    notes: dict[str, int] = {}
    for cell in cells:
        verdict = cell.verdict
        remark = verdict.value
        if cell.pinned and verdict is not Verdict.MONTE_CARLO:
            remark += f" to {cell.pinned}" if verdict is Verdict.PINNED else f" ({cell.pinned})"
        if allowance := (cell.monte_carlo or 0) + cell.widened * (verdict is not Verdict.AGREES):
            remark += f" (allowed {allowance:.2g})"
        if cell.reason and verdict not in (Verdict.AGREES, Verdict.MONTE_CARLO):
            remark += f" [{notes.setdefault(cell.reason, len(notes) + 1)}]"
        lines.append(f"  {cell.label:{width}} {cell.printed:>13} {cell.ours:15.9g}  {remark}")
    return "\n".join([*lines, *(f"  [{number}] {note}" for note, number in notes.items())])


def tally(cells: Iterable[Cell]) -> str:
    """Count the cells of each verdict that occurs."""
    counts = Counter(cell.verdict for cell in cells)
    return ", ".join(f"{kind.value}: {counts[kind]}" for kind in Verdict if counts[kind])
