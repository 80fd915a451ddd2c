"""From the ``methods`` argument to criteria, a user's own functions included."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optimalcutpoints_py.core.arguments import check_choice, one_or_more
from optimalcutpoints_py.core.counts import Counts, Design
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria.registry import CRITERIA, Criterion
from optimalcutpoints_py.cutpoints.ranking import Ranking, maximum

_STUDIES = {
    "weighted": "with sampling weights",
    "censored": "for a censored outcome",
    "model": "under fitted distributions",
}


def _user_criterion(name: str, function: Callable[[Counts], Any]) -> Criterion:
    def formula(counts: Counts, control: CutpointsControl) -> Ranking:
        """Largest value of the user's function."""
        with np.errstate(divide="ignore", invalid="ignore"):
            values = np.asarray(function(counts))
        if values.shape != counts.TP.shape or values.dtype.kind not in "biuf":
            raise InputError(
                f"The method {name!r} must return one number per cutoff, an array of shape "
                f"{counts.TP.shape}, but gave {values.dtype} of shape {values.shape}. "
                "An example is: lambda c: c.Se + 2 * c.Sp"
            )
        return maximum(values.astype(np.float64))

    return Criterion(name, formula, in_r=False, takes_batches=False)


def resolve_methods(methods: object, design: Design = "sample") -> tuple[Criterion, ...]:
    """Look up each name, and wrap each function under a name of its own."""
    if methods is None:
        raise InputError("methods is required: give one name or a list, such as 'Youden'.")
    chosen: dict[str, Criterion] = {}
    for method in one_or_more("method", methods):
        if isinstance(method, Criterion):
            chosen[method.name] = method
            continue
        if not callable(method):
            name = check_choice("method", method, CRITERIA)
            if not CRITERIA[name].suits(design):
                raise InputError(
                    f"{name} has no meaning {_STUDIES[design]}. It seeks: "
                    f"{CRITERIA[name].description} Choose another method, such as 'Youden'."
                )
            chosen[name] = CRITERIA[name]
            continue
        name = stem = getattr(method, "__name__", "<lambda>").replace("<lambda>", "Custom")
        number = 1
        while name in chosen or name in CRITERIA:
            number += 1
            name = f"{stem}{number}"
        chosen[name] = _user_criterion(name, method)
    return tuple(chosen.values())
