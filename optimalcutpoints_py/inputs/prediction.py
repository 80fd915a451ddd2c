"""Classifying new subjects by fitted cutoffs."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction, check_choice, check_choices
from optimalcutpoints_py.core.errors import NoCutoffWarning, listing, warn
from optimalcutpoints_py.core.precision import DOUBLE, rounded
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.markers import as_new_marker
from optimalcutpoints_py.inputs.samples import new_column, new_levels

Prediction: TypeAlias = "pd.Series[Any] | pd.DataFrame"
TIE_RULES = ("sensitive", "specific")


def pick_tied(cutoffs: FloatArray, direction: Direction, tie: str) -> float:
    """Return the most sensitive or the most specific of some tied cutoffs."""
    return float(cutoffs.min() if (tie == "sensitive") == (direction == "<") else cutoffs.max())


def is_positive(values: FloatArray, cutoff: float, direction: Direction) -> Any:
    """Apply a cutoff; a value equal to it is positive."""
    return values >= cutoff if direction == "<" else values <= cutoff


def _classify(
    values: FloatArray, cutoffs: FloatArray, direction: Direction, tie: str | None, rule: str
) -> pd.arrays.BooleanArray:
    if cutoffs.size == 0:
        warn(f"{rule} has no optimal cutoff, so its predictions are missing.", NoCutoffWarning)
        return pd.arrays.BooleanArray(np.zeros(values.size, bool), np.ones(values.size, bool))
    first, second = (
        is_positive(values, pick_tied(cutoffs, direction, tie or extreme), direction)
        for extreme in TIE_RULES
    )
    if (undecided := first != second).any():
        warn(
            f"The tied cutoffs of {rule} ({listing(cutoffs)}) disagree on "
            f"{undecided.sum():,} value(s), whose predictions are missing. "
            "Choose one with tie='sensitive' or tie='specific'.",
            NoCutoffWarning,
        )
    return pd.arrays.BooleanArray(first, undecided | np.isnan(values))


def predict(
    values: object,
    cutoffs: Mapping[str, Mapping[str, FloatArray]],
    direction: Direction,
    *,
    method: object = None,
    level: object = None,
    tie: str | None = None,
    study: Study | None = None,
) -> Prediction:
    """Classify values by ``cutoffs[method][level]``: a Series for one rule, else a column each.

    Give ``study`` if the cutoffs can be its own marker values, which new ones may then equal,
    or if its marker can be an ordered category.
    """
    marker = new_column(values)
    new = as_new_marker(marker, None if study is None else study.marker_labels)
    precision = min(new.precision, DOUBLE if study is None else study.precision)
    numbers = rounded(new.values, precision)
    cutoffs = {
        name: {each: rounded(found, precision) for each, found in by_level.items()}
        for name, by_level in cutoffs.items()
    }
    methods = list(cutoffs) if method is None else check_choices("method", method, cutoffs)
    tie = None if tie is None else check_choice("tie", tie, TIE_RULES)
    levels = list(cutoffs[methods[0]])
    rows_by_level = None if level is None else new_levels(level, marker, levels)
    columns: dict[Any, Any] = {}
    for name in methods:
        if rows_by_level is None:
            for each in levels:
                key = name if len(levels) == 1 else (name, each)
                rule = name if len(levels) == 1 else f"{name} in level {each!r}"
                columns[key] = _classify(numbers, cutoffs[name][each], direction, tie, rule)
            continue
        columns[name] = pd.array([pd.NA] * numbers.size, dtype="boolean")
        for each, rows in rows_by_level.items():
            rule = f"{name} in level {each!r}"
            columns[name][rows] = _classify(
                numbers[rows], cutoffs[name][each], direction, tie, rule
            )
    frame = pd.DataFrame(columns, index=marker.index)
    return frame.iloc[:, 0] if len(columns) == 1 else frame
