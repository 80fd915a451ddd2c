"""Numbers of the thesis's simulation tables that its other numbers contradict.

Two identities hold in any study. MSE = Bias² (1 + 1 / SBias²), and 1 - Se = rho (1 - Sp) in every
trial, so the sensitivity's measures follow from the specificity's. Neither involves our code.
"""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from parity_checks.published.simulation_printed import ROW, printed_numbers
from parity_checks.published.table import ILLEGIBLE, last_digit

_TWIN = {"Specificity": ("Sensitivity", -1), "Sensitivity": ("Specificity", 1)}
_POWER_OF_RHO = {"coverage": 0, "width": 1, "MSE": 2, "bias": 1, "standardised_bias": 0}
_TRIPLE = ("MSE", "bias", "standardised_bias")
# Beyond rounding: the variance may have been divided by the number of trials, or by one less.
_SLACK = 0.002

#: The values of `ROW`, and then the measure.
Place = tuple[Any, ...]


class Implied(NamedTuple):
    """What a number must be, if those named by ``source`` are right."""

    value: float
    source: str


def _from_the_other_two(measure: str, first: float, second: float) -> float:
    """The other two come in the order of `_TRIPLE`; NaN if no study could give them."""
    if measure == "MSE":
        return first**2 * (1 + second**-2) if first * second > 0 else math.nan
    if measure == "bias":
        return second * math.sqrt(first / (1 + second**2)) if first > 0 else math.nan
    return second / math.sqrt(first - second**2) if first > second**2 else math.nan


def _ends(printed: str) -> list[float]:
    return [float(printed) + side * last_digit(printed) / 2 for side in (-1, 1)]


def _ranges(place: Place, numbers: Mapping[Place, str]) -> Iterator[tuple[list[float], str]]:
    """Yield the extremes that each identity allows, given the rounding of its inputs."""
    table, n0, n1, rho, method, parameter, measure = place
    if parameter in _TWIN:
        twin, sign = _TWIN[parameter]
        if printed := numbers.get((table, n0, n1, rho, method, twin, measure)):
            factor = rho ** (sign * _POWER_OF_RHO[measure])
            yield [end * factor for end in _ends(printed)], "the same cell of the other accuracy"
    others = [numbers.get((*place[:-1], name), "") for name in _TRIPLE if name != measure]
    if measure in _TRIPLE and all(others):
        corners = [_from_the_other_two(measure, *pair) for pair in product(*map(_ends, others))]
        if all(map(math.isfinite, corners)):
            yield corners, "MSE = Bias^2 (1 + 1 / SBias^2) in its own row"


@cache
def contradictions(table: str) -> dict[Place, list[Implied]]:
    """Return each printed number that breaks an identity, with what it would have to be.

    A broken identity accuses each of its members, though as a rule just one is wrong.
    """
    rows = printed_numbers(table)[[*ROW, "measure", "printed"]].itertuples(index=False)
    numbers = {tuple(place): printed for *place, printed in rows if printed != ILLEGIBLE}
    found: dict[Place, list[Implied]] = {}
    for place, printed in numbers.items():
        allowed = last_digit(printed) + _SLACK * abs(float(printed))
        for extremes, source in _ranges(place, numbers):
            low, high = min(extremes), max(extremes)
            if not low - allowed <= float(printed) <= high + allowed:
                found.setdefault(place, []).append(Implied((low + high) / 2, source))
    return found
