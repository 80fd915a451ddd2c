"""A directory of finished trials, from which an interrupted study goes on."""

import io
import json
import os
import uuid
import zipfile
import zlib
from pathlib import Path

import numpy as np

from gsympoint_py.simulation.cells import Cell, Trials, digest
from optimalcutpoints_py.core.errors import DataWarning, InputError, quoted, warn

FORMAT = 1
# Raise this only when a wrong trial is corrected: saved trials are then run again.
_TRIALS_REVISION = 1
_MANIFEST = "simulation.json"
_DAMAGE = (ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error)


class Checkpoint:
    """One file for each cell, named by a digest of all that its numbers depend on.

    So trials of other settings or another seed are never taken up.

    Attributes
    ----------
    first_seed : that of the first study in this directory, for a later one that names none.
    """

    def __init__(self, directory: object, seed: int) -> None:
        if not isinstance(directory, str | os.PathLike) or directory == "":
            raise InputError(f"checkpoint must be a directory's path, not {quoted(directory)}.")
        self._directory = Path(directory).expanduser()
        manifest = self._directory / _MANIFEST
        try:
            self._directory.mkdir(parents=True, exist_ok=True)
            if not manifest.exists():
                _write(manifest, json.dumps({"format": FORMAT, "seed": seed}).encode())
            self.first_seed = _read_seed(manifest)
        except OSError as error:
            raise InputError(
                f"checkpoint must be a directory that can be written to ({error})."
            ) from error

    def load(self, cell: Cell, seed: int) -> Trials | None:
        """Return the cell's first trials, as many as were saved."""
        path = self._path(cell, seed)
        if not path.exists():
            return None
        try:
            with np.load(io.BytesIO(path.read_bytes()), allow_pickle=False) as saved:
                return Trials(saved["values"], tuple(saved["notes"].tolist()), saved["seconds"])
        except _DAMAGE:
            warn(f"The checkpoint file {path} is damaged, so its cell is run again.", DataWarning)
            return None

    def save(self, cell: Cell, seed: int, trials: Trials) -> None:
        content = io.BytesIO()
        np.savez_compressed(
            content,
            format=FORMAT,
            values=trials.values,
            notes=np.array(trials.notes),
            seconds=trials.seconds,
        )
        _write(self._path(cell, seed), content.getvalue())

    def _path(self, cell: Cell, seed: int) -> Path:
        name = digest(_TRIALS_REVISION, seed, cell.labels, cell.settings)[:32]
        return self._directory / f"{name}.npz"


def _read_seed(manifest: Path) -> int:
    try:
        stored = json.loads(manifest.read_bytes())
        version = int(stored["format"])
        if version <= FORMAT:
            return int(stored["seed"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{manifest} is not the manifest of a checkpoint. Choose another directory."
        ) from error
    raise InputError(
        f"The checkpoint {manifest.parent} is in format {version}, from a later release. "
        "Upgrade optimalcutpoints-py, or choose another directory."
    )


def _write(path: Path, content: bytes) -> None:
    """Write under another name first, so that an interruption never leaves half a file."""
    unfinished = path.with_name(f"{uuid.uuid4().hex}.part")
    try:
        unfinished.write_bytes(content)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
