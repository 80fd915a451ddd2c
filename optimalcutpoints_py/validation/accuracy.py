"""`accuracy_at`: the accuracy measures at cutoffs that the user chose."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_direction,
    check_probability,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.auc import auc_interval
from optimalcutpoints_py.core.counts import Counts, counts_at, roc_points
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, warn
from optimalcutpoints_py.core.figures import PALETTE, literal, one_panel, unit_square
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.levels import GLOBAL, level_name
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints import cautions
from optimalcutpoints_py.cutpoints.control import CutpointsControl, as_control
from optimalcutpoints_py.cutpoints.measures import (
    MEASURES,
    MeasuresAcc,
    OptimalCutoff,
    interval_method,
)
from optimalcutpoints_py.cutpoints.prevalence import prevalence_by_level
from optimalcutpoints_py.inputs.columns import as_numbers, find_column
from optimalcutpoints_py.inputs.samples import read_study
from optimalcutpoints_py.validation.wording import percent, short, span

_CELLS = ("TP", "FP", "FN", "TN")
_MOST_SHOWN = 12  # cutoffs of a level that a summary reports and a figure labels


@dataclass(frozen=True, eq=False, repr=False)
class CutoffAccuracy(Frozen, Reportable, Mapping[str, OptimalCutoff]):
    """The measures by level. ``result["Global"]`` reads like a fit's ``optimal_cutoff``.

    Attributes
    ----------
    levels : the names of the levels, in order.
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

    def __getitem__(self, level: str) -> OptimalCutoff:
        return self._results[level]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def levels(self) -> list[str]:
        return list(self)

    def to_frame(self) -> pd.DataFrame:
        """Return a row per level and cutoff: the measures with their limits, and the counts."""
        parts = []
        for level, tables in self.items():
            cells = {name: getattr(tables.counts, name).astype(np.int64) for name in _CELLS}
            part = tables.to_frame().drop(columns=["FP", "FN"]).assign(**cells)
            part.insert(0, "level", level)
            parts.append(part)
        return pd.concat(parts, ignore_index=True)

    def summary(self) -> Summary:
        """Report the two-by-two table and the measures at each cutoff."""
        blocks: list[str | pd.DataFrame] = []
        for level, tables in self.items():
            for row in range(min(tables.cutoff.size, _MOST_SHOWN)):
                blocks += [self._sentences(level, row), self._table(tables, row)]
            if (rest := tables.cutoff.size - _MOST_SHOWN) > 0:
                blocks.append(f"The table of to_frame() has {rest:,} more cutoff(s).")
        if self.n_dropped:
            blocks.append(f"Rows left out for a missing value: {self.n_dropped:,}.")
        return report(f"Accuracy of {self._marker_name} at chosen cutoffs", *blocks)

    def _sentences(self, level: str, row: int) -> str:
        counts = self[level].counts
        place = "" if self._covariate_name is None else f", {self._covariate_name} = {level}"
        sign = ">=" if self.direction == "<" else "<="
        cells = ", ".join(f"{name} {getattr(counts, name)[row]:.0f}" for name in _CELLS)
        return (
            f"Positive if {self._marker_name} {sign} {format_number(counts.cutoffs[row], 15)}"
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
        panel = one_panel(ax)
        unit_square(panel)
        for number, (level, tables) in enumerate(self.items()):
            colour = PALETTE[number % len(PALETTE)]
            curve = roc_points(self._curves[level])
            # A leading space keeps matplotlib from hiding a name that starts with an underscore.
            panel.plot(*curve, color=colour, linewidth=1, alpha=0.6, label=f" {literal(level)}")
            Se, false_alarms = tables.Se, 1 - tables.Sp
            x, y = false_alarms["Value"], Se["Value"]
            panel.vlines(x, Se["ll"], Se["ul"], color=colour, linewidth=1.2)
            panel.hlines(y, false_alarms["ul"], false_alarms["ll"], color=colour, linewidth=1.2)
            panel.plot(x, y, "o", color=colour, markeredgecolor="black", markeredgewidth=0.6)
            if tables.cutoff.size <= _MOST_SHOWN:
                for cutoff, point in zip(tables.cutoff, zip(x, y, strict=True), strict=True):
                    style: dict[str, Any] = {"textcoords": "offset points", "color": colour}
                    panel.annotate(format_number(cutoff), point, (5, -12), **style)
        title = f"{literal(self._marker_name)}: cutoffs with {percent(self.conf_level)} intervals"
        panel.set_title(title, fontsize="medium")
        if self._covariate_name is not None:
            panel.legend(title=literal(self._covariate_name), loc="lower right", frameon=False)
        return panel


@suggests_arguments
def accuracy_at(
    cutoff: Any,
    X: Any,
    status: Any = None,
    tag_healthy: Any = None,
    data: Any = None,
    *,
    direction: str = "<",
    categorical_cov: Any = None,
    pop_prev: Any = None,
    control: CutpointsControl | Mapping[str, Any] | None = None,
    conf_level: float = 0.95,
) -> CutoffAccuracy:
    """Give the accuracy measures, with textbook intervals, at cutoffs of your own.

    The intervals assume that these data did not choose the cutoff. If they did, use
    `bootstrap_cutpoints`.

    Parameters
    ----------
    cutoff : float, list of float, or a dict of either by level
        The cutoffs, which need not be observed values. A value equal to one is positive.
    X, status, tag_healthy, data, direction, categorical_cov, pop_prev, conf_level
        As in `optimal_cutpoints`.
    control : optional
        Its ``ci_SeSp``, ``ci_PV`` and ``ci_DLR`` choose the intervals, always in their
        ``corrected`` form. With ``pop_prev`` the predictive values are not proportions of the
        sample, so ``ci_PV="Exact"`` gives way to ``"Transformed"``.

    Returns
    -------
    CutoffAccuracy
        ``result[level]`` holds ``cutoff``, ``Se``, ``Sp``, ...; the level is ``"Global"`` with
        no covariate.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies:
    new contributions and software development. PhD thesis, chapter 5.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> accuracy_at([30, 40], "elas", "status", 0, load_dataset("elas"))["Global"].Se.round(3)
       Value     ll     ul
    0  0.802  0.708  0.876
    1  0.594  0.489  0.693
    """
    study = read_study(X, status, tag_healthy, data, categorical_cov)
    side, conf_level = check_direction(direction), check_probability("conf_level", conf_level)
    cutoffs = _cutoffs_by_level(cutoff, list(study.samples))
    prevalences = prevalence_by_level(pop_prev, list(study.samples))
    options = replace(as_control(control), corrected=True)
    if pop_prev is not None and options.ci_PV == "Exact":
        options = replace(options, ci_PV="Transformed")

    curves, results = {}, {}
    for level in study.samples:
        place = study.describe(level)
        counts = study.count(level, side, prevalences[level])
        area = auc_interval(counts, conf_level)
        cautions.warn_about_marker(MeasuresAcc(counts, options, None, area), place)
        rounded = study.at_precision(cutoffs[level])
        _warn_if_outside(rounded, counts, place)
        curves[level] = counts
        at_cutoffs = replace(counts_at(counts, rounded), cutoffs=cutoffs[level])
        results[level] = OptimalCutoff(at_cutoffs, options, conf_level)
    cautions.warn_about_intervals(results.values(), options, pop_prev is not None)
    return CutoffAccuracy(
        Named("level", results),
        Named("level", curves),
        side,
        conf_level,
        study.n_dropped,
        study.marker_name,
        study.covariate_name,
    )


def _cutoffs_by_level(cutoff: object, levels: Sequence[str]) -> dict[str, FloatArray]:
    if isinstance(cutoff, pd.Series) and _is_by_level(cutoff.index, levels):
        cutoff = {name: cutoff.loc[[name]] for name in cutoff.index}
    if not isinstance(cutoff, Mapping):
        return dict.fromkeys(levels, _read_cutoffs(cutoff))
    named = {level_name(level): value for level, value in cutoff.items()}
    if set(named) != set(levels):
        advice = (
            "Give plain numbers, or set categorical_cov." if levels == [GLOBAL] else "Name each."
        )
        raise InputError(
            f"The cutoffs are for the levels {listing(named)}, but the data have "
            f"{listing(levels)}. {advice}"
        )
    return {level: _read_cutoffs(named[level]) for level in levels}


def _is_by_level(labels: "pd.Index[Any]", levels: Sequence[str]) -> bool:
    """Tell a Series indexed by level from a column of cutoffs with its row labels."""
    if isinstance(labels, pd.RangeIndex):
        return False
    names = set(map(level_name, labels))
    return names == set(levels) if labels.dtype.kind in "iu" else bool(names & set(levels))


def _read_cutoffs(cutoff: object) -> FloatArray:
    items = one_or_more("cutoff", cutoff)
    wrong = [x for x in items if np.ndim(x) or isinstance(x, str | bool | np.bool_) or pd.isna(x)]  # type: ignore[arg-type]
    if wrong:
        raise InputError(
            f"cutoff, the first argument, must be one or more numbers, but has {listing(wrong)}."
        )
    return as_numbers(find_column("cutoff", items, None))


def _warn_if_outside(cutoffs: FloatArray, counts: Counts, place: str) -> None:
    lowest, highest = counts.cutoffs[[0, -1]]
    if (outside := cutoffs[(cutoffs < lowest) | (cutoffs > highest)]).size:
        warn(
            f"The marker runs from {lowest:g} to {highest:g}{place}, so at {listing(outside)} "
            "every subject has the same result. Check the cutoff's unit.",
            DataWarning,
        )
