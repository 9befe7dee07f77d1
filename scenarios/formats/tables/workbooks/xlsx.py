"""Excel's .xlsx, plain or Strict."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from xml.etree.ElementTree import Element, fromstring, iterparse
from xml.parsers import expat

from scenarios.formats.tables.cells import FaultyCell, Sheet
from scenarios.formats.tables.workbooks.stored import Position, Room, error_at, unsaved_formula_at
from scenarios.formats.tables.workbooks.surveyed import Survey, local_name, read_surveyed

_ADDRESS = re.compile(r"([A-Za-z]{1,3})([1-9][0-9]{0,9})")
_ANY_CELL = re.compile(rb"[<:]c[\s/>]")
_ANY_ROW = re.compile(rb"[<:]row[\s/>]")
_PLAIN_CELL = re.compile(  # its column and row, then its text's number, or a sign of other contents
    rb'<c r="([A-Z]{1,3})([1-9][0-9]{0,9})"(?: s="[0-9]+")?'
    rb'(?: t="s"><v>([0-9]+)</v></c>|(?: t="(?:n|b|inlineStr)")?'
    rb'(?: ?/>|></c>|(>)(?:<v>[^<]*</v>|<is><t(?: xml:space="preserve")?>[^<]*</t></is>)</c>))'
)
_COUNT_OF_TEXTS = re.compile(rb"""\suniqueCount\s*=\s*["'][0-9]*["']""")


def sheets(parts: Mapping[str, bytes]) -> list[Sheet]:
    # Calamine would take memory for as many texts as a part declares.
    parts = {name: _COUNT_OF_TEXTS.sub(b"", part, count=1) for name, part in parts.items()}
    # Libraries that cannot calculate store 0 for every formula, and ask for a calculation.
    uncalculated = any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts.values())
    by_name = {name.lower().rpartition("/")[2]: part for name, part in parts.items()}
    texts = _elements(by_name.get("sharedstrings.xml", b"<none/>"), "si")
    lengths = [len("".join(text.itertext())) for text in texts]
    room = Room()
    surveys = {}
    for title, part in _sheet_parts(parts, by_name):
        quick = _quick_survey(part, lengths)
        surveys[title], span = quick or _survey(part, lengths, zero_is_unsaved=uncalculated)
        # Its XML counts too, since one part may be listed as many sheets.
        room.take(title, max(surveys[title].size, span, len(part) // 8))
    return read_surveyed(parts, surveys)


def _sheet_parts(
    parts: Mapping[str, bytes], by_name: Mapping[str, bytes]
) -> Iterator[tuple[str, bytes]]:
    """The title and the XML of each sheet."""
    links = fromstring(by_name["workbook.xml.rels"])
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    by_path = {name.lower().replace("\\", "/"): part for name, part in parts.items()}
    for sheet in fromstring(by_name["workbook.xml"]).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = targets.get(link, "").lower().removeprefix("/").removeprefix("xl/")
        if f"xl/{target}" in by_path:
            yield sheet.get("name", ""), by_path[f"xl/{target}"]


def _quick_survey(part: bytes, lengths: Sequence[int]) -> tuple[Survey, int] | None:
    """As `_survey`, but far quicker. None unless it is all rows of plain values."""
    cells = _PLAIN_CELL.findall(part)
    if not cells or len(cells) != len(_ANY_CELL.findall(part)):
        return None
    columns = {letters: _column(letters.decode()) for letters in {cell[0] for cell in cells}}
    widths = {row: columns[letters] + 1 for letters, row, _, _ in cells}  # the last cell's stays
    if len(widths) != len(_ANY_ROW.findall(part)) or not _is_well_formed(part):
        return None
    filled = [(letters, row) for letters, row, text, other in cells if text or other]
    survey = Survey(
        height=max((int(row) for _, row in filled), default=0),
        width=max((columns[letters] + 1 for letters, _ in filled), default=0),
        characters=sum(lengths[int(text)] for _, _, text, _ in cells if text),
    )
    return survey, sum(widths.values()) + max(map(int, widths)) - 1


def _is_well_formed(part: bytes) -> bool:
    try:
        expat.ParserCreate().Parse(part, True)
    except expat.ExpatError:
        return False
    return True


def _survey(part: bytes, lengths: Sequence[int], *, zero_is_unsaved: bool) -> tuple[Survey, int]:
    """And how many cells its rows span, empty or not. `lengths` are those of the shared texts."""
    survey = Survey()
    row = -1
    widths = 0
    for element in _elements(part, "row"):
        row = int(element.get("r", row + 2)) - 1
        position = (row, -1)
        for cell in element:
            position = _position(cell.get("r")) or (row, position[1] + 1)
            if len(cell) == 0:
                continue
            survey.reach(position)
            contents = {local_name(child): child.text or "" for child in cell}
            if cell.get("t") == "s" and contents.get("v"):
                survey.characters += lengths[int(contents["v"])]
            fault = _fault(position, cell.get("t"), contents, zero_is_unsaved=zero_is_unsaved)
            if fault:
                survey.faults[position] = fault
        widths += position[1] + 1
    return survey, widths + row


def _fault(
    position: Position, kind: str | None, contents: Mapping[str, str], *, zero_is_unsaved: bool
) -> FaultyCell | None:
    """In a cell's contents, `v` is its value, `f` its formula and `is` its own text."""
    value = contents.get("v", "")
    if kind == "e":
        return error_at(position, value)
    if "f" not in contents or "is" in contents:
        return None
    is_unsaved = not value and kind != "str"  # which marks an empty result
    is_zero = kind in (None, "n", "b") and re.fullmatch(r"0(\.0*)?", value)
    return unsaved_formula_at(position) if is_unsaved or (zero_is_unsaved and is_zero) else None


def _position(address: str | None) -> Position | None:
    if address is None:
        return None
    match = _ADDRESS.fullmatch(address)
    if match is None:
        raise ValueError(f"no cell has the address {address[:20]!r}")
    return int(match[2]) - 1, _column(match[1].upper())


@cache
def _column(letters: str) -> int:
    column = 0
    for letter in letters:
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1


def _elements(part: bytes, name: str) -> Iterator[Element]:
    for _, element in iterparse(io.BytesIO(part)):
        if element.tag.endswith(name) and local_name(element) == name:
            yield element
            element.clear()
