"""The warnings of a fit: about the data, about the intervals, and about following R."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from optimalcutpoints_py.core.counts import counts_at
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    DataWarning,
    RCompatibilityWarning,
    warn,
)
from optimalcutpoints_py.core.intervals import PROPORTION_METHODS
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.measures import (
    MEASURES,
    MeasuresAcc,
    MeasureTables,
    interval_method,
    measure_limits,
    proportion_cells,
)
from optimalcutpoints_py.cutpoints.optimum import Optimum, find_optimum

# The normal approximations need more than this many hits, and as many misses.
_SMALLEST_CELL = {"Quadratic": 5, "Wald": 20}


def warn_about_marker(measures: MeasuresAcc, place: str) -> None:
    """Point out a marker that is constant or that runs the other way."""
    auc = measures.auc_interval[0]
    if measures.cutoffs.size == 1:
        warn(
            f"The marker is constant{place}, so no cutoff can tell the groups apart. "
            "Check that this is the right column.",
            DataWarning,
        )
    elif auc < 0.5:
        other = ">" if measures.counts.direction == "<" else "<"
        warn(
            f"The AUC is {auc:.3g}{place}, below 0.5: the diseased tend to have "
            f"{'lower' if other == '>' else 'higher'} values. If that is expected, pass "
            f'direction="{other}"; otherwise check tag_healthy.',
            DataWarning,
        )


def warn_about_intervals(
    reported: Iterable[MeasureTables], control: CutpointsControl, own_prevalence: bool
) -> None:
    """Point out intervals whose assumptions fail at a reported cutoff."""
    if own_prevalence and control.ci_PV in PROPORTION_METHODS:
        warn(
            f'ci_PV="{control.ci_PV}" assumes that the sample has the prevalence of the '
            "population, so with pop_prev its limits need not even contain the predictive "
            'values. Use control_cutpoints(ci_PV="Transformed").',
            ApproximationWarning,
        )
    strained = {
        f"{measure} ({method} needs over {_SMALLEST_CELL[method]})": None
        for tables in reported
        for measure in MEASURES
        if (method := interval_method(measure, control)) in _SMALLEST_CELL
        and np.any(np.minimum(*proportion_cells(measure, tables.counts)) <= _SMALLEST_CELL[method])
    }
    if strained:
        warn(
            f"Too few right or wrong decisions for the interval of {', '.join(strained)}. "
            '"AgrestiCoull" holds up better in small samples.',
            ApproximationWarning,
        )


def _numbers(values: object) -> str:
    texts = [f"{value:.4g}" for value in np.ravel(np.asarray(values))[:4]]
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def _differ(ours: object, textbook: object) -> bool:
    left, right = np.asarray(ours, dtype=float), np.asarray(textbook, dtype=float)
    return left.shape != right.shape or not np.allclose(left, right, 1e-9, 0, equal_nan=True)


def _pairs(
    measures: MeasuresAcc, optima: Mapping[Criterion, Optimum]
) -> Iterator[tuple[str, str, object, object]]:
    """Yield each reported value that ``corrected`` could change, beside its textbook value."""
    limits = measures.auc_interval[1:]
    yield "the AUC interval", "", limits, np.clip(limits, 0, 1)
    control = replace(measures.control, corrected=True)
    for criterion, ours in optima.items():
        if criterion.correctable:
            textbook, _ = find_optimum(criterion, replace(measures, control=control))
            owner = f" of {criterion.name}"
            yield "the cutoff", owner, ours.optimal_cutoff.cutoff, textbook.optimal_cutoff.cutoff
            if ours.minimum_pvalue is not None:
                yield (
                    "the adjusted p-value",
                    owner,
                    ours.optimal_criterion,
                    textbook.optimal_criterion,
                )
    if measures.conf_level is None:
        return
    cutoffs = np.concatenate([optimum.optimal_cutoff.cutoff for optimum in optima.values()])
    counts = counts_at(measures.counts, cutoffs)
    for measure in MEASURES:
        given, due = (
            np.column_stack(measure_limits(measure, counts, options, measures.conf_level))
            for options in (measures.control, control)
        )
        same = np.isclose(given, due, 1e-9, 1e-12, equal_nan=True).all(axis=1)
        for row in np.flatnonzero(~same)[:1]:
            yield f"the {measure} interval", f" at {cutoffs[row]:.7g}", given[row], due[row]


def warn_about_following_r(by_place: Mapping[str, Mapping[Criterion, Optimum]]) -> None:
    """Name, in one warning, each kind of reported value that differs from the textbook's."""
    found: dict[str, str] = {}
    for place, optima in by_place.items():
        measures = next(iter(optima.values())).measures_acc
        for value, owner, ours, textbook in _pairs(measures, optima):
            if value not in found and _differ(ours, textbook):
                found[value] = (
                    f"{value}{owner}{place} is {_numbers(ours)}, not {_numbers(textbook)}"
                )
    if found:
        warn(
            f"Some values follow R's OptimalCutpoints and not the textbook: "
            f"{'; '.join(found.values())}. "
            "control_cutpoints(corrected=True) gives the textbook values.",
            RCompatibilityWarning,
        )
