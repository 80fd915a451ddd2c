"""Timers, and the row that sets our figure beside a peer's."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from parity_checks.r_session import r_has, run_r

Timing = TypeVar("Timing", bound=float | None)


@dataclass(frozen=True)
class Row:
    """Our figure beside a peer's, a baseline's or a limit.

    With ``at_least``, theirs / ours must reach it. With ``at_most``, ours / theirs must not
    pass it. ``theirs`` is None when the peer is not installed.
    """

    task: str
    ours: float
    peer: str
    theirs: float | None
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "s"


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the least processor time of several runs, which other programs disturb least."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def in_turns(
    ours: Callable[[], float], theirs: Callable[[], Timing], rounds: int = 3
) -> tuple[float, Timing]:
    """Alternate two timers and keep the best of each, so that a slow spell falls on both."""
    mine, others = zip(*((ours(), theirs()) for _ in range(rounds)), strict=True)
    return min(mine), others[0] if others[0] is None else min(others)


def r_seconds(package: str, code: str, /, repeats: int = 3, **variables: object) -> float | None:
    """Time R code inside R, as `seconds` does; None if the package is not installed."""
    if not r_has(package):
        return None
    timed = f"""
        suppressMessages(library({package}))
        quietly <- function() suppressMessages(suppressWarnings({{ {code} }}))
        min(replicate({repeats}, sum(system.time(quietly())[1:2])))
    """
    return float(run_r(timed, **variables)[0])


def peak_megabytes(code: str) -> float:
    """Run Python code in a new process, and return that process's peak resident memory."""
    # Linux's getrusage would include the parent's peak, which a child inherits.
    report = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    if sys.platform != "linux":
        report = "import resource; print(resource.getrusage(0).ru_maxrss / 1024)"
    command = [sys.executable, "-c", f"{code}\n{report}"]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return float(output.split()[-1]) / 1024
