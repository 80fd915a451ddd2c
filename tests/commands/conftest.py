"""Running a command as a user types it, in an empty folder."""

import io
import json
import shlex
from dataclasses import dataclass

import pandas as pd
import pytest

import gsympoint_py.cli
import optimalcutpoints_py.cli

PROGRAMS = {"optimalcutpoints": optimalcutpoints_py.cli.main, "gsympoint": gsympoint_py.cli.main}


def _no_constant(name):
    raise AssertionError(f"{name} is not JSON")


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=_no_constant)

    @property
    def table(self):
        assert self.status == 0, self.err
        table = pd.read_csv(io.StringIO(self.out))
        texts = pd.read_csv(io.StringIO(self.out), dtype=object)  # pandas can lose the last digit
        return table.assign(**{c: texts[c].map(float) for c in table.select_dtypes("float")})

    @property
    def mistake(self):
        """The message, after checking that it is the only output and is one line."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self.err
        return self.err


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """ELAS in a line stands for the flags of the elastase data, and FILE for data.csv's."""
    monkeypatch.chdir(tmp_path)
    shorthand = {
        "ELAS": "--dataset elas --marker elas --status status --tag-healthy 0",
        "FILE": "data.csv --marker x --status s --tag-healthy 0",
    }

    def command(line, content=None):
        if content is not None:
            (tmp_path / "data.csv").write_text(content, encoding="utf-8")
        program, *words = shlex.split(line.replace("\\\n", " "))
        words = [part for word in words for part in shorthand.get(word, "").split() or [word]]
        try:
            status = PROGRAMS[program](words)
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return command
