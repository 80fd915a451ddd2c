"""R's serialization format, as the manual "R Internals" describes it. No R code is run.

The objects of a file follow each other without an index, so one that cannot be parsed hides all
the others. rdata, pyreadr and rds2py each stop at a saved glm; this walks every type, and keeps
only vectors and lists.
"""

import codecs
import io
import struct
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from optimalcutpoints_py.core.types import AnyArray

NA_INTEGER = -(2**31)

_SYMBOL, _ENVIRONMENT, _TEXT, _CODE, _POINTER, _WEAK_REFERENCE, _S4 = 1, 4, 9, 21, 22, 23, 25
_COMPACT, _NULL, _REFERENCE = 238, 254, 255
_PAIRS = (2, 3, 5, 6, 17)  # a pairlist, a function, a promise, a call and the dots
_PRIMITIVES = (7, 8)
_CONSTANTS = (241, 242, 250, 251, 252, 253, _NULL)  # the fixed environments and markers
_NAMED_ENVIRONMENTS = (247, 248, 249)
_ARRAYS = {
    10: ("logical", "i4"),
    13: ("integer", "i4"),
    14: ("double", "f8"),
    15: ("complex", "c16"),
    24: ("raw", "u1"),
}
_TEXTS, _LISTS = 16, {19: "list", 20: "expression"}
# Byte code writes its calls in a way of its own, and a shared one only once.
_CALLS, _CALLS_WITH_ATTRIBUTES, _SHARED_AGAIN, _SHARED = (2, 6), (239, 240), 243, 244
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN1, _UTF8, _IS_S4 = 1 << 9, 1 << 10, 1 << 14, 1 << 15, 1 << 16


@dataclass(frozen=True)
class RObject:
    """An R object. A text whose encoding is not marked stays bytes; a missing one is None."""

    kind: str
    values: Any = ()
    attributes: dict[str, "RObject"] = field(default_factory=dict)
    is_s4: bool = False

    def attribute(self, name: str) -> Any:
        """Give an attribute's values, which are none if it is not set."""
        return self.attributes[name].values if name in self.attributes else ()


_OTHER = RObject("other")
# A step yields the step that reads a part of its object, and is sent that part.
_Step: TypeAlias = Generator[Any, Any, Any]


class _Binary:
    def __init__(self, stream: io.BytesIO, byte_order: str) -> None:
        self.stream, self.byte_order = stream, byte_order
        self._unpack = struct.Struct(f"{byte_order}i").unpack

    def text(self, length: int) -> bytes:
        content = self.stream.read(length)
        if len(content) != length:
            raise EOFError("it ends too early")
        return content

    def integer(self) -> int:
        return int(self._unpack(self.text(4))[0])

    def array(self, dtype: str, length: int) -> AnyArray:
        stored = np.dtype(self.byte_order + dtype)
        return np.frombuffer(self.text(length * stored.itemsize), stored).astype(dtype)


class _Ascii:
    def __init__(self, stream: io.BytesIO) -> None:
        self.stream = stream

    def _line(self) -> str:
        if not (line := self.stream.readline()):
            raise EOFError("it ends too early")
        return line.decode("ascii").strip()

    def text(self, length: int) -> bytes:
        parts = (part.replace("\\?", "?") for part in self._line().split("\\\\"))
        return codecs.decode("\\\\".join(parts), "unicode_escape").encode("latin-1")

    def integer(self) -> int:
        return NA_INTEGER if (line := self._line()) == "NA" else int(line)

    def _double(self) -> float:
        line = self._line()
        return np.nan if line == "NA" else float.fromhex(line) if "x" in line else float(line)

    def array(self, dtype: str, length: int) -> AnyArray:
        readers: dict[str, Callable[[], complex]] = {
            "i4": self.integer,
            "f8": self._double,
            "c16": lambda: complex(self._double(), self._double()),
            "u1": lambda: int(self._line(), 16),
        }
        return np.array([readers[dtype]() for _ in range(length)], dtype)


def unserialize(content: bytes) -> tuple[RObject, str | None]:
    """Give the object of an .rds file, or the pairlist of an .rda file, and R's own encoding."""
    stream = io.BytesIO(content)
    if content.startswith(b"RD"):
        stream.readline()
    form = stream.readline().strip()
    source = _Ascii(stream) if form == b"A" else _Binary(stream, ">" if form == b"X" else "<")
    version, _, _ = source.array("i4", 3)
    encoding = source.text(source.integer()).decode("ascii") if version == 3 else None
    # A stack of our own, since a long formula nests deeper than Python may recurse.
    steps, part = [_Walk(source).item()], None
    while steps:
        try:
            steps.append(steps[-1].send(part))
            part = None
        except StopIteration as finished:
            steps.pop()
            part = finished.value
    return part or _OTHER, encoding


