"""The resamples of one method in one level, and the intervals and averages that they give."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.counts import Counts, counts_at, ratio
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.validation.limits import (
    BOOTSTRAP_MEASURES,
    Pair,
    envelope,
    honest_limits,
    measure_of,
)
from optimalcutpoints_py.validation.reach import Reach

_CHUNK = 2048  # resamples at a time, so that memory stays flat


def order_rank(n_values: int, conf_level: float) -> int:
    """Return the rank of a percentile limit among so many values, from its own end."""
    return math.floor(round((n_values + 1) * (1 - conf_level) / 2, 6))


def order_limits(values: FloatArray, conf_level: float) -> Pair:
    """Return the values of rank (B + 1) alpha / 2 from each end, or NaN if there are too few.

    Interpolating would give cutoffs that no resample chose, and NaN beside an infinite ratio.
    """
    defined = values[~np.isnan(values)]
    rank = order_rank(defined.size, conf_level)
    if rank == 0:
        return math.nan, math.nan
    defined.partition([rank - 1, -rank])
    return float(defined[rank - 1]), float(defined[-rank])


def _averaged(rates: Counts) -> Counts:
    """Average Se and Sp alone, since one infinite or undefined ratio would spoil its mean."""
    TP, FP = (ratio(np.nansum(x), (~np.isnan(x)).sum()) for x in (rates.TP, rates.FP))
    return replace(rates, TP=TP, FP=FP, prevalence=float(np.mean(rates.prevalence)))


def flattery_of(records: AnyArray, sample: Counts) -> Pair:
    """Return by how much Sp and Se at a resample's cutoff exceed the sample's there, on average."""
    n_found, FP, TP = 0, 0.0, 0.0
    for start in range(0, records.size, _CHUNK):
        chunk = records[start : start + _CHUNK]
        chunk = chunk[~np.isnan(chunk["cutoff"])]
        in_sample = counts_at(sample, chunk["cutoff"])
        FP += (in_sample.FP - chunk["FP"]).sum()
        TP += (chunk["TP"] - in_sample.TP).sum()
        n_found += chunk.size
    return float(ratio(FP / sample.n_healthy, n_found)), float(
        ratio(TP / sample.n_diseased, n_found)
    )


@dataclass(frozen=True, eq=False, repr=False)
class Replicates(Frozen):
    """The bootstrap of one method in one level.

    Attributes
    ----------
    cutoff : the fit's optimal cutoffs, ascending.
    interval : the percentile limits of the cutoff, widened where resamples understate its doubt;
        NaN if it has no valid interval. A limit is infinite where the optimum may lie beyond the
        sample.
    mean_cutoff : the mean of the resamples' cutoffs. It is another estimator of the optimal cutoff,
        often steadier than the fit's, and the measures here do not describe it. NaN for an
        ordered marker.
    measures : a table of the accuracy measures: limits, and averages in the bag and out of it.
    no_interval : for each measure without a valid interval, the cutoff included, the reason.
    resamples : a table of every resample's cutoff and measures.
    n_tied : the resamples with several optima, of which the rule ``tie`` took one.
    n_infeasible : the resamples in which no cutoff qualified. They enter no figure.
    n_without_out_of_bag : the other resamples that drew every subject of a group. They enter no
        out-of-bag figure that needs that group.
    """

    _optimal: Counts
    _records: AnyArray
    conf_level: float
    # A stored result may lack the rest, and then keeps its percentile limits.
    _sizes: Pair | None = None  # the groups' effective sizes
    _flattery: Pair | None = None
    _withheld: tuple[tuple[str, str], ...] = ()
    _writer: RuleWriter | None = None
    _open: tuple[bool, bool] = (False, False)  # the ends at which the cutoff has no limit
    _reach: Reach | None = None

    @property
    def cutoff(self) -> FloatArray:
        return self._optimal.cutoffs

    @property
    def interval(self) -> tuple[float, float]:
        if "cutoff" in self.no_interval:
            return math.nan, math.nan
        lower, upper = order_limits(self._records["cutoff"], self.conf_level)
        if self._reach is not None:
            lower, upper = self._reach.cutoff
        if self._is_ordered:  # nothing lies beyond its categories
            return lower, upper
        return -math.inf if self._open[0] else lower, math.inf if self._open[1] else upper

    @property
    def _is_ordered(self) -> bool:
        return self._writer is not None and self._writer.labels is not None

    @property
    def mean_cutoff(self) -> float:
        cutoffs = self._records["cutoff"]
        found = cutoffs[~np.isnan(cutoffs)]
        if not found.size or self._is_ordered:
            return math.nan
        with np.errstate(invalid="ignore"):
            # Rounding must not carry the mean of equal cutoffs past them, which changes the rule.
            return float(np.clip((found / found.size).sum(), found.min(), found.max()))

    @property
    def no_interval(self) -> dict[str, str]:
        return dict(self._withheld)

    @property
    def n_resamples(self) -> int:
        return self._records.size

    @property
    def n_tied(self) -> int:
        return int(self._records["tied"].sum())

    @property
    def n_infeasible(self) -> int:
        return int(np.isnan(self._records["cutoff"]).sum())

    @property
    def n_without_out_of_bag(self) -> int:
        fewest = np.minimum(self._records["healthy_left_out"], self._records["diseased_left_out"])
        return int(np.count_nonzero((fewest == 0) & ~np.isnan(self._records["cutoff"])))

    def _steady_out_of_bag(self) -> list[str]:
        """Name those of Se and Sp whose out-of-bag limits coincide, at 0 or at 1."""
        r, steady = self._records, []
        for name, cell, group in (("Se", "TP", "diseased"), ("Sp", "FP", "healthy")):
            positive, total = r[f"{cell}_left_out"], r[f"{group}_left_out"]
            defined = (total > 0) & ~np.isnan(r["cutoff"])
            alike = max(np.count_nonzero(defined & (positive == end)) for end in (0, total))
            if defined.sum() - alike < order_rank(int(defined.sum()), self.conf_level):
                steady.append(name)
        return steady

    def _rates(self, *, in_bag: bool) -> Counts:
        """Return every resample's decisions as shares of its groups, whose sizes can vary."""
        r, sample = self._records, self._optimal
        if in_bag:
            TP, FP = ratio(r["TP"], sample.n_diseased), ratio(r["FP"], sample.n_healthy)
        else:
            TP = ratio(r["TP_left_out"], r["diseased_left_out"])
            FP = ratio(r["FP_left_out"], r["healthy_left_out"])
        TP, FP = (np.where(np.isnan(r["cutoff"]), np.nan, share) for share in (TP, FP))
        share: Any = r["prevalence"] if "prevalence" in (r.dtype.names or ()) else sample.prevalence
        return Counts(r["cutoff"], TP, FP, 1, 1, share, sample.direction)

    @property
    def resamples(self) -> pd.DataFrame:
        table = {name: self._records[name] for name in ("cutoff", "tied")}
        for name in ("in_bag", "out_of_bag"):
            rates = self._rates(in_bag=name == "in_bag")
            table |= {f"{each}_{name}": measure_of(each, rates) for each in BOOTSTRAP_MEASURES}
        return pd.DataFrame(table)

    def _spread(self, *, in_bag: bool) -> FloatArray:
        """Return each measure's average, lower limit and upper limit, as three rows."""
        rates = self._rates(in_bag=in_bag)
        mean = _averaged(rates)
        rows = [
            # A fresh copy for each measure keeps the others from piling up in its cache.
            (
                measure_of(name, mean),
                *order_limits(measure_of(name, replace(rates)), self.conf_level),
            )
            for name in BOOTSTRAP_MEASURES
        ]
        return np.array(rows).T

    def _limits(self, percentiles: FloatArray) -> FloatArray:
        """Turn the measures' percentile limits, a row each, into their valid limits."""
        if self._sizes is None or self._flattery is None:
            return percentiles
        withheld, c = self.no_interval, self._optimal
        if "cutoff" in withheld or self.n_infeasible == self.n_resamples:
            return np.full_like(percentiles, np.nan)
        estimates = float(c.Sp.mean()), float(c.Se.mean())  # over tied optima
        table = honest_limits(
            estimates, self._flattery, self._sizes, c.prevalence, percentiles, self.conf_level
        )
        if self._reach is not None:
            table = envelope(table, self._reach.measures)
        table[[name in withheld for name in BOOTSTRAP_MEASURES]] = np.nan
        return table

    @cached_property
    def _table(self) -> pd.DataFrame:
        inside, *percentiles = self._spread(in_bag=True)
        lower, upper = self._limits(np.transpose(percentiles)).T
        outside, outside_lower, outside_upper = self._spread(in_bag=False)
        with np.errstate(invalid="ignore"):
            optimism = inside - outside
        columns = {"ll": lower, "ul": upper, "in_bag": inside, "out_of_bag": outside}
        columns |= {"out_of_bag_ll": outside_lower, "out_of_bag_ul": outside_upper}
        return pd.DataFrame(columns | {"optimism": optimism}, index=list(BOOTSTRAP_MEASURES))

    @property
    def measures(self) -> pd.DataFrame:
        return self._table.copy()

    def to_frame(self) -> pd.DataFrame:
        """Return the fit's estimates beside the bootstrap: a row per optimal cutoff and measure."""
        names = ["cutoff", *BOOTSTRAP_MEASURES]
        estimates = np.column_stack(
            [self.cutoff, *(measure_of(m, self._optimal) for m in names[1:])]
        )
        if not self.cutoff.size:
            estimates = np.full((1, len(names)), np.nan)
        table = self.measures.reindex(names * len(estimates))
        table.loc["cutoff", "ll"], table.loc["cutoff", "ul"] = self.interval
        table.insert(0, "estimate", estimates.ravel())
        table = table.reset_index(names="measure")
        cutoffs = estimates[:, 0]
        if self.cutoff.size and self._is_ordered:
            assert self._writer is not None
            cutoffs = np.array([self._writer.cutoff(each) for each in cutoffs], dtype=object)
        table.insert(0, "cutoff", cutoffs.repeat(len(names)))
        return table

    def __repr__(self) -> str:
        return self.to_frame().to_string(index=False, max_rows=20, na_rep="")
