"""The flags that both commands have."""

import argparse
import os
from collections.abc import Callable, Sequence
from typing import Any

from optimalcutpoints_py.commands.destinations import FORMATS, TABLE_FORMATS
from optimalcutpoints_py.commands.parser import Parser, number
from optimalcutpoints_py.core.arguments import check_choices, check_probability
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.datasets import DATASETS
from optimalcutpoints_py.files.cells import tidy
from optimalcutpoints_py.files.source import MAX_BYTES

READING = ("sheet", "header_row", "sep", "decimal", "encoding", "na_values", "keep_default_na")
WEIGHTING = ("counts", "weights")
SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend"}
CLOSING_HELP = """\
Flags may be spelt as in R or Python too: --tag.healthy, --tag_healthy.
The exit status is 0 for a result and 2 for a mistake in the flags or the data."""
_DIRECTIONS = {"<": "<", ">": ">", "higher": "<", "lower": ">"}
_MARKS = {"point": ".", "comma": ","}


def clean_name(text: str) -> str:
    """Under an ASCII locale, Python hands over a name's other letters undecoded."""
    if any("\udc80" <= character <= "\udcff" for character in text):
        text = os.fsencode(text).decode("utf-8", "replace")
    return tidy(text)


COLUMN: dict[str, Any] = {"metavar": "COLUMN", "type": clean_name}
TAG: dict[str, Any] = {"metavar": "VALUE", "type": clean_name, "action": "append"}


def direction_of(text: str) -> str:
    """Read one word of --direction."""
    if text.lower() not in _DIRECTIONS:
        raise InputError(f"--direction: {quoted(text)} is not higher, lower, '<' or '>'.")
    return _DIRECTIONS[text.lower()]


def by_level(flag: str, typed: Sequence[str], read: Callable[[str], Any] = number) -> Any:
    """Read values that are all plain, as a list, or all of the form NAME=X, as a dict of lists."""
    parts = [text.rpartition("=") for text in typed]
    try:
        values = [read(text) for *_, text in parts]
    except argparse.ArgumentTypeError as error:
        raise InputError(f"{flag}: {error}.") from error
    if not any(equals for _, equals, _ in parts):
        return values
    if not all(equals for _, equals, _ in parts):
        raise InputError(f"{flag} takes plain values or NAME=VALUE, not a mixture.")
    named: dict[str, list[Any]] = {}
    for (level, *_), value in zip(parts, values, strict=True):
        named.setdefault(clean_name(level), []).append(value)
    return named


