"""Measure the coverage of a grey zone's limits, and what planned studies achieve.

Run ``python -m parity_checks.study.coverage {grey_zone,power,margin} [--trials N]``.
"""

import warnings
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import ndtr, ndtri

from optimalcutpoints_py import CutpointWarning, grey_zone, sample_size
from optimalcutpoints_py.core.auc import auc_and_variance
from optimalcutpoints_py.core.counts import count_decisions
from parity_checks.study_tables import print_study

SEED = 2015
RESAMPLES = 199
FLOORS = {"Se, Sp": {}, "ratios": {"DLR_Negative": 0.2, "DLR_Positive": 5}}
GRADES = np.arange(-2, 4.1, 0.5)
# The floors, the healthy, the diseased, the AUC and the kind of sample.
ZONES = [
    ("Se, Sp", 20, 20, 0.8, "plain"),
    ("Se, Sp", 50, 50, 0.5, "plain"),
    ("Se, Sp", 50, 50, 0.8, "plain"),
    ("Se, Sp", 50, 50, 0.95, "plain"),
    ("Se, Sp", 50, 50, 0.99, "plain"),
    ("Se, Sp", 200, 30, 0.8, "plain"),
    ("Se, Sp", 300, 300, 0.8, "plain"),
    ("Se, Sp", 100, 100, 0.8, "tied"),
    ("Se, Sp", 100, 100, 0.8, "weighted"),
    ("ratios", 50, 50, 0.5, "plain"),
    ("ratios", 50, 50, 0.8, "plain"),
    ("ratios", 50, 50, 0.95, "plain"),
    ("ratios", 200, 30, 0.8, "plain"),
    ("ratios", 200, 200, 0.65, "plain"),
    ("ratios", 300, 300, 0.8, "plain"),
    ("ratios", 100, 100, 0.85, "tied"),
    ("ratios", 100, 100, 0.85, "weighted"),
]
# The AUC, the power, the healthy per diseased, and the marker.
POWERS = [
    (0.6, 0.8, 1, "normal"),
    (0.73, 0.9, 1.7, "normal"),
    (0.7, 0.8, 9, "normal"),
    (0.7, 0.8, 0.25, "normal"),
    (0.8, 0.8, 1, "normal"),
    (0.9, 0.8, 1, "normal"),
    (0.7, 0.8, 1, "exponential"),
    (0.7, 0.8, 9, "exponential"),
    (0.7, 0.8, 1, "diseased SD 2"),
    (0.7, 0.8, 9, "diseased SD 2"),
]
# The sensitivity, the margin, and the interval planned for.
MARGINS = [
    (share, margin, interval)
    for share, margin in [(0.7, 0.1), (0.9, 0.05), (0.95, 0.05)]
    for interval in ("Exact", "Buderer")
]


def true_zone(floors: str, shift: float, prevalence: float, tied: bool) -> Any:
    """Return the population's two cutoffs and three shares, by search along a fine grid."""
    cutoffs = GRADES if tied else np.linspace(-7, 7, 140_001)
    Se, missed, Sp, alarms = (
        ndtr(x) for x in (shift - cutoffs, cutoffs - shift, cutoffs, -cutoffs)
    )
    out, within = Se >= 0.9, Sp >= 0.9
    if floors == "ratios":
        out, within = missed <= 0.2 * Sp, Se >= 5 * alarms
    pair = np.array([cutoffs[out].max(initial=-np.inf), cutoffs[within].min(initial=np.inf)])
    positive = prevalence * ndtr(shift - pair) + (1 - prevalence) * ndtr(-pair)
    return np.r_[pair, 1 - positive[0], positive[0] - positive.min(), positive.min()]


def zone(floors: str, n0: int, n1: int, auc: float, kind: str, trials: int) -> dict[str, float]:
    """Return the coverage of each 95% interval, and how often the grey share's is wide open."""
    rng, shift = np.random.default_rng([SEED, n0, n1]), np.sqrt(2) * ndtri(auc)
    status, prevalence = np.repeat([0, 1], [n0, n1]), n1 / (n0 + n1)
    truth, limits = true_zone(floors, shift, prevalence, kind == "tied"), []
    options = {"pop_prev": prevalence, "n_resamples": RESAMPLES, "rng": rng, **FLOORS[floors]}
    for _ in range(trials):
        x = rng.normal(size=status.size) + shift * status
        x = np.floor(2 * x) / 2 if kind == "tied" else x
        weights = rng.lognormal(0, 0.7, x.size) if kind == "weighted" else None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CutpointWarning)
            frame = grey_zone(x, status, 0, weights=weights, **options).to_frame()
        ends = ("ll", "ul")
        limits.append([[*frame[f"cutoff_{end}"][::2], *frame[f"share_{end}"]] for end in ends])
    lower, upper = np.transpose(limits, (1, 0, 2))
    covered = ((lower <= truth + 1e-12) & (truth - 1e-12 <= upper)).mean(axis=0)
    found = dict(zip(("rule out", "rule in", "negative", "grey", "positive"), covered, strict=True))
    found["open"] = np.isinf([lower[:, 0], upper[:, 1]]).mean()
    return {name: 100 * share for name, share in found.items()}


def power(auc: float, wanted: float, ratio: float, marker: str, trials: int) -> dict[str, Any]:
    """Return the planned sizes and power, and how often DeLong's and Wilcoxon's tests reject."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CutpointWarning)
        plan = sample_size(auc=auc, power=wanted, healthy_per_diseased=ratio)
    rng, shapes = np.random.default_rng(SEED), [(trials, plan.n_healthy), (trials, plan.n_diseased)]
    if marker == "exponential":
        healthy, diseased = map(rng.exponential, (1, auc / (1 - auc)), shapes)
    else:
        sd = 1 if marker == "normal" else 2
        healthy, diseased = map(rng.normal, (0, np.hypot(1, sd) * ndtri(auc)), (1, sd), shapes)
    area, variance = np.transpose([*map(auc_and_variance, map(count_decisions, healthy, diseased))])
    wilcoxon = stats.mannwhitneyu(diseased, healthy, axis=1).pvalue
    return {
        "diseased": plan.n_diseased,
        "healthy": plan.n_healthy,
        "planned": 100 * plan.power,
        "DeLong": 100 * np.mean(area - 0.5 > ndtri(0.975) * np.sqrt(variance)),
        "Wilcoxon": 100 * np.mean((wilcoxon < 0.05) & (area > 0.5)),
    }


def margin(share: float, wanted: float, interval: str, trials: int) -> dict[str, Any]:
    """Return the planned size, and the margins in percent of the exact intervals that result."""
    n = sample_size(Se=share, margin=wanted, interval=interval).n_diseased
    hits, times = np.unique(
        np.random.default_rng(SEED).binomial(n, share, trials), return_counts=True
    )
    limits = [stats.binomtest(k, n).proportion_ci() for k in hits]
    margins = 50 * np.diff(limits).ravel().repeat(times)
    return {"diseased": n, "mean": margins.mean(), "90th percentile": np.quantile(margins, 0.9)}


if __name__ == "__main__":
    studies = {
        "grey_zone": (zone, ZONES, ("floors", "healthy", "diseased", "AUC", "sample"), 500),
        "power": (power, POWERS, ("AUC", "power", "ratio", "marker"), 4000),
        "margin": (margin, MARGINS, ("Se", "margin", "planned for"), 10_000),
    }
    print_study(studies, __doc__)
