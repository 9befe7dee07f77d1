"""A tree with a node for each list of winners that a bidder has met. Money is in ticks.

Nodes and the states of the bidder's own graph share one index. The states come first, with the
numbers that they have in the graph. The root follows, and every node comes after its parent. After
one round in which Ann won the first of two auctions, a bidder with a graph of five states has

    0 … 4    its states
    5        the root: no winners yet. After Ann's win comes 6, and after any other, a state.
    6        Ann has won

So a round that leaves the tree goes on among the states, where only the bidder's own wins count.
`policies.kernels.by_history` has the arrays, and the plan that is made on them.
"""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from policies.arrays import Floats, Ints
from policies.errors import InputError
from policies.kernels.by_history import (
    NO_PARENT,
    NODE,
    OWN,
    UNSOLD,
    Nodes,
    TreeTables,
    add_node,
    grow_path,
)
from policies.kernels.inputs import PASS
from policies.problem.problem import Problem

Winners = Sequence[str | None]  # of a round's first auctions, by name; None for no sale

_STRANGER = 2  # the column for rivals not yet met. Each gets one of its own when it is.
_FIRST_ROOM = 64  # nodes

_LEARNED = ["visited", "mean", "surprise"]  # the other fields follow from a node's place
_STORED = np.dtype([(field, NODE[field]) for field in ("parent", "winner", *_LEARNED)])


def require_enough_nodes(problem: Problem, max_nodes: int) -> None:
    """Forgetting half of the nodes must leave room for a round."""
    least = 2 * len(problem.resources)
    if max_nodes < least:
        raise InputError(f"max_nodes must be at least {least}, twice the number of resources")


def tree_bytes(problem: Problem, max_nodes: int, bidders: int) -> int:
    """The most that a tree takes. A few auctions have fewer lists of winners than `max_nodes`."""
    lists = 0
    for _ in problem.resources:
        lists = min(1 + lists * (bidders + 1), max_nodes)
    each = NODE.itemsize + 12 * (bidders + 2) + 12 * problem.levels
    return (len(problem.graph) + lists) * each


