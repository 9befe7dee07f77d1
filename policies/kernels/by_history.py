"""Growing a tree of winners, refitting its nodes, and planning at them. Amounts are in ticks.

A *node* is a list of who has won each auction so far. It holds a Gaussian belief about the best
rival bid in the next auction, and each rival's *share*: the chance that it makes that bid.

States and nodes share one index. The first rows of every table are the states of the bidder's own
graph, and the tree follows, from its root on. A list of winners that was never met has no node, so
its parent's child is a state, and play goes on among the states from there:

    rows 0 … root − 1     states, whose children are states
    rows root …           nodes, whose children are nodes that were met, or else states

Let W be the value of the child after the bidder's own win, and L the mean of those after its
rivals' wins, weighted by their shares. With d ticks left, a row is worth

    V(d) = L(d) + max(0, max over bids z ≤ d of Φ((z − mean) / sd) · (W(d − z) + reward − L(d))).

The plain twin is a recursion over all lists of winners, in
`test_the_plan_is_the_best_for_the_beliefs_at_every_history_and_budget`.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from policies.arrays import Floats, Ints
from policies.kernels.best_bids import scan
from policies.kernels.chances import TAIL, TIE, normal_cdf
from policies.kernels.inputs import PASS
from policies.kernels.jit import kernel

OWN, UNSOLD = 0, 1  # the first columns of winners
NO_PARENT = -1
_NEVER = 0  # in place of a round

NODE = np.dtype(
    [
        ("parent", "<i4"),
        ("winner", "<i4"),  # of the auction before, as a column
        ("stage", "<i4"),
        ("state", "<i4"),  # of the bidder's own graph, which is also that state's node
        ("least", "<i4"),  # the fewest ticks that the bidder can have left here
        ("visited", "<i4"),  # the last round that passed through
        ("reward", "<f8"),  # what a win adds at once
        ("mean", "<f8"),  # of the best rival bid
        ("surprise", "<f8"),  # at the last visit, if there was one
    ]
)
Nodes = NDArray[Any]  # of NODE

# Means and shares that have all but arrived are rounded off, so a node at rest needs no planning.
_LEAST_GAP = 0.02
_LEAST_SHARE = 1e-3


class TreeTables(NamedTuple):
    nodes: Nodes
    children: NDArray[np.int32]  # (nodes, winners) the row that follows each one's win
    shares: Floats  # (nodes, winners) how likely each is to win if the bidder does not
    values: Floats  # (nodes, money levels) expected utility
    bids: NDArray[Any]  # (nodes, money levels) in ticks, or PASS


@kernel
def add_node(tables: TreeTables, index: int, parent: int, winner: int) -> None:
    """Until it has children, a node leads on to states of the graph."""
    nodes, children = tables.nodes, tables.children
    stage, state, least = 0, 0, tables.values.shape[1] - 1
    if parent != NO_PARENT:
        before = nodes[parent]
        stage, state = before["stage"] + 1, before["state"]
        least = 0 if winner == OWN else before["least"]
        if nodes[state]["stage"] < stage:
            state = children[state, winner]
        children[parent, winner] = index

    is_useful = nodes[state]["stage"] == stage
    for column in range(children.shape[1]):
        children[index, column] = children[state, column] if is_useful else state
        tables.shares[index, column] = 0.0
    node = nodes[index]
    node["parent"], node["winner"], node["stage"] = parent, winner, stage
    node["state"], node["least"], node["visited"] = state, least, _NEVER
    node["reward"] = nodes[state]["reward"] if is_useful else 0.0
    node["mean"], node["surprise"] = 0.0, 0.0


@kernel
def grow_path(tables: TreeTables, root: int, size: int, winners: Ints, path: Ints) -> int:
    """Write each auction's node into `path`, adding those that lack. Returns the new size."""
    if size == root:
        add_node(tables, root, NO_PARENT, UNSOLD)
        size += 1
    path[0] = root
    for stage in range(len(path) - 1):
        if tables.children[path[stage], winners[stage]] < root:
            add_node(tables, size, path[stage], winners[stage])
            size += 1
        path[stage + 1] = tables.children[path[stage], winners[stage]]
    return size


