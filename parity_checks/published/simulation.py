"""Tables 4.2 to 4.19 and 6.2 to 6.4 of the thesis, whole and in its layout, on request."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from parity_checks.published.layout import grid, mark
from parity_checks.published.monte_carlo import few_trials_caution
from parity_checks.published.simulation_grid import run_table
from parity_checks.published.simulation_printed import (
    ESTIMATOR_TABLES,
    ROW,
    SCENARIO_TABLES,
    printed_numbers,
    their_trials,
)
from parity_checks.published.simulation_rule import LIMIT
from parity_checks.published.simulation_verdicts import Number, judge
from parity_checks.published.table import ILLEGIBLE, Run, Sheet, SimulatedTable, Verdict

_HEADINGS = {"coverage": "cover", "bias": "Bias", "standardised_bias": "SBias", "mean": "Mean"}


def _block(rows: pd.DataFrame) -> str:
    """Lay out one parameter: a column for each measure, and our line beneath each printed one."""
    has_rho = rows["table"].iloc[0] in ESTIMATOR_TABLES
    settings = rows.groupby(["n0", "n1", "rho"], sort=False)
    first = next(iter(settings))[1]
    heads = [_HEADINGS.get(measure, measure) for measure in first["measure"]]
    units = [power if power == ILLEGIBLE else f"x1e{power}" for power in first["power"]]
    lines = [["(n0, n1)", "rho" * has_rho, "", *(f"{head} " for head in heads)]]
    lines.append(["", "", "", *(f"{unit} ".replace("x1e0", "") for unit in units)])
    for (n0, n1, rho), line in settings:
        printed = (f"{digits} " for digits in line["digits"])
        lines.append([f"({n0}, {n1})", f"{rho:g}" * has_rho, "printed", *printed])
        lines.append(["", "", "ours", *map(_scaled, line["cell"], line["power"])])
    return grid(["", "", "", *(f"{method} " for method in first["method"])], lines)


def _scaled(cell: Number, power: str) -> str:
    if power == ILLEGIBLE:
        return f"{cell.ours:.4g} "
    decimals = 2 if cell.place[-1] == "coverage" else 4
    return f"{cell.ours / 10 ** int(power):.{decimals}f}{mark(cell)}"


def lay_out(table: str, cells: Sequence[Number], trials: int, seed: int) -> Sheet:
    found = pd.DataFrame([(*cell.place, cell) for cell in cells], columns=[*ROW, "measure", "cell"])
    rows = printed_numbers(table).merge(found)
    by = ["parameter"] if table in ESTIMATOR_TABLES else ["method", "parameter"]
    lines = [f"\n{key[-1]}\n{_block(block)}" for key, block in rows.groupby(by, sort=False)]
    lines.append(f"\n{trials:,} trials a setting, seed {seed}.")
    if (fewest := min(cell.trials for cell in cells)) < trials:
        lines.append(f"Trials with no estimate are left out; a row keeps {fewest:,} or more.")
    if z := [cell.z for cell in cells if cell.verdict is Verdict.MONTE_CARLO]:
        lines.append(
            f"A cell agrees within {LIMIT} standard errors. The {len(z):,} that do have a root "
            f"mean square of {np.sqrt(np.mean(np.square(z))):.2f} (chance gives about 1)."
        )
    return Sheet(cells, "\n".join([*lines, *few_trials_caution(cells, trials)]))


def _whole(table: str, run: Run) -> Sheet:
    return lay_out(table, judge(table, run_table(table, run)), run.trials, run.rng)


_TITLES = {
    **{table: f"model {model}, AUC {auc}" for table, (model, auc) in ESTIMATOR_TABLES.items()},
    **{table: f"non-monotone model {model}" for table, model in SCENARIO_TABLES.items()},
}
TABLES = [
    SimulatedTable(
        f"thesis-{table}",
        f"Simulation under {title}",
        partial(_whole, table),
        their_trials(table),
        seconds_per_trial=0.9 if table in ESTIMATOR_TABLES else 0.18,
    )
    for table, title in _TITLES.items()
]
