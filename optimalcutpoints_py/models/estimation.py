"""From two samples and their covariates to a fitted `Model`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optimalcutpoints_py.core.box_cox import fit_box_cox
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.roots import Indices, solve_rising
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.bandwidth import plug_in_bandwidth
from optimalcutpoints_py.models.design import Term
from optimalcutpoints_py.models.laws import Empirical, Kernel, Law, Normal
from optimalcutpoints_py.models.model import Group, Model
from optimalcutpoints_py.models.regression import Regression, Solution
from optimalcutpoints_py.models.scale import Scale

GROUPS = ("healthy", "diseased")
_SMOOTHING_ROUNDS = 3
# A power's normal law has mass past the end of the scale. No cutoff is sought beyond this factor
# of the data.
_FARTHEST = 10.0


@dataclass(frozen=True, eq=False)
class Problem:
    """The samples, and the regression of each on the working scale."""

    values: tuple[FloatArray, ...]
    covariates: tuple[FloatArray, ...]
    terms: tuple[Term, ...]
    scale: Scale
    regressions: tuple[Regression, ...]
    power: float = 1.0
    power_se: float = 0.0

    @classmethod
    def unpenalised(
        cls,
        values: tuple[FloatArray, ...],
        covariates: tuple[FloatArray, ...],
        terms: Sequence[Term],
        scale: Scale,
    ) -> "Problem":
        regressions = tuple(Regression.unpenalised(terms, own) for own in covariates)
        return cls(values, covariates, tuple(terms), scale, regressions)

    def responses(self, group: int, powers: FloatArray | None = None) -> FloatArray:
        """Return a group on the working scale, with a row for each power."""
        powers = np.array([self.power]) if powers is None else powers
        return self.scale.apply(self.values[group][None], powers[:, None])

    def solve(self, group: int, powers: FloatArray | None = None) -> Solution:
        return self.regressions[group].solve(self.responses(group, powers))

    @property
    def largest_power(self) -> float:
        """The size beyond which a power overflows, or leaves a group too few digits."""
        logs = [np.log(own) - math.log(self.scale.reference) for own in self.values]
        span = float(np.ptp(np.concatenate(logs)))
        return 1 / max(span / 60, *(abs(float(np.median(own))) / 15 for own in logs))


def working_scale(values: tuple[FloatArray, ...], sign: int, has_power: bool) -> Scale:
    """Choose a central value and a unit, which change no estimate but keep the digits."""
    pooled = np.sort(np.concatenate(values))
    unit = None if has_power else float(pooled[-1] / 2 - pooled[0] / 2)
    return Scale(sign, float(pooled[pooled.size // 2]), unit)


def estimate(problem: Problem) -> Problem:
    """Choose the power and the smoothing parameters, in turns."""
    if problem.scale.has_power:
        bound = problem.largest_power
        problem = replace(problem, power=np.clip(fit_box_cox(*problem.values).power, -bound, bound))
    smooth = any(term.penalised for term in problem.terms)
    for round_number in range(_SMOOTHING_ROUNDS if smooth else 1):
        if smooth:
            regressions = tuple(
                own.smoothed(
                    problem.responses(g)[0],
                    problem.terms,
                    problem.solve(g) if round_number else None,
                )
                for g, own in enumerate(problem.regressions)
            )
            problem = replace(problem, regressions=regressions)
        if problem.scale.has_power:
            problem = _with_power(problem)
    return problem


def _with_power(problem: Problem) -> Problem:
    """Maximise the profile likelihood of the power, and take its standard error from the bend."""
    logs = np.log(np.concatenate(problem.values)) - math.log(problem.scale.reference)
    step, bound = 1e-3 / float(np.ptp(logs)), problem.largest_power

    def derivatives(_: Indices | None, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        powers = power + step * np.array([-1, 0, 1])
        deviance = problem.solve(0, powers).deviance + problem.solve(1, powers).deviance
        slope = (deviance[2:] - deviance[:1]) / (2 * step) - 2 * logs.sum()
        return slope, np.diff(deviance, 2) / step**2

    power = np.array([problem.power])
    if problem.terms:
        power = solve_rising(derivatives, np.array([-bound]), np.array([bound]), power, 1e-3 * step)
    bend = max(float(derivatives(None, power)[1][0]), 2 / bound**2)
    return replace(problem, power=float(power[0]), power_se=math.sqrt(2 / bend))


def fitted_model(problem: Problem, errors: str, bandwidths: Sequence[float] | None) -> Model:
    """Fit both groups. ``errors`` is "normal", "kernel" or "empirical"."""
    groups = []
    for number, name in enumerate(GROUPS):
        fit = problem.solve(number)
        sd = float(fit.sd[0])
        # The search for a power stops just short of one that fits exactly.
        rounding = 1e-6 if problem.scale.has_power and problem.terms else 1e-10
        if sd <= rounding * np.ptp(problem.responses(number)):
            raise InputError(
                f"The covariates give the marker of the {name} exactly, so it has no distribution "
                "to fit. Leave out any covariate that was computed from the marker."
            )
        if not fit.converged[0]:
            raise InputError(
                f"The spread of the {name} cannot be estimated: it heads for zero at some "
                "covariate values, as it does where the marker is constant. Use spread=False."
            )
        own = np.sort(fit.residuals[0]) / sd
        law: Law = Normal(own)
        if bandwidths is not None:
            law = Kernel(own, bandwidths[number] / (problem.scale.unit or 1) / sd)
        elif errors != "normal":
            law = Kernel(own, plug_in_bandwidth(own))
        area_law = Empirical(own) if errors == "empirical" else law
        groups.append(Group(fit.mean, fit.spread, law, area_law, own.size))
    pooled, bounds = np.concatenate(problem.values), (-math.inf, math.inf)
    if not problem.terms:
        bounds = float(pooled.min()), float(pooled.max())
    elif problem.scale.has_power:
        bounds = float(pooled.min()) / _FARTHEST, float(pooled.max()) * _FARTHEST
    power, share = np.array([problem.power]), np.array([groups[1].n / pooled.size])
    return Model(problem.scale, problem.terms, (groups[0], groups[1]), power, share, bounds)
