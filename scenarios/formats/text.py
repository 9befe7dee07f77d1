"""From a file to text, however an editor or a spreadsheet saved it."""

import codecs
import os
import re
import unicodedata
import warnings
from contextlib import suppress
from pathlib import Path

from policies import InputError, TooLargeError
from scenarios.schema.limits import MAX_FILE_BYTES

# UTF-32's marks come first, since one of them starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ADVICE = "save it as UTF-8, or name its encoding (--encoding)"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as "surrogateescape" leaves it


def is_file(path: Path) -> bool:
    """A missing file is also asked for, so that a study that watches its inputs notes it."""
    if not os.path.lexists(path):
        with suppress(OSError, ValueError):
            path.open("rb").close()
    return os.path.isfile(path)  # noqa: PTH113 (never raises)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise TooLargeError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return data


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """`path` is for warnings."""
    encoding = encoding or _marked_encoding(data)
    text = _decode_as(data, encoding) if encoding else _decode_unmarked(data, path)
    text = re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    return unicodedata.normalize("NFC", text)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]  # unmarked UTF-16 shows in the zero byte beside each ASCII character
    for offset, encoding in (1, "utf-16-le"), (0, "utf-16-be"):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    return None


def _decode_as(data: bytes, encoding: str, label: str = "") -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = _line_at(data, error.start)
        raise InputError(f"line {line}: not valid {label or encoding} text; {_ADVICE}") from None


def _decode_unmarked(data: bytes, path: Path) -> str:
    """A wrong code page misspells names, and changes no number."""
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = _line_at(data, error.start)
    text = data.decode("utf-8", "surrogateescape")
    if _is_mostly_utf8(text):
        stray = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(256)}
        text, what = text.translate(stray), "its stray bytes were"
    else:
        text, what = _decode_as(data, "cp1252", "UTF-8 or Windows-1252"), "it was"
    message = f"{path}: line {line} is not UTF-8, so {what} read as Windows-1252"
    warnings.warn(f"{message}; if names look wrong, {_ADVICE}", stacklevel=2)
    return text


def _is_mostly_utf8(text: str) -> bool:
    """Text in a code page forms a UTF-8 character only by chance, and seldom a line of them."""
    sound, strays = _STRAY_BYTE.subn("", text)
    if text.startswith("\ufeff") or len(sound) - len(sound.encode("ascii", "ignore")) >= strays:
        return True
    return any(not line.isascii() and not _STRAY_BYTE.search(line) for line in text.splitlines())


def _line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1
