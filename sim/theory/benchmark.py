"""The optimum of a market as it goes on."""

from collections.abc import Mapping, Sequence
from typing import Any

from policies import Bundle
from sim.rounds.lineup import Lineup
from sim.theory.optimum import Optimum, best_allocation


class Benchmark:
    """Solves again only when the bidders present, or their values, have changed."""

    def __init__(self, seconds: float) -> None:
        self.optimum: Optimum | None = None  # of the last round
        self._seconds = seconds
        self._wants: dict[str, Sequence[Bundle]] = {}

    def follow(self, lineup: Lineup) -> tuple[float, bool]:
        """What this round's efficiency is measured against, and whether that is proven."""
        wants = _wants_of(lineup)
        if self.optimum is None or wants != self._wants:
            self.optimum, self._wants = best_allocation(wants, self._seconds), wants
        return self.optimum.benchmark, self.optimum.proven

    def restore(self, lineup: Lineup, stored: Mapping[str, Any] | None) -> None:
        self.optimum, self._wants = Optimum(**stored) if stored else None, _wants_of(lineup)


def _wants_of(lineup: Lineup) -> dict[str, Sequence[Bundle]]:
    return {bidder.name: bidder.problem.bundles for bidder in lineup.bidders.values()}
