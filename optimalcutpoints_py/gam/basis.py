"""The P-spline basis of Eilers and Marx (1996), with the knots of mgcv's ``s(x, bs="ps")``.

Positions are marker values restated in knot spacings, so that ``size`` cubic B-splines have their
inner knots at 0, 1, ..., size - 3 whatever the marker's scale.
"""

import functools
from typing import Any

import numpy as np

from optimalcutpoints_py.core.frozen import read_only
from optimalcutpoints_py.core.types import FloatArray

_DEGREE = 3
# The outer knots lie this share of the marker's range beyond its extremes.
_MARGIN = 0.001


def to_positions(values: FloatArray, low: float, high: float, size: int) -> FloatArray:
    """Return the positions of marker values, for a sample that runs from ``low`` to ``high``."""
    return ((values - low) / (high - low) + _MARGIN) * ((size - _DEGREE) / (1 + 2 * _MARGIN))


def from_positions(positions: FloatArray, low: float, high: float, size: int) -> FloatArray:
    """Undo `to_positions`."""
    return low + (positions * ((1 + 2 * _MARGIN) / (size - _DEGREE)) - _MARGIN) * (high - low)


def knot_spacing(low: float, high: float, size: int) -> float:
    """Return the distance between knots, on the marker's scale."""
    return (high - low) * ((1 + 2 * _MARGIN) / (size - _DEGREE))


def _spline(coefficients: FloatArray) -> Any:
    from scipy.interpolate import BSpline

    knots = np.arange(-_DEGREE, len(coefficients) + 1, dtype=np.float64)
    return BSpline.construct_fast(knots, np.array(coefficients, order="C"), _DEGREE)


def evaluate(coefficients: FloatArray, positions: FloatArray) -> FloatArray:
    """Evaluate a spline, or one per column. Beyond the knots it goes on in a straight line."""
    spline = _spline(coefficients)
    inside = positions.clip(0, len(coefficients) - _DEGREE)
    values: FloatArray = spline(inside)
    if (beyond := positions - inside).any():
        values += (spline(inside, nu=1).T * beyond).T
    return values


def monotone_breaks(coefficients: FloatArray) -> FloatArray:
    """Return the knots and the turning points: between neighbours the spline is monotone."""
    from scipy.interpolate import PPoly

    pieces = PPoly.from_spline(_spline(coefficients))
    turns = pieces.derivative().roots(discontinuity=False, extrapolate=False)
    return np.concatenate([pieces.x, turns[np.isfinite(turns)]])


def second_differences(size: int) -> FloatArray:
    """Return the matrix D of the penalty, which is the squared length of D @ coefficients."""
    return np.diff(np.eye(size), n=2, axis=0)


@functools.cache
def diagonal_penalty(size: int) -> tuple[FloatArray, FloatArray]:
    """Return the penalty's eigenvalues and eigenvectors. Straight lines are exactly free."""
    differences = second_differences(size)
    roughness, rotation = np.linalg.eigh(differences.T @ differences)
    roughness[:2] = 0
    return read_only((roughness, rotation))
