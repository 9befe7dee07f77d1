"""The optimum of a market as it goes on."""

import math
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import numpy as np

from policies import Problem
from sim.engine.lineup import Lineup
from sim.theory.kernels import best_values
from sim.theory.optimum import Optimum, best_allocation, wants_of

_MOST_SUBSET_STEPS = 300_000  # past this, the general solver is as quick

_Present = tuple[Mapping[int, Any], list[Problem], dict[int, list[tuple[int, str]]]]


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
            bidders, problems, luck = self._present
            events = {seat: [name for _, name in own] for seat, own in luck.items()}
            pairs = zip(bidders.items(), problems, strict=True)
            wants = {
                b.name: wants_of(problem, events.get(seat, ())) for (seat, b), problem in pairs
            }
            self._optimum = best_allocation(wants, self._seconds)
        return self._optimum

    def follow(self, lineup: Lineup) -> tuple[float, bool]:
        """What this round's efficiency is measured against, and whether that is proven."""
        if (present := _present(lineup)) != self._present:
            self._present, self._optimum = present, None
        if self._redrawn:
            if self._subsets is None or self._subsets.lineup is not lineup:
                self._subsets = _Subsets(lineup)
            if self._subsets.are_few:
                return self._subsets.welfare(), True
        best = self._optimum or self.optimum
        assert best is not None
        return best.benchmark, best.proven

    def restore(self, lineup: Lineup, stored: Mapping[str, Any] | None) -> None:
        if stored:
            self._optimum, self._present = Optimum(**stored), _present(lineup)


def _present(lineup: Lineup) -> _Present:
    """The bidders, with their problems and their luck as they are now."""
    return lineup.bidders, [bidder.problem for bidder in lineup.bidders.values()], dict(lineup.luck)


class _Subsets:
    """For values that change every round, on bundles that do not."""

    def __init__(self, lineup: Lineup) -> None:
        self.lineup = lineup
        problems = [bidder.problem for bidder in lineup.bidders.values()]
        bundles = [bundle for problem in problems for bundle in problem.bundles]
        useful = dict.fromkeys(name for problem in problems for name in problem.useful)
        self.are_few = len(bundles) * 2 ** len(useful) <= _MOST_SUBSET_STEPS
        if self.are_few:
            bit = {name: 1 << index for index, name in enumerate(useful)}
            sizes = [
                n
                for p in problems
                for n in ([1] * len(p.bundles) if p.additive else [len(p.bundles)])
            ]
            self._masks = np.array(
                [sum(map(bit.__getitem__, b.resources)) for b in bundles], np.int64
            )
            self._starts, self._resources = np.array([0, *accumulate(sizes)], np.int64), len(useful)

    def welfare(self) -> float:
        lineup, values = self.lineup, []
        for seat, bidder in lineup.bidders.items():
            events = lineup.events_known(seat, len(lineup.invited)) if lineup.luck else ()
            for bundle in bidder.problem.bundles:
                possible = not bundle.needs or set(bundle.needs).issubset(events)
                values.append(bundle.value if possible else 0.0)
        chosen = best_values(self._masks, self._starts, np.array(values), self._resources)
        return math.fsum(chosen.tolist())
