"""How many lots a buyer will take, in all or of a group, as they write it: "6,RB=2,WR=3"."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from numbers import Integral
from typing import NamedTuple

import pandas as pd

from policies.errors import InputError, unknown
from scenarios.formats.tables.roles import plain
from sim.buying.reading.results import lot_key

AtMost = int | str | Mapping[str, int]

TOTAL = "total"


class Cap(NamedTuple):
    group: str | None  # None for all lots
    at_most: int

    def covers(self, group: str) -> bool:
        return self.group is None or _same_group(self.group, group)


def read_caps(at_most: AtMost | None) -> list[Cap]:
    if at_most is None:
        return []
    pairs: Sequence[tuple[object, object]]
    if isinstance(at_most, Mapping):
        pairs = list(at_most.items())
    elif isinstance(at_most, str):
        pairs = [_pair_in(part) for part in at_most.rstrip(", ").split(",")]
    else:
        pairs = [(TOTAL, at_most)]
    caps: dict[str, Cap] = {}
    for name, count in pairs:
        if isinstance(count, bool) or not isinstance(count, Integral) or int(count) < 0:
            raise InputError(
                f"takes whole numbers from 0, as in 4, or RB=2,WR=3, or 4,RB=2; got {count!r:.40}"
            )
        key = lot_key(name)
        if key in caps:
            raise InputError(f"{str(name)[:40]!r} is given twice")
        caps[key] = Cap(None if key == TOTAL else str(name), int(count))
    return list(caps.values())


def group_column(lots: pd.DataFrame, caps: Sequence[Cap], chosen: str | None) -> str | None:
    """The column that has the caps' groups: the `chosen` one, or else the one with most of them."""
    names = [cap.group for cap in caps if cap.group is not None]
    if not names:
        return None
    columns = [column for column in lots.columns if column not in ("lot", "value", "estimate")]
    if chosen is not None:
        matching = [column for column in columns if plain(column) == plain(chosen)]
        if not matching:
            raise InputError(unknown("column", chosen, columns))
        return matching[0]
    if not columns:
        raise InputError(f"the shortlist has no column of groups, in which {names[0]!r} could be")
    keys = set(map(lot_key, names))
    found = {column: len(keys & set(map(lot_key, lots[column]))) for column in columns}
    best = [column for column in columns if found[column] == max(found.values())]
    if not found[best[0]]:
        groups = [group for column in columns for group in lots[column] if group]
        raise InputError(unknown("group", names[0], dict.fromkeys(groups)))
    for other in best[1:]:
        if list(lots[other]) != list(lots[best[0]]):
            raise InputError(
                f"the groups could be those of {best[0]!r} or of {other!r}; name the column with "
                "--group, or group= in Python"
            )
    return best[0]


def check_groups(caps: Sequence[Cap], groups: Sequence[str]) -> list[str]:
    """Refuse what may be a misspelt group, and return notes on what has no effect."""
    by_group = [cap for cap in caps if cap.group is not None]
    distinct = list(dict.fromkeys(groups))
    absent = [cap.group for cap in by_group if not any(map(cap.covers, distinct))]
    free = [group for group in distinct if not any(cap.covers(group) for cap in by_group)]
    if absent and free:
        raise InputError(unknown("group", absent[0], filter(None, distinct)))
    if absent:
        return [f"The shortlist has no lot of {quoted(absent)}."]
    if by_group and free:
        return [f"No limit of their own is set on lots of {quoted(free)}."]
    return []


def quoted(names: Sequence[object], most: int = 6) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(repr(str(name)[:40]) for name in names[:most]) + rest


@lru_cache(maxsize=4096)
def _same_group(one: str, other: str) -> bool:
    return lot_key(one) == lot_key(other)


def _pair_in(text: str) -> tuple[str, int | str]:
    name, equals, count = (part.strip() for part in text.rpartition("="))
    is_whole = count.isascii() and count.isdigit() and len(count) < 10
    return name if equals else TOTAL, int(count) if is_whole else text.strip()
