"""Tables of the accuracy measures, with their limits, at all cutoffs or at the optimal ones."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.counts import Counts, effective_cells, ratio
from optimalcutpoints_py.core.errors import ApproximationWarning, warn
from optimalcutpoints_py.core.frozen import FrozenArrays
from optimalcutpoints_py.core.intervals import (
    PROPORTION_METHODS,
    RATIO_METHODS,
    Limits,
    exact_limits,
    proportion_limits,
    ratio_limits,
)
from optimalcutpoints_py.core.r_format import format_matrix, format_number, format_numbers
from optimalcutpoints_py.core.rules import MarkerScale, RuleWriter
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl

MEASURES = ("Se", "Sp", "PPV", "NPV", "DLR_Positive", "DLR_Negative")
ERRORS = ("FP", "FN")
MOST_TIES_SHOWN = 10
_CELLS = {"Se": ("TP", "FN"), "Sp": ("TN", "FP"), "PPV": ("TP", "FP"), "NPV": ("TN", "FN")}


def proportion_cells(measure: str, c: Counts) -> Limits:
    """Return the hits and the misses behind Se, Sp, PPV or NPV; with weights, effective ones."""
    return effective_cells(c, *_CELLS[measure])


def textbook_control(
    control: CutpointsControl, own_prevalence: bool, *, limits: bool = True
) -> CutpointsControl:
    """Return the corrected options, with an interval that suits the predictive values.

    At a prevalence of the user's own they are not proportions of the sample. ``limits`` says
    whether any are given, so that overruling the user's choice deserves a warning.
    """
    if not (own_prevalence and control.ci_PV in PROPORTION_METHODS):
        return control if control.corrected else replace(control, corrected=True)
    if limits and control.ci_PV != CutpointsControl.ci_PV:
        warn(
            f'ci_PV="{control.ci_PV}" assumes that the sample has the prevalence of the '
            'population, so with pop_prev ci_PV="Transformed" is used instead.',
            ApproximationWarning,
        )
    return replace(control, corrected=True, ci_PV="Transformed")


def interval_method(measure: str, control: CutpointsControl) -> str:
    """Return the name of the interval that the control asks for a measure."""
    if measure in ("Se", "Sp"):
        return control.ci_SeSp
    return control.ci_PV if measure in ("PPV", "NPV") else control.ci_DLR


def measure_limits(measure: str, c: Counts, control: CutpointsControl, conf_level: float) -> Limits:
    """Return the lower and upper confidence limits of a measure at each cutoff.

    Weights count as known. The shares under a model are no sample, and their limits are NaN.
    """
    if c.design == "model":
        return np.full(c.TP.shape, np.nan), np.full(c.TP.shape, np.nan)
    method, corrected = interval_method(measure, control), control.corrected or c.design != "sample"
    if method in RATIO_METHODS:
        positive = measure in ("PPV", "DLR_Positive")
        top, bottom = (c.Se, 1 - c.Sp) if positive else (1 - c.Se, c.Sp)
        n_top, n_bottom = (np.add(*proportion_cells(share, c)) for share in ("Se", "Sp"))
        lower, upper = ratio_limits(
            method, top, n_top, bottom, n_bottom, conf_level, corrected=corrected
        )
        odds = c.prevalence / (1 - c.prevalence)
        if measure == "PPV":
            return ratio(1, 1 + ratio(1, odds * lower)), ratio(1, 1 + ratio(1, odds * upper))
        if measure == "NPV":  # which falls as the negative likelihood ratio rises
            return ratio(1, 1 + odds * upper), ratio(1, 1 + odds * lower)
        return lower, upper
    hits, misses = proportion_cells(measure, c)
    if method == "Exact" and measure in ("PPV", "NPV") and not corrected:
        # R takes the degrees of freedom from the cells of the other predictive value.
        other = proportion_cells("NPV" if measure == "PPV" else "PPV", c)
        return exact_limits(hits, misses, conf_level, df_cells=other)
    return proportion_limits(
        method, hits, misses, conf_level, corrected=corrected, estimate=getattr(c, measure)
    )


class _Table:
    """An attribute that builds its measure's table on each use, so a fit pays for none."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._measure = name

    def __get__(self, tables: "MeasureTables", owner: type) -> pd.DataFrame:
        if tables is None:
            return self
        return pd.DataFrame(tables.columns(self._measure))


