"""The optimum, the equilibrium and VCG in words and listings."""

from typing import TYPE_CHECKING

from sim.views.cards import Card
from sim.views.listings import Listing, counted, names
from sim.views.text.phrases import (
    number,
    percent,
)

if TYPE_CHECKING:
    from sim.theory.equilibrium import Equilibrium
    from sim.theory.optimum import Optimum
    from sim.theory.vcg import VCG


def optimum(best: "Optimum") -> str:
    clearing = {
        True: "Item prices that clear this market exist.",
        False: "No item prices clear this market, which makes it harder to settle.",
        None: "Whether item prices can clear this market is not known.",
    }[best.clearing_prices]
    if best.proven:
        return f"The optimal welfare is {best.welfare:.10g}, proven. {clearing}"
    bound = "the LP bound" if best.relaxation_solved else "that upper bound"
    return (
        f"The optimum was not proven in time: it lies between {best.welfare:.10g} and "
        f"{best.upper_bound:.10g}. Efficiency is measured against {bound}, "
        f"{best.relaxation:.10g}, and so is understated. {clearing}"
    )


def equilibrium(found: "Equilibrium") -> tuple[str, list[Listing]]:
    of = "the best possible" if found.optimum_proven else "an upper bound of"
    words = (
        f"In equilibrium, welfare is {found.welfare:.10g}, which is {percent(found.efficiency)} of "
        f"{of} {found.optimal_welfare:.10g}, and revenue is {found.revenue:.10g}."
    )
    if found.over_budget:
        words += f" That takes more than the endowment of {names(found.over_budget)}."
    winner = {resource: name for name, held in found.allocation.items() for resource in held}
    sales = [(name, winner[name], number(price, 8)) for name, price in found.prices.items()]
    surplus = [(name, number(own, 8)) for name, own in found.surplus.items()]
    note = (
        "Everyone knows everyone's values, and every resource is sold, for 0 if need be. Where an "
        "auction has several equilibria, this is the one with the lowest price."
    )
    return words, [
        Listing("Auctions", ("resource", "winner", "price"), sales, 2, note),
        Listing("Bidders", ("bidder", "surplus"), surplus),
    ]


def vcg(found: "VCG") -> tuple[str, list[Listing]]:
    if found.payments is None:
        return (
            "VCG payments are not known: an optimum that they rest on was not proven in time.",
            [],
        )
    words = f"Under VCG, welfare is {found.welfare:.10g} and revenue is {found.revenue:.10g}."
    if found.over_budget:
        words += f" That takes more than the endowment of {names(found.over_budget)}."
    rows = [
        (name, names(found.allocation[name], 60), number(paid, 8))
        for name, paid in found.payments.items()
    ]
    note = "Each winner pays the harm that it does to the rest, in money."
    return words, [Listing("VCG payments", ("bidder", "resources", "pays"), rows, 2, note)]


def equilibrium_line(found: "Equilibrium") -> str:
    bound = "" if found.optimum_proven else "at least "
    return (
        f"<Equilibrium with welfare {found.welfare:.10g}, efficiency {bound}"
        f"{percent(found.efficiency)} and revenue {found.revenue:.10g}{_over(found.over_budget)}>"
    )


def equilibrium_card(found: "Equilibrium") -> Card:
    return Card("Equilibrium with known values", *equilibrium(found))


def vcg_line(found: "VCG") -> str:
    if found.revenue is None:
        return "<VCG whose payments are not known: an optimum was not proven in time>"
    figures = f"welfare {found.welfare:.10g} and revenue {found.revenue:.10g}"
    return f"<VCG with {figures}{_over(found.over_budget)}>"


def vcg_card(found: "VCG") -> Card:
    return Card("VCG, with truthful bids and no budgets", *vcg(found))


def _over(bidders: list[str]) -> str:
    return f"; {counted(len(bidders), 'bidder')} over budget" * bool(bidders)
