"""The list of criteria. A decorated function is all that a new criterion needs."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.ranking import Ranking, Threshold

Formula: TypeAlias = Callable[[Counts, CutpointsControl], Ranking | Threshold]


@dataclass(frozen=True)
class Criterion:
    """A named formula of the counts.

    Attributes
    ----------
    in_r : R's OptimalCutpoints has this method.
    correctable : its result can depend on ``control.corrected``.
    needs_finite : it does arithmetic on the marker's values, not only on their order.
    """

    name: str
    formula: Formula
    in_r: bool = True
    correctable: bool = False
    needs_finite: bool = False

    @property
    def description(self) -> str:
        """One sentence on what the criterion seeks."""
        return (inspect.getdoc(self.formula) or "").partition("\n")[0]


CRITERIA: dict[str, Criterion] = {}


def criterion(name: str, **traits: bool) -> Callable[[Formula], Formula]:
    """Register a formula as the method ``name``."""

    def register(formula: Formula) -> Formula:
        CRITERIA[name] = Criterion(name, formula, **traits)
        return formula

    return register
