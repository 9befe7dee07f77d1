"""The plain ways of solving that ours are measured against."""

import math

import numba
import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from policies.kernels.inputs import BELIEF, LOSE, WIN


def full_scan(problem, beliefs):
    """Every bid at every level of the same merged states, compiled and vectorised."""
    money = np.arange(problem.levels) * problem.tick
    chances = [ndtr((money - beliefs[name].mean) / beliefs[name].sd) for name in problem.useful]
    values = problem.graph.worth[:, None] + problem.money_value * money
    _scan(problem.graph.transitions, np.array(chances), values)
    return values


@numba.njit(fastmath=True)
def _scan(transitions, chances, values):
    for state in range(len(transitions) - 1, -1, -1):
        won, lost = values[transitions[state, WIN]], values[transitions[state, LOSE]]
        gains = np.zeros(len(lost))
        for bid, chance in enumerate(chances[transitions[state, BELIEF]]):
            for kept in range(len(lost) - bid):
                money = np.uint64(kept + bid)
                gains[money] = max(gains[money], chance * (won[kept] - lost[money]))
        values[state] = lost + gains


def grid_by_scipy(problem, beliefs, points):
    """A uniform grid, with a bounded search on each linear piece on which a bid can gain."""
    graph, grid = problem.graph, np.linspace(0, problem.endowment, points)
    values = graph.worth[:, None] + problem.money_value * grid
    for state in reversed(range(len(graph.win))):
        belief = beliefs[problem.resources[graph.stage[state]]]
        won, lost = values[graph.win[state]], values[graph.lose[state]]
        for i, money in enumerate(grid):

            def loss(bid, money=money, lost=lost[i], won=won, belief=belief):
                chance = 0.5 * math.erfc((belief.mean - bid) / (belief.sd * math.sqrt(2)))
                return -chance * (np.interp(money - bid, grid, won) - lost)

            least = min(0.0, *map(loss, grid[: i + 1]))
            for piece in range(i):
                if won[i - piece] > lost[i]:
                    found = minimize_scalar(loss, bounds=grid[piece : piece + 2], method="bounded")
                    least = min(least, found.fun)
            values[state, i] = lost[i] - least
    return values
