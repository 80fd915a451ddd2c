"""Populations to sample from, and their true measures and areas, found without the library."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats


def measures(Se: Any, Sp: Any, p: float) -> dict[str, Any]:
    """Return every measure of the bootstrap's table."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "Se": Se,
            "Sp": Sp,
            "PPV": p * Se / (p * Se + (1 - p) * (1 - Sp)),
            "NPV": (1 - p) * Sp / ((1 - p) * Sp + p * (1 - Se)),
            "DLR_Positive": Se / (1 - Sp),
            "DLR_Negative": (1 - Se) / Sp,
            "accuracy": p * Se + (1 - p) * Sp,
            "Youden": Se + Sp - 1,
        }


def draw_shares(n: int, rng: np.random.Generator, design: str) -> tuple[Any, Any]:
    """Return each subject's quantile in its group, and any sampling weights.

    Unrelated weights are lognormal, and leave 61% of the precision. With informative weights, a
    group's upper half is three times as likely to be sampled as its lower half.
    """
    shares = rng.random(n)
    if design == "informative weights":
        is_upper = rng.random(n) < 0.75
        return (shares + is_upper) / 2, np.where(is_upper, 1.0, 3.0)
    return shares, None if design == "plain" else rng.lognormal(0, 0.7, n)


@dataclass(frozen=True)
class Population:
    """Two distributions. With a ``step``, the marker is rounded down to its multiples."""

    healthy: Any
    diseased: Any
    step: float | None = None

    @property
    def is_useless(self) -> bool:
        return self.healthy is self.diseased

    def rounded(self, values: Any) -> Any:
        return values if self.step is None else np.floor(values / self.step) * self.step

    def sample(
        self, sizes: tuple[int, int], rng: np.random.Generator, design: str = "plain"
    ) -> tuple[Any, Any, Any]:
        """Return the marker, the status and any sampling weights."""
        shares, weights = draw_shares(sum(sizes), rng, design)
        healthy, diseased = np.split(shares, sizes[:1])
        marker = np.r_[self.healthy.ppf(healthy), self.diseased.ppf(diseased)]
        return self.rounded(marker), np.repeat([0, 1], sizes), weights

    def at(self, cutoffs: Any, prevalence: float) -> dict[str, Any]:
        """Return the measures at some cutoffs."""
        if self.step is not None:  # a cutoff acts as the next value that the marker can take
            cutoffs = np.ceil(cutoffs / self.step - 1e-9) * self.step
        return measures(self.diseased.sf(cutoffs), self.healthy.cdf(cutoffs), prevalence)

    @cached_property
    def fine_grid(self) -> Any:
        return np.linspace(self.healthy.ppf(1e-6), self.diseased.isf(1e-6), 100_001)

    @cached_property
    def grid(self) -> Any:
        return np.unique(self.rounded(self.fine_grid))

    @cached_property
    def moments(self) -> list[tuple[float, float]]:
        """The marker's mean and standard deviation among the healthy, and among the diseased."""
        shares = (np.arange(200_000) + 0.5) / 200_000
        groups = (self.rounded(law.ppf(shares)) for law in (self.healthy, self.diseased))
        return [(values.mean(), values.std()) for values in groups]

    def partial_area(self, low: float = 0, high: float = 1) -> float:
        """Return the area under the ROC curve over a range of specificity."""
        cutoffs = np.r_[-np.inf, self.grid, np.inf]
        Sp = np.linspace(low, high, 20_001)
        Se = np.interp(Sp, self.healthy.cdf(cutoffs), self.diseased.sf(cutoffs))
        return float((Se[1:] + Se[:-1]).mean() / 2 * (high - low))


_NORMAL = stats.norm()
POPULATIONS = {
    "useless": Population(_NORMAL, _NORMAL),
    "poor": Population(_NORMAL, stats.norm(0.36)),
    "fair": Population(_NORMAL, stats.norm(1)),
    "strong": Population(_NORMAL, stats.norm(2)),
    "excellent": Population(_NORMAL, stats.norm(2.5)),
    "skewed": Population(stats.expon(), stats.gamma(2, loc=0.2, scale=1.25)),
    "tied": Population(_NORMAL, stats.norm(1.2), step=1),
    "fair, rounded": Population(_NORMAL, stats.norm(1), step=1 / 32),
    "strong, rounded": Population(_NORMAL, stats.norm(2), step=1 / 32),
    "useless, tied": Population(_NORMAL, _NORMAL, step=1),
}
