"""The bidder that plans with a solver and refits with a learner."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Self

import mesa
import numpy as np

from agents.bidder import Bidder
from agents.learners.base import Learner
from agents.learners.kernels import row_moments
from agents.observation import Observation
from agents.resale import Outlook
from agents.storing import read_beliefs, write_beliefs
from agents.turn import Turn
from policies import PASS, ByHoldings, ByPrice, Gaussian, InputError, Policy, Problem, Solver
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
        resale: bool = False,
    ) -> None:
        super().__init__(model, name, problem, rng)
        self.solver, self.learner = solver, learner
        self.beliefs = dict(priors)
        self.interests = problem.useful
        self._outlook = Outlook(dict(priors)) if resale else None
        self._planned_for: tuple[Problem, Beliefs, Outlook | None] | None = None
        self._plan: Plan
        self._graph = problem.graph  # the one that the plan is for
        self._state = 0
        self._met: list[tuple[Turn, int, float | None]] = []  # with its state and the price before

    def policy(self) -> Policy:
        return self.solver.solve(self._with_resale(), self.beliefs)

    def plan(self) -> None:
        self._state, self._met = 0, []
        self.current_plan()

    def current_plan(self) -> Plan:
        """For its present values and beliefs. The solver is called only if those have changed."""
        beliefs = self.beliefs
        if self._planned_for != (self.problem, beliefs, self._outlook):
            problem = self._with_resale()
            self._plan, self._graph = make_plan(self.solver, problem, beliefs), problem.graph
            kept = beliefs if type(beliefs) is ByHoldings else dict(beliefs)
            self._planned_for = (self.problem, kept, self._outlook)
        return self._plan

    def switch_to(self, solver: Solver, beliefs: Beliefs) -> None:
        self.solver, self.beliefs, self._planned_for = solver, beliefs, None

    def bid(self, turn: Turn) -> float | None:
        if turn.resale:
            return self._bid_again(turn)
        held = turn.holdings + turn.events if turn.events else turn.holdings
        self._state = state = self._graph.locate(turn.stage, held, self._state)
        before = None
        if self._plan.reads_prices and self._met:
            last = self._met[-1][0]
            before = (turn.prices if last.resource in held else turn.winning_bids)[last.stage]
        self._met.append((turn, state, before))
        return self._as_money(self._plan.bid(turn.stage, state, self.account.ticks, before))

    def learn(self, seen: Observation) -> None:
        self.beliefs = beliefs = self.learner.refit(self.beliefs, seen, self.memory)
        if type(beliefs) is not ByHoldings and (
            not isinstance(beliefs, Mapping) or beliefs.keys() != seen.auctions.keys()
        ):
            raise InputError(
                f"bidder {self.name!r}, round {seen.round}: its learner must return a belief for "
                f"each of {', '.join(seen.auctions)}, and no other"
            )
        if self._outlook is not None:
            self._outlook = self._outlook.refitted(seen)

    def forecasts(self) -> tuple[list[float], list[float]]:
        """Beliefs that depend on how the round went are given for the way that it did."""
        beliefs, means, sds = self.beliefs, [], []
        if type(beliefs) is ByHoldings:
            return self._forecasts_by_holdings(beliefs)
        for turn, _, before in self._met:
            belief = beliefs[turn.resource]
            if type(belief) is ByPrice:
                mean, sd = row_moments(belief.weights, belief.row(before), belief.prices)
            else:
                mean, sd = belief.mean, belief.sd
            means.append(mean)
            sds.append(sd)
        return means, sds

    def understudy(self, rng: np.random.Generator) -> Self:
        return self._twin(rng=rng)  # bidding changes nothing that the two share

    def snapshot(self) -> dict[str, Any]:
        resale = {"resale": asdict(self._outlook)} if self._outlook else {}
        return super().snapshot() | write_beliefs(self.beliefs) | resale

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        super().restore(snapshot)
        self.beliefs = read_beliefs(snapshot, self.problem)
        if resale := snapshot.get("resale"):
            rivals = {name: Gaussian(**data) for name, data in resale["rivals"].items()}
            self._outlook = Outlook(rivals, resale["prices"])

    def _with_resale(self) -> Problem:
        if self._outlook is None or not self._outlook.prices:
            return self.problem
        return self.problem.revalued(resale=self._outlook.prices)

    def _bid_again(self, turn: Turn) -> float | None:
        if self._outlook is None or (problem := self._outlook.second_sale(turn)) is None:
            return None
        plan = make_plan(self.solver, problem, self._outlook.rivals)
        return self._as_money(plan.bid(0, 0, self.account.ticks, None))

    def _as_money(self, bid: int) -> float | None:
        if bid == PASS:
            return None
        if not 0 <= bid <= self.account.ticks or bid % 1:
            raise InputError(
                f"bidder {self.name!r}: its policy bid {bid} ticks; "
                f"a bid is a whole number from 0 to {self.account.ticks}, or PASS"
            )
        return to_money(bid, self.problem.tick)

    def _forecasts_by_holdings(self, beliefs: ByHoldings) -> tuple[list[float], list[float]]:
        if self.problem.auction == "simultaneous":
            return beliefs.overall[:, 0].tolist(), beliefs.overall[:, 1].tolist()
        home, means, sds = beliefs.problem.graph, [], []
        by_state, overall = beliefs.by_state.data, beliefs.overall.data
        for index, (turn, state, _) in enumerate(self._met):
            if home.shape is not self._graph.shape:
                state = home.locate(turn.stage, turn.holdings + turn.events)
            rows, row = (by_state, state) if home.stage[state] == turn.stage else (overall, index)
            means.append(rows[row, 0])
            sds.append(rows[row, 1])
        return means, sds  # type: ignore[return-value]  # a memoryview of floats gives floats

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_plan": None, "_planned_for": None}  # a copy plans afresh
