"""How a subject's markers become one score."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optimalcutpoints_py.core.errors import CutpointWarning
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import FloatArray


def weighted_sum(terms: FloatArray, weights: FloatArray) -> FloatArray:
    """Return ``weights @ terms.T``, for one vector of weights or a row of them each.

    A matrix product may round two equal rows differently, which would break their tie.
    """
    total = np.zeros((*weights.shape[:-1], len(terms)))
    for column in range(terms.shape[1]):
        total += weights[..., column, None] * terms[:, column]
    return total


def extremes(markers: FloatArray) -> FloatArray:
    """Return each subject's largest and smallest marker."""
    return np.column_stack([markers.max(axis=1), markers.min(axis=1)])


@dataclass(frozen=True, eq=False)
class Rule(Frozen):
    """A weighted sum of the markers."""

    weights: FloatArray

    def term_names(self, markers: Sequence[str]) -> Sequence[str]:
        """Name what the weights multiply."""
        return markers

    def terms(self, markers: FloatArray) -> FloatArray:
        """Return what the weights multiply, a row per subject."""
        return markers

    def scaling(self) -> dict[str, FloatArray]:
        """Return what a reader needs of each marker, beyond the weights, to compute the score."""
        return {}

    def score(self, markers: FloatArray) -> FloatArray:
        """Score a matrix of subjects by markers."""
        return weighted_sum(self.terms(markers), self.weights)


@dataclass(frozen=True, eq=False)
class MinMaxRule(Rule):
    """A weighted sum of the largest and the smallest of ``(markers - centre) / spread``."""

    centre: FloatArray
    spread: FloatArray

    def term_names(self, markers: Sequence[str]) -> Sequence[str]:
        return ("max", "min")

    def terms(self, markers: FloatArray) -> FloatArray:
        return extremes((markers - self.centre) / self.spread)

    def scaling(self) -> dict[str, FloatArray]:
        is_scaled = self.centre.any() or (self.spread != 1).any()
        return {"centre": self.centre, "spread": self.spread} if is_scaled else {}


class Note(NamedTuple):
    """Something that the user should know of a fit: a warning, and a line of the summary."""

    message: str
    category: type[CutpointWarning]


class Fitted(NamedTuple):
    """A rule as a method found it."""

    rule: Rule
    converged: bool = True
    notes: tuple[Note, ...] = ()
    details: Mapping[str, float] = {}  # fields of the result that only this method has
