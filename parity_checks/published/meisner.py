"""Meisner, Carone, Pepe and Kerr (2017): Table 3 and the diabetes study of section 5."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr

from optimalcutpoints_py import combine, load_dataset
from optimalcutpoints_py.combine.smooth_tpr import SmoothProblem
from optimalcutpoints_py.core.types import FloatArray
from parity_checks.published.table import Cell, Table

FPR = 0.10
METHODS = ("GLM", "rGLM", "sTPR")

MARKERS = ["npreg", "glu", "bp", "skin", "bmi", "ped", "age"]
COEFFICIENTS = {
    "GLM": "0.321 0.793 -0.077 0.089 0.399 0.280 0.133",
    "rGLM": "0.320 0.792 -0.073 0.090 0.400 0.281 0.134",
    "sTPR": "0.403 0.627 -0.026 -0.146 0.609 0.191 0.123",
}
TEST_RATES = {"GLM": ("0.544", "0.182"), "rGLM": ("0.544", "0.182"), "sTPR": ("0.559", "0.265")}
DIRECT_FPR = "0.258"
THEIR_COEFFICIENTS = "The printed coefficients stand in for ours; the thresholds are ours."
HIGHER_MAXIMUM = (
    "The smoothed TPR has several local maxima. The printed coefficients lie next to one; our "
    "search from the same start reaches a higher one, as the rows on the objective check."
)


def _tpr_at_fpr(healthy: FloatArray, diseased: FloatArray) -> float:
    return float(np.mean(diseased > np.quantile(healthy, 1 - FPR, method="median_unbiased")))


def scaled_pima(part: str) -> pd.DataFrame:
    """Return one of MASS's two tables, each marker divided by its standard deviation there."""
    rows = load_dataset("pima").query("part == @part")
    return (rows[MARKERS] / rows[MARKERS].std()).assign(type=rows["type"])


def _by_class(table: pd.DataFrame, weights: FloatArray) -> list[FloatArray]:
    return [table.loc[table["type"] == tag, MARKERS].to_numpy() @ weights for tag in ("No", "Yes")]


def _cell(method: str, name: str, printed: str, ours: float) -> Cell:
    cell = Cell(f"{method}, {name}", printed, ours)
    return replace(cell, reason=HIGHER_MAXIMUM, not_reproduced=True) if method == "sTPR" else cell


def _diabetes() -> Iterator[Cell]:
    training, test = scaled_pima("te"), scaled_pima("tr")  # the reverse of MASS's naming
    fits = {m: combine.max_tpr(MARKERS, "type", "No", training, FPR, method=m) for m in METHODS}
    for method, fit in fits.items():
        for marker, printed in zip(MARKERS, COEFFICIENTS[method].split(), strict=True):
            yield _cell(method, marker, printed, fit.coefficients[marker])
    yield from _objective(training, fits["rGLM"], fits["sTPR"])
    for method, fit in fits.items():
        healthy, diseased = _by_class(test, fit.coefficients.to_numpy())
        rates = {
            "TPR": _tpr_at_fpr(healthy, diseased),
            "FPR": float(np.mean(healthy > fit.threshold)),
        }
        for (name, rate), printed in zip(rates.items(), TEST_RATES[method], strict=True):
            yield _cell(method, f"test {name}", printed, rate)
    direct = float(np.mean(healthy > fits["sTPR"].direct_threshold))
    yield _cell("sTPR", "test FPR, direct", DIRECT_FPR, direct)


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
    check = partial(Cell, supporting=True)
    yield check("sTPR, smoothed FPR beside its bound", f"{bound:.7f}", fpr)
    label = f"sTPR, shortfall of our objective ({tpr:.4f}) from theirs ({theirs:.4f})"
    yield check(label, "0.000000000", max(theirs - tpr, 0))
    controls, cases = _by_class(training, np.eye(len(MARKERS)))
    problem = SmoothProblem(controls, cases, bound, bandwidth)
    yield from _printed_in_the_test_rows(problem, printed / np.linalg.norm(printed))
    moved = np.abs(problem.climb_to_nearest(printed, 500).coefficients - printed).max()
    label = "sTPR, from theirs to the objective's nearest maximum"
    yield check(label, "0.00", moved, widened=0.005, reason="'Next to' means within 0.01.")


def _printed_in_the_test_rows(problem: SmoothProblem, printed: FloatArray) -> Iterator[Cell]:
    """Check that the coefficients alone differ: with theirs, our thresholds give their rates."""
    healthy, diseased = _by_class(scaled_pima("tr"), printed)
    re_estimated = np.quantile(problem.healthy @ printed, 1 - FPR, method="median_unbiased")
    label = "their sTPR coefficients, test"
    tpr, fpr = TEST_RATES["sTPR"]
    cell = partial(Cell, reason=THEIR_COEFFICIENTS, edited=True)
    yield cell(f"{label} TPR", tpr, _tpr_at_fpr(healthy, diseased))
    yield cell(f"{label} FPR, re-estimated", fpr, float(np.mean(healthy > re_estimated)))
    yield cell(
        f"{label} FPR, direct", DIRECT_FPR, float(np.mean(healthy > problem.threshold(printed)))
    )


TABLES = [
    Table("meisner-3", "Meisner et al., Table 3 and section 5: the diabetes study", _diabetes)
]
