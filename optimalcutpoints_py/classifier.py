"""A scikit-learn classifier that thresholds one marker. It needs the extra ``sklearn``."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import check_choice, check_integer, unknown_name
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.fit import Method, optimal_cutpoints
from optimalcutpoints_py.cutpoints.result import criterion_of
from optimalcutpoints_py.inputs.columns import position_of
from optimalcutpoints_py.inputs.prediction import TIE_RULES, is_positive, pick_tied

try:
    from sklearn.base import BaseEstimator, ClassifierMixin
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import (
        check_array,
        check_consistent_length,
        check_is_fitted,
        validate_data,
    )
except ImportError as error:
    raise ImportError(
        "CutpointClassifier needs scikit-learn 1.6 or later. "
        "Install it with: pip install 'optimalcutpoints-py[sklearn]'"
    ) from error

__all__ = ["CutpointClassifier"]


class CutpointClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Classify by one marker, at the cutoff that a method of `optimal_cutpoints` picks.

    Parameters
    ----------
    method : str or callable
        One method of `optimal_cutpoints`.
    marker : int or str, optional
        The position or the name of the marker among the columns of ``X``. Without it the first
        column is used, with a warning if there are others.
    tag_healthy : scalar, optional
        The label of the healthy. The default is ``classes_[0]``, the first in sorted order, since
        scikit-learn takes the second as positive.
    direction, pop_prev, control
        As in `optimal_cutpoints`.
    tie : {"sensitive", "specific"}
        Which of several tied optima to apply.

    Attributes
    ----------
    cutoff_ : float
        The cutoff applied. A value equal to it counts as diseased.
    result_ : CutpointsFit
        The fit behind it, with every tied optimum. It holds the training values of the marker.
    classes_ : ndarray
        The two labels, sorted.
    n_features_in_, feature_names_in_
        As usual in scikit-learn.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> elas = load_dataset("elas")
    >>> model = CutpointClassifier("Youden", marker="elas").fit(elas, elas["status"])
    >>> model.cutoff_, round(model.score(elas, elas["status"]), 3)
    (37.0, 0.681)
    """

    def __init__(
        self,
        method: Method = "Youden",
        *,
        marker: int | str | None = None,
        tag_healthy: Any = None,
        direction: str = "<",
        pop_prev: float | None = None,
        control: CutpointsControl | Mapping[str, Any] | None = None,
        tie: str = "sensitive",
    ) -> None:
        self.method = method
        self.marker = marker
        self.tag_healthy = tag_healthy
        self.direction = direction
        self.pop_prev = pop_prev
        self.control = control
        self.tie = tie

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.classifier_tags.poor_score = True  # the checks' classes differ in two columns
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "cutoff_")

    def fit(self, X: Any, y: Any) -> "CutpointClassifier":
        """Choose the cutoff from ``X``, a row per subject, and their labels ``y``."""
        self.__dict__.pop("cutoff_", None)  # a refit that fails must not leave the old rule
        if not (isinstance(self.method, str) or callable(self.method)):
            raise InputError(
                f"method must be one name or one function, not {quoted(self.method)}. "
                "To compare several, use GridSearchCV."
            )
        tie = check_choice("tie", self.tie, TIE_RULES)
        y = validate_data(self, y=y)
        values = self._marker_values(X, reset=True)
        check_consistent_length(values, y)
        check_classification_targets(y)
        self.classes_ = np.unique(y)
        self._healthy = self._healthy_position()
        name = getattr(self, "feature_names_in_", {self._column: "X"})[self._column]
        self.result_ = fit = optimal_cutpoints(
            pd.Series(values, name=name),
            y,
            self.classes_[self._healthy],
            self.method,
            direction=self.direction,
            pop_prev=self.pop_prev,
            control=self.control,
        )
        (method,) = fit.methods
        cutoffs = fit[method][GLOBAL].optimal_cutoff.cutoff
        if cutoffs.size == 0:
            raise InputError(
                f"No cutoff qualifies for {method}, so there is no rule to classify by. It seeks: "
                f"{criterion_of(fit, method).description} Relax control or choose another method."
            )
        self.cutoff_ = pick_tied(cutoffs, fit.direction, tie)
        return self

    def predict(self, X: Any) -> AnyArray:
        """Return the label of each row."""
        check_is_fitted(self)
        diseased = is_positive(self._marker_values(X), self.cutoff_, self.result_.direction)
        return self.classes_[np.where(diseased, 1 - self._healthy, self._healthy)]

    def decision_function(self, X: Any) -> FloatArray:
        """Return the distance from the cutoff, positive where ``classes_[1]`` is predicted."""
        check_is_fitted(self)
        beyond = self._marker_values(X) - self.cutoff_
        if self.result_.direction == ">":
            beyond = -beyond
        if self._healthy == 1:
            return -beyond
        # A value at the cutoff is diseased, and scikit-learn reads a score of zero as classes_[0].
        return np.where(beyond == 0, np.nextafter(0, 1), beyond)

    def _marker_values(self, X: Any, *, reset: bool = False) -> FloatArray:
        """Read the marker's column. A DataFrame's other columns may hold anything."""
        is_frame = isinstance(X, pd.DataFrame) and X.shape[1] > 0
        X = validate_data(self, X, reset=reset, skip_check_array=is_frame)
        if reset:
            self._column = self._marker_position()
        column = X.iloc[:, [self._column]] if is_frame else X[:, [self._column]]
        values: FloatArray = check_array(column, dtype=np.float64, estimator=self, input_name="X")
        return values[:, 0]

    def _marker_position(self) -> int:
        if isinstance(self.marker, str):
            names = list(getattr(self, "feature_names_in_", []))
            if not names:
                raise InputError(
                    f"marker={self.marker!r} is a name, but X has no column names. "
                    "Pass a DataFrame, or the marker's position."
                )
            if self.marker not in names:
                raise InputError(unknown_name("marker", self.marker, names))
            return names.index(self.marker)
        if self.marker is not None:
            return check_integer("marker", self.marker, 0, self.n_features_in_ - 1)
        if self.n_features_in_ > 1:
            warn(
                f"X has {self.n_features_in_:,} columns and only the first is used. "
                "Name the marker's column with marker=.",
                DataWarning,
            )
        return 0

    def _healthy_position(self) -> int:
        labels = self.classes_.tolist()
        if len(labels) > 2:
            raise InputError(
                f"Only binary classification is supported. y has the labels {listing(labels)}; "
                "recode it as healthy and diseased."
            )
        if len(labels) == 1:
            raise InputError(
                f"y has only one class, {quoted(labels[0])}; a cutoff needs healthy and diseased "
                "subjects. In cross-validation, use stratified folds."
            )
        if self.tag_healthy is None:
            return 0
        return position_of("tag_healthy", self.tag_healthy, labels, pd.Series(name="y"))
