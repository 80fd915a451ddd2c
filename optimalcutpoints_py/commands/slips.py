"""Slips of data entry that would otherwise give a wrong result without an error."""

import re
from typing import Any

import numpy as np

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.files.cells import loose
from optimalcutpoints_py.inputs.columns import Column, rows_listing

_NO_STATUS = re.compile(r"\?+|[-–—]+|#[a-z/0]+[!?]|n[./ ]?[ad]|nan|null|missing|unknown")
_NINES = (99, 999, 9999, 99999)


def distinct(column: Column) -> list[Any]:
    """List a column's values in order of appearance, without the missing."""
    return list(column.dropna().unique())


def spelling(value: object) -> str:
    """Give a key under which Healthy, healthy and healthy. are one word."""
    return loose(level_name(value)).rstrip(".")


def refuse_lookalikes(status: Column, healthy: list[Any]) -> None:
    """Healthy beside healthy is a slip, unless they are the only two values, as A and a can be."""
    spellings = set(map(spelling, healthy))
    others = [value for value in distinct(status) if value not in healthy]
    alike = [value for value in others if spelling(value) in spellings]
    if 0 < len(alike) < len(others):
        rows = rows_listing(status, status.isin(alike).to_numpy())
        raise InputError(
            f"{quoted(status.name)} spells the healthy status in another way in {rows}, which "
            f"would count as diseased. Correct the file, or add --tag-healthy {quoted(alike[0])}."
        )


def warn_of_lookalikes(covariate: Column) -> None:
    """Point out levels that differ only in their spelling."""
    by_spelling: dict[str, list[Any]] = {}
    for value in distinct(covariate):
        by_spelling.setdefault(spelling(value), []).append(value)
    for alike in by_spelling.values():
        if len(alike) > 1:
            warn(
                f"{quoted(covariate.name)} has the separate levels {listing(alike)}. If they are "
                "one, use one spelling in the file.",
                DataWarning,
            )


def refuse_unknown_status(status: Column, healthy: list[Any]) -> None:
    """Every status but the healthy one is diseased, and that must not include "?"."""
    others = [value for value in distinct(status) if value not in healthy]
    unknown = [value for value in others if _NO_STATUS.fullmatch(spelling(value))]
    if 0 < len(unknown) < len(others):
        rows = rows_listing(status, status.isin(unknown).to_numpy())
        raise InputError(
            f"{quoted(status.name)} has {rows}, which would count as diseased. Correct the file, "
            f"or leave such rows out with --na-values {quoted(unknown[0])}."
        )


def warn_of_missing_codes(marker: Column, values: FloatArray) -> None:
    """Point out a -99 among values that are never negative, or a 999 far above all others."""
    present = values[~np.isnan(values)]
    for code in (present.min(), present.max()) if present.size else ():
        rest = present[present != code]
        if rest.size and (code == -9 or abs(code) in _NINES):
            stands_apart = rest.min() >= 0 if code < 0 else code > 3 * np.abs(rest).max()
            if stands_apart:
                warn(
                    f"{quoted(marker.name)} has {rows_listing(marker, values == code)}, far from "
                    f"its other values. If that means missing, pass --na-values {code:g}.",
                    DataWarning,
                )
