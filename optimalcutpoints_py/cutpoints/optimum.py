"""One criterion applied to one level's counts."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.counts import Counts, counts_at
from optimalcutpoints_py.core.errors import ApproximationWarning, InputError, NoCutoffWarning, warn
from optimalcutpoints_py.core.frozen import FrozenArrays
from optimalcutpoints_py.core.r_format import format_interval
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.measures import MOST_TIES_SHOWN, MeasuresAcc, OptimalCutoff
from optimalcutpoints_py.cutpoints.pvalues import PERMUTATION, caveat_of, valid_pvalue, written
from optimalcutpoints_py.cutpoints.ranking import Ranking, Threshold, select


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(FrozenArrays):
    """The result of one method in one level. A component is None where R has none.

    Attributes
    ----------
    measures_acc : the measures at every candidate cutoff, the AUC, the prevalence and the sizes.
    optimal_cutoff : the optimal cutoffs and the measures at them.
    rules : each optimal cutoff's rule in words, such as ``"positive if glu >= 128"``.
    criterion : the criterion at every candidate cutoff.
    optimal_criterion : the criterion at the optimum; CB's slope; for MinPvalue, R's adjusted
        p-value, which overstates significance.
    pvalue : MinPvalue's valid adjusted p-value, whatever ``corrected`` is. Report this one.
    permutation_pvalue : that of the permutation test, which is more powerful. It is exact up
        to tens of thousands of subjects, and approximated beyond, with a warning.
    stat, RR, minimum_pvalue : MinPvalue's statistics and relative risks, and its raw p-value.
    sd_maximum_Efficiency : the standard deviation of MaxEfficiency's accuracy, if asked for.
    """

    measures_acc: MeasuresAcc
    optimal_cutoff: OptimalCutoff
    criterion: FloatArray | None = None
    optimal_criterion: float | None = None
    stat: FloatArray | None = None
    RR: FloatArray | None = None
    minimum_pvalue: float | None = None
    sd_maximum_Efficiency: float | None = None

    @property
    def rules(self) -> list[str]:
        return list(map(self.measures_acc.writer.rule, self.optimal_cutoff.cutoff))

    @property
    def _largest_statistic(self) -> float | None:
        if self.stat is None or self.measures_acc.is_fitted:
            return None
        return float(np.nanmax(self.stat))

    @cached_property
    def pvalue(self) -> float | None:
        if (statistic := self._largest_statistic) is None:
            return None
        measures = self.measures_acc
        return valid_pvalue(measures.counts, statistic, measures.control.adjusted_pvalue)

    @cached_property
    def permutation_pvalue(self) -> float | None:
        if (statistic := self._largest_statistic) is None:
            return None
        if caveat := caveat_of(self.measures_acc.counts, statistic, PERMUTATION):
            warn(f"MinPvalue: {caveat}.", ApproximationWarning)
        return valid_pvalue(self.measures_acc.counts, statistic, PERMUTATION)

    def pvalue_text(self) -> str | None:
        """State the valid p-value, if the method has one."""
        if self.pvalue is None:
            return None
        value = written(self.pvalue)
        return f"p {'= ' * value[0].isdigit()}{value}, adjusted for the search over cutoffs"

    def conclusion(self) -> str:
        """State the rule and any p-value."""
        return "; ".join(filter(None, [self.rule_text(), self.pvalue_text()]))

    def rule_text(self) -> str:
        """State the rule, or the first few tied ones."""
        cutoffs, writer = self.optimal_cutoff.cutoff, self.measures_acc.writer
        if cutoffs.size <= 1:
            return writer.rule(cutoffs[0]) if cutoffs.size else "no cutoff qualifies"
        rules = [writer.rule(cutoff) for cutoff in cutoffs[:MOST_TIES_SHOWN]]
        rest = "; ..." * (cutoffs.size > len(rules))
        return f"{cutoffs.size:,} rules tie: {'; '.join(rules)}{rest}"

    def frame_columns(self) -> dict[str, Any]:
        """Return the columns of `to_frame` as arrays, or as numbers where all rows share one."""
        auc, lower, upper = self.measures_acc.AUC
        best = np.nan if self.optimal_criterion is None else self.optimal_criterion
        shared = {"optimal_criterion": best, "AUC": auc, "AUC_ll": lower, "AUC_ul": upper}
        tested = {} if self.pvalue is None else {"pvalue": self.pvalue}
        return self.optimal_cutoff.frame_columns() | shared | tested

    def to_frame(self) -> pd.DataFrame:
        """Return a row per optimal cutoff: its measures, the criterion and the AUC."""
        return pd.DataFrame(self.frame_columns())

    def __repr__(self) -> str:
        return "\n\n".join(
            [
                f"Area under the ROC curve (AUC):  {format_interval(*self.measures_acc.AUC)}",
                self.optimal_cutoff.to_string(self.optimal_criterion),
                *[f"Rule: {self.conclusion()}"] * bool(self.optimal_cutoff.cutoff.size),
            ]
        )


def find_optimum(criterion: Criterion, measures: MeasuresAcc) -> tuple[Optimum, str | None]:
    """Return the optimum, and the criterion's caveat about it if there is one."""
    counts, control = measures.counts, measures.control
    if criterion.needs_finite and not np.isfinite(counts.cutoffs[[0, -1]]).all():
        raise InputError(
            f"{criterion.name} needs finite marker values. Replace or remove the infinite ones, "
            "or choose a method that uses only their order."
        )
    verdict = criterion.formula(counts, control)
    components: dict[str, Any] = {}
    caveat = None
    if isinstance(verdict, Threshold):
        cutoffs = verdict.cutoff[~np.isnan(verdict.cutoff)]
    else:
        positions = np.flatnonzero(select(verdict))
        cutoffs = counts.cutoffs[positions]
        components["criterion"] = verdict.criterion
        if positions.size:
            best = int(positions[verdict.keys[0][positions].argmax()])
            if verdict.criterion is not None:
                components["optimal_criterion"] = float(verdict.criterion[best])
            components |= verdict.components(best) if verdict.components else {}
            caveat = verdict.caveat(best) if verdict.caveat else None
    at_optima = counts_at(counts, cutoffs)
    if cutoffs.size and criterion.can_lose_to_nobody(control):
        caveat = caveat or _beaten_by_nobody(criterion, at_optima, control)
    optimal = OptimalCutoff(at_optima, control, measures.conf_level, scale=measures.scale)
    return Optimum(measures, optimal, **components), caveat


