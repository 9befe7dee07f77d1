"""A buyer's plan."""

from typing import Any

from policies.display import clipped
from sim.buying.advice.plan import Plan
from sim.views.text import plans as words
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted
from sim.views.text.numbers import chance, in_full

_MEANINGS = {
    "likely price": "Four times in five it fetches this, if it sells.",
    "chance to buy": "If you follow the plan to the end of the sale.",
    "surplus": "The value of what you buy, less what it costs.",
}


def line(plan: Plan) -> str:
    lots, surplus = counted(len(plan.so_far.to_come), "lot"), words.roughly(plan.expected_surplus)
    return f"<Plan for {lots} to come: an expected surplus of {surplus}>"


def card(plan: Plan) -> Card:
    return Card(finding(plan), " ".join(sentences(plan)), listings(plan), plan.notes)


def finding(plan: Plan) -> str:
    if plan.next_lot is None:
        return "No lots are left."
    limit, lot = plan.limit(plan.next_lot), clipped(plan.next_lot)
    if limit is None:
        return f"Next is lot {lot}: do not bid."
    bid = f"bid up to {in_full(limit)}" if words.is_ascending(plan) else f"bid {in_full(limit)}"
    return f"Next is lot {lot}: {bid}{', before the premium' if plan.buyer.premium else ''}."


def sentences(plan: Plan) -> list[str]:
    return list(filter(None, [words.terms(plan), words.progress(plan), words.expectations(plan)]))


def listings(plan: Plan) -> list[Listing]:
    rows = [
        (
            clipped(row["lot"], 60),
            words.in_cents(row["value"]),
            words.likely_prices(plan.buyer.lots[row["lot"]]),
            words.limit_in_brief(row["limit"]),
            chance(row["chance"]),
        )
        for row in plan.lots.to_dict("records")
        if row["lot"] in plan.problem.useful
    ]
    note = (
        f"Limits are hammer prices, in steps of {in_full(plan.tick)}. They hold only until you "
        "win a lot: then go by the bid sheet (--out), or plan again (--so-far)."
    )
    headings = ("lot", "value", "likely price", "limit", "chance to buy")
    return (
        [Listing("Limits until your next win", headings, rows, note=note, meanings=_MEANINGS)]
        if rows
        else []
    )


def data(plan: Plan) -> dict[str, Any]:
    return {
        "next_lot": plan.next_lot,
        "limit": None if plan.next_lot is None else plan.limit(plan.next_lot),
        "expected_surplus": plan.expected_surplus,
        "expected_spending": plan.expected_spending,
        "chance_of_nothing": plan.chance_of_nothing,
        "spent": plan.spent,
        "tick": plan.tick,
        "states": len(plan.problem.graph),
        "levels": plan.problem.levels,
        "lots": plan.lots,
        "notes": plan.notes,
    }
