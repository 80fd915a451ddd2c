"""The calls that R and Python both run: every method of R's, under every kind of option."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py import load_dataset
from optimalcutpoints_py.cutpoints.control import CHOICES
from optimalcutpoints_py.cutpoints.criteria import CRITERIA

R_METHODS = sorted(name for name, criterion in CRITERIA.items() if criterion.in_r)
KINDS = ("continuous", "heavy ties", "tiny groups", "separated", "risk score")
N_SEEDED = 320

# Each interval concerns its own measures, so eight settings run through all of them.
_INTERVALS = [
    {"ci_PV": pv, "ci_SeSp": se_sp, "ci_DLR": dlr}
    for pv, se_sp, dlr in zip(
        CHOICES["ci_PV"], itertools.cycle(CHOICES["ci_SeSp"]), itertools.cycle(CHOICES["ci_DLR"])
    )
]
# direction, whether pop_prev is given, whether there is a covariate, intervals
_GRID = list(itertools.product("<>", (False, True), (False, True), _INTERVALS))


@dataclass(frozen=True)
class Case:
    """A table with the columns x, status and perhaps group, and the call's other arguments."""

    name: str
    data: pd.DataFrame
    arguments: dict[str, Any]
    control: dict[str, Any]


def _bundled(name: str, marker: str, status: str, group: str | None = None) -> pd.DataFrame:
    names = {marker: "x", status: "status"} | ({group: "group"} if group else {})
    return load_dataset(name)[list(names)].rename(columns=names)


def _bundled_cases() -> Iterator[Case]:
    tables = {
        "elas": _bundled("elas", "elas", "status", "gender"),
        "melanoma": _bundled("melanoma", "X", "group"),
        "prostate": _bundled("prostate", "marker", "status"),
    }
    for name, table in tables.items():
        for direction, with_prevalence, with_levels, intervals in _GRID:
            if with_levels and "group" not in table:
                continue
            arguments: dict[str, Any] = {"direction": direction, "ci_fit": True}
            if with_levels:
                arguments["categorical_cov"] = "group"
            if with_prevalence:
                arguments["pop_prev"] = [0.1, 0.35] if with_levels else 0.2
            label = [name, direction, intervals["ci_PV"], *list(arguments)[2:]]
            yield Case("-".join(label), table, arguments, intervals)
    larger = {
        "pancreas": (_bundled("pancreas", "ca199", "status"), 0),
        "pima": (_bundled("pima", "glu", "type", "part"), "No"),
        "infection": (_bundled("infection", "linf", "inf", "sex"), 0),
    }
    for (name, (table, healthy)), direction in itertools.product(larger.items(), "<>"):
        arguments = {"direction": direction, "ci_fit": True, "tag_healthy": healthy}
        if "group" in table:
            arguments["categorical_cov"] = "group"
        yield Case(f"{name}-{direction}", table, arguments, {})


def _sample(kind: str, rng: np.random.RandomState) -> pd.DataFrame:
    n0, n1 = rng.randint(1, 4, 2) if kind == "tiny groups" else rng.randint(4, 25, 2)
    status = np.repeat([0, 1], [n0, n1])
    noise = rng.normal(size=n0 + n1)
    values = noise + rng.uniform(0, 2) * status
    x = {
        "continuous": np.round(values * 10.0 ** rng.randint(-1, 4), 3),
        "heavy ties": np.round(values).clip(-1, 3) + rng.randint(0, 3),
        "tiny groups": np.round(values, 1),
        "separated": np.round(np.abs(noise) + 6 * status, 1),
        "risk score": np.round(1 / (1 + np.exp(1 - values)), 2),
    }[kind]
    return pd.DataFrame({"x": x, "status": status})


def _control(rng: np.random.RandomState) -> dict[str, Any]:
    def any_of(*values: Any) -> Any:
        return values[rng.randint(len(values))]

    shares = (0, 0.25, 0.4, 0.5, 0.6, 2 / 3, 0.75, 0.8, 0.85, 0.95, 1)
    flags = (
        "maxSp maxNPV generalized_Youden costs_benefits_Youden costs_benefits_Efficiency "
        "weighted_Kappa standard_deviation_accuracy"
    )
    return {
        **{name: any_of(*shares) for name in ("valueSe", "valueSp", "valuePPV", "valueNPV")},
        **{name: any_of(0.3, 1, 1, 2, 7) for name in ("costs_ratio", "CFP", "CFN")},
        **{name: any_of(False, True) for name in flags.split()},
        "valueDLR_Positive": any_of(1, 1.5, 2, 10),
        "valueDLR_Negative": any_of(0, 0.2, 0.5, 1),
        "adjusted_pvalue": any_of("PADJMS", "PALT5", "PALT10"),
    }


def seeded_case(seed: int) -> Case:
    """Draw one case. Any 320 seeds in a row cross each kind of sample with the whole grid."""
    rng = np.random.RandomState(seed)  # whose stream NumPy promises never to change
    kind = KINDS[seed % len(KINDS)]
    direction, with_prevalence, with_levels, intervals = _GRID[seed % len(_GRID)]
    levels = [("b", "a"), (10, 2), ("low", "high", "mid")][rng.randint(3)] if with_levels else [0]
    table = pd.concat([_sample(kind, rng).assign(group=level) for level in levels])
    table = table.iloc[rng.permutation(len(table))].reset_index(drop=True)
    if (direction == ">") == (rng.rand() < 0.85):
        table["x"] = np.round(1 - table["x"], 3)
    if rng.rand() < 0.2:
        table = pd.concat([table, table.head(1).assign(x=np.nan)], ignore_index=True)
    arguments: dict[str, Any] = {
        "direction": direction,
        "ci_fit": bool(rng.rand() < 0.85),
        "conf_level": (0.95, 0.95, 0.9, 0.99, 0.975)[rng.randint(5)],
    }
    if with_levels:
        arguments["categorical_cov"] = "group"
    if with_prevalence:
        count = len(levels) if rng.rand() < 0.7 else 1
        arguments["pop_prev"] = rng.choice([0.01, 0.1, 0.25, 0.5, 0.8], count).tolist()
    return Case(f"seed{seed}-{kind}".replace(" ", "-"), table, arguments, intervals | _control(rng))


@functools.cache
def all_cases() -> dict[str, Case]:
    """Return every case by name."""
    return {case.name: case for case in [*_bundled_cases(), *map(seeded_case, range(N_SEEDED))]}
