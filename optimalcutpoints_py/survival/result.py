"""The result of `survival_cutpoints`."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_choices,
    suggests_arguments,
)
from optimalcutpoints_py.core.by_method import ByMethod, chosen_levels, chosen_methods
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import InputError, listing
from optimalcutpoints_py.core.figures import panel_grid
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.plot_style import plot_style
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.cutpoints.painter import Curve
from optimalcutpoints_py.cutpoints.plot import PANELS, plot_curves
from optimalcutpoints_py.cutpoints.result import criterion_of
from optimalcutpoints_py.inputs.prediction import Prediction, predict
from optimalcutpoints_py.survival import plots, wording
from optimalcutpoints_py.survival.auc_over_time import auc_path, default_times
from optimalcutpoints_py.survival.follow_up import FollowUp
from optimalcutpoints_py.survival.horizon import Horizon
from optimalcutpoints_py.survival.horizon_checks import checked_horizon, warn_about_horizon
from optimalcutpoints_py.survival.horizon_resampling import part_at
from optimalcutpoints_py.validation.plan import Plan

_PANELS = ("auc", *(name for name in PANELS if name != "criterion"))


@dataclass(frozen=True, eq=False)
class Followed(Frozen):
    """What one level's follow-up gives at a horizon, whatever the cutoff."""

    AUC_se: float
    risk: float
    n_events: int
    n_at_risk: int
    n_censored: int


@dataclass(frozen=True, eq=False, repr=False)
class AtHorizon(Frozen, ByMethod[Optimum]):
    """The optima at one horizon, by method and level, as in `optimal_cutpoints`' result."""

    time: float
    results: Named[Named[Optimum]]
    followed: Named[Followed]

    def optima(self, level: str) -> dict[str, Optimum]:
        """Return one level's optima by method."""
        return {method: self[method][level] for method in self}

    def __repr__(self) -> str:
        return "\n".join(
            f"{method}, {level}: {optimum.rule_text()}"
            for method, by_level in self.items()
            for level, optimum in by_level.items()
        )


