"""Tables with a column for each resource, marked in the rows whose bundle holds it."""

import re
from collections.abc import Sequence

from policies import InputError
from scenarios.formats.tables.cells import FaultyCell, Row
from scenarios.formats.tables.roles import plain

_HELD = re.compile(r"1([.,]0+)?|[x×✓✔☑✅]\ufe0f?|y|yes|true", re.I)
_NOT_HELD = re.compile(r"0([.,]0+)?|[-–—]|n|no|false|", re.I)
# These hold 0 and 1 too, but say something about the bid.
_ABOUT_THE_BID = re.compile(
    r"(is[ _])?(won|wins?|winner|winning|accepted|allocated|awarded|selected|sold|active|valid)"
    r"|round|quantity|qty|count|size|total|.*\?",
    re.I,
)


def is_about_the_bid(heading: str) -> bool:
    return bool(_ABOUT_THE_BID.fullmatch(plain(heading)))


def is_mark(cell: str) -> bool:
    return bool(_HELD.fullmatch(cell) or _NOT_HELD.fullmatch(cell))


def is_resource_column(heading: str, index: int, rows: Sequence[Row]) -> bool:
    """Whether the column holds marks, rather than notes or nothing at all."""
    cells = [row.cells[index] for row in rows if row.cells[index]]
    return not is_about_the_bid(heading) and any(
        isinstance(cell, FaultyCell)
        or is_mark(cell)
        or re.fullmatch(r"[-0-9.,]+|\S", cell)  # a quantity or an unknown mark must not be dropped
        for cell in cells
    )


def is_held(heading: str, cell: str) -> bool:
    if isinstance(cell, FaultyCell):
        raise InputError(f"{heading}: {cell}")
    if _HELD.fullmatch(cell):
        return True
    if _NOT_HELD.fullmatch(cell):
        return False
    raise InputError(
        f"there is no 'bundle' column, so {heading!r} is taken for a resource, but it holds "
        f"{cell[:40]!r}; write 1 or x for one unit, 0 or nothing for none, or say which "
        "column holds the bundle (--columns bundle=HEADING) or which are resources (bundle=A+B)"
    )
