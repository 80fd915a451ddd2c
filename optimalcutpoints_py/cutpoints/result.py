"""The result of `optimal_cutpoints`."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_flag,
    check_integer,
    suggests_arguments,
)
from optimalcutpoints_py.core.by_method import StudyFit, by_method, chosen_levels, chosen_methods
from optimalcutpoints_py.core.display import Summary
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.plot_style import plot_style
from optimalcutpoints_py.core.roc_band import roc_band
from optimalcutpoints_py.core.rules import marker_scale
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.cutpoints import report
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA, Criterion
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.cutpoints.painter import Curve
from optimalcutpoints_py.cutpoints.plot import plot_curves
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

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        super().__setstate__(state)
        # An optimum that was stored without its marker's name needs it to state its rule.
        scale = marker_scale(self.study)
        named = {
            method: {
                level: replace(one, measures_acc=replace(one.measures_acc, scale=scale))
                if one.measures_acc.scale != scale
                else one
                for level, one in by_level.items()
            }
            for method, by_level in self.items()
        }
        self.__dict__["results"] = by_method(named)

    def to_string(self, digits: int = 4) -> str:
        """Return what ``print`` shows, with ``digits`` decimals for the cutoffs."""
        return report.print_text(self, self.call, check_integer("digits", digits, 0, 22))

    def __repr__(self) -> str:
        return self.to_string()

    def _repr_html_(self) -> str:
        return report.html(self, self.conf_level)

    def summary(self) -> Summary:
        """Return R's summary: the AUC, and the measures at each optimal cutoff."""
        return Summary(report.summary_text(self, self.call), self._repr_html_)

    def to_frame(self) -> pd.DataFrame:
        """Return a tidy table with a row per method, level and optimal cutoff.

        An ordered marker's cutoffs are names. With MinPvalue, a last column has its ``pvalue``.
        """
        parts = [
            pd.DataFrame({"method": method, "level": level} | optimum.frame_columns())
            for method, by_level in self.items()
            for level, optimum in by_level.items()
        ]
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
        band: bool = False,
        col: Any = None,
        lty: Any = None,
        lwd: Any = None,
        pch: Any = None,
        main: Any = None,
        xlab: Any = None,
        ylab: Any = None,
        color: Any = None,
        label: Any = None,
    ) -> Any:
        """Draw the curves with the optimal cutoffs marked.

        Parameters
        ----------
        legend : bool
            Label the optima and add the legends.
        which : int, str, or a sequence of them
            1 or ``"roc"`` is the ROC curve, 2 or ``"proc"`` the predictive ROC curve, and 3 or
            ``"criterion"`` the criterion against the cutoff, which takes a panel per method.
            ``"pr"`` is the precision-recall curve, and ``"sesp"`` is Se and Sp against the
            cutoff. ``"net_benefit"`` and ``"relative_utility"`` are drawn against the risk
            threshold. Levels share a panel.
        ax : Axes or sequence of Axes, optional
            One for each panel. The default is a new figure. Curves that are added to earlier
            ones take the next colour and dash.
        method, level : str or list of str, optional
            Draw only these.
        xlim, ylim : (float, float), optional
            The range of every panel's axis.
        band : bool
            Shade a pointwise confidence band around the ROC curve, at the fit's ``conf_level``.
        col, lty, lwd, pch, main, xlab, ylab : optional
            R's graphical parameters. Several values go to the levels in turn, or for ``pch``
            to the methods.
        color, label : optional
            matplotlib's colour, and the curves' names in the legend.

        Returns
        -------
        Axes, or an array of Axes for several panels
        """
        style = plot_style(
            col=col,
            lty=lty,
            lwd=lwd,
            pch=pch,
            main=main,
            xlab=xlab,
            ylab=ylab,
            color=color,
            label=label,
        )
        curves = curves_of(self, method, level, band=check_flag("band", band))
        return plot_curves(curves, which, ax=ax, style=style, legend=legend, xlim=xlim, ylim=ylim)


def curves_of(
    fit: CutpointsFit, method: object = None, level: object = None, *, band: bool = False
) -> list[Curve]:
    """Return each chosen level's curve, with the optima of the chosen methods as its marks."""
    methods, curves = chosen_methods(fit, method), []
    for name in chosen_levels(fit, level):
        optima = {one: fit[one][name] for one in methods}
        measures = optima[methods[0]].measures_acc
        curve = Curve(
            measures.counts,
            measures.writer,
            f"{fit.study.marker_name}, {name}" if fit.study.covariate_name else None,
            {one: optimum.optimal_cutoff.counts for one, optimum in optima.items()},
            tuple(measures.AUC),
            roc_band(measures.counts, fit.conf_level) if band else None,
            {one: optimum.criterion for one, optimum in optima.items()},
        )
        curves.append(curve)
    return curves


def remember_criteria(fit: Frozen, criteria: tuple[Criterion, ...]) -> None:
    """Keep a user's functions outside the fields, so that the fit pickles without them."""
    fit.__dict__["_criteria"] = {criterion.name: criterion for criterion in criteria}


def criterion_of(fit: Frozen, method: str) -> Criterion:
    """Return the criterion behind one of a fit's methods, to apply it to other data."""
    known: dict[str, Criterion] = fit.__dict__.get("_criteria", CRITERIA)
    if method not in known:
        raise InputError(
            f"A stored fit keeps the results of the function {method!r} but not the function; "
            "call optimal_cutpoints again."
        )
    return known[method]
