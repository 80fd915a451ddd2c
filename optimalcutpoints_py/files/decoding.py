"""From bytes to text: what the file marks, then UTF-8, then a code page, with a warning."""

import codecs
import re

from optimalcutpoints_py.core.errors import DataWarning, InputError, quoted, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's mark, with which it starts
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_SAMPLE_BYTES = 1 << 20
_UNDECODED = re.compile("[\udc80-\udcff]")


def decode(content: bytes, encoding: str | None) -> str:
    """Decode a text file. Marks, NUL padding and DOS's end-of-file character are removed."""
    encoding = encoding or _marked_encoding(content)
    text = _decode_unmarked(content) if encoding is None else _decode_as(content, encoding)
    for unwanted in "\ufeff\0":
        if unwanted in text:  # many times as fast as a replacement that finds nothing
            text = text.replace(unwanted, "")
    return text.rstrip("\x1a")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Digits and separators in UTF-16 have a zero in every other byte.
    even, odd = content[0:4000:2], content[1:4000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (LookupError, TypeError) as error:
        raise InputError(
            f"Unknown encoding {quoted(encoding)}. Common ones are 'utf-8', 'utf-16', 'cp1252', "
            "'cp1250', 'cp1251', 'mac-roman', 'cp932', 'gb18030' and 'cp949'."
        ) from error
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"Line {line:,} of the file is not valid {encoding}. Name the right one with "
            "encoding=, or save the file as UTF-8."
        ) from error


def _decode_unmarked(content: bytes) -> str:
    start = content[:4000]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", start)) > max(2, len(start) / 50):
        raise InputError("The file is neither text nor a known format. Save the table as CSV.")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError as error:
        first = error.start
    sample = content[max(0, first - _SAMPLE_BYTES) : first + _SAMPLE_BYTES]
    if content.startswith(codecs.BOM_UTF8) or _mostly_utf8(sample):
        encoding = "UTF-8 with stray cp1252 letters"
        text = _UNDECODED.sub(_as_western, content.decode("utf-8", "surrogateescape"))
    else:
        encoding = _code_page(sample)
        text = content.decode(encoding, "backslashreplace")  # keeps different labels different
    example = re.search(r"\w{0,20}[^\x00-\x7f]+\w{0,20}", text[max(0, first - 20) :])
    warn(
        f"The file is not valid UTF-8 and was read as {encoding}"
        + (f", which gives {quoted(example[0])}" if example else "")
        + ". Numbers are not affected; if names look wrong, set encoding=.",
        DataWarning,
    )
    return text


def _as_western(undecoded: re.Match[str]) -> str:
    return undecoded[0].encode("utf-8", "surrogateescape").decode("cp1252", "backslashreplace")


def _mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "surrogateescape")
    return len(re.findall(r"[^\x00-\x7f]", text)) >= 2 * len(_UNDECODED.findall(text))


def _code_page(sample: bytes) -> str:
    """Accented letters stand alone among ASCII ones; other scripts fill whole words."""
    words = re.findall(rb"[\x40-\xff]+", sample)
    words = [word for word in words if not word.isascii()]
    letters = b"".join(words)
    in_runs = sum(map(len, re.findall(rb"(?:[\x80-\xff][\x40-\xff]){2,}", letters)))
    high = sum(byte > 127 for byte in letters)
    if high <= len(letters) / 2 or in_runs < len(letters) / 2 or max(map(len, words)) < 2:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words[:2000]), cp_isolation=_OTHER_SCRIPTS).best()
    return "cp1252" if best is None else best.encoding
