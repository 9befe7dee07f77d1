"""The Mesa agent that every bidder is."""

from collections.abc import Mapping, Sequence
from typing import Any

import mesa
import numpy as np

from agents.observation import Observation
from agents.scripts import Script
from agents.turn import Memory, Turn, opening_account
from policies import Policy, Problem
from policies.prices import Beliefs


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
