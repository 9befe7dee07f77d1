"""Beliefs that depend on who has won each auction so far, and the exact plan that they bring.

No solver plans with them: the lists of winners are too many to go through in every round. So the
learner changes them in place, and then has just the nodes that it changed planned again.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from policies.arrays import Floats, Ints
from policies.beliefs.distributions import Gaussian
from policies.beliefs.winners_tree import Winners, WinnersTree
from policies.errors import InputError
from policies.kernels.by_history import next_values, plan_nodes
from policies.problem.money import ticks_to_meet


class Prospect(NamedTuple):
    """An auction as the bidder sees it, with the money that it has left."""

    belief: Gaussian  # in money
    top_rival: str | None  # who is likeliest to win if the bidder does not
    planned: int  # its bid in ticks, or PASS


class ByHistory(Mapping[str, Gaussian]):
    """For each list of winners met, a Gaussian best rival bid, and how likely each is to make it.

    Off the tree, there is a Gaussian for each state of the bidder's graph. All have the same `sd`,
    in ticks. As a mapping it gives each resource's overall belief, in money.
    """

    def __init__(self, tree: WinnersTree, sd: float, priors: Mapping[str, Gaussian]) -> None:
        problem = tree.problem
        self.tree, self.problem, self.sd = tree, problem, float(sd)
        reserves = [problem.reserves.get(resource, 0.0) for resource in problem.resources]
        self.floors = [ticks_to_meet(reserve, problem.tick) for reserve in reserves]
        means = [priors[each].mean if each in priors else 0.0 for each in problem.resources]
        self.overall: Floats = np.array(means) / problem.tick  # by stage, in ticks
        # The same for each deciding state. The plan takes these up only in `plan_all`.
        self.by_state: Floats = self.overall[problem.graph.stage[: len(problem.graph.win)]]
        self.rounds = 0  # that it has been refitted to
        self.planned_all_in = 0  # the round
        self.last_path: Ints = np.zeros(0, np.int64)  # the nodes of the last of those rounds
        self._floors, self._noise = np.array(self.floors), problem.noise
        self.plan_all()

    def prospect(self, winners: Winners, ticks: int) -> Prospect:
        """Of the auction after these winners."""
        tree, stage, path = self.tree, len(winners), self.tree.path(winners)
        belief = Gaussian(self.means_along(path)[-1], self.sd * self.problem.tick)
        return Prospect(belief, tree.top_rival(path[-1]), tree.bid(path[-1], stage, ticks))

    def values_after(self, winners: Winners, ticks: int, bid: int) -> tuple[float, float]:
        """The utility to come if it wins the next auction with this bid, and if it loses."""
        node, tables = self.tree.path(winners)[-1], self.tree.tables
        won, lost = tables.values[node].copy(), tables.values[node].copy()
        if self.tree.is_at(node, len(winners)):
            next_values(tables, node, won, lost)
        return float(won[ticks - bid]), float(lost[ticks])

    def means_along(self, path: Sequence[int]) -> list[float]:
        """In money, at the nodes of a round's first auctions."""
        tree, tick = self.tree, self.problem.tick
        mean_at = tree.tables.nodes["mean"].item
        means = [mean_at(node) * tick for node in path]
        if path[-1] < tree.root:
            for stage, node in enumerate(path):
                if not tree.is_at(node, stage):
                    means[stage] = self.overall.item(stage) * tick
        return means

    def plan_path(self, path: Ints) -> None:
        """After a change to these nodes, from the root on. No other node's value rests on them."""
        plan_nodes(self.tree.tables, path, self._floors, self.sd, self._noise)

    def plan_all(self) -> None:
        """Take up `by_state`, on which the value of every node may rest."""
        self.tree.nodes["mean"][: len(self.by_state)] = self.by_state
        self.planned_all_in = self.rounds
        self._plan_every_node()

    def make_room_for(self, columns: Ints) -> None:
        """For the nodes of a whole round with these winners."""
        if not self.tree.has_room_for(columns):
            self.tree.forget_stalest()
            self._plan_every_node()

    def to_data(self) -> dict[str, Any]:
        return self.tree.to_data() | {
            "overall": self.overall.tolist(),
            "by_state": self.by_state.tolist(),
            "planned_by_state": self.tree.nodes["mean"][: len(self.by_state)].tolist(),
            "rounds": self.rounds,
            "planned_all_in": self.planned_all_in,
        }

    def restore(self, data: Mapping[str, Any]) -> None:
        """Into beliefs that have not been refitted."""
        self.tree.restore(data)
        means = {
            "overall": self.overall,
            "by_state": self.by_state,
            "planned_by_state": self.tree.nodes["mean"][: len(self.by_state)],
        }
        for key, own in means.items():
            if np.shape(data[key]) != own.shape:
                raise InputError(f"the checkpoint's beliefs by history are damaged, in {key!r}")
            own[:] = data[key]
        self.rounds, self.planned_all_in = data["rounds"], data["planned_all_in"]
        self._plan_every_node()

    def _plan_every_node(self) -> None:
        # Planning goes backward, and the tree's nodes rest on the states.
        self.plan_path(np.arange(len(self.by_state)))
        self.plan_path(np.arange(self.tree.root, self.tree.size))

    def __getitem__(self, resource: str) -> Gaussian:
        if resource not in self.problem.resources:
            raise KeyError(resource)
        mean = self.overall.item(self.problem.resources.index(resource))
        return Gaussian(mean * self.problem.tick, self.sd * self.problem.tick)

    def __iter__(self) -> Iterator[str]:
        return iter(self.problem.resources)

    def __len__(self) -> int:
        return len(self.overall)

    def __repr__(self) -> str:
        return f"<ByHistory for {len(self.tree):,} lists of winners; overall {dict(self)}>"
