"""Each subject's optimal cutoffs, measures and AUC, with their limits."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.measures import MEASURES
from optimalcutpoints_py.models.laws import Empirical, Normal
from optimalcutpoints_py.models.model import Model, Pairs, blocks
from optimalcutpoints_py.models.optimum import EXACT, ROUND_TOPS, SHARP_TOPS, Search
from optimalcutpoints_py.models.tails import Tails
from optimalcutpoints_py.validation.replicates import order_limits

VALUES = ("cutoff", *MEASURES, "optimal_criterion")
_FIXED_IF_USELESS = slice(VALUES.index("PPV"), None)  # whatever the cutoff
_PER_ROW = ("cutoffs", "TP", "FP", "n_healthy", "n_diseased", "prevalence")
#: A table. pandas would take longer over these few rows than the search does.
Columns = dict[str, AnyArray]


def limits(draws: FloatArray, estimates: FloatArray, conf_level: float) -> FloatArray:
    """Put two limits in the place of the last axis of draws. They always hold the estimate."""
    rows = draws.reshape(-1, draws.shape[-1])
    lower, upper = np.array([order_limits(row, conf_level) for row in rows]).T.reshape(
        2, *estimates.shape
    )
    return np.stack([np.minimum(lower, estimates), np.maximum(upper, estimates)], axis=-1)


def _widen(own: FloatArray, others: FloatArray) -> None:
    np.copyto(own, others, where=others * [-1, 1] > own * [-1, 1])


def _probit(shares: FloatArray) -> FloatArray:
    scores: FloatArray = ndtri(shares.clip(1e-15, 1 - 1e-15))
    return scores


@dataclass(frozen=True, eq=False)
class Subjects:
    """A model and any draws of it, at some covariates. A prevalence of NaN is the sample's."""

    model: Model
    draws: Model | None
    conf_level: float
    covariates: FloatArray
    prevalence: FloatArray

    @cached_property
    def reach(self) -> FloatArray:
        return self.model.reach(self.covariates)

    def pairs(self, model: Model, rows: Indices | slice = slice(None)) -> Pairs:
        return model.pairs(self.covariates[rows], self.prevalence[rows], self.reach[rows])

    @cached_property
    def areas(self) -> dict[str, FloatArray]:
        """Each subject's AUC, and its limits if there are draws."""
        areas = self.pairs(self.model).auc()
        if self.draws is None:
            return {"AUC": areas}
        found = np.empty((areas.size, 2))
        for block in blocks(areas.size, self.draws.n_draws):
            drawn = self.pairs(self.draws, block).auc().reshape(-1, self.draws.n_draws)
            found[block] = limits(drawn, areas[block], self.conf_level)
            if not isinstance(self.draws.groups[0].law, Normal):
                # Smoothing draws every area towards 0.5; moving them back can only widen.
                bias = _probit(drawn.mean(axis=1)) - _probit(self.counted_areas[block])
                moved = ndtr(_probit(drawn) - bias[:, None])
                _widen(found[block], limits(moved, areas[block], self.conf_level))
        return {"AUC": areas, "AUC_ll": found[:, 0], "AUC_ul": found[:, 1]}

    @cached_property
    def counted_areas(self) -> FloatArray:
        """Each subject's AUC from the residuals themselves, with no smoothing."""
        healthy, diseased = (
            replace(group, area_law=Empirical(group.law.errors)) for group in self.model.groups
        )
        return self.pairs(replace(self.model, groups=(healthy, diseased))).auc()

    def optima(self, search: Search) -> Columns:
        """Return a row for each optimum and each rival, by subject, the most sensitive first.

        The columns are ``subject``, ``optimum`` (its kind), ``best`` (False for a rival),
        ``caveat``, ``beaten`` (by a rule that ignores the marker), the `VALUES`, and with draws
        their limits and ``unsolved``, the share of the draws in which no cutoff qualifies.
        """
        pairs = self.pairs(self.model)
        found = search.optima(pairs)
        own, cutoffs = pairs[found.rows], found.cutoffs[:, None]
        values = _values_at(search, own, found.cutoffs)
        # The way back from the working scale would round a subject's value at the edge.
        at_edge = np.flatnonzero(found.edge)
        sides = (found.edge[at_edge] == self.model.scale.sign).astype(np.intp)
        values[0, at_edge] = self.reach[found.rows[at_edge], sides]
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
            "beaten": _beaten(search, own, cutoffs),
        }
        if self.draws is None:
            return table | dict(zip(VALUES, values, strict=True))
        quick = replace(search, effort=ROUND_TOPS if found.smooth.all() else SHARP_TOPS)
        ends, unsolved = self._limits(self.draws, quick, found.rows, values)
        for name, value, (lower, upper) in zip(VALUES, values, ends.swapaxes(1, 2), strict=True):
            table |= {name: value, f"{name}_ll": lower, f"{name}_ul": upper}
        return table | {"unsolved": unsolved}

    def _limits(
        self, draws: Model, search: Search, rows: Indices, values: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Return the limits by value and optimum, and each optimum's share of unsolved draws."""
        ends, unsolved = np.empty((*values.shape, 2)), np.empty(rows.size)

        def widen(which: slice, number: int, drawn: FloatArray) -> None:
            _widen(ends[which, number], limits(drawn, values[which, number], self.conf_level))

        for block in blocks(rows.size, draws.n_draws):
            drawn, *others = self._drawn(
                draws, search, rows[block], values[0, block], self.reach[rows[block]]
            )
            unsolved[block] = np.isnan(drawn[0]).mean(axis=1)
            ends[:, block] = limits(drawn, values[:, block], self.conf_level)
            for number, cutoffs in enumerate(drawn[0], block.start):
                row, near = rows[[number]], values[0, [number]]
                for version in others:
                    widen(slice(None), number, version[:, number - block.start])
                for hill in self._contested(search, row, cutoffs):
                    widen(slice(None), number, self._drawn(draws, search, row, near, hill)[0][:, 0])
        # If the marker is useless, the best of its equal cutoffs flatters every draw.
        doubtful = np.flatnonzero(self.areas["AUC_ll"][rows] <= 0.5)
        for number in doubtful[_ties_if_useless(search, self.pairs(self.model, rows[doubtful]))]:
            guess = self.pairs(draws, rows[[number]]).guesses(0.5)
            useless = _values(guess, search.rank(guess).criterion)
            widen(_FIXED_IF_USELESS, number, useless[_FIXED_IF_USELESS])
        # A distance to a root is 0 in every draw, but for the error of their quick search.
        at_root = (np.abs(values[-1]) < 1e-9) & (np.abs(ends[-1]) < 1e-4).all(axis=1)
        ends[-1, at_root] = values[-1, at_root, None]
        return ends, unsolved

    def _contested(self, search: Search, row: Indices, cutoffs: FloatArray) -> list[FloatArray]:
        """Return the range of each hill, if the draws' cutoffs fall on several.

        A hill wins the draws that flatter it, so its limits need its top in all of them.
        """
        if isinstance(self.model.groups[0].law, Normal):  # two normals have one interior hill
            return []
        borders = replace(search, effort=EXACT).valleys(self.pairs(self.model, row))
        (low, high), cutoffs = self.reach[row[0]], cutoffs[~np.isnan(cutoffs)]
        wins = np.bincount(borders.searchsorted(cutoffs), minlength=borders.size + 1)
        hills = np.array(list(pairwise([low, *borders, high])))
        hills = hills[wins > cutoffs.size * (1 - self.conf_level) / 2]
        return list(hills[:, None]) if len(hills) > 1 else []

    def _drawn(
        self, draws: Model, search: Search, rows: Indices, near: FloatArray, within: FloatArray
    ) -> list[FloatArray]:
        """Return the values by optimum and draw. Of a draw's optima, the nearest one counts.

        Further versions follow if the data leave some draws in doubt. The limits must hold all.
        """
        pairs = draws.pairs(self.covariates[rows], self.prevalence[rows], within)
        found = search.optima(pairs)
        best = found.best
        at, cutoffs, edge = found.rows[best], found.cutoffs[best], found.edge[best]
        distances = np.abs(pairs[at].to_marker(cutoffs[:, None])[:, 0] - near[at // draws.n_draws])
        order = np.lexsort((distances, at))
        chosen = order[np.diff(at, prepend=-1) > 0]
        at, cutoffs, edge = at[chosen], cutoffs[chosen], edge[chosen]
        own = pairs[at]
        # An optimum at the edge of the data may lie anywhere beyond it.
        sides = (edge == draws.scale.sign).astype(np.intp)
        outward = edge * (within == self.reach[rows])[at // draws.n_draws, sides]
        versions = [_values_at(search, own, cutoffs)]
        versions[0][0, outward != 0] = _ends_of_scale(draws, outward[outward != 0])
        if not isinstance(draws.groups[0].law, Normal):
            tails = Tails(own, cutoffs[:, None])
            outward = np.where(outward, outward, tails.unbounded(search))
            if tails.above.any() or tails.below.any():
                versions.append(versions[0].copy())
                versions[-1][1:-1] = _values(tails.with_unseen_errors(), None)[1:-1]
        if (opened := np.flatnonzero(outward)).size:
            farthest = _farthest(search, own[opened], outward[opened])
            versions.append(versions[0].copy())
            versions[-1][: len(farthest), opened] = farthest
        drawn = np.full((len(versions), len(VALUES), len(pairs)), np.nan)
        drawn[:, :, at] = versions
        return list(drawn.reshape(len(versions), len(VALUES), rows.size, -1))


def _values(counts: Counts, criterion: FloatArray | None) -> FloatArray:
    columns = [counts.cutoffs, *(getattr(counts, measure) for measure in MEASURES)]
    return np.hstack([*columns, np.nan * counts.TP if criterion is None else criterion]).T


def _values_at(search: Search, pairs: Pairs, working: FloatArray) -> FloatArray:
    counts = pairs.counts(working[:, None], in_units=True)
    return _values(counts, search.rank(counts).criterion)


def _ends_of_scale(model: Model, outward: Indices) -> FloatArray:
    """Return the marker's value at the top (1) or the bottom (-1) of the working scale."""
    return np.where(outward == model.scale.sign, np.inf, 0 if model.scale.has_power else -np.inf)


def _farthest(search: Search, pairs: Pairs, outward: Indices) -> FloatArray:
    """Return the values of calling nobody positive (1), or everybody (-1).

    The few who are left in a tail may all be called rightly. A criterion that does not weigh
    errors has no value there, and is left out.
    """
    nobody, everybody = (
        _values(guess, search.rank(guess).criterion) for guess in map(pairs.guesses, (0, 1))
    )
    nobody[VALUES.index("PPV")], nobody[VALUES.index("DLR_Positive")] = 1, np.inf
    everybody[VALUES.index("NPV")], everybody[VALUES.index("DLR_Negative")] = 1, 0
    values = np.where(outward > 0, nobody, everybody)
    values[0] = _ends_of_scale(pairs.model, outward)
    return values if search.criterion.against_nobody else values[:-1]


def _ties_if_useless(search: Search, pairs: Pairs) -> BoolArray:
    """Mark the rows in which the criterion would find all cutoffs of a useless marker equal."""
    keys = search.rank(pairs.guesses(0.13, 0.5, 0.71)).keys[0]
    ties: BoolArray = (np.ptp(keys, axis=1) < 1e-12) & (not search.criterion.constrains)
    return ties


def _beaten(search: Search, pairs: Pairs, cutoffs: FloatArray) -> BoolArray:
    """Mark the optima that do worse than calling nobody, or everybody, positive."""
    if not search.criterion.against_nobody:
        return np.zeros(len(pairs), dtype=np.bool_)
    blind = search.rank(pairs.guesses(0, 1)).keys[0].max(axis=1)
    beaten: BoolArray = blind > search.height(pairs, cutoffs)[:, 0] + 1e-9
    return beaten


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
