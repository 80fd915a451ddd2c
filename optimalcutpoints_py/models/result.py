"""The result of `model_cutpoints`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_choice,
    check_choices,
    check_flag,
    suggests_arguments,
)
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import InputError, listing, warn
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.criteria import CRITERIA, Criterion
from optimalcutpoints_py.inputs.covariates import read_new_covariates
from optimalcutpoints_py.inputs.prediction import TIE_RULES, Prediction, predict
from optimalcutpoints_py.models import describe, plot
from optimalcutpoints_py.models.analysis import Analysis
from optimalcutpoints_py.models.curves import adjusted_curve, placements, roc_curve
from optimalcutpoints_py.models.prediction import classify
from optimalcutpoints_py.models.tables import extrapolated, read_prevalences, subjects_table


@dataclass(frozen=True, eq=False, repr=False)
class ModelFit(Frozen, Reportable):
    """Optimal cutoffs under fitted distributions.

    Attributes
    ----------
    model, methods, direction, covariates : the options of the call; the covariates by name.
    errors : the law of the errors: "normal", "empirical" or "kernel".
    rules : each method's rules in words; with covariates, one for each row of `to_frame`.
    power : the Box-Cox power, or None.
    bandwidths : the healthy's and the diseased's, in the marker's unit; None without kernels
        on the marker's own scale.
    coefficients : each group's regression of the mean and of the log standard deviation.
    checks : the tests of the fit: ``group``, ``check``, ``pvalue`` and ``passed``.
    notes : the texts of the warnings that the fit gave.
    auc : the area under the smooth ROC curve; None with covariates.
    adjusted_auc, adjusted_auc_limits : with covariates, the chance that a diseased subject tests
        higher than a healthy one with the same covariates, and with ``ci_fit`` its two limits.
    accuracy_test : with covariates, the F test that each leaves the ROC curve unchanged.
    data : the rows and columns that were used.
    """

    analysis: Analysis
    model: str
    errors: str
    methods: tuple[str, ...]
    _table: pd.DataFrame
    checks: pd.DataFrame
    notes: tuple[str, ...]
    adjusted_auc: float | None
    adjusted_auc_limits: tuple[float, float] | None
    accuracy_test: pd.DataFrame | None

    @property
    def covariates(self) -> tuple[str, ...]:
        return tuple(covariate.name for covariate in self.analysis.covariates)

    @property
    def direction(self) -> Direction:
        return self.analysis.direction

    @property
    def data(self) -> pd.DataFrame:
        return self.analysis.study.data

    @property
    def power(self) -> float | None:
        model = self.analysis.model
        return float(model.power[0]) if model.scale.has_power else None

    @property
    def bandwidths(self) -> tuple[float, ...] | None:
        return describe.bandwidths(self.analysis)

    @property
    def coefficients(self) -> pd.DataFrame:
        return describe.coefficients(self.analysis)

    @property
    def auc(self) -> float | None:
        return None if self.covariates else float(self._table["AUC"].iloc[0])

    @property
    def rules(self) -> dict[str, list[str]]:
        return describe.rules(self.analysis, self._table)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each method and optimum.

        With covariates, return `at` for each one's quartiles or levels, the others being at
        their median or commonest level. The column ``optimum`` is "interior", "edge" (of the
        data), "several", "flat" (the middle of a tie), "nearest" (to a missed target) or "none".
        """
        return self._table

    def summary(self) -> Summary:
        """Report the model, the rules, the measures, the checks and any warnings."""
        blocks = describe.optima(self.analysis, self._table)
        if self.adjusted_auc is not None and self.accuracy_test is not None:
            blocks += describe.adjusted(self.adjusted_auc, self.adjusted_auc_limits)
            blocks += ["Does a covariate change the accuracy?", self.accuracy_test]
        opening = describe.opening(self.analysis, self.errors)
        title = f"Cutpoints of {self.analysis.study.marker_name} under the {self.model} model"
        return report(title, opening, *blocks, "Checks of the fit:", self.checks, *self.notes)

    @suggests_arguments
    def at(
        self, new_data: Any, *, method: Any = None, pop_prev: Any = None, ci_fit: bool | None = None
    ) -> pd.DataFrame:
        """Return each new subject's own cutoff, measures and AUC.

        Parameters
        ----------
        new_data : table or dict of columns
            The covariates, by name. For one covariate, its values will do.
        method : str or list of str, optional
            The default is every method of the fit.
        pop_prev : float, array-like or str, optional
            The prevalence among subjects like these: one for all, one each, or a column. The
            default is the fit's, which is the same at all covariates.
        ci_fit : bool, optional
            False leaves out the fit's limits, which take most of the time.

        Returns
        -------
        DataFrame
            A row for each new row and method, under the index of ``new_data``. Of several
            optima, it gives the most sensitive.
        """
        rows, criteria = self._rows("at", new_data), self._criteria(method)
        limits = ci_fit is None or check_flag("ci_fit", ci_fit)
        if ci_fit and self.analysis.draws is None:
            raise InputError("This fit has no limits; call model_cutpoints with ci_fit=True.")
        prevalence = read_prevalences(pop_prev, new_data, len(rows))
        table, notes = subjects_table(self.analysis, criteria, rows, prevalence, limits)
        for note in notes:
            warn(*note)
        is_indexed = isinstance(new_data, pd.DataFrame | pd.Series)
        index = new_data.index if is_indexed else pd.RangeIndex(len(rows))
        return table.set_axis(index.repeat(len(criteria)))

    @suggests_arguments
    def predict(
        self, values: Any, *, method: Any = None, pop_prev: Any = None, tie: str | None = None
    ) -> Prediction:
        """Classify new subjects, each by their own cutoff; True is a positive test.

        Parameters
        ----------
        values : array-like or table
            The marker's values; with covariates, a table of the marker and the covariates.
        method, pop_prev
            As in `at`.
        tie : {"sensitive", "specific"}, optional
            Which of several optima to apply. Without it, a value on which they disagree gets a
            missing prediction and a warning.

        Returns
        -------
        Series, or a DataFrame with a column for each of several methods
        """
        tie = None if tie is None else check_choice("tie", tie, TIE_RULES)
        if self.covariates:
            return classify(self.analysis, self._criteria(method), values, pop_prev, tie)
        if pop_prev is not None:
            raise InputError("Without covariates, give pop_prev to model_cutpoints.")
        by_method = self._table.groupby("method", sort=False)["cutoff"]
        cutoffs = {str(name): {GLOBAL: own.dropna().to_numpy()} for name, own in by_method}
        return predict(values, cutoffs, self.direction, method=method, tie=tie)

    def roc(self, new_data: Any = None) -> pd.DataFrame:
        """Return the smooth ROC curve as ``cutoff``, ``Se`` and ``Sp``.

        With covariates, give those of one subject; `adjusted_roc` sums up all subjects.
        """
        if self.covariates and new_data is None:
            raise InputError("Give one subject's covariates, or call adjusted_roc().")
        rows = np.empty((1, 0)) if new_data is None else self._rows("roc(new_data)", new_data)
        if len(rows) != 1 or np.isnan(rows).any():
            raise InputError("roc takes the covariates of one subject, with none missing.")
        for note in extrapolated(self.analysis, rows)[1]:
            warn(*note)
        cutoffs, false, true = roc_curve(self.analysis.model, rows)
        return pd.DataFrame({"cutoff": cutoffs, "Se": true, "Sp": 1 - false})

    def adjusted_roc(self) -> pd.DataFrame:
        """Return the covariate-adjusted ROC curve as ``Se`` and ``Sp``.

        It gives the overall sensitivity when every subject's cutoff has the same specificity.
        """
        self._need_covariates("adjusted_roc")
        own = self.analysis
        false, true = adjusted_curve(placements(own.model, own.values[1], own.matrices[1]))
        return pd.DataFrame({"Se": true, "Sp": 1 - false})

    @suggests_arguments
    def plot(
        self,
        which: Any = None,
        *,
        ax: Any = None,
        method: Any = None,
        covariate: str | None = None,
        given: Mapping[str, Any] | None = None,
    ) -> Any:
        """Draw the fit over the data.

        Parameters
        ----------
        which : {"densities", "roc", "cutoff", "auc"}, or a list of them, optional
            The fitted densities over histograms; the fitted ROC curve over the empirical one;
            and with covariates the cutoff or the AUC against one, with its pointwise band. With
            covariates the first two show the residuals and the adjusted curve. The default is
            all that apply but "auc".
        ax : Axes or sequence of Axes, optional
            One for each panel. The default is a new figure.
        method : str or list of str, optional
            Draw only these.
        covariate : str, optional
            The one along the axis. The default is the first.
        given : dict, optional
            Values of the other covariates. The default is the median or the commonest level.

        Returns
        -------
        Axes, or an array of Axes for several panels
        """
        if self.covariates:
            view = plot.View.along(self.analysis, self._criteria(method), covariate, given)
            return plot.plot_model(self.analysis, view, which, ax)
        if covariate is not None or given is not None:
            self._need_covariates("plot with covariate= or given=")
        optima = self._table[self._table["method"].isin(self._methods(method))]
        return plot.plot_model(self.analysis, optima, which, ax)

    def _need_covariates(self, subject: str) -> None:
        if not self.covariates:
            raise InputError(f"{subject} needs a fit with covariates; to_frame() has the cutoffs.")

    def _rows(self, subject: str, new_data: Any) -> FloatArray:
        self._need_covariates(subject)
        return read_new_covariates(self.analysis.covariates, new_data)

    def _methods(self, method: object) -> tuple[str, ...]:
        return self.methods if method is None else check_choices("method", method, self.methods)

    def _criteria(self, method: object) -> list[Criterion]:
        known: dict[str, Criterion] = self.__dict__.get("_known", CRITERIA)
        if lost := [name for name in self._methods(method) if name not in known]:
            raise InputError(
                f"A stored fit keeps the results of the function {listing(lost)} but not the "
                "function; call model_cutpoints again."
            )
        return [known[name] for name in self._methods(method)]


def remember_criteria(fit: ModelFit, criteria: tuple[Criterion, ...]) -> None:
    """Keep a user's functions outside the fields, so that the fit pickles without them."""
    fit.__dict__["_known"] = {criterion.name: criterion for criterion in criteria}
