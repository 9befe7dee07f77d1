"""A person's rounds at a seat, each beside a planner's bids and a best response."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from agents import Bidder, Observation, Turn
from agents.turn import Account, Call
from policies.problem.money import as_money, to_money
from policies.problem.traits import Trait
from scenarios import ResolvedScenario
from scenarios.scenario import with_solvers
from scenarios.schema.fields import plans
from scenarios.schema.validation import changed
from sim.engine.auctioneer import Auctioneer
from sim.engine.lineup import Lineup, line_up
from sim.environments.rounds import PausedRound, is_seller, with_outsiders
from sim.market import Market
from sim.theory.exploitability.gain import Gain
from sim.theory.exploitability.methods import gains
from sim.theory.exploitability.round_start import Effort, RoundStart

# A person is waiting, so this is less than `exploitability` takes by default.
_LIMIT, _DRAWS = 200_000, 400


class Decision(NamedTuple):
    """One auction at which the person was asked. Bids are in money, and None for a pass."""

    turn: Turn
    bid: float | None
    planned: float | None  # by the planner, with the person's holdings and money


class Review(NamedTuple):
    """A round that the person has played."""

    decisions: Sequence[Decision]
    seen: Observation
    spent: float  # less what it got from a resale
    best: Gain | None  # in surplus, with the planner as the seat's own policy; None if not found
    rival_made_trial: bool  # which `best` knows nothing of


class Lesson:
    """A market with a person in one seat, and a planner who looks over their shoulder.

    The planner has the seat's own solver and learner. It never bids in the market, and learns from
    the rounds as the person is shown them.
    """

    def __init__(self, spec: ResolvedScenario, seat: int) -> None:
        self.spec, self.seat = spec, seat
        own = spec.bidders[seat]
        self._market = Market(with_outsiders(spec, [seat]))
        solver = own.solver if plans(own.solver) else "exact"
        planned = with_solvers(spec, {own.name: solver})
        self._planner: Bidder = Market(planned).bidders[seat]
        self._planner.makes_trials = False
        # A round is reviewed at the values that were drawn for it.
        as_drawn = [changed(bidder, redraw=None) for bidder in planned.bidders]
        self._reviewed = changed(planned, bidders=as_drawn)

    def play_round(self, ask: Callable[[Turn], float | None]) -> Review:
        """`ask` returns a bid that the turn allows, or None to pass."""
        seat, lineup = self.seat, self._market.open_round()
        person = lineup.bidders[seat]
        self._planner.problem = person.problem
        best = self._best_response(lineup)
        self._planner.plan()

        paused, decisions = PausedRound(self._market, lineup, logged=False), []
        while paused.call is not None:
            turn, bid = paused.turn(seat), None
            if not is_seller(turn):
                bid = ask(turn)
                planned = self._planned_bid(paused.call, person.account, turn)
                decisions.append(Decision(turn, bid, planned))
            paused.bid({seat: bid})

        seen = paused.seen(seat)
        self._planner.learn(self._as_the_planner_sees(seen))
        return Review(
            decisions=decisions,
            seen=seen,
            spent=to_money(person.problem.levels - 1 - person.account.ticks, self.spec.tick),
            best=best,
            rival_made_trial=any(bidder.trial_bids for bidder in lineup.bidders.values()),
        )

    def _planned_bid(self, call: Call, account: Account, turn: Turn) -> float | None:
        """In a simultaneous sale its bids are one set, made whatever the person has bid."""
        if call.resource not in self._planner.interests:
            return None
        if Trait.SIMULTANEOUS in turn.problem.traits:
            account = account._replace(ticks=turn.problem.levels - 1)
        bid = as_money(self._planner.answer(call, account, turn.events), self.spec.tick)
        return None if bid is None or bid < call.reserve else bid

    def _as_the_planner_sees(self, seen: Observation) -> Observation:
        interests = self._planner.interests
        return seen._replace(
            auctions={name: seen.auctions[name] for name in interests},
            resales={name: each for name, each in seen.resales.items() if name in interests},
            rng=self._planner.rng,
        )

    def _best_response(self, lineup: Lineup) -> Gain | None:
        spec, seat = self._reviewed, self.seat
        bidders = lineup.bidders | {seat: self._planner}
        start = RoundStart(
            spec=spec,
            round=self._market.round,
            lineup=line_up(spec, bidders, lineup.priors, lineup.most),
            listed=[bidder.problem for bidder in self._market.bidders],
            auctioneer=Auctioneer(spec),
        )
        gain = gains(start, Effort(_LIMIT, _DRAWS, with_bids=True, seats=[seat])).get(seat)
        if gain is None:
            return None
        idle = self._planner.problem.purse.idle
        return gain._replace(utility=gain.utility - idle, best_response=gain.best_response - idle)
