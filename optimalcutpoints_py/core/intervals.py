"""Confidence limits for a proportion and for a ratio of two proportions.

With ``corrected``, each function gives the textbook limits, kept within the parameter's range.
Without it, each gives what R's OptimalCutpoints does.
"""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from optimalcutpoints_py.core.auc import normal_quantile
from optimalcutpoints_py.core.errors import ApproximationWarning, warn
from optimalcutpoints_py.core.types import FloatArray

Limits: TypeAlias = tuple[FloatArray, FloatArray]
PROPORTION_METHODS = ("Exact", "Quadratic", "Wald", "AgrestiCoull", "RubinSchenker")
RATIO_METHODS = ("Transformed", "NotTransformed", "GartNam")
_MOST_NAMED = 6


def warn_of_no_width(intervals: Mapping[str, tuple[ArrayLike, ArrayLike]], cause: str = "") -> None:
    """Warn, once, of every interval whose lower and upper limits coincide.

    Each key completes "The interval of", as "the AUC in level 'Male'" does; its limits may be
    arrays. ``cause`` is a clause that replaces the general one.
    """
    flat = [
        name
        for name, (lower, upper) in intervals.items()
        if np.any(np.isclose(lower, upper, rtol=1e-13, atol=0) & np.isfinite(lower))
    ]
    if flat:
        rest = f" and {len(flat) - _MOST_NAMED:,} more" * (len(flat) > _MOST_NAMED)
        warn(
            f"The interval of {', '.join(flat[:_MOST_NAMED])}{rest} has no width, because "
            f"{cause or 'this sample shows no variation in it'}. Such limits mean nothing, and "
            "the estimate is not certain: do not report them.",
            ApproximationWarning,
        )


def exact_limits(
    hits: FloatArray, misses: FloatArray, conf_level: float, df_cells: Limits | None = None
) -> Limits:
    """Return Clopper and Pearson's limits in their F form; NaN where a cell is empty.

    ``df_cells`` replaces the hits and misses in the denominator degrees of freedom.
    """
    df_hits, df_misses = (hits, misses) if df_cells is None else df_cells
    tail = (1 - conf_level) / 2
    with np.errstate(all="ignore"):
        lower = hits / (hits + (misses + 1) * _f_quantile(tail, misses + 1, df_hits))
        weight = (hits + 1) * _f_quantile(tail, hits + 1, df_misses)
        return lower, weight / (misses + weight)


def _f_quantile(tail: float, half_df1: FloatArray, half_df2: FloatArray) -> FloatArray:
    """Return the upper quantile of F, through that of the beta distribution."""
    beta = special.betaincinv(np.where(half_df2 > 0, half_df2, np.nan), half_df1, tail)
    quantile: FloatArray = (1 / beta - 1) * half_df2 / half_df1
    return quantile


def _quadratic(hits: FloatArray, misses: FloatArray, z: float, corrected: bool) -> Limits:
    n = hits + misses

    def limit(sign: int) -> FloatArray:
        # Half a unit that joins the hits must leave the misses; R adds it to both.
        shifted = hits + sign / 2
        rest = n - shifted if corrected else misses + sign / 2
        root = np.sqrt(z**2 / 4 + shifted * rest / n)
        return (shifted + z**2 / 2 + sign * z * root) / (n + z**2)

    return limit(-1), limit(1)


def _wald(share: FloatArray, n: FloatArray, z: float) -> Limits:
    margin = z * np.sqrt(share * (1 - share) / n) + 1 / (2 * n)
    return share - margin, share + margin


def _wilson(share: FloatArray, n: FloatArray, z: float) -> Limits:
    centre = share + z**2 / (2 * n)
    margin = z * np.sqrt((share * (1 - share) + z**2 / (4 * n)) / n)
    return (centre - margin) / (1 + z**2 / n), (centre + margin) / (1 + z**2 / n)


