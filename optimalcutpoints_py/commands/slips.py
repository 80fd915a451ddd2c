"""Slips of data entry that would otherwise give a wrong result without an error."""

import re
from collections.abc import Mapping
from itertools import takewhile
from typing import Any

import numpy as np

from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.files.cells import loose
from optimalcutpoints_py.inputs.columns import Column, rows_listing

_NO_VALUE = re.compile(
    r"\?+|[-–—]+|#[a-z/0]+[!?]|n[./ ]?[adk]|nan|null|dk|unk|(system |user )?missing( .*)?"
    r"|(status |result )?unknown|refused|refusal|declined|undetermined|unavailable|inapplicable"
    r"|(don'?t|do not|does not|doesn'?t) know|no (answer|data|information|response|result|sample)"
    r"|not (known|measured|done|tested|assessed|recorded|reported|stated|available|applicable"
    r"|answered|asked|ascertained|determined|evaluated|evaluable|performed|collected|examined)"
    r"|lost to follow.?up|unbekannt|fehlend|keine angabe|inconnue?|manquante?|desconocid[oa]"
    r"|no sabe|no contesta|onbekend|sconosciuto|desconhecido|ignorado"
)
# 77, 888 and 999.9; 97 and 998; and the small negative codes of surveys.
_CODE = re.compile(r"-?(([5-9])\2+(\.\2+)?|9+[5-8]|99+\d)|-[1-9]")


def distinct(column: Column) -> list[Any]:
    """List a column's values in order of appearance, without the missing."""
    return list(column.dropna().unique())


def spelling(value: object) -> str:
    """Give a key under which Healthy, healthy and healthy. are one word."""
    return loose(level_name(value)).rstrip(".")


def refuse_lookalikes(status: Column, healthy: list[Any]) -> None:
    """Healthy beside healthy is a slip, unless they are the only two values, as A and a can be."""
    spellings = set(map(spelling, healthy))
    others = [value for value in distinct(status) if value not in healthy]
    alike = [value for value in others if spelling(value) in spellings]
    if 0 < len(alike) < len(others):
        rows = rows_listing(status, status.isin(alike).to_numpy())
        raise InputError(
            f"{quoted(status.name)} spells the healthy status in another way in {rows}, which "
            f"would count as diseased. Correct the file, or add --tag-healthy {quoted(alike[0])}."
        )


def warn_of_lookalikes(covariate: Column) -> None:
    """Point out levels that differ only in their spelling."""
    by_spelling: dict[str, list[Any]] = {}
    for value in distinct(covariate):
        by_spelling.setdefault(spelling(value), []).append(value)
    for alike in by_spelling.values():
        if len(alike) > 1:
            warn(
                f"{quoted(covariate.name)} has the separate levels {listing(alike)}. If they are "
                "one, use one spelling in the file.",
                DataWarning,
            )


def refuse_unknown_status(status: Column, healthy: list[Any], labels: Mapping[Any, str]) -> None:
    """Every status but the healthy one is diseased, and that must not include "?"."""
    others = [value for value in distinct(status) if value not in healthy]
    unknown = [value for value in others if _means_missing(labels.get(value, value))]
    if 0 < len(unknown) < len(others):
        rows = rows_listing(status, status.isin(unknown).to_numpy())
        names = [labels[value] for value in unknown if value in labels]
        typed = (level_name(value) if value in labels else quoted(value) for value in unknown)
        raise InputError(
            f"{quoted(status.name)} has {rows}, {f'labelled {listing(names)}, ' * bool(names)}"
            "which would count as diseased. Correct the file, or leave such rows out with "
            f"--na-values {' '.join(typed)}."
        )


def _means_missing(text: object) -> bool:
    """A label may start with its code, as "9. Unknown" does, and join several, as "DK/NA"."""
    words = re.sub(r"^[(\[]?-?\d+[)\].:= -]+(?=\D)", "", spelling(text)).replace("’", "'")
    parts = re.split(r" ?[/,;] ?| or ", words.strip("()[]<>*"))
    return bool(_NO_VALUE.fullmatch(words)) or all(map(_NO_VALUE.fullmatch, parts))


def warn_of_missing_codes(marker: Column, values: FloatArray, labels: Mapping[Any, str]) -> None:
    """Point out codes such as -99, or 998 and 999, and values that their labels give away."""
    levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    labelled = levels[np.isin(levels, [c for c in labels if not isinstance(c, str)])].tolist()
    codes = {code for code in labelled if _means_missing(labels[code])}
    # A scale labels all of its values or its two ends; a label far outside is a code in any tongue.
    unlabelled = levels[~np.isin(levels, labelled)]
    if unlabelled.size > 2:
        low, high = unlabelled[[0, -1]]
        codes.update(c for c in labelled if c > 2 * high - low or c < min(0, 2 * low - high))
        codes.update(c for c in labelled if c < 0 <= low or (c > high + 1 and _is_code(c)))
    is_left = ~np.isin(levels, list(codes))
    codes.update(_codes_at_the_ends(levels[is_left], counts[is_left]))
    if codes:
        names = [f"{c:g} is labelled {quoted(labels[c])}" for c in sorted(codes) if c in labels]
        sign = f"; {', '.join(names)}" if names else ", far from its other values"
        warn(
            f"{quoted(marker.name)} has {rows_listing(marker, np.isin(values, list(codes)))}"
            f"{sign}. If that means missing, pass --na-values "
            f"{' '.join(map(level_name, sorted(codes)))}.",
            DataWarning,
        )


def _is_code(value: float) -> bool:
    return bool(_CODE.fullmatch(level_name(value)))


def _codes_at_the_ends(levels: FloatArray, counts: AnyArray) -> list[float]:
    """Take off every value that looks like a code first, or one would hide the next."""
    n_low = len(list(takewhile(lambda value: value < 0 and _is_code(value), levels)))
    n_high = len(list(takewhile(lambda value: value > 0 and _is_code(value), levels[::-1])))
    rest = levels[n_low : levels.size - n_high]
    if not rest.size:
        return []
    codes: list[float] = []
    for side in (range(n_low)[::-1], range(levels.size - n_high, levels.size)):
        ends = rest[[0, -1]]
        for step, position in enumerate(side):  # outwards
            if _stands_apart(levels[position], counts[side[step:]].sum(), *ends):
                codes += levels[side[step:]].tolist()
                break
            ends = np.array([min(ends[0], levels[position]), max(ends[1], levels[position])])
    return codes


def _stands_apart(code: float, n_rows: int, low: float, high: float) -> bool:
    """A value that recurs is less likely to be an outlier, and so need not lie as far out."""
    if code < 0 <= low:
        return code <= -7 or (n_rows > 1 and low - code > 2)
    gap = max(code - high, low - code)
    is_far = abs(code) > 3 * max(abs(low), abs(high))
    return abs(code) >= 9 and (is_far or (n_rows > 1 and gap > (high - low) / 2 > 0 and gap > 5))
