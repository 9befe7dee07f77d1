"""Reading how a sale has gone so far: which lots the buyer won, and for how much."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from policies.errors import InputError, at_place, unknown
from scenarios.formats.tables.cells import is_missing, require_sound
from scenarios.formats.tables.numbers import is_number
from scenarios.formats.tables.roles import NamedColumns, Role, plain
from sim.buying.advice.buyer import Buyer, SoFar, checked_amount
from sim.buying.advice.caps import quoted
from sim.buying.reading.headings import LOT, PRICE
from sim.buying.reading.lot_table import LotTable, Source, place_of
from sim.buying.reading.money import money_style
from sim.buying.reading.results import lot_key

RESULTS_FLAG = "--results-columns"  # since `--columns` is for the shortlist

_ROLES = (
    replace(LOT, usual=[*LOT.usual, "resource"]),
    replace(PRICE, usual=[*PRICE.usual, "won_at"], required=False),
    Role("won", own=["won", "won?"], usual=["mine", "ours", "bought"], loose=["result", "outcome"]),
    Role("buyer", own=["buyer", "purchaser"], usual=["winner"], loose=["team", "bidder"]),
)
_YES = {"yes", "y", "true", "1", "won", "x"}
_WITHDRAWN = {"withdrawn", "out"}
_NO = {"no", "n", "false", "0", "lost", "", "unsold", "passed", *_WITHDRAWN}
_ONESELF = {"me", "us", "you", "mine"}


class _Result(NamedTuple):
    place: str
    lot: str
    won: bool
    price: float | None
    group: str
    withdrawn: bool  # which may be known long before the lot's turn


def read_so_far(
    source: Source,
    buyer: Buyer,
    *,
    next_lot: object = None,
    bidder: str | None = None,
    columns: NamedColumns | None = None,
    encoding: str | None = None,
) -> SoFar:
    """The sale goes on after the last listed lot in the table, unless `next_lot` is given."""
    with at_place(place_of(source)):
        table = LotTable(
            source,
            "results",
            _ROLES,
            named=columns,
            flag=RESULTS_FLAG,
            encoding=encoding,
            may_be_empty=True,
        )
        table.require("lot")
        wins, notes = _wins(table, bidder or buyer.name)
        results = _results(table, wins, buyer)
        events = {event.name for event in buyer.problem.events}
        won = {row.lot: _paid(row) for row in results if row.won and row.lot not in events}
        if notes and sum(won.values()) > buyer.money_left(SoFar([])):
            raise InputError(
                "its prices add up to more than the budget, so they cannot all be yours; add a "
                "column 'won', with yes or no"
            )
    to_come, skipped = _order_left(buyer, results, next_lot)
    if skipped:
        notes.append(
            f"Taken as gone, since the sale has passed them: {quoted(skipped)}. If lots are sold "
            "out of order, name the one that comes next, with --next."
        )
    with at_place(place_of(source)):
        notes += _event_notes(buyer, results, to_come)
    return SoFar(
        to_come=to_come,
        won=won,
        groups={row.lot: row.group for row in results if row.won},
        happened=[row.lot for row in results if row.won and row.lot in events],
        notes=[*notes, *unlisted_note(buyer, won)],
    )


def bringing_forward(buyer: Buyer, so_far: SoFar, next_lot: object) -> SoFar:
    name = listed_name(buyer, next_lot)
    if name not in so_far.to_come:
        raise InputError(f"lot {name!r} cannot be next: it is already sold")
    return replace(so_far, to_come=[name, *(other for other in so_far.to_come if other != name)])


def listed_name(buyer: Buyer, lot: object) -> str:
    name = buyer.find(lot)
    if name is None:
        raise InputError(unknown("lot", str(lot)[:80], buyer.lots))
    return name


def unlisted_note(buyer: Buyer, won: Mapping[str, float]) -> list[str]:
    unlisted = [name for name in won if name not in buyer.lots]
    if not unlisted:
        return []
    places = " and a place in the quotas" if buyer.caps else ""
    return [
        f"Won, but not on the list: {quoted(unlisted)}. Such a lot takes its money{places}, and is "
        "taken to be worth what it cost."
    ]


def _order_left(
    buyer: Buyer, results: Sequence[_Result], next_lot: object
) -> tuple[list[str], list[str]]:
    """The lots to come, and those that the sale passed without a result."""
    order, over = list(buyer.lots), {row.lot for row in results}
    unmentioned = [name for name in order if name not in over]
    if next_lot is not None:
        return list(bringing_forward(buyer, SoFar(unmentioned), next_lot).to_come), []
    offered = [row.lot for row in results if row.lot in buyer.lots and not row.withdrawn]
    passed = set(order[: order.index(offered[-1])]) if offered else set()
    to_come = [name for name in unmentioned if name not in passed]
    return to_come, [name for name in unmentioned if name in passed]


def _event_notes(buyer: Buyer, results: Sequence[_Result], to_come: Sequence[str]) -> list[str]:
    places, notes = {row.lot: row.place for row in results}, []
    for event in buyer.problem.events:
        if event.after in to_come and event.name in places:
            raise InputError(
                f"{places[event.name]}: event {event.name!r} is not known until {event.after!r} "
                "has been sold"
            )
        if event.after not in to_come and event.name not in places:
            notes.append(
                f"No row has the event {event.name!r}, so it is taken not to have happened."
            )
    return notes


def _wins(table: LotTable, name: str) -> tuple[list[bool], list[str]]:
    """Which rows are the buyer's, and a note if that is only a guess."""
    if "won" in table.columns:
        return table.read(table.columns["won"], _is_yes), []
    if "buyer" in table.columns:
        column = table.columns["buyer"]
        buyers = [plain(text) for text in table.texts(column)]
        own = {*_ONESELF, plain(name)} - {""}
        if buyers and not own.intersection(buyers):
            if not name:
                raise InputError(
                    f"no row has 'me' under {column.heading[:40]!r}; give your name there with "
                    "--bidder, or add a column 'won', with yes or no"
                )
            return [False] * len(buyers), [f"No row has {name!r} as its buyer: nothing is won."]
        return [each in own for each in buyers], []
    table.require("price")
    wins = table.read(table.columns["price"], _is_a_price)
    note = "The results have no column 'won', so every lot with a price is taken as yours."
    return wins, [note] if any(wins) else []


