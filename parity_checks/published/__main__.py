"""Recompute published results and print ours beside the printed values."""

import argparse
import fnmatch
import sys
import warnings
from collections import Counter
from collections.abc import Sequence

from optimalcutpoints_py import CutpointWarning
from parity_checks.published.table import Cell, Table, all_tables


def _show(table: Table, cells: list[Cell]) -> None:
    print(f"\n{table.key}: {table.title}")
    width = max(len(cell.label) for cell in cells)
    notes = list(dict.fromkeys(c.explanation for c in cells if c.verdict == "explained"))
    print(f"  {'':{width}} {'printed':>13} {'ours':>15}  verdict")
    for cell in cells:
        remark = "" if cell.tolerance is None else f" (tolerance {cell.tolerance:.2g})"
        if cell.verdict == "explained":
            remark = f" [{notes.index(cell.explanation) + 1}]"
        print(
            f"  {cell.label:{width}} {cell.printed:>13} {cell.ours:15.9g}  {cell.verdict}{remark}"
        )
    for number, note in enumerate(notes, 1):
        print(f"  [{number}] {note}", flush=True)


def _named(name: str, tables: list[Table]) -> list[Table]:
    """Match a key or a pattern; a bare number such as 4.20 is a table of the thesis."""
    return [t for t in tables if any(fnmatch.fnmatch(t.key, p) for p in (name, f"thesis-{name}"))]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m parity_checks.published", description=__doc__)
    parser.add_argument(
        "tables",
        nargs="*",
        metavar="TABLE",
        help="such as 4.20, kang-1 or 'kang-*'; default: every table but the simulations",
    )
    parser.add_argument("--list", action="store_true", help="list the tables and stop")
    options = parser.parse_args(arguments)
    tables = all_tables()
    if options.list:
        for table in tables:
            print(f"{table.key:22} {table.title}{' (on request)' * table.on_request}")
        return 0
    if unknown := [name for name in options.tables if not _named(name, tables)]:
        parser.error(f"no table {', '.join(unknown)}; --list shows them all")
    chosen = [table for name in options.tables for table in _named(name, tables)]
    verdicts: Counter[str] = Counter()
    for table in chosen or [table for table in tables if not table.on_request]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CutpointWarning)
            cells = list(table.cells())
        _show(table, cells)
        verdicts.update(cell.verdict for cell in cells)
    print(
        f"\n{verdicts['agrees']} cells agree, {verdicts['explained']} differ for a stated reason, "
        f"{verdicts['DIFFERS']} differ unexplained."
    )
    return 1 if verdicts["DIFFERS"] else 0


if __name__ == "__main__":
    sys.exit(main())
