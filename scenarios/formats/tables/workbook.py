"""Reading a table of bids from an Excel workbook: the values of its cells, and nothing else."""

import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Any

from policies import InputError, TooLargeError
from policies.errors import at_place
from scenarios.formats.bid_tables.headings import NO_HEADER, find_header
from scenarios.formats.bid_tables.reading import read_spreadsheet
from scenarios.formats.tables.archive import repack, unpack
from scenarios.formats.tables.cells import FaultyCell, NumberCell, Row, trimmed
from scenarios.scenario import Scenario
from scenarios.schema.limits import MAX_FILE_BYTES

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LAST_ROW = 2**20  # of any sheet in Excel
_SAVE_AS = "save the sheet as CSV or .xlsx"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_workbook(data: bytes) -> Scenario:
    if data.startswith(_OLD_OFFICE):
        raise InputError(f"this is an old .xls workbook, or one with a password; {_SAVE_AS}")
    parts = unpack(data)
    if not any(name.endswith("workbook.xml") for name in parts):
        raise InputError(f"this is an archive, or a workbook such as .ods or .xlsb; {_SAVE_AS}")
    sheets, hidden = _read_sheets(parts)
    headers = {
        title: header
        for title, rows in sheets.items()
        if title not in hidden and (header := find_header(rows)[0])
    }
    if not headers:
        raise InputError(f"{NO_HEADER} on any visible sheet")
    if len(headers) > 1:
        titles = ", ".join(map(repr, headers))
        raise InputError(f"several sheets hold bids ({titles}); hide or remove all but one")
    [(title, header)] = headers.items()
    if others := [repr(other) for other, rows in sheets.items() if rows and other != title]:
        warnings.warn(f"only the sheet {title!r} is read, not {', '.join(others)}", stacklevel=2)
    rows = sheets[title]
    with at_place(f"sheet {title!r}"):
        return read_spreadsheet(header, rows[rows.index(header) + 1 :])


def _read_sheets(parts: dict[str, bytes]) -> tuple[dict[str, list[Row]], set[str]]:
    """The rows of each sheet, and the titles of those that are hidden."""
    from openpyxl import load_workbook  # slow to import, and seldom needed

    packed = repack(parts)
    has_formulas = any(re.search(rb"<(\w+:)?f[ >/]", part) for part in parts.values())
    # Libraries that cannot calculate store 0 for every formula, and ask for a calculation.
    uncalculated = any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts.values())
    reader = _SheetReader(zero_is_unsaved=uncalculated)
    try:
        with ExitStack() as stack, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            books = [
                load_workbook(io.BytesIO(packed), read_only=True, data_only=saved, keep_links=False)
                for saved in ([True, False] if has_formulas else [True])
            ]
            for book in books:
                stack.enter_context(closing(book))
            sheets = {
                views[0].title: list(reader.rows(views))
                for views in zip(*(book.worksheets for book in books), strict=True)
            }
            return sheets, {s.title for s in books[0].worksheets if s.sheet_state != "visible"}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise InputError(f"this workbook is damaged ({error!s:.100}); {_SAVE_AS}") from None


class _SheetReader:
    """Counts what it reads, since one far cell makes a long row, and cells can share one text."""

    def __init__(self, *, zero_is_unsaved: bool) -> None:
        self._zero_is_unsaved = zero_is_unsaved
        self._room = MAX_FILE_BYTES

    def rows(self, views: tuple[Any, ...]) -> Iterator[Row]:
        """`views` is the sheet with its saved values and, if there are any, with its formulas."""
        for view in views:
            view.reset_dimensions()  # the declared size may be wrong, or far too large
        for number, both in enumerate(zip(*(view.rows for view in views), strict=True), start=1):
            cells = [
                self._text(saved, is_formula=written.data_type == "f")
                for saved, written in zip(both[0], both[-1], strict=True)
            ]
            self._room -= 1 + len(cells) + sum(map(len, cells))
            if self._room < 0 or number > _LAST_ROW:
                raise TooLargeError(
                    f"sheet {views[0].title!r}: row {number}: as CSV the workbook would pass the "
                    f"limit of {MAX_FILE_BYTES // 2**20} MiB; clear any cells far from the table"
                )
            if any(cells):
                yield Row(f"row {number}", cells)

    def _text(self, cell: Any, *, is_formula: bool) -> str:
        value = cell.value
        is_unsaved = value is None and cell.data_type != "str"  # which marks an empty result
        if is_formula and (is_unsaved or (self._zero_is_unsaved and value == 0)):
            return FaultyCell(
                f"the formula in {cell.coordinate} has no saved result; "
                "open the workbook in a spreadsheet program, recalculate, and save it"
            )
        if value is None:
            return ""
        if cell.data_type == "e":
            return FaultyCell(f"{cell.coordinate} holds the error {value}")
        if isinstance(value, str):
            text = re.sub(r"(_x000D_|\r)\n?", "\n", value)
            return unicodedata.normalize("NFC", trimmed(text))
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, int | float):
            return NumberCell(repr(value).removesuffix(".0"))
        return FaultyCell(
            f"{cell.coordinate} holds a date or a time, which a spreadsheet makes of entries "
            "such as 1-2 or 1.5; format the cell as text or a number, and type it again"
        )
