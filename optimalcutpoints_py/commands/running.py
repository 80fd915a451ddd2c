"""One run of a command, from its arguments to its exit status."""

import argparse
import os
import shlex
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from optimalcutpoints_py.commands.data import Data, check_source, load
from optimalcutpoints_py.commands.destinations import (
    TABLE_FORMATS,
    destinations,
    write_files,
    write_standard_output,
)
from optimalcutpoints_py.commands.figures import figure_bytes
from optimalcutpoints_py.commands.formats import as_csv, as_json, as_text
from optimalcutpoints_py.commands.interrupts import INTERRUPTED, cleaning_up, silent_workers
from optimalcutpoints_py.commands.outcome import Outcome
from optimalcutpoints_py.commands.parser import Parser
from optimalcutpoints_py.commands.report import as_html
from optimalcutpoints_py.core.errors import (
    CutpointWarning,
    DataWarning,
    InputError,
)
from optimalcutpoints_py.cutpoints.idle_options import IdleOptionWarning

# Checks the options and the format before a large file is read, and returns the analysis.
Prepare: TypeAlias = Callable[[argparse.Namespace, str], Callable[[Data], Outcome]]
_MISTAKE, _FAILURE, _PIPE_CLOSED = 2, 1, 141


def run(parser: Parser, prepare: Prepare, argv: Sequence[str] | None) -> int:
    """Run a command. Warnings, or else one line of error, go to standard error."""
    argv = list(sys.argv[1:] if argv is None else argv)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CutpointWarning)

        def warned(category: type[Warning] = CutpointWarning) -> list[str]:
            found = (str(w.message) for w in caught if issubclass(w.category, category))
            return list(dict.fromkeys(map(parser.in_flags, found)))

        try:
            _carry_out(parser, prepare, argv, warned)
            for message in warned():
                print(f"{parser.prog}: warning: {message}", file=sys.stderr)
        except InputError as error:
            # A wrongly guessed encoding or a stray spelling is often the cause behind the error.
            clues = [
                text for text in warned(DataWarning) if "--encoding" in text or "spelling" in text
            ]
            return _fail(parser, " ".join([parser.in_flags(str(error)), *clues]), _MISTAKE)
        except MemoryError:
            return _fail(parser, "There is not enough memory for these data.", _FAILURE)
        except KeyboardInterrupt:
            return _fail(parser, "Interrupted.", INTERRUPTED)
        except BrokenPipeError:  # as after `| head`; Python would complain again on exit
            for stream in (sys.stdout, sys.stderr):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            return _PIPE_CLOSED
        except OSError as error:
            return _fail(parser, f"{error.strerror or error}.", _FAILURE)
    return 0


def _fail(parser: Parser, message: str, status: int) -> int:
    print(f"{parser.prog}: error: {message}", file=sys.stderr)
    return status


def _carry_out(
    parser: Parser, prepare: Prepare, argv: list[str], warned: Callable[[], list[str]]
) -> None:
    arguments = parser.parse(argv)
    check_source(arguments)
    where = destinations(arguments, tables=parser.writes_tables)
    analyse = prepare(arguments, where.format)
    data = load(arguments)
    # What --trace prints must not end up in a CSV file.
    with silent_workers(), redirect_stdout(sys.stderr), warnings.catch_warnings():
        # `prepare` has named these, and it knows of all the calls that share the options.
        warnings.simplefilter("ignore", IdleOptionWarning)
        outcome = analyse(data)
    outcome = replace(outcome, warnings=warned())
    files: dict[Path, bytes] = {}
    if where.plot:
        files[where.plot] = figure_bytes(outcome.draw, where.plot.suffix.lower()[1:])
    if outcome.export and where.format in TABLE_FORMATS:
        content = outcome.export(f".{where.format}")
    else:
        text = {
            "text": lambda: as_text(outcome),
            "csv": lambda: as_csv(outcome),
            "json": lambda: as_json(outcome, parser.prog),
            "html": lambda: as_html(outcome, _command(parser, argv, arguments, outcome)),
        }[where.format]()
        content = text.encode("utf-8", "backslashreplace")
    if where.output:
        files[where.output] = content
    with cleaning_up():
        write_files(files)
    if not where.output:
        write_standard_output(content.decode(), for_reading=where.format == "text")


def _command(
    parser: Parser, argv: list[str], arguments: argparse.Namespace, outcome: Outcome
) -> str:
    """Write the command for a report: without folders, and with the seed that was drawn."""
    paths = [path for path in (arguments.file, arguments.output, arguments.plot) if path]
    words = [_without_folder(word, paths) for word in argv]
    if outcome.seed and outcome.seed.generator == "NumPy" and arguments.rng is None:
        words.insert([*words, "--"].index("--"), f"--rng={outcome.seed.value}")
    return shlex.join([parser.prog, *words])


def _without_folder(word: str, paths: list[str]) -> str:
    for path in paths:
        if word in (path, f"-o{path}") or word.endswith(f"={path}"):
            return word.removesuffix(path) + os.path.basename(path)
    return word