class WinnersTree:
    """Of the bidder with this name. Its tables have spare rows past `size`."""

    def __init__(self, problem: Problem, name: str, max_nodes: int) -> None:
        require_enough_nodes(problem, max_nodes)
        self.problem, self.max_nodes = problem, max_nodes
        graph = problem.graph
        self.root = self.size = len(graph)
        self.opening = 0  # the node as a round opens: the root, once there is one
        self.rivals: list[str] = []
        self.columns: dict[str | None, int] = {name: OWN, None: UNSOLD}
        self._state_stages: list[int] = np.asarray(graph.stage).tolist()

        self.tables = tables = self._blank(self.root + _FIRST_ROOM, columns=_STRANGER + 1)
        deciding = len(graph.win)
        self.nodes["stage"] = graph.stage
        self.nodes["reward"][:deciding] = graph.rewards[:deciding]
        tables.children[:deciding] = np.asarray(graph.lose)[:, None]
        tables.children[:deciding, OWN] = graph.win
        tables.shares[:deciding, UNSOLD] = 1
        tables.values[deciding : self.root] = graph.worth[deciding:, None] + problem.purse.utilities

    def __len__(self) -> int:
        """How many lists of winners it holds."""
        return self.size - self.root

    @property
    def nodes(self) -> Nodes:
        return self.tables.nodes[: self.size]

    def is_at(self, node: int, stage: int) -> bool:
        """A state of the graph waits for a later auction, through those of no use to the bidder."""
        return node >= self.root or self._state_stages[node] == stage

    def after(self, node: int, stage: int, winner: str | None) -> int:
        """The node once the auction at this stage has gone to this bidder, or to nobody."""
        if node >= self.root or self.is_at(node, stage):
            return self.tables.children.item(node, self.columns.get(winner, _STRANGER))
        return node

    def bid(self, node: int, stage: int, ticks: int) -> int:
        """With so many ticks left, in ticks, or PASS."""
        if node >= self.root or self.is_at(node, stage):
            bid: int = self.tables.bids.item(node, ticks)
            return bid
        return PASS

    def path(self, winners: Winners) -> list[int]:
        """The node as the round opens, and after each of these winners."""
        path = [self.opening]
        for stage, winner in enumerate(winners):
            path.append(self.after(path[-1], stage, winner))
        return path

    def top_rival(self, node: int) -> str | None:
        """Who is likeliest to win if the bidder does not. None for nobody, or nobody known."""
        column = int(self.tables.shares[node].argmax())
        return self.rivals[column - _STRANGER - 1] if column > _STRANGER else None

    def column_of(self, winner: str | None) -> int:
        if winner is not None and winner not in self.columns:
            children, shares = self.tables.children, self.tables.shares
            self.columns[winner] = children.shape[1]
            self.rivals.append(winner)
            self.tables = self.tables._replace(
                children=np.column_stack([children, children[:, _STRANGER]]),
                shares=np.column_stack([shares, shares[:, _STRANGER]]),
            )
        return self.columns[winner]

    def has_room_for(self, columns: Ints) -> bool:
        """For the nodes of a whole round with these winners."""
        lacking, node = len(columns), self.opening
        room = self.root + self.max_nodes - self.size
        while lacking > room and node >= self.root:
            node = self.tables.children.item(node, columns[-lacking])
            lacking -= 1
        return lacking <= room

    def grow(self, columns: Ints) -> Ints:
        """The node of each auction, in a whole round with these winners. It adds the new ones."""
        path = np.empty_like(columns)
        self._make_room(self.size + len(path))
        self.size = grow_path(self.tables, self.root, self.size, columns, path)
        self.opening = self.root
        return path

    def forget_stalest(self) -> None:
        """Half of the nodes stay. A parent is visited with its child and is older, so it does."""
        nodes = self.nodes[self.root :].copy()
        shares = self.tables.shares[self.root : self.size].copy()
        latest_first = np.argsort(-nodes["visited"], kind="stable")
        kept = np.sort(latest_first[: self.max_nodes // 2])
        nodes, shares = nodes[kept], shares[kept]
        nodes["parent"][1:] = self.root + np.searchsorted(kept, nodes["parent"][1:] - self.root)
        self._regrow(nodes, shares)

    def to_data(self) -> dict[str, Any]:
        """All but the plan, which follows from it. Bytes are far quicker to write than lists."""
        nodes = self.nodes[self.root :][list(_STORED.names or ())].astype(_STORED)
        shares = self.tables.shares[self.root : self.size].astype("<f8")
        return {"rivals": list(self.rivals), "nodes": _text(nodes), "shares": _text(shares)}

    def restore(self, data: Mapping[str, Any]) -> None:
        """Into a new tree. The kernels check no index, so these are checked here."""
        for rival in data["rivals"]:
            self.column_of(rival)
        columns = self.tables.children.shape[1]
        damaged = InputError("the checkpoint's tree of winners is damaged")
        try:
            nodes = np.frombuffer(base64.b64decode(data["nodes"], validate=True), _STORED)
            shares = np.frombuffer(base64.b64decode(data["shares"], validate=True), "<f8")
            shares = shares.reshape(len(nodes), columns)
        except ValueError:
            raise damaged from None
        parents = nodes["parent"][1:] - self.root
        is_sound = (
            len(nodes) <= self.max_nodes
            and (nodes["parent"][:1] == NO_PARENT).all()
            and ((parents >= 0) & (parents <= np.arange(len(parents)))).all()
            and np.isin(nodes["winner"], range(columns)).all()
            and np.isfinite(nodes["mean"]).all()
            and np.allclose(shares.sum(axis=1), 1)
        )
        if not is_sound:
            raise damaged
        self._regrow(nodes, shares)
        if (self.nodes["stage"][self.root :] >= len(self.problem.resources)).any():
            raise damaged

    def _regrow(self, nodes: Nodes, shares: Floats) -> None:
        """Become the tree of these nodes, from the root on."""
        self._make_room(self.root + len(nodes))
        self.size = self.root
        for parent, winner in nodes[["parent", "winner"]].tolist():
            add_node(self.tables, self.size, parent, winner)
            self.size += 1
            self.opening = self.root
        for field in _LEARNED:
            self.nodes[field][self.root :] = nodes[field]
        self.tables.shares[self.root : self.size] = shares

    def _make_room(self, rows: int) -> None:
        """Doubling keeps the cost of copying the same for each node added."""
        most = self.root + self.max_nodes
        if len(self.tables.nodes) >= min(rows, most):
            return
        larger = self._blank(min(2 * rows - self.root, most), columns=self.tables.children.shape[1])
        for name in TreeTables._fields:
            old = getattr(self.tables, name)
            getattr(larger, name)[: len(old)] = old
        self.tables = larger

    def _blank(self, rows: int, *, columns: int) -> TreeTables:
        return TreeTables(
            nodes=np.zeros(rows, NODE),
            children=np.zeros((rows, columns), np.int32),
            shares=np.zeros((rows, columns)),
            values=np.zeros((rows, self.problem.levels)),
            bids=np.zeros((rows, self.problem.levels), np.int32),
        )


def _text(array: NDArray[Any]) -> str:
    return base64.b64encode(array.tobytes()).decode()
