"""Refit Table 6.4's samples with mgcv, to trace why the cutoff of the risk differs. Needs R.

Run it as ``python -m parity_checks.published.simulation_mgcv``.
"""

import numpy as np

from gsympoint_py import GsymControl
from gsympoint_py.el.bootstrap import el_point
from gsympoint_py.simulation.gam_study import ScenarioCell
from gsympoint_py.simulation.measures import point_measures
from optimalcutpoints_py.gam.scenarios import SCENARIOS
from parity_checks.published.simulation import SEED
from parity_checks.r_session import run_r

_FIT = """
    suppressMessages(library(mgcv))
    y <- rep(0:1, each = length(x) / 2)
    as.numeric(fitted(suppressWarnings(gam(y ~ s(x, bs = basis), family = binomial))))
"""


def main() -> None:
    control = GsymControl()
    cell = ScenarioCell("c", 45, 45, "risk", control, {})
    true = SCENARIOS["c"].risk_point("Symmetry").cutoff
    for basis in ("ps", "tp"):
        cutoffs = []
        for trial in range(1000):
            risks = np.asarray(run_r(_FIT, x=np.concatenate(cell.sample(SEED, trial)), basis=basis))
            cutoffs.append(el_point(*np.split(risks, 2), 1.0, control)[0])
        measures = point_measures(np.array(cutoffs), true)
        print(f'bs = "{basis}":', *(f"{name} {value:.6f}" for name, value in measures.items()))


if __name__ == "__main__":
    main()
