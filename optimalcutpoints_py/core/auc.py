"""The empirical area under the ROC curve and its variance (DeLong et al., 1988)."""

import math
from statistics import NormalDist

import numpy as np
from scipy import special

from optimalcutpoints_py.core.counts import Counts, group_frequencies, typical_weights
from optimalcutpoints_py.core.errors import ApproximationWarning, warn
from optimalcutpoints_py.core.types import FloatArray

# Blocks of this many cutoffs keep the temporaries in the processor's cache.
_BLOCK = 1 << 15
_ROUNDING = 1e-14
# The smaller group times the share of misranked pairs. Below this, DeLong's 95% limits cover about
# 90% or less in docs/evidence/validation.md.
_FEWEST_MISRANKED = 2.5
_FEWEST_FOR_LOGIT = 10  # subjects in a group


def normal_quantile(conf_level: float) -> float:
    """Return z for a two-sided interval."""
    # This is R's algorithm too, so the last bit agrees, which shows where a limit cancels to 0.
    return NormalDist().inv_cdf(min(1 - (1 - conf_level) / 2, math.nextafter(1, 0)))


def placements(values: FloatArray, reference: FloatArray) -> FloatArray:
    """Return the share of ``reference`` below each value, ties counting a half."""
    ordered = np.sort(reference)
    below = ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right")
    return below / (2.0 * reference.size)


def empirical_auc(healthy: FloatArray, diseased: FloatArray) -> float:
    """Return P(diseased > healthy) + P(tie) / 2."""
    return float(placements(np.sort(diseased), healthy).mean())


def auc_and_variance(counts: Counts) -> tuple[float, float]:
    """Return the AUC and DeLong's variance, which is NaN if a group has one subject.

    With sampling weights, each subject's squared deviation counts by its squared weight.
    """
    n0, n1 = counts.n_healthy, counts.n_diseased
    step = -1 if counts.direction == "<" else 1
    TP, FP = counts.TP[::step], counts.FP[::step]
    # Going along the curve, the subjects that join at one cutoff share a placement. The sums
    # are centred on a first pass's area, because raw moments would cancel when it is near 1.
    doubled_area = 0.0
    for start in range(0, TP.size, _BLOCK):
        tp, fp = _block(TP, start), _block(FP, start)
        doubled_area += float(np.einsum("i,i", fp[1:] - fp[:-1], tp[1:] + tp[:-1]))
    auc = doubled_area / (2.0 * n0 * n1)
    squares = counts.squares or counts
    # The weight of all pairs of two subjects of a group, which is n (n - 1) without weights.
    pairs0, pairs1 = n0**2 - squares.n_healthy, n1**2 - squares.n_diseased
    if pairs0 <= _ROUNDING * n0**2 or pairs1 <= _ROUNDING * n1**2:
        return auc, math.nan
    healthy_squares = diseased_squares = 0.0
    for start in range(0, TP.size, _BLOCK):
        tp, fp = _block(TP, start), _block(FP, start)
        tp2, fp2 = tp, fp
        if squares is not counts:
            tp2, fp2 = _block(squares.TP[::step], start), _block(squares.FP[::step], start)
        healthy_squares += _squares(fp2, tp, doubled_area / n0)
        diseased_squares += _squares(tp2, fp, 2.0 * n0 - doubled_area / n1)
    return auc, healthy_squares / (4.0 * n1**2 * pairs0) + diseased_squares / (4.0 * n0**2 * pairs1)


def _block(cumulative: FloatArray, start: int) -> FloatArray:
    """Return a block of counts, preceded by the count before it."""
    if start == 0:
        return np.concatenate([[0.0], cumulative[:_BLOCK]])
    return np.ascontiguousarray(cumulative[start - 1 : start + _BLOCK])


def _squares(own: FloatArray, other: FloatArray, centre: float) -> float:
    deviation = other[1:] + other[:-1]
    deviation -= centre
    deviation *= deviation
    return float(np.einsum("i,i", own[1:] - own[:-1], deviation))


