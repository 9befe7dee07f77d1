"""A smoothed histogram of the best rival bid for each range of the price before.

With private values a price tells of the rivals who remain. So each resource has a table of weights,
of the shape (contexts, prices). Row 0 is for no price before, and each other row is for a range of
it. With `own_wins` the ranges come twice: after a loss, and then after a win.
Column 0 is for no rival bid, and column 1 + m for a bid of m ticks.

The n-th bid that is observed adds the weight n^recency, so that early rounds fade. It is shared
between the two nearest rows, and spread over columns: see `add_observed_bid`.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from agents.learners.base import Learner, settings_in_use
from agents.learners.histogram import prior_shares
from agents.learners.kernels import ObservedBid, add_observed_bid
from agents.observation import Observation, hidden_tie_share
from agents.turn import Memory
from policies import ByPrice, InputError
from policies.beliefs.base import Before, Beliefs, price_before
from policies.beliefs.by_price import count_ranges
from policies.problem.money import ticks_to_meet, to_ticks


@dataclass(frozen=True)
class ByPriceLearner(Learner):
    """Learns a smoothed histogram of the best rival bid for each range of the price before.

    It counts only the auctions in which the bidder had a choice.

    Args:
        ranges: The price before falls in one of at most so many equal ranges, up to the most that
            the bidder would pay.
        smoothing: Each bid is spread to either side by this many sd of the resource's prices.
        recency: The n-th bid weighs n to this power.
        prior_rounds: The weight of the prior.
        own_wins: Whether to keep apart the rounds in which the bidder won the auction before. A
            bidder who wants several lots needs that.

    Example:
        >>> import seqauction
        >>> learner = seqauction.ByPriceLearner(ranges=16)
        >>> market = seqauction.load("transport").vary(learner=learner)
    """

    beliefs_depend_on = ByPrice.depends_on
    later_settings = ("own_wins",)

    ranges: int = 64
    smoothing: float = 1.0
    recency: float = 2.0
    prior_rounds: float = 1.0
    own_wins: bool = False

    def __post_init__(self) -> None:
        self._require("ranges", 1, 256)
        self._require("smoothing", 0, 10)
        self._require("recency", 0, 10)
        self._require("prior_rounds", 1e-6)
        if not isinstance(self.ranges, int):
            raise InputError(f"ranges must be a whole number, got {self.ranges!r}")
        if not isinstance(self.own_wins, bool):
            raise InputError(f"own_wins must be true or false, got {self.own_wins!r}")

    def __getstate__(self) -> dict[str, Any]:
        return settings_in_use(self)  # so that a fingerprint from before `own_wins` still holds

    def price_contexts(self) -> int:
        return 1 + self.ranges * (2 if self.own_wins else 1)

    def suggestion(self, *, resources: int, wants_several: bool, redrawn: bool) -> str:
        if self.own_wins or not (wants_several and redrawn):
            return ""
        return "For a bidder who wants several lots, try --learner by_price:own_wins=true."

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        refitted, before = {}, None
        won = [name for name, auction in seen.auctions.items() if auction.won]
        chose_in = seen.problem.graph.states_met([*won, *seen.events])
        for name, auction in seen.auctions.items():
            table = beliefs[name]
            if not isinstance(table, ByPrice):
                table = self._start(name, seen, memory)
            if name in chose_in:
                table = table.copy()
                self._add(table, memory[name], before, seen, name)
            refitted[name] = table
            before = price_before(won=auction.won, price=auction.price, winning_bid=auction.rival)
        return refitted

    def _start(self, name: str, seen: Observation, memory: Memory) -> ByPrice:
        problem, tick = seen.problem, seen.problem.tick
        most = problem.willingness_to_pay(problem.graph.most) if seen.most is None else seen.most
        top = to_ticks(most, tick)
        width = math.ceil((top + 1) / self.ranges)
        edges = [] if name == problem.useful[0] else range(width, top + 1, width)
        # A column for no rival bid, one for each tick, and one for all that is out of reach.
        row = self.prior_rounds * prior_shares(seen.priors[name], tick, top + 2)
        columns = np.arange(1, len(row))
        moments = [float(row[1:] @ columns**power) for power in range(3)]
        memory[name] = {"width": width, "count": 0, "moments": moments}
        prices = np.arange(-1, top + 2) * tick
        rows = [row] * count_ranges(edges, own_wins=self.own_wins)
        return ByPrice((np.array(edges) - 0.5) * tick, prices, rows, seen.tie_share)

    def _add(
        self, table: ByPrice, notes: Memory, before: Before | None, seen: Observation, name: str
    ) -> None:
        auction, tick = seen.auctions[name], seen.problem.tick
        ranges, columns = len(table.edges) + 1, len(table.prices)
        row = 0.0  # between two rows, in proportion to where the price before fell in its range
        if before is not None:
            row = min(max(0.5 + (before.price / tick + 0.5) / notes["width"], 1.0), float(ranges))
            row += ranges if before.won and table.own_wins else 0
        amount = auction.price if auction.hidden else auction.rival
        column = 0 if amount is None else 1 + round(amount / tick)
        reserve_column = 1 + ticks_to_meet(seen.problem.reserves.get(name, 0), tick)

        notes["count"] += 1
        total, moment, square = notes["moments"]
        sd = math.sqrt(max(square / total - (moment / total) ** 2, 0.0))
        observed = ObservedBid(
            row=row,
            column=min(column, columns - 1),
            hidden=bool(auction.hidden),
            tie_share=hidden_tie_share(seen, name) if auction.hidden else 1.0,
            reserve_column=min(reserve_column, columns - 1),
            half_width=self.smoothing * sd,
            weight=float(notes["count"]) ** self.recency,
        )
        added = add_observed_bid(table.weights, observed)
        notes["moments"] = [total + added[0], moment + added[1], square + added[2]]
