"""The pair of cutpoints that maximises the three-class Youden index."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import check_integer, suggests_arguments
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import DataWarning, NoCutoffWarning, warn
from optimalcutpoints_py.core.figures import GREY, PALETTE, literal, one_panel
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.triples import (
    best_ordered_pairs,
    cumulative_counts,
    on_common_denominator,
)
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.samples import read_new_values
from optimalcutpoints_py.three_class.classes import (
    ThreeSamples,
    read_three,
    warn_if_uninformative,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAIRS_IN_SUMMARY = 20


@dataclass(frozen=True, eq=False, repr=False)
class YoudenResult(Frozen, Reportable):
    """The best pairs of cutpoints for three ordered classes.

    Attributes
    ----------
    cutoffs : ndarray of shape (pairs, 2)
        Every tied pair (c1, c2): c1 parts the first class from the second, c2 the second from
        the third. A value at a cutpoint goes to the healthier class.
    rates : ndarray of shape (pairs, 3)
        The share of each class that a pair classifies correctly, in the data that chose it.
    index : float
        The sum of the three rates: 1 for a useless marker, 3 for a perfect one.
    n_tied : int
        The number of tied pairs; ``cutoffs`` lists at most a million.
    """

    cutoffs: FloatArray
    rates: FloatArray
    index: float
    n_tied: int
    _samples: ThreeSamples

    def to_frame(self) -> pd.DataFrame:
        """Return a row per pair: c1, c2, the rates p1, p2 and p3, and the index."""
        columns = ["c1", "c2", "p1", "p2", "p3"]
        frame = pd.DataFrame(np.hstack([self.cutoffs, self.rates]), columns=columns)
        return frame.assign(Youden=self.index)

    def summary(self) -> Summary:
        """Report the pairs and the rule that they stand for."""
        first, middle, third = self._samples.names
        healthier, sicker = ("<=", ">") if self._samples.direction == "<" else (">=", "<")
        notes = [
            f"Rule: {first} if marker {healthier} c1, {third} if marker {sicker} c2, "
            f"otherwise {middle}.",
            "p1, p2 and p3 are the shares correct in each class, in the data that chose the pair.",
        ]
        if self.n_tied > _PAIRS_IN_SUMMARY:
            notes.append(f"The first {_PAIRS_IN_SUMMARY} of {self.n_tied:,} tied pairs are shown.")
        shown = self.to_frame().head(_PAIRS_IN_SUMMARY)
        return report("Three-class Youden index", self._samples.describe(), shown, *notes)

    def _pair(self, pair: int) -> FloatArray:
        return np.asarray(self.cutoffs[check_integer("pair", pair, 0, len(self.cutoffs) - 1)])

    def predict(self, values: object, *, pair: int | None = None) -> pd.Series[Any]:
        """Classify new values, as an ordered categorical Series; a missing value stays missing.

        A value on which the tied pairs disagree is missing too, with a warning, unless ``pair``
        picks a row of ``cutoffs``.
        """
        sign = self._samples.sign
        rising = sign * read_new_values(values)
        pairs = sign * (self.cutoffs if pair is None else self._pair(pair)[None])
        # The class falls as either cutpoint rises, so the extreme cutpoints settle agreement.
        sickest, healthiest = (np.searchsorted(end, rising) for end in (pairs.min(0), pairs.max(0)))
        if (undecided := sickest != healthiest).any():
            warn(
                f"The {self.n_tied:,} tied pairs of cutpoints disagree on {undecided.sum():,} "
                "value(s), whose predictions are missing. Choose a row of cutoffs with pair=.",
                NoCutoffWarning,
            )
        codes = np.where(undecided | np.isnan(rising), -1, sickest)
        classes = pd.Categorical.from_codes(codes, pd.Index(self._samples.names), ordered=True)
        labels = values.index if isinstance(values, pd.Series) else None
        return pd.Series(classes, index=labels, name="class")

    def plot(self, ax: Axes | None = None, *, pair: int = 0) -> Axes:
        """Draw each class's distribution function and row ``pair`` of ``cutoffs``."""
        cutoffs = self._pair(pair)
        ax = one_panel(ax)
        samples = self._samples
        lines = []
        for stored, colour in zip(samples.values, PALETTE, strict=False):
            values = np.sort(samples.sign * stored)
            ranks = np.unique(np.linspace(0, len(values) - 1, 2000).astype(np.int64))
            shares = np.r_[0, (ranks + 1) / len(values)]
            lines += ax.step(values[np.r_[0, ranks]], shares, where="post", color=colour)
        for cutoff in cutoffs[np.isfinite(cutoffs)]:
            ax.axvline(cutoff, color=GREY, linestyle="--", linewidth=1)
        ax.legend(lines, [literal(name) for name in samples.names], frameon=False, loc="best")
        ax.set(
            xlabel="Marker",
            ylabel="Share of the class at or below",
            title=f"Youden {self.index:.3f} at {cutoffs[0]:.4g} and {cutoffs[1]:.4g}",
        )
        return ax