def _is_yes(cell: str) -> bool:
    require_sound(cell)
    word = cell.casefold().removesuffix(".0")
    if word not in _YES | _NO:
        raise InputError(f"must be yes or no, got {cell[:40]!r}")
    return word in _YES


def _is_a_price(cell: str) -> bool:
    """A price of 0 is how houses mark a lot that did not sell."""
    if is_number(cell):
        return any(digit in cell for digit in "123456789")
    if not is_missing(cell) and cell.casefold() not in _NO:
        raise InputError(f"must be what you paid, or 'lost'; got {cell[:40]!r}")
    return False


def _results(table: LotTable, wins: Sequence[bool], buyer: Buyer) -> list[_Result]:
    blank = [""] * len(table.rows)
    cells = table.cells(table.columns["price"]) if "price" in table.columns else blank
    style = money_style(filter(is_number, cells), table.delimiter)
    named = [
        each for each in table.spare() if plain(each.heading) == plain(buyer.group_column or "")
    ]
    groups = table.labels(named[0]) if named else blank
    results: dict[str, _Result] = {}
    for index, lot in enumerate(table.texts(table.columns["lot"])):
        place, name = table.rows[index].place, buyer.find(lot) or lot
        key = name if name in buyer.lots else lot_key(name)
        with at_place(place):
            if is_missing(lot) and name not in buyer.lots:
                raise InputError("the lot is missing")
            if key in results:
                raise InputError(f"lot {lot[:40]!r} is on {results[key].place} too; keep one")
            has_price = wins[index] and not is_missing(cells[index])
            price = checked_amount("the price", style.read(cells[index])) if has_price else None
        words = {cell.casefold() for cell in table.rows[index].cells}
        results[key] = _Result(
            place=place,
            lot=name,
            won=wins[index],
            price=price,
            group=groups[index],
            withdrawn=not words.isdisjoint(_WITHDRAWN),
        )
    return list(results.values())


def _paid(result: _Result) -> float:
    if result.price is None:
        raise InputError(f"{result.place}: lot {result.lot[:40]!r} was won, so it needs its price")
    return result.price
