"""Logistic and cumulative logistic regression by Newton's method, with a test for separation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from optimalcutpoints_py.core.types import FloatArray

MOST_ITERATIONS = 60
# Newton's method takes under ten steps as a rule, but twenty or more under separation.
_SUSPICIOUS_ITERATIONS = 14


class LogisticFit(NamedTuple):
    """The model ``logit P(class <= k) = cuts[k] - markers @ slopes``."""

    slopes: FloatArray
    cuts: FloatArray
    converged: bool
    separated: bool


def fit_logistic(classes: Sequence[FloatArray]) -> LogisticFit:
    """Fit the proportional-odds model to three ordered classes, or the binary model to two."""
    pooled = np.vstack(classes)
    # One far value would dominate a mean and a standard deviation, and squash all the others.
    centre = np.median(pooled, axis=0)
    spread = np.array([np.median(gaps[gaps > 0]) for gaps in np.abs(pooled - centre).T])
    design = _margin_design([(rows - centre) / spread for rows in classes])
    n_markers = pooled.shape[1]
    shares = np.cumsum([len(rows) for rows in classes])[:-1] / len(pooled)
    start = np.concatenate([np.zeros(n_markers), np.log(shares / (1 - shares))])
    n_middle = len(classes[1]) if len(classes) == 3 else 0

    estimate, iterations = _newton(design, n_middle, start)
    separated = iterations >= _SUSPICIOUS_ITERATIONS and _is_separated(design)
    slopes = estimate[:n_markers] / spread
    cuts = estimate[n_markers:] + centre @ slopes
    return LogisticFit(slopes, cuts, iterations < MOST_ITERATIONS and not separated, separated)


def _margin_design(classes: Sequence[FloatArray]) -> FloatArray:
    """Return the matrix that maps (slopes, cuts) to each row's margins from the cuts next to it.

    A row between cuts a < b has probability expit(s - a) expit(b - s) (1 - exp(a - b)), so the
    likelihood is a binary one in these margins, times a factor in the gap between the cuts.
    """
    blocks = []
    for k, cut in enumerate(np.eye(len(classes) - 1)):
        for rows, side in ((classes[k], -1.0), (classes[k + 1], 1.0)):
            blocks.append(side * np.hstack([rows, np.tile(-cut, (len(rows), 1))]))
    return np.vstack(blocks)


def _loss(design: FloatArray, n_middle: int, estimate: FloatArray) -> float:
    """Return minus the log-likelihood."""
    loss = float(np.logaddexp(0, -design @ estimate).sum())
    if not n_middle:
        return loss
    gap = estimate[-1] - estimate[-2]
    return loss - n_middle * float(np.log(-np.expm1(-gap))) if gap > 0 else np.inf


def _newton_step(design: FloatArray, n_middle: int, estimate: FloatArray) -> FloatArray:
    margins = design @ estimate
    misfit = expit(-margins)
    gradient = design.T @ misfit
    information = (design.T * (misfit * expit(margins))) @ design
    if n_middle:
        gap = estimate[-1] - estimate[-2]
        pull = np.exp(-gap) / -np.expm1(-gap)
        widen = np.array([-1.0, 1.0])
        gradient[-2:] += n_middle * pull * widen
        information[-2:, -2:] += n_middle * pull * (1 + pull) * np.outer(widen, widen)
    # With a unit diagonal, only dependence among the markers can make the matrix singular.
    scale = np.sqrt(np.diag(information)).clip(1e-150)
    step = np.linalg.lstsq(information / np.outer(scale, scale), gradient / scale, rcond=None)[0]
    return np.asarray(step / scale)


def _newton(design: FloatArray, n_middle: int, estimate: FloatArray) -> tuple[FloatArray, int]:
    """Return the last estimate and the steps taken, MOST_ITERATIONS if it did not settle."""
    loss = _loss(design, n_middle, estimate)
    for iteration in range(MOST_ITERATIONS):
        step = _newton_step(design, n_middle, estimate)
        if np.all(np.abs(design @ step) < 1e-7 * (1 + np.abs(design @ estimate))):
            return estimate + step, iteration
        for length in 0.5 ** np.arange(30):
            trial = _loss(design, n_middle, estimate + length * step)
            if trial <= loss * (1 + 1e-12):  # near the optimum the gain is below rounding error
                estimate, loss = estimate + length * step, trial
                break
        else:
            break
    return estimate, MOST_ITERATIONS


def _is_separated(design: FloatArray) -> bool:
    """Tell whether some direction raises a margin and lowers none, so that no maximum exists."""
    from scipy.optimize import linprog

    design = design / np.abs(design).max(axis=1, keepdims=True)  # the solver's slack is absolute
    best = linprog(-design.sum(axis=0), A_ub=-design, b_ub=np.zeros(len(design)), bounds=(-1, 1))
    return bool(best.success and -best.fun > 1e-6)
