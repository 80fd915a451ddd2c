"""The numbers of one method at one level, from which its text and its figure are made."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gsympoint_py.predictive import PREDICTIVE_MEASURES
from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.display import html_table
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import FloatArray

MEASURES = ("cutoff", "Specificity", "Sensitivity")
_COLUMNS = ("Value", "ll", "ul")


@dataclass(frozen=True, eq=False, repr=False)
class OptimalResult(Frozen):
    """The point and its accuracy, as R's ``optimal.result``.

    Attributes
    ----------
    cutoff, Specificity, Sensitivity : DataFrame
        One row, with the estimate and its limits in the columns Value, ll and ul.
    PPV, NPV, DLR_Positive, DLR_Negative : DataFrame
        Likewise the predictive values and the likelihood ratios, which R does not give.
    table : ndarray
        R's nine numbers, a row per measure.
    """

    table: FloatArray
    _predictive: FloatArray | None = None

    @property
    def cutoff(self) -> pd.DataFrame:
        return self._row(0)

    @property
    def Specificity(self) -> pd.DataFrame:
        return self._row(1)

    @property
    def Sensitivity(self) -> pd.DataFrame:
        return self._row(2)

    @property
    def PPV(self) -> pd.DataFrame:
        return self._row(3)

    @property
    def NPV(self) -> pd.DataFrame:
        return self._row(4)

    @property
    def DLR_Positive(self) -> pd.DataFrame:
        return self._row(5)

    @property
    def DLR_Negative(self) -> pd.DataFrame:
        return self._row(6)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each of R's three measures, with the columns Value, ll and ul."""
        return pd.DataFrame(self.table, list(MEASURES), list(_COLUMNS), copy=True)

    def _predictive_table(self) -> FloatArray:
        """A result that was stored without these measures has NaN for them."""
        missing = np.full((len(PREDICTIVE_MEASURES), len(_COLUMNS)), np.nan)
        return missing if self._predictive is None else self._predictive

    def _row(self, row: int) -> pd.DataFrame:
        values = np.vstack([self.table, self._predictive_table()])[[row]]
        return pd.DataFrame(values, columns=list(_COLUMNS))

    def __repr__(self) -> str:
        return self.to_frame().to_string(float_format=lambda value: f"{value:.7g}")

    def _repr_html_(self) -> str:
        return html_table(self.to_frame())


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Frozen):
    """The fields of a `GsymResult`, which describes them."""

    optimal_result: OptimalResult
    AUC: float
    rho: float
    lambda_: float | None
    normality_transformed: str | None
    pvalue_healthy: float | None
    pvalue_diseased: float | None
    pvalue_healthy_transformed: float | None
    pvalue_diseased_transformed: float | None
    method: str
    direction: Direction
    confidence_level: float
    n_redrawn: int
    rule: str = ""
    pop_prev: float | None = None
