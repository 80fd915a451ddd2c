"""The result of combining markers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.display import Summary, report
from optimalcutpoints_py.core.phrases import group_sizes
from optimalcutpoints_py.core.types import FloatArray, IntArray
from optimalcutpoints_py.inputs.subjects import read_subjects
from optimalcutpoints_py.npi.bounds import BOUNDS, rounded
from optimalcutpoints_py.npi.censoring import Limits, boxes_of, score_ends, scores, sides_of_limits
from optimalcutpoints_py.npi.limits import at_precision
from optimalcutpoints_py.npi.roc_result import RocResult
from optimalcutpoints_py.npi.scaling import Scaling, check_scorable


@dataclass(frozen=True, eq=False, repr=False)
class CombinationBounds(RocResult):
    """The result of `max_auc`. All but `alternatives` describes the one chosen combination.

    Attributes
    ----------
    coefficients : Series
        The weights of the normalised markers.
    lower, upper : float
        Bounds on the AUC of the score.
    empirical : float
        The AUC among the subjects with every marker detected; NaN if a group has none.
    cutoffs : ndarray
        Every cutoff of the score with the largest lower Youden index.
    youden, roc, tied_coefficients, alternatives, scaling : DataFrame
    markers : tuple of str
    objective, normalize : str
    log, keep_detected : bool
    n_candidates : int
        The number of combinations tried.
    """

    markers: tuple[str, ...]
    objective: str
    normalize: str
    log: bool
    keep_detected: bool
    n_candidates: int
    _tied: FloatArray
    _alternatives: FloatArray  # rows: the three optima, then each marker; weights, then areas
    _limits: FloatArray
    _centre: FloatArray
    _spread: FloatArray
    _distances: FloatArray
    _sizes: IntArray  # rows: healthy, diseased; columns: all, fully detected
    _precisions: tuple[int, ...] = ()

    @property
    def coefficients(self) -> "pd.Series[float]":
        """The weights of the normalised markers: the first row of `tied_coefficients`."""
        return pd.Series(self._tied[0], list(self.markers), name="coefficient", copy=True)

    @property
    def tied_coefficients(self) -> pd.DataFrame:
        """Every candidate that attains the optimum, a row each."""
        return pd.DataFrame(self._tied, columns=list(self.markers), copy=True)

    @property
    def alternatives(self) -> pd.DataFrame:
        """The weights and areas of the best candidate for each AUC, and of each marker alone."""
        rows = [f"best {bound}" for bound in BOUNDS] + [f"{name} alone" for name in self.markers]
        columns = [f"coef {name}" for name in self.markers] + list(BOUNDS)
        return pd.DataFrame(self._alternatives, rows, columns, copy=True)

    @property
    def scaling(self) -> pd.DataFrame:
        """The centre and spread that normalise each marker, or its logarithm with ``log``."""
        return pd.DataFrame({"centre": self._centre, "spread": self._spread}, list(self.markers))

    def score(self, data: object) -> pd.DataFrame:
        """Score subjects: a table with the markers' columns, or an array with them in order.

        The columns ``low`` and ``high`` give the range of each score, and are equal when every
        marker is detected. They are missing for a subject who lacks a marker.
        """
        subjects = read_subjects(self.markers, data, self._precisions)
        values = subjects.values.T
        limits, scaling = Limits(*self._limits), Scaling(self.log, self._centre, self._spread)
        sides = sides_of_limits(values, at_precision(limits, subjects.precisions))
        check_scorable(values, sides, self.markers, self.log)
        scaled, weights = scaling.of_values(values), self._tied[:1]
        boxes = boxes_of(scaled, sides, scaling.of_limits(limits), keep_detected=self.keep_detected)
        ends = np.concatenate(score_ends(boxes, weights, self._distances))
        is_detected = ~sides.any(axis=0)
        ends[:, is_detected] = scores(scaled[:, is_detected], weights, self._distances)
        ends[:, np.isnan(values).any(axis=0)] = np.nan
        return pd.DataFrame(ends.T, subjects.labels, ["low", "high"])

    def summary(self) -> Summary:
        """Report the combination, its AUC and Youden cutpoint, and the alternatives."""
        (healthy, healthy_detected), (diseased, diseased_detected) = self._sizes
        sizes = f"{group_sizes(healthy, diseased)}."
        if self._is_censored():
            sizes += (
                f" Every marker is detected in {healthy_detected:,} and {diseased_detected:,}."
                "\nThe empirical values use those subjects alone; the bounds count everyone."
            )
        terms = " ".join(
            f"{'-' if weight < 0 else '+'} {abs(weight):.4g} {name}"
            for name, weight in self.coefficients.items()
        )
        steps = ["logarithm"] * self.log + [f"normalize={self.normalize!r}"]
        blocks: list[str | pd.DataFrame] = [
            sizes,
            f"Score: {terms.removeprefix('+ ')} (after {', '.join(steps)}), positive from the "
            "cutoff up.",
            f"Candidates tried: {self.n_candidates:,}; tied for best: {len(self._tied):,}.",
            *self._measure_blocks(),
            rounded(self.alternatives),
        ]
        alone = self._alternatives[len(BOUNDS) :, -len(BOUNDS)]
        if alone.max() > self.lower:
            blocks.append(f"{self.markers[alone.argmax()]} alone has a higher lower AUC.")
        return report(f"Combination of markers with the largest {self.objective} AUC", *blocks)

    def _is_censored(self) -> bool:
        return bool((self._sizes[:, 0] > self._sizes[:, 1]).any())
