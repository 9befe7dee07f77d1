"""Excel's old .xls. It has no XML to survey, so xlrd reads it, which tells errors from gaps."""

import io
from typing import Any

from scenarios.formats.tables.cells import FaultyCell, Sheet
from scenarios.formats.tables.workbooks.stored import Position, Room, date_at, error_at, rows_of

_LAST_DAY = 2_900_000  # in Excel's count, short of the year 9999


def sheets(data: bytes) -> list[Sheet]:
    import xlrd  # seldom needed

    room = Room()
    with xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),  # or it prints remarks
        formatting_info=True,  # for merged cells
        on_demand=True,
        ragged_rows=True,
    ) as book:
        return [_sheet(book.sheet_by_index(index), room) for index in range(book.nsheets)]


def _sheet(sheet: Any, room: Room) -> Sheet:
    import xlrd

    values = [sheet.row_values(row) for row in range(sheet.nrows)]
    faults: dict[Position, FaultyCell] = {}
    for row, own in enumerate(values):
        room.take(sheet.name, len(own) + sum(len(each) for each in own if isinstance(each, str)))
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                faults[row, column] = error_at(
                    (row, column), xlrd.error_text_from_code[own[column]]
                )
            elif kind == xlrd.XL_CELL_DATE and 1 <= own[column] < _LAST_DAY:
                own[column] = xlrd.xldate_as_datetime(own[column], sheet.book.datemode)
            elif kind == xlrd.XL_CELL_DATE:
                faults[row, column] = date_at((row, column))
            elif kind == xlrd.XL_CELL_BOOLEAN:
                own[column] = bool(own[column])
    merged = [((top, left), (end - 1, right - 1)) for top, end, left, right in sheet.merged_cells]
    return Sheet(rows_of(values, faults, merged), title=sheet.name, hidden=bool(sheet.visibility))
