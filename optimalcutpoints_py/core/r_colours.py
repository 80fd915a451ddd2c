"""R's colours for matplotlib: the numbers of its palette, and its names, which are X11's."""

import numbers
import re
from typing import Any

from optimalcutpoints_py.core.errors import InputError, quoted

_PALETTE = ("#000000", "#DF536B", "#61D04F", "#2297E6", "#28E2E5", "#CD0BBC", "#F5C710", "#9E9E9E")
# Only the names that CSS, and so matplotlib, lacks or gives another colour. A family's shades
# 2 to 4 are its shade 1, darkened.
_NOT_IN_CSS = """
gray=BEBEBE green=00FF00 grey=BEBEBE lightgoldenrod=EEDD82 lightslateblue=8470FF maroon=B03060
navyblue=000080 purple=A020F0 violetred=D02090 antiquewhite1=FFEFDB brown1=FF4040 burlywood1=FFD39B
cadetblue1=98F5FF chocolate1=FF7F24 coral1=FF7256 darkgoldenrod1=FFB90F darkolivegreen1=CAFF70
darkorange1=FF7F00 darkorchid1=BF3EFF darkseagreen1=C1FFC1 darkslategray1=97FFFF firebrick1=FF3030
goldenrod1=FFC125 green1=00FF00 hotpink1=FF6EB4 indianred1=FF6A6A khaki1=FFF68F lightblue1=BFEFFF
lightgoldenrod1=FFEC8B lightpink1=FFAEB9 lightskyblue1=B0E2FF lightsteelblue1=CAE1FF maroon1=FF34B3
mediumorchid1=E066FF mediumpurple1=AB82FF olivedrab1=C0FF3E orchid1=FF83FA palegreen1=9AFF9A
paleturquoise1=BBFFFF palevioletred1=FF82AB pink1=FFB5C5 plum1=FFBBFF purple1=9B30FF
rosybrown1=FFC1C1 royalblue1=4876FF salmon1=FF8C69 seagreen1=54FF9F sienna1=FF8247 skyblue1=87CEFF
slateblue1=836FFF slategray1=C6E2FF steelblue1=63B8FF tan1=FFA54F thistle1=FFE1FF turquoise1=00F5FF
violetred1=FF3E96 wheat1=FFE7BA
"""
_BY_NAME = dict(entry.split("=") for entry in _NOT_IN_CSS.split())
_SHADES = {"1": 1.0, "2": 238 / 255, "3": 205 / 255, "4": 139 / 255}


def r_colour(value: object) -> Any:
    """Translate one value of R's ``col``. What R does not know is left to matplotlib."""
    from matplotlib.colors import CSS4_COLORS, to_rgb

    if isinstance(value, str) and value.isdecimal():
        value = int(value)
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and 0 <= float(value) < 1e9:
        number = int(float(value))
        return _PALETTE[(number - 1) % len(_PALETTE)] if number else "none"
    name = value.lower().replace(" ", "") if isinstance(value, str) else ""
    if name == "transparent":
        return "none"
    if name in _BY_NAME:
        return f"#{_BY_NAME[name]}"
    if (grey := re.fullmatch(r"gr[ae]y(\d\d?|100)", name)) is not None:
        return (int(grey[1]) / 100,) * 3
    family, shade = name[:-1], name[-1:]
    if shade in _SHADES and (f"{family}1" in _BY_NAME or family in CSS4_COLORS):
        brightest = f"#{_BY_NAME[f'{family}1']}" if f"{family}1" in _BY_NAME else family
        return tuple(part * _SHADES[shade] for part in to_rgb(brightest))
    return checked_colour("col", name if name in CSS4_COLORS else value)


def checked_colour(argument: str, value: Any) -> Any:
    """Return a colour that matplotlib knows."""
    from matplotlib.colors import is_color_like

    if not is_color_like(value):
        raise InputError(
            f"{argument} must be a colour, such as 'blue' or '#0072B2'"
            f"{', or a number of the palette of R' * (argument == 'col')}, not {quoted(value)}."
        )
    return value
