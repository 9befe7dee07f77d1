"""Cells that stand in for names without being one: `1-3`, `both`, `02-Jan`, `nan`."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

_MISSING = {"nan", "none", "null", "n/a", "<na>", "-", "–", "?"}
_SEVERAL = re.compile(
    r"(the )?(both|all|everything|either|any|pair|rest|whole)"
    r"( (of them|two|three|four|[0-9]+|lots?|items|goods|resources))*",
    re.I,
)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_EXCEL_DATE = re.compile(rf"[0-9]{{1,2}}[-. ]+{_MONTH}(-[0-9]+)?|{_MONTH}[- ][0-9]{{2}}", re.I)
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}( 00:00:00)?")
_TO = r" ?(?:[-–—:]|\.\.| to ) ?"
_NUMBER_RANGE = re.compile(
    rf"(?P<prefix>[^\W\d]* ?)(?P<first>[0-9]{{1,9}}){_TO}(?P=prefix)?(?P<last>[0-9]{{1,9}})"
)
_MOST_SPELLED_OUT = 8


class StandIn(NamedTuple):
    what: str
    names: list[str]
    meant: list[str]  # by the first of them, where that can be told


def stand_ins(bare: Sequence[str], everything: Collection[str]) -> Iterator[StandIn]:
    """Each kind that is found among the names without quotes."""
    missing = [name for name in bare if name.casefold() in _MISSING]
    if missing:
        yield StandIn("a missing entry", missing, [])

    several = [name for name in bare if _SEVERAL.fullmatch(name)]
    if several:
        others = [name for name in everything if name not in several]
        yield StandIn("a word for several", several, _if_few(others))

    dates = [name for name in bare if _EXCEL_DATE.fullmatch(name)]
    written_out = [name for name in bare if _DATE.fullmatch(name)]
    if len(written_out) < len(everything):  # or else days are what is sold
        dates += written_out
    if dates:
        yield StandIn("a date that a spreadsheet made of an entry such as 1-2", dates, [])

    ranges = [match for match in map(_NUMBER_RANGE.fullmatch, bare) if match]
    # Beside 1-1 or 2-1, the name 1-2 is the second lot of the first group.
    if ranges and all(int(match["first"]) < int(match["last"]) for match in ranges):
        first = ranges[0]
        numbers = range(int(first["first"]), int(first["last"]) + 1)[: _MOST_SPELLED_OUT + 1]
        meant = [f"{first['prefix']}{number}" for number in numbers]
        yield StandIn("a range", [match[0] for match in ranges], _if_few(meant))


def _if_few(names: list[str]) -> list[str]:
    return names if len(names) <= _MOST_SPELLED_OUT else []
