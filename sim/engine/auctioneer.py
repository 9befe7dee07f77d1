"""Holding a round's auctions under a rule."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from agents import Observation, Seen
from agents.observation import Resold
from agents.turn import Call
from policies import PASS, InputError
from policies.problem.money import money_of_ticks, ticks_to_meet, to_money
from policies.problem.traits import Trait
from scenarios import ResolvedScenario
from scenarios.schema.fields import traits_of
from sim.engine.ledger import Ledger
from sim.engine.lineup import Lineup
from sim.engine.outcomes import Reckoning
from sim.engine.rows import from_fields
from sim.engine.rules import RULES, AuctionRule, Resale, Sale

_NOBODY = -1  # a seat

_Prices = tuple[float | None, ...]


class Auctions(NamedTuple):
    sales: list[Sale]  # by stage
    resales: list[Resale]
    onlookers: list[Seen] | None  # what each auction shows to all who made no bid, if it is alike


class Auctioneer:
    """Asks for bids, lets the rule decide, and books the result in the ledger."""

    def __init__(self, spec: ResolvedScenario) -> None:
        rule: Any = spec.auction
        self.rule: AuctionRule = RULES[rule] if isinstance(rule, str) else rule
        self._built_in = isinstance(rule, str)
        self.at_once = Trait.SIMULTANEOUS in traits_of(spec.auction)
        self.floors = [ticks_to_meet(each.reserve, spec.tick) for each in spec.resources]
        self._reserves = [to_money(floor, spec.tick) for floor in self.floors]
        self._resources = [resource.name for resource in spec.resources]
        self._disclosure, self._resale = spec.disclosure, spec.resale
        self._lots = list(
            zip(range(len(self.floors)), self._resources, self._reserves, strict=True)
        )
        self._as_money = money_of_ticks(spec.tick)
        self._by_lot = spec.ties == "random"

    def hold(self, round: int, lineup: Lineup, ledger: Ledger, draws: Sequence[float]) -> Auctions:
        """Auction every resource. `draws` has one number from [0, 1) for each, to break ties."""
        draws = draws if self._by_lot else [0.0] * len(draws)
        if self.at_once:
            return self._held(self._sell_at_once(round, lineup, ledger, draws), [])
        sales: list[Sale] = []
        prices: _Prices = ()
        winning_bids: _Prices = ()
        decide, invited = self.rule.decide, lineup.invited
        for stage, resource, reserve in self._lots:
            call = from_fields(Call, (round, stage, resource, reserve, prices, winning_bids, ()))
            bids = self._collect(call, invited[stage], lineup, ledger)
            sales.append(sale := _book(decide(bids, reserve, draws[stage]), resource, ledger))
            prices += (sale.price,)
            winning_bids += (bids.get(sale.winner),)  # type: ignore[arg-type]
        if not self._resale:
            return self._held(sales, [])
        after = Call(round, 0, "", 0.0, prices, winning_bids, ())
        return self._held(sales, self._sell_again(after, sales, lineup, ledger, draws))

    def show(
        self, round: int, seat: int, lineup: Lineup, held: Auctions, reckoning: Reckoning
    ) -> Observation:
        """The round as the rule lets this seat see it."""
        show, disclosure, bidder = self.rule.show, self._disclosure, lineup.bidders[seat]
        sales, resales, (outcome, used) = held.sales, {}, reckoning
        for stage, seller, sale in held.resales:
            if seat in lineup.invited[stage]:
                resales[self._resources[stage]] = Resold(
                    seller == seat, show(sale, seat, disclosure)
                )
        seen, onlookers = {}, held.onlookers
        for name, stage in lineup.stages[seat]:
            if onlookers and seat not in sales[stage].bids:
                seen[name] = onlookers[stage]
            else:
                seen[name] = show(sales[stage], seat, disclosure)
        fields = (
            round,
            seen,
            used,
            outcome.surplus,
            bidder.problem,
            lineup.priors[seat],
            lineup.tie_shares[seat],
            bidder.rng,
            lineup.events_known(seat, len(sales)) if lineup.luck else (),
            resales,
            lineup.most[seat],
        )
        return from_fields(Observation, fields)

    def _held(self, sales: list[Sale], resales: list[Resale]) -> Auctions:
        show, disclosure = self.rule.show, self._disclosure
        onlookers = [show(sale, _NOBODY, disclosure) for sale in sales] if self._built_in else None
        return from_fields(Auctions, (sales, resales, onlookers))

    def _sell_at_once(
        self, round: int, lineup: Lineup, ledger: Ledger, draws: Sequence[float]
    ) -> list[Sale]:
        sealed = []
        for stage, resource, reserve in self._lots:
            call = Call(round, stage, resource, reserve, (), (), ())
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
        after: Call,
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
            call = after._replace(stage=stage, resource=names[index], resale=names[index:])
            bids = self._collect(call, buyers, lineup, ledger)
            sale = _book(self.rule.decide(bids, 0.0, draws[stage]), names[index], ledger)
            if sale.price is not None:
                ledger.sell(seller, names[index], sale.price)
            resales.append(Resale(stage, seller, sale))
        return resales

    def _collect(
        self, call: Call, seats: Iterable[int], lineup: Lineup, ledger: Ledger
    ) -> dict[int, float]:
        bidders, accounts, bids = lineup.bidders, ledger.accounts, {}
        luck, as_money, reserve = lineup.luck, self._as_money, call.reserve
        for seat in seats:
            events = lineup.events_known(seat, len(call.prices)) if luck else ()
            if (bid := bidders[seat].answer(call, account := accounts[seat], events)) != PASS:
                if type(bid) is not int or not 0 <= bid <= account.ticks:
                    bid = _whole_ticks(bid, account.ticks, bidders[seat].name)
                if (offer := as_money(bid)) >= reserve:
                    bids[seat] = offer
        return bids


def _whole_ticks(bid: float, most: int, name: str) -> int:
    if not 0 <= bid <= most or bid % 1:
        raise InputError(
            f"bidder {name!r}: its policy bid {bid} ticks; "
            f"a bid is a whole number from 0 to {most}, or PASS"
        )
    return int(bid)


def _book(sale: Sale, resource: str, ledger: Ledger) -> Sale:
    """Returns the sale with its payments as the ledger took them, in whole ticks."""
    if not isinstance(sale, Sale) or ((winner := sale.winner) is None) != (
        (price := sale.price) is None
    ):
        raise InputError(
            f"resource {resource!r}: the auction rule returned {sale!r:.80}; "
            "it must return a Sale with both a winner and a price, or with neither"
        )
    if winner is not None and price is not None:
        if winner not in sale.bids:
            raise InputError(f"resource {resource!r}: the auction rule's winner made no bid")
        if (taken := ledger.charge(winner, resource, price, True)) != price:
            sale = sale._replace(price=taken)
    if fees := sale.fees:
        if not fees.keys() <= ledger.accounts.keys():
            raise InputError(f"resource {resource!r}: the auction rule charges an empty seat")
        fees = {s: ledger.charge(s, resource, fee, wins=False) for s, fee in fees.items()}
        sale = sale._replace(fees=fees)
    return sale
