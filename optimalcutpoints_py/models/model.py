"""Two distributions whose mean and spread follow covariates: the way to counts under a model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.design import Term, design_matrix, spread_columns
from optimalcutpoints_py.models.laws import Law, Normal
from optimalcutpoints_py.models.scale import Scale

_BLOCK_CELLS = 1 << 16  # so that memory stays flat, and mostly in the processor's cache
_LARGEST_LOG = 250.0  # of a spread, however far a covariate is extrapolated


def blocks(rows: int, width: int) -> Iterator[slice]:
    """Split rows of some width into blocks of a modest size."""
    step = max(1, _BLOCK_CELLS // width)
    return (slice(start, start + step) for start in range(0, rows, step))


@dataclass(frozen=True, eq=False)
class Group(Frozen):
    """The healthy or the diseased: coefficients with a row per draw, and the errors' law.

    ``area_law`` serves ROC curves and their areas, which need no density.
    """

    mean: FloatArray
    spread: FloatArray
    law: Law
    area_law: Law
    n: int


@dataclass(frozen=True, eq=False)
class Model(Frozen):
    """A fitted model, or many draws of it.

    Attributes
    ----------
    power, share : each draw's Box-Cox power, and its share of diseased subjects.
    bounds : the marker values beyond which no cutoff is sought, whatever the covariates.
    """

    scale: Scale
    terms: tuple[Term, ...]
    groups: tuple[Group, Group]
    power: FloatArray
    share: FloatArray
    bounds: tuple[float, float]

    @property
    def n_draws(self) -> int:
        return self.power.size

    def moments(
        self, group: int, covariates: FloatArray, draws: slice = slice(None)
    ) -> tuple[FloatArray, FloatArray]:
        """Return a group's mean and spread on the working scale, as subjects by draws."""
        design, own = design_matrix(self.terms, covariates), self.groups[group]
        logs = design[:, spread_columns(self.terms)] @ own.spread[draws].T
        return design @ own.mean[draws].T, np.exp(logs.clip(-_LARGEST_LOG, _LARGEST_LOG))

    def reach(self, covariates: FloatArray) -> FloatArray:
        """Return the lowest and the highest value that the data give subjects like these."""
        ends = []
        for number, group in enumerate(self.groups):
            mean, sd = self.moments(number, covariates)
            ends.append(mean + sd * np.array(group.law.extent))
        values = self.scale.undo(np.hstack(ends), self.power).clip(*self.bounds)
        return np.column_stack([values.min(axis=1), values.max(axis=1)])

    def pairs(self, covariates: FloatArray, prevalence: FloatArray, reach: FloatArray) -> "Pairs":
        """Return a row for each subject and, within it, each draw.

        A ``prevalence`` of NaN stands for the sample's.
        """
        draws = np.tile(np.arange(self.n_draws), len(covariates))[:, None]
        given = prevalence.repeat(self.n_draws)[:, None]
        n = self.groups[0].n + self.groups[1].n
        share = np.where(np.isnan(given), self.share[draws], self.groups[1].n / n)
        ends = np.sort(self.scale.apply(reach.repeat(self.n_draws, axis=0), self.power[draws]))
        moments = [part.reshape(-1, 1) for g in (0, 1) for part in self.moments(g, covariates)]
        columns = [*moments, ends, np.where(np.isnan(given), share, given), n * share]
        return Pairs(self, np.hstack(columns).T[:, :, None].copy(), draws)


@dataclass(frozen=True, eq=False)
class Pairs:
    """Rows of a healthy and a diseased distribution. A value above a cutoff is positive."""

    model: Model
    columns: FloatArray  # as unpacked by the properties
    draws: Indices

    def __len__(self) -> int:
        return len(self.draws)

    def __getitem__(self, rows: slice | Indices) -> "Pairs":
        return replace(self, columns=self.columns[:, rows], draws=self.draws[rows])

    def moments(self, group: int) -> tuple[FloatArray, FloatArray]:
        return self.columns[2 * group], self.columns[2 * group + 1]

    @property
    def ends(self) -> tuple[FloatArray, FloatArray]:
        """The range in which a cutoff is sought."""
        return self.columns[4], self.columns[5]

    @property
    def grain(self) -> FloatArray:
        """The shortest distance over which a density changes."""
        return np.minimum(
            *(self.moments(g)[1] * own.law.grain for g, own in enumerate(self.model.groups))
        )

    def standardised(self, group: int, working: FloatArray) -> FloatArray:
        mean, sd = self.moments(group)
        return (working - mean) / sd

    def to_marker(self, working: FloatArray) -> FloatArray:
        return self.model.scale.undo(working, self.model.power[self.draws])

    def counts(self, working: FloatArray, *, in_units: bool = False) -> Counts:
        """Return the expected counts at each row's cutoffs; ``in_units`` labels them so."""
        false, true = (
            group.law.survival(self.standardised(number, working), self.draws)
            for number, group in enumerate(self.model.groups)
        )
        if in_units:
            return self._counts(self.to_marker(working), false, true, self.model.scale.sign)
        return self._counts(working, false, true)

    def guesses(self, *rates: float) -> Counts:
        """Return the counts of calling some shares of all subjects positive, at random."""
        shares = np.tile(rates, (len(self), 1))
        return self._counts(self.to_marker(self.ends[0]) + 0 * shares, shares, shares)

    def _counts(
        self, cutoffs: FloatArray, false: FloatArray, true: FloatArray, sign: int = 1
    ) -> Counts:
        prevalence: Any = self.columns[6]
        n_diseased: Any = self.columns[7]
        n_healthy: Any = sum(group.n for group in self.model.groups) - n_diseased
        TP, FP = n_diseased * true, n_healthy * false
        return Counts(
            cutoffs, TP, FP, n_healthy, n_diseased, prevalence, "<" if sign > 0 else ">", "model"
        )

    def auc(self) -> FloatArray:
        """Return each row's area under the ROC curve."""
        laws = [group.area_law for group in self.model.groups]
        if isinstance(laws[0], Normal):
            (mean0, sd0), (mean1, sd1) = self.moments(0), self.moments(1)
            areas: FloatArray = ndtr((mean1 - mean0) / np.hypot(sd0, sd1))[:, 0]
            return areas
        # A sum over the narrower distribution meets only slow changes in the wider one.
        widths = [self.moments(g)[1][:, 0] * laws[g].grain for g in (0, 1)]
        areas = np.empty(len(self))
        for group, chosen in enumerate([widths[0] <= widths[1], widths[0] > widths[1]]):
            rows = np.flatnonzero(chosen)
            for block in blocks(rows.size, laws[group].atoms(self.draws[:1])[0].size):
                part = self[rows[block]]
                (mean, sd), (points, weights) = part.moments(group), laws[group].atoms(part.draws)
                others = part.standardised(1 - group, mean + sd * points)
                above = (laws[1 - group].survival(others, part.draws) * weights).sum(axis=1)
                areas[rows[block]] = 1 - above if group else above
        return areas.clip(0, 1)
