"""What one marker adds to a table, and the frame of all such lines."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.cutpoints import cautions
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.measures import OptimalCutoff
from optimalcutpoints_py.cutpoints.optimum import Optimum

OPTIMUM_VALUES = ("optimal_criterion", "AUC", "AUC_ll", "AUC_ul")


@dataclass
class Line:
    """One method's result for one marker in one group of subjects: a row for each tied optimum.

    It keeps the counts at the optima only, so a table of many markers stays small.
    """

    labels: dict[str, Any]
    values: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    at: Counts | None = None
    rules: list[str] = field(default_factory=list)
    ci_PV: str | None = None  # which can differ between levels, with their prevalence

    @classmethod
    def of(
        cls, labels: dict[str, Any], optimum: Optimum, values: dict[str, Any], notes: list[str]
    ) -> "Line":
        """Take the optimal cutoffs, the criterion, the AUC and any p-value from an optimum."""
        auc, lower, upper = optimum.measures_acc.auc_interval
        best = np.nan if optimum.optimal_criterion is None else optimum.optimal_criterion
        found = best, auc, max(lower, 0.0), min(upper, 1.0)
        own = dict(zip(OPTIMUM_VALUES, found, strict=True)) | values
        if optimum.pvalue is not None:
            own["pvalue"] = optimum.pvalue
        at = optimum.optimal_cutoff.counts
        ci_PV = optimum.optimal_cutoff.control.ci_PV
        return cls(labels, own, notes, at if at.cutoffs.size else None, optimum.rules, ci_PV)


def frame_of(
    lines: Sequence[Line],
    value_names: Sequence[str],
    control: CutpointsControl,
    conf_level: float,
    own_prevalence: bool,
) -> pd.DataFrame:
    """Return the labels, the measures with their limits, the other values, the rule and a note.

    ``value_names`` get their columns, in this order, even where no marker could be analysed.
    """
    sizes = np.array([len(line.rules) or 1 for line in lines])
    line_of_row = np.arange(len(lines)).repeat(sizes)
    # The limits of all the optima are computed together, which is most of a table's speed.
    tables, parts = [], []
    alike: dict[tuple[str, str], dict[int, Counts]] = {}
    for number, line in enumerate(lines):
        if line.at is not None:
            alike.setdefault((line.at.design, line.ci_PV or control.ci_PV), {})[number] = line.at
    for (_, ci_PV), counts in alike.items():
        joined = _joined(list(counts.values()))
        tables.append(OptimalCutoff(joined, replace(control, ci_PV=ci_PV), conf_level))
        rows = np.flatnonzero(np.isin(line_of_row, list(counts)))
        parts.append(pd.DataFrame(tables[-1].frame_columns(), index=rows))
    cautions.warn_about_intervals(tables, control, own_prevalence)
    labels, values = (
        pd.DataFrame(records).take(line_of_row).reset_index(drop=True)
        for records in ([line.labels for line in lines], [line.values for line in lines])
    )
    names = dict.fromkeys([*value_names, *values.columns.drop("direction"), "direction"])
    values = values.reindex(columns=list(names))
    if not parts and "AUC" in names:
        none = np.empty(0)
        no_optimum = OptimalCutoff(Counts(none, none, none, 1, 1, 0.5, "<"), control, conf_level)
        parts = [no_optimum.to_frame()]
    measures = [pd.concat(parts).reindex(labels.index)] if parts else []
    return pd.concat([labels, *measures, values], axis=1).assign(
        rule=[rule for line in lines for rule in line.rules or [""]],
        note=np.array(["\n".join(line.notes) for line in lines], dtype=object)[line_of_row],
    )


def _joined(parts: Sequence[Counts]) -> Counts:
    """Join the counts of several samples, whose sizes and prevalences then vary by cutoff."""
    sizes = [part.cutoffs.size for part in parts]
    cutoffs, TP, FP = (
        np.concatenate([getattr(part, name) for part in parts]) for name in ("cutoffs", "TP", "FP")
    )
    totals: list[Any] = [
        np.repeat([getattr(part, name) for part in parts], sizes)
        for name in ("n_healthy", "n_diseased", "prevalence")
    ]
    squares = [part.squares for part in parts if part.squares is not None]
    n_healthy, n_diseased, prevalence = totals
    joined = _joined(squares) if squares else None
    return Counts(cutoffs, TP, FP, n_healthy, n_diseased, prevalence, "<", parts[0].design, joined)
