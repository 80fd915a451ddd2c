"""The result of `grey_zone`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction, suggests_arguments
from optimalcutpoints_py.core.counts import Counts, counts_at, ratio
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.figures import GREY, one_panel
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.precision import rounded
from optimalcutpoints_py.core.rules import MarkerScale, RuleWriter
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.cutpoints.painter import Curve
from optimalcutpoints_py.cutpoints.plot import plot_curves
from optimalcutpoints_py.inputs.markers import as_new_marker
from optimalcutpoints_py.inputs.prediction import is_positive
from optimalcutpoints_py.inputs.samples import new_column
from optimalcutpoints_py.study.grey_zone_cutoffs import ZONES, Requirements, by_zone, opened, shares
from optimalcutpoints_py.validation.wording import percent, short, span

_SIDES = ("rule out", "rule in")
_MEASURES = ("Se", "Sp")


@dataclass(frozen=True, eq=False, repr=False)
class GreyZone(Frozen, Reportable):
    """Two cutoffs, and the negative, grey and positive zones that they make.

    Attributes
    ----------
    rule_out, rule_in : the cutoffs; NaN if none qualifies. Each is the first value that is
        positive by it, so a value equal to ``rule_out`` is grey. An ordered marker's are positions.
    lower, upper : with direction "<", ``rule_out`` and ``rule_in``; with ">", the reverse.
    has_zone : False if the cutoffs meet or cross. ``rule_out`` then classifies everyone.
    rules : each zone's condition in words; a zone that does not exist has none.
    direction, conf_level, n_resamples : the options of the call.
    n_dropped : the subjects left out for a missing value.
    """

    conf_level: float
    n_resamples: int
    n_dropped: int
    _requirements: Requirements
    _counts: Counts
    _at: Counts
    _cutoff_limits: FloatArray
    _share_limits: FloatArray
    _scale: MarkerScale

    @property
    def direction(self) -> Direction:
        return self._counts.direction

    @property
    def rule_out(self) -> float:
        return float(self._at.cutoffs[0])

    @property
    def rule_in(self) -> float:
        return float(self._at.cutoffs[1])

    @property
    def lower(self) -> float:
        return self.rule_out if self.direction == "<" else self.rule_in

    @property
    def upper(self) -> float:
        return self.rule_in if self.direction == "<" else self.rule_out

    @property
    def has_zone(self) -> bool:
        return not self.lower >= self.upper  # a missing cutoff leaves the zone open

    @property
    def _writer(self) -> RuleWriter:
        return self._scale.writer(self.direction, self._counts.cutoffs)

    @property
    def rules(self) -> dict[str, str]:
        writer, name = self._writer, self._scale.name
        below, from_on = ("<", "<=") if self.direction == "<" else ("<=", "<")
        start = "" if np.isnan(self.lower) else f"{writer.cutoff(self.lower)} {from_on} "
        end = "" if np.isnan(self.upper) else f" {below} {writer.cutoff(self.upper)}"
        rules = {}
        if not np.isnan(self.rule_out):
            rules["negative"] = f"{name} {self.direction} {writer.cutoff(self.rule_out)}"
        if self.has_zone:
            rules["grey"] = f"{start}{name}{end}" if start or end else f"any {name}"
        if not np.isnan(self.rule_in):
            rules["positive"] = writer.condition(self.rule_in if self.has_zone else self.rule_out)
        return rules

    def _written(self, cutoffs: FloatArray) -> list[str]:
        return [
            self._writer.cutoff(one) if np.isfinite(one) else "none" if np.isnan(one) else f"{one}"
            for one in cutoffs
        ]

    def to_frame(self) -> pd.DataFrame:
        """Return a row per zone.

        The negative row has the rule-out cutoff with its limits, Se and Sp, and the positive row
        has the rule-in cutoff's. ``share`` and ``risk`` (of disease) are at the prevalence in
        use, and ``DLR`` is the zone's likelihood ratio.
        """
        at, rules = self._at, self.rules
        cutoffs: Any = [at.cutoffs, *self._cutoff_limits]
        if self._scale.labels is not None:
            cutoffs = [
                np.where(np.isfinite(row), self._written(row), np.array(None)) for row in cutoffs
            ]
        of_cutoffs = dict(zip(("cutoff", "cutoff_ll", "cutoff_ul"), cutoffs, strict=True))
        of_cutoffs |= {m: np.where(np.isnan(at.cutoffs), np.nan, getattr(at, m)) for m in _MEASURES}
        healthy = by_zone(at.FP, at.n_healthy, at.cutoffs)
        diseased = by_zone(at.TP, at.n_diseased, at.cutoffs)
        kind = np.int64 if at.design == "sample" else np.float64
        return pd.DataFrame(
            {
                "zone": ZONES,
                "rule": [rules.get(zone) for zone in ZONES],
                **{name: [out, np.nan, within] for name, (out, within) in of_cutoffs.items()},
                "healthy": healthy.astype(kind),
                "diseased": diseased.astype(kind),
                "share": (share := shares(at)),
                "share_ll": self._share_limits[0],
                "share_ul": self._share_limits[1],
                "risk": ratio(at.prevalence * diseased / at.n_diseased, share).clip(max=1),
                "DLR": ratio(diseased / at.n_diseased, healthy / at.n_healthy),
            }
        )

    def summary(self) -> Summary:
        """Report the rules, the two cutoffs and the zones."""
        frame, interval = self.to_frame(), f"{percent(self.conf_level)} interval"
        ends = frame.iloc[::2]
        limits = zip(*map(self._written, self._cutoff_limits), strict=True)
        cutoffs = {
            "required": list(map(str, self._requirements)),
            "cutoff": self._written(self._at.cutoffs),
            interval: [f"({lower}, {upper})" for lower, upper in limits],
            **{name: short(ends[name]) for name in _MEASURES},
        }
        zones = {
            **{group: frame[group].to_numpy() for group in ("healthy", "diseased")},
            "share": short(frame["share"]),
            interval: span(*self._share_limits),
            "risk": short(frame["risk"]),
            "likelihood ratio": short(frame["DLR"]),
        }
        tables = [pd.DataFrame(cutoffs, list(_SIDES)), pd.DataFrame(zones, list(ZONES))]
        notes = f"Shares and risks are at a prevalence of {self._at.prevalence:.3g}."
        if self.n_resamples:
            notes += f" Limits are from {self.n_resamples:,} resamples."
        else:
            tables = [table.drop(columns=interval) for table in tables]
        if self.n_dropped:
            notes += f" Left out for a missing value: {self.n_dropped:,}."
        return report(f"Grey zone of {self._scale.name}", self._conclusion(), *tables, notes)

    def _conclusion(self) -> str:
        rules = "; ".join(f"{zone} if {rule}" for zone, rule in self.rules.items())
        rules = f"{rules[0].upper()}{rules[1:]}."
        if self.has_zone:
            return rules
        verb = "meet" if self.lower == self.upper else "cross"
        return f"There is no grey zone: the cutoffs {verb}, so the rule-out one decides.\n{rules}"

    @suggests_arguments
    def predict(self, values: Any) -> "pd.Series[Any]":
        """Give each new value's zone.

        Parameters
        ----------
        values : number or array-like
            The new values. A missing value gets a missing zone.

        Returns
        -------
        Series
            An ordered categorical: negative < grey < positive.
        """
        column = new_column(values)
        new = as_new_marker(column, self._scale.labels)
        precision = min(new.precision, self._scale.precision)
        numbers, cutoffs = rounded(new.values, precision), rounded(self._at.cutoffs, precision)
        not_out, ruled_in = (is_positive(numbers, one, self.direction) for one in cutoffs)
        codes = np.where(not_out | np.isnan(cutoffs[0]), 1 + ruled_in, 0)
        codes[np.isnan(numbers)] = -1
        zones = pd.Categorical.from_codes(codes, pd.Index(ZONES), ordered=True)
        return pd.Series(zones, column.index, name="zone")

    @suggests_arguments
    def plot(self, *, ax: Any = None) -> Any:
        """Draw Se and Sp against the cutoff, with the zone shaded and the cutoffs' limits as bars.

        Parameters
        ----------
        ax : Axes, optional
            The default is a new figure.

        Returns
        -------
        Axes
        """
        panel, counts, at = one_panel(ax), self._counts, self._at
        finite = counts.cutoffs[np.isfinite(counts.cutoffs)]
        ends = finite[[0, -1]] if finite.size else (0, 0)
        if self.has_zone:
            zone = np.sort(opened(at.cutoffs, counts)).clip(*ends)
            label = f" grey, {shares(at)[1]:.0%}"
            panel.axvspan(*zone, color=GREY, alpha=0.2, linewidth=0, label=label)
        heights = np.where(np.isnan(at.cutoffs), np.nan, [at.Se[0], at.Sp[1]])
        panel.hlines(heights, *self._cutoff_limits.clip(*ends), color="black", linewidth=1)
        marks = {
            side: counts_at(counts, cutoff[~np.isnan(cutoff)])
            for side, cutoff in zip(_SIDES, at.cutoffs[:, None], strict=True)
        }
        plot_curves([Curve(counts, self._writer, marks=marks)], "sesp", ax=panel)
        title = "Grey zone of" if self.has_zone else "No grey zone for"
        panel.set_title(panel.get_title().replace("Se and Sp of", title))
        return panel
