"""OpenDocument's .ods, as LibreOffice saves it. It stores a run of like rows or cells once."""

from collections.abc import Mapping
from itertools import product
from xml.etree.ElementTree import Element, fromstring

from scenarios.formats.tables.cells import FaultyCell, Sheet
from scenarios.formats.tables.workbooks.stored import Position, Room, error_at, unsaved_formula_at
from scenarios.formats.tables.workbooks.surveyed import Survey, local_name, read_surveyed

MIME_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TYPE = f"{_OFFICE}value-type"
_OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def sheets(parts: Mapping[str, bytes]) -> list[Sheet]:
    room = Room()
    tables = fromstring(parts["content.xml"]).iter(f"{_TABLE}table")
    surveys = {table.get(f"{_TABLE}name", ""): _survey(table, room) for table in tables}
    return read_surveyed(parts, surveys)


def _survey(table: Element, room: Room) -> Survey:
    survey = Survey()
    top = 0
    for row in table.iter(f"{_TABLE}table-row"):
        rows = range(top, top + _count(row, f"{_TABLE}number-rows-repeated"))
        left = 0
        for cell in row:
            columns = range(left, left + _count(cell, f"{_TABLE}number-columns-repeated"))
            if _TYPE in cell.attrib or f"{_TABLE}formula" in cell.attrib or len(cell):
                size_before = survey.size
                survey.reach((rows[-1], columns[-1]))
                survey.characters += len(rows) * len(columns) * _length(cell)
                room.take(table.get(f"{_TABLE}name", ""), survey.size - size_before)
                _note(cell, rows, columns, survey)
            left = columns.stop
        top = rows.stop
    return survey


def _note(cell: Element, rows: range, columns: range, survey: Survey) -> None:
    """What is wrong with a cell that stands in these rows and columns, and how it is merged."""
    for position in product(rows, columns):
        fault = _fault(cell, position)
        if fault is None:
            break
        survey.faults[position] = fault
    bottom = rows[0] + _count(cell, f"{_TABLE}number-rows-spanned") - 1
    if bottom > rows[0]:
        survey.merged.append(((rows[0], columns[0]), (bottom, columns[0])))


def _fault(cell: Element, position: Position) -> FaultyCell | None:
    if cell.get(_OWN_TYPE) == "error":
        return error_at(position, "".join(cell.itertext()))
    has_text = any(local_name(child) == "p" for child in cell)  # if only an empty one
    if f"{_TABLE}formula" in cell.attrib and _TYPE not in cell.attrib and not has_text:
        return unsaved_formula_at(position)
    return None


def _length(cell: Element) -> int:
    spaces = sum(_count(run, f"{_TEXT}c") for run in cell.iter(f"{_TEXT}s"))
    return len(cell.get(f"{_OFFICE}string-value", "")) + spaces + sum(map(len, cell.itertext()))


def _count(element: Element, key: str) -> int:
    return max(int(element.get(key, 1)), 1)
