"""Whether the marker, or a Box-Cox transformation of it, is normal in both groups."""

from dataclasses import dataclass, replace

import numpy as np

from gsympoint_py.estimate import WorkingScale
from gsympoint_py.r_power import power_as_r
from optimalcutpoints_py.core.box_cox import BoxCox, fit_box_cox
from optimalcutpoints_py.core.shapiro_wilk import shapiro_wilk_pvalue
from optimalcutpoints_py.core.types import FloatArray

SIGNIFICANCE = 0.05
SMALLEST_TESTED, LARGEST_TESTED = 3, 5000

#: Of the healthy and the diseased; None for a group too small or too large for the test.
PValues = tuple[float | None, float | None]


@dataclass(frozen=True)
class Normality:
    """Shapiro-Wilk tests of the marker and, if it fails them and is positive, of its transform."""

    pvalues: PValues
    box_cox: BoxCox | None = None
    transformed_pvalues: PValues = (None, None)

    @property
    def holds_raw(self) -> bool:
        return both_pass(self.pvalues)

    @property
    def holds_transformed(self) -> bool:
        return both_pass(self.transformed_pvalues)

    @property
    def rejected(self) -> bool:
        """Whether a test of the untransformed marker ran and failed."""
        return any(pvalue is not None and pvalue < SIGNIFICANCE for pvalue in self.pvalues)

    @property
    def holds(self) -> bool:
        return self.holds_raw or self.holds_transformed


def assess_normality(healthy: FloatArray, diseased: FloatArray, *, as_r: bool = False) -> Normality:
    """Test two groups, neither of them constant; `as_r` gives the power R's last digits."""
    raw = Normality((_shapiro_wilk(healthy), _shapiro_wilk(diseased)))
    if raw.holds_raw or min(healthy.min(), diseased.min()) <= 0:
        return raw
    box_cox = fit_box_cox(healthy, diseased)
    # On more subjects R's search would take longer than all the rest, to move the seventh decimal.
    if as_r and len(healthy) + len(diseased) <= 2 * LARGEST_TESTED:
        box_cox = replace(box_cox, power=power_as_r(healthy, diseased, box_cox.power))
    transformed = _shapiro_wilk(box_cox.apply(healthy)), _shapiro_wilk(box_cox.apply(diseased))
    return Normality(raw.pvalues, box_cox, transformed)


def both_pass(pvalues: PValues) -> bool:
    return all(pvalue is not None and pvalue >= SIGNIFICANCE for pvalue in pvalues)


def _shapiro_wilk(values: FloatArray) -> float | None:
    if not SMALLEST_TESTED <= len(values) <= LARGEST_TESTED:
        return None
    centred = WorkingScale.of(values, values).apply(values)
    spread = np.ptp(centred)
    return shapiro_wilk_pvalue(centred / spread) if spread else 0.0
