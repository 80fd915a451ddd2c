"""A command as a process: repeated flags, an output that takes little, and Ctrl-C."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
ELAS = ["--dataset", "elas", "--marker", "elas", "--status", "status", "--tag-healthy", "0"]
POSIX = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("--marker gender --marker elas", "--marker was given 3 times; only the last counts: 'el"),
        ("--conf.level=.9 --confidence-level .8", "--confidence-level was given twice.*: 0.8"),
        ("-oa.txt --output b.txt", "--output was given twice; only the last counts: 'b.txt'"),
        ("--maxSp --no-maxSp", "twice; only the last counts: --no-maxSp"),
    ],
)
def test_a_repeated_flag_is_pointed_out(run, flags, warning):
    done = run(f"optimalcutpoints ELAS {flags}")
    assert done.status == 0 and all(part in done.err for part in warning.split(".*"))


def test_flags_that_add_up_may_be_repeated(run):
    done = run("optimalcutpoints ELAS --methods Youden --method ROC01 --trace --trace --format csv")
    assert "only the last" not in done.err and set(done.table["method"]) == {"Youden", "ROC01"}


class Narrow(io.RawIOBase):
    """An unbuffered output that takes seven bytes at a time, until it has no room."""

    def __init__(self, room):
        self.room, self.taken = room, b""

    def writable(self):
        return True

    def write(self, content):
        part = bytes(content[: min(7, self.room - len(self.taken))])
        self.taken += part
        return len(part)


@pytest.mark.parametrize("flags", ["ELAS", "--help"])
@pytest.mark.parametrize(("room", "status"), [(10**6, 0), (100, 1)])
def test_short_writes_are_continued_or_fail(run, monkeypatch, flags, room, status):
    whole, narrow = run(f"optimalcutpoints {flags}").out.encode(), Narrow(room)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(narrow, "utf-8", write_through=True))
    assert run(f"optimalcutpoints {flags}").status == status
    assert narrow.taken == whole[:room]


def test_a_closed_output_fails(run, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    done = run("optimalcutpoints ELAS")
    assert done.status == 1 and "output is closed" in done.err


def started(words, folder, hook, **options):
    """Start Python with ``hook`` run before anything else, in a process group of its own."""
    (folder / "sitecustomize.py").write_text(f"import os, signal, sys\n{hook}")
    path = os.pathsep.join([str(folder), str(ROOT)])
    return subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": path, "PYTHONUNBUFFERED": "1"},
        check=False,
        text=True,
        timeout=120,
        start_new_session=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
    )


def ctrl_c_on(event, condition):
    return f"""
signal.signal(signal.SIGINT, signal.default_int_handler)  # even if the tests run ignoring it
def press(event, arguments):
    if event == {event!r} and {condition}:
        os.killpg(0, signal.SIGINT)
sys.addaudithook(press)
"""


@POSIX
def test_a_file_that_cannot_grow_fails_the_command(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    with (tmp_path / "out").open("w") as out:
        done = started(["-B", "-m", "optimalcutpoints_py", *ELAS], tmp_path, limit, stdout=out)
    assert (done.returncode, done.stderr) == (1, "optimalcutpoints: error: File too large.\n")


@POSIX
@pytest.mark.parametrize("as_script", [False, True])
@pytest.mark.parametrize("program", ["optimalcutpoints", "gsympoint"])
def test_ctrl_c_during_the_imports(tmp_path, program, as_script):
    (tmp_path / program).write_text(f"from {program}_py.cli import main\nmain()")
    words = [program] if as_script else ["-m", f"{program}_py"]
    done = started([*words, *ELAS], tmp_path, ctrl_c_on("import", "arguments[0] == 'numpy'"))
    assert (done.returncode, done.stderr) == (130, f"{program}: error: Interrupted.\n")


@POSIX
@pytest.mark.parametrize(
    ("event", "condition"),
    [
        ("import", "arguments[0] == 'numpy' and 'popen_loky' in str(sys.orig_argv)"),
        ("os.rename", "str(arguments[0]).endswith('.part')"),
    ],
    ids=["while workers start", "while the file is written"],
)
@pytest.mark.slow
def test_ctrl_c_later_leaves_nothing_behind(tmp_path, event, condition):
    flags = ["--bootstrap", "100000", "--n-jobs", "2"] * (event == "import")
    words = ["-B", "-m", "optimalcutpoints_py", *ELAS, "-o", "a.txt", *flags]
    done = started(words, tmp_path, ctrl_c_on(event, condition))
    assert (done.returncode, done.stdout) == (130, "")
    assert done.stderr == "optimalcutpoints: error: Interrupted.\n"
    assert os.listdir(tmp_path) == ["sitecustomize.py"]


@POSIX
def test_a_program_that_imports_the_library_keeps_its_ctrl_c(tmp_path):
    (tmp_path / "gsympoint.py").write_text("import gsympoint_py")
    done = started(["gsympoint.py"], tmp_path, ctrl_c_on("import", "arguments[0] == 'numpy'"))
    assert "KeyboardInterrupt" in done.stderr
