"""The result of `accuracy_at`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction, suggests_arguments
from optimalcutpoints_py.core.auc import auc_interval
from optimalcutpoints_py.core.counts import Counts, roc_points
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.figures import literal
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.plot_style import PlotStyle
from optimalcutpoints_py.core.precision import DOUBLE
from optimalcutpoints_py.core.roc_panel import draw_roc, roc_panel
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.cutpoints.measures import MEASURES, OptimalCutoff, interval_method
from optimalcutpoints_py.validation.wording import percent, short, span

_CELLS = ("TP", "FP", "FN", "TN")
_MOST_SHOWN = 12  # cutoffs of a level that a summary reports and a figure labels


@dataclass(frozen=True, eq=False, repr=False)
class CutoffAccuracy(Frozen, Reportable, Mapping[str, OptimalCutoff]):
    """The measures by level. ``result["Global"]`` reads like a fit's ``optimal_cutoff``.

    Attributes
    ----------
    levels : the names of the levels, in order.
    areas : a row per level with its AUC and DeLong's limits: AUC, ll, ul.
    direction, conf_level : the options of the call.
    n_dropped : the rows left out for a missing value.
    """

    _results: Named[OptimalCutoff]
    _curves: Named[Counts]
    direction: Direction
    conf_level: float
    n_dropped: int
    _marker_name: str
    _covariate_name: str | None
    _methods: dict[str, tuple[str, ...]] | None = None  # behind each cutoff that a fit gave

    def __getitem__(self, level: str) -> OptimalCutoff:
        return self._results[level]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def levels(self) -> list[str]:
        return list(self)

    @property
    def areas(self) -> pd.DataFrame:
        rows = [auc_interval(curve, self.conf_level) for curve in self._curves.values()]
        levels = pd.Index(self.levels, name="level")
        return pd.DataFrame(np.clip(rows, 0, 1), levels, ["AUC", "ll", "ul"])

    def _writer(self, level: str) -> RuleWriter:
        scale = replace(self[level].scale, name=self._marker_name)
        return scale.writer(self.direction, self._curves[level].cutoffs)

    def to_frame(self) -> pd.DataFrame:
        """Return a row per level and cutoff: the measures with their limits, and the counts.

        The rules of a fit also get their ``method``, and the cohort's AUC with its limits.
        """
        parts, methods = [], self._methods
        areas = None if methods is None else self.areas
        for level, tables in self.items():
            kind = np.int64 if tables.counts.design == "sample" else np.float64
            cells = {name: getattr(tables.counts, name).astype(kind) for name in _CELLS}
            part = tables.to_frame().drop(columns=["FP", "FN"]).assign(**cells)
            part.insert(0, "level", level)
            if methods is not None and areas is not None:
                auc, lower, upper = areas.to_numpy()[self.levels.index(level)]
                part = part.assign(method=list(methods[level]), AUC=auc, AUC_ll=lower, AUC_ul=upper)
            parts.append(part)
        return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)

    def summary(self) -> Summary:
        """Report the two-by-two table and the measures at each cutoff."""
        blocks: list[str | pd.DataFrame] = []
        for level, tables in self.items():
            for row in range(min(tables.cutoff.size, _MOST_SHOWN)):
                blocks += [self._sentences(level, row), self._table(tables, row)]
            if (rest := tables.cutoff.size - _MOST_SHOWN) > 0:
                blocks.append(f"The table of to_frame() has {rest:,} more cutoff(s).")
        if self._methods is not None:
            blocks += [f"This cohort's AUC, with {percent(self.conf_level)} limits:", self.areas]
        if self.n_dropped:
            blocks.append(f"Rows left out for a missing value: {self.n_dropped:,}.")
        where = "chosen cutoffs" if self._methods is None else "a fit's cutoffs, in another cohort"
        return report(f"Accuracy of {self._marker_name} at {where}", *blocks)

    def _sentences(self, level: str, row: int) -> str:
        counts = self[level].counts
        place = "" if self._covariate_name is None else f", {self._covariate_name} = {level}"
        if (methods := self._methods) is not None:
            place += f" ({methods[level][row]})"
        form = ".0f" if counts.design == "sample" else ".6g"
        cells = ", ".join(f"{name} {getattr(counts, name)[row]:{form}}" for name in _CELLS)
        if counts.design != "sample":
            cells = f"Sums of weights: {cells}"
        digits = 15 if self._methods is None and self[level].scale.precision == DOUBLE else 7
        return (
            f"Positive if {self._writer(level).condition(counts.cutoffs[row], digits)}"
            f"{place}.\n{cells}; prevalence {counts.prevalence:.4g}."
        )

    def _table(self, tables: OptimalCutoff, row: int) -> pd.DataFrame:
        value, lower, upper = np.transpose(
            [[column[row] for column in tables.columns(name).values()] for name in MEASURES]
        )
        columns = {
            "estimate": short(value, 4),
            f"{percent(self.conf_level)} interval": span(lower, upper, 4),
            "by": [interval_method(name, tables.control) for name in MEASURES],
        }
        return pd.DataFrame(columns, index=list(MEASURES))

    @suggests_arguments
    def plot(self, *, ax: Any = None) -> Any:
        """Mark the cutoffs on each level's ROC curve, with the limits of Se and Sp as bars.

        Parameters
        ----------
        ax : Axes, optional
            The default is a new figure.

        Returns
        -------
        Axes
        """
        with roc_panel(ax) as panel:
            for level, auc in zip(self, self.areas["AUC"], strict=True):
                name = f"{self._covariate_name} = {level}"
                if self._covariate_name is None:
                    name = self._marker_name
                curve = draw_roc(panel, roc_points(self._curves[level]), name, auc, alpha=0.6)
                self._mark_cutoffs(panel, level, curve.get_color())
        title = f"{literal(self._marker_name)}: cutoffs with {percent(self.conf_level)} intervals"
        panel.set_title(title, fontsize="medium")
        return panel

    def _mark_cutoffs(self, panel: Any, level: str, colour: object) -> None:
        tables = self[level]
        Se, false_alarms = tables.Se, 1 - tables.Sp
        x, y = false_alarms["Value"], Se["Value"]
        panel.vlines(x, Se["ll"], Se["ul"], color=colour, linewidth=1.2)
        panel.hlines(y, false_alarms["ul"], false_alarms["ll"], color=colour, linewidth=1.2)
        panel.plot(x, y, color=colour, **PlotStyle().point())
        if tables.cutoff.size <= _MOST_SHOWN:
            for cutoff, *point in zip(tables.cutoff, x, y, strict=True):
                text = literal(self._writer(level).cutoff(cutoff))
                panel.annotate(text, point, (5, -12), textcoords="offset points", color=colour)
