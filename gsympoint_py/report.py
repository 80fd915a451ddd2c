"""A fit as text, laid out as R prints it, and as HTML."""

import textwrap
from collections.abc import Mapping
from functools import partial

import pandas as pd

from gsympoint_py.advice import PVALUE_COLUMNS, advice, lambda_lines, normality_text, pvalue_rows
from gsympoint_py.findings import MEASURES, Findings
from gsympoint_py.predictive import PREDICTIVE_MEASURES
from optimalcutpoints_py.core.display import Summary, html_report
from optimalcutpoints_py.core.r_format import (
    CONSOLE_WIDTH,
    format_matrix,
    format_number,
    format_numbers,
    round_as_r,
)

#: The results by level, and then by the method asked for.
ByLevel = Mapping[str, Mapping[str, Findings]]

_TITLE = "Optimal cutoff: Generalized Symmetry point"
_RULE = "*" * 49


def brief_text(call: str, levels: ByLevel, digits: int) -> str:
    """Return the call, and each level's cutoffs, AUC and rules."""
    parts = [_call_text(call)]
    for level, results in levels.items():
        heading = "Optimal cutoffs:" if len(levels) == 1 else f"Optimal cutoffs - {level}:"
        cutoffs = [[_short(r.optimal_result.table[0, 0], digits)] for r in results.values()]
        parts.append(f"{heading}\n{format_matrix([''], list(results), cutoffs)}")
        parts += [_auc_line(next(iter(results.values()))), *_rules(results)]
    return "\n\n".join(parts)


def fit_summary(call: str, levels: ByLevel, covariate_name: str | None) -> Summary:
    """Report every level and method."""
    text = [_banner(_TITLE.upper()), _call_text(call)]
    for level, results in levels.items():
        heading = "" if len(levels) == 1 else f"{_banner(level)}\n"
        text.append(heading + _level_text(results))
    return Summary("\n\n".join(text), partial(_fit_html, call, levels, covariate_name))


def result_summary(result: Findings) -> Summary:
    """Report one method at one level."""
    results = {result.method: result}
    return Summary(_level_text(results), partial(html_report, _TITLE, _level_blocks(results)))


def _fit_html(call: str, levels: ByLevel, covariate_name: str | None) -> str:
    blocks: list[str | pd.DataFrame] = [call]
    for level, results in levels.items():
        if len(levels) > 1:
            blocks.append(f"{covariate_name}: {level}")
        blocks += _level_blocks(results)
    return html_report(_TITLE, blocks)


def _level_text(results: Mapping[str, Findings]) -> str:
    first = next(iter(results.values()))
    parts = [normality_text(first, list(results)), _auc_line(first)]
    for method, result in results.items():
        columns = [format_numbers(column) for column in result.optimal_result.table.T]
        parts += [_method_line(method, result), format_matrix(MEASURES, _headers(result), columns)]
    for result in results.values():
        if result.pop_prev is not None:
            columns = [format_numbers(c) for c in result.optimal_result._predictive_table().T]
            table = format_matrix(PREDICTIVE_MEASURES, _headers(result), columns)
            parts.append(f"{_predictive_line(result)}\n{table}")
    return "\n\n".join([*parts, *_rules(results)])


def _rules(results: Mapping[str, Findings]) -> list[str]:
    """Return a paragraph that states each rule; none for results that were stored without."""
    lines = [f"{result.method}: {result.rule}" for result in results.values() if result.rule]
    return ["\n".join(lines)] if lines else []


def _predictive_line(result: Findings) -> str:
    return f"{result.method}, at a prevalence of {result.pop_prev:.7g}:"


def _level_blocks(results: Mapping[str, Findings]) -> list[str | pd.DataFrame]:
    first = next(iter(results.values()))
    pvalues = pd.DataFrame.from_dict(pvalue_rows(first), "index", columns=list(PVALUE_COLUMNS))
    blocks: list[str | pd.DataFrame] = [advice(first, list(results)), *lambda_lines(first)]
    blocks += [pvalues.rename_axis(columns="Shapiro-Wilk p-values"), _auc_line(first)]
    for method, result in results.items():
        table = pd.DataFrame(result.optimal_result.table, list(MEASURES), _headers(result))
        blocks += [_method_line(method, result), table, *_rules({method: result})]
        if result.pop_prev is not None:
            values = result.optimal_result._predictive_table()
            table = pd.DataFrame(values, list(PREDICTIVE_MEASURES), _headers(result))
            blocks += [_predictive_line(result), table]
    return blocks


def _headers(result: Findings) -> list[str]:
    percent = format_number(100 * result.confidence_level, 12)
    return ["Estimate", f"{percent}% CI lower limit", f"{percent}% CI upper limit"]


def _method_line(method: str, result: Findings) -> str:
    rule = " (values at or below the cutoff are positive)" if result.direction == ">" else ""
    return f"METHOD: {method}{rule}"


def _auc_line(result: Findings) -> str:
    return f"Area under the ROC curve (AUC):  {format_number(round_as_r(result.AUC, 3))}"


def _short(cutoff: float, digits: int) -> str:
    """Fixed decimals, as in R, unless they would hide the cutoff or bury it in digits."""
    return f"{cutoff:.{digits}f}" if 0.01 <= abs(cutoff) < 1e12 else f"{cutoff:.{digits}g}"


def _banner(title: str) -> str:
    return f"{_RULE}\n{title}\n{_RULE}"


def _call_text(call: str) -> str:
    lines = textwrap.fill(call, CONSOLE_WIDTH, subsequent_indent="    ", break_long_words=False)
    return f"Call:\n{lines}"
