"""R's output, stored so that the parity checks also run without R.

A recording is compressed JSON with two keys: ``versions``, the R and packages that produced it,
and ``output``. Each area of ``parity_checks`` has a ``record`` module whose ``record()`` writes
its recordings, and ``python -m parity_checks.record`` calls those.
"""

import functools
import json
import lzma
from pathlib import Path
from typing import Any

from parity_checks.r_session import versions

_FOLDER = Path(__file__).parent / "recorded"


def save_recording(name: str, output: Any, *packages: str) -> None:
    """Store what R returned, stamped with the versions of R and of ``packages``."""
    text = json.dumps({"versions": versions(*packages), "output": output}, separators=(",", ":"))
    packed = lzma.compress(text.encode(), preset=9 | lzma.PRESET_EXTREME)
    (_FOLDER / f"{name}.json.xz").write_bytes(packed)


@functools.cache
def _read(name: str) -> Any:
    return json.loads(lzma.decompress((_FOLDER / f"{name}.json.xz").read_bytes()))


def load_recording(name: str) -> Any:
    """Return the stored output of R."""
    return _read(name)["output"]


def recorded_versions(name: str) -> dict[str, str]:
    """Return the versions that produced a recording."""
    return dict(_read(name)["versions"])
