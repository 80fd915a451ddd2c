import pytest

from parity_checks.published import __main__ as command
from parity_checks.published.table import Cell, Table, all_tables

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")


@pytest.mark.parametrize(
    "table", [table for table in all_tables() if not table.on_request], ids=lambda table: table.key
)
def test_every_cell_agrees_or_is_explained(table):
    cells = list(table.cells())
    assert any(cell.verdict == "agrees" for cell in cells)
    assert [cell for cell in cells if cell.verdict == "DIFFERS"] == []
    assert [cell for cell in cells if cell.explanation and cell.verdict == "agrees"] == []


@pytest.mark.parametrize(
    ("cell", "verdict"),
    [
        (Cell("", "0.82", 0.8249), "agrees"),
        (Cell("", "0.820", 0.8249), "DIFFERS"),
        (Cell("", "0.82", float("nan")), "DIFFERS"),
        (Cell("", "0.82", 0.85, tolerance=0.04), "agrees"),
        (Cell("", "1.78", 1.87, explanation="misprint", instead="1.87"), "explained"),
        (Cell("", "1.78", 1.90, explanation="misprint", instead="1.87"), "DIFFERS"),
    ],
)
def test_verdicts(cell, verdict):
    assert cell.verdict == verdict


@pytest.mark.parametrize(("ours", "status"), [(0.5, 0), (0.6, 1)])
def test_exit_status_tells_of_an_unexplained_difference(monkeypatch, capsys, ours, status):
    table = Table("thesis-9.9", "made up", lambda: [Cell("half", "0.50", ours)])
    monkeypatch.setattr(command, "all_tables", lambda: [table])
    assert command.main(["9.9"]) == status
    assert f"{status} differ unexplained" in capsys.readouterr().out
