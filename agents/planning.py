"""The bidder that plans with a solver and refits with a learner."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import mesa
import numpy as np

from agents.bidder import Bidder
from agents.learners.base import Learner
from agents.observation import Observation
from agents.turn import Turn
from policies import PASS, Gaussian, Histogram, InputError, Mixture, Policy, Problem, Solver
from policies.money import to_money
from policies.plans import BiddingRule, bidding_rule
from policies.prices import Belief, Beliefs


class PlanningBidder(Bidder):
    """Bids from its solver's policy, and refits its beliefs between rounds."""

    def __init__(
        self,
        model: mesa.Model,
        name: str,
        problem: Problem,
        rng: np.random.Generator,
        solver: Solver,
        learner: Learner,
        priors: Mapping[str, Gaussian],
    ) -> None:
        super().__init__(model, name, problem, rng)
        self.solver, self.learner = solver, learner
        self.beliefs = dict(priors)
        self.interests = problem.useful
        self._planned_for: tuple[Problem, Beliefs] | None = None
        self._rule: BiddingRule
        self._state = 0

    def policy(self) -> Policy:
        return self.solver.solve(self.problem, self.beliefs)

    def plan(self) -> None:
        self._state = 0
        if self._planned_for != (self.problem, self.beliefs):
            self._rule = bidding_rule(self.solver, self.problem, self.beliefs)
            self._planned_for = (self.problem, dict(self.beliefs))

    def bid(self, turn: Turn) -> float | None:
        graph, state, stage = self.problem.graph, self._state, turn.stage
        if graph.stage[state] < stage:
            held = graph.resources[graph.stage[state]] in turn.holdings
            self._state = state = graph.win[state] if held else graph.lose[state]
        if graph.stage[state] != stage:
            return None
        ticks = self.account.ticks
        bid = self._rule(state, ticks)
        if not PASS <= bid <= ticks or bid % 1:
            raise InputError(
                f"bidder {self.name!r}: its policy bid {bid} ticks; "
                f"a bid is a whole number from 0 to {ticks}, or PASS"
            )
        return None if bid == PASS else to_money(bid, self.problem.tick)

    def learn(self, seen: Observation) -> None:
        self.beliefs = self.learner.refit(self.beliefs, seen, self.memory)
        if not isinstance(self.beliefs, Mapping) or self.beliefs.keys() != seen.auctions.keys():
            raise InputError(
                f"bidder {self.name!r}, round {seen.round}: its learner must return a belief for "
                f"each of {', '.join(seen.auctions)}, and no other"
            )

    def snapshot(self) -> dict[str, Any]:
        beliefs = {name: asdict(belief) for name, belief in self.beliefs.items()}
        return super().snapshot() | {"beliefs": beliefs}

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        super().restore(snapshot)
        self.beliefs = {name: _belief_from(data) for name, data in snapshot["beliefs"].items()}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_rule": None, "_planned_for": None}  # a copy plans afresh


def _belief_from(data: Mapping[str, Any]) -> Belief:
    if "parts" in data:
        return Mixture(data["weights"], [Gaussian(**part) for part in data["parts"]])
    return Histogram(**data) if "prices" in data else Gaussian(**data)
