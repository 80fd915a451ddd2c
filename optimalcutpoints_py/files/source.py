"""A file's bytes, within the size limit, and the kind of file that they are."""

import bz2
import gzip
import importlib
import io
import lzma
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Protocol, TypeAlias

from optimalcutpoints_py.core.arguments import suggestion
from optimalcutpoints_py.core.errors import CutpointWarning, DataWarning, InputError, quoted, warn

Source: TypeAlias = str | os.PathLike[str] | BinaryIO
MAX_BYTES = 500_000_000

_BLOCK = 1 << 22
_SAVE_AGAIN = "It may be damaged or cut short; save it again, or as CSV."
_ABOUT_CODE = (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ResourceWarning)
_COMPRESSED = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY&SY": bz2.open, rb"\xfd7zXZ\x00": lzma.open}
_SIGNATURES = {
    "zip": rb"PK\x03\x04",
    "xls": rb"\xd0\xcf\x11\xe0",
    "rda": rb"RD[AXB][23]\r?\n",
    "rds": rb"[XB]\n\x00{0,3}[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n",
    "sav": rb"\$FL[23]",
    "por": rb"(?s).{440,480}SPSSPORT|.{40}ASCII SPSS PORT FILE",
    "parquet": rb"PAR1\x15",
    "feather": rb"ARROW1\x00",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xpt": rb"HEADER RECORD\*{7}LIB",
}
_ZIP_MEMBERS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_NOT_TABLES = {
    "a PDF document": rb"%PDF-",
    "an HTML or XML document": rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)",
    "JSON": rb'\s*(\[\s*)?\{\s*"',
    "an image": rb"\x89PNG|\xff\xd8\xff",
    "an SQLite database": rb"SQLite format 3\x00",
    "a Python pickle": rb"\x80[\x04\x05]\x95",
    "a NumPy array": rb"\x93NUMPY",
    "a MATLAB or HDF5 file": rb"MATLAB \d\.\d MAT|\x89HDF",
    "a 7z or RAR archive": rb"7z\xbc\xaf|Rar!\x1a",
    "compressed with Zstandard, which is not read": rb"\x28\xb5\x2f\xfd",
    "protected by a password": rb"(?s)\x1c\x00{7}ENCRYPTED|\xd0\xcf\x11\xe0.*?E\x00n\x00c\x00r\x00y"
    rb"\x00p\x00t\x00e\x00d\x00P\x00a",
    "a SAS transport file of PROC CPORT, which only SAS reads": rb"\*\*COMPRESSED\*\*",
}


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def read_bytes(source: Source) -> bytes:
    """Read a path or an open file, and undo gzip, bzip2 or xz compression."""
    if isinstance(source, str | os.PathLike):
        content = _read_path(Path(os.path.expanduser(source)))
    elif hasattr(source, "read"):
        content = _within_limit(source)
    else:
        raise InputError(f"file must be a path or an open file, not {quoted(source)}.")
    for signature, opener in _COMPRESSED.items():
        if re.match(signature, content):
            try:
                content = _within_limit(opener(io.BytesIO(content)))  # type: ignore[operator]
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise _damaged("a compressed file", error) from error
    if not content or content.isspace():
        raise InputError("The file is empty. Save or export it again.")
    return content


def _read_path(path: Path) -> bytes:
    try:
        check_size(size := path.stat().st_size)
        with path.open("rb") as stream:
            return _within_limit(stream, max(size, _BLOCK))
    except FileNotFoundError as error:
        raise InputError(f"There is no file {str(path)!r}.{_nearest_file(path)}") from error
    except OSError as error:
        raise InputError(f"Cannot read {str(path)!r}: {error.strerror}.") from error


def _nearest_file(path: Path) -> str:
    try:
        return suggestion(path.name, os.listdir(path.parent))
    except OSError:
        return ""


def _within_limit(stream: _Readable, block_size: int = _BLOCK) -> bytes:
    blocks, size = [], 0
    while block := stream.read(block_size):
        blocks.append(block.encode() if isinstance(block, str) else block)
        check_size(size := size + len(blocks[-1]))
    return b"".join(blocks)


def check_size(size: int) -> None:
    """Refuse more bytes than the limit."""
    if size > MAX_BYTES:
        raise InputError(
            f"The file holds more than {MAX_BYTES / 1e6:g} MB of data, which is the limit. "
            "Export only the columns that you need."
        )


def file_kind(content: bytes) -> str:
    """Tell the format from the content, since exports often carry the wrong extension."""
    for what, signature in _NOT_TABLES.items():
        if re.match(signature, content):
            raise InputError(f"The file is {what}. Save the table as CSV or as an .xlsx workbook.")
    kind = next((k for k, signature in _SIGNATURES.items() if re.match(signature, content)), "text")
    if kind != "zip":
        return kind
    with reading("a workbook"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        names = set(archive.namelist())
    for member, kind in _ZIP_MEMBERS.items():
        if member in names:
            return kind
    raise InputError("The file is a zip archive but no workbook. Unpack it and give the table.")


def optional_library(name: str, what: str) -> Any:
    """Import a library of the ``files`` extra, or say how to get it."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package = name.partition(".")[0]
        raise InputError(
            f"Reading {what} needs the {package} package, which is part of the extra 'files': "
            f"run 'pip install {package}', or save the table as CSV."
        ) from error


@contextmanager
def reading(what: str, advice: str = _SAVE_AGAIN) -> Iterator[None]:
    """Report a library's failure on a file as the file's fault, and pass its warnings on."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # they raise every kind, and a panic in Rust is no Exception
        if "password" in str(error).lower():
            advice = "Save it without the password."
        raise _damaged(what, error, advice) from error
    for one in {str(one.message): one for one in caught}.values():
        if issubclass(one.category, CutpointWarning):
            warn(str(one.message), one.category)
        elif issubclass(one.category, _ABOUT_CODE):
            warnings.warn_explicit(one.message, one.category, one.filename, one.lineno)
        else:
            warn(f"While reading {what}: {' '.join(str(one.message).split())}", DataWarning)


def _damaged(what: str, error: BaseException, advice: str = _SAVE_AGAIN) -> InputError:
    cause = " ".join(str(error).split())[:120] or type(error).__name__
    return InputError(f"The file starts like {what} but cannot be read ({cause}). {advice}")
