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
from agents.turn import Account, Call
from policies import PASS, ByHoldings, ByPrice, Gaussian, InputError, Policy, Problem, Solver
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
        self._due, self._state = problem.graph.shape.due, 0
        # Where beliefs depend on the way that a round goes: each call, with its state, the price
        # before and its holdings.
        self._notes_way = False
        self._met: list[tuple[Call, int, float | None, tuple[str, ...]]] = []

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
            self._due, by_holdings = self._graph.shape.due, type(beliefs) is ByHoldings
            self._notes_way = by_holdings or self._plan.reads_prices
            self._planned_for = (
                self.problem,
                beliefs if by_holdings else dict(beliefs),
                self._outlook,
            )
        return self._plan

    def switch_to(self, solver: Solver, beliefs: Beliefs) -> None:
        self.solver, self.beliefs, self._planned_for = solver, beliefs, None

    def answer(self, call: Call, account: Account, events: tuple[str, ...]) -> int:
        """Its plan is in ticks already, so it needs no `Turn`."""
        state, stage, before = self._state, call.stage, None
        if call.resale:
            return self._bid_again(call, account)
        if self._due[state] < 2 * stage:
            self._state = state = self._graph.locate(stage, account.holdings + events, state)
        if self._notes_way:
            if self._met and self._plan.reads_prices:
                last = self._met[-1][0]
                before = (call.prices if last.resource in account.holdings else call.winning_bids)[
                    last.stage
                ]
            self._met.append((call, state, before, account.holdings + events))
        return self._plan.bid(stage, state, account.ticks, before)

    def learn(self, seen: Observation) -> None:
        self.beliefs = beliefs = self.learner.refit(self.beliefs, seen, self.memory)
        is_mapping = type(beliefs) in (dict, ByHoldings) or isinstance(beliefs, Mapping)
        if type(beliefs) is not ByHoldings and not (
            is_mapping and beliefs.keys() == seen.auctions.keys()
        ):
            raise InputError(
                f"bidder {self.name!r}, round {seen.round}: its learner must return a belief for "
                f"each of {', '.join(seen.auctions)}, and no other"
            )
        if self._outlook is not None:
            self._outlook = self._outlook.refitted(seen)

    def forecasts(self) -> tuple[list[float], list[float]]:
        """Beliefs that depend on how the round went are given for the way that it did."""
        beliefs = self.beliefs
        if not self._notes_way:
            held = [*map(beliefs.__getitem__, self.interests)]
            return [belief.mean for belief in held], [belief.sd for belief in held]
        if type(beliefs) is ByHoldings:
            means, sds = beliefs.moments.take(self._rows_met(beliefs), axis=0).T.tolist()
            return means, sds
        means, sds = [], []
        for call, _, before, _ in self._met:
            belief = beliefs[call.resource]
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

    def _bid_again(self, call: Call, account: Account) -> int:
        outlook = self._outlook
        if (
            outlook is None
            or (problem := outlook.second_sale(self.problem, call.resale, account)) is None
        ):
            return PASS
        return make_plan(self.solver, problem, outlook.rivals).bid(0, 0, account.ticks, None)

    def _rows_met(self, beliefs: ByHoldings) -> list[int]:
        """In its `moments`: each auction's state or, where it had no choice, the overall belief."""
        home, first = beliefs.problem.graph, len(beliefs.sightings)
        if self.problem.auction == "simultaneous":
            return [*range(first, len(beliefs.moments))]
        met, stages = self._met, home.stage
        if home.shape is not self._graph.shape:
            met = [(call, home.locate(call.stage, held), None, held) for call, _, _, held in met]
        return [
            state if stages[state] == call.stage else overall
            for overall, (call, state, _, _) in enumerate(met, first)
        ]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_plan": None, "_planned_for": None}  # a copy plans afresh
