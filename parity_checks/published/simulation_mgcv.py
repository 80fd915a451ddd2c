"""Refit chapter 6's samples with mgcv's default spline, to trace why the risk differs. Needs R.

Run it as ``python -m parity_checks.published.simulation_mgcv``, or add ``ps`` for our spline.
"""

import sys

import numpy as np

from gsympoint_py import GsymControl
from gsympoint_py.el.bootstrap import el_point
from gsympoint_py.simulation.gam_study import ScenarioCell, main_negative_interval
from gsympoint_py.simulation.measures import point_measures
from optimalcutpoints_py.gam.scenarios import SCENARIOS
from parity_checks.published.simulation_outcome import TRIALS
from parity_checks.published.simulation_rule import SEED
from parity_checks.r_session import run_r

_SETTINGS = (("a", 75, 75), ("b", 30, 60), ("c", 45, 45))
_FIT = """
    suppressMessages(library(mgcv))
    y <- rep(0:1, sizes)
    fit <- suppressWarnings(gam(y ~ s(x, bs = basis), family = binomial))
    plogis(as.numeric(predict(fit, data.frame(x = c(x, grid)))) - log(sizes[2] / sizes[1]))
"""


def _trial(cell: ScenarioCell, number: int, basis: str) -> tuple[float, float, float]:
    """Return the cutoff of the risk, and the lower and upper boundary."""
    x, sizes = np.concatenate(cell.sample(SEED, number)), np.array([cell.n0, cell.n1])
    grid = np.linspace(x.min(), x.max(), 1000)
    risks = np.asarray(run_r(_FIT, x=x, grid=grid, sizes=sizes, basis=basis))
    healthy, diseased, curve = np.split(risks, sizes.cumsum())
    cutoff = el_point(healthy, diseased, 1.0, cell.control)[0]
    edges = np.r_[-np.inf, (grid[1:] + grid[:-1]) / 2, np.inf]
    positive = edges[np.flatnonzero(np.diff(np.r_[0, curve >= cutoff, 0]))].reshape(-1, 2)
    return cutoff, *main_negative_interval(positive, x)


def main(basis: str = "tp") -> None:
    for model, n0, n1 in _SETTINGS:
        cell = ScenarioCell(model, n0, n1, "risk", GsymControl(), {})
        true = SCENARIOS[model].risk_point("Symmetry")
        cutoffs, lower, upper = np.array([_trial(cell, n, basis) for n in range(TRIALS)]).T
        found = {"cutoff": (cutoffs, true.cutoff), "upper": (upper, true.boundaries[-1])}
        if len(true.boundaries) == 2:
            found["lower"] = lower, true.boundaries[0]
        for name, (values, aim) in found.items():
            measures = point_measures(values[~np.isnan(values)], aim)
            figures = (f"{key} {measures[key]:.5f}" for key in ("MSE", "MSE_se", "bias", "bias_se"))
            print(f'{model} ({n0}, {n1}), bs = "{basis}", {name}:', *figures, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
