"""Numbers as the summaries show them."""

import math
from collections.abc import Iterable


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
