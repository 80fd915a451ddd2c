"""The flags that both commands have."""

import argparse
import os
from typing import Any

from optimalcutpoints_py.commands.parser import Parser, number
from optimalcutpoints_py.core.errors import quoted
from optimalcutpoints_py.datasets import DATASETS
from optimalcutpoints_py.files.cells import tidy
from optimalcutpoints_py.files.source import MAX_BYTES

READING = ("sheet", "header_row", "sep", "decimal", "encoding", "na_values", "keep_default_na")
FORMATS = ("text", "csv", "json", "html")
CONFIDENCE_HELP = "The confidence of every interval. Default: 0.95."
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


def _direction(text: str) -> str:
    if text.lower() not in _DIRECTIONS:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not higher, lower, '<' or '>'")
    return _DIRECTIONS[text.lower()]


def add_data_flags(parser: Parser) -> None:
    """Add the flags that say where the data are and what the columns mean."""
    add = parser.add_argument_group("the data").add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="A table with a row per subject: CSV or other text, Excel, OpenDocument, Parquet, R, "
        f"SPSS, Stata or SAS; - is standard input. At most {MAX_BYTES / 1e6:g} MB.",
    )
    add("--dataset", metavar="NAME", help=f"Bundled data in place of FILE: {', '.join(DATASETS)}.")
    column: dict[str, Any] = {"metavar": "COLUMN", "type": clean_name}
    add("--marker", help="The test's numeric result. Leave it out to see the columns.", **column)
    add("--status", help="Who truly has the disease.", **column)
    add(
        "--tag-healthy",
        metavar="VALUE",
        type=clean_name,
        action="append",
        help="The status of the healthy, such as 0 or control. Every other is diseased. Repeat "
        "the flag if several values mean healthy.",
    )
    add("--categorical-cov", help="Analyse each level of this column by itself.", **column)
    add(
        "--direction",
        type=_direction,
        metavar="SIDE",
        help="Which values point to disease. higher (R's '<', the default): a value at or above "
        "the cutoff is positive. lower (R's '>'): one at or below it is.",
    )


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


def add_output_flags(parser: Parser) -> Any:
    """Add the flags that say what to write, and return their group."""
    group = parser.add_argument_group("the output")
    group.add_argument(
        "--format",
        choices=FORMATS,
        type=str.lower,
        help="text is R's summary; csv has a row per cutoff; json adds the sample, the options "
        "and the warnings; html is a self-contained report with figures, methods and references. "
        "Default: by the extension of --output, or else text.",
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
