"""A state graph as the nodes that `policies.kernels.by_price` works through.

The state graph skips the auctions that are of no use to a state. Where a price tells of the next
one, such an auction still matters, and so gets a node of its own. A bidder who wants (a and c) or
(b), and has won a, goes from the node (a, holding nothing) through (b, holding a), which it sits
out, to (c, holding a). Nodes are sorted by auction, so each comes before those that it leads to.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from policies.arrays import Ints
from policies.kernels.by_price import NO_NODE, STATE
from policies.kernels.inputs import BELIEF, LOSE, WIN
from policies.problem.graph import Shape
from policies.solvers.price_pmfs import PricedBeliefs


class Layout(NamedTuple):
    nodes: Ints  # (nodes, 4) belief, win, lose, state
    node_of: dict[tuple[int, int], int]  # by belief and state, where beliefs are by price
    own_nodes: list[int]  # by state


def layout_of(shape: Shape, priced: PricedBeliefs) -> Layout:
    beliefs = len(priced.arrays.floors)
    if priced.edges:
        return _with_every_price(shape, beliefs)
    return _plain_layout(shape, priced.by_state, beliefs)


def _plain_layout(shape: Shape, by_state: bool, beliefs: int) -> Layout:
    """Where no price tells of a later one, the nodes are the states."""
    states = len(shape.stage)
    nodes = np.full((states, 4), NO_NODE, dtype=np.int64)
    nodes[:, BELIEF], nodes[:, STATE] = beliefs, np.arange(states)
    nodes[: len(shape.transitions), :STATE] = (
        shape.own_transitions if by_state else shape.transitions
    )
    return Layout(nodes, node_of={}, own_nodes=list(range(states)))


@lru_cache(maxsize=64)
def _with_every_price(shape: Shape, beliefs: int) -> Layout:
    """With a node for each auction that a state sits out, too."""
    transitions = shape.transitions.tolist()
    # A node is known by the belief of its auction, and by its state. `own` has each state's own.
    own = [(row[BELIEF], state) for state, row in enumerate(transitions)]
    own += [(beliefs, state) for state in range(len(transitions), len(shape.stage))]

    def entry(state: int, belief: int) -> tuple[int, int]:
        """Where the way to a state goes on, from the auction of this belief."""
        return (belief, state) if state < len(transitions) else own[state]

    onward = {
        own[state]: (entry(win, belief + 1), entry(lose, belief + 1))
        for state, (belief, win, lose) in enumerate(transitions)
    }
    waiting = {key for pair in onward.values() for key in pair} | {entry(0, 0)}
    sat_out = {
        (belief, state) for first, state in waiting for belief in range(first, own[state][BELIEF])
    }
    keys = sorted({*own, *sat_out})
    number = {key: node for node, key in enumerate(keys)}
    nodes = np.full((len(keys), 4), NO_NODE, dtype=np.int64)
    for node, (belief, state) in enumerate(keys):
        nodes[node, BELIEF], nodes[node, STATE] = belief, state
        if (belief, state) in sat_out:
            nodes[node, LOSE] = number[belief + 1, state]
        elif state < len(transitions):
            nodes[node, WIN], nodes[node, LOSE] = [number[key] for key in onward[belief, state]]
    return Layout(nodes, number, [number[key] for key in own])
