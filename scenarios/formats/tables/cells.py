"""Sheets, rows and cells, as a CSV file, a workbook or a DataFrame gives them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from numbers import Real
from typing import NamedTuple

from policies import InputError

_MISSING = re.compile(r"|na|n/a|n\.a\.|nan|<na>|none|null|[-–—]+", re.I)
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!)")


class Row(NamedTuple):
    """A row that is not empty, with its cells trimmed."""

    place: str  # such as "line 3"
    cells: list[str]
    merged: frozenset[int] = frozenset()  # the columns whose cell is shared with the row above


class Sheet(NamedTuple):
    """Rows among which a header may stand. They can be gone through more than once."""

    rows: Iterable[Row]
    title: str = ""  # in a workbook
    delimiter: str = ""  # in text
    hidden: bool = False


class NumberCell(str):
    """A cell that was stored as a number, so that its point is a decimal point."""


class FaultyCell(str):
    """A cell that must not be read, such as a date. Its text is the cause."""


class DateCell(FaultyCell):
    """A cell that was stored as a date. Only a reader that expects dates looks at `day`."""

    day: str  # such as 2024-01-31

    @classmethod
    def of(cls, date: datetime.date, cause: str) -> "DateCell":
        cell = cls(cause)
        cell.day = date.isoformat()[:10]
        return cell


def trimmed(cell: str) -> str:
    return cell.replace("\u200b", "").replace("\ufeff", "").strip()


def as_cell(value: str | float) -> str:
    """The cell that holds this text, truth value or number."""
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, str) and isinstance(value, float | int | Real):  # quickest first
        return NumberCell(str(value).removesuffix(".0"))
    text = str(value).replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", trimmed(text))


def is_missing(cell: str) -> bool:
    """Whether it is empty, or says so as R, pandas, databases and people do."""
    return bool(_MISSING.fullmatch(cell))


def is_error(cell: str) -> bool:
    return bool(_ERROR.fullmatch(cell))


def require_sound(cell: str) -> None:
    if isinstance(cell, FaultyCell):
        raise InputError(cell)
    if is_error(cell):
        raise InputError(f"the cell holds the error {cell}")


def width_of(row: Row) -> int:
    """Up to its last cell that is not empty."""
    return max(index for index, cell in enumerate(row.cells) if cell) + 1
