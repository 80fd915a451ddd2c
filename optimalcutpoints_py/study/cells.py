"""A table's numbers as a journal prints them."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.study.analysis import Analysis

MEASURE_NAMES = {
    "Se": "Sensitivity",
    "Sp": "Specificity",
    "PPV": "PPV",
    "NPV": "NPV",
    "DLR_Positive": "LR+",
    "DLR_Negative": "LR−",
}
_NOTHING = "–"
_SENTENCE_END = re.compile(r"(?<=[\w)'%]\.) (?=[A-Z'])")
Row = Mapping[Any, Any]


def formatted(
    frame: pd.DataFrame,
    writers: Mapping[str, RuleWriter],
    analysis: Analysis,
    digits: int,
    measures: Sequence[str],
) -> pd.DataFrame:
    """Return a cell of text for each estimate and its interval."""
    interval = f"({100 * analysis.conf_level:g}% CI)"
    rows = frame.to_dict("records")
    table: list[tuple[str, list[str]]] = [("Marker", list(frame["marker"]))]

    def add_estimates(title: str, name: str, limits: str | None = None) -> None:
        if name in frame:
            ends = [f"{limits or name}_{end}" for end in ("ll", "ul")]
            cells = [
                _estimate(digits, *(row.get(c, math.nan) for c in (name, *ends))) for row in rows
            ]
            table.append((f"{title} {interval}" if ends[0] in frame else title, cells))

    if "horizon" in frame:
        table.append(("Horizon", [_time(row["horizon"]) for row in rows]))
    if frame["method"].nunique() > 1:
        table.append(("Method", list(frame["method"])))
    if analysis.covariate_name is not None:
        table.append((analysis.covariate_name, list(frame["level"])))
    if "events_positive" in frame:
        for row in rows:
            row["n_events"] = row["events_positive"] + row["events_negative"]
    for title, name in (("n", "n"), ("Diseased", "n_diseased"), ("Events", "n_events")):
        if name in rows[0]:
            table.append((title, [_count(row[name]) for row in rows]))
    add_estimates("AUC", "AUC")
    conditions = [_condition(row, writers.get(row["marker"])) for row in rows]
    table.append((f"Positive if {interval}" if "cutoff_ll" in frame else "Positive if", conditions))
    for name in measures:
        add_estimates(MEASURE_NAMES[name], name)
    for name in ("Se", "Sp"):
        title = f"Validated {MEASURE_NAMES[name].lower()}"
        add_estimates(title, f"{name}_out_of_bag", f"{name}_bootstrap")
    add_estimates("Hazard ratio as found", "hazard_ratio")
    add_estimates("Corrected hazard ratio", "corrected_hazard_ratio")
    if "pvalue" in frame:
        table.append(("Adjusted p", [_pvalue(row["pvalue"]) for row in rows]))
    if any(frame["note"]):
        table.append(("Note", [_causes(row["note"]) for row in rows]))
    titles, columns = zip(*table, strict=True)
    return pd.DataFrame(list(zip(*columns, strict=True)), columns=list(titles))


def _number(value: float, digits: int) -> str:
    if not math.isfinite(value):
        return _NOTHING if math.isnan(value) else "∞" if value > 0 else "−∞"
    return f"{round(value, digits) + 0.0:.{digits}f}"


def _estimate(digits: int, value: float, lower: float, upper: float) -> str:
    """Leave out an interval that is undefined or has no width, as such limits mean nothing."""
    text = _number(value, digits)
    if math.isnan(value) or not lower < upper:
        return text
    return f"{text} ({_number(lower, digits)} to {_number(upper, digits)})"


def _count(value: float) -> str:
    return _NOTHING if math.isnan(value) else f"{int(value):,}"


def _time(horizon: Any) -> str:
    is_duration = isinstance(horizon, pd.Timedelta)
    return f"{horizon / pd.Timedelta(days=1):.10g} days" if is_duration else f"{horizon:.10g}"


def _pvalue(value: float) -> str:
    if math.isnan(value):
        return _NOTHING
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def _condition(row: Row, writer: RuleWriter | None) -> str:
    if writer is None or not row["rule"]:
        return _NOTHING
    text = writer.condition(row["cutoff"], 4).removeprefix(f"{writer.marker_name} ")
    text = re.sub("^<=", "≤", re.sub("^>=", "≥", text))
    lower, upper = row.get("cutoff_ll", math.nan), row.get("cutoff_ul", math.nan)
    if not lower < upper:
        return text
    limits = (
        writer.cutoff(end, 4) if writer.labels or math.isfinite(end) else _number(end, 0)
        for end in (lower, upper)
    )
    return f"{text} ({' to '.join(limits)})"


def _causes(note: str) -> str:
    """Keep what each warning found, and leave its advice on arguments to the frame."""
    return " ".join(_SENTENCE_END.split(each)[0] for each in note.splitlines())
