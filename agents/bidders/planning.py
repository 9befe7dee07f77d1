"""The bidder that plans with a solver and refits with a learner."""

from collections.abc import Mapping
from copy import copy
from dataclasses import asdict
from typing import Any, Self

import mesa
import numpy as np

from agents.bidders.bidder import INSTEAD, SETTINGS, Bidder
from agents.bidders.resale import Outlook
from agents.learners.base import Learner
from agents.observation import Observation
from agents.turn import Account, Call
from policies import PASS, Gaussian, InputError, Policy, Problem, Solver
from policies.attributes import refuses_to_set
from policies.beliefs.base import Beliefs, Forecasts, RoundSoFar, forecasts_of
from policies.beliefs.kinds import read_beliefs, round_beliefs, write_beliefs
from policies.solvers.plans import RoundPlan, make_plan


@refuses_to_set(SETTINGS, INSTEAD)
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
        self._plan: RoundPlan | None = None
        self._planned_for = problem  # a draw of the values replaces it
        self._planned_with: tuple[Solver, Outlook | None] = solver, None
        self._state = 0
        # From its last auction, which tells of all those before.
        self._last_call: Call | None = None
        self._holdings: tuple[str, ...] = ()

    def policy(self) -> Policy:
        return self.solver.solve(self._with_resale(), self.beliefs)

    def plan(self) -> None:
        self.current_plan()
        self._state, self._last_call = 0, None

    def current_plan(self) -> RoundPlan:
        """For its present solver, values and beliefs. It is made again only if those change."""
        plan, planned_with = self._plan, (self.solver, self._outlook)
        changed = self._planned_for is not self.problem or self._planned_with != planned_with
        if plan is None or changed or plan.beliefs != self.beliefs:
            plan = make_plan(self.solver, self._with_resale(), self.beliefs)
            self._plan, self._planned_for, self._planned_with = plan, self.problem, planned_with
        return plan

    def plan_at(self, problem: Problem) -> RoundPlan:
        """The plan that it would make on its present beliefs, had it drawn these values."""
        plan = self.current_plan()
        return plan if problem is self.problem else plan.revalued(self.solver, problem)

    def switch_to(self, solver: Solver, beliefs: Beliefs) -> None:
        self.solver, self.beliefs, self._plan = solver, beliefs, None

    def answer(self, call: Call, account: Account, events: tuple[str, ...]) -> int:
        """Its plan is in ticks already, so it needs no `Turn`."""
        if call.resale:
            return self._bid_again(call, account)
        plan = self._plan or self.current_plan()
        self._last_call, self._holdings = call, account.holdings + events
        if plan.graph.stage[self._state] <= call.stage:
            self._state = plan.graph.locate(call.stage, self._holdings, self._state)
        before = self._history(call).price_before(call.resource) if plan.reads_prices else None
        return plan.bid(call.stage, self._state, account.ticks, before)

    def learn(self, seen: Observation) -> None:
        self.beliefs = beliefs = self.learner.refit(self.beliefs, seen, self.memory)
        if not isinstance(beliefs, Mapping) or seen.auctions.keys() != set(beliefs):
            raise InputError(
                f"bidder {self.name!r}, round {seen.round}: its learner must return a belief for "
                f"each of {', '.join(seen.auctions)}, and no other"
            )
        if self._outlook is not None:
            self._outlook = self._outlook.refitted(seen)

    def forecasts(self) -> Forecasts:
        """Beliefs that depend on how the round went are given for the way that it did."""
        plan, beliefs, last_call = self._plan, self.beliefs, self._last_call
        if plan is not None and plan.depends_on and last_call is not None:
            return round_beliefs(beliefs).forecasts(self._history(last_call))
        return forecasts_of(beliefs, self.interests)

    def understudy(self, rng: np.random.Generator) -> Self:
        twin = copy(self)  # bidding changes nothing that the two share
        twin.rng = rng
        return twin

    def snapshot(self) -> dict[str, Any]:
        resale = {"resale": asdict(self._outlook)} if self._outlook else {}
        return super().snapshot() | write_beliefs(self.beliefs) | resale

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        super().restore(snapshot)
        self.beliefs = read_beliefs(snapshot, self.problem)
        if resale := snapshot.get("resale"):
            rivals = {name: Gaussian(**data) for name, data in resale["rivals"].items()}
            self._outlook = Outlook(rivals, dict(resale["prices"]))

    def _with_resale(self) -> Problem:
        if self._outlook is None or not self._outlook.prices:
            return self.problem
        return self.problem.revalued(resale=self._outlook.prices)

    def _history(self, call: Call) -> RoundSoFar:
        return RoundSoFar(self.problem, self._holdings, call.prices, call.winning_bids)

    def _bid_again(self, call: Call, account: Account) -> int:
        if self._outlook is None:
            return PASS
        problem = self._outlook.second_sale(self.problem, call.resale, account)
        if problem is None:
            return PASS
        plan = make_plan(self.solver, problem, self._outlook.rivals)
        return plan.bid(stage=0, state=0, ticks=account.ticks, before=None)
