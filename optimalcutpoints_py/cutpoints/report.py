"""The text of a fit in R's layout, and its HTML view."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from optimalcutpoints_py.core.display import html_report
from optimalcutpoints_py.core.r_format import (
    format_interval,
    format_matrix,
    format_number,
    format_numbers,
)
from optimalcutpoints_py.cutpoints.measures import ERRORS, MEASURES
from optimalcutpoints_py.cutpoints.optimum import Optimum

if TYPE_CHECKING:
    from optimalcutpoints_py.cutpoints.result import CutpointsFit

_RULE = "*" * 49
_HTML_TIES = 20


def _auc_text(fit: CutpointsFit, level: str) -> str:
    return format_interval(*fit[fit.methods[0]][level].measures_acc.AUC)


def _auc_line(fit: CutpointsFit, level: str) -> str:
    return f"Area under the ROC curve (AUC):  {_auc_text(fit, level)} "


def _fixed(cutoff: float, digits: int) -> str:
    text = f"{cutoff:.{digits}f}"
    return text.replace("inf", "Inf")


def print_text(fit: CutpointsFit, digits: int) -> str:
    """Lay out the cutoffs of every method, level by level."""
    lines = ["", "Call:", fit.call]
    for level in fit.levels:
        cutoffs = [fit[method][level].optimal_cutoff.cutoff for method in fit]
        rows = max(1, *map(len, cutoffs))
        columns = [
            [_fixed(cutoff, digits) for cutoff in column] + ["-"] * (rows - len(column))
            for column in cutoffs
        ]
        heading = f"Optimal cutoffs - {level}: " if fit.levels_cat else "Optimal cutoffs:"
        table = format_matrix([str(row + 1) for row in range(rows)], fit.methods, columns)
        lines += ["", heading, table, "", _auc_line(fit, level)]
    return "\n".join(lines)


def _tables(optimum: Optimum, headers: list[str]) -> Iterator[str]:
    """Yield a table for each tied cutoff."""
    optimal = optimum.optimal_cutoff
    columns = {measure: list(optimal.columns(measure).values()) for measure in MEASURES}
    blank: list[float | None] = [None] * (len(headers) - 1)
    for tie, cutoff in enumerate(optimal.cutoff):
        rows = {"cutoff": [cutoff, *blank]}
        for measure, parts in columns.items():
            rows[measure.replace("_", ".")] = [part[tie] for part in parts]
        for errors in ERRORS:
            rows[errors] = [getattr(optimal.counts, errors)[tie], *blank]
        if optimum.optimal_criterion is not None:
            rows["Optimal criterion"] = [optimum.optimal_criterion, *blank]
        cells = [
            ["-" if cell.strip() == "NA" else cell for cell in format_numbers(column)]
            for column in zip(*rows.values(), strict=True)
        ]
        yield format_matrix(list(rows), headers, cells)


def _percent(fit: CutpointsFit) -> str:
    return f"{format_number(100 * fit.conf_level, 15)}%"


def summary_text(fit: CutpointsFit) -> str:
    """Lay out the measures at every optimal cutoff, level by level."""
    headers = ["Estimate"]
    if fit.ci_fit:
        headers += [f"{_percent(fit)} CI {side} limit" for side in ("lower", "upper")]
    lines = ["", "Call:", fit.call]
    for level in fit.levels:
        if fit.levels_cat:
            lines += ["", _RULE, level, _RULE]
        lines += ["", _auc_line(fit, level), ""]
        for method in fit:
            optimum = fit[method][level]
            count = optimum.optimal_cutoff.cutoff.size
            lines += [f"CRITERION: {method}", f"Number of optimal cutoffs: {count}", ""]
            for table in _tables(optimum, headers):
                lines += [table, ""]
    return "\n".join(lines)


def _html_rows(method: str, optimum: Optimum) -> Iterator[dict[str, str]]:
    table = optimum.optimal_cutoff.to_frame()
    if table.empty:
        yield {"method": method, "cutoff": "none qualifies"}
    for values in table.head(_HTML_TIES).to_dict("records"):
        row = {"method": method, "cutoff": format_number(values["cutoff"])}
        for measure in MEASURES:
            keys = [key for key in (measure, f"{measure}_ll", f"{measure}_ul") if key in values]
            estimate, *limits = (_fixed(values[key], 3).replace("nan", "NaN") for key in keys)
            row[measure.replace("_", ".")] = estimate + f" ({', '.join(limits)})" * bool(limits)
        row |= {errors: str(values[errors]) for errors in ERRORS}
        if optimum.optimal_criterion is not None:
            row["criterion"] = format_number(optimum.optimal_criterion, 4)
        yield row
    if len(table) > _HTML_TIES:
        yield {"method": method, "cutoff": f"and {len(table) - _HTML_TIES:,} more ties"}


def html(fit: CutpointsFit) -> str:
    """Render a table per level, with a row per optimal cutoff."""
    side = "above" if fit.direction == "<" else "below"
    blocks: list[str | pd.DataFrame] = [
        f"A value at or {side} the cutoff is positive. Intervals have {_percent(fit)} confidence."
    ]
    for level, sample in fit.study.samples.items():
        where = f"{fit.study.covariate_name} = {level}: " if fit.study.covariate_name else ""
        sizes = f"{sample.healthy.size:,} healthy, {sample.diseased.size:,} diseased"
        rows = [row for method in fit for row in _html_rows(method, fit[method][level])]
        blocks += [f"{where}{sizes}; AUC {_auc_text(fit, level)}", pd.DataFrame(rows)]
    return html_report(f"Optimal cutoffs of {fit.study.marker_name}", blocks)
