"""Beliefs as the chance of each whole price, for `policies.kernels.by_price`."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from policies.arrays import Ints
from policies.beliefs.base import Dependence, RoundBeliefs
from policies.beliefs.by_price import ON_EDGE, ByPrice
from policies.beliefs.distributions import Gaussian
from policies.beliefs.kinds import ByResource, price_table
from policies.errors import InputError
from policies.kernels.by_price import Odds, highest_price, spread, spread_rows
from policies.problem.graph import Shape
from policies.problem.problem import Problem

Edges = Mapping[str, Sequence[float]]

_STAND_IN = Gaussian(-1e9, 1)  # holds a `ByPrice` belief's place among the plain ones


class Layout(NamedTuple):
    nodes: Ints  # (nodes, 3) belief, win, lose
    states: Ints  # each node's state; where the bidder sits out, the one that it waits in
    node_of: dict[tuple[int, int], int]  # by belief and state, where beliefs are by price
    own_nodes: list[int]  # by state


class Prepared(NamedTuple):
    layout: Layout
    odds: Odds
    edges: Edges  # of the contexts, for each resource that has several


def prepare(problem: Problem, beliefs: RoundBeliefs, finer: Edges) -> Prepared:
    """`finer` are more edges for the contexts: those of a policy that is to be valued."""
    tick, by_state = problem.tick, Dependence.HOLDINGS in beliefs.depends_on
    tables = _price_tables(problem, beliefs)
    edges: dict[str, Sequence[float]] = {name: table.edges for name, table in tables.items()}
    edges |= {name: sorted({*more, *edges.get(name, ())}) for name, more in finer.items()}
    if edges and (problem.events or by_state):
        raise InputError("beliefs by price do not go with events, nor with beliefs by holdings")
    plain = ByResource({**beliefs, **dict.fromkeys(tables, _STAND_IN)}) if tables else beliefs
    packed = plain.packed(problem)

    # All prices that are past the endowment and the last edge share one column.
    last_edge = max([own[-1] / tick for own in edges.values() if own], default=0.0)
    highest = highest_price(packed.components, packed.starts)
    highest = max([highest, *(table.prices[-1] / tick for table in tables.values())])
    prices = math.ceil(min(max(highest, last_edge), max(problem.levels, last_edge))) + 2

    # First come the plain beliefs' rows, and then the tables'.
    count = len(packed.starts) - 1
    table_rows = sum(len(table.weights) for table in tables.values())
    chances = np.zeros((count + table_rows, 2, prices + 1))
    spread(packed.components, packed.starts, chances)

    # One more belief, with a single context, serves the final nodes.
    rows_of = np.full((count + 1, max([len(own) + 2 for own in edges.values()], default=1)), -1)
    rows_of[:, 0] = np.arange(count + 1)
    contexts, next_row = np.zeros((count + 1, prices), dtype=np.int64), count
    for name, own in edges.items():
        index, table = problem.useful.index(name), tables.get(name)
        contexts[index] = _contexts(tuple(own), tick, prices)
        rows_of[index, : len(own) + 2] = index
        if table is not None:
            rows = chances[next_row : next_row + len(table.weights)]
            spread_rows(table.weights, table.prices / tick, table.tie_share, rows)
            used = [table.row(p) for p in prices_for(own)] if finer else np.arange(len(rows))
            rows_of[index, : len(own) + 2] = np.add(used, next_row)
            next_row += len(rows)

    shape = problem.graph.shape
    layout = _with_every_price(shape, count) if edges else _plain_layout(shape, by_state, count)
    return Prepared(layout, Odds(layout.nodes, packed.floors, chances, rows_of, contexts), edges)


def _price_tables(problem: Problem, beliefs: RoundBeliefs) -> dict[str, ByPrice]:
    if Dependence.PRICE_BEFORE not in beliefs.depends_on:
        return {}
    found = {name: price_table(beliefs.get(name)) for name in problem.useful}
    return {name: table for name, table in found.items() if table is not None}


def prices_for(edges: Sequence[float]) -> list[float | None]:
    """A price before for each context."""
    return [None, -math.inf, *edges]


@lru_cache(maxsize=64)
def _contexts(edges: tuple[float, ...], tick: float, prices: int) -> Ints:
    return 1 + np.searchsorted(edges, np.arange(prices) * (tick * ON_EDGE), side="right")


def _plain_layout(shape: Shape, by_state: bool, beliefs: int) -> Layout:
    """Where no price tells of a later one, the nodes are the states."""
    states = len(shape.stage)
    nodes = np.full((states, 3), -1, dtype=np.int64)
    nodes[:, 0] = beliefs
    nodes[: len(shape.links)] = shape.own_links if by_state else shape.links
    return Layout(nodes, np.arange(states), node_of={}, own_nodes=list(range(states)))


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
    nodes = np.full((len(keys), 3), -1, dtype=np.int64)
    for node, (belief, state) in enumerate(keys):
        nodes[node, 0] = belief
        if (belief, state) in sat_out:
            nodes[node, 2] = number[belief + 1, state]
        elif state < len(links):
            nodes[node, 1:] = [number[key] for key in onward[belief, state]]
    states = np.array([state for _, state in keys], dtype=np.int64)
    return Layout(nodes, states, number, [number[key] for key in own])