@dataclass(frozen=True, eq=False, repr=False)
class SurvivalFit(Frozen, Reportable, Mapping[Any, AtHorizon]):
    """Optimal cutoffs by horizon, method and level: ``fit[1825]["Youden"]["Global"]``.

    Attributes
    ----------
    horizons, methods, levels : in order. Horizons are durations if the times were.
    data : the rows and columns that were used.
    controls, control, direction, ci_fit, conf_level : the options of the call.
    """

    by_horizon: tuple[AtHorizon, ...]
    follow_up: FollowUp
    controls: str
    control: CutpointsControl
    direction: Direction
    ci_fit: bool
    conf_level: float

    def __getitem__(self, horizon: Any) -> AtHorizon:
        try:
            (found,) = self._at(horizon)
        except ValueError as error:
            raise KeyError(str(error)) from None
        return found

    def __iter__(self) -> Iterator[Any]:
        return (self.follow_up.as_given(at.time) for at in self.by_horizon)

    def __len__(self) -> int:
        return len(self.by_horizon)

    def _at(self, horizon: object) -> list[AtHorizon]:
        if horizon is None:
            return list(self.by_horizon)
        known, wanted = (
            {at.time: at for at in self.by_horizon},
            self.follow_up.read_horizons(horizon),
        )
        if not set(wanted) <= set(known):
            raise InputError(f"The fit has no horizon {horizon!r}; it has {listing(self)}.")
        return [known[time] for time in wanted]

    @property
    def horizons(self) -> list[Any]:
        return list(self)

    @property
    def methods(self) -> list[str]:
        return self.by_horizon[0].methods

    @property
    def levels(self) -> list[str]:
        return self.by_horizon[0].levels

    @property
    def data(self) -> pd.DataFrame:
        return self.follow_up.study.data

    def to_frame(self) -> pd.DataFrame:
        """Return a row per horizon, method, level and optimal cutoff.

        After the columns of `optimal_cutpoints` come ``AUC_se``; ``risk``, the estimated chance
        of the event by the horizon; and the numbers of subjects with the event by then, still at
        risk, and censored before. ``FP`` and ``FN`` are weighted numbers.
        """
        parts = [
            pd.DataFrame(
                {"horizon": self.follow_up.as_given(at.time), "method": method, "level": level}
                | optimum.frame_columns()
                | asdict(at.followed[level])
            )
            for at in self.by_horizon
            for method, by_level in at.items()
            for level, optimum in by_level.items()
        ]
        return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)

    def summary(self) -> Summary:
        """Report the follow-up, the AUC and the rules at each horizon and level."""
        blocks: list[str | pd.DataFrame] = [wording.groups(self.follow_up, self.controls)]
        for at in self.by_horizon:
            for level, followed in at.followed.items():
                title = self.follow_up.title(at.time, level)
                blocks += wording.part(title, asdict(followed), at.optima(level), self.conf_level)
        return report(
            f"Cutoffs of {self.follow_up.study.marker_name} for a censored outcome", *blocks
        )

    @suggests_arguments
    def auc_over_time(self, times: Any = None, *, level: Any = None) -> pd.DataFrame:
        """Return the AUC along the follow-up, with its limits.

        Parameters
        ----------
        times : list, optional
            The horizons. The default is 30 even steps, from the tenth event until only ten
            subjects remain.
        level : scalar or list, optional
            The default is every level.

        Returns
        -------
        DataFrame
            A row per level and time. ``AUC_ll`` and ``AUC_ul`` are pointwise; ``band_ll`` and
            ``band_ul`` hold for all of a level's times at once.
        """
        parts = []
        for name in chosen_levels(self.by_horizon[0], level):
            own = self._times(name) if times is None else self.follow_up.read_horizons(times)
            horizons = [checked_horizon(self.follow_up, name, t, self.controls) for t in own]
            for one in [] if times is None else horizons:
                warn_about_horizon(one, self.follow_up.describe(one.time, name))
            labels = {"horizon": list(map(self.follow_up.as_given, own)), "level": name}
            parts.append(pd.DataFrame(labels | auc_path(horizons, self.direction, self.conf_level)))
        return pd.concat(parts, ignore_index=True)

    def _times(self, level: str) -> FloatArray:
        times = default_times(self.follow_up.cohorts[level])
        return times if times.size else np.sort([at.time for at in self.by_horizon])

    @suggests_arguments
    def predict(
        self,
        values: Any,
        *,
        horizon: Any = None,
        method: Any = None,
        level: Any = None,
        tie: str | None = None,
    ) -> Prediction:
        """Classify new marker values as `CutpointsFit.predict` does; True predicts the event.

        A fit with several horizons needs one as ``horizon``.
        """
        at, *others = self._at(horizon)
        if others:
            raise InputError(f"Choose one of {listing(self)} with horizon=.")
        cutoffs = {
            name: {each: optimum.optimal_cutoff.cutoff for each, optimum in by_level.items()}
            for name, by_level in at.items()
        }
        study = self.follow_up.study
        return predict(
            values, cutoffs, self.direction, method=method, level=level, tie=tie, study=study
        )

    def plot(
        self,
        which: Any = ("roc", "auc"),
        *,
        ax: Any = None,
        horizon: Any = None,
        method: Any = None,
        level: Any = None,
        legend: bool = True,
        **style: Any,
    ) -> Any:
        """Draw the ROC curves with their cutoffs, and the AUC over time with its band.

        Parameters
        ----------
        which : str or list of str
            ``"auc"``, or ``"roc"`` and the other curves of `CutpointsFit.plot`.
        ax : Axes or sequence of Axes, optional
            One for each panel. The default is a new figure.
        horizon, method, level : optional
            Draw only these.
        legend : bool
            Label the optima and add the legends.
        **style
            ``col``, ``lty``, ``lwd``, ``pch``, ``main``, ``xlab``, ``ylab``, ``color``, ``label``.

        Returns
        -------
        Axes, or an array of Axes for several panels
        """
        chosen = check_choices("plot in which", which, _PANELS)
        look = suggests_arguments(plot_style)(**style)
        curves = curves_of(self, horizon, method, level)
        axes = panel_grid(ax, len(chosen), extra_width=0.6)
        for panel, name in zip(axes, chosen, strict=True):
            if name == "auc":
                paths, marked = self.auc_over_time(level=level), self._at(horizon)
                times = [at.time for at in marked]
                plots.draw_auc_over_time(panel, paths, times, self.follow_up, look, self.conf_level)
            else:
                plot_curves(curves, name, ax=panel, style=look, legend=legend)
        return axes if len(axes) > 1 else axes[0]

    def _bootstrap_plan(self) -> Plan:
        places = [(at, level) for at in self.by_horizon for level in self.levels]
        stratified = not any(at.followed[level].n_censored for at, level in places)
        follow_up = self.follow_up
        parts = {
            f"{level}, {follow_up.show_time(at.time)}": part_at(
                Horizon(follow_up.cohorts[level], at.time, self.controls),
                at.optima(level),
                {"horizon": follow_up.as_given(at.time), "level": level},
                (follow_up.title(at.time, level), follow_up.describe(at.time, level)),
                stratified=stratified,
            )
            for at, level in places
        }
        return Plan(parts, partial(criterion_of, self), self.control, self.conf_level, stratified)


def curves_of(
    fit: SurvivalFit, horizon: object = None, method: object = None, level: object = None
) -> list[Curve]:
    """Return the curve of each chosen horizon and level, as `plot` draws it."""
    curves = []
    for at in fit._at(horizon):
        methods = chosen_methods(at, method)
        for name in chosen_levels(at, level):
            measures = at[methods[0]][name].measures_acc
            marks = {one: at[one][name].optimal_cutoff.counts for one in methods}
            title = fit.follow_up.title(at.time, name)
            curves.append(
                Curve(measures.counts, measures.writer, title, marks, tuple(measures.AUC))
            )
    return curves
