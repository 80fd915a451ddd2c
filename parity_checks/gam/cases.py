"""The samples on which the risk curve is compared with mgcv's, and the R code that fits them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from optimalcutpoints_py import load_dataset
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.curve import RiskCurve, fit_risk_curve
from optimalcutpoints_py.gam.scenarios import SCENARIOS
from parity_checks.r_session import run_r

Draw = Callable[[int, int, np.random.Generator], tuple[Any, Any]]
POPULATIONS: dict[str, Draw] = {name: model.draw for name, model in SCENARIOS.items()} | {
    "useless": lambda n0, n1, rng: (rng.normal(size=n0), rng.normal(size=n1)),
    "skewed": lambda n0, n1, rng: (rng.lognormal(0, 0.6, n0), rng.lognormal(0.3, 1.1, n1)),
    "tied": lambda n0, n1, rng: (rng.poisson(12, n0), rng.negative_binomial(4, 0.23, n1)),
}
SIZES = [(30, 60), (45, 45), (100, 50), (400, 45), (300, 300), (10, 10), (47, 3)]
TOLERANCE = 5e-3

_FIT = """
    suppressMessages(library(mgcv))
    fit <- suppressWarnings(gam(y ~ s(x, bs = "ps", k = k), family = binomial, gamma = gamma))
    rows <- predict(fit, data.frame(x = grid), type = "lpmatrix")
    contrasts <- sweep(rows, 2, predict(fit, data.frame(x = median(x)), type = "lpmatrix"))
    list(
        risk = round(as.numeric(fitted(fit)), 7),
        edf = sum(fit$edf),
        ubre = as.numeric(fit$gcv.ubre),
        log_odds = signif(as.numeric(rows %*% coef(fit)), 7),
        se = signif(as.numeric(predict(fit, data.frame(x = grid), se.fit = TRUE)$se.fit), 7),
        contrast_se = signif(as.numeric(sqrt(rowSums((contrasts %*% fit$Vp) * contrasts))), 7)
    )
"""


@dataclass(frozen=True)
class Case:
    """A sample, and the settings to fit it with."""

    healthy: FloatArray
    diseased: FloatArray
    k: int = 10
    gamma: float = 1.0

    @property
    def marker(self) -> FloatArray:
        return np.concatenate([self.healthy, self.diseased])

    @property
    def status(self) -> FloatArray:
        return np.repeat([0.0, 1.0], [self.healthy.size, self.diseased.size])

    @property
    def grid(self) -> FloatArray:
        """Points over the marker's range and a tenth of it beyond each end."""
        return self.marker.min() + np.ptp(self.marker) * np.linspace(-0.1, 1.1, 13)

    def ours(self) -> RiskCurve:
        return fit_risk_curve(self.healthy, self.diseased, k=self.k, gamma=self.gamma)

    def mgcv(self) -> Any:
        settings = {"k": self.k, "gamma": self.gamma}
        return run_r(_FIT, x=self.marker, y=self.status, grid=self.grid, **settings)

    def lowess(self, span: float) -> Any:
        code = "round(lowess(x, y, f = span, iter = 0, delta = 0)$y, 9)"
        return run_r(code, x=self.marker, y=self.status, span=span)


def seeded_case(seed: int) -> Case:
    """Go through every population and size; in every other round, resample as a bootstrap does."""
    rng = np.random.default_rng(seed)
    turn, population = divmod(seed, len(POPULATIONS))
    round_, size = divmod(turn, len(SIZES))
    groups = list(POPULATIONS.values())[population](*SIZES[size], rng)
    if round_ % 2:
        groups = tuple(rng.choice(group, group.size) for group in groups)
    # Rounded, so that a recording holds the very same sample in few digits.
    healthy, diseased = (np.round(group, 4).astype(np.float64) for group in groups)
    return Case(healthy, diseased)


def _bundled(name: str, marker: str, status: str, rows: str = "", **settings: Any) -> Case:
    data = load_dataset(name).query(rows) if rows else load_dataset(name)
    values, is_healthy = data[marker].to_numpy(np.float64), data[status].isin([0, "No"])
    return Case(values[is_healthy], values[~is_healthy], **settings)


def bundled_cases() -> dict[str, Case]:
    """Return the markers of the bundled data sets, and some other settings."""
    return {
        "glucose": _bundled("infection", "gluc", "inf"),
        "glucose without diabetes": _bundled("infection", "gluc", "inf", "diab == 2"),
        "glucose, k=20": _bundled("infection", "gluc", "inf", k=20),
        "glucose, k=4": _bundled("infection", "gluc", "inf", k=4),
        "glucose, gamma=1.4": _bundled("infection", "gluc", "inf", gamma=1.4),
        "lymphocytes": _bundled("infection", "linf", "inf"),
        "age": _bundled("infection", "age", "inf"),
        "elastase": _bundled("elas", "elas", "status"),
        "melanoma": _bundled("melanoma", "X", "group"),
        "prostate": _bundled("prostate", "marker", "status"),
        "CA 19-9": _bundled("pancreas", "ca199", "status"),
        "CA 125": _bundled("pancreas", "ca125", "status"),
        "body mass": _bundled("pima", "bmi", "type"),
        "pregnancies": _bundled("pima", "npreg", "type"),
    }
