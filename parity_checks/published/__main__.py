"""Recompute published results and print ours beside the printed values."""

import argparse
import fnmatch
import os
import sys
import warnings
from collections.abc import Sequence

from optimalcutpoints_py import CutpointWarning
from optimalcutpoints_py.core.errors import InputError
from parity_checks.published.layout import legend, listing, mark, tally
from parity_checks.published.table import Cell, Run, SimulatedTable, Table, Verdict, all_tables

Tables = list[Table | SimulatedTable]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m parity_checks.published", description=__doc__)
    parser.add_argument(
        "tables",
        nargs="*",
        metavar="TABLE",
        help="such as 4.20, kang-1 or 'kang-*'; default: every table but the simulations",
    )
    parser.add_argument("--list", action="store_true", help="list the tables and stop")
    add = parser.add_argument_group("simulations").add_argument
    add("--trials", type=int, metavar="N", help="in each setting; default: as many as the source")
    add("--seed", type=int, default=Run.rng, help="default: %(default)s")
    add("--jobs", type=int, default=-1, metavar="N", help="processes; default: one for each core")
    add(
        "--checkpoint",
        metavar="DIRECTORY",
        default=os.environ.get("SIMULATION_CHECKPOINT"),
        help="keep finished trials there, to resume or to add trials later",
    )
    add("--quiet", action="store_true", help="show no progress")
    return parser


def _named(name: str, tables: Tables) -> Tables:
    """Match a key or a pattern; a bare number such as 4.20 is a table of the thesis."""
    return [t for t in tables if any(fnmatch.fnmatch(t.key, p) for p in (name, f"thesis-{name}"))]


def _run(table: SimulatedTable, options: argparse.Namespace) -> Run:
    trials = table.trials if options.trials is None else options.trials
    return Run(trials, options.seed, options.jobs, options.checkpoint, not options.quiet)


def _forecast(simulated: list[SimulatedTable], options: argparse.Namespace) -> str:
    from joblib import effective_n_jobs

    seconds = sum(table.seconds_per_trial * _run(table, options).trials for table in simulated)
    jobs = effective_n_jobs(options.jobs)
    value, unit = seconds / jobs, "seconds"
    for larger in ("minutes", "hours"):
        if value >= 120:
            value, unit = value / 60, larger
    resuming = (
        "less what the checkpoint holds"
        if options.checkpoint
        else "and --checkpoint DIRECTORY would let it resume"
    )
    return f"This takes about {value:.0f} {unit} with --jobs {jobs}, {resuming}."


def _show(table: Table | SimulatedTable, options: argparse.Namespace) -> list[Cell]:
    print(f"\n{table.key}: {table.title}", flush=True)
    if isinstance(table, Table):
        cells = list(table.cells())
        print(listing(cells))
    else:
        sheet = table.simulate(_run(table, options))
        cells = list(sheet.cells)
        print(sheet.layout)
        if marked := [cell for cell in cells if mark(cell) != " "]:
            print(f"\nMarked cells ({legend(marked)}):\n{listing(marked)}")
    print(f"  {tally(cells)}", flush=True)
    return cells


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    tables = all_tables()
    if options.list:
        for table in tables:
            print(
                f"{table.key:27} {table.title}{'' if isinstance(table, Table) else ' (on request)'}"
            )
        return 0
    if unknown := [name for name in options.tables if not _named(name, tables)]:
        parser.error(f"no table {', '.join(unknown)}; --list shows them all")
    named = {table.key: table for name in options.tables for table in _named(name, tables)}
    chosen = list(named.values()) or [table for table in tables if isinstance(table, Table)]
    simulated = [table for table in chosen if isinstance(table, SimulatedTable)]
    if options.trials is not None and not simulated:
        parser.error("--trials applies to simulations, and none is named; --list shows them")
    if options.trials is not None and options.trials < 2:
        parser.error("--trials must be at least 2")
    if options.jobs == 0:
        parser.error("--jobs must be a number of processes, or -1 for one on each core")
    if simulated and not options.quiet:
        print(_forecast(simulated, options), file=sys.stderr)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CutpointWarning)
            cells = [cell for table in chosen for cell in _show(table, options)]
    except InputError as error:
        parser.error(str(error))
    if len(chosen) > 1:
        print(f"\nIn all {len(chosen)} tables, {tally(cells)}")
    return int(any(cell.verdict is Verdict.FAILS for cell in cells))


if __name__ == "__main__":
    sys.exit(main())
