"""Meisner et al.'s smoothed true positive rate under a bound on the false positive rate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from optimalcutpoints_py.core.types import FloatArray


class SmoothOptimum(NamedTuple):
    """A local maximum: coefficients of unit length, their threshold and the smoothed TPR there."""

    coefficients: FloatArray
    threshold: float
    tpr: float
    converged: bool


@dataclass(frozen=True)
class SmoothProblem:
    """Equation 1 of the paper, with the threshold solved for.

    Both rates fall as the threshold rises, so the bound holds with equality at every optimum. That
    fixes the threshold for given coefficients, and leaves a problem with no constraint in which
    every iterate is feasible.
    """

    healthy: FloatArray
    diseased: FloatArray
    fpr_bound: float
    bandwidth: float

    def threshold(self, coefficients: FloatArray) -> float:
        """Return the threshold at which the smoothed false positive rate meets its bound."""
        from scipy.optimize import brentq

        scores = self.healthy @ coefficients / self.bandwidth
        shift = ndtri(self.fpr_bound)
        root = brentq(
            lambda cut: ndtr(scores - cut).mean() - self.fpr_bound,
            scores.min() - shift - 1,
            scores.max() - shift + 1,
            xtol=1e-12,
            maxiter=500,
        )
        return float(root * self.bandwidth)

    def tpr_and_gradient(self, direction: FloatArray) -> tuple[float, FloatArray]:
        """Return the smoothed TPR of ``direction`` scaled to unit length, and its gradient."""
        norm = np.linalg.norm(direction)
        coefficients = direction / norm
        threshold = self.threshold(coefficients)
        controls = (self.healthy @ coefficients - threshold) / self.bandwidth
        cases = (self.diseased @ coefficients - threshold) / self.bandwidth
        # By implicit differentiation the threshold moves with the controls that lie next to it.
        threshold_gradient = softmax(-(controls**2) / 2) @ self.healthy
        density = np.exp(-(cases**2) / 2) / (np.sqrt(2 * np.pi) * self.bandwidth * len(cases))
        gradient = density @ self.diseased - density.sum() * threshold_gradient
        along_sphere = gradient - (gradient @ coefficients) * coefficients
        return float(ndtr(cases).mean()), along_sphere / norm

    def _negated(self, direction: FloatArray) -> tuple[float, FloatArray]:
        tpr, gradient = self.tpr_and_gradient(direction)
        return -tpr, -gradient

    def _optimum(self, direction: FloatArray) -> SmoothOptimum:
        coefficients = direction / np.linalg.norm(direction)
        tpr, gradient = self.tpr_and_gradient(coefficients)
        converged = bool(np.linalg.norm(gradient) < 1e-4)
        return SmoothOptimum(coefficients, self.threshold(coefficients), tpr, converged)

    def climb(self, start: FloatArray, max_iterations: int) -> SmoothOptimum:
        """Climb from ``start`` to a local maximum, in long steps that can pass lesser ones."""
        from scipy.optimize import minimize

        options = {"maxiter": max_iterations, "gtol": 1e-7}
        point = start / np.linalg.norm(start)
        best = minimize(self._negated, point, jac=True, method="BFGS", options=options)
        return self._optimum(best.x)

    def climb_to_nearest(self, start: FloatArray, max_iterations: int) -> SmoothOptimum:
        """Climb from ``start`` through boxes too small to span a valley of the objective."""
        from scipy.optimize import Bounds, minimize

        reach = self.bandwidth / 2
        options = {"maxiter": max_iterations, "ftol": 1e-15, "gtol": 1e-7}
        point = start
        for _ in range(max_iterations):
            centre = point / np.linalg.norm(point)
            box = Bounds(centre - reach, centre + reach)
            point = minimize(
                self._negated, centre, jac=True, method="L-BFGS-B", bounds=box, options=options
            ).x
            if np.abs(point - centre).max() < 0.999 * reach:
                break
        return self._optimum(point)
