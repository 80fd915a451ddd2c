"""The results of `compare_auc` and `partial_auc`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction, suggests_arguments
from optimalcutpoints_py.core.counts import Counts, roc_points
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.figures import GREY
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.phrases import group_sizes
from optimalcutpoints_py.core.roc_panel import draw_roc, roc_panel
from optimalcutpoints_py.validation.areas import Band
from optimalcutpoints_py.validation.schemes import effective_sizes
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
    _sides: tuple[Direction, ...] = field(default=(), kw_only=True)

    def _marker_names(self) -> list[str]:
        return list(self.areas.index)

    def _subjects(self) -> str:
        def of(counts: Counts) -> str:
            words = f"{group_sizes(*map(round, effective_sizes(counts)))} subjects"
            return words if counts.design == "sample" else f"weights worth {words}"

        if self.areas.index.name != "level":
            return of(self._curves[0]).capitalize()
        levels = zip(self.areas.index, self._curves, strict=True)
        return "; ".join(f"{level}: {of(counts)}" for level, counts in levels)

    def _description(self) -> list[str | pd.DataFrame]:
        # A stored result may have no directions.
        sides = dict(zip(self._marker_names(), self._sides, strict=False))
        rules = [
            f" {word} values of {', '.join(names)} point to disease."
            for side, word in (("<", "Higher"), (">", "Lower"))
            if (names := [name for name, own in sides.items() if own == side])
        ]
        dropped = f"; {self.n_dropped:,} incomplete row(s) left out" if self.n_dropped else ""
        source = "by DeLong's variance"
        if self.n_resamples is not None:
            source = f"from {self.n_resamples:,} stratified resamples"
        return [
            f"{self._subjects()}{dropped}. {percent(self.conf_level)} limits {source}."
            + "".join(rules),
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
        band = self._band
        kind = "AUC" if band is None else "partial AUC"
        with roc_panel(ax) as panel:
            for curve, (name, area) in zip(self._curves, self.areas["AUC"].items(), strict=True):
                draw_roc(panel, roc_points(curve), str(name), area, area=kind)
        if band is not None:
            across = band.focus == "specificity"
            x, y = (
                ((1 - band.high, 1 - band.low), (0, 1))
                if across
                else ((0, 1), (band.low, band.high))
            )
            panel.fill_between(x, *y, color=GREY, alpha=0.15, linewidth=0)
            panel.set_title(f"Partial area over {band}", fontsize="medium")
        return panel


@dataclass(frozen=True, eq=False, repr=False)
class PartialAuc(MarkerAreas):
    """One marker's area under part of its ROC curve.

    Attributes
    ----------
    estimate : the area, at most the width of the range.
    interval : its percentile limits, widened for values beyond the sample's extremes.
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
    """A test of areas under ROC curves: of markers, of one marker's levels, or of one area.

    Attributes
    ----------
    statistic, pvalue : for two areas, z or t for the first minus the second. For more, chi-squared
        for all being equal, with a p-value from F, which allows for small groups. For one, t
        against ``null_auc``.
    df : the degrees of freedom of t or chi-squared; None for z.
    null_auc : the value against which one area was tested, or None.
    areas : a row per marker or level: AUC, se, ll, ul, and for partial areas McClish's
        ``standardized``.
    covariance : the covariance matrix of the areas.
    alternative, conf_level, n_resamples : the options; ``n_resamples`` is None for DeLong's test.
    n_dropped : the rows left out for a missing value.
    """

    statistic: float
    pvalue: float
    df: float | None
    alternative: str
    _pairs: pd.DataFrame
    null_auc: float | None = None
    _between: tuple[str, str] | None = None  # the marker and the covariate of an unpaired test
    _denominator_df: float | None = (
        None  # of F, for three or more areas; a stored result may lack it
    )

    def to_frame(self) -> pd.DataFrame:
        """Return a row per pair of areas with their difference and test, or one area's test."""
        return self._pairs

    def _marker_names(self) -> list[str]:
        return super()._marker_names() if self._between is None else [self._between[0]]

    def _title(self) -> str:
        if self.null_auc is not None:
            return f"Test of an AUC against {self.null_auc:g}"
        kind, of = "paired", ""
        if self._between is not None:
            kind, of = "unpaired", " of {}, by {}".format(*self._between)
        if self._band is None:
            return f"DeLong's test of {kind} AUCs{of}"
        return f"Bootstrap test of {kind} partial AUCs over {self._band}{of}"

    def summary(self) -> Summary:
        """Report the areas, the test and the differences."""
        pairs, names = self._pairs, self.areas.index
        pvalue = f"p = {self.pvalue:.4g}"
        if self.pvalue == 0 and np.isfinite(self.statistic):
            pvalue = "p < 1e-300"
        if len(names) > 2:
            if np.isnan(self.pvalue):
                pvalue = "too few subjects for a p-value"
            elif self._denominator_df is not None:
                pvalue += f" by F with {self.df} and {self._denominator_df:.1f} df"
            test = (
                f"Chi-squared = {self.statistic:.4f}, df = {self.df}, {pvalue}. "
                "Alternative: not all the areas are equal."
            )
            shown = pairs.drop(columns=["se", "statistic", "df"], errors="ignore")
            return report(self._title(), *self._description(), test, shown)
        relation = {"two.sided": "differs from", "greater": "exceeds", "less": "is below"}
        other = f"that of {names[1]}" if self.null_auc is None else f"{self.null_auc:g}"
        statistic = f"z = {self.statistic:.4f}"
        if self.df is not None:
            statistic = f"t = {self.statistic:.4f}, df = {self.df:.2f}"
        test = (
            f"{statistic}, {pvalue}. Alternative: the area of {names[0]} "
            f"{relation[self.alternative]} {other}."
        )
        difference = [pairs.loc[:, :"ul"]] if self.null_auc is None else []
        return report(self._title(), *self._description(), test, *difference)
