"""The progress bar of long runs."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SECONDS_BEFORE_SHOWING = 2.0
_IN_LOGS_TOO = ContextVar("bars_in_logs_too", default=False)


@contextmanager
def bars_in_logs(wanted: bool = True) -> Iterator[None]:
    """Show bars even where standard error is redirected, as a command's ``--progress`` asks."""
    token = _IN_LOGS_TOO.set(wanted)
    try:
        yield
    finally:
        _IN_LOGS_TOO.reset(token)


def _is_watched() -> bool:
    """Tell a terminal or a notebook, which can redraw a line, from a file or a pipe."""
    stream = sys.stderr
    if stream is None or getattr(stream, "closed", False):
        return False
    library = type(stream).__module__.partition(".")[0].lstrip("_")
    is_notebook = library in ("ipykernel", "marimo", "pyodide_kernel", "idlelib")
    return _IN_LOGS_TOO.get() or is_notebook or (hasattr(stream, "isatty") and stream.isatty())


@contextmanager
def progress_bar(
    label: str, total: int, shown: bool, *, done: int = 0, leave: bool = False
) -> Iterator[Callable[[int], object]]:
    """Yield the function that advances a bar on standard error. A short run or a log has none."""
    if not (shown and _is_watched()):
        yield lambda steps: None
        return
    from tqdm import tqdm

    with tqdm(
        desc=label, total=total, initial=done, delay=_SECONDS_BEFORE_SHOWING, leave=leave
    ) as bar:
        yield bar.update
