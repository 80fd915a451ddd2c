"""The warnings of a fit: about the data, about the intervals, and about following R."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from optimalcutpoints_py.core.auc import warn_if_skewed
from optimalcutpoints_py.core.counts import counts_at
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    DataWarning,
    RCompatibilityWarning,
    warn,
)
from optimalcutpoints_py.core.intervals import (
    PROPORTION_METHODS,
    RATIO_METHODS,
    Limits,
    warn_of_no_width,
)
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.measures import (
    MEASURES,
    MeasuresAcc,
    MeasureTables,
    interval_method,
    measure_limits,
    proportion_cells,
    textbook_control,
)
from optimalcutpoints_py.cutpoints.optimum import Optimum, find_optimum

# The normal approximations need more than this many hits, and as many misses.
_SMALLEST_CELL = {"Quadratic": 5, "Wald": 20}
_PVALUE = "the adjusted p-value of MinPvalue"
_MOST_LEVELS = 12


def warn_about_marker(measures: MeasuresAcc, place: str, tag: str = "tag_healthy") -> None:
    """Point out a marker that is constant, runs the other way or separates the groups fully."""
    auc, lower, upper = measures.auc_interval
    if measures.cutoffs.size > 1 and upper - lower < 1e-9:
        cause = "the marker separates the groups perfectly in this sample"
        warn_of_no_width({f"the AUC{place}": (lower, upper)}, cause)
    warn_if_skewed(measures.counts, measures.auc_interval, place)
    if measures.cutoffs.size == 1:
        warn(
            f"The marker is constant{place}, so no cutoff can tell the groups apart, and the "
            "AUC's interval has no width. Check that this is the right column.",
            DataWarning,
        )
    elif auc < 0.5:
        other = ">" if measures.counts.direction == "<" else "<"
        warn(
            f"The AUC is {auc:.3g}{place}, below 0.5: the diseased tend to have "
            f"{'lower' if other == '>' else 'higher'} values. If that is expected, pass "
            f'direction="{other}"; otherwise check {tag}.',
            DataWarning,
        )


def warn_about_intervals(
    reported: Iterable[MeasureTables],
    control: CutpointsControl,
    own_prevalence: bool,
    places: Sequence[str] = (),
) -> None:
    """Point out intervals whose assumptions fail at a reported cutoff.

    ``places`` words the level of each of ``reported``.
    """
    if own_prevalence and control.ci_PV in PROPORTION_METHODS:
        warn(
            f'ci_PV="{control.ci_PV}" assumes that the sample has the prevalence of the '
            "population, so with pop_prev its limits need not even contain the predictive "
            'values. Use control_cutpoints(ci_PV="Transformed"), or corrected=True.',
            ApproximationWarning,
        )
    reported = list(reported)
    at_ends = {
        name + place: limits
        for tables, place in zip(reported, places or [""] * len(reported), strict=True)
        for name, limits in _ratio_limits_at_ends(tables)
    }
    warn_of_no_width(at_ends, "a cell of the table is empty")
    strained = {
        f"{measure} ({method} needs over {_SMALLEST_CELL[method]})": None
        for tables in reported
        for measure in MEASURES
        if (method := interval_method(measure, tables.control)) in _SMALLEST_CELL
        and np.any(np.minimum(*proportion_cells(measure, tables.counts)) <= _SMALLEST_CELL[method])
    }
    if strained:
        warn(
            f"Too few right or wrong decisions for the interval of {', '.join(strained)}. "
            '"AgrestiCoull" holds up better in small samples.',
            ApproximationWarning,
        )


def _ratio_limits_at_ends(tables: MeasureTables) -> Iterator[tuple[str, Limits]]:
    """Yield the only limits that can coincide: those of ratios, where a cell is empty."""
    c, control, conf_level = tables.counts, tables.control, tables.conf_level
    at_end = np.minimum.reduce([c.TP, c.FP, c.FN, c.TN]) == 0
    if conf_level is None or not at_end.any():
        return
    writer = tables.scale.writer(c.direction)
    for measure in MEASURES:
        if interval_method(measure, control) in RATIO_METHODS:
            lower, upper = measure_limits(measure, c, control, conf_level)
            for row in np.flatnonzero(at_end & (lower == upper))[:1]:
                yield f"{measure} at {writer.cutoff(c.cutoffs[row])}", (lower[row], upper[row])


def _numbers(values: object, digits: int) -> str:
    texts = [f"{value:.{digits}g}" for value in np.ravel(np.asarray(values))[:4]]
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def _contrast(ours: object, textbook: object) -> str:
    """Write both values, with the digits that it takes to tell them apart."""
    digits = next((d for d in range(4, 12) if _numbers(ours, d) != _numbers(textbook, d)), 4)
    return f"is {_numbers(ours, digits)}, not {_numbers(textbook, digits)}"


def _differ(ours: object, textbook: object) -> bool:
    left, right = np.asarray(ours, dtype=float), np.asarray(textbook, dtype=float)
    return left.shape != right.shape or not np.allclose(left, right, 1e-9, 0, equal_nan=True)


def _pairs(
    measures: MeasuresAcc, optima: Mapping[Criterion, Optimum], own_prevalence: bool
) -> Iterator[tuple[str, str, object, object]]:
    """Yield each reported value that ``corrected`` could change, beside its textbook value."""
    limits = measures.auc_interval[1:]
    yield "the AUC interval", "", limits, np.clip(limits, 0, 1)
    if measures.conf_level is None and not any(criterion.correctable for criterion in optima):
        return
    control = textbook_control(measures.control, own_prevalence, limits=False)
    for criterion, ours in optima.items():
        if ours.pvalue is not None:
            yield _PVALUE, "", ours.optimal_criterion, ours.pvalue
        elif criterion.correctable:
            textbook, _ = find_optimum(criterion, replace(measures, control=control))
            cutoffs = ours.optimal_cutoff.cutoff, textbook.optimal_cutoff.cutoff
            yield f"the cutoff of {criterion.name}", "", *cutoffs
            if ours.minimum_pvalue is not None:
                name = f"the adjusted p-value that {criterion.name} reports"
                yield name, "", ours.optimal_criterion, textbook.optimal_criterion
    if measures.conf_level is None:
        return
    chosen = np.concatenate([optimum.optimal_cutoff.cutoff for optimum in optima.values()])
    counts = counts_at(measures.counts, chosen)
    for measure in MEASURES:
        given, due = (
            np.column_stack(measure_limits(measure, counts, options, measures.conf_level))
            for options in (measures.control, control)
        )
        same = np.isclose(given, due, 1e-9, 1e-12, equal_nan=True).all(axis=1)
        for row in np.flatnonzero(~same)[:1]:
            where = f" at {measures.writer.cutoff(chosen[row])}"
            yield f"the {measure} interval", where, given[row], due[row]


def warn_about_following_r(
    by_place: Mapping[str, Mapping[Criterion, Optimum]], with_prevalence: Container[str]
) -> None:
    """Name, in one warning, each kind of value that differs from the textbook's, and its levels.

    ``with_prevalence`` holds the places that have a ``pop_prev``.
    """
    examples: dict[str, str] = {}
    levels: dict[str, list[str]] = {}
    for place, optima in by_place.items():
        measures = next(iter(optima.values())).measures_acc
        for value, where, ours, textbook in _pairs(measures, optima, place in with_prevalence):
            if _differ(ours, textbook):
                examples.setdefault(value, f"{value}{where}{place} {_contrast(ours, textbook)}")
                levels.setdefault(value, []).append(place.removeprefix(" in level "))
    if not examples:
        return
    found = [examples[value] + _also(levels[value][1:], len(by_place)) for value in examples]
    advice = "control_cutpoints(corrected=True) gives the textbook values."
    if _PVALUE in examples:
        advice += " R's adjusted p-value overstates significance: report the result's pvalue."
    warn(
        f"Some values follow R's OptimalCutpoints and not the textbook: {'; '.join(found)}. "
        + advice,
        RCompatibilityWarning,
    )


def _also(others: list[str], n_levels: int) -> str:
    if len(others) == n_levels - 1 > _MOST_LEVELS:
        return " (likewise in every other level)"
    rest = f" and {len(others) - _MOST_LEVELS:,} more" * (len(others) > _MOST_LEVELS)
    return f" (likewise in {', '.join(others[:_MOST_LEVELS])}{rest})" if others else ""
