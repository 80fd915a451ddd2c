"""The result of `youden`: the best pairs of cutpoints, as text, a frame or a figure."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import check_integer
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import NoCutoffWarning, warn
from optimalcutpoints_py.core.figures import GREY, PALETTE, literal, one_panel
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.three_class.bootstrap import PairBootstrap
from optimalcutpoints_py.three_class.classes import ThreeSamples
from optimalcutpoints_py.three_class.costs import Costs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAIRS_IN_SUMMARY = 20
_MEASURES = ["p1", "p2", "p3", "Youden"]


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
        The sum of the three rates: 1 for a useless marker, 3 for a perfect one. With ``costs`` or
        ``pop_prev``, it is 3 at no expected cost and 1 at that of a class given at random.
    n_tied : int
        The number of tied pairs; ``cutoffs`` lists at most a million.
    expected_cost : float or None
        With ``costs`` or ``pop_prev``, the mean cost per subject, in the data that chose the pair.
    cutoff_limits : ndarray of shape (2, 2) or None
        With ``ci_fit``, the lower and upper limit of c1, then of c2.
    corrected_rates : ndarray of shape (pairs, 3) or None
        With ``ci_fit``, the rates to expect in new subjects. `to_frame` has their limits.
    corrected_index : float or None
        With ``ci_fit``, the index to expect in new subjects. `to_frame` has its limits.
    replicates : ndarray of shape (n_resamples, 2) or None
        With ``ci_fit``, each resample's best pair.
    """

    cutoffs: FloatArray
    rates: FloatArray
    index: float
    n_tied: int
    _samples: ThreeSamples
    _costs: Costs | None = None
    _bootstrap: PairBootstrap | None = None

    @property
    def expected_cost(self) -> float | None:
        return self._costs.expected_cost(self.index) if self._costs else None

    @property
    def cutoff_limits(self) -> FloatArray | None:
        return self._bootstrap.limits if self._bootstrap else None

    @property
    def corrected_rates(self) -> FloatArray | None:
        return self._bootstrap.rates[0] if self._bootstrap else None

    @property
    def corrected_index(self) -> float | None:
        return float(self._bootstrap.index[0, 0]) if self._bootstrap else None

    @property
    def replicates(self) -> FloatArray | None:
        return self._bootstrap.replicates if self._bootstrap else None

    def _apparent(self) -> dict[str, Any]:
        values = (*self.cutoffs.T, *self.rates.T, self.index)
        columns = dict(zip(("c1", "c2", *_MEASURES), values, strict=True))
        return columns | {"expected_cost": self.expected_cost} if self._costs else columns

    def _corrected(self, bootstrap: PairBootstrap) -> dict[str, FloatArray]:
        """Return each measure's estimate, lower limit and upper limit (rows) for each pair."""
        index = bootstrap.index
        measures = dict(zip(_MEASURES, [*np.moveaxis(bootstrap.rates, -1, 0), index], strict=True))
        if self._costs:
            measures["expected_cost"] = self._costs.expected_cost(index[[0, 2, 1]]).clip(0)
        return measures

    def to_frame(self) -> pd.DataFrame:
        """Return a row per pair: c1, c2, the rates p1, p2 and p3, the index, and any expected cost.

        ``ci_fit`` adds ``c1_ll`` to ``c2_ul``, and for each measure such columns as
        ``p1_corrected``, ``p1_corrected_ll`` and ``p1_corrected_ul``.
        """
        columns = self._apparent()
        if self._bootstrap:
            names = ("c1_ll", "c1_ul", "c2_ll", "c2_ul")
            columns |= zip(names, self._bootstrap.limits.flat, strict=True)
            for name, rows in self._corrected(self._bootstrap).items():
                names_of = (f"{name}_corrected{end}" for end in ("", "_ll", "_ul"))
                columns |= zip(names_of, rows, strict=True)
        return pd.DataFrame(columns)

    def summary(self) -> Summary:
        """Report the pairs, the rule that they stand for, and any costs and limits."""
        samples, shown = self._samples, pd.DataFrame(self._apparent()).head(_PAIRS_IN_SUMMARY)
        blocks: list[str | pd.DataFrame] = [samples.describe()]
        if self._costs:
            blocks.append(self._costs.describe(samples.names))
        blocks += [
            shown,
            samples.rule(),
            "p1, p2 and p3 are the shares correct in each class, in the data that chose the pair.",
        ]
        if self.n_tied > _PAIRS_IN_SUMMARY:
            blocks.append(f"The first {_PAIRS_IN_SUMMARY} of {self.n_tied:,} tied pairs are shown.")
        if bootstrap := self._bootstrap:
            rows = dict(zip(("c1", "c2"), np.c_[self.cutoffs[0], bootstrap.limits], strict=True))
            rows |= {f"{k}, corrected": v[:, 0] for k, v in self._corrected(bootstrap).items()}
            blocks += [
                f"{100 * bootstrap.conf_level:g}% limits from {len(bootstrap.replicates):,} "
                f"resamples. Corrected for optimism, the accuracy is what to expect of the "
                f"{'first ' * (self.n_tied > 1)}pair in new subjects.",
                pd.DataFrame(rows, index=["estimate", "ll", "ul"]).T,
            ]
        title = "Three-class Youden index" + ", with costs and prevalences" * bool(self._costs)
        return report(title, *blocks)

    def _pair(self, pair: int) -> FloatArray:
        return np.asarray(self.cutoffs[check_integer("pair", pair, 0, len(self.cutoffs) - 1)])

    def predict(self, values: object, *, pair: int | None = None) -> pd.Series[Any]:
        """Classify new values, as an ordered categorical Series; a missing value stays missing.

        A value on which the tied pairs disagree is missing too, with a warning, unless ``pair``
        picks a row of ``cutoffs``.
        """
        chosen = self.cutoffs if pair is None else self._pair(pair)[None]
        rising, pairs = self._samples.comparable(values, chosen)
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
        """Draw each class's distribution function, row ``pair`` of ``cutoffs``, and any limits."""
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
        if (limits := self.cutoff_limits) is not None:
            view = ax.get_xlim()
            for lower, upper in limits.clip(*view):
                ax.axvspan(lower, upper, color=GREY, alpha=0.15, linewidth=0)
            ax.set_xlim(view)
        ax.legend(lines, [literal(name) for name in samples.names], frameon=False, loc="best")
        ax.set(
            xlabel="Marker" if samples.marker_name == "marker" else literal(samples.marker_name),
            ylabel="Share of the class at or below",
            title=f"Youden {self.index:.3f} at {cutoffs[0]:.4g} and {cutoffs[1]:.4g}",
        )
        return ax
