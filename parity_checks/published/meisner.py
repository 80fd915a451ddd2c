"""Meisner, Carone, Pepe and Kerr (2017): a row of each of Tables 1 and 2, and Table 3."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit, ndtr

from optimalcutpoints_py import combine, load_dataset
from optimalcutpoints_py.combine.smooth_tpr import SmoothProblem
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from parity_checks.published.table import Cell, Table

FPR = 0.10
METHODS = ("GLM", "rGLM", "sTPR")

REPLICATES, TRAINING_ROWS, TEST_ROWS = 1000, 400, 1_000_000
STANDARD_ERRORS = 3.5
ROUNDING = 0.05
# All replicates share one test set, whose error does not average out: about 0.1 points at most.
TEST_SET_ERROR = 0.1
COLUMNS = [*(f"TPR, {m}" for m in METHODS), *(f"FPR, {m}" for m in METHODS), "FPR, sTPR(re)"]
LINKS: dict[int, Callable[[FloatArray], FloatArray]] = {
    1: expit,
    2: lambda v: expit(np.where(v < 0, v / 3, 3 * v)),
}
MEANS = {1: "21.8 25.1 25.2 10.4 10.5 11.1 11.0", 2: "30.3 39.9 41.5 10.5 10.7 11.0 11.0"}
DEVIATIONS = {1: "2.8 4.0 4.0 2.0 2.1 2.1 2.1", 2: "7.1 9.8 9.6 2.5 2.4 2.5 2.5"}
LONGER_STEPS = (
    "The other sTPR rows stop at the maximum nearest to the start (nearest=True). The default "
    "search can pass it for a higher one, which raises the true positive rate."
)

MARKERS = ["npreg", "glu", "bp", "skin", "bmi", "ped", "age"]
COEFFICIENTS = {
    "GLM": "0.321 0.793 -0.077 0.089 0.399 0.280 0.133",
    "rGLM": "0.320 0.792 -0.073 0.090 0.400 0.281 0.134",
    "sTPR": "0.403 0.627 -0.026 -0.146 0.609 0.191 0.123",
}
TEST_RATES = {"GLM": ("0.544", "0.182"), "rGLM": ("0.544", "0.182"), "sTPR": ("0.559", "0.265")}
HIGHER_MAXIMUM = (
    "The smoothed TPR has several local maxima. The printed coefficients lie next to one; our "
    "search from the same start reaches a higher one, as the rows on the objective check."
)


def draw(number: int, n_rows: int, rng: np.random.Generator) -> tuple[FloatArray, BoolArray]:
    """Draw two markers, 5% of them outliers, and the status (their section 4)."""
    usual = rng.multivariate_normal([0, 0], [[0.2, 0.18], [0.18, 0.2]], n_rows, method="cholesky")
    outlying = rng.normal(scale=np.sqrt(2), size=(n_rows, 2))
    markers = np.where(rng.random((n_rows, 1)) < 0.05, outlying, usual)
    first, second = markers.T
    risk = LINKS[number](4 * first - 3 * second - 0.8 * (first - second) ** 3)
    return markers, rng.random(n_rows) < risk


def _tpr_at_fpr(healthy: FloatArray, diseased: FloatArray) -> float:
    return float(np.mean(diseased > np.quantile(healthy, 1 - FPR, method="median_unbiased")))


def simulate(number: int) -> FloatArray:
    """Return the rates in the test set, in percent, by replicate and column.

    The printed columns use ``nearest=True``; one more has the TPR of the default search.
    """
    rng = np.random.default_rng(number)
    test, is_case = draw(number, TEST_ROWS, rng)
    controls, cases = test[~is_case].T.copy(), test[is_case].T.copy()
    rates = np.empty((REPLICATES, len(COLUMNS) + 1))
    for row in rates:
        markers, status = draw(number, TRAINING_ROWS, rng)
        for column, method in enumerate(METHODS):
            fit = combine.max_tpr(markers, status, False, fpr=FPR, method=method, nearest=True)
            weights = fit.coefficients.to_numpy()
            healthy = weights @ controls
            row[column] = _tpr_at_fpr(healthy, weights @ cases)
            row[3 + column] = np.mean(healthy > (fit.direct_threshold or fit.threshold))
        row[6] = np.mean(healthy > fit.threshold)
        weights = combine.max_tpr(markers, status, False, fpr=FPR).coefficients.to_numpy()
        row[7] = _tpr_at_fpr(weights @ controls, weights @ cases)
    return 100 * rates


def _simulated(number: int) -> Iterator[Cell]:
    printed = zip(COLUMNS, MEANS[number].split(), DEVIATIONS[number].split(), strict=True)
    *columns, by_default = simulate(number).T
    for rates, (label, mean, deviation) in zip(columns, printed, strict=True):
        spread = rates.std(ddof=1)
        # Their figure and ours each have Monte Carlo error, from the same number of replicates.
        error = np.hypot(spread * np.sqrt(2 / REPLICATES), TEST_SET_ERROR)
        tolerance = STANDARD_ERRORS * error + ROUNDING
        yield Cell(f"mean {label}", mean, rates.mean(), tolerance)
        if label == "TPR, sTPR":
            note = LONGER_STEPS if by_default.mean() > float(mean) else ""
            yield Cell(f"mean {label}, default search", mean, by_default.mean(), tolerance, note)
        error = ((rates - rates.mean()) ** 2).std() / (2 * spread) * np.sqrt(2 / REPLICATES)
        yield Cell(f"SD of {label}", deviation, spread, STANDARD_ERRORS * error + ROUNDING)


def scaled_pima(part: str) -> pd.DataFrame:
    """Return one of MASS's two tables, each marker divided by its standard deviation there."""
    rows = load_dataset("pima").query("part == @part")
    return (rows[MARKERS] / rows[MARKERS].std()).assign(type=rows["type"])


