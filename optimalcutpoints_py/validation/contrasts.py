"""Normal-theory tests of the differences between areas, and of one area."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from optimalcutpoints_py.core.auc import auc_and_variance, normal_quantile
from optimalcutpoints_py.core.counts import Counts, group_frequencies, ratio
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.validation.areas import placements_by_cutoff
from optimalcutpoints_py.validation.schemes import effective_sizes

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
    sizes: FloatArray | None = None,
    *,
    paired: bool = False,
) -> pd.DataFrame:
    """Return a z test of every pair, or Student's t if each area rests on a sample of ``sizes``.

    Areas that are not ``paired`` get Welch's degrees of freedom. The limits are two-sided
    whatever the alternative.
    """
    first, second = np.array(list(itertools.combinations(range(len(names)), 2))).T
    difference = _denoised(estimates[first] - estimates[second])
    spreads = (deviations[:, i] - deviations[:, j] for i, j in zip(first, second, strict=True))
    se = _denoised(np.array([np.linalg.norm(spread) for spread in spreads]))
    z = np.where(difference == 0, 0.0, ratio(difference, se))
    df, margin = None, normal_quantile(conf_level) * se
    if sizes is not None:
        both = np.array([first, second])
        df = _satterthwaite(np.square(deviations).sum(axis=0)[both], sizes[both])
        df = sizes[first] - 1 if paired else df
        margin = special.stdtrit(df, (1 + conf_level) / 2) * se
    pvalue = _pvalue(z, df, alternative)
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
        | ({} if df is None else {"df": df})
    )


def _satterthwaite(variances: FloatArray, sizes: FloatArray) -> FloatArray:
    """Return the degrees of freedom of the sum of two variances, which are the two rows."""
    shares = np.nan_to_num(ratio(variances, variances.sum(axis=0)), nan=0.5)
    return ratio(1, (shares**2 / (sizes - 1)).sum(axis=0))


def _pvalue(statistic: FloatArray, df: FloatArray | None, alternative: str) -> FloatArray:
    tail = {"two.sided": -np.abs(statistic), "greater": -statistic, "less": statistic}[alternative]
    one_sided: FloatArray = special.ndtr(tail) if df is None else special.stdtr(df, tail)
    return one_sided * (2 if alternative == "two.sided" else 1)


def one_area_test(curve: Counts, null: float, alternative: str) -> tuple[float, float, float]:
    """Return t, its degrees of freedom and the p-value for a whole area being ``null``.

    This is Brunner and Munzel's test. Away from 0.5 the area's distribution is skewed, so the
    test is made on the logit scale, with no more degrees of freedom than the smaller group has:
    a sample that lacks that group's few errors would give it too little weight in them.
    """
    auc, sizes = auc_and_variance(curve)[0], np.array(effective_sizes(curve))
    squares = curve.squares or curve
    pairs = curve.n_healthy**2 - squares.n_healthy, curve.n_diseased**2 - squares.n_diseased
    parts = zip(group_frequencies(squares), placements_by_cutoff(curve), pairs, strict=True)
    variances = np.array([weight @ (placed - auc) ** 2 / total for weight, placed, total in parts])
    df, se = _satterthwaite(variances, sizes), math.sqrt(variances.sum())
    if null != 0.5:
        df = np.minimum(df, sizes.min() - 1)
    if min(auc, 1 - auc) < _NOISE:
        # All pairs agree, which is no likelier than for those pairs that share no subject.
        won = auc > 0.5
        bound = (null if won else 1 - null) ** float(sizes.min())
        by_side = {"two.sided": min(2 * bound, 1.0), "greater" if won else "less": bound}
        return math.inf if won else -math.inf, float(df), by_side.get(alternative, 1.0)
    if se < _NOISE:  # a constant marker
        return (0.0, float(df), 1.0) if null == 0.5 else (math.nan, float(df), math.nan)
    gap = auc - null
    if null != 0.5:
        gap = (special.logit(auc) - special.logit(null)) * auc * (1 - auc)
    return float(gap / se), float(df), float(_pvalue(np.asarray(gap / se), df, alternative))


def _holm(pvalues: FloatArray) -> FloatArray:
    order = pvalues.argsort()
    adjusted = np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(pvalues.size, 0, -1))
    return np.minimum(adjusted, 1)


class JointTest(NamedTuple):
    """A test of all areas being equal.

    Chi-squared's own distribution takes the variances as known and rejects too often in small
    groups, so the p-value is from F, with ``df`` and ``denominator_df`` degrees of freedom.
    """

    chi_squared: float
    df: int
    denominator_df: float
    pvalue: float


def paired_joint_test(
    estimates: FloatArray, deviations: FloatArray, sizes: FloatArray
) -> JointTest:
    """Test markers on the same two groups, of ``sizes``, as Hotelling's T-squared is tested.

    Markers that rank the subjects alike add no degree of freedom. The p-value is NaN if the
    subjects are too few for so many markers.
    """
    differences = estimates[1:] - estimates[0]
    _, spreads, axes = np.linalg.svd(deviations[:, 1:] - deviations[:, :1], full_matrices=False)
    varies = spreads > _NOISE
    along = axes[varies] @ differences
    df = int(varies.sum())
    statistic = float(np.square(along / spreads[varies]).sum())
    if np.linalg.norm(differences - along @ axes[varies]) > math.sqrt(_NOISE):
        statistic = math.inf  # a difference that never varies
    of_variance = float(_satterthwaite(1 / sizes, sizes))
    left = of_variance - df + 1
    if left < 1 + 1e-9:
        return JointTest(statistic, df, math.nan, math.nan)
    if df == 0:
        return JointTest(statistic, df, left, float(statistic == 0))
    F = statistic * left / (of_variance * df)
    return JointTest(statistic, df, left, float(special.fdtrc(df, left, F)))


def unpaired_joint_test(
    estimates: FloatArray, se: FloatArray, sizes: FloatArray, *, is_whole: bool
) -> JointTest:
    """Test independent areas by Welch's (1951) analysis of variance. ``sizes`` has a row for each.

    A whole area near 1 has a small variance by chance and would outweigh the others, so whole
    areas are compared on the logit scale.
    """
    if is_whole:
        # An area of 0 or 1 is taken as if one pair were tied, so its logit has a variance of 2.
        edge = 0.5 / sizes.prod(axis=1)
        is_extreme = np.minimum(estimates, 1 - estimates) < _NOISE
        inside = np.where(is_extreme, estimates.clip(edge, 1 - edge), estimates)
        se = np.where(is_extreme, math.sqrt(2), se / (inside * (1 - inside)))
        estimates = special.logit(inside)
    precisions, df = np.maximum(se, _NOISE) ** -2, estimates.size - 1
    shares = precisions / precisions.sum()
    statistic = float(precisions @ _denoised(estimates - shares @ estimates) ** 2)
    doubt = float(((1 - shares) ** 2 / (sizes.min(axis=1) - 1)).sum()) / (df * (df + 2))
    F, left = statistic / df / (1 + 2 * (df - 1) * doubt), 1 / (3 * doubt)
    return JointTest(statistic, df, left, float(special.fdtrc(df, left, F)))
