"""What a buyer who follows a policy can expect from the lots to come. None of it is simulated.

`kernels.follow` gives the chance of arriving in each state with each amount of money, of the shape
(states, levels). A lot's chance is the sum of the wins in the states that await it.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from policies import Policy, Problem
from policies.arrays import Bids, Floats
from policies.beliefs.base import Beliefs
from policies.beliefs.kinds import round_beliefs
from policies.kernels.chances import chance_table
from policies.problem.traits import Trait
from sim.buying.advice.kernels import PackedSale, follow


class PlanOutlook(NamedTuple):
    spending: float  # at the hammer
    chances: Mapping[str, float]  # of winning each lot
    no_wins: float  # the chance of winning none
    no_bundle: float  # the chance of ending without a whole bundle, where values do not add up


def outlook_of(policy: Policy, beliefs: Beliefs, start: int) -> PlanOutlook:
    """From the state `start`, with the whole endowment."""
    problem, graph = policy.problem, policy.problem.graph
    bids = policy.bid_table().astype(np.int32, copy=False)
    if problem.events:  # which happen without a bid
        bids[[graph.at_event(state) for state in range(len(bids))]] = 0
    sale = PackedSale(
        transitions=graph.transitions,
        chances=_chances_by_bid(problem, beliefs),
        floors=problem.floors,
        pays_rival_bid=Trait.PAYS_RIVAL_BID in problem.traits,
    )
    arriving = np.zeros((len(graph), problem.levels))
    arriving[start, -1] = 1.0
    wins, ticks = follow(sale, bids, arriving)

    by_lot = np.bincount(graph.awaited, weights=wins, minlength=len(sale.chances))
    ends = slice(len(graph.win), None)
    return PlanOutlook(
        spending=ticks * problem.tick,
        chances=dict(zip(problem.useful, by_lot.tolist(), strict=False)),
        no_wins=_chance_of_no_wins(problem, sale, bids[:, -1], start),
        no_bundle=float(arriving[ends][graph.worth[ends] == 0].sum()),
    )


def _chances_by_bid(problem: Problem, beliefs: Beliefs) -> Floats:
    """As the solver has them, for each useful resource and then each event."""
    table = np.zeros((len(problem.floors), problem.levels))
    listed, windows = chance_table(round_beliefs(beliefs).packed(problem), problem.levels)
    for row, (lowest, start, count) in zip(table, windows.tolist(), strict=True):
        row[lowest : lowest + count] = listed[start : start + count]
    return np.maximum.accumulate(table, axis=1)


def _chance_of_no_wins(problem: Problem, sale: PackedSale, bids: Bids, start: int) -> float:
    """`bids` are each state's, with no money spent."""
    graph = problem.graph
    arriving = np.zeros(len(graph))
    arriving[start] = 1.0
    for state in range(start, len(graph.win)):
        if arriving[state] > 0:
            belief, win, lose = graph.transitions[state]
            chance = sale.chances[belief, bids[state]] if bids[state] >= 0 else 0.0
            arriving[lose] += arriving[state] * (1 - chance)
            if graph.at_event(state):
                arriving[win] += arriving[state] * chance
    return float(arriving[len(graph.win) :].sum())
