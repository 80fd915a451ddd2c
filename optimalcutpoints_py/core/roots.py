"""Many one-dimensional equations solved together."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from optimalcutpoints_py.core.types import FloatArray

Indices = NDArray[np.intp]
#: Given which equations are unsolved and a point for each, returns their values and slopes.
Equations = Callable[[Indices, FloatArray], tuple[FloatArray, FloatArray]]

_NEWTON_ROUNDS = 20
_BISECTION_ROUNDS = 80


def solve_rising(
    equations: Equations,
    lower: FloatArray,
    upper: FloatArray,
    start: FloatArray,
    tolerance: FloatArray | float,
) -> FloatArray:
    """Find in each bracket a point where the function rises through zero.

    Newton's method, with bisection whenever a step would leave the bracket or has not halved
    in two rounds, and with bisection alone after 20 rounds, so it always ends. SciPy's array
    Newton has no bracket, and its bracketing array solver needs SciPy 1.15 and uses no slope.
    """
    roots = np.array(start, dtype=float)
    unsolved = np.arange(len(roots))
    x, tolerances = roots.copy(), np.broadcast_to(tolerance, roots.shape)
    last_step = step_before = np.full(len(roots), np.inf)
    for round_number in range(_NEWTON_ROUNDS + _BISECTION_ROUNDS):
        if not len(unsolved):
            break
        value, slope = equations(unsolved, x)
        lower, upper = np.where(value < 0, x, lower), np.where(value < 0, upper, x)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            newton = x - value / slope
        trusted = (slope > 0) & (lower <= newton) & (newton <= upper)
        trusted &= (2 * np.abs(newton - x) <= step_before) & (round_number < _NEWTON_ROUNDS)
        following = np.where(value == 0, x, np.where(trusted, newton, (lower + upper) / 2))
        step = np.abs(following - x)
        roots[unsolved] = following
        moving = step > tolerances[unsolved]
        unsolved, x, lower, upper = (
            unsolved[moving],
            following[moving],
            lower[moving],
            upper[moving],
        )
        step_before, last_step = last_step[moving], step[moving]
    return roots
