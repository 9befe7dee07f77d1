"""The exact dynamic program where the best rival bid m matters beyond who wins.

With c the range of the price before, a first-price bid z is worth

    Q(z) = F(z | c) · W(d − z, range(z)) + Σ over m > z of P(m | c) · L(d, range(m)).

Under a second price the first term is Σ over m ≤ z of P(m | c) · W(d − m, range(m)). Running
sums give Q for every z at once.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection
from copy import copy

import numpy as np

from policies.arrays import Bids
from policies.beliefs.conditional import ON_EDGE
from policies.beliefs.distributions import Beliefs
from policies.kernels.by_price import backward_induction
from policies.kernels.exact import FIRST, SLACK, START
from policies.problem.money import to_ticks
from policies.problem.problem import Problem
from policies.problem.traits import Trait
from policies.solvers.bounds import Bounds
from policies.solvers.memory import by_price_bytes
from policies.solvers.odds import Edges, Odds, odds_of, prices_for
from policies.solvers.packing import noise
from policies.solvers.policy import PASS, Policy, checked_bids

_NO_BIDS = np.zeros((0, 0, 0), dtype=np.int32)


class PriceTables:
    """Bids and values by node, context and money level. With `follow`, that policy's."""

    def __init__(
        self,
        problem: Problem,
        beliefs: Beliefs,
        *,
        opening_only: bool = False,
        follow: Policy | None = None,
    ) -> None:
        graph, purse = problem.graph, problem.purse
        by_price_bytes(problem, 1)  # before the odds take memory
        finer = follow.tables.edges if isinstance(follow, PricePolicy) else {}
        odds = odds_of(problem, beliefs, finer)
        by_price_bytes(problem, odds.rows_of.shape[1])
        self.problem, self.layout = problem, odds.layout
        self.edges: Edges = odds.edges
        nodes, states = odds.layout.nodes, odds.layout.states
        self.rows = np.zeros((len(nodes), 3), dtype=np.int64)
        self._premiums = graph.worth[states, None].repeat(odds.rows_of.shape[1], axis=1)
        self._free_bids = np.zeros(self._premiums.shape, dtype=np.int32)
        most = purse.willingness_to_pay(graph.most) if purse.linear else purse.endowment
        self._bids, self._values = backward_induction(
            nodes,
            graph.rewards.take(states, mode="clip") if len(graph.win) else np.zeros(1),
            odds.floors,
            odds.odds,
            odds.rows_of,
            odds.contexts,
            purse.utilities,
            purse.linear,
            Trait.PAYS_RIVAL_BID in problem.traits,
            to_ticks(most, problem.tick) + 2,
            noise(problem),
            opening_only,
            _NO_BIDS if follow is None else _given_bids(follow, odds),
            self.rows,
            self._premiums,
            self._free_bids,
        )

    def context(self, node: int, price: float | None) -> int:
        belief, useful = self.layout.nodes[node, 0], self.problem.useful
        if price is None or not self.edges or belief >= len(useful):
            return 0
        edges = self.edges.get(useful[belief])
        return 0 if edges is None else 1 + bisect_right(edges, price * ON_EDGE)

    def bid(self, node: int, price: float | None, ticks: int) -> int:
        context = self.context(node, price)
        if ticks >= self.rows[node, SLACK]:
            return int(self._free_bids[node, context])
        return int(self._bids[self._index(node, context, ticks)])

    def value(self, node: int, price: float | None, money: float) -> float:
        purse, context = self.problem.purse, self.context(node, price)
        ticks = min(to_ticks(money, purse.tick), purse.levels - 1)
        if ticks >= self.rows[node, SLACK]:
            return float(self._premiums[node, context]) + purse.utility(money)
        unspendable = purse.utility(money) - purse.utilities[ticks]
        return float(self._values[self._index(node, context, ticks)] + unspendable)

    def _index(self, node: int, context: int, ticks: int) -> int:
        row: list[int] = self.rows[node].tolist()
        return row[START] + context * (row[SLACK] - row[FIRST]) + ticks - row[FIRST]


class PricePolicy(Policy):
    """It takes the auction before as unsold, or absent, until `after` says otherwise."""

    def __init__(self, tables: PriceTables, *, optimal: bool) -> None:
        super().__init__(tables.problem)
        self.tables: PriceTables = tables
        self._optimal = optimal
        self.price_before: float | None = None

    def after(self, price: float | None) -> Policy:
        informed = copy(self)
        informed.price_before = price
        return informed

    def bid_at(self, state: int, ticks: int) -> int:
        return self.tables.bid(self.tables.layout.own_nodes[state], self.price_before, ticks)

    def value_at(self, state: int, money: float) -> float:
        return self.tables.value(self.tables.layout.own_nodes[state], self.price_before, money)

    def value(
        self, stage: int = 0, holdings: Collection[str] = (), money: float | None = None
    ) -> float:
        problem, layout, state = self.problem, self.tables.layout, self._locate(stage, holdings)
        node = layout.own_nodes[state]
        if self.tables.edges:  # it may sit out the next useful auction
            upcoming = bisect_left(problem.useful, stage, key=problem.resources.index)
            node = layout.node_of.get((upcoming, state), node)
        to_come = self.tables.value(node, self.price_before, self._checked(money))
        return to_come + problem.graph.banked(stage, holdings)

    def bounds(self) -> Bounds | None:
        zeros = np.zeros(len(self.problem.resources) + 1)
        return Bounds(zeros, zeros) if self._optimal else None


def _given_bids(policy: Policy, odds: Odds) -> Bids:
    problem, layout = policy.problem, odds.layout
    given = np.full((len(layout.nodes), odds.rows_of.shape[1], problem.levels), PASS, np.int32)
    if not isinstance(policy, PricePolicy):
        given[layout.own_nodes[: len(problem.graph.win)]] = checked_bids(policy)[:, None]
        return given
    for state, name in enumerate(problem.graph.shape.waits_for):
        prices = prices_for(odds.edges[name]) if name in odds.edges else [None]
        for context, price in enumerate(prices):
            informed = policy.after(price)
            bids = [informed.bid_at(state, ticks) for ticks in range(problem.levels)]
            given[layout.own_nodes[state], context] = 0 if problem.graph.at_event(state) else bids
    return given
