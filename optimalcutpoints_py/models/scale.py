"""The working scale of a model: free of the marker's unit, and rising with the disease."""

from dataclasses import dataclass

import numpy as np

from optimalcutpoints_py.core.box_cox import box_cox, undo_box_cox
from optimalcutpoints_py.core.types import FloatArray


@dataclass(frozen=True)
class Scale:
    """The marker less ``reference``, over ``unit``; with no unit, its Box-Cox transform."""

    sign: int
    reference: float
    unit: float | None

    @property
    def has_power(self) -> bool:
        return self.unit is None

    def apply(self, values: FloatArray, power: FloatArray | float) -> FloatArray:
        if self.unit is None:
            return self.sign * box_cox(values, power, self.reference)
        return self.sign * (values - self.reference) / self.unit

    def undo(self, working: FloatArray, power: FloatArray | float) -> FloatArray:
        if self.unit is None:
            return undo_box_cox(self.sign * working, power, self.reference)
        return self.reference + self.sign * self.unit * working

    def slope(self, values: FloatArray, power: float) -> FloatArray:
        """Return the factor that turns a density on this scale into one of the marker."""
        if self.unit is None:
            return (values / self.reference) ** power / values
        return np.full(values.shape, 1 / self.unit)
