"""The table in a file that can hold nothing else, or in a DataFrame."""

import datetime
from pathlib import Path
from typing import Any

from policies import InputError
from scenarios.formats.tables.cells import DateCell, Row, Sheet, as_cell
from scenarios.formats.tables.delimited import delimited_sheets
from scenarios.formats.tables.roles import ColumnRoles
from scenarios.formats.tables.table import Table, table_in_sheets, table_in_text
from scenarios.formats.tables.workbooks.kinds import is_workbook, workbook_sheets
from scenarios.formats.text import decode, read_bytes


def table_in_file(path: Path, layout: ColumnRoles, encoding: str | None = None) -> Table:
    """In CSV or a workbook, whichever the content shows."""
    data = read_bytes(path)
    if is_workbook(data):
        table = table_in_sheets(workbook_sheets(data), layout)
    else:
        text = decode(data, path, encoding)
        if "\0" in text:
            raise InputError("this is neither text nor a workbook; save it as CSV or .xlsx")
        table = _single_column(text, layout) or table_in_text(text, layout)
    if table is None:
        raise InputError(f"found no table of {layout.subject}, with a header over its columns")
    return table


def table_in_frame(frame: Any, layout: ColumnRoles) -> Table:
    """Its sheet has a row for each of the DataFrame's, even an empty one, and no header row."""
    header = Row("the columns", [as_cell(str(heading)) for heading in frame.columns])
    if not any(header.cells):
        header = Row(header.place, [*header.cells, "(no columns)"])
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [
        Row(f"row {number}", [_frame_cell(value) for value in row])
        for number, row in enumerate(values, 1)
    ]
    return Table(Sheet(rows, delimiter=","), header, layout.shown_in(header.cells))


def _single_column(text: str, layout: ColumnRoles) -> Table | None:
    """Where the first line is one known heading, and no line below it is a fuller header."""
    sheet = delimited_sheets(text)[0]
    first = next(iter(sheet.rows), None) if '"' not in text.partition("\n")[0] else None
    if first is None or len(first.cells) > 1 or not layout.shown_in(first.cells):
        return None
    wider = table_in_text(text, layout)
    return None if wider and wider.roles else Table(sheet, first, layout.shown_in(first.cells))


def _frame_cell(value: Any) -> str:
    if isinstance(value, datetime.date):
        return DateCell.of(value, "the cell holds a date")
    return as_cell(value)
