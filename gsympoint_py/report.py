"""A fit as text, laid out as R prints it, and as HTML."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from gsympoint_py.advice import PVALUE_COLUMNS, advice, lambda_lines, normality_text, pvalue_rows
from optimalcutpoints_py.core.display import Summary, html_report
from optimalcutpoints_py.core.r_format import (
    CONSOLE_WIDTH,
    format_matrix,
    format_number,
    format_numbers,
    round_as_r,
)

if TYPE_CHECKING:
    from gsympoint_py.result import GsymFit, GsymResult

MEASURES = ("cutoff", "Specificity", "Sensitivity")
_TITLE = "Optimal cutoff: Generalized Symmetry point"
_RULE = "*" * 49


def brief_text(fit: GsymFit, digits: int) -> str:
    """Return the call, and each level's cutoffs and AUC."""
    parts = [_call_text(fit)]
    for level, results in fit._by_level().items():
        heading = "Optimal cutoffs:" if fit.levels_cat is None else f"Optimal cutoffs - {level}:"
        cutoffs = [[_short(r.optimal_result.table[0, 0], digits)] for r in results.values()]
        parts.append(f"{heading}\n{format_matrix([''], list(results), cutoffs)}")
        parts.append(_auc_line(next(iter(results.values()))))
    return "\n\n".join(parts)


def fit_summary(fit: GsymFit) -> Summary:
    """Report every level and method."""
    text = [_banner(_TITLE.upper()), _call_text(fit)]
    for level, results in fit._by_level().items():
        heading = "" if fit.levels_cat is None else f"{_banner(level)}\n"
        text.append(heading + _level_text(results))
    return Summary("\n\n".join(text), partial(_fit_html, fit))


def result_summary(result: GsymResult) -> Summary:
    """Report one method at one level."""
    results = {result.method: result}
    return Summary(_level_text(results), partial(html_report, _TITLE, _level_blocks(results)))


def _fit_html(fit: GsymFit) -> str:
    blocks: list[str | pd.DataFrame] = [fit.call]
    for level, results in fit._by_level().items():
        if fit.levels_cat is not None:
            blocks.append(f"{fit.study.covariate_name}: {level}")
        blocks += _level_blocks(results)
    return html_report(_TITLE, blocks)


def _level_text(results: Mapping[str, GsymResult]) -> str:
    first = next(iter(results.values()))
    parts = [normality_text(first, list(results)), _auc_line(first)]
    for method, result in results.items():
        columns = [format_numbers(column) for column in result.optimal_result.table.T]
        parts += [_method_line(method, result), format_matrix(MEASURES, _headers(result), columns)]
    return "\n\n".join(parts)


def _level_blocks(results: Mapping[str, GsymResult]) -> list[str | pd.DataFrame]:
    first = next(iter(results.values()))
    pvalues = pd.DataFrame.from_dict(pvalue_rows(first), "index", columns=list(PVALUE_COLUMNS))
    blocks: list[str | pd.DataFrame] = [advice(first, list(results)), *lambda_lines(first)]
    blocks += [pvalues.rename_axis(columns="Shapiro-Wilk p-values"), _auc_line(first)]
    for method, result in results.items():
        table = pd.DataFrame(result.optimal_result.table, list(MEASURES), _headers(result))
        blocks += [_method_line(method, result), table]
    return blocks


def _headers(result: GsymResult) -> list[str]:
    percent = format_number(100 * result.confidence_level, 12)
    return ["Estimate", f"{percent}% CI lower limit", f"{percent}% CI upper limit"]


def _method_line(method: str, result: GsymResult) -> str:
    rule = " (values at or below the cutoff are positive)" if result.direction == ">" else ""
    return f"METHOD: {method}{rule}"


def _auc_line(result: GsymResult) -> str:
    return f"Area under the ROC curve (AUC):  {format_number(round_as_r(result.AUC, 3))}"


def _short(cutoff: float, digits: int) -> str:
    """Fixed decimals, as in R, unless they would hide the cutoff or bury it in digits."""
    return f"{cutoff:.{digits}f}" if 0.01 <= abs(cutoff) < 1e12 else f"{cutoff:.{digits}g}"


def _banner(title: str) -> str:
    return f"{_RULE}\n{title}\n{_RULE}"


def _call_text(fit: GsymFit) -> str:
    lines = textwrap.fill(fit.call, CONSOLE_WIDTH, subsequent_indent="    ", break_long_words=False)
    return f"Call:\n{lines}"
