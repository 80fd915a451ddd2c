"""The two-by-two table at every cutoff, and the accuracy measures that follow from it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.frozen import FrozenArrays, read_only
from optimalcutpoints_py.core.types import AnyArray, FloatArray

# What was counted: whole subjects, subjects with sampling weights, subjects weighted for
# censoring, or the shares under two fitted distributions.
Design: TypeAlias = Literal["sample", "weighted", "censored", "model"]


def ratio(numerator: AnyArray | float, denominator: AnyArray | float) -> FloatArray:
    """Divide as R does: 0/0 is NaN and 1/0 is Inf, with no warning."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return read_only(np.asarray(np.true_divide(numerator, denominator), dtype=np.float64))


@dataclass(frozen=True, eq=False)
class Counts(FrozenArrays):
    """True and false decisions at each cutoff, with the cutoffs along the last axis.

    Counts are floats, so that their products cannot overflow. Measures are computed on first
    use and then shared by every criterion.

    Attributes
    ----------
    cutoffs : the candidate cutoffs, ascending.
    TP, FP, FN, TN : the cells of the two-by-two table at each cutoff.
    Se, Sp, PPV, NPV, DLR_Positive, DLR_Negative : the accuracy measures; NaN where undefined.
    n_healthy, n_diseased : the group sizes, or their total weights.
    prevalence : ``pop_prev`` if it was given, otherwise the sample's.
    design : what was counted.
    squares : with sampling or censoring weights, the same counts of the squared weights.
    """

    cutoffs: FloatArray
    TP: FloatArray
    FP: FloatArray
    n_healthy: float
    n_diseased: float
    prevalence: float
    direction: Direction
    design: Design = "sample"
    squares: "Counts | None" = None

    @property
    def n(self) -> float:
        return self.n_healthy + self.n_diseased

    @cached_property
    def FN(self) -> FloatArray:
        return read_only(self.n_diseased - self.TP)

    @cached_property
    def TN(self) -> FloatArray:
        return read_only(self.n_healthy - self.FP)

    @cached_property
    def Se(self) -> FloatArray:
        return ratio(self.TP, self.n_diseased)

    @cached_property
    def Sp(self) -> FloatArray:
        specificity = self.n_healthy - self.FP
        specificity /= self.n_healthy  # in place: a new array costs more than the division
        return read_only(specificity)

    @cached_property
    def PPV(self) -> FloatArray:
        p = self.prevalence
        return ratio(p * self.Se, p * self.Se + (1 - p) * (1 - self.Sp))

    @cached_property
    def NPV(self) -> FloatArray:
        p = self.prevalence
        return ratio((1 - p) * self.Sp, (1 - p) * self.Sp + p * (1 - self.Se))

    @cached_property
    def DLR_Positive(self) -> FloatArray:
        return ratio(self.Se, 1 - self.Sp)

    @cached_property
    def DLR_Negative(self) -> FloatArray:
        return ratio(1 - self.Se, self.Sp)


def group_frequencies(counts: Counts) -> tuple[FloatArray, FloatArray]:
    """Return how many healthy and how many diseased subjects have each cutoff's value."""
    if counts.direction == "<":
        return -np.diff(counts.FP, append=0.0), -np.diff(counts.TP, append=0.0)
    return np.diff(counts.FP, prepend=0.0), np.diff(counts.TP, prepend=0.0)


def counts_at(counts: Counts, cutoffs: FloatArray) -> Counts:
    """Return one sample's counts at any cutoffs, observed or not."""
    if counts.direction == "<":
        positions = counts.cutoffs.searchsorted(cutoffs, "left")
    else:
        positions = counts.cutoffs.searchsorted(cutoffs, "right") - 1
    any_positive = (positions >= 0) & (positions < counts.cutoffs.size)
    TP, FP = (cell.take(positions, mode="clip") * any_positive for cell in (counts.TP, counts.FP))
    squares = None if counts.squares is None else counts_at(counts.squares, cutoffs)
    return replace(counts, cutoffs=cutoffs, TP=TP, FP=FP, squares=squares)


