"""The progress bar of long runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SECONDS_BEFORE_SHOWING = 2.0


@contextmanager
def progress_bar(
    label: str, total: int, shown: bool, *, done: int = 0, leave: bool = False
) -> Iterator[Callable[[int], object]]:
    """Yield the function that advances a bar on standard error. A short run shows none."""
    if not shown:
        yield lambda steps: None
        return
    from tqdm import tqdm

    with tqdm(
        desc=label, total=total, initial=done, delay=_SECONDS_BEFORE_SHOWING, leave=leave
    ) as bar:
        yield bar.update
