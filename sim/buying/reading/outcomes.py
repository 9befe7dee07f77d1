"""What became of each lot, as houses write it: in the price, the buyer or a status."""

import math
import re
import warnings
from typing import NamedTuple

from policies import InputError
from scenarios.formats.tables.asides import warn_of_rows
from scenarios.formats.tables.cells import FaultyCell, NumberCell, is_missing, require_sound
from scenarios.formats.tables.numbers import NumberStyle, is_number, require_one_currency
from scenarios.formats.tables.roles import Column, flag_for, plain
from scenarios.schema.limits import MAX_MONEY
from sim.buying.reading.lot_table import LotTable
from sim.buying.reading.money import money_style
from sim.buying.reading.words import (
    SOLD,
    UNDISCLOSED,
    UNSOLD,
    WITHDRAWN,
    Entry,
    entry_in,
    kind_of,
    phrase_in,
)

_YES, _NO = {"yes", "y", "true", "t", "1", "x", "✓"}, {"no", "n", "false", "f", "0"}
_ASKING = re.compile(r"^(is|was) |\?$")  # around the heading of a column of yes and no
_BRACKETED = re.compile(r"\((.+)\)")  # as accountants write a negative amount


class LotOutcome(NamedTuple):
    kind: str
    written: str  # what in the row says so
    price: float = math.nan
    bid: float = math.nan  # the one that missed the reserve


def outcomes_in(table: LotTable) -> list[LotOutcome]:
    prices = table.read(table.columns["price"], _price_entry)
    remarks = _remarks(table)
    places = {entry.amount: row.place for row, entry in zip(table.rows, prices, strict=True)}
    require_one_currency((place, amount) for amount, place in places.items())
    bids = [entry.amount for entries in remarks for entry in entries]
    style = money_style(places, table.delimiter)
    bid_style = money_style(bids, table.delimiter, warn=False)  # text, which no locale rewrites
    outcomes = []
    known: dict[tuple[object, ...], LotOutcome] = {}
    for row, price, others in zip(table.rows, prices, remarks, strict=True):
        key = (type(price.amount), price, *others)
        if key not in known:
            try:
                known[key] = _outcome(price, others, style, bid_style)
            except InputError as error:
                raise InputError(f"{row.place}: price: {error}") from None
        outcomes.append(known[key])
    _warn_of_unread_remarks(table, outcomes)
    return outcomes


def _price_entry(cell: str) -> Entry:
    require_sound(cell)
    if is_missing(cell):
        return Entry(word=cell)
    if is_number(cell):
        return Entry(amount=cell)
    bracketed = _BRACKETED.fullmatch(cell)
    if bracketed and is_number(bracketed[1]):
        return Entry(UNSOLD, "(a price in brackets)", bracketed[1])
    if cell[0] in "-−" and is_number(cell[1:]):  # as in -$500
        return Entry(UNSOLD, "(a negative price)", cell[1:])
    entry = entry_in(cell)
    if not entry.kind:
        raise InputError(
            f"{cell[:40]!r} is neither an amount nor a word that is known for a lot without one; "
            "write the amount, 'unsold' or 'withdrawn'"
        )
    return entry


def _buyer_entry(cell: str) -> Entry:
    entry = entry_in(cell)
    is_numbered_name = entry.amount and entry.word.lower() == "vendor"
    return entry if entry.kind in (UNSOLD, WITHDRAWN) and not is_numbered_name else Entry()


def _remarks(table: LotTable) -> list[list[Entry]]:
    """For each row, what its status, its buyer and columns such as `RNA?` say of the outcome."""
    columns = []
    if "status" in table.columns:
        columns.append(_statuses(table, table.columns["status"]))
    if "buyer" in table.columns:
        columns.append(table.read(table.columns["buyer"], _buyer_entry))
    for column in table.spare():
        if phrase_in(_question(column)).kind and _is_yes_or_no(table, column):
            columns.append(_statuses(table, column))
    rows = range(len(table.rows))
    return [[column[row] for column in columns if column[row].kind] for row in rows]


def _question(column: Column) -> str:
    return _ASKING.sub("", plain(column.heading))


def _is_yes_or_no(table: LotTable, column: Column) -> bool:
    answers = _YES | _NO
    return all(cell.lower() in answers or is_missing(cell) for cell in set(table.cells(column)))


