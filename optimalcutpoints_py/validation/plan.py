"""What a fit tells `bootstrap_cutpoints`, so that any kind of study gets the same bootstrap."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol, runtime_checkable

import numpy as np

from optimalcutpoints_py.core.counts import Counts, count_decisions, group_frequencies
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.samples import Sample
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.result import CutpointsFit, criterion_of
from optimalcutpoints_py.validation.draws import Batch, Scheme
from optimalcutpoints_py.validation.schemes import Subjects, effective_sizes, scheme_of


@dataclass(frozen=True)
class Part:
    """A part of a study that has its own cutoffs: a level, or a level at a horizon.

    Attributes
    ----------
    scheme : draws the weights of each group's units, from the most to the least suspicious.
    counts : the sample's counts at every cutoff.
    units : the counts of the scheme's units, each counted once.
    optima : for each method, the counts at its optimal cutoffs.
    writer : states a cutoff of this part as a rule. The result keeps it, so it must pickle.
    labels : the columns that name the part in a frame. ``level=`` selects by ``labels["level"]``.
    title : names the part in a report, as ``"sex = F"``; empty if there is nothing to say.
    place : names it in a warning, as ``" in level 'F'"``.
    sizes : given counts at some cutoffs, the numbers of healthy and of diseased subjects with
        which a plain sample would estimate Sp and Se as precisely.
    """

    scheme: Scheme[Batch]
    counts: Counts
    units: Counts
    optima: Mapping[str, Counts]
    writer: RuleWriter
    labels: Mapping[str, object]
    title: str = ""
    place: str = ""
    sizes: Callable[[Counts], tuple[float, float]] = field(default=effective_sizes)


@dataclass(frozen=True)
class Plan:
    """A fit's parts, by the names that ``result[method][name]`` will have, and its options."""

    parts: Mapping[str, Part]
    criterion: Callable[[str], Criterion]  # of a method's name
    control: CutpointsControl
    conf_level: float
    stratified: bool = True  # the schemes keep the sizes of the two groups


@runtime_checkable
class Resamplable(Protocol):
    """A fit that `bootstrap_cutpoints` takes."""

    def _bootstrap_plan(self) -> Plan: ...


def plan_of(fit: object) -> Plan:
    """Return how to resample a fit."""
    if isinstance(fit, CutpointsFit):
        parts = {level: _level_of(fit, level) for level in fit.levels}
        return Plan(parts, partial(criterion_of, fit), fit.control, fit.conf_level)
    if isinstance(fit, Resamplable):
        return fit._bootstrap_plan()
    raise InputError(
        "fit must be the whole result of optimal_cutpoints or survival_cutpoints, not a "
        f"{type(fit).__name__}. To resample part of it, pass method= or level=."
    )


def _level_of(fit: CutpointsFit, level: str) -> Part:
    study, measures = fit.study, fit[fit.methods[0]][level].measures_acc
    counts = measures.counts
    scheme, units = units_of(study.samples[level], counts)
    return Part(
        scheme,
        counts,
        units,
        {method: fit[method][level].optimal_cutoff.counts for method in fit},
        measures.writer,
        {"level": level},
        "" if study.covariate_name is None else f"{study.covariate_name} = {level}",
        study.describe(level),
    )


def units_of(sample: Sample, counts: Counts) -> tuple[Scheme[Batch], Counts]:
    """Return the scheme that resamples a level, and the counts of its units for `Refit`."""
    if sample.weights is None:
        return Subjects(sample.healthy.size, sample.diseased.size), counts
    step = -1 if counts.direction == "<" else 1
    if counts.design == "sample":  # a table's rows of one value are as good as one row
        groups, weights = (counts.cutoffs, counts.cutoffs), group_frequencies(counts)
        orders = [np.flatnonzero(own)[::step] for own in weights]
    else:
        groups, weights = (sample.healthy, sample.diseased), sample.weights
        orders = [np.lexsort(keys)[::step] for keys in zip(weights, groups, strict=True)]
    scheme, units = scheme_of(
        (groups[0][orders[0]], groups[1][orders[1]]),
        (weights[0][orders[0]], weights[1][orders[1]]),
        counts.design,
    )
    return scheme, count_decisions(*units, counts.direction)
