"""The result of `bootstrap_cutpoints`."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from optimalcutpoints_py.core.arguments import suggests_arguments
from optimalcutpoints_py.core.by_method import ByMethod, chosen_levels, chosen_methods
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.r_format import format_number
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
        and ``ul`` are its percentile limits. ``optimism`` is ``in_bag`` minus ``out_of_bag``.
        """
        parts = []
        for method, by_level in self.items():
            for level, one in by_level.items():
                part = one.to_frame().assign(n_tied=one.n_tied, n_infeasible=one.n_infeasible)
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
            "So does the interval of any measure that the method maximises or constrains.\n"
            "Out-of-bag values come from the subjects that each resample left out.",
        )

    def _heading(self, method: str, level: str) -> str:
        title = self._part(level)[0]
        return f"{method}, {title}" if title else method

    def _sentences(self, heading: str, one: Replicates) -> str:
        cutoffs = [format_number(cutoff) for cutoff in one.cutoff]
        found = f"cutoff {', '.join(cutoffs)}" if cutoffs else "no cutoff in the sample"
        if len(cutoffs) > _MOST_LISTED:
            found = f"{len(cutoffs):,} tied cutoffs from {cutoffs[0]} to {cutoffs[-1]}"
        elif len(cutoffs) > 1:
            found = f"tied cutoffs {', '.join(cutoffs)}"
        lower, upper = one.interval
        interval = f"{percent(self.conf_level)} interval ({format_number(lower)}, "
        interval += f"{format_number(upper)})"
        lines = [
            f"{heading}: {found}; {'no interval' if pd.isna(lower) else interval}.",
            f"Resamples with tied optima: {one.n_tied:,}"
            + (f" ({_TIE_WORDS[self.tie]})." if one.n_tied else "."),
            f"Resamples with no cutoff: {one.n_infeasible:,}"
            + (" (left out)." if one.n_infeasible else "."),
        ]
        if one.n_without_out_of_bag:
            lines.append(f"Resamples that drew a whole group: {one.n_without_out_of_bag:,}.")
        return "\n".join(lines)

    def _table(self, one: Replicates) -> pd.DataFrame:
        frame, measures = one.to_frame(), one.measures
        table = {}
        # Of tied optima, the two ends show the range of the estimates.
        for cutoff in dict.fromkeys([*one.cutoff[:1], *one.cutoff[-1:]]):
            name = "estimate" if one.cutoff.size == 1 else f"at {format_number(cutoff, 15)}"
            table[name] = short(frame.loc[frame["cutoff"] == cutoff, "estimate"].iloc[1:])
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
            1 is the distribution of the cutoff, 2 the accuracy in the bag and out of it.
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
