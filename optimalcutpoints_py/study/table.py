"""`cutpoint_table`: several markers in one call."""

import numbers
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_direction,
    check_integer,
    check_probability,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, warn
from optimalcutpoints_py.core.progress import progress_bar
from optimalcutpoints_py.core.resampling import (
    MAX_RESAMPLES,
    Seed,
    check_jobs,
    check_resamples,
    generator,
)
from optimalcutpoints_py.core.rules import MarkerScale
from optimalcutpoints_py.core.types import IntArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl, as_control
from optimalcutpoints_py.cutpoints.fit import Method
from optimalcutpoints_py.inputs.columns import Column, check_aligned, find_column, find_columns
from optimalcutpoints_py.inputs.formula import formula_skips_status, without_formula
from optimalcutpoints_py.inputs.markers import as_marker
from optimalcutpoints_py.inputs.samples import pointing_out_swap
from optimalcutpoints_py.inputs.tables import as_table
from optimalcutpoints_py.study import outcomes
from optimalcutpoints_py.study.analysis import Analysis, KeptMarker, noting
from optimalcutpoints_py.study.censored import LOGRANK
from optimalcutpoints_py.study.lines import Line, frame_of
from optimalcutpoints_py.study.resampled import Resampling
from optimalcutpoints_py.study.table_result import CutpointTable
from optimalcutpoints_py.survival.follow_up import Tags
from optimalcutpoints_py.survival.logrank_fit import N_RESAMPLES

_MOST_WARNINGS = 5


@formula_skips_status
@suggests_arguments
def cutpoint_table(
    markers: Any,
    status: Any = None,
    tag_healthy: Any = None,
    data: Any = None,
    *,
    methods: Method | Iterable[Method] = "Youden",
    direction: str | Sequence[str] | Mapping[Any, str] = "<",
    categorical_cov: Any = None,
    pop_prev: float | Iterable[float] | Mapping[Any, float] | None = None,
    control: CutpointsControl | Mapping[str, Any] | None = None,
    conf_level: float = 0.95,
    counts: Any = None,
    weights: Any = None,
    n_resamples: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = None,
    time: Any = None,
    horizon: Any = None,
    tag_event: Any = None,
    tag_competing: Any = None,
    controls: str | None = None,
    pvalue: str | None = None,
) -> CutpointTable:
    """Find the cutoffs of several markers, for the table and the figure of a paper.

    Each marker is analysed in the subjects who have it, with the textbook's intervals. A marker
    that cannot be analysed gets a row that says why.

    Parameters
    ----------
    markers : list of str, table or array
        Columns of ``data``, a table of the markers, or an array with a row per subject.
    status : str or array-like
        The true status. With ``time``, how each follow-up ended.
    tag_healthy : scalar
        The status of the healthy. With ``time``, the value or values that mean censoring.
    data : table, optional
    methods : str, callable, or a list of them
        The criteria of `optimal_cutpoints`. With ``time``, ``"logrank"`` gives the split of
        `logrank_cutpoint` instead.
    direction : str, list or dict
        ``"<"`` or ``"higher"`` if high values point to disease, ``">"`` or ``"lower"`` if low
        ones do: one for all markers, a list with one for each, or a dict of those that are not
        ``"<"``.
    categorical_cov, pop_prev, control, conf_level, counts, weights
        As in `optimal_cutpoints`.
    n_resamples : int, optional
        Add the interval of each cutoff, and its accuracy out of the bag, from so many resamples
        of `bootstrap_cutpoints`. The default is none, or 1,000 for ``"logrank"``.
    rng, n_jobs : optional
        The seed and the workers of the resamples.
    time, horizon, tag_event, tag_competing, controls : optional
        For a censored outcome, as in `survival_cutpoints`.
    pvalue : str, optional
        For ``"logrank"``, as in `logrank_cutpoint`.

    Returns
    -------
    CutpointTable

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> table = cutpoint_table(["glu", "bmi"], "type", "No", load_dataset("pima"))
    >>> table.formatted()[["Marker", "AUC (95% CI)", "Positive if"]]
      Marker         AUC (95% CI) Positive if
    0    glu  0.79 (0.75 to 0.83)       ≥ 128
    1    bmi  0.68 (0.64 to 0.73)      ≥ 29.7
    """
    table = as_table(data)
    markers, status = without_formula(markers, status, table)
    columns = find_columns("markers", markers, table)
    given = {"categorical_cov": categorical_cov, "counts": counts, "weights": weights, "time": time}
    shared = {"status": find_column("status", status, table)}
    shared |= {
        name: find_column(name, one, table) for name, one in given.items() if one is not None
    }
    check_aligned([*shared.values(), *columns])
    shared = {name: column.rename(str(column.name)) for name, column in shared.items()}
    names = [str(column.name) for column in columns]
    if twice := [name for name, n in Counter(names).items() if n > 1]:
        raise InputError(f"Several markers are written {listing(twice)}; rename them.")
    directions = _directions(direction, names)
    conf_level, workers = check_probability("conf_level", conf_level), check_jobs(n_jobs)
    chosen = one_or_more("method", methods)
    is_logrank = any(isinstance(one, str) and one == LOGRANK for one in chosen)
    if n_resamples is None:
        n_resamples = N_RESAMPLES if is_logrank else 0
    if n_resamples := check_integer("n_resamples", n_resamples, 0, MAX_RESAMPLES):
        check_resamples(n_resamples, conf_level)
    seed = _seed(rng)

    options = {"pop_prev": pop_prev, "control": control, "horizon": horizon, "pvalue": pvalue}
    options |= {"tag_event": tag_event, "tag_competing": tag_competing, "controls": controls}
    outcomes.refuse_idle(given | options, is_logrank, len(chosen))
    tags = Tags(tag_event, tag_competing, tag_healthy)
    analysis: Analysis
    if is_logrank:
        search = {"n_resamples": n_resamples, "rng": seed, "n_jobs": workers}
        analysis, rows = outcomes.logrank(shared, tags, conf_level, pvalue, search)
    elif time is not None:
        wanted = chosen, horizon, controls
        analysis, rows = outcomes.at_horizons(
            shared, tags, conf_level, as_control(control), *wanted
        )
    else:
        with pointing_out_swap(columns[0], shared["status"]):
            analysis, rows = outcomes.binary(
                shared, tag_healthy, conf_level, as_control(control), chosen, pop_prev
            )
    resampling = Resampling(n_resamples, seed) if n_resamples and not is_logrank else None

    kept: dict[str, KeptMarker | None] = {}
    lines: list[Line] = []
    with progress_bar("Markers", len(columns), len(columns) > 1) as advance:
        for name, column, side in zip(names, columns, directions, strict=True):
            kept[name], own = _analyse(analysis, column, rows, side, resampling, workers)
            lines += own
            advance(1)
    _warn_of(lines)
    frame = frame_of(
        lines, analysis.value_names, analysis.control, conf_level, analysis.has_own_prevalence
    )
    return CutpointTable(frame, tuple(kept.items()), analysis, resampling)


