"""Sentences that several kinds of summary share."""

from collections.abc import Iterable


def group_sizes(n_healthy: float, n_diseased: float) -> str:
    """Write ``45 healthy and 96 diseased``."""
    return f"{n_healthy:,} healthy and {n_diseased:,} diseased"


def class_sizes(names: Iterable[str], sizes: Iterable[int], sign: str = "<") -> str:
    """Write ``Classes: none (n = 30) < early (n = 12) < late (n = 9)``."""
    sized = (f"{name} (n = {size:,})" for name, size in zip(names, sizes, strict=True))
    return f"Classes: {f' {sign} '.join(sized)}"


def unlisted_ties(n_tied: int, n_shown: int, what: str) -> list[str]:
    """Return the note that a summary leaves out some tied optima, if it does."""
    return [f"{n_tied:,} {what} tie; to_frame() lists them all."] if n_tied > n_shown else []
