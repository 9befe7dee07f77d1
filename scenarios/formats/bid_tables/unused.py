"""Columns that fill no role. One of them may be what the user meant."""

import re
import warnings
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from itertools import pairwise

from policies import InputError
from policies.errors import unknown
from scenarios.formats.bid_tables.bundle_cells import SEPARATORS
from scenarios.formats.bid_tables.grid import Grid, listed
from scenarios.formats.bid_tables.headings import BIDDER
from scenarios.formats.bid_tables.marks import is_mark
from scenarios.formats.tables.numbers import is_number
from scenarios.formats.tables.roles import flag_for, plain, two_columns

_MOST_NAMED_SINGLY = 3
_WHO_BOUGHT = re.compile(r"(bidder|buyer|winner|purchaser|sold to|won by) ?(name|id|no)?$")


def refuse_close_rivals(grid: Grid) -> None:
    """Refuse where the headings favour one column for a role, and the cells favour another."""
    for role, is_close in _CLOSE_RIVALS.items():
        if role not in grid.columns or role in grid.layout.named:
            continue
        chosen = grid.columns[role].index
        for rival in grid.spare():
            if grid.cells(rival) and is_close(grid, chosen, rival):
                raise InputError(two_columns(role, grid.headings, chosen, rival))


def refuse_slips(grid: Grid, unused: Sequence[int]) -> None:
    """Refuse a heading that is nearly that of a role which has no column."""
    absent = {
        heading: role.name
        for role in grid.layout.roles.values()
        if role.name not in grid.columns and role.name not in grid.layout.named
        for heading in role.own
    }
    for index in unused:
        heading = grid.headings[index]
        nearest = get_close_matches(plain(heading).replace(" ", "_"), absent, cutoff=0.75)
        if nearest:
            role = absent[nearest[0]]
            flag = flag_for(role, grid.headings, index)
            raise InputError(
                f"{unknown('column', heading, absent)} If so, give {flag}; if there is no "
                f"{role!r} column, --columns {role}="
            )


def warn_of_unused(grid: Grid, unused: Sequence[int]) -> None:
    others = []
    for index in unused:
        heading = grid.headings[index]
        role = grid.layout.suggested_role(heading)
        if role is None:
            others.append(heading)
            continue
        flag = flag_for(role, grid.headings, index)
        instead = f", and not {grid.columns[role].heading!r}" if role in grid.columns else ""
        message = f"the column {heading!r} is not used; if it is the {role}{instead}, give {flag}"
        warnings.warn(message, stacklevel=2)
    if len(others) > _MOST_NAMED_SINGLY:
        warnings.warn(f"the columns {listed(others)} are not used", stacklevel=2)
    else:
        for heading in others:
            warnings.warn(f"the column {heading!r} is not used", stacklevel=2)


def _names_the_buyer(grid: Grid, chosen: int, rival: int) -> bool:
    """Beside `winner`, `name` may be the lot's, unless the winners are among those names."""
    if plain(grid.headings[chosen]) not in BIDDER.loose:
        return False
    if not _WHO_BOUGHT.search(plain(grid.headings[rival])):
        return False
    buyers = set(grid.cells(rival))
    return not all(map(is_mark, buyers)) and buyers.isdisjoint(grid.cells(chosen))


def _lists_the_resources(grid: Grid, chosen: int, rival: int) -> bool:
    """Beside `items`, `bundle` may only number or name the bundles."""
    if not re.match("bundle|package|combination", plain(grid.headings[chosen])):
        return False
    labels = grid.cells(chosen)
    if any(map(SEPARATORS.search, labels)):
        return False
    if grid.layout.suggested_role(grid.headings[rival]) != "bundle":
        return False
    return _counts(labels) or any(map(SEPARATORS.search, grid.cells(rival)))


def _holds_the_amounts(grid: Grid, chosen: int, rival: int) -> bool:
    """Beside `Max price`, `Bid` may only number the bids."""
    if plain(grid.headings[chosen]) not in ("bid", "bids", "offer"):
        return False
    numbers = grid.cells(chosen)
    is_suggested = grid.layout.suggested_role(grid.headings[rival]) == "value"
    amounts = grid.cells(rival)
    if not all(map(is_number, amounts)) or all(map(is_mark, amounts)):
        return False
    return _counts(numbers) and (is_suggested or len(numbers) > 2)


def _counts(cells: Sequence[str]) -> bool:
    """Whether they go up by one, perhaps starting again for each bidder."""
    if not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells) or len(set(cells)) < 2:
        return False
    numbers = [int(cell) for cell in cells]
    return all(after in (before + 1, numbers[0]) for before, after in pairwise(numbers))


_CLOSE_RIVALS: dict[str, Callable[[Grid, int, int], bool]] = {
    "bidder": _names_the_buyer,
    "bundle": _lists_the_resources,
    "value": _holds_the_amounts,
}
