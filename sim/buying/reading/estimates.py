"""The house's estimate: one amount, a range in one cell, or a low and a high column."""

import math
import re
from functools import partial

from policies import InputError
from scenarios.formats.tables.cells import is_missing, require_sound
from scenarios.formats.tables.numbers import is_number, require_one_currency
from scenarios.schema.limits import MAX_MONEY
from sim.buying.reading.headings import ESTIMATE_ROLES
from sim.buying.reading.lot_table import LotTable
from sim.buying.reading.money import money_style

_RANGE = re.compile(r"(?<=[^eE\s])\s*(?:[-–—−/]|\bto\b)\s*")
_NOT_GIVEN = re.compile(r".*\b(request|refer|enquire|inquire|no estimate|tba|tbd|poa)\b.*", re.I)
_LABEL = re.compile(r"^(estimate|est|guide)\b[.:\s]*", re.I)
_WIDEST = 20  # the high over the low. "10-15,000" is wider, and means something else


def has_estimates(table: LotTable) -> bool:
    return any(role.name in table.columns for role in ESTIMATE_ROLES)


def estimates_in(table: LotTable) -> list[float]:
    """For each lot, the geometric mean of the low and the high, or NaN if it has no estimate."""
    roles: list[str] = [role for role in ("low", "high") if role in table.columns]
    if len(roles) < 2 and "estimate" in table.columns:
        roles = ["estimate"]
    elif len(roles) == 1 and table.columns[roles[0]].heading.lower() in ("low", "high"):
        raise InputError(
            f"there is a {roles[0]!r} estimate without its other end; name that with {table.flag}, "
            f"or give {table.flag} estimate={roles[0]} to use it alone"
        )
    read = partial(_amounts_in, flag=table.flag)
    columns = [table.read(table.columns[role], read) for role in roles]
    written = [[end for ends in row for end in ends] for row in zip(*columns, strict=True)]
    if not written:
        return [math.nan] * len(table.rows)
    places = {end: row.place for row, ends in zip(table.rows, written, strict=True) for end in ends}
    require_one_currency((place, end) for end, place in places.items())
    style = money_style(places, table.delimiter)
    amounts = {}
    for end, place in places.items():
        try:
            amounts[end] = style.read(end)
        except InputError as error:
            raise InputError(f"{place}: estimate: {error}") from None
    return [
        _middle([amounts[end] for end in ends], row.place)
        for row, ends in zip(table.rows, written, strict=True)
    ]


def _amounts_in(cell: str, flag: str) -> list[str]:
    require_sound(cell)
    if is_missing(cell) or _NOT_GIVEN.fullmatch(cell[:200]):
        return []
    if _LABEL.match(cell):
        cell = _LABEL.sub("", cell)
    ends = [cell] if is_number(cell) else _RANGE.split(cell[:200])
    if len(ends) > 2 or not all(map(is_number, ends)):
        raise InputError(
            f"{cell[:40]!r} is neither an amount nor a range such as 800-1200; to do without "
            f"estimates, give {flag} estimate="
        )
    return ends


def _middle(ends: list[float], place: str) -> float:
    given = [end for end in ends if end != 0]  # 0 stands for none
    if not given:
        return math.nan
    low, high = given[0], given[-1]
    if not 0 < low <= high <= min(_WIDEST * low, MAX_MONEY):
        raise InputError(
            f"{place}: the estimate runs from {low:g} to {high:g}; write both ends in full, "
            "above 0 and with the low one first"
        )
    return math.sqrt(low * high)
