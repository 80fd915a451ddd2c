"""Run the settings of a simulation table of the thesis."""

from typing import Any

import pandas as pd

from gsympoint_py.simulation import simulate, simulate_gam
from parity_checks.published.simulation_printed import (
    ESTIMATOR_TABLES,
    ROW,
    SCENARIO_TABLES,
    printed_numbers,
)
from parity_checks.published.table import Run

_MEASURES = ("coverage", "width", "mean", "MSE", "bias", "standardised_bias")


def run_table(table: str, run: Run, **only: Any) -> pd.DataFrame:
    """Return our measures by `ROW`: of the whole table, or of ``only`` the given arguments."""
    rows = printed_numbers(table)
    pairs = rows[["n0", "n1"]].drop_duplicates()
    sizes: dict[str, Any] = {name: pairs[name].tolist() for name in pairs.columns}
    if table in ESTIMATOR_TABLES:
        arguments = sizes | {"rho": rows["rho"].unique()} | only | run.options
        ours = simulate(*ESTIMATOR_TABLES[table], **arguments).to_frame()
    else:
        ours = simulate_gam(SCENARIO_TABLES[table], **sizes | only | run.options).to_frame()
        ours = ours.rename(columns={"scale": "method"}).assign(rho=1.0)
    measures = [name for name in ours.columns if name.removesuffix("_se") in _MEASURES]
    return ours.assign(table=table)[[*ROW, "trials", *measures]]
