"""Wald's test of whether a covariate changes the ROC curve.

Under the model, the curve depends on covariates only through the distance between the means, in
units of the spread, and the ratio of the spreads. The test contrasts those two between values of
one covariate, with the others at their means.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from scipy.special import fdtrc

from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.design import spread_columns, term_columns
from optimalcutpoints_py.models.estimation import Problem
from optimalcutpoints_py.models.regression import Regression, Solution

ALL = "(all)"
# The variance of a spread's slope rests on an estimated kurtosis. Even for normal errors, the
# variance of their squares needs 7 times the subjects that their variance does to be as precise.
_KURTOSIS_COST = 7


def accuracy_test(problem: Problem, normal_errors: bool) -> pd.DataFrame:
    """Return a row for each covariate and, if there are several, one for all together."""
    # A penalty that the data chose would upset the level.
    terms = [term.unpenalised() for term in problem.terms]
    plain = Problem.unpenalised(problem.values, problem.covariates, terms, problem.scale)
    plain = replace(plain, power=problem.power)
    fits = [plain.solve(group) for group in (0, 1)]
    covariances = [
        _covariance(regression, fit, normal_errors)
        for regression, fit in zip(plain.regressions, fits, strict=True)
    ]
    points = _compared_points(plain)
    contrasts = [_contrasts(plain, own, fits) for own in points]
    if problem.scale.has_power:
        step = problem.power_se / 10
        moved = [plain.solve(group, np.array([problem.power + step])) for group in (0, 1)]
        shifts = [
            (_contrasts(plain, own, moved)[0] - values) * 10
            for own, (values, _) in zip(points, contrasts, strict=True)
        ]
    else:
        shifts = [0 * values for values, _ in contrasts]
    chosen = [[number] for number in range(len(terms))]
    chosen += [list(range(len(terms)))] if len(terms) > 1 else []
    rows = []
    for numbers in chosen:
        values, shift = (
            np.concatenate([each[n] for n in numbers])
            for each in ([c[0] for c in contrasts], shifts)
        )
        slopes = np.split(np.vstack([contrasts[n][1] for n in numbers]), 2, axis=1)
        parts = [own @ matrix @ own.T for own, matrix in zip(slopes, covariances, strict=True)]
        inverse = np.linalg.pinv(sum(parts) + np.outer(shift, shift), hermitian=True)
        # With one contrast, these are the degrees of freedom of Welch's test.
        shares = np.array([np.trace(part @ inverse) for part in parts]) / values.size
        df = 1 / (shares**2 / [fit.df[0] for fit in fits]).sum()
        if not normal_errors and any(terms[n].in_spread for n in numbers):
            df /= _KURTOSIS_COST
        statistic = values @ inverse @ values / values.size
        rows.append((statistic, values.size, df, fdtrc(values.size, df, statistic)))
    names = pd.Index([*(term.name for term in terms), ALL][: len(rows)], name="covariate")
    return pd.DataFrame(rows, names, ["statistic", "df", "df_residual", "pvalue"])


def _covariance(regression: Regression, fit: Solution, normal_errors: bool) -> FloatArray:
    """Return the covariance of a group's coefficients, those of the mean first."""
    sd, df = fit.sd[0], fit.df[0]
    mean, spread = sd**2 * fit.inverse[0], regression.spread_covariance(df)
    covariance: FloatArray = block_diag(mean, spread)
    if not normal_errors:
        errors, size = fit.residuals[0] / fit.residuals[0].std(), len(mean)
        weighted = regression.mean.T / regression.relative_spread(fit.spread) / sd
        covariance[:size, size:] = np.mean(errors**3) * mean @ weighted @ regression.spread @ spread
        covariance[size:, :size] = covariance[:size, size:].T
        squares = _deleted(regression, fit) ** 2
        covariance[size:, size:] *= max(squares.var() / squares.mean() ** 2 / 2, 1)
    return covariance


def _deleted(regression: Regression, fit: Solution) -> FloatArray:
    """Return about what each standardised residual would be, were its subject left out.

    A fit bends towards its largest residuals, so their own kurtosis is too low.
    """
    X, Z = regression.mean / regression.relative_spread(fit.spread).T, regression.spread
    errors = fit.residuals[0] / fit.sd[0]
    on_mean = np.einsum("ni,ni->n", X @ fit.inverse[0], X)
    on_spread = np.einsum("ni,ni->n", Z @ regression.spread_covariance(fit.df[0]), Z)
    deleted: FloatArray = errors / np.sqrt((1 - on_mean).clip(0.1))
    deleted /= np.sqrt((1 - 2 * on_spread * (deleted**2 - 1)).clip(0.25))
    return deleted


def _compared_points(problem: Problem) -> list[FloatArray]:
    """Return, for each term, the rows of the design at which accuracy is compared."""
    centre = np.vstack([regression.mean for regression in problem.regressions]).mean(axis=0)
    pooled, points = np.vstack(problem.covariates), []
    for values, term, own in zip(pooled.T, problem.terms, term_columns(problem.terms), strict=True):
        if term.levels is None:
            middle = np.unique(values) if term.curved else values
            reach = middle.std() * (1.5 if term.curved else 1)
            values = middle.mean() + reach * np.linspace(-1, 1, term.width + 1)
        else:
            values = np.arange(term.width + 1.0)
        rows = np.tile(centre, (values.size, 1))
        rows[:, own] = term.columns(values)
        points.append(rows)
    return points


def _contrasts(
    problem: Problem, X: FloatArray, fits: list[Solution]
) -> tuple[FloatArray, FloatArray]:
    """Return what is zero if accuracy is the same at each row, and its Jacobian."""
    Z = X[:, spread_columns(problem.terms)]
    logs = [Z @ fit.spread[0] for fit in fits]
    unit = np.exp((logs[0] + logs[1]) / 2)[:, None]
    distance = X @ (fits[1].mean[0] - fits[0].mean[0]) / unit[:, 0]
    # A common factor of the spreads cannot make a contrast zero, so its error is left out.
    by_spread = -distance[:, None] * (Z - Z.mean(axis=0)) / 2
    values = [np.diff(distance)]
    slopes = [np.diff(np.hstack([-X / unit, by_spread, X / unit, by_spread]), axis=0)]
    if np.ptp(Z, axis=0).any():
        values.append(np.diff(logs[1] - logs[0]))
        slopes.append(np.diff(np.hstack([0 * X, -Z, 0 * X, Z]), axis=0))
    return np.concatenate(values), np.vstack(slopes)
