"""Numbers given in different precisions are compared in the coarser one.

In single precision 0.7 is 0.699999988, which a cutoff of 0.7 in double precision would exclude.
"""

from typing import Any

import numpy as np

from optimalcutpoints_py.core.types import FloatArray

DOUBLE = 64


def precision_of(dtype: Any) -> int:
    """Return the bits of a NumPy or pandas dtype's floats; anything else is read as a double."""
    dtype = getattr(getattr(dtype, "categories", None), "dtype", dtype)
    dtype = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
    return min(8 * int(dtype.itemsize), DOUBLE) if dtype.kind == "f" else DOUBLE


def rounded(numbers: FloatArray, precision: int) -> FloatArray:
    """Round to floats of so many bits. A number beyond their range stays as it is."""
    if precision == DOUBLE:
        return numbers
    with np.errstate(over="ignore"):
        coarse = numbers.astype(f"float{precision}").astype(np.float64)
    return np.where(np.isinf(coarse) | (coarse == 0), numbers, coarse)


def as_observed(numbers: FloatArray, observed: FloatArray, precision: int) -> FloatArray:
    """Replace each number by the one of sorted ``observed`` that it equals in that precision."""
    if precision == DOUBLE:
        return numbers
    coarse, known = rounded(numbers, precision), rounded(observed, precision)
    nearest = known.searchsorted(coarse).clip(max=known.size - 1)
    return np.where(known[nearest] == coarse, observed[nearest], numbers)
