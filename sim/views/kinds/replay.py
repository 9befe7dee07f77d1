"""A plan against what the lots really fetched."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from policies.display import clipped
from sim.buying.advice.replay import HINDSIGHT, PLAN, Replay
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted
from sim.views.text.numbers import percent
from sim.views.text.plans import in_cents, limit_in_brief

_MEANINGS = {
    "surplus": "The value of what is bought, less what it costs.",
    "hindsight": "The best purchases for one who knew every price beforehand.",
}
_CAUTION = (
    "A replay flatters every row: had you bid, the real winner might have gone higher. And one "
    "sale is mostly luck, so a simple rule will sometimes beat the plan."
)


def line(replay: Replay) -> str:
    return f"<Replay of {counted(len(replay.lots), 'lot')}: {_outcome(replay)}>"


def card(replay: Replay) -> Card:
    return Card("Replay", finding(replay), listings(replay), replay.notes)


def finding(replay: Replay) -> str:
    return f"At the real prices, {_outcome(replay)}."


def listings(replay: Replay) -> list[Listing]:
    ways = [
        (
            row["bidding"],
            str(row["lots"]),
            in_cents(row["spent"]),
            in_cents(row["surplus"], beside=row["spent"]),
            percent(row["share"]),
        )
        for row in replay.summary.to_dict("records")
    ]
    lots = [
        (
            clipped(row["lot"], 60),
            in_cents(row["value"]),
            row["outcome"] if pd.isna(row["price"]) else in_cents(row["price"]),
            limit_in_brief(row["limit"]),
            _bought(row),
            "buy" if row["hindsight"] else "",
        )
        for row in replay.lots.to_dict("records")
    ]
    by_way = ("bidding", "lots", "spent", "surplus", "of hindsight")
    return [
        Listing("Lot by lot", ("lot", "value", "fetched", "limit", "the plan", "hindsight"), lots),
        Listing(
            "Beside hindsight and simple rules", by_way, ways, note=_CAUTION, meanings=_MEANINGS
        ),
    ]


def data(replay: Replay) -> dict[str, Any]:
    rows = replay.summary.set_index("bidding")
    return {
        "surplus": rows["surplus"][PLAN],
        "hindsight": rows["surplus"][HINDSIGHT],
        "share": rows["share"][PLAN],
        "summary": replay.summary,
        "lots": replay.lots,
        "notes": replay.notes,
    }


def _outcome(replay: Replay) -> str:
    own = replay.summary.set_index("bidding").to_dict("index")[PLAN]
    bought = f"the plan buys {counted(own['lots'], 'lot')}"
    if pd.isna(own["share"]):
        return f"{bought}, and no purchase would have gained"
    surplus, share = in_cents(own["surplus"], beside=own["spent"]), percent(own["share"])
    return f"{bought} for a surplus of {surplus}, which is {share} of the best in hindsight"


def _bought(row: Mapping[Hashable, Any]) -> str:
    return "" if pd.isna(row["paid"]) else f"won at {in_cents(row['paid'])}"
