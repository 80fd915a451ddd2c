"""Draws of a model, whose quantiles are its confidence limits.

Normal errors give generalized pivotal quantities, and other errors a bootstrap of the residuals.
Either way each draw has its own Box-Cox power, and is made from the fit at that power.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.bandwidth import plug_in_bandwidth
from optimalcutpoints_py.models.estimation import Problem
from optimalcutpoints_py.models.laws import Kernel, Lattice, Tabulated
from optimalcutpoints_py.models.model import Group, Model
from optimalcutpoints_py.models.precision import Precision, root
from optimalcutpoints_py.models.regression import Regression, Solution, times
from optimalcutpoints_py.validation.draws import Draws, new_seed

_POWERS = 64  # quantiles that stand for the distribution of the estimated power
# A resample's bandwidth over the fit's. Smoothing biases a kernel estimate by the square of its
# bandwidth, and limits cover the truth only if that bias is small beside the standard error.
_UNDERSMOOTHING = 0.5
# The most that one group's bandwidth may be, over the other's. The wide kernels of a skewed group
# would spill over the narrow group, just where the cutoff lies.
_MOST_UNEQUAL = 2.0


def draw_models(
    problem: Problem, model: Model, count: int, rng: np.random.Generator, n_jobs: int
) -> Model:
    """Return ``count`` draws of a fitted model."""
    powers = model.power
    if problem.scale.has_power:
        scores = ndtri((np.arange(_POWERS) + 0.5) / _POWERS)
        bound = problem.largest_power
        powers = (problem.power + problem.power_se * scores / scores.std()).clip(-bound, bound)
    # A small sample often smooths a real curve away, and limits around that line would miss it.
    loose = tuple(own.loosened(problem.terms) for own in problem.regressions)
    problem = replace(problem, regressions=loose)
    fits = tuple(problem.solve(group, powers) for group in (0, 1))
    precisions = tuple(map(Precision.of, problem.regressions, fits))
    if isinstance(model.groups[0].law, Kernel):
        # Not a user's bandwidths: the limits are for the population, and wide ones miss it.
        widths = [plug_in_bandwidth(group.law.errors) for group in model.groups]
        lattices = _lattices(problem, model, widths)
        pools = tuple(
            _pool(fit, width) * _restoring(fit, precision)
            for fit, width, precision in zip(fits, widths, precisions, strict=True)
        )
        scheme = _Residuals(precisions, fits, pools, lattices)
        which, groups = scheme.unpack(Draws(scheme, count, new_seed(rng)).map(scheme.refit, n_jobs))
    else:
        which = np.arange(count) % powers.size
        each = zip(model.groups, precisions, fits, strict=True)
        groups = [_pivots(*own, which, rng) for own in each]
    # Jeffreys' interval for a proportion.
    share = rng.beta(model.groups[1].n + 0.5, model.groups[0].n + 0.5, count)
    return replace(model, groups=(groups[0], groups[1]), power=powers[which], share=share)


def _pivots(
    group: Group, precision: Precision, fits: Solution, which: Indices, rng: np.random.Generator
) -> Group:
    df, count = fits.df[which], which.size
    spread, inverse = fits.spread[which], fits.inverse
    if precision.regression.varies:
        noise = rng.standard_normal(spread.shape) @ root(precision.spread_covariance).T
        spread = spread + precision.regression.centred(noise)
        inverse = inverse + precision.of_mean(precision.spread_covariance)[0]
    ratio = np.sqrt(df / rng.chisquare(np.maximum(df - precision.spent, 1)))
    spread[:, 0] += np.log(ratio)
    noise = times(root(inverse)[which], rng.standard_normal((count, fits.mean.shape[1])))
    mean = fits.mean[which] + (ratio * fits.sd[which])[:, None] * noise
    return replace(group, mean=mean, spread=spread)


def _lattices(problem: Problem, model: Model, widths: list[float]) -> tuple[Lattice, ...]:
    """Return each group's lattice, given the bandwidths of its errors."""
    subjects = np.vstack(problem.covariates)
    means, sds = np.median([model.moments(group, subjects) for group in (0, 1)], axis=(2, 3)).T
    lattices = []
    for own, other in ((0, 1), (1, 0)):
        ratio, focus = sds[other] / sds[own], None
        width = min(widths[own], _MOST_UNEQUAL * widths[other] * ratio)
        if width < widths[own]:
            centre, extent = model.groups[other].law.bulk
            focus = (means[other] - means[own]) / sds[own] + centre * ratio, extent * ratio
        errors = model.groups[own].law.errors
        lattices.append(Lattice(errors, _UNDERSMOOTHING * width, focus=focus))
    return tuple(lattices)


