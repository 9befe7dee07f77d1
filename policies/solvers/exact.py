"""The exact dynamic program, over whole ticks of money.

With W and L the next values after a win and a loss, and F(z) the chance that bid z wins,

    V(d) = L(d) + max(0, max over z ≤ d of F(z) · (W(d − z) − L(d))).

The bidder passes where no bid gains, and takes the lowest of equally good bids.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.beliefs.base import Beliefs, RoundBeliefs
from policies.beliefs.kinds import round_beliefs
from policies.kernels.exact import BID, SLACK, START, backward_induction
from policies.problem.money import MAX_TABLE_LEVELS, to_ticks
from policies.problem.problem import Problem
from policies.solvers.bounds import Bounds
from policies.solvers.memory import MAX_BYTES, exact_bytes
from policies.solvers.methods import Method, exact_method
from policies.solvers.policy import Policy, Solver
from policies.solvers.price_pmfs import priced_beliefs
from policies.solvers.price_tables import PricePolicy, PriceTables
from policies.solvers.sealed import SealedPolicy, search_bids

# Over fewer bids than this, the vectorised scan beats the monotone search.
_SEARCH_FROM = 96


@dataclass(frozen=True)
class Exact(Solver):
    """The solver that finds the optimal policy, over whole ticks of money.

    For a simultaneous sale it gives the best bids that a local search finds. It takes no settings.

    Example:
        >>> import seqauction
        >>> problem = seqauction.Problem(["lot"], [seqauction.Bundle(["lot"], 10)], endowment=12)
        >>> seqauction.Exact().solve(problem, {"lot": seqauction.Gaussian(4, 1)}).bid()
        5.0
    """

    def solve(self, problem: Problem, beliefs: Beliefs) -> Policy:
        return optimal_policy(problem, beliefs)

    def __str__(self) -> str:
        return "exact"


def optimal_policy(problem: Problem, beliefs: Beliefs, *, bids_worth: bool = True) -> Policy:
    """Without `bids_worth`, a second-price bid stops at the last price at which a win gains."""
    believed = round_beliefs(beliefs)
    match exact_method(problem, believed.depends_on):
        case Method.BY_WINNER:
            return ExactPolicy(problem, tabulate(problem, believed, opening_only=False))
        case Method.BY_PRICE:
            priced = priced_beliefs(problem, believed)
            return PricePolicy(PriceTables(problem, priced, bids_worth=bids_worth), optimal=True)
        case Method.SEALED:
            return SealedPolicy(problem, believed, search_bids(problem, believed))


class BidTable(NamedTuple):
    """Bids and values by state and tick, laid out as `policies.kernels.exact` describes."""

    rows: Ints
    bids: Bids
    values: Floats
    premiums: Floats


class TablePolicy(Policy):
    def __init__(self, problem: Problem, table: BidTable) -> None:
        super().__init__(problem)
        self._rows, self._bids, self._values, self._premiums = table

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
    problem: Problem, beliefs: RoundBeliefs, *, opening_only: bool, search_from: int = _SEARCH_FROM
) -> BidTable:
    levels = problem.levels
    if levels > MAX_TABLE_LEVELS or 60 * len(problem.graph) * levels > MAX_BYTES:
        exact_bytes(problem)  # refuses what would not fit
    packed, payoffs = beliefs.packed(problem), problem.payoffs
    return BidTable(*backward_induction(packed, payoffs, opening_only, search_from))
