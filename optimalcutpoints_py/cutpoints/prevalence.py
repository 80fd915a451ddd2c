"""The ``pop_prev`` argument: one prevalence, or one for each level."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from optimalcutpoints_py.core.arguments import check_probability, one_or_more
from optimalcutpoints_py.core.errors import InputError, listing
from optimalcutpoints_py.core.levels import level_name


def prevalence_by_level(pop_prev: object, levels: Sequence[str]) -> dict[str, float | None]:
    """Give each level its prevalence; None stands for that of the sample."""
    if pop_prev is None:
        return dict.fromkeys(levels)
    if isinstance(pop_prev, pd.Series) and not pop_prev.index.equals(pd.RangeIndex(len(pop_prev))):
        pop_prev = pop_prev.to_dict()
    values: list[Any]
    if isinstance(pop_prev, Mapping):
        named = {level_name(level): value for level, value in pop_prev.items()}
        if set(named) != set(levels):
            raise InputError(
                f"pop_prev names the levels {listing(named)}, but the data have {listing(levels)}."
            )
        values = [named[level] for level in levels]
    else:
        values = one_or_more("pop_prev", pop_prev)
    if len(values) == 1:
        values *= len(levels)
    if len(values) != len(levels):
        raise InputError(
            f"pop_prev has {len(values)} values. Give one, or one for each level in this order: "
            f"{listing(levels)}."
        )
    return {
        level: None if pd.isna(value) is True else check_probability("pop_prev", value)
        for level, value in zip(levels, values, strict=True)
    }
