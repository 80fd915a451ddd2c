"""The list of criteria. A decorated function is all that a new criterion needs."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from optimalcutpoints_py.core.counts import Counts, Design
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
    extreme : its cutoff settles beside a group's most extreme value.
    constrains : the measures that it holds at a floor or a target.
    not_for : the designs in which it has no meaning.
    against_nobody : it weighs errors, so calling nobody positive can beat every cutoff. In
        place of True, the option without which that rule ties with calling everybody positive.
    takes_batches : its formula works on many resamples at once, a row each.
    """

    name: str
    formula: Formula
    in_r: bool = True
    correctable: bool = False
    needs_finite: bool = False
    extreme: bool = False
    constrains: tuple[str, ...] = ()
    not_for: tuple[Design, ...] = ()
    against_nobody: bool | str = False
    takes_batches: bool = True

    @property
    def description(self) -> str:
        """One sentence on what the criterion seeks."""
        return (inspect.getdoc(self.formula) or "").partition("\n")[0]

    def can_lose_to_nobody(self, control: CutpointsControl) -> bool:
        """Tell whether calling nobody positive can beat all of a sample's cutoffs."""
        trait = self.against_nobody
        return bool(getattr(control, trait)) if isinstance(trait, str) else trait

    def suits(self, design: Design) -> bool:
        """Tell whether it has a meaning; a fitted distribution has no most extreme value."""
        return design not in self.not_for and not (self.extreme and design == "model")


CRITERIA: dict[str, Criterion] = {}


def criterion(name: str, **traits: Any) -> Callable[[Formula], Formula]:
    """Register a formula as the method ``name``."""

    def register(formula: Formula) -> Formula:
        CRITERIA[name] = Criterion(name, formula, **traits)
        return formula

    return register
