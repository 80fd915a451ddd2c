"""Text, CSV and JSON."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands.outcome import Outcome
from optimalcutpoints_py.commands.parser import without_python
from optimalcutpoints_py.commands.subjects import describe_groups, diseased_tags, rows_sentences
from optimalcutpoints_py.core.version import VERSION
from optimalcutpoints_py.study.export import inert

# Raised when a key is removed or changes its meaning; new keys leave it as it is.
JSON_FORMAT_VERSION = 1


def as_text(outcome: Outcome) -> str:
    """Give the count of rows, the seed if there is one, and the summaries."""
    lines = rows_sentences(outcome.data, outcome.studies)
    if outcome.seed:
        lines.append(outcome.seed.sentence)
    summaries = (without_python(section.text).strip("\n") for section in outcome.sections)
    return "\n\n".join(filter(None, ["\n".join(lines), *summaries])) + "\n"


def as_csv(outcome: Outcome) -> str:
    """Give a row per cutoff, with the group sizes, at full precision."""
    table = outcome.table.copy()
    if outcome.seed:
        table["seed"] = outcome.seed.value
    table = _in_order(table, [*outcome.last_columns, "marker"])
    for name in table.columns:
        if not pd.api.types.is_numeric_dtype(table[name]):
            table[name] = table[name].astype(object).map(_inert)
    return table.rename(columns=_inert).to_csv(index=False, lineterminator="\n")


def _in_order(table: pd.DataFrame, last: Sequence[str]) -> pd.DataFrame:
    """Programs read these files by position too, so a column that is added goes to the end."""
    return table[[*(c for c in table if c not in last), *(c for c in last if c in table)]]


def _inert(cell: Any) -> Any:
    return inert(cell) if isinstance(cell, str) else cell


def as_json(outcome: Outcome, program: str) -> str:
    """Give everything but the figures, in strict JSON."""
    data, studies = outcome.data, outcome.studies
    is_alone = len(data.markers) == 1
    tables = {one.key: _in_order(one.table, outcome.last_columns) for one in outcome.sections}
    where_used = {
        "markers": None if is_alone else data.markers,
        **data.weighting,
        "covariates": data.covariates,
        "time": data.time,
        "tags_competing": data.names_of("tag_competing"),
    }
    document = {
        "format": program,
        "format_version": JSON_FORMAT_VERSION,
        "version": VERSION,
        "data": {
            "source": data.source,
            "marker": data.marker if is_alone else None,
            "status": data.status,
            "tags_healthy": data.names_of("tag_healthy"),
            "tags_diseased": diseased_tags(data, studies),
            "categorical_cov": data.categorical_cov,
            "n_rows": len(data.table),
            "n_dropped": studies[data.marker].n_dropped if is_alone and studies else None,
            **{name: value for name, value in where_used.items() if value},
        },
        "sample": describe_groups(data, studies),
        "options": outcome.options,
        "seed": asdict(outcome.seed) if outcome.seed else None,
        "results": [],
        **tables,
        "warnings": outcome.warnings,
        **outcome.details,
    }
    return json.dumps(_plain(document), indent=2, allow_nan=False, ensure_ascii=False) + "\n"


def _plain(value: object) -> object:
    """JSON has no NaN and no infinity: the first becomes null, the second a string."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return None if value is pd.NA else value
