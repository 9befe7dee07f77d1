"""What a round came to, for each bidder and for the market."""

import math
from collections.abc import Mapping, Sequence
from operator import sub
from typing import NamedTuple

from policies import Bundle
from policies.money import to_money
from sim.rounds.ledger import Ledger
from sim.rounds.lineup import Lineup
from sim.rounds.rules import Resale, Sale


class Outcome(NamedTuple):
    value: float
    spent: float
    utility: float
    surplus: float  # utility, less that of keeping the endowment
    stranded: float  # paid for resources outside the bundle used
    bundle: int | None  # the one used, counting the bidder's bundles from 1


class Reckoning(NamedTuple):
    outcome: Outcome
    used: Bundle | None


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


class Moments(NamedTuple):
    """Every belief of every bidder present."""

    lineup: Lineup
    seats: list[int]  # that have beliefs, one for each of their interests
    means: list[float]
    sds: list[float]


def reckon(seat: int, lineup: Lineup, ledger: Ledger) -> Reckoning:
    problem, (ticks, money, holdings) = lineup.bidders[seat].problem, ledger.accounts[seat]
    purse = problem.purse
    if seat not in ledger.paid:
        return Reckoning(Outcome(0.0, 0.0, purse.idle, 0.0, 0.0, None), None)
    bundle = problem.bundle_of(holdings + lineup.events_known(seat, len(problem.resources)))
    value, used = (bundle.value, bundle.resources) if bundle else (0.0, ())
    spent = to_money(purse.levels - 1 - ticks, purse.tick)
    stranded = math.fsum([price for name, price in ledger.paid[seat].items() if name not in used])
    utility = value + purse.utility(money)
    number = None if bundle is None or problem.additive else problem.bundles.index(bundle) + 1
    return Reckoning(Outcome(value, spent, utility, utility - purse.idle, stranded, number), bundle)


def read_beliefs(lineup: Lineup) -> Moments:
    moments = Moments(lineup, [], [], [])
    for seat, bidder in lineup.bidders.items():
        means, sds = bidder.forecasts()
        if means:
            moments.seats.append(seat)
            moments.means.extend(means)
            moments.sds.extend(sds)
    return moments


def drift(before: Moments, after: Moments) -> float:
    if before.seats != after.seats:  # a user's bidder has taken up or dropped its beliefs
        return math.nan
    return math.fsum(map(abs, map(sub, after.means, before.means))) / max(len(before.means), 1)


class Measures:
    """The market's figures, round after round."""

    def __init__(self) -> None:
        # In the last round, by seat: a bundle's number or, with additive values, its resources.
        self.bundles_used: dict[int, int | str] = {}

    def of_round(
        self,
        sales: Sequence[Sale],
        resales: Sequence[Resale],
        reckonings: Mapping[int, Reckoning],
        benchmark: float,
        proven: bool,
        belief_drift: float,
    ) -> Metrics:
        used: dict[int, int | str] = {}
        values, stranded, losses = [], 0.0, 0.0
        for seat, (outcome, bundle) in reckonings.items():
            if bundle is not None:
                used[seat] = outcome.bundle or repr(bundle.resources)
            values.append(outcome.value)
            stranded += outcome.stranded
            losses += min(outcome.surplus, 0.0)
        reallocated = len({seat for seat, _ in used.items() ^ self.bundles_used.items()})
        self.bundles_used = used
        payments = [sale.price or 0.0 for sale in sales]
        for sale in *sales, *(resale.sale for resale in resales):
            if sale.fees:
                payments += sale.fees.values()
        welfare = math.fsum(values)
        return Metrics(
            welfare=welfare,
            optimal_welfare=benchmark,
            efficiency=welfare / benchmark if benchmark > 0 else 1.0,
            revenue=math.fsum(payments),
            optimum_proven=proven,
            stranded=stranded,
            negative_surplus=losses,
            reallocated=reallocated,
            belief_drift=belief_drift,
        )
