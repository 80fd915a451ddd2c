"""The table's analyses of a time to an event: at horizons, or by the log-rank statistic."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.result import criterion_of
from optimalcutpoints_py.cutpoints.wording import criterion_sentence, intervals_sentence
from optimalcutpoints_py.study.analysis import KeptMarker, notes_on, noting
from optimalcutpoints_py.study.lines import OPTIMUM_VALUES, Line
from optimalcutpoints_py.survival import wording
from optimalcutpoints_py.survival.fit import survival_cutpoints
from optimalcutpoints_py.survival.follow_up import FollowUp
from optimalcutpoints_py.survival.logrank_fit import N_PERMUTATIONS, logrank_cutpoint
from optimalcutpoints_py.survival.logrank_result import PVALUES, LogrankCutpoint
from optimalcutpoints_py.survival.result import Followed, SurvivalFit

LOGRANK = "logrank"


@dataclass(frozen=True, eq=False)
class _Censored(Frozen):
    """The follow-up is read once, with each row's position as its marker."""

    rows: FollowUp
    options: dict[str, Any]  # the keyword arguments that every marker's call shares
    control: CutpointsControl
    conf_level: float
    has_own_prevalence = False

    @property
    def covariate_name(self) -> str | None:
        return self.rows.study.covariate_name

    def _arguments(self, marker: KeptMarker) -> dict[str, Any]:
        data, present = self.rows.study.data, marker.values[~np.isnan(marker.values)]
        if present.size == 0 or (present == present[0]).all():
            fault = "is constant" if present.size else "has no value in any subject"
            raise InputError(f"{quoted(marker.scale.name)} {fault}.")
        own = {"X": marker.column(data.index), "event": data.iloc[:, 1], "time": data.iloc[:, -1]}
        if self.covariate_name is not None:
            own["categorical_cov"] = data.iloc[:, 2]
        return own | self.options | {"direction": marker.direction, "conf_level": self.conf_level}

    def _sizes(self, follow_up: FollowUp, level: str) -> dict[str, int]:
        n = follow_up.cohorts[level].size
        return {"n": n, "n_missing": self.rows.cohorts[level].size - n}


@dataclass(frozen=True, eq=False)
class HorizonAnalysis(_Censored):
    """`survival_cutpoints` for each marker."""

    methods: tuple[str, ...]
    horizons: tuple[Any, ...]
    value_names = (*OPTIMUM_VALUES, *(field.name for field in fields(Followed)), "n", "n_missing")

    def places(self) -> list[dict[str, Any]]:
        return [
            {"horizon": horizon, "method": method, "level": level}
            for horizon in self.horizons
            for method in self.methods
            for level in self.rows.cohorts
        ]

    def describe(self, place: Mapping[str, Any]) -> str:
        horizon = place["horizon"]
        days = horizon / pd.Timedelta(days=1) if self.rows.in_days else horizon
        return self.rows.describe(days, place["level"])

    def fit(self, marker: KeptMarker) -> SurvivalFit:
        criteria: list[Any] = [criterion_of(self, method) for method in self.methods]
        return survival_cutpoints(
            methods=criteria,
            horizon=list(self.horizons),
            control=self.control,
            ci_fit=True,
            **self._arguments(marker),
        )

    def lines(self, marker: KeptMarker) -> list[Line]:
        lines, notes = [], list[str]()
        try:
            with noting(notes):
                fit = self.fit(marker)
        except InputError as error:
            return [Line(place, {}, [str(error)]) for place in self.places()]
        for place in self.places():
            at, level = fit[place["horizon"]], place["level"]
            if level not in fit.levels:
                where = self.rows.study.describe(level)
                note = f"{quoted(marker.scale.name)} has no value in any subject{where}."
                lines.append(Line(place, {}, [note]))
                continue
            values = asdict(at.followed[level]) | self._sizes(fit.follow_up, level)
            optimum = at[place["method"]][level]
            lines.append(Line.of(place, optimum, values, notes_on(notes, place, self)))
        return lines

    def footnotes(self) -> list[str]:
        groups = " ".join(wording.groups(self.rows, self.options["controls"]).split())
        return [
            f"{groups} Subjects are weighted by the inverse chance of being uncensored (Blanche "
            "et al. 2013), and predictive values hold at the estimated risk by the horizon.",
            *(f"Cutoff by {criterion_sentence(method, self.control)}" for method in self.methods),
            "The AUC's interval allows for the estimated weights. "
            f"{intervals_sentence(self.control)} They rest on effective sample sizes.",
        ]


@dataclass(frozen=True, eq=False)
class LogrankAnalysis(_Censored):
    """`logrank_cutpoint` for each marker."""

    value_names = ("cutoff", "cutoff_ll", "cutoff_ul", "below", "statistic", "pvalue")

    def places(self) -> list[dict[str, Any]]:
        return [{"method": LOGRANK, "level": GLOBAL}]

    def describe(self, place: Mapping[str, Any]) -> str:
        return ""

    def fit(self, marker: KeptMarker) -> LogrankCutpoint:
        return logrank_cutpoint(**self._arguments(marker))

    def lines(self, marker: KeptMarker) -> list[Line]:
        (place,), notes = self.places(), list[str]()
        try:
            with noting(notes):
                split = self.fit(marker)
        except InputError as error:
            return [Line(place, {}, [str(error)])]
        values = split.frame_values() | self._sizes(split.follow_up, GLOBAL)
        return [Line(place, values, notes, rules=[split.rule])]

    def footnotes(self) -> list[str]:
        options = self.options
        kind = "cause-specific " * self.rows.has_competing
        notes = [
            "The cutoff has the largest log-rank statistic (Lausen and Schumacher 1992), with at "
            "least a tenth of the subjects on each side. Its p-value is adjusted for that search "
            f"by {PVALUES[options['pvalue']].format(N_PERMUTATIONS)}, but not for the number of "
            "markers.",
            f"The {kind}hazard ratio compares the positive group with the other. The search "
            "exaggerates it, so it has no interval.",
        ]
        if options["n_resamples"]:
            notes.append(
                "The cutoff's interval and the corrected hazard ratio come from repeating the "
                f"search in {options['n_resamples']:,} bootstrap resamples (seed {options['rng']})."
            )
        return notes