def _pool(fits: Solution, bandwidth: float) -> FloatArray:
    """Return, for each power, a value in each of the n + 1 gaps that n residuals leave.

    A new error is equally likely in each gap. The residuals themselves would say
    that none lies beyond the extremes, and the limits of a cutoff in a tail would be too short.
    """
    ordered, beyond = np.sort(fits.residuals), bandwidth * fits.sd[:, None]
    middles = (ordered[:, 1:] + ordered[:, :-1]) / 2
    return np.hstack([ordered[:, :1] - beyond, middles, ordered[:, -1:] + beyond])


def _restoring(fits: Solution, precision: Precision) -> FloatArray:
    """Return the factors that give back to residuals what fitting the slopes took from them."""
    left = np.maximum(fits.df - precision.spent, 1)
    factors: FloatArray = np.sqrt((precision.regression.n - 1) / left)[:, None]
    return factors


class _Resamples(NamedTuple):
    """Each resample's power, and for each group the places in the pool that were drawn."""

    which: Indices
    places: list[Indices]
    rng: np.random.Generator


@dataclass(frozen=True, eq=False)
class _Residuals:
    """The scheme that keeps the covariates, and draws each group's errors from its pool."""

    precisions: tuple[Precision, ...]
    fits: tuple[Solution, ...]  # with a row for each power
    pools: tuple[FloatArray, ...]
    lattices: tuple[Lattice, ...]

    @property
    def regressions(self) -> list[Regression]:
        return [precision.regression for precision in self.precisions]

    @property
    def n_units(self) -> int:
        return sum(regression.n for regression in self.regressions)

    def draw(self, rows: int, rng: np.random.Generator) -> _Resamples:
        places = [rng.integers(own.n + 1, size=(rows, own.n)) for own in self.regressions]
        return _Resamples(rng.integers(len(self.fits[0].mean), size=rows), places, rng)

    def refit(self, batch: _Resamples) -> FloatArray:
        """Return each resample's power, then each group's coefficients and tabulated errors."""
        which, parts = batch.which, [batch.which[:, None].astype(np.float64)]
        for precision, fits, pool, lattice, places in zip(
            self.precisions, self.fits, self.pools, self.lattices, batch.places, strict=True
        ):
            own = precision.regression
            errors = pool.take(places + (own.n + 1) * which[:, None])
            around = fits.spread[which]
            if own.varies:
                errors *= own.relative_spread(around)
            # Fitting the errors alone gives the change in the mean, and shrinks no curve twice.
            change = own.solve(errors, around, tolerance=1e-3)
            mean, spread = fits.mean[which] + change.mean, change.spread
            # The errors keep the fit's unit and origin. One outlier more or less would otherwise
            # move the others off the lattice.
            unit = fits.sd[which, None]
            origin = 0 if own.varies else errors.mean(axis=1, keepdims=True)
            mean[:, :1] -= origin
            spread[:, :1] += np.log(unit / change.sd[:, None])
            # These add a penalty's possible bias to the variance, as the pivots' covariance does.
            pull = np.sqrt(own.mean_penalty) * batch.rng.standard_normal(mean.shape)
            mean += change.sd[:, None] * times(change.inverse, pull)
            pull = np.sqrt(own.spread_penalty) * batch.rng.standard_normal(spread.shape)
            spread += own.centred(pull @ precision.spread_inverse)
            restored = change.residuals * _restoring(change, precision)
            parts += [mean, spread, lattice.tabulate((restored + origin) / unit)]
        return np.hstack(parts)

    def unpack(self, stacked: FloatArray) -> tuple[Indices, list[Group]]:
        """Split what `refit` gave."""
        groups, start = [], 1
        for own, lattice in zip(self.regressions, self.lattices, strict=True):
            parts = []
            for width in (own.mean.shape[1], own.spread.shape[1], lattice.nodes.size):
                parts.append(stacked[:, start : start + width].copy())
                start += width
            law = Tabulated(lattice.errors, lattice.bandwidth, parts[2], focus=lattice.focus)
            groups.append(Group(parts[0], parts[1], law, law, own.n))
        return stacked[:, 0].astype(np.intp), groups
