"""Bids for a simultaneous sale, where all go in at once and together stay within the endowment.

The best set of bids is hard to find. This improves one bid at a time, from several starts, after
Wellman, Sodomka and Greenwald (UAI 2012), and so can miss it.
"""

from collections.abc import Collection, Iterator

import numpy as np

from policies.arrays import Ints
from policies.beliefs.base import RoundBeliefs
from policies.beliefs.kinds import ByResource
from policies.kernels.chances import chance_table
from policies.kernels.inputs import PASS
from policies.kernels.sealed import SealedSale, chance_of, expected_worth, improve
from policies.problem.money import as_money
from policies.problem.problem import Problem
from policies.solvers.policy import Policy

_MOST_BUNDLE_STARTS = 32


class SealedPolicy(Policy):
    """`ticks` has a bid for each useful resource, whatever the holdings and money.

    Values at later stages are what the bidder expects as the results are read out in order.
    """

    def __init__(self, problem: Problem, beliefs: RoundBeliefs, ticks: Ints) -> None:
        super().__init__(problem)
        sale = _sale(problem, beliefs)
        self.ticks = dict(zip(problem.useful, ticks.tolist(), strict=True))
        bids = [*self.ticks.values(), *[0] * len(problem.events)]
        wins = np.array([chance_of(sale, lot, bid) for lot, bid in enumerate(bids)])
        self._worth = sale.worth.copy()
        expected_worth(sale, wins, self._worth)
        payments = wins[: len(ticks)] * ticks * problem.tick
        self._payments = dict(zip(problem.useful, payments, strict=True))

    def bid_at(self, state: int, ticks: int) -> int:
        return min(self.ticks.get(self.problem.graph.shape.waits_for[state], 0), ticks)

    def value_at(self, state: int, money: float) -> float:
        return self._value(state, self.problem.graph.stage[state], money)

    def bid(
        self, stage: int | str = 0, holdings: Collection[str] = (), money: float | None = None
    ) -> float | None:
        stage = self.problem.stage_of(stage)
        self._locate(stage, holdings)
        resources = self.problem.resources
        bid = self.ticks.get(resources[stage], PASS) if stage < len(resources) else PASS
        return as_money(bid, self.problem.tick)

    def value(
        self, stage: int | str = 0, holdings: Collection[str] = (), money: float | None = None
    ) -> float:
        stage = self.problem.stage_of(stage)
        to_come = self._value(self._locate(stage, holdings), stage, self._checked(money))
        return to_come + self.problem.graph.banked(stage, holdings)

    def _value(self, state: int, stage: int, money: float) -> float:
        owed = sum(self._payments.get(name, 0.0) for name in self.problem.resources[stage:])
        return float(self._worth[state] + self.problem.money_utility(money - owed))


def search_bids(problem: Problem, beliefs: RoundBeliefs) -> Ints:
    """In ticks, for each useful resource."""
    sale = _sale(problem, beliefs)
    best, to_beat = np.full(len(problem.useful), PASS), sale.noise
    for bids in _starts(problem, sale):
        added = improve(sale, bids)
        if added > to_beat:
            best, to_beat = bids, added + sale.noise
    return best


def _sale(problem: Problem, beliefs: RoundBeliefs) -> SealedSale:
    problem.purse.require_listable()
    graph, before_any_result = problem.graph, ByResource(beliefs)
    chances, windows = chance_table(before_any_result.packed(problem), problem.levels)
    return SealedSale(
        transitions=graph.transitions,
        worth=graph.worth,
        rewards=graph.rewards,
        chances=chances,
        windows=windows,
        cost=problem.money_utility(problem.tick),
        budget=problem.levels - 1,
        noise=problem.noise,
    )


def _starts(problem: Problem, sale: SealedSale) -> Iterator[Ints]:
    """Likely winning bids on everything, and on each of the best bundles, cut to the budget."""
    lots = sale.windows[: len(problem.useful)].tolist()
    likely = [low + int(sale.chances[at : at + count].searchsorted(0.9)) for low, at, count in lots]
    ranked = [] if problem.additive else sorted(problem.bundles, key=lambda bundle: -bundle.value)
    for wanted in problem.useful, *(b.resources for b in ranked[:_MOST_BUNDLE_STARTS]):
        bids = [
            bid if name in wanted else PASS
            for name, bid in zip(problem.useful, likely, strict=True)
        ]
        share = min((problem.levels - 1) / max(sum([bid for bid in bids if bid > 0]), 1), 1.0)
        yield np.array([int(bid * share) if bid > 0 else bid for bid in bids], dtype=np.int64)
    yield np.full(len(lots), PASS)
