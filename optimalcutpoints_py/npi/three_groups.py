"""One continuous marker and three ordered groups."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from optimalcutpoints_py.core.arguments import check_choices, suggests_arguments
from optimalcutpoints_py.core.display import Summary, report
from optimalcutpoints_py.core.errors import DataWarning, warn
from optimalcutpoints_py.core.figures import panels
from optimalcutpoints_py.core.phrases import unlisted_ties
from optimalcutpoints_py.core.surface_plot import cell_centres, draw_roc_surface
from optimalcutpoints_py.core.triples import count_ordered_triples
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.npi.bounds import BOUNDS, MOST_SHOWN, Bounds, rounded
from optimalcutpoints_py.npi.triple_bounds import (
    best_cutpoints,
    correct_rates,
    surface_bounds,
    volume_bounds,
)
from optimalcutpoints_py.three_class.classes import (
    ThreeSamples,
    read_three,
    takes_columns,
    warn_if_uninformative,
)
from optimalcutpoints_py.three_class.surface import RocSurface


@dataclass(frozen=True, eq=False, repr=False)
class VusBounds(Bounds):
    """The result of `vus`.

    Attributes
    ----------
    lower, upper : float
        Bounds on the volume under the ROC surface.
    empirical : float
        The share of triples in order, with a tie as 1/2 and a triple tie as 1/6.
    cutoffs : ndarray of shape (pairs, 2)
        Every pair (c1, c2) with the largest lower Youden index. A value at a cutpoint goes to the
        healthier group.
    youden : DataFrame
    """

    cutoffs: FloatArray
    _samples: ThreeSamples

    @property
    def youden(self) -> pd.DataFrame:
        """The sum of the three chances of a correct class, at each of `cutoffs`."""
        pairs = pd.MultiIndex.from_arrays(list(self.cutoffs.T), names=["c1", "c2"])
        return pd.DataFrame(self._rates(self.cutoffs).sum(axis=1), pairs, list(BOUNDS))

    def surface(self, p1: ArrayLike, p3: ArrayLike) -> pd.DataFrame:
        """Bound the middle group's chance of a correct class, given the outer groups' chances.

        ``p1`` and ``p3`` broadcast, and the result has a row for each pair.
        """
        empirical = RocSurface("empirical", self._samples).height(p1, p3)
        first, third = (np.ravel(p).astype(np.float64) for p in np.broadcast_arrays(p1, p3))
        x, y, z = self._samples.values
        lower, upper = surface_bounds(x, y, z, first, third)
        heights = dict(zip(BOUNDS, (lower, np.ravel(empirical), upper), strict=True))
        return pd.DataFrame({"p1": first, "p3": third, **heights})

    def to_frame(self) -> pd.DataFrame:
        """Return the VUS and, at each optimal pair, the Youden index and its terms p1, p2, p3."""
        return self._measures(self.cutoffs)

    def summary(self) -> Summary:
        """Report the VUS and the Youden cutpoints."""
        notes = [self._samples.rule(), "p1, p2 and p3 are the chances of a correct class."]
        notes += unlisted_ties(len(self.cutoffs), MOST_SHOWN, "pairs")
        return report(
            "NPI bounds for the next subject of each of three groups",
            self._samples.describe(),
            rounded(self._measures(self.cutoffs[:MOST_SHOWN])),
            *notes,
        )

    def plot(self, ax: Any = None, *, which: str | tuple[str, ...] = BOUNDS) -> Any:
        """Draw the lower, empirical and upper ROC surfaces, each on its own 3-D Axes.

        Returns an array of the Axes, or the one Axes if ``which`` names one surface.
        """
        chosen = check_choices("surface", which, BOUNDS)
        axes = panels(ax, 1, len(chosen), projection="3d")[0]
        if ax is None:
            # The layout overlooks the label of a vertical 3-D axis and would cut off the first.
            axes[0].figure.get_layout_engine().set(rect=(0.02, 0, 0.98, 1), wspace=0.08)
        x, _, z = self._samples.values
        for bound, panel in zip(chosen, axes, strict=True):
            p1, p3 = (cell_centres(len(outer) + (bound != "empirical")) for outer in (x, z))
            heights = self.surface(p1[:, None], p3)[bound].to_numpy().reshape(len(p1), len(p3))
            title = f"{bound.capitalize()}, VUS {getattr(self, bound):.3f}"
            draw_roc_surface(heights, ax=panel, names=self._samples.names, title=title)
        return axes if len(axes) > 1 else axes[0]

    def _rates(self, cutoffs: FloatArray) -> FloatArray:
        x, y, z = self._samples.values
        return correct_rates(x, y, z, self._samples.sign * cutoffs)

    def _measures(self, cutoffs: FloatArray) -> pd.DataFrame:
        rates = self._rates(cutoffs)
        values = np.concatenate([rates.sum(axis=1, keepdims=True), rates], axis=1).reshape(-1, 3)
        volume = [np.nan, np.nan, self.lower, self.empirical, self.upper]
        rows = np.vstack([volume, np.hstack([np.repeat(cutoffs, 4, axis=0), values])])
        table = pd.DataFrame(rows, columns=["c1", "c2", *BOUNDS])
        table.insert(0, "measure", ["VUS"] + ["Youden", "p1", "p2", "p3"] * len(cutoffs))
        return table


@takes_columns
@suggests_arguments
def vus(x: ArrayLike, y: ArrayLike, z: ArrayLike, *, direction: str = "<") -> VusBounds:
    """Bound the ROC surface, its volume (VUS) and the Youden index of three ordered groups.

    The VUS here is the probability that the next subjects of the three groups are in the right
    order: 1/6 for a useless marker. A tie counts 0 in the lower bound and 1 in the upper. All is
    counted in O(n log n).

    Parameters
    ----------
    x, y, z : array_like
        The marker in the healthy, the intermediate and the diseased group. Missing values are left
        out with a warning.
    direction : {"<", ">"}
        Whether the marker rises (x < y < z) or falls with the severity of disease.
    status, order, data
        In place of the three samples, give ``(marker, status, order, data)`` or
        ``("marker ~ status", order, data)``, as in `three_class.split`.

    Returns
    -------
    VusBounds

    References
    ----------
    Elkhafifi, F. F. (2012). Nonparametric predictive inference for ordinal data and accuracy of
    diagnostic tests. PhD thesis, Durham University, chapter 5.

    Examples
    --------
    >>> from optimalcutpoints_py import npi
    >>> fit = npi.vus([1, 2, 3], [4, 5, 6], [7, 8, 9])
    >>> fit.lower, fit.upper, fit.cutoffs.tolist()
    (0.28125, 1.0, [[3.0, 6.0]])
    """
    samples = read_three(x, y, z, direction)
    warn_if_uninformative(samples)
    lower, upper = volume_bounds(*samples.values)
    cutoffs, is_complete = best_cutpoints(*samples.values)
    if not is_complete:
        warn(
            f"Too many pairs of cutpoints tie, and only {len(cutoffs):,} are listed. "
            "Check that the three samples are not the same.",
            DataWarning,
        )
    if not np.diff(samples.values[1].searchsorted(cutoffs, "right")).any():
        warn(
            f"The best cutpoints put nobody from {samples.names[1]!r} between them: the marker "
            "does not set that group apart. Consider comparing two groups with npi.auc.",
            DataWarning,
        )
    event = f"the next values are in the order {f' {samples.direction} '.join(samples.names)}"
    empirical = count_ordered_triples(*samples.values).vus
    return VusBounds(lower, empirical, upper, event, samples.sign * cutoffs, samples)
