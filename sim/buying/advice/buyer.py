"""Whom the advice is for, and the problem that is left to them part of the way through a sale."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import NamedTuple

from policies import InputError, Problem, Quota
from policies.beliefs.base import Beliefs
from policies.problem.money import ON_TICK
from scenarios.schema.limits import MAX_MONEY
from sim.buying.advice.caps import Cap
from sim.buying.reading.results import lot_key


class Lot(NamedTuple):
    name: str
    value: float | None  # None if it depends on what else is won
    low: float  # if it sells, four prices in five are between `low` and `high`
    median: float
    high: float
    sold_chance: float = 1.0
    group: str = ""
    about: str = ""


@dataclass(frozen=True)
class SoFar:
    """How the sale has gone. A lot that is neither won nor to come is gone."""

    to_come: Sequence[str]  # in the order of sale
    won: Mapping[str, float] = field(default_factory=dict)  # with lots that the buyer did not list
    groups: Mapping[str, str] = field(default_factory=dict)  # of those, where known
    happened: Collection[str] = ()  # events
    notes: Sequence[str] = ()  # on how the results were understood


@dataclass(frozen=True, eq=False)
class Buyer:
    """What a buyer wants, can spend and believes, before the sale."""

    name: str
    lots: Mapping[str, Lot]  # by name, in the order of sale
    budget: float  # with the premium
    problem: Problem  # at the finest tick that is of use, and without its quotas
    beliefs_for: Callable[[Problem], Beliefs]  # at that problem's tick
    premium: float = 0.0
    caps: Sequence[Cap] = ()
    group_column: str | None = None
    may_bid_nothing: bool = False  # as in a market, where a bid of 0 wins if nobody else bids
    notes: Sequence[str] = ()

    def find(self, lot: object) -> str | None:
        """The name of a listed lot, however it is spelt: 12 is 0012."""
        return str(lot) if str(lot) in self.lots else self._by_key.get(lot_key(lot))

    def money_left(self, so_far: SoFar) -> float:
        """The highest hammer price that it can still pay. It is below 0 after overspending."""
        return self.budget / (1 + self.premium) - math.fsum(so_far.won.values())

    def has_overspent(self, so_far: SoFar) -> bool:
        return self.money_left(so_far) < -ON_TICK * self.problem.tick

    def room_left(self, cap: Cap, so_far: SoFar) -> int:
        groups = [self._group_of(name, so_far) for name in so_far.won]
        return max(cap.at_most - sum(map(cap.covers, groups)), 0)

    def problem_left(self, so_far: SoFar) -> Problem:
        """Its resources are the lots that are won or gone, and then those to come."""
        whole, to_come = self.problem, set(so_far.to_come)
        resources = [*(name for name in self.lots if name not in to_come), *so_far.to_come]
        money = max(self.money_left(so_far), 0.0)
        bundles = whole.bundles
        if whole.additive:  # otherwise what is held still matters to the bundles
            bundles = [bundle for bundle in bundles if to_come.issuperset(bundle.resources)]
        quotas = [self._quota(cap, so_far) for cap in self.caps]
        left = replace(whole, resources=resources, bundles=bundles, endowment=money, quotas=quotas)
        # Money that can never be spent would only add levels.
        return replace(left, endowment=min(money, most_to_spend(left) + whole.tick))

    def _quota(self, cap: Cap, so_far: SoFar) -> Quota:
        covered = [name for name, lot in self.lots.items() if cap.covers(lot.group)]
        return Quota(covered, self.room_left(cap, so_far))

    def _group_of(self, name: str, so_far: SoFar) -> str:
        return self.lots[name].group if name in self.lots else so_far.groups.get(name, "")

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {lot_key(name): name for name in self.lots}


def most_to_spend(problem: Problem) -> float:
    """No plan's bids add up to more, since none passes the best bundle that its lot is in."""
    if not problem.purse.linear:
        return problem.endowment
    least_first = sorted(problem.bundles, key=lambda bundle: bundle.value)
    value_of = {name: bundle.value for bundle in least_first for name in bundle.resources}

    def most_under(quota: Quota) -> float:
        inside = sorted((value_of.get(name, 0.0) for name in quota.resources), reverse=True)
        outside = [value_of[name] for name in value_of.keys() - set(quota.resources)]
        return math.fsum([*inside[: quota.at_most], *outside])

    most = min([math.fsum(value_of.values()), *map(most_under, problem.quotas)])
    return problem.willingness_to_pay(most)


def checked_amount(what: str, amount: object) -> float:
    if (
        isinstance(amount, Real)
        and not isinstance(amount, bool)
        and 0 <= float(amount) <= MAX_MONEY
    ):
        return float(amount)
    raise InputError(f"{what} must be a number from 0 to {MAX_MONEY:g}, got {amount!r:.40}")
