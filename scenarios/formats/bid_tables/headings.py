"""What the headings of a table of bids mean."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from policies import InputError
from policies.errors import unknown
from scenarios.formats.tables.cells import Row

NO_HEADER = "found no header line with the columns bidder, bundle and value"
_REQUIRED = ("bidder", "bundle", "value")
_ROWS_ABOVE_HEADER = 50

# Where several headings could be one column, the earlier table wins.
_OWN = {
    "bidder": "bidder bidders",
    "bundle": "bundle bundles resources",
    "value": "value values",
    "endowment": "endowment budget",
    "money_value": "money_value",
}
_USUAL = {
    "bidder": "agent agents buyer buyers player players participant participants customer",
    "bundle": "package packages items goods lots licenses licences combination itemset item_set",
    "value": "price prices valuation valuations worth wtp willingness_to_pay bid_value bid_price "
    "bid_amount bundle_value package_value",
    "endowment": "endowments budgets max_budget total_budget budget_limit spending_limit",
    "money_value": "value_of_money",
}
_LOOSE = {
    "bidder": "name company firm",
    "bundle": "item good resource lot license licence",
    "value": "bid bids amount offer utility",
}
_HEADINGS = {
    heading: (column, rank)
    for rank, table in enumerate((_OWN, _USUAL, _LOOSE))
    for column, headings in table.items()
    for heading in headings.split()
}

_CURRENCIES = {"€": "eur", "$": "usd", "£": "gbp", "¥": "jpy"}
_CURRENCIES |= {"euro": "eur", "euros": "eur", "dollars": "usd", "us$": "usd", "pounds": "gbp"}
_CURRENCY = r"[$€£¥]|euros?|usd|eur|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|brl|dollars"
_SCALE = r"k|m|mn|mm|bn|mio|mill?|thousands?|millions?|billions?|cents|'?000s?"
_WITH_UNIT = re.compile(
    rf"(?P<name>.+?)(?: ?[(\[](?P<bracketed>.*)[)\]]| in (?P<spelled>.+)"
    rf"|[ ,/]*(?P<bare>(?:{_SCALE})? ?(?:{_CURRENCY}) ?(?:{_SCALE})?))"
)


class _Meaning(NamedTuple):
    column: str
    rank: tuple[int, bool]  # the lower, the surer
    unit: str = ""


def find_header(rows: Iterable[Row]) -> tuple[Row | None, int]:
    """The first of the top rows that names most needed columns, at least two, and how many."""
    best, most = None, 1
    for row in islice(rows, _ROWS_ABOVE_HEADER):
        named = {meaning.column for meaning in map(_meaning, row.cells) if meaning}
        if (count := len(named.intersection(_REQUIRED))) > most:
            best, most = row, count
        if most == len(_REQUIRED):
            break
    return best, most


def named_columns(cells: Sequence[str]) -> dict[str, int]:
    """Where the bidder, the bundle, the value and the optional columns stand, if they do."""
    meanings = {index: meaning for index, cell in enumerate(cells) if (meaning := _meaning(cell))}
    columns: dict[str, int] = {}
    for index, meaning in sorted(meanings.items(), key=lambda pair: pair[1].rank):
        first = columns.setdefault(meaning.column, index)
        if first != index and meanings[first].rank == meaning.rank:
            raise InputError(
                f"there is more than one {meaning.column!r} column: {cells[first]!r} and "
                f"{cells[index]!r}; rename or remove one"
            )
    _check_units({column: meanings[index].unit for column, index in columns.items()})
    return columns


def is_row_number(cell: str) -> bool:
    """Whether this heads a column that only counts rows, as the index of a DataFrame does."""
    pattern = r"|#|unnamed:_\d+(\.\d+)?|index|level_0|row|id|no|nr|(bid|row|bundle)_?(id|no|number)"
    return bool(re.fullmatch(pattern, _plain(cell).replace(" ", "_")))


def report_unused(cell: str, columns: Iterable[str]) -> None:
    """Refuse what looks like a slip for an absent column, and warn of any other."""
    absent = [name for key, names in _OWN.items() if key not in columns for name in names.split()]
    if get_close_matches(_plain(cell).replace(" ", "_"), absent, cutoff=0.75):
        raise InputError(unknown("column", cell, absent))
    warnings.warn(f"the column {cell!r} is not used", stacklevel=2)


def _plain(cell: str) -> str:
    return re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFKC", cell[:200]).lower()).strip(" :*.")


def _meaning(cell: str) -> _Meaning | None:
    text = _plain(cell).replace("(s)", "s")
    if known := _HEADINGS.get(text.replace(" ", "_")):
        return _Meaning(known[0], (known[1], False))
    if match := re.fullmatch(r"(.+?) ?(ids?|names?|no|number)", text):
        column, rank = _HEADINGS.get(match[1], ("", 0))
        # The number of a bundle or a bid does not say what is in it.
        if column == "bidder" or match[1] in _LOOSE["bundle"].split():
            return _Meaning(column, (rank + (match[2] != "name"), True))
    if match := _WITH_UNIT.fullmatch(text):
        column, rank = _HEADINGS.get(match["name"].replace(" ", "_"), ("", 0))
        if column and match["name"] not in _LOOSE["bundle"].split():  # "lot (a)" is a resource
            unit = match["bracketed"] or match["spelled"] or match["bare"] or ""
            return _Meaning(column, (rank, True), unit.strip().removeprefix("in "))
    return None


def _check_units(units: dict[str, str]) -> None:
    value, endowment = units.get("value", ""), units.get("endowment", "")
    if re.search(r"\b(per|each)\b|/ ?(unit|item|lot)", value):
        warnings.warn(f"the value is headed {value!r}, but is read as the bundle's", stacklevel=2)
    if "endowment" not in units or "money_value" in units:  # which converts between the two
        return
    if value and endowment and _spelling(value) != _spelling(endowment):
        raise InputError(
            f"the value is in {value!r} but the endowment in {endowment!r}; give both in one unit"
        )
    lone = "" if value and endowment else value or endowment
    if re.search(rf"(?<![a-z])(?:{_SCALE})(?![a-z])", re.sub(_CURRENCY, " ", lone)):
        message = f"only one of the value and the endowment is in {lone!r}; both are read so"
        warnings.warn(message, stacklevel=2)


def _spelling(unit: str) -> list[str]:
    return sorted(_CURRENCIES.get(word, word) for word in re.findall(r"us\$|\w+|\S", unit))
