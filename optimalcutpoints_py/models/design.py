"""From covariates to the columns of a regression."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.basis import diagonal_penalty, evaluate, to_positions

_B_SPLINES = 10
_CURVED = _B_SPLINES - 2  # what is left of them without the straight lines
#: How many curved columns, the smoothest first, stand for a spline where nothing is penalised.
BENDS = 3
#: A curve needs at least this many distinct values of its covariate in each group.
FEWEST_FOR_CURVE = 6


@dataclass(frozen=True)
class Term:
    """One covariate: a number from ``low`` to ``high``, or the codes 0, 1, ... of its levels."""

    name: str
    low: float
    high: float
    levels: tuple[str, ...] | None = None
    in_spread: bool = False  # it acts on the spread as well as on the mean
    curved: int = 0  # columns beside the straight line

    @property
    def penalised(self) -> bool:
        return self.curved == _CURVED

    def as_spline(self) -> "Term":
        return replace(self, curved=_CURVED)

    def unpenalised(self) -> "Term":
        """Return the term with only as many curves as need no penalty."""
        return replace(self, curved=min(self.curved, BENDS))

    @property
    def width(self) -> int:
        return 1 + self.curved if self.levels is None else len(self.levels) - 1

    def columns(self, values: FloatArray) -> FloatArray:
        """Return the columns. A spline's penalty is the sum of squares of its curved part."""
        if self.levels is not None:
            return np.equal.outer(values, np.arange(1, len(self.levels))).astype(np.float64)
        line = (values[:, None] - self.low) / (self.high - self.low) - 0.5
        if not self.curved:
            return line
        roughness, rotation = diagonal_penalty(_B_SPLINES)
        curves = (rotation[:, 2:] / np.sqrt(roughness[2:]))[:, : self.curved]
        positions = to_positions(values, self.low, self.high, _B_SPLINES)
        return np.hstack([line, evaluate(curves, positions)])


def design_matrix(terms: Sequence[Term], covariates: FloatArray) -> FloatArray:
    """Return an intercept and the terms' columns; term i is column i of ``covariates``."""
    columns = [term.columns(covariates[:, i]) for i, term in enumerate(terms)]
    return np.hstack([np.ones((len(covariates), 1)), *columns])


def term_columns(terms: Sequence[Term]) -> list[slice]:
    """Return where each term stands in the design matrix."""
    ends = np.cumsum([1, *(term.width for term in terms)]).tolist()
    return [slice(*pair) for pair in pairwise(ends)]


def spread_columns(terms: Sequence[Term]) -> list[int]:
    """Return the columns of the design matrix that the spread has too."""
    return np.flatnonzero(
        np.repeat([True, *(t.in_spread for t in terms)], [1, *(t.width for t in terms)])
    ).tolist()


def penalised_columns(terms: Sequence[Term]) -> list[slice]:
    """Return the columns that share each smoothing parameter."""
    return [
        slice(own.start + 1, own.stop)
        for term, own in zip(terms, term_columns(terms), strict=True)
        if term.penalised
    ]
