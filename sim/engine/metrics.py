"""What a round came to for the market: its row of the `rounds` table."""

import math
from collections.abc import Mapping
from operator import sub
from typing import NamedTuple

from sim.engine.auctioneer import Auctions
from sim.engine.lineup import Lineup
from sim.engine.outcomes import Outcome, efficiency


class Metrics(NamedTuple):
    welfare: float
    optimal_welfare: float
    efficiency: float
    revenue: float
    optimum_proven: bool
    stranded: float
    negative_surplus: float  # summed over the bidders who made a loss
    reallocated: int  # bidders who used another bundle than in the round before
    belief_drift: float  # how far the round moved a belief's mean, on average


class AllForecasts(NamedTuple):
    """The forecasts of every bidder present, end to end."""

    seats: list[int]  # that have beliefs, one for each of their interests
    means: list[float]
    sds: list[float]


def all_forecasts(lineup: Lineup) -> AllForecasts:
    found = AllForecasts([], [], [])
    for seat, bidder in lineup.bidders.items():
        means, sds = bidder.forecasts()
        if means:
            found.seats.append(seat)
            found.means.extend(means)
            found.sds.extend(sds)
    return found


def drift(before: AllForecasts, after: AllForecasts) -> float:
    if before.seats != after.seats:  # a user's bidder has taken up or dropped its beliefs
        return math.nan
    if before.means == after.means:
        return 0.0
    return math.fsum(map(abs, map(sub, after.means, before.means))) / len(before.means)


class Meter:
    """Works out the market's metrics, round after round."""

    def __init__(self) -> None:
        # In the last round, by seat: a bundle's number or, with additive values, its resources.
        self.bundles_used: dict[int, int | str] = {}

    def of_round(
        self,
        held: Auctions,
        outcomes: Mapping[int, Outcome],
        *,
        benchmark: float,
        proven: bool,
        belief_drift: float,
    ) -> Metrics:
        used: dict[int, int | str] = {}
        values, stranded, losses = [], 0.0, 0.0
        for seat, outcome in outcomes.items():
            if outcome.used is not None:
                used[seat] = outcome.bundle or repr(outcome.used.resources)
            values.append(outcome.value)
            stranded += outcome.stranded
            if outcome.surplus < 0:
                losses += outcome.surplus
        changed_seats = {seat for seat, _ in used.items() ^ self.bundles_used.items()}
        self.bundles_used = used

        welfare = math.fsum(values)
        return Metrics(
            welfare=welfare,
            optimal_welfare=benchmark,
            efficiency=efficiency(welfare, benchmark),
            revenue=_revenue(held),
            optimum_proven=proven,
            stranded=stranded,
            negative_surplus=losses,
            reallocated=len(changed_seats),
            belief_drift=belief_drift,
        )


def _revenue(held: Auctions) -> float:
    """A resale's price goes to a bidder, but any fees go to the seller."""
    payments = [sale.price for sale in held.sales if sale.price]
    for sale in held.sales + [resale.sale for resale in held.resales]:
        if sale.fees:
            payments += sale.fees.values()
    return math.fsum(payments)
