"""Text, CSV and JSON."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import asdict

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands.outcome import Outcome
from optimalcutpoints_py.core.version import VERSION

# Raised when a key is removed or changes its meaning; new keys leave it as it is.
JSON_FORMAT_VERSION = 1
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d+)?(e[+-]?\d+)?")


def as_text(outcome: Outcome) -> str:
    """Give the count of rows, the seed if there is one, and the summaries."""
    lines = [outcome.rows_sentence()]
    if outcome.seed:
        lines.append(outcome.seed.sentence)
    summaries = (section.summary.text.strip("\n") for section in outcome.sections)
    return "\n\n".join(["\n".join(lines), *summaries]) + "\n"


def as_csv(outcome: Outcome) -> str:
    """Give a row per cutoff, with the group sizes, at full precision."""
    samples, table = outcome.study.samples, outcome.table
    table = table.assign(
        n_healthy=[samples[level].healthy.size for level in table["level"]],
        n_diseased=[samples[level].diseased.size for level in table["level"]],
        n_dropped=outcome.study.n_dropped,
    )
    if outcome.seed:
        table["seed"] = outcome.seed.value
    table["level"] = table["level"].map(_inert)
    return table.to_csv(index=False, lineterminator="\n")


def _inert(name: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    return f"'{name}" if _FORMULA.match(name) and not _SIGNED_NUMBER.fullmatch(name) else name


def as_json(outcome: Outcome, program: str) -> str:
    """Give everything but the figures, in strict JSON."""
    data = outcome.data
    document = {
        "format": program,
        "format_version": JSON_FORMAT_VERSION,
        "version": VERSION,
        "data": {
            "source": data.source,
            "marker": data.marker,
            "status": data.status,
            "tags_healthy": data.healthy_names,
            "tags_diseased": outcome.diseased_tags,
            "categorical_cov": data.categorical_cov,
            "n_rows": len(data.table),
            "n_dropped": outcome.study.n_dropped,
        },
        "sample": outcome.sample(),
        "options": outcome.options,
        "seed": asdict(outcome.seed) if outcome.seed else None,
        "results": [],
        **{section.key: section.table for section in outcome.sections},
        "warnings": outcome.warnings,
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