def shared_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Read --direction and --pop-prev, where they are given."""
    options = {}
    if arguments.direction:
        options["direction"] = _directions(arguments.direction, arguments.marker or [])
    if arguments.pop_prev:
        options["pop_prev"] = _prevalence(arguments.pop_prev)
    return options


def _directions(typed: Sequence[str], typed_markers: Sequence[str]) -> object:
    found, markers = (
        by_level("--direction", typed, direction_of),
        list(map(clean_name, typed_markers)),
    )
    if isinstance(found, dict):
        check_choices("marker in --direction", list(found), markers)
        if any(len(sides) > 1 for sides in found.values()):
            raise InputError("--direction names a marker twice.")
        found = [found.get(name, ["<"])[0] for name in markers]
    if len(found) not in (1, len(markers)):
        raise InputError(
            f"--direction has {len(found)} sides for {len(markers)} marker(s). Give one for all, "
            "one for each, or MARKER=lower for those that differ."
        )
    return found[0] if len(found) == 1 else found


def _prevalence(typed: Sequence[str]) -> object:
    found = by_level("--pop-prev", typed)
    if isinstance(found, list):
        values = [check_probability("pop_prev", value) for value in found]
        return values[0] if len(values) == 1 else values
    if any(len(values) > 1 for values in found.values()):
        raise InputError("--pop-prev names a level twice; give one prevalence for each.")
    return {level: check_probability("pop_prev", values[0]) for level, values in found.items()}


def add_data_flags(parser: Parser, *, several_markers: bool) -> Callable[..., object]:
    """Add the flags that say where the data are and what the columns mean, to be added to."""
    add = parser.add_argument_group("the data").add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="A table with a row per subject: CSV or other text, Excel, OpenDocument, Parquet, R, "
        f"SPSS, Stata or SAS; - is standard input. At most {MAX_BYTES / 1e6:g} MB.",
    )
    add("--dataset", metavar="NAME", help=f"Bundled data in place of FILE: {', '.join(DATASETS)}.")
    nargs: Any = "+" if several_markers else 1
    add(
        *["--marker", "--markers"][: 1 + several_markers],
        metavar="COLUMN",
        nargs=nargs,
        help="The test's result. Leave it out to see the columns."
        + " Several give one table and one figure." * several_markers,
    )
    add("--status", help="Who truly has the disease.", **COLUMN)
    add(
        "--tag-healthy",
        help="The status of the healthy, such as 0 or control. Every other is diseased. Repeat "
        "the flag if several values mean healthy.",
        **TAG,
    )
    add("--categorical-cov", help="Analyse each level of this column by itself.", **COLUMN)
    add(
        "--direction",
        metavar="SIDE",
        nargs=nargs,
        help="Which values point to disease. higher (R's '<', the default): a value at or above "
        "the cutoff is positive. lower (R's '>'): one at or below it is."
        + " For several markers, give one each, or MARKER=lower."
        * several_markers,
    )
    add(
        "--pop-prev",
        metavar="P",
        help="The prevalence in the population, such as 0.1, or LEVEL=P for each level. Give it "
        "for a case-control study: predictive values depend on it. Default: the sample's.",
        **SEVERAL,
    )
    add(
        "--conf-level",
        "--confidence-level",
        metavar="P",
        type=number,
        help="The confidence of every interval. Default: 0.95.",
    )
    return add


def add_reading_flags(parser: Parser) -> None:
    """Add the options of `read_table`."""
    add = parser.add_argument_group(
        "reading FILE", "These are worked out from the file; a message says when one is needed."
    ).add_argument
    add(
        "--sheet",
        metavar="NAME",
        type=clean_name,
        help="The sheet, or the data frame of an .rda file.",
    )
    add(
        "--header-row",
        metavar="N",
        type=number,
        help="The row of the column names, from 1. With 0 the columns are V1, V2 and so on.",
    )
    add("--sep", metavar="CHAR", help="What stands between cells: a character, tab or space.")
    add(
        "--decimal",
        metavar="MARK",
        type=lambda text: _MARKS.get(text, text),
        help="The decimal mark, . or , (also point or comma). It settles what 1,234 means.",
    )
    add("--encoding", metavar="NAME", help="The code page of a file not in Unicode, as cp1250.")
    add(
        "--na-values",
        metavar="VALUE",
        nargs="+",
        action="extend",
        type=clean_name,
        help="More values that mean missing, such as -99 or n.d. Rows with a missing marker, "
        "status or level are left out and counted.",
    )
    add(
        "--no-keep-default-na",
        dest="keep_default_na",
        action="store_false",
        default=None,
        help="Take NA, N/A, NULL and their like as text.",
    )


def add_output_flags(parser: Parser, *, tables: bool) -> Any:
    """Add the flags that say what to write, and return their group."""
    group = parser.add_argument_group("the output")
    group.add_argument(
        "--format",
        choices=FORMATS + TABLE_FORMATS * tables,
        metavar="NAME",
        type=str.lower,
        help="text is the summary; csv has a row per cutoff; json adds the sample, the options "
        "and the warnings; html is a self-contained report with figures, methods and references. "
        + "docx, xlsx, tex and md hold the table for a paper. " * tables
        + "Default: by the extension of --output, or else text.",
    )
    group.add_argument(
        "-o", "--output", metavar="OUT", help="Write to this file, not to standard output."
    )
    group.add_argument(
        "--plot", metavar="OUT", help="Save the figure: .png, .pdf, .svg, .eps, .tiff or .jpg."
    )
    group.add_argument(
        "--no-legend", dest="legend", action="store_false", help="Draw it without legends."
    )
    group.add_argument(
        "--trace", action="store_true", default=None, help="Name each step on standard error."
    )
    return group
