"""A fitted model with its data and options: what the result, its report and its plots share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.errors import ApproximationWarning, CutpointWarning, NoCutoffWarning
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.samples import Covariate, Study
from optimalcutpoints_py.core.types import AnyArray, BoolArray, FloatArray
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.models.design import Term, design_matrix
from optimalcutpoints_py.models.estimates import Columns, Subjects
from optimalcutpoints_py.models.model import Model
from optimalcutpoints_py.models.optimum import Search

Note = tuple[str, type[CutpointWarning]]
_INTERNAL = ["best", "caveat", "beaten", "unsolved"]
_KINDS = {
    "several": "has several optimal cutoffs{}",
    "edge": "has its optimum at the edge of the data{}; the criterion may go on improving beyond",
    "flat": "ties, to rounding, over a whole stretch of cutoffs; its middle is given{}",
}
_RIVAL = "has another peak that is nearly as good{}, so its cutoff is unstable"
_BEATEN = (
    "does worse{} than calling nobody, or everybody, positive, so at this prevalence and these "
    "costs the marker is of no use"
)


@dataclass(frozen=True, eq=False)
class Analysis(Frozen):
    """``matrices`` holds the covariates of the healthy and of the diseased, perhaps none."""

    study: Study
    covariates: tuple[Covariate, ...]
    matrices: tuple[FloatArray, ...]
    model: Model
    draws: Model | None
    control: CutpointsControl
    pop_prev: float | None
    conf_level: float

    @property
    def values(self) -> tuple[FloatArray, FloatArray]:
        sample = self.study.samples[GLOBAL]
        return sample.healthy, sample.diseased

    @property
    def direction(self) -> Direction:
        return "<" if self.model.scale.sign > 0 else ">"

    def subjects(
        self, rows: FloatArray, prevalence: FloatArray | None = None, limits: bool = True
    ) -> Subjects:
        if prevalence is None:
            prevalence = np.full(len(rows), self.pop_prev or np.nan)
        return Subjects(
            self.model, self.draws if limits else None, self.conf_level, rows, prevalence
        )

    def typical(self) -> FloatArray:
        """Return each covariate's median, or its commonest level."""
        columns = zip(self.covariates, np.vstack(self.matrices).T, strict=True)
        return np.array(
            [np.bincount(v.astype(int)).argmax() if c.levels else np.median(v) for c, v in columns],
            dtype=np.float64,
        )

    def examples(self) -> FloatArray:
        """Return rows that move one covariate over its quartiles or levels from the typical."""
        typical, rows = self.typical(), []
        for number, values in enumerate(np.vstack(self.matrices).T):
            is_few = self.covariates[number].levels or np.unique(values).size <= 3
            for value in np.unique(values if is_few else np.quantile(values, [0.25, 0.5, 0.75])):
                rows.append((*typical[:number], value, *typical[number + 1 :]))
        return np.array(list(dict.fromkeys(rows)) or [()], dtype=np.float64)

    def labelled(self, rows: FloatArray) -> dict[str, AnyArray]:
        """Return columns of covariates, with levels by name."""
        columns: dict[str, AnyArray] = {}
        for covariate, values in zip(self.covariates, rows.T, strict=True):
            labels = np.array([*(covariate.levels or ()), None])
            codes = np.nan_to_num(values, nan=-1).astype(np.intp) if covariate.levels else None
            columns[covariate.name] = values if codes is None else labels[codes]
        return columns

    def outside(self, rows: FloatArray) -> dict[str, BoolArray]:
        """Mark the rows that lie beyond either group's data, under a description of how."""
        found, beyond_a_range = {}, np.zeros(len(rows), dtype=np.bool_)
        for number, covariate in enumerate(self.covariates):
            low = max(matrix[:, number].min() for matrix in self.matrices)
            high = min(matrix[:, number].max() for matrix in self.matrices)
            shared = f"{low:g} to {high:g}" if low <= high else "there is none"
            where = (rows[:, number] < low) | (rows[:, number] > high)
            found[f"{covariate.name!r} outside the range of both groups ({shared})"] = where
            beyond_a_range |= where
        numbers = [number for number, c in enumerate(self.covariates) if c.levels is None]
        if len(numbers) > 1:
            terms = [Term(t.name, t.low, t.high) for t in (self.model.terms[n] for n in numbers)]
            new, unusual = design_matrix(terms, rows[:, numbers]), np.zeros_like(beyond_a_range)
            for matrix in self.matrices:
                basis, triangle = np.linalg.qr(design_matrix(terms, matrix[:, numbers]))
                leverage = ((new @ np.linalg.inv(triangle)) ** 2).sum(axis=1)
                unusual |= leverage > (basis**2).sum(axis=1).max() * (1 + 1e-9)
            names = " and ".join(repr(term.name) for term in terms)
            found[f"a combination of {names} unlike any in a group"] = unusual & ~beyond_a_range
        return {text: where for text, where in found.items() if where.any()}

    def solve(
        self, criteria: Sequence[Criterion], subjects: Subjects
    ) -> tuple[dict[str, Columns], list[Note]]:
        """Return each method's optima for some subjects, and what a user should know of them."""
        tables, notes = {}, []
        for criterion in criteria:
            found = subjects.optima(Search(criterion, self.control))
            notes += self._notes(criterion, found, len(subjects.covariates))
            shown = [name for name in found if name not in _INTERNAL]
            tables[criterion.name] = {name: found[name][found["best"]] for name in shown}
        return tables, notes

    def _notes(self, criterion: Criterion, found: Columns, size: int) -> list[Note]:
        def subject(count: int) -> str:
            share = f", for {count:,} of {size:,} set(s) of covariates,"
            return criterion.name + (share if self.covariates else "")

        best, texts = found["best"], []
        cases = {text: best & (found["optimum"] == kind) for kind, text in _KINDS.items()}
        cases |= {_RIVAL: ~best, _BEATEN: best & found["beaten"]}
        missed = best & pd.notna(found["caveat"])
        cases |= {f"misses its target: {caveat}": missed for caveat in found["caveat"][missed][:1]}
        for text, where in cases.items():
            if count := np.unique(found["subject"][where]).size:
                listed = ", ".join(f"{cutoff:.6g}" for cutoff in found["cutoff"][where][:9])
                texts.append(
                    f"{subject(count)} {text.format('' if self.covariates else f' ({listed})')}."
                )
        share = found["unsolved"][best].max(initial=0) if "unsolved" in found else 0
        if share > (1 - self.conf_level) / 2:
            texts.append(
                f"No cutoff qualifies for {criterion.name} in {share:.0%} of the draws, so the "
                "population may have none. The limits describe the other draws."
            )
        notes: list[Note] = [(text, ApproximationWarning) for text in texts]
        if missing := size - np.unique(found["subject"][best]).size:
            text = (
                f"{subject(missing)} has no cutoff that qualifies within the data. It seeks: "
                f"{criterion.description} Relax its options or choose another method."
            )
            notes.append((text, NoCutoffWarning))
        return notes


def one_each(optima: Columns, size: int) -> Columns:
    """Return a row for each subject: its most sensitive optimum, or one of the kind "none"."""
    subjects, first = np.unique(optima["subject"], return_index=True)
    rows = np.full(size, -1)
    rows[subjects] = first
    return {
        name: np.append(values, "none" if name == "optimum" else np.nan)[rows]
        for name, values in optima.items()
        if name != "subject"
    }
