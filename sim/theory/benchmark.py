"""The optimum of a market as it goes on."""

import math
from collections.abc import Mapping
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from agents import Bidder
from policies import Problem
from sim.engine.lineup import Lineup
from sim.theory.kernels import best_values
from sim.theory.optimum import Optimum, Wants, best_allocation, wants_of

_MOST_SUBSET_STEPS = 300_000  # past this, the general solver is as quick


class _Present(NamedTuple):
    """All that an optimum depends on, by seat."""

    bidders: Mapping[int, Bidder]
    problems: dict[int, Problem]  # as they were then: a bidder's is replaced at each draw
    luck: dict[int, list[tuple[int, str]]]

    def wants(self) -> dict[str, Wants]:
        wants = {}
        for seat, bidder in self.bidders.items():
            events = [name for _, name in self.luck.get(seat, ())]
            wants[bidder.name] = wants_of(self.problems[seat], events)
        return wants


class Benchmark:
    """Solves again only when the bidders present, their values or their events have changed."""

    def __init__(self, seconds: float, *, redrawn: bool) -> None:
        self._seconds, self._redrawn = seconds, redrawn
        self._present: _Present | None = None
        self._optimum: Optimum | None = None
        self._subsets: _Subsets | None = None

    @property
    def optimum(self) -> Optimum | None:
        """Of the last round, in full."""
        if self._optimum is None and self._present is not None:
            self._optimum = best_allocation(self._present.wants(), self._seconds)
        return self._optimum

    def follow(self, lineup: Lineup) -> tuple[float, bool]:
        """What this round's efficiency is measured against, and whether that is proven."""
        present = _present(lineup)
        if self._redrawn:
            if self._subsets is None or self._subsets.lineup is not lineup:
                self._subsets = _Subsets(lineup)
            if self._subsets.are_few:
                self._present, self._optimum = present, None
                return self._subsets.welfare(), True
        if present != self._present:
            self._present, self._optimum = present, None
        best = self.optimum
        assert best is not None
        return best.benchmark, best.proven

    def restore(self, lineup: Lineup, stored: Mapping[str, Any] | None) -> None:
        if stored:
            self._optimum, self._present = Optimum(**stored), _present(lineup)


def _present(lineup: Lineup) -> _Present:
    problems = {seat: bidder.problem for seat, bidder in lineup.bidders.items()}
    return _Present(bidders=lineup.bidders, problems=problems, luck=dict(lineup.luck))


class _Subsets:
    """For values that change every round, on bundles that do not."""

    def __init__(self, lineup: Lineup) -> None:
        self.lineup = lineup
        problems = [bidder.problem for bidder in lineup.bidders.values()]
        bundles = [bundle for problem in problems for bundle in problem.bundles]
        useful = dict.fromkeys(name for problem in problems for name in problem.useful)
        self.are_few = len(bundles) * 2 ** len(useful) <= _MOST_SUBSET_STEPS
        if not self.are_few:
            return
        bit = {name: 1 << index for index, name in enumerate(useful)}
        masks = [sum(bit[name] for name in bundle.resources) for bundle in bundles]
        # An owner gets at most one of its bundles. Where values add up, each is its own owner.
        owned = []
        for problem in problems:
            owned += [1] * len(problem.bundles) if problem.additive else [len(problem.bundles)]
        self._masks = np.array(masks, np.int64)
        self._starts = np.array([0, *accumulate(owned)], np.int64)
        self._resources = len(useful)

    def welfare(self) -> float:
        lineup, values = self.lineup, []
        for seat, bidder in lineup.bidders.items():
            events = lineup.events_known(seat, len(lineup.invited)) if lineup.luck else ()
            for bundle in bidder.problem.bundles:
                possible = not bundle.needs or set(bundle.needs).issubset(events)
                values.append(bundle.value if possible else 0.0)
        chosen = best_values(self._masks, self._starts, np.array(values), self._resources)
        return math.fsum(chosen.tolist())