@kernel
def refit_nodes(
    tables: TreeTables,
    path: Ints,
    bids: Ints,
    rivals: Ints,
    weight: float,
    surprise: float,
    rival_weight: float,
    round: int,
) -> int:
    """To each auction's best rival bid, and its bidder. Returns how many first nodes changed."""
    outdated = 0
    for stage in range(len(path)):
        node, shares = tables.nodes[path[stage]], tables.shares[path[stage]]
        bid, rival = bids[stage], rivals[stage]
        if node["visited"] == _NEVER:
            node["mean"], shares[rival] = bid, 1.0
            outdated = stage + 1
        node["visited"] = round

        # One odd bid may be a rival's trial. Two in a row, on the same side, are believed.
        gap = bid - node["mean"]
        is_confirmed = gap * node["surprise"] > 0
        believed = gap if is_confirmed else min(max(gap, -surprise), surprise)
        node["mean"] = bid if abs(gap) < _LEAST_GAP else node["mean"] + weight * believed
        node["surprise"] = gap if abs(gap) > surprise else 0.0

        if gap != 0 or shares[rival] != 1:
            _move_shares(shares, rival, rival_weight)
            outdated = stage + 1
    return outdated


@kernel
def _move_shares(shares: Floats, rival: int, weight: float) -> None:
    others = 0.0
    for column in range(len(shares)):
        if column != rival:
            faded = (1 - weight) * shares[column]
            shares[column] = faded if faded >= _LEAST_SHARE else 0.0
            others += shares[column]
    shares[rival] = max(1 - others, 0.0)


@kernel
def refit_shared(
    nodes: Nodes, path: Ints, bids: Ints, by_state: Floats, overall: Floats, weight: float
) -> None:
    """The means that stand in for the nodes that the tree lacks."""
    for stage in range(len(path)):
        overall[stage] += weight * (bids[stage] - overall[stage])
        state = nodes[path[stage]]["state"]
        if nodes[state]["stage"] == stage:  # or else the resource was of no use to the bidder
            by_state[state] += weight * (bids[stage] - by_state[state])


@kernel
def plan_nodes(tables: TreeTables, chosen: Ints, floors: Ints, sd: float, noise: float) -> None:
    """Work out these nodes' bids and values, from the last of them to the first."""
    levels = tables.values.shape[1]
    won, lost = np.empty(levels), np.empty(levels)
    gains, chances = np.empty(levels), np.empty(levels)
    for index in chosen[::-1]:
        node, bids, values = tables.nodes[index], tables.bids[index], tables.values[index]
        least, floor = node["least"], floors[node["stage"]]
        next_values(tables, index, won, lost)

        lowest = min(max(math.ceil(node["mean"] - TAIL * sd), floor), levels)
        highest = min(max(math.ceil(node["mean"] + TAIL * sd), floor), levels - 1)
        count = highest + 1 - lowest
        for step in range(count):
            chances[step] = normal_cdf((lowest + step - node["mean"]) / sd)
        bids[least:] = PASS
        scan(won, lost, chances[:count], lowest, least, levels, noise, bids, gains)

        # Where no bid has a chance that floats can hold, the highest that would gain is still the
        # best: each tick multiplies its chance many times over. It keeps the winner's price up.
        kept = 0
        for money in range(least, levels):
            values[money] = lost[money]
            if bids[money] != PASS:
                values[money] += gains[money] / TIE
                continue
            while kept <= money and won[kept] - lost[money] <= noise:
                kept += 1
            if money - kept >= floor:
                bids[money] = money - kept


@kernel
def next_values(tables: TreeTables, index: int, won: Floats, lost: Floats) -> None:
    """Write W + reward and L, by the money then left."""
    children, reward = tables.children[index], tables.nodes[index]["reward"]
    after = tables.values[children[OWN]]
    for money in range(len(won)):
        won[money] = after[money] + reward
        lost[money] = 0.0
    for column in range(len(children)):
        share, after = tables.shares[index, column], tables.values[children[column]]
        if share > 0:
            for money in range(len(lost)):
                lost[money] += share * after[money]