def _best_cutpoints(samples: tuple[FloatArray, ...]) -> tuple[FloatArray, FloatArray, float, int]:
    """Return the tied pairs, their rates, the index and the number of ties, for sorted samples."""
    candidates, counts = cumulative_counts(samples)
    if candidates[0] > -np.inf:  # a cutpoint may also lie below every value
        candidates = np.insert(candidates, 0, -np.inf)
        counts = [np.insert(count, 0, 0) for count in counts]
    sizes = [len(sample) for sample in samples]
    (in_x, in_y, in_z), denominator = on_common_denominator(counts, sizes)
    # The index is 1 + (Fx - Fy)(c1) + (Fy - Fz)(c2): only their order ties c1 to c2.
    best = best_ordered_pairs(in_x - in_y, in_y - in_z)
    correct = [
        counts[0][best.first],
        counts[1][best.second] - counts[1][best.first],
        sizes[2] - counts[2][best.second],
    ]
    cutoffs = np.column_stack([candidates[best.first], candidates[best.second]])
    index = (denominator + best.gain) / denominator
    return cutoffs, np.column_stack(correct) / sizes, index, best.n_tied


@suggests_arguments
def youden(x: object, y: object, z: object, *, direction: str = "<") -> YoudenResult:
    """Find the two cutpoints that maximise the sum of the three rates of correct classification.

    A subject goes to the first class if the marker is at most c1, to the third if it is above c2,
    and otherwise to the second; direction ``">"`` mirrors this. Cutpoints are observed values.
    The search is exact, takes O(n log n), and includes the rules that leave a class empty
    (c1 = c2, or c1 infinite), with a warning when nothing else is as good.

    Parameters
    ----------
    x, y, z : array_like
        The marker in the healthy, the intermediate and the diseased class; see `split`.
        Missing values are left out, with a warning.
    direction : {"<", ">"}
        Whether the marker rises (x < y < z) or falls with the severity of disease.

    Returns
    -------
    YoudenResult

    References
    ----------
    Elkhafifi (2012), Nonparametric predictive inference for ordinal data and accuracy of
    diagnostic tests, PhD thesis, Durham University, equations 5.11 and 5.12.

    Examples
    --------
    >>> from optimalcutpoints_py import three_class
    >>> best = three_class.youden([1, 3], [2, 4], [5, 6])
    >>> best.index, best.cutoffs.tolist()
    (2.5, [[1.0, 4.0], [3.0, 4.0]])
    """
    samples = read_three(x, y, z, direction)
    warn_if_uninformative(samples)
    cutoffs, rates, index, n_tied = _best_cutpoints(samples.values)
    if n_tied > len(cutoffs):
        warn(
            f"{n_tied:,} pairs of cutpoints tie, and only the first {len(cutoffs):,} are listed. "
            "Check that the three samples are not the same.",
            DataWarning,
        )
    elif (rates == 0).any(axis=1).all():
        warn(
            f"The best cutpoints classify nobody in {samples.names[rates[0].argmin()]!r} "
            "correctly: the marker does not set three classes apart in this order.",
            DataWarning,
        )
    return YoudenResult(samples.sign * cutoffs, rates, index, n_tied, samples)
