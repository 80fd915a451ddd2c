"""From a table to each level's cohort: a marker, a time and how the follow-up ended."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction, one_or_more
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.precision import precision_of, rounded
from optimalcutpoints_py.core.samples import Sample, Study
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.inputs.columns import (
    Column,
    as_times,
    class_codes,
    find_column,
    position_of,
    rows_listing,
)
from optimalcutpoints_py.inputs.formula import without_formula
from optimalcutpoints_py.inputs.levels import ordered_levels
from optimalcutpoints_py.inputs.markers import as_marker
from optimalcutpoints_py.inputs.rows import complete_rows
from optimalcutpoints_py.inputs.tables import Table, as_table
from optimalcutpoints_py.survival.cohort import CENSORED, COMPETING, EVENT, Cohort

_SURV = re.compile(r"Surv\(\s*`?([^,`]+?)`?\s*,\s*`?([^,`]+?)`?\s*\)")
_MICROSECONDS = 86_400e6  # in a day


@dataclass(frozen=True)
class Tags:
    """Which values of the event column mean what. Each is None, one value or several."""

    event: object = None
    competing: object = None
    censored: object = None


@dataclass(frozen=True, eq=False)
class FollowUp(Frozen):
    """One marker's cohorts by level, and what they were read from.

    The study's diseased are those with the event at any time.
    """

    study: Study
    cohorts: Named[Cohort]
    time_name: str
    in_days: bool  # the times came as durations
    time_precision: int

    @property
    def time_label(self) -> str:
        return f"{self.time_name} (days)" if self.in_days else self.time_name

    @property
    def has_competing(self) -> bool:
        return any((cohort.outcome == COMPETING).any() for cohort in self.cohorts.values())

    def read_horizons(self, horizon: object) -> FloatArray:
        """Return the distinct horizons in the order given, in the unit of the times."""
        if horizon is None:
            raise InputError(
                "horizon is required: the time by which the event counts. For a split that needs "
                "no horizon, use logrank_cutpoint."
            )
        column = find_column("horizon", one_or_more("horizon", horizon), None)
        if (column.dtype.kind == "m") != self.in_days or column.dtype.kind == "b":
            wanted = "durations, such as pd.Timedelta(days=365)" if self.in_days else "numbers"
            raise InputError(
                f"horizon must be given as {quoted(self.time_name)} is, in {wanted}, "
                f"not {listing(column)}."
            )
        times = rounded(lengths_of_time(column), self.time_precision)
        if not (times > 0).all():
            raise InputError(f"horizon must be above 0, not {listing(column[~(times > 0)])}.")
        return np.asarray(pd.unique(times))

    def show_time(self, time: float) -> str:
        return f"{self._as_typed(time):.10g}{' days' if self.in_days else ''}"

    def as_given(self, time: float) -> Any:
        """Return a time as the user would write it."""
        if self.in_days:
            return pd.Timedelta(microseconds=round(time * _MICROSECONDS))
        return self._as_typed(time)

    def _as_typed(self, time: float) -> float:
        """In single precision, 0.7 is not to show as 0.699999988."""
        return float(str(np.dtype(f"float{self.time_precision}").type(time)))

    def describe(self, horizon: float, level: str) -> str:
        """Word where a result belongs, to follow the subject of a message."""
        return f" at the horizon {self.show_time(horizon)}{self.study.describe(level)}"

    def title(self, horizon: float, level: str) -> str:
        """Name a level at a horizon in a report or a legend."""
        covariate = self.study.covariate_name
        return f"horizon {self.show_time(horizon)}" + (f", {covariate} = {level}" * bool(covariate))

    def reversal_advice(self, direction: Direction) -> str:
        side, other = ("low", ">") if direction == "<" else ("high", "<")
        name = quoted(self.study.marker_name)
        return f"If {side} values of {name} point to the event, pass direction={other!r}."


def read_follow_up(
    marker: object, time: object, event: object, data: object, covariate: object, tags: Tags
) -> FollowUp:
    """Read the complete rows. The marker may be a formula, ``"Surv(time, event) ~ marker"``."""
    table = as_table(data)
    marker, time, event = _without_formula(marker, time, event, table)
    given = {"X": marker, "event": event, "categorical_cov": covariate, "time": time}
    if covariate is None:
        del given["categorical_cov"]
    found = [find_column(name, source, table) for name, source in given.items()]
    rows = complete_rows(found)
    columns, names = rows.columns, rows.names
    read = as_marker(columns[0])
    # What a value means must not depend on which rows are complete.
    times, outcomes = _times(columns[-1]), _outcomes(found[1], tags)
    if rows.n_dropped:
        outcomes = outcomes[np.logical_and.reduce([each.notna().to_numpy() for each in found])]
    if EVENT not in outcomes:
        raise InputError(f"{quoted(names[1])} has no events in the rows without a missing value.")
    cohorts = {}
    for level, own in _rows_by_level(None if covariate is None else columns[2]).items():
        cohorts[level] = cohort = Cohort.in_order(read.values[own], times[own], outcomes[own])
        if not cohort.n_events:
            raise InputError(
                f"Level {level!r} of {quoted(names[2])} has no events. Merge it with another "
                "level or remove its rows."
            )
    samples = {
        level: Sample(each.marker[each.outcome != EVENT], each.marker[each.outcome == EVENT])
        for level, each in cohorts.items()
    }
    study = Study(
        Named("level", samples),
        names[0],
        names[1],
        None if covariate is None else names[2],
        rows.n_dropped,
        rows.to_frame(),
        marker_labels=read.labels,
    )
    dtype = columns[-1].dtype
    return FollowUp(
        study, Named("level", cohorts), names[-1], dtype.kind == "m", precision_of(dtype)
    )


def _without_formula(
    marker: object, time: object, event: object, table: Table | None
) -> tuple[object, object, object]:
    if not (isinstance(marker, str) and "~" in marker and "Surv(" in marker):
        marker, event = without_formula(marker, event, table)
        return marker, time, event
    sides = sorted(map(str.strip, marker.split("~")), key=lambda side: side.startswith("Surv("))
    found = _SURV.fullmatch(sides[-1])
    if len(sides) != 2 or found is None:
        raise InputError(f"The formula {marker!r} must have the form 'Surv(time, event) ~ marker'.")
    if time is not None or event is not None:
        raise InputError(
            f"The formula {marker!r} already names the time and the event; pass the arguments "
            "after it by keyword."
        )
    return sides[0].strip("`"), found[1], found[2]


def _rows_by_level(covariate: Column | None) -> dict[str, Any]:
    if covariate is None:
        return {GLOBAL: slice(None)}
    codes, found = class_codes(covariate)
    return {level: codes == code for level, code in ordered_levels(covariate, found).items()}


def lengths_of_time(column: Column) -> FloatArray:
    """Read numbers as they are, and durations in days, to the microsecond.

    pandas' ways to write 0.7 days differ by a nanosecond, which must not decide who is a case.
    """
    times = as_times(column)
    return np.round(times * _MICROSECONDS) / _MICROSECONDS if column.dtype.kind == "m" else times


def _times(column: Column) -> FloatArray:
    if column.dtype.kind == "b":
        raise InputError(
            f"The time {quoted(column.name)} holds True and False; the time comes before the event."
        )
    times = lengths_of_time(column)
    if (negative := times < 0).any():
        raise InputError(
            f"{quoted(column.name)} is negative in {rows_listing(column, negative)}. Times run "
            "from each subject's start: correct these, or make them missing to leave the rows out."
        )
    return times


def _outcomes(column: Column, tags: Tags) -> AnyArray:
    """Code each subject as censored, with the event or with a competing one.

    The code of a missing value means nothing.
    """
    codes, values = class_codes(column)
    name = quoted(column.name)
    event = tags.event
    if event is None and tags.censored is None:
        is_binary = all(not isinstance(value, str) and value in (0, 1) for value in values)
        if not is_binary or tags.competing is not None:
            raise _which_event(name, values)
        if 1 not in values:
            raise InputError(f"{name} has no events: every value is {listing(values)}.")
        event = 1
    meanings: dict[int, int] = {}
    declared = {
        "tag_event": (EVENT, event),
        "tag_competing": (COMPETING, tags.competing),
        "tag_censored": (CENSORED, tags.censored),
    }
    for argument, (meaning, own) in declared.items():
        for tag in [] if own is None else one_or_more(argument, own):
            if meanings.setdefault(position_of(argument, tag, values, column), meaning) != meaning:
                raise InputError(f"{argument}={quoted(tag)} is also another tag; keep one.")
    others = [value for position, value in enumerate(values) if position not in meanings]
    if event is None:  # every kind of censoring was named, so one value left over is the event
        if not others:
            raise InputError(f"{name} has no events: its values are {listing(values)}.")
        if len(others) > 1:
            raise _which_event(name, values)
    elif len(others) > (tags.censored is None):
        raise InputError(
            f"{name} also has {listing(sorted(others, key=str))}, and it is not known what ended "
            "those follow-ups. Name any event that rules out yours with tag_competing=, and every "
            "kind of censoring with tag_censored=."
        )
    left_over = EVENT if event is None else CENSORED
    return np.array([meanings.get(each, left_over) for each in range(len(values))], np.int8)[codes]


def _which_event(name: str, values: list[Any]) -> InputError:
    return InputError(
        f"{name} has the values {listing(sorted(values, key=str))}. Say which is the event with "
        "tag_event=; only 0/1 and True/False need none."
    )
