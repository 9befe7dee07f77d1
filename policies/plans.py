"""What a market needs of any solver: bids for one round, and the memory that they take."""

from collections.abc import Callable

from policies.exact import Exact, opening_rule
from policies.grid import GridSolver
from policies.memory import exact_bytes, grid_bytes
from policies.policy import Solver
from policies.prices import Beliefs
from policies.problem import Problem

# From a state and the money in ticks to a bid in ticks, or PASS.
BiddingRule = Callable[[int, int], int]


def bidding_rule(solver: Solver, problem: Problem, beliefs: Beliefs) -> BiddingRule:
    """Just enough of the solver's policy to play a round from the opening state."""
    if type(solver).solve is Exact.solve:  # not so in a user's subclass, which must be heard
        return opening_rule(problem, beliefs)
    return solver.solve(problem, beliefs).bid_at


def bytes_needed(solver: Solver, problem: Problem) -> int:
    """The most that a solve takes, where that is known. Raises TooLargeError past the limit."""
    if isinstance(solver, GridSolver):
        return grid_bytes(problem, solver.points)
    return exact_bytes(problem) if isinstance(solver, Exact) else 0
