"""Numbers as spreadsheets write them. The whole file decides what a comma or a point means."""

import re
from collections.abc import Iterable

from policies import InputError
from scenarios.formats.tables.cells import NumberCell
from scenarios.formats.tables.units import CURRENCY, currency_code

_CURRENCY = re.compile(rf"^(?:{CURRENCY})\s*|(?:{CURRENCY})$", re.I)
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # from East Asian keyboards
_PLAIN |= {0xFFE5: ord("¥"), ord("−"): ord("-")}
_GROUPING = {".": re.compile(r"[\s'’,]"), ",": re.compile(r"[\s'’.]")}  # by the decimal mark
_SIMPLE = {mark: re.compile(rf"-?[0-9]+(?:[{mark}][0-9]+)?") for mark in ".,"}
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:[1-9][0-9]{{0,2}}(?:{grouping.pattern}[0-9]{{3}})+|[0-9]*)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?"
    )
    for mark, grouping in _GROUPING.items()
}


class NumberStyle:
    """How a file writes its numbers, as far as these cells show it, or else by `mark`."""

    def __init__(self, cells: Iterable[str], delimiter: str, mark: str | None = None) -> None:
        self._mark = decimal_mark(cells) or mark
        self._commas_part_cells = delimiter == ","

    def read(self, cell: str) -> float:
        mark = "." if isinstance(cell, NumberCell) else self._mark
        if mark and _SIMPLE[mark].fullmatch(cell):
            return float(cell.replace(",", "."))
        point, comma = number_in(cell, "."), number_in(cell, ",")
        if point is None and comma is None:
            raise InputError(f"{cell[:40]!r} is not a number")
        if mark is None and self._commas_part_cells and "," not in cell.translate(_PLAIN):
            mark = "."
        if mark is None and point != comma:
            low, high = sorted((point or 0, comma or 0))
            raise InputError(
                f"{cell!r} could be {low:g} or {high:g}; write {low:.4f} or {high:.0f}"
            )
        number = comma if mark == "," else point
        if number is None:
            raise InputError(f"{cell!r} does not use {mark!r} for decimals, as earlier numbers do")
        return number


def number_in(cell: str, mark: str) -> float | None:
    """What the cell says if `mark` marks its decimals, or None if it is then no number."""
    if _SIMPLE[mark].fullmatch(cell):  # most cells, and far quicker
        return float(cell.replace(",", "."))
    text = _CURRENCY.sub("", cell.translate(_PLAIN)).strip()
    if not _NUMBER[mark].fullmatch(text):
        return None
    try:
        return float(_GROUPING[mark].sub("", text).replace(",", "."))
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    return number_in(cell, ".") is not None or number_in(cell, ",") is not None


def require_one_currency(cells: Iterable[tuple[str, str]]) -> None:
    """Amounts in two currencies cannot be compared. Each cell comes after its place."""
    firsts: dict[str, str] = {}
    for place, cell in cells:
        if _SIMPLE["."].fullmatch(cell):
            continue
        for sign in _CURRENCY.findall(cell.translate(_PLAIN)):
            firsts.setdefault(currency_code(sign.strip()), f"{cell[:40]!r} on {place}")
        if len(firsts) > 1:
            first, second, *_ = firsts.values()
            raise InputError(f"{first} and {second} are in two currencies; convert them to one")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the first unambiguous cell uses."""
    for cell in cells:
        if isinstance(cell, NumberCell) or cell.isdigit():
            continue
        point, comma = number_in(cell, "."), number_in(cell, ",")
        if (point is None) != (comma is None):
            return "," if point is None else "."
    return None
