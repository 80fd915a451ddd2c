"""From the command line to the table, its columns and the healthy tag."""

import argparse
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands.options import READING
from optimalcutpoints_py.commands.parser import flag_of, given
from optimalcutpoints_py.core.columns import Column, as_numbers, rows_listing
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.files.cells import loose, readings, tidy
from optimalcutpoints_py.core.files.names import column_positions
from optimalcutpoints_py.core.files.reader import read_table
from optimalcutpoints_py.core.files.statistical import VALUE_LABELS
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.datasets import load_dataset


@dataclass(frozen=True)
class Data:
    """The columns that the user named, with every row, and how the status is coded."""

    source: str
    table: pd.DataFrame
    marker: str
    status: str
    tag_healthy: Any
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
    if (arguments.file is None) == (arguments.dataset is None):
        raise InputError("Give either FILE, as the first argument, or --dataset NAME. See --help.")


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
    labels = table.attrs.pop(VALUE_LABELS, {})
    try:
        as_numbers(table[marker])
    except InputError as error:
        raise InputError(f"{error} --na-values declares a text to mean missing.") from error
    tag = _healthy_tag(table[status], arguments.tag_healthy, labels.get(status, {}))
    if covariate is not None:
        table[covariate] = _labelled(table[covariate], labels.get(covariate, {}))
        _warn_of_lookalikes(table[covariate])
    return Data(_source(arguments), table, marker, status, tag, covariate)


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


def _distinct(column: Column) -> list[Any]:
    return list(column.dropna().unique())


def _spelling(value: object) -> str:
    """Give a key under which Healthy, healthy and healthy. are one word."""
    return loose(level_name(value)).rstrip(".")


def _healthy_tag(status: Column, tag: str | None, labels: Mapping[Any, str]) -> Any:
    """Find the value that the typed text means: 0 also finds 0.0, and a label finds its code."""
    values = _distinct(status)
    if not values:
        raise InputError(f"{quoted(status.name)} has no values; is it the right column?")
    tests = [
        lambda value: level_name(value) == tag,
        lambda value: not isinstance(value, str) and value == readings(tag or "").get("."),
        lambda value: _spelling(value) == _spelling(tag),
        lambda value: value in labels and _spelling(labels[value]) == _spelling(tag),
    ]
    for test in tests if tag else ():
        if len(found := [value for value in values if test(value)]) == 1:
            _refuse_lookalikes(status, found[0], values)
            return found[0].item() if isinstance(found[0], np.generic) else found[0]
    shown = [
        f"{level_name(value)} ({tidy(labels[value])})" if value in labels else level_name(value)
        for value in values
    ]
    problem = (
        "Give --tag-healthy" if tag is None else f"--tag-healthy {quoted(tag)} is not a status"
    )
    raise InputError(f"{problem}: the values of {quoted(status.name)} are {listing(shown, 12)}.")


def _refuse_lookalikes(status: Column, healthy: Any, values: list[Any]) -> None:
    alike = [v for v in values if v is not healthy and _spelling(v) == _spelling(healthy)]
    if alike and len(values) > len(alike) + 1:
        rows = rows_listing(status, status.isin(alike).to_numpy())
        raise InputError(
            f"{quoted(status.name)} spells {quoted(healthy)} in another way in {rows}, which "
            "would count as diseased. Use one spelling in the file."
        )


def _warn_of_lookalikes(covariate: Column) -> None:
    by_spelling: dict[str, list[Any]] = {}
    for value in _distinct(covariate):
        by_spelling.setdefault(_spelling(value), []).append(value)
    for alike in by_spelling.values():
        if len(alike) > 1:
            warn(
                f"{quoted(covariate.name)} has the separate levels {listing(alike)}. If they are "
                "one, use one spelling in the file.",
                DataWarning,
            )


def _labelled(covariate: Column, labels: Mapping[Any, str]) -> Column:
    """Name the levels by SPSS's or Stata's labels, in the order of the codes."""
    if not labels:
        return covariate
    codes = sorted(_distinct(covariate))
    names = [tidy(labels.get(code, "")) or level_name(code) for code in codes]
    if len(set(names)) < len(names):
        return covariate
    return covariate.map(dict(zip(codes, names, strict=True))).astype(pd.CategoricalDtype(names))
