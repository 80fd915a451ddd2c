"""ROC curves: a subject's own, and the covariate-adjusted one of Janes and Pepe (2009)."""

import numpy as np

from optimalcutpoints_py.core.counts import count_decisions, roc_points
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.laws import Empirical
from optimalcutpoints_py.models.model import Model, blocks

_POINTS = 250  # of a smooth curve, for each group


def roc_curve(model: Model, covariates: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the cutoffs, 1 - Sp and Se from (0, 0) to (1, 1), for one row of covariates."""
    pairs = model.pairs(covariates, np.array([np.nan]), model.reach(covariates))
    points, by_steps = [], isinstance(model.groups[0].area_law, Empirical)
    for number, group in enumerate(model.groups):
        (mean, sd), (low, high) = pairs.moments(number), np.array(group.law.support)
        smooth = group.law.points(low, high, np.linspace(0, 1, _POINTS))
        points.append((mean + sd * (group.law.errors if by_steps else smooth))[0])
    if by_steps:
        unit = 1e-10 * np.ptp(points[0])  # values that tie, to rounding, count a half
        counts = count_decisions(*(unit * np.rint(own / unit) for own in points))
        # A unit lower, so that rounding puts no value on the wrong side of its own cutoff.
        working, (false, true) = np.r_[np.inf, counts.cutoffs[::-1] - unit], roc_points(counts)
    else:
        working = np.r_[np.inf, np.sort(np.concatenate(points))[::-1], -np.inf]
        counts = pairs.counts(working[None, 1:-1])
        false, true = (np.r_[0, rate[0], 1] for rate in (1 - counts.Sp, counts.Se))
    cutoffs = working * model.scale.sign
    finite = np.isfinite(working)
    cutoffs[finite] = model.scale.undo(working[finite], model.power)
    return cutoffs, false, true


def placements(
    model: Model, diseased: FloatArray, covariates: FloatArray, draws: slice = slice(0, 1)
) -> FloatArray:
    """Return the share of healthy subjects like each diseased one who test higher, by draw."""
    mean, sd = model.moments(0, covariates, draws)
    errors = (model.scale.apply(diseased[None], model.power[draws, None]) - mean.T) / sd.T
    return model.groups[0].area_law.survival(errors, np.arange(model.n_draws)[draws, None])


def adjusted_curve(shares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return 1 - Sp and Se at the corners of the placements' distribution function."""
    false, times = np.unique(shares, return_counts=True)
    true = np.r_[0, times.cumsum()] / shares.size
    return np.r_[0, false.repeat(2), 1], true.repeat(2)


def adjusted_auc_draws(
    draws: Model, diseased: FloatArray, covariates: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Pair each draw of the healthy's model with a Bayesian bootstrap of the diseased.

    A second row adds half a subject in the middle of the healthy. A small sample of a strong
    marker often lacks the few such subjects, who make up most of its errors.
    """
    areas = np.empty((2, draws.n_draws))
    for block in blocks(draws.n_draws, diseased.size):
        shares = placements(draws, diseased, covariates, block)
        weights = rng.standard_exponential(shares.shape)
        unseen = np.outer([0, 1], rng.standard_gamma(0.5, len(shares)))
        errors = np.einsum("bi,bi->b", shares, weights) + unseen / 2
        areas[:, block] = 1 - errors / (weights.sum(axis=1) + unseen)
    return areas
