"""Report the recorded run of the thesis's whole simulation grid, or record it afresh."""

import argparse
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

from optimalcutpoints_py import CutpointWarning
from parity_checks.published.layout import listing, tally
from parity_checks.published.simulation import lay_out
from parity_checks.published.simulation_grid import run_table
from parity_checks.published.simulation_printed import ESTIMATOR_TABLES, TABLE_NAMES
from parity_checks.published.simulation_rule import LIMIT, SECOND_SEED, SECOND_TRIALS, SEED
from parity_checks.published.simulation_verdicts import WRONG_ROWS, Number, judge
from parity_checks.published.table import Run, Verdict

TRIALS = 400
_DIRECTORY = Path(__file__).parent / "outcome"
_BOUNDS = (1, 2, 3, 4, LIMIT)


def recorded_tables() -> list[str]:
    return [table for table in TABLE_NAMES if (_DIRECTORY / f"{table}.csv").exists()]


def recorded(table: str, seed: int = SEED) -> pd.DataFrame:
    """Return what `run_table` gave: every row for `SEED`, and the outliers' for `SECOND_SEED`."""
    rows = pd.read_csv(_DIRECTORY / f"{table}.csv", dtype={"table": str, "rho": float})
    return rows[rows["seed"] == seed].drop(columns="seed")


def needing_a_second_run(cells: Iterable[Number]) -> list[Number]:
    unmatched = (c for c in cells if c.verdict in (Verdict.NOT_REPRODUCED, Verdict.FAILS))
    return [cell for cell in unmatched if cell.reason not in WRONG_ROWS.values()]


def record(table: str, jobs: int, checkpoint: str | None) -> None:
    first = run_table(table, Run(TRIALS, SEED, jobs, checkpoint, progress=True))
    rhos: dict[tuple[int, int, str], set[float]] = {}
    for cell in needing_a_second_run(judge(table, first)):
        _, n0, n1, rho, method, *_ = cell.place
        # Chapter 6's two scales always run together.
        rhos.setdefault((n0, n1, method if table in ESTIMATOR_TABLES else ""), set()).add(rho)
    runs, again = [first.assign(seed=SEED)], Run(SECOND_TRIALS, SECOND_SEED, jobs, checkpoint, True)
    for (n0, n1, method), chosen in rhos.items():
        only = {"rho": sorted(chosen), "methods": method} if method else {}
        runs.append(run_table(table, again, n0=n0, n1=n1, **only).assign(seed=SECOND_SEED))
    pd.concat(runs).to_csv(_DIRECTORY / f"{table}.csv", index=False, float_format="%.5g")


def _markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def by_table(cells: dict[str, list[Number]]) -> str:
    """Count each table's verdicts, beside the spread of the differences that agree."""
    kinds = (Verdict.MONTE_CARLO, Verdict.PINNED, Verdict.NOT_REPRODUCED, Verdict.FAILS)
    kinds_shown = (*kinds, Verdict.ILLEGIBLE)
    rows = []
    for name, found in (*cells.items(), ("all", [c for part in cells.values() for c in part])):
        counts = Counter(cell.verdict for cell in found)
        z = np.array([cell.z for cell in found if cell.verdict is Verdict.MONTE_CARLO])
        shown = (f"{counts[kind]:,}" for kind in kinds_shown)
        rows.append([name, *shown, f"{z.mean():+.2f}", f"{z.std():.2f}"])
    header = ("agree", "misprinted", "not reproduced", "fail", "illegible", "mean z", "SD of z")
    return _markdown(("table", *header), rows)


def by_measure(cells: dict[str, list[Number]]) -> str:
    """Give the distribution of z for all legible numbers, outliers included."""
    groups: dict[str, list[float]] = {}
    for table, found in cells.items():
        for cell in found:
            *_, method, _, measure = cell.place
            name = f"{method} {measure}" if table in ESTIMATOR_TABLES else f"chapter 6, {method}"
            if cell.verdict is not Verdict.ILLEGIBLE:
                groups.setdefault(name.replace("_", " "), []).append(cell.z)
    groups["all"] = [z for group in groups.values() for z in group]
    rows = [
        [name, f"{len(z):,}", f"{np.median(z):+.2f}"]
        + [f"{100 * np.mean(np.abs(z) > bound):.2f}" for bound in _BOUNDS]
        for name, z in groups.items()
    ]
    rows.append(["standard normal", "", "0", *(f"{200 * ndtr(-b):.2f}" for b in _BOUNDS)])
    return _markdown(("numbers", "count", "median z", *(f"% beyond {b}" for b in _BOUNDS)), rows)


def _outliers(table: str, cells: list[Number]) -> str:
    lines = [f"\nTable {table}, {tally(cells)}"]
    if outliers := [cell for cell in cells if abs(cell.z) > LIMIT]:
        lines.append(listing(outliers))
    second = {cell.place: cell for cell in judge(table, recorded(table, SECOND_SEED))}
    for cell in needing_a_second_run(cells):
        again = second[cell.place]
        lines.append(f"  {cell.label}; in the second run {again.ours:.5g}, z {again.z:.1f}")
    return "\n".join(lines)


def main(arguments: Sequence[str] | None = None) -> None:
    prog = "python -m parity_checks.published.simulation_outcome"
    parser = argparse.ArgumentParser(prog=prog, description=__doc__)
    add = parser.add_argument
    add(
        "tables", nargs="*", metavar="TABLE", help="such as 4.3: show it whole; default: sum up all"
    )
    add("--outliers", action="store_true", help="list each outlier, its cause and its second run")
    add("--record", action="store_true", help="simulate again, and overwrite the record")
    add("--jobs", type=int, default=-1, metavar="N", help="processes; default: one for each core")
    add("--checkpoint", metavar="DIRECTORY", help="keep finished trials there, to resume")
    options = parser.parse_args(arguments)
    known = TABLE_NAMES if options.record else recorded_tables()
    if unknown := [table for table in options.tables if table not in known]:
        parser.error(f"no table {', '.join(unknown)}; choose from {', '.join(known)}")
    tables = options.tables or known
    if options.record:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CutpointWarning)
            for table in tables:
                record(table, options.jobs, options.checkpoint)
    cells = {table: judge(table, recorded(table)) for table in tables}
    for table, found in cells.items():
        if options.outliers:
            print(_outliers(table, found))
        elif options.tables and not options.record:
            print(f"\nTable {table}\n{lay_out(table, found, TRIALS, SEED).layout}")
    print(f"\n{by_table(cells)}\n\n{by_measure(cells)}")


if __name__ == "__main__":
    main()