def score_limits(hits: FloatArray, misses: FloatArray, z: float) -> Limits:
    """Return Wilson's limits for a normal quantile ``z``, which may be 0."""
    lower, upper = _wilson(hits / (hits + misses), hits + misses, z)
    return np.where(hits == 0, 0, lower), np.where(misses == 0, 1, upper)


def _rubin_schenker(hits: FloatArray, n: FloatArray, z: float) -> Limits:
    share = (hits + 0.5) / (n + 1)
    margin = z / np.sqrt((n + 1) * share * (1 - share))
    centre = special.logit(share)
    return special.expit(centre - margin), special.expit(centre + margin)


def proportion_limits(
    method: str,
    hits: FloatArray,
    misses: FloatArray,
    conf_level: float,
    *,
    corrected: bool = True,
    estimate: FloatArray | None = None,
) -> Limits:
    """Return limits for hits / (hits + misses). Wald's and Wilson's centre on ``estimate``."""
    z, n = normal_quantile(conf_level), hits + misses
    with np.errstate(all="ignore"):
        share = hits / n if estimate is None else estimate
        lower, upper = {
            "Exact": lambda: exact_limits(hits, misses, conf_level),
            "Quadratic": lambda: _quadratic(hits, misses, z, corrected),
            "Wald": lambda: _wald(share, n, z),
            "AgrestiCoull": lambda: _wilson(share, n, z),
            "RubinSchenker": lambda: _rubin_schenker(hits, n, z),
        }[method]()
    if not corrected:
        return lower, upper
    if method in ("Exact", "Quadratic", "AgrestiCoull"):
        lower, upper = np.where(hits == 0, 0, lower), np.where(misses == 0, 1, upper)
    return np.where(n > 0, lower.clip(0, 1), np.nan), np.where(n > 0, upper.clip(0, 1), np.nan)


def _fieller(
    top: FloatArray, bottom: FloatArray, variances: Limits, z: float, corrected: bool
) -> Limits:
    """Solve (top - r bottom)^2 = z^2 (var(top) + r^2 var(bottom)) for the ratio r."""
    of_top, of_bottom = variances
    leading = bottom**2 - z**2 * of_bottom
    root = z * np.sqrt(of_bottom * top**2 + of_top * leading)
    lower, upper = (top * bottom - root) / leading, (top * bottom + root) / leading
    if not corrected:
        return lower, upper
    # A denominator that may be zero leaves the ratio unbounded above.
    unbounded = (leading < 0) & (bottom > 0)
    return np.where(unbounded, np.fmax(lower, 0), lower), np.where(unbounded, np.inf, upper)


def ratio_limits(
    method: str,
    top: FloatArray,
    n_top: FloatArray | float,
    bottom: FloatArray,
    n_bottom: FloatArray | float,
    conf_level: float,
    *,
    corrected: bool = True,
) -> Limits:
    """Return limits for the ratio of two independent proportions; NaN where undefined."""
    z = normal_quantile(conf_level)
    of_top, of_bottom = top * (1 - top) / n_top, bottom * (1 - bottom) / n_bottom
    with np.errstate(all="ignore"):
        estimate = top / bottom
        if method == "Transformed":
            margin = z * np.sqrt((1 - top) / (n_top * top) + (1 - bottom) / (n_bottom * bottom))
            lower, upper = np.exp(np.log(estimate) - margin), np.exp(np.log(estimate) + margin)
        elif method == "NotTransformed":
            margin = z * np.sqrt(of_top / bottom**2 + top**2 * of_bottom / bottom**4)
            lower, upper = estimate - margin, estimate + margin
        else:
            lower, upper = _fieller(top, bottom, (of_top, of_bottom), z, corrected)
    if not corrected:
        return lower, upper
    # A numerator of 0 has no estimated variance, which does not make the ratio certain.
    return np.maximum(lower, 0), np.where(top == 0, np.nan, upper)
