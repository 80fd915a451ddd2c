"""The fitted risk curve, on arrays: its values, its contrasts and the intervals above a level."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, logit

from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import FloatArray, IntArray
from optimalcutpoints_py.gam import basis
from optimalcutpoints_py.gam.logistic import Problem
from optimalcutpoints_py.gam.proportions import tally
from optimalcutpoints_py.gam.smoothing import minimise_ubre, starting_log_lambda

# Rounding noise must not rank subjects whose risk is the same, as on a flat or symmetric curve.
_DECIMALS = 11
# Unlike a root finder, cutting a bracket into sections keeps one end positive throughout.
# The same 2**48 sections are searched 256 at a time for few crossings, and by halves for many.
_BITS, _FEW_CROSSINGS = 48, 8


@dataclass(frozen=True, eq=False)
class RiskCurve(Frozen):
    """The probability of disease as a smooth function of the marker.

    Attributes
    ----------
    values : the distinct marker values of the sample, ascending.
    coefficients : of the B-splines, on the log-odds scale at the sample's prevalence.
    covariance : their Bayesian covariance, mgcv's ``Vp``.
    shift : what is added to the log-odds to restate them at another prevalence.
    edf : the effective degrees of freedom, with the intercept; a straight line has 2.
    ubre : the score that the smoothing parameter minimises.
    """

    values: FloatArray
    coefficients: FloatArray
    covariance: FloatArray
    shift: float
    edf: float
    ubre: float
    converged: bool

    @property
    def _layout(self) -> tuple[float, float, int]:
        return self.values[0], self.values[-1], self.coefficients.size

    def log_odds(self, values: FloatArray) -> FloatArray:
        """Return the log-odds of disease, which go on in a straight line beyond the sample."""
        spline = basis.evaluate(self.coefficients, basis.to_positions(values, *self._layout))
        return spline.round(_DECIMALS) + self.shift

    def risk(self, values: FloatArray) -> FloatArray:
        """Return the probability of disease."""
        risk: FloatArray = expit(self.log_odds(values))
        return risk

    def standard_error(self, values: FloatArray, reference: float | None = None) -> FloatArray:
        """Return that of the log-odds, or of their difference from those at ``reference``."""
        rows = self._b_splines(values)
        if reference is not None:
            rows -= self._b_splines(np.array([reference]))
        variance: FloatArray = np.einsum("ij,ij->i", rows @ self.covariance, rows)
        return np.sqrt(np.maximum(variance, 0))

    def band(self, values: FloatArray, z: float, reference: float | None = None) -> FloatArray:
        """Return three rows: the log-odds, or log odds ratios, and ``z`` errors below and above."""
        centre = self.log_odds(values)
        if reference is not None:
            centre -= self.log_odds(np.array([reference]))
        return centre + np.outer([0, -z, z], self.standard_error(values, reference))

    def _b_splines(self, values: FloatArray) -> FloatArray:
        identity = np.eye(self.coefficients.size)
        return basis.evaluate(identity, basis.to_positions(values, *self._layout))

    @cached_property
    def _outline(self) -> tuple[FloatArray, FloatArray]:
        """Points between which the risk is monotone, the sample's among them, and their risk."""
        breaks = basis.from_positions(basis.monotone_breaks(self.coefficients), *self._layout)
        points = np.union1d(self.values, breaks.clip(self.values[0], self.values[-1]))
        return points, self.risk(points)

    def intervals(self, threshold: float) -> FloatArray:
        """Return the closed intervals where the risk is at least ``threshold``, a row for each.

        They are sought within the sample's range. One that reaches its edge ends in infinity.
        """
        return self.intervals_of_each(np.array([threshold]))[0]

    def intervals_of_each(self, thresholds: FloatArray) -> list[FloatArray]:
        """Return the `intervals` of many thresholds, in one pass over the curve."""
        risks = self._outline[1]
        order = thresholds.argsort()
        # Between neighbours of the outline, the risk crosses a run of the sorted thresholds.
        reached = thresholds[order].searchsorted(risks, "right")
        firsts, sizes = np.minimum(reached[:-1], reached[1:]), np.abs(np.diff(reached))
        after = np.repeat(np.arange(sizes.size), sizes)
        crossed = order[np.arange(after.size) + (firsts - sizes.cumsum() + sizes)[after]]
        from_below, to_above = (order[: reached[edge]] for edge in (0, -1))
        owners = np.concatenate([from_below, crossed, to_above])
        ends = np.concatenate(
            [
                np.full(from_below.size, -math.inf),
                self._crossings(thresholds[crossed], after),
                np.full(to_above.size, math.inf),
            ]
        )
        pairs = ends[owners.argsort(kind="stable")].reshape(-1, 2)
        return np.split(pairs, np.bincount(owners, minlength=order.size).cumsum() // 2)[:-1]

    def _crossings(self, thresholds: FloatArray, after: IntArray) -> FloatArray:
        """Return the last positive value between each pair of neighbours of the outline."""
        points, risks = self._outline
        is_falling = risks[after] >= thresholds
        inner, outer = after + ~is_falling, after + is_falling
        ends = points[inner]
        # A threshold is usually some subject's own risk; that subject is then the exact end.
        between = np.flatnonzero(risks[inner] > thresholds)
        if between.size == 0:
            return ends
        start, level = ends[between, None], thresholds[between, None]
        width, share = points[outer[between], None] - start, np.zeros_like(start)
        bits = 8 if between.size <= _FEW_CROSSINGS else 1
        for done in range(bits, _BITS + 1, bits):
            trials = start + width * (share + np.arange(1, 2**bits) / 2**done)
            is_positive = self.risk(trials.ravel()).reshape(trials.shape) >= level
            share += is_positive.cumprod(axis=1).sum(axis=1, keepdims=True) / 2**done
        ends[between] = (start + width * share).ravel()
        return ends


def fit_risk_curve(
    healthy: FloatArray,
    diseased: FloatArray,
    *,
    prevalence: float | None = None,
    k: int = 10,
    gamma: float = 1.0,
) -> RiskCurve:
    """Fit logit P(diseased | marker) as a cubic P-spline, with its smoothness chosen by UBRE.

    This is mgcv's ``gam(status ~ s(marker, bs = "ps", k = k), family = binomial, gamma = gamma)``.
    Both groups must be finite and not empty. ``prevalence`` restates the risk by Bayes' rule.
    """
    counted = tally(healthy, diseased)
    values, subjects = counted.values, counted.subjects
    b_splines = basis.evaluate(np.eye(k), basis.to_positions(values, values[0], values[-1], k))
    roughness, rotation = basis.diagonal_penalty(k)
    problem = Problem(rotation.T @ b_splines.T, roughness, subjects, counted.cases, gamma)
    fit, converged = minimise_ubre(problem, starting_log_lambda(b_splines, subjects))
    sample_log_odds = math.log(diseased.size / healthy.size)
    return RiskCurve(
        values=values,
        coefficients=rotation @ fit.coefficients,
        covariance=rotation @ fit.covariance @ rotation.T,
        shift=0.0 if prevalence is None else float(logit(prevalence)) - sample_log_odds,
        edf=fit.edf,
        ubre=fit.score,
        converged=converged,
    )
