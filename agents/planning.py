"""The bidder that plans with a solver and refits with a learner."""

from collections.abc import Mapping
from typing import Any

import mesa
import numpy as np

from agents.bidder import Bidder
from agents.learners.base import Learner
from agents.observation import Observation
from agents.storing import read_beliefs, write_beliefs
from agents.turn import Turn
from policies import PASS, Gaussian, InputError, Policy, Problem, Solver
from policies.money import to_money
from policies.plans import Plan, make_plan
from policies.prices import Beliefs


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
        self._plan: Plan
        self._state = 0

    def policy(self) -> Policy:
        return self.solver.solve(self.problem, self.beliefs)

    def plan(self) -> None:
        self._state = 0
        if self._planned_for != (self.problem, self.beliefs):
            self._plan = make_plan(self.solver, self.problem, self.beliefs)
            self._planned_for = (self.problem, dict(self.beliefs))

    def bid(self, turn: Turn) -> float | None:
        self._state = self.problem.graph.locate(turn.stage, turn.holdings, self._state)
        ticks = self.account.ticks
        bid = self._plan.bid(turn.stage, self._state, ticks, None)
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
        return super().snapshot() | write_beliefs(self.beliefs)

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        super().restore(snapshot)
        self.beliefs = read_beliefs(snapshot, self.problem)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_plan": None, "_planned_for": None}  # a copy plans afresh
