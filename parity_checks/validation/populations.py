"""Populations to sample from, and their true cutoffs and measures, found without the library."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

FLOOR = 0.85  # the default of the methods with a floor or a target
# The options of the methods that weigh errors. Generalized Youden needs a fit of its own.
COSTS = {"CFN": 3, "costs_ratio": 2}
GENERALIZED, GENERALIZED_COSTS = "generalized Youden", {"generalized_Youden": True, "CFN": 8}
DESIGNS = ("plain", "unrelated weights", "informative weights")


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


def _positive(m: dict[str, Any], p: float) -> Any:
    return p * m["Se"] + (1 - p) * (1 - m["Sp"])


def _kappa(m: dict[str, Any], p: float) -> Any:
    chance = p * _positive(m, p) + (1 - p) * (1 - _positive(m, p))
    return (m["accuracy"] - chance) / (1 - chance)


def _information(m: dict[str, Any], p: float) -> Any:
    def entropy(share: Any) -> Any:
        return special.entr(share) + special.entr(1 - share)

    return entropy(_positive(m, p)) - p * entropy(m["Se"]) - (1 - p) * entropy(m["Sp"])


# What each method maximises, given the measures and the prevalence.
OBJECTIVES: dict[str, Callable[[dict[str, Any], float], Any]] = {
    "Youden": lambda m, p: m["Youden"],
    "ROC01": lambda m, p: -((1 - m["Se"]) ** 2) - (1 - m["Sp"]) ** 2,
    "MaxProdSpSe": lambda m, p: m["Se"] * m["Sp"],
    "MaxSpSe": lambda m, p: np.minimum(m["Se"], m["Sp"]),
    "SpEqualSe": lambda m, p: -abs(m["Se"] - m["Sp"]),
    "MaxEfficiency": lambda m, p: m["accuracy"],
    "MCT": lambda m, p: 3 * p * m["Se"] + (1 - p) * m["Sp"],
    "CB": lambda m, p: p * m["Se"] + 2 * (1 - p) * m["Sp"],
    GENERALIZED: lambda m, p: 8 * p * m["Se"] + (1 - p) * m["Sp"],
    "MaxKappa": _kappa,
    "MinPvalue": lambda m, p: m["Youden"] ** 2 / (_positive(m, p) * (1 - _positive(m, p))),
    "MaxFMeasure": lambda m, p: 1 / (1 / m["PPV"] + 1 / m["Se"]),
    "PROC01": lambda m, p: -((1 - m["PPV"]) ** 2) - (1 - m["NPV"]) ** 2,
    "MaxSumNPVPPV": lambda m, p: m["PPV"] + m["NPV"],
    "MaxDOR": lambda m, p: m["DLR_Positive"] / m["DLR_Negative"],
    "MaxProdNPVPPV": lambda m, p: m["PPV"] * m["NPV"],
    "MaxNPVPPV": lambda m, p: np.minimum(m["PPV"], m["NPV"]),
    "NPVEqualPPV": lambda m, p: -abs(m["PPV"] - m["NPV"]),
    "MaxMutualInformation": _information,
    "PR11": lambda m, p: -((1 - m["PPV"]) ** 2) - (1 - m["Se"]) ** 2,
    "PrevalenceMatching": lambda m, p: -abs(_positive(m, p) - p),
    "MinValueSp": lambda m, p: np.where(m["Sp"] >= FLOOR, m["Se"], np.nan),
    "MinValueSe": lambda m, p: np.where(m["Se"] >= FLOOR, m["Sp"], np.nan),
    "ValueSp": lambda m, p: -abs(m["Sp"] - FLOOR),
    "MinValuePPV": lambda m, p: np.where(m["PPV"] >= FLOOR, m["NPV"], np.nan),
    "ValuePPV": lambda m, p: -abs(m["PPV"] - FLOOR),
    "ValueDLR.Positive": lambda m, p: -abs(m["DLR_Positive"] - 2),
    "MinValueSpSe": lambda m, p: np.where(np.minimum(m["Se"], m["Sp"]) >= FLOOR, m["Sp"], np.nan),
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
        """Return the measures at cutoffs that the marker can take."""
        return measures(self.diseased.sf(cutoffs), self.healthy.cdf(cutoffs), prevalence)

    @property
    def grid(self) -> Any:
        ends = self.healthy.ppf(1e-6), self.diseased.isf(1e-6)
        return np.unique(self.rounded(np.linspace(*ends, 100_001)))

    def truth(self, method: str, prevalence: float) -> dict[str, float]:
        """Return the optimal cutoff and its measures, as far as the population defines them."""
        if self.is_useless:  # every cutoff has these values
            same = ("PPV", "NPV", "DLR_Positive", "DLR_Negative", "Youden")
            return {name: measures(0.5, 0.5, prevalence)[name] for name in same}
        grid = self.grid
        with np.errstate(divide="ignore", invalid="ignore"):
            objective = OBJECTIVES[method](self.at(grid, prevalence), prevalence)
        if np.isnan(objective).all():
            return {}
        best = np.nanargmax(objective)
        return {"cutoff": grid[best], **self.at(grid[best], prevalence)}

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
    "skewed": Population(stats.expon(), stats.gamma(2, loc=0.2, scale=1.25)),
    "tied": Population(_NORMAL, stats.norm(1.2), step=1),
    "useless, tied": Population(_NORMAL, _NORMAL, step=1),
}
