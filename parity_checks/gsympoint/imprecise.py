"""Ordinary markers on which GsymPoint runs out of precision, and misses the exact solution."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from parity_checks.gsympoint.cases import Case


@dataclass(frozen=True)
class Imprecise(Case):
    """A call on evenly spread normal scores, made into a marker and divided by `unit`."""

    unit: float = 1

    @property
    def name(self) -> str:
        return f"{super().name}-unit{self.unit:g}"

    def table(self) -> pd.DataFrame:
        """Return 40 healthy and 30 diseased subjects."""
        status = np.repeat([0, 1], [40, 30])
        z = np.concatenate([ndtri((np.arange(n) + 0.5) / n) for n in (40, 30)])
        skewed = np.exp((z + status) / 2)
        markers = {
            "platelets": np.round(2e5 * skewed),
            "sodium": np.round(135 + 3 * skewed, 4),
            "12 apart": np.round(z + 12 * status, 4),
            "20 apart": np.round(z + 20 * status, 4),
        }
        return pd.DataFrame({"x": markers[self.data] / self.unit, "status": status})


@dataclass(frozen=True)
class Mirrored(Case):
    """A score whose counts among the healthy are in `data`, and among the diseased reversed."""

    def table(self) -> pd.DataFrame:
        """Return a row for each subject."""
        counts = [int(count) for count in self.data.split()]
        scores = np.arange(1.0, len(counts) + 1)
        x = np.concatenate([np.repeat(scores, counts), np.repeat(scores, counts[::-1])])
        return pd.DataFrame({"x": x, "status": np.repeat([0, 1], sum(counts))})


#: Two scores fit equally well. In R they tie in the first two, and rounding parts them in the rest.
MIRRORED = tuple(
    Mirrored(counts, ("EL",), confidence_level=0.5, control={"B": 3})
    for counts in ("8 4 2 2", "12 9 6 3 2 1", "10 8 4 2", "20 10 5 1")
)
PLATELETS = Imprecise("platelets", ("EL",), 2, confidence_level=0.8, control={"B": 19})
SODIUM = Imprecise("sodium", ("GPQ",), 2, control={"I": 200})
FAR_APART = Imprecise("20 apart", ("GPQ",), 2, control={"I": 200})
#: What R can solve: the first two in a unit near their median, and groups less far apart.
PRECISE = {
    PLATELETS.name: replace(PLATELETS, unit=2e5),
    SODIUM.name: replace(SODIUM, unit=140),
    FAR_APART.name: replace(FAR_APART, data="12 apart"),
}
IMPRECISE_CASES = (PLATELETS, SODIUM, FAR_APART, *PRECISE.values(), *MIRRORED)