def count_decisions(
    healthy: FloatArray,
    diseased: FloatArray,
    direction: Direction = "<",
    prevalence: float | None = None,
) -> Counts:
    """Count at every distinct marker value: ``<`` calls x >= c positive, ``>`` calls x <= c."""
    n0, n1 = healthy.size, diseased.size
    # Sorting values is several times faster than sorting indices, and the stable argsort of
    # two sorted runs is a single merge.
    pooled = np.concatenate([healthy, diseased])
    pooled[:n0].sort()
    pooled[n0:].sort()
    order = pooled.argsort(kind="stable")
    pooled = pooled.take(order)
    is_diseased = order >= n0
    del order
    diseased_before = np.zeros(n0 + n1 + 1)
    np.cumsum(is_diseased, out=diseased_before[1:])
    is_new = np.ones(n0 + n1 + 1, dtype=np.bool_)
    np.not_equal(pooled[1:], pooled[:-1], out=is_new[1:-1])
    if is_new.all():
        healthy_before = np.arange(n0 + n1 + 1, dtype=np.float64)
    else:
        starts = np.flatnonzero(is_new)
        pooled, diseased_before = pooled.take(starts[:-1]), diseased_before.take(starts)
        healthy_before = starts.astype(np.float64)
    healthy_before -= diseased_before
    if direction == "<":
        TP = np.subtract(n1, diseased_before[:-1], out=diseased_before[:-1])
        FP = np.subtract(n0, healthy_before[:-1], out=healthy_before[:-1])
    else:
        TP, FP = diseased_before[1:], healthy_before[1:]
    prevalence = n1 / (n0 + n1) if prevalence is None else prevalence
    return Counts(pooled, TP, FP, n0, n1, prevalence, direction)


def count_weighted(
    groups: tuple[FloatArray, FloatArray],
    weights: tuple[FloatArray, FloatArray],
    design: Design,
    direction: Direction = "<",
    prevalence: float | None = None,
) -> Counts:
    """Count the healthy and the diseased as `count_decisions` does, each by its positive weight.

    With the design ``"sample"`` the weights are whole numbers of subjects.
    """
    cutoffs, positions = np.unique(np.concatenate(groups), return_inverse=True)
    by_group = np.split(positions, [groups[0].size])
    step = -1 if direction == "<" else 1

    def summed(power: int) -> Counts:
        # The total is the sum's own last term, so that Se ends at exactly 1 and Sp at 0.
        FP, TP = (
            np.bincount(own, weight**power, cutoffs.size)[::step].cumsum(dtype=np.float64)
            for own, weight in zip(by_group, weights, strict=True)
        )
        n0, n1 = (int(cell[-1]) if design == "sample" else float(cell[-1]) for cell in (FP, TP))
        share = n1 / (n0 + n1) if prevalence is None else prevalence
        return Counts(cutoffs, TP[::step], FP[::step], n0, n1, share, direction, design)

    has_squares = design in ("weighted", "censored")
    return replace(summed(1), squares=summed(2)) if has_squares else summed(1)


def typical_weights(counts: Counts) -> tuple[float, float]:
    """Return the weighted mean of the healthy's weights and of the diseased's; 1 without any."""
    if (squares := counts.squares) is None:
        return 1.0, 1.0
    return squares.n_healthy / counts.n_healthy, squares.n_diseased / counts.n_diseased


def effective_cells(counts: Counts, first: str, second: str) -> tuple[FloatArray, FloatArray]:
    """Return two cells, such as TP and FN, as the plain sample that is as precise on their split.

    That is Korn and Graubard's (1998) effective sample size, from the linearised variance.
    """
    a, b = getattr(counts, first), getattr(counts, second)
    if counts.squares is None:
        return a, b
    weights = _cell_weights(counts)
    unit = np.where(a + b > 0, ratio(b * weights[first] + a * weights[second], a + b), 1)
    return a / unit, b / unit


def _cell_weights(counts: Counts) -> dict[str, FloatArray]:
    """Return the weighted mean weight in each cell.

    A cell of few subjects may lack the heavy ones, so it is credited with one more subject where
    that makes it heavier. That subject has the group's typical weight, or what the other three
    cells suggest, as when those who test negative were sampled more thinly in both groups.
    """

    def credited(cell: str, extra: FloatArray | float) -> FloatArray:
        total, squares = getattr(counts, cell), getattr(counts.squares, cell)
        own = np.where(total > 0, ratio(squares, total), 0)
        return np.asarray(np.maximum(own, (squares + extra**2) / (total + extra)))

    healthy, diseased = typical_weights(counts)
    typical = {"TP": diseased, "FN": diseased, "TN": healthy, "FP": healthy}  # around the table
    first = [credited(cell, weight) for cell, weight in typical.items()]
    return {
        cell: credited(cell, np.maximum(weight, first[i - 1] * first[i - 3] / first[i - 2]))
        for i, (cell, weight) in enumerate(typical.items())
    }


def roc_points(counts: Counts) -> tuple[FloatArray, FloatArray]:
    """Return the empirical ROC curve from (0, 0) to (1, 1), as 1 - Sp and Se."""
    step = -1 if counts.direction == "<" else 1
    return np.r_[0, counts.FP[::step] / counts.n_healthy], np.r_[0, counts.Se[::step]]
