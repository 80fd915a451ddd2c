"""The regressions behind the combinations beside R's, and the searches beside their sorts."""

from collections.abc import Iterator

import numpy as np

from optimalcutpoints_py import combine
from parity_checks.benchmark.timing import Row, r_seconds, seconds

N_ROWS, N_MARKERS = 10_000, 5
N_DIRECTIONS = 402 * (N_MARKERS - 1)  # that a stepwise search tries on the default grid
SIZE = f"{N_ROWS:,} rows, {N_MARKERS} markers"


def run() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    stage = rng.integers(3, size=N_ROWS)
    markers = rng.normal(size=(N_ROWS, N_MARKERS)) + np.outer(stage, np.linspace(0.2, 1, N_MARKERS))
    sick = (stage == 2).astype(int)

    yield Row(
        f"max_vus, Cum-Logistic, {SIZE}",
        seconds(lambda: combine.max_vus(markers, stage, [0, 1, 2], method="Cum-Logistic")),
        "MASS::polr",
        r_seconds("MASS", "polr(factor(y) ~ x)", x=markers, y=stage),
    )
    robustbase = r_seconds("robustbase", "BYlogreg(x, y, initwml = FALSE)", x=markers, y=sick)
    for method, peer in (("rGLM", "robustbase::BYlogreg"), ("sTPR", "BYlogreg, its start alone")):
        ours = seconds(lambda m=method: combine.max_tpr(markers, sick, 0, method=m), repeats=3)
        yield Row(f"max_tpr, {method}, {SIZE}", ours, peer, robustbase)

    sorting = N_DIRECTIONS * seconds(lambda: [np.sort(column) for column in markers.T]) / N_MARKERS
    searches = {
        "max_auc": lambda: combine.max_auc(markers, sick, 0),
        "max_vus": lambda: combine.max_vus(markers, stage, [0, 1, 2]),
    }
    for name, search in searches.items():
        peer = f"numpy.sort of {N_DIRECTIONS:,} scores"
        yield Row(f"{name}, SW1, {SIZE}", seconds(search, repeats=2), peer, sorting)
