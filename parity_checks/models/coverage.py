"""How often the 95% limits of model_cutpoints hold the truth."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from optimalcutpoints_py import model_cutpoints
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from parity_checks.models import populations as p

DRAWS, PREVALENCE = 399, 0.3
COLUMNS = {
    "cutoff": ("Youden", "cutoff"),
    "index": ("Youden", "optimal_criterion"),
    "Se": ("Youden", "Se"),
    "Sp": ("Youden", "Sp"),
    "PPV": ("Youden", "PPV"),
    "DLR-": ("Youden", "DLR_Negative"),
    "cutoff at Sp 0.85": ("ValueSp", "cutoff"),
    "its Se": ("ValueSp", "Se"),
    "AUC": ("Youden", "AUC"),
}


@dataclass(frozen=True)
class Case:
    """A population and the model fitted to it. A cohort draws its groups' sizes too."""

    name: str
    population: p.Population
    model: str
    sizes: tuple[int, int] = (50, 50)
    options: dict[str, Any] = field(default_factory=dict)
    cohort: bool = False

    def fit(self, methods: list[str], rng: np.random.Generator, ci_fit: bool = True) -> Any:
        diseased = rng.binomial(sum(self.sizes), 0.5) if self.cohort else self.sizes[1]
        data = self.population.sample((sum(self.sizes) - diseased, diseased), rng)
        options = {"pop_prev": None if self.cohort else PREVALENCE, "rng": rng} | self.options
        options |= {"model": self.model, "ci_fit": ci_fit, "n_resamples": DRAWS}
        return model_cutpoints("y", "status", 0, methods, data, **options)

    @property
    def label(self) -> str:
        return f"{self.name} | {self.model} | {self.sizes[0]}, {self.sizes[1]}"


TRUE_MODEL = [
    Case("normals", p.NORMALS, "binormal"),
    Case("normals, sd 1 and 2", p.UNEQUAL, "binormal"),
    Case("normals, AUC 0.98", p.STRONG, "binormal"),
    Case("normals", p.NORMALS, "binormal", (40, 12)),
    Case("normals, a cohort", p.NORMALS, "binormal", cohort=True),
    Case("useless marker", p.USELESS, "binormal"),
    Case("lognormals", p.LOGNORMALS, "box-cox"),
    Case("squared normals", p.SQUARES, "box-cox"),
    Case("lognormals", p.LOGNORMALS, "box-cox", (40, 12)),
    Case("normals", p.NORMALS, "kernel"),
    Case("gammas", p.GAMMAS, "kernel"),
    Case("bimodal", p.BIMODAL, "kernel"),
    Case("t, 3 df", p.HEAVY_TAILS, "kernel"),
    Case("normals rounded to 0.5", p.ROUNDED, "kernel"),
    Case("normals, AUC 0.98", p.STRONG, "kernel"),
    Case("normals", p.NORMALS, "kernel", (40, 12)),
    Case("useless marker", p.USELESS, "kernel"),
]
WRONG_MODEL = [
    Case("normals rounded to 0.5", p.ROUNDED, "binormal"),
    Case("lognormals", p.LOGNORMALS, "binormal"),
    Case("t, 3 df", p.HEAVY_TAILS, "binormal"),
    Case("gammas", p.GAMMAS, "box-cox"),
    Case("bimodal", p.BIMODAL, "box-cox"),
]
_BOTH = {"covariates": ["x", "sex"]}
_EMPIRICAL, _SPREAD, _SPLINE = {"errors": "empirical"}, {"spread": "x"}, {"spline": True}
COVARIATES = [
    Case("linear", p.with_covariates(), "binormal", options=_BOTH),
    Case("linear on the log scale", p.with_covariates(log=True), "box-cox", options=_BOTH),
    Case("spread", p.with_covariates(spread=1), "binormal", options=_BOTH | _SPREAD),
    Case("spline", p.with_covariates(bend=0.7), "binormal", options=_BOTH | _SPLINE),
    Case(
        "skewed, empirical errors",
        p.with_covariates(errors=p.SKEWED),
        "binormal",
        options=_BOTH | _EMPIRICAL,
    ),
    Case(
        "log scale, spread, spline, empirical errors",
        p.with_covariates(spread=1, bend=0.7, log=True),
        "box-cox",
        options=_BOTH | _EMPIRICAL | _SPREAD | _SPLINE,
    ),
    Case("wrong: curve fitted by a line", p.with_covariates(bend=0.7), "binormal", options=_BOTH),
    Case("wrong: spread left out", p.with_covariates(spread=1), "binormal", options=_BOTH),
]


def _holds(row: Any, name: str, truth: float) -> bool:
    return bool(row[f"{name}_ll"] <= truth <= row[f"{name}_ul"])


def coverage(case: Case, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return each column's coverage, and how often the fit's checks failed."""
    methods, has_covariates = ["Youden", "ValueSp"], "covariates" in case.options
    truth = case.population.truth(methods, 0.5 if case.cohort else PREVALENCE, x=0.2)
    adjusted = case.population.adjusted_auc() if has_covariates else None
    outcomes = []
    for _ in range(trials):
        fit = case.fit(methods, rng)
        table = fit.at({"x": 0.2, "sex": False}) if has_covariates else fit.to_frame()
        rows = {row["method"]: row for row in table.to_dict("records")}
        held = {key: _holds(rows[m], name, truth[m][name]) for key, (m, name) in COLUMNS.items()}
        if has_covariates:
            lower, upper = fit.adjusted_auc_limits
            held["adjusted AUC"] = lower <= adjusted <= upper
        outcomes.append(held | {"misfit warning": not fit.checks["passed"].all()})
    shares = {key: float(np.mean([each[key] for each in outcomes])) for key in outcomes[0]}
    if case.population is p.USELESS:  # every cutoff is optimal, so none is the true one
        shares |= dict.fromkeys(["cutoff", "Se", "Sp"], np.nan)
    return shares


def table(cases: list[Case], trials: int, seed: int) -> Iterator[str]:
    """Yield the lines of a table of coverages in percent."""
    for number, case in enumerate(cases):
        shares = coverage(case, trials, np.random.default_rng([seed, number]))
        if number == 0:
            yield f"| population | model | sizes | {' | '.join(shares)} |"
            yield "| --- " * (3 + len(shares)) + "|"
        cells = ["" if np.isnan(share) else f"{100 * share:.1f}" for share in shares.values()]
        yield f"| {case.label} | {' | '.join(cells)} |"


def every_criterion(trials: int, seed: int) -> Iterator[str]:
    """Yield the coverage of each criterion's cutoff and DLR-, for lognormals under Box-Cox."""
    case = Case("", p.Population(p.Group(), p.Group(2.8, 1.2), np.exp), "box-cox")
    methods = [name for name, criterion in CRITERIA.items() if criterion.suits("model")]
    truth, rng = case.population.truth(methods, PREVALENCE), np.random.default_rng(seed)
    held: dict[str, list[list[bool]]] = {method: [] for method in methods}
    for _ in range(trials):
        for row in case.fit(methods, rng).to_frame().dropna(subset="cutoff").to_dict("records"):
            own = truth[row["method"]]
            held[row["method"]].append([_holds(row, n, own[n]) for n in ("cutoff", "DLR_Negative")])
    yield "| method | samples with a cutoff | cutoff | DLR- |"
    yield "| --- " * 4 + "|"
    for method, outcomes in held.items():
        cutoff, ratio = 100 * np.mean(outcomes, axis=0)
        yield f"| {method} | {len(outcomes)} | {cutoff:.1f} | {ratio:.1f} |"
