import numpy as np
import pytest

from parity_checks.published.monte_carlo import mean_cell, spread_cell
from parity_checks.published.table import Run, Verdict, all_tables


@pytest.mark.parametrize(("compare", "printed"), [(mean_cell, "0.80"), (spread_cell, "0.05")])
@pytest.mark.parametrize("trials", [10, 400])
def test_a_wild_trial_does_not_excuse_itself(compare, printed, trials):
    values = np.random.default_rng(1).normal(0.8, 0.05, trials)
    assert compare("", printed, values, 1000).verdict is Verdict.MONTE_CARLO
    values[0] = 1e9
    assert compare("", printed, values, 1000).verdict is Verdict.FAILS


# Two trials are noisy, so only the typical gap is bounded, at about twice a trial's spread.
@pytest.mark.parametrize(
    ("key", "count", "measure", "gap"),
    [
        ("kang-1", 56, "mean VUS", 0.04),
        ("meisner-1", 252, ", mean", 2.5),
        ("coolen-maturi-6", 360, " AUC", 0.05),
    ],
)
@pytest.mark.slow
def test_a_whole_table_runs_and_lands_near_the_print(key, count, measure, gap):
    [table] = [table for table in all_tables() if table.key == key]
    cells = table.simulate(Run(trials=2)).cells
    assert len(cells) == count
    chosen = [cell for cell in cells if measure in cell.label.rpartition(":")[2]]
    assert np.median([abs(cell.ours - float(cell.printed)) for cell in chosen]) < gap


@pytest.mark.slow
def test_kangs_chances_follow_once_the_failed_fits_are_left_out():
    [table] = [table for table in all_tables() if table.key == "kang-3-reconstructed"]
    verdicts = {cell.verdict for cell in table.simulate(Run(trials=400)).cells}
    assert verdicts == {Verdict.MONTE_CARLO, Verdict.EDITED}
