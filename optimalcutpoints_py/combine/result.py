"""What the results of `max_auc`, `max_tpr` and `max_vus` share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.combine.rule import Fitted, Note, Rule
from optimalcutpoints_py.combine.validation import Folds
from optimalcutpoints_py.core.auc import empirical_auc
from optimalcutpoints_py.core.counts import count_decisions, roc_points
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import DataWarning, InputError, warn
from optimalcutpoints_py.core.figures import BLUE, VERMILION, one_panel, unit_square
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.samples import Panel
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.inputs.samples import read_new_markers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SEPARATED = Note(
    "The score separates the classes completely in the training data. Other coefficients do so "
    "too, and new subjects will be classified less well: use fewer markers, or measure with cv=.",
    DataWarning,
)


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
        if isinstance(data, dict) and not any(map(pd.api.types.is_list_like, data.values())):
            data = pd.DataFrame([data])
        elif isinstance(data, pd.Series):
            data = data.to_frame().T
        markers = read_new_markers(self.markers, data)
        if (infinite := np.argwhere(np.isinf(markers))).size:
            row, column = infinite[0]
            raise InputError(
                f"{self.markers[column]!r} is infinite at position {row}; a score needs finite "
                "markers, so replace the value or make it missing."
            )
        labels = data.index if isinstance(data, pd.DataFrame) else None
        return pd.Series(self._rule.score(markers), index=labels, name="score")

    def to_frame(self) -> pd.DataFrame:
        """Return a row per term of the score: its name and its coefficient."""
        return self.coefficients.rename_axis("term").reset_index()

    def _cross_validated(self, measure: int) -> float | None:
        return float(self._folds[:, measure].mean()) if len(self._folds) else None

    def _report(self, goal: str, training: dict[str, float], *remarks: str) -> Summary:
        """Lay out a summary; the measures of ``training`` are in the order of the folds'."""
        named = zip(self._class_names, self._class_scores, strict=True)
        sizes = " < ".join(f"{name} (n = {len(scores):,})" for name, scores in named)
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
            f"Classes: {sizes}",
            *formula,
            accuracy,
            *remarks,
            *(f"Note: {note}" for note in self.notes),
        )


def shared_fields(
    method: str,
    panel: Panel,
    class_names: Sequence[str],
    fitted: Fitted,
    folds: Folds,
    checked: Iterable[Note],
) -> dict[str, Any]:
    """Warn of all that was noted on the way, and return the fields of `Combination`."""
    scores = tuple(fitted.rule.score(rows) for rows in panel.groups)
    notes = [*checked, *fitted.notes, *folds.notes]
    if fitted.converged and all(low.max() < high.min() for low, high in pairwise(scores)):
        notes.append(_SEPARATED)
    for note in notes:
        warn(*note)
    return {
        "method": method,
        "markers": panel.names,
        "converged": fitted.converged,
        "notes": tuple(note.message for note in notes),
        "_rule": fitted.rule,
        "_class_names": tuple(class_names),
        "_class_scores": scores,
        "_folds": folds.measures,
    }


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
        scores = self.score(data)
        positive = pd.arrays.BooleanArray(
            self._is_positive(np.asarray(scores)), scores.isna().to_numpy(copy=True)
        )
        return pd.Series(positive, index=scores.index, name="positive")

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the score's ROC curve in the training data, and mark the threshold."""
        ax = one_panel(ax)
        unit_square(ax)
        healthy, diseased = self._class_scores
        curve = roc_points(count_decisions(healthy, diseased))
        ax.plot(*curve, color=BLUE, label=f"{self.method}, AUC {self.auc:.3f}")
        point = self.training_fpr, self.training_tpr
        ax.plot(*point, "o", color=VERMILION, label=f"Threshold {self.threshold:.4g}")
        ax.legend(frameon=False, loc="lower right")
        ax.set_title("ROC curve in the training data")
        return ax
