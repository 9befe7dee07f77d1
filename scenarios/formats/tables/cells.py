"""Rows of cells, as a CSV file or a sheet of a workbook gives them."""

from typing import NamedTuple


class Row(NamedTuple):
    """A row that is not empty, with its cells trimmed."""

    place: str  # such as "line 3"
    cells: list[str]


class NumberCell(str):
    """A cell that a workbook holds as a number, so that its point is a decimal point."""


class FaultyCell(str):
    """A cell that must not be read, such as a date. Its text is the cause."""


def trimmed(cell: str) -> str:
    return cell.replace("\u200b", "").replace("\ufeff", "").strip()
