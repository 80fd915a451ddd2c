"""What the markers must be like for a method to combine them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from optimalcutpoints_py.combine.rule import Note
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing
from optimalcutpoints_py.core.types import FloatArray

_NEED_COVARIANCES = frozenset({"SSD1", "SSD2", "PSD1", "PSD2", "Su-Liu"})
_INVERT_COVARIANCES = frozenset({"SSD1", "SSD2", "Su-Liu"})
_SEARCHES = frozenset({"SW1", "SW2", "Min-Max", "Pepe-Thompson"})
_BEAR_REDUNDANCY = _SEARCHES | {"PSD1", "PSD2"}
_WIDEST_RANGE = 1e100  # a variance overflows from 1e154, and underflows as far below 1
_RANK_TOLERANCE = 1e-7


def check_markers(
    groups: Sequence[FloatArray], names: Sequence[str], method: str
) -> tuple[Note, ...]:
    """Refuse markers that the method cannot combine, and note those that it can but should not."""
    pooled = np.vstack(groups)
    if len(names) < 2:
        raise InputError(f"A combination needs two or more markers, but got only {listing(names)}.")
    ranges = dict(zip(names, np.ptp(pooled, axis=0), strict=True))
    if constant := [name for name in names if ranges[name] == 0]:
        raise InputError(f"Constant markers carry no information: leave out {listing(constant)}.")
    if extreme := [name for name in names if not 1 / _WIDEST_RANGE < ranges[name] < _WIDEST_RANGE]:
        raise InputError(
            f"The values of {listing(extreme)} are too large or too small to compute with; "
            "rescale them."
        )
    if method in _NEED_COVARIANCES and min(map(len, groups)) < 2:
        raise InputError(
            f"{method} needs each class's covariances, and so two or more rows in each, but the "
            f"classes have {listing(map(len, groups))}."
        )
    spread = pooled.std(axis=0)
    mean_gaps = np.ptp([rows.mean(axis=0) for rows in groups], axis=0)
    if method not in _SEARCHES and np.all(mean_gaps < 1e-12 * spread):
        raise InputError(
            f"The markers have the same means in every class, so {method} finds no direction to "
            "combine them in. Check the status column."
        )
    if problem := _redundancy(groups, (pooled - pooled.mean(axis=0)) / spread, names):
        if method not in _BEAR_REDUNDANCY:
            raise InputError(problem)
        return (Note(problem, DataWarning),)
    if method in _INVERT_COVARIANCES:
        within = np.vstack([rows - rows.mean(axis=0) for rows in groups]) / spread
        if dependent := _dependent_markers(within, names):
            raise InputError(
                f"The classes are completely separated by {listing(dependent)}, with no variation "
                f"inside a class, so {method} is undefined. Does a marker encode the status?"
            )
    return ()


def _redundancy(groups: Sequence[FloatArray], standard: FloatArray, names: Sequence[str]) -> str:
    if len(standard) < len(names) + len(groups):
        return (
            f"There are too many markers for the rows: {len(names):,} markers and {len(groups)} "
            f"classes need at least {len(names) + len(groups):,} rows to settle the coefficients, "
            f"and there are {len(standard):,}. Use fewer markers."
        )
    if dependent := _dependent_markers(standard, names):
        return (
            f"The markers {listing(dependent)} are collinear: one is a linear function of the "
            "others, so their coefficients are not unique. Leave one out."
        )
    return ""


def _dependent_markers(standard: FloatArray, names: Sequence[str]) -> list[str]:
    """Name the markers that take part in a combination with no variance."""
    _, singular, axes = np.linalg.svd(np.linalg.qr(standard, mode="r"))
    flat = axes[singular < _RANK_TOLERANCE * np.sqrt(len(standard))]
    shares = np.linalg.norm(flat, axis=0)
    return [name for name, share in zip(names, shares, strict=True) if share > 1e-4]
