"""The result of `bootstrap_cutpoints`."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from optimalcutpoints_py.core.arguments import suggests_arguments
from optimalcutpoints_py.core.by_method import ByMethod, chosen_levels, chosen_methods
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.validation.bootstrap_plot import plot_bootstrap
from optimalcutpoints_py.validation.replicates import Replicates
from optimalcutpoints_py.validation.wording import percent, short, span

_TIE_WORDS = {
    "random": "one was taken at random",
    "sensitive": "the most sensitive was taken",
    "specific": "the most specific was taken",
}
_MOST_LISTED = 6


@dataclass(frozen=True, eq=False, repr=False)
class CutpointsBootstrap(Frozen, Reportable, ByMethod[Replicates]):
    """Bootstrap results by method and level: ``result["Youden"]["Global"]``.

    Attributes
    ----------
    methods, levels : the names of the methods and of the levels, in order.
    n_resamples, conf_level, tie : the options of the call.
    """

    results: Named[Named[Replicates]]
    n_resamples: int
    conf_level: float
    tie: str
    _marker_name: str
    _covariate_name: str | None  # names the levels of a result that was stored without _parts
    _parts: dict[str, tuple[str, dict[str, object]]] | None = None  # the title and the labels
    _stratified: bool = True

    def _part(self, level: str) -> tuple[str, dict[str, object]]:
        if (parts := self._parts) is not None:
            return parts[level]
        name = self._covariate_name
        return "" if name is None else f"{name} = {level}", {"level": level}

    def to_frame(self) -> pd.DataFrame:
        """Return a tidy table with a row per method, level, optimal cutoff and measure.

        The measure ``"cutoff"`` is the cutoff itself. ``estimate`` is the fit's value, and ``ll``
        and ``ul`` are its limits; where none is valid, ``no_interval`` says why. ``optimism`` is
        ``in_bag`` minus ``out_of_bag``. ``mean_cutoff`` is the mean of the resamples' cutoffs.
        An ordered marker's ``cutoff`` is a name, and its estimate and limits are positions from 1.
        """
        parts = []
        for method, by_level in self.items():
            for level, one in by_level.items():
                part = one.to_frame().assign(n_tied=one.n_tied, n_infeasible=one.n_infeasible)
                part["mean_cutoff"] = one.mean_cutoff
                reasons = one.no_interval
                part["no_interval"] = [reasons.get(name, "") for name in part["measure"]]
                labels: dict[str, Any] = {"method": method, **self._part(level)[1]}
                for position, label in enumerate(labels.items()):
                    part.insert(position, *label)
                parts.append(part)
        return pd.concat(parts, ignore_index=True)

    def summary(self) -> Summary:
        """Report each cutoff's interval, and its accuracy in the bag and out of it."""
        blocks: list[str | pd.DataFrame] = []
        for method, by_level in self.items():
            for level, one in by_level.items():
                blocks += [self._sentences(self._heading(method, level), one), self._table(one)]
        return report(
            f"Bootstrap of the cutoffs of {self._marker_name}: "
            f"{self.n_resamples:,} {'stratified ' * self._stratified}resamples",
            *blocks,
            "Estimates come from the subjects that chose the cutoff, and tend to flatter it.\n"
            "The intervals allow for that, so they need not be centred on the estimates.\n"
            "Out-of-bag values come from the subjects that each resample left out.",
        )

    def _heading(self, method: str, level: str) -> str:
        title = self._part(level)[0]
        return f"{method}, {title}" if title else method

    def _writer(self, one: Replicates) -> RuleWriter:
        return one._writer or RuleWriter(self._marker_name, one._optimal.direction)

    def _found(self, one: Replicates) -> str:
        write, cutoffs = self._writer(one).cutoff, one.cutoff
        if cutoffs.size > _MOST_LISTED:
            return f"{cutoffs.size:,} tied cutoffs from {write(cutoffs[0])} to {write(cutoffs[-1])}"
        if cutoffs.size > 1:
            return f"tied cutoffs {', '.join(map(write, cutoffs))}"
        return f"cutoff {write(cutoffs[0])}" if cutoffs.size else "no cutoff in the sample"

    def _sentences(self, heading: str, one: Replicates) -> str:
        writer, interval = self._writer(one), "no interval"
        if not math.isnan(one.interval[0]):
            limits = ", ".join(map(writer.cutoff, one.interval))
            interval = f"{percent(self.conf_level)} interval ({limits})"
        lines = [f"{heading}: {self._found(one)}; {interval}."]
        if one.cutoff.size:
            tied = ", or likewise at another tied cutoff" * (one.cutoff.size > 1)
            lines.append(f"Rule: {writer.rule(one.cutoff[0])}{tied}.")
        if withheld := one.no_interval:
            which = "intervals" if "cutoff" in withheld else f"interval for {', '.join(withheld)}"
            lines.append(f"No {which}: {next(iter(withheld.values()))}.")
        if math.isfinite(one.mean_cutoff):
            mean = writer.cutoff(one.mean_cutoff, 4)
            lines.append(f"Mean of the resamples' cutoffs, another estimator: {mean}.")
        if one._flattery is None:
            lines.append("Stored with percentile limits, which flatter the measures: run it again.")
        lines += [
            f"Resamples with tied optima: {one.n_tied:,}"
            + (f" ({_TIE_WORDS[self.tie]})." if one.n_tied else "."),
            f"Resamples with no cutoff: {one.n_infeasible:,}"
            + (" (left out)." if one.n_infeasible else "."),
        ]
        if one.n_without_out_of_bag:
            lines.append(f"Resamples that drew a whole group: {one.n_without_out_of_bag:,}.")
        return "\n".join(lines)

    def _table(self, one: Replicates) -> pd.DataFrame:
        estimates, measures = one.to_frame()["estimate"].to_numpy(), one.measures
        by_cutoff = estimates.reshape(-1, 1 + len(measures))[: one.cutoff.size]
        table = {}
        # Of tied optima, the two ends show the range of the estimates.
        for cutoff, *values in (*by_cutoff[:1], *by_cutoff[1:][-1:]):
            name = "estimate" if one.cutoff.size == 1 else f"at {self._writer(one).cutoff(cutoff)}"
            table[name] = short(values)
        table[f"{percent(self.conf_level)} interval"] = span(measures["ll"], measures["ul"])
        table["in-bag"] = short(measures["in_bag"])
        table["out-of-bag"] = short(measures["out_of_bag"])
        table["its interval"] = span(measures["out_of_bag_ll"], measures["out_of_bag_ul"])
        table["optimism"] = short(measures["optimism"])
        return pd.DataFrame(table, index=measures.index)

    @suggests_arguments
    def plot(
        self, which: Any = (1, 2), *, ax: Any = None, method: Any = None, level: Any = None
    ) -> Any:
        """Draw a row of panels for each method and level.

        Parameters
        ----------
        which : int or sequence of int
            1 is the distribution of the cutoff, 2 the accuracy of the fit and out of the bag.
        ax : Axes or sequence of Axes, optional
            One for each panel. The default is a new figure.
        method, level : str or list of str, optional
            Draw only these.

        Returns
        -------
        Axes, or a flat array of Axes for several panels
        """
        methods = chosen_methods(self, method)
        rows = {
            self._heading(name, each): self[name][each]
            for name in methods
            for each in chosen_levels(self, level)
        }
        return plot_bootstrap(rows, self._marker_name, which, ax)
