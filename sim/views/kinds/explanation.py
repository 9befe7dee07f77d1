"""One round, and a bidder's reasons in it."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from sim.explanation import Explanation
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, names
from sim.views.text.numbers import chance, computed, in_full, number, with_spread

_Row = Mapping[Hashable, Any]

_MEANINGS = {
    "belief": "The best rival bid that it expected: the mean ± the standard deviation.",
    "chance": "Of winning with its bid, by that belief.",
    "if won": "The utility that it then expected of the round; for a pass, at a price of 0.",
    "if lost": "The same, had it lost.",
}


def line(explained: Explanation) -> str:
    return f"<Explanation of round {explained.round:,}: {outcome(explained)}>"


def card(explained: Explanation) -> Card:
    title = f"Round {explained.round:,}, as {explained.bidder} saw it"
    return Card(title, f"{outcome(explained)}.", listings(explained))


def outcome(explained: Explanation) -> str:
    value, utility = (computed(explained.outcome[key]) for key in ("value", "utility"))
    spent = in_full(explained.outcome["spent"])
    return f"{explained.bidder} spent {spent} on holdings worth {value}: a utility of {utility}"


def listings(explained: Explanation) -> list[Listing]:
    found = [_sales(explained), _reasons(explained), _trials(explained), _resales(explained)]
    return [listing for listing in found if listing.rows]


def _sales(explained: Explanation) -> Listing:
    everyone = {
        resource: [f"{row.bidder} {in_full(row.bid)}" for row in own.itertuples()]
        for resource, own in explained.bids.sort_values("bid", ascending=False).groupby("resource")
    }
    sales = [
        (
            row["resource"],
            names(everyone.get(row["resource"], [])),
            "unsold" if pd.isna(row["winner"]) else row["winner"],
            in_full(row["price"]),
        )
        for row in explained.auctions.to_dict("records")
    ]
    headings = ("resource", "bids", "winner", "price")
    return Listing(f"Round {explained.round}", headings, sales, left=3)


def _reasons(explained: Explanation) -> Listing:
    auctions = explained.auctions.to_dict("records")
    reasons: list[tuple[str, ...]] = [
        (
            row["resource"],
            _result(row, explained.bidder),
            in_full(row["money"]),
            with_spread(row["belief_mean"], row["belief_sd"]),
            _bid(row["bid"]),
            chance(row["chance"]),
            number(row["value_if_won"]),
            number(row["value_if_lost"]),
        )
        for row in auctions
        if not pd.isna(row["chance"])
    ]
    note = "".join(map(_of_events, auctions)).strip()
    terms = dict(_MEANINGS)
    headings: tuple[str, ...] = ("resource", "result", "money", "belief", "bid", "chance")
    headings += ("if won", "if lost")
    if "top_rival" in explained.auctions:
        rivals = ["–" if pd.isna(row["top_rival"]) else row["top_rival"] for row in auctions]
        reasons = [(*reason, rival) for reason, rival in zip(reasons, rivals, strict=True)]
        headings += ("lost to",)
        terms["lost to"] = "Who it thought likeliest to win if it did not."
    title = f"Why {explained.bidder} bid so"
    return Listing(title, headings, reasons, left=2, note=note, meanings=terms)


def _trials(explained: Explanation) -> Listing:
    tried = [
        (row["resource"], row["bidder"], _bid(row["bid"]), _bid(row["planned_bid"]))
        for row in explained.trials.to_dict("records")
    ]
    note = "A trial departs from the plan, to find out how rivals answer."
    return Listing("Trials", ("resource", "bidder", "bid", "planned"), tried, left=2, note=note)


def _bid(amount: float) -> str:
    return "pass" if pd.isna(amount) else in_full(amount)


def _result(row: _Row, bidder: str) -> str:
    if row["winner"] == bidder:
        return "won"
    return "–" if pd.isna(row["bid"]) else "lost"


def _resales(explained: Explanation) -> Listing:
    resold = [
        (
            row["resource"],
            row["seller"],
            "unsold" if pd.isna(row["winner"]) else row["winner"],
            in_full(row["price"]),
        )
        for row in explained.resales.to_dict("records")
    ]
    return Listing("Resale", ("resource", "seller", "buyer", "price"), resold, left=3)


def _of_events(row: _Row) -> str:
    text, pending = "", row.get("pending")
    if isinstance(pending, dict) and pending:
        unknown = ", ".join(f"{name} ({chance(odds)})" for name, odds in pending.items())
        sure: str = (
            "passed" if pd.isna(row["bid_if_sure"]) else f"bid {in_full(row['bid_if_sure'])}"
        )
        text = f" At {row['resource']} it still awaited {unknown}; if sure, it would have {sure}."
    for name, happened in row.get("learned", {}).items():
        fell = "happened" if happened else "did not happen"
        text += f" After {row['resource']} it learned that {name} {fell}."
    return text
