"""Coolen-Maturi: combinations of markers under limits of detection.

Tables 2 to 4 need data that the project does not ship; docs/npi.md gives their outcome.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from optimalcutpoints_py import load_dataset, npi
from optimalcutpoints_py.core.types import FloatArray
from parity_checks.published.table import Cell, Table

MARKERS = ["ca199", "ca125"]
BOUNDS = ("empirical", "lower", "upper")  # the paper's order
SCENARIOS: dict[str, list[tuple[float, float] | None]] = {
    "A": [None, None],
    "B": [(4.5, 5000), (6, 100)],
    "C": [(11, 5000), (6, 80)],
}
ALONE = {
    "A": ("0.8614 0.8347 0.8664", "0.7056 0.6830 0.7158"),
    "B": ("0.8755 0.8328 0.8688", "0.6931 0.6809 0.7175"),
    "C": ("0.8696 0.8068 0.9024", "0.6936 0.6792 0.7198"),
}
# For each bound, the weight of ca125 and the AUC. The first weight is 1, or 1 less the second.
COMBINED = {
    ("A", "pepe-thompson"): ("0.39 0.8937", "0.39 0.8669", "0.39 0.8969"),
    ("A", "simplex"): ("0.280 0.8937", "0.280 0.8669", "0.280 0.8969"),
    ("B", "pepe-thompson"): ("0.39 0.8939", "0.42 0.7494", "0.42 0.9216"),
    ("B", "simplex"): ("0.276 0.8939", "0.295 0.7496", "0.295 0.9218"),
    ("C", "pepe-thompson"): ("0.39 0.9069", "0.07 0.6796", "0.48 0.9704"),
    ("C", "simplex"): ("0.276 0.9069", "0.069 0.6813", "0.325 0.9704"),
}


def _pancreas() -> Iterator[Cell]:
    data = load_dataset("pancreas")
    for scenario, limits in SCENARIOS.items():
        for marker, pair, row in zip(MARKERS, limits, ALONE[scenario], strict=True):
            fit = npi.auc(data[marker][data.status == 0], data[marker][data.status == 1], pair)
            for bound, printed in zip(BOUNDS, row.split(), strict=True):
                yield Cell(f"{scenario} {marker} {bound} AUC", printed, getattr(fit, bound))
        for search in ("pepe-thompson", "simplex"):
            optima = npi.max_auc(
                MARKERS, "status", 0, data, limits=limits, log=True, search=search
            ).alternatives
            for bound, row in zip(BOUNDS, COMBINED[scenario, search], strict=True):
                (weight, area), ours = row.split(), optima.loc[f"best {bound}"].to_dict()
                yield Cell(f"{scenario} {search} {bound} weight", weight, ours["coef ca125"])
                yield Cell(f"{scenario} {search} {bound} AUC", area, ours[bound])


class Design(NamedTuple):
    """The subjects in each group, and the two markers' correlation and AUCs."""

    size: int
    correlation: float
    aucs: tuple[float, float]


class Simulation(NamedTuple):
    model: str
    is_limited: bool
    printed: dict[Design, str]  # for each bound, the mean first weight and the mean AUC


CORRELATED, UNEQUAL = Design(50, 0.5, (0.8, 0.7)), Design(50, 0, (0.9, 0.6))
SIMULATIONS = {
    5: Simulation(
        "normal",
        False,
        {
            CORRELATED: "0.818 0.808 0.820 0.776 0.820 0.815",
            UNEQUAL: "0.837 0.908 0.837 0.872 0.837 0.911",
        },
    ),
    6: Simulation(
        "normal",
        True,
        {
            CORRELATED: "0.802 0.740 0.633 0.628 0.801 0.863",
            UNEQUAL: "0.825 0.865 0.575 0.646 0.835 0.942",
        },
    ),
    7: Simulation(
        "gamma",
        False,
        {
            CORRELATED: "0.814 0.815 0.815 0.783 0.816 0.822",
            UNEQUAL: "0.936 0.912 0.937 0.877 0.937 0.916",
        },
    ),
    8: Simulation(
        "gamma",
        True,
        {
            CORRELATED: "0.808 0.761 0.728 0.641 0.774 0.874",
            UNEQUAL: "0.932 0.883 0.859 0.655 0.922 0.944",
            UNEQUAL._replace(size=100): "0.932 0.883 0.859 0.655 0.922 0.944",
        },
    ),
}
# The reason, and the value that ours must match in place of the printed one.
EXPLANATIONS = {
    (8, UNEQUAL, "lower AUC"): (
        "The table prints the same ten rows with rho = 0 for n = 50 and for n = 100, and this one "
        "agrees with n = 100. In Table 6 this design falls from 0.655 there to 0.646 at n = 50.",
        "0.646",
    ),
}
TRIALS = 1000  # as in the paper
# By AUC: the mean of a diseased normal marker, and the scale of a healthy gamma one.
NORMAL_MEANS = {0.6: 0.358, 0.7: 0.742, 0.8: 1.190, 0.9: 1.812}
GAMMA_SCALES = {0.6: 0.667, 0.7: 0.429, 0.8: 0.250, 0.9: 0.111}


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


def _trial(simulation: Simulation, design: Design, rng: np.random.Generator) -> FloatArray:
    markers, status = _draw(simulation.model, design, rng), np.repeat([0, 1], design.size)
    limits = np.quantile(markers, [0.1, 0.9], axis=0).T if simulation.is_limited else None
    # The printed weights are those of the markers as drawn; standardising shifts them.
    fit = npi.max_auc(markers, status, 0, limits=limits, normalize="none", step=0.01)
    optima = fit.alternatives
    return np.array([optima.at[f"best {b}", column] for b in BOUNDS for column in ("coef X1", b)])


def _simulate(table: int) -> Iterator[Cell]:
    simulation, rng = SIMULATIONS[table], np.random.default_rng(table)
    names = [f"{bound} {measure}" for bound in BOUNDS for measure in ("weight", "AUC")]
    for design, row in simulation.printed.items():
        trials = np.array([_trial(simulation, design, rng) for _ in range(TRIALS)])
        for name, printed, values in zip(names, row.split(), trials.T, strict=True):
            # Three standard errors of the difference of two such means, and the paper's rounding.
            tolerance = 3 * values.std(ddof=1) * np.sqrt(2 / TRIALS) + 0.0005
            label = f"n {design.size}, rho {design.correlation}, AUCs {design.aucs}: {name}"
            reason, instead = EXPLANATIONS.get((table, design, name), ("", None))
            yield Cell(label, printed, values.mean(), tolerance, reason, instead)


TABLES = [
    Table("coolen-maturi-1", "NPI under limits of detection, pancreas data", _pancreas),
    *(
        Table(
            f"coolen-maturi-{table}",
            f"NPI combinations, {row.model} markers {'with' if row.is_limited else 'without'} "
            "limits",
            partial(_simulate, table),
            on_request=True,
        )
        for table, row in SIMULATIONS.items()
    ),
]
