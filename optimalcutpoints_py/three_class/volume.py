"""The volume under the ROC surface."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_flag,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import ApproximationWarning, warn
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.resampling import (
    Seed,
    check_resamples,
    generator,
    percentile_interval,
    stratified_resamples,
)
from optimalcutpoints_py.core.triples import count_ordered_triples
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.three_class.classes import takes_columns
from optimalcutpoints_py.three_class.surface import RocSurface, read_for_method
from optimalcutpoints_py.three_class.trinormal import moments, trinormal_vus

TIE_RULES = ("weighted", "strict")


def empirical_vus(samples: Sequence[FloatArray], ties: str) -> float:
    """Return the share of triples in order, for three sorted samples."""
    counts = count_ordered_triples(*samples)
    return counts.vus if ties == "weighted" else counts.strict / counts.total


@dataclass(frozen=True, eq=False, repr=False)
class VusResult(Frozen, Reportable):
    """The volume under the ROC surface: 1/6 for a useless marker, 1 for a perfect one.

    Attributes
    ----------
    estimate : float
    ll, ul : float or None
        The limits of the bootstrap interval; None without ``ci_fit``.
    conf_level : float
    replicates : ndarray
        The estimate in each resample; empty without ``ci_fit``.
    method, ties : str
    surface : RocSurface
    """

    estimate: float
    ll: float | None
    ul: float | None
    conf_level: float
    replicates: FloatArray
    method: str
    ties: str
    surface: RocSurface

    def to_frame(self) -> pd.DataFrame:
        """Return one row: VUS, and ll and ul with an interval."""
        limits = {} if self.ll is None else {"ll": [self.ll], "ul": [self.ul]}
        return pd.DataFrame({"VUS": [self.estimate], **limits})

    def summary(self) -> Summary:
        """Report the estimate and its interval."""
        notes = ["A useless marker has a VUS of 1/6."]
        if self.method == "empirical" and self.ties == "strict":
            notes.append("Tied triples count as out of order.")
        if self.ll is not None:
            notes.append(
                f"The limits are a {100 * self.conf_level:g}% percentile interval from "
                f"{len(self.replicates):,} resamples."
            )
        return report(
            f"Volume under the {self.method} ROC surface",
            self.surface._samples.describe(),
            self.to_frame(),
            " ".join(notes),
        )

    def plot(self, ax: Any = None) -> Any:
        """Draw the ROC surface on 3-D Axes, and return them."""
        return self.surface.plot(ax, title=f"{self.method.capitalize()} VUS {self.estimate:.3f}")


@takes_columns
@suggests_arguments
def vus(
    x: object,
    y: object,
    z: object,
    *,
    method: str = "empirical",
    direction: str = "<",
    ties: str = "weighted",
    ci_fit: bool = False,
    conf_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Seed = None,
) -> VusResult:
    """Estimate the chance that a marker puts one subject of each of three classes in order.

    Parameters
    ----------
    x, y, z : array_like
        The marker in the healthy, the intermediate and the diseased class.
        Missing values are left out, with a warning.
    method : {"empirical", "trinormal"}
        Count the triples in order, in O(n log n), or fit a normal distribution to each class.
    direction : {"<", ">"}
        Whether the marker rises (x < y < z) or falls with the severity of disease.
    ties : {"weighted", "strict"}
        For the empirical VUS, ``"weighted"`` counts x = y < z and x < y = z as 1/2 and x = y = z
        as 1/6; ``"strict"`` counts them as 0.
    ci_fit : bool
        Add a percentile bootstrap interval, resampling within each class.
    conf_level : float
    n_resamples : int
    rng : int or numpy.random.Generator, optional
        Seeds the resampling.
    status, order, data
        In place of the three samples, give ``(marker, status, order, data)`` or
        ``("marker ~ status", order, data)``, as in `three_class.split`.

    Returns
    -------
    VusResult

    References
    ----------
    Elkhafifi (2012), Nonparametric predictive inference for ordinal data and accuracy of
    diagnostic tests, PhD thesis, Durham University, equations 5.9 and 5.10.

    Kang, Tian, Xiong and Crane, Linear combinations of biomarkers to improve overall diagnostic
    accuracy with three ordinal diagnostic categories, equations 3 and 4.

    Examples
    --------
    >>> from optimalcutpoints_py import three_class
    >>> three_class.vus([1, 2], [2, 3], [4, 5]).estimate
    0.875
    """
    ties = check_choice("ties", ties, TIE_RULES)
    conf_level = check_probability("conf_level", conf_level)
    count = check_resamples(n_resamples, conf_level) if check_flag("ci_fit", ci_fit) else 0
    random = generator(rng)
    method, samples = read_for_method(x, y, z, method, direction)

    def volume(values: Sequence[FloatArray]) -> float:
        if method == "trinormal":
            return trinormal_vus(*moments(values))
        return empirical_vus(values, ties)

    resamples = stratified_resamples(samples.values, count, random)
    replicates = np.array([volume([np.sort(s) for s in resample]) for resample in resamples])
    ll, ul = percentile_interval(replicates, conf_level).tolist() if count else (None, None)
    if count and ll == ul:
        warn(
            f"Nearly every resample has a VUS of {ll:g}, so the interval has no width and "
            "understates the uncertainty. The classes are separated, constant or too small.",
            ApproximationWarning,
        )
    surface = RocSurface(method, samples)
    return VusResult(volume(samples.values), ll, ul, conf_level, replicates, method, ties, surface)
