"""The bidder that plans with a solver and refits with a learner."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Self

import mesa
import numpy as np

from agents.bidders.bidder import Bidder
from agents.bidders.resale import Outlook
from agents.bidders.storing import read_beliefs, write_beliefs
from agents.learners.base import Learner
from agents.learners.kernels import row_moments
from agents.observation import Observation
from agents.turn import Account, Call
from policies import PASS, ByHoldings, ByPrice, Gaussian, InputError, Policy, Problem, Solver
from policies.beliefs.distributions import Belief, Beliefs
from policies.problem.traits import Trait
from policies.solvers.plans import Plan, make_plan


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
        self._shape, self._state = problem.graph.shape, 0  # of the graph that the plan is for
        # Where beliefs depend on the way that a round goes: for each auction, its row among them.
        self._way: list[int] | None = None
        self._last_call: Call | None = None
        self._forecast: tuple[list[Belief], tuple[list[float], list[float]]] = [], ([], [])

    def policy(self) -> Policy:
        return self.solver.solve(self._with_resale(), self.beliefs)

    def plan(self) -> None:
        conditional = self.current_plan().reads_prices or type(self.beliefs) is ByHoldings
        self._state, self._way, self._last_call = 0, [] if conditional else None, None

    def current_plan(self) -> Plan:
        """For its present values and beliefs. The solver is called only if those have changed."""
        problem, beliefs, outlook = self.problem, self.beliefs, self._outlook
        if self._planned_for != (problem, beliefs, outlook):
            planned = problem if outlook is None else self._with_resale()
            self._plan, self._shape = make_plan(self.solver, planned, beliefs), planned.graph.shape
            kept = beliefs if type(beliefs) is ByHoldings else dict(beliefs)
            self._planned_for = problem, kept, outlook
        return self._plan

    def switch_to(self, solver: Solver, beliefs: Beliefs) -> None:
        self.solver, self.beliefs, self._planned_for = solver, beliefs, None

    def answer(self, call: Call, account: Account, events: tuple[str, ...]) -> int:
        """Its plan is in ticks already, so it needs no `Turn`."""
        if call.resale:
            return self._bid_again(call, account)
        shape, state, stage, before = self._shape, self._state, call.stage, None
        while shape.due[state] < 2 * stage:
            name = shape.waits_for[state]
            held = name in account.holdings or name in events
            self._state = state = shape.win[state] if held else shape.lose[state]
        if (way := self._way) is not None:
            beliefs = self.beliefs
            if type(beliefs) is not ByHoldings:
                before = self._note_price(call, account, way)
            else:
                own = (
                    state
                    if beliefs.shape is shape
                    else beliefs.problem.graph.locate(stage, account.holdings + events)
                )
                chooses = (
                    beliefs.shape.stage[own] == stage and Trait.SEQUENTIAL in self.problem.traits
                )
                way.append(own if chooses else len(beliefs.sightings) + len(way))
        return self._plan.bid(stage, state, account.ticks, before)

    def learn(self, seen: Observation) -> None:
        self.beliefs = beliefs = self.learner.refit(self.beliefs, seen, self.memory)
        if type(beliefs) is dict:
            fits = beliefs.keys() == seen.auctions.keys()
        else:
            fits = type(beliefs) is ByHoldings or (
                isinstance(beliefs, Mapping) and beliefs.keys() == seen.auctions.keys()
            )
        if not fits:
            raise InputError(
                f"bidder {self.name!r}, round {seen.round}: its learner must return a belief for "
                f"each of {', '.join(seen.auctions)}, and no other"
            )
        if self._outlook is not None:
            self._outlook = self._outlook.refitted(seen)

    def forecasts(self) -> tuple[list[float], list[float]]:
        """Beliefs that depend on how the round went are given for the way that it did."""
        beliefs, way = self.beliefs, self._way
        if way is not None and type(beliefs) is ByHoldings:
            means, sds = beliefs.moments.take(way, axis=0).T.tolist()
            return means, sds
        held = [*map(beliefs.__getitem__, self.interests)]
        if way is not None:
            moments = [
                row_moments(b.weights, row, b.prices) if type(b) is ByPrice else (b.mean, b.sd)
                for b, row in zip(held, way, strict=True)
            ]
            return [mean for mean, _ in moments], [sd for _, sd in moments]
        if held != self._forecast[0]:
            self._forecast = held, ([each.mean for each in held], [each.sd for each in held])
        return self._forecast[1]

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

    def _note_price(self, call: Call, account: Account, way: list[int]) -> float | None:
        """Returns the price before: the one that it paid, or the bid that beat it."""
        before, last, belief = None, self._last_call, self.beliefs[call.resource]
        if last is not None:
            told = call.prices if last.resource in account.holdings else call.winning_bids
            before = told[last.stage]
        way.append(belief.row(before) if type(belief) is ByPrice else 0)
        self._last_call = call
        return before

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_plan": None, "_planned_for": None}  # a copy plans afresh
