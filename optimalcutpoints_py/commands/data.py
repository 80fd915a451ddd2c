"""From the command line to the table, its columns and the healthy tag."""

import argparse
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands import slips
from optimalcutpoints_py.commands.options import READING
from optimalcutpoints_py.commands.parser import flag_of, given
from optimalcutpoints_py.commands.slips import distinct, spelling
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.datasets import load_dataset
from optimalcutpoints_py.files.cells import MISSING, readings, tidy
from optimalcutpoints_py.files.names import column_positions
from optimalcutpoints_py.files.reader import read_table
from optimalcutpoints_py.files.stored_columns import VALUE_LABELS
from optimalcutpoints_py.inputs.columns import Column, as_numbers


@dataclass(frozen=True)
class Data:
    """The columns that the user named, with every row, and how the status is coded."""

    source: str
    table: pd.DataFrame
    marker: str
    status: str
    tag_healthy: Any
    healthy_names: list[str]  # with several, the table has the first in place of the others
    categorical_cov: str | None

    @property
    def arguments(self) -> dict[str, Any]:
        """The arguments, all but the marker, that every analysis takes under these names."""
        return {
            "status": self.status,
            "tag_healthy": self.tag_healthy,
            "data": self.table,
            "categorical_cov": self.categorical_cov,
        }


def check_source(arguments: argparse.Namespace) -> None:
    """A FILE after a flag of several values is taken for one of them, so this is checked first."""
    if arguments.file is None and arguments.dataset is None:
        raise InputError("Give FILE, as the first argument, or --dataset NAME. See --help.")
    if arguments.file is not None and arguments.dataset is not None:
        raise InputError(f"{quoted(arguments.file)} was taken for FILE, which --dataset replaces.")


def load(arguments: argparse.Namespace) -> Data:
    """Read the file or the data set. A flag that is left out is answered with the choices."""
    marker, status, covariate = arguments.marker, arguments.status, arguments.categorical_cov
    if not marker or not status:
        lacking = [flag_of(name) for name in ("marker", "status") if not getattr(arguments, name)]
        raise InputError(
            f"Give {' and '.join(lacking)}. The columns are "
            f"{listing(_table(arguments, None).columns, limit=60)}."
        )
    wanted = [marker, status, *([] if covariate is None else [covariate])]
    if len(set(wanted)) < len(wanted):
        raise InputError("--marker, --status and --categorical-cov must be different columns.")
    table = _table(arguments, wanted)
    for name in wanted:
        if table[name].isna().all():
            raise InputError(f"{quoted(name)} has no values; is it the right column?")
    labels = table.attrs.pop(VALUE_LABELS, {})
    try:
        values = as_numbers(table[marker])
    except InputError as error:
        raise InputError(f"{error} --na-values names texts that mean missing.") from error
    slips.warn_of_missing_codes(table[marker], values, labels.get(marker, {}))
    typed = arguments.tag_healthy or [None]
    tags = list(
        dict.fromkeys(_healthy_tag(table[status], t, labels.get(status, {})) for t in typed)
    )
    slips.refuse_lookalikes(table[status], tags)
    slips.refuse_unknown_status(table[status], tags, labels.get(status, {}))
    if len(tags) > 1:
        table[status] = table[status].mask(table[status].isin(tags), tags[0])
    if covariate is not None:
        table[covariate] = _labelled(table[covariate], labels.get(covariate, {}))
        slips.warn_of_lookalikes(table[covariate])
    return Data(
        _source(arguments), table, marker, status, tags[0], list(map(level_name, tags)), covariate
    )


def _source(arguments: argparse.Namespace) -> str:
    """Name the data without the folder, which a report's reader should not see."""
    if arguments.file is None:
        return f"bundled data set {arguments.dataset}"
    name = os.fsencode(os.path.basename(arguments.file)).decode("utf-8", "replace")
    return "standard input" if arguments.file == "-" else name


def _table(arguments: argparse.Namespace, wanted: list[str] | None) -> pd.DataFrame:
    options = given(arguments, READING)
    if arguments.file is not None:
        file = sys.stdin.buffer if arguments.file == "-" else arguments.file
        return read_table(file, columns=wanted, row_numbers=True, **options)
    if options:
        raise InputError(f"{flag_of(next(iter(options)))} is for reading FILE, not --dataset.")
    table = load_dataset(arguments.dataset)
    if wanted is not None:
        table = table.iloc[:, column_positions(list(table.columns), wanted)].set_axis(
            wanted, axis=1
        )
    return table.set_axis(pd.RangeIndex(1, len(table) + 1))


def _healthy_tag(status: Column, tag: str | None, labels: Mapping[Any, str]) -> Any:
    """Find the value that the typed text means: 0 also finds 0.0, and a label finds its code."""
    values = distinct(status)
    tests: list[Callable[[Any], bool]] = [
        lambda value: level_name(value) == tag,
        lambda value: not isinstance(value, str) and value == readings(tag or "").get("."),
        lambda value: spelling(value) == spelling(tag),
        lambda value: value in labels and spelling(labels[value]) == spelling(tag),
    ]
    for test in tests if tag else ():
        if len(found := [value for value in values if test(value)]) == 1:
            return found[0].item() if isinstance(found[0], np.generic) else found[0]
    shown = [
        f"{level_name(value)} ({tidy(labels[value])})" if value in labels else level_name(value)
        for value in values
    ]
    problem = (
        "Give --tag-healthy" if tag is None else f"--tag-healthy {quoted(tag)} is not a status"
    )
    message = f"{problem}: the values of {quoted(status.name)} are {listing(shown, 12)}."
    if tag in MISSING:
        message += f" {tag} means missing unless you pass --no-keep-default-na."
    elif tag == "":
        message += " An empty cell means missing; fill it in for the healthy."
    raise InputError(message)


def _labelled(covariate: Column, labels: Mapping[Any, str]) -> Column:
    """Name the levels by SPSS's or Stata's labels, in the order of the codes."""
    if not labels:
        return covariate
    codes = sorted(distinct(covariate))
    names = [tidy(labels.get(code, "")) or level_name(code) for code in codes]
    if len(set(names)) < len(names):
        return covariate
    return covariate.map(dict(zip(codes, names, strict=True))).astype(pd.CategoricalDtype(names))
