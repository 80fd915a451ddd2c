"""Numbers and tables laid out as R's console prints them."""

import math
from collections.abc import Iterable, Iterator, Sequence

CONSOLE_WIDTH = 80


def _special(value: float | None) -> str | None:
    if value is None:
        return "NA"
    if math.isfinite(value):
        return None
    return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"


def _needs(value: float, digits: int) -> tuple[int, int]:
    """Return the decimal exponent, and how many of ``digits`` digits are not trailing zeros."""
    mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    return int(exponent), max(1, len(mantissa.replace(".", "").rstrip("0")))


def format_numbers(values: Iterable[float | None], digits: int = 7) -> list[str]:
    """Format a column as R's ``format``: one notation, and enough decimals for every value.

    Fixed notation wins unless it is wider than scientific. None stands for R's NA.

    >>> format_numbers([46, 2 / 3, float("nan")])
    ['46.0000000', ' 0.6666667', '       NaN']
    """
    numbers = [None if value is None else float(value) + 0.0 for value in values]
    finite = [value for value in numbers if value is not None and math.isfinite(value)]
    needs = [_needs(value, digits) for value in finite] or [(0, 1)]
    decimals = max(0, *(used - exponent - 1 for exponent, used in needs))
    fixed = f".{decimals}f"
    scientific = f".{max(used for _, used in needs) - 1}e"

    def width(notation: str) -> int:
        return max((len(format(value, notation)) for value in finite), default=0)

    notation = fixed if width(fixed) <= width(scientific) else scientific
    cells = [_special(value) or format(value, notation) for value in numbers]
    widest = max(map(len, cells), default=0)
    return [cell.rjust(widest) for cell in cells]


def format_number(value: float | None, digits: int = 7) -> str:
    """Format one number as R's ``cat`` does; ``digits=15`` gives ``as.character``."""
    if value is None or not math.isfinite(value):
        return format_numbers([value])[0]
    value = float(value) + 0.0
    exponent, used = _needs(value, digits)
    return min(f"{value:.{max(0, used - exponent - 1)}f}", f"{value:.{used - 1}e}", key=len)


def round_as_r(value: float, decimals: int) -> float:
    """Round as R 4 does: to the nearer of the two candidate doubles, and to even on a tie."""
    if not math.isfinite(value):
        return value
    scale = 10.0**decimals
    units = math.floor(abs(value) * scale)
    down, up = units / scale, math.ceil(abs(value) * scale) / scale
    below, above = abs(value) - down, up - abs(value)
    return math.copysign(down if (below, units % 2) < (above, 1) else up, value)


def format_interval(estimate: float, lower: float, upper: float) -> str:
    """Write ``0.818 (0.684, 0.952)``, each number rounded to three decimals as R does."""
    texts = [format_number(round_as_r(value, 3), 15) for value in (estimate, lower, upper)]
    return "{} ({}, {})".format(*texts)


def format_matrix(
    row_names: Sequence[str], headers: Sequence[str], columns: Sequence[Sequence[str]]
) -> str:
    """Lay out right-aligned columns of text, wrapping whole columns at the console's width."""
    margin = max(map(len, row_names), default=0)
    padded = []
    for header, cells in zip(headers, columns, strict=True):
        width = max(len(cell) for cell in (header, *cells))
        padded.append([cell.rjust(width) for cell in (header, *cells)])
    return "\n".join(
        " ".join([name.ljust(margin), *(column[row] for column in block)])
        for block in _blocks(padded, margin)
        for row, name in enumerate(["", *row_names])
    )


def _blocks(columns: list[list[str]], margin: int) -> Iterator[list[list[str]]]:
    block: list[list[str]] = []
    used = margin
    for column in columns:
        width = len(column[0]) + 1
        if block and used + width >= CONSOLE_WIDTH:
            yield block
            block, used = [], margin
        block.append(column)
        used += width
    yield block
