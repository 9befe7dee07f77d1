"""The exact dynamic program, over whole ticks of money.

With W and L the next values after a win and a loss, and F(z) the chance that bid z wins,

    V(d) = L(d) + max(0, max over z ≤ d of F(z) · (W(d − z) − L(d))).

The bidder passes where no bid gains, and takes the lowest of equally good bids.
"""

from dataclasses import dataclass

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.beliefs.conditional import reads_prices
from policies.beliefs.distributions import Beliefs
from policies.kernels.exact import BID, SLACK, START, backward_induction
from policies.problem.money import MAX_TABLE_LEVELS, to_ticks
from policies.problem.problem import Problem
from policies.problem.traits import Trait
from policies.solvers.bounds import Bounds
from policies.solvers.memory import MAX_BYTES, exact_bytes
from policies.solvers.packing import noise, pack
from policies.solvers.policy import Policy, Solver
from policies.solvers.price_tables import PricePolicy, PriceTables
from policies.solvers.sealed import SealedPolicy, search_bids

# Over fewer bids than this, the vectorised scan beats the monotone search.
_SEARCH_FROM = 96


@dataclass(frozen=True)
class Exact(Solver):
    """The optimal policy. For a simultaneous sale, the best that a local search finds."""

    def solve(self, problem: Problem, beliefs: Beliefs) -> Policy:
        if Trait.SIMULTANEOUS in problem.traits:
            return SealedPolicy(problem, beliefs, search_bids(problem, beliefs))
        if Trait.PAYS_RIVAL_BID in problem.traits or reads_prices(beliefs):
            return PricePolicy(PriceTables(problem, beliefs), optimal=True)
        return ExactPolicy(problem, *tabulate(problem, beliefs, opening_only=False))

    def __str__(self) -> str:
        return "exact"


class TablePolicy(Policy):
    """Bids and values listed by state and tick, laid out as `policies.kernels.exact` describes."""

    def __init__(
        self, problem: Problem, rows: Ints, bids: Bids, values: Floats, premiums: Floats
    ) -> None:
        self.problem = problem
        self._rows, self._bids, self._values, self._premiums = rows, bids, values, premiums

    def bid_at(self, state: int, ticks: int) -> int:
        row = self._rows[state]
        return int(row[BID] if ticks >= row[SLACK] else self._bids[row[START] + ticks])

    def value_at(self, state: int, money: float) -> float:
        problem = self.problem
        ticks = min(to_ticks(money, problem.tick), problem.levels - 1)
        if ticks >= self._rows[state, SLACK]:
            return float(self._premiums[state]) + problem.money_utility(money)
        unspendable = problem.money_utility(money) - problem.purse.utilities[ticks]
        return float(self._values[self._rows[state, START] + ticks] + unspendable)

    def _bid_row(self, state: int) -> Ints:
        row = np.full(self.problem.levels, self._rows[state, BID])
        row[: self._rows[state, SLACK]] = self._bids[self._listed(state)]
        return row

    def _value_row(self, state: int) -> Floats:
        row: Floats = self._premiums[state] + self.problem.purse.utilities
        row[: self._rows[state, SLACK]] = self._values[self._listed(state)]
        return row

    def _listed(self, state: int) -> slice:
        return slice(self._rows[state, START], self._rows[state, START] + self._rows[state, SLACK])


class ExactPolicy(TablePolicy):
    def bounds(self) -> Bounds:
        zeros = np.zeros(len(self.problem.resources) + 1)
        return Bounds(zeros, zeros)


def tabulate(
    problem: Problem, beliefs: Beliefs, opening_only: bool, search_from: int = _SEARCH_FROM
) -> tuple[Ints, Bids, Floats, Floats]:
    graph, purse = problem.graph, problem.purse
    if purse.levels > MAX_TABLE_LEVELS or 60 * len(graph.stage) * purse.levels > MAX_BYTES:
        exact_bytes(problem)  # refuses what would not fit
    rows, premiums = np.zeros((len(graph.worth), 4), np.int64), graph.worth.copy()
    bids, values = backward_induction(
        *pack(problem, beliefs),
        graph.rewards,
        purse.utilities,
        purse.linear,
        noise(problem),
        opening_only,
        search_from,
        rows,
        premiums,
    )
    return rows, bids, values, premiums
