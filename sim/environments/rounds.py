"""A round of the market, played one auction at a time, with some seats answered from outside."""

from collections.abc import Collection, Mapping
from typing import cast

from agents import Bidder, Observation, Seen, Turn
from agents.bidders.bidder import turn_for
from agents.turn import Call
from policies import InputError
from policies.problem.traits import Trait
from scenarios import ResolvedScenario
from scenarios.scenario import with_solvers
from scenarios.schema.validation import changed
from sim.engine.lineup import Lineup
from sim.market import Market


class Outsider(Bidder):
    """Bids what it has been handed, and keeps what it is shown. It is invited to every auction."""

    next_bid: float | None = None
    seen: Observation | None = None  # once the round is over

    def plan(self) -> None:
        self.next_bid = self.seen = None

    def bid(self, turn: Turn) -> float | None:
        return self.next_bid

    def learn(self, seen: Observation) -> None:
        self.seen = seen


def with_outsiders(spec: ResolvedScenario, seats: Collection[int]) -> ResolvedScenario:
    """The same market, with these seats answered from outside."""
    bidders = [spec.bidders[seat] for seat in seats]
    for bidder in bidders:
        if bidder.joins > 1 or bidder.leaves is not None:
            raise InputError(
                f"bidder {bidder.name!r} joins late or leaves, and a seat that is played from "
                "outside must be in every round; choose another bidder, or remove those keys"
            )
    seated = with_solvers(spec, {bidder.name: Outsider for bidder in bidders})
    # An outsider cannot be asked about rounds that never happen.
    return changed(seated, exploitability_samples=0)


def is_seller(turn: Turn) -> bool:
    """Whether the resource on offer is the bidder's own, for which it is not asked to bid."""
    return bool(turn.resale) and turn.resource in turn.holdings


class PausedRound:
    """Waits before each auction for the outsiders' bids. The market does all the rest."""

    def __init__(
        self, market: Market, lineup: Lineup, *, frozen: Collection[int] = (), logged: bool = True
    ) -> None:
        """`lineup` is what `market.open_round` has just returned."""
        self._lineup = lineup
        self._calls = market.play_round(lineup, pauses=True, frozen=frozen, logged=logged)
        self.call: Call | None = next(self._calls)  # of the auction that waits; None at the end

    @property
    def is_over(self) -> bool:
        return self.call is None

    def bid(self, bids: Mapping[int, float | None]) -> None:
        """Hold the auction that waits. Every outsider needs a bid in money, or None, by seat."""
        for seat, bid in bids.items():
            self._outsider(seat).next_bid = bid
        self.call = None  # an error in a rival's code, or in the rule's, ends the round
        self.call = next(self._calls, None)

    def turn(self, seat: int) -> Turn:
        """What this outsider knows now. At the end, `stage` is one past the last auction."""
        outsider = self._outsider(seat)
        call = self.call or _closing_call(self.seen(seat))
        events = self._lineup.events_known(seat, len(call.prices))
        return turn_for(outsider, call, outsider.account, events)

    def seen(self, seat: int) -> Observation:
        """What the disclosure shows this outsider, once the round is over."""
        seen = self._outsider(seat).seen
        assert seen is not None
        return seen

    def surplus(self, seat: int) -> float:
        """What this outsider would have gained, were the round to end now."""
        if self.call is None:
            return self.seen(seat).surplus
        outsider = self._outsider(seat)
        problem, account = outsider.problem, outsider.account
        if Trait.SIMULTANEOUS in problem.traits:  # its money is set aside, and not yet spent
            return 0.0
        value = 0.0
        if account.holdings:
            events = self._lineup.events_known(seat, len(self.call.prices))
            used = problem.bundle_of(account.holdings + events)
            value = used.value if used else 0.0
        elif account.ticks == problem.levels - 1:
            return 0.0
        return value + problem.money_utility(account.money) - problem.purse.idle

    def _outsider(self, seat: int) -> Outsider:
        return cast(Outsider, self._lineup.bidders[seat])


def _closing_call(seen: Observation) -> Call:
    auctions = seen.auctions.values()
    return Call(
        round=seen.round,
        stage=len(auctions),
        resource="",
        reserve=0.0,
        prices=tuple([auction.price for auction in auctions]),
        winning_bids=tuple([_winning_bid(auction) for auction in auctions]),
        winners=tuple([named.winner for named in seen.named.values()]),
    )


def _winning_bid(auction: Seen) -> float | None:
    return auction.bid if auction.won else auction.rival