@dataclass(frozen=True, eq=False, repr=False)
class MeasureTables(FrozenArrays):
    """The measures at some cutoffs. Each is a DataFrame: Value, and ll and ul with ``ci_fit``."""

    counts: Counts
    control: CutpointsControl
    conf_level: float | None  # None without intervals
    scale: MarkerScale = field(default=MarkerScale(), kw_only=True)

    Se = _Table()
    Sp = _Table()
    PPV = _Table()
    NPV = _Table()
    DLR_Positive = _Table()
    DLR_Negative = _Table()
    FP = _Table()
    FN = _Table()

    def columns(self, measure: str) -> dict[str, FloatArray]:
        """Return the columns of one measure's table as arrays."""
        value = getattr(self.counts, measure)
        if self.conf_level is None:
            return {"Value": value}
        if measure in ERRORS:
            lower = upper = np.full(value.shape, np.nan)
        else:
            lower, upper = measure_limits(measure, self.counts, self.control, self.conf_level)
        return {"Value": value, "ll": lower, "ul": upper}

    @property
    def labels(self) -> list[str] | None:
        """The cutoffs of an ordered marker by name; None for a numeric one."""
        if self.scale.labels is None:
            return None
        return list(map(self.scale.writer(self.counts.direction).cutoff, self.counts.cutoffs))

    def frame_columns(self) -> dict[str, Any]:
        """Return the columns of `to_frame` as arrays."""
        labels = self.labels
        cutoffs = self.counts.cutoffs if labels is None else np.array(labels, dtype=object)
        table: dict[str, Any] = {"cutoff": cutoffs}
        for measure in MEASURES:
            for part, values in self.columns(measure).items():
                table[measure if part == "Value" else f"{measure}_{part}"] = values
        kind = np.int64 if self.counts.design == "sample" else np.float64
        return table | {errors: getattr(self.counts, errors).astype(kind) for errors in ERRORS}

    def to_frame(self) -> pd.DataFrame:
        """Return every measure in one table, with a row per cutoff."""
        return pd.DataFrame(self.frame_columns())


@dataclass(frozen=True, eq=False, repr=False)
class OptimalCutoff(MeasureTables):
    """R's ``optimal.cutoff``: every tied optimum and its measures."""

    @property
    def cutoff(self) -> FloatArray:
        """The optimal cutoffs, ascending; empty when none qualifies.

        An ordered marker's are the positions 1, 2, ... of its categories; `labels` names them.
        """
        return self.counts.cutoffs

    def r_tables(self, criterion: float | None = None) -> Iterator[str]:
        """Yield the table of R's summary for each cutoff."""
        headers = ["Estimate"]
        if self.conf_level is not None:
            percent = format_number(100 * self.conf_level, 15)
            headers += [f"{percent}% CI {side} limit" for side in ("lower", "upper")]
        columns = {measure: list(self.columns(measure).values()) for measure in MEASURES}
        blank: list[float | None] = [None] * (len(headers) - 1)
        labels = self.labels
        for tie, cutoff in enumerate(self.cutoff):
            rows = {"cutoff": [cutoff, *blank]}
            for measure, parts in columns.items():
                rows[measure.replace("_", ".")] = [part[tie] for part in parts]
            for errors in ERRORS:
                rows[errors] = [getattr(self.counts, errors)[tie], *blank]
            if criterion is not None:
                rows["Optimal criterion"] = [criterion, *blank]
            cells = [
                ["-" if cell.strip() == "NA" else cell for cell in format_numbers(column)]
                for column in zip(*rows.values(), strict=True)
            ]
            if labels is not None:
                cells[0][0] = labels[tie]
            yield format_matrix(list(rows), headers, cells)

    def to_string(self, criterion: float | None = None) -> str:
        """Lay out the measures at the first few cutoffs."""
        tables = list(islice(self.r_tables(criterion), MOST_TIES_SHOWN))
        if (rest := self.cutoff.size - len(tables)) > 0:
            tables.append(f"to_frame() has {rest:,} more cutoff(s).")
        return "\n\n".join(tables) or "No cutoff qualifies."

    def __repr__(self) -> str:
        return self.to_string()


@dataclass(frozen=True, eq=False, repr=False)
class MeasuresAcc(MeasureTables):
    """R's ``measures.acc``: every candidate cutoff and its measures, and the AUC."""

    auc_interval: tuple[float, float, float]  # not clipped
    # Scores that were fitted to these very statuses have no valid test of association.
    is_fitted: bool = field(default=False, kw_only=True)

    @property
    def cutoffs(self) -> FloatArray:
        """The distinct marker values, ascending."""
        return self.counts.cutoffs

    @property
    def writer(self) -> RuleWriter:
        """Writes cutoffs and rules with digits enough to classify this sample alike."""
        return self.scale.writer(self.counts.direction, self.cutoffs)

    @property
    def AUC(self) -> "pd.Series[float]":
        """The area under the ROC curve with DeLong's limits: AUC, ll, ul."""
        values = np.array(self.auc_interval)
        return pd.Series(
            values.clip(0, 1) if self.control.corrected else values, ["AUC", "ll", "ul"]
        )

    @property
    def pop_prev(self) -> float:
        """The prevalence behind the predictive values."""
        return self.counts.prevalence

    @property
    def n(self) -> "pd.Series[Any]":
        """The numbers of healthy (``h``) and diseased (``d``) subjects, or their total weights."""
        return pd.Series({"h": self.counts.n_healthy, "d": self.counts.n_diseased})

    def __repr__(self) -> str:
        names = ", ".join(("cutoffs", *MEASURES, *ERRORS, "AUC", "pop_prev", "n"))
        return f"<measures at {self.cutoffs.size:,} cutoff(s): {names}>"
