"""Holding a round's auctions under a rule.

This is the plain way to play an auction, and the only one whose results a market logs. Three others
serve measurement, and each names the test that holds it to the truth:

    exploitability.search.game                    follows every way for a tie to fall
    exploitability.search.kernels                 the same, compiled
    exploitability.monte_carlo.planned_samples    skips the ledger and the copies of the bidders
"""

from collections.abc import Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias, TypeVar, cast

from agents import Observation, Seen
from agents.observation import NamedBids, Resold
from agents.turn import Call
from policies import PASS, InputError
from policies.problem.money import ticks_to_meet, to_money
from policies.problem.traits import Trait
from scenarios import ResolvedScenario
from scenarios.schema.fields import traits_of
from sim.engine.ledger import Ledger
from sim.engine.lineup import Lineup, name_at
from sim.engine.outcomes import Outcome
from sim.engine.rules import RULES, AuctionRule, Sale
from sim.engine.rules.base import winning_bid_of

_NOBODY = -1  # a seat

_Result = TypeVar("_Result")
# Yields each auction's call, before any bid for it is collected.
Selling: TypeAlias = Generator[Call, None, _Result]


class Resale(NamedTuple):
    stage: int
    seller: int
    sale: Sale


@dataclass(slots=True)
class Auctions:
    """How a round's auctions ended."""

    sales: list[Sale]  # by stage
    resales: list[Resale]
    named: Mapping[str, NamedBids]  # by resource, where names are disclosed
    # By stage, what a built-in rule shows to all who made no bid, once one of them has asked.
    to_bystanders: dict[int, Seen] = field(default_factory=dict)


@dataclass(slots=True)
class _Round:
    number: int
    lineup: Lineup
    ledger: Ledger
    pauses: bool  # a pause that nobody needs would cost an ordinary round a few per cent


