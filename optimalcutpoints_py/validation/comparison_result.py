"""The results of `compare_auc` and `partial_auc`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import suggests_arguments
from optimalcutpoints_py.core.counts import Counts, roc_points
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.figures import GREY, PALETTE, literal, one_panel, unit_square
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.validation.areas import Band
from optimalcutpoints_py.validation.wording import percent


@dataclass(frozen=True, eq=False, repr=False)
class MarkerAreas(Frozen, Reportable):
    """The areas under some markers' ROC curves."""

    areas: pd.DataFrame
    covariance: pd.DataFrame
    conf_level: float
    n_resamples: int | None
    n_dropped: int
    _curves: tuple[Counts, ...]
    _band: Band | None

    def _description(self) -> list[str | pd.DataFrame]:
        counts = self._curves[0]
        dropped = f"; {self.n_dropped:,} incomplete row(s) left out" if self.n_dropped else ""
        source = "by DeLong's variance"
        if self.n_resamples is not None:
            source = f"from {self.n_resamples:,} stratified resamples"
        return [
            f"{counts.n_healthy:,} healthy and {counts.n_diseased:,} diseased subjects{dropped}. "
            f"{percent(self.conf_level)} limits {source}.",
            self.areas.rename_axis(None),
        ]

    @suggests_arguments
    def plot(self, *, ax: Any = None) -> Any:
        """Draw the ROC curves, and shade the range of a partial area.

        Parameters
        ----------
        ax : Axes, optional
            The default is a new figure.

        Returns
        -------
        Axes
        """
        panel, band = one_panel(ax), self._band
        unit_square(panel)
        for number, (name, area) in enumerate(self.areas["AUC"].items()):
            panel.plot(
                *roc_points(self._curves[number]),
                color=PALETTE[number % len(PALETTE)],
                linestyle=("-", "--", "-.", ":")[number % 4],
                linewidth=1.4,
                # A leading space keeps matplotlib from hiding a name that starts with "_".
                label=f" {literal(name)}: {area:.3f}",
            )
        if band is not None:
            across = band.focus == "specificity"
            x, y = (
                ((1 - band.high, 1 - band.low), (0, 1))
                if across
                else ((0, 1), (band.low, band.high))
            )
            panel.fill_between(x, *y, color=GREY, alpha=0.15, linewidth=0)
            panel.set_title(f"Partial area over {band}", fontsize="medium")
        title = "AUC" if band is None else "Partial AUC"
        panel.legend(title=title, loc="lower right", frameon=False)
        return panel


@dataclass(frozen=True, eq=False, repr=False)
class PartialAuc(MarkerAreas):
    """One marker's area under part of its ROC curve.

    Attributes
    ----------
    estimate : the area, at most the width of the range.
    interval : its percentile limits.
    standardized : McClish's index: 0.5 for chance, 1 for a perfect test, NaN below chance.
    """

    @property
    def estimate(self) -> float:
        return float(self.areas["AUC"].iloc[0])

    @property
    def interval(self) -> tuple[float, float]:
        return float(self.areas["ll"].iloc[0]), float(self.areas["ul"].iloc[0])

    @property
    def standardized(self) -> float:
        return float(self.areas["standardized"].iloc[0])

    def to_frame(self) -> pd.DataFrame:
        """Return the area, its standard error and its limits, as one row."""
        return self.areas.reset_index()

    def summary(self) -> Summary:
        """Report the area with its limits."""
        return report(f"Partial AUC over {self._band}", *self._description())


@dataclass(frozen=True, eq=False, repr=False)
class AucComparison(MarkerAreas):
    """A paired comparison of markers by the areas under their ROC curves.

    Attributes
    ----------
    statistic, pvalue : for two markers, z for the first minus the second. For more, chi-squared
        for all areas being equal.
    df : the degrees of freedom of chi-squared; None for two markers.
    areas : a row per marker: AUC, se, ll, ul, and for partial areas McClish's ``standardized``.
    covariance : the covariance matrix of the areas.
    alternative, conf_level, n_resamples : the options; ``n_resamples`` is None for DeLong's test.
    n_dropped : the rows left out for a missing value.
    """

    statistic: float
    pvalue: float
    df: int | None
    alternative: str
    _pairs: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """Return a row per pair of markers: the difference, its limits, z and the p-values."""
        return self._pairs

    def summary(self) -> Summary:
        """Report the areas, the test and the differences."""
        title = "DeLong's test of paired AUCs"
        if self._band is not None:
            title = f"Bootstrap test of paired partial AUCs over {self._band}"
        pairs = self._pairs
        pvalue = f"p = {self.pvalue:.4g}"
        if self.pvalue == 0 and np.isfinite(self.statistic):
            pvalue = "p < 1e-300"
        if self.df is None:
            relation = {"two.sided": "differs from", "greater": "exceeds", "less": "is below"}
            test = (
                f"z = {self.statistic:.4f}, {pvalue}. Alternative: the area of "
                f"{pairs['first'][0]} {relation[self.alternative]} that of {pairs['second'][0]}."
            )
            pairs = pairs[["first", "second", "difference", "se", "ll", "ul"]]
        else:
            test = (
                f"Chi-squared = {self.statistic:.4f}, df = {self.df}, {pvalue}. "
                "Alternative: not all the areas are equal."
            )
            pairs = pairs.drop(columns=["se", "statistic"])
        return report(title, *self._description(), test, pairs)
