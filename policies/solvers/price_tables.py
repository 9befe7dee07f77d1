"""The exact plan where the best rival bid matters beyond who wins, as tables and as a policy.

`policies.kernels.by_price` has the recurrence, and the meaning of a node and a context.
"""

from bisect import bisect_left
from collections.abc import Collection
from copy import copy

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.beliefs.base import Before
from policies.beliefs.by_price import range_of
from policies.kernels.by_price import Task, backward_induction
from policies.kernels.exact import FIRST, SLACK, START
from policies.kernels.inputs import BELIEF, PASS
from policies.problem.money import to_ticks
from policies.problem.problem import Problem
from policies.problem.traits import Trait
from policies.solvers.bounds import Bounds
from policies.solvers.memory import table_bytes
from policies.solvers.policy import Policy, checked_bids, informed
from policies.solvers.price_nodes import Layout, layout_of
from policies.solvers.price_pmfs import PricedBeliefs, examples_of

_NO_BIDS = np.zeros((0, 0, 0), dtype=np.int32)


class PriceTables:
    """Bids and values by node, context and money level. With `follow`, that policy's."""

    own_wins = False  # for those that release 0.3 pickled

    def __init__(
        self,
        problem: Problem,
        priced: PricedBeliefs,
        *,
        opening_only: bool = False,
        bids_worth: bool = True,
        follow: Policy | None = None,
    ) -> None:
        graph, purse = problem.graph, problem.purse
        self.problem, self.layout, self.edges = (
            problem,
            layout_of(graph.shape, priced),
            priced.edges,
        )
        self.own_wins = priced.own_wins

        most = purse.willingness_to_pay(graph.most) if purse.linear else purse.endowment
        task = Task(
            second_price=Trait.PAYS_RIVAL_BID in problem.traits,
            bids_worth=bids_worth,
            highest_bid=to_ticks(most, problem.tick) + 2,
            opening_only=opening_only,
            given=_NO_BIDS if follow is None else _given_bids(follow, self.layout, priced),
        )
        found = backward_induction(self.layout.nodes, priced.arrays, problem.payoffs, task)
        self.rows, self._premiums, self._free_bids, self._bids, self._values = found

    def context(self, node: int, before: Before | None) -> int:
        if before is None or not self.edges:
            return 0
        belief, useful = self.layout.nodes.item(node, BELIEF), self.problem.useful
        edges = self.edges.get(useful[belief]) if belief < len(useful) else None
        return 0 if edges is None else range_of(edges, before, own_wins=self.own_wins)

    def covers(self, node: int, ticks: int) -> bool:
        """Tables for the opening only leave out the levels that play cannot reach."""
        return ticks >= self.rows.item(node, FIRST) or ticks >= self.rows.item(node, SLACK)

    def bid(self, node: int, before: Before | None, ticks: int) -> int:
        context = self.context(node, before)
        if ticks >= self.rows.item(node, SLACK):
            return self._free_bids.item(node, context)
        return self._bids.item(self._index(node, context, ticks))

    def value(self, node: int, before: Before | None, money: float) -> float:
        purse, context = self.problem.purse, self.context(node, before)
        ticks = min(to_ticks(money, purse.tick), purse.levels - 1)
        if ticks >= self.rows[node, SLACK]:
            return float(self._premiums[node, context]) + purse.utility(money)
        unspendable = purse.utility(money) - purse.utilities[ticks]
        return float(self._values[self._index(node, context, ticks)] + unspendable)

    def bids(self, node: int, before: Before | None) -> Ints:
        """At every money level."""
        context = self.context(node, before)
        row = np.full(self.problem.levels, self._free_bids[node, context])
        listed = self._bids[self._listed(node, context)]
        row[: len(listed)] = listed
        return row

    def plain_bids(self) -> Ints:
        """(deciding states, levels), where no price tells of a later one."""
        states, levels = len(self.problem.graph.win), self.problem.levels
        table = np.full((states, levels), self._free_bids[:states])
        table[np.arange(levels) < self.rows[:states, SLACK, None]] = self._bids
        return table

    def values(self, node: int, before: Before | None) -> Floats:
        """At every money level."""
        context = self.context(node, before)
        row: Floats = self._premiums[node, context] + self.problem.purse.utilities
        listed = self._values[self._listed(node, context)]
        row[: len(listed)] = listed
        return row

    def _listed(self, node: int, context: int) -> slice:
        """Where a node's levels are, in tables that were not made for the opening only."""
        start = self._index(node, context, 0)
        return slice(start, start + self.rows[node, SLACK])

    def _index(self, node: int, context: int, ticks: int) -> int:
        row: list[int] = self.rows[node].tolist()
        return row[START] + context * (row[SLACK] - row[FIRST]) + ticks - row[FIRST]