def _directions(direction: object, names: Sequence[str]) -> list[Direction]:
    if isinstance(direction, pd.Series) and not isinstance(direction.index, pd.RangeIndex):
        direction = direction.to_dict()
    if isinstance(direction, Mapping):
        by_name = {str(name): check_direction(side) for name, side in direction.items()}
        if unknown := sorted(by_name.keys() - set(names)):
            raise InputError(
                f"direction names {listing(unknown)}; the markers are {listing(names)}."
            )
        return [by_name.get(name, "<") for name in names]
    sides = [check_direction(side) for side in one_or_more("direction", direction)]
    if len(sides) not in (1, len(names)):
        raise InputError(
            f"direction has {len(sides)} values for {len(names)} marker(s). Give one, one for "
            "each, or a dict by name."
        )
    return sides * (len(names) // len(sides))


def _seed(rng: Seed) -> int:
    """Return a seed that a footnote can state."""
    drawn = int(generator(rng).integers(10**9))
    return int(rng) if isinstance(rng, numbers.Integral) else drawn


def _analyse(
    analysis: Analysis,
    column: Column,
    rows: IntArray,
    direction: Direction,
    resampling: Resampling | None,
    workers: int,
) -> tuple[KeptMarker | None, list[Line]]:
    """Return a marker and its lines; the marker is None if it could not be analysed at all."""
    name, notes, marker = str(column.name), list[str](), None
    try:
        with noting(notes):
            read = as_marker(column if rows.size == len(column) else column.iloc[rows])
    except InputError as error:
        lines = [Line(place, {}, [str(error)]) for place in analysis.places()]
    else:
        scale = MarkerScale(name, read.labels, read.precision)
        marker = KeptMarker(np.array(read.values), scale, direction)
        lines = analysis.lines(marker)
        if resampling is not None:
            resampling.add_to(lines, analysis, marker, workers)
    is_analysed = any(line.rules or "AUC" in line.values for line in lines)
    for line in lines:
        line.labels = {"marker": name} | line.labels
        line.values["direction"] = direction
        line.notes = notes + line.notes
    return marker if is_analysed else None, lines


def _warn_of(lines: Sequence[Line]) -> None:
    """Repeat the first notes as warnings, since a script may never look at the table."""
    incomplete = {line.labels["marker"]: None for line in lines if line.values.get("n_missing")}
    if incomplete:
        warn(
            f"Values of {listing(incomplete)} are missing. Each marker is analysed in the subjects "
            "who have it; see n and n_missing.",
            DataWarning,
        )
    notes = {f"{line.labels['marker']}: {note}": None for line in lines for note in line.notes}
    for note in list(notes)[:_MOST_WARNINGS]:
        warn(note, DataWarning)
    if (rest := len(notes) - _MOST_WARNINGS) > 0:
        warn(f"The table's note column has {rest:,} more warning(s).", DataWarning)
