"""Kang, Tian, Xiong and Crane: the row with class sizes (30, 40, 50) of Tables 1 to 6.

That row has all eight methods. Their data example is not here, because its data are not bundled.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import stats

from optimalcutpoints_py import combine
from optimalcutpoints_py.combine.search import Objective, directions
from optimalcutpoints_py.core.types import FloatArray
from parity_checks.published.table import Cell, Table
from parity_checks.recordings import load_recording

REPLICATES, THEIR_REPLICATES = 1000, 10_000
STANDARD_ERRORS = 3.5  # of 100 true cells, one then fails in about 1 run of 20
STAGE = np.repeat([0, 1, 2], [30, 40, 50])
MEANS = np.array([[0.1] * 5, [0.8, 1.1, 1.4, 1.7, 2.0], [1.6, 2.2, 2.8, 3.4, 4.0]])[STAGE]
METHODS = ("SSD1", "SSD2", "PSD1", "PSD2", "Cum-Logistic", "SW1", "SW2", "Min-Max")
RISING = (0.3, 0.5, 0.7)
# The setting, the correlation in each class and the printed mean VUS of each method.
ROWS = {
    1: ("normal", (0.3,) * 3, "0.9074 0.9074 0.8885 0.8889 0.9088 0.9111 0.9027 0.8504"),
    2: ("normal", (0.5,) * 3, "0.8879 0.8879 0.8396 0.8406 0.8896 0.8879 0.8677 0.8168"),
    3: ("normal", (0.7,) * 3, "0.9066 0.9066 0.8044 0.8065 0.9080 0.8872 0.8463 0.8228"),
    4: ("normal", RISING, "0.8884 0.8884 0.8412 0.8421 0.8900 0.8887 0.8684 0.7916"),
    5: ("log-normal", RISING, "0.7082 0.7077 0.4303 0.4141 0.8323 0.8717 0.8590 0.7910"),
    6: ("copula", RISING, "0.7771 0.7771 0.7723 0.7732 0.7879 0.8077 0.8000 0.6743"),
}
CHANCES = {
    1: "0.084 0.084 0.001 0.001 0.201 0.576 0.050 0.004",
    2: "0.163 0.162 0.000 0.000 0.356 0.313 0.003 0.002",
    3: "0.235 0.235 0.000 0.000 0.502 0.027 0.000 0.001",
    4: "0.159 0.157 0.000 0.000 0.345 0.335 0.003 0.000",
    5: "0.000 0.000 0.000 0.000 0.028 0.949 0.022 0.000",
    6: "0.017 0.018 0.002 0.003 0.030 0.892 0.039 0.000",
}
SKEWED = (
    "We fit every sample to its maximum likelihood, and search on markers of equal spread. The "
    "printed figure follows from an early MASS::polr, less the samples that it fails on, and a "
    "search in the markers' own units: see the 'reconstructed' rows. The paper names neither."
)
# The means are those of MASS::polr 7.3-58.2 over the 837 and the 158 of our samples that it fits.
SKEWED_CELLS = {
    (5, "mean VUS, Cum-Logistic"): "0.8407",
    (5, "chance of the largest, SW1"): None,
    (6, "mean VUS, Cum-Logistic"): "0.7910",
    (6, "chance of the largest, Cum-Logistic"): None,
    (6, "chance of the largest, SW1"): None,
}


def draw(setting: str, correlations: tuple[float, ...], rng: np.random.Generator) -> FloatArray:
    """Draw five exchangeably correlated markers for each subject (their section 4)."""
    rho = np.array(correlations)[STAGE, None]
    shared, own = rng.normal(size=(len(STAGE), 1)), rng.normal(size=MEANS.shape)
    normal: FloatArray = np.sqrt(rho) * shared + np.sqrt(1 - rho) * own
    if setting != "copula":
        return np.asarray(normal + MEANS if setting == "normal" else np.exp(normal + MEANS))
    uniform = stats.norm.cdf(normal)
    return np.column_stack(
        [
            normal[:, 0] + MEANS[:, 0],
            stats.chi2.ppf(uniform[:, 1], MEANS[:, 1]),
            np.exp(normal[:, 2] + np.array([-2.80, -0.16, 0.53])[STAGE]),
            stats.expon.ppf(uniform[:, 3], scale=MEANS[:, 3]),
            stats.gamma.ppf(uniform[:, 4], MEANS[:, 4]),
        ]
    )


def samples(number: int) -> Iterator[FloatArray]:
    """Draw the markers of each replicate of a table."""
    setting, correlations, _ = ROWS[number]
    rng = np.random.default_rng(number)
    return (draw(setting, correlations, rng) for _ in range(REPLICATES))


def simulate(number: int) -> FloatArray:
    """Return the training VUS by replicate and method; NaN where a fit did not converge."""
    volumes = np.empty((REPLICATES, len(METHODS)))
    for row, markers in zip(volumes, samples(number), strict=True):
        fits = [combine.max_vus(markers, STAGE, [0, 1, 2], method=method) for method in METHODS]
        row[:] = [fit.vus if fit.converged else np.nan for fit in fits]
    return volumes


def _stepwise_in_own_units(markers: FloatArray, *, best_first: bool) -> float:
    """Return the VUS of a stepwise search whose grid applies to the markers as they are."""
    objective = Objective(np.bincount(STAGE).tolist(), "strict")
    alone = objective.both_ways(markers.T)[:, 0]
    score, *others = markers.T[np.argsort(-alone if best_first else alone, kind="stable")]
    grid = directions(2, 201)
    for marker in others:
        scores = grid @ np.array([score, marker])
        volumes = objective.both_ways(scores)[:, 0]
        score = scores[volumes.argmax()]
    return float(volumes.max())


def reconstructed(number: int, volumes: FloatArray) -> FloatArray:
    """Swap in the recorded fits of an early polr to the same samples, and unscaled searches."""
    swapped = volumes.copy()
    swapped[:, METHODS.index("Cum-Logistic")] = load_recording("kang_polr")[str(number)]
    for method in ("SW1", "SW2"):
        swapped[:, METHODS.index(method)] = [
            _stepwise_in_own_units(markers, best_first=method == "SW1")
            for markers in samples(number)
        ]
    return swapped


def _compare(number: int, volumes: FloatArray) -> Iterator[Cell]:
    # The paper does not say how it counts ties, which are common between SSD1 and SSD2. Its chances
    # follow when each tied method wins in full and the wins are then scaled to add up to 1.
    largest = volumes >= np.nanmax(volumes, axis=1, keepdims=True) - 1e-12
    wins = largest / largest.sum(axis=1).mean()
    both_errors = STANDARD_ERRORS * np.sqrt(1 / REPLICATES + 1 / THEIR_REPLICATES)
    for method, mean, ours in zip(METHODS, ROWS[number][2].split(), volumes.T, strict=True):
        # The paper too leaves out the regressions that did not converge.
        tolerance = both_errors * np.nanstd(ours, ddof=1) / np.sqrt(np.isfinite(ours).mean())
        yield Cell(f"mean VUS, {method}", mean, np.nanmean(ours), tolerance)
    for method, chance, ours in zip(METHODS, CHANCES[number].split(), wins.T, strict=True):
        share = (float(chance) * THEIR_REPLICATES + ours.sum()) / (THEIR_REPLICATES + REPLICATES)
        tolerance = both_errors * np.sqrt(share * (1 - share)) + 0.0005  # with the rounding
        yield Cell(f"chance of the largest, {method}", chance, ours.mean(), tolerance)


def _cells(number: int) -> Iterator[Cell]:
    volumes = simulate(number)
    for cell in _compare(number, volumes):
        if (number, cell.label) in SKEWED_CELLS:
            yield replace(cell, explanation=SKEWED, instead=SKEWED_CELLS[number, cell.label])
        else:
            yield cell
    if ROWS[number][0] != "normal":
        for cell in _compare(number, reconstructed(number, volumes)):
            if cell.label.endswith(("Cum-Logistic", "SW1", "SW2")):
                yield replace(cell, label=f"{cell.label}, reconstructed")


TABLES = tuple(
    Table(
        f"kang-{number}",
        f"Kang et al., Table {number}: {setting} markers, correlations {correlations}, "
        "class sizes (30, 40, 50)",
        partial(_cells, number),
        on_request=True,
    )
    for number, (setting, correlations, _) in ROWS.items()
)
