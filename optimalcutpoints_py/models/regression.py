"""One group's mean and log spread as regressions on covariates, for many responses at once.

The mean is fitted by weighted least squares and the spread by restricted maximum likelihood
(Verbyla, 1993), in turns. With a constant spread and no spline, that is R's ``lm``.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.models.design import (
    BENDS,
    Term,
    design_matrix,
    penalised_columns,
    spread_columns,
)

_MAX_ROUNDS = 100
# A spread that would differ from the typical one by more than e to this power is heading for 0.
_WIDEST_LOG_RATIO = 9.0
_STIFFEST, _SLACKEST = 1e9, 1e-7  # smoothing parameters, per subject
_LOOSE_MEAN, _LOOSE_SPREAD = 1e-3, 0.1  # a spread with no penalty at all can head for 0
_STEADY_SPREAD = 1.0  # in all: it holds a curve at a lone subject, and fades as subjects are added


@dataclass(frozen=True, eq=False)
class Solution:
    """The fits of some responses, one a row.

    Attributes
    ----------
    mean, spread : the coefficients of the mean and of the log standard deviation.
    residuals : divided by the spread relative to ``sd``, which is its geometric mean.
    df : the residual degrees of freedom.
    inverse : the covariance of ``mean``, over ``sd`` squared.
    deviance : minus twice the penalised log-likelihood, but for a constant.
    """

    mean: FloatArray
    spread: FloatArray
    residuals: FloatArray
    sd: FloatArray
    df: FloatArray
    inverse: FloatArray
    deviance: FloatArray
    converged: BoolArray


@dataclass(frozen=True, eq=False)
class Regression:
    """Design matrices, each led by an intercept, and the penalty on each squared coefficient."""

    mean: FloatArray
    spread: FloatArray
    mean_penalty: FloatArray
    spread_penalty: FloatArray

    @classmethod
    def unpenalised(cls, terms: Sequence[Term], covariates: FloatArray) -> "Regression":
        mean = design_matrix(terms, covariates)
        spread = mean[:, spread_columns(terms)]
        return cls(mean, spread, np.zeros(mean.shape[1]), np.zeros(spread.shape[1]))

    @property
    def n(self) -> int:
        return len(self.mean)

    @property
    def varies(self) -> bool:
        """Whether the spread depends on covariates."""
        return bool(self.spread.shape[1] > 1)

    def centred(self, spread: FloatArray) -> FloatArray:
        """Set the intercepts so that the log spread averages 0 over the subjects."""
        return np.hstack([-spread[:, 1:] @ self.spread[:, 1:].mean(axis=0)[:, None], spread[:, 1:]])

    def relative_spread(self, spread: FloatArray) -> FloatArray:
        """Return each subject's spread over the geometric mean of them all."""
        logs = self.centred(spread) @ self.spread.T
        ratios: FloatArray = np.exp(logs.clip(-_WIDEST_LOG_RATIO, _WIDEST_LOG_RATIO))
        return ratios

    def solve(
        self, responses: FloatArray, around: FloatArray | None = None, tolerance: float = 1e-10
    ) -> Solution:
        """Fit each row. The spread starts from ``around``, to which its penalty then pulls it."""
        X, Z = self.mean, self.spread
        origin = around if around is not None and self.varies else np.zeros((1, Z.shape[1]))
        spread, moved = origin, np.zeros(len(responses))
        for _ in range(_MAX_ROUNDS):
            relative = self.relative_spread(spread)
            weights = relative**-2
            inverse = _inverse(_gram(X, weights) + np.diag(self.mean_penalty))
            mean = times(inverse, (weights * responses) @ X if self.varies else responses @ X)
            residuals = responses - mean @ X.T
            residuals /= relative
            df = self.n - X.shape[1] + np.einsum("bii,i->b", inverse, self.mean_penalty)
            squares = np.einsum("bi,bi->b", residuals, residuals)
            variance = np.maximum(squares / df, np.finfo(np.float64).tiny)
            if not self.varies:
                break
            observed = residuals**2 / variance[:, None]
            expected = 1 - weights * np.einsum("bni,ni->bn", X @ inverse, X)
            score = (observed - expected) @ Z - self.spread_penalty * (spread - origin)
            information = 2 * _gram(Z, observed + 1e-3) + np.diag(self.spread_penalty)
            step = times(_inverse(information), score)
            moved = np.abs(self.centred(step) @ Z.T).max(axis=1)
            if moved.max() < tolerance:
                break
            spread = spread + step / np.maximum(moved, 1)[:, None]
        deviance = self.n * np.log(variance * df + mean**2 @ self.mean_penalty)
        deviance += (spread - origin) ** 2 @ self.spread_penalty
        sd, rows = np.sqrt(variance), len(responses)
        spread = self.centred(spread) + np.log(sd)[:, None] * (np.arange(Z.shape[1]) == 0)
        inverse = np.broadcast_to(inverse, (rows, *inverse.shape[1:]))
        df = np.broadcast_to(df, rows)
        return Solution(mean, spread, residuals, sd, df, inverse, deviance, moved < 1e4 * tolerance)

    def steadied(self, terms: Sequence[Term]) -> "Regression":
        """Penalise curves just enough to fit a group that spans little of a covariate's range."""
        is_curved = np.concatenate([[False], *(np.arange(t.width) * t.curved > 0 for t in terms)])
        of_spread = _STEADY_SPREAD * is_curved[spread_columns(terms)]
        return replace(self, mean_penalty=_SLACKEST * self.n * is_curved, spread_penalty=of_spread)

    def loosened(self, terms: Sequence[Term]) -> "Regression":
        """Lift most of the penalty from the smoothest curves."""
        mean, spread = self.mean_penalty.copy(), self.spread_penalty.copy()
        in_spread = [term for term in terms if term.in_spread]
        for penalty, own, most in ((mean, terms, _LOOSE_MEAN), (spread, in_spread, _LOOSE_SPREAD)):
            for columns in penalised_columns(own):
                bends = slice(columns.start, columns.start + BENDS)
                penalty[bends] = np.minimum(penalty[bends], most * self.n)
        return replace(self, mean_penalty=mean, spread_penalty=spread)

    def smoothed(
        self, response: FloatArray, terms: Sequence[Term], fit: Solution | None
    ) -> "Regression":
        """Choose the smoothing parameters, with the spread of an earlier fit if there is one."""
        X, Z = self.mean, self.spread
        relative = np.ones(self.n) if fit is None else self.relative_spread(fit.spread)[0]
        mean_penalty = _penalty(
            X / relative[:, None], response / relative, penalised_columns(terms)
        )
        splines = penalised_columns([term for term in terms if term.in_spread])
        spread_penalty = np.zeros(Z.shape[1])
        if self.varies and fit is None:
            for columns in splines:
                spread_penalty[columns] = _STIFFEST * self.n
        elif splines and fit is not None:
            working = np.log(relative) + ((fit.residuals[0] / fit.sd[0]) ** 2 - 1) / 2
            spread_penalty = 2 * _penalty(Z, working, splines)
        return replace(self, mean_penalty=mean_penalty, spread_penalty=spread_penalty)


