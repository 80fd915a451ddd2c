"""From the command line to the table, its columns and the healthy tag."""

import argparse
import os
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands import slips
from optimalcutpoints_py.commands.options import READING, WEIGHTING, clean_name
from optimalcutpoints_py.commands.parser import flag_of, given
from optimalcutpoints_py.commands.slips import distinct, spelling
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.datasets import load_dataset
from optimalcutpoints_py.files.cells import MISSING, readings, tidy
from optimalcutpoints_py.files.names import column_positions
from optimalcutpoints_py.files.reader import read_table
from optimalcutpoints_py.files.stored_columns import VALUE_LABELS
from optimalcutpoints_py.inputs.columns import Column, as_numbers, rows_listing
from optimalcutpoints_py.inputs.markers import as_marker
from optimalcutpoints_py.survival.follow_up import lengths_of_time

EVENT_TAGS = ("tag_event", "tag_competing", "tag_censored")
_Labels: TypeAlias = Mapping[Any, str]


@dataclass(frozen=True)
class Data:
    """The columns that the user named, with every row, and how the status is coded.

    With ``time``, the status says how each follow-up ended, and ``tags`` are the event's.
    """

    source: str
    table: pd.DataFrame
    markers: list[str]
    status: str
    tags: dict[str, list[Any]]  # of several healthy ones, the table has the first for them all
    categorical_cov: str | None
    time: str | None
    covariates: list[str]
    weighting: dict[str, str]  # the column of the counts or of the weights, under that word

    @property
    def marker(self) -> str:
        return self.markers[0]

    @property
    def arguments(self) -> dict[str, Any]:
        """The arguments, all but the marker, that the analyses take under these names."""
        outcome: dict[str, Any] = {"time": self.time, "event": self.status, **self.tags}
        if self.time is None:
            outcome = {"status": self.status, "tag_healthy": self.tags["tag_healthy"][0]}
        by_level = {} if self.categorical_cov is None else {"categorical_cov": self.categorical_cov}
        return outcome | {"data": self.table} | by_level | self.weighting

    def names_of(self, tag: str) -> list[str]:
        """Write the values of one tag."""
        return list(map(level_name, self.tags.get(tag, ())))


def check_source(arguments: argparse.Namespace) -> None:
    """A FILE after a flag of several values is taken for one of them, so this is checked first."""
    if arguments.file is None and arguments.dataset is None:
        for words in (arguments.marker, arguments.direction):  # which most often have one value
            if len(words or ()) > 1 and _is_file(words[-1]) and arguments.file is None:
                arguments.file = words.pop()
    if arguments.file is None and arguments.dataset is None:
        raise InputError("Give FILE, as the first argument, or --dataset NAME. See --help.")
    if arguments.file is not None and arguments.dataset is not None:
        raise InputError(f"{quoted(arguments.file)} was taken for FILE, which --dataset replaces.")


def _is_file(word: str) -> bool:
    return word == "-" or os.path.exists(os.path.expanduser(word))


def load(arguments: argparse.Namespace) -> Data:
    """Read the file or the data set. A flag that is left out is answered with the choices."""
    markers, status = list(map(clean_name, arguments.marker or ())), arguments.status
    time, covariate = getattr(arguments, "time", None), arguments.categorical_cov
    if not markers or not status:
        lacking = {"--marker": markers, "--event" if time else "--status": status}
        raise InputError(
            f"Give {' and '.join(flag for flag, name in lacking.items() if not name)}. The columns "
            f"are {listing(_table(arguments, None).columns, limit=60)}."
        )
    covariates, weighting = (
        getattr(arguments, "covariates", None) or [],
        given(arguments, WEIGHTING),
    )
    others = [status, *filter(None, [covariate, time]), *covariates, *weighting.values()]
    if twice := [name for name, n in Counter([*markers, *others]).items() if n > 1]:
        raise InputError(
            f"{quoted(twice[0])} is named twice: the marker, the status and the others must be "
            "different columns."
        )
    table = _table(arguments, [*markers, *others])
    labels = defaultdict(dict, table.attrs.pop(VALUE_LABELS, {}))
    # Among several, a marker that cannot be used gets a row that says why.
    is_alone = len(markers) == 1
    for name in markers * is_alone + others:
        if table[name].isna().all():
            raise InputError(f"{quoted(name)} has no values; is it the right column?")
    if grades := getattr(arguments, "grades", None):
        _grade_markers(table, markers, grades, labels)
    for name in markers:
        with nullcontext() if is_alone else suppress(InputError):
            _check_marker(table[name], arguments, labels[name])
    read_tags = _event_tags if time else _healthy_tags
    tags = read_tags(table[status], arguments, labels[status])
    if len(healthy := tags.get("tag_healthy", [])) > 1:
        table[status] = table[status].mask(table[status].isin(healthy), healthy[0])
    if time and table[time].dtype.kind == "m":
        table[time] = lengths_of_time(table[time])  # in days, as --horizon then is
    factors = [covariate, *(getattr(arguments, "factors", None) or ())]
    for name in filter(None, [covariate, *covariates]):
        table[name] = _covariate(table[name], labels[name], name in factors)
    return Data(
        _source(arguments), table, markers, status, tags, covariate, time, covariates, weighting
    )


