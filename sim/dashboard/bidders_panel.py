"""The panel of who wants what, and what each bidder came away with in the last round."""

from collections.abc import Collection
from typing import Any, NamedTuple

from policies import Bundle
from scenarios import BidderSpec
from scenarios.schema.parts import bundles_of, numbers_of
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.paging import paged
from sim.dashboard.parts import Panel, PanelTable
from sim.dashboard.view import View
from sim.views.text.listings import names
from sim.views.text.numbers import MISSING, computed, in_full

_BIDDERS_AT_ONCE = 10
_MOST_BUNDLES = 6  # of one bidder
_MOST_RESOURCES = 8  # of one bundle


class _Want(NamedTuple):
    bundle: Bundle
    value: float  # in the last round, where values are drawn
    completed: bool


def bidders(live: LiveMarket, view: View) -> Panel:
    everyone = live.spec.bidders
    listed = [bidder.name for bidder in everyone]
    page = paged("bidders_from", "Bidders", listed, _BIDDERS_AT_ONCE, view.bidders_from)
    shown = [everyone[seat] for seat in page.places]
    outcomes = {row["bidder"]: row for row in live.last_round.get("outcomes", [])}

    rows: list[list[str]] = []
    marked = []
    for bidder in shown:
        outcome = outcomes.get(bidder.name)
        wants = _wants(live, bidder, outcome)
        kept = _most_valuable(wants)
        who = [_label(bidder, live.played), in_full(bidder.endowment)]
        if live.played:
            who.append(in_full(outcome["spent"]) if outcome else MISSING)
        blank = [""] * len(who)
        for index, want in enumerate(kept):
            if want.completed:
                marked.append(len(rows))
            rows.append([*(blank if index else who), _described(want), computed(want.value)])
        if len(kept) < len(wants):
            rows.append([*blank, _left_out(wants, kept), ""])

    money = ["endowment", "spent"] if live.played else ["endowment"]
    headings = ["bidder", *money, "bundle", "value"]
    return Panel(
        id="bidders",
        title="Who wants what",
        width="half",
        note=_note(live, shown) + page.note,
        controls=page.controls,
        tables=[PanelTable(headings=headings, rows=rows, numeric=[*money, "value"], marked=marked)],
    )


def _wants(live: LiveMarket, bidder: BidderSpec, outcome: dict[str, Any] | None) -> list[_Want]:
    bundles = bundles_of(bidder)
    values = [bundle.value for bundle in bundles]
    if outcome is None:
        return [_Want(bundle, bundle.value, completed=False) for bundle in bundles]
    numbers = numbers_of(bidder)
    held = {resource for resource, name in live.holder_of.items() if name == bidder.name}
    if bidder.redraw:
        rows = [row for row in live.last_round["values"] if row["bidder"] == bidder.name]
        drawn = {row["bundle"]: row["value"] for row in rows}
        values = [drawn[number] for number in numbers]
    completed = [
        held.issuperset(bundle.resources) and bool(bidder.additive or number == outcome["bundle"])
        for number, bundle in zip(numbers, bundles, strict=True)
    ]
    return [_Want(*each) for each in zip(bundles, values, completed, strict=True)]


def _most_valuable(wants: list[_Want]) -> list[_Want]:
    """In the scenario's order. What was completed is kept first, whatever its value."""
    ranked = sorted(range(len(wants)), key=lambda i: (not wants[i].completed, -wants[i].value))
    return [wants[index] for index in sorted(ranked[:_MOST_BUNDLES])]


def _left_out(wants: Collection[_Want], kept: Collection[_Want]) -> str:
    completed = sum(want.completed for want in wants) - sum(want.completed for want in kept)
    return f"and {len(wants) - len(kept):,} more" + (f", {completed:,} won" if completed else "")


def _label(bidder: BidderSpec, played: int) -> str:
    round = max(played, 1)
    if round < bidder.joins:
        return f"{bidder.name} (joins in round {bidder.joins:,})"
    return bidder.name if bidder.plays(round) else f"{bidder.name} (has left)"


def _described(want: _Want) -> str:
    text = names(list(want.bundle.resources), _MOST_RESOURCES)
    if want.bundle.needs:
        text += f", if {names(list(want.bundle.needs))}"
    return f"{text} ✓" if want.completed else text


def _note(live: LiveMarket, shown: Collection[BidderSpec]) -> str:
    note = "The endowment is a bidder's budget for each round."
    additive = [bidder.name for bidder in shown if bidder.additive]
    if len(additive) < len(shown):
        note += " A bundle is worth its value only when complete, and only a bidder's best counts."
    if additive:
        note += f" For {names(additive, 3)}, the values of all that is won add up."
    if live.played:
        note += f" ✓ marks what it completed and used in round {live.played:,}."
        if live.spec.resale:
            note += " Spending is net of resales."
    redrawn = [bidder for bidder in shown if bidder.redraw]
    playing = [bidder.name for bidder in redrawn if bidder.plays(live.played)]
    waiting = [bidder.name for bidder in redrawn if not bidder.plays(live.played)]
    if playing:
        note += f" The values of {names(playing, 3)} are those drawn for this round."
    if waiting:
        note += f" The values of {names(waiting, 3)} are yet to be multiplied by a round's draw."
    return note
