"""Penalised logistic regression at one smoothing parameter, with its UBRE score.

The penalty is ``lambda * sum(roughness * coefficients**2)``. Keeping it diagonal lets the same
Cholesky solve serve from the roughest fit to the straight line that a huge lambda leaves.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.special import expit

from optimalcutpoints_py.core.types import FloatArray

_MAX_ITERATIONS = 200
_MAX_HALVINGS = 40
_TOLERANCE = 1e-10
# Keeps the information matrix invertible where the fitted risk has reached 0 or 1.
_LEAST_VARIANCE = float(np.finfo(np.float64).eps)


@dataclass(frozen=True)
class Problem:
    """Binomial counts at each distinct marker value, and the basis to fit them with.

    Attributes
    ----------
    basis : a row per basis function and a column per distinct value.
    roughness : the diagonal of the penalty.
    gamma : what one degree of freedom costs in the score; 1 gives UBRE itself.
    """

    basis: FloatArray
    roughness: FloatArray
    subjects: FloatArray
    cases: FloatArray
    gamma: float

    @cached_property
    def n(self) -> float:
        return float(self.subjects.sum())

    def gram(self, weights: FloatArray) -> FloatArray:
        return (self.basis * weights) @ self.basis.T

    def deviance(self, log_odds: FloatArray) -> float:
        softplus = np.log1p(np.exp(-np.abs(log_odds))) + np.maximum(log_odds, 0)
        return 2 * float(self.subjects @ softplus - self.cases @ log_odds)


def _solve(matrix: FloatArray, right: FloatArray) -> FloatArray:
    # LAPACK directly: on a 10 by 10 system the checks of the usual wrappers cost most of the time.
    solution: FloatArray
    _, solution, failed = dposv(matrix, right)
    if failed:
        solution = np.linalg.pinv(matrix, hermitian=True) @ right
    return solution


class PenalisedFit:
    """The coefficients that minimise the penalised deviance, found by damped Newton steps."""

    def __init__(self, problem: Problem, log_lambda: float, start: FloatArray) -> None:
        self.problem = problem
        self.log_lambda = log_lambda
        self.penalty = math.exp(log_lambda) * problem.roughness
        self._move_to(start)
        self.converged = any(self._improve() for _ in range(_MAX_ITERATIONS))
        self._weigh()
        self.covariance = _solve(self._information, np.eye(start.size))
        self.edf = start.size - float(self.covariance.diagonal() @ self.penalty)
        self.score = (self.deviance + 2 * problem.gamma * self.edf) / problem.n - 1

    def _move_to(self, coefficients: FloatArray) -> None:
        self.coefficients = coefficients
        self._log_odds = coefficients @ self.problem.basis
        self.deviance = self.problem.deviance(self._log_odds)
        self._objective = self.deviance + float(self.penalty @ coefficients**2)

    def _weigh(self) -> None:
        self._risk = expit(self._log_odds)
        self._variance = np.maximum(self._risk * (1 - self._risk), _LEAST_VARIANCE)
        self._weights = self.problem.subjects * self._variance
        self._information = self.problem.gram(self._weights) + np.diag(self.penalty)

    def _improve(self) -> bool:
        """Take one step, and tell whether it was the last that is worth taking."""
        self._weigh()
        problem, start, objective = self.problem, self.coefficients, self._objective
        residuals = problem.cases - problem.subjects * self._risk
        gradient = problem.basis @ residuals - self.penalty * start
        step = _solve(self._information, gradient)
        negligible = _TOLERANCE * (1 + objective)
        is_last = float(step @ gradient) < negligible
        for _ in range(_MAX_HALVINGS):
            self._move_to(start + step)
            if self._objective <= objective + negligible:
                return is_last
            step = step / 2
        self._move_to(start)
        return True

    def score_derivatives(self) -> tuple[float, float]:
        """Return the slope and the curvature of the score in log lambda (Wood, 2008).

        A name that ends in 1 or 2 is that derivative in log lambda. Those of the coefficients
        come from differentiating the equation that sets their gradient to zero.
        """
        problem, penalty, inverse = self.problem, self.penalty, self.covariance
        pull = penalty * self.coefficients
        coefficients1 = -inverse @ pull
        log_odds1 = coefficients1 @ problem.basis
        skew = self._weights * (1 - 2 * self._risk)
        information1 = problem.gram(skew * log_odds1) + np.diag(penalty)
        coefficients2 = -inverse @ (information1 @ coefficients1 + penalty * coefficients1 + pull)
        weights2 = self._weights * (1 - 6 * self._variance) * log_odds1**2
        weights2 += skew * (coefficients2 @ problem.basis)
        information2 = problem.gram(weights2) + np.diag(penalty)

        deviance1 = -2 * pull @ coefficients1
        deviance2 = 2 * (self._weights @ log_odds1**2 - pull @ coefficients2)
        shrinkage, change = inverse * penalty, inverse @ information1
        changed = change @ shrinkage
        edf1 = changed.trace() - shrinkage.trace()
        edf2 = edf1 + (changed - 2 * change @ changed + inverse @ information2 @ shrinkage).trace()
        cost = 2 * problem.gamma
        slope, curvature = deviance1 + cost * edf1, deviance2 + cost * edf2
        return float(slope) / problem.n, float(curvature) / problem.n
