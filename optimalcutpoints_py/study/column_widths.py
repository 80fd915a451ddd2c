"""How wide a table's columns must be, so that no word or number breaks across lines."""

import re
from typing import TypeAlias

import numpy as np

from optimalcutpoints_py.core.types import FloatArray

Rows: TypeAlias = list[list[str]]  # the heads come first
_LONGEST_LINE = 40  # characters, beyond which a cell wraps
_TYPE_SIZES = (9.0, 8.5, 8.0, 7.5, 7.0, 6.5, 6.0)  # points
_SMALLEST_FOR_ONE_LINE = 8.0
_CELL_MARGINS = 11.0  # points, on both sides together
_NARROW, _ORDINARY = " .,:;()'-fijlt", "0123456789abcdeghknopqrsuvxyz_"
_WORD_OR_INTERVAL = re.compile(r"\(\S+ to \S+\)|\S+")


def sheet_widths(rows: Rows) -> list[int]:
    """Return each column's width in characters. A head may wrap between its words."""
    return [
        min(max(*map(len, head.split()), *map(len, cells), 1), _LONGEST_LINE) + 2
        for head, *cells in zip(*rows, strict=True)
    ]


def wrapped_widths(rows: Rows) -> list[int]:
    """Return widths in characters at which a cell with an interval takes two lines."""
    widths = []
    for column in zip(*rows, strict=True):
        longest_word = max(len(word) for cell in column for word in cell.split())
        half = min(max(map(len, column[1:])), _LONGEST_LINE) // 2 + 1
        widths.append(max(longest_word, half))
    return widths


def page_layout(rows: Rows, page_width: float) -> tuple[float, FloatArray]:
    """Return the size of the type and the columns' widths that fill a page, all in points.

    Each column gets its longest word or interval, in smaller type if need be. What is left goes
    to the columns whose cells would wrap.
    """
    columns = list(zip(*rows, strict=True))
    words = [[w for cell in column for w in _WORD_OR_INTERVAL.findall(cell)] for column in columns]
    least = np.array([max(map(_ems, each), default=1.0) for each in words])
    whole = np.maximum(least, [max(map(_ems, column[1:]), default=0.0) for column in columns])
    room = max(page_width - _CELL_MARGINS * len(columns), page_width / 2)
    base = whole if _SMALLEST_FOR_ONE_LINE * whole.sum() <= room else least
    size = next((size for size in _TYPE_SIZES if size * base.sum() <= room), _TYPE_SIZES[-1])
    spare, lacking = room - size * base.sum(), whole - base
    shares = lacking if spare > 0 and lacking.any() else base
    margins = (page_width - room) / len(columns)
    widths: FloatArray = size * base + spare * shares / shares.sum() + margins
    return size, widths


def _ems(text: str) -> float:
    """Estimate a width in DejaVu Serif, the widest of the fonts that readers fall back on."""
    return sum(
        0.4 if letter in _NARROW else 0.67 if letter in _ORDINARY else 1.0
        for letter in text[:_LONGEST_LINE]
    )
