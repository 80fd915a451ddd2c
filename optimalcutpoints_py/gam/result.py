"""The result of `gam_cutpoints`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from optimalcutpoints_py.core.arguments import (
    check_flag,
    check_number,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.auc import normal_quantile
from optimalcutpoints_py.core.by_method import chosen_methods
from optimalcutpoints_py.core.display import Reportable, Summary
from optimalcutpoints_py.core.errors import ApproximationWarning, InputError, warn
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.precision import as_observed
from optimalcutpoints_py.core.resampling import Seed, check_jobs, check_resamples, generator
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam import plot, report
from optimalcutpoints_py.gam.bootstrap import bootstrap_aucs
from optimalcutpoints_py.gam.fitted import FittedRisk
from optimalcutpoints_py.inputs.prediction import Prediction, predict
from optimalcutpoints_py.inputs.samples import new_column, read_new_marker


@dataclass(frozen=True, eq=False, repr=False)
class GamFit(Reportable, FittedRisk):
    """A risk curve, with each method's threshold on it and its intervals of the marker.

    ``fit["Youden"]["Global"]`` is laid out as in `optimal_cutpoints`, on the scale of the risk.

    Attributes
    ----------
    methods : the names of the methods.
    auc : the AUC of the ``marker`` and of the ``risk``, on the sample that was fitted.
    marker_results : each method's result on the marker itself, for comparison.
    edf : the curve's effective degrees of freedom; 2 is a straight line in the log-odds.
    ubre : the score that chose its smoothness.
    data : the rows and columns that were used.
    """

    def risk(self, values: Any) -> FloatArray:
        """Return the probability of disease at marker values; a missing value gives NaN.

        Beyond the sample's range the log-odds go on in a straight line, with a warning.
        """
        return self.curve.risk(self._on_curve(values))

    def risk_band(self, values: Any) -> pd.DataFrame:
        """Return the risk (``Value``) with its pointwise limits ``ll`` and ``ul``.

        They are mgcv's Bayesian limits, which take the smoothness and ``pop_prev`` as known.
        """
        at = self._on_curve(values)
        return self._band(at, expit(self.curve.band(at, normal_quantile(self.conf_level))))

    def odds_ratio(self, values: Any, reference: float) -> pd.DataFrame:
        """Return the odds of disease at marker values over the odds at ``reference``.

        The columns are ``Value`` and the pointwise limits ``ll`` and ``ul``, which close in on 1
        at the reference. Odds ratios do not depend on the prevalence.
        """
        reference = check_number("reference", reference)
        at = self._on_curve(np.append(self._read(values), reference))[:-1]
        with np.errstate(over="ignore"):
            ratios = np.exp(self.curve.band(at, normal_quantile(self.conf_level), reference))
        return self._band(at, ratios)

    def _band(self, values: FloatArray, columns: FloatArray) -> pd.DataFrame:
        index = pd.Index(values, name=self.study.marker_name)
        return pd.DataFrame(columns.T, index, ["Value", "ll", "ul"])

    def _read(self, values: object) -> FloatArray:
        """Read new values. A threshold is some subject's risk, in whichever precision they come."""
        new = read_new_marker(values)
        return as_observed(new.values, self.curve.values, min(new.precision, self.study.precision))

    def _on_curve(self, values: object) -> FloatArray:
        numbers = self._read(values)
        low, high = self.curve.values[[0, -1]]
        if np.isinf(numbers).any():
            raise InputError("The curve has no value at an infinite marker; give finite values.")
        if outside := np.count_nonzero((numbers < low) | (numbers > high)):
            warn(
                f"{outside:,} value(s) lie outside the sample's range, {low:g} to {high:g}, "
                "where the curve is only extended in a straight line.",
                ApproximationWarning,
            )
        return numbers

    def _thresholds(self, method: object, threshold: object) -> dict[str, FloatArray]:
        """Return the thresholds of some methods, or the caller's own, by name."""
        if threshold is None:
            names = chosen_methods(self, method)
            return {name: self[name][GLOBAL].optimal_cutoff.cutoff for name in names}
        if method is not None:
            raise InputError("Give either a method or a threshold, not both.")
        given = [
            check_number("threshold, a risk,", value, 0, 1, closed=True)
            for value in one_or_more("threshold", threshold)
        ]
        digits = next(
            d for d in range(4, 18) if len({f"{v:.{d}g}" for v in given}) == len({*given})
        )
        return {f"risk >= {value:.{digits}g}": np.array([value]) for value in given}

    @suggests_arguments
    def intervals(self, method: Any = None, *, threshold: Any = None) -> pd.DataFrame:
        """Return the intervals of the marker in which the test is positive.

        Parameters
        ----------
        method : str or list of str, optional
            The default is every method of the fit.
        threshold : float or list of float, optional
            A risk of your own in place of a method's, such as a cutoff from `gsym_point`.

        Returns
        -------
        DataFrame
            A row per method, tied threshold and interval, from ``lower`` to ``upper`` with both
            included. An interval that reaches the edge of the sample ends in infinity.
        """
        rows = [
            (name, level, *ends)
            for name, levels in self._thresholds(method, threshold).items()
            for level, intervals in zip(levels, self.curve.intervals_of_each(levels), strict=True)
            for ends in intervals.tolist()
        ]
        numbers = ["threshold", "lower", "upper"]
        table = pd.DataFrame(rows, columns=["method", *numbers])
        return table.astype(dict.fromkeys(numbers, np.float64))

    @suggests_arguments
    def predict(
        self, values: Any, *, method: Any = None, threshold: Any = None, tie: str | None = None
    ) -> Prediction:
        """Classify new marker values; True is a value in one of the `intervals`.

        ``method`` and ``threshold`` are as there. ``tie`` and the result, a Series for one rule
        and a DataFrame for several, are as in the ``predict`` of `optimal_cutpoints`.
        """
        # Beyond the sample the outermost decision holds, wherever the extended line may go.
        marker = new_column(values)
        risk = self.curve.risk(self._read(marker).clip(*self.curve.values[[0, -1]]))
        cutoffs = {name: {GLOBAL: at} for name, at in self._thresholds(method, threshold).items()}
        return predict(pd.Series(risk, marker.index), cutoffs, "<", tie=tie)

    @suggests_arguments
    def bootstrap_auc(
        self,
        n_resamples: int = 2000,
        *,
        rng: Seed = None,
        n_jobs: int | None = None,
        progress: bool = True,
    ) -> pd.DataFrame:
        """Return the AUC before and after, with limits from a bootstrap that refits the curve.

        Each group is resampled on its own, and the smoothness is chosen anew every time.

        Parameters
        ----------
        n_resamples : int
        rng : int or numpy.random.Generator, optional
            One seed gives one result on any number of workers.
        n_jobs : int, optional
            Workers, as in joblib; -1 is one per core.
        progress : bool
            Show a progress bar after two seconds, on a terminal or in a notebook.

        Returns
        -------
        DataFrame
            ``AUC``, ``ll`` and ``ul``. The rows ``marker`` and ``risk`` have percentile limits.
            The risk's AUC is too high, having been fitted to the same subjects, and so are its
            limits. The row ``corrected`` takes off that optimism, but its limits can be too
            narrow. ``out_of_bag`` scores each refitted curve on the subjects that it did not
            see; its limits err on the wide side, so judge by them whether the marker is of use.
        """
        aucs = bootstrap_aucs(
            self.study.samples[GLOBAL],
            self.curve,
            direction=self.marker_results[self.methods[0]].measures_acc.counts.direction,
            gamma=self.gamma,
            n_resamples=check_resamples(n_resamples, self.conf_level),
            conf_level=self.conf_level,
            rng=generator(rng),
            n_jobs=check_jobs(n_jobs),
            progress=check_flag("progress", progress),
        )
        return pd.DataFrame(
            aucs, ["marker", "risk", "corrected", "out_of_bag"], ["AUC", "ll", "ul"]
        )

    @suggests_arguments
    def to_frame(self, *, method: Any = None, threshold: Any = None) -> pd.DataFrame:
        """Return a row per method and tied threshold: the measures, and the rule in words.

        ``method`` and ``threshold`` are as in `intervals`.
        """
        return report.table(self, self._thresholds(method, threshold))

    def summary(self) -> Summary:
        """Report the curve, the AUC before and after, and each method's rule."""
        return report.summary(self)

    @suggests_arguments
    def plot(self, *, ax: Any = None, method: Any = None, threshold: Any = None) -> Any:
        """Draw the densities, the risk with its thresholds, and the ROC curves before and after.

        ``method`` and ``threshold`` are as in `intervals`. ``ax`` takes three Axes; the array of
        the three is returned. The ROC panel's legend also gives the thresholds' colours.
        """
        return plot.three_panels(self, self._thresholds(method, threshold), ax)

    @suggests_arguments
    def plot_odds_ratio(self, reference: float, *, ax: Any = None) -> Any:
        """Draw the odds ratio against ``reference`` with its band, and return the Axes."""
        reference = check_number("reference", reference)
        self._on_curve(reference)
        return plot.odds_ratio_panel(self, reference, ax)
