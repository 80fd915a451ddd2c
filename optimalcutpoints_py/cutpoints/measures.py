"""Tables of the accuracy measures, with their limits, at all cutoffs or at the optimal ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.counts import Counts, ratio
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.intervals import (
    RATIO_METHODS,
    Limits,
    exact_limits,
    proportion_limits,
    ratio_limits,
)
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl

MEASURES = ("Se", "Sp", "PPV", "NPV", "DLR_Positive", "DLR_Negative")
ERRORS = ("FP", "FN")


def proportion_cells(measure: str, c: Counts) -> Limits:
    """Return the hits and the misses behind Se, Sp, PPV or NPV."""
    hits, misses = {"Se": "TP FN", "Sp": "TN FP", "PPV": "TP FP", "NPV": "TN FN"}[measure].split()
    return getattr(c, hits), getattr(c, misses)


def interval_method(measure: str, control: CutpointsControl) -> str:
    """Return the name of the interval that the control asks for a measure."""
    if measure in ("Se", "Sp"):
        return control.ci_SeSp
    return control.ci_PV if measure in ("PPV", "NPV") else control.ci_DLR


def measure_limits(measure: str, c: Counts, control: CutpointsControl, conf_level: float) -> Limits:
    """Return the lower and upper confidence limits of a measure at each cutoff."""
    method, corrected = interval_method(measure, control), control.corrected
    if method in RATIO_METHODS:
        positive = measure in ("PPV", "DLR_Positive")
        top, bottom = (c.Se, 1 - c.Sp) if positive else (1 - c.Se, c.Sp)
        lower, upper = ratio_limits(
            method, top, c.n_diseased, bottom, c.n_healthy, conf_level, corrected=corrected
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
class MeasureTables(Frozen):
    """The measures at some cutoffs. Each is a DataFrame: Value, and ll and ul with ``ci_fit``."""

    counts: Counts
    control: CutpointsControl
    conf_level: float | None  # None without intervals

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

    def to_frame(self) -> pd.DataFrame:
        """Return every measure in one table, with a row per cutoff."""
        table: dict[str, Any] = {"cutoff": self.counts.cutoffs}
        for measure in MEASURES:
            for part, values in self.columns(measure).items():
                table[measure if part == "Value" else f"{measure}_{part}"] = values
        for errors in ERRORS:
            table[errors] = getattr(self.counts, errors).astype(np.int64)
        return pd.DataFrame(table)

    def __repr__(self) -> str:
        return (
            f"<measures at {self.counts.cutoffs.size:,} cutoff(s): {', '.join(MEASURES + ERRORS)}>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class OptimalCutoff(MeasureTables):
    """R's ``optimal.cutoff``: every tied optimum and its measures."""

    @property
    def cutoff(self) -> FloatArray:
        """The optimal cutoffs, ascending; empty when none qualifies."""
        return self.counts.cutoffs


@dataclass(frozen=True, eq=False, repr=False)
class MeasuresAcc(MeasureTables):
    """R's ``measures.acc``: every candidate cutoff and its measures, and the AUC."""

    auc_interval: tuple[float, float, float]  # not clipped

    @property
    def cutoffs(self) -> FloatArray:
        """The distinct marker values, ascending."""
        return self.counts.cutoffs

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
    def n(self) -> "pd.Series[int]":
        """The numbers of healthy (``h``) and diseased (``d``) subjects."""
        return pd.Series({"h": self.counts.n_healthy, "d": self.counts.n_diseased})
