"""Telling the kind of a workbook, and handing it to the reader of that kind."""

from policies import InputError
from scenarios.formats.tables.cells import Sheet
from scenarios.formats.tables.workbooks import ods, xls, xlsx
from scenarios.formats.tables.workbooks.archive import unpack

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AS = "save the sheet as CSV or .xlsx"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def workbook_sheets(data: bytes) -> list[Sheet]:
    is_old = data.startswith(_OLD_OFFICE)
    try:
        return xls.sheets(data) if is_old else _zipped_sheets(unpack(data))
    except InputError:
        raise
    except Exception as error:  # the libraries have no one error for a damaged file
        cause = "is damaged"
        if is_old:
            cause = "has a password, or is an old .xls workbook that is damaged"
        raise InputError(f"this workbook {cause} ({error!s:.100}); {_SAVE_AS}") from None


def _zipped_sheets(parts: dict[str, bytes]) -> list[Sheet]:
    if any(name.endswith("workbook.xml") for name in parts):
        return xlsx.sheets(parts)
    if parts.get("mimetype", b"").startswith(ods.MIME_TYPE):
        return ods.sheets(parts)
    raise InputError(f"this is an archive, but no workbook such as .ods or .xlsx; {_SAVE_AS}")
