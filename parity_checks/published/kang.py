"""Kang, Tian, Xiong and Crane: the simulations of Tables 1 to 6.

Their data example is not here, because its data are not bundled.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import stats

from optimalcutpoints_py import combine
from optimalcutpoints_py.combine.search import Objective, directions
from optimalcutpoints_py.core.types import FloatArray, IntArray
from parity_checks.published.layout import grid
from parity_checks.published.monte_carlo import (
    Estimate,
    Setting,
    mean_cell,
    printed_rows,
    run_settings,
    share_cell,
    sheet,
)
from parity_checks.published.table import Run, Sheet, SimulatedTable
from parity_checks.recordings import load_recording

Sizes = tuple[int, ...]

THEIR_TRIALS, RECORDED_TRIALS = 10_000, 1000
STAGE = np.repeat([0, 1, 2], (30, 40, 50))
# By table, the row that is reconstructed. With normal markers, only small samples need it.
RECORDED_SIZES = dict.fromkeys((1, 2, 3, 4), (20, 20, 20)) | dict.fromkeys((5, 6), (30, 40, 50))
MEANS = np.array([[0.1] * 5, [0.8, 1.1, 1.4, 1.7, 2.0], [1.6, 2.2, 2.8, 3.4, 4.0]])
METHODS = ("SSD1", "SSD2", "PSD1", "PSD2", "Cum-Logistic", "SW1", "SW2", "Min-Max")
RISING = (0.3, 0.5, 0.7)
# The distribution, and the correlation in each class.
POPULATIONS = {
    1: ("normal", (0.3,) * 3),
    2: ("normal", (0.5,) * 3),
    3: ("normal", (0.7,) * 3),
    4: ("normal", RISING),
    5: ("log-normal", RISING),
    6: ("copula", RISING),
}
SKEWED_TABLES, SEARCHES = (5, 6), ("Cum-Logistic", "SW1", "SW2")
SKEWED = (
    "We fit every sample to its maximum likelihood, and search on markers of equal spread. The "
    "paper names neither its routine nor its grid; the '-reconstructed' table tries others."
)
LEFT_OUT = (
    "The paper leaves out the samples on which its Cum-Logistic fails, and we fit nearly all. That "
    "moves this method's mean and its rivals' chances; see the '-reconstructed' table."
)
HIGHER = "Our search reaches a higher volume, in the markers' own units too. No cause is known."
LESS_OFTEN = "Our SW1 wins a little less often, at the same mean volume. No cause is checked."
RECONSTRUCTED = (
    "Cum-Logistic is an early MASS::polr, less the samples that it fails on, and the stepwise "
    "search is in the markers' own units. Neither is the library's method."
)


def draw(
    setting: str, correlations: tuple[float, ...], rng: np.random.Generator, stage: IntArray = STAGE
) -> FloatArray:
    """Draw five exchangeably correlated markers for each subject (their section 4)."""
    rho, means = np.array(correlations)[stage, None], MEANS[stage]
    shared, own = rng.normal(size=(len(stage), 1)), rng.normal(size=means.shape)
    normal: FloatArray = np.sqrt(rho) * shared + np.sqrt(1 - rho) * own
    if setting != "copula":
        return np.asarray(normal + means if setting == "normal" else np.exp(normal + means))
    uniform = stats.norm.cdf(normal)
    return np.column_stack(
        [
            normal[:, 0] + means[:, 0],
            stats.chi2.ppf(uniform[:, 1], means[:, 1]),
            np.exp(normal[:, 2] + np.array([-2.80, -0.16, 0.53])[stage]),
            stats.expon.ppf(uniform[:, 3], scale=means[:, 3]),
            stats.gamma.ppf(uniform[:, 4], means[:, 4]),
        ]
    )


def recorded_stage(number: int) -> IntArray:
    return np.repeat([0, 1, 2], RECORDED_SIZES[number])


@cache
def samples(number: int) -> list[FloatArray]:
    """Draw the samples to which an early polr was fitted for the recording."""
    rng = np.random.default_rng(number)
    return [draw(*POPULATIONS[number], rng, recorded_stage(number)) for _ in range(RECORDED_TRIALS)]


def _volumes(markers: FloatArray, stage: IntArray, methods: Sequence[str]) -> FloatArray:
    """Return each method's training VUS; the paper too leaves out fits that did not converge."""
    fits = [combine.max_vus(markers, stage, [0, 1, 2], method=method) for method in methods]
    return np.array([fit.vus if fit.converged else np.nan for fit in fits])


def _trial(
    number: int, sizes: Sizes, methods: Sequence[str], rng: np.random.Generator, _: int
) -> FloatArray:
    stage = np.repeat([0, 1, 2], sizes)
    return _volumes(draw(*POPULATIONS[number], rng, stage), stage, methods)


def _stepwise_in_own_units(markers: FloatArray, stage: IntArray, *, best_first: bool) -> float:
    """Return the VUS of a stepwise search whose grid applies to the markers as they are."""
    objective = Objective(np.bincount(stage).tolist(), "strict")
    alone = objective.both_ways(markers.T)[:, 0]
    score, *others = markers.T[np.argsort(-alone if best_first else alone, kind="stable")]
    grid = directions(2, 201)
    for marker in others:
        scores = grid @ np.array([score, marker])
        volumes = objective.both_ways(scores)[:, 0]
        score = scores[volumes.argmax()]
    return float(volumes.max())


@cache
def _recorded_polr(number: int) -> list[float]:
    return list(load_recording("kang_polr")[str(number)])


