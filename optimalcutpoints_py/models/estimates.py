"""Each subject's optimal cutoffs, measures and AUC, with their limits."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.cutpoints.measures import MEASURES
from optimalcutpoints_py.models.model import Model, Pairs, blocks
from optimalcutpoints_py.models.optimum import ROUND_TOPS, SHARP_TOPS, Search
from optimalcutpoints_py.validation.replicates import order_limits

VALUES = ("cutoff", *MEASURES, "optimal_criterion")
_PER_ROW = ("cutoffs", "TP", "FP", "n_healthy", "n_diseased", "prevalence")
#: A table. pandas would take longer over these few rows than the search does.
Columns = dict[str, AnyArray]


def limits(draws: FloatArray, estimates: FloatArray, conf_level: float) -> FloatArray:
    """Return two limits for each row of draws. They always hold the row's estimate."""
    lower, upper = np.array([order_limits(row, conf_level) for row in draws]).reshape(-1, 2).T
    return np.column_stack([np.minimum(lower, estimates), np.maximum(upper, estimates)])


@dataclass(frozen=True, eq=False)
class Subjects:
    """A model and any draws of it, at some covariates. A prevalence of NaN is the sample's."""

    model: Model
    draws: Model | None
    conf_level: float
    covariates: FloatArray
    prevalence: FloatArray

    def pairs(self, model: Model, rows: Indices | slice = slice(None)) -> Pairs:
        covariates = self.covariates[rows]
        return model.pairs(covariates, self.prevalence[rows], self.model.reach(covariates))

    def areas(self) -> dict[str, FloatArray]:
        """Return each subject's AUC, and its limits if there are draws."""
        areas = self.pairs(self.model).auc()
        if self.draws is None:
            return {"AUC": areas}
        found = np.empty((areas.size, 2))
        for block in blocks(areas.size, self.draws.n_draws):
            drawn = self.pairs(self.draws, block).auc().reshape(-1, self.draws.n_draws)
            found[block] = limits(drawn, areas[block], self.conf_level)
        return {"AUC": areas, "AUC_ll": found[:, 0], "AUC_ul": found[:, 1]}

    def optima(self, search: Search) -> Columns:
        """Return a row for each optimum and each rival, by subject, the most sensitive first.

        The columns are ``subject``, ``optimum`` (its kind), ``best`` (False for a rival),
        ``caveat``, the `VALUES`, and with draws their limits and ``unsolved``, the share of the
        draws in which no cutoff qualifies.
        """
        pairs = self.pairs(self.model)
        found = search.optima(pairs)
        own, cutoffs = pairs[found.rows], found.cutoffs[:, None]
        values = _values(search, own, cutoffs)
        # The way back from the working scale would round a subject's value at the edge.
        at_edge = np.flatnonzero(found.edge)
        sides = (found.edge[at_edge] == self.model.scale.sign).astype(np.intp)
        values[0, at_edge] = self.model.reach(self.covariates)[found.rows[at_edge], sides]
        caveats = _caveats(search, own, cutoffs)
        several = np.bincount(found.rows, found.best)[found.rows] > 1
        kinds = {
            "several": several,
            "edge": found.edge != 0,
            "nearest": pd.notna(caveats),
            "flat": found.flat,
        }
        table: Columns = {
            "subject": found.rows,
            "optimum": np.select(list(kinds.values()), list(kinds), "interior"),
            "best": found.best,
            "caveat": caveats,
        }
        if self.draws is None:
            return table | dict(zip(VALUES, values, strict=True))
        search = replace(search, effort=ROUND_TOPS if found.smooth.all() else SHARP_TOPS)
        ends, unsolved = np.empty((*values.shape, 2)), np.empty(found.rows.size)
        for block in blocks(found.rows.size, self.draws.n_draws):
            drawn = self._drawn(self.draws, search, found.rows[block], values[0, block])
            unsolved[block] = np.isnan(drawn[0]).mean(axis=1)
            for number, each in enumerate(drawn):
                ends[number, block] = limits(each, values[number, block], self.conf_level)
        for name, value, (lower, upper) in zip(VALUES, values, ends.swapaxes(1, 2), strict=True):
            table |= {name: value, f"{name}_ll": lower, f"{name}_ul": upper}
        return table | {"unsolved": unsolved}

    def _drawn(self, draws: Model, search: Search, rows: Indices, near: FloatArray) -> FloatArray:
        """Return the values by optimum and draw. Of a draw's optima, the nearest one counts."""
        pairs = self.pairs(draws, rows)
        found = search.optima(pairs)
        at, edge = found.rows[found.best], found.edge[found.best]
        values = _values(search, pairs[at], found.cutoffs[found.best, None])
        order = np.lexsort((np.abs(values[0] - near[at // draws.n_draws]), at))
        chosen = order[np.diff(at, prepend=-1) > 0]
        # An optimum at the edge of the data may lie anywhere beyond it.
        values[0] = np.where(edge, np.copysign(np.inf, edge * draws.scale.sign), values[0])
        if draws.scale.has_power:
            values[0] = values[0].clip(0)
        drawn = np.full((len(VALUES), len(pairs)), np.nan)
        drawn[:, at[chosen]] = values[:, chosen]
        return drawn.reshape(len(VALUES), rows.size, -1)


def _values(search: Search, pairs: Pairs, cutoffs: FloatArray) -> FloatArray:
    counts, criterion = pairs.counts(cutoffs), search.ranking(pairs, cutoffs).criterion
    columns = [pairs.to_marker(cutoffs), *(getattr(counts, measure) for measure in MEASURES)]
    return np.hstack([*columns, np.nan * cutoffs if criterion is None else criterion]).T


def _caveats(search: Search, pairs: Pairs, cutoffs: FloatArray) -> AnyArray:
    """Return what the criterion has to say of each optimum, such as a target that it missed."""
    caveats = np.full(len(pairs), None)
    if search.criterion.constrains:
        counts = pairs.counts(cutoffs)
        in_a_row: dict[str, Any] = {name: np.ravel(getattr(counts, name)) for name in _PER_ROW}
        verdict = search.criterion.formula(replace(counts, **in_a_row), search.control)
        if (caveat := getattr(verdict, "caveat", None)) is not None:
            caveats[:] = [caveat(position) for position in range(len(pairs))]
    return caveats
