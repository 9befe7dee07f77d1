"""What became of each lot, as houses write it: in the price, the buyer or a status."""

import math
import re
import warnings
from typing import NamedTuple

from policies import InputError
from scenarios.formats.tables.asides import warn_of_rows
from scenarios.formats.tables.cells import is_missing, require_sound
from scenarios.formats.tables.numbers import NumberStyle, is_number, require_one_currency
from scenarios.formats.tables.roles import flag_for
from scenarios.schema.limits import MAX_MONEY
from sim.sales.reading.lot_table import LotTable
from sim.sales.reading.money import money_style

SOLD = "sold"
UNSOLD = "unsold"  # offered, but no bid met the reserve
WITHDRAWN = "withdrawn"  # never offered
UNDISCLOSED = "undisclosed"  # sold, at a price that is not given

# In lower case, with nothing but their letters.
_WORDS = {
    UNSOLD: "rna reservenotattained reservenotmet reservenotreached notsold unsold nosale ns pass "
    "passed passedin pi bi boughtin boughtback buyback vendor nobid nobids lotnotsold lotunsold "
    "lotpassed didnotsell",
    WITHDRAWN: "out withdrawn withdrew wd wdn wdrn lotwithdrawn scratched scratch scr absent "
    "notoffered cancelled canceled",
    UNDISCLOSED: "undisclosed notdisclosed private privatesale soldprivately confidential",
    SOLD: "sold lotsold ps postsale soldafter aftersale",
}
_MEANINGS = {word: outcome for outcome, words in _WORDS.items() for word in words.split()}
_YES, _NO = {"yes", "y", "true", "1"}, {"no", "n", "false", "0"}
_AMOUNT = re.compile(r"[$€£¥]?\s?\d(?:[\d.,'’\s]*\d)?(?:\s?[$€£¥])?")
_BRACKETED = re.compile(r"\((.+)\)")  # as accountants write a negative amount


class Outcome(NamedTuple):
    kind: str
    written: str  # what in the row says so
    price: float = math.nan
    bid: float = math.nan  # the one that missed the reserve


class _Entry(NamedTuple):
    """A cell, as a word of `_WORDS` and an amount. Either may be empty."""

    kind: str = ""
    word: str = ""
    amount: str = ""


def outcomes_in(table: LotTable) -> list[Outcome]:
    prices = table.read(table.columns["price"], _price_entry)
    remarks = _remarks(table)
    places = {entry.amount: row.place for row, entry in zip(table.rows, prices, strict=True)}
    require_one_currency((place, amount) for amount, place in places.items())
    bids = [entry.amount for entries in remarks for entry in entries]
    style = money_style(places, table.delimiter)
    bid_style = money_style(bids, table.delimiter, warn=False)  # text, which no locale rewrites
    outcomes = []
    known: dict[tuple[object, ...], Outcome] = {}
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


def _entry(cell: str) -> _Entry:
    """Empty, unless the whole cell is a known word with at most one amount."""
    text = cell[:100]
    amount = _AMOUNT.search(text)
    word = " ".join(_AMOUNT.sub(" ", text, count=1).split()).strip(" ()[]:-@")
    kind = _MEANINGS.get(re.sub(r"[\W_]", "", word.lower()))
    return _Entry(kind, word, amount[0].strip() if amount else "") if kind else _Entry()


def _price_entry(cell: str) -> _Entry:
    require_sound(cell)
    if is_missing(cell):
        return _Entry(word=cell)
    if is_number(cell):
        return _Entry(amount=cell)
    bracketed = _BRACKETED.fullmatch(cell)
    if bracketed and is_number(bracketed[1]):
        return _Entry(UNSOLD, "(a price in brackets)", bracketed[1])
    if cell[0] in "-−" and is_number(cell[1:]):  # as in -$500
        return _Entry(UNSOLD, "(a negative price)", cell[1:])
    entry = _entry(cell)
    if not entry.kind:
        raise InputError(
            f"{cell[:40]!r} is neither an amount nor a word that is known for a lot without one; "
            "write the amount, 'unsold' or 'withdrawn'"
        )
    return entry


