"""Ctrl-C ends a command with one line, whenever it comes.

Catching KeyboardInterrupt is not enough. The package's imports run before any `main` does, and
an interrupt inside a compiled module's import or a finaliser comes out as another error or is
lost. So the process ends in the signal's handler. Only the standard library may be imported here.
"""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress

INTERRUPTED = 130
_COMMANDS = {"optimalcutpoints_py": "optimalcutpoints", "gsympoint_py": "gsympoint"}


def _running_command() -> str | None:
    """Name the command that this process is. A program that imports the library is none."""
    started_as = os.path.basename(sys.argv[0]) if sys.argv else ""
    if started_as == "-m":  # until Python has imported the package of the module that it will run
        return _COMMANDS.get(sys.orig_argv[-len(sys.argv)].removeprefix("-m"))
    name = started_as.removesuffix(".exe")
    return name if name in _COMMANDS.values() else None


def _stop(number: int, frame: object) -> None:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        with suppress(KeyError, AttributeError):  # not imported, or not yet whole: no workers
            for worker in sys.modules["multiprocessing"].active_children():
                worker.terminate()
        os.write(sys.stderr.fileno(), f"{_COMMAND}: error: Interrupted.\n".encode())
    finally:
        os._exit(INTERRUPTED)


def _is_guarded() -> bool:
    return signal.getsignal(signal.SIGINT) is _stop


@contextmanager
def cleaning_up() -> Iterator[None]:
    """Let Ctrl-C raise KeyboardInterrupt here, so that half-written files are removed."""
    if not _is_guarded():
        yield
        return
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        yield
    finally:
        signal.signal(signal.SIGINT, _stop)


@contextmanager
def silent_workers() -> Iterator[None]:
    """Keep the terminal from processes started here, each of which would print its own Ctrl-C.

    Their errors are not lost: joblib raises them in this process.
    """
    with ExitStack() as stack:
        if _is_guarded() and sys.stdout and sys.stderr:
            nowhere = stack.enter_context(open(os.devnull, "wb"))
            own = {stream: os.dup(stream.fileno()) for stream in (sys.stdout, sys.stderr)}
            stack.callback(os.close, own[sys.stdout])
            errors = stack.enter_context(
                open(own[sys.stderr], "w", 1, sys.stderr.encoding, "backslashreplace")
            )
            stack.enter_context(redirect_stderr(errors))
            for stream, copy in own.items():
                stack.callback(os.dup2, copy, stream.fileno())
                os.dup2(nowhere.fileno(), stream.fileno())
        yield


_COMMAND = _running_command()
# A shell starts a background job with the signal ignored, and that must stay so.
if _COMMAND and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _stop)