class _Walk:
    def __init__(self, source: _Binary | _Ascii) -> None:
        self.source, self.integer = source, source.integer
        self.referable: list[RObject] = []

    def item(self, flags: int | None = None) -> _Step:
        flags = self.integer() if flags is None else flags
        code = flags & 0xFF
        if code in _CONSTANTS:
            return _OTHER
        if code == _REFERENCE:
            return self.referable[(flags >> 8 or self.integer()) - 1]
        if code == _SYMBOL:
            self.referable.append(RObject("symbol", [self._text()]))
            return self.referable[-1]
        if code in _NAMED_ENVIRONMENTS:
            self.integer()
            self._texts()
            self.referable.append(_OTHER)
            return _OTHER
        if code == _ENVIRONMENT:
            self.integer()
            self.referable.append(_OTHER)
            yield self._items(4)
            return _OTHER
        if code in _PAIRS:
            return (yield self._pairs(flags))
        if code == _COMPACT:
            about, state, attributes = yield self._items(3)
            kind, values = _expanded(about, state)
        else:
            kind, values = yield self._contents(code)
            attributes = (yield self.item()) if flags & _HAS_ATTRIBUTES else _OTHER
        return RObject(kind, values, dict(attributes.values), bool(flags & _IS_S4))

    def _items(self, count: int) -> _Step:
        items = []
        for _ in range(count):
            items.append((yield self.item()))
        return items

    def _length(self) -> int:
        length = self.integer()
        return (self.integer() << 32) + self.integer() % 2**32 if length == -1 else length

    def _text(self) -> str | bytes | None:
        flags, length = self.integer(), self.integer()
        if flags & 0xFF != _TEXT:
            raise ValueError("a text is damaged")
        if length == -1:
            return None
        text = self.source.text(length)
        if flags & (_UTF8 | _LATIN1) or text.isascii():
            return text.decode("cp1252" if flags & _LATIN1 else "utf-8", "backslashreplace")
        return text

    def _texts(self) -> list[str | bytes | None]:
        return [self._text() for _ in range(self._length())]

    def _pairs(self, flags: int) -> _Step:
        pairs = []
        while flags & 0xFF in _PAIRS:
            if flags & _HAS_ATTRIBUTES:
                yield self.item()
            tag = (yield self.item()) if flags & _HAS_TAG else _OTHER
            pairs.append((tag.values[0] if tag.kind == "symbol" else "", (yield self.item())))
            flags = self.integer()
        last = yield self.item(flags)
        return RObject("pairlist", pairs if last is _OTHER else [*pairs, ("", last)])

    def _contents(self, code: int) -> _Step:
        if code in _ARRAYS:
            kind, dtype = _ARRAYS[code]
            return kind, self.source.array(dtype, self._length())
        if code == _TEXTS:
            return "character", self._texts()
        if code in _LISTS:
            return _LISTS[code], (yield self._items(self._length()))
        if code in _PRIMITIVES:
            self.source.text(self.integer())
        elif code == _CODE:
            self.integer()
            yield self._byte_code()
        elif code in (_POINTER, _WEAK_REFERENCE):
            self.referable.append(_OTHER)
            yield self._items(2 if code == _POINTER else 0)
        elif code != _S4:
            raise ValueError(f"R has no objects of type {code}")
        return "other", ()

    def _byte_code(self) -> _Step:
        yield self.item()
        for _ in range(self.integer()):
            code = self.integer()
            yield self._byte_code() if code == _CODE else self._constant(code)

    def _constant(self, code: int) -> _Step:
        if code == _SHARED_AGAIN:
            self.integer()
            return
        if code == _SHARED:
            _, code = self.integer(), self.integer()
        if code in _CALLS_WITH_ATTRIBUTES:
            yield self.item()
        yield self.item()
        if code in _CALLS or code in _CALLS_WITH_ATTRIBUTES:
            yield self._constant(self.integer())
            yield self._constant(self.integer())


def _expanded(about: RObject, state: RObject) -> tuple[str, Any]:
    """Give the kind and the values of a vector that R stores in a short form, such as 60:1."""
    form = str(about.values[0][1].values[0])
    if form in ("compact_intseq", "compact_realseq"):
        length, start, step = map(int, state.values)
        kind = "integer" if form == "compact_intseq" else "double"
        return kind, range(start, start + length * step, step)
    if form.startswith("wrap_") or form == "deferred_string":
        inner = state.values[0][1] if state.kind == "pairlist" else state.values[0]
        if form == "deferred_string":
            return "character", [_as_character(x, inner.kind) for x in inner.values]
        return inner.kind, inner.values
    return "other", ()


def _as_character(number: float, kind: str) -> str | None:
    is_missing = number == NA_INTEGER if kind == "integer" else number != number
    return None if is_missing else f"{number:.15g}".replace("inf", "Inf")
