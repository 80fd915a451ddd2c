"""What `gsym_point` returns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

import numpy as np
import pandas as pd

from gsympoint_py.control import GsymControl
from gsympoint_py.findings import MEASURES, Findings, OptimalResult
from gsympoint_py.plot import plot_levels
from gsympoint_py.predictive import PREDICTIVE_MEASURES
from gsympoint_py.report import brief_text, fit_summary, result_summary
from optimalcutpoints_py.core.arguments import Direction, check_integer, suggests_arguments
from optimalcutpoints_py.core.by_method import StudyFit, chosen_levels, chosen_methods
from optimalcutpoints_py.core.display import Reportable, Summary
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.plot_style import plot_style
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.prediction import Prediction, predict

# Stored results look for OptimalResult in this module.
__all__ = ["GsymFit", "GsymResult", "OptimalResult"]


@dataclass(frozen=True, eq=False, repr=False)
class GsymResult(Findings, Reportable):
    """One method's result at one level. A component that R leaves out is None.

    Attributes
    ----------
    optimal_result : OptimalResult
        ``cutoff``, ``Specificity``, ``Sensitivity``, ``PPV``, ``NPV``, ``DLR_Positive`` and
        ``DLR_Negative``, each a DataFrame of Value, ll and ul.
    AUC : float
        The empirical area under the ROC curve, in the direction asked for.
    rho : float
        ``CFP / CFN``.
    lambda_ : float or None
        The Box-Cox power; None if the marker is normal as it is, or not positive.
    normality_transformed : {"yes", "no"} or None
        Whether the transformed marker passes the Shapiro-Wilk test in both groups.
    pvalue_healthy, pvalue_diseased : float or None
        Shapiro-Wilk p-values; None for a group of fewer than 3 or more than 5,000.
    pvalue_healthy_transformed, pvalue_diseased_transformed : float or None
        The same after the transformation.
    method : {"GPQ", "EL"}
        The method that ran, which tells what ``"auto"`` chose.
    direction : {"<", ">"}
        The rule that the numbers describe.
    confidence_level : float
    n_redrawn : int
        The resamples that EL could not use, and replaced.
    rule : str
        Such as ``"positive if X >= -1.213237"``, with digits enough to classify the sample alike.
    pop_prev : float or None
        The prevalence behind the predictive values; None if it is the sample's.
    """

    def summary(self) -> Summary:
        """Report the normality tests, the AUC and the estimates with their limits."""
        return result_summary(self)

    def to_frame(self) -> pd.DataFrame:
        """Return a row per measure, with the columns Value, ll and ul."""
        return self.optimal_result.to_frame()


@dataclass(frozen=True, eq=False, repr=False)
class GsymFit(Frozen, Reportable, StudyFit[GsymResult]):
    """The result of `gsym_point`: ``fit[method][level]`` is a `GsymResult`.

    Attributes
    ----------
    methods, levels : list of str
        The methods asked for, and the levels in R's order.
    levels_cat : list of str or None
        The levels, or None if there is only one, as in R.
    call : str
    data : DataFrame
        The rows and columns used.
    control : GsymControl
    confidence_level : float
    """

    results: Named[Named[GsymResult]]
    study: Study
    call: str
    control: GsymControl
    confidence_level: float

    def to_string(self, digits: int = 4) -> str:
        """Return what ``print`` shows, with ``digits`` decimals for the cutoffs."""
        digits = check_integer("digits", digits, 0, 22)
        return brief_text(self.call, self._by_level(), digits)

    def __repr__(self) -> str:
        return self.to_string()

    def summary(self) -> Summary:
        """Report, for each level, the normality tests, the AUC and every method's estimates."""
        return fit_summary(self.call, self._by_level(), self.study.covariate_name)

    def to_frame(self) -> pd.DataFrame:
        """Return a row per method and level, with the estimates, their limits and the tests."""
        rows = []
        for method, by_level in self.results.items():
            for level, result in by_level.items():
                row: dict[str, object] = {"method": method, "level": level}
                row |= _with_limits(MEASURES, result.optimal_result.table)
                row |= {"method_used": result.method, "direction": result.direction}
                for name in _NUMERIC_COMPONENTS:
                    row[name] = np.nan if (value := getattr(result, name)) is None else value
                row |= _with_limits(PREDICTIVE_MEASURES, result.optimal_result._predictive_table())
                row["pop_prev"] = np.nan if result.pop_prev is None else result.pop_prev
                rows.append(row)
        return pd.DataFrame(rows)

    @suggests_arguments
    def predict(self, values: Any, *, method: Any = None, level: Any = None) -> Prediction:
        """Classify new marker values; True is a positive test, as is a value at the cutoff.

        Parameters
        ----------
        values : number or array_like
            The new values. A missing value gets a missing prediction.
        method : str or list of str, optional
            The default is every method of the fit.
        level : scalar or array_like, optional
            The level of all the subjects, or of each. Without it, every level's cutoff is applied.

        Returns
        -------
        Series or DataFrame
            A Series when one rule applies; otherwise a column per method, or per method and level.
        """
        # R's reversal after Box-Cox can leave one fit with rules of both directions.
        directions = {r.direction for by_level in self.values() for r in by_level.values()}
        positives = (
            predict(values, self._cutoffs(direction), direction, method=method, level=level)
            for direction in directions
        )
        return reduce(or_, positives)

    def _cutoffs(self, direction: Direction) -> dict[str, dict[str, FloatArray]]:
        """A rule of the other direction gets the cutoff NaN, by which nobody is positive."""
        return {
            method: {
                level: np.where(r.direction == direction, r.optimal_result.table[0, :1], np.nan)
                for level, r in by_level.items()
            }
            for method, by_level in self.items()
        }

    @suggests_arguments
    def plot(
        self,
        xlab: str = "False Positive Rate",
        ylab: str = "True Positive Rate",
        main: str | None = None,
        *,
        ax: Any = None,
        legend: bool = True,
        method: Any = None,
        level: Any = None,
        col: Any = None,
        lty: Any = None,
        lwd: Any = None,
        pch: Any = None,
        color: Any = None,
        label: Any = None,
    ) -> Any:
        """Draw the empirical ROC curve, the line y = 1 - rho x and where they cross.

        Each method's estimate of the crossing is marked on the line, and a band along the line
        shows its confidence interval. The legend gives the cutoff with its limits.

        Parameters
        ----------
        xlab, ylab, main : str, optional
            The axis labels and the title. A level's name is added to the title.
        ax : Axes or array of Axes, optional
            One for each level.
        legend : bool, default True
        method, level : str or list of str, optional
            Draw only these.
        col, lty, lwd : optional
            The ROC curve's colour, dash and width, as in R. Several values go to the levels
            in turn.
        pch : int or str, or a list with one for each method, optional
            The symbol of the estimate, as in R.
        color, label : optional
            The ROC curve's colour in matplotlib's terms, and its name in the legend.

        Returns
        -------
        Axes, or an array of Axes for several panels
        """
        looks = {"col": col, "lty": lty, "lwd": lwd, "pch": pch, "color": color, "label": label}
        style = plot_style(main=main, xlab=xlab, ylab=ylab, **looks)
        methods = chosen_methods(self, method)
        chosen = {name: [self[m][name] for m in methods] for name in chosen_levels(self, level)}
        return plot_levels(chosen, self.study, style, ax, legend)

    def _by_level(self) -> dict[str, dict[str, GsymResult]]:
        return {
            level: {method: by_level[level] for method, by_level in self.results.items()}
            for level in self.study.samples
        }


def _with_limits(names: tuple[str, ...], table: FloatArray) -> dict[str, object]:
    columns = [f"{name}{suffix}" for name in names for suffix in ("", "_ll", "_ul")]
    return dict(zip(columns, table.flat, strict=True))


_NUMERIC_COMPONENTS = (
    "AUC",
    "rho",
    "lambda_",
    "pvalue_healthy",
    "pvalue_diseased",
    "pvalue_healthy_transformed",
    "pvalue_diseased_transformed",
)
