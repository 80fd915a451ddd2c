"""The result of `cutpoint_table`."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from textwrap import fill
from typing import Any

import pandas as pd

from optimalcutpoints_py.core.arguments import (
    check_choices,
    check_flag,
    check_integer,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.figures import literal, panel_grid
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.plot_style import plot_style
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.cutpoints.painter import Curve
from optimalcutpoints_py.cutpoints.plot import plot_curves
from optimalcutpoints_py.cutpoints.result import CutpointsFit, curves_of
from optimalcutpoints_py.study import cells, export
from optimalcutpoints_py.study.analysis import Analysis, KeptMarker, noting
from optimalcutpoints_py.study.censored import LogrankAnalysis
from optimalcutpoints_py.study.resampled import Resampling
from optimalcutpoints_py.survival import result as survival

_SHOWN = ("Se", "Sp", "PPV", "NPV")
_MOST_CURVES = 12
_MOST_PRINTED = 60


@dataclass(frozen=True, eq=False, repr=False)
class CutpointTable(Frozen, Reportable, Mapping[str, Any]):
    """The cutoffs of several markers. ``table["glu"]`` is that marker's full result.

    Attributes
    ----------
    markers : the names of the markers, in the order given.
    footnotes : the sentences that describe the subjects and the methods.
    """

    _frame: pd.DataFrame  # an ordered marker's cutoffs are positions here
    _markers: tuple[tuple[str, KeptMarker | None], ...]
    _analysis: Analysis
    _resampling: Resampling | None

    @cached_property
    def _kept(self) -> Named[KeptMarker | None]:
        return Named("marker", dict(self._markers))

    def __getitem__(self, marker: Any) -> Any:
        if (kept := self._kept[str(marker)]) is None:
            frame = self._frame
            note = frame.loc[frame["marker"] == str(marker), "note"].iloc[0]
            raise InputError(f"{quoted(marker)} could not be analysed. {note}")
        with noting([]):  # the table has given these warnings
            return self._analysis.fit(kept)

    def __iter__(self) -> Iterator[str]:
        return iter(self._kept)

    def __len__(self) -> int:
        return len(self._markers)

    def __contains__(self, marker: object) -> bool:
        return str(marker) in self._kept

    # A mapping would compare its values, which are fitted anew each time.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    @property
    def markers(self) -> list[str]:
        return list(self)

    @property
    def footnotes(self) -> list[str]:
        analysis, resampling = self._analysis, self._resampling
        subjects = "Each marker is analysed in the n subjects who have it and a known outcome."
        notes = [subjects, *analysis.footnotes()]
        if "pvalue" in self._frame and "AUC" in self._frame:
            notes.append("The p-value is adjusted for the search, not for the number of markers.")
        if isinstance(analysis, LogrankAnalysis):
            return [*notes, "CI, confidence interval."]
        notes.append(
            "Accuracy comes from the subjects who chose the cutoff, so it tends to be too high, "
            "and its intervals treat the cutoff as fixed. Tied cutoffs have a row each."
        )
        if resampling is not None:
            notes.append(resampling.footnote())
        return [
            *notes,
            "AUC, area under the ROC curve; CI, confidence interval; LR, likelihood ratio; "
            "PPV and NPV, positive and negative predictive value.",
        ]

    def to_frame(self) -> pd.DataFrame:
        """Return the numbers: a row per marker, method, level and optimal cutoff.

        ``marker`` comes before the columns of a single marker's frame. After them come ``n``,
        the groups' sizes, ``n_missing``, any bootstrap columns, ``direction``, ``rule``, and
        ``note``, which holds the row's warnings or why it is empty. An ordered marker's cutoffs
        are names.
        """
        frame = self._frame
        ordered = {name: kept.writer for name, kept in self._markers if kept and kept.scale.labels}
        for column in ("cutoff", "cutoff_ll", "cutoff_ul", "below"):
            if ordered and column in frame:
                frame[column] = [
                    ordered[name].cutoff(value) if name in ordered and value == value else value
                    for name, value in zip(frame["marker"], frame[column], strict=True)
                ]
        return frame

    @suggests_arguments
    def formatted(self, digits: int = 2, measures: Any = _SHOWN) -> pd.DataFrame:
        """Return the table as text, with cells such as ``0.79 (0.75 to 0.83)``.

        Parameters
        ----------
        digits : int
            The decimals of the estimates. A cutoff has the digits that it needs.
        measures : list of str
            Any of ``"Se"``, ``"Sp"``, ``"PPV"``, ``"NPV"``, ``"DLR_Positive"``, ``"DLR_Negative"``.
        """
        return self._cells(self._frame, digits, measures)

    def _cells(self, frame: pd.DataFrame, digits: int, measures: Any) -> pd.DataFrame:
        chosen = check_choices("measure", measures, cells.MEASURE_NAMES)
        digits = check_integer("digits", digits, 0, 15)
        return cells.formatted(frame, writers_of(self), self._analysis, digits, chosen)

    def summary(self) -> Summary:
        """Report the formatted table and its footnotes."""
        frame = self._frame
        shown = frame[:_MOST_PRINTED]
        blocks: list[str | pd.DataFrame] = [self._cells(shown.assign(note=""), 2, _SHOWN)]
        noted = zip(shown["marker"], shown["note"], strict=True)
        warned = {f"{name}: {each}": None for name, note in noted for each in note.splitlines()}
        blocks += [fill(each, 100) for each in warned]
        if (rest := len(frame) - _MOST_PRINTED) > 0:
            blocks.append(f"formatted() and to_frame() have {rest:,} more row(s).")
        notes = "\n".join(fill(note, 100) for note in self.footnotes)
        return report(f"Cutoffs of {len(self):,} marker{'s' * (len(self) > 1)}", *blocks, notes)

    @suggests_arguments
    def save(self, path: str | os.PathLike[str], digits: int = 2, measures: Any = _SHOWN) -> None:
        """Write the formatted table and its footnotes, in the format of the name's extension.

        Parameters
        ----------
        path : str or path
            Ends in ``.docx``, ``.xlsx``, ``.tex``, ``.md``, ``.html`` or ``.csv``. For the numbers
            at full precision, use ``to_frame().to_csv()``.
        digits, measures
            As in `formatted`.
        """
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"path must be a file name, such as 'table.docx', not {quoted(path)}.")
        file = Path(path).expanduser()
        contents = export.render(self.formatted(digits, measures), self.footnotes, file.suffix)
        file.write_bytes(contents)

    def plot(
        self,
        which: Any = None,
        *,
        ax: Any = None,
        marker: Any = None,
        method: Any = None,
        level: Any = None,
        horizon: Any = None,
        band: bool = False,
        legend: bool = True,
        **style: Any,
    ) -> Any:
        """Draw the markers' ROC curves in one panel, with their AUCs and their cutoffs.

        A table of log-rank cutpoints gets a panel of survival curves for each marker.

        Parameters
        ----------
        which : str or list of str, optional
            ``"roc"``, or the other curves of `CutpointsFit.plot`.
        ax : Axes or sequence of Axes, optional
            One for each panel. The default is a new figure.
        marker, method, level, horizon : optional
            Draw only these. A figure takes up to 12 markers.
        band : bool
            Shade a pointwise confidence band around each ROC curve.
        legend : bool
            Label the cutoffs and add the legend.
        **style
            ``col``, ``lty``, ``lwd``, ``pch``, ``main``, ``xlab``, ``ylab``, ``color``, ``label``.

        Returns
        -------
        Axes, or an array of Axes for several panels
        """
        names = [name for name, kept in self._markers if kept]
        if marker is not None:
            names = list(check_choices("marker", map(str, one_or_more("marker", marker)), self))
        if not 0 < len(names) <= _MOST_CURVES:
            raise InputError(
                f"A figure takes 1 to {_MOST_CURVES} analysed markers, and there are "
                f"{len(names):,}. Choose them with marker=."
            )
        if isinstance(self._analysis, LogrankAnalysis):
            axes = panel_grid(ax, len(names), extra_width=0.9)
            for panel, name in zip(axes, names, strict=True):
                self[name].plot(which or "survival", ax=panel, **style)
                panel.set_title(literal(name))
            return axes if len(axes) > 1 else axes[0]
        band = check_flag("band", band)
        curves = [c for name in names for c in self._curves(name, method, level, horizon, band)]
        look = suggests_arguments(plot_style)(**style)
        return plot_curves(curves, which or "roc", ax=ax, style=look, legend=legend)

    def _curves(self, name: str, method: Any, level: Any, horizon: Any, band: bool) -> list[Curve]:
        fit = self[name]
        if level is not None:  # a marker may lack some of the levels
            known = dict.fromkeys(place["level"] for place in self._analysis.places())
            wanted = check_choices("level", map(level_name, one_or_more("level", level)), known)
            if not (level := [each for each in wanted if each in fit.levels]):
                return []
        if isinstance(fit, CutpointsFit):
            if horizon is not None:
                raise InputError("This table has no horizons; leave horizon out.")
            return curves_of(fit, method, level, band=band)
        if band:
            raise InputError("A censored outcome's ROC curve has no band; leave band out.")
        curves = survival.curves_of(fit, horizon, method, level)
        return [replace(c, name=None if len(curves) == 1 else f"{name}, {c.name}") for c in curves]


def writers_of(table: CutpointTable) -> dict[str, RuleWriter]:
    """Return what writes the cutoffs of each marker that could be analysed."""
    return {name: kept.writer for name, kept in table._markers if kept}
