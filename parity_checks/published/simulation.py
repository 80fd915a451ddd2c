"""One full cell of each of Tables 4.2 to 4.19 and 6.2 to 6.4 of the thesis, on request."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from gsympoint_py.simulation import Simulation, simulate, simulate_gam
from gsympoint_py.simulation.measures import point_measures
from parity_checks.published.layout import listing
from parity_checks.published.simulation_printed import SECTION_4_4, SECTION_6_3
from parity_checks.published.table import Cell, Run, Sheet, SimulatedTable

SEED = 2015
# In standard errors of the difference. Of some 600 numbers, chance alone takes 0.3 beyond it.
LIMIT = 3.5
_PARAMETERS = {"c": "cutoff", "p": "Specificity", "q": "Sensitivity"}
_POINT_MEASURES = ("MSE", "bias", "standardised_bias")
_NO_LOWER_BOUNDARY = (
    "In 6% of trials the fitted risk has no lower boundary, and then the upper one is low. We keep "
    "them; the thesis does not say what it did. The last rows leave them out, and agree."
)
_NOT_REPRODUCED = (
    "Not reproduced. On the same samples mgcv's P-spline gives our value. Its default thin plate "
    "spline closes the gap in the bias, but only a third of that in the MSE."
)
# The replacements come from mgcv's fits: see simulation_mgcv.py.
_EXPLAINED: dict[str, tuple[str, ...]] = {
    "6.3 risk upper_boundary mean": (_NO_LOWER_BOUNDARY,),
    "6.3 risk upper_boundary bias": (_NO_LOWER_BOUNDARY,),
    "6.3 risk upper_boundary standardised_bias": (_NO_LOWER_BOUNDARY,),
    "6.4 risk cutoff MSE": (_NOT_REPRODUCED, "0.005070"),
    "6.4 risk cutoff bias": (_NOT_REPRODUCED, "-0.040669"),
}


def _compare(table: str, label: str, row: Any, measure: str, printed: str, power: str) -> Cell:
    """The thesis ran as many trials as we do, so its number has the same standard error."""
    error = row["bias_se" if measure == "mean" else f"{measure}_se"]
    label = f"{label} {measure}"
    reason, *pinned = _EXPLAINED.get(f"{table} {label}", ("",))
    return Cell(
        label,
        str(Decimal(printed).scaleb(int(power))),
        row[measure],
        monte_carlo=LIMIT * math.sqrt(2) * error,
        reason=reason,
        pinned=pinned[0] if pinned else None,
        not_reproduced=bool(reason),
    )


def _estimator_cells(table: str, model: str, auc: float, rho: float, run: Run) -> Iterator[Cell]:
    study = simulate(model, auc, 30, 30, rho, **run.options)
    ours = study.to_frame().set_index(["method", "parameter"]).to_dict("index")
    for name, line in SECTION_4_4[table, model, auc, rho].items():
        *blocks, powers = (block.split() for block in line.split("|"))
        for method, numbers in zip(("GPQ", "EL"), blocks, strict=True):
            measures = ("coverage", "width", *_POINT_MEASURES)
            for column in zip(measures, numbers, ["-2", *powers], strict=True):
                yield _compare(table, f"{method} {name}", ours[method, _PARAMETERS[name]], *column)


def _scenario_cells(table: str, model: str, run: Run) -> Iterator[Cell]:
    study = simulate_gam(model, 45, 45, **run.options)
    ours = study.to_frame().set_index(["scale", "parameter"]).to_dict("index")
    printed = dict(SECTION_6_3[table, model])
    if model == "b":
        key = ("risk", "upper_boundary of a pair")
        ours[key], printed[key] = _upper_of_pairs(study), printed["risk", "upper_boundary"]
    for key, line in printed.items():
        numbers, powers = (block.split() for block in line.split("|"))
        for column in zip(("mean", *_POINT_MEASURES), numbers, ["0", *powers], strict=True):
            yield _compare(table, " ".join(key), ours[key], *column)


def _upper_of_pairs(study: Simulation) -> dict[str, float]:
    """Measure the upper boundary in just those trials that have both boundaries."""
    trials = study.estimates().query("scale == 'risk'")
    pairs = trials.pivot(index="trial", columns="parameter", values="estimate").dropna()
    true = trials.query("parameter == 'upper_boundary'")["true"].iloc[0]
    return point_measures(pairs["upper_boundary"].to_numpy(), true)


def _sheet(cells: Callable[[Run], Iterator[Cell]], run: Run) -> Sheet:
    found = list(cells(run))
    return Sheet(found, listing(found))


TABLES = [
    *(
        SimulatedTable(
            f"thesis-{table}",
            f"Model {model}, AUC {auc}, rho {rho}, 30 + 30 subjects, 2,000 trials",
            partial(_sheet, partial(_estimator_cells, table, model, auc, rho)),
            trials=2000,
            seconds_per_trial=0.04,
        )
        for table, model, auc, rho in SECTION_4_4
    ),
    *(
        SimulatedTable(
            f"thesis-{table}",
            f"Chapter 6's model {model}, 45 + 45 subjects, 1,000 trials",
            partial(_sheet, partial(_scenario_cells, table, model)),
            trials=1000,
            seconds_per_trial=0.015,
        )
        for table, model in SECTION_6_3
    ),
]
