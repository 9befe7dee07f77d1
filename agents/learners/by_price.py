"""A smoothed histogram of the best rival bid for each range of the price before.

With private values a price tells of the rivals who remain.
"""

import math
from dataclasses import dataclass

import numpy as np

from agents.learners.base import Learner
from agents.learners.histogram import prior_shares
from agents.learners.kernels import add_sighting
from agents.observation import Observation, Seen, price_told, states_met
from agents.turn import Memory
from policies import ByPrice, InputError
from policies.beliefs.distributions import Beliefs
from policies.problem.money import ticks_to_meet, to_ticks


@dataclass(frozen=True)
class ByPriceLearner(Learner):
    """Counts the best rival bids of the auctions in which the bidder had a choice.

    The price before falls in one of at most `ranges` equal ranges, up to the most that the bidder
    would pay. Each bid is spread to either side by `smoothing` times the sd of the resource's
    prices so far. The n-th bid weighs n to the power `recency`, and the prior `prior_rounds`.
    """

    ranges: int = 64
    smoothing: float = 1.0
    recency: float = 2.0
    prior_rounds: float = 1.0

    def __post_init__(self) -> None:
        self._require("ranges", 1, 256)
        self._require("smoothing", 0, 10)
        self._require("recency", 0, 10)
        self._require("prior_rounds", 1e-6)
        if not isinstance(self.ranges, int):
            raise InputError(f"ranges must be a whole number, got {self.ranges!r}")

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        refitted, before = {}, None
        states = states_met(seen.problem.graph, seen)
        for (name, auction), state in zip(seen.auctions.items(), states, strict=True):
            table = beliefs[name]
            if not isinstance(table, ByPrice):
                table = self._start(name, seen, memory)
            if state >= 0:
                table = table.copy()
                self._add(table, memory[name], auction, before, seen, name)
            refitted[name], before = table, price_told(auction)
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
        prices, rows = np.arange(-1, top + 2) * tick, [row] * (len(edges) + 2)
        return ByPrice((np.array(edges) - 0.5) * tick, prices, rows, seen.tie_share)

    def _add(
        self,
        table: ByPrice,
        notes: Memory,
        auction: Seen,
        before: float | None,
        seen: Observation,
        name: str,
    ) -> None:
        problem, (rows, columns) = seen.problem, table.weights.shape
        row = 0.0  # between two rows, in proportion to where the price before fell in its range
        if before is not None:
            row = min(max(0.5 + (before / problem.tick + 0.5) / notes["width"], 1.0), rows - 1.0)
        amount = auction.price if auction.hidden else auction.rival
        column = 0 if amount is None else min(1 + round(amount / problem.tick), columns - 1)
        first = (
            1 + ticks_to_meet(problem.reserves[name], problem.tick)
            if name in problem.reserves
            else 1
        )
        notes["count"] += 1
        total, moment, square = notes["moments"]
        sd = math.sqrt(max(square / total - (moment / total) ** 2, 0.0))
        added = add_sighting(
            table.weights,
            row,
            column,
            float(seen.tie_share) if auction.hidden else -1.0,
            min(first, columns - 1),
            self.smoothing * sd,
            float(notes["count"]) ** self.recency,
        )
        notes["moments"] = [total + added[0], moment + added[1], square + added[2]]
