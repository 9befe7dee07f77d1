"""What a market needs of any solver: bids for one round, and a check before the run."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

from policies.beliefs.base import Before, Beliefs, Dependence, Dependences, RoundBeliefs
from policies.beliefs.kinds import round_beliefs
from policies.kernels.exact import BID, FIRST, SLACK, START
from policies.kernels.inputs import PASS
from policies.kernels.unbudgeted import free_bids
from policies.problem.money import to_ticks
from policies.problem.problem import Problem
from policies.problem.traits import Trait
from policies.solvers.exact import Exact, tabulate
from policies.solvers.grid import GridSolver, require_grid_can_plan
from policies.solvers.memory import by_price_bytes, exact_bytes, grid_bytes
from policies.solvers.methods import Method, exact_method
from policies.solvers.policy import Policy, Solver, informed
from policies.solvers.price_pmfs import PricedBeliefs, priced_beliefs
from policies.solvers.price_tables import PriceTables


class RoundPlan(ABC):
    """Just enough of a policy to play a round from the opening state."""

    reads_prices = False

    def __init__(self, problem: Problem, beliefs: RoundBeliefs) -> None:
        self.problem, self.beliefs, self.graph = problem, beliefs, problem.graph
        self.depends_on = beliefs.depends_on  # what its bids can heed of the round so far

    @abstractmethod
    def bid(self, stage: int, state: int, ticks: int, before: Before | None) -> int:
        """In ticks, or PASS. `before` tells of the useful auction before."""

    def slack(self, state: int) -> int:
        """From so many ticks on, more money changes none of the bids to come."""
        return sys.maxsize

    def context(self, state: int, before: Before | None) -> Hashable:
        """All that the plan makes of the price before."""
        return before if self.reads_prices else None

    def revalued(self, solver: Solver, problem: Problem) -> "RoundPlan":
        """The plan of the same solver and beliefs, for the same problem at other values."""
        return make_plan(solver, problem, self.beliefs)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()  # a user's policy may not pickle, so a copied market plans afresh


def make_plan(solver: Solver, problem: Problem, beliefs: Beliefs) -> RoundPlan:
    """The exact solver computes only the bids that play can reach. Others give a whole policy."""
    believed = round_beliefs(beliefs)
    if type(solver).solve is Exact.solve:  # a user's subclass with its own `solve` must be heard
        method = exact_method(problem, believed.depends_on)
        if method is Method.BY_WINNER:
            return _free_plan(problem, believed) or _ExactPlan(problem, believed)
        if method is Method.BY_PRICE:
            return _PricePlan(problem, believed, priced_beliefs(problem, believed))
    kind = _SealedPlan if Trait.SIMULTANEOUS in problem.traits else _PolicyPlan
    return kind(problem, believed, solver.solve(problem, beliefs))


def check_solver(solver: Solver, problem: Problem, depends_on: Dependences, contexts: int) -> int:
    """Refuse what the solver cannot plan, and return the most bytes that it takes, if known.

    The beliefs will depend on `depends_on`, and tell `contexts` cases of the price before apart.
    """
    if isinstance(solver, GridSolver):
        require_grid_can_plan(problem, depends_on)
        return grid_bytes(problem, solver.points)
    if not isinstance(solver, Exact):
        return 0
    if exact_method(problem, depends_on) is Method.BY_PRICE:
        return by_price_bytes(problem, contexts)
    return exact_bytes(problem)


def _free_plan(problem: Problem, beliefs: RoundBeliefs) -> RoundPlan | None:
    gaussians = beliefs.gaussians(problem)
    if gaussians is None:
        return None
    applies, bids, slack = free_bids(gaussians, problem.purse.tick, problem.payoffs)
    return _FreePlan(problem, beliefs, bids.tolist(), slack.tolist()) if applies else None


class _FreePlan(RoundPlan):
    """Where the budget cannot bind, so that each state has one bid."""

    def __init__(
        self, problem: Problem, beliefs: RoundBeliefs, bids: list[int], slack: list[int]
    ) -> None:
        super().__init__(problem, beliefs)
        self._bids, self._slack = bids, slack

    def bid(self, stage: int, state: int, ticks: int, before: Before | None) -> int:
        if self.graph.stage[state] != stage:
            return PASS
        if ticks < self._slack[state]:  # as for `_ExactPlan`
            return Exact().solve(self.problem, self.beliefs).bid_at(state, ticks)
        return self._bids[state]

    def slack(self, state: int) -> int:
        return self._slack[state]


class _ExactPlan(RoundPlan):
    def __init__(self, problem: Problem, beliefs: RoundBeliefs) -> None:
        super().__init__(problem, beliefs)
        self._rows, self._bids, _, _ = tabulate(problem, beliefs, opening_only=True)

    def bid(self, stage: int, state: int, ticks: int, before: Before | None) -> int:
        if self.graph.stage[state] != stage:
            return PASS
        row: list[int] = self._rows[state].tolist()
        if ticks >= row[SLACK]:
            return row[BID]
        if ticks < row[FIRST]:  # a user's auction rule has charged more than was planned
            return Exact().solve(self.problem, self.beliefs).bid_at(state, ticks)
        return self._bids.item(row[START] + ticks - row[FIRST])

    def slack(self, state: int) -> int:
        return self._rows.item(state, SLACK)


class _PricePlan(RoundPlan):
    def __init__(self, problem: Problem, beliefs: RoundBeliefs, priced: PricedBeliefs) -> None:
        super().__init__(problem, beliefs)
        self._priced_at_any_values = None if priced.by_state else priced
        self._tables = PriceTables(problem, priced, opening_only=True)
        self._nodes, self.reads_prices = self._tables.layout.own_nodes, bool(self._tables.edges)

    def bid(self, stage: int, state: int, ticks: int, before: Before | None) -> int:
        if self.graph.stage[state] != stage:
            return PASS
        node = self._nodes[state]
        if not self._tables.covers(node, ticks):  # as for `_ExactPlan`
            self._tables = PriceTables(self.problem, priced_beliefs(self.problem, self.beliefs))
        return self._tables.bid(node, before, ticks)

    def slack(self, state: int) -> int:
        return self._tables.rows.item(self._nodes[state], SLACK)

    def context(self, state: int, before: Before | None) -> Hashable:
        return self._tables.context(self._nodes[state], before)

    def revalued(self, solver: Solver, problem: Problem) -> RoundPlan:
        if self._priced_at_any_values is None:
            return super().revalued(solver, problem)
        return _PricePlan(problem, self.beliefs, self._priced_at_any_values)


class _PolicyPlan(RoundPlan):
    def __init__(self, problem: Problem, beliefs: RoundBeliefs, policy: Policy) -> None:
        super().__init__(problem, beliefs)
        self._policy, self.reads_prices = policy, Dependence.PRICE_BEFORE in beliefs.depends_on

    def bid(self, stage: int, state: int, ticks: int, before: Before | None) -> int:
        policy = informed(self._policy, before) if self.reads_prices else self._policy
        return policy.bid_at(state, ticks) if policy.problem.graph.stage[state] == stage else PASS


class _SealedPlan(RoundPlan):
    def __init__(self, problem: Problem, beliefs: RoundBeliefs, policy: Policy) -> None:
        super().__init__(problem, beliefs)
        self._policy, self.depends_on = policy, frozenset()

    def bid(self, stage: int, state: int, ticks: int, before: Before | None) -> int:
        bid = self._policy.bid(stage)
        return PASS if bid is None else to_ticks(bid, self._policy.problem.tick)