def _by_class(table: pd.DataFrame, weights: FloatArray) -> list[FloatArray]:
    return [table.loc[table["type"] == tag, MARKERS].to_numpy() @ weights for tag in ("No", "Yes")]


def _diabetes() -> Iterator[Cell]:
    training, test = scaled_pima("te"), scaled_pima("tr")  # the reverse of MASS's naming
    fits = {m: combine.max_tpr(MARKERS, "type", "No", training, FPR, method=m) for m in METHODS}
    for method, fit in fits.items():
        for marker, printed in zip(MARKERS, COEFFICIENTS[method].split(), strict=True):
            note = HIGHER_MAXIMUM if method == "sTPR" else ""
            yield Cell(f"{method}, {marker}", printed, fit.coefficients[marker], explanation=note)
    yield from _objective(training, fits["rGLM"], fits["sTPR"])
    for method, fit in fits.items():
        healthy, diseased = _by_class(test, fit.coefficients.to_numpy())
        rates = {
            "TPR": _tpr_at_fpr(healthy, diseased),
            "FPR": float(np.mean(healthy > fit.threshold)),
        }
        note = HIGHER_MAXIMUM if method == "sTPR" else ""
        for (name, rate), printed in zip(rates.items(), TEST_RATES[method], strict=True):
            yield Cell(f"{method}, test {name}", printed, rate, explanation=note)


def _objective(
    training: pd.DataFrame, start: combine.TprCombination, fit: combine.TprCombination
) -> Iterator[Cell]:
    """Set our optimum beside the printed one, with equation 1 written out afresh."""
    bandwidth = start.score(training).std() / np.sqrt(len(training))

    def smoothed(scores: FloatArray, threshold: float) -> float:
        return float(ndtr((scores - threshold) / bandwidth).mean())

    printed = np.array(COEFFICIENTS["sTPR"].split(), dtype=float)
    healthy, diseased = _by_class(training, printed / np.linalg.norm(printed))
    bound = FPR + 1 / (2 * len(healthy))
    cut = brentq(lambda cut: smoothed(healthy, cut) - bound, healthy.min(), healthy.max())
    theirs = smoothed(diseased, cut)
    assert fit.direct_threshold is not None
    fpr, tpr = (
        smoothed(scores, fit.direct_threshold)
        for scores in _by_class(training, fit.coefficients.to_numpy())
    )
    yield Cell("sTPR, smoothed FPR beside its bound", f"{bound:.7f}", fpr)
    label = f"sTPR, shortfall of our objective ({tpr:.4f}) from theirs ({theirs:.4f})"
    yield Cell(label, "0", max(theirs - tpr, 0), tolerance=0)
    controls, cases = _by_class(training, np.eye(len(MARKERS)))
    problem = SmoothProblem(controls, cases, bound, bandwidth)
    yield from _printed_in_the_test_rows(problem, printed / np.linalg.norm(printed))
    moved = np.abs(problem.climb_to_nearest(printed, 500).coefficients - printed).max()
    yield Cell(
        "sTPR, from theirs to the objective's nearest maximum", "0.00", moved, tolerance=0.01
    )


def _printed_in_the_test_rows(problem: SmoothProblem, printed: FloatArray) -> Iterator[Cell]:
    """Check that the coefficients alone differ: with theirs, our thresholds give their rates."""
    healthy, diseased = _by_class(scaled_pima("tr"), printed)
    re_estimated = np.quantile(problem.healthy @ printed, 1 - FPR, method="median_unbiased")
    label = "their sTPR coefficients, test"
    tpr, fpr = TEST_RATES["sTPR"]
    yield Cell(f"{label} TPR", tpr, _tpr_at_fpr(healthy, diseased))
    yield Cell(f"{label} FPR, re-estimated", fpr, float(np.mean(healthy > re_estimated)))
    yield Cell(
        f"{label} FPR, direct", "0.258", float(np.mean(healthy > problem.threshold(printed)))
    )


TABLES = (
    *(
        Table(
            f"meisner-{number}",
            f"Meisner et al., Table {number}: {link} link, outliers, n = 400, t = 0.10, in percent",
            partial(_simulated, number),
            on_request=True,
        )
        for number, link in ((1, "logistic"), (2, "piecewise logistic"))
    ),
    Table("meisner-3", "Meisner et al., Table 3 and section 5: the diabetes study", _diabetes),
)