def _has_uneven_weights(counts: Counts) -> bool:
    if counts.design != "weighted" or counts.squares is None:
        return False
    groups = (counts.FP, counts.TP), (counts.squares.FP, counts.squares.TP), typical_weights(counts)
    return not all(
        np.allclose(squares, typical * totals, rtol=1e-9, atol=0)
        for totals, squares, typical in zip(*groups, strict=True)
    )


def _freedom_of_variance(counts: Counts, auc: float) -> float:
    """Return Satterthwaite's degrees of freedom, which are few if a few subjects make the variance.

    The subjects of a group who share a value are taken to share their weighted mean weight.
    """
    assert counts.squares is not None
    healthy, diseased = group_frequencies(counts)
    placed = (
        counts.Se - diseased / (2 * counts.n_diseased),
        counts.Sp + healthy / (2 * counts.n_healthy),
    )
    second = fourth = 0.0
    for totals, squares, places, n in zip(
        (healthy, diseased),
        group_frequencies(counts.squares),
        placed,
        (counts.n_healthy, counts.n_diseased),
        strict=True,
    ):
        present = totals > 0
        deviations = ((places[present] - auc) / n) ** 2
        terms = squares[present] * deviations
        second += float(terms.sum())
        fourth += float(terms @ (deviations * (squares[present] / totals[present]) ** 2))
    return 2 * second**2 / fourth


def auc_interval(counts: Counts, conf_level: float) -> tuple[float, float, float]:
    """Return the AUC with DeLong's limits, not clipped to [0, 1].

    Sampling weights that differ within a group leave few effective subjects and a skewed
    estimate, so the limits are then set on the logit scale, by Student's t.
    """
    auc, variance = auc_and_variance(counts)
    # Sums of weights can leave the area of separated groups a rounding error short of its end.
    if variance > 0 and min(auc, 1 - auc) > 1e-12 and _has_uneven_weights(counts):
        freedom = min(_smaller_group(counts) - 1, _freedom_of_variance(counts, auc))
        t = special.stdtrit(freedom, (1 + conf_level) / 2)
        return auc, *_on_logit_scale(auc, t * math.sqrt(variance))
    margin = normal_quantile(conf_level) * math.sqrt(variance)
    return auc, auc - margin, auc + margin


def _smaller_group(counts: Counts) -> float:
    healthy, diseased = typical_weights(counts)
    return min(counts.n_healthy / healthy, counts.n_diseased / diseased)


def _on_logit_scale(auc: float, margin: float) -> tuple[float, float]:
    centre, spread = special.logit(auc), margin / (auc * (1 - auc))
    return float(special.expit(centre - spread)), float(special.expit(centre + spread))


def logit_limits(counts: Counts, interval: tuple[float, float, float]) -> tuple[float, float]:
    """Move DeLong's symmetric limits to the logit scale, with Student's t at the same level."""
    (auc, _, upper), se = interval, math.sqrt(auc_and_variance(counts)[1])
    t = -special.stdtrit(_smaller_group(counts) - 1, special.ndtr((auc - upper) / se))
    return _on_logit_scale(auc, t * se)


def warn_if_skewed(counts: Counts, interval: tuple[float, float, float], place: str) -> None:
    """Point out DeLong's symmetric limits where they fall well short, and give better ones."""
    auc, lower, upper = interval
    size = _smaller_group(counts)
    is_short = size * min(auc, 1 - auc) < _FEWEST_MISRANKED and upper - lower >= 1e-9
    if not is_short or counts.design == "censored" or _has_uneven_weights(counts):
        return
    advice = "Take it as a rough guide only."
    if round(size) >= _FEWEST_FOR_LOGIT:
        lower, upper = logit_limits(counts, interval)
        digits = max(3, 1 - math.floor(math.log10(max(1 - upper, 1e-5))))
        advice = f"Limits on the logit scale do better: ({lower:.{digits}f}, {upper:.{digits}f})."
    warn(
        f"DeLong's interval of the AUC{place} misses too often when the AUC is {auc:.4g} and a "
        f"group has only {size:,.0f} subjects. {advice}",
        ApproximationWarning,
    )
