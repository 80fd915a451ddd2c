"""Meisner, Carone, Pepe and Kerr (2017): the simulations of Tables 1, 2 and S1 to S4."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import expit

from optimalcutpoints_py import combine
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from parity_checks.published.layout import grid
from parity_checks.published.meisner import METHODS
from parity_checks.published.monte_carlo import (
    Estimate,
    Setting,
    mean_cell,
    printed_rows,
    run_settings,
    sheet,
    spread_cell,
)
from parity_checks.published.table import Run, Sheet, SimulatedTable, last_digit

THEIR_TRIALS = 1000
# In percent. If their trials shared one test set of a million, its error does not average out.
TEST_SET_ERROR = 0.1
COLUMNS = (*(f"TPR {m}" for m in METHODS), *(f"FPR {m}" for m in METHODS), "FPR sTPR(re)")
DEFAULT_SEARCH = "TPR, default search"
STEADIER = (
    "Our sTPR varies less than printed. A few poor fits of their optimiser, which failed to "
    "converge in up to 7% of trials, would do that; the paper does not let us check."
)
# The link and the intercept.
MODELS = {
    "1": ("logistic", 0.0),
    "2": ("piecewise logistic", 0.0),
    "S1": ("logistic", -1.75),
    "S2": ("logistic", 1.75),
    "S3": ("piecewise logistic", -5.25),
    "S4": ("piecewise logistic", 0.6),
}
_USUAL, _OUTLYING = np.array([[0.2, 0.18], [0.18, 0.2]]), 2 * np.eye(2)
_ALONG, _ACROSS = np.linspace(-6, 6, 241), np.linspace(-5, 5, 101)


@dataclass(frozen=True)
class Population:
    """Two normal markers with a share of outliers, and the risk that they give (section 4)."""

    link: str
    intercept: float = 0.0
    outliers: float = 0.05

    def _risk(self, first: FloatArray, second: FloatArray) -> FloatArray:
        gap = first - second
        v = self.intercept + 4 * first - 3 * second - 0.8 * gap * gap * gap
        return np.asarray(expit(v if self.link == "logistic" else np.where(v < 0, v / 3, 3 * v)))

    def draw(self, n_rows: int, rng: np.random.Generator) -> tuple[FloatArray, BoolArray]:
        usual = rng.multivariate_normal([0, 0], _USUAL, n_rows, method="cholesky")
        outlying = rng.normal(scale=np.sqrt(2), size=(n_rows, 2))
        markers = np.where(rng.random((n_rows, 1)) < self.outliers, outlying, usual)
        return markers, rng.random(n_rows) < self._risk(*markers.T)

    def rates(self, weights: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return rising thresholds of a score, with the true FPR and TPR at each.

        This integral stands for the paper's test set of a million, at a fraction of its cost.
        """
        parts = [(1 - self.outliers, _USUAL), (self.outliers, _OUTLYING)]
        found = [(share, *self._below(weights, cov)) for share, cov in parts if share]
        thresholds = np.unique([scores for _, scores, _ in found])
        healthy, diseased = (
            np.sum([p * np.interp(thresholds, x, below[group]) for p, x, below in found], axis=0)
            for group in (0, 1)
        )
        return thresholds, 1 - healthy / healthy[-1], 1 - diseased / diseased[-1]

    def _below(self, weights: FloatArray, cov: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return scores, and the unscaled mass of the healthy and of the diseased under each."""
        root = np.linalg.cholesky(cov)
        along = weights @ root
        spread = np.linalg.norm(along)
        axes = root @ np.array([along, [-along[1], along[0]]]).T / spread
        risk = self._risk(*(a * _ALONG[:, None] + b * _ACROSS for a, b in axes))
        risk = np.average(risk, axis=1, weights=np.exp(-(_ACROSS**2) / 2))
        densities = np.exp(-(_ALONG**2) / 2) * [1 - risk, risk]
        return spread * _ALONG, cumulative_trapezoid(densities, initial=0)


def _trial(
    population: Population, n_rows: int, t: float, rng: np.random.Generator, _: int
) -> FloatArray:
    """Return the true rates of the fitted rules, in percent."""
    markers, status = population.draw(n_rows, rng)
    fit = partial(combine.max_tpr, markers, status, False, fpr=t)
    fits = {method: fit(method=method, nearest=True) for method in METHODS} | {"default": fit()}
    rates = {}
    for method, rule in fits.items():
        thresholds, fpr, tpr = population.rates(rule.coefficients.to_numpy())
        direct = rule.threshold if rule.direct_threshold is None else rule.direct_threshold
        rates[f"TPR {method}"] = np.interp(t, fpr[::-1], tpr[::-1])
        rates[f"FPR {method}"] = np.interp(direct, thresholds, fpr)
        rates[f"FPR {method}(re)"] = np.interp(rule.threshold, thresholds, fpr)
    return 100 * np.array([rates[name] for name in (*COLUMNS, "TPR default")])


def _setting(table: str, row: dict[str, str]) -> Setting:
    population = Population(*MODELS[table], outliers=0.05 * (row["outliers"] == "Yes"))
    labels: dict[str, object] = {"meisner": table, **{k: row[k] for k in ("t", "outliers", "n")}}
    trial = partial(_trial, population, int(row["n"]), float(row["t"]))
    return Setting(labels, (*COLUMNS, DEFAULT_SEARCH), trial)


def _compare(
    name: str, means: dict[str, str], spreads: dict[str, str], values: FloatArray
) -> tuple[Estimate, Estimate]:
    label = f"t {means['t']}, outliers {means['outliers']}, n {means['n']}: {name}"
    spread = float(spreads[name]) + last_digit(spreads[name]) / 2
    mean = mean_cell(f"{label}, mean", means[name], values, THEIR_TRIALS, spread, TEST_SET_ERROR)
    sd = spread_cell(f"{label}, SD", spreads[name], values, THEIR_TRIALS)
    if name in ("TPR sTPR", "FPR sTPR") and sd.ours < float(sd.printed):
        sd = replace(sd, reason=STEADIER, not_reproduced=True)
    return mean, sd


def _whole(table: str, run: Run) -> Sheet:
    rows = printed_rows("meisner", table)
    values = run_settings([_setting(table, row) for row in rows[::2]], run)
    cells: list[Estimate] = []
    lines: list[list[str] | str] = []
    for means, spreads, ours in zip(rows[::2], rows[1::2], values, strict=True):
        pairs = [_compare(name, means, spreads, ours[:, i]) for i, name in enumerate(COLUMNS)]
        if (block := f"t = {means['t']}") not in lines:
            lines.append(block)
        by_default = np.nanmean(ours[:, -1]), np.nanstd(ours[:, -1], ddof=1)
        heads = [means["outliers"], means["n"], "mean"], ["", "", "SD"]
        for head, line, extra in zip(heads, zip(*pairs, strict=True), by_default, strict=True):
            cells += line
            lines.append([*head, *(t for c in line for t in c.beside_printed()), f"{extra:.1f}"])
    beside = (text for name in COLUMNS for text in (name, "ours "))
    layout = (
        grid(["outliers", "n", "", *beside, DEFAULT_SEARCH], lines)
        + "\n\nsTPR is max_tpr(nearest=True). The last column is ours alone, without it."
    )
    return sheet(cells, layout, values, run)


TABLES = [
    SimulatedTable(
        f"meisner-{table}",
        f"Meisner et al., Table {table}: {link} link, intercept {intercept:g}, in percent",
        partial(_whole, table),
        THEIR_TRIALS,
        seconds_per_trial=1.6,
    )
    for table, (link, intercept) in MODELS.items()
]
