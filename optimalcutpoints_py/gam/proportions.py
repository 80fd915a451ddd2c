"""The share of diseased subjects along a marker, without a model: in groups, and by lowess."""

import math
from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.types import FloatArray


@dataclass(frozen=True)
class Tally:
    """How many subjects, and how many diseased ones, have each distinct marker value."""

    values: FloatArray
    subjects: FloatArray
    cases: FloatArray


def tally(healthy: FloatArray, diseased: FloatArray) -> Tally:
    """Count the subjects by marker value, ascending."""
    values, codes = np.unique(np.concatenate([healthy, diseased]), return_inverse=True)
    low, high = float(values[0]), float(values[-1])
    if low == high:
        raise InputError(f"Every marker value is {low:g}; a risk curve needs a marker that varies.")
    if math.isinf(high - low):
        raise InputError("The marker's range is too wide for floating point; rescale it.")
    subjects = np.bincount(codes).astype(np.float64)
    cases = np.bincount(codes[healthy.size :], minlength=values.size).astype(np.float64)
    return Tally(values, subjects, cases)


def grouped(counted: Tally, edges: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the subjects and the cases in each (edge, next edge]; the first edge is included."""
    groups = np.maximum(edges.searchsorted(counted.values) - 1, 0)
    subjects, cases = (
        np.bincount(groups, counts, edges.size - 1).astype(np.float64)
        for counts in (counted.subjects, counted.cases)
    )
    return subjects, cases


def lowess(counted: Tally, at: FloatArray, span: float) -> FloatArray:
    """Fit a line by tricube weights to the ``span`` nearest each point (Cleveland, 1979).

    There are no robustness passes, since they would treat the rarer status as outliers.
    """
    ordered = counted.values.repeat(counted.subjects.astype(np.int64))
    n_near = min(max(int(span * ordered.size + 1e-7), 2), ordered.size)
    # The nearest subjects are consecutive: take the first run whose next one is centred beyond.
    firsts = (ordered[:-n_near] / 2 + ordered[n_near:] / 2).searchsorted(at)
    reaches = np.maximum(at - ordered[firsts], ordered[firsts + n_near - 1] - at)
    return np.array([_local_line(counted, *window) for window in zip(at, reaches, strict=True)])


def _local_line(counted: Tally, centre: float, reach: float) -> float:
    offsets = counted.values - centre
    near = np.abs(offsets) <= reach
    offsets, subjects = offsets[near] / (reach or 1), counted.subjects[near]
    shares = counted.cases[near] / subjects
    weights = subjects * (1 - np.abs(offsets * offsets * offsets)) ** 3
    if not weights.any():
        weights = subjects
    weights = weights / weights.sum()
    mean_offset = weights @ offsets
    centred = offsets - mean_offset
    variance = weights @ centred**2
    slope = weights @ (centred * shares) / variance if variance > 1e-12 else 0
    return float(weights @ shares - slope * mean_offset)
