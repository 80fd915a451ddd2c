"""Cohorts with a known truth: exponential times whose hazard depends on a normal score."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

_LOG_HAZARDS = {
    "useless": lambda z: 0 * z,
    "weak": lambda z: 0.3 * z,
    "strong": lambda z: 1.0 * z,
    "step": lambda z: 1.0 * (z > 0.4),
}
_MARKERS = {
    "continuous": lambda z: z,
    "5 grades": lambda z: z.round().clip(-2, 2),
    "binary, 15%": lambda z: 1.0 * (z > 1.036),
}
_CENSORING_RATES = {"light": 0.2, "heavy": 2.0, "extreme": 12.0}


@dataclass(frozen=True)
class Scenario:
    effect: str
    n: int
    censoring: str
    marker: str = "continuous"
    competing: bool = False

    def __str__(self) -> str:
        kind = self.marker + (", competing events" if self.competing else "")
        return f"{self.effect} | {kind} | {self.n} | {self.censoring}"

    def draw(self, rng: np.random.Generator, n: int = 0, *, censored: bool = True) -> pd.DataFrame:
        """Return x, time and status: 0 censored, 1 the event, 2 competing."""
        z = rng.normal(size=n or self.n)
        never = np.full(z.size, np.inf)
        ends = np.array(
            [
                rng.exponential(1 / _CENSORING_RATES[self.censoring], z.size)
                if censored
                else never,
                rng.exponential(np.exp(-_LOG_HAZARDS[self.effect](z))),
                rng.exponential(2 * np.exp(-0.3 * z)) if self.competing else never,
            ]
        )
        columns = _MARKERS[self.marker](z), ends.min(axis=0), ends.argmin(axis=0)
        return pd.DataFrame(dict(zip(("x", "time", "status"), columns, strict=True)))
