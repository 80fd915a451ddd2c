"""Coolen-Maturi: the simulations of Tables 5 to 8."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from optimalcutpoints_py import npi
from optimalcutpoints_py.core.types import FloatArray
from parity_checks.published.layout import grid
from parity_checks.published.monte_carlo import (
    Setting,
    mean_cell,
    printed_rows,
    run_settings,
    sheet,
)
from parity_checks.published.npi_detection import BOUNDS
from parity_checks.published.table import Run, Sheet, SimulatedTable

THEIR_TRIALS = 1000
# The model, and whether the markers have limits of detection.
SIMULATIONS = {5: ("normal", False), 6: ("normal", True), 7: ("gamma", False), 8: ("gamma", True)}
COLUMNS = tuple(f"{bound} {measure}" for bound in BOUNDS for measure in ("weight", "AUC"))
# By AUC: the mean of a diseased normal marker, and the scale of a healthy gamma one.
NORMAL_MEANS = {0.6: 0.358, 0.7: 0.742, 0.8: 1.190, 0.9: 1.812}
GAMMA_SCALES = {0.6: 0.667, 0.7: 0.429, 0.8: 0.250, 0.9: 0.111}
REPEATED = "Table 8 prints the same ten rows with rho = 0 for n = 50 and for n = 100."
OUT_OF_LINE = (
    "Perhaps a misprint: of the block's ten lower AUCs, only this one is below that for n = 50. "
    "Nothing in the paper pins it."
)
NEAR_ONE = "The mean weight rounds to 1.000 whichever of the tied weights is taken."
ODD_CELLS = {
    (6, "n 100, rho 0, AUCs (0.8, 0.6): lower AUC"): OUT_OF_LINE,
    **{(5, f"n 100, rho 0.75, AUCs (0.9, 0.7): {bound} weight"): NEAR_ONE for bound in BOUNDS},
}


class Design(NamedTuple):
    """The subjects in each group, and the two markers' correlation and AUCs."""

    size: int
    correlation: float
    aucs: tuple[float, float]


def _draw(model: str, design: Design, rng: np.random.Generator) -> FloatArray:
    """Return the healthy subjects' markers, then the diseased subjects'."""
    covariance = [[1, design.correlation], [design.correlation, 1]]
    markers = rng.multivariate_normal([0, 0], covariance, 2 * design.size, method="cholesky")
    if model == "normal":
        markers[design.size :] += [NORMAL_MEANS[auc] for auc in design.aucs]
    else:
        # Gamma markers of shape 1 are exponential, here joined by a Gaussian copula.
        markers = -log_ndtr(-markers)
        markers[: design.size] *= [GAMMA_SCALES[auc] for auc in design.aucs]
    return markers


def _trial(table: int, design: Design, rng: np.random.Generator, _: int) -> FloatArray:
    model, is_limited = SIMULATIONS[table]
    markers, status = _draw(model, design, rng), np.repeat([0, 1], design.size)
    limits = np.quantile(markers, [0.1, 0.9], axis=0).T if is_limited else None
    # The printed weights are those of the markers as drawn; standardising shifts them.
    fit = npi.max_auc(markers, status, 0, limits=limits, normalize="none", step=0.01)
    optima = fit.alternatives
    return np.array([optima.at[f"best {b}", column] for b in BOUNDS for column in ("coef X1", b)])


def _whole(table: int, run: Run) -> Sheet:
    printed = {
        Design(int(row["n"]), float(row["rho"]), (float(row["AUC_x"]), float(row["AUC_y"]))): row
        for row in printed_rows("coolen_maturi", table)
    }
    settings = [
        Setting({"coolen-maturi": table, "design": design}, COLUMNS, partial(_trial, table, design))
        for design in printed
    ]
    values = run_settings(settings, run)
    cells = []
    lines: list[list[str] | str] = []
    for (design, row), ours in zip(printed.items(), values, strict=True):
        block = f"n {design.size}, rho {design.correlation:g}"
        line = [
            mean_cell(f"{block}, AUCs {design.aucs}: {name}", row[name], column, THEIR_TRIALS)
            for name, column in zip(COLUMNS, ours.T, strict=True)
        ]
        if (table, design.size, design.correlation) == (8, 50, 0):
            line = [replace(cell, reason=REPEATED, not_reproduced=True) for cell in line]
        line = [
            replace(cell, reason=reason, not_reproduced=True)
            if (reason := ODD_CELLS.get((table, cell.label)))
            else cell
            for cell in line
        ]
        cells += line
        if block not in lines:
            lines.append(block)
        lines.append([row["AUC_x"], row["AUC_y"], *(t for c in line for t in c.beside_printed())])
    header = ["AUC_x", "AUC_y", *(text for name in COLUMNS for text in (name, "ours "))]
    return sheet(cells, grid(header, lines), values, run)


TABLES = [
    SimulatedTable(
        f"coolen-maturi-{table}",
        f"NPI combinations, {model} markers {'with' if is_limited else 'without'} limits",
        partial(_whole, table),
        THEIR_TRIALS,
        seconds_per_trial=0.5,
    )
    for table, (model, is_limited) in SIMULATIONS.items()
]
