"""The result of `optimal_cutpoints`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction, check_integer, suggests_arguments
from optimalcutpoints_py.core.by_method import StudyFit
from optimalcutpoints_py.core.display import Summary
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.cutpoints import report
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA, Criterion
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.cutpoints.plot import plot_fit
from optimalcutpoints_py.inputs.prediction import Prediction, predict


@dataclass(frozen=True, eq=False, repr=False)
class CutpointsFit(Frozen, StudyFit[Optimum]):
    """Optimal cutoffs by method and level: ``fit["Youden"]["Global"]``.

    Attributes
    ----------
    methods, levels : the names of the methods and of the levels, in order.
    levels_cat : the levels, or None if there is only one, as in R.
    call : the call, as text.
    data : the rows and columns that were used.
    control, direction, ci_fit, conf_level : the options of the call.
    """

    results: Named[Named[Optimum]]
    study: Study
    control: CutpointsControl
    direction: Direction
    ci_fit: bool
    conf_level: float
    call: str

    def to_string(self, digits: int = 4) -> str:
        """Return what ``print`` shows, with ``digits`` decimals for the cutoffs."""
        return report.print_text(self, check_integer("digits", digits, 0, 22))

    def __repr__(self) -> str:
        return self.to_string()

    def _repr_html_(self) -> str:
        return report.html(self)

    def summary(self) -> Summary:
        """Return R's summary: the AUC, and the measures at each optimal cutoff."""
        return Summary(report.summary_text(self), self._repr_html_)

    def to_frame(self) -> pd.DataFrame:
        """Return a tidy table with a row per method, level and optimal cutoff."""
        parts = []
        for method, by_level in self.items():
            for level, optimum in by_level.items():
                part = optimum.optimal_cutoff.to_frame()
                part.insert(0, "method", method)
                part.insert(1, "level", level)
                auc, lower, upper = optimum.measures_acc.AUC
                best = np.nan if optimum.optimal_criterion is None else optimum.optimal_criterion
                parts.append(
                    part.assign(optimal_criterion=best, AUC=auc, AUC_ll=lower, AUC_ul=upper)
                )
        return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)

    @suggests_arguments
    def predict(
        self, values: Any, *, method: Any = None, level: Any = None, tie: str | None = None
    ) -> Prediction:
        """Classify new marker values; True is a positive test.

        Parameters
        ----------
        values : number or array-like
            The new values. A missing value gets a missing prediction.
        method : str or list of str, optional
            The default is every method of the fit.
        level : scalar or array-like, optional
            The level of all the subjects, or of each. Without it, every level's cutoff is applied.
        tie : {"sensitive", "specific"}, optional
            Which of several tied cutoffs to apply. Without it, a value on which they disagree
            gets a missing prediction and a warning.

        Returns
        -------
        Series or DataFrame
            A Series when one rule applies; otherwise a column per method, or per method and level.
        """
        cutoffs = {
            name: {each: optimum.optimal_cutoff.cutoff for each, optimum in by_level.items()}
            for name, by_level in self.items()
        }
        return predict(
            values, cutoffs, self.direction, method=method, level=level, tie=tie, study=self.study
        )

    @suggests_arguments
    def plot(
        self,
        legend: bool = True,
        which: Any = (1, 2),
        *,
        ax: Any = None,
        method: Any = None,
        level: Any = None,
        xlim: tuple[float, float] | None = None,
        ylim: tuple[float, float] | None = None,
    ) -> Any:
        """Draw the curves with the optimal cutoffs marked.

        Parameters
        ----------
        legend : bool
            Label the optima and add the legends.
        which : int or sequence of int
            1 is the ROC curve, 2 the predictive ROC curve, and 3 the criterion against the
            cutoff, which takes a panel per method. Levels share a panel.
        ax : Axes or sequence of Axes, optional
            One for each panel. The default is a new figure.
        method, level : str or list of str, optional
            Draw only these.
        xlim, ylim : (float, float), optional
            The range of every panel's axis.

        Returns
        -------
        Axes, or an array of Axes for several panels
        """
        return plot_fit(self, legend, which, ax, method, level, (xlim, ylim))


def remember_criteria(fit: CutpointsFit, criteria: tuple[Criterion, ...]) -> None:
    """Keep a user's functions outside the fields, so that the fit pickles without them."""
    fit.__dict__["_criteria"] = {criterion.name: criterion for criterion in criteria}


def criterion_of(fit: CutpointsFit, method: str) -> Criterion:
    """Return the criterion behind one of a fit's methods, to apply it to other data."""
    known: dict[str, Criterion] = fit.__dict__.get("_criteria", CRITERIA)
    if method not in known:
        raise InputError(
            f"A stored fit keeps the results of the function {method!r} but not the function; "
            "call optimal_cutpoints again."
        )
    return known[method]
