"""Putting markers on comparable scales before they are combined (Coolen-Maturi, section 4)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.npi.censoring import Limits

NORMALIZATIONS = ("standard", "range", "robust", "limits", "none")
_MOST_INFLATION = 20  # beyond it, a grid in steps of 0.01 has few weights that balance the markers


class Scaling(NamedTuple):
    """The map from a marker to ``(marker - centre) / spread``, after a logarithm if ``log``."""

    log: bool
    centre: FloatArray
    spread: FloatArray

    def of_values(self, values: FloatArray) -> FloatArray:
        """Rescale a matrix of markers by subjects."""
        return (logged(values, self.log) - self.centre[:, None]) / self.spread[:, None]

    def of_limits(self, limits: Limits) -> Limits:
        """Rescale the limits of detection."""
        return Limits(*self.of_values(np.column_stack(limits)).T)


def logged(values: FloatArray, log: bool) -> FloatArray:
    """Take logarithms if asked; 0 and less, which can stand for a non-detect, become ``-inf``."""
    if not log:
        return values
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(values, 0))


def fit_scaling(
    values: FloatArray, limits: Limits, names: Sequence[str], normalize: str, log: bool
) -> Scaling:
    """Find each marker's centre and spread from its finite values, both groups pooled."""
    centres, spreads = [], []
    limit_pairs = logged(np.column_stack(limits), log)
    for name, marker, limit_pair in zip(names, logged(values, log), limit_pairs, strict=True):
        if normalize == "limits" and not np.isfinite(limit_pair).all():
            raise InputError(
                f'normalize="limits" needs two finite limits for {quoted(name)}'
                f"{', both positive' * log}. Give them, or choose another normalisation."
            )
        basis = limit_pair if normalize == "limits" else marker[np.isfinite(marker)]
        centre, spread = _centre_and_spread(basis, normalize)
        if not 0 < spread < np.inf:
            raise InputError(
                f"{quoted(name)} has no spread that normalize={normalize!r} can divide by. "
                "Leave the marker out, or choose another normalisation."
            )
        if normalize != "limits":
            _warn_if_inflated(name, basis, limit_pair, spread, normalize)
        centres.append(centre)
        spreads.append(spread)
    return Scaling(log, np.array(centres), np.array(spreads))


def _centre_and_spread(values: FloatArray, normalize: str) -> tuple[float, float]:
    if normalize == "none":
        return 0.0, 1.0
    # Rounding gives a constant such as 0.1 a standard deviation that is tiny but not 0.
    if values.size == 0 or values.min() == values.max():
        return 0.0, 0.0
    if normalize == "standard":
        return float(values.mean()), float(values.std(ddof=1))
    if normalize == "robust":
        first, median, third = np.quantile(values, [0.25, 0.5, 0.75])
        return float(median), float(third - first)
    return float(values.min()), float(np.ptp(values))


def _warn_if_inflated(
    name: str, values: FloatArray, limit_pair: FloatArray, spread: float, normalize: str
) -> None:
    """Warn when values beyond the limits, often codes such as 99999, decide a marker's scale."""
    clipped_spread = _centre_and_spread(values.clip(*limit_pair), normalize)[1]
    if 0 < _MOST_INFLATION * clipped_spread < spread:
        warn(
            f"The values of {quoted(name)} beyond its limits make its spread "
            f"{spread / clipped_spread:,.0f} times as large, which shrinks its part in the score. "
            'If they are codes, record them as -inf and inf, or use normalize="limits".',
            DataWarning,
        )


def check_scorable(values: FloatArray, sides: AnyArray, names: Sequence[str], log: bool) -> None:
    """Refuse a detected value that would make a score infinite."""
    unusable = np.isinf(logged(values, log)) & (sides == 0)
    for name, marker, is_unusable in zip(names, values, unusable, strict=True):
        if is_unusable.any():
            raise InputError(
                f"{quoted(name)} has values that are {'not positive or ' * log}not finite, and lie "
                f"beyond no limit of detection: {listing(marker[is_unusable], limit=3)}. "
                f"Give the marker's limits{', drop log=True' * log} or remove those rows."
            )