def _buyer_entry(cell: str) -> _Entry:
    entry = _entry(cell)
    is_numbered_name = entry.amount and entry.word.lower() == "vendor"
    return entry if entry.kind in (UNSOLD, WITHDRAWN) and not is_numbered_name else _Entry()


def _remarks(table: LotTable) -> list[list[_Entry]]:
    """For each row, what its status and its buyer say of the outcome."""
    columns = []
    if "status" in table.columns:
        columns.append(_statuses(table))
    if "buyer" in table.columns:
        columns.append(table.read(table.columns["buyer"], _buyer_entry))
    rows = range(len(table.rows))
    return [[column[row] for column in columns if column[row].kind] for row in rows]


def _statuses(table: LotTable) -> list[_Entry]:
    column = table.columns["status"]
    asks_if_sold = "sold" in column.heading.lower()

    def status(cell: str) -> _Entry:
        if asks_if_sold and cell.lower() in _YES | _NO:
            return _Entry(SOLD if cell.lower() in _YES else UNSOLD, cell)
        return _entry(cell)

    entries = table.read(column, status)
    strange = [
        row
        for row, entry in zip(table.rows, entries, strict=True)
        if not entry.kind and not is_missing(row.cells[column.index])
    ]
    if strange:
        warn_of_rows(
            strange,
            f"the status {strange[0].cells[column.index][:40]!r} is not known, so the price alone "
            "says whether the lot sold; write 'sold', 'unsold' or 'withdrawn'",
        )
    return entries


def _outcome(
    price: _Entry, remarks: list[_Entry], style: NumberStyle, bid_style: NumberStyle
) -> Outcome:
    """A word that the lot did not sell wins over an amount, which is then only a bid."""
    amount = _amount(price, style)
    said = {entry.kind: entry for entry in [*remarks, price] if entry.kind}
    if WITHDRAWN in said:
        return Outcome(WITHDRAWN, said[WITHDRAWN].word)
    if UNSOLD in said:
        bids = [abs(amount), *(_amount(entry, bid_style) for entry in remarks)]
        return Outcome(UNSOLD, said[UNSOLD].word, bid=_as_bid(max(bids)))
    if amount > 0:
        return Outcome(SOLD, "", price=amount)
    if said:
        return Outcome(UNDISCLOSED, next(iter(said.values())).word)
    if amount < 0:
        return Outcome(UNSOLD, "(a negative price)", bid=_as_bid(-amount))
    return Outcome(UNSOLD, "(a price of 0)" if price.amount else price.word or "(an empty price)")


def _amount(entry: _Entry, style: NumberStyle) -> float:
    amount = style.read(entry.amount) if entry.amount else 0.0
    if abs(amount) > MAX_MONEY:
        raise InputError(f"{entry.amount[:40]!r} is more than the limit of {MAX_MONEY:g}")
    return amount


def _as_bid(amount: float) -> float:
    return amount if amount > 1 else math.nan  # 0 and -1 are only marks


def _warn_of_unread_remarks(table: LotTable, outcomes: list[Outcome]) -> None:
    """Where a column that is not read says that a lot with a price did not sell."""
    for column in table.spare():
        cells = table.cells(column)
        words = (cell for cell in set(cells) if len(cell) > 2 and cell[0].isalpha())
        denying = {word for word in words if _buyer_entry(word).kind}
        for row, cell, outcome in zip(table.rows, cells, outcomes, strict=True):
            if cell in denying and outcome.kind == SOLD:
                warnings.warn(
                    f"{row.place}: counted as sold, though {column.heading[:40]!r} says "
                    f"{cell[:40]!r}; to go by that column, give "
                    f"{flag_for('status', table.headings, column.index)}",
                    stacklevel=2,
                )
                break