def _beaten_by_nobody(criterion: Criterion, at: Counts, control: CutpointsControl) -> str | None:
    """Say so if calling nobody positive does better; no observed cutoff stands for that rule."""
    TP, FP = np.array([at.TP[0], 0]), np.array([at.FP[0], 0])
    pair = replace(at, cutoffs=at.cutoffs[[0, 0]], TP=TP, FP=FP)
    verdict = criterion.formula(pair, control)
    assert isinstance(verdict, Ranking)
    if select(Ranking(verdict.keys[:1]))[0]:
        return None
    accuracy = at.prevalence * pair.Se + (1 - at.prevalence) * pair.Sp
    figures = ""
    if accuracy[1] > accuracy[0] + 1e-12:
        digits = max(3, math.ceil(-math.log10(accuracy[1] - accuracy[0])))
        figures = f" (accuracy {accuracy[1]:.{digits}f} against {accuracy[0]:.{digits}f})"
    return (
        f"calling nobody positive does better than any cutoff{figures}, so at this prevalence "
        "and these costs the marker is of no use"
    )


def optimum_with_warnings(criterion: Criterion, measures: MeasuresAcc, place: str = "") -> Optimum:
    """Return the optimum, and warn of its caveat or that there is none."""
    optimum, caveat = find_optimum(criterion, measures)
    if caveat:
        warn(f"{criterion.name}{place}: {caveat}.", ApproximationWarning)
    if optimum.optimal_cutoff.cutoff.size == 0:
        warn(
            f"No cutoff qualifies for {criterion.name}{place}, so its result is empty. "
            f"It seeks: {criterion.description} Relax its options or choose another method.",
            NoCutoffWarning,
        )
    return optimum
