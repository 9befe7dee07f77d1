"""A turn as a vector of numbers.

It is made from the `Turn` alone, so it holds what any script would know, and is the same for a
policy in training and for that policy as a bidder.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from agents import Turn
from policies import InputError, Problem, TooLargeError
from policies.problem.traits import Trait
from scenarios import ResolvedScenario

Vector = NDArray[np.float32]

MAX_SIZE = 1_000_000

_AMOUNTS = ("money", "values", "prices", "winning_bids", "sealed_bids")  # the rest are 0 or 1
_SEALED = "sealed_bids"  # the key in a bidder's memory


class Observer:
    """Lays out the observations of the seats with these problems, alike for all of them.

    Money is in units of their largest endowment. Values, prices and bids are in units of `max_bid`.
    """

    def __init__(self, spec: ResolvedScenario, problems: Sequence[Problem], max_bid: float) -> None:
        self._resources = tuple(problems[0].resources)
        self._stages = {name: stage for stage, name in enumerate(self._resources)}
        self._at_once = Trait.SIMULTANEOUS in problems[0].traits
        named = spec.bidders if spec.disclosure == "named" else ()
        self._seats = {bidder.name: seat for seat, bidder in enumerate(named)}
        self._endowment = max(problem.endowment for problem in problems) or spec.tick
        self._max_bid = max_bid or spec.tick

        count = len(self._resources)
        sizes = {
            "on_sale": count,
            "holdings": count,
            "money": 1,
            "values": max(len(problem.bundles) for problem in problems),
            "useful": count,
            "sold": count,
            "prices": count,
            "winning_bids": count,
            "winners": count * len(named),
            "events": max(len(problem.events) for problem in problems),
            "resale": count if spec.resale else 0,
            "entered": count if self._at_once else 0,
            "sealed_bids": count if self._at_once else 0,
        }
        self.parts: dict[str, slice] = {}
        self.size = 0
        for part, size in sizes.items():
            if size:
                self.parts[part] = slice(self.size, self.size + size)
                self.size += size
        if self.size > MAX_SIZE:
            raise TooLargeError(
                f"an observation would hold {self.size:,} numbers (the limit is {MAX_SIZE:,}), "
                'most of them for the winners; use the disclosure "all" in place of "named"'
            )

    def highest(self) -> Vector:
        """A bound on each number. That on amounts is loose, so that it tells nothing of rivals."""
        high = np.ones(self.size, np.float32)
        for part in self.parts.keys() & _AMOUNTS:
            high[self.parts[part]] = np.finfo(np.float32).max
        return high

    def observe(self, turn: Turn) -> Vector:
        vector = np.zeros(self.size, np.float32)
        if turn.stage < len(self._resources):
            vector[self.parts["on_sale"].start + turn.stage] = 1
        self._mark(vector, "holdings", turn.holdings)
        vector[self.parts["money"].start] = turn.money / self._endowment
        self._add_wants(vector, turn)
        self._add_results(vector, turn)
        if turn.resale:
            self._mark(vector, "resale", turn.resale)
        if self._at_once:
            bids = turn.memory.get(_SEALED, [])[: turn.stage]
            self._add_amounts(vector, "sealed_bids", bids, flags="entered")
        return vector

    def note(self, turn: Turn, bid: float | None) -> None:
        """Keep a bid that is not opened yet, since later turns do not tell of it."""
        if self._at_once:
            turn.memory[_SEALED] = [*turn.memory.get(_SEALED, [])[: turn.stage], bid]

    def check(self, turn: Turn) -> None:
        """Refuse a market in which the numbers would mean something else."""
        problem = turn.problem
        if problem.resources != self._resources:
            raise InputError(
                "the policy was trained on other resources, or in another order of sale: "
                + ", ".join(self._resources)[:200]
            )
        if (Trait.SIMULTANEOUS in problem.traits) != self._at_once:
            kind = "a simultaneous sale" if self._at_once else "sequential auctions"
            raise InputError(f"the policy was trained on {kind}, and can bid in no other")
        if self._seats and len(turn.winners) != len(turn.prices):
            raise InputError('the policy was trained on who won; set the disclosure to "named"')

    def _mark(self, vector: Vector, part: str, resources: Sequence[str]) -> None:
        start = self.parts[part].start
        for name in resources:
            vector[start + self._stages[name]] = 1

    def _add_wants(self, vector: Vector, turn: Turn) -> None:
        """In a seat with more bundles or events than there are places, the last are left out."""
        problem, values = turn.problem, self.parts["values"]
        self._mark(vector, "useful", problem.useful)
        for place, bundle in zip(range(values.start, values.stop), problem.bundles, strict=False):
            vector[place] = bundle.value / self._max_bid
        if turn.events and "events" in self.parts:
            places = range(self.size)[self.parts["events"]]
            for place, event in zip(places, problem.events, strict=False):
                vector[place] = event.name in turn.events

    def _add_results(self, vector: Vector, turn: Turn) -> None:
        if not turn.prices:
            return
        self._add_amounts(vector, "prices", turn.prices, flags="sold")
        self._add_amounts(vector, "winning_bids", turn.winning_bids)
        if self._seats:
            start = self.parts["winners"].start
            for stage, winner in enumerate(turn.winners):
                if winner in self._seats:
                    vector[start + stage * len(self._seats) + self._seats[winner]] = 1

    def _add_amounts(
        self, vector: Vector, part: str, amounts: Sequence[float | None], flags: str | None = None
    ) -> None:
        """By stage. The part `flags` tells an amount of 0 from none at all."""
        start = self.parts[part].start
        for stage, amount in enumerate(amounts):
            if amount is not None:
                vector[start + stage] = amount / self._max_bid
                if flags:
                    vector[self.parts[flags].start + stage] = 1
