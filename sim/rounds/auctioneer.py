"""Holding a round's auctions under a rule."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

from agents import Observation, Turn
from agents.observation import Resold
from policies import InputError
from policies.money import ON_TICK, ticks_to_meet, to_money
from scenarios import ResolvedScenario
from scenarios.scenario import planned_auction
from sim.rounds.ledger import Ledger
from sim.rounds.lineup import Lineup
from sim.rounds.measures import Reckoning
from sim.rounds.rules import RULES, AuctionRule, Resale, Sale

_Prices = tuple[float | None, ...]


class Auctions(NamedTuple):
    sales: list[Sale]  # by stage
    resales: list[Resale]


class _Call(NamedTuple):
    """What all bidders are told when an auction opens."""

    round: int
    stage: int
    reserve: float
    prices: _Prices = ()
    winning_bids: _Prices = ()
    resale: tuple[str, ...] = ()


class Auctioneer:
    """Asks for bids, lets the rule decide, and books the result in the ledger."""

    def __init__(self, spec: ResolvedScenario) -> None:
        rule: Any = spec.auction
        self.rule: AuctionRule = RULES[rule] if isinstance(rule, str) else rule
        self.at_once = planned_auction(spec) == "simultaneous"
        self.floors = [ticks_to_meet(each.reserve, spec.tick) for each in spec.resources]
        self._reserves = [to_money(floor, spec.tick) for floor in self.floors]
        self._resources = [resource.name for resource in spec.resources]
        self._tick, self._disclosure, self._resale = spec.tick, spec.disclosure, spec.resale
        self._by_lot = spec.ties == "random"

    def hold(self, round: int, lineup: Lineup, ledger: Ledger, draws: Sequence[float]) -> Auctions:
        """Auction every resource. `draws` has one number from [0, 1) for each, to break ties."""
        draws = draws if self._by_lot else [0.0] * len(draws)
        if self.at_once:
            return Auctions(self._sell_at_once(round, lineup, ledger, draws), [])
        sales: list[Sale] = []
        prices: _Prices = ()
        winning_bids: _Prices = ()
        for stage, reserve in enumerate(self._reserves):
            call = _Call(round, stage, reserve, prices, winning_bids)
            bids = self._collect(call, lineup.invited[stage], lineup, ledger)
            sale = self.rule.decide(bids, reserve, draws[stage])
            sales.append(sale := _book(sale, self._resources[stage], ledger))
            prices += (sale.price,)
            winning_bids += (None if sale.winner is None else bids[sale.winner],)
        if not self._resale:
            return Auctions(sales, [])
        after = _Call(round, 0, 0.0, prices, winning_bids)
        return Auctions(sales, self._sell_again(after, sales, lineup, ledger, draws))

    def show(
        self, round: int, seat: int, lineup: Lineup, held: Auctions, reckoning: Reckoning
    ) -> Observation:
        """The round as the rule lets this seat see it."""
        show, disclosure, bidder = self.rule.show, self._disclosure, lineup.bidders[seat]
        sales, resales = held.sales, {}
        for stage, seller, sale in held.resales:
            if seat in lineup.invited[stage]:
                resales[self._resources[stage]] = Resold(
                    seller == seat, show(sale, seat, disclosure)
                )
        return Observation(
            round,
            {name: show(sales[stage], seat, disclosure) for name, stage in lineup.stages[seat]},
            reckoning.used,
            reckoning.outcome.surplus,
            bidder.problem,
            lineup.priors[seat],
            lineup.tie_shares[seat],
            bidder.rng,
            lineup.events_known(seat, len(sales)),
            resales,
            lineup.most[seat],
        )

    def _sell_at_once(
        self, round: int, lineup: Lineup, ledger: Ledger, draws: Sequence[float]
    ) -> list[Sale]:
        sealed = []
        for stage, reserve in enumerate(self._reserves):
            call = _Call(round, stage, reserve)
            sealed.append(self._collect(call, lineup.invited[stage], lineup, ledger))
            for seat, bid in sealed[-1].items():
                ledger.set_aside(seat, bid)
        ledger.release()
        decided = map(self.rule.decide, sealed, self._reserves, draws)
        return [
            _book(sale, name, ledger) for sale, name in zip(decided, self._resources, strict=True)
        ]

    def _sell_again(
        self,
        after: _Call,
        sales: list[Sale],
        lineup: Lineup,
        ledger: Ledger,
        draws: Sequence[float],
    ) -> list[Resale]:
        def is_spare(stage: int, seat: int) -> bool:
            used = lineup.bidders[seat].problem.bundle_of(ledger.accounts[seat].holdings)
            return used is None or self._resources[stage] not in used.resources

        holders = [(stage, s.winner) for stage, s in enumerate(sales) if s.winner is not None]
        offered = [holder for holder in holders if is_spare(*holder)]
        names, resales = tuple([self._resources[stage] for stage, _ in offered]), []
        for index, (stage, seller) in enumerate(offered):
            if not is_spare(stage, seller):  # an earlier resale has completed a bundle with it
                continue
            buyers = [seat for seat in lineup.invited[stage] if seat != seller]
            bids = self._collect(
                after._replace(stage=stage, resale=names[index:]), buyers, lineup, ledger
            )
            sale = _book(self.rule.decide(bids, 0.0, draws[stage]), names[index], ledger)
            if sale.price is not None:
                ledger.sell(seller, names[index], sale.price)
            resales.append(Resale(stage, seller, sale))
        return resales

    def _collect(
        self, call: _Call, seats: Iterable[int], lineup: Lineup, ledger: Ledger
    ) -> dict[int, float]:
        round, stage, reserve, prices, winning_bids, resale = call
        resource, tick, bids = self._resources[stage], self._tick, {}
        for seat in seats:
            bidder = lineup.bidders[seat]
            ticks, money, holdings = ledger.accounts[seat]
            events = lineup.events_known(seat, len(prices)) if lineup.luck else ()
            turn = Turn(
                round, stage, resource, holdings, money, prices, bidder.problem, bidder.rng,
                bidder.memory, reserve, winning_bids, events, resale,
            )  # fmt: skip
            if (bid := bidder.bid(turn)) is not None:
                bid = to_money(min(legal_ticks(bid, turn, bidder.name), ticks), tick)
                if bid >= reserve:
                    bids[seat] = bid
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
