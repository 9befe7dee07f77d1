"""Reading a zipped workbook with calamine, after a survey of its XML.

Calamine gives an error, and a formula without a saved result, as an empty cell. It also takes
memory for the whole rectangle around a sheet's cells, and ends the process if there is too little.
The survey finds those cells, and that size, first.
"""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from scenarios.formats.tables.cells import FaultyCell, Sheet
from scenarios.formats.tables.workbooks.archive import repack
from scenarios.formats.tables.workbooks.stored import Position, Range, rows_of


@dataclass
class Survey:
    """Of one sheet."""

    height: int = 0  # from A1 to the last cell that holds something
    width: int = 0
    characters: int = 0  # of texts that the file stores once for several cells
    faults: dict[Position, FaultyCell] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)  # those that calamine does not find

    @property
    def size(self) -> int:
        return self.height * self.width + self.characters

    def reach(self, position: Position) -> None:
        self.height = max(self.height, position[0] + 1)
        self.width = max(self.width, position[1] + 1)


def read_surveyed(parts: Mapping[str, bytes], surveys: Mapping[str, Survey]) -> list[Sheet]:
    """`surveys` are by title."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum  # seldom needed

    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(repack(parts))) as book:
        for listed in book.sheets_metadata:
            if listed.typ != SheetTypeEnum.WorkSheet:
                continue
            survey = surveys[listed.name]
            sheet = book.get_sheet_by_name(listed.name)
            merged = sheet.merged_cell_ranges or survey.merged
            rows = rows_of(sheet.to_python(skip_empty_area=False), survey.faults, merged)
            is_hidden = listed.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(rows, title=listed.name, hidden=is_hidden))
    return sheets


def local_name(element: Element) -> str:
    """Without its namespace, since Strict Open XML has its own."""
    return element.tag.rpartition("}")[2]
