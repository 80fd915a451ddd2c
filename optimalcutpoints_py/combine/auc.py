"""The combination with the largest area under the ROC curve."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from optimalcutpoints_py.combine.fitting import combined
from optimalcutpoints_py.combine.methods import DEFAULT_GRID, Method, check_grid, joint_grid
from optimalcutpoints_py.combine.result import TwoClassCombination
from optimalcutpoints_py.combine.rule import Fitted, Note
from optimalcutpoints_py.core.arguments import check_choice, check_flag, suggests_arguments
from optimalcutpoints_py.core.counts import count_decisions
from optimalcutpoints_py.core.display import Summary
from optimalcutpoints_py.core.resampling import Seed, generator
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.inputs.samples import read_panel

METHODS = ("Su-Liu", "Pepe-Thompson", "SW1", "SW2", "Min-Max", "Logistic")


@dataclass(frozen=True, eq=False, repr=False)
class AucCombination(TwoClassCombination):
    """The result of `max_auc`.

    Attributes
    ----------
    coefficients : Series
        In the markers' own units, scaled so that the first other than 0 is 1 or -1.
    auc : float
        The AUC in the training data, which is optimistic.
    cv_auc : float or None
        The mean AUC in the held-out folds; None without ``cv``.
    threshold : float
        The score's lowest Youden cutpoint in the training data. A score at or above it is positive.
    training_tpr, training_fpr : float
        The rates at that threshold.
    n_grid : int or None
        The grid of a method that searches.
    method, markers, class_scores, converged, notes
    """

    n_grid: int | None

    def _is_positive(self, scores: FloatArray) -> BoolArray:
        return scores >= self.threshold

    @property
    def cv_auc(self) -> float | None:
        """The mean AUC in the held-out folds."""
        return self._cross_validated(0)

    def summary(self) -> Summary:
        """Report the coefficients, the accuracy and the threshold."""
        remarks = [
            f"Youden threshold: positive if score >= {self._written()} (training sensitivity "
            f"{self.training_tpr:.3f}, specificity {1 - self.training_fpr:.3f})."
        ]
        if self.n_grid is not None:
            remarks.append(f"The search tried {self.n_grid:,} weights from -1 to 1 for each term.")
        return self._report("the AUC", {"AUC": self.auc}, *remarks)


def _youden_threshold(healthy: FloatArray, diseased: FloatArray) -> float:
    counts = count_decisions(healthy, diseased)
    return float(counts.cutoffs[np.argmax(counts.TP * len(healthy) - counts.FP * len(diseased))])


@suggests_arguments
def max_auc(
    markers: object,
    status: object,
    tag_healthy: object,
    data: object = None,
    method: str = "SW1",
    *,
    n_grid: int | None = None,
    standardize: bool = False,
    cv: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = None,
) -> AucCombination:
    """Combine several markers into the score with the largest AUC for two classes.

    Parameters
    ----------
    markers : list of str, DataFrame or array
        Column names of ``data``, or a row per subject and a column per marker. Rows with a
        missing value are left out, with a warning.
    status : str or array_like
    tag_healthy : object
        The value of ``status`` that marks the healthy.
    data : DataFrame or dict, optional
    method : {"SW1", "SW2", "Pepe-Thompson", "Min-Max", "Su-Liu", "Logistic"}
        ``"SW1"`` and ``"SW2"`` add one marker at a time, from the best down or from the worst
        up. ``"Pepe-Thompson"`` searches over all markers at once, at a cost exponential in their
        number. ``"Min-Max"`` weighs each subject's largest and smallest marker. ``"Su-Liu"`` is
        optimal for normal markers, and ``"Logistic"`` is logistic regression.
    n_grid : int, optional
        The odd number of weights from -1 to 1 that a search tries for each term. The default is
        201, and fewer for ``"Pepe-Thompson"`` when the markers or rows are many.
    standardize : bool
        Centre the markers and scale them to unit variance first. Only ``"Min-Max"`` depends on it.
    cv : int, optional
        The number of stratified folds in which to cross-validate the whole fit.
    rng : int or numpy.random.Generator, optional
        Seeds the folds.
    n_jobs : int, optional
        Workers for the folds, as in joblib; -1 is one per core.

    Returns
    -------
    AucCombination

    References
    ----------
    Su and Liu (1993), Journal of the American Statistical Association 88, 1350-1355.
    Pepe and Thompson (2000), Biostatistics 1, 123-140.
    Liu, Liu and Halabi (2011), Statistics in Medicine 30, 2005-2014.

    Examples
    --------
    >>> from optimalcutpoints_py import combine, load_dataset
    >>> fit = combine.max_auc(["glu", "bmi", "age"], "type", "No", load_dataset("pima"))
    >>> round(fit.auc, 3)
    0.844
    """
    name = check_choice("method", method, METHODS)
    grid = None if n_grid is None else check_grid(n_grid)
    standardize, random = check_flag("standardize", standardize), generator(rng)
    panel = read_panel(markers, status, tag_healthy, data)
    if name == "Pepe-Thompson" and len(panel.names) > 1:
        grid = joint_grid(len(panel.names), sum(map(len, panel.groups)), grid)
    chosen = Method(name, grid or DEFAULT_GRID, standardize)

    def describe(fitted: Fitted) -> tuple[dict[str, Any], list[Note]]:
        threshold = _youden_threshold(*map(fitted.rule.score, panel.groups))
        searched = None if name in ("Su-Liu", "Logistic") else chosen.n_grid
        return {"threshold": threshold, "n_grid": searched}, []

    return combined(AucCombination, chosen, panel, describe, cv=cv, rng=random, n_jobs=n_jobs)