class PricePolicy(Policy):
    """It takes the auction before as unsold, or absent, until `after` says otherwise."""

    _won_before = False

    def __init__(self, tables: PriceTables, *, optimal: bool) -> None:
        super().__init__(tables.problem)
        self.tables: PriceTables = tables
        self._optimal = optimal
        self.price_before: float | None = None

    def after(self, price: float | None) -> Policy:
        return self._knowing(price, won=False)

    def after_a_win(self, price: float) -> Policy:
        return self._knowing(price, won=True)

    def _knowing(self, price: float | None, *, won: bool) -> Policy:
        twin = copy(self)
        vars(twin).update(price_before=price, _won_before=won)
        return twin

    @property
    def _before(self) -> Before | None:
        return None if self.price_before is None else Before(self.price_before, self._won_before)

    def bid_at(self, state: int, ticks: int) -> int:
        return self.tables.bid(self.tables.layout.own_nodes[state], self._before, ticks)

    def value_at(self, state: int, money: float) -> float:
        return self.tables.value(self.tables.layout.own_nodes[state], self._before, money)

    def value(
        self, stage: int | str = 0, holdings: Collection[str] = (), money: float | None = None
    ) -> float:
        stage = self.problem.stage_of(stage)
        problem, layout, state = self.problem, self.tables.layout, self._locate(stage, holdings)
        node = layout.own_nodes[state]
        if self.tables.edges:  # it may sit out the next useful auction
            upcoming = bisect_left(problem.useful, stage, key=problem.resources.index)
            node = layout.node_of.get((upcoming, state), node)
        to_come = self.tables.value(node, self._before, self._checked(money))
        return to_come + problem.graph.banked(stage, holdings)

    def bounds(self) -> Bounds | None:
        zeros = np.zeros(len(self.problem.resources) + 1)
        return Bounds(zeros, zeros) if self._optimal else None

    def bid_table(self) -> Ints:
        if self.tables.edges:
            return super().bid_table()
        table_bytes(self.problem, self.problem.levels)
        return self.tables.plain_bids()

    def _bid_row(self, state: int) -> Ints:
        return self.tables.bids(self.tables.layout.own_nodes[state], self._before)

    def _value_row(self, state: int) -> Floats:
        return self.tables.values(self.tables.layout.own_nodes[state], self._before)


def _given_bids(policy: Policy, layout: Layout, priced: PricedBeliefs) -> Bids:
    problem = policy.problem
    given = np.full((len(layout.nodes), priced.contexts, problem.levels), PASS, np.int32)
    if not isinstance(policy, PricePolicy):
        given[layout.own_nodes[: len(problem.graph.win)]] = checked_bids(policy)[:, None]
        return given
    for state, name in enumerate(problem.graph.shape.waits_for):
        examples: list[Before | None] = [None]
        if name in priced.edges:
            examples = examples_of(priced.edges[name], own_wins=priced.own_wins)
        for context, before in enumerate(examples):
            knowing = informed(policy, before)
            bids = [knowing.bid_at(state, ticks) for ticks in range(problem.levels)]
            given[layout.own_nodes[state], context] = 0 if problem.graph.at_event(state) else bids
    return given
