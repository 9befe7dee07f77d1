"""From the values that a workbook stores to rows of cells, within the limit on their size."""

import datetime
from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from policies import TooLargeError
from scenarios.formats.tables.cells import DateCell, FaultyCell, Row, as_cell
from scenarios.schema.limits import MAX_FILE_BYTES

Position = tuple[int, int]  # a row and a column, from 0
Range = tuple[Position, Position]  # the first cell and the last

_PLAIN = (str, int, float)


class Room:
    """One far cell makes a huge sheet, and many cells can share one long text."""

    def __init__(self) -> None:
        self._left = MAX_FILE_BYTES

    def take(self, title: str, size: int) -> None:
        """`size` is about the sheet's bytes as CSV."""
        self._left -= size
        if self._left < 0:
            raise TooLargeError(
                f"sheet {title!r}: as CSV the workbook would pass the limit of "
                f"{MAX_FILE_BYTES // 2**20} MiB; clear any cells far from the table"
            )


def address(position: Position) -> str:
    """As a spreadsheet shows it: `C3`."""
    row, column = position
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return f"{letters}{row + 1}"


def error_at(position: Position, error: str) -> FaultyCell:
    return FaultyCell(f"{address(position)} holds the error {error[:40]}")


def date_at(position: Position) -> FaultyCell:
    return FaultyCell(
        f"{address(position)} holds a date or a time, which a spreadsheet makes of entries "
        "such as 1-2 or 1.5; format the cell as text or a number, and type it again"
    )


def unsaved_formula_at(position: Position) -> FaultyCell:
    return FaultyCell(
        f"the formula in {address(position)} has no saved result; "
        "open the workbook in a spreadsheet program, recalculate, and save it"
    )


def rows_of(
    values: Iterable[Sequence[object]],
    faults: Mapping[Position, FaultyCell],
    merged: Iterable[Range],
) -> list[Row]:
    """`values` start at A1, with "" for an empty cell. `faults` take the place of some."""
    cells = {}
    cell_of = lru_cache(maxsize=2**14, typed=True)(as_cell)  # most values recur
    for row, written in enumerate(values):
        if written.count("") < len(written):
            cells[row] = [
                cell_of(value) if isinstance(value, _PLAIN) else _date_cell(value, (row, column))
                for column, value in enumerate(written)
            ]
    for (row, column), fault in faults.items():
        _put(fault, cells.setdefault(row, []), column)
    filled = {row: cells[row] for row in sorted(cells) if any(cells[row])}
    shared = _fill_down(filled, merged)
    return [Row(f"row {row + 1}", own, frozenset(shared[row])) for row, own in filled.items()]


def _date_cell(value: object, position: Position) -> FaultyCell:
    """Of a date, a time or a duration."""
    fault = date_at(position)
    return DateCell.of(value, fault) if isinstance(value, datetime.date) else fault


def _put(cell: str, cells: list[str], column: int) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = cell


def _fill_down(cells: Mapping[int, list[str]], merged: Iterable[Range]) -> dict[int, set[int]]:
    """Put a cell that is merged over several rows in each. Gives each row's columns so filled."""
    rows = list(cells)
    shared: dict[int, set[int]] = {row: set() for row in rows}
    for (top, column), (bottom, _) in merged:
        if column >= len(cells.get(top, [])):
            continue
        for row in rows[bisect(rows, top) : bisect(rows, bottom)]:
            if column in shared[row]:
                raise ValueError(f"merged cells overlap in {address((row, column))}")
            shared[row].add(column)
            _put(cells[top][column], cells[row], column)
    return shared
