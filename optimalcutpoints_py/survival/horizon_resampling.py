"""How the bootstrap resamples a cohort at a horizon."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from optimalcutpoints_py.core.counts import Counts, count_decisions, ratio
from optimalcutpoints_py.core.samples import Sample
from optimalcutpoints_py.core.types import AnyArray, IntArray
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.survival.horizon import Horizon
from optimalcutpoints_py.validation.draws import Batch, Scheme
from optimalcutpoints_py.validation.plan import Part, units_of
from optimalcutpoints_py.validation.schemes import times_drawn


@dataclass(frozen=True)
class _CensoredSubjects:
    """All the subjects, the censored too, so that each resample estimates its own weights."""

    horizon: Horizon
    controls: IntArray  # from the most to the least suspicious, as are the cases
    cases: IntArray

    @property
    def n_units(self) -> int:
        return self.horizon.cohort.size

    def draw(self, rows: int, rng: np.random.Generator) -> Batch:
        times = times_drawn(self.n_units, rows, rng)
        controls, cases = self._groups(times * self.horizon.inflation(times))
        risk = ratio(cases.sum(axis=1), cases.sum(axis=1) + controls.sum(axis=1))

        def left_out() -> tuple[AnyArray, AnyArray]:
            # They are too few to estimate weights of their own.
            return self._groups((times == 0) * self.horizon.own_inflation)

        return Batch(controls, cases, rng.random(rows), left_out, risk)

    def _groups(self, weights: AnyArray) -> tuple[AnyArray, AnyArray]:
        return weights.take(self.controls, axis=1), weights.take(self.cases, axis=1)


def part_at(
    horizon: Horizon,
    optima: Mapping[str, Optimum],
    labels: Mapping[str, object],
    names: tuple[str, str],
    *,
    stratified: bool,
) -> Part:
    """Describe one level at one horizon, with its title and its place, to the bootstrap."""
    measures, marker = next(iter(optima.values())).measures_acc, horizon.cohort.marker
    controls, cases = horizon.groups
    counts, sample = measures.counts, Sample(marker[controls], marker[cases])
    at_optima = {method: optimum.optimal_cutoff.counts for method, optimum in optima.items()}
    scheme: Scheme[Batch]
    if stratified:
        scheme, units = units_of(sample, counts)
    else:
        step = -1 if counts.direction == "<" else 1
        ordered = (rows[marker[rows].argsort(kind="stable")[::step]] for rows in horizon.groups)
        scheme = _CensoredSubjects(horizon, *ordered)
        units = count_decisions(sample.healthy, sample.diseased, counts.direction)
        counts, at_optima = _censored(counts), {m: _censored(c) for m, c in at_optima.items()}
    return Part(scheme, counts, units, at_optima, measures.writer, labels, *names)


def _censored(counts: Counts) -> Counts:
    """Mark whole subjects as weighted ones, whose totals vary between resamples."""
    return counts if counts.squares else replace(counts, design="censored", squares=counts)
