"""What a policy is really worth: its exact expected utility under given price distributions."""

import numpy as np

from policies.beliefs.conditional import reads_prices
from policies.beliefs.distributions import Beliefs
from policies.errors import InputError
from policies.kernels.chances import chance_table
from policies.kernels.exact import SLACK, START
from policies.problem.money import to_ticks
from policies.problem.traits import Trait
from policies.solvers.exact import TablePolicy
from policies.solvers.packing import pack
from policies.solvers.policy import PASS, Policy, checked_bids
from policies.solvers.price_tables import PricePolicy, PriceTables
from policies.solvers.sealed import SealedPolicy


def evaluate(policy: Policy, prices: Beliefs) -> Policy:
    """A policy with the same bids, whose values are what those bids earn against `prices`."""
    problem = policy.problem
    if Trait.SIMULTANEOUS in problem.traits:
        return _all_at_once(policy, prices)
    if (
        Trait.PAYS_RIVAL_BID in problem.traits
        or reads_prices(prices)
        or isinstance(policy, PricePolicy)
    ):
        return PricePolicy(PriceTables(problem, prices, follow=policy), optimal=False)
    return _at_first_price(policy, prices)


def _at_first_price(policy: Policy, prices: Beliefs) -> Policy:
    problem, graph, given = policy.problem, policy.problem.graph, checked_bids(policy)
    links, components, starts, floors = pack(problem, prices)
    chances, windows = chance_table(components, starts, floors, problem.levels)
    money = np.arange(problem.levels)
    values = graph.worth[:, None] + problem.purse.utilities
    bids = np.full(values.shape, PASS, dtype=np.int32)
    for state in reversed(range(len(links))):
        belief, win, lose = links[state]
        bids[state] = bid = given[state]
        lowest, start, count = windows[belief]
        by_bid = np.concatenate([[0.0], chances[start : start + count]])
        chance = by_bid[np.clip(bid - lowest + 1, 0, count)]
        won = values[win, money - np.maximum(bid, 0)] + graph.rewards[state]
        values[state] = values[lose] + chance * (won - values[lose])
    rows = np.zeros((len(graph), 4), dtype=np.int64)
    rows[:, START] = np.arange(len(graph)) * problem.levels
    rows[:, SLACK] = problem.levels
    return TablePolicy(problem, rows, bids.ravel(), values.ravel(), graph.worth)


def _all_at_once(policy: Policy, prices: Beliefs) -> Policy:
    problem = policy.problem
    bids = [policy.bid(problem.resources.index(name)) for name in problem.useful]
    ticks = np.array([PASS if bid is None else to_ticks(bid, problem.tick) for bid in bids])
    if ticks.clip(min=0).sum() >= problem.levels:
        raise InputError("the policy's bids add up to more than its endowment")
    return SealedPolicy(problem, prices, ticks)
