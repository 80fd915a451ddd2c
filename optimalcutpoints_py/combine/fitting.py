"""The steps that `max_auc`, `max_tpr` and `max_vus` share: check, fit, validate and warn."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from optimalcutpoints_py.combine.checks import check_markers
from optimalcutpoints_py.combine.result import Combination
from optimalcutpoints_py.combine.rule import Fitted, Note
from optimalcutpoints_py.combine.validation import Validatable, cross_validate
from optimalcutpoints_py.core.errors import DataWarning, warn
from optimalcutpoints_py.core.samples import Panel

_Result = TypeVar("_Result", bound=Combination)
_SEPARATED = Note(
    "The score separates the classes completely in the training data. Other coefficients do so "
    "too, and new subjects will be classified less well: use fewer markers, or measure with cv=.",
    DataWarning,
)


def combined(
    kind: type[_Result],
    method: Validatable,
    panel: Panel,
    describe: Callable[[Fitted], tuple[dict[str, Any], Sequence[Note]]],
    *,
    cv: object,
    rng: np.random.Generator,
    n_jobs: object,
    class_names: Sequence[str] = ("healthy", "diseased"),
) -> _Result:
    """Fit a method, and return a ``kind``, whose own fields and notes ``describe`` gives."""
    checked = check_markers(panel.groups, panel.names, method.name)
    fitted = method.fit(panel.groups)
    own_fields, own_notes = describe(fitted)
    folds = cross_validate(method, panel, cv, rng, n_jobs)
    scores = tuple(fitted.rule.score(rows) for rows in panel.groups)
    notes = [*checked, *own_notes, *fitted.notes, *folds.notes]
    if fitted.converged and all(low.max() < high.min() for low, high in pairwise(scores)):
        notes.append(_SEPARATED)
    for note in notes:
        warn(*note)
    return kind(
        method=method.name,
        markers=panel.names,
        converged=fitted.converged,
        notes=tuple(note.message for note in notes),
        _rule=fitted.rule,
        _class_names=tuple(class_names),
        _class_scores=scores,
        _folds=folds.measures,
        _precisions=panel.precisions,
        **own_fields,
    )
