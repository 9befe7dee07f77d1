"""A state graph as the nodes that `policies.kernels.by_price` works through."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from policies.arrays import Ints
from policies.kernels.by_price import BELIEF, LOSE, STATE, WIN
from policies.problem.graph import Shape
from policies.solvers.odds import PriceOdds


class Layout(NamedTuple):
    nodes: Ints  # (nodes, 4) belief, win, lose, state
    node_of: dict[tuple[int, int], int]  # by belief and state, where beliefs are by price
    own_nodes: list[int]  # by state


def layout_of(shape: Shape, odds: PriceOdds) -> Layout:
    beliefs = len(odds.arrays.floors)
    if odds.edges:
        return _with_every_price(shape, beliefs)
    return _plain_layout(shape, odds.by_state, beliefs)


def _plain_layout(shape: Shape, by_state: bool, beliefs: int) -> Layout:
    """Where no price tells of a later one, the nodes are the states."""
    states = len(shape.stage)
    nodes = np.full((states, 4), -1, dtype=np.int64)
    nodes[:, BELIEF], nodes[:, STATE] = beliefs, np.arange(states)
    nodes[: len(shape.links), :STATE] = shape.own_links if by_state else shape.links
    return Layout(nodes, node_of={}, own_nodes=list(range(states)))


@lru_cache(maxsize=64)
def _with_every_price(shape: Shape, beliefs: int) -> Layout:
    """With a node for each auction that a state sits out, too."""
    links = shape.links.tolist()
    own = [(links[s][0] if s < len(links) else beliefs, s) for s in range(len(shape.stage))]

    def entry(state: int, belief: int) -> tuple[int, int]:
        """Where the way to a state goes on, from the auction of this belief."""
        return (belief, state) if state < len(links) else own[state]

    onward = {own[s]: (entry(w, b + 1), entry(lose, b + 1)) for s, (b, w, lose) in enumerate(links)}
    waiting = {key for pair in onward.values() for key in pair} | {entry(0, 0)}
    sat_out = {(b, s) for first, s in waiting for b in range(first, own[s][0])}
    keys = sorted({*own, *sat_out})
    number = {key: node for node, key in enumerate(keys)}
    nodes = np.full((len(keys), 4), -1, dtype=np.int64)
    for node, (belief, state) in enumerate(keys):
        nodes[node, BELIEF], nodes[node, STATE] = belief, state
        if (belief, state) in sat_out:
            nodes[node, LOSE] = number[belief + 1, state]
        elif state < len(links):
            nodes[node, WIN], nodes[node, LOSE] = [number[key] for key in onward[belief, state]]
    return Layout(nodes, number, [number[key] for key in own])
