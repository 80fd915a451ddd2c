"""What the results of `max_auc`, `max_tpr` and `max_vus` share."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.combine.rule import Rule
from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.auc import empirical_auc
from optimalcutpoints_py.core.counts import count_decisions, roc_points
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.phrases import class_sizes
from optimalcutpoints_py.core.plot_style import PlotStyle
from optimalcutpoints_py.core.precision import DOUBLE
from optimalcutpoints_py.core.roc_panel import draw_roc, roc_panel
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.inputs.subjects import Subjects, read_subjects

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Combination(Frozen, Reportable):
    """A score made of several markers; higher scores point to more disease."""

    method: str
    markers: tuple[str, ...]
    converged: bool
    notes: tuple[str, ...]
    _rule: Rule
    _class_names: tuple[str, ...]
    _class_scores: tuple[FloatArray, ...]
    _folds: FloatArray
    _precisions: tuple[int, ...] = field(default=(), kw_only=True)

    @property
    def coefficients(self) -> pd.Series[float]:
        """The weight of each marker in its own units; for Min-Max, of ``max`` and ``min``."""
        names = list(self._rule.term_names(self.markers))
        return pd.Series(self._rule.weights, index=names, name="coefficient", copy=True)

    @property
    def class_scores(self) -> tuple[pd.Series[float], ...]:
        """The training subjects' scores, a Series per class, the healthiest first."""
        named = zip(self._class_scores, self._class_names, strict=True)
        return tuple(pd.Series(scores, name=name, copy=True) for scores, name in named)

    def score(self, data: object) -> pd.Series[float]:
        """Score subjects: a table with the markers' columns, or an array with them in order.

        A Series or a dict of numbers is one subject. The result has the table's row labels. A
        subject who lacks a marker has a missing score.
        """
        subjects = self._subjects(data)
        return pd.Series(self._rule.score(subjects.values), index=subjects.labels, name="score")

    def _subjects(self, data: object) -> Subjects:
        subjects = read_subjects(self.markers, data, self._precisions)
        if (infinite := np.argwhere(np.isinf(subjects.values))).size:
            row, column = infinite[0]
            raise InputError(
                f"{self.markers[column]!r} is infinite at position {row}; a score needs finite "
                "markers, so replace the value or make it missing."
            )
        return subjects

    def to_frame(self) -> pd.DataFrame:
        """Return a row per term of the score: its name and its coefficient."""
        return self.coefficients.rename_axis("term").reset_index()

    def _cross_validated(self, measure: int) -> float | None:
        return float(self._folds[:, measure].mean()) if len(self._folds) else None

    def _report(self, goal: str, training: dict[str, float], *remarks: str) -> Summary:
        """Lay out a summary; the measures of ``training`` are in the order of the folds'."""
        accuracy = pd.DataFrame({"training": training})
        if len(self._folds):
            accuracy[f"{len(self._folds)}-fold cross-validated"] = self._folds.mean(axis=0)
        else:
            remarks += ("Training accuracy is optimistic; pass cv=10 to cross-validate it.",)
        formula: list[str | pd.DataFrame] = [self.coefficients.to_frame()]
        if scaling := self._rule.scaling():
            formula.append("max and min are taken over (marker - centre) / spread:")
            formula.append(pd.DataFrame(scaling, index=list(self.markers)))
        return report(
            f"Combination of {len(self.markers)} markers for {goal}, by {self.method}",
            class_sizes(self._class_names, map(len, self._class_scores)),
            *formula,
            accuracy,
            *remarks,
            *(f"Note: {note}" for note in self.notes),
        )


@dataclass(frozen=True, eq=False, repr=False)
class TwoClassCombination(Combination):
    """A score for two classes, with a threshold."""

    threshold: float

    def _is_positive(self, scores: FloatArray) -> BoolArray:
        raise NotImplementedError

    @property
    def auc(self) -> float:
        """The area under the ROC curve in the training data."""
        return empirical_auc(*self._class_scores)

    @property
    def training_tpr(self) -> float:
        """The true positive rate (sensitivity) at ``threshold`` in the training data."""
        return float(self._is_positive(self._class_scores[1]).mean())

    @property
    def training_fpr(self) -> float:
        """The false positive rate (1 - specificity) at ``threshold`` in the training data."""
        return float(self._is_positive(self._class_scores[0]).mean())

    def predict(self, data: object) -> pd.Series[bool]:
        """Tell which subjects test positive; one who lacks a marker stays missing."""
        subjects = self._subjects(data)
        scores = self._rule.score(subjects.values)
        is_level = np.abs(scores - self.threshold) <= self._rounding(subjects, scores)
        positive = self._is_positive(np.where(is_level, self.threshold, scores))
        flags = pd.arrays.BooleanArray(positive, np.isnan(scores))
        return pd.Series(flags, index=subjects.labels, name="positive")

    def _rounding(self, subjects: Subjects, scores: FloatArray) -> FloatArray:
        """Bound how far each score has moved if its markers are coarser than those of the fit."""
        bound = np.zeros(scores.size)
        fitted = self._precisions or [DOUBLE] * len(self.markers)
        for column, (bits, own) in enumerate(zip(subjects.precisions, fitted, strict=True)):
            if bits < own:
                moved = subjects.values.copy()
                moved[:, column] *= 1 + float(np.finfo(f"float{bits}").eps) / 2
                bound += np.abs(self._rule.score(moved) - scores)
        return bound

    def _written(self, side: Direction = "<") -> str:
        """Write the threshold so that it parts the training scores as it does unrounded.

        A score at the threshold goes with those above it for ``"<"``, and below it for ``">"``.
        """
        return RuleWriter("score", side, np.concatenate(self._class_scores)).cutoff(self.threshold)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the score's ROC curve in the training data, and mark the threshold."""
        healthy, diseased = self._class_scores
        with roc_panel(ax) as panel:
            points = roc_points(count_decisions(healthy, diseased))
            colour = draw_roc(panel, points, self.method, self.auc).get_color()
            look: dict[str, Any] = PlotStyle().point() | {"color": colour}
            label = f"Threshold {self.threshold:.4g}"
            panel.plot(self.training_fpr, self.training_tpr, label=label, **look)
            panel.set_title("ROC curve in the training data")
        return panel
