"""The search by which GsymPoint minimises a function of one number.

It is the SOLNP method (Ye 1987) without constraints: damped quasi-Newton steps, each followed by
a bisecting line search. It can step over the nearest minimum, or stop on a flat stretch, and where
it ends depends on the origin and the unit of the argument. R's digits need the same path.

Each search is a generator that yields a point and is sent the function's value there. So any
number of them advance together, whatever their stage, on one call of the function a pass.

Near a minimum, rounding decides each comparison. The formulas therefore keep the form that they
have in several dimensions, although shorter ones are equal: the Box-Cox power is then R's bit for
bit.
"""

import math
from collections.abc import Callable, Generator

import numpy as np

from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import FloatArray

#: Given which searches are running and a point for each, returns their functions' values.
Objectives = Callable[[Indices, FloatArray], FloatArray]

_TOLERANCE = 1e-8
_DIFFERENCE = 1e-7
#: A search needs about 50 values, but now and then crawls along a flat stretch. R allows millions.
MOST_VALUES = 10_000


def search_as_r(
    objectives: Objectives, starts: FloatArray, resolutions: FloatArray | float = 0.0
) -> FloatArray:
    """Return where R's search ends from each start; NaN where it breaks down or does not end.

    At a minimum R halves a fruitless step 27 times, which is two in five of all its values. Given
    `resolutions`, far below the function's finest feature, a search gives up such a step once it
    is that short, and so ends within about that distance of R's end.
    """
    ends = np.full(len(starts), np.nan)
    shortest = np.broadcast_to(resolutions, starts.shape)
    searches = list(map(_search, starts.tolist(), shortest.tolist()))
    rows, points = list(range(len(searches))), [next(search) for search in searches]
    senders = [search.send for search in searches]
    for _ in range(MOST_VALUES):
        if not rows:
            break
        values = objectives(np.array(rows), np.array(points))
        answered = zip(rows, values.tolist(), strict=True)
        rows, points = [], []
        for row, value in answered:
            try:
                points.append(senders[row](value))
                rows.append(row)
            except StopIteration as finished:
                ends[row] = finished.value
            except (ZeroDivisionError, ValueError):  # rounding has left no positive curvature
                continue
    return ends


def _search(x: float, resolution: float) -> Generator[float, float, float]:
    """Take rounds of steps. Each round measures the argument in units of its own size."""
    value = yield x
    curvature = damping = 1.0
    while True:
        unit = min(max(abs(x), _TOLERANCE), 1 / _TOLERANCE)
        p, at_outset = x / unit, value
        curvature *= unit * unit
        last_p, last_slope = p, math.nan
        while True:
            slope = ((yield (p + _DIFFERENCE) * unit) - value) / _DIFFERENCE
            curvature = _bfgs_update(curvature, p - last_p, slope - last_slope)
            damping /= 10
            inverse_root = 1 / math.sqrt(curvature + damping * 1e-4)
            far = p - inverse_root * (inverse_root * slope)
            if not math.isfinite(far * unit):
                return math.nan
            last_p, last_slope, last_value = p, slope, value
            p, value = yield from _line_search(p, value, far, unit, resolution)
            if last_value - value < _TOLERANCE * (1 + abs(last_value)):
                break
        x = p * unit
        curvature /= unit * unit
        if abs(at_outset - value) <= _TOLERANCE * max(abs(value), 1):
            return x


def _bfgs_update(curvature: float, step: float, change: float) -> float:
    """Return the change of slope over the step if that is positive, else the curvature as it is."""
    if not step * change > 0:
        return curvature
    expected = curvature * step
    return curvature - expected * expected / (expected * step) + change * change / (step * change)


def _line_search(
    p: float, at_p: float, far: float, unit: float, resolution: float
) -> Generator[float, float, tuple[float, float]]:
    """Halve the way from `p` to `far` until the gain is settled; return a point and its value."""
    near, at_near = p, at_p
    at_far = yield far * unit
    farthest, near_share, far_share = far, 0.0, 1.0
    while True:
        share = (near_share + far_share) / 2
        middle = (1 - share) * p + share * farthest
        at_middle = yield middle * unit
        if near_share == 0 and at_middle >= at_p and abs(middle - p) * unit < resolution:
            return p, at_p
        settled = False
        if at_near < at_p and at_middle < at_p and at_far < at_p:
            lowest, _, highest = sorted([at_near, at_middle, at_far])
            settled = highest - lowest < at_p - highest
        if at_middle < at_near and at_far < at_near:
            near, at_near, near_share = middle, at_middle, share
        else:
            far, at_far, far_share = middle, at_middle, share
        if settled or far_share - near_share <= _TOLERANCE:
            break
    if at_near < at_middle:
        return near, at_near
    return (far, at_far) if at_far < at_middle else (middle, at_middle)
