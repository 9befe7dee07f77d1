"""Who is in the market: by the scenario, and by agents added or removed since."""

import mesa

from agents import Bidder
from agents.turn import opening_account
from policies import InputError
from policies.errors import at_place
from scenarios import BidderSpec, ResolvedScenario, Scenario
from scenarios.resolving.draws import happening, most_to_pay, redrawn
from scenarios.resolving.streams import RoundStream, Stream
from scenarios.schema.limits import MAX_ROUNDS
from scenarios.schema.parts import valuation_keys
from scenarios.schema.validation import changed, given
from sim.engine.lineup import Lineup, line_up
from sim.engine.seating import seat_bidders


class Roster:
    """A bidder keeps its seat for good, so that the others' draws and ties stay as they were."""

    def __init__(self, model: mesa.Model, spec: ResolvedScenario) -> None:
        self.bidders, self._priors, self.bytes = seat_bidders(model, spec)
        self.listed = [bidder.problem for bidder in self.bidders]  # before any draw
        self._lineup: Lineup | None
        self._note(spec)

    def update(self, spec: ResolvedScenario, agents: list[Bidder], round: int) -> ResolvedScenario:
        """Seat the newcomers among the model's agents, and send off those that are gone.

        Returns the scenario with these changes, from this round on.
        """
        present, seated = set(agents), set(self.bidders)
        specs = [
            own if bidder in present else _leaving(own, round)
            for own, bidder in zip(spec.bidders, self.bidders, strict=True)
        ]
        newcomers = [agent for agent in agents if agent not in seated]
        specs += [_joining(agent, spec, round) for agent in newcomers]
        spec = Scenario(**given(spec) | {"bidders": specs}).resolve()
        for bidder in newcomers:
            self._priors.append(spec.problem_at(len(self.bidders))[1])
            self.listed.append(bidder.problem)
            self.bidders.append(bidder)
        self._note(spec)
        return spec

    def line_up(self, round: int) -> Lineup:
        """Those who play the round. It is the same object for as long as they are the same."""
        if self._lineup is None or round in self._turns:
            specs = self._spec.bidders
            playing = {s: bidder for s, bidder in enumerate(self.bidders) if specs[s].plays(round)}
            self._lineup = line_up(self._spec, playing, self._priors, self._most)
        return self._lineup

    def open(self, round: int) -> Lineup:
        """Line up the round, and give each bidder its values and its luck for it."""
        lineup = self.line_up(round)
        for seat in self._turns.get(round, ()):
            self.bidders[seat].account = opening_account(self.bidders[seat].problem)
        for seat, redraw in self._redrawing:
            rng = RoundStream(self._spec.seed, Stream.VALUES, seat, round)
            self.bidders[seat].problem = redrawn(self.listed[seat], redraw, rng)
        for seat in self._eventful:
            rng = RoundStream(self._spec.seed, Stream.EVENTS, seat, round)
            lineup.luck[seat] = happening(self.listed[seat], rng)
        return lineup

    def reopen(self, round: int) -> Lineup:
        """Like `open`, for a round that need not follow the last one."""
        self._lineup = None
        return self.open(round)

    def _note(self, spec: ResolvedScenario) -> None:
        self._spec = spec
        self._lineup = None
        self._redrawing = [(s, own.redraw) for s, own in enumerate(spec.bidders) if own.redraw]
        self._eventful = [seat for seat, own in enumerate(spec.bidders) if own.events]
        self._most = [
            most_to_pay(problem, own.redraw)
            for problem, own in zip(self.listed, spec.bidders, strict=True)
        ]
        self._turns: dict[int | None, list[int]] = {}  # the seats that come or go, by round
        for seat, own in enumerate(spec.bidders):
            for turn in own.joins, own.leaves:
                self._turns.setdefault(turn, []).append(seat)


def _leaving(own: BidderSpec, round: int) -> BidderSpec:
    if own.joins >= round:  # it never played
        return changed(own, joins=MAX_ROUNDS + 1, leaves=None)
    return changed(own, leaves=min(round, own.leaves or round))


def _joining(bidder: Bidder, spec: ResolvedScenario, round: int) -> BidderSpec:
    problem = bidder.problem
    with at_place(f"bidder {bidder.name!r}"):
        if problem.tick != spec.tick or problem.resources != tuple(r.name for r in spec.resources):
            raise InputError("its problem needs the market's tick, and its resources in order")
        if problem.quotas:
            raise InputError("its problem has quotas, which are for planning: a market takes none")
        return BidderSpec(
            name=bidder.name,
            endowment=problem.endowment,
            money_value=problem.money_value,
            **valuation_keys(problem),
            solver=type(bidder),
            joins=round,
        )
