"""The result of `gam_cutpoints` with a categorical covariate."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import suggests_arguments
from optimalcutpoints_py.core.by_method import StudyFit, chosen_levels
from optimalcutpoints_py.core.display import Reportable, Summary
from optimalcutpoints_py.core.errors import InputError, listing
from optimalcutpoints_py.core.figures import literal, panels
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.resampling import Seed, generator
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.gam import report
from optimalcutpoints_py.gam.result import GamFit
from optimalcutpoints_py.inputs.columns import Column
from optimalcutpoints_py.inputs.prediction import Prediction
from optimalcutpoints_py.inputs.samples import new_column, new_levels


@dataclass(frozen=True, eq=False, repr=False)
class GamFitByLevel(Frozen, Reportable, StudyFit[Optimum]):
    """A risk curve for each level of a covariate, each with its own smoothness and thresholds.

    ``fit["Youden"][level]`` is laid out as in `optimal_cutpoints`, on the scale of the risk. The
    methods are those of `GamFit`, with the levels side by side.

    Attributes
    ----------
    by_level : each level's `GamFit`, which is the fit of that level's rows alone.
    methods, levels : the names of the methods and of the levels, in order.
    auc : a row per level: the AUC of the ``marker`` and of the ``risk``.
    edf, ubre : a value per level.
    data : the rows and columns that were used.
    """

    results: Named[Named[Optimum]]
    by_level: Named[GamFit]
    study: Study

    @property
    def auc(self) -> pd.DataFrame:
        return pd.DataFrame([fit.auc for fit in self.by_level.values()], self._level_index)

    @property
    def edf(self) -> "pd.Series[float]":
        return pd.Series([fit.edf for fit in self.by_level.values()], self._level_index, name="edf")

    @property
    def ubre(self) -> "pd.Series[float]":
        scores = [fit.ubre for fit in self.by_level.values()]
        return pd.Series(scores, self._level_index, name="ubre")

    @property
    def _level_index(self) -> "pd.Index[str]":
        return pd.Index(self.levels, name="level")

    def _stacked(self, table: Callable[[GamFit], pd.DataFrame]) -> pd.DataFrame:
        """Join the levels' tables in the order of `optimal_cutpoints`: by method, then level."""
        parts = [table(fit).assign(level=level) for level, fit in self.by_level.items()]
        frame = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
        frame.insert(1, "level", frame.pop("level"))
        order = np.argsort(pd.factorize(frame["method"])[0], kind="stable")
        return frame.iloc[order].reset_index(drop=True)

    def _each_level(self, level: object, marker: Column) -> Iterator[tuple[GamFit, BoolArray]]:
        if level is None:
            raise InputError(
                f"Each level has its own curve: give level=, one of {listing(self.levels)} for "
                "all the values, or one for each."
            )
        for name, rows in new_levels(level, marker, self.levels).items():
            yield self.by_level[name], rows

    def _one_level(self, level: object) -> GamFit:
        if len(names := chosen_levels(self, level)) > 1:
            raise InputError(f"Each level has its own curve: give level=, one of {listing(names)}.")
        return self.by_level[names[0]]

    @suggests_arguments
    def risk(self, values: Any, *, level: Any = None) -> FloatArray:
        """Return the probability of disease, given the level of all the subjects or of each."""
        marker = new_column(values)
        risks = np.full(len(marker), np.nan)
        for fit, rows in self._each_level(level, marker):
            risks[rows] = fit.risk(marker[rows])
        return risks

    @suggests_arguments
    def risk_band(self, values: Any, *, level: Any = None) -> pd.DataFrame:
        """Return one level's risk with its pointwise limits."""
        return self._one_level(level).risk_band(values)

    @suggests_arguments
    def odds_ratio(self, values: Any, reference: float, *, level: Any = None) -> pd.DataFrame:
        """Return one level's odds of disease at marker values over its odds at ``reference``."""
        return self._one_level(level).odds_ratio(values, reference)

    @suggests_arguments
    def intervals(self, method: Any = None, *, threshold: Any = None) -> pd.DataFrame:
        """Return a row per method, level, tied threshold and interval of positive values."""
        return self._stacked(lambda fit: fit.intervals(method, threshold=threshold))

    @suggests_arguments
    def to_frame(self, *, method: Any = None, threshold: Any = None) -> pd.DataFrame:
        """Return a row per method, level and tied threshold: the measures, and the rule."""
        return self._stacked(lambda fit: fit.to_frame(method=method, threshold=threshold))

    @suggests_arguments
    def predict(
        self,
        values: Any,
        *,
        method: Any = None,
        level: Any = None,
        threshold: Any = None,
        tie: str | None = None,
    ) -> Prediction:
        """Classify new marker values, given the level of all the subjects or of each.

        Without ``level``, every level's rule is applied, in a column per method and level.
        """
        marker = new_column(values)
        options = {"method": method, "threshold": threshold, "tie": tie}
        rules = pd.DataFrame(self.by_level[self.levels[0]].predict([], **options)).columns
        if level is None:
            fits = self.by_level.items()
            each = {name: pd.DataFrame(fit.predict(marker, **options)) for name, fit in fits}
            frame = pd.DataFrame({(r, name): each[name][r].array for r in rules for name in each})
        else:
            frame = pd.DataFrame(None, pd.RangeIndex(len(marker)), rules, dtype="boolean")
            for fit, rows in self._each_level(level, marker):
                found = pd.DataFrame(fit.predict(marker[rows], **options))
                for rule in rules:
                    frame.loc[rows, rule] = found[rule].array
        frame.index = marker.index
        return frame.iloc[:, 0] if frame.shape[1] == 1 else frame

    @suggests_arguments
    def bootstrap_auc(
        self,
        n_resamples: int = 2000,
        *,
        rng: Seed = None,
        n_jobs: int | None = None,
        progress: bool = True,
    ) -> pd.DataFrame:
        """Return `GamFit.bootstrap_auc` for each level in turn, with the level as outer index."""
        random = generator(rng)
        tables = {
            level: fit.bootstrap_auc(n_resamples, rng=random, n_jobs=n_jobs, progress=progress)
            for level, fit in self.by_level.items()
        }
        return pd.concat(tables, names=["level"])

    def summary(self) -> Summary:
        """Report each level's curve, its AUC before and after, and each method's rule."""
        return report.summary_by_level(self.study, self.by_level)

    @suggests_arguments
    def plot(
        self, *, ax: Any = None, method: Any = None, level: Any = None, threshold: Any = None
    ) -> Any:
        """Draw a row of the three panels of `GamFit.plot` for each level, and return the Axes."""
        levels = chosen_levels(self, level)
        axes = panels(ax, len(levels), 3)
        for name, row in zip(levels, axes, strict=True):
            self.by_level[name].plot(ax=row, method=method, threshold=threshold)
            for panel in row:
                self._name_level(panel, name)
        return axes

    @suggests_arguments
    def plot_odds_ratio(self, reference: float, *, ax: Any = None, level: Any = None) -> Any:
        """Draw the odds ratio against ``reference`` in a panel per level, and return the Axes."""
        levels = chosen_levels(self, level)
        axes = panels(ax, 1, len(levels))[0]
        for name, panel in zip(levels, axes, strict=True):
            self._name_level(self.by_level[name].plot_odds_ratio(reference, ax=panel), name)
        return axes

    def _name_level(self, panel: Any, level: str) -> None:
        panel.set_title(
            f"{literal(self.study.covariate_name)}: {literal(level)}\n{panel.get_title()}"
        )