def _inverse(matrices: FloatArray) -> FloatArray:
    return np.asarray(np.linalg.inv(matrices), dtype=np.float64)


def _gram(X: FloatArray, weights: FloatArray) -> FloatArray:
    return (X.T * weights[:, None, :]) @ X


def times(matrices: FloatArray, vectors: FloatArray) -> FloatArray:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _penalty(X: FloatArray, response: FloatArray, splines: Sequence[slice]) -> FloatArray:
    """Maximise the restricted likelihood by the updates of Wood and Fasiolo (2017)."""
    n, size = X.shape
    # Taking out the intercept's part keeps the digits of the sums of squares.
    response = response - X[:, 0] * (X[:, 0] @ response) / (X[:, 0] @ X[:, 0])
    gram, moments, total = X.T @ X, X.T @ response, response @ response
    penalty, last = np.zeros(size), np.inf
    for columns in splines:
        penalty[columns] = 0.01 * n
    for _ in range(10 * _MAX_ROUNDS):
        inverse = np.linalg.inv(gram + np.diag(penalty))
        coefficients = inverse @ moments
        freedom = np.einsum("ij,ji->i", inverse, gram)
        if np.abs(freedom - last).max() < 1e-6:
            break
        last = freedom
        squares = total - coefficients @ (moments + penalty * coefficients)
        variance = max(float(squares), 0) / max(n - freedom.sum(), 1)
        for columns in splines:
            roughness = coefficients[columns] @ coefficients[columns]
            wanted = variance * freedom[columns].sum() / roughness if roughness else np.inf
            penalty[columns] = np.clip(wanted, _SLACKEST * n, _STIFFEST * n)
    return penalty
