"""Measure how often the limits of the predictive values and likelihood ratios hold the truth."""

import argparse
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from gsympoint_py import CutpointWarning, InputError, gsym_point
from optimalcutpoints_py.core.types import FloatArray

MEASURES = ("DLR_Positive", "DLR_Negative", "PPV", "NPV")


@dataclass(frozen=True)
class Setting:
    """A cohort of `size` subjects, healthy N(0, 1) and diseased N(`shift`, `spread`^2).

    The marker is then rounded to multiples of `step`, or is the exponential of half that value.
    """

    name: str
    size: int
    prevalence: float = 0.5
    shift: float = 1.2
    spread: float = 1.0
    rho: float = 1.0
    step: float = 0.0
    skewed: bool = False

    def sample(self, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """Return the marker and the status."""
        status = rng.random(self.size) < self.prevalence
        marker = rng.normal(self.shift * status, np.where(status, self.spread, 1))
        if self.step:
            marker = self.step * np.round(marker / self.step)
        return np.exp(marker / 2) if self.skewed else marker, status.astype(float)

    def truth(self) -> FloatArray:
        """Return `MEASURES` where the line meets the ROC curve, whose points ties join straight."""
        cutoffs = (np.arange(-10, 10, self.step) + self.step / 2) if self.step else None
        cutoffs = np.linspace(-10, 10, 20_001) if cutoffs is None else cutoffs
        x, y = ndtr(-cutoffs[::-1]), ndtr((self.shift - cutoffs[::-1]) / self.spread)
        rate = brentq(lambda rate: np.interp(rate, x, y) - 1 + self.rho * rate, 0, 1)
        Se, Sp, p = 1 - self.rho * rate, 1 - rate, self.prevalence
        PPV = p * Se / (p * Se + (1 - p) * (1 - Sp))
        NPV = (1 - p) * Sp / ((1 - p) * Sp + p * (1 - Se))
        return np.array([Se / (1 - Sp), (1 - Se) / Sp, PPV, NPV])


SETTINGS = (
    Setting("normal", 100),
    Setting("small", 30),
    Setting("unequal groups", 150, prevalence=0.15),
    Setting("useless marker", 100, shift=0),
    Setting("strong marker", 100, shift=2.5),
    Setting("skewed", 100, skewed=True),
    Setting("unequal costs and spreads", 100, shift=1.5, spread=1.5, rho=0.25),
    Setting("ties", 100, step=0.5),
)


def coverage(setting: Setting, method: str, trials: int, seed: int) -> tuple[FloatArray, int]:
    """Return the share of 95% intervals that cover each measure, and how many samples gave one."""
    rng, truth, covered = np.random.default_rng(seed), setting.truth(), []
    # EL's accuracy does not depend on how its cutoff is searched, so the quicker search serves.
    control = {"B": 199, "corrected": True} if method == "EL" else {"I": 1000}
    options: dict[str, Any] = {"control": control, "rng": rng, "progress": False}
    for _ in range(trials):
        marker, status = setting.sample(rng)
        # GPQ needs a positive marker whenever Shapiro-Wilk rejects.
        marker = marker if setting.skewed else marker + 10
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", CutpointWarning)
                fit = gsym_point(method, None, marker, status, 0, CFP=setting.rho, **options)
        except InputError:
            continue
        result = fit[method]["Global"].optimal_result
        _, lower, upper = np.vstack([getattr(result, name) for name in MEASURES]).T
        covered.append((lower <= truth) & (truth <= upper))
    return np.mean(covered, axis=0), len(covered)


def main(arguments: Sequence[str] | None = None) -> None:
    prog = "python -m parity_checks.gsympoint.coverage"
    parser = argparse.ArgumentParser(prog=prog, description=__doc__)
    parser.add_argument("--trials", type=int, default=600, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=2015, help="default: %(default)s")
    options = parser.parse_args(arguments)
    print("| setting | method | samples |", " | ".join(MEASURES), "|")
    print("| --- " * (3 + len(MEASURES)) + "|")
    for number, setting in enumerate(SETTINGS):
        for method in ("GPQ", "EL"):
            shares, count = coverage(setting, method, options.trials, options.seed + number)
            cells = " | ".join(f"{100 * share:.1f}" for share in shares)
            print(f"| {setting.name} | {method} | {count:,} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
