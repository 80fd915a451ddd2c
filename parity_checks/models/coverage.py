"""How often the 95% limits of model_cutpoints hold the truth."""

from dataclasses import dataclass, field
from typing import Any
from unittest import mock

import numpy as np

from optimalcutpoints_py import model_cutpoints
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from optimalcutpoints_py.models.analysis import Analysis
from parity_checks.models import populations as p

DRAWS, PREVALENCE = 399, 0.3
_ROUNDING = 1e-12  # a useless marker's PPV is the prevalence, and so can be its limit
COLUMNS = {"cutoff": "cutoff", "criterion": "optimal_criterion"}
COLUMNS |= {name: name for name in ("Se", "Sp", "PPV", "NPV")}
COLUMNS |= {"DLR+": "DLR_Positive", "DLR-": "DLR_Negative", "AUC": "AUC"}


@dataclass(frozen=True)
class Case:
    """A population and the model fitted to it. A cohort draws its groups' sizes too.

    With covariates, the limits are those of a patient at ``x``, of sex 0.
    """

    name: str
    population: p.Population
    model: str
    sizes: tuple[int, int] = (50, 50)
    options: dict[str, Any] = field(default_factory=dict)
    cohort: bool = False
    method: str = "Youden"
    x: float = 0.2

    def fit(self, methods: list[str], rng: np.random.Generator, ci_fit: bool = True) -> Any:
        diseased = rng.binomial(sum(self.sizes), 0.5) if self.cohort else self.sizes[1]
        data = self.population.sample((sum(self.sizes) - diseased, diseased), rng)
        options = {"pop_prev": None if self.cohort else PREVALENCE, "rng": rng} | self.options
        options |= {"model": self.model, "ci_fit": ci_fit, "n_resamples": DRAWS}
        # A fit solves its example patients. Making ours the only one saves most of the time.
        patient = np.array([[self.x, 0] if "covariates" in options else []])
        with mock.patch.object(Analysis, "examples", return_value=patient):
            return model_cutpoints("y", "status", 0, methods, data, **options)

    @property
    def label(self) -> str:
        return f"{self.name} | {self.model} | {self.sizes[0]}, {self.sizes[1]}"


