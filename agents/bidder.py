"""The Mesa agents. They count money in whole ticks."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from numbers import Real
from typing import Any

import mesa
import numpy as np

from agents.learners.base import Learner, Memory
from agents.observation import Observation, Seen
from agents.scripts import Script, Turn
from policies import PASS, Bundle, Gaussian, Histogram, InputError, Mixture, Policy, Problem, Solver
from policies.money import ON_TICK
from policies.plans import BiddingRule, bidding_rule
from policies.prices import Belief, Beliefs


class Bidder(mesa.Agent):  # type: ignore[misc]
    """What all bidders share: an endowment, and holdings that last for a round."""

    def __init__(
        self, model: mesa.Model, name: str, problem: Problem, rng: np.random.Generator
    ) -> None:
        super().__init__(model)
        self.name = name
        self.problem = problem
        self.beliefs: Beliefs = {}
        self.holdings: list[str] = []
        self._ticks = problem.levels - 1
        self._rng = rng
        self._memory: Memory = {}
        self._watched: Sequence[str] = problem.resources  # the auctions that it is asked into
        self._followed: Sequence[str] = ()  # the auctions that it learns from

    @property
    def money(self) -> float:
        return self.problem.money_at(self._ticks)

    def policy(self) -> Policy | None:
        """The whole policy for its present beliefs; None for a bidder that does not plan."""
        return None

    def _reset(self) -> None:
        self.holdings = []
        self._ticks = self.problem.levels - 1

    def _plan(self) -> None:
        """Get ready for the round that is about to open."""

    def _bid(self, stage: int, prices: Sequence[float | None]) -> int:
        raise NotImplementedError

    def _win(self, stage: int, price: int) -> None:
        self.holdings.append(self.problem.resources[stage])
        self._ticks -= price

    def _learn(
        self, auctions: Mapping[str, Seen], bundle: Bundle | None, surplus: float, tie_share: float
    ) -> None:
        """Take in the round that has just ended."""

    def _snapshot(self) -> dict[str, Any]:
        """All that carries over to the next round, as plain data."""
        return {"rng": self._rng.bit_generator.state, "memory": self._memory}

    def _restore(self, snapshot: Mapping[str, Any]) -> None:
        self._rng.bit_generator.state = snapshot["rng"]
        self._memory = snapshot["memory"]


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
        self.beliefs, self._priors = dict(priors), dict(priors)
        self._watched = self._followed = problem.useful
        self._planned_for: tuple[Problem, Beliefs] | None = None
        self._rule: BiddingRule
        self._state = self._state_if_won = 0

    def policy(self) -> Policy:
        return self.solver.solve(self.problem, self.beliefs)

    def _plan(self) -> None:
        self._state = 0
        if self._planned_for != (self.problem, self.beliefs):
            self._rule = bidding_rule(self.solver, self.problem, self.beliefs)
            self._planned_for = (self.problem, dict(self.beliefs))

    def _bid(self, stage: int, prices: Sequence[float | None]) -> int:
        graph, state = self.problem.graph, self._state
        if graph.stage[state] != stage:
            return PASS
        self._state, self._state_if_won = graph.lose[state], graph.win[state]
        bid = self._rule(state, self._ticks)
        if not PASS <= bid <= self._ticks or bid % 1:
            raise InputError(
                f"bidder {self.name!r}: its policy bid {bid} ticks; "
                f"a bid is a whole number from 0 to {self._ticks}, or PASS"
            )
        return bid

    def _win(self, stage: int, price: int) -> None:
        super()._win(stage, price)
        self._state = self._state_if_won

    def _learn(
        self, auctions: Mapping[str, Seen], bundle: Bundle | None, surplus: float, tie_share: float
    ) -> None:
        round = self.model.round
        seen = Observation(
            round, auctions, bundle, surplus, self.problem, self._priors, tie_share, self._rng
        )
        self.beliefs = self.learner.refit(self.beliefs, seen, self._memory)
        if not isinstance(self.beliefs, Mapping) or self.beliefs.keys() != auctions.keys():
            raise InputError(
                f"bidder {self.name!r}, round {round}: its learner must return a belief for "
                f"each of {', '.join(auctions)}, and no other"
            )

    def _snapshot(self) -> dict[str, Any]:
        beliefs = {name: asdict(belief) for name, belief in self.beliefs.items()}
        return super()._snapshot() | {"beliefs": beliefs}

    def _restore(self, snapshot: Mapping[str, Any]) -> None:
        super()._restore(snapshot)
        self.beliefs = {name: _belief_from(data) for name, data in snapshot["beliefs"].items()}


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

    def _bid(self, stage: int, prices: Sequence[float | None]) -> int:
        problem, money = self.problem, self.money
        turn = Turn(
            round=self.model.round,
            stage=stage,
            resource=problem.resources[stage],
            holdings=tuple(self.holdings),
            money=money,
            prices=tuple(prices),
            problem=problem,
            rng=self._rng,
            memory=self._memory,
        )
        bid = self.script(turn)
        if bid is None:
            return PASS
        if not isinstance(bid, Real) or not 0 <= float(bid) <= money + ON_TICK * problem.tick:
            raise InputError(
                f"bidder {self.name!r}, round {turn.round}, resource {turn.resource!r}: "
                f"the script returned {bid!r}; a bid is a number from 0 to {money:g}, or None"
            )
        return min(round(float(bid) / problem.tick), self._ticks)


def _belief_from(data: Mapping[str, Any]) -> Belief:
    if "parts" in data:
        return Mixture(data["weights"], [Gaussian(**part) for part in data["parts"]])
    return Histogram(**data) if "prices" in data else Gaussian(**data)
