"""A scikit-learn classifier that thresholds one marker. It needs the extra ``sklearn``."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_integer,
    suggests_arguments,
    unknown_name,
)
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.precision import rounded
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.fit import Method, optimal_cutpoints
from optimalcutpoints_py.cutpoints.result import criterion_of
from optimalcutpoints_py.inputs.columns import (
    Column,
    as_numbers,
    find_column,
    position_of,
    rows_listing,
)
from optimalcutpoints_py.inputs.markers import as_new_marker
from optimalcutpoints_py.inputs.prediction import TIE_RULES, is_positive, pick_tied
from optimalcutpoints_py.inputs.tables import as_table, is_table

try:
    from sklearn.base import BaseEstimator, ClassifierMixin
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import (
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
_CLASSES = ("first", "second")
_RECODED = (
    " Ensembles such as VotingClassifier recode the labels as 0 and 1, which changes what "
    "tag_healthy names. Inside one, pass healthy_class='first' or 'second' in its place."
)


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
        scikit-learn takes the second as positive. ``VotingClassifier``, ``StackingClassifier``
        and ``BaggingClassifier`` recode the labels as 0 and 1: use ``healthy_class`` inside them.
    direction, pop_prev, control
        As in `optimal_cutpoints`.
    tie : {"sensitive", "specific"}
        Which of several tied optima to apply.
    healthy_class : {"first", "second"}, optional
        In place of ``tag_healthy``: which of the two sorted labels marks the healthy. Recoding
        does not change that.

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

    @suggests_arguments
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
        healthy_class: str | None = None,
    ) -> None:
        self.method = method
        self.marker = marker
        self.tag_healthy = tag_healthy
        self.direction = direction
        self.pop_prev = pop_prev
        self.control = control
        self.tie = tie
        self.healthy_class = healthy_class

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.classifier_tags.poor_score = True  # the checks' classes differ in two columns
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "cutoff_")

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> "CutpointClassifier":
        """Choose the cutoff from ``X``, a row per subject, and their labels ``y``.

        ``sample_weight`` is the ``weights`` of `optimal_cutpoints`.
        """
        self.__dict__.pop("cutoff_", None)  # a refit that fails must not leave the old rule
        if not (isinstance(self.method, str) or callable(self.method)):
            raise InputError(
                f"method must be one name or one function, not {quoted(self.method)}. "
                "To compare several, use GridSearchCV."
            )
        tie = check_choice("tie", self.tie, TIE_RULES)
        y = validate_data(self, y=_plain_labels(y))
        marker = self._marker(X, reset=True)
        check_consistent_length(marker, y)
        check_classification_targets(y)
        self.classes_ = np.unique(y)
        self._healthy = self._healthy_position()
        self.result_ = fit = optimal_cutpoints(
            marker,
            y,
            self.classes_[self._healthy],
            self.method,
            direction=self.direction,
            pop_prev=self.pop_prev,
            control=self.control,
            weights=None if sample_weight is None else _plain_weights(sample_weight, y),
        )
        (method,) = fit.methods
        if fit[method][GLOBAL].measures_acc.auc_interval[0] < 0.5 and self._may_be_recoded():
            warn(f"The AUC is below 0.5 with tag_healthy={self._healthy}.{_RECODED}", DataWarning)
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
        diseased = is_positive(*self._comparable(X), self.result_.direction)
        return self.classes_[np.where(diseased, 1 - self._healthy, self._healthy)]

    def decision_function(self, X: Any) -> FloatArray:
        """Return the distance from the cutoff, positive where ``classes_[1]`` is predicted."""
        values, cutoff = self._comparable(X)
        beyond = values - cutoff
        if self.result_.direction == ">":
            beyond = -beyond
        if self._healthy == 1:
            return -beyond
        # A value at the cutoff is diseased, and scikit-learn reads a score of zero as classes_[0].
        return np.where(beyond == 0, np.nextafter(0, 1), beyond)

    def _comparable(self, X: Any) -> tuple[FloatArray, float]:
        """Return the new marker values and the cutoff, in the coarser of their precisions."""
        check_is_fitted(self)
        study = self.result_.study
        new = as_new_marker(self._marker(X), study.marker_labels)
        bits = min(new.precision, study.precision)
        return rounded(new.values, bits), rounded(np.array([self.cutoff_]), bits)[0]

    def _marker(self, X: Any, *, reset: bool = False) -> Column:
        """Read the marker's column. A table's other columns may hold anything."""
        table = as_table(X) if is_table(X) else None
        if table is not None and len(table.columns):
            validate_data(
                self, pd.DataFrame(columns=table.columns), reset=reset, skip_check_array=True
            )
        else:
            is_masked = np.ma.isMA(X)
            filled = (
                np.ma.filled(X.astype(np.result_type(X, np.float32)), np.nan) if is_masked else X
            )
            matrix = validate_data(self, filled, reset=reset)
        if reset:
            self._column = self._marker_position()
        if isinstance(table, pd.DataFrame):
            values = table.iloc[:, self._column]
        else:
            values = (
                matrix[:, self._column] if table is None else table[table.columns[self._column]]
            )
        column = _complete(find_column("X", values, None))
        if column.dtype.kind == "f":
            as_numbers(column, finite=True)  # scikit-learn's estimators refuse infinity
        return column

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
        if self.healthy_class is not None:
            if self.tag_healthy is not None:
                raise InputError("Name the healthy by tag_healthy or by healthy_class, not both.")
            return _CLASSES.index(check_choice("healthy_class", self.healthy_class, _CLASSES))
        if self.tag_healthy is None:
            return 0
        try:
            return position_of("tag_healthy", self.tag_healthy, labels, pd.Series(name="y"))
        except InputError as error:
            raise InputError(f"{error}{_RECODED * self._may_be_recoded()}") from None

    def _may_be_recoded(self) -> bool:
        """Tell whether the labels are as an ensemble passes them on, and the tag may not be."""
        are_codes = self.classes_.dtype.kind in "iu" and self.classes_.tolist() == [0, 1]
        return are_codes and self.tag_healthy is not None


def _plain_labels(y: Any) -> Any:
    """Return any library's column as an array. scikit-learn checks what is an array already."""
    is_column = isinstance(y, np.ma.MaskedArray) or hasattr(y, "to_numpy")
    is_column = is_column or (isinstance(y, list) and np.asarray(y).dtype == object)
    if not is_column or is_table(y):
        return y
    column = _complete(find_column("y", y, None))
    return find_column("y", column.to_numpy(), None).to_numpy()


def _plain_weights(sample_weight: Any, y: AnyArray) -> FloatArray:
    """Pair the weights with the rows by position, as scikit-learn does."""
    weights = as_numbers(find_column("sample_weight", sample_weight, None))
    check_consistent_length(weights, y)
    if np.unique(y[weights != 0]).size < 2:
        raise InputError("sample_weight is zero for a whole class; a cutoff needs both classes.")
    return weights


def _complete(column: Column) -> Column:
    if (missing := column.isna().to_numpy()).any():
        raise InputError(
            f"{quoted(column.name)} is missing (NaN) in {rows_listing(column, missing)}. "
            "Impute those values in a Pipeline, or remove the rows."
        )
    return column
