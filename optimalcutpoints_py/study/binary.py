"""The table's analysis of a status that is known: healthy or diseased."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optimalcutpoints_py.core.auc import auc_interval
from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.samples import Sample, Study
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints import cautions
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.fit import optimal_cutpoints
from optimalcutpoints_py.cutpoints.measures import MeasuresAcc
from optimalcutpoints_py.cutpoints.optimum import optimum_with_warnings
from optimalcutpoints_py.cutpoints.result import CutpointsFit, criterion_of
from optimalcutpoints_py.cutpoints.wording import (
    criterion_sentence,
    interval_name,
    intervals_sentence,
)
from optimalcutpoints_py.study.analysis import KeptMarker, noting
from optimalcutpoints_py.study.lines import OPTIMUM_VALUES, Line


@dataclass(frozen=True, eq=False)
class BinaryAnalysis(Frozen):
    """The status is read once, as a study whose marker is each row's position."""

    rows: Study
    tag_healthy: Any
    methods: tuple[str, ...]
    prevalences: dict[str, float | None]
    control: CutpointsControl
    conf_level: float
    #: For the levels without a pop_prev, where others have one and so need other limits.
    cohort_control: CutpointsControl | None = None
    value_names = (*OPTIMUM_VALUES, "n", "n_healthy", "n_diseased", "n_missing")

    @property
    def covariate_name(self) -> str | None:
        return self.rows.covariate_name

    @property
    def has_own_prevalence(self) -> bool:
        return any(value is not None for value in self.prevalences.values())

    def places(self) -> list[dict[str, Any]]:
        return [{"method": m, "level": level} for m in self.methods for level in self.rows.samples]

    def describe(self, place: Mapping[str, Any]) -> str:
        return self.rows.describe(place["level"])

    def lines(self, marker: KeptMarker) -> list[Line]:
        by_level = [self._level_lines(marker, level) for level in self.rows.samples]
        return [line for of_method in zip(*by_level, strict=True) for line in of_method]

    def _level_lines(self, marker: KeptMarker, level: str) -> list[Line]:
        rows, place = self.rows, self.rows.describe(level)
        sample = _measured(rows.samples[level], marker.values)
        (n0, n1), n_all = self._sizes(sample), sum(self._sizes(rows.samples[level]))
        sizes = {"n": n0 + n1, "n_healthy": n0, "n_diseased": n1, "n_missing": n_all - n0 - n1}
        labels = [{"method": method, "level": level} for method in self.methods]
        if fault := _fault(sample):
            note = f"{quoted(marker.scale.name)} {fault}{place}."
            return [Line(own, dict(sizes), [note]) for own in labels]
        counts = sample.count(rows.design, marker.direction, self.prevalences[level])
        interval = auc_interval(counts, self.conf_level)
        control = (self.prevalences[level] is None and self.cohort_control) or self.control
        measures = MeasuresAcc(counts, control, self.conf_level, interval, scale=marker.scale)
        lines = []
        for own in labels:
            notes, criterion = list[str](), criterion_of(self, own["method"])
            try:
                with noting(notes):
                    cautions.warn_about_marker(measures, place)
                    optimum = optimum_with_warnings(criterion, measures, place)
                lines.append(Line.of(own, optimum, sizes, notes))
            except InputError as error:
                if not criterion.needs_finite:  # a fault of the user's function, not of the marker
                    raise
                lines.append(Line(own, dict(sizes), [str(error)]))
        return lines

    def _sizes(self, sample: Sample) -> tuple[int, int]:
        if sample.weights is None or self.rows.design != "sample":
            return sample.healthy.size, sample.diseased.size
        return int(sample.weights[0].sum()), int(sample.weights[1].sum())

    def fit(self, marker: KeptMarker) -> CutpointsFit:
        rows, values = self.rows, marker.values
        usable = {k: v for k, v in rows.samples.items() if not _fault(_measured(v, values))}
        positions = np.concatenate([g for s in usable.values() for g in (s.healthy, s.diseased)])
        positions = np.sort(positions).astype(np.int64)
        data = rows.data.iloc[positions]
        sizes: dict[str, Any] = {}
        if rows.weights_name is not None:
            sizes["counts" if rows.design == "sample" else "weights"] = data.iloc[:, -1]
        criteria: list[Any] = [criterion_of(self, method) for method in self.methods]
        if np.isinf(values).any():
            criteria = [criterion for criterion in criteria if not criterion.needs_finite]
        prevalences: dict[str, Any] = {level: self.prevalences[level] for level in usable}
        return optimal_cutpoints(
            replace(marker, values=values[positions]).column(data.index),
            data.iloc[:, 1],
            self.tag_healthy,
            criteria,
            direction=marker.direction,
            categorical_cov=None if rows.covariate_name is None else data.iloc[:, 2],
            pop_prev=prevalences if self.has_own_prevalence else None,
            control=self.cohort_control or self.control,
            ci_fit=True,
            conf_level=self.conf_level,
            **sizes,
        )

    def footnotes(self) -> list[str]:
        rows = self.rows
        notes = [
            f"Healthy: {rows.status_name} = {self.tag_healthy}; all others are diseased.",
            *(f"Cutoff by {criterion_sentence(method, self.control)}" for method in self.methods),
        ]
        area = "The AUC has DeLong's interval (DeLong et al. 1988)."
        if rows.design == "weighted":
            area = (
                f"Estimates are weighted by {rows.weights_name}; n counts subjects. The intervals "
                "rest on effective sample sizes (Korn and Graubard 1998), and the AUC's on its "
                "linearised variance."
            )
        notes.append(f"{area} {intervals_sentence(self.control)}")
        assumed = [
            f"{'that of the sample' if value is None else f'{value:g}'}{rows.describe(level)}"
            for level, value in self.prevalences.items()
        ]
        if not self.has_own_prevalence:
            return [*notes, "Predictive values hold at the prevalence in the sample."]
        prevalence = f"Predictive values assume a prevalence of {', '.join(assumed)}."
        if self.cohort_control is not None:
            interval = interval_name(self.cohort_control.ci_PV)
            prevalence += f" At that of the sample they have {interval}."
        return [*notes, prevalence]


def _measured(positions: Sample, values: FloatArray) -> Sample:
    """Put a marker's values in the place of the rows' positions, and leave out the missing."""
    groups = [values[group.astype(np.intp)] for group in (positions.healthy, positions.diseased)]
    weights = positions.weights
    if not np.isnan(values).any():
        return Sample(groups[0], groups[1], weights)
    healthy, diseased = (~np.isnan(group) for group in groups)
    kept = None if weights is None else (weights[0][healthy], weights[1][diseased])
    return Sample(groups[0][healthy], groups[1][diseased], kept)


def _fault(sample: Sample) -> str | None:
    """Say why no cutoff can be found, as the rest of a sentence on the marker."""
    healthy, diseased = sample.healthy, sample.diseased
    if not (healthy.size and diseased.size):
        who = "diseased " if healthy.size else "healthy " if diseased.size else ""
        return f"has no value in any {who}subject"
    if healthy[0] == diseased[0] and (np.concatenate([healthy, diseased]) == healthy[0]).all():
        return "is constant"
    return None
