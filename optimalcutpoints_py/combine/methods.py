"""The methods of `max_auc` and `max_vus`, by name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.combine import distance, search
from optimalcutpoints_py.combine.likelihood import LogisticFit, fit_logistic
from optimalcutpoints_py.combine.rule import Fitted, MinMaxRule, Note, Rule, extremes
from optimalcutpoints_py.core.arguments import check_integer
from optimalcutpoints_py.core.errors import ConvergenceWarning, DataWarning, InputError
from optimalcutpoints_py.core.types import FloatArray

DEFAULT_GRID = 201
# Limits of the search over all markers at once, in directions and in directions times rows.
_DEFAULT_DIRECTIONS, _DEFAULT_WORK = 125_000, 50_000_000
_MOST_DIRECTIONS, _MOST_WORK = 5_000_000, 2_000_000_000
_DOMINANT_SHARE = 0.95


def check_grid(n_grid: object) -> int:
    """Check the number of grid points on [-1, 1], which must include 0."""
    count = check_integer("n_grid", n_grid, 3, 200_001)
    if count % 2 == 0:
        raise InputError(f"n_grid must be odd, so that a weight can be 0; use {count + 1}.")
    return count


def joint_grid(n_markers: int, n_rows: int, n_grid: int | None) -> int:
    """Choose or check the grid of the search over all markers, whose cost is exponential."""

    def fits(count: int, most_directions: int, most_work: int) -> bool:
        return search.n_directions(n_markers, count) <= min(most_directions, most_work // n_rows)

    if n_markers <= 2:
        return n_grid or DEFAULT_GRID
    affordable = (
        n for n in range(DEFAULT_GRID, 5, -2) if fits(n, _DEFAULT_DIRECTIONS, _DEFAULT_WORK)
    )
    count = n_grid or next(affordable, 5)
    if not fits(count, _MOST_DIRECTIONS, _MOST_WORK):
        raise InputError(
            f"Pepe and Thompson's search with n_grid={count} is too large for {n_markers:,} "
            f'markers and {n_rows:,} rows. Use method="SW1", fewer markers or a smaller n_grid.'
        )
    return count


def check_informative(weights: FloatArray) -> FloatArray:
    """Refuse a fit that gives every marker weight 0."""
    if not weights.any():
        raise InputError(
            "The markers show no trend over the classes, so this method finds no direction to "
            "combine them in. Check the status column and the order of the classes."
        )
    return weights


def logistic_notes(fit: LogisticFit) -> tuple[Note, ...]:
    """Word why a logistic regression did not converge, if it did not."""
    if fit.converged:
        return ()
    cause = (
        "the markers separate the classes, so the likelihood has no maximum"
        if fit.separated
        else "the markers are nearly collinear or have extreme values"
    )
    message = (
        f"The logistic regression did not converge: {cause}. The coefficients are those of its "
        "last step, and others may do as well. Use fewer markers or more rows."
    )
    return (Note(message, ConvergenceWarning),)


def _scale_notes(markers: FloatArray) -> tuple[Note, ...]:
    """Word that one marker is nearly always a subject's largest or smallest, if one is."""
    for word, extreme in zip(("largest", "smallest"), extremes(markers).T, strict=True):
        is_extreme = markers == extreme[:, None]
        share = is_extreme[is_extreme.sum(axis=1) == 1].sum(axis=0).max() / len(markers)
        if share > _DOMINANT_SHARE:
            message = (
                f"Min-Max needs markers on one scale, but the same marker is the {word} in "
                f"{share:.0%} of the rows. Pass standardize=True."
            )
            return (Note(message, DataWarning),)
    return ()


@dataclass(frozen=True)
class Method:
    """A method with its settings."""

    name: str
    n_grid: int
    standardize: bool
    ties: str = "weighted"

    def fit(self, groups: Sequence[FloatArray]) -> Fitted:
        """Find the rule, scaled so that its first weight other than 0 is 1 or -1."""
        if self.name in ("Logistic", "Cum-Logistic"):
            model = fit_logistic(groups)
            return Fitted(Rule(_leading_one(model.slopes)), model.converged, logistic_notes(model))
        pooled = np.vstack(groups)
        centre, spread = np.zeros(pooled.shape[1]), np.ones(pooled.shape[1])
        if self.standardize:
            centre, spread = pooled.mean(axis=0), pooled.std(axis=0, ddof=1)
        groups = [(rows - centre) / spread for rows in groups]
        weights = self._weights(groups)
        if self.name == "Min-Max":
            notes = () if self.standardize else _scale_notes(pooled)
            return Fitted(MinMaxRule(_leading_one(weights), centre, spread), notes=notes)
        return Fitted(Rule(_leading_one(weights / spread)))

    def _weights(self, groups: Sequence[FloatArray]) -> FloatArray:
        pooled = np.vstack(groups)
        objective = search.Objective([len(rows) for rows in groups], self.ties)
        if self.name in ("SW1", "SW2"):
            return search.stepwise(pooled, self.n_grid, objective, best_first=self.name == "SW1")
        if self.name in ("Min-Max", "Pepe-Thompson"):
            terms = extremes(pooled) if self.name == "Min-Max" else pooled
            grid = search.directions(terms.shape[1], self.n_grid)
            return search.best_direction(terms, grid, objective)
        if self.name == "Su-Liu":
            return distance.su_liu(groups)
        is_scaled = self.name in ("SSD1", "SSD2")
        solve = distance.scaled_distance if is_scaled else distance.penalised_distance
        axis = solve(groups, weighted=self.name in ("SSD1", "PSD1"))
        # An eigenvector has no sign of its own: take the one that orders the classes better.
        forward, backward = objective.both_ways(Rule(axis).score(pooled)[None])[0]
        return axis if forward >= backward else -axis

    def accuracy(self, rule: Rule, groups: Sequence[FloatArray]) -> float:
        """Return the empirical AUC or VUS of a rule."""
        return search.accuracy([np.sort(rule.score(rows)) for rows in groups], self.ties)

    def held_out(
        self, training: Sequence[FloatArray], test: Sequence[FloatArray]
    ) -> tuple[list[float], bool]:
        """Fit on some rows; return the accuracy on the others, and whether the fit converged."""
        fitted = self.fit(training)
        return [self.accuracy(fitted.rule, test)], fitted.converged


def _leading_one(weights: FloatArray) -> FloatArray:
    leading = weights[np.flatnonzero(check_informative(weights))[0]]
    return np.asarray(weights / abs(leading) + 0.0)  # adding 0 turns -0 into 0
