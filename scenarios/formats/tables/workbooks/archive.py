"""Unpacking the zip file that a workbook is, within limits."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from policies import InputError, TooLargeError

_MAX_BYTES = 64 * 2**20
_MAX_ELEMENTS = 2_000_000  # a cell takes two or three
_SMALLER = "keep only the sheet that is needed, or save it as CSV"


def unpack(data: bytes) -> dict[str, bytes]:
    """The parts by name. No more is unpacked than each declares, and the sum of that is limited."""
    parts = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MAX_BYTES:
                limit = f"{_MAX_BYTES // 2**20} MiB"
                raise TooLargeError(f"it unpacks to more than the limit of {limit}; {_SMALLER}")
            for entry in archive.infolist():
                # The other methods cannot be stopped at a size.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError("this archive is not packed as a workbook is")
                with archive.open(entry) as part:
                    parts[entry.filename] = part.read(entry.file_size)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"this workbook or archive is damaged or cut short: {error}") from None
    if sum(part.count(b"<") - part.count(b"</") for part in parts.values()) > _MAX_ELEMENTS:
        raise TooLargeError(f"it has more XML elements than {_MAX_ELEMENTS:,}; {_SMALLER}")
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts.values()):
        raise InputError("it defines XML entities, which no spreadsheet program writes")
    return parts


def repack(parts: Mapping[str, bytes]) -> bytes:
    """A zip file of exactly these parts, for a library that would trust the declared sizes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return packed.getvalue()
