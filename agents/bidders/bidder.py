"""The Mesa agent that every bidder is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy, deepcopy
from numbers import Real
from typing import Any, Never, Self

import mesa
import numpy as np

from agents.bidders.scripts import Script
from agents.learners.trials import TrialBid
from agents.observation import Observation
from agents.turn import Account, Call, Memory, Turn, opening_account
from policies import PASS, InputError, Policy, Problem
from policies.attributes import no_effect, refuses_to_set
from policies.beliefs.base import Beliefs, Forecasts, forecasts_of
from policies.beliefs.by_history import ByHistory
from policies.problem.money import ON_TICK

# What a scenario says of a bidder cannot be changed on the agent.
SETTINGS = (
    *("endowment", "budget", "money_value", "bundles", "additive", "unit_demand", "redraw"),
    *("events", "prior", "priors", "joins", "leaves", "count", "tick"),
)
INSTEAD = (
    "a bidder takes its money, values and other settings from the scenario. Change them there, as "
    "in scenario.vary(endowment=20) or in its BidderSpec, and make a new Market"
)


class Bidder(mesa.Agent):  # type: ignore[misc]
    """A Mesa agent that bids. Subclass it, and give your class as a bidder's `solver`.

    Each round the market calls `plan`, then `bid` for each auction, then `learn`. A subclass
    supplies `bid`, and the others if it needs them. What it keeps in `memory` is stored with the
    run.

    Args:
        model: The market.
        name: The bidder's, which no other has.
        problem: Its bundles and money.
        rng: A random stream of its own. By default, one is spawned from the model's.

    Attributes:
        interests: The resources in whose auctions it takes part.
        beliefs: Its belief about the best rival bid, by resource.
        memory: Its own notes, as plain data.

    Example:
        >>> import seqauction
        >>> class Half(seqauction.Bidder):
        ...     def bid(self, turn):
        ...         return turn.money / 2
    """

    def __init__(
        self, model: mesa.Model, name: str, problem: Problem, rng: np.random.Generator | None = None
    ) -> None:
        super().__init__(model)
        self.name = name
        self.problem = problem  # with this round's values
        self.interests: Sequence[str] = problem.resources  # the auctions that it takes part in
        self.beliefs: Beliefs = {}
        self.memory: Memory = {}
        self.account = opening_account(problem)  # a copy, which the ledger keeps up to date
        self.rng = model.rng.spawn(1)[0] if rng is None else rng

    rng: np.random.Generator = None  # type: ignore[assignment]  # hides Mesa's shared stream
    trial_bids: tuple[TrialBid, ...] = ()  # where it has departed from its plan in this round
    makes_trials = False  # whether it ever does, which is only to learn

    @property
    def money(self) -> float:
        """What it has left in this round."""
        return self.account.money

    @money.setter
    def money(self, amount: Never) -> None:
        raise no_effect("money", INSTEAD)

    @property
    def holdings(self) -> list[str]:
        """The resources that it has won in this round."""
        return list(self.account.holdings)

    @holdings.setter
    def holdings(self, resources: Never) -> None:
        raise no_effect("holdings", "each round opens with none, and only auctions change them")

    def plan(self) -> None:
        """Get ready for the round that is about to open."""

    def bid(self, turn: Turn) -> float | None:
        """An amount of money, which is rounded to the nearest tick; or None to pass."""
        raise NotImplementedError(f"{type(self).__name__} needs a bid method")

    def learn(self, seen: Observation) -> None:
        """Take in the round that has just ended."""

    def policy(self) -> Policy | None:
        """The whole policy for its present beliefs; None for a bidder that does not plan."""
        return None

    def by_winners(self) -> ByHistory | None:
        """Beliefs that go by who has won so far, and their plan, which stands for a `policy`."""
        return None

    def answer(self, call: Call, account: Account, events: tuple[str, ...]) -> int:
        """How the market asks: `bid`, checked and in whole ticks, or PASS."""
        problem, turn = self.problem, turn_for(self, call, account, events)
        bid = self.bid(turn)
        if bid is None:
            return PASS
        if not isinstance(bid, Real) or not 0 <= float(bid) <= turn.money + ON_TICK * problem.tick:
            raise InputError(
                f"bidder {self.name!r}, round {call.round}, resource {call.resource!r}: "
                f"it bid {bid!r}; a bid is a number from 0 to {turn.money:g}, or None"
            )
        return min(round(float(bid) / problem.tick), account.ticks)

    def forecasts(self) -> Forecasts:
        """For the `beliefs` table: the mean and sd believed of each of its interests, or none."""
        if not all(name in self.beliefs for name in self.interests):
            return [], []
        return forecasts_of(self.beliefs, self.interests)

    def understudy(self, rng: np.random.Generator) -> Self:
        """A copy outside the model, with this stream, to be asked about rounds that never were."""
        shared = {id(part): part for part in (self.model, self.problem, self.interests)}
        return deepcopy(self, shared | {id(self.rng): rng})

    def as_it_stands(self) -> Self:
        """A copy that keeps the present beliefs, however this bidder goes on to refit them."""
        return self.understudy(self.rng)

    def snapshot(self) -> dict[str, Any]:
        """All that carries over to the next round, as plain data."""
        return {"rng": self.rng.bit_generator.state, "memory": deepcopy(self.memory)}

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        """Go on from a `snapshot`."""
        self.rng.bit_generator.state = snapshot["rng"]
        self.memory = deepcopy(snapshot["memory"])


def turn_for(bidder: Bidder, call: Call, account: Account, events: tuple[str, ...]) -> Turn:
    """All that the bidder knows as it is asked for a bid."""
    return Turn(
        round=call.round,
        stage=call.stage,
        resource=call.resource,
        holdings=account.holdings,
        money=account.money,
        prices=call.prices,
        problem=bidder.problem,
        rng=bidder.rng,
        memory=bidder.memory,
        reserve=call.reserve,
        winning_bids=call.winning_bids,
        events=events,
        resale=call.resale,
        winners=call.winners,
    )


@refuses_to_set([*SETTINGS, "solver", "learner"], INSTEAD)
class ScriptedBidder(Bidder):
    """Bids what its script says."""

    def __init__(
        self,
        model: mesa.Model,
        name: str,
        problem: Problem,
        rng: np.random.Generator,
        script: Script,
    ) -> None:
        super().__init__(model, name, problem, rng)
        self.script = script

    def bid(self, turn: Turn) -> float | None:
        return self.script(turn)

    def understudy(self, rng: np.random.Generator) -> Self:
        twin = copy(self)
        twin.rng, twin.memory = rng, deepcopy(self.memory)
        return twin
