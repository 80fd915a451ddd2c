"""Bianco and Yohai's robust logistic regression, with Croux and Haesbroeck's (2003) loss."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtr

from optimalcutpoints_py.combine.likelihood import LogisticFit
from optimalcutpoints_py.core.types import FloatArray

TUNING = 0.5  # deviances up to this count in full
MOST_ITERATIONS = 1000
_STEP_LENGTHS = 0.5 ** np.arange(11)
_LARGEST_NORM = 1e4  # coefficients beyond this length are taken to be running off to infinity


class RobustFit(NamedTuple):
    """The model ``logit P(diseased) = coefficients[0] + markers @ coefficients[1:]``."""

    coefficients: FloatArray
    loss: float
    converged: bool


def _weight(deviance: FloatArray) -> FloatArray:
    """Return the derivative of the bounded function of the deviance."""
    return np.asarray(np.exp(-np.sqrt(np.maximum(deviance, TUNING))))


def _bounded(deviance: FloatArray) -> FloatArray:
    """Return the integral of the weight from 0 to the deviance."""
    root, knee = np.sqrt(np.maximum(deviance, TUNING)), np.sqrt(TUNING)
    beyond_knee = 2 * (np.exp(-knee) * (1 + knee) - np.exp(-root) * (1 + root))
    return np.asarray(np.minimum(deviance, TUNING) * np.exp(-knee) + beyond_knee)


def _bias_correction(deviance: FloatArray) -> FloatArray:
    """Return the integral of weight(-log u) from 0 to the probability exp(-deviance)."""
    root = np.sqrt(np.maximum(deviance, TUNING))
    tail = np.exp(0.25) * np.sqrt(np.pi) * ndtr(-np.sqrt(2) * (root + 0.5))
    return np.asarray(np.exp(-deviance - root) - tail)


def mean_loss(margins: FloatArray) -> float:
    """Return the mean loss; a margin is the linear predictor, negated for a healthy row."""
    own, other = np.logaddexp(0, -margins), np.logaddexp(0, margins)
    return float(np.mean(_bounded(own) + _bias_correction(own) + _bias_correction(other)))


def loss_slopes(margins: FloatArray) -> FloatArray:
    """Return the derivative of `mean_loss` in each margin."""
    own, other = np.logaddexp(0, -margins), np.logaddexp(0, margins)
    right, wrong = expit(margins), expit(-margins)
    return np.asarray(-wrong * (wrong * _weight(own) + right * _weight(other)) / len(margins))


def margin_design(healthy: FloatArray, diseased: FloatArray) -> FloatArray:
    """Return the matrix that maps the intercept and slopes to each row's margin."""
    return np.vstack([-np.insert(healthy, 0, 1, axis=1), np.insert(diseased, 0, 1, axis=1)])


def fit_bianco_yohai(healthy: FloatArray, diseased: FloatArray, start: LogisticFit) -> RobustFit:
    """Minimise the robust loss from the maximum-likelihood fit.

    Croux and Haesbroeck's algorithm alternates the best length of the coefficient vector with one
    steepest-descent step of its direction, and stops when no step down to 2**-10 helps. That is
    the estimate which R's robustbase and the literature report, but it can be well short of the
    minimum; `refine_bianco_yohai` goes on to the minimum itself.
    """
    design = margin_design(healthy, diseased)
    initial = np.concatenate([-start.cuts, start.slopes])
    norm = float(np.linalg.norm(initial))
    if norm == 0:
        return RobustFit(initial, mean_loss(design @ initial), True)
    direction = initial / norm
    for _ in range(MOST_ITERATIONS):
        norm = _best_norm(design @ direction, norm)
        if norm > _LARGEST_NORM:
            return RobustFit(initial, mean_loss(design @ initial), False)
        margins = norm * (design @ direction)
        loss = mean_loss(margins)
        gradient = design.T @ loss_slopes(margins)
        downhill = (gradient @ direction) * direction - gradient
        downhill /= np.linalg.norm(downhill) or 1.0
        for length in _STEP_LENGTHS:
            trial = direction + length * downhill
            trial /= np.linalg.norm(trial)
            if mean_loss(norm * (design @ trial)) < loss:
                direction = trial
                break
        else:
            return RobustFit(norm * direction, loss, True)
    return RobustFit(norm * direction, mean_loss(norm * (design @ direction)), False)


def _best_norm(unit_margins: FloatArray, norm: float) -> float:
    """Return the nearest length downhill of ``norm`` at which the loss has a minimum."""
    from scipy.optimize import brentq

    def slope(length: float) -> float:
        return float(unit_margins @ loss_slopes(length * unit_margins))

    rising = slope(norm) > 0
    factor = 1 / 1.25 if rising else 1.25
    while 1 / _LARGEST_NORM**2 < norm <= _LARGEST_NORM:
        if (slope(norm * factor) > 0) != rising:
            return float(brentq(slope, norm, norm * factor, rtol=1e-10))
        norm *= factor
    return norm


def refine_bianco_yohai(healthy: FloatArray, diseased: FloatArray, start: RobustFit) -> RobustFit:
    """Go on from ``start`` until the gradient of the robust loss vanishes."""
    from scipy.optimize import minimize

    design = margin_design(healthy, diseased)
    # In an orthogonal basis the search does not depend on the markers' units or correlation.
    basis, triangle = np.linalg.qr(design)
    scale = np.sqrt(len(design))
    basis, triangle = basis * scale, triangle / scale

    def loss_and_gradient(point: FloatArray) -> tuple[float, FloatArray]:
        margins = basis @ point
        return mean_loss(margins), basis.T @ loss_slopes(margins)

    best = minimize(
        loss_and_gradient,
        triangle @ start.coefficients,
        jac=True,
        method="BFGS",
        options={"gtol": 1e-9},
    )
    converged = np.abs(best.jac).max() < 1e-6 and np.linalg.norm(best.x) < _LARGEST_NORM / 100
    return RobustFit(np.linalg.solve(triangle, best.x), float(best.fun), bool(converged))
