"""Dates written as text. The whole column decides whether the day or the month comes first."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

_LIKE_A_DATE = re.compile(r"(?=.*\d{4})(\w{1,9}[ ./-]\w{1,9},?[ ./-]\w{1,4})([ T]00:00[:0.]*Z?)?")
_UNMISTAKABLE = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y"]
_UNMISTAKABLE += ["%b %d, %Y", "%B %d, %Y"]
_DAY_OR_MONTH_FIRST = ("%d/%m/%Y", "%m/%d/%Y")


def days_among(cells: Iterable[str]) -> dict[str, str]:
    """The day, as 2024-01-31, of each cell that is a date and can mean only one."""
    matches = {cell: _LIKE_A_DATE.fullmatch(cell) for cell in set(cells) if 8 <= len(cell) <= 40}
    dates = {cell: match[1] for cell, match in matches.items() if match}
    days: dict[str, str] = {}
    for spelling in _UNMISTAKABLE:
        days |= _read_as(spelling, dates)
    first, second = (_read_as(spelling, dates) for spelling in _DAY_OR_MONTH_FIRST)
    if first.keys() > second.keys():
        return days | first
    return days | second if second.keys() > first.keys() else days


def _read_as(spelling: str, dates: dict[str, str]) -> dict[str, str]:
    days = {}
    for cell, date in dates.items():
        with suppress(ValueError):
            days[cell] = datetime.strptime(date, spelling).date().isoformat()
    return days