RARE = {"pop_prev": 0.03}  # half the samples then end before the cutoff of fewest errors
NORMAL_MODEL = [
    Case("normals", p.NORMALS, "binormal"),
    Case("normals, sd 1 and 2", p.UNEQUAL, "binormal"),
    Case("normals, AUC 0.98", p.STRONG, "binormal"),
    Case("normals", p.NORMALS, "binormal", (40, 12)),
    Case("normals, a cohort", p.NORMALS, "binormal", cohort=True),
    Case("normals, AUC 0.6", p.WEAK, "binormal"),
    Case("useless marker", p.USELESS, "binormal"),
    Case("fewest errors, rare", p.NORMALS, "binormal", options=RARE, method="MaxEfficiency"),
    Case("lognormals", p.LOGNORMALS, "box-cox"),
    Case("squared normals", p.SQUARES, "box-cox"),
    Case("lognormals", p.LOGNORMALS, "box-cox", (40, 12)),
]
KERNEL = [
    Case("normals", p.NORMALS, "kernel"),
    Case("gammas", p.GAMMAS, "kernel"),
    Case("gammas, Sp 0.85", p.GAMMAS, "kernel", method="ValueSp"),
    Case("bimodal", p.BIMODAL, "kernel"),
    Case("t, 3 df", p.HEAVY_TAILS, "kernel"),
    Case("normals rounded to 0.5", p.ROUNDED, "kernel"),
    Case("normals, AUC 0.98", p.STRONG, "kernel"),
    Case("normals", p.NORMALS, "kernel", (40, 12)),
    Case("useless marker", p.USELESS, "kernel"),
    Case("lognormals, AUC 0.96", p.STRONG_LOGNORMALS, "kernel"),
    Case("fewest errors, rare", p.NORMALS, "kernel", options=RARE, method="MaxEfficiency"),
]
WRONG_MODEL = [
    Case("normals rounded to 0.5", p.ROUNDED, "binormal"),
    Case("lognormals", p.LOGNORMALS, "binormal"),
    Case("t, 3 df", p.HEAVY_TAILS, "binormal"),
    Case("gammas", p.GAMMAS, "box-cox"),
    Case("bimodal", p.BIMODAL, "box-cox"),
]
CRITERIA_CASES = [Case("lognormals, AUC 0.96", p.STRONG_LOGNORMALS, "box-cox")]
BOTH = {"covariates": ["x", "sex"]}
EMPIRICAL, SPREAD, SPLINE = {"errors": "empirical"}, {"spread": "x"}, {"spline": True}
COVARIATES = [
    Case("linear", p.with_covariates(), "binormal", options=BOTH),
    Case("log scale", p.with_covariates(log=True), "box-cox", options=BOTH),
    Case("spread", p.with_covariates(spread=1), "binormal", options=BOTH | SPREAD),
    Case("AUC 0.98", p.STRONG_BY_X, "binormal", (50, 25), BOTH),
    Case(
        "spline, x = 0.75", p.with_covariates(bend=0.7), "binormal", options=BOTH | SPLINE, x=0.75
    ),
    Case("curved spread", p.CURVED_SPREAD, "binormal", options=BOTH | SPLINE | SPREAD),
    Case(
        "skewed, empirical",
        p.with_covariates(errors=p.SKEWED),
        "binormal",
        options=BOTH | EMPIRICAL,
    ),
    Case(
        "spread, spline, empirical",
        p.with_covariates(spread=1, bend=0.7),
        "binormal",
        options=BOTH | EMPIRICAL | SPREAD | SPLINE,
    ),
    Case("wrong: no spline", p.with_covariates(bend=0.7), "binormal", options=BOTH),
    Case("wrong: no spread", p.with_covariates(spread=1), "binormal", options=BOTH),
]


def _holds(row: Any, name: str, truth: float) -> bool:
    return bool(row[f"{name}_ll"] - _ROUNDING <= truth <= row[f"{name}_ul"] + _ROUNDING)


def coverage(case: Case, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return each column's coverage, and how often the fit's checks failed."""
    prevalence = 0.5 if case.cohort else case.options.get("pop_prev", PREVALENCE)
    truth = case.population.truth([case.method], prevalence, x=case.x)[case.method]
    if case.population is p.USELESS:  # every cutoff is optimal, so none is the true one
        truth = {name: value for name, value in truth.items() if name not in ("cutoff", "Se", "Sp")}
    for name in CRITERIA[case.method].constrains:  # known beforehand
        del truth[name]
    adjusted = case.population.adjusted_auc() if "covariates" in case.options else None
    outcomes = []
    for _ in range(trials):
        fit = case.fit([case.method], rng)
        row = fit.to_frame().iloc[0]
        held = {
            key: _holds(row, name, truth[name]) if name in truth else np.nan
            for key, name in COLUMNS.items()
        }
        if adjusted is not None:
            lower, upper = fit.adjusted_auc_limits
            held["adjusted AUC"] = lower <= adjusted <= upper
        outcomes.append(held | {"misfit": not fit.checks["passed"].all()})
    return {key: float(np.mean([each[key] for each in outcomes])) for key in outcomes[0]}


def every_criterion(case: Case, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return the coverage of each criterion's cutoff, among the samples that have one."""
    methods = [name for name, criterion in CRITERIA.items() if criterion.suits("model")]
    truth = case.population.truth(methods, PREVALENCE)
    held: dict[str, list[bool]] = {method: [] for method in methods}
    for _ in range(trials):
        for row in case.fit(methods, rng).to_frame().dropna(subset="cutoff").to_dict("records"):
            held[row["method"]].append(_holds(row, "cutoff", truth[row["method"]]["cutoff"]))
    return {method: float(np.mean(outcomes)) for method, outcomes in held.items()}