def _check_marker(column: Column, arguments: argparse.Namespace, labels: _Labels) -> None:
    try:
        marker = as_marker(column, ordinal=hasattr(arguments, "grades"))
    except InputError as error:
        raise InputError(f"{error} --na-values names texts that mean missing.") from error
    if marker.labels is None:
        slips.warn_of_missing_codes(column, marker.values, labels)


def _grade_markers(
    table: pd.DataFrame, markers: list[str], grades: list[str], labels: Mapping[str, _Labels]
) -> None:
    """Give the user's order to each marker whose values it lists, which one at least must be."""
    if len(set(grades)) < len(grades):
        raise InputError("--grades names a grade twice.")
    errors = []  # texts come first, as their error is the likelier to help
    for name in sorted(markers, key=lambda name: pd.api.types.is_numeric_dtype(table[name])):
        try:
            table[name] = _graded(table[name], grades, labels[name])
        except InputError as error:
            errors.append(error)
    if len(errors) == len(markers):
        raise errors[0]


def _graded(column: Column, grades: list[str], labels: _Labels) -> Column:
    names = {value: tidy(labels.get(value, "")) or level_name(value) for value in distinct(column)}
    if unknown := [value for value, name in names.items() if name not in grades]:
        rows = rows_listing(column, column.isin(unknown).to_numpy())
        raise InputError(
            f"{quoted(column.name)} has {rows}, which --grades does not list. Add it in its "
            "place, or name it after --na-values."
        )
    return column.astype(object).map(names).astype(pd.CategoricalDtype(grades, ordered=True))


def _healthy_tags(
    status: Column, arguments: argparse.Namespace, labels: _Labels
) -> dict[str, list[Any]]:
    typed = arguments.tag_healthy or [None]
    tags = list(dict.fromkeys(_tag("--tag-healthy", status, tag, labels) for tag in typed))
    slips.refuse_lookalikes(status, tags)
    slips.refuse_unknown_status(status, tags, labels)
    return {"tag_healthy": tags}


def _event_tags(
    event: Column, arguments: argparse.Namespace, labels: _Labels
) -> dict[str, list[Any]]:
    return {
        name: list(dict.fromkeys(_tag(flag_of(name), event, tag, labels) for tag in typed))
        for name, typed in given(arguments, EVENT_TAGS).items()
    }


def _covariate(column: Column, labels: _Labels, is_factor: bool) -> Column:
    """Numbers are levels if the user says so, or if each has a label."""
    is_coded = bool(labels) and all(value in labels for value in distinct(column))
    if pd.api.types.is_numeric_dtype(column) and not (is_factor or is_coded):
        slips.warn_of_missing_codes(column, as_numbers(column), labels)
        return column
    column = _labelled(column, labels)
    slips.warn_of_lookalikes(column)
    is_number = pd.api.types.is_any_real_numeric_dtype(column)
    return column.astype("category") if is_number else column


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


def _tag(flag: str, status: Column, tag: str | None, labels: _Labels) -> Any:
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
    problem = f"Give {flag}" if tag is None else f"{flag} {quoted(tag)} is not a status"
    message = f"{problem}: the values of {quoted(status.name)} are {listing(shown, 12)}."
    if tag in MISSING:
        message += f" {tag} means missing unless you pass --no-keep-default-na."
    elif tag == "":
        message += " An empty cell means missing; fill it in."
    raise InputError(message)


def _labelled(covariate: Column, labels: _Labels) -> Column:
    """Name the levels by SPSS's or Stata's labels, in the order of the codes."""
    if not labels:
        return covariate
    codes = sorted(distinct(covariate))
    names = [tidy(labels.get(code, "")) or level_name(code) for code in codes]
    if len(set(names)) < len(names):
        return covariate
    return covariate.map(dict(zip(codes, names, strict=True))).astype(pd.CategoricalDtype(names))
