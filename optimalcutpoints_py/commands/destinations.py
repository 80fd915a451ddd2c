"""Where the output goes: checked before the analysis, and written whole or not at all."""

import argparse
import errno
import os
import secrets
import select
import stat
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from optimalcutpoints_py.commands.figures import FIGURE_FORMATS
from optimalcutpoints_py.core.errors import DataWarning, InputError, warn

FORMATS = ("text", "csv", "json", "html")
TABLE_FORMATS = ("docx", "xlsx", "tex", "md")  # which hold a paper's table
_BY_EXTENSION = {".htm": "html"} | {f".{name}": name for name in FORMATS[1:] + TABLE_FORMATS}
_OF_FIGURES = ("which", "xlab", "ylab", "main")
_OF_OTHER_PROGRAMS = (
    "xlsx",
    "xls",
    "ods",
    "docx",
    "doc",
    "tsv",
    "rds",
    "rda",
    "rdata",
    "sav",
    "dta",
)
_NOT_WRITTEN = {f".{name}" for name in (*_OF_OTHER_PROGRAMS, *FIGURE_FORMATS)}


@dataclass(frozen=True)
class Destinations:
    """The format and the files; without ``output`` the result goes to standard output."""

    format: str
    output: Path | None
    plot: Path | None


def destinations(arguments: argparse.Namespace, *, tables: bool) -> Destinations:
    """Refuse at once what could not be written, or must not be."""
    name = None if arguments.output in ("-", "/dev/stdout") else arguments.output
    output = _checked("--output", name, arguments.file)
    plot = _checked("--plot", arguments.plot, arguments.file)
    extension = output.suffix.lower() if output else ""
    written = FORMATS + TABLE_FORMATS * tables
    by_extension = {end: name for end, name in _BY_EXTENSION.items() if name in written}
    if arguments.format is None and extension in _NOT_WRITTEN - by_extension.keys():
        raise InputError(
            f"--output cannot write {extension} files: use .txt, .{', .'.join(written[1:])}, or "
            "--plot for a figure."
        )
    if plot and plot.suffix.lower()[1:] not in FIGURE_FORMATS:
        raise InputError(f"The name after --plot must end in .{', .'.join(FIGURE_FORMATS)}.")
    if output and plot and os.path.realpath(output) == os.path.realpath(plot):
        raise InputError("--output and --plot name the same file.")
    chosen = arguments.format or by_extension.get(extension, "text")
    if chosen in ("docx", "xlsx") and output is None:
        raise InputError(f"--format {chosen} needs a file; give --output.")
    if not plot and chosen != "html":
        for name in _OF_FIGURES:
            if getattr(arguments, name, None) is not None:
                warn(f"--{name} has no effect without --plot.", DataWarning)
    return Destinations(chosen, output, plot)


def _checked(flag: str, name: str | None, source: str | None) -> Path | None:
    if name is None:
        return None
    path = Path(os.path.expanduser(name))
    if os.path.isdir(path) or name.endswith(("/", os.sep)):
        raise InputError(f"{flag} {name!r} is a folder; add a file name.")
    if not os.path.isdir(path.parent):
        raise InputError(f"{flag}: there is no folder {str(path.parent)!r}.")
    if source is not None and _is_source(path, source):
        raise InputError(f"{flag} {name!r} is the input file; choose another name.")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"{flag} {name!r} is write-protected; choose another name or folder.")
    return path


def _is_source(path: Path, source: str) -> bool:
    """Compare the files and not their names, which links and letter case can disguise."""
    try:
        found = os.stat(sys.stdin.fileno() if source == "-" else os.path.expanduser(source))
        return stat.S_ISREG(found.st_mode) and os.path.samestat(found, path.stat())
    except (OSError, ValueError):
        return False


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, and move them in once all are complete."""
    drafts: dict[Path, tuple[Path, Path]] = {}
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                path.write_bytes(content)
                continue
            target = Path(os.path.realpath(path))
            draft = target.with_name(f".{secrets.token_hex(8)}.part")
            drafts[path] = draft, target
            _write_draft(draft, target, content)
        for path in drafts:
            os.replace(*drafts[path])
    except OSError as error:
        raise InputError(f"Cannot write {str(path)!r}: {error.strerror}.") from error
    finally:
        for draft, _ in drafts.values():
            draft.unlink(missing_ok=True)


def _write_draft(draft: Path, target: Path, content: bytes) -> None:
    with draft.open("xb") as stream:
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def write_standard_output(text: str, *, for_reading: bool) -> None:
    """Write all of it or fail. Text follows the terminal's encoding; other formats are UTF-8."""
    if sys.stdout is None:
        raise OSError(errno.EBADF, "Standard output is closed; use --output")
    if not hasattr(sys.stdout, "buffer"):  # a notebook's, or a StringIO
        sys.stdout.write(text)
        return
    encoding = sys.stdout.encoding if for_reading else "utf-8"
    sys.stdout.flush()
    # Past the buffer, in which a failed write would stay and fail again on exit.
    stream = getattr(sys.stdout.buffer, "raw", sys.stdout.buffer)
    rest = memoryview(text.encode(encoding, "backslashreplace"))
    while rest:
        n_written = stream.write(rest)
        if n_written is None:  # a pipe that does not block is full
            select.select([], [stream], [])
        elif n_written == 0:
            raise OSError(errno.EIO, "Standard output takes no more")
        else:
            rest = rest[n_written:]
    stream.flush()
