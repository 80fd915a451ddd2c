"""Stratified cross-validation of a whole fit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from optimalcutpoints_py.combine.checks import check_markers
from optimalcutpoints_py.combine.rule import Fitted, Note
from optimalcutpoints_py.core.arguments import check_integer
from optimalcutpoints_py.core.errors import ConvergenceWarning, InputError
from optimalcutpoints_py.core.parallel import in_order
from optimalcutpoints_py.core.resampling import check_jobs
from optimalcutpoints_py.core.samples import Panel
from optimalcutpoints_py.core.types import FloatArray, IntArray

MOST_FOLDS = 1000


class Validatable(Protocol):
    """A method that can be fitted on some rows and measured on others."""

    @property
    def name(self) -> str: ...

    def fit(self, groups: Sequence[FloatArray]) -> Fitted: ...

    def held_out(
        self, training: Sequence[FloatArray], test: Sequence[FloatArray]
    ) -> tuple[list[float], bool]: ...


class Folds(NamedTuple):
    """The held-out measures, a row per fold; no rows without cross-validation."""

    measures: FloatArray
    notes: tuple[Note, ...] = ()


def cross_validate(
    method: Validatable, panel: Panel, cv: object, rng: np.random.Generator, n_jobs: object
) -> Folds:
    """Deal each class's rows to ``cv`` folds, and measure on each the fit to the others."""
    workers = check_jobs(n_jobs)
    if cv is None:
        return Folds(np.empty((0, 0)))
    n_folds = check_integer("cv", cv, 2, MOST_FOLDS)
    if n_folds > (smallest := min(map(len, panel.groups))):
        raise InputError(
            f"cv={n_folds} needs a row of every class in each fold, but the smallest class has "
            f"{smallest:,}. Use fewer folds."
        )
    fold_of = [rng.permutation(len(rows)) % n_folds for rows in panel.groups]
    tasks = [(method, panel, fold_of, fold) for fold in range(n_folds)]
    outcomes = list(in_order(_one_fold, tasks, workers))
    measures = np.array([measured for measured, _ in outcomes])
    if failed := sum(not converged for _, converged in outcomes):
        message = (
            f"The fit did not converge in {failed} of {n_folds} folds; the cross-validated "
            "accuracy uses its last step there."
        )
        return Folds(measures, (Note(message, ConvergenceWarning),))
    return Folds(measures)


def _one_fold(
    method: Validatable, panel: Panel, fold_of: Sequence[IntArray], fold: int
) -> tuple[list[float], bool]:
    held = [folds == fold for folds in fold_of]
    training = [rows[~out] for rows, out in zip(panel.groups, held, strict=True)]
    test = [rows[out] for rows, out in zip(panel.groups, held, strict=True)]
    try:
        check_markers(training, panel.names, method.name)
        return method.held_out(training, test)
    except InputError as error:
        raise InputError(f"Cross-validation cannot fit without fold {fold + 1}. {error}") from None
