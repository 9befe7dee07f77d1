"""The Mesa agent that every bidder is."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from numbers import Real
from typing import Any, Self

import mesa
import numpy as np

from agents.bidders.scripts import Script
from agents.observation import Observation
from agents.turn import Account, Call, Memory, Turn, opening_account
from policies import PASS, InputError, Policy, Problem
from policies.beliefs.distributions import Beliefs
from policies.problem.money import ON_TICK


class Bidder(mesa.Agent):  # type: ignore[misc]
    """Each round the market calls `plan`, then `bid` for each auction, then `learn`.

    A subclass supplies `bid`, and the others if it needs them. What it keeps in `memory` is
    stored with the run, and `rng` is a stream of its own.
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

    @property
    def money(self) -> float:
        return self.account.money

    @property
    def holdings(self) -> list[str]:
        return list(self.account.holdings)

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

    def answer(self, call: Call, account: Account, events: tuple[str, ...]) -> int:
        """How the market asks: `bid`, checked and in whole ticks, or PASS."""
        problem, (ticks, money, holdings) = self.problem, account
        round_, stage, resource, reserve, prices, winning_bids, resale = call
        own = (holdings, money, prices, problem, self.rng, self.memory)
        bid = self.bid(Turn(round_, stage, resource, *own, reserve, winning_bids, events, resale))
        if bid is None:
            return PASS
        if not isinstance(bid, Real) or not 0 <= float(bid) <= money + ON_TICK * problem.tick:
            raise InputError(
                f"bidder {self.name!r}, round {call.round}, resource {call.resource!r}: "
                f"it bid {bid!r}; a bid is a number from 0 to {money:g}, or None"
            )
        return min(round(float(bid) / problem.tick), ticks)

    def forecasts(self) -> tuple[list[float], list[float]]:
        """For the `beliefs` table: the mean and sd believed of each of its interests, or none."""
        if not all(name in self.beliefs for name in self.interests):
            return [], []
        held = [self.beliefs[name] for name in self.interests]
        return [belief.mean for belief in held], [belief.sd for belief in held]

    def understudy(self, rng: np.random.Generator) -> Self:
        """A copy outside the model, with this stream, to be asked about rounds that never were."""
        shared = {id(part): part for part in (self.model, self.problem, self.interests)}
        return deepcopy(self, shared | {id(self.rng): rng})

    def _twin(self, **changes: Any) -> Self:
        twin = object.__new__(type(self))
        twin.__dict__.update(vars(self), **changes)
        return twin

    def snapshot(self) -> dict[str, Any]:
        """All that carries over to the next round, as plain data."""
        return {"rng": self.rng.bit_generator.state, "memory": self.memory}

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        self.rng.bit_generator.state = snapshot["rng"]
        self.memory = snapshot["memory"]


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
        return self._twin(rng=rng, memory=deepcopy(self.memory) if self.memory else {})
