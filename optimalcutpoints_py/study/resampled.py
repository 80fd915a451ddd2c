"""The bootstrap's columns of a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.study.analysis import Analysis, KeptMarker, notes_on, noting
from optimalcutpoints_py.study.lines import Line
from optimalcutpoints_py.validation.bootstrap import bootstrap_cutpoints

_MEASURES = ("Se", "Sp", "PPV", "NPV", "Youden")


@dataclass(frozen=True, eq=False)
class Resampling(Frozen):
    """Every marker gets the same seed, so its numbers do not depend on the other markers."""

    n_resamples: int
    seed: int

    def add_to(
        self, lines: Sequence[Line], analysis: Analysis, marker: KeptMarker, workers: int
    ) -> None:
        """Give a marker's lines the cutoff's limits, and the accuracy out of the bag."""
        found = [line for line in lines if line.at is not None]
        if not found:
            return
        with noting([]):  # the lines have these notes already
            fit = analysis.fit(marker)
        notes: list[str] = []
        with noting(notes):
            result = bootstrap_cutpoints(fit, self.n_resamples, rng=self.seed, n_jobs=workers)
        frame = result.to_frame()
        keys = list(found[0].labels)
        rows: dict[Any, Any] = {
            (*(row[key] for key in keys), row["measure"]): row for row in frame.to_dict("records")
        }
        for line in found:
            place = tuple(line.labels.values())
            cutoff = rows[(*place, "cutoff")]
            line.values |= {"cutoff_ll": cutoff["ll"], "cutoff_ul": cutoff["ul"]}
            for name in _MEASURES:
                row = rows[(*place, name)]
                line.values[f"{name}_out_of_bag"] = row["out_of_bag"]
                line.values |= {f"{name}_bootstrap_{end}": row[end] for end in ("ll", "ul")}
            line.notes += notes_on(notes, line.labels, analysis)

    def footnote(self) -> str:
        return (
            f"The cutoff was chosen again in {self.n_resamples:,} bootstrap resamples (seed "
            f"{self.seed}), which give its percentile interval. Validated accuracy is that in the "
            "subjects whom each resample left out; its interval allows for the choice of the "
            "cutoff, and is left out where none is valid."
        )
