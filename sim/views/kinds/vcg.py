"""The outcome of the VCG mechanism."""

from sim.theory.vcg import VCG
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, names
from sim.views.text.numbers import computed
from sim.views.text.phrases import one_draw, one_draw_in_brief, over_budget, over_budget_in_brief


def line(found: VCG) -> str:
    if found.revenue is None:
        return "<VCG whose payments are not known: an optimum was not proven in time>"
    figures = f"welfare {computed(found.welfare)} and revenue {_money(found, found.revenue)}"
    notes = over_budget_in_brief(found.over_budget) + one_draw_in_brief(found.one_draw)
    return f"<VCG with {figures}{notes}>"


def card(found: VCG) -> Card:
    return Card("VCG, with truthful bids and no budgets", finding(found), listings(found))


def finding(found: VCG) -> str:
    if found.payments is None:
        return "VCG payments are not known: an optimum that they need was not proven in time."
    return (
        f"Under VCG, welfare is {computed(found.welfare)} and revenue is "
        f"{_money(found, found.revenue)}.{over_budget(found.over_budget)}{one_draw(found.one_draw)}"
    )


def listings(found: VCG) -> list[Listing]:
    if found.payments is None:
        return []
    rows = [
        (name, names(found.allocation[name], 60), _money(found, paid))
        for name, paid in found.payments.items()
    ]
    note = "Each winner pays the harm that it does to the others, and any reserves, in money."
    return [Listing("VCG payments", ("bidder", "resources", "pays"), rows, left=2, note=note)]


def _money(found: VCG, amount: float | None) -> str:
    return computed(amount, beside=found.welfare)
