"""The text of a fit in R's layout, what we add beneath it, and its HTML view."""

from collections.abc import Iterator
from typing import TypeAlias

import pandas as pd

from optimalcutpoints_py.core.by_method import StudyFit
from optimalcutpoints_py.core.display import html_report
from optimalcutpoints_py.core.r_format import format_interval, format_matrix, format_number
from optimalcutpoints_py.cutpoints.measures import ERRORS, MEASURES, MeasuresAcc
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.cutpoints.pvalues import written

Fit: TypeAlias = StudyFit[Optimum]
_RULE = "*" * 49
_HTML_TIES = 20


def _measures(fit: Fit, level: str) -> MeasuresAcc:
    return fit[fit.methods[0]][level].measures_acc


def _auc_line(fit: Fit, level: str) -> str:
    return f"Area under the ROC curve (AUC):  {format_interval(*_measures(fit, level).AUC)} "


def _fixed(cutoff: float, digits: int) -> str:
    text = f"{cutoff:.{digits}f}"
    return text.replace("inf", "Inf")


def _design_notes(fit: Fit) -> list[str]:
    if fit.study.design != "weighted":
        return []
    return [f"Estimates are weighted by {fit.study.weights_name}; FP and FN are sums of weights."]


def _beneath(fit: Fit) -> list[str]:
    """Return the lines that follow R's text."""
    lines = []
    for level in fit.levels:
        place = f", {level}" if fit.study.covariate_name else ""
        for method in fit:
            lines.append(f"{method}{place}: {fit[method][level].conclusion()}")
    return lines + _design_notes(fit)


def _pvalue_notes(fit: Fit) -> list[str]:
    """Tell the reader which of two p-values to believe."""
    optima = fit["MinPvalue"].values() if "MinPvalue" in fit else ()
    if all(one.pvalue in (None, one.optimal_criterion) for one in optima):
        return []
    return [
        "Report the adjusted p-value: MinPvalue's criterion is R's, which overstates significance."
    ]


def print_text(fit: Fit, call: str, digits: int) -> str:
    """Lay out the cutoffs of every method, level by level."""
    lines = ["", "Call:", call]
    for level in fit.levels:
        optima = [fit[method][level].optimal_cutoff for method in fit]
        columns = [
            one.labels or [_fixed(cutoff, digits) for cutoff in one.cutoff] for one in optima
        ]
        rows = max(1, *map(len, columns))
        columns = [column + ["-"] * (rows - len(column)) for column in columns]
        heading = f"Optimal cutoffs - {level}: " if fit.levels_cat else "Optimal cutoffs:"
        table = format_matrix([str(row + 1) for row in range(rows)], fit.methods, columns)
        lines += ["", heading, table, "", _auc_line(fit, level)]
    return "\n".join([*lines, "", *_beneath(fit)])


def summary_text(fit: Fit, call: str) -> str:
    """Lay out the measures at every optimal cutoff, level by level."""
    lines = ["", "Call:", call]
    for level in fit.levels:
        if fit.levels_cat:
            lines += ["", _RULE, level, _RULE]
        lines += ["", _auc_line(fit, level), ""]
        for method in fit:
            optimum = fit[method][level]
            count = optimum.optimal_cutoff.cutoff.size
            lines += [f"CRITERION: {method}", f"Number of optimal cutoffs: {count}", ""]
            for table in optimum.optimal_cutoff.r_tables(optimum.optimal_criterion):
                lines += [table, ""]
    return "\n".join([*lines, *_beneath(fit), *_pvalue_notes(fit), ""])


def _html_rows(method: str, optimum: Optimum) -> Iterator[dict[str, str]]:
    table, writer = optimum.optimal_cutoff.to_frame(), optimum.measures_acc.writer
    if table.empty:
        yield {"method": method, "positive if": "none qualifies"}
    shown = table.head(_HTML_TIES).to_dict("records")
    for cutoff, values in zip(optimum.optimal_cutoff.cutoff, shown, strict=False):
        row = {"method": method, "positive if": writer.condition(cutoff)}
        for measure in MEASURES:
            keys = [key for key in (measure, f"{measure}_ll", f"{measure}_ul") if key in values]
            estimate, *limits = (_fixed(values[key], 3).replace("nan", "NaN") for key in keys)
            row[measure.replace("_", ".")] = estimate + f" ({', '.join(limits)})" * bool(limits)
        for errors in ERRORS:
            total = values[errors]
            row[errors] = str(total) if isinstance(total, int) else format_number(total, 4)
        if optimum.optimal_criterion is not None:
            row["criterion"] = format_number(optimum.optimal_criterion, 4)
        if optimum.pvalue is not None:
            row["adjusted p-value"] = written(optimum.pvalue)
        yield row
    if len(table) > _HTML_TIES:
        yield {"method": method, "positive if": f"and {len(table) - _HTML_TIES:,} more ties"}


def html(fit: Fit, conf_level: float) -> str:
    """Render a table per level, with a row per optimal cutoff."""
    blocks: list[str | pd.DataFrame] = [
        f"Intervals have {format_number(100 * conf_level, 15)}% confidence.",
        *_design_notes(fit),
    ]
    for level, sample in fit.study.samples.items():
        where = f"{fit.study.covariate_name} = {level}: " if fit.study.covariate_name else ""
        measures = _measures(fit, level)
        subjects = sample.healthy.size, sample.diseased.size
        sizes = "{:,} healthy, {:,} diseased".format(
            *(measures.n if fit.study.design == "sample" else subjects)
        )
        rows = [row for method in fit for row in _html_rows(method, fit[method][level])]
        blocks += [f"{where}{sizes}; AUC {format_interval(*measures.AUC)}", pd.DataFrame(rows)]
    return html_report(f"Optimal cutoffs of {fit.study.marker_name}", blocks + _pvalue_notes(fit))
