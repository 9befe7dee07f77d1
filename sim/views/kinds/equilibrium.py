"""The equilibrium with known values."""

from sim.theory.equilibrium import Equilibrium
from sim.views.text.cards import Card
from sim.views.text.listings import Listing
from sim.views.text.measures import meanings
from sim.views.text.numbers import computed, percent, told_apart
from sim.views.text.phrases import one_draw, one_draw_in_brief, over_budget, over_budget_in_brief


def line(found: Equilibrium) -> str:
    bound = "" if found.optimum_proven else "at least "
    doubts = "; budgets may bind, and are ignored" if found.budgets_may_bind else ""
    if found.tie_decided:
        doubts += "; the order of listing chose it"
    return (
        f"<Equilibrium with welfare {computed(found.welfare)}, efficiency {bound}"
        f"{percent(found.efficiency)} and revenue {_money(found, found.revenue)}"
        f"{doubts}{over_budget_in_brief(found.over_budget)}{one_draw_in_brief(found.one_draw)}>"
    )


def card(found: Equilibrium) -> Card:
    return Card("Equilibrium with known values", finding(found), listings(found))


def finding(found: Equilibrium) -> str:
    of = "the best possible" if found.optimum_proven else "an upper bound of"
    drawn = one_draw(found.one_draw)
    if drawn:
        drawn += (
            " All bidders know the draw, so it is not the equilibrium with private values. For "
            "that, if the lots are alike and each bidder wants one, add --private, or call "
            "private_equilibrium."
        )
    welfare, best = told_apart(found.welfare, found.optimal_welfare)
    opening = "In equilibrium"
    if found.budgets_may_bind:
        opening = (
            "A budget could bind in this market, so its true equilibrium may be another. With "
            "budgets ignored"
        )
    listed = ""
    if found.tie_decided:
        listed = (
            " This is one of several equilibria, and the order in which the bidders are listed "
            "chose it."
        )
    return (
        f"{opening}, welfare is {welfare}, which is {percent(found.efficiency)} of {of} "
        f"{best}, and revenue is {_money(found, found.revenue)}."
        f"{over_budget(found.over_budget)}{listed}{drawn}"
    )


def listings(found: Equilibrium) -> list[Listing]:
    winner = {resource: name for name, held in found.allocation.items() for resource in held}
    sales = [(name, winner[name], _money(found, price)) for name, price in found.prices.items()]
    surplus = [(name, _money(found, own)) for name, own in found.surplus.items()]
    note = (
        "Everyone knows everyone's values, and every resource is sold, for 0 if need be. Where an "
        "auction has several equilibria, this is the one with the lowest price."
    )
    return [
        Listing("Auctions", ("resource", "winner", "price"), sales, left=2, note=note),
        Listing(
            "Bidders", ("bidder", "surplus"), surplus, meanings=meanings({"surplus": "surplus"})
        ),
    ]


def _money(found: Equilibrium, amount: float) -> str:
    return computed(amount, beside=found.optimal_welfare)
