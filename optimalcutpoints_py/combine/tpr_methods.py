"""The methods of `max_tpr`, by name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.combine.bianco_yohai import fit_bianco_yohai, refine_bianco_yohai
from optimalcutpoints_py.combine.likelihood import fit_logistic
from optimalcutpoints_py.combine.methods import check_informative, logistic_notes
from optimalcutpoints_py.combine.rule import Fitted, Note, Rule
from optimalcutpoints_py.combine.smooth_tpr import SmoothProblem
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    ConvergenceWarning,
    InputError,
    RCompatibilityWarning,
)
from optimalcutpoints_py.core.types import FloatArray

_START_SCATTER = 0.4  # the typical distance of a further start from the first, on the unit sphere
_VISIBLE_CHANGE = 0.005  # in a standardised coefficient, when the coefficients have unit length
_TOLERATED_LOSS, _TOLERATED_CASES = 0.05, 2  # of the training TPR, from the start to the optimum
_POOR_START = Note(
    "The robust logistic regression that starts the search did not converge, as happens when the "
    "markers separate the classes or nearly do. The search began from a fit that is not robust, "
    "and other coefficients may do as well. Use fewer markers or more rows, or raise n_starts.",
    ConvergenceWarning,
)


def _unit(weights: FloatArray) -> FloatArray:
    return np.asarray(check_informative(weights) / np.linalg.norm(weights))


@dataclass(frozen=True)
class TprMethod:
    """A method with its settings."""

    name: str
    fpr: float
    relaxation: float | None
    bandwidth_exponent: float
    corrected: bool
    n_starts: int
    nearest: bool
    max_iterations: int
    seed: int

    def fit(self, groups: Sequence[FloatArray]) -> Fitted:
        """Find the rule, with weights of unit length."""
        if self.name == "sTPR":
            return self._smoothed(groups)
        if self.name == "rGLM":
            return self._robust(groups, compare=True)
        model = fit_logistic(groups)
        return Fitted(Rule(_unit(model.slopes)), model.converged, logistic_notes(model))

    def threshold(self, rule: Rule, healthy: FloatArray) -> float:
        """Return the controls' median-unbiased quantile (R's type 8), as the paper uses."""
        return float(np.quantile(rule.score(healthy), 1 - self.fpr, method="median_unbiased"))

    def held_out(
        self, training: Sequence[FloatArray], test: Sequence[FloatArray]
    ) -> tuple[list[float], bool]:
        """Fit on some rows; return the TPR and FPR on the others, and whether the fit converged."""
        fitted = self.fit(training)
        threshold = self.threshold(fitted.rule, training[0])
        rates = [float(np.mean(fitted.rule.score(rows) > threshold)) for rows in test[::-1]]
        return rates, fitted.converged

    def _robust(self, groups: Sequence[FloatArray], *, compare: bool) -> Fitted:
        healthy, diseased = groups
        model = fit_logistic(groups)
        if not model.converged:  # where the likelihood has no maximum, nor has the robust loss
            return Fitted(Rule(_unit(model.slopes)), False, logistic_notes(model))
        robust = fit_bianco_yohai(healthy, diseased, model)
        if self.corrected:
            robust = refine_bianco_yohai(healthy, diseased, robust)
        rule = Rule(_unit(robust.coefficients[1:]))
        if not robust.converged:
            message = (
                "The Bianco-Yohai regression did not converge, as happens when the classes overlap "
                "in only a few rows or a marker's scale is tiny. The coefficients are not its "
                'optimum: rescale the markers, or use method="GLM".'
            )
            return Fitted(rule, False, (Note(message, ConvergenceWarning),))
        if compare and not self.corrected:
            minimum = refine_bianco_yohai(healthy, diseased, robust).coefficients[1:]
            spread = np.vstack(groups).std(axis=0)
            change = np.abs(_unit(minimum * spread) - _unit(rule.weights * spread)).max()
            if change > _VISIBLE_CHANGE:
                message = (
                    "The rGLM coefficients are those of R's robustbase, whose search stops short "
                    f"of the minimum: there a standardised coefficient differs by {change:.3f}. "
                    "Pass corrected=True for the minimum."
                )
                return Fitted(rule, True, (Note(message, RCompatibilityWarning),))
        return Fitted(rule)

    def _loss_notes(self, start: Rule, end: Rule, groups: Sequence[FloatArray]) -> tuple[Note, ...]:
        """Word that raising the smoothed TPR has clearly lowered the true one, if it has."""
        healthy, diseased = groups
        before, after = (
            np.count_nonzero(rule.score(diseased) > self.threshold(rule, healthy))
            for rule in (start, end)
        )
        if before - after <= max(_TOLERATED_LOSS * len(diseased), _TOLERATED_CASES):
            return ()
        message = (
            f"The search lowered the training TPR from {before / len(diseased):.3f} at its start "
            f"to {after / len(diseased):.3f}: the bandwidth is too wide for these scores, as with "
            'skewed markers. Take logarithms, raise bandwidth_exponent, or use method="rGLM".'
        )
        return (Note(message, ApproximationWarning),)

    def _smoothed(self, groups: Sequence[FloatArray]) -> Fitted:
        # One bandwidth serves every direction only if the markers have equal variances.
        spread = np.vstack(groups).std(axis=0, ddof=1)
        healthy, diseased = (rows / spread for rows in groups)
        robust = self._robust([healthy, diseased], compare=False)
        start = robust.rule
        notes: tuple[Note, ...] = () if robust.converged else (_POOR_START,)
        scores = start.score(np.vstack([healthy, diseased]))
        bandwidth = float(scores.std(ddof=1) * len(scores) ** -self.bandwidth_exponent)
        bound = self.fpr + (0.5 / len(healthy) if self.relaxation is None else self.relaxation)
        if bound >= 1:
            raise InputError(
                f"fpr plus the relaxation is {bound:g}, which bounds nothing; lower one of them."
            )
        problem = SmoothProblem(healthy, diseased, bound, bandwidth)
        scatter = np.random.default_rng(self.seed).normal(
            scale=_START_SCATTER / np.sqrt(len(spread)), size=(self.n_starts - 1, len(spread))
        )
        starts = [start.weights, *(start.weights + scatter)]
        climb = problem.climb_to_nearest if self.nearest else problem.climb
        best = max((climb(point, self.max_iterations) for point in starts), key=lambda o: o.tpr)

        length = float(np.linalg.norm(best.coefficients / spread))
        rule = Rule(best.coefficients / spread / length)
        smoothing = {  # in the units of the score
            "direct_threshold": best.threshold / length,
            "smoothed_tpr": best.tpr,
            "smoothed_fpr": bound,
            "bandwidth": bandwidth / length,
        }
        notes += self._loss_notes(Rule(start.weights / spread), rule, groups)
        if best.converged:
            return Fitted(rule, True, notes, smoothing)
        message = (
            "The search for the largest smoothed TPR did not converge. Its last point meets the "
            "bound on the FPR but may not be a maximum; raise max_iterations or n_starts."
        )
        return Fitted(rule, False, (*notes, Note(message, ConvergenceWarning)), smoothing)
