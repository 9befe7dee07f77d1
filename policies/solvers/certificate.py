"""A proven bound on what a policy loses, with no exact solve.

    loss = optimum − the policy's true value ≤ ceiling − the policy's true value

The *ceiling* is from `policies.kernels.ceiling`. The true value is from a *walk* forward, which
hands the chance of each (state, money) on to the two that follow it. A policy meets few amounts of
money, however fine the tick. If a state has too many, the least likely are counted at the worst
that could follow: the poorest holdings, and no money left.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats
from policies.beliefs.base import Beliefs
from policies.beliefs.kinds import round_beliefs
from policies.errors import InputError
from policies.kernels.ceiling import CeilingGrid, fill_ceilings
from policies.kernels.chances import win_chance
from policies.kernels.inputs import PASS, PackedBeliefs
from policies.problem.problem import Problem
from policies.problem.traits import Trait
from policies.solvers.methods import Method, exact_method
from policies.solvers.policy import Policy
from policies.solvers.price_tables import PricePolicy

MAX_WALKED = 200_000  # amounts of money, shared equally among the states
_LEAST_WALKED_EACH = 8
_MOST_POINTS = 256
_RANGES_PER_POINT = 8
_MOST_STEPS = 2 * 10**9  # states × points × ranges: a second or two


class Walk(NamedTuple):
    value: float  # the policy's true expected utility or, unless `is_whole`, a bound below it
    is_whole: bool


def certified_loss(policy: Policy, beliefs: Beliefs) -> float:
    """A proven bound on the expected utility that a policy loses against the best one.

    It is for the opening state, and needs no exact solve. In each state it follows at most
    200,000 amounts of money over the number of states, or 8 if that is more. Past that, the bound
    is cruder.

    Args:
        policy: Any solver's, or your own, for a sequence of first-price auctions.
        beliefs: The true distributions of the best rival bid. They may go by holdings.

    Raises:
        InputError: For another rule, or for beliefs or a policy that go by the price before.

    Example:
        >>> import seqauction
        >>> problem, priors = seqauction.load("tight").vary(tick=0.01).problem()
        >>> policy = seqauction.Uniform(16).solve(problem, priors)
        >>> seqauction.certified_loss(policy, priors) < 0.1 < 10 < float(policy.bounds().policy[0])
        True
    """
    problem, packed = policy.problem, _packed(policy, beliefs)
    return above_noise(_ceiling(problem, packed) - _walk(policy, packed).value, problem)


def above_noise(gap: float, problem: Problem) -> float:
    """A gap between two values, or 0 where it is only rounding in their last digits."""
    return gap if gap > 10 * problem.noise else 0.0


def walk(policy: Policy, beliefs: Beliefs) -> Walk:
    """It refuses what `certified_loss` does."""
    return _walk(policy, _packed(policy, beliefs))


def _packed(policy: Policy, beliefs: Beliefs) -> PackedBeliefs:
    problem, believed = policy.problem, round_beliefs(beliefs)
    method = exact_method(problem, believed.depends_on)
    if method is Method.SEALED:
        raise InputError("a loss is not certified for a simultaneous sale, which has no grid")
    if Trait.PAYS_RIVAL_BID in problem.traits:
        raise InputError("a loss is not certified under a second price, where payments vary")
    if method is Method.BY_PRICE or isinstance(policy, PricePolicy):
        raise InputError("a loss is not certified where bids or beliefs go by the price before")
    return believed.packed(problem)


def _ceiling(problem: Problem, beliefs: PackedBeliefs) -> float:
    graph, purse, top = problem.graph, problem.purse, problem.levels - 1
    points = min(math.isqrt(_MOST_STEPS // (len(graph) * _RANGES_PER_POINT)), _MOST_POINTS)
    step = top // points + 1
    ticks = np.arange(top, -1, -step)
    if purse.linear:
        tick_worth = purse.utility(purse.tick)
        final = np.full(len(ticks), purse.utility(purse.change))
    else:
        tick_worth = float(np.diff(purse.utilities).min()) if top else 0.0
        final = purse.utilities[ticks] - tick_worth * ticks
    # A bid that costs more than any holdings are worth cannot gain.
    highest_bid = top if tick_worth * top <= graph.most else math.ceil(graph.most / tick_worth)
    grid = CeilingGrid(top, step, tick_worth, min(highest_bid, top), points * _RANGES_PER_POINT)
    ceilings = graph.worth[:, None] + final
    fill_ceilings(beliefs, graph.rewards, grid, ceilings)
    return float(ceilings[0, 0]) + tick_worth * top


def _walk(policy: Policy, beliefs: PackedBeliefs) -> Walk:
    problem, graph = policy.problem, policy.problem.graph
    most = max(MAX_WALKED // len(graph), _LEAST_WALKED_EACH)
    # By state and ticks, the chance of arriving there.
    arriving: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    arriving[0][problem.levels - 1] = 1.0
    terms, left_out = [], np.zeros(len(graph))
    for state, (index, win, lose) in enumerate(beliefs.transitions.tolist()):
        amounts = sorted(arriving.pop(state, {}).items(), key=lambda pair: -pair[1])
        left_out[state] = sum(chance for _, chance in amounts[most:])
        belief = beliefs.components[beliefs.starts[index] : beliefs.starts[index + 1]]
        for ticks, chance in amounts[:most]:
            bid = _bid(policy, state, ticks)
            winning = 0.0 if bid == PASS else chance * min(win_chance(belief, float(bid)), 1.0)
            if winning > 0:
                arriving[win][ticks - bid] += winning
                terms.append(winning * graph.rewards[state])
            if winning < chance:
                arriving[lose][ticks] += chance - winning
    for state, final in arriving.items():
        for ticks, chance in final.items():
            kept = problem.money_utility(problem.money_at(ticks))
            terms.append(chance * (graph.worth[state] + kept))
    if left_out.any():
        terms.append(left_out @ (_poorest_holdings(problem) + problem.purse.broke))
    return Walk(math.fsum(terms), is_whole=not left_out.any())


def _bid(policy: Policy, state: int, ticks: int) -> int:
    """As the market would take it: see `checked_bids`."""
    problem, graph = policy.problem, policy.problem.graph
    if graph.at_event(state):
        return 0
    bid = int(policy.bid_at(state, ticks))
    if not PASS <= bid <= ticks:
        raise InputError(f"in state {state} the policy bids below 0 or above its money")
    return PASS if bid < problem.floors[graph.awaited[state]] else bid


def _poorest_holdings(problem: Problem) -> Floats:
    """(states,) the least that holdings and rewards can come to from there."""
    graph = problem.graph
    poorest = graph.worth.copy()
    for state in reversed(range(len(graph.win))):
        after_a_win = poorest[graph.win[state]] + graph.rewards[state]
        poorest[state] = min(after_a_win, poorest[graph.lose[state]])
    return poorest
