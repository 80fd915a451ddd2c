"""The choice of the smoothing parameter: Newton's method on UBRE (Wood, 2008).

UBRE often has several local minima in small samples, and the deepest may be a curve that chases
single subjects. Which one is reached depends on the start and on the steps, so these follow mgcv,
with the limits that its ``gam.control`` documents.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.basis import second_differences
from optimalcutpoints_py.gam.logistic import PenalisedFit, Problem

_TOLERANCE = 1e-6
_LONGEST_STEP = 5.0
_MAX_STEPS = 200
_MAX_HALVINGS = 30
_MAX_MISMATCH = 0.8
# Curvature below this is rounding noise on the plateau that a huge lambda reaches.
_FLAT = 1.5e-8
_STARTING_FREEDOM = 0.4
# p (1 - p) at the first guesses of a binomial fit, 1/4 for the healthy and 3/4 for the diseased.
_STARTING_VARIANCE = 3 / 16


def starting_log_lambda(b_splines: FloatArray, subjects: FloatArray) -> float:
    """Start where the coefficients of the centred spline keep about 40% of their freedom.

    Lambda first balances information and penalty on average, then moves in factors of ten to
    the last value that leaves that share. ``b_splines`` has a row per distinct marker value.
    """
    totals = subjects @ b_splines
    centred = np.linalg.qr(totals[:, None], mode="complete")[0][:, 1:]
    information = _STARTING_VARIANCE * subjects @ (b_splines @ centred) ** 2
    roughness = np.sum((second_differences(totals.size) @ centred) ** 2, axis=0)
    candidates = information.mean() / roughness.mean() * 10.0 ** np.arange(-20, 21)
    freedom = np.mean(information / (information + candidates[:, None] * roughness), axis=1)
    return math.log(candidates[freedom >= _STARTING_FREEDOM].max(initial=candidates[0]))


@dataclass(frozen=True)
class _Parabola:
    """The second-order picture of the score around one fit."""

    fit: PenalisedFit
    slope: float
    curvature: float

    @property
    def scale(self) -> float:
        return 1 + abs(self.fit.score)

    def is_minimum(self, last_gain: float) -> bool:
        tolerance = _TOLERANCE * self.scale
        is_level = abs(self.slope) <= 5 * tolerance and last_gain <= tolerance
        return is_level and self.curvature >= -_FLAT * self.scale

    def downhill(self, length: float) -> Iterator[PenalisedFit]:
        """Yield the fits at ``length``, half of it, and so on."""
        for halvings in range(_MAX_HALVINGS):
            step = -math.copysign(length, self.slope) / 2**halvings
            yield PenalisedFit(self.fit.problem, self.fit.log_lambda + step, self.fit.coefficients)

    def foresaw(self, other: PenalisedFit) -> bool:
        """Tell whether the score moved about as predicted, and so stayed in the same valley."""
        step = other.log_lambda - self.fit.log_lambda
        predicted = step * (self.slope + step * self.curvature / 2)
        actual = other.score - self.fit.score
        size = max(abs(predicted), abs(actual)) + _TOLERANCE * self.scale
        return abs(predicted - actual) < _MAX_MISMATCH * size


def _newton_step(here: _Parabola) -> PenalisedFit:
    is_short = abs(here.slope) < _LONGEST_STEP * abs(here.curvature)
    length = abs(here.slope / here.curvature) if is_short else _LONGEST_STEP
    better = (f for f in here.downhill(length) if f.score < here.fit.score and here.foresaw(f))
    return next(better, here.fit)


def _descent_step(here: _Parabola) -> PenalisedFit:
    trials = here.downhill(1.0)
    best = next(trials)
    for trial in trials:
        if best.score < min(trial.score, here.fit.score):
            break
        if trial.score <= best.score and here.foresaw(trial):
            best = trial
    return best


def minimise_ubre(problem: Problem, log_lambda: float) -> tuple[PenalisedFit, bool]:
    """Return the fit at the local minimum downhill from a start, and whether it was reached."""
    fit = PenalisedFit(problem, log_lambda, np.zeros(problem.roughness.size))
    last_gain = math.inf
    for _ in range(_MAX_STEPS):
        here = _Parabola(fit, *fit.score_derivatives())
        if here.is_minimum(last_gain):
            return fit, fit.converged
        best = _newton_step(here)
        if here.curvature < -_FLAT * here.scale:
            # On a concave stretch the parabola has no minimum, so its step is only a guess.
            best = min(best, _descent_step(here), key=lambda trial: trial.score)
        if best is fit:
            return fit, fit.converged
        last_gain, fit = fit.score - best.score, best
    return fit, False
