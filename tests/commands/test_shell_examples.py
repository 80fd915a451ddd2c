"""The examples in the docs and in --help run, and print what is shown."""

import doctest
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COMMAND = r"(?:.*\\\n)*.*\n"
STEP = re.compile(rf"^\$ ({COMMAND})((?:(?!\$ ).*\n)*)", re.MULTILINE)


@pytest.mark.parametrize("page", ["command-line.md", "command-reference.md", "reading-files.md"])
def test_examples_in_the_docs(run, tmp_path, page):
    shutil.copytree(ROOT / "datasets", tmp_path / "datasets")
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    steps = STEP.findall("".join(re.findall(r"^```console\n(.*?)^```", text, re.M | re.S)))
    assert steps
    for command, shown in steps:
        if command.startswith("cat "):  # shows the file that the next command reads
            (tmp_path / command.split()[1]).write_text(shown, encoding="utf-8")
            continue
        done = run(command)
        assert done.status == (2 if ": error: " in shown else 0), done.err
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        printed = done.err + done.out
        assert doctest.OutputChecker().check_output(shown, printed, flags), printed


@pytest.mark.parametrize("flag", ["--help", "--help-all"])
@pytest.mark.parametrize("program", ["optimalcutpoints", "gsympoint"])
def test_examples_in_the_help(run, program, flag):
    examples = re.findall(rf"^  ({program} {COMMAND})", run(f"{program} {flag}").out, re.MULTILINE)
    assert {run(example).status for example in examples} == {0}
