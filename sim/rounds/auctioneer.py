"""Holding a round's auctions under a rule."""

from numbers import Real

import numpy as np

from agents import Observation, Turn
from policies import InputError
from policies.money import ON_TICK, to_money
from scenarios import ResolvedScenario
from sim.rounds.ledger import Ledger
from sim.rounds.lineup import Lineup
from sim.rounds.measures import Reckoning
from sim.rounds.rules import RULES, AuctionRule, Sale


class Auctioneer:
    """Asks for bids, lets the rule decide, and books the result in the ledger."""

    def __init__(self, spec: ResolvedScenario) -> None:
        rule = spec.auction
        self._rule: AuctionRule = RULES[rule] if isinstance(rule, str) else rule  # type: ignore[assignment]
        self._resources = [resource.name for resource in spec.resources]
        self._tick, self._disclosure = spec.tick, spec.disclosure
        self._by_lot = spec.ties == "random"

    def hold(
        self, round: int, lineup: Lineup, ledger: Ledger, rng: np.random.Generator
    ) -> list[Sale]:
        """Auction each resource in turn."""
        # One draw for each auction, tied or not, so that compared runs share their luck.
        draws = rng.random(len(self._resources)).tolist()
        sales: list[Sale] = []
        prices: tuple[float | None, ...] = ()
        for stage, resource in enumerate(self._resources):
            bids = self._collect(round, stage, prices, lineup, ledger)
            sale = self._rule.decide(bids, 0.0, draws[stage] if self._by_lot else 0.0)
            sales.append(sale := _book(sale, resource, ledger))
            prices = (*prices, sale.price)
        return sales

    def show(
        self, round: int, seat: int, lineup: Lineup, sales: list[Sale], reckoning: Reckoning
    ) -> Observation:
        """The round as the rule lets this seat see it."""
        show, disclosure, bidder = self._rule.show, self._disclosure, lineup.bidders[seat]
        return Observation(
            round,
            {name: show(sales[stage], seat, disclosure) for name, stage in lineup.stages[seat]},
            reckoning.used,
            reckoning.outcome.surplus,
            bidder.problem,
            lineup.priors[seat],
            lineup.tie_shares[seat],
            bidder.rng,
        )

    def _collect(
        self,
        round: int,
        stage: int,
        prices: tuple[float | None, ...],
        lineup: Lineup,
        ledger: Ledger,
    ) -> dict[int, float]:
        resource, tick, bids = self._resources[stage], self._tick, {}
        for seat in lineup.invited[stage]:
            bidder = lineup.bidders[seat]
            ticks, money, holdings = ledger.accounts[seat]
            known = (bidder.problem, bidder.rng, bidder.memory)
            turn = Turn(round, stage, resource, holdings, money, prices, *known)
            if (bid := bidder.bid(turn)) is not None:
                bids[seat] = to_money(min(legal_ticks(bid, turn, bidder.name), ticks), tick)
        return bids


def legal_ticks(bid: object, turn: Turn, name: str) -> int:
    tick = turn.problem.tick
    if not (type(bid) is float or isinstance(bid, Real)) or not (
        0 <= float(bid) <= turn.money + ON_TICK * tick
    ):
        raise InputError(
            f"bidder {name!r}, round {turn.round}, resource {turn.resource!r}: "
            f"it bid {bid!r}; a bid is a number from 0 to {turn.money:g}, or None"
        )
    return round(float(bid) / tick)


def _book(sale: Sale, resource: str, ledger: Ledger) -> Sale:
    """Returns the sale with its payments as the ledger took them, in whole ticks."""
    if not isinstance(sale, Sale) or (sale.winner is None) != (sale.price is None):
        raise InputError(
            f"resource {resource!r}: the auction rule returned {sale!r:.80}; "
            "it must return a Sale with both a winner and a price, or with neither"
        )
    if sale.winner is not None and sale.price is not None:
        if sale.winner not in sale.bids:
            raise InputError(f"resource {resource!r}: the auction rule's winner made no bid")
        price = ledger.charge(sale.winner, resource, sale.price, wins=True)
        if price != sale.price:
            sale = sale._replace(price=price)
    if sale.fees:
        if not sale.fees.keys() <= ledger.accounts.keys():
            raise InputError(f"resource {resource!r}: the auction rule charges an empty seat")
        fees = {s: ledger.charge(s, resource, fee, wins=False) for s, fee in sale.fees.items()}
        sale = sale._replace(fees=fees)
    return sale
