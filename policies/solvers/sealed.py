"""Bids for a simultaneous sale, where all go in at once and together stay within the endowment.

The best set of bids is hard to find. This improves one bid at a time, from several starts, after
Wellman, Sodomka and Greenwald (UAI 2012), and so can miss it.
"""

from collections.abc import Collection, Iterator

import numpy as np

from policies.arrays import Floats, Ints
from policies.beliefs.conditional import reads_prices
from policies.beliefs.distributions import Beliefs
from policies.errors import InputError
from policies.kernels.chances import chance_table
from policies.kernels.sealed import chance_of, expected_worth, improve
from policies.problem.money import to_money
from policies.problem.problem import Problem
from policies.solvers.packing import noise, pack
from policies.solvers.policy import PASS, Policy

_MOST_BUNDLE_STARTS = 32


class SealedPolicy(Policy):
    """`ticks` has a bid for each useful resource, whatever the holdings and money.

    Values at later stages are what the bidder expects as the results are read out in order.
    """

    def __init__(self, problem: Problem, beliefs: Beliefs, ticks: Ints) -> None:
        super().__init__(problem)
        graph, (chances, windows) = problem.graph, _chances(problem, beliefs)
        self.ticks = dict(zip(problem.useful, ticks.tolist(), strict=True))
        bids = [*self.ticks.values(), *[0] * len(problem.events)]
        wins = np.array([chance_of(chances, windows, lot, bid) for lot, bid in enumerate(bids)])
        self._worth = graph.worth.copy()
        expected_worth(graph.links, graph.rewards, wins, self._worth)
        self._payments = dict(
            zip(problem.useful, wins[: len(ticks)] * ticks * problem.tick, strict=True)
        )

    def bid_at(self, state: int, ticks: int) -> int:
        return min(self.ticks.get(self.problem.graph.shape.waits_for[state], 0), ticks)

    def value_at(self, state: int, money: float) -> float:
        return self._value(state, self.problem.graph.stage[state], money)

    def bid(
        self, stage: int = 0, holdings: Collection[str] = (), money: float | None = None
    ) -> float | None:
        self._locate(stage, holdings)
        resources = self.problem.resources
        bid = self.ticks.get(resources[stage], PASS) if stage < len(resources) else PASS
        return None if bid == PASS else to_money(bid, self.problem.tick)

    def value(
        self, stage: int = 0, holdings: Collection[str] = (), money: float | None = None
    ) -> float:
        to_come = self._value(self._locate(stage, holdings), stage, self._checked(money))
        return to_come + self.problem.graph.banked(stage, holdings)

    def _value(self, state: int, stage: int, money: float) -> float:
        owed = sum(self._payments.get(name, 0.0) for name in self.problem.resources[stage:])
        return float(self._worth[state] + self.problem.money_utility(money - owed))


def require_sealed_can_plan(problem: Problem, by_price: bool) -> None:
    if by_price:
        raise InputError("a simultaneous sale has no price before for beliefs to depend on")
    if not problem.purse.linear:
        raise InputError("bids for a simultaneous sale are planned only with a linear money_value")


def search_bids(problem: Problem, beliefs: Beliefs) -> Ints:
    """In ticks, for each useful resource."""
    graph, (chances, windows) = problem.graph, _chances(problem, beliefs)
    budget, cost, least = problem.levels - 1, problem.money_utility(problem.tick), noise(problem)
    best, to_beat = np.full(len(problem.useful), PASS), least
    for bids in _starts(problem, chances, windows):
        added = improve(
            graph.links, graph.rewards, graph.worth, chances, windows, cost, budget, least, bids
        )
        if added > to_beat:
            best, to_beat = bids, added + least
    return best


def _chances(problem: Problem, beliefs: Beliefs) -> tuple[Floats, Ints]:
    require_sealed_can_plan(problem, reads_prices(beliefs))
    problem.purse.require_listable()
    _, components, starts, floors = pack(problem, dict(beliefs))  # there are no holdings yet
    return chance_table(components, starts, floors, problem.levels)


def _starts(problem: Problem, chances: Floats, windows: Ints) -> Iterator[Ints]:
    """Likely winning bids on everything, and on each of the best bundles, cut to the budget."""
    lots = windows[: len(problem.useful)].tolist()
    likely = [low + int(chances[at : at + count].searchsorted(0.9)) for low, at, count in lots]
    ranked = [] if problem.additive else sorted(problem.bundles, key=lambda bundle: -bundle.value)
    for wanted in problem.useful, *(b.resources for b in ranked[:_MOST_BUNDLE_STARTS]):
        bids = [
            bid if name in wanted else PASS
            for name, bid in zip(problem.useful, likely, strict=True)
        ]
        share = min((problem.levels - 1) / max(sum([bid for bid in bids if bid > 0]), 1), 1.0)
        yield np.array([int(bid * share) if bid > 0 else bid for bid in bids], dtype=np.int64)
    yield np.full(len(lots), PASS)
