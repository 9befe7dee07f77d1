"""A column that names each row's currency, beside amounts that do not."""

from collections.abc import Sequence

from policies import InputError
from scenarios.formats.tables.cells import Row, is_missing
from scenarios.formats.tables.roles import plain
from scenarios.formats.tables.units import currency_code

_HEADINGS = ("currency", "ccy", "currency code")


def currency_named_in(headings: Sequence[str], rows: Sequence[Row]) -> str:
    """Its code, or nothing without such a column. Two currencies are refused."""
    index = next((i for i, heading in enumerate(headings) if plain(heading) in _HEADINGS), None)
    if index is None:
        return ""
    firsts: dict[str, str] = {}
    for row in rows:
        cell = row.cells[index]
        if not is_missing(cell):
            firsts.setdefault(currency_code(cell), f"{cell[:40]!r} on {row.place}")
        if len(firsts) > 1:
            first, second = firsts.values()
            raise InputError(
                f"{first} and {second} are two currencies; convert the amounts to one, and remove "
                f"the column {headings[index]!r}"
            )
    return next(iter(firsts), "")
