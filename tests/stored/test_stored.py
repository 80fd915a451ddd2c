"""What a released version stored still opens, whole. Never regenerate these files."""

import io
import lzma
import pickle
import shutil
from pathlib import Path

import pandas as pd
import pytest

from gsympoint_py import simulate
from gsympoint_py.simulation import runner
from optimalcutpoints_py import CutpointsFit
from tests.stored.store import STUDY

pytestmark = pytest.mark.parametrize(
    "folder", sorted(Path(__file__).parent.glob("format-*")), ids=lambda folder: folder.name
)


def test_pickled_results_give_the_tables_they_gave(folder):
    stored = pickle.loads(lzma.decompress((folder / "results.pickle.xz").read_bytes()))
    assert len(stored) >= 21
    for result, table in stored:
        then, now = (pd.read_csv(io.StringIO(t)) for t in (table, result.to_frame().to_csv()))
        pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-9)
        assert result.summary().html


def test_a_checkpoint_is_taken_up(folder, tmp_path, monkeypatch):
    monkeypatch.delattr(runner, "run_trials")
    study = simulate(**STUDY, checkpoint=shutil.copytree(folder / "checkpoint", tmp_path / "copy"))
    assert set(study.to_frame().trials) == {STUDY["trials"]}


def test_a_later_format_asks_for_an_upgrade(folder):
    later = int(folder.name.removeprefix("format-")) + 1000
    with pytest.raises(ValueError, match="upgrade optimalcutpoints-py"):
        CutpointsFit.__new__(CutpointsFit).__setstate__((later, {}))
