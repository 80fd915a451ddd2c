"""A lower and an upper probability: the base of the results."""

from dataclasses import dataclass

import pandas as pd

from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.frozen import Frozen

BOUNDS = ("lower", "empirical", "upper")
MOST_SHOWN = 5  # tied optima in a summary


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(Frozen, Reportable):
    """The probability of an event about the next observations, as far as the data fix it.

    Attributes
    ----------
    lower, upper : float
        The probability is at least `lower` and at most `upper`.
    empirical : float
        The corresponding proportion in the data.
    event : str
        The event, in words.
    """

    lower: float
    empirical: float
    upper: float
    event: str

    @property
    def imprecision(self) -> float:
        """The upper probability less the lower: what the data leave open."""
        return self.upper - self.lower

    def to_frame(self) -> pd.DataFrame:
        """Return the lower, empirical and upper probability as one row."""
        return pd.DataFrame([[self.lower, self.empirical, self.upper]], columns=list(BOUNDS))

    def summary(self) -> Summary:
        """Report the event and its probabilities."""
        return report(f"NPI probability that {self.event}", rounded(self.to_frame()))


def rounded(frame: pd.DataFrame) -> pd.DataFrame:
    """Write the probabilities of a table to four decimals, as the papers do, for a summary."""
    return frame.assign(**{name: frame[name].map(_written) for name in BOUNDS})


def _written(value: float) -> str:
    if pd.isna(value):
        return ""
    # The margin below keeps the rounding error of a difference from showing as a tiny number.
    return f"{value:.2e}" if 1e-15 < abs(value) < 0.001 else f"{value:.4f}"
