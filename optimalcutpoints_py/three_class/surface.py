"""The ROC surface of one marker and three ordered classes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from optimalcutpoints_py.core.arguments import check_choice, check_integer, suggests_arguments
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.surface_plot import cell_centres, draw_roc_surface
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.three_class.classes import (
    ThreeSamples,
    read_three,
    takes_columns,
    warn_if_uninformative,
)
from optimalcutpoints_py.three_class.trinormal import moments, trinormal_heights

METHODS = ("empirical", "trinormal")


def _share_up_to_quantile(middle: FloatArray, outer: FloatArray, p: FloatArray) -> FloatArray:
    """Return F_middle(F_outer^-1(p)) for sorted samples; the quantile at 0 is below all values."""
    # 0.3 * 10 is a little over 3 in floating point, and must still pick the third value.
    rank = np.ceil(np.round(p * len(outer), 8)).astype(np.int64)
    share = np.searchsorted(middle, outer[rank - 1], side="right") / len(middle)
    return np.where(rank > 0, share, 0.0)


def _rates(name: str, values: ArrayLike) -> FloatArray:
    try:
        rates = np.asarray(values)
    except ValueError:
        raise InputError(
            f"The rows of {name} differ in length; give as many rates in each."
        ) from None
    if rates.dtype.kind not in "iuf" or not np.all((rates >= 0) & (rates <= 1)):
        raise InputError(f"{name} is a rate of correct classification: give numbers from 0 to 1.")
    return rates.astype(np.float64)


@dataclass(frozen=True, eq=False, repr=False)
class RocSurface(Frozen, Reportable):
    """The middle class's rate of correct classification, given those of the outer classes.

    Attributes
    ----------
    method : str
        ``"empirical"`` or ``"trinormal"``.
    """

    method: str
    _samples: ThreeSamples

    def height(self, p1: ArrayLike, p3: ArrayLike) -> FloatArray:
        """Return p2 at the rates p1 of the first class and p3 of the third, which broadcast."""
        first, third = _rates("p1", p1), _rates("p3", p3)
        try:
            np.broadcast_shapes(first.shape, third.shape)
        except ValueError:
            raise InputError(
                f"p1 has shape {first.shape} and p3 has shape {third.shape}. Give as many of each, "
                "or p1 as a column for a grid."
            ) from None
        if self.method == "trinormal":
            return trinormal_heights(*moments(self._samples.values), first, third)[()]
        x, y, z = self._samples.values
        between = _share_up_to_quantile(y, z, 1 - third) - _share_up_to_quantile(y, x, first)
        return np.asarray(np.maximum(between, 0.0))[()]

    def to_frame(self, n_grid: int = 101) -> pd.DataFrame:
        """Tabulate p1, p2 and p3 for ``n_grid`` equally spaced values of each of p1 and p3."""
        rates = np.linspace(0, 1, check_integer("n_grid", n_grid, 2, 3001))
        p1, p3 = (grid.ravel() for grid in np.meshgrid(rates, rates, indexing="ij"))
        return pd.DataFrame({"p1": p1, "p2": self.height(p1, p3), "p3": p3})

    def summary(self) -> Summary:
        """Report the surface at a few rates."""
        rates = np.array([0.5, 0.6, 0.7, 0.8, 0.9])
        first, middle, third = self._samples.names
        return report(
            f"{self.method.capitalize()} ROC surface",
            self._samples.describe(),
            f"Share correct in {middle}, given the shares in {first} (rows) and {third} (columns):",
            pd.DataFrame(self.height(rates[:, None], rates).round(4), index=rates, columns=rates),
        )

    def plot(self, ax: Any = None, *, title: str | None = None) -> Any:
        """Draw the surface on 3-D Axes, and return them."""
        stepped = self.method == "empirical"
        x, _, z = self._samples.values
        p1, p3 = (cell_centres(len(s)) if stepped else np.linspace(0, 1, 61) for s in (x, z))
        return draw_roc_surface(
            self.height(p1[:, None], p3),
            ax=ax,
            names=self._samples.names,
            title=f"{self.method.capitalize()} ROC surface" if title is None else title,
            stepped=stepped,
        )


@takes_columns
@suggests_arguments
def roc_surface(
    x: object, y: object, z: object, *, method: str = "empirical", direction: str = "<"
) -> RocSurface:
    """Estimate the ROC surface of a marker for three ordered classes.

    A value at a cutpoint goes to the healthier class. So where classes share values, the empirical
    surface encloses the share of triples with x < y <= z, which differs from `vus`.

    Parameters
    ----------
    x, y, z : array_like
        The marker in the healthy, the intermediate and the diseased class.
    method : {"empirical", "trinormal"}
        Use the empirical distributions, or a normal distribution fitted to each class.
    direction : {"<", ">"}
        Whether the marker rises (x < y < z) or falls with the severity of disease.
    status, order, data
        In place of the three samples, give ``(marker, status, order, data)`` or
        ``("marker ~ status", order, data)``, as in `three_class.split`.

    Returns
    -------
    RocSurface

    References
    ----------
    Elkhafifi (2012), Nonparametric predictive inference for ordinal data and accuracy of
    diagnostic tests, PhD thesis, Durham University, equations 5.2 to 5.8.

    Examples
    --------
    >>> from optimalcutpoints_py import three_class
    >>> surface = three_class.roc_surface([1, 2, 4, 6], [3, 5, 7, 8], [7.5, 9, 10, 11])
    >>> float(surface.height(p1=0.75, p3=0.5))
    0.75
    """
    return RocSurface(*read_for_method(x, y, z, method, direction))


def read_for_method(
    x: object, y: object, z: object, method: object, direction: object
) -> tuple[str, ThreeSamples]:
    """Check the method, and read samples that it can use."""
    chosen = check_choice("method", method, METHODS)
    samples = read_three(x, y, z, direction, finite=chosen == "trinormal")
    for name, values in zip(samples.names, samples.values, strict=True):
        if chosen == "trinormal" and values[0] == values[-1]:
            raise InputError(
                f"Class {name!r} has only one distinct value, so no normal distribution fits it; "
                'use method="empirical".'
            )
    warn_if_uninformative(samples)
    return chosen, samples
