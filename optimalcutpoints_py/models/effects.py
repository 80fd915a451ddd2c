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
from optimalcutpoints_py.models.design import BENDS, Term, spread_columns, term_columns
from optimalcutpoints_py.models.estimation import Problem
from optimalcutpoints_py.models.precision import Precision
from optimalcutpoints_py.models.regression import Solution

ALL = "(all)"
UNTESTED = (
    "accuracy_test is missing: the test cannot use the fit's smoothing, and without it these "
    "subjects are too few for a curved spread. Leave the covariate out of spline= or of spread=."
)
_COLUMNS = ["statistic", "df", "df_residual", "pvalue"]
# The variance of a spread's slope rests on an estimated kurtosis. Even for normal errors, the
# variance of their squares needs 7 times the subjects that their variance does to be as precise.
_KURTOSIS_COST = 7
_COLLAPSED, _LONE = 0.02, 0.95  # a spread over the typical one, and a leverage


def accuracy_test(problem: Problem, normal_errors: bool) -> pd.DataFrame:
    """Return a row for each covariate and, if there are several, one for all together."""
    # A penalty that the data chose would upset the level.
    terms = _with_fixed_bends(problem)
    plain = Problem.unpenalised(problem.values, problem.covariates, terms, problem.scale)
    steady = tuple(regression.steadied(terms) for regression in plain.regressions)
    plain = replace(plain, regressions=steady, power=problem.power)
    fits = [plain.solve(group) for group in (0, 1)]
    names = [term.name for term in terms] + [ALL] * (len(terms) > 1)
    index = pd.Index(names, name="covariate")
    groups = list(zip(map(Precision.of, plain.regressions, fits), fits, strict=True))
    if any(_has_collapsed(*group) for group in groups):
        return pd.DataFrame(np.nan, index, _COLUMNS)
    covariances = [_covariances(*group, normal_errors) for group in groups]
    points = _compared_points(plain)
    weights = _pooling_weights(terms, *(own.spread_inverse for own, _ in groups))
    contrasts = [_contrasts(plain, own, fits, weights) for own in points]
    if problem.scale.has_power:
        step = problem.power_se / 10
        moved = [plain.solve(group, np.array([problem.power + step])) for group in (0, 1)]
        shifts = [
            (_contrasts(plain, own, moved, weights)[0] - values) * 10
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
        parts = [own @ each @ own.T for own, each in zip(slopes, covariances, strict=True)]
        inverse = np.linalg.pinv(parts[0][0] + parts[1][0] + np.outer(shift, shift), hermitian=True)
        # With one contrast and a constant spread, these are the degrees of freedom of Welch's test.
        errors = np.concatenate([part[1:] for part in parts]) @ inverse
        df = 2 * values.size / np.einsum("kij,kji->", errors, errors)
        statistic = values @ inverse @ values / values.size
        rows.append((statistic, values.size, df, fdtrc(values.size, df, statistic)))
    return pd.DataFrame(rows, index, _COLUMNS)


def _with_fixed_bends(problem: Problem) -> list[Term]:
    """Give splines more bends as the groups grow.

    Groups with different covariates miss a shared curve differently, which a large sample takes
    for a change of accuracy.
    """
    bends = max(round(1 + 1.5 * np.log10(min(own.size for own in problem.values))), BENDS)
    terms = []
    for number, term in enumerate(problem.terms):
        distinct = min(np.unique(own[:, number]).size for own in problem.covariates)
        terms.append(replace(term, curved=min(term.curved, bends, distinct - 2)))
    return terms


def _has_collapsed(own: Precision, fit: Solution) -> bool:
    """Tell whether the mean runs through a lone subject, whose spread then heads for zero."""
    is_narrow = own.regression.relative_spread(fit.spread)[0] < _COLLAPSED
    return not fit.converged[0] or bool((own.leverage[is_narrow] > _LONE).any())


def _covariances(own: Precision, fit: Solution, normal_errors: bool) -> FloatArray:
    """Return the covariance of a group's coefficients, and after it that estimate's own errors.

    The coefficients of the mean come first.
    """
    regression, sd = own.regression, fit.sd[0]
    spread = own.spread_covariance
    if regression.varies and not normal_errors:
        squares = _deleted(own, fit) ** 2
        spread = own.spread_inverse * max(squares.var() / squares.mean() ** 2 / 2, 1)
    added, errors = own.of_mean(spread)
    covariance, size = block_diag(sd**2 * (own.inverse + added), spread), len(added)
    if not normal_errors:
        skewness = np.mean((fit.residuals[0] / fit.residuals[0].std()) ** 3)
        shared = own.inverse @ own.weighted.T @ regression.spread @ own.spread_inverse
        covariance[:size, size:] = skewness * sd * shared
        covariance[size:, :size] = covariance[:size, size:].T
    of_spread = np.sqrt(2 * (1 if normal_errors else _KURTOSIS_COST) / fit.df[0]) * spread
    of_mean = [block_diag(sd**2 * error, 0 * spread) for error in errors]
    return np.array([covariance, block_diag(0 * added, of_spread), *of_mean])


def _deleted(own: Precision, fit: Solution) -> FloatArray:
    """Return about what each standardised residual would be, were its subject left out.

    A fit bends towards its largest residuals, so their own kurtosis is too low.
    """
    deleted: FloatArray = fit.residuals[0] / fit.sd[0] / np.sqrt((1 - own.leverage).clip(0.1))
    deleted /= np.sqrt((1 - own.spread_leverage * (deleted**2 - 1)).clip(0.25))
    return deleted


def _compared_points(problem: Problem) -> list[FloatArray]:
    """Return, for each term, the rows of the design at which accuracy is compared."""
    centre = np.vstack([regression.mean for regression in problem.regressions]).mean(axis=0)
    pooled, points = np.vstack(problem.covariates), []
    for values, term, own in zip(pooled.T, problem.terms, term_columns(problem.terms), strict=True):
        if term.levels is None:
            middle = np.unique(values) if term.curved else values
            reach = middle.std() * (1.5 if term.curved else 1)
            values = middle.mean() + reach * np.linspace(-1, 1, min(term.curved, BENDS) + 2)
        else:
            values = np.arange(term.width + 1.0)
        rows = np.tile(centre, (values.size, 1))
        rows[:, own] = term.columns(values)
        points.append(rows)
    return points


def _pooling_weights(
    terms: list[Term], healthy: FloatArray, diseased: FloatArray
) -> list[FloatArray]:
    """Return the matrices that average the groups' log spreads, given their covariances.

    If accuracy is constant, the spreads have one shape. A plain average would rest on a group's
    curve far from its subjects, and the test would take that curve's errors for a difference.
    """
    blocks = [np.full((1, 1), 0.5)]
    for own in term_columns([term for term in terms if term.in_spread]):
        blocks.append(np.linalg.solve((healthy + diseased)[own, own], healthy[own, own]).T)
    of_diseased = block_diag(*blocks)
    return [np.eye(len(of_diseased)) - of_diseased, of_diseased]


def _contrasts(
    problem: Problem, X: FloatArray, fits: list[Solution], weights: list[FloatArray]
) -> tuple[FloatArray, FloatArray]:
    """Return what is zero if accuracy is the same at each row, and its Jacobian."""
    Z = X[:, spread_columns(problem.terms)]
    logs = [Z @ fit.spread[0] for fit in fits]
    centred = Z - Z.mean(axis=0)
    pooled = weights[0] @ fits[0].spread[0] + weights[1] @ fits[1].spread[0]
    unit = np.sqrt(fits[0].sd * fits[1].sd) * np.exp(centred @ pooled)[:, None]
    distance = X @ (fits[1].mean[0] - fits[0].mean[0]) / unit[:, 0]
    # A common factor of the spreads cannot make a contrast zero, so its error is left out.
    by_spread = [-distance[:, None] * centred @ own for own in weights]
    values = [np.diff(distance)]
    slopes = [np.diff(np.hstack([-X / unit, by_spread[0], X / unit, by_spread[1]]), axis=0)]
    if np.ptp(Z, axis=0).any():
        values.append(np.diff(logs[1] - logs[0]))
        slopes.append(np.diff(np.hstack([0 * X, -Z, 0 * X, Z]), axis=0))
    return np.concatenate(values), np.vstack(slopes)
