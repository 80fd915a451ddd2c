"""Validated samples: one marker by level, or several markers by class."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.counts import Counts, Design, count_decisions, count_weighted
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.types import FloatArray


@dataclass(frozen=True, eq=False)
class Sample(Frozen):
    """One level's marker values, in the order of the rows."""

    healthy: FloatArray
    diseased: FloatArray
    weights: tuple[FloatArray, FloatArray] | None = None  # of those two groups' rows; positive


@dataclass(frozen=True, eq=False)
class Study(Frozen):
    """One marker's samples by level, and what they were read from."""

    samples: Named[Sample]
    marker_name: str
    status_name: str
    covariate_name: str | None
    n_dropped: int
    data: pd.DataFrame  # the rows and columns used
    design: Design = "sample"  # in which any weights are whole numbers of subjects
    weights_name: str | None = None
    marker_labels: tuple[str, ...] | None = None  # of an ordered marker, whose values are 1, 2, ...

    def count(self, level: str, direction: Direction, prevalence: float | None = None) -> Counts:
        """Count one level's decisions at every distinct marker value."""
        sample = self.samples[level]
        groups = sample.healthy, sample.diseased
        if sample.weights is None:
            return count_decisions(*groups, direction, prevalence)
        return count_weighted(groups, sample.weights, self.design, direction, prevalence)

    def at_precision(self, numbers: FloatArray) -> FloatArray:
        """Round numbers as the marker was rounded, so that 5.1 equals a float32 marker's 5.1."""
        if not str(self.data.dtypes.iloc[0]).lower().startswith("float32"):
            return numbers
        with np.errstate(over="ignore"):
            return numbers.astype(np.float32).astype(np.float64)

    def describe(self, level: str) -> str:
        """Word where a level's result belongs, to follow the subject of a message."""
        return "" if self.covariate_name is None else f" in level {level!r}"


@dataclass(frozen=True, eq=False)
class Panel(Frozen):
    """Several markers: a matrix of subjects by markers for each class, healthiest first."""

    names: tuple[str, ...]
    groups: tuple[FloatArray, ...]
    n_dropped: int
