"""What the normality tests say about which method suits the data."""

import textwrap
from collections.abc import Sequence

from gsympoint_py.findings import Findings
from gsympoint_py.normality import LARGEST_TESTED, SMALLEST_TESTED, both_pass
from optimalcutpoints_py.core.r_format import format_matrix, format_number

PVALUE_COLUMNS = ("Group 0", "Group 1")
_LINE_WIDTH = 72


def advice(result: Findings, methods: Sequence[str]) -> str:
    """Word the verdict of the tests, and what follows for the methods that were asked for."""
    raw = result.pvalue_healthy, result.pvalue_diseased
    if both_pass(raw):
        finding = "The Shapiro-Wilk test is consistent with a normal marker in both groups."
    elif None in raw:
        finding = (
            f"The Shapiro-Wilk test takes {SMALLEST_TESTED} to {LARGEST_TESTED:,} subjects a "
            "group, so normality could not be confirmed."
        )
    else:
        finding = (
            "The Shapiro-Wilk test rejects a normal marker in at least one group"
            + {
                "yes": ", but not after a Box-Cox transformation.",
                "no": ", also after a Box-Cox transformation.",
                None: ", and a Box-Cox transformation needs positive values.",
            }[result.normality_transformed]
        )
    normal = both_pass(raw) or result.normality_transformed == "yes"
    if "auto" in methods:
        return f"{finding} The {result.method} method was therefore selected."
    if normal:
        return f"{finding} GPQ suits these data" + (" better than EL." if "EL" in methods else ".")
    if "GPQ" in methods:
        return f"{finding} The GPQ results may be unreliable: use EL for these data."
    return f"{finding} EL suits these data."


def pvalue_rows(result: Findings) -> dict[str, list[str]]:
    """Return the Shapiro-Wilk p-values of the healthy and the diseased, as printed."""
    rows = {"Original marker": (result.pvalue_healthy, result.pvalue_diseased)}
    if result.lambda_ is not None:
        rows["Box-Cox transformed marker"] = (
            result.pvalue_healthy_transformed,
            result.pvalue_diseased_transformed,
        )
    return {name: ["NA" if p is None else f"{p:.4f}" for p in row] for name, row in rows.items()}


def lambda_lines(result: Findings) -> list[str]:
    """Return the line that gives the Box-Cox power, if there is one."""
    if result.lambda_ is None:
        return []
    return [f"Box-Cox lambda estimate = {format_number(round(result.lambda_, 4))}"]


def normality_text(result: Findings, methods: Sequence[str]) -> str:
    """Return the advice, the Box-Cox power and the table of p-values."""
    rows = pvalue_rows(result)
    table = format_matrix(list(rows), PVALUE_COLUMNS, list(zip(*rows.values(), strict=True)))
    paragraph = textwrap.fill(advice(result, methods), _LINE_WIDTH, break_on_hyphens=False)
    return "\n\n".join([paragraph, *lambda_lines(result), f"Shapiro-Wilk test p-values\n{table}"])