def _answers(column: Column) -> dict[str, Entry]:
    """What a yes and a no mean under this heading."""
    asked = entry_in(_question(column)).kind
    if asked in (UNSOLD, WITHDRAWN):
        return dict.fromkeys(_YES, Entry(asked, column.heading[:40])) | dict.fromkeys(_NO, Entry())
    if re.search(r"\bsold\b|^issold$", _question(column)):
        return {word: Entry(SOLD if word in _YES else UNSOLD, word) for word in _YES | _NO}
    return {}


def _statuses(table: LotTable, column: Column) -> list[Entry]:
    answers = _answers(column)
    entries = table.read(column, lambda cell: answers.get(cell.lower()) or entry_in(cell))
    strange = [
        row
        for row, cell, entry in zip(table.rows, table.cells(column), entries, strict=True)
        if not (entry.kind or is_missing(cell) or cell.lower() in answers)
    ]
    if strange:
        warn_of_rows(
            strange,
            f"the status {strange[0].cells[column.index][:40]!r} is not known, so the price alone "
            "says whether the lot sold; write 'sold', 'unsold' or 'withdrawn'",
        )
    return entries


def _outcome(
    price: Entry, remarks: list[Entry], style: NumberStyle, bid_style: NumberStyle
) -> LotOutcome:
    """A word that the lot did not sell wins over an amount, which is then only a bid."""
    amount = _amount(price, style)
    said = {entry.kind: entry for entry in [*remarks, price] if entry.kind}
    if WITHDRAWN in said:
        return LotOutcome(WITHDRAWN, said[WITHDRAWN].word)
    if UNSOLD in said:
        bids = [abs(amount), *(_amount(entry, bid_style) for entry in remarks)]
        return LotOutcome(UNSOLD, said[UNSOLD].word, bid=_as_bid(max(bids)))
    if amount > 0:
        return LotOutcome(SOLD, "", price=amount)
    if said:
        return LotOutcome(UNDISCLOSED, next(iter(said.values())).word)
    if amount < 0:
        return LotOutcome(UNSOLD, "(a negative price)", bid=_as_bid(-amount))
    return LotOutcome(
        UNSOLD, "(a price of 0)" if price.amount else price.word or "(an empty price)"
    )


def _amount(entry: Entry, style: NumberStyle) -> float:
    amount = style.read(entry.amount) if entry.amount else 0.0
    if abs(amount) > MAX_MONEY:
        raise InputError(f"{entry.amount[:40]!r} is more than the limit of {MAX_MONEY:g}")
    return amount


def _as_bid(amount: float) -> float:
    return amount if amount > 1 else math.nan  # 0 and -1 are only marks


def _warn_of_unread_remarks(table: LotTable, outcomes: list[LotOutcome]) -> None:
    """Where a column that is not read says that a lot went another way than it is counted."""
    for column in table.spare():
        denials = _denials(table, column)
        for row, cell, outcome in zip(table.rows, table.cells(column), outcomes, strict=True):
            if cell in denials and outcome.kind not in (denials[cell], WITHDRAWN):
                warnings.warn(
                    f"{row.place}: counted as {outcome.kind}, though {column.heading[:40]!r} says "
                    f"{cell[:40]!r}; to go by that column, give "
                    f"{flag_for('status', table.headings, column.index)}",
                    stacklevel=2,
                )
                break


def _denials(table: LotTable, column: Column) -> dict[str, str]:
    """The column's cells that say that a lot did not sell, each with the outcome."""
    cells = set(table.cells(column))
    answers = _answers(column)
    if kind_of(_question(column)) and answers and _is_yes_or_no(table, column):
        kinds = {cell: answers.get(cell.lower(), Entry()).kind for cell in cells}
    else:
        # Other pairs of letters are more often a place or initials.
        texts = (cell for cell in cells if not isinstance(cell, FaultyCell | NumberCell))
        words = (text for text in texts if len(text) > 2 or text in ("BI", "WD"))
        kinds = {word: phrase_in(word).kind or kind_of(word[:20]) for word in words}
    return {cell: kind for cell, kind in kinds.items() if kind in (UNSOLD, WITHDRAWN)}
