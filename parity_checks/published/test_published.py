import math
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from parity_checks.published import __main__ as command
from parity_checks.published.layout import tally
from parity_checks.published.perturbation import survivors
from parity_checks.published.table import Cell, Sheet, SimulatedTable, Table, Verdict, all_tables

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")

EXACT = {table.key: table for table in all_tables() if isinstance(table, Table)}


@cache
def cells_of(key):
    return list(EXACT[key].cells())


@pytest.mark.parametrize("key", EXACT)
def test_no_cell_fails_and_every_cell_can(key):
    cells = cells_of(key)
    assert any(cell.verdict.is_favourable for cell in cells)
    assert [cell for cell in cells if cell.verdict is Verdict.FAILS] == []
    assert survivors(cells) == []


def why(printed, ours, **departure):
    return Cell("", printed, ours, reason="why", **departure)


@pytest.mark.parametrize(
    ("cell", "verdict"),
    [
        (Cell("", "0.82", 0.8249), "AGREES"),
        (Cell("", "0.820", 0.8249), "FAILS"),
        (Cell("", "0.82", math.nan), "FAILS"),
        (Cell("", "?", 0.82), "ILLEGIBLE"),
        (Cell("", "0.82", 0.85, monte_carlo=0.03), "MONTE_CARLO"),
        (Cell("", "0.82", 0.86, monte_carlo=0.03), "FAILS"),
        (Cell("", "0.82", 0.86, monte_carlo=math.inf), "FAILS"),
        (Cell("", "0.82", 0.82, supporting=True), "SUPPORTS"),
        (why("0.82", 0.90), "FAILS"),
        (why("0.82", 0.82, edited=True), "EDITED"),
        (why("0.82", 0.83, edited=True), "FAILS"),
        (why("0.82", 0.82, widened=0.01), "AGREES"),
        (why("0.82", 0.83, widened=0.01), "WIDENED"),
        (why("1.78", 1.87, pinned="1.87"), "PINNED"),
        (why("1.78", 1.90, pinned="1.87"), "FAILS"),
        (why("1.78", 1.78, pinned="1.87"), "FAILS"),
        (why("1.78", 1.90, not_reproduced=True), "NOT_REPRODUCED"),
        (why("1.78", 1.87, not_reproduced=True, pinned="1.87"), "NOT_REPRODUCED"),
        (why("1.78", 1.90, not_reproduced=True, pinned="1.87"), "FAILS"),
        (why("1.78", math.nan, not_reproduced=True), "FAILS"),
        (why("1.78", 1.78, not_reproduced=True), "FAILS"),
        (why("1.78", 1.80, not_reproduced=True, monte_carlo=0.1), "MONTE_CARLO"),
    ],
)
def test_verdicts(cell, verdict):
    assert cell.verdict is Verdict[verdict]


def test_a_departure_needs_a_reason():
    with pytest.raises(ValueError, match="without a reason"):
        Cell("", "1.78", 1.87, pinned="1.87")


def test_perturbation_finds_a_tolerance_that_is_too_wide():
    cell = why("0.820", 0.821, widened=0.002)
    assert survivors([cell]) == []
    assert len(survivors([replace(cell, widened=0.05)])) == 2


@pytest.mark.parametrize(
    ("cell", "status", "count"),
    [
        (Cell("half", "0.50", 0.5), 0, "agrees: 1"),
        (why("0.50", 0.6, not_reproduced=True), 0, "not reproduced: 1"),
        (Cell("half", "0.50", 0.6), 1, "FAILS: 1"),
    ],
)
def test_the_command_counts_each_verdict(monkeypatch, capsys, cell, status, count):
    monkeypatch.setattr(command, "all_tables", lambda: [Table("thesis-9.9", "", lambda: [cell])])
    assert command.main(["9.9"]) == status
    assert capsys.readouterr().out.endswith(f"  {count}\n")


def test_a_simulation_runs_only_when_named_and_as_asked(monkeypatch, capsys, tmp_path):
    runs = []

    def simulate(run):
        runs.append(run)
        return Sheet([Cell("far", "0.50", 0.9, monte_carlo=0.1)], "the layout")

    tables = [SimulatedTable("paper-1", "", simulate, trials=1000, seconds_per_trial=3)]
    monkeypatch.setattr(command, "all_tables", lambda: tables)
    assert (command.main([]), runs) == (0, [])
    options = f"--trials 400 --seed 7 --jobs 2 --checkpoint {tmp_path}".split()
    assert command.main(["paper-1", "paper-*", *options]) == 1
    [run] = runs
    assert (run.trials, run.rng, run.n_jobs, run.checkpoint) == (400, 7, 2, str(tmp_path))
    shown = capsys.readouterr()
    assert "about 10 minutes" in shown.err
    assert "the layout" in shown.out and "far" in shown.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("9.9", "no table 9.9"),
        ("1.1 --trials 10", "none is named"),
        ("kang-1 --trials 1", "at least 2"),
        ("kang-1 --jobs 0", "number of processes"),
    ],
)
def test_mistakes_are_named(capsys, arguments, message):
    with pytest.raises(SystemExit):
        command.main(arguments.split())
    assert message in capsys.readouterr().err


def test_the_manual_lists_every_table_with_its_verdicts():
    page = (Path(__file__).parents[2] / "docs" / "published-tables.md").read_text(encoding="utf-8")
    tables, listed = all_tables(), []
    for keys, verdicts in re.findall(r"^\| [^|]+ \| (`[^|]+`) \| ([^|]+) \|", page, re.MULTILINE):
        named = [t for key in keys.split(", ") for t in command._named(key.strip("`'"), tables)]
        listed += [table.key for table in named]
        if all(table.key in EXACT for table in named):
            assert verdicts == tally(cell for table in named for cell in cells_of(table.key)), keys
    assert sorted(listed) == sorted(table.key for table in tables)
