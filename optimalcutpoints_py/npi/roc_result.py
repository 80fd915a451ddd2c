"""What every two-group result offers: the ROC table, the curves and the Youden cutpoint."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import check_choice
from optimalcutpoints_py.core.errors import DataWarning, warn
from optimalcutpoints_py.core.figures import BLUE, VERMILION
from optimalcutpoints_py.core.phrases import unlisted_ties
from optimalcutpoints_py.core.roc_panel import draw_roc, roc_panel
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.npi.areas import Areas
from optimalcutpoints_py.npi.bounds import BOUNDS, MOST_SHOWN, Bounds, rounded
from optimalcutpoints_py.npi.curves import RocBounds, curve_corners, youden_indices

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class RocResult(Bounds):
    """Bounds on the AUC, with the bounds at each cutoff behind them."""

    _all_cutoffs: AnyArray
    _fpf: FloatArray
    _tpf: FloatArray
    _best: AnyArray

    @property
    def cutoffs(self) -> AnyArray:
        """Every cutoff at which the lower Youden index is largest."""
        cutoffs: AnyArray = self._all_cutoffs[self._best]
        return cutoffs

    @property
    def roc(self) -> pd.DataFrame:
        """A row per cutoff: false and true positive fractions (FPF, TPF) and Youden index (J)."""
        measures = {"FPF": self._fpf, "TPF": self._tpf, "J": youden_indices(self._fpf, self._tpf)}
        columns = {
            f"{measure}_{bound}": values
            for measure, rows in measures.items()
            for bound, values in zip(BOUNDS, rows, strict=True)
        }
        return pd.DataFrame(columns, index=pd.Index(self._all_cutoffs, name="cutoff"), copy=True)

    @property
    def youden(self) -> pd.DataFrame:
        """The lower, empirical and upper Youden index, a row for each of `cutoffs`."""
        indices = youden_indices(self._fpf[:, self._best], self._tpf[:, self._best])
        return pd.DataFrame(indices.T, pd.Index(self.cutoffs, name="cutoff"), list(BOUNDS))

    def curve(self, which: str) -> pd.DataFrame:
        """Return the corners (FPF, TPF) of the "lower", "empirical" or "upper" ROC curve."""
        fpf, tpf = curve_corners(self._fpf, self._tpf, check_choice("curve", which, BOUNDS))
        return pd.DataFrame({"FPF": fpf, "TPF": tpf})

    def to_frame(self) -> pd.DataFrame:
        """Return the AUC and, at each optimal cutoff, the Youden index, Se and Sp."""
        return self._measures(self._best)

    def _measures(self, positions: AnyArray) -> pd.DataFrame:
        rows: list[tuple[Any, ...]] = [("AUC", np.nan, self.lower, self.empirical, self.upper)]
        for position in positions:
            cutoff = self._all_cutoffs[position]
            fpf, tpf = self._fpf[:, position], self._tpf[:, position]
            rows += [
                ("Youden", cutoff, *youden_indices(fpf, tpf)),
                ("Se", cutoff, *tpf),
                ("Sp", cutoff, *(1 - fpf[::-1])),
            ]
        return pd.DataFrame(rows, columns=["measure", "cutoff", *BOUNDS])

    def _measure_blocks(self) -> list[str | pd.DataFrame]:
        shown = rounded(self._measures(self._best[:MOST_SHOWN]))
        return [shown, *unlisted_ties(len(self._best), MOST_SHOWN, "cutoffs")]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the lower, empirical and upper ROC curves, and return the Axes."""
        lower, empirical, upper = (self.curve(which).to_numpy().T for which in BOUNDS)
        with roc_panel(ax) as panel:
            draw_roc(panel, upper, "Upper", self.upper, color=BLUE, linestyle="-")
            if np.isfinite(self.empirical):
                basis = "Detected only" if self._is_censored() else "Empirical"
                look: dict[str, Any] = {"color": "black", "linestyle": "-", "linewidth": 0.9}
                draw_roc(panel, empirical, basis, self.empirical, **look)
            draw_roc(panel, lower, "Lower", self.lower, color=VERMILION, linestyle="-")
            panel.fill(*np.hstack([lower, upper[:, ::-1]]), color=BLUE, alpha=0.1, linewidth=0)
            self._draw_more(panel)
        return panel

    def _is_censored(self) -> bool:
        return False

    def _draw_more(self, ax: Axes) -> None:
        """Add a subclass's own curves."""


def roc_fields(areas: Areas, roc: RocBounds, cutoffs: AnyArray, event: str) -> dict[str, Any]:
    """Return the fields of a `RocResult`, given the areas of one combination."""
    values = {name: float(area[0]) for name, area in zip(BOUNDS, areas, strict=True)}
    curve = {"_all_cutoffs": cutoffs, "_fpf": roc.fpf, "_tpf": roc.tpf, "_best": roc.best}
    return {**values, **curve, "event": event}


def warn_if_reversed(result: Bounds, remedy: str) -> None:
    """Warn when the bounds lie more below one half than above it."""
    # The two bounds of a useless marker add up to 1 but for rounding.
    if result.lower + result.upper < 1 - 1e-12:
        warn(
            f"The AUC lies between {result.lower:.3g} and {result.upper:.3g}, mostly below 0.5, "
            f"so the test may run the other way. If it does, {remedy}.",
            DataWarning,
        )
