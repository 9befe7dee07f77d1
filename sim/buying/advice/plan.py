"""The most to bid on each lot, for whatever has been won and spent by then."""

import math
import warnings
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from policies import InputError
from policies.attributes import refuses_to_set
from policies.display import Shown
from policies.errors import unknown
from policies.problem.traits import Trait
from policies.solvers.exact import optimal_policy
from scenarios.formats.tables.roles import NamedColumns
from sim.buying.advice.buyer import Buyer, SoFar, checked_amount
from sim.buying.advice.outlook import PlanOutlook, outlook_of
from sim.buying.advice.so_far import listed_name, read_so_far, unlisted_note
from sim.buying.advice.ticks import small_enough
from sim.buying.reading.lot_table import Source

_COARSE_SHARE = 0.5  # of a lot's likely price, for a tick


@refuses_to_set(
    ["lots", "model", "budget", "endowment", "at_most", "auction", "premium", "won"],
    "call advise again with it, or tell plan.limit what has been won",
    read_only=["tick", "next_lot"],
)
class Plan(Shown):
    """What `advise` returns. Limits are hammer prices. Spending and surplus count the premium.

    Surplus is what the lots that are won are worth to the buyer, less what they cost. For a
    scenario's bidder it is the utility gained over staying out.

    Attributes:
        next_lot: The first lot to come, or None if the sale is over.
        tick: The step in which the plan counts money. Limits are multiples of it.
        problem: What is left of the sale, as it was solved, with money at the hammer.
        policy: The solution.

    Example:
        >>> import seqauction
        >>> plan = seqauction.advise(seqauction.load("transport"))
        >>> plan.next_lot, plan.limit(plan.next_lot) > 0, plan.expected_surplus > 0
        ('truck', True, True)
    """

    _view = "plan"

    def __init__(self, buyer: Buyer, so_far: SoFar) -> None:
        if Trait.SEQUENTIAL not in buyer.problem.traits:
            raise InputError(
                "advice is for lots that are sold one after another; `solve` gives the bids for "
                "a simultaneous sale"
            )
        self.buyer, self.so_far = buyer, so_far
        self.problem = small_enough(buyer.problem_left(so_far))
        self.beliefs = buyer.beliefs_for(self.problem)
        # A real buyer has no reason to go on to a price at which it only breaks even.
        self.policy = optimal_policy(self.problem, self.beliefs, bids_worth=False)
        self.tick = self.problem.tick
        self.next_lot = so_far.to_come[0] if so_far.to_come else None
        self._stages = {name: stage for stage, name in enumerate(self.problem.resources)}
        self._stage = len(self._stages) - len(so_far.to_come)
        self._require_known_events(so_far.happened)

    def limit(
        self, lot: object, won: Mapping[Any, float] | None = None, happened: Collection[str] = ()
    ) -> float | None:
        """The most to bid on a lot, or None for no bid. In a sealed or Dutch sale, it is the bid.

        The lots before it that are not won are taken as gone. The limit, with its premium, is
        never more than what is really left of the budget.

        Args:
            lot: Its name.
            won: The hammer price of each lot that has been won, besides any that the plan already
                knows of. Any price will do, and any lot: one that was sold out of order, or that
                is not on the list, may take a new plan.
            happened: For a scenario's bidder, the events that have happened. No others have.
        """
        name = listed_name(self.buyer, lot)
        so_far = self._reaching(name, won or {}, happened)
        if self.buyer.has_overspent(so_far):
            return None
        if not self._foresees(so_far):
            return Plan(self.buyer, so_far).limit(name)
        return self.limit_with(name, self._holdings(so_far), self.buyer.money_left(so_far))

    def limit_with(self, lot: str, holdings: Collection[str], money: float) -> float | None:
        """Internal. The policy's bid with these further holdings, and this money at the hammer."""
        held = {*self._holdings(self.so_far), *holdings}
        bid = self.policy.bid(self._stages[lot], held, min(max(money, 0.0), self.problem.endowment))
        return None if bid == 0 and not self.buyer.may_bid_nothing else bid

    def after(
        self,
        results: Source,
        *,
        next_lot: object = None,
        bidder: str | None = None,
        columns: NamedColumns | None = None,
    ) -> "Plan":
        """A new plan for the rest of the sale.

        Args:
            results: A file or DataFrame of all results so far, in the order of their sale, with
                the columns `lot`, `won` (yes or no) and `price` (at the hammer, if won).
            next_lot: The lot that comes next, if the sale does not keep to the list's order. Then
                all lots without a result are still to come.
            bidder: Your name, if the results have a column `buyer` in place of `won`.
            columns: Which column is which, as in `{"lot": "Name"}`.
        """
        so_far = read_so_far(results, self.buyer, next_lot=next_lot, bidder=bidder, columns=columns)
        return Plan(self.buyer, so_far)

    @property
    def expected_surplus(self) -> float:
        """The mean surplus at the end of the sale, with what has been won already."""
        problem = self.problem
        to_come = self.policy.value_at(self.opening_state, problem.endowment) - problem.purse.idle
        return self.banked + to_come

    @property
    def expected_spending(self) -> float:
        """The mean spending by the end of the sale, with what has been spent already."""
        return self.spent + self.outlook.spending * (1 + self.buyer.premium)

    @property
    def chance_of_nothing(self) -> float:
        """The chance of going home without a lot."""
        return 0.0 if self.so_far.won else self.outlook.no_wins

    @property
    def spent(self) -> float:
        """The money spent so far."""
        return math.fsum(self.so_far.won.values()) * (1 + self.buyer.premium)

    @cached_property
    def lots(self) -> pd.DataFrame:
        """A row for each lot to come.

        `low`, `median` and `high` are the 10%, 50% and 90% prices, if it sells. `limit` holds
        until a lot is won, and is NaN for no bid. `chance` is that of buying it, all told.
        """
        rows = [self.buyer.lots[name] for name in self.so_far.to_come]
        columns = ["lot", "value", "low", "median", "high"]
        table = pd.DataFrame([row[: len(columns)] for row in rows], columns=columns)
        table["value"] = table["value"].astype(float)
        table["limit"] = pd.Series([self.limit(row.name) for row in rows], dtype=float)
        table["chance"] = [self.outlook.chances.get(row.name, 0.0) for row in rows]
        return table

    @property
    def notes(self) -> list[str]:
        """What the plan had to assume, and what the buyer should check."""
        notes = [*self.buyer.notes, *self.so_far.notes]
        if self.buyer.has_overspent(self.so_far):
            notes.append("More than the budget has been spent, so the plan makes no more bids.")
        if self.tick > self.buyer.problem.tick:
            notes.append(
                f"The plan is too large for a tick of {self.buyer.problem.tick:,.12g}, so it "
                f"counts money in a coarser tick, of {self.tick:,.12g}."
            )
        lots = [self.buyer.lots[name] for name in self.so_far.to_come]
        cheap = [lot for lot in lots if 0 < lot.median * _COARSE_SHARE < self.tick]
        if cheap and self.tick != 1:  # prices in whole units lose nothing by a tick of 1
            notes.append(
                f"The tick is over half of the likely price of {len(cheap):,} of the lots, so "
                "their limits and the forecasts are rough."
            )
        return notes

    @cached_property
    def opening_state(self) -> int:
        return self.problem.graph.locate(self._stage, self._holdings(self.so_far))

    @cached_property
    def outlook(self) -> PlanOutlook:
        return outlook_of(self.policy, self.beliefs, self.opening_state)

    @cached_property
    def banked(self) -> float:
        """The surplus so far, but for bundles, which the policy's values count."""
        lots, won = self.buyer.lots, self.so_far.won
        worth = math.fsum(lots[name].value or 0.0 for name in won if name in lots)
        # A lot that is not on the list is taken to be worth what it cost.
        paid = math.fsum(price for name, price in won.items() if name in lots)
        left, utility = self.buyer.money_left(self.so_far), self.problem.money_utility
        return worth + utility(left) - utility(left + paid)

    def _reaching(self, name: str, won: Mapping[Any, float], happened: Collection[str]) -> SoFar:
        """The sale as this lot comes up."""
        if not isinstance(won, Mapping):
            raise InputError(
                f"won must give each lot's price, as in {{'12': 900}}; got {won!r:.60}"
            )
        added: dict[str, float] = {}
        for lot, price in won.items():
            known = self.buyer.find(lot) or str(lot)
            if known in added:
                raise InputError(f"won has lot {known!r} twice")
            added[known] = checked_amount(f"the price of lot {known[:40]!r}", price)
        if name in added or name not in self.so_far.to_come:
            raise InputError(f"lot {name!r} is already sold")
        for note in unlisted_note(self.buyer, added):
            warnings.warn(note, stacklevel=3)
        self._require_known_events(happened)
        later = self.problem.resources[self._stages[name] :]
        return replace(
            self.so_far,
            to_come=[other for other in later if other not in added],
            won={**self.so_far.won, **added},
            happened={*self.so_far.happened, *happened},
        )

    def _foresees(self, so_far: SoFar) -> bool:
        """Whether the policy has a state for this turn of events."""
        known = self.so_far.won
        if any(so_far.won[name] != price for name, price in known.items()):
            return False
        added = [name for name in so_far.won if name not in known]
        stage = self._stages[so_far.to_come[0]]
        if not all(self._stage <= self._stages.get(name, -1) < stage for name in added):
            return False
        # A win that the graph passes over, as one past a quota, would not be counted.
        return not self.buyer.caps or self.problem.graph.states_met(added).keys() >= set(added)

    def _holdings(self, so_far: SoFar) -> list[str]:
        return [*(name for name in so_far.won if name in self.buyer.lots), *so_far.happened]

    def _require_known_events(self, happened: Collection[str]) -> None:
        events = [event.name for event in self.problem.events]
        if isinstance(happened, str):
            raise InputError(f"happened is a list of events: [{happened!r}]")
        for name in happened:
            if name not in events:
                raise InputError(unknown("event", name, events))
