"""The result of a simulation study."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gsympoint_py.simulation.cells import Cell, Trials
from gsympoint_py.simulation.measures import interval_measures, point_measures
from gsympoint_py.simulation.study_plot import plot_study
from optimalcutpoints_py.core.arguments import suggests_arguments
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import ApproximationWarning, warn
from optimalcutpoints_py.core.frozen import Frozen

_SHOWN = {
    "coverage": "coverage",
    "width": "width",
    "MSE": "MSE",
    "bias": "bias",
    "standardised_bias": "std. bias",
}
_MOST_CELLS_SHOWN = 40


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Frozen, Reportable):
    """What `simulate` and `simulate_gam` return.

    Attributes
    ----------
    seed : int
        Pass it as ``rng`` to repeat the study.
    trials : int
        The number of trials of each cell.
    confidence_level : float or None
        That of the intervals; None in a study of point estimates alone.
    cells : DataFrame
        A row for each cell, with the ``cpu_seconds`` that its trials took.
    """

    seed: int
    trials: int
    confidence_level: float | None
    cells: pd.DataFrame
    _measures: pd.DataFrame
    _trials: tuple[Trials, ...]

    def to_frame(self) -> pd.DataFrame:
        """Return the measures, with a row for each cell and parameter.

        After the cell's labels come ``parameter``, ``true``, ``trials`` (those with an estimate,
        which the measures rest on) and ``failed``. Then ``coverage``, ``width``, ``unbounded``
        (the intervals left out of the width), ``mean``, ``MSE``, ``bias`` and
        ``standardised_bias``. A column that ends in ``_se`` is a Monte Carlo standard error.
        """
        return self._measures

    def estimates(self) -> pd.DataFrame:
        """Return every trial's ``estimate``, limits ``ll`` and ``ul``, and ``note``.

        A failed trial has no estimate, and its note says why.
        """
        labels = self._measures.loc[:, :"true"]
        table = labels.loc[labels.index.repeat(self.trials)].reset_index(drop=True)
        table["trial"] = np.tile(np.arange(self.trials), len(labels))
        values = np.concatenate([t.values.swapaxes(0, 1).reshape(-1, 3) for t in self._trials])
        table["estimate"] = values[:, 0]
        if self.confidence_level is not None:
            table["ll"], table["ul"] = values[:, 1], values[:, 2]
        table["note"] = [note for t in self._trials for note in t.notes * t.values.shape[1]]
        return table

    def summary(self) -> Summary:
        """Report each cell's measures, with their Monte Carlo standard errors in brackets."""
        title = f"Simulation study: {self.trials:,} trials a cell, seed {self.seed}"
        if self.confidence_level is not None:
            title += f", {100 * self.confidence_level:.10g}% intervals"
        labels = list(self.cells.columns[:-1])
        blocks: list[str | pd.DataFrame] = []
        for _, rows in list(self._measures.groupby(labels, sort=False))[:_MOST_CELLS_SHOWN]:
            heading = ", ".join(f"{name} = {_label(rows[name].iloc[0])}" for name in labels)
            blocks += [heading, _shown(rows)]
        if (hidden := len(self.cells) - _MOST_CELLS_SHOWN) > 0:
            blocks.append(f"{hidden:,} more cells are in to_frame().")
        legend = "Monte Carlo standard errors are in brackets."
        return report(title, *blocks, legend, *self._cautions())

    @suggests_arguments
    def plot(
        self,
        parameter: str = "cutoff",
        *,
        against: str | None = None,
        measures: str | Sequence[str] | None = None,
        model: str | Sequence[str] | None = None,
        auc: float | Sequence[float] | None = None,
        n0: int | Sequence[int] | None = None,
        n1: int | Sequence[int] | None = None,
        rho: float | Sequence[float] | None = None,
        ax: Any = None,
    ) -> Any:
        """Draw each measure against the sample sizes or rho, by method, with 95% Monte Carlo bands.

        There is a column of panels for each measure, and a row for each setting of all else.

        Parameters
        ----------
        parameter : str, default "cutoff"
            One of the ``parameter`` column of `to_frame`.
        against : {"n", "rho"}, optional
            By default, the one of which the study has more values.
        measures : str or list of str, optional
            Of ``"coverage"``, ``"width"``, ``"MSE"``, ``"bias"`` and ``"standardised_bias"``. By
            default the first three; in a study without intervals, MSE and bias.
        model, auc, n0, n1, rho : a value or a list, optional
            Draw only these cells.
        ax : Axes or array of Axes, optional
            As many as there are panels.

        Returns
        -------
        array of Axes
            By row and column.

        Examples
        --------
        >>> from gsympoint_py import simulate
        >>> study = simulate("a", 0.8, rho=[0.5, 1, 2], methods="GPQ", trials=20, rng=1)
        >>> [panel.get_ylabel() for panel in study.plot()[0]]
        ['coverage (cutoff)', 'width (cutoff)', 'MSE (cutoff)']
        """
        chosen = {"model": model, "auc": auc, "n0": n0, "n1": n1, "rho": rho}
        level = self.confidence_level
        return plot_study(self._measures, level, parameter, against, measures, chosen, ax)

    def _cautions(self) -> list[str]:
        failures: list[str] = []
        remarks: Counter[str] = Counter()
        for trials in self._trials:
            missing = np.isnan(trials.values[:, :, 0]).sum(axis=1)
            for note, count in zip(trials.notes, missing.tolist(), strict=True):
                if count:
                    failures.append(note)
                elif note:
                    remarks[note] += 1
        total = self.trials * len(self._trials)
        cautions = [f"In {count:,} of {total:,} trials: {note}" for note, count in remarks.items()]
        if failures:
            cautions.append(
                f"{len(failures):,} of {total:,} trials lack an estimate. The measures leave them "
                f"out, and the column 'failed' counts them. The first: {failures[0]}"
            )
        return cautions


def collect(
    cells: Sequence[Cell], seed: int, outcomes: Sequence[Trials], confidence_level: float | None
) -> Simulation:
    """Measure every cell, and warn of the trials that failed or were unusual."""
    rows, costs = [], []
    for cell, trials in zip(cells, outcomes, strict=True):
        costs.append(cell.labels | {"cpu_seconds": float(trials.seconds.sum())})
        for column, (parameter, true) in enumerate(cell.truth.items()):
            values = trials.values[:, column]
            estimates, lower, upper = values[~np.isnan(values[:, 0])].T
            row = cell.labels | {"parameter": parameter, "true": true, "trials": len(estimates)}
            row["failed"] = len(trials) - len(estimates)
            if confidence_level is not None:
                row.update(interval_measures(lower, upper, true))
            rows.append(row | point_measures(estimates, true))
    frames = pd.DataFrame(costs), pd.DataFrame(rows)
    result = Simulation(seed, len(outcomes[0]), confidence_level, *frames, tuple(outcomes))
    for caution in result._cautions():
        warn(caution, ApproximationWarning)
    return result


def _label(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _shown(rows: pd.DataFrame) -> pd.DataFrame:
    table = {"true": [f"{value:.5g}" for value in rows["true"]]}
    for name, heading in _SHOWN.items():
        if name in rows:
            table[heading] = list(map(_with_error, rows[name], rows[f"{name}_se"]))
    for name in ("failed", "unbounded"):
        if name in rows and rows[name].any():
            table[name] = [f"{count:,}" for count in rows[name]]
    return pd.DataFrame(table, index=list(rows["parameter"]))


def _with_error(value: float, error: float) -> str:
    return "" if np.isnan(value) else f"{value:.3g} ({error:.2g})"
