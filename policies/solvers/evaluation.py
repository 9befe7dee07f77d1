"""What a policy is really worth: its exact expected utility under given price distributions.

It is the exact solver's recurrence with the policy's own bid z(s, d) in place of the best one:

    V(s, d) = L(d) + F(z) · (W(d − z) + reward − L(d)),

on arrays of (states, levels). Where the rival's bid matters beyond who wins, the kernel of
`price_tables` follows the given bids instead.
"""

from __future__ import annotations

import numpy as np

from policies.beliefs.base import Beliefs, RoundBeliefs
from policies.beliefs.kinds import round_beliefs
from policies.errors import InputError
from policies.kernels.chances import chance_table
from policies.kernels.exact import SLACK, START
from policies.kernels.inputs import PASS
from policies.problem.money import to_ticks
from policies.solvers.exact import BidTable, TablePolicy
from policies.solvers.methods import Method, exact_method
from policies.solvers.policy import Policy, checked_bids
from policies.solvers.price_pmfs import priced_beliefs
from policies.solvers.price_tables import PricePolicy, PriceTables
from policies.solvers.sealed import SealedPolicy


def evaluate(policy: Policy, prices: Beliefs) -> Policy:
    """A policy with the same bids, whose values are what those bids really earn.

    Args:
        policy: Any solver's, or your own.
        prices: The true distribution of the best rival bid, for each useful resource.

    Example:
        >>> import seqauction
        >>> problem = seqauction.Problem(["lot"], [seqauction.Bundle(["lot"], 10)], endowment=12)
        >>> hopeful = seqauction.Exact().solve(problem, {"lot": seqauction.Gaussian(4, 1)})
        >>> real = seqauction.evaluate(hopeful, {"lot": seqauction.Gaussian(5, 1)})
        >>> round(hopeful.value(), 1), real.value()
        (16.2, 14.5)
    """
    problem, true = policy.problem, round_beliefs(prices)
    method = exact_method(problem, true.depends_on)
    if method is Method.SEALED:
        return _all_at_once(policy, true)
    if method is Method.BY_WINNER and not isinstance(policy, PricePolicy):
        return _by_winner(policy, true)
    if isinstance(policy, PricePolicy):
        priced = priced_beliefs(problem, true, policy.tables.edges, own_wins=policy.tables.own_wins)
    else:
        priced = priced_beliefs(problem, true)
    return PricePolicy(PriceTables(problem, priced, follow=policy), optimal=False)


def _by_winner(policy: Policy, prices: RoundBeliefs) -> Policy:
    problem, graph, given = policy.problem, policy.problem.graph, checked_bids(policy)
    packed = prices.packed(problem)
    transitions = packed.transitions
    chances, windows = chance_table(packed, problem.levels)
    money = np.arange(problem.levels)
    values = graph.worth[:, None] + problem.purse.utilities
    bids = np.full(values.shape, PASS, dtype=np.int32)
    for state in reversed(range(len(transitions))):
        belief, win, lose = transitions[state]
        bids[state] = bid = given[state]
        lowest, start, count = windows[belief]
        by_bid = np.concatenate([[0.0], chances[start : start + count]])
        chance = by_bid[np.clip(bid - lowest + 1, 0, count)]
        won = values[win, money - np.maximum(bid, 0)] + graph.rewards[state]
        values[state] = values[lose] + chance * (won - values[lose])
    rows = np.zeros((len(graph), 4), dtype=np.int64)
    rows[:, START] = np.arange(len(graph)) * problem.levels
    rows[:, SLACK] = problem.levels
    return TablePolicy(problem, BidTable(rows, bids.ravel(), values.ravel(), graph.worth))


def _all_at_once(policy: Policy, prices: RoundBeliefs) -> Policy:
    problem = policy.problem
    bids = [policy.bid(problem.resources.index(name)) for name in problem.useful]
    ticks = np.array([PASS if bid is None else to_ticks(bid, problem.tick) for bid in bids])
    if ticks.clip(min=0).sum() >= problem.levels:
        raise InputError("the policy's bids add up to more than its endowment")
    return SealedPolicy(problem, prices, ticks)
