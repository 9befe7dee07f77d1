"""What a market needs of any solver: bids for one round, and a check before the run."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable

from policies.beliefs.conditional import reads_prices
from policies.beliefs.distributions import Beliefs
from policies.errors import InputError
from policies.kernels.exact import BID, FIRST, SLACK, START
from policies.kernels.unbudgeted import free_bids
from policies.problem.money import to_ticks
from policies.problem.problem import Problem
from policies.problem.traits import Trait
from policies.solvers.exact import Exact, tabulate
from policies.solvers.grid import GridSolver, require_grid_can_plan
from policies.solvers.memory import by_price_bytes, exact_bytes, grid_bytes
from policies.solvers.packing import gaussians, noise
from policies.solvers.policy import PASS, Policy, Solver
from policies.solvers.price_tables import PriceTables
from policies.solvers.sealed import require_sealed_can_plan


class Plan(ABC):
    """Just enough of a policy to play a round from the opening state."""

    reads_prices = False

    @abstractmethod
    def bid(self, stage: int, state: int, ticks: int, price: float | None) -> int:
        """In ticks, or PASS. `price` is that of the useful auction before."""

    def slack(self, state: int) -> int:
        """From so many ticks on, more money changes none of the bids to come."""
        return sys.maxsize

    def context(self, state: int, price: float | None) -> Hashable:
        """All that the plan makes of the price before."""
        return price if self.reads_prices else None


def make_plan(solver: Solver, problem: Problem, beliefs: Beliefs) -> Plan:
    if Trait.SIMULTANEOUS in problem.traits:
        return _SealedPlan(solver.solve(problem, beliefs))
    if type(solver).solve is not Exact.solve:  # so too a user's subclass, which must be heard
        return _PolicyPlan(solver.solve(problem, beliefs), reads_prices(beliefs))
    if Trait.PAYS_RIVAL_BID in problem.traits:
        return _PricePlan(problem, beliefs)
    if (found := gaussians(problem, beliefs)) is None:
        return (_PricePlan if reads_prices(beliefs) else _ExactPlan)(problem, beliefs)
    (links, moments, floors), graph, purse = found, problem.graph, problem.purse
    if purse.linear and not problem.events:
        values = (graph.rewards, graph.worth, purse.utilities, noise(problem))
        if free := free_bids(links, moments, purse.tick, floors, *values).tolist():
            return _FreePlan(problem, beliefs, *free)
    return _ExactPlan(problem, beliefs)


def check_solver(solver: Solver, problem: Problem, contexts: int = 1) -> int:
    """Refuse what the solver cannot plan, and return the most bytes that it takes, if known.

    `contexts` is how many ranges of the price before the beliefs will tell apart.
    """
    if isinstance(solver, GridSolver):
        require_grid_can_plan(problem, contexts > 1)
        return grid_bytes(problem, solver.points)
    if not isinstance(solver, Exact):
        return 0
    if Trait.SIMULTANEOUS in problem.traits:
        require_sealed_can_plan(problem, contexts > 1)
    elif contexts > 1 and problem.events:
        raise InputError("beliefs by price do not go with events; use another learner")
    elif contexts > 1 or Trait.PAYS_RIVAL_BID in problem.traits:
        return by_price_bytes(problem, contexts)
    return exact_bytes(problem)


class _FreePlan(Plan):
    """Where the budget cannot bind, so that each state has one bid."""

    def __init__(
        self, problem: Problem, beliefs: Beliefs, bids: list[int], slack: list[int]
    ) -> None:
        self._problem, self._beliefs, self._stages = problem, beliefs, problem.graph.stage
        self._bids, self._slack = bids, slack

    def bid(self, stage: int, state: int, ticks: int, price: float | None) -> int:
        if self._stages[state] != stage:
            return PASS
        if ticks < self._slack[state]:  # as for `_ExactPlan`
            return Exact().solve(self._problem, self._beliefs).bid_at(state, ticks)
        return self._bids[state]

    def slack(self, state: int) -> int:
        return self._slack[state]


class _ExactPlan(Plan):
    def __init__(self, problem: Problem, beliefs: Beliefs) -> None:
        rows, bids, _, _ = tabulate(problem, beliefs, opening_only=True)
        self._problem, self._beliefs, self._stages = problem, beliefs, problem.graph.stage
        self._rows, self._bids = rows.data, bids.data  # memoryviews give plain ints, and faster

    def bid(self, stage: int, state: int, ticks: int, price: float | None) -> int:
        rows = self._rows
        if self._stages[state] != stage:
            return PASS
        if ticks >= rows[state, SLACK]:
            return rows[state, BID]
        if ticks < rows[state, FIRST]:  # a user's auction rule has charged more than was planned
            return Exact().solve(self._problem, self._beliefs).bid_at(state, ticks)
        return self._bids[rows[state, START] + ticks - rows[state, FIRST]]

    def slack(self, state: int) -> int:
        return self._rows[state, SLACK]


class _PricePlan(Plan):
    def __init__(self, problem: Problem, beliefs: Beliefs) -> None:
        self._problem, self._beliefs = problem, beliefs
        self._tables = PriceTables(problem, beliefs, opening_only=True)
        self._nodes, self.reads_prices = self._tables.layout.own_nodes, bool(self._tables.edges)

    def bid(self, stage: int, state: int, ticks: int, price: float | None) -> int:
        if self._problem.graph.stage[state] != stage:
            return PASS
        node = self._nodes[state]
        row = self._tables.rows[node]
        if ticks < row[FIRST] and ticks < row[SLACK]:  # as for `_ExactPlan`
            self._tables = PriceTables(self._problem, self._beliefs)
        return self._tables.bid(node, price, ticks)

    def slack(self, state: int) -> int:
        return int(self._tables.rows[self._nodes[state], SLACK])

    def context(self, state: int, price: float | None) -> Hashable:
        return self._tables.context(self._nodes[state], price)


class _PolicyPlan(Plan):
    def __init__(self, policy: Policy, by_price: bool) -> None:
        self._policy, self.reads_prices = policy, by_price

    def bid(self, stage: int, state: int, ticks: int, price: float | None) -> int:
        policy = self._policy.after(price) if self.reads_prices else self._policy
        return policy.bid_at(state, ticks) if policy.problem.graph.stage[state] == stage else PASS


class _SealedPlan(Plan):
    def __init__(self, policy: Policy) -> None:
        self._policy = policy

    def bid(self, stage: int, state: int, ticks: int, price: float | None) -> int:
        bid = self._policy.bid(stage)
        return PASS if bid is None else to_ticks(bid, self._policy.problem.tick)
