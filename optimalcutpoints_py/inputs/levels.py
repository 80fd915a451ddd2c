"""The order of a covariate's levels, as R's ``factor`` gives it."""

import numbers
import unicodedata
from datetime import timedelta
from typing import Any

import pandas as pd

from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.inputs.columns import Column

MOST_LEVELS = 5_000
_SORTED_BY_SIZE = (numbers.Real, timedelta, pd.Interval)
# The Unicode collation order, which R follows in every locale but C.
_SYMBOLS = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"


def _character_rank(character: str) -> tuple[int, int]:
    if character in _SYMBOLS:
        return 0, _SYMBOLS.index(character)
    return 1 + character.isalnum(), ord(character)


def _collation_key(text: str) -> tuple[object, ...]:
    """Letters decide first, then accents, then case with lower before upper."""
    decomposed = unicodedata.normalize("NFD", text.casefold())
    letters = [_character_rank(c) for c in decomposed if not unicodedata.combining(c)]
    return letters, decomposed, text.swapcase()


def ordered_levels(column: Column, values: list[Any]) -> dict[str, int]:
    """Map each level's name to its position in ``values``, in R's order of levels."""
    if len(values) > MOST_LEVELS:
        raise InputError(
            f"{quoted(column.name)} has {len(values):,} levels, and a categorical covariate may "
            f"have at most {MOST_LEVELS:,}. Is it an identifier or a measurement? Group its values."
        )
    keys: list[Any]
    if isinstance(column.dtype, pd.CategoricalDtype):
        declared = {level: position for position, level in enumerate(column.dtype.categories)}
        keys = [declared[value] for value in values]
    elif any(all(isinstance(value, kind) for value in values) for kind in _SORTED_BY_SIZE):
        keys = values
    else:
        keys = [_collation_key(level_name(value)) for value in values]
    levels = {level_name(values[i]): i for i in sorted(range(len(values)), key=keys.__getitem__)}
    if len(levels) < len(values):
        raise InputError(
            f"{quoted(column.name)} has different values that print alike, such as 1 and '1'; "
            "give the column one type."
        )
    return levels
