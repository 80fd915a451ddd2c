"""Run a paper's simulation settings, and judge the outcome by its Monte Carlo error."""

import csv
import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy import stats

from gsympoint_py.simulation.cells import stream
from gsympoint_py.simulation.runner import run_cells
from optimalcutpoints_py import CutpointWarning
from optimalcutpoints_py.core.types import FloatArray
from parity_checks.published.layout import mark
from parity_checks.published.table import Cell, Run, Sheet, Verdict, last_digit

#: In standard errors of the difference. Chance takes about 1 true cell in 16,000 beyond it.
LIMIT = 4.0
_ENOUGH_TRIALS = 400
_WIDEST_SPREAD = 0.5  # of values in [0, 1]; a wild trial must not widen its own allowance
_TAIL = float(stats.norm.sf(LIMIT))


@dataclass(frozen=True)
class Setting:
    """A row of a simulation table, as a cell of the runner of `gsympoint_py.simulation`.

    Attributes
    ----------
    estimate : draws one sample, and returns a number for each column.
    """

    labels: dict[str, object]
    columns: tuple[str, ...]
    estimate: Callable[[np.random.Generator, int], FloatArray]

    @property
    def settings(self) -> dict[str, object]:
        return {"columns": self.columns}

    @property
    def truth(self) -> dict[str, float]:
        return dict.fromkeys(self.columns, math.nan)

    def trial(self, seed: int, number: int) -> tuple[FloatArray, str]:
        values = np.full((len(self.columns), 3), np.nan)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CutpointWarning)
            values[:, 0] = self.estimate(stream(seed, self.labels, number), number)
        return values, ""


def run_settings(settings: Sequence[Setting], run: Run) -> list[FloatArray]:
    """Return each setting's estimates by trial and column; NaN where a method gave none."""
    return [trials.values[:, :, 0] for trials in run_cells(settings, **run.options)[1]]


def printed_rows(source: str, table: object) -> list[dict[str, str]]:
    with (Path(__file__).parent / "printed" / f"{source}.csv").open(newline="") as file:
        return [row for row in csv.DictReader(file) if row["table"] == str(table)]


@dataclass(frozen=True)
class Estimate(Cell):
    """A simulated cell; ``error`` is the standard error of ours less the printed value."""

    error: float = field(kw_only=True)

    @property
    def standardised(self) -> float:
        rounding = last_digit(self.printed) / math.sqrt(12)
        return (self.ours - float(self.printed)) / math.hypot(self.error, rounding)

    def beside_printed(self) -> list[str]:
        """Return the printed value, then ours to as many decimals with the verdict's mark."""
        return [self.printed, f"{self.ours:.{len(self.printed.partition('.')[2])}f}{mark(self)}"]


def _given(values: FloatArray) -> FloatArray:
    """Drop the trials with no estimate; fewer than two leave nothing to compare."""
    given = values[np.isfinite(values)]
    return given if len(given) > 1 else np.full(2, np.nan)


def mean_cell(
    label: str,
    printed: str,
    values: FloatArray,
    their_trials: int,
    their_spread: float | None = None,
    shared_error: float = 0.0,
) -> Estimate:
    """Compare means; ``shared_error`` is a standard error that trials do not average out.

    Without ``their_spread`` ours stands for it, and the measure must lie in [0, 1].
    """
    values = _given(values)
    limit, spread = LIMIT, their_spread
    if spread is None:
        limit = float(stats.t.isf(_TAIL, len(values) - 1))
        spread = min(float(values.std(ddof=1)), _WIDEST_SPREAD)
    error = math.hypot(spread * math.sqrt(1 / len(values) + 1 / their_trials), shared_error)
    return Estimate(label, printed, float(values.mean()), monte_carlo=limit * error, error=error)


def spread_cell(label: str, printed: str, values: FloatArray, their_trials: int) -> Estimate:
    """Compare standard deviations, whose error grows with the tails of the trials."""
    values = _given(values)
    spread = float(values.std(ddof=1))
    # Few trials understate both the kurtosis and, as a rule, the spread of a long tail.
    kurtosis = max(float(stats.kurtosis(values, fisher=False)) if spread > 0 else 0, 3)
    relative = math.sqrt((kurtosis - 1) / 4 * (1 / len(values) + 1 / their_trials))
    error = max(spread, float(printed)) * relative
    # In logarithms, since an allowance in proportion to our own spread could never be exceeded.
    most = (float(printed) + last_digit(printed) / 2) * math.expm1(LIMIT * relative)
    return Estimate(label, printed, spread, monte_carlo=min(LIMIT * error, most), error=error)


def share_cell(label: str, printed: str, values: FloatArray, their_trials: int) -> Estimate:
    """Compare proportions by the counts that theirs predicts, since most are near 0."""
    trials, theirs = len(values), float(printed)
    # Rounded to 0.000 or 1.000, a share may still be half a digit from there.
    hits = their_trials * np.clip(theirs, last_digit(printed) / 2, 1 - last_digit(printed) / 2)
    count = stats.betabinom(trials, hits + 0.5, their_trials - hits + 0.5)
    allowance = float(np.abs(count.ppf([_TAIL, 1 - _TAIL]) / trials - theirs).max())
    error = float(count.std()) / trials
    return Estimate(label, printed, float(values.mean()), monte_carlo=allowance, error=error)


def sheet(cells: Sequence[Estimate], layout: str, values: Sequence[FloatArray], run: Run) -> Sheet:
    """Close a table with the size of its differences, which shows what single cells cannot."""
    differences = np.array([cell.standardised for cell in cells if not cell.reason])
    lines = [layout, f"\n{len(values[0]):,} trials a setting, seed {run.rng}."]
    if missing := sum(int(np.isnan(setting).sum()) for setting in values):
        lines.append(f"{missing:,} estimates are left out, as the method gave none.")
    if len(differences):
        lines.append(
            f"In standard errors, the {len(differences)} differences with no known cause have root "
            f"mean square {np.sqrt(np.mean(differences**2)):.2f} (chance gives about 1) and "
            f"largest size {np.abs(differences).max():.1f}."
        )
    return Sheet(cells, "\n".join([*lines, *few_trials_caution(cells, len(values[0]))]))


def few_trials_caution(cells: Sequence[Cell], trials: int) -> list[str]:
    if trials >= _ENOUGH_TRIALS or all(cell.verdict is not Verdict.FAILS for cell in cells):
        return []
    return [
        "So few trials can miss a rare outcome, and then understate their own error. Run "
        f"{_ENOUGH_TRIALS} or more before you believe a failure."
    ]
