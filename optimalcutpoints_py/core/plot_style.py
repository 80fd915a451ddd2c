"""The look of curves and points: R's plot arguments, and defaults that tell curves apart."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from optimalcutpoints_py.core.arguments import check_number, one_or_more
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.figures import PALETTE, literal
from optimalcutpoints_py.core.r_colours import checked_colour, r_colour

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LINE_WIDTH = 1.4  # what lwd=1 stands for
# Seven dashes against six colours: neighbours differ in both, and a pair repeats after 42 curves.
_DASHES = (
    "-",
    "--",
    "-.",
    (0, (1, 1.2)),
    (0, (8, 2)),
    (0, (5, 1.5, 1, 1.5, 1, 1.5)),
    (0, (2.5, 3.5)),
)
_LTY = {
    "blank": "none",
    "solid": "-",
    "dashed": "--",
    "dotted": ":",
    "dotdash": "-.",
    "longdash": (0, (7, 3)),
    "twodash": (0, (2, 2, 6, 2)),
}
# R's symbols 0 to 25. Its compound ones, 7 to 14, get the nearest single shape.
_PCH = "so^+xDvX*PPhsXsso^DooosD^v"
_OPEN_PCH = (*range(15), *range(21, 26))
_SHAPES = "osD^v<>PX*hp"
_CURVE_ID = "curve-"


@dataclass(frozen=True)
class PlotStyle:
    """What the user chose. Values are recycled over the curves or points of a call, as in R."""

    colours: tuple[Any, ...] = ()
    dashes: tuple[Any, ...] = ()
    widths: tuple[float, ...] = ()
    symbols: tuple[dict[str, Any], ...] = ()
    labels: tuple[str, ...] = ()
    main: str | None = None
    xlab: str | None = None
    ylab: str | None = None

    def curve(self, ax: Axes, number: int = 0) -> dict[str, Any]:
        """Return ``ax.plot``'s keywords for the call's curve ``number``, to be drawn next.

        By default it takes the colour and the dash after those of the curves that ``ax`` has.
        """
        drawn = curves_on(ax)
        return {
            "color": _recycled(self.colours, number, PALETTE[drawn % len(PALETTE)]),
            "linestyle": _recycled(self.dashes, number, _DASHES[drawn % len(_DASHES)]),
            "linewidth": _recycled(self.widths, number, LINE_WIDTH),
            "gid": f"{_CURVE_ID}{drawn}",
        }

    def point(self, number: int = 0) -> dict[str, Any]:
        """Return ``ax.plot``'s keywords, but for the colour, for the points of kind ``number``."""
        default = {
            "marker": _SHAPES[number % len(_SHAPES)],
            "fillstyle": ("full", "left", "top", "right")[number // len(_SHAPES) % 4],
            "markeredgecolor": "black",
            "markeredgewidth": 0.6,
        }
        symbol: dict[str, Any] = _recycled(self.symbols, number, default)
        return {"linestyle": "none", "markersize": 7} | symbol

    def label(self, number: int, default: str) -> str:
        """Return the name of the call's curve ``number`` for the legend."""
        return str(_recycled(self.labels, number, default))

    def set_titles(self, ax: Axes) -> None:
        """Replace the title and the axis labels that the user gave; call this last."""
        given = {"title": self.main, "xlabel": self.xlab, "ylabel": self.ylab}
        ax.set(**{name: text for name, text in given.items() if text is not None})


def curves_on(ax: Axes) -> int:
    """Count the curves that were drawn with the keywords of `PlotStyle.curve`."""
    return sum(str(line.get_gid()).startswith(_CURVE_ID) for line in ax.lines)


def plot_style(
    *,
    col: Any = None,
    lty: Any = None,
    lwd: Any = None,
    pch: Any = None,
    main: object = None,
    xlab: object = None,
    ylab: object = None,
    color: Any = None,
    label: Any = None,
) -> PlotStyle:
    """Read R's graphical parameters, and matplotlib's ``color`` and ``label``.

    ``col`` takes R's names and numbers, so ``col="green"`` is brighter than ``color="green"``.
    """
    if col is not None and color is not None:
        raise InputError("col and color are the same thing, in R and in matplotlib; give one.")
    title, x_title, y_title = (None if text is None else str(text) for text in (main, xlab, ylab))
    return PlotStyle(
        _each("col", col, r_colour) or _matplotlib_colours(color),
        _each("lty", lty, _dash),
        _each("lwd", lwd, lambda one: LINE_WIDTH * check_number("lwd", one, 0, closed=True)),
        _each("pch", pch, _symbol),
        _each("label", label, str),
        title,
        x_title,
        y_title,
    )


def _recycled(values: Sequence[Any], number: int, default: Any) -> Any:
    return values[number % len(values)] if values else default


def _each(argument: str, values: object, read: Callable[[Any], Any]) -> tuple[Any, ...]:
    return () if values is None else tuple(map(read, one_or_more(argument, values)))


def _matplotlib_colours(color: Any) -> tuple[Any, ...]:
    if color is None:
        return ()
    from matplotlib.colors import is_color_like

    if is_color_like(color):  # which an RGB triple is, though it looks like three values
        return (color,)
    return _each("color", color, lambda one: checked_colour("color", one))


def _code(value: object) -> int | None:
    """Return a whole number from 0 on, and None for anything else."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    number = float(value) if is_number else -1.0  # type: ignore[arg-type]
    return int(number) if number >= 0 and number.is_integer() else None


def _dash(lty: object) -> Any:
    styles = list(_LTY.values())
    if (code := _code(lty)) is not None:
        return styles[code and 1 + (code - 1) % 6]
    if isinstance(lty, str):
        if lty in _LTY or lty in styles:
            return _LTY.get(lty, lty)
        if re.fullmatch("([1-9A-Fa-f]{2}){1,4}", lty):  # lengths on and off, in hexadecimal
            return 0, tuple(int(length, 16) for length in lty)
    raise InputError(f"lty must be a number from 0 to 6 or {listing(_LTY)}, not {quoted(lty)}.")


def _symbol(pch: object) -> dict[str, Any]:
    code = _code(pch)
    if code is not None and code < len(_PCH):
        fill = "none" if code in _OPEN_PCH else "full"
        return {"marker": _PCH[code], "fillstyle": fill, "markersize": 4.5 if code == 20 else 7}
    if code is not None and 32 < code < 127:
        pch = chr(code)
    if isinstance(pch, str) and len(pch) == 1 and pch.isprintable() and not pch.isspace():
        if pch in ".+*ox":
            return {"marker": pch, "fillstyle": "none" if pch == "o" else "full"}
        from matplotlib.textpath import TextPath

        outline = TextPath((0, 0), literal(pch))
        centre = outline.get_extents().get_points().mean(axis=0)
        return {"marker": TextPath(tuple(-centre), literal(pch)), "markeredgewidth": 0.3}
    raise InputError(f"pch must be a number from 0 to 25 or one character, not {quoted(pch)}.")