class Auctioneer:
    """Asks for bids, lets the rule decide, and books the result in the ledger."""

    def __init__(self, spec: ResolvedScenario) -> None:
        rule, traits = spec.auction, traits_of(spec.auction)
        if Trait.SEQUENTIAL not in traits and Trait.SIMULTANEOUS not in traits:
            raise InputError(f"the market does not know when bids are made in {traits.name!r}")
        self.rule = RULES[rule] if isinstance(rule, str) else cast(AuctionRule, rule)
        self.at_once = Trait.SIMULTANEOUS in traits
        self.floors = [ticks_to_meet(each.reserve, spec.tick) for each in spec.resources]
        self._built_in = Trait.CUSTOM not in traits
        self._reserves = [to_money(floor, spec.tick) for floor in self.floors]
        self._resources = [resource.name for resource in spec.resources]
        # Rules know only seats, so names are added to what they show.
        self._disclosure = "all" if spec.disclosure == "named" else spec.disclosure
        self._resale, self._tick = spec.resale, spec.tick
        self._ties_by_lot = spec.ties == "random"

    def hold(self, round: int, lineup: Lineup, ledger: Ledger, draws: Sequence[float]) -> Auctions:
        """Auction every resource. `draws` has one number from [0, 1) for each, to break ties."""
        try:
            next(self.sell(round, lineup, ledger, draws, pauses=False))
        except StopIteration as end:
            return cast(Auctions, end.value)
        raise AssertionError("the sale paused unasked")

    def sell(
        self, round: int, lineup: Lineup, ledger: Ledger, draws: Sequence[float], *, pauses: bool
    ) -> Selling[Auctions]:
        """The same as `hold` or, if it `pauses`, one auction at a time."""
        now = _Round(round, lineup, ledger, pauses)
        draws = draws if self._ties_by_lot else [0.0] * len(draws)
        first_sale = self._sell_at_once if self.at_once else self._sell_in_turn
        sales = yield from first_sale(now, draws)
        resales = (yield from self._sell_again(now, sales, draws)) if self._resale else []
        named = {}
        if lineup.names:
            for resource, sale in zip(self._resources, sales, strict=True):
                named[resource] = _by_name(sale, lineup.names)
        return Auctions(sales, resales, named)

    def decide(self, stage: int, bids: dict[int, float], draw: float) -> Sale:
        """How one auction would end, with nothing booked."""
        return self.rule.decide(bids, self._reserves[stage], draw if self._ties_by_lot else 0.0)

    def show(
        self, round: int, seat: int, lineup: Lineup, held: Auctions, outcome: Outcome
    ) -> Observation:
        """The round as the rule lets this seat see it."""
        sales, to_bystanders, bidder = held.sales, held.to_bystanders, lineup.bidders[seat]
        auctions = {}
        for name, stage in lineup.stages[seat]:
            if seat in sales[stage].bids or not self._built_in:
                auctions[name] = self.rule.show(sales[stage], seat, self._disclosure)
                continue
            if stage not in to_bystanders:
                to_bystanders[stage] = self.rule.show(sales[stage], _NOBODY, self._disclosure)
            auctions[name] = to_bystanders[stage]
        resales = {}
        for resale in held.resales:
            if seat in lineup.invited[resale.stage]:
                seen = self.rule.show(resale.sale, seat, self._disclosure)
                resales[self._resources[resale.stage]] = Resold(resale.seller == seat, seen)
        return Observation(
            round=round,
            auctions=auctions,
            bundle=outcome.used,
            surplus=outcome.surplus,
            problem=bidder.problem,
            priors=lineup.priors[seat],
            tie_share=lineup.tie_shares[seat],
            rng=bidder.rng,
            events=lineup.events_known(seat, len(sales)),
            resales=resales,
            most=lineup.most[seat],
            named=dict(held.named),
        )

    def _sell_in_turn(self, now: _Round, draws: Sequence[float]) -> Selling[list[Sale]]:
        sales: list[Sale] = []
        prices: tuple[float | None, ...] = ()
        winning_bids: tuple[float | None, ...] = ()
        winners: tuple[str | None, ...] = ()
        names = now.lineup.names
        for stage, resource in enumerate(self._resources):
            reserve = self._reserves[stage]
            call = Call(now.number, stage, resource, reserve, prices, winning_bids, (), winners)
            if now.pauses:
                yield call
            bids = self._collect(now, call, now.lineup.invited[stage])
            sale = _book(self.rule.decide(bids, reserve, draws[stage]), resource, now.ledger)
            sales.append(sale)
            prices += (sale.price,)
            winning_bids += (winning_bid_of(sale),)
            if names:
                winners += (name_at(sale.winner, names),)
        return sales

    def _sell_at_once(self, now: _Round, draws: Sequence[float]) -> Selling[list[Sale]]:
        sealed = []
        for stage, resource in enumerate(self._resources):
            call = Call(now.number, stage, resource, self._reserves[stage])
            if now.pauses:
                yield call
            bids = self._collect(now, call, now.lineup.invited[stage])
            for seat, bid in bids.items():
                now.ledger.set_aside(seat, bid)
            sealed.append(bids)
        now.ledger.release()

        sales = []
        for stage, resource in enumerate(self._resources):
            sale = self.rule.decide(sealed[stage], self._reserves[stage], draws[stage])
            sales.append(_book(sale, resource, now.ledger))
        return sales

    def _sell_again(
        self, now: _Round, sales: list[Sale], draws: Sequence[float]
    ) -> Selling[list[Resale]]:
        """Each resource that its holder does not use is offered to the others, with no reserve."""

        def is_spare(stage: int, seat: int) -> bool:
            used = now.lineup.bidders[seat].problem.bundle_of(now.ledger.accounts[seat].holdings)
            return used is None or self._resources[stage] not in used.resources

        holders = [(stage, s.winner) for stage, s in enumerate(sales) if s.winner is not None]
        offered = [(stage, seat) for stage, seat in holders if is_spare(stage, seat)]
        names, resales = tuple([self._resources[stage] for stage, _ in offered]), []
        prices = tuple([sale.price for sale in sales])
        winning_bids = tuple([winning_bid_of(sale) for sale in sales])
        bidder_names = now.lineup.names
        winners = tuple([name_at(sale.winner, bidder_names) for sale in sales if bidder_names])
        for index, (stage, seller) in enumerate(offered):
            if not is_spare(stage, seller):  # an earlier resale has completed a bundle with it
                continue
            resource = names[index]
            on_offer = names[index:]
            call = Call(now.number, stage, resource, 0.0, prices, winning_bids, on_offer, winners)
            if now.pauses:
                yield call
            buyers = [seat for seat in now.lineup.invited[stage] if seat != seller]
            bids = self._collect(now, call, buyers)
            sale = self.rule.decide(bids, 0.0, _second_draw(draws[stage]))
            sale = _book(sale, resource, now.ledger)
            if sale.price is not None:
                now.ledger.sell(seller, resource, sale.price)
            resales.append(Resale(stage, seller, sale))
        return resales

    def _collect(self, now: _Round, call: Call, seats: Iterable[int]) -> dict[int, float]:
        """The bids that meet the reserve, in money and by seat."""
        lineup, accounts, bids = now.lineup, now.ledger.accounts, {}
        bidders, eventful = lineup.bidders, bool(lineup.luck)
        for seat in seats:
            bidder, account = bidders[seat], accounts[seat]
            events = lineup.events_known(seat, len(call.prices)) if eventful else ()
            ticks = bidder.answer(call, account, events)
            if ticks == PASS:
                continue
            if not 0 <= ticks <= account.ticks or ticks % 1:
                raise InputError(
                    f"bidder {bidder.name!r}: its policy bid {ticks} ticks; "
                    f"a bid is a whole number from 0 to {account.ticks}, or PASS"
                )
            bid = to_money(int(ticks), self._tick)
            if bid >= call.reserve:
                bids[seat] = bid
        return bids


def _by_name(sale: Sale, names: Sequence[str]) -> NamedBids:
    bids = tuple([(names[seat], bid) for seat, bid in sale.bids.items()])
    return NamedBids(name_at(sale.winner, names), bids)


def _second_draw(draw: float) -> float:
    """Another number from [0, 1), for a resale. It shifts no later draw.

    A tie is settled by a draw's leading digits, and these are the trailing ones.
    """
    return draw * 2**26 % 1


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
        taken = ledger.charge(sale.winner, resource, sale.price, wins=True)
        if taken != sale.price:
            sale = sale._replace(price=taken)
    if sale.fees:
        if not sale.fees.keys() <= ledger.accounts.keys():
            raise InputError(f"resource {resource!r}: the auction rule charges an empty seat")
        fees = {s: ledger.charge(s, resource, fee, wins=False) for s, fee in sale.fees.items()}
        sale = sale._replace(fees=fees)
    return sale
