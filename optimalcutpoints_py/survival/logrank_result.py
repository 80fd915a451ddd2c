"""The result of `logrank_cutpoint`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction, check_choices, suggests_arguments
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.figures import literal, panel_grid
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.plot_style import plot_style
from optimalcutpoints_py.core.rules import RuleWriter, rule_writer
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.prediction import Prediction, is_positive, predict
from optimalcutpoints_py.survival import plots
from optimalcutpoints_py.survival.cohort import Cohort
from optimalcutpoints_py.survival.follow_up import FollowUp

PVALUES = {
    "Lau94": "the bound of Lausen, Sauerbrei and Schumacher",
    "Lau92": "Miller and Siegmund's formula",
    "permutation": "{:,} permutations",
}
_PANELS = ("statistic", "survival")
_CUTOFFS = ("cutoff", "cutoff_ll", "cutoff_ul", "below")


@dataclass(frozen=True, eq=False, repr=False)
class LogrankCutpoint(Frozen, Reportable):
    """The split of a marker with the largest log-rank statistic.

    Attributes
    ----------
    cutoff : the first value that is positive.
    below : the highest value of the low group, which maxstat and survminer print.
    statistic : the largest absolute standardised log-rank statistic.
    pvalue, pvalue_method : its p-value, adjusted for the search, and how that was found.
    cutoff_interval : the bootstrap's limits of the cutoff.
    hazard_ratio : Cox's, of the positive group against the other. The search exaggerates it, so it
        has no interval. With competing events it is cause-specific.
    corrected_hazard_ratio, corrected_hazard_ratio_interval : the ratio to report, and its limits.
    critical_value : the statistic whose adjusted p-value is ``1 - conf_level``.
    cutoffs, statistics : every cutoff that was allowed, and its statistic.
    """

    cutoff: float
    below: float
    statistic: float
    pvalue: float
    pvalue_method: str
    cutoff_interval: tuple[float, float]
    hazard_ratio: float
    corrected_hazard_ratio: float
    corrected_hazard_ratio_interval: tuple[float, float]
    critical_value: float
    cutoffs: FloatArray
    statistics: FloatArray
    direction: Direction
    conf_level: float
    n_resamples: int
    n_permutations: int
    follow_up: FollowUp

    @property
    def writer(self) -> RuleWriter:
        return rule_writer(self.follow_up.study, self.direction)

    @property
    def rule(self) -> str:
        """The rule in words, such as ``positive if bili >= 2``."""
        return self.writer.rule(self.cutoff)

    @property
    def pvalue_source(self) -> str:
        """In words, what adjusted the p-value."""
        return PVALUES[self.pvalue_method].format(self.n_permutations)

    def _groups(self) -> dict[str, Cohort]:
        """The negative and the positive group, by their conditions."""
        cohort = self.follow_up.cohorts[GLOBAL]
        positive = is_positive(cohort.marker, self.cutoff, self.direction)
        name, cutoff = self.follow_up.study.marker_name, self.writer.cutoff(self.cutoff)
        return {
            f"{name} {self.direction} {cutoff}": cohort.part(~positive),
            self.writer.condition(self.cutoff): cohort.part(positive),
        }

    def frame_values(self) -> dict[str, Any]:
        """Return the numbers of `to_frame`, with an ordered marker's cutoffs as positions."""
        negative, positive = self._groups().values()
        lower, upper = self.corrected_hazard_ratio_interval
        values = self.cutoff, *self.cutoff_interval, self.below
        return dict(zip(_CUTOFFS, values, strict=True)) | {
            "statistic": self.statistic,
            "pvalue": self.pvalue,
            "hazard_ratio": self.hazard_ratio,
            "corrected_hazard_ratio": self.corrected_hazard_ratio,
            "corrected_hazard_ratio_ll": lower,
            "corrected_hazard_ratio_ul": upper,
            "n_negative": negative.size,
            "events_negative": negative.n_events,
            "n_positive": positive.size,
            "events_positive": positive.n_events,
        }

    def to_frame(self) -> pd.DataFrame:
        """Return one row: the cutoff, the test, the hazard ratios and the groups' sizes."""
        row, writer = self.frame_values(), self.writer
        if writer.labels is not None:
            row |= {
                name: writer.cutoff(row[name]) for name in _CUTOFFS if not math.isnan(row[name])
            }
        return pd.DataFrame([row | {"rule": self.rule}])

    def summary(self) -> Summary:
        """Report the rule, its test and its hazard ratio, each with the search allowed for."""
        groups, write = self._groups(), self.writer.cutoff
        sizes = pd.DataFrame(
            [(each.size, each.n_events) for each in groups.values()],
            index=list(groups),
            columns=["subjects", "events"],
        )
        level = f"{100 * self.conf_level:g}% CI"
        kind = "Cause-specific hazard ratio" if self.follow_up.has_competing else "Hazard ratio"
        rule = f"Rule: {self.rule}"
        ratio = f"{kind}: {self.hazard_ratio:.3g} as found, which the search exaggerates"
        if not math.isnan(self.cutoff_interval[0]):
            rule += f" ({level} {' to '.join(map(write, self.cutoff_interval))})"
        if not math.isnan(self.corrected_hazard_ratio):
            lower, upper = self.corrected_hazard_ratio_interval
            ratio += (
                f";\n{self.corrected_hazard_ratio:.3g} ({level} {lower:.3g} to {upper:.3g}) "
                f"corrected by {self.n_resamples:,} resamples. Report the corrected one"
            )
        pvalue = f"= {self.pvalue:.3g}" if self.pvalue > 1e-300 else "< 1e-300"
        test = (
            f"Statistic {self.statistic:.4f}, p {pvalue}, adjusted for the search over "
            f"{self.cutoffs.size:,} cutoff(s)\nby {self.pvalue_source}."
        )
        return report("Maximally selected log-rank statistic", f"{rule}.", sizes, test, f"{ratio}.")

    def predict(self, values: Any) -> Prediction:
        """Classify new marker values; True is the positive group, and missing stays missing."""
        cutoffs = {"logrank": {GLOBAL: np.array([self.cutoff])}}
        return predict(values, cutoffs, self.direction, study=self.follow_up.study)

    @suggests_arguments
    def plot(
        self, which: Any = _PANELS, *, ax: Any = None, col: Any = None, color: Any = None
    ) -> Any:
        """Draw the search, and the two groups' curves with their numbers at risk.

        Parameters
        ----------
        which : {"statistic", "survival"} or both
            The statistic against the cutoff; Kaplan-Meier curves or, with competing events,
            cumulative incidences.
        ax : Axes or sequence of Axes, optional
            One for each panel. The default is a new figure.
        col, color : optional
            The colours of the negative and the positive group, by R's or matplotlib's names.

        Returns
        -------
        Axes, or an array of Axes for both panels
        """
        chosen, style = check_choices("panel", which, _PANELS), plot_style(col=col, color=color)
        axes = panel_grid(ax, len(chosen), extra_width=0.9)
        for panel, name in zip(axes, chosen, strict=True):
            if name == "survival":
                plots.draw_survival(panel, self._groups(), self.follow_up, style)
                continue
            plots.draw_search(panel, self.cutoffs, self.statistics, self.writer)
            plots.mark_choice(
                panel,
                (self.cutoff, self.statistic, literal(self.writer.condition(self.cutoff))),
                self.cutoff_interval,
                self.critical_value,
                self.conf_level,
            )
        return axes if len(axes) > 1 else axes[0]
