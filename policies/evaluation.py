"""What a policy is really worth: its exact expected utility under given price distributions."""

import numpy as np

from policies.errors import InputError
from policies.exact import TablePolicy
from policies.kernels.chances import chance_table
from policies.kernels.exact import SLACK, START
from policies.packing import pack
from policies.policy import PASS, Policy
from policies.prices import Beliefs


def evaluate(policy: Policy, prices: Beliefs) -> Policy:
    """A policy with the same bids, whose values are what those bids earn against `prices`."""
    problem, graph = policy.problem, policy.problem.graph
    given = policy.bid_table()
    chances, windows = chance_table(*pack(problem, prices), problem.levels)
    money = np.arange(problem.levels)
    values = graph.worth[:, None] + problem.purse.utilities
    bids = np.full(values.shape, PASS, dtype=np.int32)
    for state in reversed(range(len(graph.links))):
        resource, win, lose = graph.links[state]
        bid = given[state]
        if ((bid < PASS) | (bid > money)).any():
            raise InputError(f"in state {state} the policy bids below 0 or above its money")
        lowest, start, count = windows[resource]
        by_bid = np.concatenate([[0.0], chances[start : start + count]])
        chance = by_bid[np.clip(bid - lowest + 1, 0, count)]
        won = values[win, money - np.maximum(bid, 0)]
        values[state] = values[lose] + chance * (won - values[lose])
        bids[state] = bid
    rows = np.zeros((len(graph), 4), dtype=np.int64)
    rows[:, START] = np.arange(len(graph)) * problem.levels
    rows[:, SLACK] = problem.levels
    return TablePolicy(problem, rows, bids.ravel(), values.ravel(), graph.worth)
