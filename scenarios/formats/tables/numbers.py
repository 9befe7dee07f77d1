"""Numbers as spreadsheets write them. The whole file decides what a comma or a point means."""

import re
from collections.abc import Iterable

from policies import InputError

_CURRENCY = re.compile(r"^[$€£¥]\s*|\s*[$€£¥]$")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # from East Asian keyboards


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """The mark that the unambiguous cells use, if they show one."""
    for cell in cells:
        point, comma = _read(cell, "."), _read(cell, ",")
        if (point is None) != (comma is None):
            return "," if point is None else "."
    return None if delimiter != "," else ""


def read_number(cell: str, mark: str | None) -> float:
    """`mark` is "" where nothing shows it, but commas part the cells, so a point is decimal."""
    point, comma = _read(cell, "."), _read(cell, ",")
    if point is None and comma is None:
        raise InputError(f"{cell[:40]!r} is not a number")
    if not mark and point != comma and (mark is None or "," in cell.translate(_FULL_WIDTH)):
        low, high = sorted((point or 0, comma or 0))
        raise InputError(f"{cell!r} could be {low:g} or {high:g}; write {low:.4f} or {high:.0f}")
    number = comma if mark == "," else point
    if number is None:
        raise InputError(f"{cell!r} does not use {mark!r} for decimals, as earlier numbers do")
    return number


def _read(cell: str, mark: str) -> float | None:
    text = _CURRENCY.sub("", cell.translate(_FULL_WIDTH)).replace("−", "-")
    grouping = r"[\s'’" + ("," if mark == "." else ".") + "]"
    whole = rf"[1-9][0-9]{{0,2}}(?:{grouping}[0-9]{{3}})+|[0-9]*"
    pattern = rf"[+-]?(?:{whole})(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?"
    if not re.fullmatch(pattern, text):
        return None
    try:
        return float(re.sub(grouping, "", text).replace(",", "."))
    except ValueError:
        return None
