"""What each wrong class costs, and the index that follows from the costs and prevalences."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import check_number, check_probability
from optimalcutpoints_py.core.errors import InputError, listing
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.types import AnyArray, FloatArray, IntArray

_Index = TypeVar("_Index", float, FloatArray)
_ERRORS = 1 - np.eye(3)
# Three shares that are each rounded to two decimals may miss 1 by 0.01.
_ROUNDING = 0.0101


@dataclass(frozen=True, eq=False)
class Costs(Frozen):
    """The cost of each decision (column) in each true class (row), and each class's prevalence.

    A pair's expected cost is a constant, less a weighted sum of the classes' distribution
    functions at c1, less another at c2. Only their order ties the two cutpoints together.
    """

    matrix: FloatArray
    prevalences: FloatArray

    @property
    def _losses(self) -> FloatArray:
        return self.prevalences[:, None] * self.matrix

    @property
    def penalties(self) -> FloatArray:
        """What the index loses if a whole class (row) gets one decision (column)."""
        return np.asarray(6 * self._losses / self._losses.sum())

    @property
    def slopes(self) -> FloatArray:
        """The index's gain by the share of each class (column) at or below c1 and c2 (rows)."""
        return np.diff(self.penalties).T

    def shortfalls(self, below: FloatArray) -> FloatArray:
        """Return what each class takes from an index of 3, given those shares."""
        return np.asarray(self.penalties[:, 2] - (self.slopes * below).sum(axis=-2))

    def index(self, below: FloatArray) -> FloatArray:
        """Return the index, given those shares in the last two axes."""
        return np.asarray(3 - self.shortfalls(below).sum(axis=-1))

    def expected_cost(self, index: _Index) -> _Index:
        """Turn the index into the cost per subject: 0 at 3, and that of a random class at 1."""
        return (3 - index) * (float(self._losses.sum()) / 6)

    @property
    def _exact_losses(self) -> AnyArray:
        exact = np.vectorize(_fraction, otypes=[object])
        return np.asarray(exact(self.prevalences)[:, None] * exact(self.matrix))

    def exact_index(self, below: IntArray, sizes: Sequence[int]) -> float:
        """Return the index of one pair from its counts, rounded only once."""
        decided = np.diff([[0] * 3, *below.tolist(), sizes], axis=0).astype(object)
        losses = self._exact_losses
        expected = (losses.T * decided / np.array(sizes, dtype=object)).sum()
        return float(3 - 6 * expected / losses.sum())

    def exact_gains(self, counts: Sequence[IntArray], sizes: Sequence[int]) -> list[AnyArray]:
        """Return each candidate's gain as c1 and as c2 in whole numbers, so that ties are exact."""
        steps = (np.diff(self._exact_losses).T / np.array(sizes, dtype=object)).ravel()
        unit = Fraction(
            math.gcd(*(step.numerator for step in steps)),
            math.lcm(*(step.denominator for step in steps)),
        )
        whole = [int(step / unit) for step in steps]
        largest = sum(abs(step) * size for step, size in zip(whole, 2 * list(sizes), strict=True))
        kind = np.int64 if largest < 2**63 else object
        gains = []
        for factors in (whole[:3], whole[3:]):
            first, *others = (
                count.astype(kind, copy=False) * factor
                for count, factor in zip(counts, factors, strict=True)
                if factor
            )
            for other in others:
                first += other
            gains.append(first)
        return gains

    @property
    def index_without_marker(self) -> float:
        """The best index of giving everyone the same class."""
        return float(3 - self.penalties.sum(axis=0).min())

    def describe(self, names: Sequence[str]) -> pd.DataFrame:
        """Tabulate the prevalences and costs by true class."""
        table = pd.DataFrame(self.matrix, list(names), [f"cost if called {n}" for n in names])
        table.insert(0, "prevalence", self.prevalences)
        return table


def correct(below: AnyArray, whole_third: int = 1) -> AnyArray:
    """Return how much of each class is classified correctly, from how much is at or below a pair.

    ``below`` has the cutpoints, then the classes, in its last two axes: as shares, or as counts.
    """
    at_c1, at_c2 = below[..., 0, :], below[..., 1, :]
    middle, third = at_c2[..., 1] - at_c1[..., 1], whole_third - at_c2[..., 2]
    return np.stack([at_c1[..., 0], middle, third], axis=-1)


def _fraction(number: float) -> Fraction:
    """Return the simple fraction that a float stands for, such as 1/10 or 1/3, if there is one."""
    simple = Fraction(number).limit_denominator(10**6)
    return simple if math.isclose(simple, number, rel_tol=1e-14) else Fraction(number)


def _by_class(name: str, given: object, names: Sequence[str]) -> list[Any]:
    """Return three items in the order of the classes. Labels count wherever there are any."""
    if isinstance(given, pd.DataFrame):
        given = dict(given.iterrows())
    if isinstance(given, Mapping | pd.Series):
        labelled = {level_name(label): value for label, value in given.items()}
        if len(given) != 3 or set(labelled) != set(names):
            raise InputError(
                f"{name} is labelled {listing(labelled)}, but the classes are {listing(names)}. "
                "Use those labels, or give a list in the order of the classes."
            )
        return [labelled[label] for label in names]
    is_ordered = isinstance(given, list | tuple) or np.ndim(given) > 0  # type: ignore[arg-type]
    if not is_ordered or len(items := list(given)) != 3:  # type: ignore[call-overload]
        raise InputError(f"{name} must have three entries, one a class, the healthiest first.")
    return list(items)


def _cost_matrix(costs: object, names: Sequence[str]) -> FloatArray:
    rows = _by_class("costs", costs, names)
    if all(pd.api.types.is_scalar(row) for row in rows):
        return np.asarray([[check_number("Each cost", cost, 0)] for cost in rows] * _ERRORS)
    matrix = np.array(
        [
            [check_number("Each cost", cost, 0, closed=True) for cost in by_decision]
            for by_decision in (_by_class("Each row of costs", row, names) for row in rows)
        ]
    )
    if matrix.diagonal().any():
        raise InputError(
            "The diagonal of costs must be 0. If a right decision has a cost, subtract it from "
            "its whole row, which leaves the best cutpoints as they are."
        )
    if not (matrix + matrix.T + np.eye(3)).all():
        raise InputError(
            "costs makes it free to confuse two classes, both ways. Give one of those errors a "
            "cost, or merge the two classes and use optimal_cutpoints."
        )
    return matrix


def read_costs(costs: object, pop_prev: object, names: Sequence[str]) -> Costs:
    """Check the two arguments. Errors cost 1 and the classes are equally common by default."""
    if costs is None and pop_prev is None:
        return EQUAL_COSTS
    shares = EQUAL_COSTS.prevalences
    if pop_prev is not None:
        given = _by_class("pop_prev", pop_prev, names)
        shares = np.array([check_probability("Each share in pop_prev", share) for share in given])
        if abs(shares.sum() - 1) > _ROUNDING:
            raise InputError(f"The shares in pop_prev must add up to 1, not {shares.sum():g}.")
    return Costs(_ERRORS if costs is None else _cost_matrix(costs, names), shares)


#: Every error weighs the same, which gives Youden's index.
EQUAL_COSTS = Costs(_ERRORS, np.full(3, 1 / 3))
