import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from parity_checks.published import __main__ as command
from parity_checks.published import simulation_outcome as outcome
from parity_checks.published.simulation_grid import run_table
from parity_checks.published.simulation_misprints import contradictions
from parity_checks.published.simulation_printed import (
    ESTIMATOR_TABLES,
    ROW,
    TABLE_NAMES,
    printed_numbers,
)
from parity_checks.published.simulation_rule import LIMIT, SECOND_SEED, SEED
from parity_checks.published.simulation_verdicts import WRONG_ROWS, judge
from parity_checks.published.table import Run, Verdict

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")


@cache
def cells_of(table):
    return judge(table, outcome.recorded(table))


def test_the_files_hold_every_setting():
    assert outcome.recorded_tables() == list(TABLE_NAMES)
    settings = {
        table: len(printed_numbers(table)[["n0", "n1", "rho"]].drop_duplicates())
        for table in TABLE_NAMES
    }
    assert settings == {table: 35 if table in ESTIMATOR_TABLES else 6 for table in TABLE_NAMES}


@pytest.mark.parametrize("table", ["4.5", "4.6", "4.8", "4.12", "4.14", "4.19", "6.2", "6.4"])
def test_a_cleanly_printed_table_obeys_the_identities(table):
    assert contradictions(table) == {}


def test_a_slipped_decimal_point_is_found_by_both_identities():
    place = "4.2", 50, 50, 0.1, "GPQ", "Specificity", "bias"  # printed as 0.0011305
    implied = [one.value for one in contradictions("4.2")[place]]
    assert implied == pytest.approx([0.0113, 0.0113], rel=1e-3)


def test_table_4_3_repeats_rows_of_table_4_4():
    [query] = [query for query in WRONG_ROWS if "'4.3'" in query]
    rows = printed_numbers("4.3").query(query).query("digits != '?'")
    both = rows.merge(printed_numbers("4.4"), on=[*ROW[1:], "measure"])
    assert len(both) == 279
    # Three differ in the last digit or its presence.
    assert (both["digits_x"] != both["digits_y"]).sum() == 3


def test_table_4_7_contradicts_itself_in_just_the_settings_named():
    [query] = [query for query in WRONG_ROWS if "'4.7'" in query]
    named = printed_numbers("4.7").query(query)[["n0", "n1", "rho"]].itertuples(index=False)
    broken = {place[1:4] for place in contradictions("4.7") if place[-1] == "width"}
    assert broken | {(100, 100, 10)} == set(map(tuple, named))  # that one is illegible


@pytest.mark.parametrize(
    ("table", "only"),
    [
        ("4.2", {"n0": 100, "n1": 50, "rho": [0.1, 4], "methods": "GPQ"}),
        ("4.2", {"n0": 30, "n1": 30, "rho": 2, "methods": "EL"}),
    ],
)
@pytest.mark.slow
def test_recorded_cells_are_what_the_library_gives(table, only):
    ours = run_table(table, Run(outcome.TRIALS, SEED), **only).set_index(ROW)
    recorded = outcome.recorded(table).set_index(ROW).loc[ours.index]
    pd.testing.assert_frame_equal(ours, recorded, rtol=1e-3, atol=1e-9)


@pytest.mark.parametrize("table", outcome.recorded_tables())
def test_every_outlier_has_a_misprint_or_a_second_run(table):
    cells = cells_of(table)
    assert len(cells) == len(printed_numbers(table))
    second = {cell.place: cell for cell in judge(table, outcome.recorded(table, SECOND_SEED))}
    for cell in outcome.needing_a_second_run(cells):
        if cell.verdict is Verdict.FAILS:  # put down to chance, so it must not come back
            assert abs(second[cell.place].z) <= LIMIT, cell.label


@pytest.mark.parametrize("table", outcome.recorded_tables())
def test_no_favourable_verdict_survives_a_wrong_value(table):
    for cell in cells_of(table)[::7] + [cell for cell in cells_of(table) if cell.pinned]:
        if cell.verdict.is_favourable:
            is_share = cell.place[-1] == "coverage"
            # A coverage may be 0.13 off either way, at worst; some are as low as 0.2.
            shift = math.copysign(0.3, 0.5 - cell.ours) if is_share else 30 * cell.error
            far = cell.ours + shift
            for wrong in (far, math.nan, 0.0 if is_share else 1e9):
                assert not replace(cell, ours=wrong).verdict.is_favourable, cell.label


def test_no_number_of_an_unsound_row_counts_as_agreeing():
    [query] = [query for query in WRONG_ROWS if "'4.3'" in query]
    unsound = set(printed_numbers("4.3").query(query)[ROW].itertuples(index=False, name=None))
    verdicts = {cell.verdict for cell in cells_of("4.3") if cell.place[:-1] in unsound}
    assert verdicts - {Verdict.ILLEGIBLE} == {Verdict.NOT_REPRODUCED}


def test_an_infinite_error_excuses_nothing():
    cell = next(c for c in cells_of("4.5") if c.place[-1] == "bias")
    assert replace(cell, ours=1e9, error=math.inf).verdict is Verdict.FAILS


def test_a_wrong_method_fails_the_table():
    swapped = outcome.recorded("4.2").replace({"method": {"GPQ": "EL", "EL": "GPQ"}})
    widths = [cell for cell in judge("4.2", swapped) if cell.place[-1] == "width"]
    assert {cell.verdict for cell in widths} == {Verdict.FAILS, Verdict.ILLEGIBLE}


def test_the_command_prints_a_whole_table_and_resumes(tmp_path, capsys):
    arguments = ["6.4", "--trials", "3", "--jobs", "1", "--checkpoint", str(tmp_path)]
    command.main(arguments)
    first, saved = capsys.readouterr(), {f: f.stat().st_mtime_ns for f in tmp_path.iterdir()}
    assert "This takes about" in first.err
    lines = [line.split() for line in first.out.splitlines()]
    at = lines.index(["(45,", "45)", "printed", "0.4591", "0.3554", "-3.1056", "-6.0995"])
    assert lines[at + 1][0] == "ours"
    assert sum(line[:1] == ["ours"] for line in lines) == 36
    command.main(arguments)
    assert capsys.readouterr().out == first.out
    assert saved == {f: f.stat().st_mtime_ns for f in tmp_path.iterdir()}


def test_the_manual_gives_the_recorded_outcome():
    page = Path(__file__).parents[2] / "docs" / "evidence" / "thesis-simulations.md"
    cells = {table: cells_of(table) for table in outcome.recorded_tables()}
    for summary in (outcome.by_table(cells), outcome.by_measure(cells)):
        assert summary in page.read_text(encoding="utf-8")
