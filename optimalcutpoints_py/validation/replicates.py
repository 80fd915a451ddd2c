"""The resamples of one method in one level, and the intervals and averages that they give."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.counts import Counts, ratio
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.cutpoints.measures import MEASURES

BOOTSTRAP_MEASURES = (*MEASURES, "accuracy", "Youden")


def order_limits(values: FloatArray, conf_level: float) -> tuple[float, float]:
    """Return the values of rank (B + 1) alpha / 2 from each end, or NaN if there are too few.

    Interpolating would give cutoffs that no resample chose, and NaN beside an infinite ratio.
    """
    defined = values[~np.isnan(values)]
    rank = math.floor(round((defined.size + 1) * (1 - conf_level) / 2, 6))
    if rank == 0:
        return math.nan, math.nan
    defined.partition([rank - 1, -rank])
    return float(defined[rank - 1]), float(defined[-rank])


def _measure(name: str, c: Counts) -> FloatArray:
    if name == "accuracy":
        return c.prevalence * c.Se + (1 - c.prevalence) * c.Sp
    value: FloatArray = c.Se + c.Sp - 1 if name == "Youden" else getattr(c, name)
    return value


def _averaged(rates: Counts) -> Counts:
    """Average Se and Sp alone, since one infinite or undefined ratio would spoil its mean."""
    TP, FP = (ratio(np.nansum(x), (~np.isnan(x)).sum()) for x in (rates.TP, rates.FP))
    return replace(rates, TP=TP, FP=FP, prevalence=float(np.mean(rates.prevalence)))


@dataclass(frozen=True, eq=False, repr=False)
class Replicates(Frozen):
    """The bootstrap of one method in one level.

    Attributes
    ----------
    cutoff : the fit's optimal cutoffs, ascending.
    interval : the percentile limits of the cutoff.
    measures : a table of the accuracy measures, in the bag and out of it.
    resamples : a table of every resample's cutoff and measures.
    n_tied : the resamples with several optima, of which the rule ``tie`` took one.
    n_infeasible : the resamples in which no cutoff qualified. They enter no figure.
    n_without_out_of_bag : the other resamples that drew every subject of a group. They enter no
        out-of-bag figure that needs that group.
    """

    _optimal: Counts
    _records: AnyArray
    conf_level: float
    _sizes: tuple[float, float] | None = None  # the groups' effective sizes

    @property
    def cutoff(self) -> FloatArray:
        return self._optimal.cutoffs

    @property
    def interval(self) -> tuple[float, float]:
        return order_limits(self._records["cutoff"], self.conf_level)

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
            table |= {f"{each}_{name}": _measure(each, rates) for each in BOOTSTRAP_MEASURES}
        return pd.DataFrame(table)

    def _spread(self, *, in_bag: bool) -> FloatArray:
        """Return each measure's average, lower limit and upper limit, as three rows."""
        rates = self._rates(in_bag=in_bag)
        mean = _averaged(rates)
        rows = [
            # A fresh copy for each measure keeps the others from piling up in its cache.
            (_measure(name, mean), *order_limits(_measure(name, replace(rates)), self.conf_level))
            for name in BOOTSTRAP_MEASURES
        ]
        return np.array(rows).T

    @cached_property
    def _table(self) -> pd.DataFrame:
        inside, lower, upper = self._spread(in_bag=True)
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
        estimates = np.column_stack([self.cutoff, *(_measure(m, self._optimal) for m in names[1:])])
        if not self.cutoff.size:
            estimates = np.full((1, len(names)), np.nan)
        table = self.measures.reindex(names * len(estimates))
        table.loc["cutoff", "ll"], table.loc["cutoff", "ul"] = self.interval
        table.insert(0, "estimate", estimates.ravel())
        table = table.reset_index(names="measure")
        table.insert(0, "cutoff", estimates[:, 0].repeat(len(names)))
        return table

    def __repr__(self) -> str:
        return self.to_frame().to_string(index=False, max_rows=20, na_rep="")
