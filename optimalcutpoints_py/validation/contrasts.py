"""Normal-theory tests of the differences between correlated estimates."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from optimalcutpoints_py.core.auc import normal_quantile
from optimalcutpoints_py.core.counts import ratio
from optimalcutpoints_py.core.types import FloatArray

ALTERNATIVES = ("two.sided", "greater", "less")
# Areas lie in [0, 1], so a difference or a spread below this is rounding noise.
_NOISE = 1e-13


def _denoised(values: FloatArray) -> FloatArray:
    return np.where(np.abs(values) < _NOISE, 0.0, values)


def pairwise_tests(
    names: Sequence[str],
    estimates: FloatArray,
    deviations: FloatArray,
    alternative: str,
    conf_level: float,
) -> pd.DataFrame:
    """Return a z test of every pair. The limits are two-sided whatever the alternative."""
    first, second = np.array(list(itertools.combinations(range(len(names)), 2))).T
    difference = _denoised(estimates[first] - estimates[second])
    spreads = (deviations[:, i] - deviations[:, j] for i, j in zip(first, second, strict=True))
    se = _denoised(np.array([np.linalg.norm(spread) for spread in spreads]))
    z = np.where(difference == 0, 0.0, ratio(difference, se))
    tail = {"two.sided": -np.abs(z), "greater": -z, "less": z}[alternative]
    pvalue = special.ndtr(tail) * (2 if alternative == "two.sided" else 1)
    margin = normal_quantile(conf_level) * se
    return pd.DataFrame(
        {
            "first": [names[i] for i in first],
            "second": [names[j] for j in second],
            "difference": difference,
            "se": se,
            "ll": difference - margin,
            "ul": difference + margin,
            "statistic": z,
            "pvalue": pvalue,
            "pvalue_holm": _holm(pvalue),
        }
    )


def _holm(pvalues: FloatArray) -> FloatArray:
    order = pvalues.argsort()
    adjusted = np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(pvalues.size, 0, -1))
    return np.minimum(adjusted, 1)


def joint_test(estimates: FloatArray, deviations: FloatArray) -> tuple[float, int, float]:
    """Return chi-squared, its degrees of freedom and the p-value for all estimates being equal.

    Markers that rank the subjects alike add no degree of freedom.
    """
    differences = estimates[1:] - estimates[0]
    _, spreads, axes = np.linalg.svd(deviations[:, 1:] - deviations[:, :1], full_matrices=False)
    varies = spreads > _NOISE
    along = axes[varies] @ differences
    df = int(varies.sum())
    if np.linalg.norm(differences - along @ axes[varies]) > math.sqrt(_NOISE):
        return math.inf, df, 0.0  # a difference that never varies
    statistic = float(np.square(along / spreads[varies]).sum())
    return statistic, df, float(special.chdtrc(df, statistic)) if df else 1.0
