"""One criterion applied to one level's counts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from optimalcutpoints_py.core.counts import counts_at
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.cutpoints.measures import MeasuresAcc, OptimalCutoff
from optimalcutpoints_py.cutpoints.ranking import Threshold, select


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Frozen):
    """The result of one method in one level. A component is None where R has none.

    Attributes
    ----------
    measures_acc : the measures at every candidate cutoff, the AUC, the prevalence and the sizes.
    optimal_cutoff : the optimal cutoffs and the measures at them.
    criterion : the criterion at every candidate cutoff.
    optimal_criterion : the criterion at the optimum; CB's slope; MinPvalue's adjusted p-value.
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

    def __repr__(self) -> str:
        return self.optimal_cutoff.to_frame().to_string(index=False, max_rows=20)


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
    optimal = OptimalCutoff(counts_at(counts, cutoffs), control, measures.conf_level)
    return Optimum(measures, optimal, **components), caveat
