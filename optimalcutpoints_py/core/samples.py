"""Validated samples: one marker by level, or several markers by class."""

from dataclasses import dataclass

import pandas as pd

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.counts import Counts, Design, count_decisions, count_weighted
from optimalcutpoints_py.core.frozen import Frozen, FrozenArrays, Named
from optimalcutpoints_py.core.precision import precision_of, rounded
from optimalcutpoints_py.core.types import FloatArray


@dataclass(frozen=True, eq=False)
class Sample(FrozenArrays):
    """One level's marker values, in the order of the rows."""

    healthy: FloatArray
    diseased: FloatArray
    weights: tuple[FloatArray, FloatArray] | None = None  # of those two groups' rows; positive

    def count(self, design: Design, direction: Direction, prevalence: float | None) -> Counts:
        """Count the decisions at every distinct marker value."""
        groups = self.healthy, self.diseased
        if self.weights is None:
            return count_decisions(*groups, direction, prevalence)
        return count_weighted(groups, self.weights, design, direction, prevalence)


@dataclass(frozen=True, eq=False)
class Study(Frozen):
    """One marker's samples by level, and what they were read from."""

    samples: Named[Sample]
    marker_name: str
    status_name: str
    covariate_name: str | None
    n_dropped: int  # subjects
    data: pd.DataFrame  # the rows used: marker, status, any covariates, any weights
    design: Design = "sample"  # in which any weights are whole numbers of subjects
    weights_name: str | None = None
    marker_labels: tuple[str, ...] | None = None  # of an ordered marker, whose values are 1, 2, ...

    def count(self, level: str, direction: Direction, prevalence: float | None = None) -> Counts:
        """Count one level's decisions at every distinct marker value."""
        return self.samples[level].count(self.design, direction, prevalence)

    @property
    def precision(self) -> int:
        """The bits of the floats in which the marker was given."""
        return precision_of(self.__dict__["data"].dtypes.iloc[0])  # not through a copy

    def at_precision(self, numbers: FloatArray) -> FloatArray:
        """Round numbers as the marker was rounded, so that 5.1 equals a float32 marker's 5.1."""
        return rounded(numbers, self.precision)

    def describe(self, level: str) -> str:
        """Word where a level's result belongs, to follow the subject of a message."""
        return "" if self.covariate_name is None else f" in level {level!r}"


@dataclass(frozen=True, eq=False)
class Panel(Frozen):
    """Several markers: a matrix of subjects by markers for each class, healthiest first."""

    names: tuple[str, ...]
    groups: tuple[FloatArray, ...]
    n_dropped: int
    weights: tuple[FloatArray, ...] | None = None  # of each group's rows; positive
    design: Design = "sample"
    weights_name: str | None = None
    marker_labels: tuple[tuple[str, ...] | None, ...] = ()  # as in a Study, for each marker
    precisions: tuple[int, ...] = ()  # likewise


@dataclass(frozen=True, eq=False)
class Covariate(Frozen):
    """A covariate of a model. A categorical one's values are positions in ``levels``, from 0."""

    name: str
    levels: tuple[str, ...] | None = None
