"""Numbers and rules as the summaries show them."""

import math
from collections.abc import Iterable
from functools import partial

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.core.precision import rounded
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.samples import Study


def writer_of(study: Study, counts: Counts) -> RuleWriter:
    """Return a writer of one level's rules that a result can keep without keeping the study."""
    at_precision = partial(rounded, precision=study.precision)
    return RuleWriter(
        study.marker_name, counts.direction, counts.cutoffs, study.marker_labels, at_precision
    )


def percent(share: float) -> str:
    """Write 0.95 as ``95%``."""
    return f"{100 * share:g}%"


def short(values: Iterable[float], decimals: int = 3) -> list[str]:
    """Write measures to a fixed number of decimals, with a dash where one is undefined."""
    return [
        "-" if math.isnan(value) else f"{round(value, decimals) + 0.0:.{decimals}f}"
        for value in values
    ]


def span(lower: Iterable[float], upper: Iterable[float], decimals: int = 3) -> list[str]:
    """Write intervals as ``(0.584, 0.778)``."""
    pairs = zip(short(lower, decimals), short(upper, decimals), strict=True)
    return ["-" if low == high == "-" else f"({low}, {high})" for low, high in pairs]