def _reconstructed_trial(number: int, _: np.random.Generator, trial: int) -> FloatArray:
    markers, stage = samples(number)[trial], recorded_stage(number)
    others = [method for method in METHODS if method not in SEARCHES]
    volumes = dict(zip(others, _volumes(markers, stage, others), strict=True))
    volumes["Cum-Logistic"] = _recorded_polr(number)[trial]
    volumes["SW1"] = _stepwise_in_own_units(markers, stage, best_first=True)
    volumes["SW2"] = _stepwise_in_own_units(markers, stage, best_first=False)
    return np.array([volumes[method] for method in METHODS])


def _printed(number: int) -> dict[Sizes, dict[str, tuple[str, str]]]:
    """Return the mean VUS and the chance of the largest, of the methods that each row has."""
    rows = printed_rows("kang", number)
    return {
        tuple(int(means[f"n{i}"]) for i in (1, 2, 3)): {
            method: (means[method], chances[method]) for method in METHODS if means[method]
        }
        for means, chances in zip(rows[::2], rows[1::2], strict=True)
    }


def _compare(
    sizes: Sizes, printed: dict[str, tuple[str, str]], volumes: FloatArray
) -> Iterator[tuple[str, Estimate]]:
    # The paper does not say how it counts ties, which are common between SSD1 and SSD2. Its chances
    # follow when each tied method wins in full and the wins are then scaled to add up to 1.
    # With equal sizes SSD2 is SSD1, and PSD2 is PSD1: its one column then has the wins of both.
    copies = [2 if m in ("SSD1", "PSD1") and "SSD2" not in printed else 1 for m in printed]
    largest = (volumes >= np.nanmax(volumes, axis=1, keepdims=True) - 1e-12) * copies
    wins = largest / largest.sum(axis=1).mean()
    for (method, (mean, chance)), ours, won in zip(printed.items(), volumes.T, wins.T, strict=True):
        yield method, mean_cell(f"{sizes} {method}, mean VUS", mean, ours, THEIR_TRIALS)
        yield method, share_cell(f"{sizes} {method}, chance", chance, won, THEIR_TRIALS)


def _layout(rows: dict[Sizes, list[tuple[str, Estimate]]]) -> str:
    lines: list[list[str]] = []
    for sizes, cells in rows.items():
        for first, measure in enumerate(("mean VUS", "chance")):
            pairs = {method: cell.beside_printed() for method, cell in cells[first::2]}
            texts = (text for method in METHODS for text in pairs.get(method, ["-", "- "]))
            lines.append(["" if first else str(sizes), measure, *texts])
    return grid(["sizes", "", *(text for method in METHODS for text in (method, "ours "))], lines)


def _is_chance(cell: Estimate) -> bool:
    return cell.label.endswith("chance")


def _known_difference(number: int, sizes: Sizes, method: str, cell: Estimate) -> str:
    if number in SKEWED_TABLES and method in SEARCHES:
        return SKEWED
    if number in (1, 4) and cell.label == "(30, 40, 50) SW1, chance":
        return LESS_OFTEN
    if min(sizes) > 20:
        return ""
    if method == "Cum-Logistic" or (_is_chance(cell) and method in ("SSD1", "SSD2", "SW1")):
        return LEFT_OUT
    return HIGHER if (number, method) == (3, "SW1") else ""


def _whole(number: int, run: Run) -> Sheet:
    printed = _printed(number)
    settings = [
        Setting({"kang": number, "sizes": n}, tuple(row), partial(_trial, number, n, tuple(row)))
        for n, row in printed.items()
    ]
    volumes = run_settings(settings, run)
    rows = {
        sizes: [
            (method, replace(cell, reason=reason, not_reproduced=True))
            if (reason := _known_difference(number, sizes, method, cell))
            else (method, cell)
            for method, cell in _compare(sizes, row, ours)
        ]
        for (sizes, row), ours in zip(printed.items(), volumes, strict=True)
    }
    return sheet([cell for row in rows.values() for _, cell in row], _layout(rows), volumes, run)


def _reconstructed(number: int, run: Run) -> Sheet:
    setting = Setting(
        {"kang reconstructed": number}, METHODS, partial(_reconstructed_trial, number)
    )
    run = replace(run, trials=min(run.trials, RECORDED_TRIALS), rng=number)
    [volumes] = run_settings([setting], run)
    sizes = RECORDED_SIZES[number]
    printed = _printed(number)[sizes]
    row = [
        (method, replace(cell, reason=RECONSTRUCTED, edited=True))
        if method in SEARCHES or _is_chance(cell)
        else (method, cell)
        for method, cell in _compare(sizes, printed, volumes[:, np.isin(METHODS, list(printed))])
    ]
    return sheet([cell for _, cell in row], _layout({sizes: row}), [volumes], run)


TABLES = (
    *(
        SimulatedTable(
            f"kang-{number}",
            f"Kang et al., Table {number}: {distribution} markers, correlations {correlations}",
            partial(_whole, number),
            THEIR_TRIALS,
            seconds_per_trial=0.2,
        )
        for number, (distribution, correlations) in POPULATIONS.items()
    ),
    *(
        SimulatedTable(
            f"kang-{number}-reconstructed",
            f"Kang et al., Table {number}: a row by other routines, in up to 1,000 set samples",
            partial(_reconstructed, number),
            RECORDED_TRIALS,
            seconds_per_trial=0.05,
        )
        for number in POPULATIONS
    ),
)
