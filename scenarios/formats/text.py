"""From a file to text, however an editor or a spreadsheet saved it."""

import codecs
import re
import unicodedata
import warnings
from pathlib import Path

from policies import InputError, TooLargeError
from scenarios.limits import MAX_FILE_BYTES

# UTF-32's marks come first, since one of them starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_text(path: Path, encoding: str | None = None) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise TooLargeError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive; save the sheet as CSV")
    text = _decode(data, encoding or _marked_encoding(data), path)
    if "\0" in text:
        raise InputError("this is not a text file")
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


def _decode(data: bytes, encoding: str | None, path: Path) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
    advice = "save it as UTF-8, or name its encoding (--encoding)"
    if encoding is not None:
        raise InputError(f"line {line}: not valid {encoding} text; {advice}")
    # A wrong code page misspells names, and changes no number.
    text = _decode(data, "cp1252", path)
    message = f"{path}: line {line} is not UTF-8, so it was read as Windows-1252"
    warnings.warn(f"{message}; if names look wrong, {advice}", stacklevel=2)
    return text
